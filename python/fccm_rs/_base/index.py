"""Finds the dates in a pandas index, however they are stored."""

from __future__ import annotations

import re
import sys
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


_YEARS = (1600, 2100)
_HAS_A_YEAR = re.compile(r"(?<!\d)[12]\d{3}(?!\d)")
_PART_OF_A_DATE = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)|^\d\d[-/]\d\d$|\bFY ?\d\d")
_FINANCIAL_YEAR = re.compile(r"FY ?\d{4}")
_SHORT_MONTH = re.compile(r"[A-Za-z]{3}[- ]\d\d")


@lru_cache(maxsize=1)  # one call may ask many times, as for each column of a frame
def _parsed(labels: tuple[str, ...]) -> Any:
    from .date_columns import DateError, from_text
    from .frequency import as_periods

    try:
        dates = from_text(list(labels))
    except DateError as error:
        return _out_of_order(labels) if error.flag else None
    return as_periods(dates) if dates.is_monotonic_increasing else dates


def _out_of_order(labels: tuple[str, ...]) -> Any:
    """The dates, if they are out of order whether the day or the month comes first; else None."""
    from .date_columns import from_cells

    readings = [from_cells(labels, order) for order in ("dmy", "mdy")]
    return None if any(one.is_monotonic_increasing for one in readings) else readings[0]


def is_written_as_a_date(label: object) -> bool:
    """More than a bare number, which may be a code."""
    if not isinstance(label, str) or len(label) < 4:
        return False
    from .date_forms import written

    date = written(label)
    return date is not None and date.kind != "year" and not 100 <= date.year < _YEARS[0]


def _from_text(index: pd.Index) -> Any:
    first = str(index[0])
    if not (_HAS_A_YEAR.search(first) or is_written_as_a_date(first)):
        return None
    # Jan-10 is a month where other months come too, and may be a day elsewhere.
    if _SHORT_MONTH.fullmatch(first) and all(str(label)[:3] == first[:3] for label in index):
        return None
    labels = tuple(index.fillna("").to_numpy(object))
    if all(map(_FINANCIAL_YEAR.fullmatch, labels)):
        labels = tuple(label[2:] for label in labels)
    dates = _parsed(labels)
    return None if dates is None else dates.rename(index.name)


def _counts_rows(index: pd.Index) -> bool:
    """Whole numbers that step by 1 throughout, unless as months of a year or days of a month."""
    if len(index) <= (12 if index[0] < 10**7 else 31):
        return False
    return hasattr(index, "step") or bool(np.all(np.abs(np.diff(index)) == 1))


def _from_numbers(index: pd.Index) -> Any:
    """Labels such as 20201, 202001, 20200131 or 2020.083."""
    first = index[0]
    if index.dtype.kind == "f":
        looks_so = not index.hasnans and 1600 <= first <= 2100 and (index.to_numpy() % 1).any()
    else:
        has_the_digits = not index.hasnans and (
            16_001 <= first <= 21_004 or 160_001 <= first < 10**14
        )
        looks_so = has_the_digits and not _counts_rows(index)
    if not looks_so:
        return None
    from .date_columns import DateError
    from .date_numbers import from_numbers
    from .frequency import as_periods

    try:
        dates = from_numbers(index.to_numpy(float), named=False)
    except DateError:
        return None
    if dates is None:
        return None
    return (as_periods(dates) if dates.is_monotonic_increasing else dates).rename(index.name)


def uncoded(index: pd.Index) -> pd.Index:
    """Categories as the values that they stand for, and intervals of time as their starts."""
    if index.dtype.name == "category":
        return index.astype(object if index.hasnans else index.categories.dtype)
    if hasattr(index, "left") and index.left.dtype.kind == "M":
        return index.left.rename(index.name)
    return index


def as_dates(index: pd.Index) -> Any:
    """A plain index as pandas' own dates, periods or durations, or None if it holds mere labels."""
    if index is None or hasattr(index, "freq"):
        return index
    kind = index.dtype.kind
    pandas = sys.modules["pandas"]
    if kind == "b" or not len(index):
        return None
    try:
        if kind in "iuf":
            return _from_numbers(index)
        if kind == "m" or index.inferred_type == "timedelta":
            return pandas.TimedeltaIndex(index.to_numpy(), name=index.name)
        if kind == "M" or index.inferred_type in ("date", "datetime"):
            return pandas.DatetimeIndex(index.to_numpy(), name=index.name)
        if index.inferred_type == "period":
            return pandas.PeriodIndex(index)
        return _from_text(index) if index.inferred_type == "string" else None
    except (TypeError, ValueError):  # such as several time zones, or a year past pandas' range
        return None


def looks_like_dates(index: pd.Index) -> bool:
    """For unread labels: text that is like a date, Unix times, or a level of years."""
    if index is not None and index.nlevels > 1:
        return any(map(holds_years, index.levels))
    if index is None or len(index) < 3 or index.hasnans:
        return False
    ends = index[[0, len(index) // 2, -1]]
    if index.dtype.kind in "iuf":
        return bool(ends.min() >= 3e8 and abs(float(ends[-1]) - float(ends[0])) >= 60 * len(index))
    return all(is_written_as_a_date(end) or _PART_OF_A_DATE.search(str(end)) for end in ends)


def last_label_among_dates(index: pd.Index) -> str | None:
    """A word such as Total, if every label before it is a date or a year."""
    if index is None or index.dtype.kind != "O" or index.nlevels > 1 or len(index) < 3:
        return None
    if not isinstance(last := index[-1], str) or any(map(str.isdigit, last)):
        return None
    others = sys.modules["pandas"].Index(index[:-1].tolist())
    return last if holds_years(others) or as_dates(others) is not None else None


def as_counter(index: pd.Index) -> Any:
    """Distinct whole numbers under a name such as week, which count time; else None."""
    if not isinstance(index.name, str) or not len(index) or not index.is_unique or index.hasnans:
        return None
    from .column_names import key_of, names_time

    if not names_time(key_of(index.name)):
        return None
    if index.inferred_type == "string" and index.str.fullmatch(r"[0-9]{1,9}").all():
        return index.astype(np.int64)
    return index if index.dtype.kind in "iu" else None


def holds_years(index: pd.Index) -> bool:
    """Whether the labels are whole numbers that are likelier to be years than row numbers."""
    return (
        index is not None
        and index.dtype.kind in "iu"
        and len(index) > 0
        and not index.hasnans
        and _YEARS[0] <= index.min() <= index.max() <= _YEARS[1]
    )
