"""Fits a transfer-function model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take
from .._base.sample import GappedSample
from .._base.text import listing
from .._base.timeline import Absent
from .._base.validation import as_choice, as_integer, as_level, on_dates, require_squarable
from .._base.warning import warn
from ..errors import InputError
from ..estimation import (
    Order,
    OrderLike,
    Trend,
    default_trend,
    observed,
    quiet_statsmodels,
    refuse_lone_season,
    require_distinct,
    require_mean,
)
from ._choice import Choice, choose, rules_among
from ._inputs import STATIC, Input, drivers_of, inputs_in, output_beside
from ._model import Model
from ._noise import noise_stand_in
from ._result import TransferFit, transfer_result
from ._season import Season

# Its pseudo-inverse takes a singular value below this share of the largest as zero.
_DROPPED_BY_STATSMODELS = 1e-15


def _choice(
    sample: GappedSample,
    entries: Sequence[Input],
    order: OrderLike | None,
    seasonal_order: OrderLike | None,
    trend: Trend | None,
    period: int | None,
    exact: bool,
    alpha: float,
) -> Choice:
    """The fit on the sample's steps, with whatever was left open chosen."""
    output = sample.values.copy()
    season = Season.of(sample.dates, period)
    observed("y", output, 15)
    drivers = drivers_of(entries, sample)
    rules = rules_among(output, drivers)
    drivers = [replace(one, shape=STATIC) if one.name in rules else one for one in drivers]
    if order is None:
        orders = noise_stand_in(output, drivers, season.period)
    else:
        orders = Order.of(order, seasonal_order, season.period)
    shapes = [driver.shape or STATIC for driver in drivers]
    given = Model(output, drivers, shapes, orders, orders.trend(trend) == "c", exact)
    observed("y", output, orders.lost + given.first + given.count + 4)
    names, columns = given.lagged_inputs()
    constant = default_trend(columns, orders, trend) == "c"
    require_distinct(names, columns, orders, constant)
    choice = choose(replace(given, constant=constant), season, order is None, alpha)
    if constant and not exact:
        require_mean("y", choice.fit.model.order, choice.fit.noise, choice.fit.rows)
    if rules:
        choice.cautions.append(
            f"No delay was sought for {listing(rules)}: where y is observed, the lags cannot be "
            "told from one another or from other inputs. Give the delay if there is one."
        )
    return choice


def fit_transfer(
    y: ArrayLike,
    inputs: Any,
    order: OrderLike | None = None,
    seasonal_order: OrderLike | None = None,
    *,
    trend: Trend | None = None,
    period: int | None = None,
    method: Literal["exact", "css"] = "exact",
    absent: Absent = "gap",
    alpha: float = 0.05,
) -> TransferFit:
    """Fit yₜ = c + Σ v(B)xₜ + seasonal ARIMA noise (Box and Jenkins, 1976, chapter 11).

    `inputs` is an `Input` or a plain series, or a list, dictionary or DataFrame of them. `order` is
    the noise's (p, d, q), and its differences are taken of both sides. Orders left out, of an
    input or of the noise, are chosen by BIC, and differences from the regression's errors. `trend`
    is "c" or "n", as in `fit_arma`. `method` is "exact" or "css", and `alpha` sets the intervals.

    NaN in y is a gap. So is a date that has no row, unless `absent` is "zero" or "skip". An input
    that lacks that date too keeps its value from the date before. But where y and an input lack
    only holidays, and no `seasonal_order` is given, lags count working days, as in a market.

    An input's shape is chosen among the stable ones at up to six delays, which a regression on its
    lags up to 15 suggests. If that shows no effect at level `alpha`, the best delay may be chance:
    its `is_unproven` is set, and its gain has no interval. Otherwise the intervals of its gain and
    mean lag allow for the other shapes that were tried. The coefficients' standard errors take the
    choice as given. A season that an input shares with y is no evidence of an effect, unless
    `period` is 1.

    The sample starts where every input's lags are observed. What an input did before then is
    estimated, with one term for each δ; only a pulse or a step is known to have been zero.

    >>> import fccm_rs as fc
    >>> data = fc.load_example("series-m")
    >>> lead = fc.Input(data["lead"], delay=3, numerator=0, denominator=1)
    >>> found = fc.fit_transfer(data["sales"], [lead], (0, 1, 1)).transfers[0]
    >>> round(found.omega[0], 1), round(found.delta[0], 2)
    (4.7, 0.73)
    """
    exact = as_choice("method", method, ("exact", "css")) == "exact"
    entries = inputs_in(inputs)
    sample = output_beside(y, entries, absent, period, seasonal_order is not None, exact)
    alpha = as_level("alpha", alpha)
    refuse_lone_season(order, seasonal_order)
    if trend is not None:
        as_choice("trend", trend, ("n", "c"))
    options = (entries, order, seasonal_order, trend, period, exact, alpha)
    choice = _choice(sample, *options)
    # Only a season follows the local clock. Without one, the lags count real time.
    if sample.timeline.by_clock and not any(choice.fit.model.order.seasonal_order[:3]):
        by_clock, sample = sample, sample.in_real_time()
        if not np.array_equal(sample.values, by_clock.values, equal_nan=True):
            choice = _choice(sample, *options)
    choice.cautions.extend(sample.notes)
    chosen = order is None or any(driver.shape is None for driver in choice.fit.model.drivers)
    name = sample.passed.title("y") or "y"
    fit = transfer_result(choice, name, sample.timeline, alpha, chosen)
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

    sample = take("y", y)
    output = sample.values
    ar = as_integer("ar", ar, 1, 1000)
    drivers = drivers_of(inputs_in(inputs), sample)
    shapes = [driver.shape or STATIC for driver in drivers]
    if any(shape.denominator for shape in shapes):
        raise InputError("a denominator makes the model non-linear; use fit_transfer")
    model = Model(output, drivers, shapes, Order(), True)
    _core.check_series("y", output, model.first + model.count + 2 * ar + 2, False)
    require_distinct(*model.lagged_inputs(), Order(), True)
    require_squarable("y", output)
    for driver in drivers:
        require_squarable(driver.name, driver.values)
    columns = {"const": np.ones(len(output) - model.first)}
    for driver, shape in zip(drivers, shapes, strict=True):
        for lag in range(shape.delay, shape.delay + shape.numerator + 1):
            columns[f"{driver.name}.L{lag}" if lag else driver.name] = driver.values[
                model.first - lag : len(output) - lag
            ]
    target = pd.Series(on_dates(output[model.first :], sample.dates), name="y")
    with quiet_statsmodels():
        from statsmodels.regression.linear_model import GLSAR

        regression = GLSAR(target, pd.DataFrame(columns, index=target.index), rho=ar)
        result = regression.iterative_fit(maxiter=100, rtol=1e-8)
    sizes = regression.wexog_singular_values
    if sizes.min() <= _DROPPED_BY_STATSMODELS * sizes.max():
        raise InputError(
            "the inputs and the constant differ so much in size that statsmodels drops one of "
            "them; give the inputs in units that bring them nearer to 1"
        )
    return result
