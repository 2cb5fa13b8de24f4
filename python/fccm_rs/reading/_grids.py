"""A table whose columns are the parts of each row's year, month or day, as one series."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from .._base.column_names import DAYS, YEARS
from .._base.date_columns import may_be_a_financial_year
from .._base.date_forms import part_of_year, written
from .._base.date_units import time_of_day
from .._base.frequency import as_periods
from ..errors import InputError
from ._columns import Columns
from ._date_choice import carried_down
from ._layout import kind_of
from ._numbers import typed
from ._options import Options
from ._page import Page
from ._time_columns import as_text

_NUMBERED = re.compile(r"([^\W\d]*)[ .-]?(\d{1,3})")
_PARTS_OF_A_YEAR = {4: "quarterly", 12: "monthly", 52: "weekly", 53: "weekly"}
_PARTS_OF_A_DAY = {24: "hourly", 48: "half-hourly", 96: "quarter-hourly"}
_FEWEST_COLUMNS = 4


_Claim = Literal["sure", "likely", "possible"]


class Grid(NamedTuple):
    """The series in `columns`, with the frequencies that run `down` the table and `across` it.

    Unless its `claim` is sure, each of the table's columns could be a series instead.
    """

    columns: Columns
    down: str
    across: str
    claim: _Claim


def _numbered(table: Columns) -> dict[int, int]:
    """The number in each name that has one after the usual word, as in H1, H2 or in 1, 2."""
    found = {i: _NUMBERED.fullmatch(name) for i, name in enumerate(table.names)}
    named = {i: match for i, match in found.items() if match and i not in table.dated}
    words = [match[1] for match in named.values()]
    usual = words[len(words) // 2] if words else None
    return {i: int(match[2]) for i, match in named.items() if match[1] == usual}


def _count_to(numbers: dict[int, int], *ends: int) -> bool:
    return len(numbers) in ends and sorted(numbers.values()) == [*range(1, len(numbers) + 1)]


def _down(column: Any) -> Any:
    return np.asarray(column)[:, None]


def _across(numbers: dict[int, int]) -> Any:
    return np.array([*numbers.values()], float)


def _is_a_day(year: Any, month: Any, day: Any) -> Any:
    """Whether its month has it."""
    starts = (12 * (year - 1970) + month - 1).astype(np.int64).astype("M8[M]")
    return day <= ((starts + 1).astype("M8[D]") - starts.astype("M8[D]")).astype(np.int64)


def _as_one_column(
    table: Columns, options: Options, places: Sequence[int], dates: dict[str, Any], kept: Any = True
) -> Columns:
    """The `kept` cells of these columns. It and the parts in `dates` are broadcast over them."""
    cells = [table.columns[i] for i in places]
    if len({column.dtype for column in cells}) > 1:
        cells = [c if c.dtype == object else np.array([*map(typed, c)], object) for c in cells]
    taken = {*places, *table.data, *table.dated, *table.clocks}
    labels = [i for i, name in enumerate(table.names) if i not in taken and not part_of_year(name)]
    values = np.column_stack(cells)
    lines = np.column_stack([table.lines_of(i) for i in places])
    columns = [*dates.values(), *(_down(table.columns[i]) for i in labels), values]
    kept, lines, *columns = np.broadcast_arrays(kept, lines, *columns)
    names = [*dates, *(table.labels[i] for i in labels), "value"]
    page = Page(names, [one[kept] for one in columns], lines[kept], table.separator, table.notes)
    dated = ",".join(str(place + 1) for place in range(len(dates)))
    return Columns(page, replace(options, date_column=dated, date_format=None, value=()))


def _parts_of_a_year(table: Columns) -> tuple[str, dict[int, int], _Claim] | None:
    """The columns' unit, the number of each, and how plainly their names say so."""
    found = {i: part_of_year(name) for i, name in enumerate(table.names) if i not in table.dated}

    def of_kind(*kinds: str) -> dict[int, int]:
        return {i: part[1] for i, part in found.items() if part and part[0] in kinds}

    # Beside months, rolling seasons are only their means.
    months = of_kind("month") or of_kind("rolling")
    if _count_to(months, 12):
        return "month", months, "sure"
    if _count_to(quarters := of_kind("quarter", "roman"), 4):
        return "quarter", quarters, "sure"
    if np.diff(sorted(months.values())).tolist() == [3, 3, 3]:
        return "month", months, "possible"
    numbers = {i: number for i, number in _numbered(table).items() if table.names[i].isdigit()}
    if _count_to(numbers, 12):
        return "month", numbers, "likely"
    if _count_to(weeks := of_kind("week") or numbers, 52, 53):
        return "week", weeks, "possible"
    if not any(table.names) and len(table.data) == 12:
        return "month", {place: number for number, place in enumerate(table.data, 1)}, "possible"
    return None


