"""The statistics of the classical tests, and their finite-sample null distributions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _core
from .._validation import as_choice, as_integer, as_number
from ..errors import InputError
from ..simulation.null import LEVELS, curve, shipped
from ..simulation.processes import Process, RandomWalk, Stationary
from ..simulation.surface import polynomial_at

TRENDS = {
    "adf": ("n", "c", "ct"),
    "dfgls": ("c", "ct"),
    "pp": ("n", "c", "ct"),
    "kpss": ("c", "ct"),
    "zivot-andrews": ("c", "t", "ct"),
}
JOINT = {"n": (), "c": ("phi1",), "ct": ("phi2", "phi3")}
CRITERIA = {"aic": "AIC", "bic": "BIC", "maic": "modified AIC", "t-stat": "t tests at 10%"}
USUAL_TRIM = 0.15
KPSS_LAGS = 40
SHORTEST = {"zivot-andrews": 20}
"""Where the surfaces start, if not at 12 observations."""
# Apart from the default seed, so that a size study never meets the draws behind its thresholds.
_SEED = 0x0FCC_0002


@dataclass(frozen=True)
class Null:
    """A null distribution with the simulation that it came from."""

    curve: _core.QuantileCurve
    reps: int
    seed: int

    def pvalue(self, statistic: float) -> float:
        return self.curve.pvalue(statistic)

    def critical_value(self, alpha: float) -> float:
        return self.curve.critical_value(alpha)


@dataclass(frozen=True)
class Specification:
    """A classical test with everything that defines its statistic but the lag length."""

    test: str
    trend: str
    select: str = "aic"
    max_lags: int | None = None
    trim: float = USUAL_TRIM

    @classmethod
    def of(
        cls,
        test: str,
        trend: Any,
        select: Any = "aic",
        max_lags: Any = None,
        trim: Any = USUAL_TRIM,
    ) -> Specification:
        """The same, validated."""
        if not 0.01 <= as_number("trim", trim) <= 1 / 3:
            raise InputError(f"trim must lie between 0.01 and 1/3, not {trim}")
        most = None if max_lags is None else as_integer("max_lags", max_lags, 0)
        return cls(
            test,
            as_choice("trend", trend, TRENDS[test]),
            as_choice("select", select, CRITERIA),
            most,
            float(trim),
        )

    @property
    def process(self) -> Process:
        return Stationary() if self.test == "kpss" else RandomWalk()

    def lower_tail(self, column: str = "statistic") -> bool:
        return self.test != "kpss" and column == "statistic"

    def statistic(self, lags: Sequence[int | None], *columns: str) -> _core.Statistic:
        """The columns for each lag length, where None is the automatic one."""
        return _core.classical_statistic(
            self.test, self.trend, lags, self.select, self.max_lags, self.trim, columns
        )

    def sieve(self, lags: int | None, wild: bool) -> _core.NullModel:
        return _core.sieve_null(self.statistic([lags], "lags"), wild)

    def null(self, nobs: int | None, lags: int, column: str = "statistic") -> Null:
        """The law for Gaussian white noise at this length, or in the limit if that is None."""
        test, lags = (
            self.test.replace("pp", "adf"),
            0 if nobs is None or self.test == "pp" else lags,
        )
        return _null(Specification(test, self.trend, trim=self.trim), nobs, lags, column)


@lru_cache(maxsize=1024)
def _null(spec: Specification, nobs: int | None, lags: int, column: str) -> Null:
    """From the shipped surfaces where they reach, else simulated once and remembered."""
    data, name = shipped(spec.test), f"{spec.trend} {column}"
    length = float("inf") if nobs is None else nobs
    if spec.test == "kpss" and lags >= length - 2:
        # So wide a window gives every series the same statistic, which must never reject.
        only = (lags + 1) / (2 * length)
        return Null(curve(only + np.linspace(1e-6, 2e-6, len(LEVELS))), int(data["reps"]), _SEED)
    if spec.test == "kpss":
        # Its law depends on the window's share of the sample, which a longer window keeps.
        row = min(lags, KPSS_LAGS)
        length *= (row + 1) / (lags + 1)
        covered = length >= max(12, 4 * (row + 1))
    else:
        # As in MacKinnon (1996), lags count only through the observations that they use up.
        row, length = 0, length - lags
        covered = length >= SHORTEST.get(spec.test, 12) and spec.trim == USUAL_TRIM
    if covered:
        law = curve(polynomial_at(data[name][row], length), lower_tail=spec.lower_tail(column))
        return Null(law, int(data["reps"]), int(data["seed"]))
    if nobs is None or nobs > 500:
        nobs, lags = 500, min(round(500 * lags / nobs), 497) if nobs and spec.test == "kpss" else 0
    reps = min(8_000_000 // nobs, 200_000)
    experiment = _core.Experiment(spec.process._kernel, spec.statistic([lags], column), nobs, _SEED)
    quantiles = experiment.histograms((0, reps), None, None)[0].quantiles(LEVELS)
    return Null(curve(quantiles, lower_tail=spec.lower_tail(column)), reps, _SEED)
