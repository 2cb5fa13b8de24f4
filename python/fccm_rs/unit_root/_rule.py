"""The decision rule of TMIN and QMIN: reject if the line fits better, or if both fit badly."""

from __future__ import annotations

import numpy as np

from .. import _core
from ..simulation import Batch, Columns, Design, Law, Simulation

RULE_COLUMNS = Columns(evidence="score", statistic="minimum", others=("null", "trend"))


def oversized(actual_size: float, alpha: float) -> bool:
    """Whether a rule's size is far enough above its level to mislead."""
    return actual_size > max(1.5 * alpha, alpha + 0.005)


def conclusion_of(reject: bool, trend_wins: bool) -> str:
    """Only a better fit speaks for the line; passing the critical value speaks against both."""
    return "linear trend" if trend_wins else "neither" if reject else "random walk"


def conclusions(batch: Batch) -> list[str]:
    return list(map(conclusion_of, batch.reject, np.isinf(batch.observed["score"])))


def simulated_rule(
    design: Design, process: _core.Process, nobs: int, lags: int, simulation: Simulation
) -> Law:
    """The rule's law among draws from a process."""
    return Law.rule(
        *simulation.laws(process, design.statistic(nobs, [lags], ["score", "minimum"]), nobs)
    )
