"""A series over time, with what a test or a model makes of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._base.index import as_dates
from .._base.validation import Dated, index_of
from ._canvas import ACCENT, INK, MARKERS, MUTED, axes, legend, panels, title

_MOST_POINTS = 4000


def own_times(series: Dated) -> Any:
    """The series' dates or numbers, if matplotlib can put them on an axis; else None."""
    index = index_of(series)
    dates = index if (found := as_dates(index)) is None else found
    if dates is not None and hasattr(dates, "to_timestamp"):
        return dates.to_timestamp()
    return dates if dates is not None and dates.dtype.kind in "Mif" else None


def times(series: Dated) -> Any:
    """The time axis: the series' own, or else its positions."""
    return np.arange(len(series)) if (own := own_times(series)) is None else own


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
    title(ax, label_of(series))
    return ax


def draw_trend(ax: Any, series: Dated, breaks: Sequence[int], heading: str) -> Any:
    """The series, its line and the positions of `breaks`, above room for two correlograms."""
    three = panels(ax, "aa;bc", (10, 7.4))
    top = three[0]
    time = times(series)
    slope, level = np.polyfit(np.linspace(0, 1, len(series)), np.asarray(series), 1)
    top.plot(*thinned(series), color=INK, linewidth=1.2, label=" " + label_of(series))
    top.plot(time[[0, -1]], [level, level + slope], "--", color=ACCENT, label="least-squares line")
    for position in breaks:
        top.axvline(time[position], color=MUTED, linestyle=":", label="possible break")
    title(top, heading)
    legend(top)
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
    title(ax, heading)
    legend(ax)
    return ax
