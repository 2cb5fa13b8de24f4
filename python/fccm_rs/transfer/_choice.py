"""Chooses delays, polynomial degrees and the noise's order by BIC."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order, estimate, observed, require_distinct, survive
from ..identification import differences_of_errors, shortlist
from ._inputs import Driver, Shape
from ._model import Estimates, Model

_DEGREES = tuple(product(range(3), range(3)))
_WITHOUT_DENOMINATORS = tuple(product(range(3), [0]))


def default_reach(rows: int, inputs: int) -> int:
    """The longest lag of a distributed lag: 15, unless that would crowd the sample."""
    return max(min(15, rows // (5 * inputs)), 1)


def stand_in(order: Order) -> Order:
    """Noise to assume until the real one is chosen: AR(2), with a seasonal AR(1) for a season."""
    return replace(
        order, ar=(1, 2), ma=(), seasonal_ar=((1,) if order.period > 2 else ()), seasonal_ma=()
    )


def long_lags(model: Model, reach: int) -> Estimates:
    """The chapter's direct way: lags 0 to `reach` in place of an unknown or rational lag."""
    shapes = [
        d.shape if d.shape and (d.is_event or not d.shape.denominator) else Shape(0, reach, 0)
        for d in model.drivers
    ]
    return replace(model, shapes=shapes, skip=0).fit(None)


def weights_of(found: Estimates, values: Floats) -> list[Floats]:
    """The entries of each input's ω among these values, one for each parameter."""
    return [values[omega] for omega, _ in found.model.places(len(values))]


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


def likely_delays(ratios: Floats) -> list[int]:
    """From the weights' t ratios: the first clear one, the first doubtful one, and the largest."""
    size = np.abs(ratios)
    firsts = [int(np.argmax(size >= min(bound, size.max()))) for bound in (3.0, 2.0)]
    return list(dict.fromkeys([*firsts, max(firsts[0] - 1, 0), int(np.argmax(size))]))


def _is_stable(fit: Estimates, number: int) -> bool:
    """Whether the response to this input settles."""
    _, delta = list(fit.model.places(len(fit.parameters)))[number]
    return bool(np.abs(np.roots([1, *-fit.parameters[delta]])).max(initial=0) < 1)


def best_shapes(
    model: Model,
    free: dict[int, list[int]],
    responses: Sequence[Floats],
    degrees_tried: Sequence[tuple[int, int]] = _DEGREES,
) -> Model:
    """Tries each `free` input's delays with each pair of degrees in turn, on one common sample."""
    skip = max([model.first, *(max(delays) + 2 for delays in free.values())])
    best = replace(model, skip=skip).fit(responses)
    for i, delays in list(free.items()) * min(len(free), 2):
        for delay, degrees in product(delays, degrees_tried):
            shapes = [
                Shape(delay, *degrees) if j == i else shape
                for j, shape in enumerate(best.model.shapes)
            ]
            with suppress(InputError):  # too large for the data, or no maximum
                fit = replace(best.model, shapes=shapes).fit(responses)
                if fit.bic < best.bic - 1e-6 and _is_stable(fit, i):
                    best = fit
    return replace(best.model, skip=0)


def _best_noise(found: Estimates, period: int) -> Order:
    order = found.model.order
    arma = replace(order, d=0, seasonal_d=0, period=period)
    noise = found.noise.filter(np.nan_to_num(found.residuals()))
    best = shortlist(
        estimate(noise, Order.of(arma.order, arma.seasonal_order[:3], period), "n", thorough=False),
        period,
    )[0].orders
    return Order.of(
        (best.ar, order.d, best.ma), (best.seasonal_ar, order.seasonal_d, best.seasonal_ma), period
    )


def choose(
    y: Floats,
    drivers: Sequence[Driver],
    order: Order,
    constant: bool,
    exact: bool,
    noise_period: int | None,
) -> Estimates:
    """The fit with any missing shapes chosen, and the noise too if its `noise_period` is given."""
    shapes = [driver.shape or Shape(0, 0, 0) for driver in drivers]
    model = Model(y, drivers, shapes, order, constant, exact)
    free = {}
    responses = None
    open_inputs = [i for i, driver in enumerate(drivers) if driver.shape is None]
    if open_inputs or any(shape.denominator for shape in shapes):
        reach = default_reach(len(y) - order.lost, len(drivers))
        if not open_inputs:
            reach = max(shape.delay + shape.numerator + shape.denominator + 2 for shape in shapes)
        try:
            rough = long_lags(replace(model, order=stand_in(order)), reach)
        except InputError:
            if open_inputs:
                raise
        else:
            responses = weights_of(rough, rough.parameters)
            errors = weights_of(rough, rough.uncertainty()[0]) if open_inputs else []
            free = {i: likely_delays(responses[i] / errors[i]) for i in open_inputs}
            model = replace(
                model,
                shapes=[Shape(free[i][0], 1, 1) if i in free else s for i, s in enumerate(shapes)],
            )
    for _ in range(2 if noise_period else 1):
        if free and responses is not None:
            model = best_shapes(model, free, responses)
        if noise_period:
            model = replace(model, order=_best_noise(model.fit(responses), noise_period))
    fit = model.fit(responses, thorough=True)
    unstable = {i: delays for i, delays in free.items() if not _is_stable(fit, i)}
    if not unstable or responses is None:
        return fit
    # A denominator that was stable on the common sample need not be so on the whole one.
    shapes = [
        shape._replace(denominator=0) if i in unstable else shape
        for i, shape in enumerate(model.shapes)
    ]
    model = best_shapes(replace(model, shapes=shapes), unstable, responses, _WITHOUT_DENOMINATORS)
    return model.fit(responses, thorough=True)
