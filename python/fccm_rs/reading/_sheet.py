"""Every series in a file, whatever its layout, and the choice among them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.calendar import date_label
from .._base.column_names import names_flags
from .._base.date_forms import folded
from .._base.fields import Field
from .._base.keys import is_fixed_by
from ..errors import InputError
from . import _time_columns as time_columns
from ._columns import Columns
from ._continuity import continuous
from ._numbers import NINES
from ._options import Options
from ._page import MAX_BYTES, Page, at_most
from ._panel import Panel, panel_of
from ._parts import parts_of
from ._sources import read_page
from ._stacked import tables_of
from ._table import MOST_NAMED, listed, matching

_FREQUENCIES = {"Y": "yearly", "Q": "quarterly", "M": "monthly"}
_MOST_FLAGS = 10
_FIRST_ROWS = 1000
_SPACINGS = {"1 days": "daily", "7 days": "weekly", "0 days 01:00:00": "hourly"}


class Entry(NamedTuple):
    """One series: a column of a part, and in a panel one `member`'s rows of it."""

    name: str
    part: int
    place: int
    member: int | None
    keys: dict[str, str]


def extent(index: pd.Index) -> str:
    """Such as "60 monthly values, 2001-03 to 2006-02"."""
    if index.dtype.kind in "iu":
        return f"{len(index):,} undated values"
    frequency = ""
    if isinstance(index, pd.PeriodIndex):
        frequency = f"{_FREQUENCIES[index.freqstr[0]]} "
    elif isinstance(index, pd.DatetimeIndex) and len(index) > 1:
        step = str(pd.Series(index[:1000]).diff().mode()[0]).removesuffix(" 00:00:00")
        frequency = f"{_SPACINGS[step]} " if step in _SPACINGS else ""
    return f"{len(index):,} {frequency}values, {date_label(index[0])} to {date_label(index[-1])}"


def _names_of(table: Columns, places: Sequence[int]) -> list[str]:
    """Each column's label, or its number if another has that label too."""
    uses = Counter(table.labels)
    return [table.labels[i] if uses[table.labels[i]] == 1 else str(i + 1) for i in places]


