"""Tells a file's dates and counters from its data."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .._base.date_columns import (
    DateError,
    as_periods,
    from_cells,
    from_numbers,
    from_written,
    positions,
    whole_years,
)
from .._base.date_forms import Written, part_of_year, written
from ._layout import kind_of
from ._numbers import evident_mark, value_of
from ._words import CLOCKS, DAYS, PARTS, key_of, names_dates

_YEAR = re.compile(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)")
_COUNTED_MONTH = re.compile(r"(\d{1,2})-(0[1-9]|1[0-2])")


def as_text(column: Any) -> Any:
    if column.dtype == object:
        return column
    return np.array(
        ["" if np.isnan(value) else f"{value:.15g}" for value in column.tolist()], object
    )


def leading_numbers(column: Any) -> Any:
    """The first thousand values that are numbers."""
    if column.dtype != object:
        return column[:1000][~np.isnan(column[:1000])]
    mark = evident_mark(column[:1000]) or "."
    values = np.array([value_of(cell, mark) for cell in column[:1000]], dtype=float)
    return values[~np.isnan(values)]


def _counted_months(cells: Any) -> Any:
    """Cells such as 1-01, in which years count from 1, as months since 1970; else None."""
    found = [_COUNTED_MONTH.fullmatch(cell) for cell in cells[:13]]
    found += [_COUNTED_MONTH.fullmatch(cell) for cell in cells[13:]] if all(found) else []
    if len(found) < 13 or not all(found):
        return None
    years, months = np.array([one.groups() for one in found if one], int).T
    if all(len(cell) == 5 for cell in cells):
        years = whole_years(years.tolist())
    counts = 12 * (years - 1970) + months - 1
    return counts if abs(np.median(np.diff(counts))) == 1 and np.ptp(years) else None


def _is_decimal_date(values: Any) -> bool:
    """Whether these are years with a fraction that moves on by a month, from any day in it."""
    months = np.floor(values * 12)
    return bool(np.mean(np.abs(np.diff(months)) == 1) > 0.9 and np.ptp(values * 12 - months) < 0.3)


def _is_years_again(values: Any) -> bool:
    """Whether these are a panel's years: a run of them, gone through more than once."""
    years = np.unique(values)
    is_run = len(years) > 3 and bool(np.all(np.diff(years) == 1)) and not years[0] % 1
    return is_run and np.mean(np.abs(np.diff(values)) <= 1) > 0.7 and 2 * len(years) <= len(values)


def _is_part(years: Any, column: Any) -> bool:
    """Whether a column counts the months or the quarters of these years."""
    years = leading_numbers(years)
    parts = leading_numbers(column)
    if len(years) != len(parts) or len(parts) < 5 or parts.max() not in (4, 12) or parts.min() != 1:
        return False
    return bool(np.mean(np.abs(np.diff(years * parts.max() + parts)) == 1) > 0.8)


def keeps_time(name: str, column: Any) -> bool:
    """Whether a column holds dates, years or a row count, so that no one means to test it."""
    key = key_of(name)
    if column.dtype == object:
        if _counted_months(column[:200]) is not None:
            return True
        kinds = [kind_of(cell) for cell in column[:200] if cell]
        if 2 * kinds.count("date") > len(kinds):
            return True
        if key in CLOCKS and len(kinds) > 3 and all(map(written, column[:200])):
            return True
    steps = np.diff(values := leading_numbers(column))
    if names_dates(name) or len(steps) < 3:
        return names_dates(name)
    step = np.median(steps)
    rising = max(np.mean(steps >= 0), np.mean(steps <= 0))
    calendar = values.min() >= 1000 and values.max() <= 2500
    if (abs(step) == 1 and np.mean(steps == step) > 0.9) or (key in CLOCKS and rising > 0.99):
        return True
    if (
        calendar
        and rising == 1
        and (set(np.abs(steps)) == {0, 1} or from_numbers(values) is not None)
    ):
        return True
    if calendar and (_is_decimal_date(values) or _is_years_again(values)):
        return True
    if rising == 1 and (calendar or values.min() > 100_000) and step:
        # 1949.01, 194901 and 19490131 are dates only if they run on without a gap.
        with suppress(DateError):
            found = from_cells(as_text(column[:200]), None).sort_values()
            return bool((np.diff(positions(as_periods(found))[0]) == 1).all())
    return False


