import fccm_rs as fc
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from r_values import R
from reference import multivariate as twin
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.api import VAR, VECM
from statsmodels.tsa.coint_tables import c_sja, c_sjt
from statsmodels.tsa.stattools import coint
from strategies import seeds

few = settings(max_examples=30)
CASES = ["none", "restricted-constant", "constant", "restricted-trend", "trend"]

# Printed by gretl 2022c for `coint2 2 LRM LRY IBO IDE` with --nc, --rc, no option, --crt and --ct.
# The rows are the trace, its asymptotic p-values, the maximum eigenvalue and its p-values.
GRETL = {
    "none": [
        [32.854, 15.946, 8.0661, 2.2305],
        [0.2274, 0.3891, 0.2331, 0.1586],
        [16.908, 7.8803, 5.8356, 2.2305],
        [0.3622, 0.7192, 0.3766, 0.1597],
    ],
    "restricted-constant": [
        [52.711, 19.095, 8.9477, 2.2878],
        [0.0647, 0.7791, 0.7424, 0.7208],
        [33.616, 10.147, 6.6598, 2.2878],
        [0.0079, 0.8181, 0.7131, 0.7197],
    ],
    "constant": [
        [48.804, 17.290, 7.1449, 0.55602],
        [0.0389, 0.6274, 0.5673, 0.4559],
        [31.514, 10.145, 6.5889, 0.55602],
        [0.0120, 0.7345, 0.5467, 0.4559],
    ],
    "restricted-trend": [
        [59.512, 26.636, 10.753, 2.1302],
        [0.1089, 0.7039, 0.8833, 0.9457],
        [32.876, 15.882, 8.6231, 2.1302],
        [0.0366, 0.5684, 0.7617, 0.9467],
    ],
    "trend": [
        [58.509, 26.283, 10.404, 1.9370],
        [0.0234, 0.3191, 0.4500, 0.1640],
        [32.226, 15.879, 8.4668, 1.9370],
        [0.0295, 0.4392, 0.5590, 0.1640],
    ],
}


@pytest.fixture(scope="module")
def denmark():
    return fc.load_example("denmark")


def cointegrated(seed, n, count):
    """Noisy mixtures of one random walk fewer than there are series, each on its own level."""
    rng = np.random.default_rng(seed)
    walks = rng.standard_normal((n, count - 1)).cumsum(axis=0)
    mixed = walks @ rng.standard_normal((count - 1, count)) + rng.standard_t(5, (n, count))
    return (mixed + rng.uniform(-10, 10, count)) * rng.uniform(0.1, 10, count)


@st.composite
def systems(draw, most=5):
    return cointegrated(draw(seeds), draw(st.integers(70, 200)), draw(st.integers(2, most)))


@pytest.mark.parametrize("count", range(1, 12))
@pytest.mark.parametrize(("n", "lags"), [(5, 4), (16, 1), (33, 32), (70, 9), (1031, 7), (4100, 2)])
def test_correlation_matrices_match_pairwise_correlations(count, n, lags):
    y = cointegrated(n + count, n, count)
    found = fc.cross_correlation_matrices(y, lags).values
    assert_allclose(found, twin.correlation_matrices(y, lags), rtol=0, atol=1e-11)


@pytest.mark.parametrize(("n", "count", "lags"), [(300, 3, 299), (2000, 2, 1999), (9000, 5, 70)])
def test_correlation_matrices_hold_at_long_lags(n, count, lags):
    y = cointegrated(n, n, count)
    found = fc.cross_correlation_matrices(y, lags).values
    assert_allclose(found, twin.correlation_matrices(y, lags), rtol=0, atol=1e-11)


