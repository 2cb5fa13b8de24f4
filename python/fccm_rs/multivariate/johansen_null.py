"""Johansen's statistics, and their limiting distributions for any number of series."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _core
from .._validation import DEFAULT_SEED, Floats, as_choice
from ..simulation.null import LEVELS, curve, shipped
from ..simulation.processes import RandomWalk

CASES = {
    "none": ("n", "no deterministic terms"),
    "restricted-constant": ("ci", "a constant inside the relations"),
    "constant": ("co", "a free constant"),
    "restricted-trend": ("coli", "a free constant, and a trend inside the relations"),
    "trend": ("colo", "a free constant and trend"),
}
"""Each case's code in statsmodels' VECM, and its meaning."""
STATISTICS = ("trace", "max-eigen")
SHIPPED_TRENDS = 12


def as_case(deterministic: Any) -> str:
    """One of `CASES`, however its two words are joined."""
    name = (
        deterministic.replace("_", "-").replace(" ", "-")
        if isinstance(deterministic, str)
        else deterministic
    )
    return as_choice("deterministic", name, CASES)


def on_walks(
    trends: int, lags: int, case: str, period: int, statistics: Sequence[str]
) -> _core.Statistic:
    """The statistics of rank 0, for this many random walks with the trend that the case implies."""
    return _core.johansen_statistic(
        trends, lags, case, period, [(name, 0, ()) for name in statistics], True, None
    )


@lru_cache(maxsize=512)
def _moments(trends: int, case: str) -> Floats:
    """The limits' means and standard deviations. The mean is run on to n = ∞ from two lengths."""
    statistic, reps = on_walks(trends, 0, case, 1, STATISTICS), max(500_000 // trends**2, 200)
    short, long = (
        _core.Experiment(RandomWalk()._kernel, statistic, factor * (trends + 2), DEFAULT_SEED)
        .draws(reps, None, None)
        .reshape(reps, 2)
        for factor in (16, 48)
    )
    mean = 1.5 * long.mean(axis=0) - 0.5 * short.mean(axis=0)
    return np.array(
        [mean, mean * np.mean([d.std(axis=0) / d.mean(axis=0) for d in (short, long)], axis=0)]
    )


@lru_cache(maxsize=512)
def limit(trends: int, case: str, statistic: str) -> _core.QuantileCurve:
    """The limiting law with this many common trends: the number of series less the rank."""
    quantiles = shipped("johansen")[f"{case} {statistic}"][min(trends, SHIPPED_TRENDS) - 1].astype(
        float
    )
    if trends > SHIPPED_TRENDS:
        # The shape has all but settled by then, so only the mean and the spread are simulated.
        weights = np.gradient(LEVELS) / np.gradient(LEVELS).sum()
        centred = quantiles - weights @ quantiles
        mean, deviation = _moments(trends, case)[:, STATISTICS.index(statistic)]
        quantiles = mean + deviation * centred / np.sqrt(weights @ centred**2)
    return curve(np.maximum(quantiles, 1e-12))
