"""A series as every function has it: values, a calendar and a name."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from .calendar import Calendar
from .timeline import Timeline
from .validation import Dated, Dates, Floats, on_dates


@dataclass(slots=True, eq=False)
class Sample:
    """`was_sorted` says that the rows came in another order."""

    values: Floats
    calendar: Calendar
    name: Hashable = None
    was_sorted: bool = False

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    @property
    def dates(self) -> Dates:
        return self.calendar.labels

    def dated(self, values: Floats | None = None) -> Dated:
        """A copy of its values, or else these, on the last of its dates and under its name."""
        return on_dates(self.values.copy() if values is None else values, self.dates, self.name)

    def title(self, argument: str) -> str:
        """What a note calls it."""
        return argument if self.name is None else str(self.name)

    def step_of(self, name: str, at: Any) -> int:
        return Timeline(self.calendar, len(self.values)).step_of(name, at)

    def aligned(self, own_name: str, other_name: str, other: Sample) -> Floats:
        """The values of another series, which must have the same rows."""
        if len(other.values) != len(self.values):
            raise InputError(
                f"{own_name} has {len(self.values)} observations and {other_name} has "
                f"{len(other.values)}; cut both to the period that they share"
            )
        require_same_dates(own_name, self, other_name, other)
        return other.values


def require_same_dates(name: str, first: Sample, other_name: str, second: Sample) -> None:
    """Refuses two equally long series whose rows cannot be paired as they stand."""
    if first.calendar is second.calendar or len(first.values) != len(second.values):
        return
    if first.dates is None or second.dates is None:
        if first.was_sorted or second.was_sorted:
            raise InputError(
                f"the rows of {name if first.was_sorted else other_name} are not oldest first, and "
                f"{other_name if first.was_sorted else name} has no dates by which to pair its "
                "own with them; sort both by date"
            )
        return
    ours, theirs = (
        one.labels if one.times is None else one.times for one in (first.calendar, second.calendar)
    )
    if first.dates.equals(second.dates) or ours.equals(theirs):
        return
    for position, (a, b) in enumerate(zip(ours, theirs, strict=True)):
        if a != b:
            raise InputError(
                f"{name} and {other_name} are on different dates: at position {position}, "
                f"{name} has {a} and {other_name} has {b}; align them first, or pass plain arrays"
            )


@dataclass(slots=True, eq=False)
class GappedSample:
    """A series for a model that takes gaps: `values` has one for each step of the `timeline`."""

    passed: Sample
    timeline: Timeline
    values: Floats
    notes: list[str]

    @property
    def dates(self) -> Dates:
        return self.timeline.dates

    @property
    def name(self) -> Hashable:
        return self.passed.name

    def in_real_time(self) -> GappedSample:
        """On steps that ignore any change of the clocks."""
        timeline = Timeline(self.timeline.calendar, self.timeline.nobs, self.timeline.absent)
        return GappedSample(self.passed, timeline, timeline.spread(self.passed.values), self.notes)

    def history(self) -> Dated:
        """A copy of the series with its absent dates."""
        values = np.array(self.timeline.on_every_date(self.passed.values))
        return on_dates(values, self.timeline.every_date, self.name)

    def step_of(self, name: str, at: Any) -> int:
        return self.timeline.step_of(name, at)

    def aligned(self, own_name: str, other_name: str, other: Sample) -> Floats:
        """The values of an input that has the same rows, or every date, on the steps."""
        timeline = self.timeline
        own = self.passed
        if timeline.added and len(other.values) == timeline.nobs + timeline.added:
            own = Sample(other.values, Calendar(timeline.every_date), None, own.was_sorted)
        elif timeline.added and timeline.absent == "zero":
            raise InputError(
                f"with its zeros {own_name} has {timeline.nobs + timeline.added} observations, and "
                f"{other_name} has {len(other.values)}; give {other_name} at every date"
            )
        return timeline.held(own.aligned(own_name, other_name, other))
