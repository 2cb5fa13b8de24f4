"""The columns and index levels of a frame: which hold numbers, labels or time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from .column_names import DAYS, KEYS, PARTS, key_of, names_time
from .date_columns import DateError, from_cells, from_parts
from .date_forms import part_of_year, written
from .date_numbers import from_numbers
from .frequency import as_periods
from .index import as_dates, holds_years, uncoded
from .validation import Integers

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")
_DATES = ("date", "datetime", "datetime64", "period", "timedelta", "timedelta64")
_SAMPLED = 1000
_PARTS_OF_A_YEAR = ([*range(1, 5)], [*range(1, 13)])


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

    @property
    def repeats(self) -> bool:
        """Whether it has few enough values to tell series apart."""
        return 2 * len(self.labels) <= len(self.values)

    @cached_property
    def _first(self) -> pd.Index:
        first = uncoded(pd.Index(self.values[:_SAMPLED], tupleize_cols=False)).dropna()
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
        if first.inferred_type == "string":
            forms = [written(cell) for cell in first.unique()[:5]]
            if all(form and form.kind != "year" and form.year >= 1600 for form in forms):
                return "written date"
        return "label"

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


def first_rows(codes: Integers) -> Integers:
    """The row in which each code first comes, of codes that are numbered in that order."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


class Time(NamedTuple):
    """The `fields` that hold it, its distinct `values` in order, and each row's rank among them.

    A row with no date has the last rank, whose value is missing.
    """

    fields: list[Field]
    values: pd.Index
    ranks: Integers

    @classmethod
    def of(cls, fields: list[Field], values: pd.Index, codes: Integers, parsed: bool) -> Time:
        """Dates that were `parsed` become months, quarters or years if they step by those."""
        ranks, distinct = pd.factorize(values, sort=True, use_na_sentinel=False)
        if parsed and not distinct.hasnans and (periods := as_periods(distinct)).is_unique:
            distinct = periods
        name = fields[0].name if len(fields) == 1 else None
        return cls(fields, distinct.rename(name), ranks[codes])

    @property
    def rows(self) -> pd.Index:
        return self.values[self.ranks]


def _parsed(labels: pd.Index) -> pd.Index:
    present = labels.notna()
    dates = from_cells([str(label) for label in labels[present]], None)
    return dates.take(np.where(present, np.cumsum(present) - 1, -1), fill_value=pd.NaT)


def _packed_dates(field: Field) -> pd.Index | None:
    """Numbers such as 202001 and 20200131, or years with a fraction, as dates."""
    if field.whole is not None and field.whole.min() < 100_000:
        return None
    with suppress(DateError, TypeError, ValueError):
        return from_numbers(field.labels.astype(float).to_numpy(), named=False)
    return None


def _time_in(field: Field) -> Time:
    if field.kind == "date":
        if (dates := as_dates(field.labels)) is None:
            raise DateError(0, "is among dates of several kinds or time zones")
        return Time.of([field], dates, field.codes, parsed=False)
    if field.kind != "number" and field.whole is None:
        return Time.of([field], _parsed(field.labels), field.codes, parsed=True)
    if (dates := _packed_dates(field)) is not None:
        return Time.of([field], dates, field.codes, parsed=True)
    numbers = field.labels.astype(float) if field.whole is None else field.whole
    return Time.of([field], numbers, field.codes, parsed=False)


def time_in(fields: list[Field]) -> Time:
    """From one field, or from years beside their months or quarters and perhaps their days."""
    try:
        if len(fields) == 1:
            shown = fields[0].labels.dropna()
            return _time_in(fields[0])
        codes = fields[0].codes
        for field in fields[1:]:
            codes = combined(codes, field.codes)
        rows = first_rows(codes)
        years, parts, *days = (
            np.array([*map(str, one.labels if one.whole is None else one.whole)])[one.codes[rows]]
            for one in fields
        )
        shown = years
        dates = from_parts(years, PARTS.get(fields[1].word), parts, days[0] if days else None)
        return Time.of(fields, dates, codes, parsed=True)
    except DateError as error:
        raise InputError(
            f"{str(shown[error.row])!r} in {fields[0].name or 'the index'} {error}; "
            "turn the dates into a column of pandas' own, as pandas.to_datetime does"
        ) from None


