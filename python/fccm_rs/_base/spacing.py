"""The even steps on which dates lie. Some of those steps may have no row."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from .validation import Integers

DAY = 86_400 * 10**6  # in microseconds
MINUTES_A_DAY = 1440
_STEPS_A_YEAR = (2, 3, 4, 6, 12, 13, 24, 26, 52)
TOO_FAR = (ValueError, OverflowError, NotImplementedError)


def ticks_of(dates: Any) -> Integers:
    """Dates or durations in microseconds."""
    return np.asarray(dates, f"{dates.dtype.kind}8[us]").view(np.int64)


def in_zone(local: Any, zone: Any) -> Any:
    """Local dates in their zone. A midnight that the clocks skip becomes the moment after it."""
    if zone is None or local.tz is not None:
        return local
    return local.tz_localize(zone, np.ones(len(local), bool), "shift_forward")


def from_1970(periods: Any) -> Any:
    """The first periods as timestamps, moved since pandas 2 has none for a year counted from 1."""
    ordinals = periods.asi8[:2000]
    return periods.from_ordinals(ordinals - ordinals[0], freq=periods.freq).to_timestamp()


def season_of(dates: Any) -> int:
    """The steps in a day, a week or a year: the first of these that holds several."""
    if isinstance(dates, pd.PeriodIndex):
        dates = from_1970(dates)
    if dates.dtype.kind == "M":
        dates = dates[:5000].tz_localize(None)
    ticks = ticks_of(dates[:5000])
    step = np.median(np.diff(ticks))
    if step < 0.9 * DAY:
        if step < DAY / MINUTES_A_DAY or DAY % step:
            return 1
        # Trading hours fill only a part of each day.
        counts = np.unique(ticks // DAY, return_counts=True)[1][1:-1]
        return int(np.median(counts) if len(counts) > 2 else DAY // step)
    weekdays = len(set(ticks // DAY % 7))
    if step < 1.1 * DAY:
        return weekdays if np.ptp(ticks) >= 7 * DAY else 7
    if 1 < weekdays < len(ticks) and np.all(ticks[weekdays:] - ticks[:-weekdays] == 7 * DAY):
        return weekdays  # such as Mondays, Wednesdays and Fridays
    yearly = 365.25 * DAY * (len(ticks) - 1) / np.ptp(ticks)
    nearest = min(_STEPS_A_YEAR, key=lambda steps: abs(np.log(steps / yearly)))
    return nearest if abs(np.log(nearest / yearly)) < 0.035 else 1


def too_far(steps: int, last: object) -> InputError:
    return InputError(
        f"{steps} steps after {last} lie past the dates that pandas can hold; "
        "ask for fewer, or pass the values without their dates"
    )


def following(dates: Any, steps: int, zone: Any = None) -> Any:
    """The dates after the last, by their frequency, and in a time `zone` if they lack one.

    Nanoseconds end in 2262, and past that microseconds serve.
    """
    ranges = {"M": pd.date_range, "m": pd.timedelta_range, "O": pd.period_range}

    def after(last: Any, **unit: str) -> Any:
        ahead = ranges[dates.dtype.kind](last, periods=steps + 1, freq=dates.freq, **unit)[1:]
        return in_zone(ahead, zone)

    with suppress(*TOO_FAR):
        return after(dates[-1])
    try:
        return after(dates[-1].as_unit("us", round_ok=False), unit="us")
    except TOO_FAR:
        raise too_far(steps, dates[-1]) from None


class Spacing:
    """`places` has the step of each row, counted from the first row's.

    `working_day` is the number of steps in a day if some days of the week are closed, and else 0.
    `whole_cycle` is the season that there would be if nothing were closed, or 0 if nothing is.
    `slack` is how many microseconds a date may be off its step.
    """

    places: Integers
    is_even = True
    is_nearly_even = True
    has_closed_months = False
    working_day = 0
    whole_cycle = 0
    slack = 0

    @property
    def size(self) -> int:
        return int(self.places[-1]) + 1

    @property
    def absent(self) -> int:
        """The number of steps that have no row."""
        return self.size - len(self.places)

    @property
    def season(self) -> int:
        raise NotImplementedError

    @cached_property
    def futures(self) -> dict[tuple[int, int], Any]:
        """What `after` has given to the series that share these steps."""
        return {}

    def at(self, places: Integers) -> Any:
        """The dates of these steps."""
        raise NotImplementedError

    def after(self, place: int, steps: int) -> Any:
        """The dates of the steps that follow one."""
        raise NotImplementedError


def longer_season_of(spacing: Spacing) -> float | None:
    """The open steps in a week if its season is a day, or in a year if that is a week."""
    season = spacing.season
    dates = spacing.at(np.arange(min(spacing.size, 8 * season)))
    if isinstance(dates, pd.PeriodIndex):
        dates = from_1970(dates)
    if dates.dtype.kind != "M" or len(dates) <= season:
        return None
    starts = ticks_of(dates[::season].tz_localize(None))
    days = round(np.diff(starts).min() / DAY)
    if days == 1:
        return season * len(np.unique(np.round((starts - starts[0]) / DAY) % 7))
    return season * 365.25 / 7 if days == 7 else None


class ByFrequency(Spacing):
    """Steps that pandas has a frequency for. `grid` holds them all, perhaps less their `zone`."""

    def __init__(self, grid: Any, places: Integers | None = None, zone: Any = None) -> None:
        self.grid = grid
        self.places = np.arange(len(grid)) if places is None else places
        self._zone = zone

    @cached_property
    def season(self) -> int:
        return season_of(self.grid)

    def at(self, places: Integers) -> Any:
        return in_zone(self.grid[places], self._zone)

    def after(self, place: int, steps: int) -> Any:
        return following(self.grid[: place + 1], steps, self._zone)


class ByMonths(ByFrequency):
    """One date in every `step` months, on any day of its month."""

    def __init__(self, local: Any, step: int, zone: Any) -> None:
        months = np.asarray(local, "M8[M]").astype(np.int64)
        every = pd.DateOffset(months=step)
        count = (months[-1] - months[0]) // step + 1
        grid = pd.date_range(local[0], periods=count, freq=every, unit=local.unit)
        super().__init__(grid, (months - months[0]) // step, zone)
        self._period = None if zone else {1: "M", 3: "Q", 12: "Y"}.get(step)

    def periods(self) -> Any:
        """The months, quarters or years, if those are the steps. They name no day, and no zone."""
        if self._period is None:
            return None
        return pd.period_range(self.grid[0], periods=self.size, freq=self._period)

    def after(self, place: int, steps: int) -> Any:
        if (periods := self.periods()) is None:
            return super().after(place, steps)
        return following(periods[: place + 1], steps)


class Axis(NamedTuple):
    """Dates as whole numbers, of which `day` make a day, or 0. `dates` turns such numbers back."""

    ticks: Integers
    day: int
    dates: Callable[[Integers], Any]


class Scattered(Spacing):
    """Dates on no even steps. Each counts as a whole number of usual steps from the one before."""

    is_even = False
    season = 1

    def __init__(self, axis: Axis, usual: int) -> None:
        self._axis = axis
        lengths = np.diff(axis.ticks) / usual
        self.places = np.r_[0, np.cumsum(np.maximum(np.round(lengths), 1))].astype(np.int64)
        self.is_nearly_even = bool(np.all(np.abs(lengths - 1) < 0.5))

    def at(self, places: Integers) -> Any:
        ticks = self._axis.ticks
        since = np.interp(places, self.places, ticks - ticks[0])
        return self._axis.dates(ticks[0] + np.round(since).astype(np.int64))


class Share(Spacing):
    """The steps of a whole panel that one of its series has."""

    def __init__(self, whole: Spacing, places: Integers) -> None:
        self._whole = whole
        self._first = int(places[0])
        self.places = places - self._first
        self.has_closed_months = whole.has_closed_months
        self.working_day = whole.working_day
        self.whole_cycle = whole.whole_cycle
        self.slack = whole.slack

    @property
    def season(self) -> int:
        return self._whole.season

    def at(self, places: Integers) -> Any:
        return self._whole.at(places + self._first)

    def after(self, place: int, steps: int) -> Any:
        # Most of a panel's series end on the same date.
        futures, key = self._whole.futures, (place + self._first, steps)
        if key not in futures:
            futures[key] = self._whole.after(*key)
        return futures[key]
