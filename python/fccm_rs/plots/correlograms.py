"""Correlograms, alone and over the patterns that theory expects."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from .._report import p_equals, percent
from .._validation import Floats, Integers
from ..correlation import THEORETICAL, Correlogram
from .canvas import ACCENT, BAND, INK, MUTED, axes, legend, panels, title, whole_ticks

if TYPE_CHECKING:
    from ..identification.identify import Identification
    from ..identification.trend import TrendDiagnostic


def draw_bars(ax: Axes, lags: Integers, values: Floats, band: Floats | None, label: str) -> None:
    """A bar at each lag, dark where it leaves the band."""
    if band is not None:
        edges, reach = np.r_[lags - 0.5, lags[-1] + 0.5], np.r_[band, band[-1]]
        ax.fill_between(edges, -reach, reach, step="post", color=BAND, linewidth=0, label=label)
    colours = np.where(np.abs(values) > (0 if band is None else band), INK, MUTED).tolist()
    ax.vlines(lags, 0, values, colours, linewidth=float(np.clip(160 / len(lags), 0.5, 4)))
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.set(xlabel="lag", xlim=(lags[0] - 0.7, lags[-1] + 0.7))
    whole_ticks(ax)


def draw_correlogram(found: Correlogram, ax: Axes | None, sides: tuple[str, str] | None) -> Axes:
    """The bars, with `sides` written under the two halves."""
    ax, band = axes(ax), None if found.kind == THEORETICAL else found.band
    draw_bars(ax, found.lags, found.values, band, f"{percent(1 - found.alpha)} band")
    ax.set_ylabel("correlation")
    if sides:
        ax.axvline(0, color=MUTED, linewidth=0.6, linestyle=":", zorder=0.5)
        ax.margins(y=0.16)
        for text, x in zip(sides, (0.25, 0.75), strict=True):
            style: dict[str, Any] = {"fontsize": "small", "style": "italic", "parse_math": False}
            ax.text(x, 0.02, text, transform=ax.transAxes, ha="center", va="bottom", **style)
    title(ax, found.kind.capitalize())
    return ax


def _pattern(ax: Axes, found: Correlogram, values: Floats, marker: str, label: str) -> None:
    size = float(np.clip(260 / len(values), 3, 7))
    style: dict[str, Any] = {"color": ACCENT, "markerfacecolor": "none", "markersize": size}
    ax.plot(found.lags, values, marker, label=label, **style)


def draw_identification(result: Identification, ax: Axes | None) -> Axes:
    ax = result.correlogram.plot(ax)
    _pattern(ax, result.correlogram, result.implied, "o", "implied by the model")
    verdict = "adequate" if result.adequate else "not adequate"
    title(ax, f"{result.model.name}: {verdict} ({p_equals(result.pvalue)})")
    legend(ax, loc="upper left")
    return ax


def draw_trend_diagnostic(result: TrendDiagnostic, ax: Any) -> Any:
    walk, line = both = panels(ax, "ab", (10, 3.8))
    sides = ("past changes:\nzero if the model is right", "later changes:\nthe true process")
    for one, found, name in [
        (walk, result.random_walk, "random walk"),
        (line, result.linear_trend, "linear trend"),
    ]:
        draw_correlogram(found, one, sides)
        one.set_ylim(-1.15, 1.1)
        title(one, f"Residuals of a {name}" + ": fits" * (result.conclusion == name))
    _pattern(walk, result.random_walk, result.patterns["random walk"], "o", "true random walk")
    _pattern(walk, result.random_walk, result.patterns["overdifferenced"], "x", "true line")
    _pattern(line, result.linear_trend, result.patterns["linear trend"], "x", "true line")
    for one in both:
        legend(one, loc="upper left")
    return both
