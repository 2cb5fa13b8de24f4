"""The figures of a model's checks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _core
from .._base.validation import Dated, Floats
from ._canvas import ACCENT, INK, MUTED, axes, legend, panels, title
from ._series import label_time_axis, thinned


def draw_periodogram(
    ax: Axes | None, frequencies: Floats, raw: Floats, smoothed: Floats, spectrum: Floats | None
) -> Axes:
    ax = axes(ax)
    cycles = frequencies / (2 * np.pi)
    step = max(len(cycles) // 3000, 1)
    ax.plot(cycles[::step], raw[::step], ".", color=MUTED, markersize=4, label="periodogram")
    ax.plot(cycles[::step], smoothed[::step], color=INK, label="smoothed")
    if spectrum is not None:
        ax.plot(cycles[::step], spectrum[::step], "--", color=ACCENT, label="model's spectrum")
    ax.set(yscale="log", xlim=(0, 0.5), xlabel="cycles per observation", ylabel="spectral density")
    ax.set_ylim(bottom=max(ax.get_ylim()[0], smoothed.min() / 1000))
    title(ax, "Periodogram")
    legend(ax)
    return ax


def _normal_quantiles(ax: Axes, residuals: Dated) -> None:
    scaled = np.asarray(residuals).reshape(len(residuals), -1)
    scaled = scaled / np.abs(scaled).max(axis=0)
    ordered = np.sort(((scaled - scaled.mean(axis=0)) / scaled.std(axis=0)).ravel())
    count = len(ordered)
    # Every point in the tails, and a sample of the crowded middle.
    ranks = np.unique(
        np.r_[: min(200, count), max(count - 200, 0) : count, : count : max(count // 600, 1)]
    )
    expected = [_core.normal_upper_quantile(1 - (rank + 0.625) / (count + 0.25)) for rank in ranks]
    ax.axline((0, 0), slope=1, color=ACCENT, linestyle="--", linewidth=1)
    ax.plot(expected, ordered[ranks], ".", color=INK, markersize=4)
    ax.set(xlabel="normal quantile", ylabel="standardised residual")
    title(ax, "Normality")


def draw_residuals(ax: Any, residuals: Any, correlograms: Sequence[str], heading: str) -> Any:
    """Residuals in one column or several, their normal quantiles, and room for 5 correlograms."""
    layouts = ["aa;bc", "aab;ccd", "aab;cde", "aa;bc;de;ff", "aab;cde;fgg"]
    layout = layouts[min(len(correlograms), 5) - 1]
    if "Residuals with the series" in correlograms:
        layout = "aaab;ccdd;eeee"
    found = panels(ax, layout, (10, 2.9 * (layout.count(";") + 1)))
    if np.ndim(residuals) == 1:
        found[0].plot(*thinned(residuals), linewidth=0.9, color=INK)
    else:
        for name, column in list(residuals.items())[:6]:
            found[0].plot(*thinned(column), linewidth=0.9, label=f" {name}")
        legend(found[0])
    found[0].axhline(0, color=MUTED, linewidth=0.6)
    found[0].set_ylabel("residual")
    label_time_axis(found[0], residuals)
    title(found[0], heading)
    _normal_quantiles(found[1], residuals)
    return found
