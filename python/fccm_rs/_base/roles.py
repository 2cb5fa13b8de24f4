"""Which of a frame's fields are its keys, its time and its values."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from .calendar import Calendar
from .column_names import (
    DAYS,
    HOURS,
    KEYS,
    PARTS,
    WEEKS,
    YEARS,
    mentions_time,
    names_a_part_of_time,
    names_dates,
    periods_counted,
    unqualified,
)
from .date_forms import clock_seconds
from .date_parts import parts_beside, parts_listed
from .fields import Field, levels_of
from .frame_keys import (
    NAME_THE_KEYS,
    DoubtError,
    has_the_usual_order,
    is_numeric,
    names_of,
    require_few_repeats,
    require_plainly_wide,
    wide_or_long,
    with_other_keys,
)
from .index import holds_years, looks_like_dates
from .keys import is_a_part_of_time
from .rival_dates import may_be_of_publication
from .time_fields import Time, candidates_for_time, time_in
from .warning import warn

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
    """A function that offers key=, date= and value= takes panels of any form.

    In any other, a frame is long only if its dates repeat, or its first column is a key.
    """

    def __init__(
        self, name: str, frame: pd.DataFrame, named: Named | None, numbers_date: bool
    ) -> None:
        self._name = name
        self._frame = frame
        self._named = named or Named()
        self._offers_names = named is not None
        self._numbers_date = numbers_date
        index = frame.index
        counts_rows = index.dtype.kind in "iu" and index.name is None and not holds_years(index)
        self._levels = [] if counts_rows else levels_of(index)
        self._columns: dict[int, Field] = {}
        holds_numbers = np.array([dtype.kind in "fiu" for dtype in frame.dtypes], bool)
        searched = ~holds_numbers | (np.cumsum(holds_numbers) <= _NUMERIC_SEARCHED)
        self._fields = [*self._levels, *map(self._column, np.flatnonzero(searched).tolist())]

    def _column(self, place: int) -> Field:
        if place not in self._columns:
            column = self._frame.iloc[:, place]
            self._columns[place] = Field(_plain(column.name), column, place)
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

    def _time_from(self, lead: Field, free: list[Field]) -> Time:
        """With its parts. One that is only guessed is refused, or is a key if it comes first."""
        parts = parts_beside(lead, free)
        guessed = [part.field for part in parts if part.is_guessed]
        if not guessed:
            return time_in(lead, parts)
        if self._named.key is None and guessed[0] is not self._fields[0]:
            listed = [lead.name, *(part.field.name for part in parts)]
            raise DoubtError(
                f"in {self._name}, {names_of(guessed)} could be part of the dates, or a key",
                f"set date={listed}, or {NAME_THE_KEYS}",
            )
        return self._time_from(lead, [field for field in free if field not in guessed])

    def _require_dates_of_observation(self, dates: Field, free: list[Field]) -> None:
        """Refuses dates that come after the periods in other columns, as those of loading do."""
        if dates.kind == "number" or dates.place is None:
            return
        others = [field for field in self._fields if field is not dates]
        for lead in others:
            is_a_year = lead.word in YEARS and holds_years(lead.whole)
            parts = parts_beside(lead, free) if is_a_year else []
            is_time = parts or lead.kind in ("date", "written date")
            if is_time and may_be_of_publication(dates, lead, parts, others):
                listed = [lead.name, *(part.field.name for part in parts)]
                raise DoubtError(
                    f"in {self._name}, the dates in {names_of([dates])} come after those in "
                    f"{names_of([lead, *(part.field for part in parts)])}",
                    f"name those of the observations, as in date={listed}, "
                    "and the other columns with key= and value=",
                )

    def _time(self, free: list[Field]) -> Time | None:
        # Where users cannot name the columns, numbers may be a regressor such as a trend.
        has_labels = any(field.kind == "label" for field in free)
        numbers_count = self._offers_names or self._numbers_date or has_labels
        candidates = candidates_for_time([f for f in free if numbers_count or not is_numeric(f)])
        levels = self._levels if self._frame.index.nlevels > 1 else []
        counts_in_parts = levels and all(names_a_part_of_time(level.word) for level in levels)
        is_in_the_index = all(field.place is None for field in candidates)
        if counts_in_parts and is_in_the_index and Calendar.of(self._frame.index).times is None:
            return None  # such as a day's number and its hour, which only order the rows
        if not candidates and self._frame.index.nlevels > 1 and self._offers_names:
            candidates = [f for f in free if f.place is None and f.kind == "number"]
        if len(candidates) > 1:
            raise DoubtError(
                f"{self._name} has several columns that could be its dates, {names_of(candidates)}",
                "name one with date=, and the others with key= and value=",
            )
        if not candidates:
            return None
        self._require_dates_of_observation(candidates[0], free)
        try:
            return self._time_from(candidates[0], free)
        except InputError:
            if candidates[0].values is self._frame.index and self._frame.index.is_unique:
                return None  # mere labels, as they are on one series
            raise

    def _require_time_down_the_rows(self, numbers: list[Field]) -> None:
        names = [field.name for field in numbers]
        if len(names) < 4 or not self._offers_names or self._named.key is not None:
            return
        has_labels = bool(self._levels) or any(field.kind == "label" for field in self._fields)
        across = levels_of(pd.Index(names))
        are_ragged = bool(self._frame.iloc[:, -1].hasnans and not numbers[0].labels.hasnans)
        count_time = periods_counted(names, any(map(_names_the_rows, self._fields)), are_ragged)
        if count_time or any(_are_dates(level, has_labels) for level in across):
            raise InputError(
                f"the columns of {self._name} are named by dates or periods, and time must run "
                "down the rows; put any labels in its index and transpose it with .T, "
                "or set key=[] if each column is a series"
            )

    def _evident_keys(self, free: list[Field], time: Time, series: int) -> list[Field]:
        """The other levels of a MultiIndex, or else the first of three columns in the usual order.

        A key with one value names a lone series, and is idle over several.
        """
        levels = [f for f in free if f.place is None and self._frame.index.nlevels > 1]
        keys = [level for level in levels if not names_a_part_of_time(level.word)]
        if not self._offers_names or series > 1:
            keys = [key for key in keys if len(key.labels) > 1]
        if len(time.values) == len(time.ranks):  # with no date twice, a level may only label them
            keys = [key for key in keys if not is_a_part_of_time(key)]
            doubtful = [key for key in keys if len(key.labels) > 1 and key.word not in KEYS]
            if doubtful and self._offers_names:
                raise wide_or_long(self._name, doubtful)
        columns = [field for field in self._fields if field.place is not None]
        if not keys and has_the_usual_order(columns, time) and columns[0] in free:
            return columns[:1]
        return keys

    def _keys(self, free: list[Field], time: Time | None, values: list[Field]) -> list[Field]:
        numbers = [field for field in free if is_numeric(field)]
        keys = []
        if time is not None:
            evident = self._evident_keys(free, time, len(values or numbers))
            keys = with_other_keys(self._name, evident, free, time, needs_a_value=not values)
        if keys or not self._offers_names:
            return keys
        require_plainly_wide(
            self._name, free, numbers + values if time is None else values or numbers, time
        )
        # A lone series in a long frame takes its name from a label that never changes.
        is_long = time is not None and time.fields[0].place is not None
        names = [field for field in free if field.kind == "label" and len(field.labels) == 1]
        names = [field for field in names if field.labels.dtype.kind != "b"]
        return names[:1] if is_long and len(values or numbers) == 1 else []

    def _value(self, free: list[Field], keys: list[Field]) -> list[Field]:
        """A long frame's one column of numbers."""
        values = [field for field in free if is_numeric(field) and field not in keys]
        if len(values) != 1:
            raise DoubtError(
                f"{self._name} has {'several columns' if values else 'no column'} of numbers "
                f"beside its key, {names_of(keys)}",
                "name its columns with key=, date= and value="
                + (f", where value is among {names_of(values)}" if values else ""),
            )
        return values

    def roles(self) -> Roles:
        keys, dates, values = map(self._called, self._named._fields, self._named)
        taken = [*(keys or ()), *(dates or ()), *(values or ())]
        if len(set(taken)) < len(taken) or dates == [] or values == []:
            raise InputError("key=, date= and value= must name different columns, or be left out")
        if values and any(field.place is None for field in values):
            raise InputError("value must name a column, and not a level of the index")
        free = [field for field in self._fields if field not in taken]
        if dates is None:
            time = self._time(free)
        elif dates[1:]:
            time = time_in(dates[0], parts_listed(dates[0], dates[1:]))
        else:
            time = self._time_from(dates[0], free)
        timed = time.fields if time else []
        if timed and timed[0].place is not None:
            timed = [*timed, *filter(_describes_the_date, free)]
            timed += [one for one in self._levels[-1:] if _numbers_the_rows(one, self._frame.index)]
        free = [field for field in free if field not in timed]
        if time is None:
            self._require_time_down_the_rows([field for field in free if is_numeric(field)])
        if keys is None:
            keys = self._keys(free, time, values or [])
        elif time is not None:
            require_few_repeats(self._name, keys, time)
        unread = [f for f in free if f.kind == "label" and names_dates(f.word) and f not in keys]
        if keys and time is None and unread:
            warn(f"in {self._name}, {names_of(unread)} holds no dates, so no row is moved")
        if keys and not values:
            values = self._value(free, keys)
        if values:
            return Roles(keys, time, [field.place for field in values if field.place is not None])
        if timed and timed[0].place is not None:  # other dates could be keys, but are no series
            timed += [field for field in free if field.kind in ("date", "written date")]
        places = {field.place for field in timed}
        return Roles(keys, time, [i for i in range(self._frame.shape[1]) if i not in places])


