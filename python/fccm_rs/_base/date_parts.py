"""Dates that are spread over several columns, of a frame or of a file.

A year may have its month, quarter, week or day beside it, a month its day, a day its time, and an
hour its minute.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from . import column_names as words
from .date_columns import DateError, from_written, may_be_a_financial_year
from .date_forms import Written, clock_seconds, part_of_year, written
from .fields import Field, combined_codes, first_rows
from .index import as_dates
from .spacing import in_zone

_DAY = 86_400  # in seconds
_SAMPLED_ROWS = 1000
_FEWEST_SURE_NAMES = 4  # fewer, such as M1 and M2, may well be keys


class Unit(NamedTuple):
    """What a column counts. Within a day, each count lasts some `seconds`, from the `first`."""

    name: str
    seconds: int = 0
    first: int = 0


_YEAR = Unit("year")
_MONTH = Unit("month")
_PART = Unit("part")  # a month, a quarter or a half, as the whole column shows
_WEEK = Unit("week")
_DAY_OF_THE_YEAR = Unit("day of the year")
_DAY_OF_THE_MONTH = Unit("day")
_TIME = Unit("time", 3600)
_HOUR = Unit("hour", 3600)
_MINUTE = Unit("minute", 60)
_BY_COUNT_A_YEAR = {4: _PART, 12: _PART, 52: _WEEK, 53: _WEEK}
_BY_COUNT_A_YEAR |= {365: _DAY_OF_THE_YEAR, 366: _DAY_OF_THE_YEAR}
_COUNTS_A_DAY = (24, 48, 96, 144, 288)


class Part(NamedTuple):
    """A field that completes a date. One that `is_guessed` from its values could be a key."""

    field: Field
    unit: Unit
    is_guessed: bool = False


def _leading_numbers(field: Field) -> Any:
    """Its first values, with NaN for any that is no whole number."""
    if not field.first_cell.isdecimal():
        return np.full(1, np.nan)
    codes = field.codes[:_SAMPLED_ROWS]
    cells = field.cells(codes.max() + 1)
    return np.array([float(cell) if cell.isdecimal() else np.nan for cell in cells])[codes]


def _counts_within(outer: Sequence[Field], field: Field) -> bool:
    """Whether it counts on while the outer dates stand still, and starts again as they move."""
    numbers = _leading_numbers(field)
    if len(numbers) < 5 or np.isnan(numbers).mean() > 0.2:
        return False
    stands = np.diff(combined_codes(outer)[: len(numbers)]) == 0
    steps = np.diff(numbers)
    moves = ~np.isnan(steps) & ((steps != 0) | ~stands)
    way = np.sign(steps[moves & stands]).sum()
    return bool(way and np.mean(np.where(stands, steps * way > 0, steps * way < 0)[moves]) > 0.95)


def _numbers_in(field: Field) -> list[int]:
    if not field.first_cell.isdecimal():
        return []
    return sorted({int(cell) for cell in field.cells(400) if cell.isdecimal()})


def _is_called_a_period(field: Field, outer: Field) -> bool:
    """Grouping dates by two of their parts also leaves two levels with one name, or with none."""
    are_twins = outer.place is None and field.place is None and outer.name == field.name
    return are_twins or field.word in words.PERIODS


def _within_a_year(field: Field, years: Field) -> Part | None:
    """By its name, else by its labels, else by how far it counts."""
    if field.word in words.KEYS:
        return None
    is_named = field.word in words.PARTS or field.word in words.WEEKS
    if part_of_year(field.first_cell):
        names = [cell for cell in field.cells(_FEWEST_SURE_NAMES + 1) if cell][:_FEWEST_SURE_NAMES]
        is_guessed = not is_named and len(names) < _FEWEST_SURE_NAMES
        return Part(field, _PART, is_guessed) if all(map(part_of_year, names)) else None
    numbers = _numbers_in(field)
    if not numbers or numbers[0] > 366:
        return None
    if is_named:
        return Part(field, Unit(words.PARTS.get(field.word, "week")))
    if field.word in words.DAYS:
        return Part(field, _DAY_OF_THE_YEAR) if numbers[-1] > 31 else None
    if field.word in words.SHORT_MONTHS and 1 <= numbers[0] <= numbers[-1] <= 12:
        return Part(field, _MONTH)
    unit = _BY_COUNT_A_YEAR.get(numbers[-1]) if numbers[0] == 1 else None
    if unit and len(numbers) == numbers[-1] and _is_called_a_period(field, years):
        return Part(field, unit)
    return Part(field, unit, True) if unit and _counts_within([years], field) else None


def _within_a_month(field: Field, months: Sequence[Field]) -> Part | None:
    numbers = _numbers_in(field)
    if not numbers or not 1 <= numbers[0] <= numbers[-1] <= 31:
        return None
    if field.word in words.DAYS:
        return Part(field, _DAY_OF_THE_MONTH)
    is_next = field.place is not None and field.place - 1 == months[-1].place
    if is_next and numbers[-1] >= 28 and _counts_within(months, field):
        return Part(field, _DAY_OF_THE_MONTH, True)
    return None


def _within_a_day(field: Field, days: Sequence[Field]) -> Part | None:
    if clock_seconds(field.first_cell) is not None:
        return Part(field, _TIME)
    numbers = _numbers_in(field)
    if numbers and field.word in words.HOURS and numbers[-1] <= 24:
        return Part(field, _HOUR)
    count = len(numbers)
    if count not in _COUNTS_A_DAY or numbers[0] > 1 or numbers[-1] - numbers[0] >= count:
        return None
    unit = Unit("period", _DAY // count, numbers[0])
    if _is_called_a_period(field, days[0]):
        return Part(field, unit)
    return Part(field, unit, True) if not field.word and _counts_within(days, field) else None


def _part_within(outer: Sequence[Field], unit: Unit, field: Field) -> Part | None:
    """The field as the next part of dates that come down to this unit."""
    if unit == _YEAR:
        return _within_a_year(field, outer[0])
    if unit in (_MONTH, _PART):
        return _within_a_month(field, outer)
    if unit in (_DAY_OF_THE_MONTH, _DAY_OF_THE_YEAR):
        return _within_a_day(field, outer)
    is_a_minute = field.word in words.MINUTES and max(_numbers_in(field), default=60) < 60
    return Part(field, _MINUTE) if unit == _HOUR and is_a_minute else None


def _unit_of(lead: Field) -> Unit | None:
    """Years or days, which other fields can complete; else None."""
    if lead.kind == "date":
        dates = as_dates(lead.labels.dropna())
        are_days = isinstance(dates, pd.DatetimeIndex) and dates.is_normalized
        return _DAY_OF_THE_MONTH if are_days else None
    if (date := written(lead.first_cell)) is None:
        is_a_short_year = lead.word in words.YEARS and lead.first_cell.isdecimal()
        return _YEAR if is_a_short_year and len(lead.first_cell) <= 2 else None
    if may_be_a_financial_year(date):
        return _YEAR
    return _DAY_OF_THE_MONTH if date.kind in ("day", "either") and not date.seconds else None


def _readings(outer: list[Field], unit: Unit, others: Sequence[Field]) -> Iterator[list[Part]]:
    """Every run of parts that could follow these fields, the shorter first."""
    yield []
    for field in others:
        if field not in outer and (part := _part_within(outer, unit, field)):
            for later in _readings([*outer, field], part.unit, others):
                yield [part, *later]


def _unnamed_months_and_days(years: Field, others: Sequence[Field]) -> Iterator[list[Part]]:
    """Less than a year of days never counts to 12 months, so the two are known only together."""
    for field in others:
        numbers = _numbers_in(field) if field.place and field.place - 1 == years.place else []
        if numbers and 1 <= numbers[0] <= numbers[-1] <= 12 and field.word not in words.KEYS:
            for later in _readings([years, field], _MONTH, others):
                if later and (len(numbers) == 1 or _counts_within([years], field)):
                    yield [Part(field, _MONTH, True), *later]


def parts_beside(lead: Field, others: Sequence[Field]) -> list[Part]:
    """The fewest parts that tell the most rows apart."""
    unit = _unit_of(lead)
    if unit is None or len(lead.labels) == len(lead.values):
        return []
    readings = list(_readings([lead], unit, others))
    if unit == _YEAR:
        readings += _unnamed_months_and_days(lead, others)

    def merit(parts: list[Part]) -> tuple[int, ...]:
        told_apart = combined_codes([lead, *(part.field for part in parts)]).max()
        guesses = sum(part.is_guessed for part in parts)
        minutes = sum(part.unit == _MINUTE for part in parts)  # they always go with their hour
        return told_apart, -guesses, minutes - len(parts), minutes

    return max(readings, key=merit)


def parts_listed(lead: Field, others: Sequence[Field]) -> list[Part]:
    """Those that the user listed, from the longest unit to the shortest."""
    usual = {_YEAR: _PART, _MONTH: _DAY_OF_THE_MONTH, _PART: _DAY_OF_THE_MONTH, _HOUR: _MINUTE}
    usual |= {_DAY_OF_THE_MONTH: _HOUR, _DAY_OF_THE_YEAR: _HOUR}
    unit = _unit_of(lead) or _DAY_OF_THE_MONTH
    parts: list[Part] = []
    for i, field in enumerate(others):
        called = Field("period", field.values, field.place)
        outer = [lead, *others[:i]]
        part = _part_within(outer, unit, field) or _part_within(outer, unit, called)
        if part is None and unit not in usual:
            raise InputError(
                f"{field.name} cannot complete dates that come down to the {unit.name}; list a "
                "year, its month, a day, an hour and a minute, or some of them, in that order"
            )
        unit = part.unit if part else usual[unit]
        parts.append(Part(field, unit))
    return parts


def _written(year: str, part: str, unit: Unit, day: str | None = None) -> Written | None:
    start = Written("year", int(year)) if year.isdecimal() and len(year) <= 2 else written(year)
    named = (unit.name, int(part)) if part.isdecimal() else part_of_year(part)
    if start is None or named is None:
        return None
    if day is None:
        return Written(named[0], start.year, named[1])
    return Written("day", start.year, named[1], int(day)) if day.isdecimal() else None


def _days(years: Field, parts: Sequence[Part]) -> pd.DatetimeIndex:
    """The day on which each row's part of its year starts. Each distinct date is read once."""
    fields = [years, *(part.field for part in parts)]
    codes = combined_codes(fields)
    rows = first_rows(codes)
    cells = zip(*(np.array(one.cells(), object)[one.codes[rows]] for one in fields), strict=True)
    dates = [_written(year, part, parts[0].unit, *day) for year, part, *day in cells]
    try:
        if None in dates:
            raise DateError(dates.index(None), "is not a date")
        return from_written([date for date in dates if date], None)[codes]
    except DateError as error:
        error.row = int(rows[error.row])
        raise


def _time_of_day(part: Part) -> pd.TimedeltaIndex:
    field, unit, _ = part
    seconds = [
        unit.seconds * (int(cell) - unit.first) if cell.isdecimal() else clock_seconds(cell)
        for cell in field.cells()
    ]
    for code, value in enumerate(seconds):
        if value is None or value > (3540 if unit == _MINUTE else _DAY):
            raise DateError(int(np.argmax(field.codes == code)), "is at no time of day")
    return pd.to_timedelta(seconds, "s")[field.codes]


def joined(lead: Field, parts: Sequence[Part], read_lead: Callable[[], Any]) -> pd.DatetimeIndex:
    """Each row's date. `read_lead` gives those of a lead field that holds whole days."""
    of_the_year = [part for part in parts if not part.unit.seconds]
    days = _days(lead, of_the_year) if of_the_year else read_lead()
    if not isinstance(days, pd.DatetimeIndex):
        raise DateError(0, "does not start with a year or a day")
    local = days.tz_localize(None)
    for part in parts[len(of_the_year) :]:
        local = local + _time_of_day(part)
    return in_zone(local, days.tz)
