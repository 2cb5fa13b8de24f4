"""Which of a frame's fields are its keys, its time and its values."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from .calendar import Calendar
from .column_names import DAYS, HOURS, PARTS, WEEKS, names_a_part_of_time
from .fields import Field, levels_of
from .index import holds_years
from .keys import KeySearch, names_of
from .time_fields import Time, candidates_for_time, time_in, with_parts

# Keys and time are sought among every column that is not numeric, and this many that are.
_NUMERIC_SEARCHED = 20
_MOST_NAMED = 20
_CALENDAR_PARTS = {"year", *PARTS, *WEEKS, *DAYS, *HOURS}


class Named(NamedTuple):
    """The columns that the user named. Each is None, a name or a list of names."""

    key: Any = None
    date: Any = None
    value: Any = None

    @property
    def is_empty(self) -> bool:
        return all(one is None for one in self)


class Roles(NamedTuple):
    """With no `keys`, each column is a series. `values` are places of columns."""

    keys: list[Field]
    time: Time | None
    values: list[int]


class _Search:
    """`offers_names` is as in `KeySearch`."""

    def __init__(self, name: str, frame: pd.DataFrame, named: Named, offers_names: bool) -> None:
        self._name = name
        self._frame = frame
        self._named = named
        self._offers_names = offers_names
        index = frame.index
        counts_rows = index.dtype.kind in "iu" and index.name is None and not holds_years(index)
        self._levels = [] if counts_rows else levels_of(index)
        self._columns: dict[int, Field] = {}
        is_numeric = np.array([dtype.kind in "fiu" for dtype in frame.dtypes], bool)
        searched = ~is_numeric | (np.cumsum(is_numeric) <= _NUMERIC_SEARCHED)
        self._fields = [*self._levels, *map(self._column, np.flatnonzero(searched).tolist())]
        self._search = KeySearch(name, frame, self._fields, offers_names)

    def _column(self, place: int) -> Field:
        if place not in self._columns:
            column = self._frame.iloc[:, place]
            self._columns[place] = Field(self._frame.columns[place], column, place)
        return self._columns[place]

    def _called(self, option: str, names: Any) -> list[Field] | None:
        if names is None:
            return None
        columns = self._frame.columns.tolist()
        is_one = isinstance(names, Hashable) and (not isinstance(names, tuple) or names in columns)
        found = []
        for name in [names] if is_one else names:
            places = [i for i, own in enumerate(columns) if _is_same(own, name)]
            levels = [level for level in self._levels if _is_same(level.name, name)]
            matches = [*map(self._column, places)] or levels
            if len(matches) != 1:
                known = [one.name for one in self._levels if one.name is not None] + columns
                raise InputError(
                    f"{option} is {name!r}, and {self._name} has "
                    f"{'several columns' if matches else 'no column'} of that name; "
                    f"it has {', '.join(map(repr, known[:_MOST_NAMED]))}"
                )
            found += matches
        return found

    def _time(self, free: list[Field]) -> Time | None:
        if not self._offers_names:  # years count only beside a key, or in the index
            has_labels = any(field.kind == "label" for field in free)
            free = [f for f in free if f.kind != "number" or f.place is None or has_labels]
        candidates = candidates_for_time(free)
        levels = self._levels if self._frame.index.nlevels > 1 else []
        counts_in_parts = levels and all(names_a_part_of_time(level.word) for level in levels)
        is_in_the_index = all(field.place is None for field in candidates)
        if counts_in_parts and is_in_the_index and Calendar.of(self._frame.index).times is None:
            return None  # such as a day's number and its hour, which only order the rows
        if not candidates and self._frame.index.nlevels > 1 and self._offers_names:
            candidates = [f for f in free if f.place is None and f.kind == "number"]
        if len(candidates) > 1:
            raise self._search.refusal(
                f"{self._name} has several columns that could be its dates, {names_of(candidates)}",
                "name one with date=, and the others with key= and value=",
            )
        if not candidates:
            return None
        try:
            return time_in(with_parts(candidates[0], free))
        except InputError:
            if candidates[0].values is self._frame.index and self._frame.index.is_unique:
                return None  # mere labels, as they are on one series
            raise

    def _require_time_down_the_rows(self, numbers: list[Field]) -> None:
        names = [field.name for field in numbers]
        if len(names) < 4 or not self._offers_names or self._named.key is not None:
            return
        across = Field(None, pd.Index(names, tupleize_cols=False))
        if across.kind in ("date", "written date") or (
            holds_years(across.whole)
            and self._levels + [f for f in self._fields if f.kind == "label"]
        ):
            raise InputError(
                f"the columns of {self._name} are named by dates, and time must run down the rows; "
                "put any labels in its index and transpose it with .T, "
                "or set key=[] if each column is a series"
            )

    def roles(self) -> Roles:
        keys, dates, values = map(self._called, self._named._fields, self._named)
        taken = [*(keys or ()), *(dates or ()), *(values or ())]
        if len(set(taken)) < len(taken) or dates == [] or values == []:
            raise InputError("key=, date= and value= must name different columns, or be left out")
        if values and any(field.place is None for field in values):
            raise InputError("value must name a column, and not a level of the index")
        free = [field for field in self._fields if field not in taken]
        if dates and len(dates) == 1:
            dates = with_parts(dates[0], free)
        time = time_in(dates) if dates else self._time(free)
        free = [field for field in free if time is None or field not in time.fields]
        timed = time.fields if time else []
        if timed and timed[0].place is not None:  # a month's number beside the dates is no series
            timed = timed + [f for f in free if f.word in _CALENDAR_PARTS and f.whole is not None]
            free = [field for field in free if field not in timed]
        numbers = [field for field in free if field.kind == "number" and field.place is not None]
        if time is None:
            self._require_time_down_the_rows(numbers)
            if keys is None:
                keys = self._search.without_time(free, numbers + (values or []))
        elif keys is None:
            keys = self._search.beside(free, time, values)
        else:
            self._search.require_few_repeats(keys, time)
        if keys and not values:
            values = [field for field in numbers if field not in keys]
            if len(values) != 1:
                raise self._search.refusal(
                    f"{self._name} has {'several columns' if values else 'no column'} of numbers "
                    f"beside its key, {names_of(keys)}",
                    "name its columns with key=, date= and value="
                    + (f", where value is among {names_of(values)}" if values else ""),
                )
        if values:
            return Roles(keys, time, [field.place for field in values if field.place is not None])
        places = {field.place for field in timed}
        return Roles(keys, time, [i for i in range(self._frame.shape[1]) if i not in places])


def _is_same(own: Hashable, name: Any) -> bool:
    return isinstance(name, Hashable) and own is not None and bool(own == name)


def roles_in(name: str, frame: pd.DataFrame, named: Named | None) -> Roles:
    """`named` is None for a function that has no key=, date= and value=."""
    return _Search(name, frame, named or Named(), named is not None).roles()
