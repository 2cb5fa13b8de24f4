"""The distributions that a statistic is referred to, and the test that results."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from .. import _core
from .._validation import Floats
from ..errors import InputError
from ..results import levels_with


class Law(Protocol):
    """A null distribution. Each method is the other's inverse."""

    def pvalue(self, statistic: float) -> float: ...
    def critical_value(self, alpha: float) -> float: ...


class ScaledChi2(NamedTuple):
    """The law of `factor` times a χ² variable, which takes in every gamma law."""

    df: float
    factor: float = 1.0

    def pvalue(self, statistic: float) -> float:
        return _core.chi2_tail(statistic / self.factor, self.df)

    def critical_value(self, alpha: float) -> float:
        return self.factor * _core.chi2_upper_quantile(alpha, self.df)


class FisherF(NamedTuple):
    """Fisher's law with these degrees of freedom."""

    numerator: int
    denominator: int

    def pvalue(self, statistic: float) -> float:
        from scipy.special import fdtrc

        return float(fdtrc(*self, max(statistic, 0.0)))

    def critical_value(self, alpha: float) -> float:
        from scipy.special import fdtri

        return float(fdtri(*self, 1 - alpha))


class Empirical:
    """A null distribution known by its draws, with p = (extreme + 1)/(reps + 1)."""

    def __init__(self, draws: Floats, *, lower_tail: bool = False, seed: int | None = None) -> None:
        self._side = -1.0 if lower_tail else 1.0
        self._sorted = np.sort(self._side * draws[~np.isnan(draws)])
        self.reps, self.seed = len(self._sorted), seed
        self.failed = len(draws) - self.reps
        if self.failed > self.reps:
            raise InputError(
                f"the statistic failed in {self.failed} of {len(draws)} draws, so there is no "
                "p-value; the model is too large for this series, or not stationary"
            )

    def _share(self, position: np.intp) -> float:
        return (self.reps - int(position) + 1) / (self.reps + 1)

    def pvalue(self, statistic: float) -> float:
        """The share of draws at least as extreme."""
        return self._share(np.searchsorted(self._sorted, self._side * statistic, "left"))

    def beyond(self, threshold: float) -> float:
        """The share of draws strictly more extreme."""
        return self._share(np.searchsorted(self._sorted, self._side * threshold, "right"))

    def critical_value(self, alpha: float) -> float:
        """The draw that a statistic must pass for its p-value to be at most `alpha`."""
        rank = min(math.floor(alpha * (self.reps + 1) + 1e-9), self.reps)
        return self._side * (float(self._sorted[-rank]) if rank else math.inf)


def binomial_error(share: float, reps: int) -> float:
    """The Monte Carlo standard error of a simulated probability."""
    return math.sqrt(share * (1 - share) / reps)


def critical_values_of(law: Law, alpha: float) -> dict[float, float]:
    """The critical values at the usual levels and at `alpha`, as far as a user's table reaches."""
    low, high = getattr(law, "span", (0.0, 1.0))
    levels = [level for level in levels_with(alpha) if low - 1e-12 <= level <= high + 1e-12]
    if alpha not in levels:
        raise InputError(f"alpha={alpha:g} lies outside the table's levels, {low:g} to {high:g}")
    return {level: law.critical_value(level) for level in levels}


def provenance(law: object, pvalue: float) -> dict[str, Any]:
    """The fields of a test result that describe the simulation behind `law`, if there was one."""
    reps = getattr(law, "reps", None)
    if reps is None:
        return {}
    seed, failed = getattr(law, "seed", None), getattr(law, "failed", 0)
    return {"reps": reps, "seed": seed, "std_error": binomial_error(pvalue, reps), "failed": failed}


def judge(law: Law, statistic: float, alpha: float) -> dict[str, Any]:
    """The fields of a test result that follow from a statistic and its law."""
    pvalue = law.pvalue(statistic)
    return {
        "statistic": statistic,
        "pvalue": pvalue,
        "critical_values": critical_values_of(law, alpha),
        "alpha": alpha,
        "reject": pvalue <= alpha,
        **provenance(law, pvalue),
    }


def table_law(
    table: Any,
    method: str,
    test: str,
    options: dict[str, Any],
    nobs: int,
    lags: int,
    lower_tail: bool = False,
) -> Law:
    """The law in a user's table, which must have been made for this test with these options."""
    from .table_law import TableLaw

    if method not in ("exact", "asymptotic"):
        raise InputError(
            f"a table gives the p-value itself, so it does not go with method={method!r}"
        )
    return TableLaw(table, test, options, nobs, lags, lower_tail)


def added_variables(target: Floats, given: Floats, added: Floats) -> tuple[float, FisherF]:
    """The F statistic for adding columns to a least-squares regression, and its law."""
    sums, ranks = [], []
    for columns in (given, np.c_[given, added]):
        scaled = columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-100)
        slopes, _, rank, _ = np.linalg.lstsq(scaled, target, rcond=1e-5)
        sums.append(float(np.sum((target - scaled @ slopes) ** 2)))
        ranks.append(int(rank))
    law = FisherF(max(ranks[1] - ranks[0], 1), len(target) - ranks[1])
    if law.denominator < 1 or sums[1] <= 1e-20 * float(target @ target):
        raise InputError(
            "the test's regression fits exactly: a series is a copy of another, or the lags "
            "are too many"
        )
    return (sums[0] / sums[1] - 1) * law.denominator / law.numerator, law
