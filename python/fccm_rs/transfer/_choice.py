"""Chooses delays, polynomial degrees and the noise's order by BIC."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order, estimate, observed, require_distinct, survive
from ..identification import differences_of_errors, shortlist
from ._inputs import Driver, Shape
from ._long_lag import LongLag, default_reach, long_lags, weights_of
from ._model import Estimates, Model
from ._responses import settles

_DEGREES = tuple(product(range(3), range(3)))
_WITHOUT_DENOMINATORS = tuple(product(range(3), [0]))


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


def _stable_fit(
    model: Model, free: Collection[int], responses: Sequence[Floats] | None, thorough: bool = False
) -> Estimates | None:
    """The fit, if there is one and the response to each `free` input settles in it."""
    try:
        fit = model.fit(responses, thorough)
    except InputError:  # too large for the data, or no maximum
        return None
    deltas = [fit.parameters[delta] for _, delta in model.places(len(fit.parameters))]
    return fit if all(settles(deltas[i]) for i in free) else None


def with_degrees(model: Model, free: dict[int, list[int]], degree: int) -> Model:
    """Each `free` input at its likeliest delay, with this degree above and below."""
    shapes = [
        Shape(free[i][0], degree, degree) if i in free else shape
        for i, shape in enumerate(model.shapes)
    ]
    return replace(model, shapes=shapes)


def best_shapes(
    model: Model,
    free: dict[int, list[int]],
    responses: Sequence[Floats],
    degrees_tried: Sequence[tuple[int, int]] = _DEGREES,
) -> Model:
    """Tries each `free` input's delays with each pair of degrees in turn, on one common sample."""
    skip = max([model.first, *(max(delays) + 2 for delays in free.values())])
    model = replace(model, skip=skip)
    fit = _stable_fit(model, free, responses)
    if fit is None:
        model = with_degrees(model, free, 0)
        fit = _stable_fit(model, free, responses)
    lowest = fit.bic if fit else np.inf
    for i, delays in list(free.items()) * min(len(free), 2):
        for delay, degrees in product(delays, degrees_tried):
            shapes = list(model.shapes)
            shapes[i] = Shape(delay, *degrees)
            fit = _stable_fit(replace(model, shapes=shapes), free, responses)
            if fit and fit.bic < lowest - 1e-6:
                model, lowest = fit.model, fit.bic
    return replace(model, skip=0)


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
    """A fit, and for each input whose delay was sought, the evidence that it acts at all."""

    fit: Estimates
    evidence: dict[int, Floats]


def choose(
    y: Floats,
    drivers: Sequence[Driver],
    order: Order,
    constant: bool,
    exact: bool,
    noise_period: int | None,
) -> Choice:
    """The fit with any missing shapes chosen, and the noise too if its `noise_period` is given."""
    shapes = [driver.shape or Shape(0, 0, 0) for driver in drivers]
    model = Model(y, drivers, shapes, order, constant, exact)
    open_inputs = [i for i, driver in enumerate(drivers) if driver.shape is None]
    if not open_inputs:
        return Choice(_of_given_shapes(model, noise_period), {})
    reach = default_reach(len(y) - order.lost, len(drivers))
    rough = long_lags(replace(model, order=stand_in(order)), reach)
    responses, lags = weights_of(rough, rough.parameters), LongLag.each_of(rough)
    free = {i: lags[i].delays() for i in open_inputs}

    def searched(start: Model, degrees_tried: Sequence[tuple[int, int]]) -> Model:
        model = best_shapes(start, free, responses, degrees_tried)
        if noise_period:
            model = _with_best_noise(model, responses, noise_period)
            model = best_shapes(model, free, responses, degrees_tried)
            model = _with_best_noise(model, responses, noise_period)
        return model

    fit = None
    with suppress(InputError):
        fit = _stable_fit(searched(with_degrees(model, free, 1), _DEGREES), free, responses, True)
    # A denominator that served on the common sample need not do so on the whole one.
    if fit is None:
        model = searched(with_degrees(model, free, 0), _WITHOUT_DENOMINATORS)
        fit = model.fit(responses, thorough=True)
    return Choice(fit, {i: lags[i].evidence(rough) for i in open_inputs})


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
