"""The columns of a frame or a file, the levels of an index, and what kind of thing each holds."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd

from .column_names import key_of
from .date_forms import part_of_year
from .index import is_written_as_a_date, uncoded
from .validation import Integers

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")
_DATES = ("date", "datetime", "datetime64", "period", "timedelta", "timedelta64")
_SAMPLED = 1000


def _as_cell(value: Any) -> str:
    if pd.isna(value) is True:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


class Field:
    """A column, with its `place`, or a level of the index, which has none."""

    def __init__(self, name: Hashable, values: Any, place: int | None = None) -> None:
        self.name = name
        self.values = values
        self.place = place

    @cached_property
    def _coded(self) -> tuple[Integers, pd.Index]:
        codes, labels = pd.factorize(self.values, use_na_sentinel=False)
        return codes.astype(np.int64, copy=False), uncoded(pd.Index(labels, tupleize_cols=False))

    @property
    def codes(self) -> Integers:
        return self._coded[0]

    @property
    def labels(self) -> pd.Index:
        """The distinct values, in the order in which they first come."""
        return self._coded[1]

    def cells(self, count: int | None = None) -> list[str]:
        """The first `count` labels, or all, as a file would write them."""
        return [*map(_as_cell, self.labels[:count].tolist())]

    @cached_property
    def first_cell(self) -> str:
        """The first that is not blank."""
        return next((cell for cell in map(_as_cell, self._first[:50]) if cell), "")

    def is_twin_of(self, other: Field) -> bool:
        """Whether they part the rows into the same groups."""
        return len(self.labels) == len(other.labels) and np.array_equal(self.codes, other.codes)

    @property
    def repeats(self) -> bool:
        """Whether it has few enough values to tell series apart."""
        return 2 * len(self.labels) <= len(self.values)

    @cached_property
    def _first(self) -> pd.Index:
        head = self.values.take(np.arange(min(len(self.values), _SAMPLED)))
        first = uncoded(pd.Index(head, tupleize_cols=False)).dropna()
        return first if len(first) else self.labels.dropna()

    @cached_property
    def kind(self) -> str:
        """One of "number", "date", "written date" and "label"."""
        first = self._first
        if hasattr(first, "freq") or first.dtype.kind in "Mm" or first.inferred_type in _DATES:
            return "date"
        if first.dtype.kind in "fiu" or first.inferred_type in _NUMBERS:
            is_coded = self.values.dtype.name == "category"
            return "label" if is_coded and self.place is not None else "number"
        cells = first.unique()[:5] if first.inferred_type == "string" else ()
        if not len(cells) or not all(map(is_written_as_a_date, cells)):
            return "label"
        return "label" if len(cells) > 1 and all(map(part_of_year, cells)) else "written date"

    @cached_property
    def whole(self) -> pd.Index | None:
        """The distinct values as whole numbers, if that is what they are or spell."""
        with suppress(TypeError, ValueError, OverflowError):
            if self._first.dtype.kind != "b" and not (self._first.astype(float) % 1).any():
                numbers = self.labels.astype(float).to_numpy()
                if np.all(np.abs(numbers) < 2**53) and not (numbers % 1).any():
                    return pd.Index(numbers.astype(np.int64))
        return None

    @property
    def runs_evenly(self) -> bool:
        """Whether its values are whole numbers that count in even steps, with few absent."""
        if self.whole is None or len(self.whole) < 3:
            return False
        steps = np.diff(np.sort(self.whole))
        return bool(np.mean(steps == np.gcd.reduce(steps)) >= 0.7)

    @property
    def word(self) -> str:
        return key_of(self.name) if isinstance(self.name, str) else ""


def levels_of(index: pd.Index) -> list[Field]:
    if index.nlevels == 1:
        return [Field(index.name, index)]
    levels = zip(index.names, index.codes, index.levels, strict=True)
    return [
        Field(name, pd.Categorical.from_codes(codes, uncoded(level)))
        for name, codes, level in levels
    ]


def combined(first: Integers, second: Integers) -> Integers:
    """A code for each pair of codes, in the order in which the pairs first come."""
    codes: Integers = pd.factorize(first * (second.max(initial=0) + 1) + second)[0]
    return codes


def combined_codes(fields: Sequence[Field]) -> Integers:
    """The same for the values of one field or several."""
    return reduce(combined, (field.codes for field in fields))


def first_rows(codes: Integers) -> Integers:
    """The row in which each code first comes, of codes that are numbered in that order."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
