"""VAR, VECM and VARMA fits: their standard errors, forecasts, bands and checks."""

import fccm_rs as fc
import numpy as np

from .case import Case
from .claims import checks, estimate, forecasts, interval
from .processes import draws, impact, var, vector_shocks

STABLE = np.array([[0.5, 0.1], [0.3, 0.4]])
# The first series is a walk, and the second closes 0.4 of its gap to it in each period.
COINTEGRATED = np.array([[1, 0], [0.4, 0.6]])
MOVING_AVERAGE = np.array([[0.5, 0.2], [0, -0.3]])
STEPS = 4


def drawn_and_fitted(rng, model, nobs):
    """The right fit to `nobs` values, and the values that came next."""
    if model == "VAR":
        y = var(rng, nobs + STEPS, STABLE, 1.0)
        return fc.fit_var(y[:nobs], 1), y[nobs:]
    y = var(rng, nobs + STEPS, COINTEGRATED, 0.3)
    return fc.fit_vecm(y[:nobs], 1, 0), y[nobs:]


def the_coefficients(rng):
    fit, _ = drawn_and_fitted(rng, "VAR", 300)
    truth = zip(fit.labels, fit.params[1], fit.std_errors[1], [1.0, *STABLE[1]], strict=True)
    return {label: estimate(value, error, true) for label, value, error, true in truth}


def the_adjustment(rng):
    fit, _ = drawn_and_fitted(rng, "VECM", 300)
    return {"α": estimate(fit.params[1, -1], fit.std_errors[1, -1], 0.4)}


def the_next_values(rng, model, method, nobs):
    fit, future = drawn_and_fitted(rng, model, nobs)
    ahead = fit.forecast(STEPS, method=method, **draws(rng))
    lower, upper = ahead.interval(0.3)
    return {
        **forecasts(ahead.lower[:, 1], ahead.upper[:, 1], future[:, 1]),
        "70% interval": interval(lower[-1, 0], upper[-1, 0], future[-1, 0], alpha=0.3),
    }


def structural_responses(rng, model, nobs=200):
    """Those of the second series to the first one's shock, and that shock's share in it."""
    matrix = STABLE if model == "VAR" else COINTEGRATED
    true = np.array([np.linalg.matrix_power(matrix, h) @ impact(2) for h in range(STEPS)])[:, 1]
    share = np.sum(true[:, 0] ** 2) / np.sum(true**2)
    fit, _ = drawn_and_fitted(rng, model, nobs)
    responses = fit.responses(STEPS, structural=True, **draws(rng, 199))
    shares = fit.variance_shares(STEPS, **draws(rng, 199))
    at_horizons = {
        f"horizon {h}": interval(responses.lower[h, 1, 0], responses.upper[h, 1, 0], true[h, 0])
        for h in (0, 3)
    }
    return {**at_horizons, "share": interval(shares.lower[-1, 1, 0], shares.upper[-1, 1, 0], share)}


def the_right_model(rng, model, method, nobs):
    fit, _ = drawn_and_fitted(rng, model, nobs)
    return checks(fc.diagnose(fit, method=method, **draws(rng)))


def a_vector_moving_average(rng, nobs=200):
    shocks = vector_shocks(rng, 1 + nobs + 2, 2)
    y = shocks[1:] + shocks[:-1] @ MOVING_AVERAGE.T
    fit = fc.fit_varma(y[:nobs], (0, 1))
    ahead = fit.forecast(2)
    return forecasts(ahead.lower[:, 0], ahead.upper[:, 0], y[nobs:, 0]) | checks(fc.diagnose(fit))


FORECAST = "RegressionFit.forecast VectorForecast.interval"
BANDS = "VectorFit.responses VectorFit.variance_shares"
CASES = [
    Case("fit_var", the_coefficients, 200),
    Case("fit_vecm", the_adjustment, 200),
    Case(FORECAST, the_next_values, 150, model="VAR", method="asymptotic", nobs=300),
    Case(FORECAST, the_next_values, 150, model="VECM", method="asymptotic", nobs=300),
    Case(FORECAST, the_next_values, 200, model="VAR", method="bootstrap", nobs=120),
    Case(FORECAST, the_next_values, 200, model="VECM", method="bootstrap", nobs=120),
    Case(BANDS, structural_responses, 150, model="VAR"),
    Case(BANDS, structural_responses, 150, model="VECM"),
    Case("diagnose", the_right_model, 150, model="VAR", method="simulate", nobs=100),
    Case("diagnose", the_right_model, 150, model="VECM", method="simulate", nobs=100),
    Case("diagnose", the_right_model, 100, model="VAR", method="asymptotic", nobs=500),
    Case("diagnose", the_right_model, 100, model="VECM", method="asymptotic", nobs=500),
    Case("fit_varma VarmaFit.forecast diagnose", a_vector_moving_average, 8),
]
