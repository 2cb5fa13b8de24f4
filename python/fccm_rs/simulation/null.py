"""Null distributions: shipped response surfaces, and draws simulated for one call."""

from __future__ import annotations

import math
import os
import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .. import _core
from .._validation import Floats, as_reps, as_seed, as_threads
from ..errors import ConvergenceWarning, InputError
from .laws import Empirical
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

    def draws(self, process: _core.Process, statistic: _core.Statistic, nobs: int) -> Floats:
        """A row for each of the statistic's columns, with an entry for each replication."""
        experiment = _core.Experiment(process, statistic, nobs, self.seed)
        with reporting(self.progress, "simulating") as report:
            draws = experiment.draws(self.reps, self.threads, report).reshape(self.reps, -1).T
        # Fewer failures than this cannot move a p-value, and are only counted in the result.
        if (failed := int(np.isnan(draws).any(axis=0).sum())) > self.reps / 200:
            message = f"the fit failed in {failed} of {self.reps} draws, which are left out"
            warnings.warn(message, ConvergenceWarning, stacklevel=4)
        return draws

    def empirical(self, draws: Floats, lower_tail: bool = False) -> Empirical:
        """The distribution of one row of `draws`."""
        return Empirical(draws, lower_tail=lower_tail, seed=self.seed)

    def laws(
        self,
        process: _core.Process,
        statistic: _core.Statistic,
        nobs: int,
        *,
        lower_tail: bool = False,
    ) -> list[Empirical]:
        """The distribution of each of the statistic's columns."""
        return [self.empirical(row, lower_tail) for row in self.draws(process, statistic, nobs)]

    def law(
        self,
        process: _core.Process,
        statistic: _core.Statistic,
        nobs: int,
        *,
        lower_tail: bool = False,
    ) -> Empirical:
        """The distribution of the statistic's first column."""
        return self.laws(process, statistic, nobs, lower_tail=lower_tail)[0]
