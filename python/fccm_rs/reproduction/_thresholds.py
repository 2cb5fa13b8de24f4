"""Rejection rates at a publication's own critical values, as its power studies use them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..simulation import Design, Process, Simulation
from ..studies import Key, Plan, Rates
from ._printed import Cell, Panel
from ._source import Estimates, estimates


@dataclass(frozen=True)
class _PrintedRates(Rates):
    critical: Mapping[Cell, float]

    def _pvalues(self, nobs: int, keys: Sequence[Key]) -> None:
        return None

    def _threshold(self, nobs: int, lags: int, alpha: float) -> float:
        return self.critical[Cell(nobs, lags if lags > 0 else None, alpha)]


def rates_at(
    critical: Panel, design: Design, process: Process, panel: Panel, run: Simulation
) -> Estimates:
    """How often the design's evidence passes the values printed in `critical`, over the panel."""
    return rates_of(_PrintedRates(design, process, run.seed, critical.values), panel, run)


def rates_of(cells: Rates, panel: Panel, run: Simulation) -> Estimates:
    """The rates of a study that no test's name describes, over the panel."""
    lags = panel.axis("lags") or [cells.design.lag_rule.default]
    plan = Plan(cells, tuple(panel.axis("nobs")), tuple(lags), tuple(panel.axis("alpha")), run.reps)
    return estimates(panel, plan.run(run.threads, run.progress if callable(run.progress) else None))
