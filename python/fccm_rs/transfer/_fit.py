"""Fits a transfer-function model."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.validation import (
    Floats,
    as_choice,
    as_integer,
    as_level,
    as_series,
    index_of,
    on_dates,
)
from .._base.warning import warn
from ..errors import InputError
from ..estimation import Order, OrderLike, Trend, quiet_statsmodels, refuse_lone_season
from ..unit_root import integration_order
from ._choice import choose, stand_in
from ._inputs import Shape, drivers_of, require_distinct
from ._model import Model
from ._result import TransferFit, transfer_result


def noise_order(
    y: Floats, order: OrderLike | None, seasonal_order: OrderLike | None, period: int
) -> Order:
    """The noise's orders as given, or a stand-in with the differences that y needs."""
    _core.check_series("y", y, 15, False)
    if order is not None:
        return Order.of(order, seasonal_order, period)
    refuse_lone_season(order, seasonal_order)
    found = integration_order(y, period=period)
    differences = max(found.d, int(found.trend == "ct"))
    return stand_in(
        Order(
            d=differences, seasonal_d=found.seasonal_d, period=period if len(y) > 4 * period else 1
        )
    )


def fit_transfer(
    y: ArrayLike,
    inputs: Any,
    order: OrderLike | None = None,
    seasonal_order: OrderLike | None = None,
    *,
    trend: Trend | None = None,
    period: int | None = None,
    method: Literal["exact", "css"] = "exact",
    alpha: float = 0.05,
) -> TransferFit:
    """Fit yₜ = c + Σ v(B)xₜ + seasonal ARIMA noise (Box and Jenkins, 1976, chapter 11).

    `inputs` is an `Input` or a plain series, or a list, dictionary or DataFrame of them. `order` is
    the noise's (p, d, q), and its differences are taken of both sides. Orders left out, of an
    input or of the noise, are chosen by BIC. `trend` is "c" or "n", as in `fit_arma`. `method` is
    "exact" or "css", and `alpha` sets the intervals.

    The sample starts where every input's lags are observed. What an input did before then is
    estimated, with one term for each δ; only a pulse or a step is known to have been zero.

    >>> import fccm_rs as fc
    >>> data = fc.load_example("series-m")
    >>> lead = fc.Input(data["lead"], delay=3, numerator=0, denominator=1)
    >>> found = fc.fit_transfer(data["sales"], [lead], (0, 1, 1)).transfers[0]
    >>> round(found.omega[0], 1), round(found.delta[0], 2)
    (4.7, 0.73)
    """
    output = as_series("y", y).copy()
    dates = index_of(y)
    alpha = as_level("alpha", alpha)
    exact = as_choice("method", method, ("exact", "css")) == "exact"
    season = period_of(dates, period)
    orders = noise_order(output, order, seasonal_order, season)
    drivers = drivers_of(inputs, y, len(output))
    constant = orders.trend(trend and as_choice("trend", trend, ("n", "c"))) == "c"
    given = Model(
        output,
        drivers,
        [driver.shape or Shape(0, 0, 0) for driver in drivers],
        orders,
        constant,
        exact,
    )
    _core.check_series("y", output, orders.lost + given.first + given.count + 4, False)
    require_distinct(*given.lagged_inputs(), constant)
    found = choose(output, drivers, orders, constant, exact, season if order is None else None)
    own = getattr(y, "name", None)
    chosen = order is None or any(driver.shape is None for driver in drivers)
    fit = transfer_result(found, "y" if own in (None, "") else str(own), dates, alpha, chosen)
    for function in fit.transfers:
        if not function.is_stable:
            warn(
                f"the denominator of {function.name} is unstable, so its effect never settles "
                "and its gain means nothing; difference y or lower that order"
            )
    return fit


def iterated_gls(y: ArrayLike, inputs: Any, *, ar: int = 1) -> Any:
    """Regress y on inputs with AR errors by iterated least squares, as statsmodels' `GLSAR` does.

    An `Input` enters at the lags of its delay and numerator. The result is statsmodels' own, with
    the AR coefficients in `.model.rho`.

    >>> import fccm_rs as fc
    >>> x = fc.Arma().simulate(500, seed=1)
    >>> round(float(fc.iterated_gls(2 * x + fc.Arma(ar=[0.8]).simulate(500), x).params.iloc[1]))
    2
    """
    import pandas as pd

    output = as_series("y", y)
    ar = as_integer("ar", ar, 1, 1000)
    drivers = drivers_of(inputs, y, len(output))
    shapes = [driver.shape or Shape(0, 0, 0) for driver in drivers]
    if any(shape.denominator for shape in shapes):
        raise InputError("a denominator makes the model non-linear; use fit_transfer")
    model = Model(output, drivers, shapes, Order(), True)
    _core.check_series("y", output, model.first + model.count + 2 * ar + 2, False)
    require_distinct(*model.lagged_inputs(), True)
    columns = {"const": np.ones(len(output) - model.first)}
    for driver, shape in zip(drivers, shapes, strict=True):
        for lag in range(shape.delay, shape.delay + shape.numerator + 1):
            columns[f"{driver.name}.L{lag}" if lag else driver.name] = driver.values[
                model.first - lag : len(output) - lag
            ]
    target = pd.Series(on_dates(output[model.first :], index_of(y)), name="y")
    with quiet_statsmodels():
        from statsmodels.regression.linear_model import GLSAR

        return GLSAR(target, pd.DataFrame(columns, index=target.index), rho=ar).iterative_fit(
            maxiter=100, rtol=1e-8
        )
