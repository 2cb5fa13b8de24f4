"""Dates that are kept as numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .date_columns import DateError, from_cells, from_written
from .date_forms import Written, written
from .validation import Floats

_SPREADSHEET_ZERO = np.datetime64("1899-12-30", "us")


def _from_months(months: Floats) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((months - 1970 * 12).astype(np.int64).astype("M8[M]").astype("M8[us]"))


def _decimal_years(values: Floats) -> Any:
    """1949.083 as R writes February, or the same from any one day of each month."""
    distinct = np.unique(values)
    if len(distinct) < 3 or not 1000 <= distinct[0] <= distinct[-1] <= 2500:
        return None
    if np.median(np.diff(distinct)) >= 1:
        return None
    if np.abs(distinct * 12 - np.round(distinct * 12)).max() < 0.07:
        return _from_months(np.round(values * 12))
    months = np.floor(distinct * 12)
    is_monthly = np.mean(np.diff(months) == 1) > 0.9 and np.ptp(distinct * 12 - months) < 0.3
    return _from_months(np.floor(values * 12)) if is_monthly else None


def _years_and_parts(values: Floats) -> Any:
    """A year packed with its month or quarter: 2018.01, 20181, 1.2018 or 12018."""
    if values.max() > 10**6 or (values.max() >= 13 and values.min() < 1600):
        return None
    whole = np.floor(values)
    if (values != whole).any():
        readings = [(whole, (values - whole) * 100, 12), (whole, (values - whole) * 10, 4)]
        readings.append(((values - whole) * 10_000, whole, 12))
    elif (np.abs(np.diff(values)) == 1).all():  # a counter
        return None
    else:
        readings = [(values // 10, values % 10, 4), (values % 10_000, values // 10_000, 12)]
    for *pair, most in readings:
        years, parts = rounded = np.round(pair)
        if (
            np.abs(rounded - pair).max() < 1e-6
            and 1600 <= years.min() <= years.max() <= 2100
            and 1 <= parts.min() < parts.max() <= most
        ):
            return from_written([Written("part", int(y), int(part)) for y, part in rounded.T], None)
    return None


def _may_be_short_years_and_months(distinct: Floats) -> bool:
    """Such as 1811, 1812, 1901: as years, they skip most of each century."""
    months = distinct % 100
    return bool(
        len(distinct) > 12 and distinct[-1] < 10_000 and 1 <= months.min() <= months.max() <= 12
    )


def _digits(values: Floats) -> Any:
    """The digits of a date, from the year down: 2020, 202001, 20200131, 2020013123 and so on."""
    if (values % 1).any():
        return None
    if _may_be_short_years_and_months(np.unique(values)):
        raise DateError(0, "could be a year, or a year's last two digits and a month")
    if values.min() < 10**7:
        is_a_date = all(written(f"{end:.0f}") for end in (values.min(), values.max()))
    else:  # one stamp that is in no calendar is a fault, and does not make seconds of the rest
        valid = [written(f"{value:.0f}") is not None for value in values[:200]]
        is_a_date = sum(valid) > 0.8 * len(valid)
    return from_cells([f"{value:.0f}" for value in values.tolist()], None) if is_a_date else None


def _day_numbers(values: Floats) -> Any:
    """A spreadsheet's. Those before 1927 are told from a counter only by their steps of months."""
    distinct = np.unique(values)
    step = np.median(np.diff(distinct)) if len(distinct) > 2 else 0
    is_by_months = 28 <= step <= 31 or 89 <= step <= 92 or step in (365, 366)
    if not (60 if is_by_months else 10_000) < distinct[0] <= distinct[-1] < 80_000:
        return None
    return pd.DatetimeIndex(_SPREADSHEET_ZERO + np.round(values * 86_400).astype("m8[s]"))


def _unix_times(values: Floats) -> Any:
    """Seconds or milliseconds since 1970, which reach a date from 1980 to 2100."""
    for per_second in (1, 1000):
        seconds = np.abs(values[values != 0]) / per_second
        if 3e8 < seconds.max(initial=0) < 4.1e9 and seconds.min() >= 86_400:
            return pd.DatetimeIndex(np.round(values * (10**6 / per_second)).astype("M8[us]"))
    return None


def _steps_by_minutes(values: Floats) -> bool:
    steps = np.diff(values[:50])
    return bool(len(steps) > 5 and steps[0] != 0 and np.ptp(steps) == 0 and steps[0] % 60 == 0)


def from_numbers(values: Floats, named: bool) -> pd.DatetimeIndex | None:
    """The dates of the first reading that holds every value, or None.

    Any number could count days or seconds, so those are read only if the column is `named` as time,
    or if it steps evenly by whole minutes.
    """
    if not len(values) or not np.isfinite(values).all():
        return None
    readings = [_decimal_years, _years_and_parts, _digits] if values.min() > 1 else []
    if named:
        readings += [_day_numbers, _unix_times]
    elif _steps_by_minutes(values):
        readings.append(_unix_times)
    for reading in readings:
        if (dates := reading(values)) is not None:
            return dates
    return None
