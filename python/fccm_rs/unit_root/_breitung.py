"""Breitung's variance-ratio test."""

from __future__ import annotations

from typing import Literal

from numpy.typing import ArrayLike

from .._base.validation import as_level
from ..estimation import TRENDS, Trend
from ..simulation import Call, LagRule, Progress, Table
from ._classical import UnitRootTest
from ._result import UnitRootResult


class Breitung(UnitRootTest):
    name = "breitung"
    title = "Breitung"
    trends = TRENDS
    lag_rule = LagRule(default=0, least=None)


def breitung_test(
    z: ArrayLike,
    trend: Trend = "c",
    *,
    alpha: float = 0.05,
    method: Literal["exact", "asymptotic", "simulate"] = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The variance-ratio test of a unit root, which needs no lags (Breitung, 2002).

    The statistic is Σ U²ₜ / (n² Σ u²ₜ), for the residuals u about `trend` and their running sums U.
    Small values reject. Its limit does not depend on the noise's autocorrelation. "exact" is its
    law for a Gaussian random walk of this length, which is simulated once and remembered.

    >>> import fccm_rs as fc
    >>> fc.breitung_test(fc.LinearTrend(fc.Arma(ar=[0.5])).simulate(200), "ct").reject
    True
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress, table)
    return Breitung.of(trend=trend, method=method).run(z, call)
