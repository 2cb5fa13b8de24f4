"""What `reproduce` must know about a publication."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..simulation import Simulation, Table
from ._printed import Cell, Panel

Estimates = dict[Cell, tuple[float, float]]
"""Our value and its Monte Carlo error in each cell."""
Made = dict[str, Table]
"""The studies of one run that a second printed table is worked out from."""


@dataclass(frozen=True)
class Source:
    """A publication's tables and the way to make each again.

    `printed_reps` and `rounding` give the precision of print, and `misprints` holds the
    corrections, by table, setting and cell; None marks a cell that cannot be repaired.
    """

    file: str
    regenerate: Callable[[Panel, Simulation, Made], Estimates]
    reps: Callable[[Panel], int]
    printed_reps: Callable[[Panel], int]
    rounding: Callable[[Panel], float]
    misprints: Mapping[tuple[str, str, Cell], float | None] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)


def grid_of(panel: Panel) -> dict[str, Any]:
    """The keywords for a study that covers the panel."""
    return {
        "nobs": panel.axis("nobs"),
        "lags": panel.axis("lags") or None,
        "alpha": panel.axis("alpha") or 0.05,
    }


def estimates(panel: Panel, table: Table) -> Estimates:
    """The study's values in the panel's cells."""
    has_lags = bool(panel.axis("lags"))
    has_alpha = bool(panel.axis("alpha"))
    columns = (table.nobs, table.lags, table.alpha, table.value, table.std_error)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return {
        Cell(nobs, lags if has_lags else None, alpha if has_alpha else None): (value, error)
        for nobs, lags, alpha, value, error in rows
    }
