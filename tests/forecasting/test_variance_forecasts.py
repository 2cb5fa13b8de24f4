"""Forecasts of a changing variance, and the intervals that follow them."""

import pickle
from functools import cache

import fccm_rs as fc
import numpy as np
import pytest
from arch.data import sp500
from numpy.testing import assert_allclose, assert_array_equal
from reference import volatility as twin
from scipy import stats

CRASH = np.log(sp500.load()["Adj Close"]).diff().to_numpy()[-1000:].copy()
CRASH[100] = -0.2
PATHS = 200_000


@cache
def fitted(model, distribution="normal"):
    return fc.fit_garch(CRASH, model=model, distribution=distribution)


def simulated(fit, model, steps, rarest=0):
    """The next shocks and their variances under the fit, a row a step."""
    nu = fit.params.get("nu")
    rng = np.random.default_rng(1)
    shocks, variances = [fit.residuals[-1]], [fit.deviation[-1] ** 2]
    for _ in range(steps):
        z = rng.standard_t(nu, PATHS) if nu else rng.normal(size=PATHS)
        if rarest:
            z = rng.choice(z[np.abs(z) < stats.t.isf(rarest / 2, nu)], PATHS)
        z *= np.sqrt(1 - 2 / nu) if nu else 1
        variance = twin.next_variance(model, fit.params, shocks[-1], variances[-1])
        variances.append(variance * np.ones(PATHS))
        shocks.append(np.sqrt(variance) * z)
    return np.array(shocks[1:]), np.array(variances[1:])


@pytest.mark.parametrize("distribution", ["normal", "t"])
@pytest.mark.parametrize("model", ["garch", "egarch", "tarch", "parch"])
def test_neither_steps_nor_alpha_moves_a_step(model, distribution):
    fit = fitted(model, distribution)
    longest = fit.forecast(50)
    for steps, alpha in [(1, 0.05), (3, 0.002), (10, 0.5), (20, 0.99)]:
        ahead = fit.forecast(steps, alpha=alpha)
        assert_allclose(ahead.std_error, longest.std_error[:steps], 1e-13)
        assert_array_equal(ahead.mean, longest.mean[:steps])


@pytest.mark.parametrize("model", ["egarch", "parch"])
def test_steps_do_not_move_a_forecast_under_a_volatility_model(model):
    short, long = (
        fc.forecast(CRASH, steps, order=(0, 0, 0), volatility=model) for steps in (3, 50)
    )
    assert_allclose(short.std_error, long.std_error[:3], 1e-13)
    assert_allclose(short.std_error**2, long.volatility.variances(20, model)[:3])


@pytest.mark.parametrize(
    ("model", "distribution"),
    [(model, "normal") for model in ("arch", "igarch", "egarch", "tarch", "parch")]
    + [("egarch", "t"), ("parch", "t")],
)
def test_a_variance_is_the_mean_over_the_models_paths(model, distribution):
    fit = fitted(model, distribution)
    is_infinite = (model, distribution) == ("egarch", "t")
    _, variances = simulated(fit, model, 6, rarest=1e-4 if is_infinite else 0)
    # PARCH's own forecast is a simulation, of 10,000 paths.
    error = variances.std(axis=1) * np.sqrt(1 / PATHS + (1e-4 if model == "parch" else 0))
    gaps = np.abs(fit.variances(6) - variances.mean(axis=1))
    assert (gaps <= 4 * error + 1e-12 * variances[0, 0]).all()
    assert ("no finite variance" in fit.forecast(2).summary()) == is_infinite


@pytest.mark.parametrize("model", ["igarch", "egarch", "tarch", "parch"])
def test_variances_of_a_higher_order_are_those_that_arch_simulates(model, real):
    fit = fc.fit_garch(real("dem_gbp"), 2, 2, model=model)
    rng = np.random.default_rng(2)
    theirs = fit.fitted.forecast(
        horizon=5, method="simulation", simulations=10_000, rng=rng.standard_normal
    )
    paths = theirs.simulations.residual_variances[-1] * fit.scale**2
    error = paths.std(axis=0) * np.sqrt(2 / 10_000)
    assert (np.abs(fit.variances(5) - paths.mean(axis=0)) <= 4 * error + 1e-9).all()


def test_intervals_follow_the_fitted_t(real):
    fit = fc.fit_garch(real("dem_gbp"), distribution="t")
    nu = fit.params["nu"]
    ahead = pickle.loads(pickle.dumps(fit.forecast(5, alpha=0.002)))
    for alpha in (1e-12, 0.002, 0.05, 0.5):
        reach = stats.t.isf(alpha / 2, nu) * np.sqrt(1 - 2 / nu) * ahead.std_error
        assert_allclose(ahead.interval(alpha), [ahead.mean - reach, ahead.mean + reach], 1e-6)
    assert_allclose(ahead.interval(0.002), [ahead.lower, ahead.upper])
    assert "Student's t" in ahead.notes[0]
    assert "approximate" in ahead.notes[1]


@pytest.mark.parametrize("alpha", [0.002, 0.05, 0.5])
def test_the_first_interval_has_its_level_and_later_ones_beat_the_gaussian(alpha):
    fit = fitted("tarch", "t")
    ahead = fit.forecast(5, alpha=alpha)
    sizes = np.abs(simulated(fit, "tarch", 5)[0].T)
    missed = np.mean(sizes > ahead.upper - ahead.mean, axis=0)
    assert missed[0] == pytest.approx(alpha, abs=4 * np.sqrt(alpha * (1 - alpha) / PATHS))
    if alpha != 0.05:  # where the two laws all but agree
        gaussian = np.mean(sizes > stats.norm.isf(alpha / 2) * ahead.std_error, axis=0)
        assert (np.abs(missed - alpha) < np.abs(gaussian - alpha)).all()


def test_a_deviation_far_beyond_every_shock_is_said(real):
    ahead = fc.fit_garch(np.r_[real("dem_gbp"), -20], model="egarch").forecast(1)
    assert ahead.std_error[0] > 100
    assert "times the largest shock" in ahead.notes[-1]
    assert fitted("egarch").forecast(1).notes == ()


def test_a_variance_that_overflows_is_refused():
    z = 1.1 ** np.arange(100) + np.random.default_rng(0).normal(size=100)
    with pytest.raises(fc.InputError, match="fewer steps"):
        fc.fit_garch(z, order=(1, 0)).forecast(5000)
