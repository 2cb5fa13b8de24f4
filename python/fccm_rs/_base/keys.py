"""The columns that tell a panel's series apart, in a frame or in a file.

`ranks` are the rows' dates, numbered from 0 in order of time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .column_names import names_a_part_of_time, names_flags
from .date_forms import is_a_weekday, part_of_year
from .fields import Field, combined_codes
from .validation import Integers

_SHORTEST_SERIES = 2


class Candidates(NamedTuple):
    """The fields that could be keys: `labels` or codes, and whole `numbers` that may be data."""

    labels: list[Field]
    numbers: list[Field]


def members_of(keys: Sequence[Field], rows: int) -> Integers:
    """The number of each row's series, in the order in which the series first come."""
    return combined_codes(keys) if keys else np.zeros(rows, np.int64)


def _repeats(members: Integers, ranks: Integers) -> int:
    cells = members * (ranks.max(initial=0) + 1) + ranks
    if cells.max(initial=0) < 4 * len(cells):
        return len(cells) - int(np.count_nonzero(np.bincount(cells)))
    return len(cells) - len(pd.unique(cells))


def repeats_under(keys: Sequence[Field], ranks: Integers) -> int:
    """The number of rows whose series already has their date."""
    return _repeats(members_of(keys, len(ranks)), ranks)


def is_a_part_of_time(field: Field) -> bool:
    """By its name, or by labels such as months or weekdays."""
    if names_a_part_of_time(field.word):
        return True
    if field.kind != "label" or not 4 <= len(field.labels) <= 12:
        return False
    return all(part_of_year(cell) or is_a_weekday(cell) for cell in field.cells())


def comes_in_runs(field: Field, ranks: Integers) -> bool:
    """Whether each of its few values has one stretch of time to itself."""
    changes = np.count_nonzero(np.diff(field.codes[np.argsort(ranks)]))
    return 0 < int(changes) < len(field.labels) <= len(ranks) / 4


def _is_before(field: Field, other: Field) -> bool:
    return field.place is not None and other.place is not None and field.place < other.place


def _without_twins(fields: Sequence[Field]) -> list[Field]:
    """Of those that part the rows alike, as a code and its name do, the first that is in words."""
    kept: list[Field] = []
    for field in fields:
        twin = next((i for i, one in enumerate(kept) if one.is_twin_of(field)), None)
        if twin is None:
            kept.append(field)
        elif kept[twin].whole is not None and (
            field.whole is None or _is_before(field, kept[twin])
        ):
            kept[twin] = field
    return kept


def fewest_keys(
    candidates: Candidates, ranks: Integers, given: Sequence[Field] = ()
) -> list[Field]:
    """The `given` keys, and the fewest others that leave no series with a date twice.

    Each step adds the field that leaves the series longest. Of equals it takes a label, then the
    first. A column that is named as time is never a key.
    """
    rows = len(ranks)
    keys = list(given)
    repeats = repeats_under(keys, ranks)
    fields = [*candidates.labels, *candidates.numbers] if repeats else []
    fields = _without_twins([one for one in fields if not names_a_part_of_time(one.word)])
    while repeats:
        # A flag or a small count can tell a few rows apart by chance; a key tells many.
        most_left = repeats - max(0.05 * repeats, 0.02 * rows, _SHORTEST_SERIES)
        trials = []
        for field in fields:
            members = members_of([*keys, field], rows)
            count = int(members.max()) + 1
            left = _repeats(members, ranks)
            if left <= most_left and count * _SHORTEST_SERIES <= rows:
                trials.append(((rows - left) / count, field, left))
        if not trials:
            break
        _, best, repeats = max(trials, key=lambda trial: trial[0])
        keys.append(best)
        fields.remove(best)
    for key in keys[len(given) : -1]:
        rest = [other for other in keys if other is not key]
        if repeats_under(rest, ranks) == repeats:
            keys = rest
    # Numbers that leave many dates twice are data that happened to differ.
    if repeats > 0.01 * rows:
        return [key for key in keys if key in given or key not in candidates.numbers]
    return keys


def is_fixed_by(groups: Integers, field: Field) -> bool:
    """Whether the field has one value in each group."""
    last = np.zeros(groups.max() + 1, np.int64)
    last[groups] = field.codes
    return np.array_equal(last[groups], field.codes)


def rivals_of(keys: Sequence[Field], candidates: Candidates, ranks: Integers) -> list[Field]:
    """The fields that change within these keys' series, and that could be keys all the same.

    A label could be a product that replaced another. Numbers could part the rows just as well.
    """
    members = members_of(keys, len(ranks))

    def marks_the_date(field: Field) -> bool:
        """As a holiday does in every series."""
        return bool(keys) and is_fixed_by(ranks, field) and not comes_in_runs(field, ranks)

    def is_a_rival(field: Field) -> bool:
        if names_flags(field.word) or not field.repeats or is_fixed_by(members, field):
            return False
        return not is_a_part_of_time(field) and not marks_the_date(field)

    if rivals := [field for field in candidates.labels if is_a_rival(field)]:
        return rivals
    numbers = [field for field in candidates.numbers if field not in keys]
    for group in [*([field] for field in numbers), numbers] if keys and numbers else []:
        other = members_of(group, len(ranks))
        is_as_good = other.max() <= members.max() and not _repeats(other, ranks)
        if is_as_good and not np.array_equal(other, members):
            return group
    return []
