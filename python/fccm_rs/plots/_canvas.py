"""Axes to draw on, and a style that survives greyscale: shape and tone carry the meaning."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..errors import InputError

INK = "#1b2a41"
ACCENT = "#d1602b"
MUTED = "#8f9aa8"
BAND = "#e4e8ee"
LINES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P")
_LEAST_TITLE_WIDTH = 20  # characters
_LABEL_WIDTH = 40


def figure(size: tuple[float, float]) -> Any:
    """A new pyplot figure, so that `pyplot.show()` and notebooks find it."""
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained")


def tidy(ax: Axes) -> Axes:
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def axes(ax: Axes | None, size: tuple[float, float] = (8, 3.8)) -> Axes:
    """The user's axes, or those of a new figure."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return tidy(ax or figure(size).add_subplot())


def mosaic(down: int, across: int) -> str:
    """The layout of a plain grid."""
    letters = [[chr(ord("a") + across * row + i) for i in range(across)] for row in range(down)]
    return ";".join(map("".join, letters))


def panels(ax: Any, layout: str, size: tuple[float, float]) -> Any:
    """An array of axes: the user's own, one of theirs split up, or a new figure.

    `layout` is a mosaic such as "aa;bc", and the axes come in the order of its letters.
    """
    rows = [list(row) for row in layout.split(";")]
    names = sorted({name for row in rows for name in row})
    if ax is not None and not isinstance(ax, Axes):
        given = np.ravel(ax)
        if len(given) != len(names):
            raise InputError(
                f"this plot needs {len(names)} axes, or one to split, not {len(given)}"
            )
        return np.array([axes(one) for one in given])
    if ax is None:
        canvas = figure(size)
        grid = canvas.add_gridspec(len(rows), len(rows[0]))
    else:
        canvas = ax.figure
        place = ax.get_subplotspec()
        if place is None:
            raise InputError(f"these axes are on no grid and cannot be split; pass {len(names)}")
        grid = place.subgridspec(len(rows), len(rows[0]))
        ax.remove()
    spans = [np.nonzero(np.array(rows) == name) for name in names]
    made = [
        canvas.add_subplot(grid[r.min() : r.max() + 1, c.min() : c.max() + 1]) for r, c in spans
    ]
    return np.array([tidy(one) for one in made])


def width_in_points(ax: Axes) -> float:
    return float(ax.bbox.width * 72 / ax.figure.dpi)


def title(ax: Axes, text: str) -> None:
    """A title above any legend, in lines that fit the axes. A dollar sign stays a dollar sign."""
    # A character takes about 5 points. matplotlib's own wrapping would read dollars as formulas.
    text = textwrap.fill(text, max(int(width_in_points(ax) / 5), _LEAST_TITLE_WIDTH))
    key = ax.get_legend()
    above = key is not None and key.get_gid() == "above"
    pad = 6 + (key.get_window_extent().height * 72 / ax.figure.dpi if key and above else 0)
    ax.set_title(text, loc="left", fontsize="medium", parse_math=False, pad=pad)


def legend(ax: Axes, *, beside: bool = False, reverse: bool = False) -> None:
    """A legend outside the axes, where it covers no data: under the title, or `beside` them."""
    handles, labels = ax.get_legend_handles_labels()
    labels = [textwrap.fill(label, _LABEL_WIDTH) for label in labels]
    # In the small font a character takes about 5 points, and a handle with its gaps about 35.
    widths = [35 + 5 * min(len(label), _LABEL_WIDTH) for label in labels]
    room = width_in_points(ax)
    columns = len(labels) if sum(widths) <= room else int(room // max(widths))
    key = ax.legend(
        handles,
        labels,
        loc="upper left" if beside else "lower left",
        bbox_to_anchor=(1, 1) if beside else (0, 1),
        ncols=1 if beside else max(columns, 1),
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        columnspacing=1,
        reverse=reverse,
    )
    key.set_gid("beside" if beside else "above")
    for text in key.get_texts():
        text.set_parse_math(False)
    title(ax, ax.get_title("left"))


def whole_ticks(ax: Axes) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
