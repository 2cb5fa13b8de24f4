"""Size and power curves, critical values and null densities."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._report import percent
from ..errors import InputError
from .canvas import ACCENT, INK, LINES, MARKERS, MUTED, axes, legend, panels, title

if TYPE_CHECKING:
    from ..simulation.distribution import NullDistribution
    from ..simulation.study_file import Study
    from ..simulation.table import Table

_COLOURS = (INK, ACCENT, "#3b8ea5", "#7a9e3a")


def _series_drawn(ax: Axes) -> int:
    return sum(line.get_gid() == "study" for line in ax.lines)


def draw_table(table: Table, ax: Axes | None, label: str | None) -> Axes:
    ax = axes(ax, (7, 4.2))
    cells = list(dict.fromkeys(zip(table.lags.tolist(), table.alpha.tolist(), strict=True)))
    lag_lengths, levels = (list(dict.fromkeys(column)) for column in zip(*cells, strict=True))
    tone = len({line.get_label() for line in ax.lines if line.get_gid() == "study"}) // len(levels)
    for lags, alpha in cells:
        rows = np.flatnonzero((table.lags == lags) & (table.alpha == alpha))
        rows, shade = rows[np.argsort(table.nobs[rows])], tone + lag_lengths.index(lags)
        words = [label, f"{lags} lags" * (len(lag_lengths) > 1), percent(alpha)]
        x, y, error = table.nobs[rows], table.value[rows], 2 * table.std_error[rows]
        colour = _COLOURS[shade % len(_COLOURS)]
        ax.fill_between(x, y - error, y + error, color=colour, alpha=0.15, linewidth=0)
        ax.plot(
            x,
            y,
            LINES[levels.index(alpha) % len(LINES)],
            color=colour,
            gid="study",
            marker=MARKERS[shade % len(MARKERS)],
            markersize=4,
            linewidth=1.2,
            label=", ".join(filter(None, words)),
        )
    if table.quantity == "rejection rate":
        for level in levels:
            ax.axhline(level, color=MUTED, linewidth=0.6, zorder=0)
        ax.set_ylim(
            0, min(1.02, 1.1 * max(np.nanmax(np.asarray(line.get_ydata())) for line in ax.lines))
        )
    ax.set(xscale="log", xlabel="observations", ylabel=table.quantity)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    title(ax, table.test.upper() + ("" if label else f" under {table.process}"))
    if len(cells) <= 16:
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}  # many curves leave no room
        legend(ax, **beside if _series_drawn(ax) > 4 else {})
    return ax


def draw_density(found: NullDistribution, ax: Axes | None) -> Axes:
    ax = axes(ax, (7, 4))
    index = _series_drawn(ax)
    if found.limit is not None and not index:
        ax.fill_between(
            found.points, found.limit, color=MUTED, alpha=0.3, linewidth=0, label="χ² limit"
        )
    ax.plot(
        found.points,
        found.density,
        LINES[index % len(LINES)],
        gid="study",
        color=_COLOURS[index % len(_COLOURS)],
        label=f"n = {found.nobs:,}, {found.lags} lags",
    )
    ax.set(xlabel="statistic", ylabel="density")
    ax.set_ylim(0, 1.05 * ax.dataLim.ymax)
    title(ax, f"{found.test.upper()} under {found.process}")
    legend(ax)
    return ax


def draw_study(study: Study, ax: Any) -> Any:
    processes = list(dict.fromkeys(process for _, process in study.labels))
    if len(processes) > 24:
        raise InputError(
            f"{len(processes)} processes are too many for one figure; plot their tables"
        )
    across = min(len(processes), 3 if len(processes) != 4 else 2)
    down = -(-len(processes) // across)
    # The last panel takes up any places left over.
    letters = [chr(ord("a") + min(i, len(processes) - 1)) for i in range(across * down)]
    layout = ";".join("".join(letters[row * across : (row + 1) * across]) for row in range(down))
    found = panels(ax, layout, (4.6 * across, 3.4 * down))
    for (test, process), table in zip(study.labels, study.tables, strict=True):
        title(draw_table(table, found[processes.index(process)], test), process)
    return found
