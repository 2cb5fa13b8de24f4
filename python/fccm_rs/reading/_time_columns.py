"""Which of a file's columns keep time, and the dates in them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base import column_names as words
from .._base.calendar import Calendar
from .._base.column_names import key_of, names_dates, names_time
from .._base.date_columns import (
    DateError,
    from_cells,
    from_parts,
    may_be_a_financial_year,
    whole_years,
)
from .._base.date_forms import clock_seconds, folded, month_names, part_of_year, written
from .._base.date_numbers import from_numbers
from .._base.frequency import as_periods
from .._base.validation import Floats
from ._layout import kind_of
from ._numbers import evident_mark, value_of

_YEAR = re.compile(r"(?:(?<!\w)|(?<=FY))(?:1[6-9]|20)\d\d(?!\d)")
_COUNTED_MONTH = re.compile(r"(\d{1,2})-(0[1-9]|1[0-2])")
_SAMPLED = 1000
_NEAREST_COLUMNS = 10
# What a column counts, by the number at which it turns to the next year.
_TURNS = {
    4: "part",
    12: "part",
    52: "week",
    53: "week",
    365: "day of the year",
    366: "day of the year",
}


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


def _are_even_dates(values: Floats) -> bool:
    """Whether these numbers are dates that skip none, and come in an order that data would not."""
    try:
        dates = from_numbers(values, named=False)
    except DateError:
        return False
    if dates is None or len(distinct := as_periods(dates.unique().sort_values())) < 2:
        return False
    calendar = Calendar(distinct)
    if len(distinct) > 2 and (not calendar.is_even or len(calendar.skips)):
        return False
    moves = np.diff(np.unique(values, return_inverse=True)[1])
    if moves.min() >= 0 or moves.max() <= 0:
        return len(distinct) > 2 or np.ptp(values) == 1
    is_a_panel = 2 * len(distinct) <= len(values) and np.mean(np.abs(moves) <= 1) > 0.7
    return len(distinct) > 3 and bool(is_a_panel or len(distinct) == len(values))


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
    return bool(counts_rows) or _are_even_dates(values)


def _turns_at(lead: Any, column: Any) -> int:
    """The count at which a column starts again as `lead` moves on; 0 if it does not count so."""
    outer, inner = leading_numbers(lead), leading_numbers(column)
    if len(outer) != len(inner) or len(inner) < 5 or inner.min() != 1 or not np.ptp(outer):
        return 0
    counts = np.where(
        np.diff(outer) == 0, np.abs(np.diff(inner)) == 1, np.diff(inner) * np.diff(outer) < 0
    )
    return int(inner.max()) if np.mean(counts) > 0.8 else 0


def _part_kind(name: str, years: Any, column: Any) -> str | None:
    """What a column beside the years counts: their months or quarters, weeks or days."""
    key = key_of(name)
    if key in words.PARTS:
        return words.PARTS[key]
    if column.dtype == object and all(map(part_of_year, column[:4])):
        return "part"
    if key in words.WEEKS:
        return "week"
    if key in words.DAYS:
        return "day of the year" if leading_numbers(column).max(initial=0) > 31 else None
    if key == "mm" and set(leading_numbers(column)) <= set(range(1, 13)):
        return "month"
    return None if key in words.KEYS else _TURNS.get(_turns_at(years, column))


def _first_cell(column: Any) -> str:
    return next((cell for cell in as_text(column[:50]) if cell), "")


def _month_and_day(columns: list[Any], lead: int) -> list[int]:
    """The two columns after the years, if as months and days they keep the rows in order."""
    parts = [leading_numbers(column) for column in columns[lead : lead + 3]]
    if len(parts) < 3 or len({*map(len, parts)}) > 1 or len(parts[0]) < 5:
        return []
    years, months, days = parts
    if not set(months) <= set(range(1, 13)) or not set(days) <= set(range(1, 32)):
        return []
    steps = np.diff((12 * years + months) * 32 + days)
    is_in_order = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.99
    within_months = np.diff(days)[np.diff(months) == 0]
    return [lead + 1, lead + 2] if is_in_order and within_months.any() and days.max() > 12 else []


def _parts_of_the_year(
    names: list[str], columns: list[Any], lead: int, others: list[int]
) -> tuple[list[int], bool]:
    """The columns that complete a year, and whether they come down to its days."""
    kinds = {i: _part_kind(names[i], columns[lead], columns[i]) for i in others}
    # A month says more than the quarter beside it.
    ranks = ["month", "part", "day of the year", "week", "quarter"]
    best = min(
        (i for i in others if kinds[i]), key=lambda i: ranks.index(kinds[i] or ""), default=None
    )
    days = [i for i in others if key_of(names[i]) in words.DAYS and not kinds[i]]
    if best is not None and kinds[best] in ("month", "part") and days:
        return [best, days[0]], True
    unnamed = _month_and_day(columns, lead)
    if unnamed and set(unnamed) <= set(others) and best in (None, unnamed[0]):
        return unnamed, True
    return ([], False) if best is None else ([best], kinds[best] == "day of the year")


def companions(names: list[str], columns: list[Any], lead: int, keys: Sequence[int]) -> list[int]:
    """The columns that complete a lead column's dates, from the month to the minute."""
    first = written(_first_cell(columns[lead]))
    if first is None:
        return []
    others = [i for i in range(min(len(names), _NEAREST_COLUMNS)) if i != lead and i not in keys]
    places: list[int] = []
    has_days = first.kind in ("day", "either") and not first.seconds
    years = as_text(columns[lead][:_SAMPLED])
    has_one_row_a_year = len(years) > 3 and len(set(years) - {""}) == len(years)
    if may_be_a_financial_year(first) and not has_one_row_a_year:
        places, has_days = _parts_of_the_year(names, columns, lead, others)
    # A time of day belongs to the date only where a day has several rows.
    cells = [as_text(columns[i][:_SAMPLED]) for i in (lead, *places)]
    if not has_days or len(set(zip(*cells, strict=True))) == len(cells[0]):
        return places
    for i in others:
        if clock_seconds(_first_cell(columns[i])) is not None:
            return [*places, i]
        if key_of(names[i]) in words.HOURS:
            has_minutes = i + 1 in others and key_of(names[i + 1]) in words.MINUTES
            return [*places, i, i + 1] if has_minutes else [*places, i]
    return places


