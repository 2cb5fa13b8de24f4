"""A series over time, with what a test or a model makes of it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from .._index import as_dates
from .._report import p_equals
from .._validation import index_of
from .canvas import ACCENT, INK, MUTED, axes, legend, panels, title

if TYPE_CHECKING:
    from ..unit_root.verdict import TrendResult

_MOST_POINTS = 4000


def own_times(series: Any) -> Any:
    """The series' dates or numbers, if matplotlib can put them on an axis; else None."""
    index = index_of(series)
    dates = index if (found := as_dates(index)) is None else found
    if hasattr(dates, "to_timestamp"):
        return dates.to_timestamp()
    return dates if dates is not None and dates.dtype.kind in "Mif" else None


def times(series: Any) -> Any:
    """The time axis: the series' own, or else its positions."""
    return np.arange(len(series)) if (own := own_times(series)) is None else own


def thinned(series: Any) -> tuple[Any, Any]:
    """Times and values to draw. A long series keeps the extremes of each stretch."""
    time, values = times(series), np.asarray(series, dtype=float)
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


def label_of(series: Any) -> str:
    name = getattr(series, "name", None)
    return "series" if name is None else str(name)


def draw_series(series: Any, ax: Axes | None) -> Axes:
    ax = axes(ax)
    ax.plot(*thinned(series), color=INK, linewidth=1.2)
    title(ax, label_of(series))
    return ax


def draw_trend(result: TrendResult, ax: Any) -> Any:
    three = panels(ax, "aa;bc", (10, 7))
    top, time, values = three[0], times(result.series), np.asarray(result.series)
    slope, level = np.polyfit(np.linspace(0, 1, len(values)), values, 1)
    top.plot(*thinned(result.series), color=INK, linewidth=1.2, label=" " + label_of(result.series))
    top.plot(time[[0, -1]], [level, level + slope], "--", color=ACCENT, label="least-squares line")
    broken: Any = result.evidence.get("zivot-andrews")
    if broken is not None and broken.reject and not result.reject:
        top.axvline(time[broken.first_new], color=MUTED, linestyle=":", label="possible break")
    verdict = "The data cannot tell" if result.inconclusive else result.conclusion.capitalize()
    title(top, f"{verdict} ({p_equals(result.pvalue)}): {result.advice}")
    legend(top)
    result.diagnostic.plot(three[1:])
    return three
