"""What the dates of a series say about it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from .index import as_dates, by_the_calendar, holds_years, is_uneven
from .validation import as_integer

if TYPE_CHECKING:
    import pandas as pd


_DAY = 86_400 * 10**6
_MINUTE = 60 * 10**6
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_QUARTER = re.compile(r"\d{4}-?Q[1-4]|[1-4]Q\d{4}", re.IGNORECASE)
_STEPS_A_YEAR = (2, 3, 4, 6, 12, 13, 24, 26, 52)


def _offset_within_months(dates: pd.Index) -> Any:
    """That of dates such as each month's last Friday, or its 1st and 15th, which pandas misses."""
    if dates.dtype.kind != "M" or len(dates) < 5 or not 12 < (dates[1] - dates[0]).days < 36:
        return None
    from pandas import date_range, offsets

    first = dates[0]
    steps = (
        offsets.WeekOfMonth(week=min((first.day - 1) // 7, 3), weekday=first.day_of_week),
        offsets.LastWeekOfMonth(weekday=first.day_of_week),
        offsets.SemiMonthBegin(),
        offsets.SemiMonthEnd(),
    )
    for step in steps:
        starts_well = step.is_on_offset(first) and first + step == dates[1]
        if starts_well and date_range(first, periods=len(dates), freq=step).equals(dates):
            return step
    return None


def regular(index: pd.Index) -> Any:
    """The dates as an index with a frequency, or None if they are absent or uneven.

    Dates that step by months without keeping to a month's start or end come back as periods.
    """
    dates = as_dates(index)
    if dates is None or len(dates) < 3:
        return None
    dates = by_the_calendar(dates)
    if dates.freq is None and (step := _offset_within_months(dates)):
        dates = type(dates)(dates, freq=step)
    if dates.freq is None:
        dates = type(dates)(dates, freq="infer")
    if dates.freq is None and dates.dtype.kind == "M":
        from .date_columns import as_periods

        dates = as_periods(dates.tz_localize(None))
    skips = hasattr(dates, "to_timestamp") and np.any(np.diff(dates.asi8) != dates.freq.n)
    return None if dates.freq is None or skips else dates


def _working_days(index: pd.Index) -> list[bool] | None:
    """The days of the week in use, if the dates are some of them each week, less holidays."""
    dates = as_dates(index)
    if dates is None or dates.dtype.kind != "M" or len(dates) < 11 or is_uneven(index):
        return None
    week: list[bool] = np.isin(range(7), dates.day_of_week.unique()).tolist()
    is_daily = (
        np.median(np.diff(np.asarray(by_the_calendar(dates).tz_localize(None), "M8[D]"))).astype(
            int
        )
        == 1
    )
    return week if is_daily and not all(week) else None


def _from_1970(periods: Any) -> Any:
    """The first periods as timestamps, moved since pandas 2 has none for a year counted from 1."""
    ordinals = periods.asi8[:2000]
    return periods.from_ordinals(ordinals - ordinals[0], freq=periods.freq).to_timestamp()


def _season(dates: pd.Index) -> int:
    """The steps in a day, a week or a year: the first of these that holds several."""
    if hasattr(dates, "to_timestamp"):
        dates = _from_1970(dates)
    if dates.dtype.kind == "M":
        dates = dates[:5000].tz_localize(None)
    ticks = np.asarray(dates[:5000], f"{dates.dtype.kind}8[us]").view(np.int64)
    step = np.median(np.abs(np.diff(ticks)))
    if step < 0.9 * _DAY:
        if step < _MINUTE or _DAY % step:
            return 1
        # Trading hours fill only a part of each day.
        counts = np.unique(ticks // _DAY, return_counts=True)[1][1:-1]
        return int(np.median(counts) if len(counts) > 2 else _DAY // step)
    if step < 1.1 * _DAY:
        return len(set(ticks // _DAY % 7)) if np.ptp(ticks) >= 7 * _DAY else 7
    yearly = 365.25 * _DAY * (len(ticks) - 1) / np.ptp(ticks)
    nearest = min(_STEPS_A_YEAR, key=lambda steps: abs(np.log(steps / yearly)))
    return nearest if abs(np.log(nearest / yearly)) < 0.035 else 1


def period_of(dates: pd.Index, period: int | None) -> int:
    """The season's length: the one given, else that of the dates' spacing, else 1."""
    if period is not None:
        return as_integer("period", period, 1)
    if (even := regular(dates)) is not None:
        return _season(even)
    return sum(_working_days(dates) or []) or 1


def rows_in(days: float, index: pd.Index) -> float:
    """The mean number of rows in so many days, for dates that have a season."""
    dates: Any = as_dates(index)
    if hasattr(dates, "to_timestamp"):
        dates = _from_1970(dates)
    span = abs((dates[-1] - dates[0]).total_seconds()) / 86_400
    return float(days * (len(dates) - 1) / span)


def _locate(at: Any, index: pd.Index) -> Any:
    dates = as_dates(index)
    if dates is None or (dates is not index and at in index):
        return index.get_loc(at)
    # pandas reads a bare year as the calendar's, which a fiscal quarter's label need not share.
    if isinstance(at, str) and at.isdigit() and str(dates.dtype).startswith("period[Q"):
        return dates.qyear == int(at)
    if hasattr(at, "isoformat") and not hasattr(at, "hour"):
        at = str(at)
    if hasattr(dates, "to_timestamp") and isinstance(at, str) and _ISO_DAY.fullmatch(at):
        from pandas import Period

        # A day stands for the month or the quarter that holds it.
        return dates.get_loc(at if at in dates else Period(at, dates.freq))
    if dates.dtype.kind == "M" and isinstance(at, str) and _QUARTER.fullmatch(at):
        return _quarters(dates) == at
    return dates.get_loc(at)


def _quarters(dates: Any) -> Any:
    """Each date's quarter: a fiscal one if the dates are its ends, and else the calendar's.

    pandas would take the month in which a year of quarters starts for the one in which it ends.
    """
    kind, _, month = getattr(dates.freq, "rule_code", "").partition("-")
    return dates.tz_localize(None).to_period(f"Q-{month if kind in ('QE', 'BQE') else 'DEC'}")


def position_of(name: str, at: Any, dates: pd.Index, nobs: int) -> int:
    """The position from 0 that a whole number, or one of the dates, stands for.

    A number is a label if the series has whole-number labels, such as years, and else a position.
    Past the last position of a dated series it is a year.
    """
    labelled = dates is not None and dates.dtype.kind in "iu"
    if isinstance(at, int | np.integer) and max(nobs, 1000) <= at and as_dates(dates) is not None:
        at = str(at)
    if isinstance(at, int | np.integer) and not (labelled and at in dates):
        return as_integer(f"{name}, as a position,", at, 0, nobs - 1)
    if dates is None:
        raise InputError(f"{name} must be a position, since the series has no dates, not {at!r}")
    try:
        return int(np.ravel(np.arange(nobs)[_locate(at, dates)])[0])
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{name} is {at!r}, which is not among the dates, {dates[0]} to {dates[-1]}"
        ) from None


def place_of(name: str, at: Any, dates: pd.Index, nobs: int) -> int:
    """The same, where `at` may also be the share of the sample before that position."""
    is_share = isinstance(at, float) and 0 < at < 1
    return int(at * nobs) if is_share else position_of(name, at, dates, nobs)


def _following(dates: pd.Index, step: Any, steps: int, zone: Any = None) -> Any:
    """The dates after the last, in a time `zone` if they lack the one given.

    Nanoseconds end in 2262, and past that microseconds serve.
    """
    import pandas as pd

    ranges = {"M": pd.date_range, "m": pd.timedelta_range, "O": pd.period_range}

    def after(last: Any, **unit: str) -> Any:
        ahead = ranges[dates.dtype.kind](last, periods=steps + 1, freq=step, **unit)[1:]
        if zone is not None and getattr(ahead, "tz", zone) is None:
            return ahead.tz_localize(zone, np.ones(steps, bool), "shift_forward")
        return ahead

    too_far = (ValueError, OverflowError, NotImplementedError)
    with suppress(*too_far):
        return after(dates[-1])
    try:
        return after(dates[-1].as_unit("us", round_ok=False), unit="us")
    except too_far:
        raise InputError(
            f"{steps} steps after {dates[-1]} lie past the dates that pandas can hold; "
            "ask for fewer, or pass the values without their dates"
        ) from None


def future_dates(dates: pd.Index, steps: int) -> Any:
    """The next dates, or None if the series has none or they are uneven."""
    if dates is None:
        return None
    import pandas as pd

    if (even := regular(dates)) is not None:
        zone = getattr(as_dates(dates), "tz", None)
        return _following(even, even.freq, steps, zone).rename(dates.name)
    if week := _working_days(dates):
        step = pd.offsets.CustomBusinessDay(weekmask=[int(day) for day in week])
        return _following(as_dates(dates), step, steps).rename(dates.name)
    if dates.dtype.kind in "iu" and len(gaps := np.unique(np.diff(dates))) == 1 and gaps[0] > 0:
        return pd.Index(dates[-1] + gaps[0] * np.arange(1, steps + 1), name=dates.name)
    return None


def first_mismatch(index: pd.Index, expected: Any) -> int | None:
    """Where an index first leaves the dates expected; None if it never does, or has no dates."""
    count = min(len(index), len(expected))
    if holds_years(index) and holds_years(expected[:1]):
        pair = [index, expected]
    else:
        pair = [as_dates(index), as_dates(expected)]
        if pair[0] is None or pair[1] is None:
            return None
        periods = [one.freq for one in pair if hasattr(one, "to_timestamp")]
        if any(getattr(one, "tz", None) is None for one in pair):
            pair = [one.tz_localize(None) if hasattr(one, "tz") else one for one in pair]
        if periods:
            pair = [one.to_period(periods[0]) if hasattr(one, "tz") else one for one in pair]
    differs = np.flatnonzero(pair[0][:count] != pair[1][:count])
    return int(differs[0]) if len(differs) else None


def date_label(date: object) -> str:
    """A date as text, without a time of midnight."""
    return str(date).removesuffix(" 00:00:00")


def _in_microseconds(dates: pd.Index) -> pd.Index:
    """Dates that are any finer stay exact, as plain objects."""
    if getattr(dates, "unit", None) != "ns":
        return dates
    return dates.astype(object) if (dates.asi8 % 1000).any() else dates.as_unit("us")


def end_to_end(parts: Sequence[pd.Index]) -> pd.Index:
    """These dates as one index. pandas alone would put them in nanoseconds if any part is."""
    if {"ns", "us"} <= {getattr(part, "unit", None) for part in parts}:
        parts = [_in_microseconds(part) for part in parts]
    return parts[0].append(list(parts[1:]))
