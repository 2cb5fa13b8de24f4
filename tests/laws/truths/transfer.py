"""Transfer functions: their estimates, forecasts and checks, and the bands that identify them."""

import fccm_rs as fc
import numpy as np
from scipy.signal import lfilter

from .case import Case
from .claims import Claim, at_most, band, checks, estimate, forecasts, normal_interval
from .processes import arma, walk

TRUTH = {"intercept": 3, "x omega0": 2, "x delta1": 0.6, "ar1": 0.5}
GAIN = 2 / (1 - 0.6)
MEAN_LAG = 2 + 0.6 / (1 - 0.6)


def input_and_output(rng, nobs):
    """yₜ = 3 + 2B²/(1 − 0.6B) xₜ + AR 0.5, past a start that the model does not see."""
    x = 5 + arma(rng, 60 + nobs, [0.6])
    y = 3 + lfilter([0, 0, 2], [1, -0.6], x) + arma(rng, 60 + nobs, [0.5])
    return x[60:], y[60:]


def right_fit(x, y, **options):
    return fc.fit_transfer(y, fc.Input(x, 2, 0, 1, "x"), (1, 0, 0), **options)


def a_delayed_decay(rng, method, nobs=300):
    x, y = input_and_output(rng, nobs + 4)
    fit = right_fit(x[:nobs], y[:nobs], method=method)
    ends = dict(zip(fit.names, fit.conf_int(), strict=True))
    (function,) = fit.transfers
    ahead = fit.forecast(4, [x[nobs:]])
    return {
        **{name: normal_interval(*ends[name], true) for name, true in TRUTH.items()},
        "gain": normal_interval(*function.gain_interval, GAIN),
        "mean lag": normal_interval(*function.mean_lag_interval, MEAN_LAG),
        **forecasts(ahead.lower, ahead.upper, y[nobs:]),
    }


def an_input_that_must_be_forecast(rng):
    x, y = input_and_output(rng, 205)
    ahead = right_fit(x[:200], y[:200]).forecast(5)
    return forecasts(ahead.lower, ahead.upper, y[200:])


def the_right_model(rng):
    x, y = input_and_output(rng, 200)
    return checks(fc.diagnose(right_fit(x, y - 3, trend="n")))


def a_delay_sought_in_vain(rng, nobs):
    """Where no effect is shown there is no interval, and so no error."""
    (function,) = fc.fit_transfer(walk(rng, nobs), [walk(rng, nobs)], (0, 1, 0)).transfers
    claims_an_effect = not function.is_unproven and np.prod(function.gain_interval) > 0
    return {"gain": at_most(Claim(claims_an_effect))}


def a_persistent_input_with_no_effect(rng, nobs, phi):
    (suggestion,) = fc.distributed_lag(
        arma(rng, nobs, [phi]), arma(rng, nobs, [0.95]), (2, 0, 0)
    ).suggestions
    return {"suggestion": at_most(Claim(suggestion is not None))}


def unrelated_series(rng):
    result = fc.prewhiten(arma(rng, 200, [0.6]), arma(rng, 200, [0.3]), (1, 0, 0), max_lag=6)
    weights = result.impulse_response
    return {
        "lag -6": band(result.correlogram.values[0], result.correlogram.band[0]),
        "weight 1": band(weights.values[1], weights.band[1]),
    }


def a_long_regression(rng):
    x, y = input_and_output(rng, 300)
    (weights,) = fc.distributed_lag(y, x, (1, 0, 0), max_lag=12).impulse_responses
    return {f"weight {lag}": band(weights.values[lag], weights.band[lag]) for lag in (0, 1)}


def a_regression_with_ar_errors(rng):
    x = arma(rng, 300, [0.6])
    fit = fc.iterated_gls(2 * x + arma(rng, 300, [0.7]), x)
    return {"slope": estimate(fit.params.iloc[1], fit.bse.iloc[1], 2)}


FIT = "fit_transfer TransferFit.conf_int TransferFit.forecast"
CASES = [
    Case(FIT, a_delayed_decay, 300, method="exact"),
    Case(FIT, a_delayed_decay, 100, method="css"),
    Case("TransferFit.forecast", an_input_that_must_be_forecast, 30),
    Case("fit_transfer", a_delay_sought_in_vain, 40, nobs=80),
    Case("diagnose", the_right_model, 40),
    Case("prewhiten", unrelated_series, 150),
    Case("distributed_lag", a_long_regression, 20),
    Case("distributed_lag", a_persistent_input_with_no_effect, 100, nobs=200, phi=0.5),
    Case("iterated_gls", a_regression_with_ar_errors, 30),
]
