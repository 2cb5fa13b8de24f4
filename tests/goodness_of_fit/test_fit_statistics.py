import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.goodness_of_fit import observe
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import arma, likelihood
from reference import goodness_of_fit as twin
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from strategies import models, seeds, series

few = settings(max_examples=30)
shares = st.floats(0, 1)
PORTMANTEAU = {
    "box-pierce": twin.box_pierce,
    "ljung-box": twin.ljung_box,
    "mcleod-li": twin.mcleod_li,
    "monti": twin.monti,
    "pena-rodriguez": twin.pena_rodriguez,
    "pena-rodriguez-log": twin.pena_rodriguez_log,
    "generalized-variance": twin.generalized_variance,
}


def polynomials(model):
    return arma.polynomials(model.ar, model.ma, model.seasonal_ar, model.seasonal_ma, model.period)


def whitened(fit, z):
    return likelihood.exact_fit(*polynomials(fit.noise), z, fit.trend)


@st.composite
def fits(draw, trends=("n", "c", "ct")):
    """A series with light or heavy tails, and the fit of its own orders."""
    model, n, trend = (
        draw(models(2, 0.7)),
        draw(st.integers(50, 160)),
        draw(st.sampled_from(trends)),
    )
    shocks = np.random.default_rng(draw(seeds)).standard_t(draw(st.sampled_from([3, 30])), n)
    z = arma.residuals(*polynomials(model)[::-1], shocks)
    z += 20.0 * (trend != "n") + 0.1 * np.arange(n) * (trend == "ct")
    season = (len(model.seasonal_ar), 0, len(model.seasonal_ma), model.period)
    order, season = (len(model.ar), len(model.ma)), season if model.period > 1 else None
    fit = fc.fit_arma(z, order, seasonal_order=season, trend=trend)
    # Near an autoregressive unit root the twin's covariance matrix loses its digits.
    assume(arma.autocovariances(*polynomials(fit.noise), 0)[0] < 1e4)
    return fit, z


def sample(n=120):
    return 5 + fc.Arma(ar=[0.6, -0.3], ma=[0.4]).simulate(n)


def fits_with(trend):
    """Right and wrong orders, on odd and even lengths, of a series that has this trend."""
    for n, order in [(60, (1, 0)), (121, (0, 2)), (200, (2, 1))]:
        z = sample(n) - 5 * (trend == "n") + 0.1 * np.arange(n) * (trend == "ct")
        yield fc.fit_arma(z, order, trend=trend), z


