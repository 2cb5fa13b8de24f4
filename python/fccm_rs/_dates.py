"""What the dates of a series say about it."""

from __future__ import annotations

import sys
import warnings
from typing import Any

import numpy as np

from ._validation import as_integer, is_dated
from .errors import FccmWarning, InputError

# Steps in a season, by the first letters of a pandas frequency.
_CYCLES = {
    "BM": 12,
    "BQ": 4,
    "BY": 1,
    "SM": 24,
    "M": 12,
    "Q": 4,
    "W": 52,
    "D": 7,
    "B": 5,
    "h": 24,
}


def timestamps(dates: Any) -> Any:
    """A dated index, with Python's own date objects turned into pandas'."""
    return sys.modules["pandas"].to_datetime(dates) if dates.dtype == object else dates


def regular(dates: Any) -> Any:
    """The dates as an index with a frequency, or None if they are absent or uneven.

    Dates that step by months without keeping to a month's start or end come back as periods.
    """
    if not is_dated(dates) or len(dates) < 3:
        return None
    dates = timestamps(dates)
    if dates.freq is None:
        dates = type(dates)(dates, freq="infer")
    if dates.freq is None and dates.dtype.kind == "M":
        from .reading.dates import as_periods

        dates = as_periods(dates.tz_localize(None))
    skips = hasattr(dates, "to_timestamp") and np.any(np.diff(dates.asi8) != dates.freq.n)
    return None if dates.freq is None or skips else dates


def _warn_of_a_gap(dates: Any) -> None:
    if not is_dated(dates) or len(dates) < 3 or dates.dtype.kind == "m":
        return
    from .reading.dates import positions

    stamps = timestamps(dates)
    steps = np.diff(positions(stamps.tz_localize(None) if hasattr(stamps, "tz") else stamps)[0])
    if len(gaps := np.flatnonzero(steps > 1)):
        warnings.warn(
            f"the dates skip from {dates[gaps[0]]} to {dates[gaps[0] + 1]}; the observations are "
            "taken as consecutive, and no season or future date is read from them",
            FccmWarning,
            stacklevel=4,
        )


def period_of(dates: Any, period: int | None) -> int:
    """The season's length: the one given, else that of the dates, else 1."""
    if period is not None:
        return as_integer("period", period, 1)
    if (even := regular(dates)) is None:
        _warn_of_a_gap(dates)
        return 1
    step = even.freq
    if step.rule_code == "D" and step.n == 7:
        return 52
    cycle = next((steps for code, steps in _CYCLES.items() if step.rule_code.startswith(code)), 1)
    return int(cycle // abs(step.n)) if cycle % step.n == 0 else 1


def position_of(name: str, at: Any, dates: Any, nobs: int) -> int:
    """The position from 0 that a whole number, or one of the dates, stands for.

    A number is a label if the series has whole-number labels, such as years, and else a position.
    """
    labelled = dates is not None and dates.dtype.kind in "iu"
    if isinstance(at, int | np.integer) and not (labelled and at in dates):
        return as_integer(f"{name}, as a position,", at, 0, nobs - 1)
    if dates is None:
        raise InputError(f"{name} must be a position, since the series has no dates, not {at!r}")
    try:
        return int(np.ravel(np.arange(nobs)[dates.get_loc(at)])[0])
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{name} is {at!r}, which is not among the dates, {dates[0]} to {dates[-1]}"
        ) from None


def future_dates(dates: Any, steps: int) -> Any:
    """The next dates, or None if the series has none or they are uneven."""
    if dates is None:
        return None
    import pandas as pd

    if (even := regular(dates)) is not None:
        ranges = {"M": pd.date_range, "m": pd.timedelta_range, "O": pd.period_range}
        return ranges[even.dtype.kind](
            even[-1], periods=steps + 1, freq=even.freq, name=dates.name
        )[1:]
    if dates.dtype.kind in "iu" and len(gaps := np.unique(np.diff(dates))) == 1 and gaps[0] > 0:
        return pd.Index(dates[-1] + gaps[0] * np.arange(1, steps + 1), name=dates.name)
    return None
