import warnings

import fccm_rs as fc
import numpy as np
import pytest
from arch import unitroot as arch
from arch.utility.exceptions import InfeasibleTestException
from fccm_rs.studies import CATALOGUE
from hypothesis import assume, given
from hypothesis import strategies as st
from reference import unit_root as twin
from statsmodels.tsa import stattools
from statsmodels.tsa.adfvalues import mackinnoncrit
from strategies import series

PEERS = {
    "adf": arch.ADF,
    "dfgls": arch.DFGLS,
    "pp": arch.PhillipsPerron,
    "kpss": arch.KPSS,
    "zivot-andrews": arch.ZivotAndrews,
}
CASES = [(test, trend) for test in PEERS for trend in CATALOGUE[test].trends]
JOINT = {"n": (), "c": ("phi1",), "ct": ("phi2", "phi3")}


def statistic_and_lags(test, z, lags, **options):
    design = CATALOGUE[test](**options)
    return design.statistic(len(z), [design.lag_rule.of_call(lags)], ["statistic", "lags"]).observe(
        z
    )


def ours(test):
    return getattr(fc, f"{test.replace('-', '_')}_test")


@pytest.mark.parametrize(("test", "trend"), CASES)
@given(
    series(40, 200),
    st.none() | st.integers(0, 4),
    st.sampled_from(["aic", "bic", "maic", "t-stat"]),
)
def test_statistics_and_lags_match_arch(test, trend, z, lags, select):
    searches = test not in ("pp", "kpss")
    try:
        peer = PEERS[test](z, lags=lags, trend=trend, **({"method": select} if searches else {}))
        expected = peer.stat, peer.lags
    except InfeasibleTestException:
        assume(False)
    found = statistic_and_lags(
        test, z, lags, trend=trend, **({"select": select} if searches else {})
    )
    assume(expected[1] < len(z))  # arch lets the KPSS window pass the sample; statsmodels does not
    assert found == pytest.approx(expected, abs=1e-8)


@given(series(40, 200), st.sampled_from(["c", "ct"]))
def test_adf_and_kpss_match_statsmodels(z, trend):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        adf, kpss = stattools.adfuller(z, regression=trend), stattools.kpss(z, trend)
    for test, peer in [("adf", adf), ("kpss", kpss)]:
        found = statistic_and_lags(test, z, None, trend=trend)
        assert found == pytest.approx((peer[0], peer[2]), abs=1e-8)


