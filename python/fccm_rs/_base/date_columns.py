"""A column of dates as a pandas index, with its frequency and its gaps."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .date_forms import ZONED, Written, written

_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?")
_MONTHS_IN = {"year": 12, "half": 6, "quarter": 3, "roman": 3, "month": 1, "part": 1}
_FREQUENCIES = {12: "Y", 3: "Q", 1: "M"}
_LONGEST_HOLIDAY = 5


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
    return whole + 100 * ((date.today().year + 10 - whole.max()) // 100)


def _stamps(years: Any, months: Any, days: Any, seconds: Any) -> Any:
    """As datetime64, or the row of the first that is in no calendar."""
    starts = ((years - 1970) * 12 + months - 1).astype("M8[M]")
    stamps = starts.astype("M8[D]") + (days - 1).astype("m8[D]")
    wrong = (months < 1) | (months > 12) | (stamps.astype("M8[M]") != starts)
    if wrong.any():
        return int(np.argmax(wrong))
    return stamps.astype("M8[us]") + np.round(seconds * 1e6).astype("m8[us]")


def _irregularity(stamps: Any) -> float:
    ordered = pd.DatetimeIndex(stamps).sort_values()
    steps = np.diff(positions(as_periods(ordered))[0])
    jumps = np.diff(stamps.astype(np.int64))
    return float(
        np.sum(np.abs(steps - 1)) + min(np.sum(jumps > 0), np.sum(jumps < 0)) * len(stamps)
    )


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


def from_written(found: Sequence[Written], order: str | None) -> pd.DatetimeIndex:
    """The moment at which each date starts."""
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


def from_cells(cells: Any, order: str | None) -> pd.DatetimeIndex:
    """The same from text."""
    if _ISO.fullmatch(cells[0]):
        stamps = pd.to_datetime(
            cells, format="ISO8601", errors="coerce", utc=True, cache=False
        ).tz_localize(None)
        if not stamps.hasnans:
            # UTC keeps hours even across a change of the clocks, but days belong to local time.
            apart = abs(_ticks(stamps[1:100]) - _ticks(stamps[:100][:-1]))
            if ZONED.search(cells[0]) and len(apart) and np.median(apart) >= 22 * 3600 * 10**6:
                local = [ZONED.sub(r"\1", cell) for cell in cells]
                return pd.to_datetime(local, format="ISO8601", utc=True).tz_localize(None)
            return stamps
    found = []
    for row, cell in enumerate(cells):
        if (one := written(cell)) is None:
            raise DateError(row, "is not a date" if cell else "has no date")
        found.append(one)
    return from_written(found, order)


def from_numbers(values: Any) -> pd.DatetimeIndex | None:
    """Years with a fraction, as R writes them, or a spreadsheet's day numbers; else None."""
    step = abs(np.median(np.diff(values)))
    months = np.round(values * 12)
    if (
        0 < step < 1
        and values.min() >= 1000
        and values.max() <= 2500
        and np.abs(values * 12 - months).max() < 0.07
    ):
        return pd.DatetimeIndex(
            (months - 1970 * 12).astype(np.int64).astype("M8[M]").astype("M8[us]")
        )
    if (
        (28 <= step <= 31 or 89 <= step <= 92 or step in (365, 366))
        and values.min() > 60
        and values.max() < 80_000
    ):
        return pd.DatetimeIndex(
            (np.datetime64("1899-12-30") + values.astype(np.int64).astype("m8[D]")).astype("M8[us]")
        )
    return None


def _ticks(dates: Any) -> Any:
    return np.asarray(dates, "M8[us]").view(np.int64)


def _usual(steps: Any) -> int:
    """The commonest step between distinct dates."""
    values, counts = np.unique(steps[steps > 0][:10_000], return_counts=True)
    return int(values[np.argmax(counts)]) if len(values) else 1


def _month_numbers(dates: pd.DatetimeIndex) -> Any:
    """Months since 1970, if the dates are a month or more apart; else None."""
    if _usual(np.diff(_ticks(dates[:10_001]))) < 28 * 86_400 * 10**6:
        return None
    four_weekly = (
        len(dates) > 3
        and len(set(dates.day_of_week)) == 1
        and len(set(np.diff(_ticks(dates)))) == 1
    )
    return None if four_weekly else np.asarray(dates, "M8[M]").astype(np.int64)


def as_periods(dates: pd.DatetimeIndex) -> Any:
    """Sorted dates as years, quarters or months if that is what they step by."""
    months = _month_numbers(dates)
    frequency = None if months is None else _FREQUENCIES.get(_usual(np.diff(months)))
    return dates if frequency is None else dates.to_period(frequency)


def positions(dates: Any) -> tuple[Any, bool]:
    """Each sorted date's usual steps from the first, and whether holidays were closed up."""
    if isinstance(dates, pd.PeriodIndex):
        return dates.asi8 - dates.asi8[0], False
    ticks = _month_numbers(dates)
    ticks = _ticks(dates) if ticks is None else ticks
    step = _usual(np.diff(ticks))
    if (
        step == 86_400 * 10**6
        and len(dates) > 10
        and not (week := np.isin(range(7), dates.day_of_week.unique())).all()
    ):
        days = np.asarray(dates, "M8[D]")
        steps = np.busday_count(days[:-1], days[1:], weekmask=week.tolist())
        holidays = (steps > 1) & (steps <= _LONGEST_HOLIDAY)
        return np.r_[0, np.cumsum(np.where(holidays, 1, steps))], bool(holidays.any())
    # Dates that are only roughly even, such as each week's last trading day, still count as steps.
    steps = np.diff(ticks)
    return np.r_[
        0, np.cumsum(np.where(steps > 0, np.maximum(np.round(steps / step), 1), 0).astype(np.int64))
    ], False
