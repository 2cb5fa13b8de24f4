"""Chooses what the user left out of a model: the inputs' shapes and the noise's order."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order, estimate, observed, require_distinct, survive
from ..identification import differences_of_errors, shortlist
from ._evidence import effect_pvalue
from ._inputs import Driver, Shape
from ._long_lag import LongLag, default_reach, long_lags, weights_of
from ._model import Estimates, Model
from ._rivals import Rival, rivals_of
from ._shapes import (
    ALL_DEGREES,
    WITHOUT_DENOMINATORS,
    Search,
    search_shapes,
    stable_fit,
    with_degrees,
)


def stand_in(order: Order) -> Order:
    """Noise to assume until the real one is chosen: AR(2), with a seasonal AR(1) for a season."""
    return replace(
        order, ar=(1, 2), ma=(), seasonal_ar=((1,) if order.period > 2 else ()), seasonal_ma=()
    )


def with_static_rules(drivers: Sequence[Driver]) -> list[Driver]:
    """The inputs, with no lags for those whose lags add nothing: a wave, a line or a dummy."""
    nobs = len(drivers[0].values)
    reach = min(default_reach(nobs, len(drivers)) + 1, nobs - 1)
    present = [driver.values[reach:] for driver in drivers]

    def is_rule(driver: Driver) -> bool:
        lags = [driver.values[reach - lag : nobs - lag] for lag in range(1, reach + 1)]
        return not survive([*present, *lags], Order(), True)

    return [
        replace(driver, shape=Shape(0, 0, 0))
        if driver.shape is None and is_rule(driver)
        else driver
        for driver in drivers
    ]


def noise_stand_in(y: Floats, drivers: Sequence[Driver], period: int) -> Order:
    """A stand-in for the noise, with the differences that the regression's errors need."""
    shapes = [driver.shape or Shape(0, 0, 0) for driver in drivers]
    model = Model(y, drivers, shapes, Order(), True)
    names, columns = model.lagged_inputs()
    observed("y", y, model.first + model.count + 4)
    require_distinct(names, columns, Order(), True)
    try:
        rough = long_lags(model, default_reach(len(y), len(drivers)))
    except InputError:
        rough = model.fit(None)
    errors = rough.residuals()
    order, found = differences_of_errors(y, errors if len(errors) >= 15 else y, columns, period)
    if found.sloped and not order.lost and survive(columns, Order(d=1), False):
        order = replace(order, d=1)
    return stand_in(replace(order, period=period if order.seasonal_d or len(y) > 4 * period else 1))


def _with_best_noise(model: Model, responses: Sequence[Floats] | None, period: int) -> Model:
    fit, order = model.fit(responses), model.order
    arma = replace(order, d=0, seasonal_d=0, period=period)
    noise = fit.noise.filter(np.nan_to_num(fit.residuals()))
    best = shortlist(
        estimate(noise, Order.of(arma.order, arma.seasonal_order[:3], period), "n", thorough=False),
        period,
    )[0].orders
    seasonal = (best.seasonal_ar, order.seasonal_d, best.seasonal_ma)
    return replace(model, order=Order.of((best.ar, order.d, best.ma), seasonal, period))


class Choice(NamedTuple):
    """A fit. An input whose shape was chosen either is `unproven` or has its `rivals`."""

    fit: Estimates
    unproven: set[int]
    rivals: dict[int, list[Rival]]


def choose(model: Model, noise_period: int | None, alpha: float) -> Choice:
    """The fit with any missing shapes chosen, and the noise too if its `noise_period` is given."""
    open_inputs = [i for i, driver in enumerate(model.drivers) if driver.shape is None]
    if not open_inputs:
        return Choice(_of_given_shapes(model, noise_period), set(), {})
    reach = default_reach(len(model.y) - model.order.lost, len(model.drivers))
    # Least squares can run onto an AR unit root in a short series, which the likelihood cannot.
    rough = long_lags(replace(model, order=stand_in(model.order), exact=True), reach)
    responses, lags = weights_of(rough, rough.parameters), LongLag.each_of(rough)
    free = {i: lags[i].delays() for i in open_inputs}

    def searched(start: Model, degrees_tried: Sequence[tuple[int, int]]) -> Search:
        found, criteria = search_shapes(start, free, responses, degrees_tried)
        if noise_period:
            found = _with_best_noise(found, responses, noise_period)
            found, criteria = search_shapes(found, free, responses, degrees_tried)
            found = _with_best_noise(found, responses, noise_period)
        return Search(found, criteria)

    fit = None
    with suppress(InputError):
        search = searched(with_degrees(model, free, 1), ALL_DEGREES)
        fit = stable_fit(search.model, free, responses, thorough=True)
    # A denominator that served on the common sample need not do so on the whole one.
    if fit is None:
        search = searched(with_degrees(model, free, 0), WITHOUT_DENOMINATORS)
        fit = search.model.fit(responses, thorough=True)
    proven = {i for i in open_inputs if effect_pvalue(rough, i, lags[i]) < alpha}
    rivals = {i: rivals_of(fit, i, search.criteria[i], responses) for i in proven}
    return Choice(fit, set(open_inputs) - proven, rivals)


def _of_given_shapes(model: Model, noise_period: int | None) -> Estimates:
    responses = None
    if any(shape.denominator for shape in model.shapes):
        with suppress(InputError):  # the long lag only gives the search a start
            reach = max(map(sum, model.shapes)) + 2
            rough = long_lags(replace(model, order=stand_in(model.order)), reach)
            responses = weights_of(rough, rough.parameters)
    if noise_period:
        for _ in range(2):
            model = _with_best_noise(model, responses, noise_period)
    return model.fit(responses, thorough=True)