def _completes(years: Field, field: Field) -> bool:
    """Whether a field holds the months or the quarters of these years."""
    if field.word in PARTS:
        return len(field.labels) <= 12
    if field.kind == "label":
        names = field.labels
        return 4 <= len(names) <= 12 and all(isinstance(x, str) and part_of_year(x) for x in names)
    # Grouping dates by their year and month leaves two levels with one name, or with none.
    is_twin = field.place is None and years.place is None and field.name == years.name
    return is_twin and field.whole is not None and sorted(field.whole) in _PARTS_OF_A_YEAR


def with_parts(lead: Field, fields: Sequence[Field]) -> list[Field]:
    """A field of time, with those that complete it if it holds years."""
    if lead.kind in ("date", "written date") or not holds_years(lead.whole):
        return [lead]
    others = [field for field in fields if field is not lead]
    parts = [field for field in others if _completes(lead, field)]
    parts.sort(key=lambda field: -len(field.labels))
    days = [field for field in others if parts and field.word in DAYS and field.whole is not None]
    return [lead, *parts[:1], *days[:1]]


def _may_be_years(field: Field, fields: Sequence[Field]) -> bool:
    """Whole numbers near 2000 are years where they key the rows, and may be data elsewhere."""
    if not (holds_years(field.whole) and field.runs_evenly):
        return False
    if field.place is None or any(other.kind == "label" for other in fields):
        return True
    return len(field.labels) == len(field.values) and bool(np.ptp(np.diff(field.labels)) == 0)


def candidates_for_time(fields: Sequence[Field], numbers: bool = True) -> list[Field]:
    """The fields with the best claim: dates, else written dates, else `numbers` that count time."""

    def is_counted(field: Field) -> bool:
        if not names_time(field.word) or (field.kind == "label" and field.whole is None):
            return False
        return field.runs_evenly or holds_years(field.whole) or _packed_dates(field) is not None

    claims: list[Callable[[Field], bool]] = [
        lambda field: field.kind == "date",
        lambda field: field.kind == "written date",
    ]
    if numbers:
        claims += [
            lambda field: names_time(field.word) and holds_years(field.whole),
            lambda field: field.word not in PARTS and is_counted(field),
            lambda field: _may_be_years(field, fields),
            is_counted,
        ]
    for claim in claims:
        if found := [field for field in fields if claim(field)]:
            moving = [field for field in found if len(field.labels) > 1] or found
            return [field for field in moving if names_time(field.word)] or moving
    return []


def _time_of_levels(levels: list[Field]) -> Time | None:
    candidates = candidates_for_time(levels)
    if not candidates:
        return None
    with suppress(InputError):
        time = time_in(with_parts(max(candidates, key=lambda level: len(level.labels)), levels))
        is_counter = time.values.dtype.kind in "iuf" and not holds_years(time.values)
        return None if is_counter else time
    return None


def time_in_levels(index: pd.MultiIndex) -> pd.Index | None:
    """The date of each row, if some levels of the index hold dates or years."""
    time = _time_of_levels(levels_of(index))
    return None if time is None else time.rows


def require_one_key(name: str, index: pd.Index) -> None:
    """Refuses one series under an index that names several."""
    levels = levels_of(index) if index.nlevels > 1 else []
    time = _time_of_levels(levels)
    for level in levels:
        is_time = time is not None and level in time.fields
        is_key = level.kind == "label" or level.word in KEYS
        if is_key and not is_time and len(level.labels) > 1:
            raise InputError(
                f"{name} must be one series, but its index has {len(level.labels):,} values of "
                f"{level.name or 'a key'}; take one with xs(), or pass all to forecast_many or "
                "batch, where key= names that level. If it is one series, drop the level"
            )
