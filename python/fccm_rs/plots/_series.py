"""A series over time, with what a test or a model makes of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from .._base.calendar import Calendar
from .._base.validation import Dated, Floats, index_of
from ._canvas import ACCENT, BAND, INK, MARKERS, MUTED, axes, legend, panels, title, width_in_points

_YEARS = (500, 9000)  # matplotlib's run from 1 to 9999, and an axis has margins
_MOST_POINTS = 4000


def own_times(series: Dated) -> Any:
    """The series' dates or numbers, if matplotlib can put them on an axis; else None."""
    index = index_of(series)
    dates = Calendar.of(index).dates
    if not hasattr(dates, "year"):
        return index if index is not None and index.dtype.kind in "if" else None
    if len(dates) and not _YEARS[0] <= dates[0].year <= dates[-1].year <= _YEARS[1]:
        return None
    # In nanoseconds, a date past 2262 would wrap round to the 17th century.
    if hasattr(dates, "to_timestamp"):
        return dates.asfreq("us", how="start").asi8.view("datetime64[us]")
    return dates.as_unit("us")


def times(series: Dated) -> Any:
    """The time axis: the series' own, or else its positions."""
    return np.arange(len(series)) if (own := own_times(series)) is None else own


def label_time_axis(ax: Axes, series: Dated) -> None:
    """Dates get labels short enough to stay apart. Positions that stand for dates are named."""
    usual = ax.xaxis.get_major_locator()
    if isinstance(usual, AutoDateLocator):
        # A label takes about 40 points with its gap.
        most = max(int(width_in_points(ax) / 40), 7)
        locator = AutoDateLocator(usual.tz, 3, most)  # type: ignore[no-untyped-call]
        labels = ConciseDateFormatter(locator, usual.tz)  # type: ignore[no-untyped-call]
        ax.xaxis.set(major_locator=locator, major_formatter=labels)
    elif Calendar.of(index_of(series)).dates is not None:
        ax.set_xlabel("position in the series")


def thinned(series: Dated) -> tuple[Any, Any]:
    """Times and values to draw. A long series keeps the extremes of each stretch."""
    time = times(series)
    values = np.asarray(series, dtype=float)
    stretch = len(values) // (_MOST_POINTS // 2)
    if stretch < 3:
        return time, values
    blocks = values[: len(values) // stretch * stretch].reshape(-1, stretch)
    extremes = (
        np.c_[blocks.argmin(axis=1), blocks.argmax(axis=1)]
        + stretch * np.arange(len(blocks))[:, None]
    )
    kept = np.unique(np.r_[0, extremes.ravel(), len(values) - 1])
    return time[kept], values[kept]


def label_of(series: Dated) -> str:
    name = getattr(series, "name", None)
    return "series" if name is None else str(name)


def draw_series(series: Dated, ax: Axes | None) -> Axes:
    ax = axes(ax)
    ax.plot(*thinned(series), color=INK, linewidth=1.2)
    label_time_axis(ax, series)
    title(ax, label_of(series))
    return ax


def draw_segments(
    ax: Axes | None,
    series: Dated,
    trend: Floats | None,
    breaks: Sequence[int],
    heading: str,
    intervals: Sequence[tuple[int, int]] = (),
) -> Axes:
    """The series with its trend, by default the least-squares line, and the `breaks` in that."""
    ax = axes(ax)
    time = times(series)
    if trend is None:
        steps = np.linspace(0, 1, len(series))
        trend = np.asarray(np.polyval(np.polyfit(steps, np.asarray(series), 1), steps), float)
    ax.plot(*thinned(series), color=INK, linewidth=1.2, label=" " + label_of(series))
    for start, end in pairwise([0, *breaks, len(series)]):
        part = slice(start, end, 1 + (end - start) // 5000)
        label = None if start else "fitted trend"
        ax.plot(time[part], trend[part], "--", color=ACCENT, label=label)
    for position in breaks:
        label = "break" if position == breaks[0] else None
        ax.axvline(time[position], color=MUTED, linestyle=":", label=label)
    for low, high in intervals:
        ax.axvspan(time[low], time[high], color=BAND, zorder=0)
    label_time_axis(ax, series)
    title(ax, heading)
    legend(ax)
    return ax


def draw_trend(
    ax: Any, series: Dated, trend: Floats | None, breaks: Sequence[int], heading: str
) -> Any:
    """The same above room for two correlograms."""
    three = panels(ax, "aa;bc", (10, 7.4))
    draw_segments(three[0], series, trend, breaks, heading)
    return three


def draw_outliers(
    ax: Axes | None,
    series: Dated,
    adjusted: Dated,
    marks: Mapping[str, Sequence[int]],
    heading: str,
) -> Axes:
    """The series with the positions in `marks`, and the series without their effects."""
    ax = axes(ax)
    time = times(series)
    ax.plot(*thinned(series), color=INK, linewidth=1.2, label="observed")
    if any(marks.values()):
        ax.plot(*thinned(adjusted), color=MUTED, linewidth=1, zorder=1, label="adjusted")
    for (kind, positions), marker in zip(marks.items(), MARKERS, strict=False):
        if positions:
            values = np.asarray(series)[list(positions)]
            ax.plot(time[list(positions)], values, marker, color=ACCENT, label=kind)
    label_time_axis(ax, series)
    title(ax, heading)
    legend(ax)
    return ax
