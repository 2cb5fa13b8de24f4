"""Figures of several series."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from .._report import percent
from .canvas import ACCENT, INK, MUTED, axes, legend, mosaic, panels, title
from .correlograms import draw_bars

if TYPE_CHECKING:
    from ..multivariate.johansen import JohansenResult
    from ..multivariate.matrices import CorrelationMatrices


def _draw_map(found: CorrelationMatrices, ax: Axes | None) -> Axes:
    ax = axes(ax, (7, 6))
    image = ax.imshow(np.abs(found.values[1:]).max(axis=0), cmap="Greys", vmin=0)
    ax.figure.colorbar(image, ax=ax, label="largest correlation, in size")
    ax.set(xlabel="series that follows", ylabel="series that leads")
    title(ax, f"Strongest lead over lags 1 to {found.lags[-1]}")
    return ax


def draw_matrices(found: CorrelationMatrices, ax: Any) -> Any:
    count = len(found.names)
    if count > 6:
        return _draw_map(found, ax)
    grid = panels(ax, mosaic(count, count), (2.4 * count + 1.5, 1.9 * count + 0.8)).reshape(
        count, count
    )
    for (i, j), one in np.ndenumerate(grid):
        draw_bars(one, found.lags, found.values[:, i, j], found.band, "")
        one.set(ylim=(-1.05, 1.05), xlabel="lag" * (i == count - 1))
        title(one, found.names[i] if i == j else f"{found.names[i]} leads {found.names[j]}")
    return grid


def draw_ranks(found: JohansenResult, ax: Axes | None) -> Axes:
    ax, ranks = axes(ax, (7, 4)), np.arange(len(found.trace))
    colours = np.where(found.trace_pvalues <= found.alpha, INK, MUTED).tolist()
    ax.bar(ranks, found.trace, 0.55, color=colours, label="trace statistic")
    ax.plot(
        ranks,
        found.trace_critical_values[found.alpha],
        "D--",
        color=ACCENT,
        label=f"{percent(found.alpha)} critical value",
    )
    ax.set(xlabel="rank under the null", xticks=ranks[:: 1 + len(ranks) // 20])
    title(ax, f"Johansen test: rank {found.rank}")
    legend(ax)
    return ax
