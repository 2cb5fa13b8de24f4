"""Forecasts from a transfer-function model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.calendar import period_of
from .._base.timeline import Timeline
from .._base.validation import Dated, Dates, Floats, require_squarable
from ..errors import InputError
from ..estimation import ArimaFit, estimate, scenario, scenarios
from ..forecasting import Forecast, forecast_fields
from ..identification import preliminary
from ._inputs import Driver, moves
from ._model import Estimates
from ._responses import TransferFunction


def _recurs(x: Floats, period: int) -> bool:
    """Whether most of a dummy's moves are made again a season later."""
    unmatched = np.count_nonzero(x[period:] != x[:-period])
    return bool(len(x) > period and unmatched < len(moves(x)) / 2)


def _by_rule(driver: Driver, period: int, steps: int) -> tuple[Floats, str] | None:
    """The future of an input that needs no model, with the rule in words."""
    x = driver.values
    later, earlier = x[period:], x[:-period]
    if len(later) and np.ptp(later) and np.abs(later - earlier).max() < 1e-10 * np.ptp(x):
        return np.resize(x[-period:], steps), f"{driver.name} repeats its season."
    levels = x[np.r_[0, moves(x)]]
    is_in_an_episode = levels[-1] != levels[0] and levels[-1] in levels[:-1]
    if driver.has_shocks or is_in_an_episode or _recurs(x, period):
        return None
    held = f"{driver.name} seldom moves, so it is held at its last value, {x[-1]:g}."
    return np.full(steps, x[-1]), held


def input_model(driver: Driver, dates: Dates) -> ArimaFit:
    """An input's own ARIMA model, chosen as `identify` would."""
    x, period = driver.values, period_of(dates, None)
    # One event in a dummy's last season would pass for a seasonal pattern.
    if len(np.unique(x)) == 2 and not _recurs(x, period):
        period = 1
    try:
        return estimate(x, *preliminary(x, period, None))
    except InputError as error:
        raise InputError(f"the input {driver.name} has no model of its own ({error})") from None


def forecast_transfer(
    found: Estimates,
    transfers: Sequence[TransferFunction],
    history: Dated,
    timeline: Timeline,
    count: int,
    inputs: Any,
    alpha: float,
) -> Forecast:
    """See `TransferFit.forecast`. `history` is the output, and `count` the dates to forecast."""
    model = found.model
    horizon = timeline.ahead(count)
    steps = horizon.length
    inputs_deviation = np.zeros(steps)
    paths = []
    modelled = []
    for driver, function, given in zip(
        model.drivers,
        transfers,
        scenarios("inputs", inputs, [d.name for d in model.drivers]),
        strict=True,
    ):
        needed = max(steps - function.delay, 0)
        if given is not None:
            future = scenario(driver.name, given, needed, horizon)
        elif driver.is_event or not needed:
            future = np.full(needed, driver.future or 0.0)
        elif rule := _by_rule(driver, timeline.season, needed):
            future, note = rule
            modelled.append(note)
        else:
            try:
                require_squarable(driver.name, driver.values)
                own = input_model(driver, timeline.dates)
            except InputError as error:
                raise InputError(f"give the future values of {driver.name}: {error}") from None
            future = own.predict(needed)[0]
            shock = np.sqrt(own.variance)
            weights = own.orders.undo_differences(own.noise.psi(steps)) * shock
            response = np.convolve(function.impulse_response(steps), weights)[:steps]
            inputs_deviation = np.hypot(inputs_deviation, np.hypot.accumulate(np.abs(response)))
            modelled.append(f"{driver.name} is forecast by {own.name}.")
        paths.append(np.r_[driver.values, future])
    centre, *deviations = model.kernel(paths).predict(found.searched, steps, (), True)
    unbiased = np.sqrt(found.rows / (found.rows - len(found.parameters)))
    deviation = np.hypot(np.hypot(*deviations) * unbiased, inputs_deviation)
    law = centre[horizon.steps], deviation[horizon.steps]
    fields = forecast_fields(history, horizon.dates, *law, alpha)
    return Forecast(**fields, description="the transfer-function model", notes=tuple(modelled))
