"""Steps of one length, and the days, hours and months that are closed."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from .spacing import MINUTES_A_DAY, TOO_FAR, Axis, Spacing, season_of, too_far
from .validation import Integers

_WEEKEND = [2, 3]  # days are counted from 1970-01-01, a Thursday
# How seldom chance must leave days or hours without a row, for them to count as closed.
_CHANCE_OF_A_WEEKEND = 0.05
_CHANCE_OF_OTHERS = 0.001


def _has_quiet_times(seen: Integers, due: Integers) -> bool:
    """Where several times seldom have a row, as at night, one that never has is no different."""
    return bool(np.count_nonzero((seen > 0) & (4 * seen < due)) > 1)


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
        is_closed = is_closed and (are_weekdays or not _has_quiet_times(seen, due))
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


def _one_to_a_step(ticks: Integers, step: int) -> Integers:
    """The step nearest to each date. One that is far from a step that is taken goes to the next.

    So a week that closed on its Monday follows the Friday before.
    """
    slots = (ticks + step // 2) // step
    errors = ticks - slots * step
    is_shared = np.diff(slots) == 0
    is_late = np.r_[False, is_shared] & (errors > step / 3)
    is_early = np.r_[is_shared, False] & (errors < -step / 3)
    moved: Integers = slots + is_late - is_early
    return moved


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
        slots = _one_to_a_step(ticks - self._phase, step)
        errors = ticks - self._phase - slots * step
        # Local midnights that are kept in UTC move by an hour with the clocks, and then stay.
        self._lately = int(np.median(errors[-3:]))
        errors = np.abs(errors)
        self.is_exact = not errors.any()
        self.slack = 0 if self.is_exact else step // 4
        self.fits = bool(np.diff(slots).min() > 0 and np.mean(errors <= step / 4) >= 0.8)
        self._open_days = self._open_times = np.ones(1, bool)
        self._divides_a_day = axis.day % step == 0 and 0 < axis.day // step <= MINUTES_A_DAY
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
        counts = self._open_steps(slots)
        self._first = int(counts[0])
        self.places = counts - self._first

    @property
    def is_always_open(self) -> bool:
        return bool(self._week.all())

    def places_of(self, ticks: Integers) -> Integers:
        return self._open_steps((ticks - self._phase + self.step // 2) // self.step)

    def _open_steps(self, slots: Integers) -> Integers:
        weeks, within = np.divmod(slots, len(self._week))
        places: Integers = weeks * self._week.sum() + np.cumsum(self._week)[within] - 1
        return places - self._first

    @cached_property
    def season(self) -> int:
        if self._divides_a_day:
            is_daily = len(self._open_times) == 1
            return int((self._open_days if is_daily else self._open_times).sum())
        dates = self.at(np.arange(min(self.size, 50)))
        return 1 if dates.dtype.kind in "iu" else season_of(dates)

    def after(self, place: int, steps: int) -> Any:
        return self.at(np.arange(place + 1, place + 1 + steps), self._lately)

    def at(self, places: Integers, offset: int = 0) -> Any:
        weeks, within = np.divmod(places + self._first, self._week.sum())
        slots = weeks * len(self._week) + np.flatnonzero(self._week)[within]
        if int(slots[-1]) * self.step < 2**62:
            with suppress(*TOO_FAR):
                return self._axis.dates(slots * self.step + self._phase + offset)
        raise too_far(len(places), self._axis.dates(self._axis.ticks[-1:])[0])


class InSeason(Spacing):
    """The months or quarters of a `whole` spacing that are `open` each year, from its first."""

    has_closed_months = True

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
