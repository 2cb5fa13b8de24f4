"""Finds the spacing of dates: of those that could hold them, the one that leaves fewest absent."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from pandas import offsets

from .lattice import Lattice, in_season
from .spacing import DAY, Axis, ByFrequency, ByMonths, Scattered, Spacing, in_zone, ticks_of
from .validation import Integers

_HOUR = DAY // 24
_MINUTE = _HOUR // 60
_PERIODS = {12: "Y", 3: "Q", 1: "M"}
_PERIODS_A_DAY = {"D": 1, "h": 24, "min": 1440}


def _commonest(steps: Integers) -> int:
    """The commonest step between distinct dates."""
    values, counts = np.unique(steps[steps > 0][:10_000], return_counts=True)
    return int(values[np.argmax(counts)]) if len(values) else 1


def _months(dates: Any) -> Integers:
    return np.asarray(dates, "M8[M]").astype(np.int64)


def as_periods(dates: Any) -> Any:
    """Sorted dates as years, quarters or months if that is what they step by."""
    if dates.tz is not None:
        return dates
    steps = np.diff(ticks_of(dates))
    usual = _commonest(steps)
    is_by_weeks = len(dates) > 3 and usual % (7 * DAY) == 0 and not (steps % usual).any()
    if usual < 28 * DAY or is_by_weeks:
        return dates
    frequency = _PERIODS.get(_commonest(np.diff(_months(dates))))
    return dates if frequency is None else dates.to_period(frequency)


def _by_the_calendar(dates: Any) -> Any:
    """Dates a day or more apart without their time zone, in which a midnight may not exist."""
    if getattr(dates, "tz", None) is None or (dates.freqstr or "").endswith(("h", "min", "s")):
        return dates
    steps = np.diff(ticks_of(dates.tz_convert(None)))
    if np.median(steps) < 22 * _HOUR:
        return dates
    if not np.ptp(steps) and len(set(dates.hour)) > 1:  # even in UTC, and not by the local clock
        hours, rest = divmod(int(steps[0]), _HOUR)
        return dates if rest else type(dates)(dates, freq=f"{hours}h")
    local = dates.tz_localize(None)
    local = local.normalize() if np.mean(local == local.normalize()) > 0.5 else local
    with suppress(ValueError):
        return type(dates)(local, freq=dates.freq)
    return local


def with_frequency(dates: Any) -> Any:
    """The dates with the frequency that they state or that pandas infers, or None.

    Those a day or more apart come back in local time.
    """
    if isinstance(dates, pd.PeriodIndex):
        return dates if np.all(np.diff(dates.asi8) == dates.freq.n) else None
    dates = _by_the_calendar(dates)
    if dates.freq is None:
        dates = type(dates)(dates, freq="infer")
        # pandas takes the last week for the fourth, and any eight hours a day for nine to five.
        if isinstance(dates.freq, offsets.WeekOfMonth | offsets.BusinessHour):
            return None
    return None if dates.freq is None else dates


def _axis(dates: Any, zone: Any = None, in_utc: bool = False) -> Axis:
    """Of dates or durations with no zone, which go back into one from local time or from UTC."""

    def back(ticks: Integers) -> Any:
        index = pd.Index(ticks.view(f"{dates.dtype.kind}8[us]"))
        with suppress(ValueError, OverflowError):
            index = index.as_unit(dates.unit)
        return index.tz_localize("UTC").tz_convert(zone) if in_utc else in_zone(index, zone)

    return Axis(ticks_of(dates), DAY, back)


def _usual_step(steps: Integers) -> int:
    """The median step, as whole days, hours, minutes or seconds if it is nearly so."""
    median = int(np.sort(steps)[(len(steps) - 1) // 2])
    for unit in (DAY, _HOUR, _MINUTE, 10**6):
        if (count := round(median / unit)) and abs(median / unit - count) <= 0.1:
            return count * unit
    return median


def _finest_step(steps: Integers) -> int | None:
    """The longest that divides them all, unless only a few stray dates ask for one so short."""
    finest = int(np.gcd.reduce(steps))
    is_one_usual = np.mean(steps == _commonest(steps)) >= 0.75
    return None if is_one_usual and np.mean(steps == finest) < 0.1 else finest


def _lattices(axis: Axis) -> Iterator[Lattice]:
    """That of the usual step, and that of the finest."""
    steps = np.diff(axis.ticks)
    if steps.min() <= 0:  # local time goes back in autumn
        return
    usual = _usual_step(steps)
    if (lattice := Lattice(axis, usual)).fits:
        yield lattice
    finest = _finest_step(steps)
    # Any moments at all lie on steps of a second or less.
    if finest and finest != usual and (finest >= _MINUTE or np.mean(steps == finest) >= 0.1):
        yield Lattice(axis, finest)


def _by_the_clock(dates: Any) -> list[Lattice]:
    """Days, and hours that close, keep local time. Hours that never close keep UTC."""
    if (zone := getattr(dates, "tz", None)) is None:
        return list(_lattices(_axis(dates)))
    local = list(_lattices(_axis(dates.tz_localize(None), zone)))
    first = [one for one in local if one.step > _HOUR or not one.is_always_open]
    return [*first, *_lattices(_axis(dates.tz_convert(None), zone, in_utc=True))]


def _anchors(first: Any, step: int) -> Iterator[Any]:
    """The frequencies that keep to one day, or two, of a month."""
    for kind in (offsets.MonthBegin, offsets.MonthEnd, offsets.BMonthBegin, offsets.BMonthEnd):
        yield kind(step)
    yield offsets.WeekOfMonth(step, week=min((first.day - 1) // 7, 3), weekday=first.day_of_week)
    yield offsets.LastWeekOfMonth(step, weekday=first.day_of_week)
    yield offsets.SemiMonthBegin()
    yield offsets.SemiMonthEnd()


def _anchored_in_months(local: Any, step: int, zone: Any) -> Iterator[Spacing]:
    samples = list(local[:5])
    for anchor in _anchors(samples[0], step):
        if all(map(anchor.is_on_offset, samples)):
            grid = pd.date_range(local[0], local[-1], freq=anchor, unit=local.unit)
            if (places := grid.get_indexer(local)).min() >= 0:
                yield ByFrequency(grid, places, zone)


def _candidates(dates: Any) -> list[Spacing]:
    """The spacings that hold these dates or durations. Of equals, the first is the best."""
    lattices = _by_the_clock(dates)
    exact = [one for one in lattices if one.is_exact]
    # Longer steps that are only roughly even drift away from any one length.
    rough = [one for one in lattices if not one.is_exact and one.step < 28 * DAY]
    if dates.dtype.kind == "m":
        return [*exact, *rough]
    local = _by_the_calendar(dates).tz_localize(None)
    days_apart = np.median(np.diff(ticks_of(local))) / DAY
    months_apart = np.diff(_months(local))
    anchored: list[Spacing] = []
    loose: list[Spacing] = []
    if days_apart > 12 and (step := _finest_step(months_apart)):
        anchored = list(_anchored_in_months(local, step, dates.tz))
        if days_apart > 27 and months_apart.all():
            loose.append(ByMonths(local, step, dates.tz))
    # Such as years that end on the Saturday nearest to the 31st of January.
    periods = as_periods(dates)
    if isinstance(periods, pd.PeriodIndex) and with_frequency(periods) is not None:
        loose.append(ByFrequency(periods))
    return [*anchored, *exact, *loose, *rough]


def _counted(labels: Any) -> Spacing:
    """That of periods or whole numbers, which lie exactly on their steps."""
    if isinstance(labels, pd.PeriodIndex):
        day = _PERIODS_A_DAY.get(labels.freq.base.freqstr, 0)
        axis = Axis(labels.asi8, day, lambda ticks: labels.from_ordinals(ticks, freq=labels.freq))
    else:
        axis = Axis(labels.to_numpy(np.int64), 0, pd.Index)
    steps = np.diff(axis.ticks)
    finest = _finest_step(steps)
    return Lattice(axis, finest) if finest else Scattered(axis, _commonest(steps))


def skips_holidays(dates: Any) -> bool:
    """Whether the dates' frequency is of working days or hours, with a list of holidays."""
    frequency = getattr(dates, "freq", None)
    kinds = offsets.CustomBusinessDay | offsets.CustomBusinessHour
    return isinstance(frequency, kinds) and len(frequency.holidays) > 0


def spacing_of(dates: Any) -> Spacing:
    """That of three or more distinct dates, periods, durations or whole numbers, oldest first."""
    if dates.dtype.kind in "iu":
        return _counted(dates)
    zone = getattr(dates, "tz", None)
    if not skips_holidays(dates) and (grid := with_frequency(dates)) is not None:
        return ByFrequency(grid, zone=zone)
    if isinstance(dates, pd.PeriodIndex):
        return in_season(_counted(dates))
    axis = _axis(dates.tz_convert(None), zone, in_utc=True) if zone else _axis(dates)
    scattered = Scattered(axis, max(_usual_step(np.diff(axis.ticks)), 1))
    even = [*_candidates(dates), *([scattered] if scattered.is_nearly_even else [])]
    return in_season(min(even, key=lambda spacing: spacing.absent, default=scattered))
