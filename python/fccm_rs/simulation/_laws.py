"""What follows from a statistic and its null distribution."""

from __future__ import annotations

from typing import TypedDict

from .. import _core
from .._base.validation import Floats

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


def added_variables(target: Floats, given: Floats, added: Floats) -> tuple[float, int, int]:
    """The F statistic for adding columns to a regression, and its degrees of freedom."""
    return _core.added_variables(target, given.ravel("F"), added.ravel("F"))
