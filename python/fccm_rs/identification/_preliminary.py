"""A first model for a series that came without one: season, differences and orders."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.timeline import Timeline
from .._base.validation import Floats, as_integer
from ..errors import InputError
from ..estimation import (
    NO_REGRESSORS,
    ArimaFit,
    Order,
    Regressors,
    Trend,
    as_season_lengths,
    default_trend,
    estimate,
    require_distinct,
    survive,
)
from ..unit_root import differences_needed
from ._suggestions import shortlist

Period = float | Sequence[float] | None
"""A season's length, which need not be whole, or several."""


def periods_of(period: Period, timeline: Timeline) -> tuple[float, ...]:
    """The period or periods given, or else those of the dates."""
    if isinstance(period, Iterable) or (isinstance(period, float) and period % 1):
        return as_season_lengths("period", period)
    if period is not None:
        return (as_integer("period", period, 1),)
    season = timeline.season
    # A year is not a whole number of weeks, and 52 of them would slip a week in every six years.
    if season == 52:
        return (365.25 / 7,)
    longer = timeline.longer_season
    # The core adds the usual longer season, but cannot know which days and hours are closed.
    if longer is None or longer in _core.seasons([season], timeline.size)[1]:
        return (season,)
    return season, longer


class Seasons(NamedTuple):
    """The period of the seasonal lags, or 1, and the periods that are fitted by `harmonics`."""

    lag: int
    harmonics: Sequence[float]

    @classmethod
    def of(cls, period: Period, timeline: Timeline) -> Seasons:
        return cls(*_core.seasons(periods_of(period, timeline), timeline.size))

    @property
    def shortest(self) -> int:
        """The shortest season, as a whole number."""
        return self.lag if self.lag > 1 else round(min(self.harmonics, default=1))


def without_gaps(series: Floats, period: int) -> Floats:
    """The series from its first value on, with gaps filled well enough to choose orders on."""
    if not np.isnan(series).any():
        return series
    series = series[np.argmax(~np.isnan(series)) :]
    for order in (Order.of((1, 0, 1), (0, 1, 1, period) if period > 1 else None), Order.of((1, 1))):
        with suppress(InputError):
            filled = np.asarray(estimate(series, order, "c", thorough=False).interpolate())
            return np.where(np.isnan(series), filled, series)
    return _core.interpolated(series)


def differences_of_errors(
    series: Floats, errors: Floats, columns: Sequence[Floats], period: int, follow: bool = False
) -> tuple[Order, _core.Integration]:
    """The differences that a regression's errors need, with all that the test found.

    None is taken that would wipe out one of the regressors' `columns`.
    """
    errors = without_gaps(errors, period)
    found = differences_needed(errors, period, follow=follow)
    if found.log:
        found = differences_needed(errors, period)
    d = found.d
    # Least squares makes a random walk look stationary beside another, so the test must be sure.
    if columns and not d and differences_needed(without_gaps(series, period), period).d:
        d = min(differences_needed(errors, period, alpha=0.01).d, 0 if found.breaks else 1)
    choices = [(d, found.seasonal_d), (d, 0), (min(d, 1), 0), (0, 0)]
    orders = (Order.of((0, d, 0), (0, seasonal_d, 0, period)) for d, seasonal_d in choices)
    return next((one for one in orders if survive(columns, one, False)), Order()), found


def _errors(series: Floats, order: Order, trend: Trend, regressors: Regressors) -> Floats:
    """The series less its regression."""
    if not regressors:
        return series
    weights = estimate(series, order, trend, None, regressors, thorough=False).weights
    errors: Floats = series - np.dot(weights, regressors.columns(len(series)))
    return errors


class Preliminary(NamedTuple):
    """Fits of a regression's errors, best first, and its regressors with any breaks added."""

    fits: list[ArimaFit]
    regressors: Regressors


def preliminary_fits(
    series: Floats,
    period: int,
    trend: Trend | None,
    regressors: Regressors = NO_REGRESSORS,
    *,
    follow: bool = False,
) -> Preliminary:
    """The short list after the differences needed. To `follow` the trend verdict allows breaks."""
    columns = regressors.columns(len(series))
    if regressors.values:
        require_distinct(regressors.names, regressors.values, Order(), True)
    errors = _errors(series, Order(), "c", regressors)
    order, found = differences_of_errors(series, errors, columns, period, follow)
    start = int(np.argmax(~np.isnan(series)))
    if found.breaks:
        breaks = tuple((at + start, level, slope) for at, level, slope in found.breaks)
        regressors = replace(regressors, breaks=breaks)
    time = np.arange(float(len(series)))
    sloped = found.sloped and not order.lost
    if trend is None and sloped and survive([*regressors.values, time], order, True):
        trend = "ct"
    trend = default_trend(regressors.values, order, trend)
    errors = without_gaps(_errors(series, replace(order, ar=(1,)), trend, regressors), period)
    return Preliminary(shortlist(estimate(errors, order, trend), period), regressors)


def preliminary(series: Floats, period: int, trend: Trend | None) -> tuple[Order, Trend]:
    """The orders and the trend of the best model without breaks."""
    best = preliminary_fits(series, period, trend).fits[0]
    return best.orders, best.trend
