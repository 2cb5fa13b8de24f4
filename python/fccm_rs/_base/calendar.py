"""What the dates of a series say about it: their order, their season and what follows them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..errors import InputError
from .index import as_counter, as_dates, holds_years, last_label_among_dates, uncoded
from .validation import Dates, Integers, as_integer
from .warning import warn

if TYPE_CHECKING:
    import pandas as pd

    from .spacing import Spacing

_LONGEST_HOLIDAY = 5  # working days
_MOST_STEPS_A_ROW = 10
# A series that lacks as many of its panel's dates may keep other days, such as no Sundays.
_SHARE_OF_ITS_OWN = 1 / 8
DROP_THE_YEARS = "If the rows are parts of those years, in order, call reset_index(drop=True)"


class Calendar:
    """The `labels` of a series' rows, read as time. Each thing is worked out when first asked for.

    `times` stands in for labels that do not speak for themselves, such as a counter of periods.
    """

    # A result keeps only its labels, and finds their calendar again here.
    _latest: ClassVar[tuple[Calendar, object] | None] = None

    def __init__(self, labels: Dates, times: Dates = None) -> None:
        self.labels: Any = labels
        self._panel: tuple[Calendar, Integers] | None = None
        if times is not None:
            self.times = times

    @classmethod
    def of(cls, labels: Dates) -> Calendar:
        if labels is None:
            return UNDATED
        # These two can be changed in place.
        marks = (list(labels.names), getattr(labels, "freq", None))
        latest = cls._latest
        if latest is None or latest[0].labels is not labels or latest[1] != marks:
            latest = cls._latest = (cls(labels), marks)
        return latest[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return Calendar, (self.labels, self.times)

    def part(self, rows: Integers) -> Calendar:
        """That of one series in a panel that has all these dates."""
        times = self.times[rows]
        part = Calendar(times, times)
        part._panel = (self, rows)
        return part

    @cached_property
    def times(self) -> Any:
        """The labels as dates, periods, durations, years or counts of time; else None."""
        if self.labels is None:
            return None
        if self.labels.nlevels > 1:
            from .time_fields import time_in_levels

            return time_in_levels(self.labels)
        labels = uncoded(self.labels)
        times = labels if holds_years(labels) else as_dates(labels)
        return as_counter(labels) if times is None else times

    @property
    def dates(self) -> Any:
        """The same, but None for whole numbers."""
        return None if self.times is None or self.times.dtype.kind in "iuf" else self.times

    @cached_property
    def _is_in_order(self) -> bool:
        times = self.times
        return bool(times.is_monotonic_increasing and times.is_unique and not times.hasnans)

    def require_order(self, name: str) -> None:
        """Refuses a date that is missing or repeated, or dates that do not run oldest first.

        Whole numbers out of order only draw a warning, since they may be those of rows.
        """
        times = self.times
        if times is None and (word := last_label_among_dates(self.labels)):
            raise InputError(
                f"the last row of {name}, {word!r}, has no date; drop it if it is a total"
            )
        if times is None or self._is_in_order:
            return
        if times.hasnans:
            raise InputError(f"{name} has no date at position {times.isna().argmax()}")
        if not times.is_unique:
            raise repeated(name, times[times.duplicated()][0])
        if self.dates is None:
            what = "years" if holds_years(times) else "counts of time"
            cure = "" if times is self.labels else "turn them into numbers and "
            warn(
                f"the labels of {name} look like {what}, but do not run oldest first; "
                f"if they are {what}, {cure}call sort_index() on it"
            )
            return
        cure = "call sort_index()"
        if times is not self.labels:
            cure = (
                "call reset_index(), since rows with a column of dates are sorted; or turn its "
                f"index into a DatetimeIndex, giving the format, then {cure}"
            )
        raise InputError(f"the dates of {name} do not run oldest first; {cure}")

    @cached_property
    def spacing(self) -> Spacing | None:
        """None without dates, or with too few to tell."""
        if self.times is None or self.times.dtype.kind == "f" or len(self.times) < 3:
            return None
        from .frequency import spacing_of
        from .spacing import Share

        if self._panel and (whole := self._panel[0].spacing) and whole.is_even:
            share = Share(whole, whole.places[self._panel[1]])
            if share.absent < _SHARE_OF_ITS_OWN * share.size:
                return share
        return spacing_of(self.times) if self._is_in_order else None

    @cached_property
    def skips(self) -> Integers:
        """The rows after which dates are absent. Holidays among working days do not count."""
        # Only periods can skip what their frequency states.
        is_stated = getattr(self.dates, "freq", None) is not None and self.dates.dtype.kind != "O"
        if is_stated or self.spacing is None or not self.spacing.absent:
            return np.empty(0, np.int64)
        absent = np.diff(self.spacing.places) - 1
        if day := self.spacing.working_day:
            absent[(absent % day == 0) & (absent <= _LONGEST_HOLIDAY * day)] = 0
        return np.flatnonzero(absent)

    def first_skip(self) -> str:
        """In words: the first skip, or else the first holiday."""
        assert self.spacing
        row = self.skips[0] if len(self.skips) else np.argmax(np.diff(self.spacing.places) > 1)
        before, after = map(date_label, self.times[row : row + 2])
        return f"the dates skip from {before} to {after}"

    @property
    def is_even(self) -> bool:
        """Whether the rows lie on even steps, and are not lost among the absent ones."""
        spacing = self.spacing
        return bool(
            spacing and spacing.is_even and spacing.size <= _MOST_STEPS_A_ROW * len(spacing.places)
        )

    @property
    def season(self) -> int:
        """That of the rows as they stand, which have none if they skip a date."""
        return self.spacing.season if self.spacing and not len(self.skips) else 1

    @property
    def slack(self) -> int:
        """How many microseconds a date may be off its step."""
        return self.spacing.slack if self.spacing else 0

    def every(self) -> pd.Index:
        """The date of every step: a row's own, or else that of the step."""
        assert self.spacing
        if not self.spacing.absent:
            return self.times
        has_row = np.zeros(self.spacing.size, bool)
        has_row[self.spacing.places] = True
        absent = self.spacing.at(np.flatnonzero(~has_row))
        return self.times.append(absent).sort_values().rename(self.times.name)

    def regular(self) -> Any:
        """The dates as an index with a frequency, as statsmodels takes them, or None."""
        if self.dates is None or self.spacing is None:
            return None
        from .frequency import with_frequency
        from .spacing import ByFrequency, ByMonths

        if not isinstance(self.spacing, ByFrequency):
            return with_frequency(self.dates)
        if self.spacing.absent:
            return None
        return self.spacing.periods() if isinstance(self.spacing, ByMonths) else self.spacing.grid

    @property
    def has_listed_holidays(self) -> bool:
        """Whether the dates' frequency is of working days or hours, less holidays that it lists."""
        if getattr(self.dates, "freq", None) is None:
            return False
        from .frequency import skips_holidays

        return skips_holidays(self.dates)

    def steps_to(self, dates: Any) -> Integers:
        """The step of each of its future dates, from 0, where a holiday takes a step too."""
        from .lattice import Lattice
        from .spacing import ticks_of

        if not isinstance(self.spacing, Lattice):
            return np.arange(len(dates))
        places = self.spacing.places_of(ticks_of(dates.tz_localize(None)))
        return np.maximum(places - self.spacing.size, 0)

    def following(self, steps: int) -> Any:
        """The dates of the next steps, which must be even."""
        from .frequency import with_frequency
        from .spacing import following

        assert self.spacing
        if self.has_listed_holidays:
            ahead = following(with_frequency(self.times), steps, self.times.tz)
        else:
            ahead = self.spacing.after(self.spacing.size - 1, steps)
        return ahead.rename(self.times.name)

    def future(self, steps: int) -> Any:
        """The next dates, or None if there are none or they are uneven."""
        if self.spacing is None:
            return self._next_numbers(steps)
        return self.following(steps) if self.is_even else None

    def _next_numbers(self, steps: int) -> Any:
        """Labels that count the rows in even steps go on counting."""
        labels = self.labels
        if labels is None or labels.dtype.kind not in "iu" or labels.hasnans:
            return None
        apart = np.unique(np.diff(labels.to_numpy(np.int64)))
        if len(apart) != 1 or apart[0] <= 0:
            return None
        import pandas as pd

        return pd.Index(int(labels[-1]) + apart[0] * np.arange(1, steps + 1), name=labels.name)


