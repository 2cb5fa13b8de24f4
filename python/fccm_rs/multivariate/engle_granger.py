"""Engle and Granger's test of cointegration."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from .. import _core
from .._validation import as_choice, as_integer, as_level
from ..estimation.order import TRENDS
from ..simulation.laws import judge
from ..simulation.null import LEVELS, curve
from ..simulation.processes import RandomWalk
from ..unit_root.classical_null import CRITERIA, Null
from .data import System
from .result import SystemTestResult

_SEED = 0x0FCC_0003
_LONGEST = 1000


@lru_cache(maxsize=256)
def exact_null(
    series: int, trend: str, nobs: int, lags: int | None, select: str, max_lags: int | None
) -> Null:
    """The law for independent Gaussian random walks, lag search included, simulated once."""
    if nobs > _LONGEST:  # by then neither the length nor the lags matter
        return exact_null(series, trend, _LONGEST, 0, "aic", None)
    statistic = _core.engle_granger_statistic(
        series, trend, [lags], select, max_lags, ["statistic"]
    )
    reps = max(min(30_000_000 // (nobs * series), 100_000), 5_000)
    histogram = _core.Experiment(RandomWalk()._kernel, statistic, nobs, _SEED).histograms(
        (0, reps), None, None
    )[0]
    return Null(curve(histogram.quantiles(LEVELS), lower_tail=True), reps, _SEED)


def engle_granger_test(
    data: Any,
    trend: str = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: str = "aic",
    alpha: float = 0.05,
) -> SystemTestResult:
    """Test that the first series is not cointegrated with the others (Engle and Granger, 1987).

    It is regressed on them and on `trend`, and the residuals get `adf_test` with these options.
    The p-value is simulated for this sample size and this lag search, and then remembered.

    >>> import numpy as np, fccm_rs as fc
    >>> walk = fc.RandomWalk().simulate(200)
    >>> fc.engle_granger_test(np.c_[2 * walk + fc.Arma().simulate(200), walk]).reject
    True
    """
    system, alpha = System.of(data), as_level("alpha", alpha)
    trend, select, (count, nobs) = (
        as_choice("trend", trend, TRENDS),
        as_choice("select", select, CRITERIA),
        system.values.shape,
    )
    lags, max_lags = (
        None if v is None else as_integer(name, v, 0)
        for name, v in [("lags", lags), ("max_lags", max_lags)]
    )
    observer = _core.engle_granger_statistic(
        count, trend, [lags], select, max_lags, ["statistic", "lags"]
    )
    system.check(observer.min_nobs())
    scaled = system.scaled(centre=trend != "n")
    statistic, used = observer.observe(scaled.ravel())
    design = np.c_[scaled[1:].T, np.vander(np.linspace(-1, 1, nobs), len(trend.strip("n")))]
    units = np.ptp(system.values, axis=1) / np.ptp(scaled, axis=1)
    slopes = np.linalg.lstsq(design, scaled[0], rcond=None)[0][: count - 1] * units[0] / units[1:]
    return SystemTestResult(
        **judge(exact_null(count, trend, nobs, lags, select, max_lags), statistic, alpha),
        nobs=nobs,
        lags=int(used),
        method="exact",
        null=f"{system.names[0]} is not cointegrated with the others",
        alternative=f"{system.names[0]} is cointegrated with the others",
        test="Engle-Granger",
        coefficients=dict(zip(system.names[1:], slopes.tolist(), strict=True)),
    )
