"""What follows from a statistic and its null distribution."""

from __future__ import annotations

import math
from typing import TypedDict

from .. import _core
from .._base.validation import Floats
from ..results import levels_with

Law = _core.Law


class Provenance(TypedDict, total=False):
    """The fields of a result that describe the simulation behind it, if there was one."""

    reps: int
    seed: int
    std_error: float
    failed: int


class Decision(Provenance):
    """The fields that every test's result takes from its statistic and its law."""

    statistic: float
    pvalue: float
    critical_values: dict[float, float]
    alpha: float
    reject: bool
    method: str


def provenance(law: Law, share: float) -> Provenance:
    """The simulation behind a law, with the Monte Carlo error of a `share` read from it."""
    if (simulated := law.provenance) is None:
        return {}
    reps, seed, failed = simulated
    error = math.sqrt(share * (1 - share) / reps)
    return {"reps": reps, "seed": seed, "std_error": error, "failed": failed}


def decide(law: Law, statistic: float, alpha: float, method: str) -> Decision:
    """Refers a statistic to its law."""
    pvalue = law.pvalue(statistic)
    return {
        "statistic": statistic,
        "pvalue": pvalue,
        "critical_values": law.critical_values(levels_with(alpha)),
        "alpha": alpha,
        "reject": law.rejects(statistic, alpha),
        "method": method,
        **provenance(law, pvalue),
    }


def added_variables(target: Floats, given: Floats, added: Floats) -> tuple[float, int, int]:
    """The F statistic for adding columns to a regression, and its degrees of freedom."""
    return _core.added_variables(target, given.ravel("F"), added.ravel("F"))
