"""The smaller tools of estimation, against R, statsmodels and the sources' printed values."""

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.estimation import quiet_statsmodels
from numpy.testing import assert_allclose
from r_values import R
from scipy import linalg, signal
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.stattools import acovf

NILE = fc.load_example("nile").iloc[:, 0]


def test_the_pacf_and_yule_walker_estimates_are_rs():
    assert_allclose(fc.Arma([0.5, -0.2], [0.4]).pacf(5), [1, *R["arma_pacf"]])
    ours, theirs = fc.yule_walker(NILE, 2), R["nile_yule_walker"]
    assert_allclose([*ours.noise.ar, ours.variance], [*theirs["ar"], theirs["variance"]])


def test_the_canonical_form_keeps_the_spectrum():
    model, variance = fc.Arma(ma=[1.1]).canonical()
    assert (model.ma[0], variance) == pytest.approx((1 / 1.1, 1.21))
    given = fc.Arma([2.5, -1], [0.5, 3], seasonal_ma=[-2], period=4)
    model, variance = given.canonical()
    assert model.is_stationary
    assert model.is_invertible
    ours, theirs = (abs(signal.freqz(*one.polynomials[::-1])[1]) ** 2 for one in (model, given))
    assert_allclose(variance * ours, theirs)
    assert fc.Arma([0.5], [-2]).canonical() == (fc.Arma(), pytest.approx(4))


def test_a_quadratic_trend_is_rs_and_is_forecast():
    fit = fc.fit_arma(NILE, (1, 0), degree=2)
    expected = R["nile_quadratic"]["params"]
    assert_allclose(list(fit.params.values()), expected, 1e-4)
    assert fit.loglik == pytest.approx(R["nile_quadratic"]["loglik"])
    far = fc.forecast(fit, 20).mean.iloc[-1]
    assert far == pytest.approx(np.polyval(expected[:0:-1], 120), 1e-4)


def test_t_tests_are_rs_and_pruning_drops_the_one_that_fails(real):
    lh = real("lh")
    fit = fc.fit_arma(lh, (3, 0))
    assert_allclose([fit.pvalues["ar2"], fit.pvalues["ar3"]], R["lh_ar3"]["pvalues"][1:3], 5e-3)
    assert list(fc.prune(fit, alpha=0.1).params) == ["ar1", "ar3", "intercept"]
    assert fc.prune(fit, alpha=0.01).order == (1, 0, 0)
    idle, useful = fc.Stationary().simulate(48, reps=2).T
    both = fc.fit_arma(lh + useful, (1, 0), regressors={"idle": idle, "useful": useful})
    assert list(fc.prune(both, alpha=0.001).params) == ["ar1", "intercept", "useful"]


def test_r_squared_is_that_of_least_squares():
    x = fc.Arma([0.5]).simulate(100)
    fit = fc.fit_arma(NILE + 100 * x, (0, 0), regressors=x)
    theirs = OLS(NILE.to_numpy() + 100 * x, np.c_[np.ones(100), x]).fit()
    assert_allclose([fit.r_squared, fit.adjusted_r_squared], [theirs.rsquared, theirs.rsquared_adj])


def test_variance_inflation_is_that_of_the_sandwich_formula():
    x, noise = NILE.to_numpy() - NILE.mean(), fc.Arma([0.7], [0.2])
    expected = x @ linalg.toeplitz(noise.acf(99)) @ x / (x @ x)
    assert fc.variance_inflation(NILE, noise) == pytest.approx(expected)
    assert fc.variance_inflation(fc.Arma(), noise, 100) == 1


@pytest.mark.parametrize("slope", [None, 0.0, 0.3])
def test_a_local_trend_has_the_autocovariances_of_its_arima_form(slope):
    d, noise, variance = fc.LocalTrend(2, 0.5, slope).arima()
    theta = noise.polynomials[1]
    expected = [4.5, -2] if slope is None else [13 + slope, -8.5, 2]
    assert_allclose(variance * np.correlate(theta, theta, "full")[d:], expected)


