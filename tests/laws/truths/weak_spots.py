"""Settings in which a level is known to be off, beside the better call where there is one.

They are not held to their level. `python benches/levels.py --weak-spots` measures them for the
manual's "Where a p-value is off".
"""

import fccm_rs as fc
import numpy as np
from scipy.signal import lfilter

from . import forecasts, goodness_of_fit, transfer, trends, unit_roots, vector_fits
from .case import Case
from .claims import Claim, band, coefficients, interval, rejection
from .processes import arma, draws, walk


def many_lags(rng, method):
    fit = fc.fit_arma(arma(rng, 100, [0.5], [0.3]), (1, 1))
    result = fc.portmanteau_test(fit, "fccm", lags=50, method=method, **draws(rng))
    return {"rejects": rejection(result)}


def an_approximate_law(rng):
    fit = goodness_of_fit.right_fit(rng, 2000)
    return {name: rejection(fc.portmanteau_test(fit, name)) for name in goodness_of_fit.APPROXIMATE}


def a_moving_average(rng, method):
    fit = fc.fit_arma(arma(rng, 100, ma=[-0.6]), (0, 1))
    return {"rejects": rejection(fc.chow_test(fit, 50, method=method, **draws(rng)))}


def a_very_short_series(rng):
    z = arma(rng, 21, [0.5], [0.3])
    result = fc.nested_variance_test(z, (1, 1), larger=(2, 1), trend="ct", **draws(rng))
    return {"rejects": rejection(result)}


def short_persistent_series(rng):
    y = np.c_[arma(rng, 35, [0.9]), arma(rng, 35, [0.9])]
    return {
        "Granger": rejection(fc.granger_test(y, 0, 1)),
        "Sims": rejection(fc.sims_test(y, 0, 1)),
    }


def a_slow_relation(rng):
    y = np.column_stack([walk(rng, 55) for _ in range(4)])
    y[:, 0] = y[:, 1] + arma(rng, 55, [0.8])
    ranks = fc.johansen_test(y, 1, "restricted-constant")
    try:
        rejects = fc.weak_exogeneity_test(ranks, 1, rank=1, **draws(rng)).reject
    except fc.InputError:  # an explosive fit gives no draws, and so no rejection
        rejects = False
    return {"rejects": Claim(rejects)}


def persistent_changes(rng):
    """A batch gives the decision of `qmin_test`, without the time that `actual_size` takes."""
    z = walk(rng, 100, ar=[0.5])
    rows = fc.batch("qmin", [z], order=(1, 0), method="bootstrap", **draws(rng))
    return {"rejects": Claim(rows["reject"][0])}


def a_short_arma(rng):
    """An estimate on the unit circle has no t ratio to judge."""
    fit = fc.fit_arma(5 + arma(rng, 50, [0.6], [0.4]), (1, 1))
    if abs(fit.params["ma1"]) > 0.99:
        return {}
    return coefficients(fit.params, fit.std_errors, {"ar1": 0.6, "ma1": 0.4, "intercept": 5})


def the_lag_before_a_response(rng):
    x, y = transfer.input_and_output(rng, 300)
    weights = fc.prewhiten(x, y, (1, 0, 0), max_lag=3).impulse_response
    return {"weight 1": band(weights.values[1], weights.band[1])}


def a_response_whose_shape_is_chosen(rng, omega, delta):
    x = arma(rng, 260, [0.6])
    y = lfilter([0, 0, omega], [1, -delta], x) + arma(rng, 260, [0.5])
    (function,) = fc.fit_transfer(y[60:], [x[60:]], (1, 0, 0)).transfers
    gain = omega / (1 - delta)
    return {} if function.is_unproven else {"gain": interval(*function.gain_interval, gain)}


def a_pulse_in_heavy_tails(rng):
    pulse = np.arange(120) == 60
    (suggestion,) = fc.distributed_lag(rng.standard_t(4, 120), pulse, (0, 0, 0)).suggestions
    return {"suggestion": Claim(suggestion is not None)}


DFGLS = {"nobs": 61, "trend": "ct", "lags": 12}
SHORT_VAR = {"model": "VAR", "nobs": 30}
IMA = {"truth": "IMA with drift"}
WEAK_SPOTS = [
    Case("dfgls_test", unit_roots.dfgls, 2000, method="exact", **DFGLS),
    Case("dfgls_test", unit_roots.dfgls, 2000, method="simulate", **DFGLS),
    Case("pp_test", unit_roots.phillips_perron, 2000, method="exact", nobs=17, trend="ct"),
    Case("pp_test", unit_roots.phillips_perron, 2000, method="simulate", nobs=17, trend="ct"),
    Case("qmin_test", persistent_changes, 2000),
    Case("portmanteau_test", many_lags, 2000, method="asymptotic"),
    Case("portmanteau_test", many_lags, 2000, method="simulate"),
    Case("portmanteau_test", an_approximate_law, 20_000),
    Case("chow_test", a_moving_average, 2000, method="asymptotic"),
    Case("chow_test", a_moving_average, 2000, method="simulate"),
    Case("nested_variance_test", a_very_short_series, 2000),
    Case("granger_test sims_test", short_persistent_series, 2000),
    Case("weak_exogeneity_test", a_slow_relation, 2000),
    Case("fit_arma", a_short_arma, 2000),
    Case("fit_transfer", transfer.a_delayed_decay, 2000, method="exact", nobs=60),
    Case("fit_transfer", a_response_whose_shape_is_chosen, 2000, omega=0.3, delta=0.6),
    Case("fit_transfer", a_response_whose_shape_is_chosen, 2000, omega=0.15, delta=0.9),
    Case("distributed_lag", transfer.a_persistent_input_with_no_effect, 2000, nobs=30, phi=0.9),
    Case("distributed_lag", a_pulse_in_heavy_tails, 2000),
    Case("fractional_order", trends.long_fractional_noise, 2000, d=0.4, nobs=1001),
    Case("forecast", forecasts.a_given_order, 2000, **IMA, nobs=20, order=(0, 1, 1)),
    Case("forecast_many", forecasts.one_of_many, 2000, **IMA, nobs=20),
    Case("forecast_many", forecasts.one_of_many, 2000, truth="AR 0.6", nobs=100),
    Case("VarFit.forecast", vector_fits.the_next_values, 2000, **SHORT_VAR, method="asymptotic"),
    Case("VarFit.forecast", vector_fits.the_next_values, 2000, **SHORT_VAR, method="bootstrap"),
    Case("prewhiten", the_lag_before_a_response, 300),
]
