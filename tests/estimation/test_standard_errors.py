"""A standard error is right or is left out with its reason, and a fit is a true optimum."""

import pickle

import fccm_rs as fc
import numpy as np
import pytest
from dense_arima import Dense
from numpy.testing import assert_allclose
from reference import likelihood as twin
from scipy import optimize

RIDGE = {"order": (2, 1, 2), "seasonal_order": (1, 0, 0, 12)}


def hessian(function, x, step):
    moves = step * np.eye(len(x))
    corners = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
    return np.array(
        [
            [sum(sign * function(x + i * a + j * b) for i, j, sign in corners) for a in moves]
            for b in moves
        ]
    ) / (4 * step**2)


def test_on_a_ridge_the_errors_are_those_of_the_dense_likelihood(seatbelts):
    fit = fc.fit_arma(seatbelts["front"], **RIDGE, trend="n")
    estimates = np.array(fit.coefficients)
    curvature = -hessian(lambda x: Dense(fit, x).log_likelihood(), estimates, 1e-4)
    errors = list(fit.std_errors.values())
    assert_allclose(errors, np.sqrt(np.diag(np.linalg.inv(curvature))), rtol=0.01)
    assert_allclose(errors, [0.396, 0.248, 0.382, 0.367, 0.0574], rtol=0.01)
    assert fit.cautions == ()


def test_a_transfer_forecast_on_that_ridge_has_about_the_shocks_own_error(seatbelts):
    law = fc.Input.step(169)
    fit = fc.fit_transfer(seatbelts["front"], [law], *RIDGE.values(), trend="n")
    assert 1 < fit.forecast(1).std_error[0] / np.sqrt(fit.variance) < 1.1


def test_a_fit_is_polished_until_another_search_gains_nothing(seatbelts):
    fit = fc.fit_arma(seatbelts["front"], **RIDGE, trend="n")
    kernel = fit.kernel()
    best = optimize.minimize(
        lambda x: -kernel.evaluate(x.tolist())[2][3], fit.coefficients, method="Nelder-Mead"
    )
    assert -best.fun - fit.loglik < 1e-5


def test_where_the_likelihood_is_flat_the_fit_says_so():
    """A lone pulse has no autocorrelation, so every common factor fits it equally well."""
    z = np.eye(1, 200, 100)[0]
    fit = fc.fit_arma(z, (1, 1), trend="n")
    assert np.isnan([fit.std_errors["ar1"], fit.std_errors["ma1"], fit.pvalues["ma1"]]).all()
    assert fit.params["ar1"] == pytest.approx(-fit.params["ma1"], abs=1e-3)
    assert "no curvature along ar1 and ma1" in fit.cautions[0]


@pytest.mark.parametrize("method", ["exact", "css"])
def test_an_ma_root_on_the_unit_circle_is_said_and_has_no_t(method, airline):
    fit = fc.fit_arma(airline, (1, 1, 1), method=method)
    assert fit.params["ma1"] == pytest.approx(-1, abs=1e-4)
    assert [name for name, p in fit.pvalues.items() if np.isnan(p)] == ["ma1"]
    (caution,) = fit.cautions
    assert "MA root is on the unit circle" in caution
    assert caution in " ".join(fit.summary().split())


def test_a_seasonal_root_and_a_transfer_models_noise_get_the_same_caution():
    x, noise = np.random.default_rng(1).normal(size=(2, 120))
    seasonal = fc.fit_arma(noise, (1, 0, 0), seasonal_order=(0, 1, 1, 12), trend="n")
    transfer = fc.fit_transfer(2 * x + noise, fc.Input(x, delay=0), (0, 1, 1))
    assert "given for sma1." in seasonal.cautions[0]
    assert "given for ma1." in transfer.cautions[0]
    assert np.isfinite([seasonal.std_errors["ar1"], *transfer.transfers[0].gain_interval]).all()


def test_pruning_judges_a_coefficient_with_no_error_by_the_likelihood():
    z = np.random.default_rng(0).normal(size=100)
    fit = fc.fit_arma(z, (0, 1, 2), trend="n")
    assert np.isnan(list(fit.std_errors.values())).all()
    assert fc.prune(fit).name == "ARIMA(0,1,1)"