@pytest.mark.parametrize("slope", [False, True])
def test_a_fitted_local_trend_forecasts_as_statsmodels_does(slope):
    fit = fc.fit_local_trend(NILE, slope=slope)
    variances = [value for value in vars(fit.model).values() if value is not None]
    if not slope:  # Durbin and Koopman (2012), section 2.10.3
        assert_allclose(variances, [15099, 1469.1], 2e-4)
    with quiet_statsmodels() as tsa:
        kind = "lltrend" if slope else "llevel"
        model = tsa.UnobservedComponents(NILE.to_numpy(float), kind, use_exact_diffuse=True)
        theirs = model.smooth(variances)
    assert_allclose(fit.level, theirs.level.smoothed)
    assert_allclose(fit.plot().lines[1].get_ydata(), fit.level)
    assert_allclose(fc.forecast(fit.arima, 5).mean, theirs.forecast(5), 1e-5)


@pytest.mark.parametrize(
    ("window", "shape"),
    [("rectangular", "boxcar"), ("bartlett", "bartlett"), ("blackman-tukey", "hann")],
)
def test_lag_windows_are_scipys_on_statsmodels_autocovariances(window, shape):
    found = fc.periodogram(NILE, bandwidth=12, window=window)
    lags = np.arange(-12, 13)
    weighted = signal.get_window(shape, 25, False) * acovf(NILE)[abs(lags)]
    expected = np.cos(np.outer(2 * np.pi * np.arange(1, 50) / 100, lags)) @ weighted / (2 * np.pi)
    assert_allclose(found.smoothed, expected)


def test_parzens_window_is_scipys():
    found = fc.periodogram(NILE, bandwidth=12, window="parzen")
    lags = np.arange(-11, 12)
    weights = np.interp(lags, (np.arange(24_000) - 11_999.5) / 1000, signal.windows.parzen(24_000))
    waves = np.cos(np.outer(2 * np.pi * np.arange(1, 50) / 100, lags))
    assert_allclose(found.smoothed, waves @ (weights * acovf(NILE)[abs(lags)]) / (2 * np.pi), 1e-5)


def test_chows_conditional_test_is_that_of_strucchange_in_every_form(real):
    fit = fc.fit_arma(real("lake_huron"), (1, 0))

    def statistic(at, **options):
        return fc.chow_test(fit, at, conditional=True, method="asymptotic", **options).statistic

    f = R["huron_chow"]["at_50"]
    assert statistic(50) == pytest.approx(f)
    assert statistic(50, form="wald") == pytest.approx(2 * f)
    assert statistic(50, form="lr") == pytest.approx(97 * np.log1p(2 * f / 93))
    assert statistic([30, 70]) == pytest.approx(R["huron_chow"]["at_30_and_70"])
    assert fc.chow_test(fit, 50).statistic == pytest.approx(1.340, abs=5e-4)
    assert len({fc.chow_test(fit, [30, 70], form=form).pvalue for form in ("f", "lr", "wald")}) == 1


def test_chows_test_lets_the_regressors_coefficients_change():
    x = fc.Arma([0.5]).simulate(100)
    y = NILE.to_numpy() + 150 * x * (np.arange(100) >= 60)
    columns = np.c_[np.ones(100), x, np.arange(100), np.arange(100) ** 2]
    apart = np.c_[columns, columns * (np.arange(100) >= 60)[:, None]]
    f, pvalue, _ = OLS(y, apart).fit().compare_f_test(OLS(y, columns).fit())
    fit = fc.fit_arma(y, (0, 0), regressors=x, degree=2)
    found = fc.chow_test(fit, 60, method="asymptotic")
    assert (found.statistic, found.pvalue) == pytest.approx((f, pvalue))
    drawn = fc.chow_test(fit, 60, reps=399).critical_values[0.05]
    assert found.critical_values[0.1] < drawn < found.critical_values[0.01]
    # A step outside a part is left out of it, and takes no degree of freedom.
    stepped = fc.fit_arma(NILE, (0, 0), regressors=np.arange(100) >= 28)
    wald, plain = (fc.chow_test(stepped, 60, form=form, reps=19) for form in ("wald", "f"))
    assert wald.statistic == pytest.approx(plain.statistic)
    with pytest.raises(fc.InputError, match="no coefficient that could change"):
        fc.chow_test(fc.fit_arma(NILE, (0, 0), trend="n", regressors=np.arange(100) >= 80), 60)


def test_pruning_lowers_a_trends_degree():
    assert list(fc.prune(fc.fit_arma(NILE, (0, 0), degree=5), alpha=0.001).params)[-1] == "t^2"
