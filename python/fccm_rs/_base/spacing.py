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
_MINUTES_A_DAY = 1440
_STEPS_A_YEAR = (2, 3, 4, 6, 12, 13, 24, 26, 52)
_WEEKEND = [2, 3]  # days are counted from 1970-01-01, a Thursday
# How seldom chance must leave days or hours without a row, for them to count as closed.
_CHANCE_OF_A_WEEKEND = 0.05
_CHANCE_OF_OTHERS = 0.001
_TOO_FAR = (ValueError, OverflowError, NotImplementedError)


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


def _season(dates: Any) -> int:
    """The steps in a day, a week or a year: the first of these that holds several."""
    if isinstance(dates, pd.PeriodIndex):
        dates = from_1970(dates)
    if dates.dtype.kind == "M":
        dates = dates[:5000].tz_localize(None)
    ticks = ticks_of(dates[:5000])
    step = np.median(np.diff(ticks))
    if step < 0.9 * DAY:
        if step < DAY / _MINUTES_A_DAY or DAY % step:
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


def _too_far(steps: int, last: object) -> InputError:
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

    with suppress(*_TOO_FAR):
        return after(dates[-1])
    try:
        return after(dates[-1].as_unit("us", round_ok=False), unit="us")
    except _TOO_FAR:
        raise _too_far(steps, dates[-1]) from None


class Spacing:
    """`places` has the step of each row, counted from the first row's.

    `working_day` is the number of steps in a day if some days of the week are closed, and else 0.
    `whole_cycle` is the season that there would be if nothing were closed, or 0 if nothing is.
    """

    places: Integers
    is_even = True
    is_nearly_even = True
    working_day = 0
    whole_cycle = 0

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
        return self.at(np.arange(place + 1, place + 1 + steps))


class ByFrequency(Spacing):
    """Steps that pandas has a frequency for. `grid` holds them all, perhaps less their `zone`."""

    def __init__(self, grid: Any, places: Integers | None = None, zone: Any = None) -> None:
        self.grid = grid
        self.places = np.arange(len(grid)) if places is None else places
        self._zone = zone

    @cached_property
    def season(self) -> int:
        return _season(self.grid)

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


def _in_use(seen: Integers, due: Integers, are_weekdays: bool = False) -> Any:
    """Which days of the week, or times of the day, are open: all, unless some never have a row."""
    closed = (seen == 0) & (due > (0 if are_weekdays else 1))
    if not closed.any():
        return ~closed
    share_absent = (due[~closed].sum() - seen.sum() + 0.25) / (due[~closed].sum() + 1)
    chance = share_absent ** due[closed].sum()
    if are_weekdays and np.flatnonzero(closed).tolist() == _WEEKEND:
        is_closed = chance < _CHANCE_OF_A_WEEKEND
    else:
        recurs = due[closed].max() > 1 if are_weekdays else due[closed].sum() > 2
        is_closed = recurs and chance < _CHANCE_OF_OTHERS
    return ~closed if is_closed else np.ones(len(seen), bool)


def _opening_times(slots: Integers, per_day: int) -> tuple[Any, Any]:
    """The days of the week and the times of the day that are open."""
    days, times = np.divmod(slots, per_day)
    days = days[np.r_[True, np.diff(days) > 0]]
    weekdays = np.arange(7)
    due = (days[-1] - weekdays) // 7 - (days[0] - 1 - weekdays) // 7
    open_days = _in_use(np.bincount(days % 7, minlength=7), due, are_weekdays=True)
    clock = np.arange(per_day)
    due = len(days) - (clock < times[0]) - (clock > times[-1])
    return open_days, _in_use(np.bincount(times, minlength=per_day), due)


