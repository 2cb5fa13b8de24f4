"""The draws that one call makes for its own p-value."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats, as_reps, as_seed, as_threads
from .._base.warning import warn
from ..errors import ConvergenceWarning, InputError
from ._laws import Law
from ._progress import Progress, reporting

# Failures in fewer than this share of the draws cannot move a p-value, and are only counted.
_HARMLESS_FAILURES = 0.005


class Simulation(NamedTuple):
    """The simulation settings of one call, validated."""

    reps: int
    seed: int
    threads: int | None
    progress: Progress

    @classmethod
    def of(
        cls, reps: int, seed: int | None, threads: int | None, progress: Progress, alpha: float
    ) -> Simulation:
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
        if (failed := int(np.isnan(draws).any(axis=0).sum())) > _HARMLESS_FAILURES * self.reps:
            message = f"the statistic failed in {failed} of {self.reps} draws, which are left out"
            warn(message, ConvergenceWarning)
        return draws

    def laws(
        self, process: _core.Process, statistic: _core.Statistic, nobs: int, lower: bool = False
    ) -> list[Law]:
        """The law of each column. All reject above, but for the first if it is a `lower` one."""
        rows = enumerate(self.draws(process, statistic, nobs))
        return [Law.empirical(row, lower and i == 0, self.seed) for i, row in rows]
