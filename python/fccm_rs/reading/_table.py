"""One table of a file: its named columns of cells."""

from __future__ import annotations

import copy
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._base.column_names import key_of
from .._base.date_forms import folded
from .._base.fields import Field
from .._base.validation import Integers
from ..errors import InputError
from ._layout import carried_on, kind_of
from ._numbers import is_blank, scaled
from ._options import Options
from ._page import Page

MOST_NAMED = 20
_SMALL_WHOLE_NUMBER = re.compile(r"\d{1,4}\.0")


def shown(cell: Any) -> str:
    if isinstance(cell, str):
        return repr(cell[:40])
    return "a blank" if np.isnan(cell) else f"{cell:.15g}"


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (", ..." if len(names) > MOST_NAMED else "")


def matching(name: str, labels: Sequence[str]) -> list[int]:
    """The labels that are this name: exactly, else in any case, else less a unit."""
    for same in (str, folded, key_of):
        if found := [i for i, label in enumerate(labels) if same(label) == same(name)]:
            return found
    return []


class Table:
    """A page less its blank columns. `notes` says what was done, and `keys` are the user's."""

    def __init__(self, page: Page, options: Options) -> None:
        self._options = options
        self.notes = page.notes
        used = [
            i
            for i, column in enumerate(page.columns)
            if page.names[i] or not is_blank(column).all()
        ]
        self.names = [page.names[i] for i in used]
        self.columns = [page.columns[i] for i in used]
        if not used:
            raise InputError("the file holds no data")
        if not any(self.names) and options.header is None and len(used) > 1:
            self.notes.append(
                "no header lines up with the data, so the columns are numbered; "
                f"{options.flag('header', 'LINE')} names one"
            )
        self.lines = page.lines
        self.separator = page.separator
        self.row_labels = page.labels and [page.labels[i] for i in used]
        self._column_lines = page.column_lines and [page.column_lines[i] for i in used]
        self.labels = [name or f"column {i + 1}" for i, name in enumerate(self.names)]
        self.keys = [] if page.labels else [self.place("key", name) for name in options.key]
        for i in self.keys:  # a key in merged cells is written once, in the first of its rows
            cells = self.columns[i]
            written = cells[~is_blank(cells)]
            if cells.dtype == object and len(set(written)) == len(written) < len(cells):
                self.columns[i] = np.array(carried_on(cells.tolist()), object)
        self._spell_out_multiples()
        self._drop_idle_decimals()

    def _spell_out_multiples(self) -> None:
        """K, M or B after a number, in a column that varies too much to be of labels such as 3M."""
        for i, column in enumerate(self.columns):
            cells = [cell for cell in column[:200] if cell] if column.dtype == object else []
            if not any(cell[-1] in "kKMB" for cell in cells) or i in self.keys:
                continue
            are_numbers = all(kind_of(scaled(cell)) in ("number", "missing") for cell in cells)
            if are_numbers and 2 * len(set(cells)) > len(cells):
                self.columns[i] = np.array([*map(scaled, column)], object)
                self.notes.append(f"took K, M and B in {self.labels[i]} for powers of 1,000")

    def _drop_idle_decimals(self) -> None:
        """pandas writes years and their parts as 1959.0 once they have been floats."""
        for i, column in enumerate(self.columns[:MOST_NAMED]):
            if column.dtype == object and all(map(_SMALL_WHOLE_NUMBER.fullmatch, column)):
                self.columns[i] = np.array([cell[:-2] for cell in column], object)

    def place(self, option: str, name: str | int) -> int:
        """A column by its name, in any case, or by its number from 1."""
        if len(found := matching(str(name), self.labels)) == 1:
            return found[0]
        if str(name).isdigit() and 1 <= int(name) <= len(self.labels):
            return int(name) - 1
        problem = "several columns are" if found else "no column is"
        raise InputError(
            f"{problem} called {name!r}; set {self._options.flag(option)} to a number from 1 "
            f"or one of {listed(self.labels)}"
        )

    @cached_property
    def _fields(self) -> dict[int, Field]:
        return {}

    def field(self, place: int) -> Field:
        if place not in self._fields:
            self._fields[place] = Field(self.names[place], self.columns[place], place)
        return self._fields[place]

    def place_of(self, field: Field) -> int:
        assert field.place is not None
        return field.place

    def label_of(self, field: Field) -> str:
        return self.labels[self.place_of(field)]

    def lines_of(self, place: int) -> Integers:
        """The line in the file of each value of a column."""
        return (
            np.full(len(self.lines), self._column_lines[place])
            if self._column_lines
            else self.lines
        )

    def _keep(self, rows: Any) -> None:
        self.columns = [column[rows] for column in self.columns]
        self.lines = self.lines[rows]
        for name in [*vars(self)]:  # what was worked out held for the rows before
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(self, name)

    def only(self, rows: Any) -> Self:
        """These rows, whose columns keep their parts."""
        part = copy.copy(self)
        part._keep(rows)  # noqa: SLF001
        return part