class Sheet:
    """A file's series. `notes` says what was done in reading those asked for so far."""

    def __init__(self, source: Any, options: Options) -> None:
        self._options = options
        page = read_page(source, options)
        self.notes = page.notes
        self._where = dict(options.where)
        first, *others = tables_of(page)
        tables = [Columns(first, options), *(self._later_table(other) for other in others)]
        if not (tables := [table for table in tables if len(table.lines)]):
            raise InputError("the file holds no data")
        self._headings = [] if tables[0].row_labels else tables[0].labels
        self._parts = parts_of([*map(self._picked_rows, tables)], options)
        self._panels: dict[int, Panel | None] = {}
        self._members: dict[int, Any] = {}

    def _later_table(self, page: Page) -> Columns:
        """It need not have the columns that the user named in the first."""
        try:
            return Columns(page, self._options)
        except InputError:
            return Columns(page, replace(self._options, date_column=None, date_format=None, key=()))

    def _picked_rows(self, table: Columns) -> Columns:
        """The rows that `where` asks for by the table's own columns."""
        for key, wanted in self._options.where.items():
            if table.row_labels or len(places := matching(key, table.labels)) != 1:
                continue
            codes, cells = pd.factorize(table.columns[places[0]], use_na_sentinel=False)
            values = time_columns.as_text(cells).tolist()
            if not (found := matching(wanted, values)):
                raise InputError(f"{key} is never {wanted!r}; it is one of {listed(values)}")
            table = table.only(np.isin(codes, found))
            table.data = [i for i in table.data if i != places[0]]
            self._where.pop(key, None)
        return table

    def _panel(self, part: int) -> Panel | None:
        if part not in self._panels:
            table = self._parts[part].columns
            is_merged = (self._options.repeated is not None and not table.keys) or table.row_labels
            self._panels[part] = None if is_merged else panel_of(table, self._options)
        return self._panels[part]

    def _entries_of(self, number: int) -> Iterator[Entry]:
        table, keys, *_ = self._parts[number]
        panel = self._panel(number)
        places = [i for i in table.data if panel is None or i not in panel.places]
        names = _names_of(table, places)
        if names != [table.labels[i] for i in places]:
            self.notes.append("columns that share a name go by their numbers")
        if panel is None:
            for name, place in zip(names, places, strict=True):
                own = table.row_labels[place] if table.row_labels else {}
                yield Entry(name, number, place, None, keys | own)
            return
        has_several = len(table.codes.union(table.data).difference(panel.places)) > 1
        for member, labels in enumerate(panel.labels):
            label = " ".join(labels[table.labels[i]] for i in panel.places)
            for name, place in zip(names, places, strict=True):
                yield Entry(
                    f"{label} {name}" if has_several else label,
                    number,
                    place,
                    member,
                    keys | labels,
                )

    @cached_property
    def _entries(self) -> list[Entry]:
        found = [entry for number in range(len(self._parts)) for entry in self._entries_of(number)]
        for key, wanted in self._where.items():
            known = list(dict.fromkeys(name for entry in found for name in entry.keys))
            if len(places := matching(key, known)) != 1:
                others = [*known, *self._headings]
                raise InputError(
                    f"the file has no key {key!r}; it has {listed(list(dict.fromkeys(others)))}"
                )
            values = [entry.keys.get(known[places[0]], "") for entry in found]
            if not (kept := matching(wanted, values)):
                raise InputError(
                    f"{key} is never {wanted!r}; it is one of {listed(list(dict.fromkeys(values)))}"
                )
            found = [found[i] for i in kept]
        return found

    def _others(self, taken: Sequence[Entry], entries: Sequence[Entry]) -> dict[str, str]:
        """The entries' other frequencies, each with the way to ask for it."""
        parts = sorted({entry.part for entry in entries} - {entry.part for entry in taken})
        keys = [self._parts[i].keys for i in parts]
        names = [one["frequency"] for one in keys if one != self._parts[taken[0].part].keys]
        return {name: self._options.pick("frequency", name) for name in names}

    def _usual(self, entries: Sequence[Entry]) -> list[Entry]:
        """Those of the finest frequency, with a note on how to ask for the others."""
        usual = [entry for entry in entries if self._parts[entry.part].usual] or list(entries)
        rereadings = [part.keys["frequency"] for part in self._parts if part.is_a_rereading]
        for name, pick in self._others(usual, entries).items():
            self.notes.append(
                f"{pick} reads the same cells as {name} values"
                if name in rereadings
                else f"left out the {name} values, which {pick} reads"
            )
        return usual

    def _is_an_annotation(self, part: int, place: int) -> bool:
        table = self._parts[part].columns
        if table.row_labels:
            return False
        field = table.field(place)
        if names_flags(field.word) and len(field.labels) <= _MOST_FLAGS:
            return True
        panel = self._panel(part)
        members = np.zeros(len(table.lines), np.int64) if panel is None else panel.members
        # Data show themselves in their first rows, and then the rest need no codes.
        head = Field(field.name, field.values[:_FIRST_ROWS])
        return is_fixed_by(members[:_FIRST_ROWS], head) and is_fixed_by(members, field)

    def _annotations(self, entries: Sequence[Entry]) -> dict[tuple[int, int], str]:
        """The columns that may only describe another: flags, and numbers that never change.

        Their headings are listed by part and place. There are none unless another column is left.
        """
        columns = list(dict.fromkeys((entry.part, entry.place) for entry in entries))
        if self._options.value or len(columns) < 2:
            return {}
        found = {
            (part, place): self._parts[part].columns.labels[place]
            for part, place in columns[:MOST_NAMED]
            if self._is_an_annotation(part, place)
        }
        return found if len(found) < len(columns) else {}

    def entries(self) -> list[Entry]:
        """The series that reading the whole file gives."""
        entries = self._every_entry()
        if headings := list(self._annotations(entries).values()):
            self.notes.append(
                f"{listed(headings)} may only describe the data; "
                f"{self._options.flag('value', 'NAME')} picks the columns to read"
            )
        return entries

    def _every_entry(self) -> list[Entry]:
        if not self._entries:
            labels = listed(self._parts[0].columns.labels)
            raise InputError(f"no column holds data, only dates, counters or text: {labels}")
        entries = self._usual(self._entries)
        uses = Counter(entry.name for entry in entries)
        return [
            entry._replace(name=f"{entry.name} (table {entry.keys['table']})")
            if uses[entry.name] > 1 and "table" in entry.keys
            else entry
            for entry in entries
        ]

    def _called(self, column: str | int) -> list[Entry]:
        """The series with this heading or name, else this label, number or word."""
        name = str(column)
        entries = self._entries
        headings = [self._parts[entry.part].columns.labels[entry.place] for entry in entries]
        last = entries[-1].part if entries else len(self._parts) - 1
        table = self._parts[last].columns
        is_number = name.isdigit() and not table.row_labels and 1 <= int(name) <= len(table.labels)
        if found := matching(name, headings) or (
            not isinstance(column, int) and matching(name, [e.name for e in entries])
        ):
            return [entries[i] for i in found]
        labelled = [entry for entry in entries if matching(name, [*entry.keys.values()])]
        if labelled and not is_number:
            return labelled
        words = [
            e
            for e, heading in zip(entries, headings, strict=True)
            if folded(name) in folded(heading).split()
        ]
        if words and not name.isdigit():
            return words
        if not is_number and not matching(name, table.labels):
            names = listed([entry.name for entry in entries])
            raise InputError(
                f"no series is called {name!r}; "
                f"set {self._options.flag('column')} to one of {names}"
                + (
                    ""
                    if all(table.names)
                    else f", or give the names' {self._options.flag('header', 'LINE')}"
                )
            )
        if (place := table.place("column", name)) in table.dated:
            raise InputError(
                f"{table.labels[place]} holds the dates; "
                f"if it is data, set {self._options.flag('date_column', 'none')}"
            )
        numbered = [
            e
            for e in entries
            if e.place == place and len(self._parts[e.part].columns.labels) == len(table.labels)
        ]
        panel = self._panel(last)
        members = enumerate(panel.labels) if panel else [(None, {})]
        return (
            numbered
            or labelled
            or [Entry(table.labels[place], last, place, *member) for member in members]
        )

    def _refuse_several(self, entries: Sequence[Entry]) -> InputError:
        options = self._options
        cures = []
        if len({(entry.part, entry.member) for entry in entries}) > 1:
            values = {
                key: list(dict.fromkeys(e.keys.get(key, "") for e in entries))
                for key in entries[0].keys
            }
            key = max(values, key=lambda key: len(values[key]))
            cures.append(
                f"{options.pick(key, values[key][0])} or another {key}: {listed(values[key])}"
            )
        table = self._parts[entries[0].part].columns
        places = list(dict.fromkeys(e.place for e in entries if e.part == entries[0].part))
        if places[1:]:
            labels = _names_of(table, places)
            cures.append(f"{options.flag('column', 'NAME')} to one of {listed(labels)}")
        if not any(table.names) and len(table.names) == 2 and table.separator == ",":
            cures[-1] += f", or {options.flag('decimal', ',')} if each line is one number"
        subject = (
            "several columns hold numbers"
            if len(places) == len(entries) and not table.row_labels
            else f"the file holds {len(entries):,} series"
        )
        unusual = [entry for entry in self._entries if not self._parts[entry.part].usual]
        others = [
            f"or {pick} reads {name} values"
            for name, pick in self._others(entries, unusual).items()
        ]
        return InputError("; ".join([f"{subject}; set {', and '.join(cures)}", *others]))

    def read(self, entry: Entry) -> pd.Series:
        table = self._parts[entry.part].columns
        if entry.member is not None:
            table = table.member(self._rows(entry.part)[entry.member])
        return table.series(entry.place, entry.name)

    def _rows(self, part: int) -> Any:
        if part not in self._members and (panel := self._panel(part)):
            self._members[part] = pd.Series(panel.members).groupby(panel.members).indices
        return self._members[part]

    def series(self, column: str | int | None = None) -> pd.Series:
        """The one series that `column` and `where` leave."""
        found = self._every_entry() if column is None else self._usual(self._called(column))
        if annotations := self._annotations(found):
            found = [entry for entry in found if (entry.part, entry.place) not in annotations]
            self.notes.append(
                f"passed over {listed(list(annotations.values()))}, "
                f"which {self._options.flag('column', 'NAME')} reads"
            )
        if len(found) > 1:
            raise self._refuse_several(found)
        return self.read(found[0])

    def frame(self) -> pd.DataFrame:
        """Every series, a column each, with NaN wherever one has no value."""
        entries = self.entries()
        if len({entry.part for entry in entries}) > 1:
            raise self._refuse_several(list({entry.part: entry for entry in entries}.values()))
        table = self._parts[entries[0].part].columns
        if self._options.gaps == "close":
            raise InputError(
                "closing gaps would put a frame's series out of step; interpolate, or keep them"
            )
        table = table.keeping_gaps()
        panel = self._panel(entries[0].part)
        frame = None if panel is None else self._pivoted(table, panel, entries)
        if frame is None:
            rows = self._rows(entries[0].part) if panel else None
            each = [
                (table if rows is None else table.member(rows[e.member])).series(e.place, e.name)
                for e in entries
            ]
            frame = pd.concat(each, axis=1, sort=True)
        return (
            frame.interpolate(limit_area="inside") if self._options.gaps == "interpolate" else frame
        )

    def _pivoted(
        self, table: Columns, panel: Panel, entries: Sequence[Entry]
    ) -> pd.DataFrame | None:
        """A panel's frame in one pass, if it has dates and none comes twice in a series."""
        if table.dates is None:
            return None
        times, firsts, rows = np.unique(table.dates.asi8, return_index=True, return_inverse=True)
        cells = rows * len(panel.labels) + panel.members
        if not pd.Index(cells).is_unique:
            return None
        steps = replace(self._options, gaps="zero" if self._options.gaps == "zero" else "keep")
        numbers = np.arange(1.0, len(times) + 1)
        places = continuous(
            numbers, table.only(firsts).rows, table.lines[firsts], "the dates", steps, []
        )
        at_most("values, with the blanks of a frame,", len(places) * len(entries), MAX_BYTES // 8)
        rows = np.flatnonzero(places > 0)[rows]
        matrix = np.full((len(entries), len(places)), np.nan)
        for place in dict.fromkeys(entry.place for entry in entries):
            own = np.array([i for i, entry in enumerate(entries) if entry.place == place])
            matrix[own[panel.members], rows] = table.values(place)
        suspects = np.flatnonzero(
            np.isin(np.abs(matrix), NINES).any(axis=1) | np.isinf(matrix).any(axis=1)
        )
        for i in suspects.tolist():
            member = table.member(self._rows(entries[i].part)[entries[i].member])
            matrix[i] = member.series(entries[i].place, entries[i].name).reindex(places.index)
        if self._options.gaps == "zero":  # from each series' first value to the panel's last date
            has_begun = np.logical_or.accumulate(~np.isnan(matrix), axis=1)
            matrix[has_begun & np.isnan(matrix)] = 0
        return pd.DataFrame(matrix.T, places.index, [entry.name for entry in entries])
