"""The noise's order: a stand-in while the inputs' shapes are unknown, and then the best one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order, estimate, observed, require_distinct, survive
from ..identification import differences_of_errors, shortlist
from ._evidence import lacks_season
from ._inputs import STATIC, Driver
from ._long_lag import default_reach, long_lags
from ._model import Model
from ._season import Season


def stand_in(order: Order, nobs: int) -> Order:
    """AR(2) after the same differences, and one seasonal term if there is room for it.

    After a seasonal difference that term is an MA, which can undo the difference of a fixed season.
    """
    plain = replace(order, ar=(1, 2), ma=(), seasonal_ar=(), seasonal_ma=())
    # The inputs' lags may take half of the rows, and the noise needs its lag and some 12 more.
    has_room = (nobs - order.lost) / 2 >= order.period + 12
    if order.period <= 2 or not has_room:
        return plain
    return (
        replace(plain, seasonal_ma=(1,)) if order.seasonal_d else replace(plain, seasonal_ar=(1,))
    )


def noise_stand_in(y: Floats, drivers: Sequence[Driver], period: int) -> Order:
    """A stand-in for the noise, with the differences that the regression's errors need."""
    shapes = [driver.shape or STATIC for driver in drivers]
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
    order = replace(order, period=period if order.seasonal_d or len(y) > 4 * period else 1)
    # The lags of any seasonal input can mimic y's season, and so hide it from those errors.
    if order.period > 1 and not order.seasonal_d and any(one.shape is None for one in drivers):
        differenced = replace(order, seasonal_d=1)
        static = replace(model, order=stand_in(order, len(y)))
        if survive(columns, differenced, False) and lacks_season(static, Season(period)):
            order = differenced
    return stand_in(order, len(y))


def with_best_noise(model: Model, responses: Sequence[Floats] | None, period: int) -> Model:
    fit, order = model.fit(responses), model.order
    arma = replace(order, d=0, seasonal_d=0, period=period)
    noise = fit.noise.filter(np.nan_to_num(fit.residuals()))
    best = shortlist(
        estimate(noise, Order.of(arma.order, arma.seasonal_order[:3], period), "n", thorough=False),
        period,
    )[0].orders
    seasonal = (best.seasonal_ar, order.seasonal_d, best.seasonal_ma)
    return replace(model, order=Order.of((best.ar, order.d, best.ma), seasonal, period))
