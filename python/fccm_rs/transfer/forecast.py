"""Forecasts from a transfer-function model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._dates import first_mismatch, future_dates, period_of
from .._validation import Floats, as_level, as_series, index_of, is_pandas, on_dates
from ..errors import InputError
from ..estimation.fit import ArimaFit, estimate
from ..forecasting.projection import PREDICTORS, as_steps, integrated_psi, project, undifference
from ..forecasting.result import Forecast, forecast_fields
from ..identification.suggestions import preliminary
from .inputs import Driver
from .model import jacobian

if TYPE_CHECKING:
    from .result import TransferFit


def input_model(driver: Driver, dates: Any) -> ArimaFit:
    """An input's own ARIMA model, chosen as `identify` would."""
    try:
        return estimate(driver.values, *preliminary(driver.values, period_of(dates, None), None))
    except InputError as error:
        raise InputError(f"the input {driver.name} has no model of its own ({error})") from None


def _scenarios(inputs: Any, names: list[str]) -> list[Any]:
    """Each input's future values as the user gave them, or None."""
    if inputs is None:
        return [None] * len(names)
    if isinstance(inputs, Mapping) or (is_pandas(inputs) and inputs.ndim == 2):
        given = {str(name): values for name, values in inputs.items()}
        for name in given.keys() - set(names):
            raise InputError(f"the model has no input {name!r}; its inputs are {', '.join(names)}")
        return [given.get(name) for name in names]
    if isinstance(inputs, np.ndarray) and inputs.ndim == 2:
        inputs = list(inputs.T)
    elif not isinstance(inputs, list | tuple) or (inputs and np.isscalar(inputs[0])):
        inputs = [inputs]
    if len(inputs) != len(names):
        raise InputError(
            f"inputs has {len(inputs)} series, but the model has {len(names)}: {', '.join(names)}"
        )
    return list(inputs)


def _scenario(name: str, given: Any, needed: int, steps: int, dates: Any) -> Floats:
    values = as_series(f"the future of {name}", given)[:needed]
    if len(values) < needed:
        raise InputError(
            f"too few future inputs: {steps} steps need {needed} values of {name}, not "
            f"{len(values)}"
        )
    if not np.isfinite(values).all():
        raise InputError(
            f"the future of {name} has no value at position {np.argmin(np.isfinite(values))}"
        )
    own = index_of(given)
    at = None if own is None or dates is None else first_mismatch(own, dates[:needed])
    if at is not None:
        raise InputError(
            f"the future of {name} must run from {dates[0]} on, but has {own[at]} in place of "
            f"{dates[at]}"
        )
    return values


def forecast_transfer(fit: TransferFit, steps: int, inputs: Any, alpha: float) -> Forecast:
    """See `TransferFit.forecast`."""
    steps, alpha, found = as_steps(steps), as_level("alpha", alpha), fit._estimates
    model, dates, unit = found.model, future_dates(fit._dates, steps), found.model.units[0][1]
    errors = np.asarray(fit.residuals) / unit
    # In units of the scaled output, so that no square can overflow.
    predictor, rows = PREDICTORS[fit.method], len(model.y) - model.order.lost - model.first
    variance = predictor(fit.noise, rows, steps).error_variances(model.order)
    variance *= errors @ errors / (len(errors) - len(found.parameters))
    paths, modelled = [], []
    for driver, function, given in zip(
        model.drivers,
        fit.transfers,
        _scenarios(inputs, [d.name for d in model.drivers]),
        strict=True,
    ):
        needed = max(steps - function.delay, 0)
        if given is not None:
            future = _scenario(driver.name, given, needed, steps, dates)
        elif driver.is_event or not needed:
            future = np.full(needed, driver.future or 0.0)
        else:
            try:
                own = input_model(driver, fit._dates)
            except InputError as error:
                raise InputError(f"give the future values of {driver.name}: {error}") from None
            future = project(own, needed)
            weights = np.convolve(
                function.impulse_response(steps), integrated_psi(own._order, own.noise, steps)
            )
            variance += np.cumsum((weights[:steps] * np.sqrt(own.variance) / unit) ** 2)
            modelled.append(f"{driver.name} is forecast by {own.name}.")
        known = np.r_[driver.values, future]
        paths.append(np.pad(known, (0, steps - needed), "edge"))
    sample, ahead = (
        model.kernel(),
        model.kernel(np.pad(model.scaled(0, model.y), (0, steps)), paths),
    )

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
    variance += np.einsum("ih,ij,jh->h", slopes, fit._covariance, slopes)
    centre = undifference(
        model.y, changes(found.parameters) * unit + model.units[0][0], model.order
    )
    fields = forecast_fields(
        on_dates(model.y, fit._dates, fit.name), centre, np.sqrt(variance) * unit, alpha
    )
    return Forecast(**fields, description="the transfer-function model", notes=tuple(modelled))
