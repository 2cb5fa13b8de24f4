"""The parts of a page: its several tables, its stacked frequencies, its grid and its panel."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.date_forms import part_of_year, written
from .._base.validation import Integers
from ..errors import InputError
from . import _timeline as timeline
from ._columns import Columns
from ._layout import has_data, kind_of
from ._numbers import typed
from ._options import Options
from ._page import Page
from ._words import names_revisions

# From the coarsest to the finest.
_FREQUENCIES = {
    "year": "yearly",
    "half": "half-yearly",
    "quarter": "quarterly",
    "roman": "quarterly",
    "month": "monthly",
    "part": "monthly",
    "week": "weekly",
    "day": "daily",
    "either": "daily",
}
_FINENESS = list(dict.fromkeys(_FREQUENCIES.values()))
_SHORTEST_MEMBER = 2


class Part(NamedTuple):
    """A table, with the `keys` that pick it. One that is not `usual` must be asked for."""

    columns: Columns
    keys: dict[str, str]
    usual: bool = True


def _has_plain_dates(table: Columns) -> bool:
    with suppress(InputError):
        return table.dates is not None or table.columns[table.dated[0]].dtype != object
    return False


def _runs_on(above: Any, below: Any) -> bool:
    """Whether these dates are new ones, of the kind of those above."""
    kinds = {one and one.kind for one in map(written, [*above[-1:], *below[:1]])}
    return len(kinds) == 1 and set(above).isdisjoint(below)


def _blocks(table: Columns) -> Iterator[Columns]:
    """The tables one under another. A header that comes again within one table starts none."""
    lead = timeline.as_text(table.columns[table.dated[0]])
    texts = [table.columns[i] for i in table.data if table.columns[i].dtype == object]
    if len(texts) < len(table.data):
        texts = [timeline.as_text(table.columns[i]) for i in table.data]
    is_text = [kind_of(cell) in ("text", "missing") and not part_of_year(cell) for cell in lead]
    gaps = [
        row
        for row in np.flatnonzero(is_text).tolist()
        if not has_data([column[row] for column in texts])
    ]
    names = table.names
    blocks: list[tuple[list[str], list[int]]] = []
    for start, end in pairwise([-1, *gaps, len(lead)]):
        cells = [column[start] if column.dtype == object else "" for column in table.columns]
        if start >= 0 and all(cells[i] for i in table.data):
            names = cells
        rows = list(range(start + 1, end))
        if blocks and names == blocks[-1][0] and _runs_on(lead[blocks[-1][1]], lead[rows]):
            blocks[-1][1].extend(rows)
        elif rows:
            blocks.append((names, rows))
    if gaps and len(blocks) == 1:
        table.notes.append(
            f"skipped {len(gaps)} lines of text, the first on line {table.lines[gaps[0]]}"
        )
    for names, rows in blocks:
        part = table.only(np.array(rows))
        part.names = names
        part.labels = [name or label for name, label in zip(names, table.labels, strict=True)]
        yield part


def _by_frequency(table: Columns) -> Iterator[tuple[str, Columns]]:
    """Years, quarters and months in one column, each as a table. A lone odd date is a fault."""
    cells = timeline.as_text(table.columns[table.dated[0]])
    kinds = np.array([_FREQUENCIES[one.kind] if (one := written(cell)) else "" for cell in cells])
    names, counts = np.unique(kinds, return_counts=True)
    if (
        len(table.dated) > 1
        or "" in names
        or counts.min() < _SHORTEST_MEMBER
        or _has_plain_dates(table)
    ):
        yield (names[0] if len(names) == 1 else ""), table
        return
    for name in names.tolist():
        yield name, table.only(kinds == name)


def _grid(table: Columns, options: Options) -> Columns | None:
    """A table of years by months or by quarters, as one column."""
    parts = {i: part_of_year(name) for i, name in enumerate(table.names) if i not in table.dated}
    places = [i for i, part in parts.items() if part]
    numbers = [part[1] for part in parts.values() if part]
    if not places:
        places = [i for i in parts if table.names[i].isdigit()]
        numbers = [int(table.names[i]) for i in places] if len(places) == 12 else []
    if sorted(numbers) not in ([*range(1, 13)], [*range(1, 5)]) or len(table.dated) != 1:
        return None
    years = timeline.as_text(table.columns[table.dated[0]])
    found = [written(year) for year in years]
    if not all(one and one.kind == "year" for one in found):
        return None
    if len(places) == 4 and any(part and part[0] == "month" for part in parts.values()):
        return None
    letter = "M" if len(places) == 12 else "Q"
    dates = [f"{one.year}{letter}{number}" for one in found if one for number in numbers]
    cells = [table.columns[i] for i in places]
    if len({column.dtype for column in cells}) > 1:
        cells = [c if c.dtype == object else np.array([*map(typed, c)], object) for c in cells]
    labels = [i for i in parts if i not in places and i not in table.data]
    lines = np.column_stack([table.lines_of(i) for i in places]).ravel()
    keys = [np.repeat(table.columns[i], len(places)) for i in labels]
    columns = [*keys, np.array(dates, object), np.column_stack(cells).ravel()]
    names = [*(table.labels[i] for i in labels), "date", "value"]
    grid = Columns(
        Page(names, columns, lines, table.separator), replace(options, date_column="date")
    )
    grid.notes = table.notes
    return grid


def parts_of(table: Columns, options: Options) -> list[Part]:
    """Where there are several, the finest are the usual ones."""
    if not table.dated:
        return [Part(table, {})]
    found: list[tuple[dict[str, str], Columns]] = [({}, table)]
    if not _has_plain_dates(table):
        blocks = list(_blocks(table))
        found = [
            ({"table": str(number), "frequency": frequency}, part)
            for number, block in enumerate(blocks, 1)
            for frequency, part in _by_frequency(block)
        ]
    ranks = [
        _FINENESS.index(keys["frequency"]) if keys.get("frequency") else 99 for keys, _ in found
    ]
    parts = []
    for (keys, part), rank in zip(found, ranks, strict=True):
        keys = keys if len(found) > 1 else {}
        if grid := _grid(part, options):
            parts.append(Part(grid, keys, rank == max(ranks)))
        parts.append(Part(part, keys, rank == max(ranks) and not grid))
    return parts


class Panel(NamedTuple):
    """Each row's member, the places of the columns that name the members, and their labels."""

    members: Integers
    places: list[int]
    labels: list[dict[str, str]]


