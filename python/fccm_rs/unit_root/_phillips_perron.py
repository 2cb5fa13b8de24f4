"""Phillips and Perron's test."""

from __future__ import annotations

from typing import Literal

from numpy.typing import ArrayLike

from .._base.validation import as_level
from ..estimation import TRENDS, Trend
from ..simulation import Call, Progress, Table
from ._classical import UnitRootTest
from ._result import UnitRootResult


class PhillipsPerron(UnitRootTest):
    name = "pp"
    title = "Phillips-Perron"
    trends = TRENDS
    automatic_lags = "Schwert's 12(n/100)^(1/4)"


def pp_test(
    z: ArrayLike,
    trend: Trend = "c",
    lags: int | None = None,
    *,
    alpha: float = 0.05,
    method: Literal["exact", "asymptotic", "simulate"] = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The Z(τ) test of a unit root (Phillips and Perron, 1988).

    `lags` is the width of the Newey–West window, by default ⌈12(n/100)^¼⌉. "exact" reads the
    Dickey–Fuller law at this length, and "simulate" this statistic's own, which a very short
    series needs.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> round(fc.pp_test(gnp, "ct", 3).statistic, 6)
    -2.419848
    """
    test = PhillipsPerron.of(trend=trend, method=method)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table))
