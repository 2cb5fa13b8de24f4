"""One table of a file: which columns are dates and which are data, and their values."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from .._base.date_columns import DateError
from .._base.date_forms import folded, part_of_year
from .._base.validation import Floats, Integers
from ..errors import InputError
from . import _timeline as timeline
from ._continuity import continuous
from ._layout import kind_of
from ._numbers import evident_mark, is_doubtful, is_flagged, likely_sentinels, marks_of, value_of
from ._options import Options
from ._page import Page
from ._words import key_of, names_revisions

_MOST_NAMED = 20
_SUMMARIES = {"total", "totals", "totales", "sum", "suma", "average", "mean", "promedio", "media"}


def is_blank(column: Any) -> Any:
    return column == "" if column.dtype == object else np.isnan(column)


def _shown(cell: Any) -> str:
    return (
        repr(cell[:40])
        if isinstance(cell, str)
        else "a blank"
        if np.isnan(cell)
        else f"{cell:.15g}"
    )


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", ..." if len(names) > _MOST_NAMED else "")


def matching(name: str, labels: Sequence[str]) -> list[int]:
    """The labels that are this name: exactly, else in any case, else less a unit."""
    for same in (str, folded, key_of):
        if found := [i for i, label in enumerate(labels) if same(label) == same(name)]:
            return found
    return []


class Columns:
    """A page less its blank rows and its notes. `notes` says what was done."""

    def __init__(self, page: Page, options: Options) -> None:
        self._options = options
        self.notes = list(page.notes)
        used = [
            i
            for i, column in enumerate(page.columns)
            if page.names[i] or not is_blank(column).all()
        ]
        self.names = [page.names[i] for i in used]
        self.columns = [page.columns[i] for i in used]
        if not used:
            raise InputError("the file holds no data")
        self.lines = page.lines
        self.separator = page.separator
        self.row_labels = page.labels and [page.labels[i] for i in used]
        self._column_lines = page.column_lines and [page.column_lines[i] for i in used]
        self._evidence = self.columns
        self._gaps = options.gaps
        self.labels = [name or f"column {i + 1}" for i, name in enumerate(self.names)]
        self.clocks = [
            i
            for i, column in enumerate(self.columns)
            if (i == 0 if page.labels else timeline.keeps_time(self.names[i], column))
        ]
        self.dated = self._date_columns()
        self._tidy()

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

    def _date_columns(self) -> list[int]:
        asked = self._options.date_column
        if asked is not None and asked.casefold() == "none":
            return []
        leads = self.clocks if asked is None else [self.place("date_column", asked)]
        found = [[lead, *timeline.companions(self.names, self.columns, lead)] for lead in leads]

        def richness(places: list[int]) -> tuple[int, ...]:
            moves = any(len(set(self.columns[i][:1000])) > 1 for i in places)
            first = next((cell for cell in self.columns[places[0]][:50] if cell != ""), "")
            text = first if isinstance(first, str) else f"{first:.0f}"
            starts_well = len(text) >= 4 and text[:1].isdigit()
            return (
                moves,
                not names_revisions(self.names[places[0]]),
                len(places) > 1,
                kind_of(text) == "date",
                len(places),
                starts_well,
            )

        return max(found, key=richness, default=[])

    def _keep(self, rows: Any) -> None:
        self.columns = [column[rows] for column in self.columns]
        self.lines = self.lines[rows]

    def only(self, rows: Any) -> Self:
        """These rows, whose columns keep their parts, and their evidence of a decimal mark."""
        part = copy.copy(self)
        part.__dict__ |= {"data": self.data}
        part.__dict__.pop("dates", None)
        part._keep(rows)  # noqa: SLF001
        return part

    def keeping_gaps(self) -> Self:
        """This table, with its gaps kept as NaN. A likely code is refused as it was before."""
        part = copy.copy(self)
        part.__dict__["_gaps"] = "keep"
        return part

    def lines_of(self, place: int) -> Integers:
        """The line in the file of each value of a column."""
        return (
            np.full(len(self.lines), self._column_lines[place])
            if self._column_lines
            else self.lines
        )

    def _tidy(self) -> None:
        """Drops blank rows, and totals or notes below the data."""
        spare = np.logical_and.reduce([is_blank(column) for column in self.columns])
        if len(self.columns) == 1 and not spare[1::2].all():
            spare[:] = False  # in a lone column, a blank row is a missing value
        elif spare.any() and not self.dated:
            self.notes.append(
                f"skipped {spare.sum()} blank rows, "
                f"the first on line {self.lines[np.argmax(spare)]}"
            )
        first = self.columns[0]
        if first.dtype == object and self.names[0] and not self.dated:
            spare |= first == self.names[0]
        if self.dated and (marks := self.columns[self.dated[-1]]).dtype == object:
            for row in range(len(marks) - 1, 0, -1):
                cell = marks[row]
                if (
                    kind_of(cell) in ("number", "date")
                    or part_of_year(cell)
                    or (cell[:1].isdigit() and " " not in cell)
                ):
                    break
                if not spare[row]:
                    self.notes.append(f"ignored line {self.lines[row]}, below the dates")
                spare[row] = True
        elif first.dtype == object and len(self.columns) > 1:
            for row in np.flatnonzero(~spare)[::-1]:
                label = first[row]
                if key_of(label).strip(":") not in _SUMMARIES or (first == label).sum() > 1:
                    break
                self.notes.append(f"ignored line {self.lines[row]}, a summary of the rows")
                spare[row] = True
        if spare.any():
            self._keep(~spare)

    def _read_dates(self) -> Any:
        """A panel's dates are read once each, in the order in which they first come."""
        order = self._options.date_order
        lead = self.columns[self.dated[0]]
        if len(self.dated) > 1 or 2 * len(set(lead[:20_000])) > len(lead[:20_000]):
            return timeline.read_dates(self.names, self.columns, self.dated, order)
        codes, cells = pd.factorize(lead, use_na_sentinel=False)
        try:
            found = timeline.read_dates([""], [cells], [0], order)
        except DateError as error:
            error.row = int(np.argmax(codes == error.row))
            raise
        return None if found is None else found[codes]

    @cached_property
    def dates(self) -> Any:
        if not self.dated:
            return None
        try:
            return self._read_dates()
        except DateError as error:
            cure = f"set {self._options.choices(error.flag)}" if error.flag else "mend that date"
            cell = _shown(self.columns[self.dated[0]][error.row])
            raise InputError(f"line {self.lines[error.row]}: {cell} {error}; {cure}") from None

    @cached_property
    def data(self) -> list[int]:
        """The columns that hold data."""

        def numeric(column: Any) -> bool:
            present = column[~is_blank(column)][:200]
            if column.dtype != object:
                return bool(len(present))
            kinds = [*map(kind_of, present)]
            return kinds.count("number") > kinds.count("text")

        return [
            i
            for i, column in enumerate(self.columns)
            if i not in self.clocks + self.dated and numeric(column)
        ]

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
            values = [np.nan if cell in named else value_of(cell, decimal) for cell in column]
            if None in values:
                row = values.index(None)
                cure = "mend it, or blank it"
                if kind_of(column[row]) == "number":
                    cure = f"set {self._options.choices('decimal')}"
                raise InputError(
                    f"line {self.lines_of(place)[row]}: "
                    f"{_shown(column[row])} in {self.labels[place]} is not a number; {cure}"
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
            values, self.dates, lines, name, replace(self._options, gaps=self._gaps), self.notes
        )
        if self._counts_down():
            self.notes.append("the rows count down, so they were reversed")
            return series[::-1].set_axis(len(self.lines) - 1 - series.index[::-1])
        self.notes += self._unread_dates
        return series

    def _counts_down(self) -> bool:
        """Whether the column that keeps time gives no dates, but shows the newest row first."""
        if not self.dated or self.dates is not None:
            return False
        return timeline.counts_down(self.columns[self.dated[0]])

    @cached_property
    def _unread_dates(self) -> list[str]:
        """Notes on text with a year in every cell, which may be dates in a form not known here."""
        if self.dated or self._options.date_column is not None:
            return []
        notes = []
        data = set(self.data)
        for i, column in enumerate(self.columns):
            if i in data or len(set(years := timeline.years_within(column))) < 2:
                continue
            problem = f"{self.labels[i]} seems to hold dates, but in an unknown form"
            if (np.diff(years) <= 0).all():
                raise InputError(
                    f"{problem}, and not oldest first; write them as 2020-01 or 2020Q1, or set "
                    f"{self._options.flag('date_column', 'none')} to take the rows as they stand"
                )
            if (np.diff(years) >= 0).all():
                notes.append(f"{problem}; the rows were taken as they stand")
        return notes