def _days_of_the_month(table: Columns) -> Any:
    """Those in a column that is named so, or None."""
    for field in map(table.field, range(len(table.names))):
        if field.word in DAYS and field.whole is not None and field.whole.max() <= 31:
            return field.whole.to_numpy(float)[field.codes]
    return None


def _of_years(table: Columns, options: Options) -> Grid | None:
    if len(table.dated) != 1 or (parts := _parts_of_a_year(table)) is None:
        return None
    named = [i for i in table.clocks if table.field(i).word in YEARS]
    is_by_days = table.field(table.dated[0]).word in DAYS  # as a table of one year is
    years = carried_down(table.field(named[0] if named and is_by_days else table.dated[0]))
    found = [*map(written, as_text(years.values))]
    if not all(one and may_be_a_financial_year(one) for one in found):
        return None
    unit, numbers, claim = parts
    places = list(numbers)
    dates = {"year": _down([float(one.year) for one in found if one]), unit: _across(numbers)}
    frequency = _PARTS_OF_A_YEAR[len(places)]
    kept = True
    if unit == "week":  # most years have no 53rd, and have a blank or a mark there
        cells = np.column_stack([as_text(table.columns[i]) for i in places])
        kept = (dates[unit] < 53) | (np.vectorize(kind_of)(cells) == "number")
    elif frequency == "monthly" and (days := _days_of_the_month(table)) is not None:
        dates["day"] = _down(days)
        frequency, kept = "daily", _is_a_day(**dates)
    return Grid(_as_one_column(table, options, places, dates, kept), "yearly", frequency, claim)


def _of_months(table: Columns, options: Options) -> Grid | None:
    if not _count_to(days := _numbered(table), 31) or (starts := table.dates) is None:
        return None
    if as_periods(starts.unique().sort_values()).dtype != pd.PeriodDtype("M"):
        return None
    years, months = (_down(part.to_numpy(float)) for part in (starts.year, starts.month))
    dates = {"year": years, "month": months, "day": _across(days)}
    series = _as_one_column(table, options, list(days), dates, _is_a_day(**dates))
    return Grid(series, "monthly", "daily", "possible")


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
    days = np.datetime_as_string(dates.to_numpy(), "D").astype(object)
    parts = {"date": _down(days), "hour": np.array([*map(str, times.values())], object)}
    series = _as_one_column(table, options, list(times), parts)
    return Grid(series, "daily", _PARTS_OF_A_DAY[len(times)], "possible")


def grid_of(table: Columns, options: Options) -> Grid | None:
    """Years by their months, quarters or weeks; months by their days; or days by their hours."""
    if not table.dated or len(table.columns) <= _FEWEST_COLUMNS:
        return None
    with suppress(InputError):  # a reading that is only offered must spoil no other
        grid = _of_years(table, options) or _of_months(table, options) or _of_days(table, options)
        if grid and (grid.claim != "possible" or grid.columns.dates is not None):
            return grid
    return None
