"""The row that a date, a year or a position stands for."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..errors import InputError
from .calendar import Calendar
from .validation import Dates, as_integer
from .warning import warn

_QUARTER = re.compile(r"\d{4}-?Q[1-4]|[1-4]Q\d{4}", re.IGNORECASE)


def _quarters(dates: Any) -> Any:
    """Each date's quarter: a fiscal one if the dates are its ends, and else the calendar's.

    pandas would take the month in which a year of quarters starts for the one in which it ends.
    """
    kind, _, month = getattr(dates.freq, "rule_code", "").partition("-")
    return dates.tz_localize(None).to_period(f"Q-{month if kind in ('QE', 'BQE') else 'DEC'}")


def _find(at: Any, dates: Any) -> Any:
    """The row or rows of a date. A day stands for the month, quarter or year that holds it."""
    import pandas as pd

    from .date_forms import written
    from .frequency import as_periods

    form = written(at) if isinstance(at, str) else None
    is_in_doubt = (
        form
        and form.kind == "either"
        and form.first != form.second
        and max(form.first, form.second) <= 12
    )
    if at in dates:
        if is_in_doubt:
            warn(f"{at!r} is read with its month first; write a date year first, as 2020-01-31")
        return dates.get_loc(at)
    if isinstance(dates, pd.DatetimeIndex):
        moment = pd.Timestamp(at)
        # Where one side lacks a zone, both are read by the local clock.
        if (moment.tz is None) != (dates.tz is None) and not isinstance(at, str):
            return _find(moment.tz_localize(None), dates.tz_localize(None))
        dates = as_periods(dates.tz_localize(None))
    is_a_day = not isinstance(at, str) or (form and form.kind in ("day", "either"))
    if not isinstance(dates, pd.PeriodIndex) or not is_a_day or is_in_doubt:
        raise KeyError(at)
    return dates.get_loc(pd.Period(at, dates.freq))


def _locate(at: Any, calendar: Calendar) -> Any:
    labels, dates = calendar.labels, calendar.dates
    if dates is None:
        return (labels if calendar.times is None else calendar.times).get_loc(at)
    if labels.dtype.kind == "O" and labels is not dates and at in labels:
        return labels.get_loc(at)
    # pandas reads a bare year as the calendar's, which a fiscal quarter's label need not share.
    if isinstance(at, str) and at.isdigit() and str(dates.dtype).startswith("period[Q"):
        return dates.qyear == int(at)
    if dates.dtype.kind == "M" and isinstance(at, str) and _QUARTER.fullmatch(at):
        return _quarters(dates) == at
    is_a_day = hasattr(at, "isoformat") and not hasattr(at, "hour")
    return _find(str(at) if is_a_day else at, dates)


def is_position(at: Any, dates: Dates, nobs: int) -> bool:
    """Whether this is a whole number that is neither one of the labels nor a year.

    Past the last position of a dated series it is a year.
    """
    if not isinstance(at, int | np.integer):
        return False
    calendar = Calendar.of(dates)
    if calendar.dates is not None:
        return bool(at < max(nobs, 1000))
    labels = dates if calendar.times is None else calendar.times
    return labels is None or labels.dtype.kind not in "iu" or at not in labels


def position_of(name: str, at: Any, dates: Dates, nobs: int) -> int:
    """The position from 0 that a whole number, or one of the dates, stands for."""
    if is_position(at, dates, nobs):
        return as_integer(f"{name}, as a position,", at, 0, nobs - 1)
    if dates is None:
        raise InputError(f"{name} must be a position, since the series has no dates, not {at!r}")
    calendar = Calendar.of(dates)
    if isinstance(at, int | np.integer) and calendar.dates is not None:
        at = str(at)
    try:
        return int(np.ravel(np.arange(nobs)[_locate(at, calendar)])[0])
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{name} is {at!r}, which is not among the dates, {dates[0]} to {dates[-1]}"
        ) from None


def place_of(name: str, at: Any, dates: Dates, nobs: int) -> int:
    """The same, where `at` may also be the share of the sample before that position."""
    is_share = isinstance(at, float) and 0 < at < 1
    return int(at * nobs) if is_share else position_of(name, at, dates, nobs)
