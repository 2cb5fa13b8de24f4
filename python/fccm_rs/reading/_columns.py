"""A table with its data: which columns hold them, and their values."""

from __future__ import annotations

import copy
import re
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd

from .._base.column_names import names_codes
from .._base.validation import Floats, Integers
from ..errors import InputError
from ._continuity import continuous
from ._dated_table import DatedTable
from ._layout import kind_of
from ._numbers import (
    DASHES,
    evident_mark,
    is_blank,
    is_doubtful,
    is_flagged,
    likely_sentinels,
    marks_of,
    value_of,
)
from ._options import Options
from ._page import Page
from ._table import listed, shown
from ._time_columns import as_text, is_measured

_WITH_A_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\d\s]{1,6}")


class Columns(DatedTable):
    def __init__(self, page: Page, options: Options) -> None:
        super().__init__(page, options)
        # A part of the table keeps the whole one's evidence of a decimal mark.
        self._evidence = self.columns
        self.gaps = options.gaps
        self.codes: set[int] = set()
        self.data = self._data_columns()

    def keeping_gaps(self) -> Self:
        """This table, with its gaps as NaN or zero. A likely code is refused as it was before."""
        table = copy.copy(self)
        table.gaps = "zero" if self.gaps == "zero" else "keep"
        return table

    def _holds_numbers(self, place: int) -> bool:
        column = self.columns[place]
        present = column[~is_blank(column)][:200]
        if column.dtype != object:
            return bool(len(present))
        named = self._options.missing or ()
        kinds = [kind_of(cell) for cell in present if cell not in named]
        if kinds.count("number") > kinds.count("text"):
            return True
        has_a_unit = [
            _WITH_A_UNIT.fullmatch(cell) for cell in present if kind_of(cell) != "missing"
        ]
        if has_a_unit and all(has_a_unit) and 2 * len(set(present)) > len(present):
            self.notes.append(
                f"left out {self.labels[place]}, in which {present[0]!r} is no number"
            )
        return False

    def _holds_codes(self, place: int) -> bool:
        """Whole numbers that repeat, and are named as codes or start with zeros."""
        column = self.columns[place]
        present = column[~is_blank(column)][:1000]
        if not all(map(str.isdigit, as_text(present[:3]))):
            return False
        cells = as_text(present)
        distinct = set(cells)
        if not all(map(str.isdigit, distinct)) or 2 * len(distinct) > len(cells):
            return False
        is_padded = any(len(cell) > 1 and cell[0] == "0" for cell in distinct)
        return is_padded or names_codes(self.names[place])

    def _data_columns(self) -> list[int]:
        """Those that the user named, or else numbers that are no codes."""
        if self._options.value and not self.row_labels:
            return [self.place("value", name) for name in self._options.value]
        taken = {*self.dated, *self.keys}
        taken |= {i for i in self.clocks if not is_measured(self.names[i], self.columns[i])}
        places = [i for i in range(len(self.columns)) if i not in taken and self._holds_numbers(i)]
        codes = set() if self.row_labels else set(filter(self._holds_codes, places))
        if not codes or len(codes) == len(places):
            return places
        self.notes.append(
            f"took {listed([self.labels[i] for i in sorted(codes)])} for codes; "
            f"{self._options.flag('value', 'NAME')} names the columns of data"
        )
        self.codes = codes
        return [i for i in places if i not in codes]

    def _decimal(self, place: int) -> str:
        column = self.columns[place]
        if mark := self._options.decimal or evident_mark(column):
            return mark
        doubtful = next((row for row, cell in enumerate(column) if is_doubtful(cell)), None)
        others = (
            cell
            for i in self.data
            if self._evidence[i].dtype == object
            for cell in self._evidence[i][: 20_000 if i == place else 1000]
        )
        if doubtful is None or (mark := evident_mark(others)):
            return mark or "."
        # Commas between cells mean decimal points, unless 987 stands beside 1.234.
        straddles = any(cell.isdigit() and len(cell) == 3 for cell in column)
        if self.separator == "," and not (straddles and "." in column[doubtful]):
            if "," in column[doubtful] and not straddles:
                self.notes.append(
                    f"took the comma in {column[doubtful]} for a thousands mark; "
                    f"if it is the decimal one, set {self._options.flag('decimal', ',')}"
                )
            return "."
        raise InputError(
            f"line {self.lines_of(place)[doubtful]}: {column[doubtful]} could have a decimal mark "
            f"or a thousands mark; set {self._options.choices('decimal')} to name the decimal one"
        )

    def values(self, place: int) -> Floats:
        """A column's numbers, with NaN for a missing value or one that the user named so."""
        column = values = self.columns[place]
        named = self._options.missing or ()
        if column.dtype == object:
            decimal = self._decimal(place)
            known = dict.fromkeys(DASHES if self._options.gaps == "zero" else (), 0.0)
            known |= dict.fromkeys(named, np.nan)
            values = [known[cell] if cell in known else value_of(cell, decimal) for cell in column]
            if None in values:
                row = values.index(None)
                as_missing = self._options.name_missing(column[row])
                cure = f"mend it, or if it stands for no value, set {as_missing}"
                if kind_of(column[row]) == "number":
                    cure = f"set {self._options.choices('decimal')}"
                raise InputError(
                    f"line {self.lines_of(place)[row]}: "
                    f"{shown(column[row])} in {self.labels[place]} is not a number; {cure}"
                )
            cells = {cell for cell in column if not cell[-1:].isdigit()}
            if any(map(is_flagged, cells)):
                self.notes.append("dropped the flags after some values")
        numbers = np.asarray(values, dtype=float)
        codes = [value_of(code, "," if marks_of(code) == "," else ".") for code in named]
        return (
            np.where(np.isin(numbers, [c for c in codes if c is not None]), np.nan, numbers)
            if named
            else numbers
        )

    def without_sentinels(self, values: Floats, lines: Integers, name: str) -> Floats:
        """Refuses a likely code for a missing value, unless the user has said how to treat gaps."""
        options = self._options
        for code in likely_sentinels(values) if options.missing is None else ():
            if options.gaps is None:
                raise InputError(
                    f"line {lines[np.argmax(values == code)]}: {code:.12g} in {name} looks like a "
                    f"code for a missing value; if it is one, set {options.name_missing(code)}, "
                    f"and if not, {'--missing none' if options.for_shell else 'missing=[]'}"
                )
            self.notes.append(f"took {code:.12g} in {name} for a missing value")
            values = np.where(values == code, np.nan, values)
        return values

    def series(self, place: int, name: str) -> pd.Series:
        """One column in time order, on its dates, without its blank ends."""
        lines = self.lines_of(place)
        values = self.without_sentinels(self.values(place), lines, name)
        series = continuous(
            values, self.rows, lines, name, replace(self._options, gaps=self.gaps), self.notes
        )
        if self._counts_down():
            self.notes.append("the rows count down, so they were reversed")
            return series[::-1].set_axis(len(self.lines) - 1 - series.index[::-1])
        self.notes += self._unread_dates
        return series
