"""`reproduce`: published tables, made again and set beside print."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal

import numpy as np

from .._base.text import Grid, Paragraph, Report, formatted
from .._base.validation import as_choice, as_flag, as_grid, as_seed
from ..results import Result
from ..simulation import Progress, Simulation, part, reporting
from ._castano import CASTANO
from ._printed import Panel, panels
from ._rivera import RIVERA
from ._source import Estimates, Made, Source

if TYPE_CHECKING:
    import pandas as pd

_SOURCES = {"castano": CASTANO, "rivera": RIVERA}
_QUICK_SHARE = 10
_FAR = 4.0  # standard errors; among 3,000 cells, chance gives 0.2 such misses


@dataclass(frozen=True)
class Comparison:
    """One printed cell beside ours. `gap` is ours less print, in standard errors of the two.

    `printed` is corrected where `misprint` is set, and None if it is beyond repair.
    """

    source: str
    table: str
    quantity: str
    setting: str
    nobs: int
    lags: int | None
    alpha: float | None
    printed: float | None
    value: float
    std_error: float
    gap: float | None
    misprint: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Reproduction(Result):
    """The outcome of `reproduce`: a `Comparison` for each of the `cells`, and `notes` by table."""

    cells: tuple[Comparison, ...]
    notes: dict[str, str]
    quick: bool
    seed: int
    detailed: bool

    def to_frame(self) -> pd.DataFrame:
        """A row for each cell."""
        import pandas as pd

        return pd.DataFrame(self.cells)

    def describe(self) -> Report:
        rows = []
        for (source, table), group in groupby(self.cells, lambda cell: (cell.source, cell.table)):
            cells = list(group)
            misses = np.array(
                [(c.value - c.printed, c.gap) for c in cells if c.printed is not None]
            )
            rms = np.sqrt(np.mean(misses**2, axis=0))
            worst = np.abs(misses).max(axis=0)
            figures = [f"{rms[0]:.4f}", f"{worst[0]:.4f}", f"{rms[1]:.2f}", f"{worst[1]:.1f}"]
            far = np.sum(np.abs(misses[:, 1]) > _FAR)
            rows.append(
                [f"{source} {table}", cells[0].quantity, str(len(cells)), *figures, str(far)]
            )
        misses_header = ["rms", "worst", "rms gap", "worst gap", f"past {_FAR:g}"]
        runs = "a tenth of the usual replications" if self.quick else "the full replications"
        blocks: list[Paragraph] = [
            f"Made with {runs}, seed {self.seed}. A gap is our value less the printed one, "
            "in standard errors of the two; its rms is near 1 where only chance separates them.",
            Grid(rows, ["table", "quantity", "cells", *misses_header], labels=2),
            *(f"{table}: {note}" for table, note in self.notes.items()),
        ]
        shown = [c for c in self.cells if self.detailed or c.misprint or abs(c.gap or 0) > _FAR]
        if shown:
            blocks += [
                "Every cell:" if self.detailed else "Misprints and distant cells:",
                _cell_grid(shown),
            ]
        return Report("Published tables beside this engine's", *blocks)


def _cell_grid(cells: list[Comparison]) -> Grid:
    return Grid.by_columns(
        ("table", (f"{cell.source} {cell.table}" for cell in cells)),
        ("setting", (cell.setting for cell in cells)),
        ("nobs", (cell.nobs for cell in cells)),
        ("lags", formatted((cell.lags for cell in cells), "d")),
        ("level", formatted((cell.alpha for cell in cells), "g")),
        ("print", formatted((cell.printed for cell in cells), "g")),
        ("ours", formatted((cell.value for cell in cells), ".4f")),
        ("gap", formatted((cell.gap for cell in cells), "+.1f")),
        ("", ("misprint" if cell.misprint else "" for cell in cells)),
        labels=2,
    )


def _compare(
    name: str, source: Source, panel: Panel, reps: int, found: Estimates
) -> Iterable[Comparison]:
    for cell, value_in_print in panel.values.items():
        key = (panel.table, panel.setting, cell)
        (value, error) = found[cell]
        printed = source.misprints.get(key, value_in_print)
        gap = None
        if printed is not None:
            spread = error * math.sqrt(reps)
            if "critical value" not in panel.quantity:
                # Near 0 or 1 one of the two shares can show no error at all; both speak for it.
                middle = (value + printed) / 2
                spread = max(
                    spread, math.sqrt(middle * (1 - middle)) * (panel.quantity != "alpha star")
                )
            variance = spread**2 * (1 / reps + 1 / source.printed_reps(panel))
            gap = (value - printed) / math.sqrt(variance + source.rounding(panel) ** 2 / 12)
        where = (name, panel.table, panel.quantity, panel.setting, *cell)
        yield Comparison(*where, printed, value, error, gap, misprint=key in source.misprints)


def reproduce(
    table: str | Iterable[str] | None = None,
    *,
    source: Literal["castano", "rivera"] | None = None,
    quick: bool = False,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Reproduction:
    """Regenerate published tables, and report each cell beside print in standard errors.

    `source` is "castano" (Tables 4.1 to 4.22) or "rivera" (4.1 to 4.3 and 5.1 to 5.12), and `table`
    is a number such as "4.7", or several; by default, all of both. `quick` makes a tenth of the
    replications.

    >>> import fccm_rs as fc
    >>> max(abs(cell.gap) for cell in fc.reproduce("4.14", quick=True).cells) < 4
    True
    """
    names = list(_SOURCES) if source is None else [as_choice("source", source, _SOURCES)]
    work = [(name, panel) for name in names for panel in panels(_SOURCES[name].file)]
    if table is not None:
        # A number that two sources share means the first one's.
        homes = {panel.table: name for name, panel in reversed(work)}
        numbers = list(dict.fromkeys(panel.table for _, panel in work))
        wanted = as_grid(
            "table", table, lambda argument, value: as_choice(argument, value, numbers)
        )
        work = [(name, p) for name, p in work if p.table in wanted and homes[p.table] == name]
    quick = as_flag("quick", quick)
    seed = as_seed(seed)
    cells: list[Comparison] = []
    made: Made = {}
    counts = [_SOURCES[name].reps(panel) // (_QUICK_SHARE if quick else 1) for name, panel in work]
    weights = [1 + 4 * len(panel.noise.ma) + len(panel.noise.ar) for _, panel in work]
    costs = np.array([sum(panel.axis("nobs")) for _, panel in work], dtype=float) * counts * weights
    with reporting(progress, "reproducing") as report:
        for i, (name, panel) in enumerate(work):
            piece = part(report, costs[:i].sum() / costs.sum(), costs[i] / costs.sum()) or False
            found = _SOURCES[name].regenerate(
                panel, Simulation(counts[i], seed, threads, piece), made
            )
            cells += _compare(name, _SOURCES[name], panel, counts[i], found)
    notes = {
        f"{name} {p.table}": _SOURCES[name].notes[p.table]
        for name, p in work
        if p.table in _SOURCES[name].notes
    }
    return Reproduction(
        cells=tuple(cells), notes=notes, quick=quick, seed=seed, detailed=table is not None
    )
