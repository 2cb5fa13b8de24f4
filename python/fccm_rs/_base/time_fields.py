"""Which of a frame's fields hold its time, and that time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import FccmWarning, InputError
from .column_names import KEYS, PARTS, names_a_part_of_time, names_financial_years, names_time
from .date_columns import DateError, from_text
from .date_numbers import from_numbers
from .date_parts import parts_beside
from .date_units import Part, joined
from .fields import Field, first_rows, levels_of
from .frequency import as_periods
from .index import as_dates, holds_years, is_written_as_a_date
from .keys import is_a_part_of_time
from .validation import Integers
from .warning import silenced, warn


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

    @property
    def starts(self) -> pd.Index:
        """The same, with each period as the moment at which it starts."""
        rows = self.rows
        return rows.to_timestamp() if isinstance(rows, pd.PeriodIndex) else rows


def _parsed(field: Field) -> pd.Index:
    present = field.labels.notna()
    if not present.any():
        raise DateError(0, "is blank, as every other date is")
    try:
        dates = from_text([str(label) for label in field.labels[present]])
    except DateError as error:
        error.row = int(first_rows(field.codes)[present][error.row])
        raise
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
        return Time.of([field], _parsed(field), field.codes, parsed=True)
    if (dates := _packed_dates(field)) is not None:
        return Time.of([field], dates, field.codes, parsed=True)
    numbers = field.labels.astype(float) if field.whole is None else field.whole
    return Time.of([field], numbers, field.codes, parsed=False)


def time_in(lead: Field, parts: Sequence[Part] = ()) -> Time:
    """That of one field, and of any parts that complete its dates."""
    fields = [lead, *(part.field for part in parts)]
    try:
        if not parts:
            return _time_in(lead)
        dates, note = joined(lead, parts, lambda: _time_in(lead).starts)
    except DateError as error:
        cells = [one.cells()[one.codes[error.row]] for one in fields]
        cure = "make one column with pandas.to_datetime, giving it the format or utc=True"
        raise InputError(
            f"{' '.join(cells)!r} in {lead.name or 'the index'} {error}; "
            f"{cure if error.flag else f'mend that row, or {cure}'}"
        ) from None
    if note:
        warn(f"in {lead.name or 'the index'}, {note}")
    return Time.of(fields, dates, np.arange(len(dates)), parsed=True)


def _may_be_years(field: Field, fields: Sequence[Field]) -> bool:
    """Whole numbers near 2000 are years where they key the rows, and may be data elsewhere."""
    if not (holds_years(field.whole) and field.runs_evenly):
        return False
    if field.place is None or any(other.kind == "label" for other in fields):
        return True
    return len(field.labels) == len(field.values) and bool(np.ptp(np.diff(field.labels)) == 0)


def _holds_packed_dates(field: Field) -> bool:
    """Whatever its name: data would not all be such numbers as 202001 or 20200131."""
    if field.kind != "number" or not is_written_as_a_date(field.first_cell):
        return False
    return field.whole is not None and len(field.labels) >= 6 and _packed_dates(field) is not None


def candidates_for_time(fields: Sequence[Field]) -> list[Field]:
    """The fields with the best claim: dates, else written dates, else numbers that count time."""

    def is_counted(field: Field) -> bool:
        if not names_time(field.word) or (field.kind == "label" and field.whole is None):
            return False
        return field.runs_evenly or holds_years(field.whole) or _packed_dates(field) is not None

    claims: list[Callable[[Field], bool]] = [
        lambda field: field.kind == "date",
        lambda field: field.kind == "written date",
        lambda field: names_time(field.word) and holds_years(field.whole),
        lambda field: field.word not in PARTS and is_counted(field),
        lambda field: _may_be_years(field, fields),
        _holds_packed_dates,
        is_counted,
    ]
    for claim in claims:
        if found := [field for field in fields if claim(field)]:
            moving = [field for field in found if len(field.labels) > 1] or found
            named = [field for field in moving if names_time(field.word)] or moving
            return [field for field in named if not names_financial_years(field.word)] or named
    return []


def _time_of_levels(levels: list[Field]) -> Time | None:
    candidates = candidates_for_time(levels)
    if not candidates:
        return None
    with suppress(InputError):
        lead = max(candidates, key=lambda level: len(level.labels))
        parts = parts_beside(lead, levels)
        time = time_in(lead, [] if any(part.is_guessed for part in parts) else parts)
        is_counter = time.values.dtype.kind in "iuf" and not holds_years(time.values)
        # Such as a year beside its 13 periods, which only order the rows.
        others = [level for level in levels if level not in time.fields]
        has_unread_parts = others and all(names_a_part_of_time(level.word) for level in others)
        is_unread = has_unread_parts and len(time.values) < len(time.ranks)
        return None if is_counter or is_unread else time
    return None


def time_in_levels(index: pd.MultiIndex) -> pd.Index | None:
    """The date of each row, if some levels of the index hold dates or years."""
    time = _time_of_levels(levels_of(index))
    return None if time is None else time.rows


def require_one_key(name: str, index: pd.Index) -> None:
    """Refuses one series under an index that names several."""
    levels = levels_of(index) if index.nlevels > 1 else []
    with silenced(FccmWarning):  # the calendar gives any warning about the dates
        time = _time_of_levels(levels)
    for level in levels:
        is_time = time is not None and level in time.fields
        is_key = (level.kind == "label" and not is_a_part_of_time(level)) or level.word in KEYS
        if is_key and not is_time and len(level.labels) > 1:
            raise InputError(
                f"{name} must be one series, but its index has {len(level.labels):,} values of "
                f"{level.name or 'a key'}; take one with xs(), or pass all to forecast_many or "
                "batch, where key= names that level. If it is one series, drop the level"
            )
