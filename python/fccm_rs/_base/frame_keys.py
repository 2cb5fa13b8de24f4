"""Whether a frame is wide or long, and its keys if it is long. A doubt is refused."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import prod

import numpy as np

from .calendar import DROP_THE_YEARS, date_label
from .column_names import mentions_time, names_a_part_of_time
from .fields import Field, combined, first_rows
from .keys import (
    Candidates,
    comes_in_runs,
    fewest_keys,
    is_a_part_of_time,
    members_of,
    repeats_under,
    rivals_of,
)
from .text import listing
from .time_fields import Time

_MOST_NUMERIC_KEYS = 8
# A key explains many repeated dates. A flag or a count can explain a few by chance.
_SHARE_REPEATED = 0.25
NAME_THE_KEYS = (
    "name every column that tells its series apart with key=, and the others with date= and value="
)


class DoubtError(Exception):
    """A `problem` with a frame's columns, and its `cure` where users can name them."""

    def __init__(self, problem: str, cure: str) -> None:
        super().__init__(problem, cure)
        self.problem = problem
        self.cure = cure


def names_of(fields: Sequence[Field]) -> str:
    return listing(["the index" if one.name is None else repr(one.name) for one in fields])


def wide_or_long(name: str, suspects: Sequence[Field]) -> DoubtError:
    return DoubtError(
        f"{name} could be wide or long, since the values of {names_of(suspects)} repeat",
        "if it is long, name its columns with key=, date= and value=; "
        "if each column is a series, set key=[]",
    )


def is_numeric(field: Field) -> bool:
    """Whether it is a column of numbers, and so may be a series."""
    return field.kind == "number" and field.place is not None


def has_the_usual_order(columns: Sequence[Field], time: Time) -> bool:
    """Whether these are a key, a date and a value, and not the other way round."""
    if len(columns) != 3 or time.fields != [columns[1]]:
        return False
    first, _, last = columns
    rows = len(time.ranks)
    if names_a_part_of_time(first.word) or last.kind != "number" or len(first.labels) == rows:
        return False
    if len(time.values) == rows and (mentions_time(first.word) or is_a_part_of_time(first)):
        return False
    if first.kind != "number" or len(first.labels) == 1:
        return True
    if not first.repeats:
        return False
    if len(time.values) == rows:
        return first.whole is not None and comes_in_runs(first, np.arange(rows))
    if first.whole is None:
        return not repeats_under([first], time.ranks)
    could_be_last = last.whole is not None and len(last.labels) < len(first.labels)
    return not could_be_last or repeats_under([last], time.ranks) > 0


def require_few_repeats(name: str, keys: list[Field], time: Time) -> None:
    """A few spoil only their own series. Many mean that a key is missing."""
    rows = len(time.ranks)
    repeats = repeats_under(keys, time.ranks)
    if not repeats or (keys and repeats < _SHARE_REPEATED * rows):
        return
    is_new = np.zeros(rows, bool)
    is_new[first_rows(combined(members_of(keys, rows), time.ranks))] = True
    date = date_label(time.values[time.ranks[np.argmin(is_new)]])
    cure = f"{NAME_THE_KEYS}, or keep one row for each series and date"
    if time.fields[0].place is None and time.values.dtype.kind in "iuf":
        cure += f". {DROP_THE_YEARS}"
    raise DoubtError(f"in {name}, the dates repeat at {date}", cure)


def with_other_keys(
    name: str, given: list[Field], free: list[Field], time: Time, needs_a_value: bool
) -> list[Field]:
    """The `given` keys, and any of the `free` fields that repeated dates call for."""
    rows = len(time.ranks)
    if not repeats_under(given, time.ranks):
        return given
    free = [field for field in free if field not in given]
    numbers = [field for field in free if is_numeric(field)]
    labels = [field for field in free if field not in numbers and field.repeats]
    # As a key, a number must leave each series a quarter of the dates.
    spare = [] if needs_a_value and len(numbers) == 1 else numbers
    whole = [
        field
        for field in spare
        if field.whole is not None and len(field.labels) * len(time.values) <= 4 * rows
    ]
    candidates = Candidates(labels, whole)
    keys = fewest_keys(candidates, time.ranks, given)

    def explains_few(key: Field) -> bool:
        others = [other for other in keys if other is not key]
        return repeats_under(others, time.ranks) < _SHARE_REPEATED * rows

    doubtful = [*filter(explains_few, keys[len(given) :])]
    if doubtful := doubtful or rivals_of(keys, candidates, time.ranks):
        raise DoubtError(
            f"in {name}, {names_of(doubtful)} may or may not tell series apart", NAME_THE_KEYS
        )
    require_few_repeats(name, keys, time)
    return keys


def _numeric_panel(numbers: list[Field]) -> Sequence[Field]:
    """Columns of whole numbers that look like keys and a counter: they fill a grid, once."""
    whole = [field for field in numbers if field.whole is not None and field.repeats]
    whole = [field for field in whole if len(field.labels) > 1]
    if not whole or len(whole) > _MOST_NUMERIC_KEYS or (rows := len(whole[0].values)) < 12:
        return []
    for group in (*combinations(whole, 2), *combinations(whole, 3)):
        is_dense = prod(len(field.labels) for field in group) <= 2 * rows
        if is_dense and len(group) < len(numbers):
            *keys, counter = sorted(group, key=lambda field: len(field.labels))
            if not repeats_under(keys, counter.codes):
                return group
    return []


def _keys_without_dates(free: list[Field], numbers: list[Field]) -> Sequence[Field]:
    labels = [field for field in free if field.kind == "label" or field.place is None]
    labels = [field for field in labels if field.repeats and len(field.labels) > 1]
    return [field for field in labels if not is_a_part_of_time(field)] or _numeric_panel(numbers)


def _could_number_series(field: Field, time: Time, in_the_index: bool) -> bool:
    """Whether these whole numbers come in runs, of time or of rows, or take turns."""
    is_a_dummy = in_the_index and set(field.labels) == {0, 1}
    if is_a_dummy or mentions_time(field.word) or not field.repeats:
        return False
    in_time = field.codes[np.argsort(time.ranks)]
    count = len(field.labels)
    takes_turns = count > 1 and np.array_equal(in_time[count:], in_time[:-count])
    rows = np.arange(len(in_time))
    return takes_turns or comes_in_runs(field, time.ranks) or comes_in_runs(field, rows)


def _keys_of_distinct_dates(free: list[Field], numbers: list[Field], time: Time) -> list[Field]:
    """Series that never overlap in time share no date, so only a label can give them away."""
    in_the_index = time.fields[0].place is None
    labels = [field for field in free if field.kind == "label" and field.labels.dtype.kind != "b"]
    labels = rivals_of([], Candidates(labels, []), time.ranks)
    # Under an index of dates a frame is usually wide, with perhaps a note or a dummy.
    if in_the_index and len(numbers) > 1:
        labels = [field for field in labels if comes_in_runs(field, time.ranks)]
    whole = [field for field in free if field.kind == "number" and field.whole is not None]
    return labels + [field for field in whole if _could_number_series(field, time, in_the_index)]


def require_plainly_wide(
    name: str, free: list[Field], numbers: list[Field], time: Time | None
) -> None:
    """Refuses a frame in which no date comes twice, but something looks like a key."""
    if time is None:
        suspects = _keys_without_dates(free, numbers)
    else:
        suspects = _keys_of_distinct_dates(free, numbers, time)
    if suspects:
        raise wide_or_long(name, suspects)
