import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.simulation import Law
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import unit_root as twin
from scipy import stats
from strategies import forms, series

pytestmark = pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")


@settings(max_examples=40)
@given(series(30, 120), st.sampled_from([(0, 0), (1, 0), (0, 1), (2, 0)]), forms)
def test_the_two_sums_match_their_twin(z, order, form):
    result = fc.qmin_test(z, order, form=form, reps=19)
    polynomials = (model.noise.polynomials for model in (result.null_model, result.trend_model))
    assert [result.q0, result.q1] == pytest.approx(
        twin.qmin(z, *polynomials, result.lags, form), rel=1e-4
    )
    assert result.reject == (result.q1 < result.q0 or result.q0 > stats.chi2.isf(0.05, result.df))


def test_with_no_order_the_lags_suit_the_approximation(gnp):
    assert fc.qmin_test(gnp).order == (1, 0)
    long = fc.qmin_test(fc.RandomWalk(fc.Arma(ma=[-0.8])).simulate(500))
    assert 3 < long.order[0] <= 500 ** (1 / 3)
    assert long.lags == long.order[0] + 3


def test_both_models_come_as_statsmodels_fits(gnp):
    result = fc.qmin_test(gnp, (1, 0))
    for model in (result.null_model, result.trend_model):
        assert model.to_statsmodels().llf == pytest.approx(model.loglik, abs=1e-3)


def test_an_oversized_rule_says_so():
    with pytest.warns(fc.SizeWarning):
        result = fc.qmin_test(fc.RandomWalk(fc.Arma(ma=[-0.6])).simulate(50), (0, 1))
    study = fc.rejection_rates(
        "qmin", fc.RandomWalk(result.null_model.noise), nobs=50, alpha=0.05, reps=1999
    )
    assert result.actual_size == pytest.approx(study.value[0], abs=1 / 1999)
    assert "of the time" in " ".join(result.summary().split())


def test_the_simulated_p_value_goes_with_the_actual_size(gnp):
    result = fc.qmin_test(gnp, (0, 1), method="simulate")
    assert result.reject == (result.pvalue <= result.actual_size)


def test_the_bootstrap_holds_its_level_where_the_rule_fails():
    options = {"nobs": 100, "alpha": 0.05, "method": "bootstrap", "draws": 99}
    noise = fc.Arma(ma=[-0.8])
    size = fc.rejection_rates("qmin", fc.RandomWalk(noise), reps=2000, **options)
    assert size.value[0] < 0.05 + 3 * size.std_error[0]
    assert fc.rejection_rates("qmin", fc.LinearTrend(noise), reps=200, **options).value[0] > 0.95
    assert (
        fc.qmin_test(
            fc.LinearTrend(noise).simulate(100), (0, 1), method="bootstrap", reps=199
        ).conclusion
        == "linear trend"
    )


def test_failed_draws_are_counted_and_too_many_refused():
    law = Law.empirical(np.array([1, np.nan, 2, 3]), False, 7)
    assert law.provenance(0) == {"reps": 3, "seed": 7, "std_error": 0, "failed": 1}
    assert law.pvalue(3) == 0.5
    with pytest.raises(fc.InputError, match="failed in 2 of 3"):
        Law.empirical(np.array([1, np.nan, np.nan]), False, 7)


def test_too_few_lags_are_refused(gnp):
    with pytest.raises(fc.InputError, match="more than p"):
        fc.qmin_test(gnp, (2, 2), lags=4)
