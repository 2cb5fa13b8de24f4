"""A table with its dates: what they are, and the rows that have none."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from .._base.column_names import key_of, names_time
from .._base.date_columns import DateError, in_calendar_years
from .._base.date_formats import from_format
from .._base.date_forms import folded, part_of_year
from .._base.date_units import Part, joined, may_name_their_end
from .._base.fields import combined_codes, first_rows
from .._base.index import looks_like_dates
from ..errors import InputError
from . import _time_columns as time_columns
from ._continuity import Rows
from ._date_choice import carried_down, date_columns
from ._layout import kind_of
from ._numbers import is_blank
from ._options import Options
from ._page import Page
from ._table import MOST_NAMED, Table, shown
from ._zones import in_local_time

_WHOLE_YEARS = (("month", 13), ("quarter", 5))
_SUMMARIES = {
    *("total", "totals", "totales", "sum", "suma"),
    *("average", "mean", "promedio", "media", "annual"),
}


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
        self.panel_rows: Rows | None = None
        self._has_carried_years = not page.labels and self._carry_years_down()
        self.clocks = [
            i
            for i, column in enumerate(self.columns)
            if i not in self.keys
            and (i == 0 if page.labels else time_columns.keeps_time(self.names[i], column))
        ]
        self.dated, self._units = date_columns(self, self.clocks, options)
        self._tidy()

    def _carry_years_down(self) -> bool:
        """Whether a column had months or quarters alone under their year, and has it now."""
        for i, column in enumerate(self.columns[:MOST_NAMED]):
            if (whole := time_columns.with_years_carried(column)) is not None:
                self.columns[i] = whole
                self.notes.append(f"in {self.labels[i]}, took each missing year from above")
                return True
        return False

    def only(self, rows: Any) -> Self:
        """Their dates stay as the whole column settled them, if it has been read."""
        part = super().only(rows)
        if (dates := vars(self).get("dates")) is not None:
            part.dates = dates[rows]
        return part

    def member(self, rows: Any) -> Self:
        """The rows of one series in this panel."""
        part = self.only(rows)
        part.panel_rows = self._rows_of_all
        return part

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
                    if _may_be_a_date(marks[row], usual) or self._is_in_the_format(marks[row]):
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
        if self._units and not self._units[0].seconds:
            self._carry_outer_parts_down()
            spare |= self._summaries_among_parts() | self._rows_without_a_part(spare)
        if spare.any():
            self._keep(~spare)

    def _is_in_the_format(self, cell: str) -> bool:
        form = self._options.date_format
        return form is not None and not from_format([cell], form).hasnans

    def _carry_outer_parts_down(self) -> None:
        """A year or a month may be written only once, perhaps in the row of its total."""
        for i in self.dated[:-1]:
            self._fields[i] = carried_down(self.field(i))
            self.columns[i] = self._fields[i].values

    def _summaries_among_parts(self) -> Any:
        """The rows of M13, Q5 or Total, under which offices list a year among its parts."""
        parts = self.field(self.dated[1])
        cells = parts.cells()
        words = [
            one for one in cells if part_of_year(one) in _WHOLE_YEARS or key_of(one) in _SUMMARIES
        ]
        if words:
            self.notes.append(f"left out {words[0]}, a summary of other rows")
        return np.isin(cells, words)[parts.codes]

    def _rows_without_a_part(self, spare: Any) -> Any:
        """Those of a whole period: called totals, or no more in each than those of any one part."""
        is_whole = is_blank(self.columns[self.dated[-1]]) & ~spare
        if not is_whole.any():
            return False
        texts = [column for column in self.columns[:MOST_NAMED] if column.dtype == object]
        dates = combined_codes([*map(self.field, self.dated)])
        counts = np.bincount(dates, ~spare)[dates]
        for row in np.flatnonzero(is_whole & (counts > counts[~is_whole].max(initial=0))):
            if _SUMMARIES.isdisjoint(folded(" ".join(column[row] for column in texts)).split()):
                return False
        self.notes.append(
            f"left out {is_whole.sum()} rows with no {self.labels[self.dated[-1]]}, "
            f"the first on line {self.lines[np.argmax(is_whole)]}"
        )
        return is_whole

    @property
    def _format_cure(self) -> str:
        return f"give the dates' form, as in {self._options.flag('date_format', '%d.%m.%Y')}"

    def _in_the_format(self, form: str) -> Any:
        columns = (time_columns.as_text(self.columns[i]) for i in self.dated)
        dates = from_format(map(" ".join, zip(*columns, strict=True)), form)
        if dates.hasnans:
            raise DateError(int(dates.isna().argmax()), f"is not in the format {form!r}")
        return dates

    def _lead_dates(self) -> Any:
        """A panel's dates are read once each, in the order in which they first come."""
        lead = self.field(self.dated[0])
        settings = (self._options.date_order, self._options.date_column is not None)
        name, head = self.names[self.dated[0]], lead.values[:20_000]
        if 2 * len(set(head)) > len(head):
            return time_columns.read_dates(name, lead.values, *settings)
        rows = first_rows(lead.codes)
        try:
            dates = time_columns.read_dates(name, lead.values[rows], *settings)
        except DateError as error:
            error.row = int(rows[error.row])
            raise
        return None if dates is None else dates[lead.codes]

    def _read_dates(self) -> tuple[Any, str | None]:
        """With any note on their years."""
        if self._units:
            lead, *others = map(self.field, self.dated)
            return joined(carried_down(lead), [*map(Part, others, self._units)], self._lead_dates)
        if self.row_labels or self._has_carried_years:  # a year over its months may be financial
            dates = self._lead_dates()
            return (None, None) if dates is None else in_calendar_years(dates)
        form = self._options.date_format
        if form is not None and self.dated[1:]:
            years = self.field(self.dated[0])
            return in_calendar_years(self._in_the_format(form), may_name_their_end(years))
        return self._lead_dates() if form is None else self._in_the_format(form), None

    def _refusal(self, error: DateError) -> InputError:
        options = self._options
        cure = "mend that date" if self._units else f"mend that date, or {self._format_cure}"
        if error.flag:
            cure = f"set {options.choices(error.flag)}"
        elif error.row == 0 or self._units:
            cure += f", or set {options.flag('date_column', 'none')} if the rows are in order"
        cells = " ".join(shown(self.columns[i][error.row]) for i in self.dated)
        return InputError(f"line {self.lines[error.row]}: {cells} {error}; {cure}")

    @cached_property
    def dates(self) -> Any:
        """Each row's date, or None if the rows have none."""
        try:
            dates, note = self._read_dates() if self.dated else (None, None)
        except DateError as error:
            raise self._refusal(error) from None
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
        return Rows(in_local_time(self.dates, cells, self._options, self.notes), self.panel_rows)

    @cached_property
    def _rows_of_all(self) -> Rows:
        return Rows(self.dates)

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
        is_undated_by_choice = (options.date_column or "").casefold() == "none"
        if self.dates is not None or is_undated_by_choice or self.row_labels:
            return []
        cure = self._format_cure
        notes = []
        if self.dated and (options.date_column or names_time(key_of(self.names[self.dated[0]]))):
            notes.append(
                f"{self.labels[self.dated[0]]} shows no years, so it only orders the rows; "
                f"if it has dates, {cure}"
            )
        if len(self.names) > 4 and looks_like_dates(pd.Index(self.names[1:]).difference([""])):
            notes.append(f"the columns' names look like dates; if time runs across them, {cure}")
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
