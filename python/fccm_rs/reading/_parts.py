"""The parts of a page: its stacked frequencies and its grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._base.date_columns import with_short_weeks_as_quarters
from .._base.date_forms import Written, written
from ..errors import InputError
from . import _time_columns as time_columns
from ._columns import Columns
from ._grids import grid_of
from ._numbers import is_blank
from ._options import Options

# From the coarsest to the finest.
_FREQUENCIES = {
    "year": "yearly",
    "half": "half-yearly",
    "quarter": "quarterly",
    "roman": "quarterly",
    "month": "monthly",
    "part": "monthly",
    "rolling": "monthly",
    "week": "weekly",
    "day": "daily",
    "either": "daily",
}
_UNDATED = "undated"
_FINENESS = [_UNDATED, *dict.fromkeys(_FREQUENCIES.values())]
_SHORTEST_MEMBER = 2


class Part(NamedTuple):
    """A table, with the `keys` that pick it. One that is not `usual` must be asked for.

    One that `is_a_rereading` has the same cells as another, laid out otherwise.
    """

    columns: Columns
    keys: dict[str, str]
    usual: bool = True
    is_a_rereading: bool = False


def _has_plain_dates(table: Columns) -> bool:
    with suppress(InputError):
        return table.dates is not None or table.columns[table.dated[0]].dtype != object
    return False


def _has_values(table: Columns) -> bool:
    return not all(is_blank(table.columns[i]).all() for i in table.data)


def _by_frequency(table: Columns, stacked: bool) -> Iterator[tuple[str, Columns]]:
    """Years, quarters and months in one column, each as a table. A lone odd date is a fault.

    A table that is of one frequency has it named only if it is `stacked` with others.
    """
    is_plain = not table.dated or _has_plain_dates(table)
    if not table.dated or (is_plain and not stacked):
        yield _UNDATED, table
        return
    cells = time_columns.as_text(table.columns[table.dated[0]])
    found = with_short_weeks_as_quarters([written(cell) or Written(_UNDATED, 0) for cell in cells])
    kinds = np.array([_FREQUENCIES.get(one.kind, _UNDATED) for one in found])
    names, counts = np.unique(kinds, return_counts=True)
    if is_plain or len(table.dated) > 1 or _UNDATED in names or counts.min() < _SHORTEST_MEMBER:
        yield str(names[np.argmax(counts)]), table
        return
    parts = [(name, table.only(kinds == name)) for name in names.tolist()]
    yield from [(name, part) for name, part in parts if _has_values(part)] or parts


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
        grid = grid_of(part, options)
        if grid is None:
            parts.append(Part(part, keys, is_finest))
        elif grid.claim == "sure":
            parts += [Part(grid.columns, keys, is_finest), Part(part, keys, False)]
        else:
            is_likely = grid.claim == "likely"
            across, down = (keys | {"frequency": one} for one in (grid.across, grid.down))
            parts.append(Part(grid.columns, across, is_finest and is_likely, not is_likely))
            parts.append(Part(part, down, is_finest and not is_likely, is_likely))
    return parts
