"""A table with its dates: which columns hold them, and what they are."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from .._base.column_names import key_of, names_dates, names_revisions, names_time
from .._base.date_columns import DateError, in_calendar_years
from .._base.date_formats import from_format
from .._base.date_forms import part_of_year
from ..errors import InputError
from . import _time_columns as time_columns
from ._continuity import Rows
from ._layout import is_date, kind_of
from ._numbers import is_blank
from ._options import Options
from ._page import Page
from ._table import Table, listed, matching, shown
from ._zones import in_local_time

_SUMMARIES = {"total", "totals", "totales", "sum", "suma", "average", "mean", "promedio", "media"}


class _Claim(NamedTuple):
    """What speaks for some columns being the dates, the weightiest first."""

    moves: bool
    is_no_revision: bool
    dates_told_apart: int
    is_written: bool
    has_companions: bool
    starts_with_a_year: bool
    is_named: bool


def _may_be_a_date(cell: str, usual: str) -> bool:
    """Whether a cell is a date, or is like the `usual` one where that is in no known form."""
    if kind_of(cell) in ("number", "date") or part_of_year(cell):
        return True
    if kind_of(usual) == "text" and not part_of_year(usual):
        return cell != "" and any(map(str.isdigit, cell)) == any(map(str.isdigit, usual))
    return cell[:1].isdigit() and " " not in cell


class DatedTable(Table):
    """`clocks` are the columns that keep time, and `dated` those of them that date the rows."""

    def __init__(self, page: Page, options: Options) -> None:
        super().__init__(page, options)
        self._panel_rows: Rows | None = None
        self.clocks = [
            i
            for i, column in enumerate(self.columns)
            if i not in self.keys
            and (i == 0 if page.labels else time_columns.keeps_time(self.names[i], column))
        ]
        self.dated = self._date_columns()
        self._tidy()

    def only(self, rows: Any) -> Self:
        part = super().only(rows)
        for worked_out in ("dates", "rows", "_rows_of_all", "changes_of_label"):
            part.__dict__.pop(worked_out, None)
        return part

    def member(self, rows: Any) -> Self:
        """The rows of one series in this panel."""
        part = self.only(rows)
        part.__dict__["_panel_rows"] = self._rows_of_all
        return part

    def _asked_date_columns(self, asked: str) -> list[int]:
        """One column, or several with commas between them."""
        names = [asked] if matching(asked, self.labels) else asked.split(",")
        return [self.place("date_column", name.strip()) for name in names]

    def _column_in_format(self, form: str) -> int:
        """The first column of which most leading cells are in the user's format."""
        for i in dict.fromkeys([*self.clocks, *range(len(self.columns))]):
            cells = time_columns.as_text(self.columns[i][:20])
            if i not in self.keys and 2 * from_format(cells, form).notna().sum() > len(cells):
                return i
        first = shown(self.columns[(self.clocks or [0])[0]][0])
        raise InputError(
            f"no column has dates in the format {form!r}, as {first} has not; mend the format, or "
            f"name their columns, as in {self._options.flag('date_column', 'year,day')}"
        )

    def _date_columns(self) -> list[int]:
        asked = self._options.date_column
        if asked is not None and asked.casefold() == "none":
            return []
        form = None if self.row_labels else self._options.date_format
        leads = self.clocks if asked is None else self._asked_date_columns(asked)
        if form is not None:
            return [self._column_in_format(form)] if asked is None else leads
        if asked is not None and len(leads) > 1:
            return leads
        found = [
            [lead, *time_columns.companions(self.names, self.columns, lead, self.keys)]
            for lead in leads
        ]

        def richness(places: list[int]) -> _Claim:
            moves = any(len(set(self.columns[i][:1000])) > 1 for i in places)
            first = next((cell for cell in self.columns[places[0]][:50] if cell != ""), "")
            text = first if isinstance(first, str) else f"{first:.0f}"
            is_written = kind_of(text) == "date" or (len(text) >= 8 and is_date(text))
            cells = zip(*(self.columns[i][:1000] for i in places), strict=True)
            return _Claim(
                moves=moves,
                is_no_revision=not names_revisions(self.names[places[0]]),
                dates_told_apart=len(set(cells)) if is_written or places[1:] else 0,
                is_written=is_written,
                has_companions=len(places) > 1,
                starts_with_a_year=len(text) >= 4 and text[:1].isdigit(),
                is_named=names_dates(self.names[places[0]]),
            )

        best = max(found, key=richness, default=[])
        others = [
            self.labels[places[0]]
            for places in found
            if places[0] not in best and richness(places).moves and richness(places).is_written
        ]
        if others:
            self.notes.append(
                f"took the dates from {self.labels[best[0]]}, not from {listed(others)}; "
                f"{self._options.flag('date_column', 'NAME')} picks another"
            )
        return best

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
            middle = len(marks) // 2
            outer = {"below": range(len(marks) - 1, 0, -1)}
            usual = marks[0]
            if self._options.date_format:  # rows of codes are otherwise left with the header
                outer["above"], usual = range(middle), marks[middle]
            for side, rows in outer.items():
                for row in rows:
                    if _may_be_a_date(marks[row], usual):
                        break
                    if not spare[row]:
                        self.notes.append(f"ignored line {self.lines[row]}, {side} the dates")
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

    @property
    def _format_cure(self) -> str:
        return f"give the dates' form, as in {self._options.flag('date_format', '%d.%m.%Y')}"

    def _parsed(self, columns: list[Any]) -> Any:
        options = self._options
        if options.date_format is None or self.row_labels:
            names = [self.names[i] for i in self.dated]
            asked = options.date_column is not None
            return time_columns.read_dates(names, columns, options.date_order, asked)
        cells = map(" ".join, zip(*map(time_columns.as_text, columns), strict=True))
        dates = from_format(cells, options.date_format)
        if dates.hasnans:
            raise DateError(
                int(dates.isna().argmax()), f"is not in the format {options.date_format!r}"
            )
        return dates

    def _read_dates(self) -> Any:
        """A panel's dates are read once each, in the order in which they first come."""
        lead = self.columns[self.dated[0]]
        if len(self.dated) > 1 or 2 * len(set(lead[:20_000])) > len(lead[:20_000]):
            return self._parsed([self.columns[i] for i in self.dated])
        codes, cells = pd.factorize(lead, use_na_sentinel=False)
        try:
            dates = self._parsed([cells])
        except DateError as error:
            error.row = int(np.argmax(codes == error.row))
            raise
        return None if dates is None else dates[codes]

    @cached_property
    def dates(self) -> Any:
        """Each row's date, or None if the rows have none."""
        options = self._options
        try:
            dates = self._read_dates() if self.dated else None
        except DateError as error:
            cure = f"mend that date, or {self._format_cure}"
            if error.flag:
                cure = f"set {options.choices(error.flag)}"
            elif error.row == 0:
                cure += f", or set {options.flag('date_column', 'none')} if the rows are in order"
            cells = " ".join(shown(self.columns[i][error.row]) for i in self.dated)
            raise InputError(f"line {self.lines[error.row]}: {cells} {error}; {cure}") from None
        if dates is None:
            return None
        dates, note = in_calendar_years(dates)
        if note:
            self.notes.append(note)
        return dates

    @cached_property
    def rows(self) -> Rows:
        """Those of one series, or of several side by side."""
        if self.dates is None:
            return Rows(None)
        lead = self.columns[self.dated[0]]
        cells = lead if lead.dtype == object else ()
        return Rows(in_local_time(self.dates, cells, self._options, self.notes), self._panel_rows)

    @cached_property
    def _rows_of_all(self) -> Rows:
        return Rows(self.dates)

    @cached_property
    def changes_of_label(self) -> list[str]:
        """Notes on labels that come in long runs, as do the keys of series that never overlap."""
        notes = []
        for i in set(range(len(self.columns))).difference(self.dated, self.keys):
            column = self.columns[i]
            if column.dtype != object or kind_of(column[0]) != "text":
                continue
            changes = np.flatnonzero(column[1:] != column[:-1]) + 1
            if (
                0 < len(changes) < len(column) / 4
                and all(column[changes])
                and len(set(column)) > len(changes)
            ):
                notes.append(
                    f"{self.labels[i]} changes on line {self.lines[changes[0]]}; if it tells "
                    f"series apart, set {self._options.flag('key', self.labels[i])}"
                )
        return notes

    def _counts_down(self) -> bool:
        """Whether the column that keeps time gives no dates, but shows the newest row first."""
        if not self.dated or self.dates is not None:
            return False
        return time_columns.counts_down(self.columns[self.dated[0]])

    @cached_property
    def _unread_dates(self) -> list[str]:
        """Notes on the columns that look like time, if none gives dates.

        One whose years do not show the rows to be in order is refused.
        """
        options = self._options
        if self.dates is not None or (options.date_column or "").casefold() == "none":
            return []
        cure = self._format_cure
        notes = []
        if self.dated and (options.date_column or names_time(key_of(self.names[self.dated[0]]))):
            notes.append(
                f"{self.labels[self.dated[0]]} shows no years, so it only orders the rows; "
                f"if it has dates, {cure}"
            )
        for i in sorted(set(range(len(self.columns))).difference(self.dated, self.keys)):
            years = time_columns.years_of_unknown_form(self.columns[i])
            if years is None:
                continue
            problem = f"{self.labels[i]} seems to hold dates, but in an unknown form"
            steps = np.diff(years)
            is_one_year = (
                len(steps) > 0 and not steps.any() and len(set(self.columns[i])) > len(years) / 2
            )
            if (steps < 0).any() or is_one_year:
                order = "perhaps not" if is_one_year else "not"
                raise InputError(
                    f"{problem}, and {order} oldest first; {cure}, or set "
                    f"{options.flag('date_column', 'none')} to take the rows as they stand"
                )
            notes.append(f"{problem}, so the rows were taken as they stand; {cure}")
        return notes