class Lattice(Spacing):
    """Steps of one length, less the days of the week and the times of the day that are closed.

    A date belongs to its nearest step. `fits` says that no two share one and that most are near.
    """

    def __init__(self, axis: Axis, step: int) -> None:
        ticks = axis.ticks
        half = step // 2
        offsets = np.sort((ticks - ticks[0] + half) % step - half)
        self._axis = axis
        self.step = step
        self._phase = int(ticks[0] + offsets[len(ticks) // 2]) % step
        slots = (ticks - self._phase + half) // step
        errors = np.abs(ticks - self._phase - slots * step)
        self.is_exact = not errors.any()
        self.fits = bool(np.diff(slots).all() and np.mean(errors <= step / 4) >= 0.8)
        self._open_days = self._open_times = np.ones(1, bool)
        self._divides_a_day = axis.day % step == 0 and 0 < axis.day // step <= _MINUTES_A_DAY
        if self.fits and self._divides_a_day:
            self._open_days, self._open_times = _opening_times(slots, axis.day // step)
        if not self._open_days.all():
            self.working_day = int(self._open_times.sum())
        self._week = np.outer(self._open_days, self._open_times).ravel()
        if len(self._open_times) == 1 and self.working_day:
            self.whole_cycle = 7
        elif not self._open_times.all():
            self.whole_cycle = len(self._open_times)
        self._first = 0
        counts = self.places_of(ticks)
        self._first = int(counts[0])
        self.places = counts - self._first

    @property
    def is_always_open(self) -> bool:
        return bool(self._week.all())

    def places_of(self, ticks: Integers) -> Integers:
        slots = (ticks - self._phase + self.step // 2) // self.step
        weeks, within = np.divmod(slots, len(self._week))
        places: Integers = weeks * self._week.sum() + np.cumsum(self._week)[within] - 1
        return places - self._first

    @cached_property
    def season(self) -> int:
        if self._divides_a_day:
            is_daily = len(self._open_times) == 1
            return int((self._open_days if is_daily else self._open_times).sum())
        dates = self.at(np.arange(min(self.size, 50)))
        return 1 if dates.dtype.kind in "iu" else _season(dates)

    def at(self, places: Integers) -> Any:
        weeks, within = np.divmod(places + self._first, self._week.sum())
        slots = weeks * len(self._week) + np.flatnonzero(self._week)[within]
        if int(slots[-1]) * self.step < 2**62:
            with suppress(*_TOO_FAR):
                return self._axis.dates(slots * self.step + self._phase)
        raise _too_far(len(places), self._axis.dates(self._axis.ticks[-1:])[0])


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


class InSeason(Spacing):
    """The months or quarters of a `whole` spacing that are `open` each year, from its first."""

    def __init__(self, whole: Spacing, is_open: Any) -> None:
        self._whole = whole
        self._open = np.flatnonzero(is_open)
        self.whole_cycle = whole.season
        years, within = np.divmod(whole.places, whole.season)
        self.places = years * len(self._open) + np.searchsorted(self._open, within)

    @property
    def season(self) -> int:
        return len(self._open)

    def _in_the_whole(self, places: Integers) -> Integers:
        years, within = np.divmod(places, len(self._open))
        steps: Integers = years * self._whole.season + self._open[within]
        return steps

    def at(self, places: Integers) -> Any:
        return self._whole.at(self._in_the_whole(places))

    def after(self, place: int, steps: int) -> Any:
        last, *later = self._in_the_whole(np.arange(place, place + steps + 1))
        return self._whole.after(last, later[-1] - last)[np.array(later) - last - 1]


def in_season(spacing: Spacing) -> Spacing:
    """Less the months or the quarters that never have a row, as a campsite's winter has not."""
    has_closed_times = spacing.whole_cycle or spacing.working_day
    if not spacing.absent or has_closed_times or spacing.season not in (4, 12):
        return spacing
    cycle = spacing.season
    due = (spacing.size - 1 - np.arange(cycle)) // cycle + 1
    is_open = _in_use(np.bincount(spacing.places % cycle, minlength=cycle), due)
    return spacing if is_open.all() else InSeason(spacing, is_open)


class Share(Spacing):
    """The steps of a whole panel that one of its series has."""

    def __init__(self, whole: Spacing, places: Integers) -> None:
        self._whole = whole
        self._first = int(places[0])
        self.places = places - self._first
        self.working_day = whole.working_day
        self.whole_cycle = whole.whole_cycle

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
