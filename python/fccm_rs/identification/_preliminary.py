"""A first model for a series that came without one: season, differences and orders."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.calendar import period_of
from .._base.validation import Dates, Floats, as_integer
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
from ..unit_root import integration_order
from ._suggestions import shortlist

# A season longer than this is fitted by harmonics. A seasonal lag would cost a state that long,
# and its difference would estimate each point of the season from a few noisy cycles.
LONGEST_SEASONAL_LAG = 24
# The longer season that usually comes with each of these: the year for days, else the week.
_OUTER_SEASONS = {7: 365.25, 24: 168, 48: 336, 96: 672, 144: 1008, 288: 2016}
Period = float | Sequence[float] | None
"""A season's length, which need not be whole, or several."""


class Seasons(NamedTuple):
    """The period of the seasonal lags, or 1, and the periods that are fitted by `harmonics`."""

    lag: int = 1
    harmonics: tuple[float, ...] = ()

    @classmethod
    def of(cls, period: Period, dates: Dates, nobs: int) -> Seasons:
        """From the period or periods given, or else from the dates."""
        if isinstance(period, Iterable) or (isinstance(period, float) and period % 1):
            return cls(1, as_season_lengths("period", period))
        length = period_of(dates, None if period is None else as_integer("period", period, 1))
        outer = _OUTER_SEASONS.get(length, nobs)
        longer = (outer,) if nobs >= 2 * outer else ()
        if length > LONGEST_SEASONAL_LAG or (longer and length > 7):
            return cls(1, (length, *longer))
        return cls(length, longer)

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
    series: Floats, errors: Floats, columns: Sequence[Floats], period: int
) -> tuple[Order, bool]:
    """The differences that a regression's errors need, and whether they lie around a line.

    None is taken that would wipe out one of the regressors' `columns`.
    """
    errors = without_gaps(errors, period)
    found = integration_order(errors, period=period)
    d = found.d
    # Least squares makes a random walk look stationary beside another, so the test must be sure.
    if columns and not d and integration_order(without_gaps(series, period), period=period).d:
        d = min(integration_order(errors, period=period, alpha=0.01).d, 1)
    choices = [(d, found.seasonal_d), (d, 0), (min(d, 1), 0), (0, 0)]
    orders = (Order.of((0, d, 0), (0, seasonal_d, 0, period)) for d, seasonal_d in choices)
    order = next((one for one in orders if survive(columns, one, False)), Order())
    return order, found.trend == "ct" and not order.lost


def _errors(series: Floats, order: Order, trend: Trend, regressors: Regressors) -> Floats:
    """The series less its regression."""
    if not regressors:
        return series
    weights = estimate(series, order, trend, None, regressors, thorough=False).weights
    errors: Floats = series - np.dot(weights, regressors.columns(len(series)))
    return errors


def preliminary_fits(
    series: Floats, period: int, trend: Trend | None, regressors: Regressors = NO_REGRESSORS
) -> list[ArimaFit]:
    """The short list for the errors of a regression, after the differences that they need."""
    columns = regressors.columns(len(series))
    if regressors.values:
        require_distinct(regressors.names, regressors.values, Order(), True)
    errors = _errors(series, Order(), "c", regressors)
    order, sloping = differences_of_errors(series, errors, columns, period)
    time = np.arange(float(len(series)))
    if trend is None and sloping and survive([*regressors.values, time], order, True):
        trend = "ct"
    trend = default_trend(regressors.values, order, trend)
    errors = without_gaps(_errors(series, replace(order, ar=(1,)), trend, regressors), period)
    return shortlist(estimate(errors, order, trend), period)


def preliminary(series: Floats, period: int, trend: Trend | None) -> tuple[Order, Trend]:
    """The orders and the trend of the best of those."""
    best = preliminary_fits(series, period, trend)[0]
    return best.orders, best.trend
