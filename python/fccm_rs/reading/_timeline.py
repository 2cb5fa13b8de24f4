"""Tells a file's dates and counters from its data."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

import numpy as np

from .._base.date_columns import (
    DateError,
    as_periods,
    from_cells,
    from_numbers,
    from_written,
    positions,
)
from .._base.date_forms import Written, folded, part_of_year, written
from ._layout import kind_of
from ._numbers import evident_mark, value_of

_YEARS = {"year", "years", "yr", "ano", "anos", "anio", "anyo", "ejercicio"}
_PARTS = {
    "month": "month",
    "mes": "month",
    "quarter": "quarter",
    "qtr": "quarter",
    "trimestre": "quarter",
    "trim": "quarter",
}
_YEAR = re.compile(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)")
_DAYS = {"day", "dia"}
_DATES = {
    "date",
    "dates",
    "fecha",
    "fechas",
    "datetime",
    "timestamp",
    "periodo",
    "week",
    "semana",
    *_YEARS,
    *_PARTS,
    *_DAYS,
}
# These may also name a measurement, so they count only over values that keep rising or falling.
_CLOCKS = {"time", "tiempo", "period", "t", "obs", "index", "indice", "id", "entry", "n", "row", ""}


def key_of(name: str) -> str:
    return re.sub(r"\s*[(\[].*", "", folded(name))


def _text(column: Any) -> Any:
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


def keeps_time(name: str, column: Any) -> bool:
    """Whether a column holds dates, years or a row count, so that no one means to test it."""
    key = key_of(name)
    if column.dtype == object:
        kinds = [kind_of(cell) for cell in column[:200] if cell]
        if 2 * kinds.count("date") > len(kinds):
            return True
    steps = np.diff(values := leading_numbers(column))
    if key in _DATES or len(steps) < 3:
        return key in _DATES
    step = np.median(steps)
    rising = max(np.mean(steps >= 0), np.mean(steps <= 0))
    calendar = values.min() >= 1000 and values.max() <= 2500
    if (abs(step) == 1 and np.mean(steps == step) > 0.9) or (
        key in _CLOCKS - {"", "index", "indice"} and rising > 0.99
    ):
        return True
    if (
        calendar
        and rising == 1
        and (set(np.abs(steps)) == {0, 1} or from_numbers(values) is not None)
    ):
        return True
    if rising == 1 and (calendar or values.min() > 100_000) and step:
        # 1949.01, 194901 and 19490131 are dates only if they run on without a gap.
        with suppress(DateError):
            found = from_cells(_text(column[:200]), None).sort_values()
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
    first = written(next((cell for cell in _text(columns[lead][:50]) if cell), ""))
    if first is None or first.kind != "year":
        return []
    others = [i for i in range(min(len(names), 10)) if i != lead]
    parts = [
        i
        for i in others
        if key_of(names[i]) in _PARTS
        or (columns[i].dtype == object and all(map(part_of_year, columns[i][:4])))
    ]
    return parts[:1] + [i for i in others if parts and key_of(names[i]) in _DAYS][:1]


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
        parts, *days = (_text(columns[i]) for i in places[1:])
        kind = _PARTS.get(key_of(names[places[1]]))
        return from_written(_combined(_text(lead), kind, parts, days[0] if days else None), order)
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
        if whole and (parts := _years_and_parts(values)) is not None:
            return from_written(parts, order)
        ends = [written(f"{value:.0f}") for value in (np.nanmin(values), np.nanmax(values))]
        if None in ends or (len(values) > 100_000 and ends[0] and ends[0].kind != "day"):
            return None
        if whole and np.max(values % 1) == 0:
            lead = values
    elif all(not cell or part_of_year(cell) for cell in lead[:50]):
        return None
    return from_cells(_text(lead), order)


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
