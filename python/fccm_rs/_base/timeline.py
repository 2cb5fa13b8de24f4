"""The steps of a model that takes gaps, and where a series' rows lie among them."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from ..errors import InputError
from .calendar import Calendar
from .positions import is_position, position_of
from .validation import Dated, Dates, Floats, Integers, on_dates

Absent = Literal["gap", "zero", "skip"]
"""What a date that has no row stands for. With "skip" it is no step at all."""

_HOUR = 3600 * 10**6  # in microseconds
_MOST_STEPS = 10**7


def means_by_step(values: Floats, steps: Integers, size: int) -> Floats:
    """The mean of the values that fall on each step, or NaN if none does."""
    seen = ~np.isnan(values)
    counts = np.bincount(steps[seen], minlength=size)
    means: Floats = np.bincount(steps[seen], values[seen], size) / np.where(counts, counts, np.nan)
    return means


def _held(values: Floats, steps: Integers, size: int) -> Floats:
    """The same, where a step that has none keeps the value before it."""
    taken = np.unique(steps)
    before = np.maximum(np.searchsorted(taken, np.arange(size), "right") - 1, 0)
    return means_by_step(values, steps, size)[taken[before]]


def _clock_offsets(dates: Any) -> Integers:
    """How far the local clock is ahead of UTC."""
    from .spacing import ticks_of

    return ticks_of(dates.tz_localize(None)) - ticks_of(dates.tz_convert(None))


class Horizon(NamedTuple):
    """The future `dates`, and for each its step among the model's next ones, from 0.

    `slack` is the calendar's.
    """

    dates: Dates
    steps: Integers
    slack: int = 0

    @classmethod
    def of(cls, dates: Dates, steps: int) -> Horizon:
        """That of a model whose steps are the rows of these dates."""
        calendar = Calendar.of(dates)
        return cls(calendar.future(steps), np.arange(steps), calendar.slack)

    @property
    def length(self) -> int:
        """The number of steps that the model must forecast."""
        return int(self.steps.max()) + 1

    def spread(self, values: Floats, length: int) -> Floats:
        """An input's values at the first dates, on the first `length` steps."""
        if len(values) == length and np.array_equal(self.steps[:length], np.arange(length)):
            return values
        return _held(values, self.steps[: len(values)], max(length, self.length))[:length]


