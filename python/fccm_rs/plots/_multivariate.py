"""Figures of several series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._base.text import percent
from .._base.validation import Floats
from ..errors import InputError
from ._canvas import ACCENT, INK, MUTED, axes, legend, mosaic, panels, title, whole_ticks
from ._correlograms import draw_bars


def _draw_map(ax: Axes | None, values: Floats) -> Axes:
    ax = axes(ax, (7, 6))
    image = ax.imshow(np.abs(values[1:]).max(axis=0), cmap="Greys", vmin=0)
    ax.figure.colorbar(image, ax=ax, label="largest correlation, in size")
    ax.set(xlabel="series that follows", ylabel="series that leads")
    title(ax, f"Strongest lead over lags 1 to {len(values) - 1}")
    return ax


def draw_matrices(ax: Any, names: Sequence[str], values: Floats, band: Floats) -> Any:
    count = len(names)
    if count > 6:
        return _draw_map(ax, values)
    grid = panels(ax, mosaic(count, count), (2.4 * count + 1.5, 1.9 * count + 0.8)).reshape(
        count, count
    )
    for (i, j), one in np.ndenumerate(grid):
        draw_bars(one, np.arange(len(values)), values[:, i, j], band, "")
        one.set(ylim=(-1.05, 1.05), xlabel=("lag" if i == count - 1 else ""))
        title(one, names[i] if i == j else f"{names[i]} leads {names[j]}")
    return grid


def draw_ranks(ax: Axes | None, trace: Floats, critical: Floats, alpha: float, rank: int) -> Axes:
    ax = axes(ax, (7, 4))
    ranks = np.arange(len(trace))
    colours = np.where(trace > critical, INK, MUTED).tolist()
    ax.bar(ranks, trace, 0.55, color=colours, label="trace statistic")
    ax.plot(ranks, critical, "D--", color=ACCENT, label=f"{percent(alpha)} critical value")
    ax.set(xlabel="rank under the null", xticks=ranks[:: 1 + len(ranks) // 20])
    title(ax, f"Johansen test: rank {rank}")
    legend(ax)
    return ax


def draw_shocks(
    ax: Any,
    names: Sequence[str],
    horizons: Floats,
    values: Floats,
    band: Floats | None,
    shares: bool,
) -> Any:
    """A row for each series and a column for each shock."""
    count = len(names)
    if count > 8:
        raise InputError(f"{count} series are too many for one figure; plot from to_frame()")
    size = (2.5 * count + 1.2, 1.8 * count + 0.8)
    grid = panels(ax, mosaic(count, count), size).reshape(count, count)
    for (i, j), one in np.ndenumerate(grid):
        if band is not None:
            one.fill_between(horizons, *band[:, :, i, j], color=ACCENT, alpha=0.25, linewidth=0)
        one.axhline(0, color=MUTED, linewidth=0.6)
        one.plot(horizons, values[:, i, j], color=INK, marker="o" if len(horizons) == 1 else "")
        one.set(xlabel="horizon" if i == count - 1 else "")
        if shares:
            one.set_ylim(-0.03, 1.03)
        whole_ticks(one)
        title(one, f"{names[j]}'s share of {names[i]}" if shares else f"{names[j]} → {names[i]}")
    return grid
