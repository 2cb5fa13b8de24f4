"""A file's table as columns of cells, with time running down them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .._base.column_names import key_of, mentions_time, periods_counted
from .._base.date_formats import from_format
from .._base.date_forms import part_of_year, written
from .._base.validation import Integers
from ..errors import InputError
from . import _layout as layout
from ._header import given_header, header_of
from ._options import Options

MAX_BYTES = 2**30
MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
HEAD_LINES = 300
_FEWEST_ACROSS = 4
_SPANS = {"year": 1, "half": 2, "quarter": 4, "roman": 4, "month": 12, "part": 12, "week": 53}


@dataclass(frozen=True)
class Page:
    """Columns of text, or of floats where the file leaves no doubt, and each row's line.

    If the file had its dates across the header, each later column was one line of it, with the
    `labels` that stood before its values.
    """

    names: list[str]
    columns: list[Any]
    lines: Integers
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    labels: list[dict[str, str]] | None = None
    column_lines: list[int] | None = None


def at_most(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"the file has more than {limit:,} {what}, which is the limit; split it")


def columns_of(rows: Sequence[layout.Row], width: int) -> list[Any]:
    table = np.full((len(rows), width), "", dtype=object)
    for i, row in enumerate(rows):
        table[i, : len(row)] = row[:width]
    return list(table.T)


def names_over(rows: Sequence[layout.Row], start: int, header: int | str | None) -> layout.Row:
    """The names over the data that begin in row `start`. `header` is as in `start_of_data`."""
    data = [row for row in rows[start : start + HEAD_LINES] if layout.has_data(row)]
    if isinstance(header, int):
        return given_header(rows[header], data)
    return (header is None and header_of(rows[:start], data)) or []


def of_width(names: layout.Row, width: int) -> layout.Row:
    return [*names, *[""] * width][:width]


def _is_more_than_a_flag(row: layout.Row, place: int) -> bool:
    return place < len(row) and (len(row[place]) > 2 or any(map(str.isdigit, row[place])))


def _dates_in(row: layout.Row, below: Sequence[layout.Row]) -> list[int]:
    """The places of a row's dates, if they are enough, and run as dates do and values do not."""
    places = [i for i, cell in enumerate(row) if layout.is_date(cell)]
    if len(places) < _FEWEST_ACROSS:
        return []
    # A column with no heading and no more than flags below it stands in no date's place.
    others = set(range(places[0], places[-1])).difference(places)
    others = {i for i in others if row[i] or any(_is_more_than_a_flag(one, i) for one in below)}
    if len(places) < 0.7 * (len(places) + len(others)):
        return []
    if any(layout.kind_of(cell) == "number" for cell in row[: places[0]]):
        return []
    if all(layout.kind_of(row[i]) == "date" for i in places):
        return places if len({row[i] for i in places}) == len(places) else []
    found = [one for i in places if (one := written(row[i]))]
    steps = np.diff([one.year * _SPANS.get(one.kind, 372) + one.first for one in found])
    usual = np.median(steps)
    return places if abs(usual) in (1, 2, 5, 10) and np.mean(steps == usual) > 0.7 else []


def _counts_in(row: layout.Row, below: Sequence[layout.Row], options: Options) -> Sequence[int]:
    """The times in names such as d_1, d_2 that end the row, if each row below is a series."""
    if options.date_column is not None or not below or len(below[0]) < _FEWEST_ACROSS:
        return []
    start = next((i for i, cell in enumerate(below[0]) if layout.kind_of(cell) == "number"), 0)
    if not start or any(mentions_time(key_of(name)) for name in row[:start]):
        return []
    labels = [cell for one in below for cell in one[:start]]
    are_ragged = any(not any(one[len(row) - 2 :]) for one in below if layout.has_data(one))
    # Series may be named as M1 and Q1 are.
    may_be_parts = not are_ragged and any(map(part_of_year, labels))
    if may_be_parts or any(map(layout.is_date, labels)):
        return []
    are_distinct = len({tuple(one[:start]) for one in below}) == len(below)
    has_names = are_distinct and not any(map(layout.YEAR.search, labels))
    counts = periods_counted(row[start:], has_names, are_ragged)
    return counts if len(counts) == len(row) - start else []