class Timeline:
    """The rows of a series with `nobs` values, on the even steps of its `calendar`.

    A date with no row takes a step unless `absent` is "skip". `by_clock` gives every day in a time
    zone the same steps, as a daily season needs: the hour that the clocks skip is a gap, and the
    one that they repeat is the mean of the two.
    """

    def __init__(
        self, calendar: Calendar, nobs: int, absent: Absent = "skip", by_clock: bool = False
    ) -> None:
        self.calendar = calendar
        self.nobs = nobs
        self.absent = absent
        self.by_clock = by_clock

    def __reduce__(self) -> tuple[Any, ...]:
        return Timeline, (self.calendar, self.nobs, self.absent, self.by_clock)

    @cached_property
    def added(self) -> int:
        """The number of absent dates that take a step."""
        spacing = None if self.absent == "skip" else self.calendar.spacing
        if spacing is None or not spacing.absent:
            return 0
        if self.absent == "gap":
            return spacing.absent if self.calendar.is_even else 0
        if not spacing.is_even or spacing.size > _MOST_STEPS:
            raise InputError(
                "the dates are not on even steps, or those would pass the limit of "
                f"{_MOST_STEPS:,}, so none can count as zero; add the values up by day or by month"
            )
        return spacing.absent

    @property
    def _places(self) -> Integers:
        """Each row's place among the dates."""
        spacing = self.calendar.spacing if self.added else None
        return np.arange(self.nobs) if spacing is None else spacing.places

    @cached_property
    def every_date(self) -> Dates:
        """The rows' labels, with the absent dates among them."""
        return self.calendar.every() if self.added else self.calendar.labels

    @cached_property
    def _clock_step(self) -> int:
        """The step in microseconds, if a change of the clocks moves the steps; else 0."""
        if not self.by_clock or getattr(self.calendar.dates, "tz", None) is None:
            return 0
        spacing = self.calendar.spacing
        if spacing is None or not spacing.is_even or spacing.absent != self.added:
            return 0
        from .spacing import ticks_of

        apart = np.diff(ticks_of(self.calendar.every().tz_convert(None)))
        step = 24 * _HOUR // self.season
        never_closes = np.all(np.abs(apart - step) < step / 2)
        return step if never_closes and _HOUR % step == 0 else 0

    def _by_clock(self, dates: Any) -> Integers:
        """The steps of dates that run on from the first, which itself has step 0."""
        offsets = _clock_offsets(dates)
        moves = np.round((offsets - offsets[0]) / self._clock_step).astype(np.int64)
        steps: Integers = np.maximum(np.arange(len(dates)) + moves, 0)
        return steps

    @cached_property
    def _steps(self) -> Integers | None:
        """Each date's step, if the clocks changed among them."""
        if not self._clock_step:
            return None
        steps = self._by_clock(self.calendar.every())
        return None if np.array_equal(steps, np.arange(len(steps))) else steps

    @property
    def is_plain(self) -> bool:
        """Whether the rows are the steps, and the dates that follow will be too."""
        steps_over_holidays = self.absent != "skip" and self.calendar.has_listed_holidays
        return not (self.added or self._clock_step or steps_over_holidays)

    @cached_property
    def size(self) -> int:
        """The number of steps."""
        return self.nobs + self.added if self._steps is None else int(self._steps.max()) + 1

    @property
    def season(self) -> int:
        spacing = self.calendar.spacing
        return spacing.season if spacing and self.added else self.calendar.season

    @cached_property
    def longer_season(self) -> float | None:
        """The steps in a week if the season is a day, or in a year if it is a week.

        It is None unless the series covers that twice, with a step for every open date.
        """
        spacing = self.calendar.spacing
        if self.season == 1 or spacing is None or self.added != spacing.absent:
            return None
        from .spacing import longer_season_of

        longer = longer_season_of(spacing)
        return longer if longer and self.size >= 2 * longer else None

    @cached_property
    def dates(self) -> Dates:
        """A label for each step: local times with no zone, if the clocks changed among them."""
        if self._steps is None:
            return self.every_date
        import pandas as pd

        first = self.calendar.dates[0].tz_localize(None)
        step = pd.Timedelta(microseconds=self._clock_step)
        return pd.date_range(first, periods=self.size, freq=step, name=self.calendar.dates.name)

    def on_every_date(self, values: Floats) -> Floats:
        """The rows' values, with NaN or zero at each absent date."""
        if not self.added:
            return values
        filled = np.full(self.nobs + self.added, 0.0 if self.absent == "zero" else np.nan)
        filled[self._places] = values
        return filled

    def spread(self, values: Floats) -> Floats:
        """The rows' values on the steps."""
        filled = self.on_every_date(values)
        return filled if self._steps is None else means_by_step(filled, self._steps, self.size)

    def held(self, values: Floats) -> Floats:
        """An input, given at each row or at every date, on the steps. It takes no gaps."""
        if len(values) < self.nobs + self.added:
            values = _held(values, self._places, self.nobs + self.added)
        return values if self._steps is None else _held(values, self._steps, self.size)

    @property
    def _rows(self) -> tuple[Integers, Dates]:
        """The step and the label of each observation. Zeros are observations, and gaps are not."""
        steps = np.arange(self.nobs + self.added) if self._steps is None else self._steps
        if self.absent == "zero":
            return steps, self.every_date
        return steps[self._places], self.calendar.labels

    def at_rows(self, values: Floats, name: Any = None) -> Dated:
        """Values on the last steps, such as residuals, back on the rows that were passed."""
        steps, labels = self._rows
        first = self.size - len(values)
        return on_dates(values[steps[steps >= first] - first], labels, name)

    def at_every_date(self, values: Floats, name: Any = None) -> Dated:
        """The same, with the absent dates."""
        if self._steps is not None:
            first = self.size - len(values)
            values = values[self._steps[self._steps >= first] - first]
        return on_dates(values, self.every_date, name)

    def row_of(self, step: int) -> int:
        """The position of the first observation at or after a step."""
        return int(np.searchsorted(np.maximum.accumulate(self._rows[0]), step))

    def label_of(self, row: int) -> Any:
        labels = self._rows[1]
        return None if labels is None else labels[row]

    def step_of(self, name: str, at: Any) -> int:
        """The step of a date, or of a position among the observations."""
        steps, labels = self._rows
        if is_position(at, self.every_date, len(steps)) or not self.added:
            return int(steps[position_of(name, at, labels, len(steps))])
        try:
            place = position_of(name, at, self.every_date, self.nobs + self.added)
        except InputError:  # it may be one of the labels as they were written
            return int(steps[position_of(name, at, labels, len(steps))])
        return place if self._steps is None else int(self._steps[place])

    def ahead(self, steps: int) -> Horizon:
        calendar = self.calendar
        dates = calendar.following(steps) if self.added else calendar.future(steps)
        if self._clock_step:
            later = self._by_clock(calendar.every().append(dates))[-steps:]
            return Horizon(dates, np.maximum(later - self.size, 0), calendar.slack)
        if self.absent != "skip" and dates is not None and calendar.has_listed_holidays:
            return Horizon(dates, calendar.steps_to(dates))
        return Horizon(dates, np.arange(steps), calendar.slack)
