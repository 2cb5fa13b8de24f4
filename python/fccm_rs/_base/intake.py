"""The door for one series: whatever holds it, out come values, a calendar and a name."""

from __future__ import annotations

from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np

from ..errors import InputError
from . import absences
from .calendar import UNDATED, Calendar
from .containers import as_frame, is_frame, width_of
from .sample import GappedSample, Sample, require_same_dates
from .text import listing
from .timeline import Absent, Timeline
from .validation import Floats, as_choice, as_vector, index_of
from .warning import warn


def _from_frame(name: str, frame: Any) -> Sample | None:
    """The one series of a frame that has its dates in a column; None if it has no such column."""
    from .frames import series_in
    from .roles import Named

    # Of two columns of numbers, one may be the years.
    is_a_pair = [dtype.kind in "fiu" for dtype in frame.dtypes] == [True, True]
    many = series_in(name, frame, Named() if is_a_pair else None, numbers_date=True)
    if len(many.members) == frame.shape[1] and many.calendar is not None:
        return None
    if len(many.members) != 1:
        names = [*map(str, many.names or ())]
        shown = [*names[:5], "others"] if len(names) > 5 else names
        raise InputError(
            f"{name} must be one series, but holds {len(names):,}: {listing(shown)}; "
            "pick one, and keep its dates beside it"
        )
    return read(name, many.dated()[0])


def _in_time_order(name: str, sample: Sample) -> Sample:
    """The rows of a panel may come in any order, and so may those of one series in its form."""
    from .time_fields import require_one_key

    require_one_key(name, sample.dates)
    times = sample.calendar.times
    if times is None or times.hasnans or times.is_monotonic_increasing:
        return sample
    order = times.argsort()
    return Sample(
        sample.values[order], Calendar.of(sample.calendar.labels[order]), sample.name, True
    )


def read(name: str, data: Any) -> Sample:
    """One series, oldest first and with no date twice. It says nothing about absent dates."""
    if type(data) is np.ndarray:
        return Sample(as_vector(name, data), UNDATED)
    sample = data if isinstance(data, Sample) else None
    if sample is None and is_frame(data) and width_of(data) > 1:
        sample = _from_frame(name, as_frame(data))
    if sample is None:
        labels = index_of(data)
        own_name = None if is_frame(data) else getattr(data, "name", None)
        sample = Sample(as_vector(name, data), Calendar.of(labels), own_name)
        if labels is not None and (labels.nlevels > 1 or labels.dtype.name == "category"):
            sample = _in_time_order(name, sample)
    sample.calendar.require_order(sample.title(name))
    return sample


def take(name: str, data: Any) -> Sample:
    """One series for a function that takes no gaps, and so its rows as consecutive."""
    sample = read(name, data)
    # A sample has been through the door already, and is not warned of twice.
    if sample.calendar is not UNDATED and sample is not data:
        absences.announce([sample.title(name)], [absences.of_consecutive_rows(sample.calendar)])
    return sample


def as_series(name: str, data: Any) -> Floats:
    """Its values alone."""
    return as_vector(name, data) if type(data) is np.ndarray else take(name, data).values


def as_pair(name: str, data: Any, other_name: str, other: Any) -> tuple[Floats, Floats]:
    """The values of two series, which must be on the same dates if both have any."""
    if type(data) is np.ndarray and type(other) is np.ndarray:
        return as_vector(name, data), as_vector(other_name, other)
    first, second = take(name, data), take(other_name, other)
    require_same_dates(name, first, other_name, second)
    return first.values, second.values


def lengths_in(periods: object) -> list[float] | None:
    """The numbers among a season's lengths as users give them, which are checked later."""
    if periods is None:
        return None
    lengths: Any = np.ravel(periods) if isinstance(periods, np.ndarray) else periods
    lengths = lengths if isinstance(lengths, Collection) else [lengths]
    numbers: list[Any] = [one for one in lengths if isinstance(one, Real)]
    return [float(one) for one in numbers if abs(one) < 10**9]


def timeline_of(calendar: Calendar, nobs: int, absent: Absent, periods: object) -> Timeline:
    """That of a model with these seasons' lengths, or with None the calendar's own.

    It follows the local clock if one of them is a whole number of days.
    """
    timeline = Timeline(calendar, nobs, absent)
    if getattr(calendar.dates, "tz", None) is None or (day := timeline.season) == 1:
        return timeline
    lengths = lengths_in(periods)
    if lengths is None or any(length % day == 0 for length in lengths):
        return Timeline(calendar, nobs, absent, by_clock=True)
    return timeline


def as_absent(absent: Absent) -> Absent:
    return as_choice("absent", absent, ("gap", "zero", "skip"))


def require_default_absent(absent: Absent) -> None:
    """For a call that was given a fitted model in place of a series."""
    if as_absent(absent) != "gap":
        raise InputError("a fitted model has its own series; set absent where it is fitted")


def take_with_gaps(
    name: str, data: Any, absent: Absent, periods: object, exact: bool = True
) -> GappedSample:
    """One series for a model that takes gaps. `periods` are as in `timeline_of`.

    Unless the fit is `exact` it can pass no gap, and so takes the rows as consecutive.
    """
    if not exact:
        periods = 1
        if as_absent(absent) == "gap":
            data, absent = take(name, data), "skip"
    sample = read(name, data)
    timeline = timeline_of(sample.calendar, len(sample.values), as_absent(absent), periods)
    if absent == "zero" and sample.calendar.times is None:
        warn(f"{sample.title(name)} has no dates, so none is absent and no zeros are added")
    if sample.calendar is UNDATED:
        return GappedSample(sample, timeline, sample.values, [])
    notices = [absences.of_timeline(timeline), absences.of_period(timeline, lengths_in(periods))]
    notes = absences.announce([sample.title(name)] * len(notices), notices)
    return GappedSample(sample, timeline, timeline.spread(sample.values), list(notes))
