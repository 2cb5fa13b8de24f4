"""Forecasts from coefficients that are given, not estimated."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .._base.intake import take
from .._base.validation import as_level, as_number, require_squarable
from ..arma import Arma, as_arma
from ..errors import InputError
from ..estimation import Order, as_steps
from ._result import Forecast, forecast_fields


def forecast_with(
    model: Arma,
    z: ArrayLike,
    steps: int = 10,
    *,
    constant: float = 0.0,
    variance: float | None = None,
    alpha: float = 0.05,
) -> Forecast:
    """Forecast z by φ(B)z = `constant` + θ(B)a, estimating nothing; `ar` holds any unit roots.

    For a stationary model the constant is the mean times φ(1). Shocks before the first p values are
    taken as zero. Their `variance` is by default the mean square of those that z shows.

    >>> import fccm_rs as fc
    >>> fc.forecast_with(fc.Arma(ar=[0.5]), [3, 6], 2, constant=1, variance=4).mean.tolist()
    [4.0, 3.0]
    """
    sample = take("z", z)
    series = sample.values
    steps = as_steps(steps)
    kernel = as_arma("model", model).kernel
    centre, shocks = kernel.forecast(series, steps, as_number("constant", constant))
    if variance is None:
        require_squarable("z", series)
        variance = float(shocks @ shocks) / max(len(shocks), 1)
    if as_number("variance", variance) <= 0:
        raise InputError("give the shocks a variance above 0; z shows none to take it from")
    deviation = math.sqrt(variance) * np.hypot.accumulate(model.psi(steps))
    dates = sample.calendar.future(steps)
    return Forecast(
        **forecast_fields(sample.dated(), dates, centre, deviation, as_level("alpha", alpha)),
        description=f"the model {model}",
        notes=(),
        _dynamics=(model, Order()),
    )
