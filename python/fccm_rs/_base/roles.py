"""Which of a frame's fields are its keys, its time and its values. A doubt is refused."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from .fields import (
    Field,
    Time,
    candidates_for_time,
    combined,
    first_rows,
    levels_of,
    time_in,
    with_parts,
)
from .index import holds_years
from .validation import Integers

# Keys and time are sought among every column that is not numeric, and this many that are.
_NUMERIC_SEARCHED = 20
_MOST_NUMERIC_KEYS = 8
# A key explains many repeated dates. A flag or a count can explain a few by chance.
_SHARE_REPEATED = 0.25
_MOST_NAMED = 20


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


def members_of(keys: Sequence[Field], rows: int) -> Integers:
    """The number of each row's series, in the order in which the series first come."""
    members = keys[0].codes if keys else np.zeros(rows, np.int64)
    for key in keys[1:]:
        members = combined(members, key.codes)
    return members


def _repeats(members: Integers, ranks: Integers) -> int:
    """The number of rows whose series already has their date."""
    cells = members * (ranks.max(initial=0) + 1) + ranks
    if cells.max(initial=0) < 4 * len(cells):
        return len(cells) - int(np.count_nonzero(np.bincount(cells)))
    return len(cells) - len(pd.unique(cells))


def _is_fixed_by(groups: Integers, field: Field) -> bool:
    """Whether the field has one value in each group."""
    last = np.zeros(groups.max() + 1, np.int64)
    last[groups] = field.codes
    return np.array_equal(last[groups], field.codes)


def _names(fields: Sequence[Field]) -> str:
    names = [field.name for field in fields]
    return repr(names[0] if len(names) == 1 else names)


