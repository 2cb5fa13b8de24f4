"""The Dickey–Fuller test after GLS detrending."""

from __future__ import annotations

from typing import Literal

from numpy.typing import ArrayLike

from .._base.validation import as_level
from ..simulation import Call, Method, Progress, Table
from ._classical import Criterion, SieveTest
from ._result import UnitRootResult


class DfGls(SieveTest):
    name = "dfgls"
    title = "DF-GLS"


def dfgls_test(
    z: ArrayLike,
    trend: Literal["c", "ct"] = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: Criterion = "aic",
    alpha: float = 0.05,
    method: Method = "exact",
    wild: bool = False,
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The Dickey–Fuller test after GLS detrending (Elliott, Rothenberg and Stock, 1996).

    `trend` is "c" or "ct", and the options are those of `adf_test`. Lags are chosen on the
    least-squares residuals (Perron and Qu, 2007). With many fixed lags in a short series, "exact"
    rejects too seldom; use "simulate".

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> round(fc.dfgls_test(gnp, "ct", 1).statistic, 6)
    -2.795246
    """
    test = DfGls.of(trend=trend, method=method, select=select, max_lags=max_lags, wild=wild)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table))
