"""The door for many series, in whichever shape they come."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from .calendar import UNDATED, Calendar
from .collection import Many, by_columns
from .containers import is_frame
from .intake import read
from .sample import Sample
from .timeline import Absent, Timeline
from .validation import as_floats, is_pandas

# With as many dates in a row on steps of its own, a series is not of its panel's frequency.
_FEWEST_OF_ITS_OWN = 8


def as_many(name: str, data: Any, numbers_date: bool = False) -> Many | None:
    """The series in `data`, or None if it is a single series or no collection at all.

    It takes a matrix or a wide frame with time down the rows, a long frame, or a list or a
    dictionary of series of any lengths. `numbers_date` is as in `roles_in`.
    """
    if is_frame(data):
        from .frames import series_in

        return series_in(name, data, numbers_date=numbers_date)
    if hasattr(data, "ngroups"):
        raise InputError(f"{name} is grouped; pass the frame itself, or dict(list({name}))")
    if isinstance(data, np.ndarray) and data.ndim == 2:
        return Many(None, by_columns(as_floats(name, data)), UNDATED)
    if isinstance(data, Mapping):
        return Many(list(data), list(data.values()))
    if not isinstance(data, Iterable) or isinstance(data, str) or getattr(data, "ndim", 1) == 0:
        return None
    if is_pandas(data) and data.dtype.kind != "O":  # type: ignore[attr-defined]
        return None
    members = list(data)
    holds_numbers = any(map(np.isscalar, members[:100])) and not any(map(np.ndim, members[:100]))
    return None if holds_numbers else Many(None, members)


def as_panel(name: str, data: Any, key: Any, date: Any, value: Any) -> Many | None:
    """The same, for a function with which users can name the columns of a frame."""
    is_named = any(one is not None for one in (key, date, value))
    if is_pandas(data) and data.ndim == 1 and (is_named or data.index.nlevels > 1):
        data = data.to_frame()
    if is_frame(data):
        from .frames import series_in
        from .roles import Named

        return series_in(name, data, Named(key, date, value))
    if is_named:
        raise InputError(
            f"key, date and value name the columns of a frame, and {name} is no frame; "
            "leave them out"
        )
    return as_many(name, data)


def _pattern(labels: Any) -> Hashable:
    """What two indexes with the same calendar have in common."""
    ticks = getattr(labels, "asi8", None)
    content = tuple(labels) if ticks is None else ticks.tobytes()
    return str(labels.dtype), tuple(labels.names), getattr(labels, "freq", None), content


def samples_of(many: Many, absent: Absent = "gap") -> Iterable[Sample | InputError]:
    """Each series, or the reason why it cannot be read. Those on one calendar share it."""
    return _with_zeros(list(_each(many))) if absent == "zero" else _each(many)


def _each(many: Many) -> Iterator[Sample | InputError]:
    if isinstance(many.members, np.ndarray):  # its one calendar has been checked
        yield from many.dated()
        return
    known: dict[Hashable, Calendar] = {}
    for member in many.dated():
        try:
            sample = read("z", member)
        except InputError as error:
            yield error
            continue
        if sample is not member and sample.dates is not None:
            shared = known.setdefault(_pattern(sample.dates), sample.calendar)
            sample = replace(sample, calendar=shared)
        yield sample


def _has_its_own_steps(calendar: Calendar, places: Any, size: int) -> bool:
    """Such as a quarterly series among monthly ones, which runs to their end."""
    if len(places) < _FEWEST_OF_ITS_OWN or np.diff(places).min() < max(size - places[-1], 2):
        return False
    own = Calendar(calendar.times, calendar.times)
    return own.is_even and not len(own.skips)


def _with_zeros(samples: list[Sample | InputError]) -> list[Sample | InputError]:
    """Each series with a zero at every date that it lacks, from its first to the last of any."""
    distinct = dict.fromkeys(one.calendar for one in samples if isinstance(one, Sample))
    calendars = [one for one in distinct if one.times is not None and len(one.times)]
    calendars = [one for one in calendars if one.times.is_monotonic_increasing]
    filled: dict[Calendar, tuple[Calendar, Any]] = {}
    for kind in {one.times.dtype for one in calendars}:
        alike = [one for one in calendars if one.times.dtype == kind]
        ranks, times = alike[0].times.append([one.times for one in alike[1:]]).factorize(sort=True)
        times = times.rename(alike[0].times.name)
        timeline = Timeline(Calendar(times, times), len(times), "zero")
        if (spacing := timeline.calendar.spacing) is None:
            continue
        whole = Calendar(timeline.every_date, timeline.every_date)
        tails: dict[int, Calendar] = {}
        ends = np.cumsum([len(one.times) for one in alike])
        for calendar, places in zip(alike, np.split(spacing.places[ranks], ends[:-1]), strict=True):
            if not _has_its_own_steps(calendar, places, spacing.size):
                first = int(places[0])
                if first not in tails:
                    tails[first] = whole.part(np.arange(first, spacing.size))
                filled[calendar] = (tails[first], places - first)

    def fill(sample: Sample | InputError) -> Sample | InputError:
        if isinstance(sample, InputError) or sample.calendar not in filled:
            return sample
        calendar, places = filled[sample.calendar]
        values = np.zeros(len(calendar.times))
        values[places] = sample.values
        return Sample(values, calendar, sample.name)

    return [*map(fill, samples)]
