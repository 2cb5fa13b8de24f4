"""Puts a column in time order, and closes no gap without the user's word."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .. import _core
from .._base.date_columns import as_periods, positions
from .._base.validation import Floats, Integers
from ..errors import InputError
from ._options import Options

_DONE = {"interpolate": "interpolated", "close": "closed", "keep": "kept"}
_MOST_FILLED = 10  # times the observations that there are


def _label(dates: Any, row: int) -> str:
    return str(dates[row]).removesuffix(" 00:00:00")


def _in_order(
    values: Floats, dates: Any, lines: Integers, notes: list[str]
) -> tuple[Floats, Any, Integers]:
    if dates.is_monotonic_increasing:
        return values, as_periods(dates), lines
    notes.append(
        "the newest row came first, so the rows were reversed"
        if dates.is_monotonic_decreasing
        else "the rows were sorted by date"
    )
    order = np.argsort(dates.to_numpy(), kind="stable")
    return values[order], as_periods(dates[order]), lines[order]


def _on_every_step(values: Floats, dates: Any, steps: Integers) -> tuple[Floats, Any]:
    """With a NaN and a date for each step that has no row."""
    if steps[-1] > _MOST_FILLED * len(values):
        raise InputError("most of the dates are missing, which is too much to fill in")
    every = np.arange(steps[-1] + 1)
    if isinstance(dates, pd.PeriodIndex):
        dates = pd.period_range(dates[0], dates[-1])
    elif dates is not None and len(every) > len(values):
        ticks = np.asarray(dates, "M8[us]").view(np.int64)
        dates = pd.DatetimeIndex(
            (ticks[0] + np.round(np.interp(every, steps, ticks - ticks[0])).astype(np.int64)).view(
                "M8[us]"
            )
        )
    spread = np.full(len(every), np.nan)
    spread[steps] = values
    return spread, dates


def continuous(
    values: Floats, dates: Any, lines: Integers, name: str, options: Options, notes: list[str]
) -> pd.Series:
    """The values as a series with one value for each step in time. What was done joins `notes`."""
    if dates is not None:
        values, dates, lines = _in_order(values, dates, lines, notes)
    present = np.flatnonzero(~np.isnan(values))
    if not present.size:
        raise InputError(f"{name} is empty")
    if dropped := len(values) - (present[-1] + 1 - present[0]):
        notes.append(f"dropped {dropped} blank rows at the ends of {name}")
    inside = slice(present[0], present[-1] + 1)
    values = values[inside]
    lines = lines[inside]
    dates = None if dates is None else dates[inside]
    if np.isinf(values).any():
        raise InputError(
            f"line {lines[np.argmax(np.isinf(values))]}: {name} is infinite; mend it, or blank it"
        )
    if dates is not None and (again := dates[1:] == dates[:-1]).any():
        row = int(np.argmax(again))
        if options.repeated is None:
            raise InputError(
                f"lines {lines[row]} and {lines[row + 1]} have the same date, "
                f"{_label(dates, row)}; if they are of one series, "
                f"set {options.choices('repeated')}"
            )
        groups = pd.Series(values).groupby(np.r_[0, np.cumsum(~again)])
        firsts = np.r_[True, ~again]
        values = groups.agg(options.repeated).where(groups.count() > 0).to_numpy()
        dates = dates[firsts]
        lines = lines[firsts]
        notes.append(f"took the {options.repeated} of each repeated date")
    steps, holidays = (np.arange(len(values)), False) if dates is None else positions(dates)
    if holidays:
        notes.append("some working days have no row, and were taken for holidays")
    rows = pd.RangeIndex(present[0], present[0] + len(values))
    missing = np.isnan(values)
    jumps = np.diff(steps) > 1
    if missing.any() or jumps.any():
        if options.gaps is None:
            row = int(np.argmax(missing if missing.any() else jumps))
            problem = f"line {lines[row]}: {name} has a missing value inside the data"
            if not missing.any():
                problem = (
                    f"line {lines[row + 1]}: "
                    f"dates are missing between {_label(dates, row)} and {_label(dates, row + 1)}"
                )
            raise InputError(f"{problem}; set {options.choices('gaps')}")
        notes.append(
            f"{_DONE[options.gaps]} {missing.sum() + steps[-1] + 1 - len(values)} gaps in {name}"
        )
        if options.gaps != "close":
            values, dates = _on_every_step(values, dates, steps)
            values = _core.interpolated(values) if options.gaps == "interpolate" else values
        else:  # closing shifts every later season, so the dates no longer give one
            values = values[~missing]
            rows = rows[~missing]
            dates = None if dates is None else dates[~missing].astype(str)
    # Undated values keep their rows' numbers, so that columns of one file stay aligned.
    return pd.Series(values, rows if dates is None else dates, name=name)