def _filled(years: Any) -> Any:
    """Years that are written only where they change."""
    written_at = np.maximum.accumulate(np.where(years != "", np.arange(len(years)), 0))
    return years[written_at]


def _time_of_day(column: Any, unit: int) -> Any:
    """From times such as 13:30, or from whole numbers of `unit` seconds."""
    codes, cells = pd.factorize(as_text(column))
    seconds = [unit * int(cell) if cell.isdecimal() else clock_seconds(cell) for cell in cells]
    for code, value in enumerate(seconds):
        if value is None or value > (3540 if unit == 60 else 86_400):
            raise DateError(int(np.argmax(codes == code)), "is at no time of day")
    return pd.to_timedelta(np.array(seconds)[codes], "s")


def _unit_of_the_clock(names: list[str], last: Any) -> int:
    """The seconds in a unit of the last column, if it holds minutes, hours or times; else 0."""
    if key_of(names[-2]) in words.HOURS or len(names) > 4:
        return 60
    is_a_time = key_of(names[-1]) in words.HOURS or clock_seconds(_first_cell(last)) is not None
    return 3600 if is_a_time or len(names) > 3 else 0


def _counts(values: Floats) -> bool:
    """Whether these numbers keep on one way, or do so by one step until they start again."""
    steps = np.diff(values[~np.isnan(values)])
    steps = steps[steps != 0]
    if np.all(steps > 0) or np.all(steps < 0):
        return True
    return bool(2 * np.unique(steps, return_counts=True)[1].max() >= len(steps))


def _one_column(name: str, column: Any, order: str | None, asked: bool) -> Any:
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


def read_dates(names: list[str], columns: list[Any], order: str | None, asked: bool) -> Any:
    """The dates in a lead column and its companions, or None if it only counts the rows.

    `asked` says that the user named the column.
    """
    if len(columns) == 1:
        return _one_column(names[0], columns[0], order, asked)
    if unit := _unit_of_the_clock(names, columns[-1]):
        days = read_dates(names[:-1], columns[:-1], order, asked)
        return None if days is None else days + _time_of_day(columns[-1], unit)
    years, parts, *days = map(as_text, columns)
    kind = _part_kind(names[1], columns[0], columns[1])
    return from_parts(_filled(years), kind, parts, days[0] if days else None)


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
