"""Correlograms, alone and over the patterns that theory expects."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._base.text import percent
from .._base.validation import Floats, Integers
from ._canvas import ACCENT, BAND, INK, MUTED, axes, legend, title, whole_ticks


def draw_bars(ax: Axes, lags: Integers, values: Floats, band: Floats | None, label: str) -> None:
    """A bar at each lag, dark where it leaves the band."""
    if band is not None:
        edges = np.r_[lags - 0.5, lags[-1] + 0.5]
        reach = np.r_[band, band[-1]]
        ax.fill_between(edges, -reach, reach, step="post", color=BAND, linewidth=0, label=label)
    colours = np.where(np.abs(values) > (0 if band is None else band), INK, MUTED).tolist()
    ax.vlines(lags, 0, values, colours, linewidth=float(np.clip(160 / len(lags), 0.5, 4)))
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.set(xlabel="lag", xlim=(lags[0] - 0.7, lags[-1] + 0.7))
    whole_ticks(ax)


def draw_correlogram(
    ax: Axes | None,
    lags: Integers,
    values: Floats,
    band: Floats | None,
    alpha: float,
    heading: str,
    sides: tuple[str, str] | None,
) -> Axes:
    """The bars, with `sides` written under the two halves."""
    ax = axes(ax)
    draw_bars(ax, lags, values, band, f"{percent(1 - alpha)} band")
    ax.set_ylabel("correlation")
    if sides:
        ax.axvline(0, color=MUTED, linewidth=0.6, linestyle=":", zorder=0.5)
        ax.margins(y=0.16)
        for text, x in zip(sides, (0.25, 0.75), strict=True):
            style: dict[str, Any] = {"fontsize": "small", "style": "italic", "parse_math": False}
            ax.text(x, 0.02, text, transform=ax.transAxes, ha="center", va="bottom", **style)
    title(ax, heading)
    return ax


def draw_patterns(
    ax: Axes, lags: Integers, marks: Sequence[tuple[Floats, str, str]], heading: str
) -> Axes:
    """What theory expects, over a correlogram: each pattern's values, marker and label."""
    size = float(np.clip(260 / len(lags), 3, 7))
    for values, marker, label in marks:
        ax.plot(lags, values, marker, label=label, color=ACCENT, mfc="none", markersize=size)
    title(ax, heading)
    legend(ax)
    return ax