class _Search:
    """`offers_names` says that the function takes key=, date= and value=, and panels of any form.

    Elsewhere a column of numbers is always a series.
    """

    def __init__(self, name: str, frame: pd.DataFrame, named: Named, offers_names: bool) -> None:
        self._name = name
        self._frame = frame
        self._named = named
        self._offers_names = offers_names
        self._rows = len(frame)
        index = frame.index
        counts_rows = index.dtype.kind in "iu" and index.name is None and not holds_years(index)
        self._levels = [] if counts_rows else levels_of(index)
        self._columns: dict[int, Field] = {}
        is_numeric = np.array([dtype.kind in "fiu" for dtype in frame.dtypes], bool)
        searched = ~is_numeric | (np.cumsum(is_numeric) <= _NUMERIC_SEARCHED)
        self._fields = [*self._levels, *map(self._column, np.flatnonzero(searched).tolist())]

    def _column(self, place: int) -> Field:
        if place not in self._columns:
            column = self._frame.iloc[:, place].array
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

    def _refusal(self, problem: str, cure: str) -> InputError:
        if not self._offers_names:
            cure = "pass a frame with the dates as its index and a column for each series"
        return InputError(f"{problem}; {cure}")

    def _wide_or_long(self, reason: str, keys: Sequence[Field]) -> InputError:
        return self._refusal(
            f"{self._name} could be wide or long, since {reason}",
            f"if it is long, name its columns with key=, date= and value=, as in key={_names(keys)}"
            "; if each column is a series, set key=[]",
        )

    def _time(self, free: list[Field]) -> Time | None:
        if not self._offers_names:  # years count only beside a key, or in the index
            has_labels = any(field.kind == "label" for field in free)
            free = [f for f in free if f.kind != "number" or f.place is None or has_labels]
        candidates = candidates_for_time(free)
        if not candidates and self._frame.index.nlevels > 1 and self._offers_names:
            candidates = [f for f in free if f.place is None and f.kind == "number"]
        if len(candidates) > 1:
            raise self._refusal(
                f"{self._name} has several columns that could be its dates, {_names(candidates)}",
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

    def _numeric_panel(self, numbers: list[Field]) -> Sequence[Field]:
        """Columns of whole numbers that look like keys and a counter: they fill a grid, once."""
        whole = [field for field in numbers if field.whole is not None and field.repeats]
        whole = [field for field in whole if len(field.labels) > 1]
        if len(whole) > _MOST_NUMERIC_KEYS or self._rows < 12:
            return []
        for group in (*combinations(whole, 2), *combinations(whole, 3)):
            is_dense = prod(len(field.labels) for field in group) <= 2 * self._rows
            if is_dense and len(group) < len(numbers):
                *keys, counter = sorted(group, key=lambda field: len(field.labels))
                if not _repeats(members_of(keys, self._rows), counter.codes):
                    return keys
        return []

    def _keys_without_time(self, free: list[Field], numbers: list[Field]) -> list[Field]:
        if not self._offers_names:
            return []
        if self._frame.index.nlevels > 1:
            raise self._wide_or_long("no level of its index holds dates", self._levels[:1])
        labels = [f for f in free if f.kind == "label" or f.place is None]
        labels = [field for field in labels if field.repeats and len(field.labels) > 1]
        if suspects := labels or self._numeric_panel(numbers):
            raise self._wide_or_long(f"the values of {_names(suspects)} repeat", suspects)
        return []

    def _keys_of_distinct_dates(self, free: list[Field], time: Time, count: int) -> list[Field]:
        """Series that never overlap in time share no date, so only a label can give them away."""
        if not self._offers_names:
            return []
        labels = [field for field in free if field.kind == "label" and field.repeats]
        in_the_index = time.fields[0].place is None
        if count == 1 and labels and not in_the_index and all(len(f.labels) == 1 for f in labels):
            return labels[:1]
        order = np.argsort(time.ranks)

        def comes_in_runs(field: Field) -> bool:
            changes = np.count_nonzero(np.diff(field.codes[order]))
            return 0 < changes < len(field.labels) <= self._rows / 4

        # Under an index of dates a frame is usually wide, with perhaps a note or a dummy.
        is_usually_wide = in_the_index and count > 1
        suspects = [
            field
            for field in labels
            if len(field.labels) > 1 and (not is_usually_wide or comes_in_runs(field))
        ]
        suspects += [
            field
            for field in free
            if field.kind == "number"
            and field.whole is not None
            and comes_in_runs(field)
            and not (in_the_index and set(field.whole) == {0, 1})
        ]
        if suspects:
            raise self._wide_or_long(f"the values of {_names(suspects)} repeat", suspects)
        return []

    def _has_the_usual_order(self, free: list[Field], time: Time) -> bool:
        """Whether the columns are a key, a date and a value, and not the other way round."""
        if self._frame.shape[1] != 3 or [field.place for field in time.fields] != [1]:
            return False
        first, last = self._column(0), self._column(2)
        if first not in free or last.kind != "number" or len(first.labels) == self._rows:
            return False
        if first.kind != "number" or len(first.labels) == 1:
            return True
        if first.whole is None or not first.repeats or len(time.values) == self._rows:
            return False
        could_be_last = last.whole is not None and len(last.labels) < len(first.labels)
        return not could_be_last or _repeats(last.codes, time.ranks) > 0

    def _keys(self, free: list[Field], time: Time, values: list[Field] | None) -> list[Field]:
        """The fewest fields that leave no series with a date twice."""
        numbers = [f for f in free if f.kind == "number" and f.place is not None]
        keys = [f for f in free if f.place is None and self._frame.index.nlevels > 1]
        if not self._offers_names:
            keys = [key for key in keys if len(key.labels) > 1]
        if not keys and self._has_the_usual_order(free, time):
            keys = [self._column(0)]
        members = members_of(keys, self._rows)
        repeats = _repeats(members, time.ranks)
        if not repeats:
            return keys or self._keys_of_distinct_dates(free, time, len(values or numbers))
        labels = [f for f in free if f not in numbers and f not in keys and f.repeats]
        whole = [
            field
            for field in numbers
            if field not in keys
            and field.whole is not None
            and len(field.labels) * len(time.values) <= 4 * self._rows
        ]
        while repeats >= _SHARE_REPEATED * self._rows:
            has_spare_numbers = values or sum(field not in keys for field in numbers) > 1
            trials = [f for f in labels + (whole if has_spare_numbers else []) if f not in keys]
            left = [_repeats(members_of([*keys, f], self._rows), time.ranks) for f in trials]
            # A number is a key only if it settles every date.
            ranked = [
                (count, field in whole, len(field.labels), i)
                for i, (field, count) in enumerate(zip(trials, left, strict=True))
                if count < repeats and (field in labels or not count)
            ]
            if not ranked:
                break
            repeats, *_, best = min(ranked)
            keys.append(trials[best])
            members = members_of(keys, self._rows)
        unexplained = [
            field
            for field in labels
            if field not in keys
            and not _is_fixed_by(members, field)
            and not (keys and _is_fixed_by(time.ranks, field))
        ]
        if unexplained:
            raise self._refusal(
                f"in {self._name}, {_names(unexplained)} may or may not tell series apart",
                f"name the columns that do with key=, as in key={_names(keys or unexplained)}, "
                "and the others with date= and value=",
            )
        self._require_few_repeats(keys, time, repeats)
        return keys

    def _require_few_repeats(self, keys: list[Field], time: Time, repeats: int) -> None:
        """A few spoil only their own series. Many mean that a key is missing."""
        if not repeats or (keys and repeats < _SHARE_REPEATED * self._rows):
            return
        members = members_of(keys, self._rows)
        is_new = np.zeros(self._rows, bool)
        is_new[first_rows(combined(members, time.ranks))] = True
        date = str(time.values[time.ranks[np.argmin(is_new)]]).removesuffix(" 00:00:00")
        raise self._refusal(
            f"in {self._name}, the dates repeat at {date}",
            "name every column that tells its series apart with key=, and the others with date= "
            "and value=, or keep one row for each series and date",
        )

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
                "transpose it with .T, or set key=[] if each column is a series"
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
        numbers = [field for field in free if field.kind == "number" and field.place is not None]
        if time is None:
            self._require_time_down_the_rows(numbers)
            if keys is None:
                keys = self._keys_without_time(free, numbers + (values or []))
        elif keys is None:
            keys = self._keys(free, time, values)
        else:
            members = members_of(keys, self._rows)
            self._require_few_repeats(keys, time, _repeats(members, time.ranks))
        if keys and not values:
            values = [field for field in numbers if field not in keys]
            if len(values) != 1:
                raise self._refusal(
                    f"{self._name} has {'several columns' if values else 'no column'} of numbers "
                    f"beside its key, {_names(keys)}",
                    "name its columns with key=, date= and value=, as in "
                    f"value={values[-1].name if values else 'y'!r}",
                )
        if values:
            return Roles(keys, time, [field.place for field in values if field.place is not None])
        timed = {field.place for field in time.fields} if time else set()
        return Roles(keys, time, [i for i in range(self._frame.shape[1]) if i not in timed])


def _is_same(own: Hashable, name: Any) -> bool:
    return isinstance(name, Hashable) and own is not None and bool(own == name)


def roles_in(name: str, frame: pd.DataFrame, named: Named | None) -> Roles:
    """`named` is None for a function that has no key=, date= and value=."""
    return _Search(name, frame, named or Named(), named is not None).roles()
