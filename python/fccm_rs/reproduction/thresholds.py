"""Rejection rates at a publication's own critical values, as its power studies use them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import _core
from ..simulation.cells import Rates
from ..simulation.designs import Design
from ..simulation.processes import Process
from ..simulation.run import Plan
from .printed import Cell, Panel
from .source import Estimates, estimates


@dataclass(frozen=True)
class _Printed(Design):
    design: Design
    critical: Mapping[Cell, float] = field(repr=False)

    @property
    def lower_tail(self) -> bool:
        return self.design.lower_tail

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return self.design.evidence(nobs, lags)

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        return self.critical[Cell(nobs, lags if lags > 0 else None, alpha)]


def rates_at(
    critical: Panel,
    design: Design,
    process: Process,
    panel: Panel,
    reps: int,
    seed: int,
    threads: int | None,
    progress: Any,
) -> Estimates:
    """How often the design's evidence passes the values printed in `critical`, over the panel."""
    cells = Rates(panel.test, _Printed(design, critical.values), process, seed)
    lags = panel.axis("lags") or [design.default_lags(False)]
    plan = Plan(cells, tuple(panel.axis("nobs")), tuple(lags), tuple(panel.axis("alpha")), reps)
    return estimates(panel, plan.run(threads, progress or None))
