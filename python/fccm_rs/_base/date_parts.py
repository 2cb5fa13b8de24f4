"""Finds the columns that complete a date, in a frame or in a file.

A year may have its month, quarter, week or day beside it, a month its day, a day its time, and an
hour its minute.
"""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from . import column_names as words
from .date_columns import may_be_a_financial_year
from .date_forms import clock_seconds, part_of_year, written
from .date_units import (
    DAY,
    DAY_OF_THE_YEAR,
    HALF,
    HOUR,
    MINUTE,
    MONTH,
    PART,
    SECONDS_A_DAY,
    TIME,
    WEEK,
    WEEKDAY,
    YEAR,
    Part,
    Unit,
    time_of_day,
    written_dates,
)
from .fields import Field, combined_codes
from .index import as_dates

_SAMPLED_ROWS = 1000
_FEWEST_SURE_NAMES = 4  # fewer, such as M1 and M2, may well be keys
_MOST_TIMES = 1440
_MOST_DAYS = 50_000  # among as many rows, days that have parts must repeat
_WHOLE_DAYS = (DAY_OF_THE_YEAR, DAY, WEEKDAY)
_COUNTS_A_YEAR = {4: PART, 12: PART, 52: WEEK, 53: WEEK, 365: DAY_OF_THE_YEAR, 366: DAY_OF_THE_YEAR}
_COUNTS_A_DAY = (24, 48, 96, 144, 288)


def _leading_numbers(field: Field) -> Any:
    """Its first values, with NaN for any that is no whole number."""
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


def _are_namesakes(field: Field, outer: Field) -> bool:
    """Grouping dates by their parts leaves levels with one name, or with none."""
    return outer.place is None and field.place is None and outer.name == field.name


def _is_called_a_period(field: Field, outer: Field) -> bool:
    return _are_namesakes(field, outer) or words.may_name_periods(field.word)


def _by_its_labels(field: Field, is_named: bool) -> Part | None:
    """Months speak for themselves. Q1 may be a quartile, and W1 a warehouse."""
    labels = [part_of_year(cell) for cell in field.cells(60) if cell]
    if None in labels[:_FEWEST_SURE_NAMES]:
        return None
    kind, highest = max(label for label in labels if label)
    if is_named or (kind in ("month", "rolling") and len(labels) >= _FEWEST_SURE_NAMES):
        return Part(field, WEEK if kind == "week" else PART)
    if kind == "week":
        return Part(field, WEEK, True) if highest >= 52 else None
    return Part(field, PART, True) if kind == "month" or highest <= 4 else None


def _within_a_year(field: Field, years: Field) -> Part | None:
    """By its name, else by its labels, else by how far it counts."""
    if field.word in words.KEYS:
        return None
    is_named = field.word in words.PARTS or field.word in words.WEEKS
    if part_of_year(field.first_cell):
        return _by_its_labels(field, is_named or _is_called_a_period(field, years))
    numbers = _numbers_in(field)
    if not numbers or numbers[0] > 366:
        return None
    if is_named:
        return Part(field, Unit(words.PARTS.get(field.word, "week")))
    if field.word in words.HALVES and numbers == [1, 2]:
        return Part(field, HALF)
    if field.word in words.DAYS:
        is_sure = field.word in words.DAYS_OF_THE_YEAR or numbers[-1] > 31
        return Part(field, DAY_OF_THE_YEAR) if is_sure else None
    if field.word in words.SHORT_MONTHS and 1 <= numbers[0] <= numbers[-1] <= 12:
        return Part(field, MONTH)
    unit = _COUNTS_A_YEAR.get(numbers[-1]) if numbers[0] == 1 else None
    if unit and len(numbers) == numbers[-1] and _is_called_a_period(field, years):
        return Part(field, unit)
    if unit is None:
        return None
    # States may be numbered to 52 too, but then each year starts with the first and has them all.
    if unit == WEEK and field.word and np.all(np.bincount(years.codes)[:-1] == len(numbers)):
        return None
    return Part(field, unit, True) if _counts_within([years], field) else None


