"""Which of a file's columns keep time, and the dates in them."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from .._base import column_names as words
from .._base.calendar import Calendar
from .._base.column_names import key_of, names_dates, names_time
from .._base.date_columns import DateError, from_cells, whole_years
from .._base.date_forms import folded, month_names, part_of_year, written
from .._base.date_numbers import from_numbers
from .._base.frequency import as_periods
from .._base.index import holds_years
from .._base.validation import Floats
from ._layout import kind_of
from ._numbers import evident_mark, value_of

_YEAR = re.compile(r"(?:(?<!\w)|(?<=FY))(?:1[6-9]|20)\d\d(?!\d)")
_COUNTED_MONTH = re.compile(r"(\d{1,2})-(0[1-9]|1[0-2])")
_SAMPLED = 1000


def as_text(column: Any) -> Any:
    if column.dtype == object:
        return column
    return np.array(
        ["" if np.isnan(value) else f"{value:.15g}" for value in column.tolist()], object
    )


def _numbers(column: Any) -> Floats:
    """NaN where a cell is no number."""
    if column.dtype != object:
        return np.asarray(column)
    mark = evident_mark(column[:_SAMPLED]) or "."
    return np.array([value_of(cell, mark) for cell in column], dtype=float)


def leading_numbers(column: Any) -> Floats:
    """The first thousand values that are numbers."""
    values = _numbers(column[:_SAMPLED])
    return values[~np.isnan(values)]


def _counted_months(cells: Any) -> Any:
    """Cells such as 1-01, in which years count from 1, as months since 1970; else None."""
    if len(cells) < 13 or not all(map(_COUNTED_MONTH.fullmatch, cells)):
        return None
    years, months = np.array([cell.split("-") for cell in cells], int).T
    if all(len(cell) == 5 for cell in cells):
        years = whole_years(years.tolist())
    counts = 12 * (years - 1970) + months - 1
    return counts if abs(np.median(np.diff(counts))) == 1 and np.ptp(years) else None


def with_years_carried(column: Any) -> Any:
    """Such as Feb under 2015 Jan, or under 2015 alone, as 2015 Feb. None if there is no such."""
    if column.dtype != object or not len(column) or part_of_year(column[0]):
        return None
    head = column[:_SAMPLED]
    is_alone = (part_of_year(cell) is not None for cell in head)
    if not written(column[0]) or 2 * sum(is_alone) < len(head):
        return None
    whole = column.copy()
    year = 0
    for row, cell in enumerate(column):
        if part := part_of_year(cell):
            whole[row] = f"{year} {'M' + str(part[1]) if part[0] == 'month' else cell}"
        elif date := written(cell):
            year = int(whole_years([date.year])[0])
    return whole


def _are_even_dates(values: Floats) -> bool:
    """Whether these numbers are dates that skip none, and come in an order that data would not."""
    try:
        dates = from_numbers(values, named=False)
    except DateError:
        return False
    if dates is None or len(distinct := as_periods(dates.unique().sort_values())) < 2:
        return False
    if values.min() >= 100_000 and not holds_years(dates.year):  # as in an index
        return False
    calendar = Calendar(distinct)
    if len(distinct) > 2 and (not calendar.is_even or len(calendar.skips)):
        return False
    moves = np.diff(np.unique(dates.asi8, return_inverse=True)[1])
    if moves.min() >= 0 or moves.max() <= 0:
        return len(distinct) > 2 or np.ptp(values) == 1
    is_a_panel = 2 * len(distinct) <= len(values) and np.mean(np.abs(moves) <= 1) > 0.7
    return len(distinct) > 3 and bool(is_a_panel or len(distinct) == len(values))


def _numbers_rows(name: str, column: Any) -> bool:
    """As pandas' unnamed index does, in whatever order the rows were then sorted."""
    if name or len(column) < 12 or len(set(head := column[:_SAMPLED])) < len(head):
        return False
    return np.array_equal(np.sort(_numbers(column)), np.arange(len(column)))


