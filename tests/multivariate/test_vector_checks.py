import json

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.estimation import quiet_statsmodels
from fccm_rs.multivariate._vecm import CASES
from monte_carlo import STANDARD_ERRORS
from scipy.signal import lfilter
from statsmodels.tsa.coint_tables import c_sjt


def cointegrated(seed, nobs=100):
    """A walk, a series that follows it, and a second walk."""
    walks = fc.RandomWalk(drift=0.3).simulate(nobs, reps=2, seed=seed)
    return np.c_[walks[:, 0], walks[:, 0] + fc.Arma([0.4]).simulate(nobs, seed=seed), walks[:, 1]]


def test_a_series_that_follows_another_is_not_exogenous():
    assert fc.weak_exogeneity_test(fc.johansen_test(cointegrated(0)), 1, rank=1).reject


def test_fifteen_series_have_every_critical_value():
    result = fc.johansen_test(fc.RandomWalk(drift=0.1).simulate(3000, reps=15), alpha=0.001)
    assert result.rank == 0
    assert np.isfinite([result.trace_pvalues, result.max_eigen_pvalues]).all()
    # The trace's critical value is a quadratic in the number of common trends, m, which the
    # tables of MacKinnon, Haug and Michelis (1999) give up to 12.
    published = np.polyfit(range(5, 13), [c_sjt(m, 0)[1] for m in range(5, 13)], 2)
    for m, found in zip((15, 14, 13), result.trace_critical_values[0.05], strict=False):
        # Ours is 1.5 and -0.5 times two means, plus 1.645 times the mean of two deviations, each
        # from 500,000/m² draws of a statistic whose variance is about 3m².
        error = np.sqrt(3 * m**2 * (1.5**2 + 0.5**2 + 1.645**2 / 4) / (500_000 / m**2))
        assert abs(found - np.polyval(published, m)) < STANDARD_ERRORS * error
    assert (np.diff(result.max_eigen_critical_values[0.05]) < 0).all()


def test_the_vecm_of_the_chosen_rank_is_one_step_away():
    result = fc.johansen_test(cointegrated(1, 400))
    vecm = result.vecm()
    assert (result.rank, vecm.coint_rank) == (1, 1)
    assert vecm.beta[:, 0] == pytest.approx([1, -1, 0], abs=0.06)
    assert fc.diagnose(vecm).stable


def test_the_verdict_on_a_statsmodels_var_is_ours_and_finds_a_missing_lag():
    right, wrong = (
        fc.Stationary(fc.Arma(ar)).simulate(100, reps=2, seed=0) + 50 for ar in ([0.5], [0.2, -0.6])
    )
    with quiet_statsmodels() as tsa:
        theirs, too_small = (tsa.VAR(y).fit(1) for y in (right, wrong))
    ours = fc.diagnose(fc.fit_var(right, 1), reps=199)
    assert fc.diagnose(theirs, reps=199).pvalue == ours.pvalue
    assert "add lags" in fc.diagnose(too_small, reps=199).advice[0]


def test_bad_systems_are_refused_by_name():
    a, b, _ = cointegrated(0).T
    for data, message in [
        ({"a": a, "b": b, "c": a - 2 * b}, "a, b and c are exact"),
        ({"a": a, "b": b[1:]}, "100 observations and b has 99"),
        ({"a": a, "b": np.ones(100)}, "b is constant"),
        ({"a": a[:9], "b": b[:9]}, "at least"),
        (a, "a column for each"),
    ]:
        for test in (fc.johansen_test, fc.engle_granger_test):
            with pytest.raises(fc.InputError, match=message):
                test(data)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("lags", "period"), [(0, 1), (2, 4)])
def test_every_case_can_be_simulated_fitted_and_checked_at_every_rank(case, lags, period):
    data = cointegrated(3, 300)
    result = fc.johansen_test(data, lags, case, period=period, method="simulate", reps=99)
    assert result.trace_pvalues[0] == 0.01
    assert fc.weak_exogeneity_test(result, 1, rank=1, reps=99).reject
    for rank in range(4):
        vecm = result.vecm(rank)
        found = fc.diagnose(vecm, reps=99)
        assert (found.reps, found.failed) == (99, 0)
        assert found.checks["jarque-bera"].statistic == pytest.approx(
            vecm.test_normality().test_statistic, rel=1e-6
        )


@pytest.mark.parametrize(("trend", "regressors"), [("n", 0), ("c", 2), ("ct", 0), ("ctt", 1)])
def test_granger_keeps_the_terms_of_a_fitted_var(trend, regressors):
    changes = fc.load_example("denmark").diff().dropna()
    exog = np.random.default_rng(1).standard_normal((len(changes), regressors))
    with quiet_statsmodels() as tsa:
        fitted = tsa.VAR(changes, exog=exog if regressors else None).fit(2, trend=trend)
    expected = fitted.test_causality("LRM", "LRY").test_statistic
    assert fc.granger_test(fitted, "LRY", "LRM").statistic == pytest.approx(expected)


def test_a_restricted_term_with_no_relation_is_refused():
    with quiet_statsmodels() as tsa:
        fitted = tsa.VECM(fc.load_example("denmark"), coint_rank=0, deterministic="ci").fit()
    with pytest.raises(fc.InputError, match="rank 0"):
        fc.diagnose(fitted)


def test_an_explosive_var_is_not_adequate():
    shocks = np.random.default_rng(0).normal(size=(150, 2))
    with quiet_statsmodels() as tsa:
        fitted = tsa.VAR(lfilter([1], [1, -1.04], shocks, axis=0)).fit(1)
    found = fc.diagnose(fitted, reps=99)
    assert not found.adequate
    assert "it is unstable" in found.summary()


def test_numbers_that_label_columns_are_taken_as_labels():
    changes = fc.load_example("denmark").diff().dropna()
    numbered = fc.granger_test(changes.set_axis([1, 2, 3, 4], axis=1), 1, 2)
    assert numbered.statistic == fc.granger_test(changes, 0, 1).statistic


def test_seasonal_dummies_over_a_gap_draw_a_warning():
    data = fc.load_example("denmark")
    with pytest.warns(fc.FccmWarning, match="shifts any season"):
        fc.johansen_test(data.drop(data.index[20]), period=4)


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("newest_first", [False, True])
def test_the_command_keeps_columns_aligned_over_gaps_and_ragged_ends(
    dated, newest_first, tmp_path, fccm
):
    data = fc.load_example("denmark").rename_axis("date")
    data = data if dated else data.reset_index(drop=True).rename_axis("obs")
    data.iloc[10, 0] = data.iloc[:5, 1] = data.iloc[-3:, 0] = np.nan
    data[:: -1 if newest_first else 1].to_csv(tmp_path / "d.csv")
    found = json.loads(fccm("cointegration", tmp_path / "d.csv", "--gaps", "close", "--json")[1])
    assert found["trace"] == pytest.approx(fc.johansen_test(data.dropna().to_numpy()).trace)
