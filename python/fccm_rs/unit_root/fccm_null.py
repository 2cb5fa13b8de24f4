"""The finite-sample null distributions of TA and TMIN."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import _core
from ..simulation.null import LEVELS, curve, shipped
from ..simulation.processes import RandomWalk
from ..simulation.surface import polynomial_at

FORMS = ("box-pierce", "ljung-box")
SURFACE_LAGS = 40
# Apart from the default seed, so that a size study never meets the draws behind its thresholds.
_SEED = 0x0FCC_0001
_BUDGET = 3e9  # multiply-adds for one cached simulation: about a tenth of a second


def fccm_statistic(lags: Sequence[int], form: str, *outputs: str) -> _core.Statistic:
    """Columns out of "null" (TA), "trend" (TD), "minimum" (TMIN) and "score" (∞ if TD < TA)."""
    return _core.fccm_statistic(lags, form == "ljung-box", outputs)


@dataclass(frozen=True)
class FccmNull:
    """The laws of TA and TMIN under a Gaussian random walk, at one n, K and form."""

    ta: _core.QuantileCurve
    tmin: _core.QuantileCurve
    ta_when_smaller: _core.QuantileCurve
    trend_wins: float
    reps: int
    seed: int

    def rule_tail(self, ta: float) -> float:
        """P(TD < TA or TA ≥ `ta`)."""
        return self.trend_wins + (1 - self.trend_wins) * self.ta_when_smaller.pvalue(ta)


@lru_cache(maxsize=1024)
def exact_null(nobs: int, lags: int, form: str) -> FccmNull:
    """From the shipped surfaces where they reach, else simulated once and remembered."""
    if lags <= SURFACE_LAGS and nobs >= 2 * lags:
        return _from_surfaces(nobs, lags, form)
    return _simulated(nobs, lags, form)


def _from_surfaces(nobs: int, lags: int, form: str) -> FccmNull:
    data, where = shipped("fccm"), (FORMS.index(form), lags - 1)
    ta, tmin, smaller = map(curve, polynomial_at(data["coefficients"][where], nobs))
    # P(TD < TA) falls about geometrically in n, so its logarithm is what is interpolated.
    wins = math.exp(np.interp(nobs, data["nobs"], data["log_trend_wins"][where]))
    return FccmNull(ta, tmin, smaller, wins, int(data["reps"]), int(data["seed"]))


def _simulated(nobs: int, lags: int, form: str) -> FccmNull:
    # From 8K points on, a quantile is as good as linear in 1/n, and its limit is known.
    length = min(nobs, max(8 * lags, 1000))
    reps = int(min(max(_BUDGET / ((length + 30) * (lags + 20)), 10_000), 1_000_000))
    statistic = fccm_statistic([lags], form, "null", "minimum", "score")
    experiment = _core.Experiment(RandomWalk()._kernel, statistic, length, _SEED)
    histograms = experiment.histograms((0, reps), None, None)
    limit = np.array([2 * _core.chi2_upper_quantile(level, lags) for level in LEVELS])
    ta, tmin, smaller = (
        curve(limit + (histogram.quantiles(1 - LEVELS) - limit) * (length / nobs))
        for histogram in histograms
    )
    wins = (histograms[2].totals()[1] + 1) / (reps + 1)
    return FccmNull(ta, tmin, smaller, wins, reps, _SEED)
