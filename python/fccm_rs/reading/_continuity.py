"""Puts a column in time order, and closes no gap without the user's word."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .. import _core
from .._base.calendar import Calendar, date_label
from .._base.frequency import as_periods
from .._base.lattice import Lattice
from .._base.spacing import DAY
from .._base.timeline import Timeline
from .._base.validation import Floats, Integers
from ..errors import InputError
from ._options import Options

_DONE = {"interpolate": "interpolated", "close": "closed", "keep": "kept", "zero": "put zero in"}
_MOST_FILLED = 10  # times the observations that there are


def _has_its_own_periods(dates: Any) -> bool:
    """Whether one series of a panel runs by months, quarters or years, and is not merely sparse."""
    return isinstance(dates, pd.PeriodIndex) and bool(np.mean(np.diff(dates.asi8) == 1) >= 0.75)


class Rows:
    """The rows of a table in time order, or of one series in a `panel`. Its columns share them."""

    def __init__(self, dates: Any, panel: Rows | None = None) -> None:
        self.dates = dates
        self.is_of_a_panel = panel is not None
        self.order: Any = slice(None)
        self.notes: list[str] = []
        self._calendars: dict[tuple[int, int], Calendar] = {}
        if dates is None:
            return
        if not dates.is_monotonic_increasing:
            self.notes.append(
                "the newest row came first, so the rows were reversed"
                if dates.is_monotonic_decreasing
                else "the rows were sorted by date"
            )
            self.order = np.argsort(dates.asi8, kind="stable")
        dates = dates[self.order]
        self.dates = as_periods(dates)
        if panel and not _has_its_own_periods(self.dates):
            is_by_periods = isinstance(panel.dates, pd.PeriodIndex)
            self.dates = dates.to_period(panel.dates.freq) if is_by_periods else dates
        self._drop_times_of_day()

    def _drop_times_of_day(self) -> None:
        """Where there is one row a day, each at another moment."""
        if not isinstance(self.dates, pd.DatetimeIndex) or self.dates.is_normalized:
            return
        spacing = self.calendar(0, len(self.dates)).spacing
        is_daily = isinstance(spacing, Lattice) and spacing.step == DAY and not spacing.is_exact
        if is_daily and (days := self.dates.normalize()).is_unique:
            self.notes.append("there is one row a day, so the times of day were dropped")
            self.dates = days
            self._calendars.clear()

    def calendar(self, start: int, end: int) -> Calendar:
        """That of the distinct dates in these rows."""
        if (start, end) not in self._calendars:
            self._calendars[start, end] = Calendar(self.dates[start:end].unique())
        return self._calendars[start, end]


def _on_every_step(values: Floats, calendar: Calendar, options: Options) -> tuple[Floats, Any]:
    """With a NaN and a date for each step that has no row. Holidays stay closed."""
    spacing = calendar.spacing
    if spacing is None or not len(calendar.skips):
        return values, calendar.times
    if spacing.size > _MOST_FILLED * len(values):
        raise InputError(
            "most of the dates are missing, which is too much to fill in; if another column "
            f"holds the dates, set {options.flag('date_column', 'NAME')}"
        )
    spread = np.full(spacing.size, np.nan)
    spread[spacing.places] = values
    row_before = np.searchsorted(spacing.places, np.arange(spacing.size), "right") - 1
    kept = np.isin(row_before, calendar.skips)
    kept[spacing.places] = True
    return spread[kept], calendar.every()[kept]


def _one_for_each_date(
    values: Floats, dates: Any, lines: Integers, options: Options, notes: list[str]
) -> tuple[Floats, Integers]:
    """The values and their lines where some dates come twice, if the user has said what to do."""
    again = dates[1:] == dates[:-1]
    if options.repeated:
        notes.append(f"took the {options.repeated} of each repeated date")
    # In a zone, a file may keep a blank row for the hour that the clocks skip.
    elif options.zone is None or dates[~np.isnan(values)].has_duplicates:
        row = int(np.argmax(again))
        cures = [
            f"if a column tells series apart, name it with {options.flag('key')}",
            f"if it completes the dates, list both in {options.flag('date_column', 'NAME,NAME')}",
            f"if they are of one series, set {options.choices('repeated')}",
        ]
        if options.zone is None and 1 <= getattr(dates[row], "hour", 0) <= 3:
            cures.insert(0, f"if the clocks went back, give the {options.flag('zone', 'NAME')}")
        raise InputError(
            f"lines {lines[row]} and {lines[row + 1]} have the same date, "
            f"{date_label(dates[row])}; {'; '.join(cures)}"
        )
    groups = pd.Series(values).groupby(np.r_[0, np.cumsum(~again)])
    merged = groups.agg(options.repeated or "first").where(groups.count() > 0)
    return merged.to_numpy(), lines[np.r_[True, ~again]]


def _require_no_gaps(
    values: Floats, calendar: Calendar, lines: Integers, name: str, options: Options
) -> None:
    if (missing := np.isnan(values)).any():
        problem = f"line {lines[np.argmax(missing)]}: {name} has a missing value inside the data"
    elif len(calendar.skips) and not options.takes_gaps:
        row = calendar.skips[0]
        before, after = map(date_label, calendar.times[row : row + 2])
        problem = f"line {lines[row + 1]}: dates are missing between {before} and {after}"
    else:
        return
    cure = options.choices("gaps")
    if options.for_shell and not options.takes_gaps:  # the verb would refuse a gap that is kept
        cure = options.flag("gaps", "interpolate", "close", "zero")
    raise InputError(f"{problem}; set {cure}")


def _treated(
    values: Floats, labels: Any, calendar: Calendar, options: Options, adds_zeros: bool
) -> tuple[Floats, Any, int]:
    """The values and their labels once `gaps` is applied, and the number of gaps."""
    missing = np.isnan(values)
    count = int(missing.sum())
    if options.gaps == "close":
        if calendar.spacing:
            count += int((np.diff(calendar.spacing.places) - 1)[calendar.skips].sum())
        # Closing shifts every later season, so the dates no longer give one.
        closed = labels.astype(str) if count and calendar.labels is not None else labels
        return values[~missing], closed[~missing], count
    if options.gaps == "zero":
        timeline = Timeline(calendar, len(values), "zero" if adds_zeros else "skip")
        filled, dates = timeline.spread(np.nan_to_num(values)), timeline.dates
    else:
        filled, dates = _on_every_step(values, calendar, options)
    if options.gaps == "interpolate":
        filled = _core.interpolated(filled)
    return filled, labels if dates is None else dates, count + len(filled) - len(values)


def continuous(
    values: Floats, rows: Rows, lines: Integers, name: str, options: Options, notes: list[str]
) -> pd.Series:
    """The values as a series with one value for each step in time. What was done joins `notes`."""
    notes += rows.notes
    values, lines = values[rows.order], lines[rows.order]
    present = np.flatnonzero(~np.isnan(values))
    if not present.size:
        raise InputError(f"{name} is empty")
    start, end = int(present[0]), int(present[-1]) + 1
    if dropped := len(values) - (end - start):
        notes.append(f"dropped {dropped} blank rows at the ends of {name}")
    values, lines = values[start:end], lines[start:end]
    if np.isinf(values).any():
        raise InputError(
            f"line {lines[np.argmax(np.isinf(values))]}: {name} is infinite; mend it, or blank it"
        )
    # Undated values keep their rows' numbers, so that columns of one file stay aligned.
    calendar = Calendar(None) if rows.dates is None else rows.calendar(start, end)
    labels = pd.RangeIndex(start, end) if rows.dates is None else calendar.labels
    if len(labels) < len(values):
        values, lines = _one_for_each_date(values, rows.dates[start:end], lines, options, notes)
    if options.gaps is None:
        _require_no_gaps(values, calendar, lines, name, options)
    spacing = calendar.spacing
    has_holidays = spacing and np.sum(np.diff(spacing.places) > 1) > len(calendar.skips)
    if has_holidays and options.gaps != "zero" and not options.takes_gaps:
        notes.append("some working days have no row, and were taken for holidays")
    if options.gaps is not None:
        # A panel's zeros are added by the function that sees all its dates.
        adds_zeros = not (options.takes_gaps and rows.is_of_a_panel)
        values, labels, count = _treated(values, labels, calendar, options, adds_zeros)
        if count:
            notes.append(f"{_DONE[options.gaps]} {count} gaps in {name}")
    return pd.Series(values, labels, name=name)
