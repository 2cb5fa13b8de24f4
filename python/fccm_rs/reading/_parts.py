"""The parts of a page: its stacked frequencies and its grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.date_columns import may_be_a_financial_year
from .._base.date_forms import part_of_year, written
from ..errors import InputError
from . import _time_columns as time_columns
from ._columns import Columns
from ._numbers import typed
from ._options import Options
from ._page import Page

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
_UNDATED = "undated"
_FINENESS = [_UNDATED, *dict.fromkeys(_FREQUENCIES.values())]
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


def _by_frequency(table: Columns, stacked: bool) -> Iterator[tuple[str, Columns]]:
    """Years, quarters and months in one column, each as a table. A lone odd date is a fault.

    A table that is of one frequency has it named only if it is `stacked` with others.
    """
    is_plain = not table.dated or _has_plain_dates(table)
    if not table.dated or (is_plain and not stacked):
        yield _UNDATED, table
        return
    cells = time_columns.as_text(table.columns[table.dated[0]])
    kinds = np.array(
        [_FREQUENCIES[one.kind] if (one := written(cell)) else _UNDATED for cell in cells]
    )
    names, counts = np.unique(kinds, return_counts=True)
    if is_plain or len(table.dated) > 1 or _UNDATED in names or counts.min() < _SHORTEST_MEMBER:
        yield str(names[np.argmax(counts)]), table
        return
    for name in names.tolist():
        yield name, table.only(kinds == name)


def _grid(table: Columns, options: Options) -> Columns | None:
    """A table of years by months or by quarters, as one column."""
    if len(table.dated) != 1:
        return None
    parts = {i: part_of_year(name) for i, name in enumerate(table.names) if i not in table.dated}
    named = {i: part for i, part in parts.items() if part and part[0] != "week"}
    # Beside months, rolling seasons are only their means.
    named = {i: part for i, part in named.items() if part[0] != "rolling"} or named
    places = list(named)
    numbers = [number for _, number in named.values()]
    if not places:
        places = [i for i in parts if table.names[i].isdigit()]
        numbers = [int(table.names[i]) for i in places] if len(places) == 12 else []
    if not any(table.names) and len(table.data) == 12:
        places, numbers = table.data, [*range(1, 13)]
    if sorted(numbers) not in ([*range(1, 13)], [*range(1, 5)]):
        return None
    found = [*map(written, time_columns.as_text(table.columns[table.dated[0]]))]
    if not all(one and may_be_a_financial_year(one) for one in found):
        return None
    if len(places) == 4 and any(kind in ("month", "rolling") for kind, _ in named.values()):
        return None
    years = np.repeat([float(one.year) for one in found if one], len(places))
    cells = [table.columns[i] for i in places]
    if len({column.dtype for column in cells}) > 1:
        cells = [c if c.dtype == object else np.array([*map(typed, c)], object) for c in cells]
    labels = [i for i in parts if not parts[i] and i not in (*places, *table.data, *table.clocks)]
    lines = np.column_stack([table.lines_of(i) for i in places]).ravel()
    keys = [np.repeat(table.columns[i], len(places)) for i in labels]
    counts = np.resize(np.array(numbers, float), len(years))
    columns = [years, counts, *keys, np.column_stack(cells).ravel()]
    unit = "month" if len(places) == 12 else "quarter"
    names = ["year", unit, *(table.labels[i] for i in labels), "value"]
    own = replace(options, date_column="1,2", date_format=None, value=())
    return Columns(Page(names, columns, lines, table.separator, table.notes), own)


def parts_of(tables: Sequence[Columns], options: Options) -> list[Part]:
    """Where there are several, the finest are the usual ones."""
    stacked = len(tables) > 1
    found = [
        ({"table": str(number), "frequency": frequency}, part)
        for number, table in enumerate(tables, 1)
        for frequency, part in _by_frequency(table, stacked)
    ]
    ranks = [_FINENESS.index(keys["frequency"]) for keys, _ in found]
    parts = []
    for (keys, part), rank in zip(found, ranks, strict=True):
        keys = keys if len(found) > 1 else {}
        is_finest = rank == max(ranks)
        grid = _grid(part, options)
        if grid is None:
            parts.append(Part(part, keys, is_finest))
        elif any(part.names):
            parts += [Part(grid, keys, is_finest), Part(part, keys, False)]
        else:  # twelve columns with no names need not be months
            parts.append(Part(grid, keys | {"frequency": "monthly"}, False))
            parts.append(Part(part, keys | {"frequency": "yearly"}, is_finest))
    return parts
