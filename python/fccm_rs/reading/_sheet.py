"""A file's table, from which series are taken."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import IO, Any

import numpy as np
import pandas as pd

from .._base.date_columns import DateError
from .._base.date_forms import folded, part_of_year
from .._base.files import PathLike, as_path
from ..errors import InputError
from . import _timeline as timeline
from ._continuity import continuous
from ._layout import kind_of
from ._numbers import evident_mark, is_doubtful, value_of
from ._options import Options
from ._sources import read_page

_MOST_NAMED = 20
_SUMMARIES = {"total", "totals", "totales", "sum", "suma", "average", "mean", "promedio", "media"}


def _blank(column: Any) -> Any:
    return column == "" if column.dtype == object else np.isnan(column)


def _shown(cell: Any) -> str:
    return (
        repr(cell[:40])
        if isinstance(cell, str)
        else "a blank"
        if np.isnan(cell)
        else f"{cell:.15g}"
    )


class Sheet:
    """The columns of a file, less its titles, notes and blank rows. `notes` says what was done."""

    def __init__(self, source: Any, options: Options) -> None:
        page = read_page(source, options)
        self._options = options
        self.notes = list[str]()
        used = [
            i for i, column in enumerate(page.columns) if page.names[i] or not _blank(column).all()
        ]
        self._names = [page.names[i] for i in used]
        self._columns = [page.columns[i] for i in used]
        if not used:
            raise InputError("the file holds no data")
        self._lines = page.first_line + np.arange(len(self._columns[0]))
        self._separator = page.separator
        self._labels = [name or f"column {i + 1}" for i, name in enumerate(self._names)]
        self._clocks = [
            i
            for i, column in enumerate(self._columns)
            if timeline.keeps_time(self._names[i], column)
        ]
        self._dated = self._date_columns()
        self._tidy()

    def _place(self, option: str, name: str | int) -> int:
        """A column by its name, in any case, or by its number from 1."""
        for same in (str, folded, timeline.key_of):
            if (
                len(
                    found := [
                        i for i, label in enumerate(self._labels) if same(label) == same(str(name))
                    ]
                )
                == 1
            ):
                return found[0]
        if str(name).isdigit() and 1 <= int(name) <= len(self._labels):
            return int(name) - 1
        problem = "several columns are" if found else "no column is"
        raise InputError(
            f"{problem} called {name!r}; set {self._options.flag(option)} to a number from 1 "
            f"or one of {self._list(range(len(self._labels)))}"
        )

    def _list(self, places: Sequence[int]) -> str:
        return ", ".join(self._labels[i] for i in places[:_MOST_NAMED]) + (
            ", ..." if len(places) > _MOST_NAMED else ""
        )

    def _date_columns(self) -> list[int]:
        asked = self._options.date_column
        if asked is not None and asked.casefold() == "none":
            return []
        leads = self._clocks if asked is None else [self._place("date_column", asked)]
        found = [[lead, *timeline.companions(self._names, self._columns, lead)] for lead in leads]

        def richness(places: list[int]) -> tuple[bool, bool, int, bool]:
            moves = any(len(set(self._columns[i][:1000])) > 1 for i in places)
            first = next((cell for cell in self._columns[places[0]][:50] if cell != ""), "")
            text = first if isinstance(first, str) else f"{first:.0f}"
            starts_well = len(text) >= 4 and text[:1].isdigit()
            return moves, kind_of(text) == "date", len(places), starts_well

        return max(found, key=richness, default=[])

    def _keep(self, rows: Any) -> None:
        self._columns = [column[rows] for column in self._columns]
        self._lines = self._lines[rows]

    def _tidy(self) -> None:
        """Drops blank rows, repeated headers, and totals or notes below the dates."""
        spare = np.logical_and.reduce([_blank(column) for column in self._columns])
        if len(self._columns) == 1 and not spare[1::2].all():
            spare[:] = False  # in a lone column, a blank row is a missing value
        elif spare.any() and not self._dated:
            self.notes.append(
                f"skipped {spare.sum()} blank rows, "
                f"the first on line {self._lines[np.argmax(spare)]}"
            )
        first = self._columns[0]
        if first.dtype == object and self._names[0]:
            spare |= first == self._names[0]
        if self._dated and (marks := self._columns[self._dated[-1]]).dtype == object:
            for row in range(len(marks) - 1, 0, -1):
                cell = marks[row]
                if (
                    kind_of(cell) in ("number", "date")
                    or part_of_year(cell)
                    or (cell[:1].isdigit() and " " not in cell)
                ):
                    break
                if not spare[row]:
                    self.notes.append(f"ignored line {self._lines[row]}, below the dates")
                spare[row] = True
        elif first.dtype == object and len(self._columns) > 1:
            for row in np.flatnonzero(~spare)[::-1]:
                label = first[row]
                if (
                    timeline.key_of(label).strip(":") not in _SUMMARIES
                    or (first == label).sum() > 1
                ):
                    break
                self.notes.append(f"ignored line {self._lines[row]}, a summary of the rows")
                spare[row] = True
        if spare.any():
            self._keep(~spare)

    @cached_property
    def _dates(self) -> Any:
        if not self._dated:
            return None
        try:
            return timeline.read_dates(
                self._names, self._columns, self._dated, self._options.date_order
            )
        except DateError as error:
            cure = (
                self._options.choices(error.flag)
                if error.flag
                else f"{self._options.flag('date_column', 'none')} to ignore the dates"
            )
            cell = _shown(self._columns[self._dated[0]][error.row])
            raise InputError(f"line {self._lines[error.row]}: {cell} {error}; set {cure}") from None

    @cached_property
    def _series(self) -> list[int]:
        """The columns that hold data."""

        def numeric(column: Any) -> bool:
            present = column[~_blank(column)][:200]
            if column.dtype != object:
                return bool(len(present))
            kinds = [*map(kind_of, present)]
            return kinds.count("number") > kinds.count("text")

        return [
            i
            for i, column in enumerate(self._columns)
            if i not in self._clocks + self._dated and numeric(column)
        ]

    def names(self) -> list[str]:
        """The names of the columns that hold data; a number where two share one."""
        return [
            self._labels[i] if self._labels.count(self._labels[i]) == 1 else str(i + 1)
            for i in self._series
        ]

    def _decimal(self, place: int) -> str:
        column = self._columns[place]
        if mark := self._options.decimal or evident_mark(column):
            return mark
        doubtful = next((row for row, cell in enumerate(column) if is_doubtful(cell)), None)
        others = (
            cell
            for i in self._series
            if self._columns[i].dtype == object
            for cell in self._columns[i][:1000]
        )
        if doubtful is None or (mark := evident_mark(others)):
            return mark or "."
        # Commas between cells mean decimal points, unless 987 stands beside 1.234.
        straddles = any(cell.isdigit() and len(cell) == 3 for cell in column)
        if self._separator == "," and not (straddles and "." in column[doubtful]):
            if "," in column[doubtful] and not straddles:
                self.notes.append(
                    f"took the comma in {column[doubtful]} for a thousands mark; "
                    f"if it is the decimal one, set {self._options.flag('decimal', ',')}"
                )
            return "."
        raise InputError(
            f"line {self._lines[doubtful]}: {column[doubtful]} could have a decimal mark "
            f"or a thousands mark; set {self._options.choices('decimal')} to name the decimal one"
        )

    def _values(self, place: int) -> Any:
        column = values = self._columns[place]
        if column.dtype == object:
            decimal = self._decimal(place)
            values = [value_of(cell, decimal) for cell in column]
            if None in values:
                row = values.index(None)
                cure = (
                    f"set {self._options.choices('decimal')}"
                    if kind_of(column[row]) == "number"
                    else "mend it, or blank it"
                )
                raise InputError(
                    f"line {self._lines[row]}: "
                    f"{_shown(column[row])} in {self._labels[place]} is not a number; {cure}"
                )
        return np.asarray(values, dtype=float)

    def _choose(self, column: str | int | None) -> int:
        flag = self._options.flag("column", "NAME")
        if column is not None:
            if (place := self._place("column", column)) in self._dated:
                raise InputError(
                    f"{self._labels[place]} holds the dates; "
                    f"if it is data, set {self._options.flag('date_column', 'none')}"
                )
            return place
        if len(self._series) == 1:
            return self._series[0]
        if self._series:
            split = (
                f", or {self._options.flag('decimal', ',')} if each line is one number"
                if not any(self._names) and len(self._names) == 2 and self._separator == ","
                else ""
            )
            raise InputError(
                "several columns hold numbers; "
                f"set {flag} to one of {self._list(self._series)}{split}"
            )
        raise InputError(
            "no column holds data, only dates, counters or text: "
            f"{self._list(range(len(self._labels)))}"
        )

    def series(self, column: str | int | None = None) -> pd.Series:
        """One column in time order, on its dates, without its blank ends."""
        place = self._choose(column)
        series = continuous(
            self._values(place),
            self._dates,
            self._lines,
            self._labels[place],
            self._options,
            self.notes,
        )
        if self._counts_down:
            self.notes.append("the rows count down, so they were reversed")
            return series[::-1].set_axis(len(self._lines) - 1 - series.index[::-1])
        self.notes += self._unread_dates
        return series

    @cached_property
    def _counts_down(self) -> bool:
        """Whether the column that keeps time gives no dates, but shows the newest row first."""
        if not self._dated or self._dates is not None:
            return False
        return timeline.counts_down(self._columns[self._dated[0]])

    @cached_property
    def _unread_dates(self) -> list[str]:
        """Notes on text with a year in every cell, which may be dates in a form not known here."""
        if self._dated or self._options.date_column is not None:
            return []
        notes = []
        data = set(self._series)
        for i, column in enumerate(self._columns):
            if i in data or len(set(years := timeline.years_within(column))) < 2:
                continue
            problem = f"{self._labels[i]} seems to hold dates, but in an unknown form"
            if (np.diff(years) <= 0).all():
                raise InputError(
                    f"{problem}, and not oldest first; write them as 2020-01 or 2020Q1, or set "
                    f"{self._options.flag('date_column', 'none')} to take the rows as they stand"
                )
            if (np.diff(years) >= 0).all():
                notes.append(f"{problem}; the rows were taken as they stand")
        return notes


def read_series(
    source: PathLike | IO[Any],
    column: str | int | None = None,
    *,
    date_column: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    gaps: str | None = None,
    repeated: str | None = None,
) -> pd.Series:
    r"""Read one series from CSV, TSV, plain columns, Excel or Parquet; "-" is standard input.

    The encoding, separator, decimal mark, header and dates are found out, and the series comes back
    oldest first on its dates, which give the season. `attrs["notes"]` lists what was dropped or
    reordered. Where the file is ambiguous, the error names the line and the option that settles it:

    - `column`, `date_column`: a name in any case, or a number from 1. `date_column="none"` takes
      the rows as they stand.
    - `sheet`, `separator`, `encoding`, `decimal` ("." or ","), `date_order` ("dmy" or "mdy").
    - `gaps`: "interpolate" or "close", for missing values and missing dates inside the series.
    - `repeated`: "first", "last", "mean" or "sum", for a date that comes more than once.

    >>> import io, fccm_rs as fc
    >>> text = "Ventas\n\nMes;Total\nmar-2020;1.300,5\nfeb-2020;990\nene-2020;1.020,25\n"
    >>> series = fc.read_series(io.StringIO(text))
    >>> series.tolist(), str(series.index[0])
    ([1020.25, 990.0, 1300.5], '2020-01')
    """
    if not hasattr(source, "read"):
        source = str(as_path("source", source))
    text = [None if value is None else str(value) for value in (date_column, sheet, separator)]
    table = Sheet(
        source, Options(text[0], text[1], text[2], decimal, encoding, date_order, gaps, repeated)
    )
    series = table.series(column)
    series.attrs["notes"] = tuple(table.notes)
    return series
