"""Which of a frame's fields hold its time, and that time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import FccmWarning, InputError
from .column_names import DAYS, HOURS, KEYS, PARTS, WEEKS, names_a_part_of_time, names_time
from .date_columns import DateError, from_parts, from_text, in_calendar_years
from .date_forms import clock_seconds, part_of_year
from .date_numbers import from_numbers
from .fields import Field, combined, first_rows, levels_of
from .frequency import as_periods
from .index import as_dates, holds_years
from .validation import Integers
from .warning import silenced, warn

_MOST_TIMES_OF_DAY = 1440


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
    dates = from_text([str(label) for label in labels[present]])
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


def _from_parts(fields: list[Field]) -> Time:
    codes = reduce(combined, (field.codes for field in fields))
    rows = first_rows(codes)
    years, parts, *days = (
        np.array([*map(str, one.labels if one.whole is None else one.whole)])[one.codes[rows]]
        for one in fields
    )
    try:
        dates = from_parts(
            years,
            "week" if fields[1].word in WEEKS else PARTS.get(fields[1].word),
            parts,
            days[0] if days else None,
        )
    except DateError as error:
        raise _unread(fields[0], f"{years[error.row]} {parts[error.row]}", error) from None
    dates, note = in_calendar_years(dates)
    if note:
        warn(f"in {fields[0].name or 'the index'}, {note}")
    return Time.of(fields, dates, codes, parsed=True)


def _unread(field: Field, value: object, error: DateError) -> InputError:
    return InputError(
        f"{str(value)!r} in {field.name or 'the index'} {error}; "
        "drop that row, or turn the dates into pandas' own, as pandas.to_datetime does"
    )


def _seconds_in(field: Field, unit: int = 3600) -> list[Any] | None:
    """Since midnight, for each of its labels, if they are times of day, or hours or minutes."""
    if field.whole is not None:
        return (
            list(unit * field.whole)
            if field.whole.isin(range(60 if unit == 60 else 25)).all()
            else None
        )
    if field.kind != "label" or len(field.labels) > _MOST_TIMES_OF_DAY:
        return None
    seconds = [clock_seconds(str(label)) for label in field.labels]
    return None if None in seconds else seconds


def time_in(fields: list[Field]) -> Time:
    """From one field, or from years beside their parts. A field of hours may follow the days."""
    *lead, last = fields
    has_days = bool(lead) and (len(lead) >= 3 or lead[0].kind in ("date", "written date"))
    is_a_minute = bool(lead) and lead[-1].word in HOURS
    if has_days and (seconds := _seconds_in(last, 60 if is_a_minute else 3600)) is not None:
        days = time_in(lead)
        # Dates that have a time of day need no other.
        are_days = isinstance(days.values, pd.DatetimeIndex) and days.values.is_normalized
        if not (days.fields == lead if is_a_minute else are_days):
            return days
        codes = combined(days.ranks, last.codes)
        rows = first_rows(codes)
        hours = pd.to_timedelta(np.array(seconds)[last.codes[rows]], "s")
        return Time.of(fields, days.values[days.ranks[rows]] + hours, codes, parsed=False)
    if has_days:
        raise InputError(
            f"{last.name} holds no hours or minutes; make one column of dates and times"
        )
    if lead:
        return _from_parts(fields)
    try:
        return _time_in(last)
    except DateError as error:
        raise _unread(last, last.labels.dropna()[error.row], error) from None


def _are_twins(first: Field, second: Field) -> bool:
    """Grouping dates by two of their parts leaves two levels with one name, or with none."""
    return first.place is None and second.place is None and first.name == second.name


def _counts_to(field: Field, first: int, lasts: tuple[int, ...]) -> bool:
    whole = field.whole
    return whole is not None and any(sorted(whole) == [*range(first, last + 1)] for last in lasts)


def _completes_a_year(years: Field, field: Field) -> bool:
    """Whether a field holds the months, the quarters or the weeks of these years."""
    if field.word in PARTS or field.word in WEEKS:
        return len(field.labels) <= (53 if field.word in WEEKS else 12)
    if field.kind == "label" and field.whole is None:
        names = field.labels
        return 4 <= len(names) <= 12 and all(isinstance(x, str) and part_of_year(x) for x in names)
    is_a_part = _are_twins(years, field) or field.word in ("period", "mon")
    return is_a_part and _counts_to(field, 1, (4, 12, 52, 53))


def _completes_a_day(days: Field, field: Field) -> bool:
    if _are_twins(days, field) and _counts_to(field, 0, (23,)):
        return True
    is_written = field.kind == "label" and clock_seconds(str(field.labels[0])) is not None
    return (is_written or field.word in HOURS) and _seconds_in(field) is not None


def with_parts(lead: Field, fields: Sequence[Field]) -> list[Field]:
    """A field of time, with those that complete it: a year's month and day, and a day's hour."""
    others = [field for field in fields if field is not lead]
    hours = [field for field in others if _completes_a_day(lead, field)][:1]
    if hours and hours[0].word in HOURS:
        hours += [field for field in others if field.word == "minute" and _seconds_in(field, 60)][
            :1
        ]
    if lead.kind in ("date", "written date"):
        return [lead, *hours]
    if len(lead.values) > 3 and len(lead.labels) == len(lead.values):  # one row a year
        return [lead]
    parts = [
        field for field in others if holds_years(lead.whole) and _completes_a_year(lead, field)
    ]
    days = [field for field in others if field.word in DAYS and field.whole is not None][:1]
    if days and (months := [f for f in parts if f.word not in WEEKS and len(f.labels) <= 12]):
        return [lead, max(months, key=lambda field: len(field.labels)), *days, *hours]
    return [lead, max(parts, key=lambda field: len(field.labels))] if parts else [lead]


def _may_be_years(field: Field, fields: Sequence[Field]) -> bool:
    """Whole numbers near 2000 are years where they key the rows, and may be data elsewhere."""
    if not (holds_years(field.whole) and field.runs_evenly):
        return False
    if field.place is None or any(other.kind == "label" for other in fields):
        return True
    return len(field.labels) == len(field.values) and bool(np.ptp(np.diff(field.labels)) == 0)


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
        is_key = level.kind == "label" or level.word in KEYS
        if is_key and not is_time and len(level.labels) > 1:
            raise InputError(
                f"{name} must be one series, but its index has {len(level.labels):,} values of "
                f"{level.name or 'a key'}; take one with xs(), or pass all to forecast_many or "
                "batch, where key= names that level. If it is one series, drop the level"
            )