def _codes(column: Any) -> Integers:
    found: Integers = pd.factorize(column, use_na_sentinel=False)[0]
    return found


def _paired(first: Integers, second: Integers) -> Integers:
    return _codes(first * (second.max() + 1) + second)


def panel_of(table: Columns) -> Panel | None:
    """The members of a long panel: the fewest columns of labels that leave no date twice."""
    if not table.dated:
        return None
    dates = table.dates
    if dates is not None and dates.is_unique:
        return None
    times = _codes(table.columns[table.dated[0]] if dates is None else dates.asi8)
    count = len(times)
    if dates is None and 1.5 * (times.max() + 1) > count:
        return None
    codes = {}
    for i, column in enumerate(table.columns):
        is_measured = i in table.data and (len(table.data) == 1 or not _is_whole(column))
        if i not in table.dated and not is_measured and not names_revisions(table.names[i]):
            codes[i] = _codes(column)
    members = np.zeros(count, np.int64)
    places: list[int] = []
    told = times.max() + 1
    while told < count:
        trials = {i: _paired(members, own) for i, own in codes.items() if i not in places}
        trials = {
            i: one
            for i, one in trials.items()
            if members.max() < one.max() < count // _SHORTEST_MEMBER
        }
        scores = {
            i: (_paired(one, times).max() + 1, -one.max(), i not in table.data)
            for i, one in trials.items()
        }
        best = max(scores, key=scores.__getitem__, default=None)
        # A flag or a small count can tell a few rows apart by chance; a key tells many.
        if best is None or scores[best][0] - told < max(0.3 * (count - told), _SHORTEST_MEMBER):
            break
        members = trials[best]
        told = scores[best][0]
        places.append(best)
    if not places:
        return None
    firsts = np.unique(members, return_index=True)[1]
    steady = [
        i
        for i, own in codes.items()
        if i in places or (i not in table.data and np.array_equal(own[firsts][members], own))
    ]
    cells = {table.labels[i]: timeline.as_text(table.columns[i][firsts]) for i in steady}
    labels = [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
    return Panel(members, sorted(places), labels)


def _is_whole(column: Any) -> bool:
    return not np.any(timeline.leading_numbers(column) % 1)