def _across(rows: Sequence[layout.Row], place: int, options: Options) -> layout.Row:
    """A row with its dates made whole: in the user's format, or parts under their years."""
    row = rows[place]
    if len(row) < _FEWEST_ACROSS:
        return row
    if options.date_format is not None:
        dates = from_format(row, options.date_format)
        return [cell if pd.isna(date) else str(date) for cell, date in zip(row, dates, strict=True)]
    if not place or sum(map(bool, map(part_of_year, row[:200]))) < _FEWEST_ACROSS:
        return row
    years = layout.carried_on(of_width(rows[place - 1], len(row)))
    return [
        f"{year} {cell}" if layout.is_date(year) and part_of_year(cell) else cell
        for year, cell in zip(years, row, strict=True)
    ]


def header_with_dates(rows: Sequence[layout.Row], options: Options) -> int | None:
    """The row that has the dates across it, if the file is laid out so."""
    if options.header == "none":
        return None
    for i, row in enumerate(rows):
        if places := _dates_in(_across(rows, i, options), rows[i + 1 : i + 6]):
            below = [other for other in rows[i + 1 :] if layout.has_data(other[places[0] :])][:5]
            # With dates down the side too, as in a table of vintages, time runs down.
            is_dated = bool(below) and all(layout.is_date(other[0]) for other in below)
            return i if below and not (is_dated and places[0]) else None
        if _counts_in(row, rows[i + 1 : i + 6], options):
            return i
        values = [cell for cell in row[:200] if layout.kind_of(cell) == "number"]
        if len(values) >= _FEWEST_ACROSS and not all(map(layout.is_date, values)):
            return None
    return None


def _split_labels(names: layout.Row, labels: list[layout.Row]) -> list[dict[str, str]]:
    """Each row's labels by name. Eurostat packs several into one cell, under "unit,geo\\time"."""
    found = [dict(zip(names, row, strict=True)) for row in labels]
    parts = names[0].partition("\\")[0].split(",") if names else []
    if len(parts) > 1 and all(row[0].count(",") == len(parts) - 1 for row in labels):
        for named in found:
            named.update(zip(parts, named.pop(names[0]).split(","), strict=True))
    return found


def turned(rows: Sequence[layout.Row], header: int, options: Options, separator: str = "") -> Page:
    """The page of a file whose dates stand across row `header`."""
    across = _across(rows, header, options)
    below = rows[header + 1 : header + 6]
    notes = []
    if not (places := _dates_in(across, below)):
        counts = _counts_in(across, below, options)
        places = [*range(len(across) - len(counts), len(across))]
        notes.append(
            f"took {across[places[0]]} to {across[-1]} for time, and each line for a series; "
            f"if each column is one, set {options.flag('date_column', 'none')}"
        )
        across = [*across[: places[0]], *map(str, counts)]
    width = len(rows[header])
    kept = [i for i in range(header + 1, len(rows)) if layout.has_data(rows[i][places[0] :])]
    again = next(
        (at for at, i in enumerate(kept) if rows[i][places[0] :] == rows[header][places[0] :]), None
    )
    if again is not None:
        notes.append(f"ignored the second table, from line {kept[again] + 1}")
    if not (kept := kept[:again]):
        raise InputError(f"the dates on line {header + 1} have no values under them")
    for i in kept:
        if any(rows[i][width:]):
            raise InputError(f"line {i + 1} has more cells than the header has dates; mend it")
    cells = np.array(columns_of([rows[i] for i in kept], width))
    names = [name or f"label {i + 1}" for i, name in enumerate(rows[header][: places[0]])]
    labels = cells[: places[0]].T.tolist()
    whole = [dict(zip(names, row, strict=True)) for row in labels]
    keys = _split_labels(names, labels)
    dates = np.array([across[i] for i in places], object)
    return Page(
        names=["date", *shortest_names(whole, [f"line {i + 1}" for i in kept])],
        columns=[dates, *cells[places].T],
        lines=np.full(len(places), header + 1),
        separator=separator,
        notes=notes,
        labels=[{}, *keys],
        column_lines=[header + 1, *(i + 1 for i in kept)],
    )


def shortest_names(labels: Sequence[dict[str, str]], fallback: Sequence[str]) -> list[str]:
    """A name for each series, from as few of its labels as tell them all apart."""
    used: list[str] = []

    def names(keys: Sequence[str]) -> list[str]:
        return [" ".join(filter(None, (one[key] for key in keys))) for one in labels]

    for _ in labels[0]:
        used.append(max(labels[0], key=lambda key: len(set(names([*used, key])) - {""})))
        found = names(sorted(set(used), key=list(labels[0]).index))
        if len(set(found) - {""}) == len(labels):
            return found
    return [
        f"{name} {other}".strip()
        for name, other in zip(names(list(labels[0])[:1]), fallback, strict=True)
    ]
