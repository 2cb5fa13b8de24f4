"""Finds the dates in a pandas index, however they are stored, and checks their order."""

from __future__ import annotations

import re
import sys
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from .warning import warn

if TYPE_CHECKING:
    import pandas as pd


_YEARS = (1600, 2100)


@lru_cache(maxsize=1)  # one call may ask many times, as for each column of a frame
def _parsed(labels: tuple[str, ...]) -> Any:
    from .date_columns import DateError, as_periods, from_cells

    try:
        dates = from_cells(list(labels), None)
    except DateError:
        return None
    return as_periods(dates) if dates.is_monotonic_increasing else dates


def _from_text(index: pd.Index) -> Any:
    if not isinstance(index[0], str) or not re.search(r"(?<!\d)[12]\d{3}(?!\d)", index[0]):
        return None
    dates = _parsed(tuple(index.fillna("").to_numpy(object)))
    return None if dates is None else dates.rename(index.name)


def as_dates(index: pd.Index) -> Any:
    """The index as pandas' own dates, periods or durations, or None if it holds mere labels."""
    if index is None or hasattr(index, "freq"):
        return index
    kind = index.dtype.kind
    pandas = sys.modules["pandas"]
    if kind in "iufb" or not len(index):
        return None
    try:
        if kind == "m" or index.inferred_type == "timedelta":
            return pandas.TimedeltaIndex(index.to_numpy(), name=index.name)
        if kind == "M" or index.inferred_type in ("date", "datetime"):
            return pandas.DatetimeIndex(index.to_numpy(), name=index.name)
        if index.inferred_type == "period":
            return pandas.PeriodIndex(index)
        return _from_text(index) if index.inferred_type == "string" else None
    except (TypeError, ValueError):  # such as several time zones, or a year past pandas' range
        return None


def holds_years(index: pd.Index) -> bool:
    """Whether the labels are whole numbers that are likelier to be years than row numbers."""
    return (
        index is not None
        and index.dtype.kind in "iu"
        and len(index) > 0
        and not index.hasnans
        and _YEARS[0] <= index.min() <= index.max() <= _YEARS[1]
    )


def by_the_calendar(dates: pd.Index) -> Any:
    """Dates a day or more apart without their time zone, in which a midnight may not exist."""
    if getattr(dates, "tz", None) is None or (dates.freqstr or "").endswith(("h", "min", "s")):
        return dates
    if np.median(np.diff(dates.tz_convert(None))) < np.timedelta64(22, "h"):
        return dates
    if len(steps := np.unique(np.diff(dates.tz_convert(None)))) == 1 and len(set(dates.hour)) > 1:
        hours = steps[0] / np.timedelta64(1, "h")  # even in UTC, as a day of pandas need not be
        return type(dates)(dates, freq=f"{hours:.0f}h") if hours.is_integer() else dates
    local = dates.tz_localize(None)
    local = local.normalize() if np.mean(local == local.normalize()) > 0.5 else local
    with suppress(ValueError):
        return type(dates)(local, freq=dates.freq)
    return local


def _steps(index: pd.Index) -> Any:
    """From each date to the next, in usual steps; empty if the index has no calendar."""
    if holds_years(index) and len(index) > 2:
        steps = np.abs(np.diff(index.to_numpy(np.int64)))
        return steps / np.median(steps) if np.median(steps) else np.empty(0)
    dates = as_dates(index)
    if dates is None or len(dates) < 3 or dates.dtype.kind == "m":
        return np.empty(0)
    if hasattr(dates, "to_timestamp"):
        return np.diff(dates.asi8) / dates.freq.n
    if dates.freq is not None or type(dates)(dates, freq="infer").freq is not None:
        return np.empty(0)
    from .date_columns import positions

    dates = by_the_calendar(dates)
    return np.diff(positions(dates.tz_convert(None) if getattr(dates, "tz", None) else dates)[0])


def _skips_or_repeats(steps: Any) -> Any:
    return (steps > 1) | (steps == 0)


def is_uneven(index: pd.Index) -> bool:
    """Whether a date is skipped or repeated. Holidays among working days are not skips."""
    return bool(_skips_or_repeats(_steps(index)).any())


def _warn_if_uneven(index: pd.Index) -> None:
    steps = _steps(index)
    if (uneven := _skips_or_repeats(steps)).any():
        at = uneven.argmax()
        fault = f"skip from {index[at]} to" if steps[at] else "repeat at"
        warn(
            f"the dates {fault} {index[at + 1]}; the observations are taken as consecutive, "
            "which shifts any season, and no season or future date is read from them"
        )


def require_time_order(name: str, index: pd.Index) -> None:
    """Refuses dates that do not run from the oldest to the newest. Years only draw a warning, as
    does a date that is skipped or repeated.
    """
    dates = as_dates(index)
    if dates is None:
        if holds_years(index) and not index.is_monotonic_increasing:
            warn(
                f"the labels of {name} look like years, but do not run oldest first; "
                "if they are years, call sort_index() on it"
            )
    elif dates.hasnans:
        raise InputError(f"{name} has no date at position {dates.isna().argmax()}")
    elif not dates.is_monotonic_increasing:
        cure = "" if dates is index else "turn its index into a DatetimeIndex, then "
        raise InputError(f"the dates of {name} do not run oldest first; {cure}call sort_index()")
    if index is not None:
        _warn_if_uneven(index)
