from dataclasses import replace

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.estimation import Order, quiet_statsmodels, regression
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from r_values import R
from scipy.linalg import toeplitz
from strategies import models, seeds


def test_airline_forecasts_match_r():
    z = fc.load_example("airline")["passengers"]
    found = fc.forecast(z, order=(0, 1, 1), seasonal_order=(0, 1, 1))
    chosen = fc.forecast(z)
    assert_allclose(chosen.mean, found.mean, rtol=1e-4)
    assert chosen.upper.iloc[-1] > found.upper.iloc[-1]
    table = found.to_frame()
    logs, errors = np.array([R["airline"]["forecasts"], R["airline"]["std_errors"]])
    assert_allclose(table["median"], np.exp(logs), rtol=1e-3)
    assert_allclose(table["mean"], np.exp(logs + errors**2 / 2), rtol=1e-3)
    assert_allclose(table["upper"], np.exp(logs + 1.959964 * errors), rtol=1e-3)
    assert (found.diagnosis.adequate, str(table.index[0])) == (True, "1961-01")


@settings(max_examples=15)
@given(models(2, 0.6), seeds)
def test_our_recursion_gives_statsmodels_forecasts(model, seed):
    z = np.cumsum(model.simulate(600, seed=seed) + 0.3)
    fit = fc.fit_arma(
        z,
        (len(model.ar), 1, len(model.ma)),
        seasonal_order=(len(model.seasonal_ar), 0, len(model.seasonal_ma), model.period),
    )
    if np.abs(np.roots(fit.noise.polynomials[1])).max(initial=0) < 0.97:  # else it has not settled
        assert_allclose(fit.predict(15)[0], fit.to_statsmodels().forecast(15), atol=0.01)


@given(models(2, 0.9), st.integers(40, 80), st.sampled_from([1, 1.7]), seeds)
def test_prediction_is_the_gaussian_conditional_law(model, nobs, stretch, seed):
    """A stretched MA part need not be invertible."""
    model = replace(model, ma=[stretch * theta for theta in model.ma])
    z, joint = model.simulate(nobs, seed=seed), toeplitz(model.autocovariances(nobs + 14))
    weights = np.linalg.solve(joint[:nobs, :nobs], joint[:nobs, nobs:]).T
    errors = joint[nobs:, nobs:] - weights @ joint[:nobs, nobs:]
    seasonal = (len(model.seasonal_ar), 0, len(model.seasonal_ma), model.period)
    order = Order.of((len(model.ar), 1, len(model.ma)), seasonal)
    coefficients = [*model.ar, *model.ma, *model.seasonal_ar, *model.seasonal_ma]
    kernel = regression(np.r_[0, np.cumsum(z)], order, "n")
    mean, deviation, _ = kernel.predict(coefficients, 15, (), False)
    rounding = 1e-12 * np.linalg.cond(joint)
    assert_allclose(np.diff(mean, prepend=z.sum()), weights @ z, atol=rounding * np.abs(z).sum())
    variance = z @ np.linalg.solve(joint[:nobs, :nobs], z) / nobs
    assert_allclose(deviation**2, variance * errors.cumsum(0).cumsum(1).diagonal(), rtol=rounding)


@pytest.mark.parametrize("nobs", [40, 144])
def test_a_fit_is_forecast_as_its_series_is(nobs, airline):
    orders = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}
    ours = fc.forecast(fc.fit_arma(airline[:nobs], **orders), 12)
    theirs = fc.forecast(airline[:nobs], 12, transform=None, **orders)
    assert_allclose([ours.mean, ours.std_error], [theirs.mean, theirs.std_error], rtol=1e-3)


def test_a_least_squares_fit_is_forecast_from_its_own_residuals():
    z = fc.Arma([0.5], [0.8]).simulate(30)
    fit = fc.fit_arma(z, (1, 1), trend="n", method="css")
    first = np.dot(fit.coefficients, [z[-1], fit.residuals[-1]])
    assert_allclose(fit.predict(2)[0], [first, fit.coefficients[0] * first])


def test_orders_that_statsmodels_cannot_express_and_a_negative_power(airline):
    found = fc.forecast(
        airline, 2, order=(0, 1, 4), seasonal_order=(0, 1, 1, 4), transform=fc.BoxCox(-2)
    )
    assert (found.fitted, found.model.name) == (None, "ARIMA(0,1,4)(0,1,1)[4]")
    assert "Prefer the median" in found.notes[-1]


def test_an_integrated_autoregression_is_forecast_by_its_recursion(gnp):
    fit = fc.fit_arma(gnp, (1, 1, 0))
    (phi,) = fit.coefficients
    changes = fit.intercept + (gnp.diff().iloc[-1] - fit.intercept) * phi ** np.arange(1, 6)
    errors = np.sqrt(fit.variance * np.cumsum(np.cumsum(phi ** np.arange(5)) ** 2))
    for model in (fit, fit.to_statsmodels()):
        found = fc.forecast(model, 5)
        assert_allclose([found.mean, found.std_error], [gnp.iloc[-1] + changes.cumsum(), errors])