def keeps_time(name: str, column: Any) -> bool:
    """Whether a column holds dates or counts rows, by its name or by its cells."""
    if names_dates(name):
        return True
    if column.dtype == object:
        kinds = [kind_of(cell) for cell in column[:200] if cell]
        if 2 * kinds.count("date") > len(kinds) or _counted_months(column[:200]) is not None:
            return True
    values = leading_numbers(column)
    if len(values) < 4:
        return False
    steps = np.diff(values)
    counts_rows = max(np.mean(steps == 1), np.mean(steps == -1)) > 0.9 and not (values % 1).any()
    if key_of(name) in words.CLOCKS:
        keeps_on = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.99
        counts_rows = counts_rows or keeps_on or all(map(written, as_text(column[:200])))
    return bool(counts_rows) or _numbers_rows(name, column) or _are_even_dates(values)


def _counts(values: Floats) -> bool:
    """Whether these numbers keep on one way, or do so by one step until they start again."""
    steps = np.diff(values[~np.isnan(values)])
    steps = steps[steps != 0]
    if np.all(steps > 0) or np.all(steps < 0):
        return True
    return bool(2 * np.unique(steps, return_counts=True)[1].max() >= len(steps))


def is_measured(name: str, column: Any) -> bool:
    """Whether numbers under a name such as Day are data, as beside Night on a meter."""
    if key_of(name) not in {*words.DAYS, *words.WEEKS, *words.PARTS}:
        return False
    if len(values := leading_numbers(column)) < 4:
        return False
    is_no_part = (values % 1).any() or values.max() > 366
    return bool(is_no_part and values.max() < 10_000 and not _counts(values))


def read_dates(name: str, column: Any, order: str | None, asked: bool) -> Any:
    """The dates in one column, or None if it only counts the rows.

    `asked` says that the user named the column.
    """
    if column.dtype == object and (months := _counted_months(column)) is not None:
        return pd.DatetimeIndex(months.astype("M8[M]").astype("M8[us]"))
    if column.dtype == object and all(not cell or part_of_year(cell) for cell in column[:50]):
        return None
    if column.dtype == object and not all(kind_of(cell) == "number" for cell in column[:5]):
        return from_cells(column, order)
    values = _numbers(column)
    named = asked or names_time(key_of(name))
    if (dates := from_numbers(values, named)) is not None:
        return dates
    if np.isnan(values).any() and from_numbers(values[~np.isnan(values)], named) is not None:
        return from_cells(as_text(column), order)  # names the cell that is no date
    if named and not _counts(values):
        raise DateError(0, "is not a date, and its column does not count the rows")
    return None


def counts_down(column: Any) -> bool:
    """Whether a counter, or months or short years that come round again, mostly fall."""
    values = leading_numbers(column)
    if not len(values):
        values = np.array([part[1] for cell in column[:_SAMPLED] if (part := part_of_year(cell))])
    steps = np.diff(values)
    falls = np.sum(steps < 0)
    rises = np.sum(steps > 0)
    return bool(falls > rises and (not rises or len(np.unique(values)) > 2))


def _has_a_part_of_a_date(cell: str) -> bool:
    has_month = any(word in month_names() for word in re.findall(r"[^\W\d_]+", folded(cell)))
    return bool(re.search(r"\d\d[-/:]\d\d", cell) or (has_month and re.search(r"\d", cell)))


def years_of_unknown_form(column: Any) -> Any:
    """None unless this is text that looks like time. Then its first years, if it has any."""
    cells = [cell for cell in column[:_SAMPLED] if cell] if column.dtype == object else []
    if len(set(cells)) < 2 or any(kind_of(cell) == "number" for cell in cells[:3]):
        return None
    years = [_YEAR.search(cell) for cell in cells]
    if sum(map(bool, years)) > 0.8 * len(years):  # the rest may be rows of codes or totals
        return np.array([int(year[0]) for year in years if year])
    return np.empty(0) if all(map(_has_a_part_of_a_date, cells[:50])) else None
