"""Size and power curves, critical values and null densities."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._base.text import percent
from .._base.validation import Floats, Integers
from ..errors import InputError
from ._canvas import ACCENT, INK, LINES, MARKERS, MUTED, axes, legend, panels, title

_COLOURS = (INK, ACCENT, "#3b8ea5", "#7a9e3a")


def _series_drawn(ax: Axes) -> int:
    return sum(line.get_gid() == "study" for line in ax.lines)


def draw_curves(
    ax: Axes | None,
    nobs: Integers,
    lags: Integers,
    alpha: Floats,
    value: Floats,
    std_error: Floats,
    *,
    quantity: str,
    heading: str,
    label: str | None,
    lower: Floats | None = None,
) -> Axes:
    """A curve over `nobs` for each lag length and level. `lower` is a second tail, with errors."""
    ax = axes(ax, (7, 4.2))
    cells = list(dict.fromkeys(zip(lags.tolist(), alpha.tolist(), strict=True)))
    lag_lengths, levels = (list(dict.fromkeys(column)) for column in zip(*cells, strict=True))
    tone = len({line.get_label() for line in ax.lines if line.get_gid() == "study"}) // len(levels)
    for length, level in cells:
        rows = np.flatnonzero((lags == length) & (alpha == level))
        rows = rows[np.argsort(nobs[rows])]
        shade = tone + lag_lengths.index(length)
        words = [label, (f"{length} lags" if len(lag_lengths) > 1 else ""), percent(level)]
        x = nobs[rows]
        y = value[rows]
        error = 2 * std_error[rows]
        colour = _COLOURS[shade % len(_COLOURS)]
        ax.fill_between(x, y - error, y + error, color=colour, alpha=0.15, linewidth=0)
        marker = MARKERS[shade % len(MARKERS)]
        style = marker + LINES[levels.index(level) % len(LINES)]
        name = ", ".join(filter(None, words))
        ax.plot(x, y, style, color=colour, gid="study", markersize=4, linewidth=1.2, label=name)
        if lower is not None:
            y, error = lower[:, rows]
            ax.fill_between(x, y - 2 * error, y + 2 * error, color=colour, alpha=0.15, linewidth=0)
            ax.plot(x, y, style, color=colour, markersize=4, linewidth=1.2)
    if quantity == "rejection rate":
        for level in levels:
            ax.axhline(level, color=MUTED, linewidth=0.6, zorder=0)
        ax.set_ylim(
            0, min(1.02, 1.1 * max(np.nanmax(np.asarray(line.get_ydata())) for line in ax.lines))
        )
    ax.set(xscale="log", xlabel="observations", ylabel=quantity)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    title(ax, heading)
    if len(cells) <= 16:
        legend(ax, beside=_series_drawn(ax) > 4)
    return ax


def draw_density(
    ax: Axes | None,
    points: Floats,
    density: Floats,
    limit: Floats | None,
    *,
    heading: str,
    label: str,
    mark: float | None = None,
) -> Axes:
    ax = axes(ax, (7, 4))
    index = _series_drawn(ax)
    if limit is not None and not index:
        ax.fill_between(points, limit, color=MUTED, alpha=0.3, linewidth=0, label="χ² limit")
    colour = _COLOURS[index % len(_COLOURS)]
    ax.plot(points, density, LINES[index % len(LINES)], gid="study", color=colour, label=label)
    if mark is not None:
        ax.axvline(mark, color=ACCENT, linestyle="--", label="observed")
    ax.set(xlabel="statistic", ylabel="density")
    ax.set_ylim(0, 1.05 * ax.dataLim.ymax)
    title(ax, heading)
    legend(ax)
    return ax


def study_panels(ax: Any, count: int, noun: str = "processes") -> Any:
    """A panel for each process or series."""
    if count > 24:
        raise InputError(f"{count} {noun} are too many for one figure; plot them one by one")
    across = min(count, 3 if count != 4 else 2)
    down = -(-count // across)
    # The last panel takes up any places left over.
    letters = [chr(ord("a") + min(i, count - 1)) for i in range(across * down)]
    layout = ";".join("".join(letters[row * across : (row + 1) * across]) for row in range(down))
    return panels(ax, layout, (4.6 * across, 3.4 * down))