@settings(max_examples=4)
@given(y=systems())
@pytest.mark.parametrize("period", [1, 4, 12])
@pytest.mark.parametrize("case", CASES)
def test_johansen_statistics_are_canonical_correlations(case, period, y):
    for lags in range(5):
        result = fc.johansen_test(y, lags, case, period=period)
        found = result.eigenvalues, result.trace, result.max_eigen
        assert_allclose(found, twin.johansen(y, lags, case, period), rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("urca", R["johansen"])
def test_johansen_statistics_match_urca(denmark, urca):
    result = fc.johansen_test(denmark, 1, urca["case"], period=urca["period"])
    expected = [urca["trace"], urca["max_eigen"]]
    assert_allclose([result.trace, result.max_eigen], expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_johansen_statistics_and_p_values_match_gretl(denmark, case):
    result = fc.johansen_test(denmark, 1, case)
    assert_allclose([result.trace, result.max_eigen], GRETL[case][::2], rtol=5e-5)
    # gretl's p-values come from a gamma approximation, so they agree only roughly.
    pvalues = result.trace_pvalues, result.max_eigen_pvalues
    assert_allclose(pvalues, GRETL[case][1::2], rtol=0, atol=0.02)


@pytest.mark.parametrize(("case", "det_order"), [("none", -1), ("constant", 0), ("trend", 1)])
def test_johansen_critical_values_match_the_tables_of_statsmodels(case, det_order):
    result = fc.johansen_test(cointegrated(0, 200, 12), 0, case)
    for found, table in [
        (result.trace_critical_values, c_sjt),
        (result.max_eigen_critical_values, c_sja),
    ]:
        expected = [table(12 - rank, det_order) for rank in range(12)]
        assert_allclose(np.c_[found[0.1], found[0.05], found[0.01]], expected, rtol=0.01)


@given(systems(), st.integers(0, 4), st.sampled_from(CASES), st.sampled_from([1, 4]), st.data())
def test_weak_exogeneity_matches_its_twin(y, lags, case, period, data):
    count = y.shape[1]
    held = sorted(data.draw(st.sets(st.integers(0, count - 1), min_size=1, max_size=count - 1)))
    rank = data.draw(st.integers(1, count - len(held)))
    johansen = fc.johansen_test(y, lags, case, period=period)
    result = fc.weak_exogeneity_test(johansen, held, rank=rank, method="asymptotic")
    expected = twin.weak_exogeneity(y, lags, case, period, held, rank)
    assert result.statistic == pytest.approx(expected, rel=1e-7, abs=1e-9)
    assert result.pvalue == pytest.approx(stats.chi2.sf(expected, rank * len(held)), rel=1e-6)


@pytest.mark.parametrize("urca", R["weak_exogeneity"])
def test_weak_exogeneity_matches_urca(denmark, urca):
    johansen = fc.johansen_test(denmark, 1, urca["case"], period=4)
    result = fc.weak_exogeneity_test(johansen, urca["held"], rank=urca["rank"], method="asymptotic")
    expected = (urca["statistic"], urca["pvalue"])
    assert (result.statistic, result.pvalue) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize(("count", "lags"), [(2, 0), (4, 3), (2, None)])
def test_engle_granger_matches_statsmodels(denmark, count, lags, trend):
    y, searched = denmark.to_numpy()[:, :count], lags is None
    result = fc.engle_granger_test(y, trend, lags, max_lags=5 if searched else None)
    statistic, _, critical = coint(
        y[:, 0],
        y[:, 1:],
        trend,
        maxlag=5 if searched else lags,
        autolag="aic" if searched else None,
    )
    assert result.statistic == pytest.approx(statistic, rel=1e-7)
    if lags == 0 and trend != "n":  # the only cases that MacKinnon's surfaces describe
        found = [result.critical_values[level] for level in (0.01, 0.05, 0.1)]
        assert_allclose(found, critical, rtol=0.01)


def f_test(response, given, added):
    given = np.column_stack([np.ones(len(response)), *given])
    full = OLS(response, np.column_stack([given, *added])).fit()
    return full.compare_f_test(OLS(response, given).fit())[:2]


@few
@given(systems(), st.integers(1, 4), st.data())
def test_granger_is_an_f_test_on_the_lags_of_the_cause(levels, lags, data):
    y = np.diff(levels, axis=0)
    cause, effect, *others = data.draw(st.permutations(range(y.shape[1])))
    t, past = np.arange(lags, len(y)), range(1, lags + 1)
    known = [y[t - j, i] for j in past for i in [effect, *others]]
    expected = f_test(y[t, effect], known, [y[t - j, cause] for j in past])
    result = fc.granger_test(y, cause, effect, lags=lags)
    assert (result.statistic, result.pvalue) == pytest.approx(expected, rel=1e-7)


@few
@given(systems(2), st.integers(1, 4), st.permutations([0, 1]))
def test_sims_is_an_f_test_on_the_leads_of_the_effect(levels, lags, places):
    y, (cause, effect) = np.diff(levels, axis=0), places
    t, steps = np.arange(lags, len(y) - lags), range(1, lags + 1)
    known = [y[t, effect], *(y[t - j] for j in steps)]
    expected = f_test(y[t, cause], known, [y[t + j, effect] for j in steps])
    result = fc.sims_test(y, cause, effect, lags=lags)
    assert (result.statistic, result.pvalue) == pytest.approx(expected, rel=1e-7)


def assert_checks_match(fitted, regressors):
    checks, u = fc.diagnose(fitted, lags=10, method="asymptotic").checks, np.asarray(fitted.resid)
    expected = {
        "hosking": twin.hosking(u, 10),
        "li-mcleod": twin.li_mcleod(u, 10),
        "lm": twin.breusch_godfrey(u, regressors, 2),
        "jarque-bera": twin.jarque_bera(u),
    }
    assert {name: c.statistic for name, c in checks.items()} == pytest.approx(expected, rel=1e-7)
    tail = stats.chi2.sf(expected["lm"], 2 * u.shape[1] ** 2)
    assert checks["lm"].pvalue == pytest.approx(tail, rel=1e-6)
    peers = {"jarque-bera": fitted.test_normality()}
    # statsmodels' VECM centres the lagged covariances but not that of lag 0, so its statistic is
    # Hosking's only where a free constant gives the residuals a mean of zero.
    if "co" in getattr(fitted, "deterministic", "co"):
        peers["hosking"] = fitted.test_whiteness(10, adjusted=True)
    for name, peer in peers.items():
        found = checks[name].statistic, checks[name].pvalue
        assert found == pytest.approx((peer.test_statistic, peer.pvalue), rel=1e-6)


@pytest.mark.parametrize(("count", "order"), [(2, 1), (3, 2), (4, 4)])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_checks_of_a_var_match_their_twins_and_statsmodels(trend, count, order):
    fitted = VAR(cointegrated(order, 150, count)).fit(order, trend=trend)
    assert_checks_match(fitted, fitted.endog_lagged)


@pytest.mark.parametrize(("lags", "rank", "seasons"), [(0, 1, 0), (1, 2, 0), (2, 1, 4)])
@pytest.mark.parametrize("terms", ["n", "ci", "co", "coli", "colo"])
def test_the_checks_of_a_vecm_match_their_twins_and_statsmodels(terms, lags, rank, seasons):
    y = cointegrated(lags, 150, 3)
    fitted = VECM(y, k_ar_diff=lags, coint_rank=rank, deterministic=terms, seasons=seasons).fit()
    relations = np.vstack([fitted.beta, fitted.det_coef_coint]).T @ fitted._y_lag1
    assert_checks_match(fitted, np.vstack([relations, fitted._delta_x]).T)
