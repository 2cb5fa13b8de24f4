"""Which of a frame's fields tell its series apart. A doubt is refused."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import prod

import numpy as np
import pandas as pd

from ..errors import InputError
from .column_names import names_a_part_of_time
from .date_forms import is_a_weekday, part_of_year
from .fields import Field, combined, first_rows
from .text import listing
from .time_fields import Time
from .validation import Integers

_MOST_NUMERIC_KEYS = 8
# A key explains many repeated dates. A flag or a count can explain a few by chance.
_SHARE_REPEATED = 0.25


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


def _is_a_part_of_time(field: Field) -> bool:
    """By its name, or by labels such as months or weekdays."""
    if names_a_part_of_time(field.word):
        return True
    if field.kind != "label" or not 4 <= len(field.labels) <= 12:
        return False
    return all(part_of_year(str(label)) or is_a_weekday(str(label)) for label in field.labels)


def names_of(fields: Sequence[Field]) -> str:
    return listing(["the index" if one.name is None else repr(one.name) for one in fields])


class KeySearch:
    """`offers_names` says that the function takes key=, date= and value=, and panels of any form.

    Elsewhere a frame is long only if its dates repeat, or its first column is a key.
    """

    def __init__(
        self, name: str, frame: pd.DataFrame, fields: list[Field], offers_names: bool
    ) -> None:
        self._name = name
        self._frame = frame
        self._fields = fields
        self._offers_names = offers_names
        self._rows = len(frame)

    def refusal(self, problem: str, cure: str) -> InputError:
        if not self._offers_names:
            cure = "pass a frame with the dates as its index and a column for each series"
        return InputError(f"{problem}; {cure}")

    def _wide_or_long(self, reason: str) -> InputError:
        return self.refusal(
            f"{self._name} could be wide or long, since {reason}",
            "if it is long, name its columns with key=, date= and value=; "
            "if each column is a series, set key=[]",
        )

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
                    return group
        return []

    def without_time(self, free: list[Field], numbers: list[Field]) -> list[Field]:
        """Refuses a frame with no dates in which something looks like a key."""
        if not self._offers_names:
            return []
        labels = [f for f in free if f.kind == "label" or f.place is None]
        labels = [field for field in labels if not _is_a_part_of_time(field)]
        labels = [field for field in labels if field.repeats and len(field.labels) > 1]
        if suspects := labels or self._numeric_panel(numbers):
            raise self._wide_or_long(f"the values of {names_of(suspects)} repeat")
        return []

    def _of_distinct_dates(self, free: list[Field], time: Time, count: int) -> list[Field]:
        """Series that never overlap in time share no date, so only a label can give them away."""
        if not self._offers_names:
            return []
        labels = [field for field in free if field.kind == "label" and field.repeats]
        labels = [f for f in labels if f.labels.dtype.kind != "b" and not _is_a_part_of_time(f)]
        in_the_index = time.fields[0].place is None
        if count == 1 and labels and not in_the_index and all(len(f.labels) == 1 for f in labels):
            return labels[:1]
        # Under an index of dates a frame is usually wide, with perhaps a note or a dummy.
        is_usually_wide = in_the_index and count > 1
        suspects = [
            field
            for field in labels
            if len(field.labels) > 1 and (not is_usually_wide or self._comes_in_runs(field, time))
        ]
        suspects += [
            field
            for field in free
            if field.kind == "number"
            and field.whole is not None
            and self._comes_in_runs(field, time)
            and not (in_the_index and set(field.whole) == {0, 1})
        ]
        if suspects:
            raise self._wide_or_long(f"the values of {names_of(suspects)} repeat")
        return []

    def _has_the_usual_order(self, free: list[Field], time: Time) -> bool:
        """Whether the columns are a key, a date and a value, and not the other way round."""
        if self._frame.shape[1] != 3 or [field.place for field in time.fields] != [1]:
            return False
        columns = {field.place: field for field in self._fields}
        first, last = columns[0], columns[2]
        if first not in free or last.kind != "number" or len(first.labels) == self._rows:
            return False
        if first.kind != "number" or len(first.labels) == 1:
            return True
        if not first.repeats or len(time.values) == self._rows:
            return False
        if first.whole is None:
            return not _repeats(first.codes, time.ranks)
        could_be_last = last.whole is not None and len(last.labels) < len(first.labels)
        return not could_be_last or _repeats(last.codes, time.ranks) > 0

    def beside(self, free: list[Field], time: Time, values: list[Field] | None) -> list[Field]:
        """The fewest fields that leave no series with a date twice."""
        numbers = [f for f in free if f.kind == "number" and f.place is not None]
        levels = [f for f in free if f.place is None and self._frame.index.nlevels > 1]
        keys = [level for level in levels if not names_a_part_of_time(level.word)]
        # A key with one value names a lone series, and is idle over several.
        if not self._offers_names or len(values or numbers) > 1:
            keys = [key for key in keys if len(key.labels) > 1]
        free = [field for field in free if not names_a_part_of_time(field.word)]
        if not keys and self._has_the_usual_order(free, time):
            keys = [field for field in free if field.place == 0]
        members = members_of(keys, self._rows)
        repeats = _repeats(members, time.ranks)
        if not repeats:
            return keys or self._of_distinct_dates(free, time, len(values or numbers))
        labels = [f for f in free if f not in numbers and f not in keys and f.repeats]
        whole = [
            field
            for field in numbers
            if field in free
            and field not in keys
            and field.whole is not None
            and len(field.labels) * len(time.values) <= 4 * self._rows
        ]
        given = len(keys)
        while repeats >= _SHARE_REPEATED * self._rows:
            has_spare_numbers = values or sum(field not in keys for field in numbers) > 1
            trials = [f for f in labels + (whole if has_spare_numbers else []) if f not in keys]
            left = [_repeats(members_of([*keys, f], self._rows), time.ranks) for f in trials]
            # A number is a key only if no label helps, and it settles every date.
            ranked = [
                (field in whole, count, len(field.labels), i)
                for i, (field, count) in enumerate(zip(trials, left, strict=True))
                if count < repeats and (field in labels or not count)
            ]
            if not ranked:
                break
            _, repeats, _, best = min(ranked)
            keys.append(trials[best])
        for key in keys[given:-1]:
            rest = [other for other in keys if other is not key]
            if _repeats(members_of(rest, self._rows), time.ranks) == repeats:
                keys = rest
        if unexplained := self._rivals(keys, labels, whole, time):
            raise self.refusal(
                f"in {self._name}, {names_of(unexplained)} may or may not tell series apart",
                "name every column that does with key=, and the others with date= and value=",
            )
        self.require_few_repeats(keys, time, repeats)
        return keys

    def _rivals(
        self, keys: list[Field], labels: list[Field], whole: list[Field], time: Time
    ) -> list[Field]:
        """The fields that change within a series, and that could be keys all the same."""
        members = members_of(keys, self._rows)

        def marks_the_date(field: Field) -> bool:
            """Such as a holiday. In runs it may be a product that replaced another."""
            if not keys or not _is_fixed_by(time.ranks, field):
                return False
            return _is_a_part_of_time(field) or not self._comes_in_runs(field, time)

        changing = [f for f in labels if f not in keys and not _is_fixed_by(members, f)]
        if rivals := [field for field in changing if not marks_the_date(field)]:
            return rivals
        numbers = [field for field in whole if field not in keys]
        for group in [*([field] for field in numbers), numbers]:
            other = members_of(group, self._rows)
            is_as_good = other.max() <= members.max() and not _repeats(other, time.ranks)
            if group and is_as_good and not np.array_equal(other, members):
                return group
        return []

    def _comes_in_runs(self, field: Field, time: Time) -> bool:
        """Whether each of its few values has one stretch of time to itself."""
        changes = np.count_nonzero(np.diff(field.codes[np.argsort(time.ranks)]))
        return 0 < int(changes) < len(field.labels) <= self._rows / 4

    def require_few_repeats(
        self, keys: list[Field], time: Time, repeats: int | None = None
    ) -> None:
        """A few spoil only their own series. Many mean that a key is missing."""
        members = members_of(keys, self._rows)
        repeats = _repeats(members, time.ranks) if repeats is None else repeats
        if not repeats or (keys and repeats < _SHARE_REPEATED * self._rows):
            return
        is_new = np.zeros(self._rows, bool)
        is_new[first_rows(combined(members, time.ranks))] = True
        date = str(time.values[time.ranks[np.argmin(is_new)]]).removesuffix(" 00:00:00")
        raise self.refusal(
            f"in {self._name}, the dates repeat at {date}",
            "name every column that tells its series apart with key=, and the others with date= "
            "and value=, or keep one row for each series and date",
        )