@given(series(30, 200), st.sampled_from(["c", "ct"]), st.none() | st.integers(0, 4))
def test_the_joint_tests_match_their_twin(z, trend, lags):
    result = fc.adf_test(z, trend, lags)
    found = {name: test.statistic for name, test in result.joint.items()}
    assert found == pytest.approx(twin.joint_tests(z, result.lags, trend), rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("nobs", [50, 100, 333, 5000])
def test_critical_values_are_mackinnons(trend, nobs):
    found = fc.adf_test(fc.RandomWalk().simulate(nobs), trend, 0).critical_values
    assert [found[a] for a in (0.01, 0.05, 0.1)] == pytest.approx(
        mackinnoncrit(1, trend, nobs - 1), abs=0.02
    )


@pytest.mark.parametrize(("test", "trend"), [case for case in CASES if case[0] != "pp"])
def test_the_surfaces_give_the_nominal_size_on_fresh_draws(test, trend):
    process, lags = CATALOGUE[test]().null, [0, 5, 11] if test == "kpss" else 0
    for joint in [None, *(JOINT[trend] if test == "adf" else ())]:
        options = {"trend": trend} | ({"joint": joint} if joint else {})
        rates = fc.rejection_rates(
            test,
            process,
            nobs=[60, 120],
            lags=lags,
            alpha=[0.01, 0.05, 0.5],
            reps=50_000,
            **options,
        )
        assert (
            np.abs(rates.value - rates.alpha)
            < 4.5 * np.sqrt(rates.alpha * (1 - rates.alpha) / 50_000)
        ).all()


@pytest.mark.parametrize(("test", "trend"), CASES)
def test_p_values_and_critical_values_come_from_one_distribution(test, trend):
    for nobs, lags in [(25, 5), (62, 1), (3000, 60)]:
        law = CATALOGUE[test](trend).law(nobs, lags)
        assert law.pvalue(law.critical_value(0.01)) == pytest.approx(0.01)


def test_kpss_p_values_are_not_clipped():
    noise, walk = (
        fc.kpss_test(fc.Arma().simulate(1000)),
        fc.kpss_test(fc.RandomWalk().simulate(1000)),
    )
    assert noise.pvalue > 0.1
    assert 0 <= walk.pvalue < 0.001
    assert f"{walk.lags} (the rule of Hobijn" in walk.summary()


def test_a_level_shift_is_dated_on_both_sides(airline):
    z = airline[:100] * 0 + fc.LevelShift(12).simulate(100)
    result = fc.zivot_andrews_test(z, "c", 0)
    assert (result.last_old, result.first_new, result.reject) == (49, 50, True)
    assert (str(result.last_old_date), str(result.first_new_date)) == ("1953-02", "1953-03")


@pytest.mark.parametrize("test", PEERS)
def test_simulation_agrees_with_the_surfaces(test, gnp):
    exact, drawn = (
        ours(test)(gnp, "ct", 0),
        ours(test)(gnp, "ct", 0, method="simulate", reps=20_000),
    )
    assert exact.pvalue == pytest.approx(drawn.pvalue, abs=4.5 * drawn.std_error + 1e-4)


def test_the_sieve_bootstrap_mends_the_size_and_the_wild_one_a_variance_shift():
    options = {
        "nobs": 100,
        "alpha": 0.05,
        "reps": 3000,
        "trend": "ct",
        "select": "maic",
        "max_lags": 4,
    }
    bootstrap = {"method": "bootstrap", "draws": 99}
    negative = fc.RandomWalk(fc.Arma(ma=[-0.5]))
    assert fc.rejection_rates("adf", negative, nobs=100, alpha=0.05, trend="ct").value[0] > 0.15
    assert fc.rejection_rates("adf", negative, **options, **bootstrap).value[0] < 0.085
    calmer = fc.RandomWalk(innovations=fc.Innovations(volatility_shift=0.2))
    wild = fc.rejection_rates("adf", calmer, wild=True, **options, **bootstrap)
    assert (
        wild.value[0]
        < 0.05 + 3 * wild.std_error[0]
        < fc.rejection_rates("adf", calmer, **options).value[0]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trend": "t"}, "trend must"),
        ({"lags": 40}, "at least 8"),
        ({"wild": True}, "bootstrap"),
        ({"lags": 1, "max_lags": 3}, "not both"),
        ({"lags": 10**6}, "limit"),
    ],
)
def test_bad_options_are_refused(options, message, gnp):
    with pytest.raises(fc.InputError, match=message):
        fc.adf_test(gnp, **options)


@pytest.mark.parametrize("trend", ["c", "t", "ct"])
@pytest.mark.parametrize("nobs", [25, 31])
def test_the_zivot_andrews_surface_holds_between_its_sizes(nobs, trend):
    table = fc.rejection_rates(
        "zivot-andrews", fc.RandomWalk(), nobs=nobs, lags=0, alpha=0.05, trend=trend
    )
    assert table.value[0] == pytest.approx(0.05, abs=4 * table.std_error[0])


def test_a_kpss_window_as_long_as_the_series_never_rejects():
    z = np.random.default_rng(132).normal(size=40)
    chosen = fc.kpss_test(z, "ct")
    assert (chosen.lags, chosen.statistic) == (39, pytest.approx(0.5))
    assert min(chosen.pvalue, fc.kpss_test(z, "ct", 38).pvalue) > 0.99


def test_a_batch_takes_tuple_names_and_warns_of_an_adjustment_that_cannot_hold():
    walks = {("walk", i): fc.RandomWalk().simulate(100, seed=i) for i in range(3)}
    with pytest.warns(fc.SizeWarning, match="false-discovery"):
        assert list(fc.batch("qmin", walks, adjust="fdr").index) == list(walks)
