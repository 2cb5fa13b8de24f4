"""The KPSS test of stationarity."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from numpy.typing import ArrayLike

from .._base.validation import as_level
from ..simulation import AUTOMATIC, Call, Columns, Progress, Stationary, Table
from ._classical import UnitRootTest
from ._result import UnitRootResult


class Kpss(UnitRootTest):
    name = "kpss"
    title = "KPSS"
    null = Stationary()
    automatic_lags = "the rule of Hobijn, Franses and Ooms"

    @property
    def columns(self) -> Columns:
        return super().columns._replace(tail="upper")

    @property
    def hypotheses(self) -> tuple[str, str]:
        return super().hypotheses[::-1]

    def indexes(self, nobs: int, lags: int) -> Iterable[int]:
        # In a short series the rule can pick any window.
        return range(nobs) if lags == AUTOMATIC and nobs <= 100 else super().indexes(nobs, lags)


def kpss_test(
    z: ArrayLike,
    trend: Literal["c", "ct"] = "c",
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
    """The KPSS test, whose null is stationarity (Kwiatkowski, Phillips, Schmidt and Shin, 1992).

    `trend` is "c" or "ct". `lags` is the width of the Newey–West window, by default from the data
    (Hobijn, Franses and Ooms, 2004). "exact" is the law for Gaussian white noise at this length
    and this width.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> round(fc.kpss_test(gnp, "ct", 8).statistic, 7)
    0.1369513
    """
    test = Kpss.of(trend=trend, method=method)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table))