def _filled(years: Any) -> Any:
    """Years that are written only where they change."""
    written_at = np.maximum.accumulate(np.where(years != "", np.arange(len(years)), 0))
    return years[written_at]


def _combined(years: Any, kind: str | None, parts: Any, days: Any) -> list[Written]:
    found = []
    for row, (year, part) in enumerate(zip(_filled(years), parts, strict=True)):
        named = (kind or "part", int(part)) if part.isdigit() else part_of_year(part)
        start = written(year)
        if named is None or start is None or (days is not None and not days[row].isdigit()):
            raise DateError(row, f"and {part!r} do not make a date")
        found.append(
            Written(named[0], start.year, named[1])
            if days is None
            else Written("day", start.year, named[1], int(days[row]))
        )
    return found


def companions(names: list[str], columns: list[Any], lead: int) -> list[int]:
    """The columns of months or quarters, and of days, that complete a column of years."""
    first = written(next((cell for cell in as_text(columns[lead][:50]) if cell), ""))
    if first is None or first.kind != "year":
        return []
    others = [i for i in range(min(len(names), 10)) if i != lead]
    parts = [
        i
        for i in others
        if key_of(names[i]) in PARTS
        or (columns[i].dtype == object and all(map(part_of_year, columns[i][:4])))
        or _is_part(columns[lead], columns[i])
    ]
    return parts[:1] + [i for i in others if parts and key_of(names[i]) in DAYS][:1]


def _years_and_parts(values: Any) -> list[Written] | None:
    """Numbers that pack a year with its month or quarter: 2018.01, 20181, 1.2018 or 12018."""
    if len(values) > 12 * 1500 or np.abs(values).max() > 10**6:
        return None
    whole = np.floor(values)
    steps = np.diff(values)
    if (values != whole).any():
        readings = [(whole, (values - whole) * 100, 12), (whole, (values - whole) * 10, 4)]
        readings.append(((values - whole) * 10_000, whole, 12))
    elif (np.abs(steps) == 1).all():  # a counter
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
            return [Written("part", int(year), int(part)) for year, part in rounded.T]
    return None


def read_dates(names: list[str], columns: list[Any], places: list[int], order: str | None) -> Any:
    """The dates in these columns, or None if the one column is only a counter."""
    lead = columns[places[0]]
    if len(places) > 1:
        parts, *days = (as_text(columns[i]) for i in places[1:])
        kind = PARTS.get(key_of(names[places[1]]))
        return from_written(_combined(as_text(lead), kind, parts, days[0] if days else None), order)
    if lead.dtype == object and (months := _counted_months(lead)) is not None:
        return pd.DatetimeIndex(months.astype("M8[M]").astype("M8[us]"))
    if lead.dtype != object or all(kind_of(cell) == "number" for cell in lead[:5]):
        mark = evident_mark(lead[:1000]) or "." if lead.dtype == object else "."
        values = (
            lead
            if lead.dtype != object
            else np.array([value_of(cell, mark) for cell in lead], dtype=float)
        )
        whole = not np.isnan(values).any()
        if whole and len(values) > 2 and (found := from_numbers(values)) is not None:
            return found
        if whole and len(values) > 3 and 1000 < values[0] < 2500 and _is_decimal_date(values):
            return from_numbers(np.floor(values * 12) / 12)
        if whole and (parts := _years_and_parts(values)) is not None:
            return from_written(parts, order)
        ends = [written(f"{value:.0f}") for value in (np.nanmin(values), np.nanmax(values))]
        if None in ends or (len(values) > 100_000 and ends[0] and ends[0].kind != "day"):
            return None
        if whole and np.max(values % 1) == 0:
            lead = values
    elif all(not cell or part_of_year(cell) for cell in lead[:50]):
        return None
    return from_cells(as_text(lead), order)


def counts_down(column: Any) -> bool:
    """Whether a counter, or months or short years that come round again, mostly fall."""
    values = leading_numbers(column)
    if not len(values):
        values = np.array([part[1] for cell in column[:1000] if (part := part_of_year(cell))])
    steps = np.diff(values)
    falls = np.sum(steps < 0)
    rises = np.sum(steps > 0)
    return bool(falls > rises and (not rises or len(np.unique(values)) > 2))


def years_within(column: Any) -> Any:
    """The year in each of the first cells, if the column is text with one in every cell."""
    if column.dtype != object:
        return np.empty(0)
    found = [_YEAR.search(cell) for cell in column[:1000] if cell]
    return np.array([int(year[0]) for year in found if year] if all(found) else [])