def _within_a_month(field: Field, months: Sequence[Field]) -> Part | None:
    numbers = _numbers_in(field)
    if not numbers or not 1 <= numbers[0] <= numbers[-1] <= 31:
        return None
    if field.word in words.DAYS or (_are_namesakes(field, months[0]) and numbers[-1] >= 28):
        return Part(field, DAY)
    is_likely = numbers[-1] >= 30 and field.word not in words.KEYS and _counts_within(months, field)
    return Part(field, DAY, True) if is_likely else None


def _within_a_week(field: Field) -> Part | None:
    numbers = _numbers_in(field) if field.word in words.DAYS else []
    return Part(field, WEEKDAY) if numbers and 1 <= numbers[0] <= numbers[-1] <= 7 else None


def _periods_a_day(numbers: Sequence[int]) -> int:
    """The count, if these are all a day's periods, with perhaps those of a day of 25 hours."""
    is_a_run = bool(numbers) and numbers[0] <= 1 and numbers[-1] - numbers[0] < len(numbers)
    counts = (count for count in _COUNTS_A_DAY if len(numbers) in (count, count * 25 // 24))
    return next(counts, 0) if is_a_run else 0


def _within_a_day(field: Field, days: Sequence[Field]) -> Part | None:
    if clock_seconds(field.first_cell) is not None:
        return Part(field, TIME)
    numbers = _numbers_in(field)
    count = _periods_a_day(numbers)
    may_be_the_clock = field.word in words.HOURS or words.may_name_the_clock(field.word)
    is_a_number = field.first_cell.replace(".", "", 1).isdecimal()
    are_hours = field.word in words.HOURS and is_a_number and max(numbers, default=0) <= 24
    if are_hours or (may_be_the_clock and count == 24):
        return Part(field, HOUR)
    if may_be_the_clock and not count and (not numbers or numbers[-1] >= 600):
        times = [time_of_day(cell) for cell in field.cells(_MOST_TIMES) if cell]
        is_a_time = times and all(time is not None and time <= SECONDS_A_DAY for time in times)
        return Part(field, TIME) if is_a_time else None
    if not count:
        return None
    unit = Unit("period", SECONDS_A_DAY // count, numbers[0])
    if may_be_the_clock or _is_called_a_period(field, days[0]):
        return Part(field, unit)
    return Part(field, unit, True) if not field.word and _counts_within(days, field) else None


def _within_an_hour(field: Field) -> Part | None:
    numbers = _numbers_in(field)
    if numbers in ([1, 2], [*range(1, 5)], [*range(1, 13)]) and words.may_name_periods(field.word):
        return Part(field, Unit("period", 3600 // len(numbers), 1))
    is_a_minute = field.word in words.MINUTES and max(numbers, default=60) < 60
    return Part(field, MINUTE) if is_a_minute else None


def _part_within(outer: Sequence[Field], unit: Unit, field: Field) -> Part | None:
    """The field as the next part of dates that come down to this unit."""
    if unit == YEAR:
        return _within_a_year(field, outer[0])
    if unit in (MONTH, PART):
        return _within_a_month(field, outer)
    if unit == WEEK:
        return _within_a_week(field)
    if unit in _WHOLE_DAYS:
        return _within_a_day(field, outer)
    return _within_an_hour(field) if unit == HOUR else None


def _unit_of(lead: Field, is_listed: bool = False) -> Unit | None:
    """Years or days, which other fields can complete; else None."""
    if lead.kind == "date":
        dates = as_dates(lead.labels.dropna())
        are_days = isinstance(dates, pd.DatetimeIndex) and dates.is_normalized
        return DAY if are_days else None
    if (date := written(lead.first_cell)) is None:
        is_short = lead.first_cell.isdecimal() and len(lead.first_cell) <= 2
        return YEAR if is_short and (is_listed or lead.word in words.YEARS) else None
    if may_be_a_financial_year(date):
        return YEAR
    return DAY if date.kind in ("day", "either") and not date.seconds else None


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
        numbers = _numbers_in(field)
        if field.word in words.KEYS or not numbers or not 1 <= numbers[0] <= numbers[-1] <= 12:
            continue
        is_next = field.place is not None and field.place - 1 == years.place
        are_namesakes = _are_namesakes(field, years)
        if are_namesakes or (is_next if len(numbers) == 1 else _counts_within([years], field)):
            for later in _readings([years, field], MONTH, others):
                if later:
                    yield [Part(field, MONTH, not are_namesakes), *later]


def _is_in_the_calendar(years: Field, parts: Sequence[Part]) -> bool:
    """A guess at the days stands only if February has no 30th."""
    of_the_year = [part for part in parts if not part.unit.seconds]
    if len(of_the_year) < 2 or not any(part.is_guessed for part in of_the_year):
        return True
    _, days = written_dates(years, of_the_year)
    return all(
        day.second <= monthrange(2000, day.first)[1] for day in days if day and 1 <= day.first <= 12
    )


def _from_the_hours_start(parts: list[Part]) -> list[Part]:
    """The periods of an hour count from its start, even if the hours run from 1 to 24."""
    if len(parts) < 2 or parts[-2].unit != HOUR or parts[-1].unit == MINUTE:
        return parts
    *days, hour, period = parts
    is_by_its_end = 24 in _numbers_in(hour.field)
    return [*days, hour._replace(unit=HOUR._replace(first=int(is_by_its_end))), period]


def parts_beside(lead: Field, others: Sequence[Field]) -> list[Part]:
    """The fewest parts that tell the most rows apart."""
    unit = _unit_of(lead)
    if unit is None or pd.Index(lead.values[:_MOST_DAYS]).is_unique:
        return []
    readings = list(_readings([lead], unit, others))
    if unit == YEAR:
        readings += _unnamed_months_and_days(lead, others)

    def merit(parts: list[Part]) -> tuple[int, ...]:
        told_apart = combined_codes([lead, *(part.field for part in parts)]).max()
        guesses = sum(part.is_guessed for part in parts)
        minutes = sum(part.unit == MINUTE for part in parts)  # they always go with their hour
        return told_apart, -guesses, minutes - len(parts), minutes

    readings = [parts for parts in readings if _is_in_the_calendar(lead, parts)]
    return _from_the_hours_start(max(readings, key=merit))


def parts_listed(lead: Field, others: Sequence[Field]) -> list[Part]:
    """Those that the user listed, from the longest unit to the shortest."""
    usual = {YEAR: PART, MONTH: DAY, PART: DAY, HOUR: MINUTE}
    usual |= dict.fromkeys(_WHOLE_DAYS, HOUR)
    unit = _unit_of(lead, is_listed=True)
    if unit is None and written(lead.first_cell):
        raise InputError(f"a list of a date's parts must start with years or days, not {lead.name}")
    unit = unit or DAY  # such as a spreadsheet's day numbers
    parts: list[Part] = []
    for i, field in enumerate(others):
        # Whatever it is called, the user has said that it is time.
        own = "doy" if unit == YEAR and field.word in words.DAYS else field.name
        names = (own, "hour" if unit in _WHOLE_DAYS else "period", "day")
        trials = (Field(name, field.values, field.place) for name in names)
        outer = [lead, *others[:i]]
        part = next(filter(None, (_part_within(outer, unit, one) for one in trials)), None)
        is_a_week_of_a_month = unit in (MONTH, PART) and field.word in words.WEEKS
        if is_a_week_of_a_month or (part is None and unit not in usual):
            raise InputError(
                f"{field.name} cannot complete dates that come down to the {unit.name}; list a "
                "year, its month, a day, an hour and a minute, or some of them, in that order, "
                "or take the rows without dates"
            )
        unit = part.unit if part else usual[unit]
        parts.append(Part(field, unit))
    return _from_the_hours_start(parts)
