"""What the columns of a date count, and the dates that they make together."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .column_names import names_financial_years
from .date_columns import DateError, from_written, in_calendar_years, turns_in
from .date_forms import Written, clock_seconds, part_of_year, written
from .fields import Field, combined_codes, first_rows
from .spacing import in_zone
from .validation import Integers

SECONDS_A_DAY = 86_400
_SPAN = re.compile(r"(\d\d)(?::(\d\d))?\s*[-–]\s*\d\d(?::\d\d)?")
_PACKED_TIME = re.compile(r"(\d{1,4})(?: ?UTC)?")
_LETTERS = re.compile(r"^[^\W\d]+ ?")
_TWO_YEARS = re.compile(r"(?<!\d)\d{4}[-/–]\d\d(\d\d)?$")


class Unit(NamedTuple):
    """What a column counts. Within a week, each count lasts some `seconds`, from the `first`."""

    name: str
    seconds: int = 0
    first: int = 0


YEAR = Unit("year")
HALF = Unit("half")
MONTH = Unit("month")
PART = Unit("part")
"""A month, a quarter or a half, as the whole column shows."""
WEEK = Unit("week")
DAY_OF_THE_YEAR = Unit("day of the year")
DAY = Unit("day")
WEEKDAY = Unit("weekday", SECONDS_A_DAY, 1)
TIME = Unit("time of day", 1)
HOUR = Unit("hour", 3600)
MINUTE = Unit("minute", 60)


class Part(NamedTuple):
    """A field that completes a date. One that `is_guessed` from its values could be a key."""

    field: Field
    unit: Unit
    is_guessed: bool = False


def time_of_day(cell: str) -> float | None:
    """The seconds since midnight in 13:30, 1330 or 1330 UTC, or at the start of 13 - 14."""
    if span := _SPAN.fullmatch(cell):
        return 3600 * int(span[1]) + 60 * int(span[2] or 0)
    if packed := _PACKED_TIME.fullmatch(cell):
        hours, minutes = divmod(int(packed[1]), 100)
        return 3600 * hours + 60 * minutes if minutes < 60 else None
    return clock_seconds(cell)


def _is_a_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= 3


def _written(year: str, part: str, unit: Unit, day: str | None = None) -> Written | None:
    start = Written("year", int(year)) if year.isdecimal() and len(year) <= 2 else written(year)
    count = _LETTERS.sub("", part)  # as in P01
    named = part_of_year(part) or ((unit.name, int(count)) if _is_a_count(count) else None)
    if start is None or named is None:
        return None
    if day is None:
        return Written(named[0], start.year, named[1])
    return Written("day", start.year, named[1], int(day)) if _is_a_count(day) else None


def written_dates(years: Field, parts: Sequence[Part]) -> tuple[Integers, list[Written | None]]:
    """The distinct dates, after the number of each row's among them."""
    fields = [years, *(part.field for part in parts)]
    codes = combined_codes(fields)
    rows = first_rows(codes)
    cells = zip(*(np.array(one.cells(), object)[one.codes[rows]] for one in fields), strict=True)
    return codes, [_written(year, part, parts[0].unit, *day) for year, part, *day in cells]


def _through_the_year(dates: list[Written]) -> list[Written]:
    """Unnamed parts that come round after the third or the sixth last four months or two."""
    count = max(date.first for date in dates)
    are_unnamed = all(date.kind == PART.name for date in dates)
    if count not in (3, 6) or not are_unnamed or len({date.year for date in dates}) < 2:
        return dates
    return [Written("month", date.year, (date.first - 1) * 12 // count + 1) for date in dates]


def _days(years: Field, parts: Sequence[Part]) -> pd.DatetimeIndex:
    """The day on which each row's part of its year starts."""
    codes, dates = written_dates(years, parts)
    try:
        if None in dates:
            raise DateError(dates.index(None), "is not a date")
        return from_written(_through_the_year([date for date in dates if date]), None)[codes]
    except DateError as error:
        error.row = int(np.argmax(codes == error.row))
        raise


def _seconds_in(cell: str, unit: Unit) -> float | None:
    if cell.replace(".", "", 1).isdecimal() and unit != TIME:
        return round(unit.seconds * (float(cell) - unit.first))
    return time_of_day(cell)


def _time_passed(part: Part) -> pd.TimedeltaIndex:
    """Since the start of the week, the day or the hour."""
    field, unit, _ = part
    seconds = [_seconds_in(cell, unit) for cell in field.cells()]
    # Hours may be named by their end, so that the last is at 24:00. Periods are not.
    latest = SECONDS_A_DAY - unit.first * unit.seconds
    latest = {MINUTE: 59 * 60, WEEKDAY: 6 * SECONDS_A_DAY}.get(unit, latest)
    for code, value in enumerate(seconds):
        if value is None or value > latest:
            problem = "is at no time of day" if value is None else "is past the end of its day"
            raise DateError(int(np.argmax(field.codes == code)), problem)
    return pd.to_timedelta(seconds, "s")[field.codes]


def may_name_their_end(years: Field) -> bool:
    """Whether they are called financial, and are not written in full, as 2019-20 is."""
    return names_financial_years(years.word) and not _TWO_YEARS.search(years.first_cell)


def _of_financial_years(years: Field, part: Part) -> str | None:
    """A note on years such as 2019-20, where the rows' order does not show their first month."""
    if not all(_TWO_YEARS.search(cell) for cell in years.cells(3) if cell):
        return None
    named = part_of_year(part.field.first_cell)
    if part.unit == MONTH or (named and named[0] in ("month", "rolling")):
        raise DateError(
            0, "is in a financial year, whose first month shows only in rows that are in time order"
        )
    return "each financial year is named by its start, and its parts are dated as if from January"


def _with_midnights_in_order(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """A meter may write 00:00 after 23:00 under one date. That midnight is the next day's."""
    later = times + pd.to_timedelta((times == times.normalize()).astype(int), "D")
    return later if 2 * turns_in(later) < turns_in(times) else times


def joined(
    lead: Field, parts: Sequence[Part], read_lead: Callable[[], Any]
) -> tuple[pd.DatetimeIndex, str | None]:
    """Each row's date, and any note on its year. `read_lead` gives the dates in a lead of days."""
    of_the_year = [part for part in parts if not part.unit.seconds]
    if of_the_year:
        days, note = in_calendar_years(_days(lead, of_the_year), may_name_their_end(lead))
        note = note or _of_financial_years(lead, parts[0])
    else:
        days, note = read_lead(), None
    if not isinstance(days, pd.DatetimeIndex):
        raise DateError(0, "does not start with a year or a day")
    local = days.tz_localize(None)
    for part in parts[len(of_the_year) :]:
        local = local + _time_passed(part)
    if parts[-1].unit.seconds:
        local = _with_midnights_in_order(local)
    return in_zone(local, days.tz), note
