"""A table whose columns are the parts of each row's year, month or day, as one series."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.date_columns import may_be_a_financial_year
from .._base.date_forms import part_of_year, written
from .._base.date_units import time_of_day
from .._base.frequency import as_periods
from ..errors import InputError
from ._columns import Columns
from ._numbers import is_blank, typed
from ._options import Options
from ._page import Page
from ._time_columns import as_text

_NUMBERED = re.compile(r"([^\W\d]*)[ .-]?(\d{1,3})")
_PARTS_OF_A_DAY = {24: "hourly", 48: "half-hourly", 96: "quarter-hourly"}
_FEWEST_COLUMNS = 4


class Grid(NamedTuple):
    """The series in `columns`, with the frequencies that run `down` the table and `across` it.

    Unless it `is_plain`, each of the table's columns may as well be a series.
    """

    columns: Columns
    down: str
    across: str
    is_plain: bool


def _numbered(table: Columns) -> dict[int, int]:
    """The number in each name that has one after the usual word, as in H1, H2 or in 1, 2."""
    found = {i: _NUMBERED.fullmatch(name) for i, name in enumerate(table.names)}
    named = {i: match for i, match in found.items() if match and i not in table.dated}
    words = [match[1] for match in named.values()]
    usual = words[len(words) // 2] if words else None
    return {i: int(match[2]) for i, match in named.items() if match[1] == usual}


def _count_to(numbers: dict[int, int], *ends: int) -> bool:
    return len(numbers) in ends and sorted(numbers.values()) == [*range(1, len(numbers) + 1)]


def _as_one_column(
    table: Columns,
    options: Options,
    outer: dict[str, Any],
    unit: str,
    parts: dict[int, Any],
    kept: Any = slice(None),
) -> Columns:
    """`outer` dates each row, and `parts` each column, in `unit`. `kept` picks among the cells."""
    cells = [table.columns[i] for i in parts]
    if len({column.dtype for column in cells}) > 1:
        cells = [c if c.dtype == object else np.array([*map(typed, c)], object) for c in cells]
    taken = {*parts, *table.data, *table.dated, *table.clocks}
    labels = [i for i, name in enumerate(table.names) if i not in taken and not part_of_year(name)]
    columns = [
        *(np.repeat(column, len(parts)) for column in outer.values()),
        np.tile(np.array([*map(str, parts.values())], object), len(table.lines)),
        *(np.repeat(table.columns[i], len(parts)) for i in labels),
        np.column_stack(cells).ravel(),
    ]
    names = [*outer, unit, *(table.labels[i] for i in labels), "value"]
    lines = np.column_stack([table.lines_of(i) for i in parts]).ravel()
    page = Page(names, [one[kept] for one in columns], lines[kept], table.separator, table.notes)
    dated = ",".join(str(place) for place in range(1, len(outer) + 2))
    return Columns(page, replace(options, date_column=dated, date_format=None, value=()))


def _parts_of_a_year(table: Columns) -> tuple[str, dict[int, int]] | None:
    """What the columns are, and the number of each."""
    found = {i: part_of_year(name) for i, name in enumerate(table.names) if i not in table.dated}
    for kinds in (("month",), ("rolling",), ("quarter", "roman"), ("week",)):
        numbers = {i: part[1] for i, part in found.items() if part and part[0] in kinds}
        if kinds[0] in ("month", "rolling"):
            in_order = sorted(numbers.values())
            if len(numbers) in (4, 12) and set(np.diff(in_order)) == {12 // len(numbers)}:
                return "month", numbers
        elif _count_to(numbers, *((52, 53) if kinds[0] == "week" else (4,))):
            return kinds[0], numbers
    numbers = {i: number for i, number in _numbered(table).items() if table.names[i].isdigit()}
    if not any(table.names):
        numbers = {place: number for number, place in enumerate(table.data, 1)}
    if _count_to(numbers, 12, 52, 53):
        return "month" if len(numbers) == 12 else "week", numbers
    return None


def _of_years(table: Columns, options: Options) -> Grid | None:
    if len(table.dated) != 1 or (parts := _parts_of_a_year(table)) is None:
        return None
    found = [*map(written, as_text(table.columns[table.dated[0]]))]
    if not all(one and may_be_a_financial_year(one) for one in found):
        return None
    unit, numbers = parts
    years = {"year": np.array([one.year for one in found if one], float)}
    # Most years have no 53rd week.
    is_idle = [is_blank(table.columns[i]) & (number == 53) for i, number in numbers.items()]
    series = _as_one_column(table, options, years, unit, numbers, ~np.column_stack(is_idle).ravel())
    return Grid(series, "yearly", f"{unit}ly", unit != "week" and any(table.names))


def _of_months(table: Columns, options: Options) -> Grid | None:
    if not _count_to(days := _numbered(table), 31) or table.dates is None:
        return None
    if as_periods(table.dates.unique().sort_values()).dtype != pd.PeriodDtype("M"):
        return None
    dates = table.dates
    months = {"year": dates.year.to_numpy(float), "month": dates.month.to_numpy(float)}
    is_a_day = np.greater_equal.outer(dates.days_in_month.to_numpy(), [*days.values()])
    series = _as_one_column(table, options, months, "day", days, is_a_day.ravel())
    return Grid(series, "monthly", "daily", False)


def _of_days(table: Columns, options: Options) -> Grid | None:
    times: dict[int, Any] = _numbered(table)
    if sorted(times.values()) != [*range(len(times))] and not _count_to(times, len(times)):
        times = {}
    if len(times) not in _PARTS_OF_A_DAY:
        times = {i: name for i, name in enumerate(table.names) if time_of_day(name) is not None}
    if len(times) not in _PARTS_OF_A_DAY or (dates := table.dates) is None:
        return None
    distinct = dates.unique().sort_values()
    if not dates.is_normalized or (distinct[1:] - distinct[:-1]).min() != pd.Timedelta(days=1):
        return None
    days = {"date": np.datetime_as_string(dates.to_numpy(), "D").astype(object)}
    series = _as_one_column(table, options, days, "hour", times)
    return Grid(series, "daily", _PARTS_OF_A_DAY[len(times)], False)


def grid_of(table: Columns, options: Options) -> Grid | None:
    """Years by their months, quarters or weeks; months by their days; or days by their hours."""
    if not table.dated or len(table.columns) <= _FEWEST_COLUMNS:
        return None
    grid = _of_years(table, options)
    if grid and grid.is_plain:
        return grid
    with suppress(InputError):  # a reading that is only offered must spoil no other
        grid = grid or _of_months(table, options) or _of_days(table, options)
        if grid and grid.columns.dates is not None:
            return grid
    return None
