"""What the dates of a series say about it."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from .index import as_dates, holds_years
from .validation import as_integer
from .warning import warn

if TYPE_CHECKING:
    import pandas as pd


# Steps in a season, by the first letters of a pandas frequency.
_CYCLES = {"BM": 12, "BQ": 4, "BY": 1, "SM": 24, "M": 12, "Q": 4, "W": 52, "D": 7, "B": 5, "h": 24}


def _by_the_calendar(dates: pd.Index) -> Any:
    """Dates a day or more apart without their time zone, in which a midnight may not exist."""
    if getattr(dates, "tz", None) is None or (dates.freqstr or "").endswith(("h", "min", "s")):
        return dates
    if np.median(np.diff(dates.tz_convert(None))) < np.timedelta64(22, "h"):
        return dates
    local = dates.tz_localize(None)
    local = local.normalize() if np.mean(local == local.normalize()) > 0.5 else local
    with suppress(ValueError):
        return type(dates)(local, freq=dates.freq)
    return local


def regular(index: pd.Index) -> Any:
    """The dates as an index with a frequency, or None if they are absent or uneven.

    Dates that step by months without keeping to a month's start or end come back as periods.
    """
    dates = as_dates(index)
    if dates is None or len(dates) < 3:
        return None
    dates = _by_the_calendar(dates)
    if dates.freq is None:
        dates = type(dates)(dates, freq="infer")
    if dates.freq is None and dates.dtype.kind == "M":
        from .date_columns import as_periods

        dates = as_periods(dates.tz_localize(None))
    skips = hasattr(dates, "to_timestamp") and np.any(np.diff(dates.asi8) != dates.freq.n)
    return None if dates.freq is None or skips else dates


def _steps(index: pd.Index) -> Any:
    """From each date to the next, in usual steps; empty if the index has no calendar."""
    if holds_years(index) and index.is_unique and len(index) > 2:
        steps = np.abs(np.diff(index.to_numpy(np.int64)))
        return steps / np.median(steps)
    dates = as_dates(index)
    if dates is None or len(dates) < 3 or dates.dtype.kind == "m":
        return np.empty(0)
    from .date_columns import positions

    dates = _by_the_calendar(dates)
    return np.diff(positions(dates.tz_convert(None) if getattr(dates, "tz", None) else dates)[0])


def _warn_if_uneven(index: pd.Index) -> None:
    steps = _steps(index)
    if (uneven := (steps > 1) | (steps == 0)).any():
        at = uneven.argmax()
        fault = f"skip from {index[at]} to" if steps[at] else "repeat at"
        warn(
            f"the dates {fault} {index[at + 1]}; the observations are taken as consecutive, "
            "which shifts any season, and no season or future date is read from them"
        )


def period_of(dates: pd.Index, period: int | None) -> int:
    """The season's length: the one given, else that of the dates, else 1."""
    given = None if period is None else as_integer("period", period, 1)
    if given == 1:
        return 1
    if (even := regular(dates)) is None:
        _warn_if_uneven(dates)
    if given or even is None:
        return given or 1
    step = even.freq
    if step.rule_code == "D" and step.n == 7:
        return 52
    cycle = next((steps for code, steps in _CYCLES.items() if step.rule_code.startswith(code)), 1)
    return int(cycle // abs(step.n)) if cycle % step.n == 0 else 1


def _locate(at: Any, index: pd.Index) -> Any:
    dates = as_dates(index)
    if dates is None or (dates is not index and at in index):
        return index.get_loc(at)
    # pandas reads a bare year as the calendar's, which a fiscal quarter's label need not share.
    if isinstance(at, str) and at.isdigit() and str(dates.dtype).startswith("period[Q"):
        return dates.qyear == int(at)
    return dates.get_loc(str(at) if hasattr(at, "isoformat") and not hasattr(at, "hour") else at)


def position_of(name: str, at: Any, dates: pd.Index, nobs: int) -> int:
    """The position from 0 that a whole number, or one of the dates, stands for.

    A number is a label if the series has whole-number labels, such as years, and else a position.
    """
    labelled = dates is not None and dates.dtype.kind in "iu"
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


def future_dates(dates: pd.Index, steps: int) -> Any:
    """The next dates, or None if the series has none or they are uneven."""
    if dates is None:
        return None
    import pandas as pd

    if (even := regular(dates)) is not None:
        ranges = {"M": pd.date_range, "m": pd.timedelta_range, "O": pd.period_range}
        ahead = ranges[even.dtype.kind](
            even[-1], periods=steps + 1, freq=even.freq, name=dates.name
        )[1:]
        zone = getattr(as_dates(dates), "tz", None)
        if zone is not None and getattr(ahead, "tz", zone) is None:
            return ahead.tz_localize(zone, np.ones(steps, bool), "shift_forward")
        return ahead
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
