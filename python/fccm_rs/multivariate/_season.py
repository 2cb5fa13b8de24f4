"""Whether several series need seasonal dummies, and at which season they start."""

from __future__ import annotations

import numpy as np

from .._base.calendar import Calendar, period_of
from .._base.validation import Dates, Floats, as_integer
from ..simulation import Law, added_variables
from ._data import System

_LONGEST_FOUND = 24  # the dummies of a longer season would take too many of the observations
_LONGEST_GIVEN = 1000
_LEVEL = 0.01


def _season_pvalue(y: Floats, period: int) -> float:
    """Of the F test for seasonal dummies, beside a line and the series' last two values."""
    y = (y - y[0]) / (np.ptp(y) or 1)
    time = np.arange(len(y) - 2)
    given = np.c_[np.ones(len(time)), time / len(time), y[1:-1], y[:-2]]
    dummies = (time[:, None] % period == np.arange(1, period)) * 1.0
    statistic, *degrees = added_variables(y[2:], given, dummies)
    return Law.fisher(*degrees).pvalue(statistic) if np.isfinite(statistic) else 1.0


def season_of(system: System, period: int | None) -> int:
    """The period given. Otherwise that of the dates if some series follows it, and else 1."""
    if period is not None:
        return as_integer("period", period, 1, _LONGEST_GIVEN)
    period = period_of(system.dates, None)
    usable = np.isfinite(system.values).all() and system.nobs >= 2 * period + 10
    if not (usable and 1 < period <= _LONGEST_FOUND):
        return 1
    least = min(_season_pvalue(y, period) for y in system.values)
    return period if least * len(system.names) <= _LEVEL else 1


def first_season(dates: Dates, period: int) -> int:
    """The first date's month, quarter or weekday, from 0, if that is the season; else 0."""
    part = {12: "month", 4: "quarter", 7: "dayofweek"}.get(period)
    calendar = Calendar.of(dates)
    if part is None or (even := calendar.regular()) is None or calendar.season != period:
        return 0
    return int(getattr(even[0], part, period != 7)) - (period != 7)
