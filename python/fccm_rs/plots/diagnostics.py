"""The figures of a model's checks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from .._core import normal_upper_quantile
from .._report import p_equals
from .canvas import ACCENT, INK, MUTED, axes, legend, panels, title
from .series import thinned

if TYPE_CHECKING:
    from ..goodness_of_fit.diagnosis import Diagnosis
    from ..goodness_of_fit.spectral import Periodogram


def draw_periodogram(found: Periodogram, ax: Axes | None) -> Axes:
    ax, cycles = axes(ax), found.frequencies / (2 * np.pi)
    step = max(len(cycles) // 3000, 1)
    ax.plot(cycles[::step], found.raw[::step], ".", color=MUTED, markersize=4, label="periodogram")
    ax.plot(cycles[::step], found.smoothed[::step], color=INK, label="smoothed")
    if found.spectrum is not None:
        ax.plot(
            cycles[::step], found.spectrum[::step], "--", color=ACCENT, label="model's spectrum"
        )
    ax.set(yscale="log", xlim=(0, 0.5), xlabel="cycles per observation", ylabel="spectral density")
    ax.set_ylim(bottom=max(ax.get_ylim()[0], found.smoothed.min() / 1000))
    title(ax, "Periodogram")
    legend(ax)
    return ax


def _normal_quantiles(ax: Axes, residuals: Any) -> None:
    scaled = np.asarray(residuals).reshape(len(residuals), -1)
    scaled = scaled / np.abs(scaled).max(axis=0)
    ordered = np.sort(((scaled - scaled.mean(axis=0)) / scaled.std(axis=0)).ravel())
    count = len(ordered)
    # Every point in the tails, and a sample of the crowded middle.
    ranks = np.unique(
        np.r_[: min(200, count), max(count - 200, 0) : count, : count : max(count // 600, 1)]
    )
    expected = [normal_upper_quantile(1 - (rank + 0.625) / (count + 0.25)) for rank in ranks]
    ax.axline((0, 0), slope=1, color=ACCENT, linestyle="--", linewidth=1)
    ax.plot(expected, ordered[ranks], ".", color=INK, markersize=4)
    ax.set(xlabel="normal quantile", ylabel="standardised residual")
    title(ax, "Normality")


def draw_diagnosis(result: Diagnosis, ax: Any) -> Any:
    shown = dict(list(result.correlograms.items())[:5])
    layout = {1: "aa;bc", 2: "aab;ccd", 3: "aab;cde", 4: "aa;bc;de;ff", 5: "aab;cde;fgg"}[
        len(shown)
    ]
    if "Residuals with the series" in shown:
        layout = "aaab;ccdd;eeee"
    found = panels(ax, layout, (10, 2.9 * (layout.count(";") + 1)))
    columns = (
        [c for _, c in result.residuals.items()]
        if np.ndim(result.residuals) == 2
        else [result.residuals]
    )
    for column in columns[:6]:
        found[0].plot(
            *thinned(column),
            linewidth=0.9,
            **({"label": f" {column.name}"} if len(columns) > 1 else {"color": INK}),
        )
    found[0].axhline(0, color=MUTED, linewidth=0.6)
    found[0].set_ylabel("residual")
    if len(columns) > 1:
        legend(found[0], ncols=3)
    title(
        found[0],
        (
            f"{result.model}: {'passes' if result.adequate else 'not adequate'} "
            f"({p_equals(result.pvalue)})"
        ),
    )
    _normal_quantiles(found[1], result.residuals)
    for one, (name, correlogram) in zip(found[2:], shown.items(), strict=True):
        title(correlogram.plot(one), name)
    return found
