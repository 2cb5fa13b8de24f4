"""Many series as every function has them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .calendar import Calendar
from .sample import Sample
from .validation import Floats

_CACHED_ROWS = 256


class Many(NamedTuple):
    """Series with their `names`, which are None for a list or a matrix.

    With a `calendar`, they all have its rows, and `members` may be a matrix with one in each row.
    Without, each member is as it was passed, or is a `Sample`.
    """

    names: list[Hashable] | None
    members: Floats | list[Any]
    calendar: Calendar | None = None
    was_sorted: bool = False

    def dated(self) -> list[Any]:
        """Each member with its dates, as `intake` takes one series."""
        if self.calendar is None or isinstance(self.members, list):
            return list(self.members)
        names = self.names or [None] * len(self.members)
        return [
            Sample(values, self.calendar, name, self.was_sorted)
            for values, name in zip(self.members, names, strict=True)
        ]


def by_columns(matrix: Floats) -> Floats:
    """The transpose, copied in blocks that stay in cache unless it is already contiguous."""
    if matrix.flags.f_contiguous:
        return matrix.T
    out = np.empty(matrix.shape[::-1])
    for start in range(0, len(matrix), _CACHED_ROWS):
        out[:, start : start + _CACHED_ROWS] = matrix[start : start + _CACHED_ROWS].T
    return out