def test_smoothing_constants_have_no_errors_before_or_after_pickling():
    z = fc.RandomWalk(fc.Arma(ma=[-0.5]), differences=2).simulate(60)
    fresh = fc.forecast(z, 2, transform=None).model
    assert fresh.order in [(0, 2, 2), (1, 1, 2)]
    for model in (fresh, pickle.loads(pickle.dumps(fresh))):
        assert np.isnan(list(model.std_errors.values())).all()
        assert "grid" in model.cautions[0]


def test_an_ar_root_at_the_edge_is_not_called_a_flat_likelihood():
    growing_wave = 1.01 ** np.arange(200) * np.cos(np.arange(200) / 2)
    fit = fc.fit_arma(growing_wave + 0.01 * fc.Arma().simulate(200), (2, 0), method="css")
    (caution,) = fit.cautions
    assert caution.startswith("An AR root is on the unit circle")
    assert np.isfinite(fit.std_errors["intercept"])


def test_least_squares_finds_a_minimum_among_the_invertible_models():
    for z in fc.RandomWalk(fc.Arma(ma=[-0.9])).simulate(100, reps=200).T:
        fit = fc.fit_arma(z, (0, 1, 1), method="css")
        nearby = (fit.params["ma1"] + np.array([-0.003, 0.003])).clip(-1, 1)
        sums = [twin.conditional_sum_of_squares([1], [1, ma], np.diff(z), "c") for ma in nearby]
        assert fit.noise.is_invertible
        assert fit.residuals @ fit.residuals < min(sums) * (1 + 1e-5)
        assert fit.predict(1)[1][0] == pytest.approx(np.sqrt(fit.variance))


@pytest.mark.parametrize("order", [(1, 1, 1), (2, 1, 2), (1, 1, [1, 3])])
def test_least_squares_is_invertible_with_any_lags(order, airline):
    assert fc.fit_arma(airline, order, method="css").noise.is_invertible


@pytest.mark.parametrize("origin", [0, 1e4])
def test_least_squares_never_stops_at_a_nested_models_fit(origin):
    """With an AR lag less it explains one more value, so the two sums do not compare."""
    for z in fc.Stationary(fc.Arma([0.6], [0.3])).simulate(80, reps=30).T:
        fit = fc.fit_arma(z + origin, (1, 1), method="css")
        best = optimize.minimize(
            lambda x, z=z: twin.conditional_sum_of_squares([1, -x[0]], [1, x[1]], z, "c"),
            [0.6, 0.3],
            bounds=[(-1, 1)] * 2,
        )
        assert fit.residuals @ fit.residuals < best.fun * (1 + 1e-5)


@pytest.mark.parametrize("gaps", [[0, 1, 2], [1], [5, 6], [0, 20, 50], [143]])
def test_statsmodels_has_our_likelihood_wherever_the_gaps_are(gaps, airline):
    airline.iloc[gaps] = np.nan
    fit = fc.fit_arma(airline, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    theirs = fit.to_statsmodels()
    assert_allclose([theirs.llf, theirs.aic], [fit.loglik, fit.aic], atol=1e-3)
    if gaps == [0, 1, 2]:
        assert theirs.llf == pytest.approx(237.70, abs=0.005)


def has_an_explosive_regression(z, constant):
    """Whether ordinary least squares on two lags has a root inside the unit circle."""
    columns = [z[1:-1], z[:-2], np.ones(len(z) - 2)][: 3 if constant else 2]
    ar1, ar2, *_ = np.linalg.lstsq(np.transpose(columns), z[2:], rcond=None)[0]
    return ar1 + ar2 > 1


def test_least_squares_that_stops_at_a_unit_root_never_passes_for_a_stationary_fit():
    walks = 100 + fc.RandomWalk(drift=2).simulate(20, reps=150).T
    with_a_mean = [z for z in walks if has_an_explosive_regression(z, constant=True)]
    without = [z for z in walks if has_an_explosive_regression(z, constant=False)]
    assert min(len(with_a_mean), len(without)) > 30
    for z in with_a_mean:
        with pytest.raises(fc.InputError, match="no mean to estimate"):
            fc.fit_arma(z, (2, 0), method="css")
    for z in without:
        (caution,) = fc.fit_arma(z, (2, 0), trend="n", method="css").cautions
        assert caution.startswith("An AR root is on the unit circle")


def test_a_transfer_models_mean_is_refused_at_a_unit_root_too():
    z = 1.03 ** np.arange(60) + 0.01 * fc.Arma().simulate(60)
    with pytest.raises(fc.InputError, match="y has no mean to estimate"):
        fc.fit_transfer(z, fc.Input.pulse(30), (2, 0, 0), method="css")
