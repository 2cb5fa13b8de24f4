"""Identifies a transfer function: by prewhitening, or by a long distributed lag."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import Calendar, period_of
from .._base.intake import read, take
from .._base.sample import Sample
from .._base.text import Paragraph, Report, Verbatim
from .._base.timeline import Absent
from .._base.validation import Dated, Floats, as_integer, as_level
from .._base.warning import warn
from ..correlation import Correlogram, cross_axes
from ..errors import FeedbackWarning, InputError
from ..estimation import (
    ArimaFit,
    FitOrSeries,
    Order,
    OrderLike,
    as_noise_fit,
    estimate,
    is_fit,
    observed,
    refuse_lone_season,
    require_distinct,
    with_exact_residuals,
)
from ..identification import preliminary
from ..results import Result
from ._evidence import effect_pvalue
from ._inputs import STATIC, Input, Shape, drivers_of, inputs_in, output_beside
from ._long_lag import LongLag, default_reach, likely_delays, long_lags, long_lags_of, weights_of
from ._model import Model
from ._noise import noise_stand_in, stand_in
from ._responses import ImpulseResponse
from ._season import Season, reach_beside
from ._shapes import search_shapes, with_degrees

_FEEDBACK_LEVEL = 0.01


def _stands_out(ratios: Floats, level: float) -> bool:
    """Whether the largest of these t ratios is beyond chance, allowing for their number."""
    return bool(np.abs(ratios).max() > _core.normal_upper_quantile(level / 2 / len(ratios)))


def _suggested(response: ImpulseResponse, shape: Shape | None) -> str:
    """The suggestion, and why it differs from the weights' stars if it does."""
    has_stars = (np.abs(response.values) > response.band).any()
    if shape is None:
        chance = " Among so many lags, those outside their band may be chance." if has_stars else ""
        return f"No lag shows an effect of {response.name} on the output.{chance}"
    alike = "" if has_stars else " The effect is clear, though no one lag's weight is."
    return (
        f"{response.name} leads by {shape.delay}. Try delay={shape.delay}, "
        f"numerator={shape.numerator}, denominator={shape.denominator}.{alike}"
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Prewhitening(Result):
    """The outcome of `prewhiten`.

    Attributes
    ----------
    model
        The input's ARIMA model, whose filter both series went through.
    correlogram, impulse_response
        The filtered series' cross-correlations, and those at lags from 0 in units of y per x.
    suggestion
        A `delay`, `numerator` and `denominator`; None if no lag shows an effect.
    feedback
        Whether the negative lags show y driving x, which a transfer function cannot describe.
    x, y
        The filtered series.
    """

    model: ArimaFit
    nobs: int
    correlogram: Correlogram
    impulse_response: ImpulseResponse
    suggestion: Shape | None
    feedback: bool
    x: Dated = field(repr=False)
    y: Dated = field(repr=False)

    def describe(self) -> Report:
        feedback = (
            "The negative lags show feedback from y to x; a vector model suits better."
            if self.feedback
            else ""
        )
        return Report(
            "Prewhitening",
            _suggested(self.impulse_response, self.suggestion),
            feedback,
            f"Both series were filtered by the input's model, {self.model.name}:",
            Verbatim(self.model.equation()),
            self.correlogram.chart(),
        )

    def plot(self, ax: Any = None) -> Any:
        """The correlogram and the impulse response. `ax` is two axes, or one to be split."""
        from ..plots import panels, title

        both = panels(ax, "ab", (10, 3.8))
        title(self.correlogram.plot(both[0]), "Prewhitened cross-correlation")
        self.impulse_response.plot(both[1])
        return both


def prewhiten(
    x: FitOrSeries,
    y: ArrayLike,
    order: OrderLike | None = None,
    *,
    seasonal_order: OrderLike | None = None,
    period: int | None = None,
    max_lag: int | None = None,
    alpha: float = 0.05,
) -> Prewhitening:
    """Filter x and y by x's own ARIMA model, so that their correlogram shows how x drives y.

    x is a series, whose model has the orders given or chosen as in `identify`, or a fitted model
    of it (Box and Jenkins, 1976, chapter 11). The suggested delay is read off the correlogram, and
    the degrees are ranked by BIC. A `FeedbackWarning` says when y drives x too.

    >>> import fccm_rs as fc
    >>> data = fc.load_example("series-m")
    >>> fc.prewhiten(data["lead"], data["sales"]).suggestion
    Shape(delay=3, numerator=0, denominator=1)
    """
    alpha = as_level("alpha", alpha)
    sample = take("y", y)
    output = sample.values
    fit = with_exact_residuals(as_noise_fit(x)) if is_fit(x) else None
    if fit is not None and (order is not None or seasonal_order is not None):
        raise InputError("a fitted model of x has its own orders; pass it alone")
    refuse_lone_season(order, seasonal_order)
    source = read("x", x) if fit is None else Sample(fit.series, Calendar.of(fit.dates))
    (driver,) = drivers_of([Input(source)], sample)
    dates = source.dates
    _core.check_series(driver.name, driver.values, 20, False)
    _core.check_series("y", output, 20, False)
    if fit is None:
        season = period_of(dates, period)
        orders, trend = (
            preliminary(driver.values, season, None)
            if order is None
            else (Order.of(order, seasonal_order, season), None)
        )
        fit = estimate(driver.values, orders, orders.trend(trend), dates)
    filtered = estimate(
        output,
        fit.orders,
        "c" if fit.trend == "n" else fit.trend,
        sample.dates,
        given=fit.coefficients,
    )
    a, b = (np.asarray(one.residuals) for one in (fit, filtered))
    reach = min(20, len(a) // 4) if max_lag is None else as_integer("max_lag", max_lag, 1)
    values = _core.cross_correlation(a, b, reach, None)[0]
    (lags, band) = cross_axes(len(a), reach, alpha)
    ratios = values / band * _core.normal_upper_quantile(alpha / 2)
    unit = (
        np.std(b / np.abs(b).max())
        / np.std(a / np.abs(a).max())
        * (np.abs(b).max() / np.abs(a).max())
    )
    if feedback := _stands_out(ratios[:reach], _FEEDBACK_LEVEL):
        lag = lags[np.argmax(np.abs(ratios[:reach]))]
        message = f"y seems to drive x too (lag {lag}), and a transfer function allows no feedback"
        warn(message, FeedbackWarning)
    suggestion = None
    if _stands_out(ratios[reach:], alpha):
        delays = likely_delays(ratios[reach:])
        suggestion = Shape(delays[0], 0, 0)
        with suppress(InputError):  # y is an exact function of x, or the sample is tiny
            model = Model(output, [driver], [suggestion], stand_in(fit.orders, len(output)), True)
            search = search_shapes(model, {0: delays}, [values[reach:]], Season())
            suggestion = search.model.shapes[0]
    return Prewhitening(
        model=fit,
        nobs=len(output),
        correlogram=Correlogram(lags, values, band, len(a), alpha, "cross-correlation"),
        impulse_response=ImpulseResponse(
            driver.name, lags[reach:], values[reach:] * unit, band[reach:] * unit, alpha
        ),
        suggestion=suggestion,
        feedback=feedback,
        x=fit.residuals,
        y=filtered.residuals,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class DistributedLag(Result):
    """The outcome of `distributed_lag`: each input's `impulse_responses` and `suggestions`."""

    nobs: int
    noise_model: str
    impulse_responses: tuple[ImpulseResponse, ...]
    suggestions: tuple[Shape | None, ...]

    def describe(self) -> Report:
        blocks: list[Paragraph] = []
        for response, shape in zip(self.impulse_responses, self.suggestions, strict=True):
            blocks += [_suggested(response, shape), response.grid()]
        return Report(f"Distributed lags with {self.noise_model} noise", *blocks)

    def plot(self, ax: Any = None) -> Any:
        """Each input's impulse response."""
        from ..plots import mosaic, panels

        count = len(self.impulse_responses)
        found = panels(ax, mosaic(count, 1), (8, 3 * count))
        for one, response in zip(found, self.impulse_responses, strict=True):
            response.plot(one)
        return found


def distributed_lag(
    y: ArrayLike,
    inputs: Any,
    order: OrderLike | None = None,
    *,
    seasonal_order: OrderLike | None = None,
    period: int | None = None,
    max_lag: int | None = None,
    absent: Absent = "gap",
    alpha: float = 0.05,
) -> DistributedLag:
    """Regress y on every input at lags 0 to `max_lag`, with ARIMA noise, and read off the shapes.

    Unlike `prewhiten`, this serves several correlated inputs. By default the noise is AR(2), after
    the differences that the regression's errors need. An input gets a suggestion if it shows an
    effect at level `alpha`, by the test that `fit_transfer` uses. Gaps and `absent` are as there.

    >>> import fccm_rs as fc
    >>> data = fc.load_example("series-m")
    >>> fc.distributed_lag(data["sales"], data["lead"]).suggestions[0].delay
    3
    """
    alpha = as_level("alpha", alpha)
    entries = inputs_in(inputs)
    sample = output_beside(y, entries, absent, period, seasonal_order is not None)
    output = sample.values
    observed("y", output, 15)
    refuse_lone_season(order, seasonal_order)
    drivers = [replace(d, shape=None, future=None) for d in drivers_of(entries, sample)]
    season = Season.of(sample.dates, period)
    orders = (
        noise_stand_in(output, drivers, season.period)
        if order is None
        else Order.of(order, seasonal_order, season.period)
    )
    reach = (
        default_reach(len(output) - orders.lost, len(drivers))
        if max_lag is None
        else as_integer("max_lag", max_lag, 1)
    )
    model = Model(output, drivers, [Shape(0, reach, 0)] * len(drivers), orders, True)
    observed("y", output, orders.lost + reach + model.count + 4)
    require_distinct(*model.lagged_inputs(), orders, True)
    found = long_lags(model, reach)
    weights = weights_of(found, found.parameters)
    errors = weights_of(found, found.uncertainty()[0])
    tested = reach_beside(model, season, reach) if max_lag is None else reach
    free = {}
    for i in range(len(drivers)):
        regression = long_lags_of(model, i, tested, season)
        lag = LongLag.of(regression, i)
        if effect_pvalue(regression, i, lag) < alpha:
            free[i] = lag.delays()
    static = replace(model, shapes=[STATIC] * len(drivers))
    shapes = search_shapes(with_degrees(static, free, 1), free, weights, season).model.shapes
    quantile = _core.normal_upper_quantile(alpha / 2)
    return DistributedLag(
        nobs=len(output),
        noise_model=str(orders),
        impulse_responses=tuple(
            ImpulseResponse(driver.name, np.arange(reach + 1), v, e * quantile, alpha)
            for driver, v, e in zip(drivers, weights, errors, strict=True)
        ),
        suggestions=tuple(shape if i in free else None for i, shape in enumerate(shapes)),
    )
