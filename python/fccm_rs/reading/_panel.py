"""The series in a long table."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._base.column_names import key_of, names_a_part_of_time, names_revisions
from .._base.fields import Field, combined_codes, first_rows
from .._base.keys import Candidates, fewest_keys, is_fixed_by, repeats_under, rivals_of
from .._base.validation import Integers
from ._columns import Columns
from ._options import Options
from ._table import listed
from ._time_columns import as_text, leading_numbers


class Panel(NamedTuple):
    """Each row's member, the places of the columns that name the members, and their labels."""

    members: Integers
    places: list[int]
    labels: list[dict[str, str]]


def _labels(table: Columns) -> list[Field]:
    """The columns that hold neither data nor dates, be they of observation or of publication."""
    others = sorted(set(range(len(table.columns))).difference(table.data, table.dated))
    return [table.field(i) for i in others if not names_revisions(table.names[i])]


def _counters(table: Columns) -> list[Field]:
    """The columns that count time in an undated panel: those named so, else the one that orders it.

    There are none unless that one starts again.
    """
    if not table.dated:
        return []
    lead = table.field(table.dated[0])
    if 1.5 * len(lead.labels) > len(lead.values):
        return []
    named = [i for i, name in enumerate(table.names) if names_a_part_of_time(key_of(name))]
    return [field for field in map(table.field, named) if field is lead or field.repeats] or [lead]


def _note_doubts(table: Columns, keys: list[Field], rivals: list[Field], options: Options) -> None:
    """Another column could be a key, and a key of numbers could be part of the dates."""
    own, others = ([*map(table.label_of, fields)] for fields in (keys, rivals))
    if own and (others or any(key.whole is not None for key in keys)):
        rest = f", and not by {listed(others)}" if others else ""
        table.notes.append(
            f"told the series apart by {listed(own)}{rest}; {options.flag('key', 'NAME')} names "
            f"other keys, and {options.flag('date_column', 'NAME,NAME')} the parts of a date"
        )
    elif others:
        table.notes.append(
            f"took the rows for one series; if {others[0]} tells several apart, "
            f"set {options.flag('key', others[0])}"
        )


def _keys(table: Columns, options: Options) -> list[Field]:
    """Those that the dates call for. A column that could be a key too is noted."""
    labels = _labels(table)
    if table.dates is not None:
        if table.dates.is_unique and not labels:
            return []
        ranks = pd.factorize(table.dates.asi8, sort=True)[0]
    elif counters := _counters(table):
        ranks = combined_codes(counters)
        labels = [one for one in (table.field(table.dated[0]), *labels) if one not in counters]
    else:
        ranks = np.arange(len(table.lines))
    spare = table.data if len(table.data) > 1 and repeats_under([], ranks) else []
    numbers = [table.field(i) for i in spare if not np.any(leading_numbers(table.columns[i]) % 1)]
    keys = fewest_keys(Candidates(labels, numbers), ranks)
    # A column of dates follows the time, and one with blanks marks single rows.
    labels = [field for field in labels if field.place not in table.clocks and field.repeats]
    labels = [field for field in labels if all(field.cells())]
    _note_doubts(table, keys, rivals_of(keys, Candidates(labels, numbers), ranks), options)
    return keys


def panel_of(table: Columns, options: Options) -> Panel | None:
    """The members of a long panel, by the keys that the user named or that its dates call for."""
    keys = [*map(table.field, table.keys)] or _keys(table, options)
    if not keys:
        return None
    members = combined_codes(keys)
    firsts = first_rows(members)
    steady = [field for field in _labels(table) if is_fixed_by(members, field)]
    places = sorted(map(table.place_of, {*keys, *steady}))
    cells = {table.labels[i]: as_text(table.columns[i][firsts]) for i in places}
    labels = [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
    return Panel(members, sorted(map(table.place_of, keys)), labels)
