"""Tables 4.1 to 4.22 of Castaño (2005)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from .. import _core
from ..simulation.cells import Rates
from ..simulation.designs import Design
from ..simulation.processes import LevelShift, LinearTrend, Process, RandomWalk
from ..simulation.run import Plan
from ..simulation.studies import critical_values, rejection_rates
from ..unit_root.fccm_null import fccm_statistic
from .printed import Cell, Panel, panels
from .source import Estimates, Source, estimates, grid_of

_FILE = "castano_2005.csv"
_LONG_RUNS = ("4.1", "4.2", "4.7", "4.8", "4.9", "4.10")
_LJUNG_BOX = {"method": "asymptotic", "form": "ljung-box"}
_OPTIONS: dict[str, dict[str, Any]] = {
    "4.5": {"method": "asymptotic"},
    "4.6": _LJUNG_BOX,
    "4.12": _LJUNG_BOX,
    "4.13": _LJUNG_BOX,
}
_SMOOTHED = "Ours is a response surface in 1/n; print is a lowess of the table before."


def _process(panel: Panel) -> Process:
    if "level shift" in panel.quantity:
        return LevelShift(1.5, level=2)
    return (LinearTrend if "power" in panel.quantity else RandomWalk)(panel.noise)


def _critical_values(panel: Panel, **run: Any) -> Estimates:
    table = critical_values(panel.test, **grid_of(panel), **run)
    found = estimates(panel, table)
    if "smoothed" not in panel.quantity:
        return found
    surface = table.fit_surface()
    return {
        cell: (surface.at(cell.nobs, cell.lags or 0, cell.alpha or 0), error)
        for cell, (_, error) in found.items()
    }


@dataclass(frozen=True)
class _WithPrintedValues(Design):
    """TA or TMIN, rejecting above the smoothed critical values that the thesis prints."""

    test: str

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, "box-pierce", "null" if self.test == "ta" else "score")

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        return _smoothed(self.test)[Cell(nobs, lags, alpha)]


@cache
def _smoothed(test: str) -> dict[Cell, float]:
    return next(p.values for p in panels(_FILE) if p.test == test and "smoothed" in p.quantity)


def _with_printed_values(
    panel: Panel, reps: int, seed: int, threads: int | None, progress: Any
) -> Estimates:
    cells = Rates(panel.test, _WithPrintedValues(panel.test), _process(panel), seed)
    plan = Plan(
        cells, **{name: tuple(values) for name, values in grid_of(panel).items()}, reps=reps
    )
    return estimates(panel, plan.run(threads, progress or None))


def _regenerate(panel: Panel, **run: Any) -> Estimates:
    if "critical value" in panel.quantity:
        return _critical_values(panel, **run)
    if panel.table in ("4.3", "4.4", "4.14") and panel.test in ("ta", "tmin"):
        return _with_printed_values(panel, **run)
    if panel.table in ("4.9", "4.10"):
        rates = rejection_rates("tmin", RandomWalk(), method="comparison", **grid_of(panel), **run)
        wins = estimates(panel, rates).items()
        if panel.table == "4.9":
            return {cell: (1 - share, error) for cell, (share, error) in wins}
        # α* = 1 − (1 − α)·P(TMIN = TA), the thesis's approximation to the rule's size.
        return {
            cell: (1 - (1 - (cell.alpha or 0)) * (1 - share), error)
            for cell, (share, error) in wins
        }
    test, options = panel.test, dict(_OPTIONS.get(panel.table, {}))
    if test.startswith("dickey-fuller"):
        test, options = "adf", {"trend": "n"}
        run["lags"] = 0
    return estimates(
        panel, rejection_rates(test, _process(panel), **grid_of(panel) | run, **options)
    )


def _reps(panel: Panel) -> int:
    return 100_000 if panel.table in _LONG_RUNS else 20_000


SOURCE = Source(
    citation="Castaño (2005)",
    file=_FILE,
    regenerate=_regenerate,
    reps=_reps,
    printed_reps=_reps,
    rounding=lambda panel: (
        0.1 if "critical value" in panel.quantity else 0.01 if panel.table == "4.4" else 0.001
    ),
    misprints={("4.1", "ta", Cell(50, 15, 0.05)): 44.3},
    notes={"4.2": _SMOOTHED, "4.8": _SMOOTHED},
)
