"""Forecasts from a transfer-function model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.calendar import first_mismatch, future_dates, period_of
from .._base.many import Many, as_many
from .._base.validation import Dated, Dates, Floats, as_series, index_of
from ..errors import InputError
from ..estimation import ArimaFit, estimate
from ..forecasting import (
    PREDICTORS,
    Forecast,
    forecast_fields,
    integrated_psi,
    project,
    undifference,
)
from ..identification import preliminary
from ._inputs import Driver
from ._model import Estimates, jacobian
from ._responses import TransferFunction


def input_model(driver: Driver, dates: Dates) -> ArimaFit:
    """An input's own ARIMA model, chosen as `identify` would."""
    try:
        return estimate(driver.values, *preliminary(driver.values, period_of(dates, None), None))
    except InputError as error:
        raise InputError(f"the input {driver.name} has no model of its own ({error})") from None


def _scenarios(inputs: Any, names: list[str]) -> list[Any]:
    """Each input's future values as the user gave them, or None."""
    if inputs is None:
        return [None] * len(names)
    many = as_many("inputs", inputs) or Many(None, [inputs])
    if many.names is not None:
        futures = dict(zip(map(str, many.names), many.dated(), strict=True))
        if unknown := futures.keys() - set(names):
            raise InputError(
                f"the model has no input {min(unknown)!r}; its inputs are {', '.join(names)}"
            )
        return [futures.get(name) for name in names]
    if len(many.members) != len(names):
        raise InputError(
            f"inputs has {len(many.members)} series, but the model has {len(names)}: "
            f"{', '.join(names)}"
        )
    return many.dated()


def _scenario(name: str, given: Any, needed: int, steps: int, dates: Dates) -> Floats:
    values = as_series(f"the future of {name}", given)[:needed]
    if len(values) < needed:
        raise InputError(
            "too few future inputs: "
            f"{steps} steps need {needed} values of {name}, not {len(values)}"
        )
    if not np.isfinite(values).all():
        raise InputError(
            f"the future of {name} has no value at position {np.argmin(np.isfinite(values))}"
        )
    own = index_of(given)
    if own is None or dates is None:
        return values
    if (at := first_mismatch(own, dates[:needed])) is not None:
        raise InputError(
            f"the future of {name} must run from {dates[0]} on, "
            f"but has {own[at]} in place of {dates[at]}"
        )
    return values


def forecast_transfer(
    found: Estimates,
    transfers: Sequence[TransferFunction],
    history: Dated,
    steps: int,
    inputs: Any,
    alpha: float,
) -> Forecast:
    """See `TransferFit.forecast`. `history` is the output, with its name and dates."""
    model = found.model
    past = index_of(history)
    dates = future_dates(past, steps)
    unit = model.units[0][1]
    errors = model.split(model.kernel(), found.parameters)[1]
    noise = model.order.noise(model.noise_coefficients(found.parameters))
    # In units of the scaled output, so that no square can overflow.
    predictor = PREDICTORS["exact" if model.exact else "css"]
    rows = len(model.y) - model.order.lost - model.first
    variance = predictor(noise, rows, steps).error_variances(model.order)
    variance *= errors @ errors / (len(errors) - len(found.parameters))
    paths = []
    modelled = []
    for driver, function, given in zip(
        model.drivers, transfers, _scenarios(inputs, [d.name for d in model.drivers]), strict=True
    ):
        needed = max(steps - function.delay, 0)
        if given is not None:
            future = _scenario(driver.name, given, needed, steps, dates)
        elif driver.is_event or not needed:
            future = np.full(needed, driver.future or 0.0)
        else:
            try:
                own = input_model(driver, past)
            except InputError as error:
                raise InputError(f"give the future values of {driver.name}: {error}") from None
            future = project(own, needed)
            weights = np.convolve(
                function.impulse_response(steps), integrated_psi(own.orders, own.noise, steps)
            )
            variance += np.cumsum((weights[:steps] * np.sqrt(own.variance) / unit) ** 2)
            modelled.append(f"{driver.name} is forecast by {own.name}.")
        known = np.r_[driver.values, future]
        paths.append(np.pad(known, (0, steps - needed), "edge"))
    sample = model.kernel()
    ahead = model.kernel(np.pad(model.scaled(0, model.y), (0, steps)), paths)

    def changes(parameters: Floats) -> Floats:
        # With the output's future set to zero, the noise there is minus the inputs' part.
        arma = model.order.noise(model.noise_coefficients(parameters))
        if model.exact and not arma.is_stationary:
            return np.full(steps, np.nan)
        noise = predictor(arma, rows, steps).expected(model.split(sample, parameters)[0])
        return noise - model.split(ahead, parameters)[0][-steps:]

    slopes = np.array(
        [
            undifference(np.zeros(len(model.y)), column, model.order)
            for column in jacobian(changes, found.parameters).T
        ]
    )
    variance += np.einsum("ih,ij,jh->h", slopes, found.covariance(), slopes)
    centre = undifference(
        model.y, changes(found.parameters) * unit + model.units[0][0], model.order
    )
    fields = forecast_fields(history, centre, np.sqrt(variance) * unit, alpha)
    return Forecast(**fields, description="the transfer-function model", notes=tuple(modelled))
