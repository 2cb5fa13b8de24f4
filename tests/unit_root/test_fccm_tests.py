import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs import _core
from fccm_rs.simulation import Simulation
from hypothesis import given
from hypothesis import strategies as st
from reference import fccm as twin
from scipy import stats
from strategies import forms, series

pytestmark = pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")


@given(series(), forms, st.floats(0, 1))
def test_statistics_match_their_twins(z, form, share):
    lags = 1 + int(share * (len(z) - 4))
    ta, td = _core.fccm_statistic([lags], form, ["null", "trend"]).observe(z)
    assert ta == pytest.approx(twin.ta(z, lags, form), rel=1e-9)
    assert td == pytest.approx(twin.td(z, lags, form), rel=1e-9)


@pytest.mark.parametrize("walk", [False, True])
def test_long_series_and_a_wild_first_point_keep_their_digits(walk):
    z = np.random.default_rng(1).standard_normal(300_000)
    z = (z.cumsum() if walk else z) + 5.0 * np.arange(len(z))
    z[0] = 1e9
    result = fc.tmin_test(z, 40)
    assert (result.ta, result.td) == pytest.approx((twin.ta(z, 40), twin.td(z, 40)), rel=1e-7)


@given(series(), st.floats(-50, 50), st.floats(0.01, 100), st.floats(-3, 3))
def test_level_slope_scale_and_sign_do_not_matter(z, level, scale, slope):
    plain, moved = fc.tmin_test(z), fc.tmin_test(-scale * (z + level + slope * np.arange(len(z))))
    assert (moved.ta, moved.td) == pytest.approx((plain.ta, plain.td), rel=1e-8)


def test_reference_values(gnp):
    result = fc.tmin_test(gnp)
    assert (result.ta, result.td) == pytest.approx((29.06533, 174.6272), rel=3e-7)
    assert (result.conclusion, result.nobs, result.reject) == ("neither", 62, True)
    assert result.qmin == result.q0 == fc.ta_test(gnp).q == result.ta / 2
    wages = fc.tmin_test(np.log(fc.load_example("nelson-plosser")["wg.r"].dropna()))
    assert (wages.ta, wages.td) == pytest.approx((11.74047, 226.6748), rel=5e-7)
    assert wages.conclusion == "random walk"
    assert fc.tmin_test(fc.LinearTrend().simulate(80)).conclusion == "linear trend"


@given(series(15, 80), forms, st.sampled_from(["exact", "simulate"]), st.floats(0.005, 0.6))
def test_the_p_value_the_size_and_the_rule_agree(z, form, method, alpha):
    result = fc.tmin_test(z, alpha=alpha, form=form, method=method, reps=9_999)
    by_rule = result.td < result.ta or result.statistic > result.critical_values[alpha]
    assert result.reject == by_rule == (result.pvalue <= result.actual_size)
    assert (result.conclusion == "linear trend") == (result.td < result.ta)


@pytest.mark.parametrize(("nobs", "lags"), [(15, 1), (62, 5), (20, 17), (10**7, 41)])
@pytest.mark.parametrize("alpha", [1e-9, 0.01, 0.37, 0.99])
def test_a_critical_value_has_its_level_as_p_value(nobs, lags, alpha):
    law = _core.fccm_laws(nobs, lags, "box-pierce")[0]
    assert law.pvalue(law.critical_value(alpha)) == pytest.approx(alpha, rel=1e-8)


def worst_gap(nobs, lags, form, reps):
    """The largest gap between an exact p-value and the one from fresh draws."""
    run = Simulation(reps, 77, None, False)
    exact_ta, rule = _core.fccm_laws(nobs, lags, form)
    statistic = _core.fccm_statistic([lags], form, ["null", "minimum", "score"])
    ta, tmin, score = run.laws(fc.RandomWalk().kernel, statistic, nobs)
    levels = (0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.97)
    points = [ta.critical_value(level) for level in levels]
    gaps = [exact_ta.pvalue(x) - ta.pvalue(x) for x in points]
    gaps += [rule.pvalue(x) - score.pvalue(x) for x in [*points, np.inf]]
    gaps += [tmin.pvalue(rule.critical_value(level)) - level for level in levels]
    return np.abs(gaps).max()


@pytest.mark.parametrize("form", ["box-pierce", "ljung-box"])
@pytest.mark.parametrize(
    ("nobs", "lags"), [(15, 7), (17, 1), (19, 5), (31, 15), (47, 2), (63, 5), (83, 40), (241, 12)]
)
def test_surfaces_are_within_0_002_of_fresh_draws(nobs, lags, form):
    assert worst_gap(nobs, lags, form, 2_000_000) < 0.002


@pytest.mark.parametrize(("nobs", "lags"), [(15, 12), (120, 50), (2500, 45)])
def test_cached_simulation_is_within_its_stated_error(nobs, lags):
    reps = 100_000
    error = 0.5 * np.sqrt(
        1 / reps + 1 / _core.fccm_laws(nobs, lags, "box-pierce")[0].provenance(0)["reps"]
    )
    assert worst_gap(nobs, lags, "box-pierce", reps) < 4 * error


@pytest.mark.parametrize("lags", [1, 5, 40])
def test_surfaces_reach_the_chi_squared_limit(lags):
    law = _core.fccm_laws(10**8, lags, "ljung-box")[0]
    for level in (0.01, 0.05, 0.5, 0.9):
        assert law.pvalue(2 * stats.chi2.isf(level, lags)) == pytest.approx(level, abs=0.002)


def test_the_three_methods(gnp):
    exact, drawn = fc.ta_test(gnp), fc.ta_test(gnp, method="simulate", seed=3)
    assert abs(exact.pvalue - drawn.pvalue) < 4 * drawn.std_error
    assert (drawn.reps, drawn.seed) == (99_999, 3)
    assert drawn == fc.ta_test(gnp, method="simulate", seed=3, threads=1)
    limit = fc.tmin_test(gnp, method="asymptotic")
    assert limit.pvalue == pytest.approx(stats.chi2.sf(limit.q0, 5))
    assert limit.critical_values[0.05] == pytest.approx(2 * stats.chi2.isf(0.05, 5))
    assert _core.chi2_tail(0.0, 3) == 1


def test_a_short_series_is_warned_of_the_actual_size():
    with pytest.warns(fc.SizeWarning, match="30 observations"):
        result = fc.tmin_test(fc.RandomWalk().simulate(30))
    assert result.actual_size == pytest.approx(0.091, abs=0.002)
    assert "Caution" in result.summary()