def _describes_the_date(field: Field) -> bool:
    """Beside a column of dates, a month's number or a time of day is no series."""
    word = unqualified(field.word)
    if word in _CALENDAR_PARTS and field.whole is not None:
        return word == "year" or bool(field.whole.max() <= 366)
    return clock_seconds(field.first_cell) is not None


def _are_dates(names: Field, has_labels: bool) -> bool:
    """Whether columns are named by dates. Years count only if the rows have labels."""
    if len(names.labels) < 2:
        return False
    has_years = holds_years(names.whole) or looks_like_dates(names.labels)
    return names.kind in ("date", "written date") or (has_years and has_labels)


def _names_the_rows(field: Field) -> bool:
    """As a column of the series' names does. An index may hold dates that cannot be read."""
    is_a_key = field.word in KEYS or (field.place is not None and not mentions_time(field.word))
    return is_a_key and field.kind == "label" and len(field.labels) == len(field.values)


def _plain(name: Hashable) -> Hashable:
    return name.item() if isinstance(name, np.number) else name


def _numbers_the_rows(level: Field, index: pd.Index) -> bool:
    """As the last level does that `concat` or `groupby` leaves over a column of dates."""
    return level.name is None and level.whole is not None and index.nlevels > 1 and index.is_unique


def _is_same(own: Hashable, name: Any) -> bool:
    return isinstance(name, Hashable) and own is not None and bool(own == name)


def roles_in(name: str, frame: pd.DataFrame, named: Named | None, numbers_date: bool) -> Roles:
    """`named` is None for a function that has no key=, date= and value=.

    There a column of numbers, such as years, is time only if `numbers_date`, or beside a key.
    """
    try:
        return _Search(name, frame, named, numbers_date).roles()
    except DoubtError as doubt:
        as_wide = "pass a frame with the dates as its index and a column for each series"
        raise InputError(f"{doubt.problem}; {as_wide if named is None else doubt.cure}") from None
