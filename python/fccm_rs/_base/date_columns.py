"""A column of written dates as a pandas index."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .date_forms import ZONED, Written, written
from .frequency import as_periods, spacing_of
from .spacing import ticks_of

_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?")
_MONTHS_IN = {"year": 12, "half": 6, "quarter": 3, "roman": 3, "month": 1, "part": 1, "rolling": 1}
_NEARLY_A_DAY = 22 * 3600 * 10**6
_MOST_PARTS = 26  # a year with more unnamed parts than fortnights has weeks


class DateError(Exception):
    """A column that cannot be dates, or not without the user's word. `row` counts its cells."""

    def __init__(self, row: int, problem: str, flag: str = "") -> None:
        super().__init__(problem)
        self.row = row
        self.flag = flag


def whole_years(years: list[int]) -> Any:
    """Two-digit years made whole: each near the one before, and the last not far in the future."""
    if max(years) >= 100:
        last = next(year for year in years if year >= 100)
        return np.array(
            [
                last := year if year >= 100 else last + (year - last + 50) % 100 - 50
                for year in years
            ]
        )
    steps = [(later - earlier + 50) % 100 - 50 for earlier, later in pairwise(years)]
    whole = np.cumsum([years[0], *steps])
    distinct = np.unique(years)
    gaps = np.diff(distinct, prepend=distinct[-1] - 100)
    # In no order, years that fill less than a century start after their longest gap.
    if min(steps, default=0) < 0 < max(steps) and gaps.max() > 1:
        first = distinct[np.argmax(gaps)]
        whole = first + (np.array(years) - first) % 100
    return whole + 100 * ((date.today().year + 10 - whole.max()) // 100)


def _stamps(years: Any, months: Any, days: Any, seconds: Any) -> Any:
    """As datetime64, or the row of the first that is in no calendar."""
    starts = ((years - 1970) * 12 + months - 1).astype("M8[M]")
    stamps = starts.astype("M8[D]") + (days - 1).astype("m8[D]")
    wrong = (months < 1) | (months > 12) | (stamps.astype("M8[M]") != starts)
    if wrong.any():
        return int(np.argmax(wrong))
    return stamps.astype("M8[us]") + np.round(seconds * 1e6).astype("m8[us]")


def turns_in(stamps: Any) -> int:
    """The number of steps that go against the way in which most of these dates run."""
    steps = np.diff(np.asarray(stamps).astype(np.int64))
    return int(min(np.sum(steps > 0), np.sum(steps < 0)))


def _irregularity(stamps: Any) -> float:
    """The steps that these dates leave absent, and a large penalty for each turn of direction."""
    distinct = pd.DatetimeIndex(np.unique(stamps))
    absent = spacing_of(as_periods(distinct)).absent if len(distinct) > 2 else 0
    return float(absent + turns_in(stamps) * len(stamps))


def _day_and_month(years: Any, first: Any, second: Any, seconds: Any, order: str | None) -> Any:
    readings = {
        "dmy": _stamps(years, second, first, seconds),
        "mdy": _stamps(years, first, second, seconds),
    }
    tried = [readings[order]] if order else list(readings.values())
    valid = [stamps for stamps in tried if not isinstance(stamps, int)]
    if not valid:
        return max(tried)
    if len(valid) == 1 or (valid[0] == valid[1]).all():
        return valid[0]
    scores = [_irregularity(stamps) for stamps in valid]
    if max(scores) <= 10 * min(scores):
        raise DateError(
            int(np.argmax(first != second)), "could have its day or its month first", "date_order"
        )
    return valid[int(np.argmin(scores))]


def _require_iso_weeks(mondays: pd.DatetimeIndex, years: Any, weeks: Any) -> None:
    """Refuses a week that its year lacks, and one that runs on into week 1 of the same year."""
    is_wrong = mondays.isocalendar()["week"].to_numpy(int) != weeks
    steps = np.diff(weeks)
    if np.ptp(years) and np.all(np.diff(years) >= 0) and np.mean(steps == 1) > 0.9:
        is_wrong[1:] |= (steps < -50) & (np.diff(years) == 0)
    if is_wrong.any():
        raise DateError(int(is_wrong.argmax()), "is not a week of that year in the ISO calendar")


def may_be_a_financial_year(date: Written) -> bool:
    """Alone, 2003-04 is a month. Beside 2004-05 it is not."""
    return date.kind == "year" or (date.kind == "part" and date.first == (date.year + 1) % 100)


def with_short_weeks_as_quarters(found: Sequence[Written]) -> Sequence[Written]:
    """KW is a week in German and a quarter in Dutch. Only quarters come round after the fourth."""
    weeks = [one for one in found if one.kind == "week"]
    if len({one.year for one in weeks}) < 2 or max(one.first for one in weeks) != 4:
        return found
    return [one._replace(kind="quarter") if one.kind == "week" else one for one in found]


def from_written(found: Sequence[Written], order: str | None) -> pd.DatetimeIndex:
    """The moment at which each date starts."""
    found = with_short_weeks_as_quarters(found)
    if len({one.year for one in found}) > 1 and all(map(may_be_a_financial_year, found)):
        found = [Written("year", one.year) for one in found]
    kinds = [one.kind for one in found]
    if "either" in kinds:  # a spreadsheet may have turned some of them into ISO dates
        kinds = [kind.replace("day", "either") if order else kind for kind in kinds]
    if set(kinds) == {"day", "month"}:  # a month typed as text among a sheet's dates
        found = [one._replace(kind="month", second=1) for one in found]
        if len({(one.year % 100, one.first) for one in found}) == len(found):
            kinds = ["month"] * len(found)
    if len({kind.replace("part", "month") for kind in kinds}) > 1:
        raise DateError(
            next(i for i, kind in enumerate(kinds) if kind != kinds[0]),
            "is not in the form of the dates above",
        )
    years = whole_years([one.year for one in found])
    kind = kinds[0]
    # S is a semester, or a French week.
    if kind in ("part", "half") and max(one.first for one in found) > _MOST_PARTS:
        kind = "week"
    first, second, seconds = np.array([one[2:] for one in found]).T
    first = first.astype(int)
    second = second.astype(int)
    if kind == "either":
        iso = np.array([one.kind == "day" for one in found]) & (order == "dmy")
        stamps = _day_and_month(
            years, np.where(iso, second, first), np.where(iso, first, second), seconds, order
        )
    elif kind == "week":
        fourth = _stamps(years, second, 4 * second, seconds)
        stamps = fourth + (
            7 * (first - 1) - pd.DatetimeIndex(fourth).day_of_week.to_numpy()
        ).astype("m8[D]")
        _require_iso_weeks(pd.DatetimeIndex(stamps), years, first)
    elif kind == "day of the year":
        stamps = _stamps(years, second, second, seconds) + (first - 1).astype("m8[D]")
        if (is_outside := pd.DatetimeIndex(stamps).year != years).any():
            stamps = int(np.argmax(is_outside))
    elif kind == "day":
        stamps = _stamps(years, first, second, seconds)
    else:
        # Unnamed parts are quarters or halves if the year turns after the fourth or the second.
        span = (
            12 // first.max()
            if kind in ("part", "roman") and first.max() in (2, 4) and np.ptp(years)
            else _MONTHS_IN[kind]
        )
        stamps = _stamps(years, (first - 1) * span + 1, second, seconds)
    if isinstance(stamps, int):
        raise DateError(stamps, "is in no calendar")
    return pd.DatetimeIndex(stamps)


def _may_be_days(dates: Sequence[Written], first_cell: str) -> bool:
    """Such as 01-Mar, 02-Mar: the number moves while the month stands still.

    Mar-01, Mar-02 are the ends of years, if no other month comes and none is still to come.
    """
    if len(dates) < 3 or any(one.kind != "month" or not 1 <= one.year <= 31 for one in dates):
        return False
    numbers, months = np.array([(one.year, one.first) for one in dates]).T
    if np.ptp(months):
        runs_through_a_month = numbers.min() <= 7 and numbers.max() >= 24
        return bool(runs_through_a_month and np.mean(np.diff(months) == 0) > 0.5)
    return first_cell[0].isdigit() or bool(numbers.max() > date.today().year % 100 + 1)


def from_cells(cells: Any, order: str | None) -> pd.DatetimeIndex:
    """The same from text."""
    if _ISO.fullmatch(cells[0]):
        stamps = pd.to_datetime(
            cells, format="ISO8601", errors="coerce", utc=True, cache=False
        ).tz_localize(None)
        if not stamps.hasnans:
            # UTC keeps hours even across a change of the clocks, but days belong to local time.
            apart = abs(np.diff(ticks_of(stamps[:100])))
            if ZONED.search(cells[0]) and len(apart) and np.median(apart) >= _NEARLY_A_DAY:
                local = [ZONED.sub(r"\1", cell) for cell in cells]
                return pd.to_datetime(local, format="ISO8601", utc=True).tz_localize(None)
            return stamps
    found = []
    for row, cell in enumerate(cells):
        if (one := written(cell)) is None:
            raise DateError(row, "is not a date" if cell else "has no date")
        found.append(one)
    if _may_be_days(found, cells[0]):
        raise DateError(0, "could be a month of a year, or a day with no year")
    return from_written(found, order)


def from_text(cells: Any) -> pd.DatetimeIndex:
    """The same from an index or a frame's column, with the zone of times that are read in UTC."""
    dates = from_cells(cells, None)
    apart = np.diff(np.unique(ticks_of(dates[:100])))
    has_a_zone = ZONED.search(cells[0]) or re.search(r":\d\d(\.\d+)?Z$", cells[0])
    is_in_utc = has_a_zone and len(apart) and np.median(apart) < _NEARLY_A_DAY
    return dates.tz_localize("UTC") if is_in_utc else dates


def moved_by_months(dates: pd.DatetimeIndex, months: Any) -> pd.DatetimeIndex:
    stamps = np.asarray(dates, "M8[us]")
    starts = stamps.astype("M8[M]")
    return pd.DatetimeIndex(starts + np.asarray(months, np.int64) + (stamps - starts))


def _fiscal_start(dates: Any) -> int:
    """The month in which the years turn, if they run through January within one year; else 1."""
    months = np.asarray(dates, "M8[M]").astype(np.int64)
    for rows in (months, months[::-1]):
        run = pd.unique(rows)
        steps = np.diff(run)
        turns = np.diff(run // 12) != 0
        # A panel of one calendar year goes back to January for each series, and ends in December.
        if not turns.any() and rows[-1] % 12 >= run[0] % 12:
            continue
        passes_january = ~turns & np.isin(steps, (-11, -9))
        if passes_january.any() and np.mean(np.isin(steps % 12, (1, 3))) > 0.9:
            starts = np.r_[run[1:][turns], run[0]] % 12
            first = int(np.bincount(starts).argmax())
            # A quarter that is named by its middle or last month starts before it.
            return 1 + first - (first % 3 if np.median(steps % 12) == 3 else 0)
    return 1


def in_calendar_years(
    dates: pd.DatetimeIndex, may_name_its_end: bool = False
) -> tuple[pd.DatetimeIndex, str | None]:
    """Dates whose years are financial ones, put in the calendar's, with a note if they were.

    A year is named by its start. If it `may_name_its_end` and starts from July on, it is named by
    that, as in Australia and the United States.
    """
    if dates.is_monotonic_increasing or (first := _fiscal_start(dates)) == 1:
        return dates, None
    readings = {
        "start": moved_by_months(dates, 12 * (dates.month < first)),
        "end": moved_by_months(dates, -12 * (dates.month >= first)),
    }
    named_by, other = ("end", "start") if may_name_its_end and first >= 7 else ("start", "end")
    if (readings[named_by].day != dates.day).any():  # a 29th of February has left its leap year
        named_by = other
    note = f"the years start in month {first}, and each was taken to be named by its {named_by}"
    return readings[named_by], note