UNDATED = Calendar(None)


def repeated(name: str, date: object) -> InputError:
    """The refusal of a date that one series has twice."""
    cure = "keep one value a date, as groupby(level=0).mean() does"
    if isinstance(date, Real):
        cure += f". {DROP_THE_YEARS}"
    else:
        cure += ", or give local times their zone with tz_localize"
    return InputError(
        f"in {name}, the dates repeat at {date_label(date)}. If it holds several series, take one, "
        "or pass them to forecast_many or batch with key= naming the column that tells them apart. "
        f"If it is one, {cure}"
    )


def period_of(dates: Dates, period: int | None) -> int:
    """The season's length: the one given, else that of the dates' spacing, else 1."""
    return Calendar.of(dates).season if period is None else as_integer("period", period, 1)


def rows_in(days: float, index: pd.Index) -> float:
    """The mean number of rows in so many days, for dates that have a season."""
    from .spacing import from_1970

    dates = Calendar.of(index).dates
    if hasattr(dates, "to_timestamp"):
        dates = from_1970(dates)
    span = abs((dates[-1] - dates[0]).total_seconds()) / 86_400
    return float(days * (len(dates) - 1) / span)


def first_mismatch(own: Calendar, expected: pd.Index, slack: int = 0) -> int | None:
    """Where dates first leave those expected; None if they never do, or are no dates."""
    pair = [own.times, Calendar(expected[:1]).times]
    if pair[0] is None or pair[1] is None or (own.dates is None) != (pair[1].dtype.kind in "iu"):
        return None
    pair[1] = expected
    periods = [one.freq for one in pair if hasattr(one, "to_timestamp")]
    if any(getattr(one, "tz", None) is None for one in pair):
        pair = [one.tz_localize(None) if hasattr(one, "tz") else one for one in pair]
    if periods:
        pair = [one.to_period(periods[0]) if hasattr(one, "tz") else one for one in pair]
    count = min(map(len, pair))
    ours, theirs = pair[0][:count], pair[1][:count]
    if slack and ours.dtype.kind == theirs.dtype.kind == "M":
        differs = np.flatnonzero(abs(ours - theirs) > np.timedelta64(slack, "us"))
    else:
        differs = np.flatnonzero(ours != theirs)
    return int(differs[0]) if len(differs) else None


def date_label(date: object) -> str:
    """A date as text, without a time of midnight. The levels of a MultiIndex stand side by side."""
    if isinstance(date, tuple):
        return " ".join(map(date_label, date))
    return str(date).removesuffix(" 00:00:00")


def _in_microseconds(dates: pd.Index) -> pd.Index:
    """Dates that are any finer stay exact, as plain objects."""
    if getattr(dates, "unit", None) != "ns":
        return dates
    return dates.astype(object) if (dates.asi8 % 1000).any() else dates.as_unit("us")


def end_to_end(parts: Sequence[pd.Index]) -> pd.Index:
    """These dates as one index. pandas alone would put them in nanoseconds if any part is."""
    if {"ns", "us"} <= {getattr(part, "unit", None) for part in parts}:
        parts = [_in_microseconds(part) for part in parts]
    return parts[0].append(list(parts[1:]))
