"""Null distributions: shipped response surfaces, and draws simulated for one call."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .. import _core
from .._validation import Floats, as_reps, as_seed, as_threads
from ..errors import InputError
from .processes import Process
from .progress import Progress, reporting

REACH = 3.75
LEVELS = np.array([_core.normal_tail(z) for z in np.linspace(REACH, -REACH, 61)])
"""The tail areas, in increasing order, at which a distribution's quantiles are kept."""


def curve(quantiles: Floats, *, lower_tail: bool = False) -> _core.QuantileCurve:
    """The distribution that has these quantiles at `LEVELS`, in either order."""
    return _core.QuantileCurve(np.ascontiguousarray(quantiles, dtype=float), REACH, lower_tail)


@cache
def shipped(name: str) -> dict[str, Any]:
    """The arrays of one file written by tools/make_surfaces.py."""
    with np.load(os.path.join(os.path.dirname(__file__), "..", "data", f"{name}.npz")) as file:
        return dict(file)


def binomial_error(share: float, reps: int) -> float:
    """The Monte Carlo standard error of a simulated probability."""
    return math.sqrt(share * (1 - share) / reps)


@dataclass(frozen=True)
class Simulation:
    """The simulation settings of one call, validated."""

    reps: int
    seed: int
    threads: int | None
    progress: Progress

    @classmethod
    def of(cls, reps: Any, seed: Any, threads: Any, progress: Progress, alpha: float) -> Simulation:
        """Refuses too few replications for a test at level `alpha` ever to reject."""
        reps = as_reps(reps)
        if alpha * (reps + 1) < 1:
            raise InputError(
                f"with reps={reps} no p-value can be as small as alpha={alpha:g}; "
                f"use at least {math.ceil(1 / alpha - 1)}"
            )
        return cls(reps, as_seed(seed), as_threads(threads), progress)

    def draws(self, process: Process, statistic: _core.Statistic, nobs: int) -> Floats:
        """A row for each of the statistic's columns, with an entry for each replication."""
        experiment = _core.Experiment(process._kernel, statistic, nobs, self.seed)
        with reporting(self.progress, "simulating") as report:
            return experiment.draws(self.reps, self.threads, report).reshape(self.reps, -1).T


class Empirical:
    """A null distribution known by its draws, with p = (extreme + 1)/(reps + 1)."""

    def __init__(self, draws: Floats, *, lower_tail: bool = False) -> None:
        self._side = -1.0 if lower_tail else 1.0
        self._sorted = np.sort(self._side * draws[~np.isnan(draws)])
        self.reps = len(self._sorted)
        self.failed = len(draws) - self.reps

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