def test_the_candidates_criteria_are_on_one_sample_and_the_chosen_one_is_first():
    ahead = fc.forecast(fc.Arma([0.5, 0.15]).simulate(200), transform=None, outliers=None)
    assert ahead.candidates[0].name.startswith(str(ahead.model.orders))
    rows = 198  # the values that a model with two differences can predict
    for one in ahead.candidates:
        parameters = (one.bic - one.aic) / (np.log(rows) - 2)
        assert parameters == pytest.approx(round(parameters))
        assert one.hqic - one.aic == pytest.approx(parameters * (2 * np.log(np.log(rows)) - 2))


def test_a_heavier_penalty_chooses_smaller_models():
    """The criterion is one consideration of several, so the choice need not minimise it."""
    series = fc.Stationary(fc.Arma([0.5, 0.15])).simulate(200, reps=15).T

    def parameters(criterion):
        return sum(len(fc.forecast(z, criterion=criterion).model.params) for z in series)

    aic, hq, bic = map(parameters, ("aic", "hq", "bic"))
    assert aic >= hq >= bic
    assert aic > bic


@pytest.mark.parametrize(
    "transform",
    [
        fc.BoxCox(),
        fc.BoxCox(0.5, 2),
        fc.BoxCox(-0.5),
        fc.Tukey(0.5),
        fc.Tukey(-1, 1),
        fc.Tukey(0),
        fc.Logit(0, 50),
        fc.Anscombe(),
    ],
)
def test_transforms_invert_and_correct_their_bias(transform):
    z = np.array([0.5, 3.0, 20.0])
    assert_allclose(transform.inverse(transform(z)), z)
    centre = transform([10.0])
    deviation = np.abs(transform([10.5]) - centre)
    shocks = fc.Arma().simulate(1_000_000)
    bias = transform.inverse(centre + deviation * np.r_[shocks, -shocks] / shocks.std()).mean() - 10
    assert transform.mean(centre, deviation)[0] - 10 == pytest.approx(bias, rel=0.03)
    with pytest.raises(fc.InputError, match="position 1"):
        transform([1, -5])


@pytest.mark.parametrize("method", ["likelihood", "range-median"])
@pytest.mark.parametrize("lam", [0.0, 0.5, 1.0])
def test_lambda_is_recovered(method, lam):
    ends = fc.BoxCox(lam)([5.0, 200.0])
    z = fc.BoxCox(lam).inverse(
        np.linspace(*ends, 480) + 0.005 * np.ptp(ends) * fc.Arma([0.3]).simulate(480)
    )
    found = fc.choose_box_cox(z, method=method, alpha=0.001)
    assert found.interval[0] <= lam <= found.interval[1] < found.interval[0] + 0.7


def test_volatility_is_ranked_checked_and_used(garch):
    found = fc.fit_volatility(garch)
    assert found.best in ("garch", "tarch", "parch", "egarch")
    assert len(found.ranking) == 7
    assert found.fits["igarch"].params["omega"] > 0
    assert fc.diagnose(found).adequate
    assert fc.diagnose(found.fits["constant"]).checks["squares"].reject
    ahead = fc.forecast(garch, 5, order=(0, 0, 0), volatility="egarch")
    assert_allclose(ahead.std_error**2, ahead.volatility.variances(5))


@pytest.mark.parametrize("unit", [1e-12, 1e-8, 1e-6, 1e-5, 1e-4, 1e12])
def test_a_forecast_scales_with_its_units(unit, airline):
    usual, scaled = (fc.forecast(100 * airline * u, 12, transform=None) for u in (1, unit))
    assert np.allclose(scaled.mean / unit, usual.mean, rtol=1e-4)
    assert np.allclose(scaled.std_error / unit, usual.std_error, rtol=0.01)


def test_a_users_fit_is_forecast_from_its_own_coefficients(airline):
    with quiet_statsmodels() as tsa:
        fitted = tsa.ARIMA(airline.to_numpy(), order=(1, 0, 0), trend="t").fit()
    slope, phi, variance = fitted.params
    steps = np.arange(1, 13)
    with pytest.warns(fc.FccmWarning, match="no constant"):
        found = fc.forecast(fitted, 12)
    assert_allclose(
        found.mean, slope * (144 + steps) + (airline.iloc[-1] - slope * 144) * phi**steps
    )
    assert_allclose(found.std_error**2, variance * np.cumsum(phi ** (2 * steps - 2)))


def test_a_named_volatility_model_is_used_even_if_a_constant_ranks_first():
    found = fc.forecast(fc.Arma([0.5]).simulate(300), 3, order=(1, 0, 0), volatility="igarch")
    assert found.volatility.best == "constant"
    assert found.std_error[0] ** 2 == pytest.approx(found.volatility.variances(1, "igarch")[0])
    assert "IGARCH" in " ".join(found.notes)
