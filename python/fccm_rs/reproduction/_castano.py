"""Tables 4.1 to 4.22 of Castaño (2005)."""

from __future__ import annotations

from typing import Any

from ..simulation import LevelShift, LinearTrend, Process, RandomWalk, Simulation
from ..studies import critical_values, design_with, rejection_rates
from ._printed import Cell, Panel, panels
from ._source import Estimates, Made, Source, estimates, grid_of
from ._thresholds import rates_at

_FILE = "castano_2005.csv"
_LONG_RUNS = ("4.1", "4.2", "4.7", "4.8", "4.9", "4.10")
_LJUNG_BOX = {"method": "asymptotic", "form": "ljung-box"}
_OPTIONS: dict[str, dict[str, Any]] = {
    "4.5": {"method": "asymptotic"},
    "4.6": _LJUNG_BOX,
    "4.12": _LJUNG_BOX,
    "4.13": _LJUNG_BOX,
    "4.14": {"form": "ljung-box"},  # 0.003 rms from print; the Box–Pierce form is 0.008
}
_SMOOTHED = "Ours is a response surface in 1/n; print is a lowess of the table before."


def _process(panel: Panel) -> Process:
    if "level shift" in panel.quantity:
        return LevelShift(1.5, level=2)
    return (LinearTrend if "power" in panel.quantity else RandomWalk)(panel.noise)


def _critical_values(panel: Panel, run: Simulation, made: Made) -> Estimates:
    if (key := f"{panel.test} {grid_of(panel)}") not in made:
        made[key] = critical_values(panel.test, **grid_of(panel), **run._asdict())
    table = made[key]
    found = estimates(panel, table)
    if "smoothed" not in panel.quantity:
        return found
    surface = table.fit_surface()
    return {
        cell: (surface.at(cell.nobs, cell.lags or 0, cell.alpha or 0), error)
        for cell, (_, error) in found.items()
    }


def _regenerate(panel: Panel, run: Simulation, made: Made) -> Estimates:
    if "critical value" in panel.quantity:
        return _critical_values(panel, run, made)
    if panel.table in ("4.3", "4.4") and panel.test == "ta":
        smoothed = next(
            p for p in panels(_FILE) if p.test == panel.test and "smoothed" in p.quantity
        )
        return rates_at(smoothed, design_with(panel.test, {}), _process(panel), panel, run)
    if panel.table in ("4.9", "4.10"):
        rates = rejection_rates(
            "tmin", RandomWalk(), method="comparison", **grid_of(panel), **run._asdict()
        )
        wins = estimates(panel, rates).items()
        if panel.table == "4.9":
            return {cell: (1 - share, error) for cell, (share, error) in wins}
        # α* = 1 − (1 − α)·P(TMIN = TA), the thesis's approximation to the rule's size.
        return {
            cell: (1 - (1 - (cell.alpha or 0)) * (1 - share), error)
            for cell, (share, error) in wins
        }
    test = panel.test
    options = grid_of(panel) | _OPTIONS.get(panel.table, {}) | run._asdict()
    if test.startswith("dickey-fuller"):
        test = "adf"
        options |= {"trend": "n", "lags": 0}
    return estimates(panel, rejection_rates(test, _process(panel), **options))


def _reps(panel: Panel) -> int:
    return 100_000 if panel.table in _LONG_RUNS else 20_000


CASTANO = Source(
    file=_FILE,
    regenerate=_regenerate,
    reps=_reps,
    printed_reps=_reps,
    rounding=lambda panel: (
        0.1 if "critical value" in panel.quantity else 0.01 if panel.table == "4.4" else 0.001
    ),
    misprints={("4.1", "ta", Cell(50, 15, 0.05)): 44.3, ("4.13", "tmin", Cell(100, 5, 0.01)): 1.0},
    notes={"4.2": _SMOOTHED, "4.8": _SMOOTHED},
)
