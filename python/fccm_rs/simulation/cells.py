"""A study's cells: how a range of replications is summed up, and what the sums come to.

Sums are integers, so they merge exactly and in any order, whoever made them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar

import numpy as np

from .. import _core
from .._validation import Floats, Integers
from ..results import plain
from .designs import Design, design_with
from .processes import Process, process_from
from .progress import Reporter

Key = tuple[Any, ...]
"""What one sum is of, at a sample size: (lags,) or (lags, alpha)."""


@dataclass(frozen=True)
class Cells:
    """All that decides a replication's outcome. The grid and `reps` only select among them."""

    test: str
    design: Design
    process: Process
    seed: int

    quantity: ClassVar[str]

    def settings(self) -> dict[str, Any]:
        """All of it in plain values, for a worker or a checkpoint."""
        process = {"name": self.process.name, **plain(self.process)}
        return {
            "quantity": self.quantity,
            "test": self.test,
            "options": plain(self.design),
            "process": process,
            "seed": self.seed,
        }

    def keys(self, lags: Sequence[int], alpha: Sequence[float]) -> list[Key]:
        raise NotImplementedError

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        """A column for each of the keys' lag lengths."""
        raise NotImplementedError

    def experiment(self, nobs: int, keys: Sequence[Key]) -> _core.Experiment:
        return _core.Experiment(self.process._kernel, self.statistic(nobs, keys), nobs, self.seed)

    def simulate(
        self,
        nobs: int,
        keys: Sequence[Key],
        reps: tuple[int, int],
        threads: int | None,
        report: Reporter | None,
    ) -> list[Integers]:
        """Each key's sum over a range of replications."""
        raise NotImplementedError

    def add(self, total: Any, part: Integers) -> Any:
        """A running total, None at first, after one more sum."""
        raise NotImplementedError

    def finish(self, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        """The value, standard error and failures of each cell that one key's total serves."""
        raise NotImplementedError


def _lags(keys: Sequence[Key]) -> list[int]:
    return list(dict.fromkeys(key[0] for key in keys))


class Quantiles(Cells):
    """Critical values. One histogram serves every level."""

    quantity = "critical value"

    def keys(self, lags: Sequence[int], alpha: Sequence[float]) -> list[Key]:
        return [(length,) for length in lags]

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        return self.design.statistic(nobs, _lags(keys))

    def simulate(
        self,
        nobs: int,
        keys: Sequence[Key],
        reps: tuple[int, int],
        threads: int | None,
        report: Reporter | None,
    ) -> list[Integers]:
        return [
            histogram.export()
            for histogram in self.experiment(nobs, keys).histograms(reps, threads, report)
        ]

    def add(self, total: Any, part: Integers) -> Any:
        total = _core.Histogram() if total is None else total
        total.absorb(np.require(part, np.int64, ["C", "A"]))  # one off the network may be unaligned
        return total

    def finish(self, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        p = np.array(alpha) if self.design.lower_tail else 1 - np.array(alpha)
        finite, _, failed = total.totals()
        # The rank of a quantile is binomial; the slope of the quantile function over two of its
        # standard errors each way turns that error into the statistic's units.
        spread = np.sqrt(p * (1 - p) / max(finite, 1))
        low, high = np.maximum(p - 2 * spread, 0), np.minimum(p + 2 * spread, 1)
        found = total.quantiles(np.concatenate([p, low, high])).reshape(3, -1)
        errors = spread * (found[2] - found[1]) / (high - low)
        return np.column_stack([found[0], errors, np.full(len(p), failed)])


class Rates(Cells):
    """Rejection rates."""

    quantity = "rejection rate"

    def keys(self, lags: Sequence[int], alpha: Sequence[float]) -> list[Key]:
        return list(product(lags, alpha))

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        if self.design.by_pvalue:
            return self.design.pvalues(nobs, _lags(keys), max(alpha for _, alpha in keys))
        return self.design.evidence(nobs, _lags(keys))

    def simulate(
        self,
        nobs: int,
        keys: Sequence[Key],
        reps: tuple[int, int],
        threads: int | None,
        report: Reporter | None,
    ) -> list[Integers]:
        design, columns = self.design, {lags: column for column, lags in enumerate(_lags(keys))}
        rules = [
            (
                columns[lags],
                alpha + 1e-12 if design.by_pvalue else design.threshold(nobs, lags, alpha),
            )
            for lags, alpha in keys
        ]
        lower_tail = design.by_pvalue or design.lower_tail
        counts = self.experiment(nobs, keys).exceedances(rules, lower_tail, reps, threads, report)
        return list(np.array(counts, dtype=np.int64).T)

    def add(self, total: Any, part: Integers) -> Any:
        return part if total is None else total + part

    def finish(self, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        rejected, failed = total.tolist()
        done = reps - failed or np.nan
        # One success and one failure are added, so that a rate of 0 or 1 still has an error.
        smoothed = (rejected + 1) / (done + 2)
        return np.array([[rejected / done, np.sqrt(smoothed * (1 - smoothed) / done), failed]])


def cells_from(settings: dict[str, Any]) -> Cells:
    """The inverse of `Cells.settings`."""
    kind = {Quantiles.quantity: Quantiles, Rates.quantity: Rates}[settings["quantity"]]
    design = design_with(settings["test"], settings["options"])
    return kind(settings["test"], design, process_from(settings["process"]), settings["seed"])