@few
@given(fits(), shares)
def test_portmanteau_statistics_match_their_twins(case, share):
    fit, z = case
    e, lags = whitened(fit, z).residuals, 1 + int(share * (len(z) // 2))
    found = observe(fit, [(name, lags) for name in PORTMANTEAU])
    expected = {name: statistic(e, lags) for name, statistic in PORTMANTEAU.items()}
    assert dict(zip(PORTMANTEAU, found, strict=True)) == pytest.approx(expected, rel=1e-7)


def test_a_differenced_model_is_checked_on_its_differences(airline):
    fit = fc.fit_arma(airline, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    changes = np.diff(airline)
    e = whitened(fit, changes[12:] - changes[:-12]).residuals
    expected = [statistic(e, 24) for statistic in PORTMANTEAU.values()]
    assert observe(fit, [(name, 24) for name in PORTMANTEAU]) == pytest.approx(expected, rel=1e-7)


@few
@given(fits(), st.integers(7, 24))
def test_ljung_box_and_box_pierce_match_statsmodels(case, lags):
    fit, z = case
    e, fitted = whitened(fit, z).residuals, len(fit.coefficients)
    peer = acorr_ljungbox(e, [lags], boxpierce=True, model_df=fitted).iloc[0]
    for name, key in [("ljung-box", "lb"), ("box-pierce", "bp")]:
        result = fc.portmanteau_test(fit, name, lags=lags)
        expected = peer[f"{key}_stat"], peer[f"{key}_pvalue"]
        assert (result.statistic, result.pvalue) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("lags", [12, 20, 35])
@pytest.mark.parametrize("order", [(0, 0), (1, 0), (2, 1)])
def test_determinant_tests_have_their_published_laws(order, lags):
    fit, k = fc.fit_arma(sample(), order), sum(order)
    for name, (shape, rate) in {
        "pena-rodriguez": twin.pena_rodriguez_gamma(lags, k),
        "pena-rodriguez-log": twin.pena_rodriguez_log_gamma(lags, k),
        "generalized-variance": ((1.5 * lags * (lags + 1) / (2 * lags + 1) - k) / 2, 0.5),
    }.items():
        result, law = fc.portmanteau_test(fit, name, lags=lags), stats.gamma(shape, scale=1 / rate)
        assert result.pvalue == pytest.approx(law.sf(result.statistic), rel=1e-8, abs=0)
        assert result.critical_values[0.05] == pytest.approx(law.isf(0.05), rel=1e-8)


@few
@given(fits())
def test_normality_statistics_match_their_twins_and_scipy(case):
    fit, z = case
    e = whitened(fit, z).residuals
    found = observe(fit, [("gaussian-arma", 0), ("shapiro-wilk", 0), ("jarque-bera", 0)])
    expected = [twin.gaussian_arma(e), twin.shapiro_wilk(e), twin.jarque_bera(e)]
    assert found == pytest.approx(expected, rel=1e-7)
    assert found[1:] == pytest.approx([stats.shapiro(e)[0], stats.jarque_bera(e)[0]], rel=1e-6)


@pytest.mark.parametrize("n", [8, 11, 12, 25, 1000, 5000])
def test_shapiro_wilk_matches_scipy_at_every_length(n):
    z = np.random.default_rng(n).exponential(size=n)
    found = observe(fc.fit_arma(z, (0, 0)), [("shapiro-wilk", 0)])
    assert found == pytest.approx([stats.shapiro(z)[0]], rel=1e-6)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_spectral_variance_ratio_matches_its_twin(trend):
    for fit, z in fits_with(trend):
        noise, sigma2 = twin.detrended(z, trend), whitened(fit, z).sigma2
        expected = twin.spectral_variance(*polynomials(fit.noise), sigma2, noise)
        ratio, gap = observe(fit, [("spectral-variance", 0), ("spectral-variance-gap", 0)])
        assert ratio == pytest.approx(expected, rel=1e-7)
        if fit.noise.ar or fit.noise.ma:
            scale = twin.spectral_variance(*polynomials(fit.noise), 1.0, np.ones(1)) - 1
            assert gap * scale == pytest.approx(abs(expected - 1), abs=1e-7)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_anderson_statistics_match_their_twins(trend):
    for fit, z in fits_with(trend):
        expected = twin.anderson(*polynomials(fit.noise), twin.detrended(z, trend))
        found = observe(fit, [("anderson", 0), ("anderson-cvm", 0)])
        assert found == pytest.approx(expected, rel=1e-7)


@few
@given(fits(["c"]))
def test_statistics_of_the_series_itself_match_their_twins(case):
    fit, z = case
    model, sigma2 = polynomials(fit.noise), whitened(fit, z).sigma2
    found = observe(fit, [("spectral-variance", 0), ("anderson", 0), ("anderson-cvm", 0)])
    expected = [twin.spectral_variance(*model, sigma2, z - z.mean()), *twin.anderson(*model, z)]
    assert found == pytest.approx(expected, rel=1e-7)


@few
@given(fits(), st.integers(1, 12))
def test_residual_spectrum_statistics_match_their_twins(case, width):
    fit, z = case
    e = whitened(fit, z).residuals
    checks = [("cumulative-periodogram", 0), ("paparoditis", width), ("fan-zhang", width)]
    expected = [
        twin.cumulative_periodogram(e),
        twin.paparoditis(e, width),
        twin.fan_zhang(e, width),
    ]
    assert observe(fit, checks) == pytest.approx(expected, rel=1e-6)


@given(series(), shares)
def test_the_periodogram_matches_a_direct_transform(z, share):
    width = 1 + int(share * (len(z) // 5))
    found, raw = fc.periodogram(z, bandwidth=width), twin.periodogram(z)
    np.testing.assert_allclose(found.frequencies, twin.frequencies(len(z)), rtol=1e-12)
    np.testing.assert_allclose(found.raw, raw, rtol=1e-7)
    np.testing.assert_allclose(found.smoothed, twin.smoothed(raw, width), rtol=1e-7)


@pytest.mark.parametrize(("n", "lags"), [(40, 14), (150, 3), (150, 10), (400, 24)])
@pytest.mark.parametrize(
    "model",
    [
        fc.Arma(),
        fc.Arma(ar=[0.7]),
        fc.Arma(ar=[0.6, -0.5]),
        fc.Arma(ma=[0.8]),
        fc.Arma(ar=[0.7], ma=[0.8]),
        fc.Arma(ar=[0.6], seasonal_ar=[0.7], period=4),
        fc.Arma(ma=[-0.7], seasonal_ma=[-0.7], period=4),
        fc.Arma(ar=[0.6], seasonal_ma=[0.7], period=12),
    ],
)
def test_the_fccm_statistic_and_its_degrees_match_their_twins(model, n, lags):
    z, period = model.simulate(n), model.period
    season = (len(model.seasonal_ar), 0, len(model.seasonal_ma), period) if period > 1 else None
    fit = fc.fit_arma(z, (len(model.ar), len(model.ma)), seasonal_order=season)
    noise, factors = fit.noise, []
    for values, sign, step in [
        (noise.ar, 1, 1),
        (noise.ma, -1, 1),
        (noise.seasonal_ar, 1, period),
        (noise.seasonal_ma, -1, period),
    ]:
        factor, _ = arma.polynomials(seasonal_ar=sign * np.array(values), period=step)
        factors.append((factor, step * np.arange(1, len(values) + 1)))
    expected = twin.fccm(*polynomials(noise), factors, whitened(fit, z).residuals, lags)
    found = observe(fit, [("fccm", lags), ("fccm-degrees", lags)])
    assert found == pytest.approx(expected, rel=1e-6)


def sum_of_squares(z, order, trend):
    return len(z) * whitened(fc.fit_arma(z, order, trend=trend), z).sigma2


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    ("order", "larger"), [((0, 0), (1, 0)), ((1, 0), (3, 0)), ((0, 1), (0, 2)), ((1, 0), (2, 1))]
)
def test_the_nested_variance_ratio_is_that_of_two_fits(order, larger, trend):
    z = sample()
    result = fc.nested_variance_test(z, order, larger=larger, trend=trend, reps=199)
    expected = sum_of_squares(z, order, trend) / sum_of_squares(z, larger, trend)
    assert result.statistic == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("split", [40, 75])
@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("order", [(0, 0), (2, 0), (1, 1)])
@pytest.mark.filterwarnings("ignore::fccm_rs.SizeWarning")
def test_chow_statistics_match_their_twins(order, trend, split):
    z, k = sample(), sum(order) + len(trend)
    fit, n = fc.fit_arma(z, order, trend=trend), len(z)
    whole, first, second = (
        sum_of_squares(part, order, trend) for part in (z, z[:split], z[split:])
    )
    for kind, value, degrees in [
        ("breakpoint", twin.chow_breakpoint(whole, first, second, n, k), (k, n - 2 * k)),
        ("forecast", twin.chow_forecast(whole, first, n, split, k), (n - split, split - k)),
    ]:
        result = fc.chow_test(fit, split, kind=kind, method="asymptotic")
        expected = value, stats.f.sf(value, *degrees)
        assert (result.statistic, result.pvalue) == pytest.approx(expected, rel=1e-6)
