"""A study's cells: how a range of replications is summed up, and what the sums come to.

Sums are integers, so they merge exactly and in any order, whoever made them.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats, Integers
from .._base.workers import farm_out
from ..errors import InputError
from ..simulation import Design, Law, Process, Reporter, Simulation, known_law, process_from
from ._catalogue import design_with

# Apart from the default seed, so that a size study never meets the draws behind its thresholds.
THRESHOLD_SEED = 0x0FCC_0004

Span = tuple[int, int]
Key = tuple[Any, ...]
"""What one sum is of, at a sample size: (lags,) or (lags, alpha)."""


class Block(NamedTuple):
    """A range of replications at one sample size, and the sums wanted of it."""

    nobs: int
    reps: Span
    keys: tuple[Key, ...]


Finished = Generator[tuple[Block, list[Integers]], None, None]
"""Blocks with their sums, as they finish."""


@dataclass(frozen=True)
class Cells:
    """All that decides a replication's outcome. The grid and `reps` only select among them."""

    design: Design
    process: Process
    seed: int

    quantity: ClassVar[str]

    def settings(self) -> dict[str, Any]:
        """All of it in plain values, for a worker or a checkpoint."""
        return {
            "quantity": self.quantity,
            "test": self.design.name,
            "options": self.design.options(),
            "process": self.process.settings(),
            "seed": self.seed,
        }

    def witness(self, nobs: int) -> dict[str, Any]:
        """What a stored block says of its statistic, where settings cannot vouch for that."""
        return {}

    def settled(
        self, blocks: Iterator[Block], alpha: Sequence[float], threads: int | None
    ) -> Iterator[Block]:
        """The blocks, each after any work that must be done once, before a worker has it."""
        return blocks

    def farmed_out(
        self, executor: Any, blocks: Iterator[Block], reps: int, threads: int
    ) -> Finished:
        """Has workers simulate blocks of a study of `reps` replications."""
        return farm_out(executor, partial(_simulate, self.settings(), threads), blocks)

    def keys(self, lags: Sequence[int], alpha: Sequence[float]) -> list[Key]:
        raise NotImplementedError

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        """A column for each of the keys' lag lengths."""
        raise NotImplementedError

    def experiment(self, nobs: int, keys: Sequence[Key]) -> _core.Experiment:
        return _core.Experiment(self.process.kernel, self.statistic(nobs, keys), nobs, self.seed)

    def simulate(
        self, block: Block, threads: int | None, report: Reporter | None
    ) -> list[Integers]:
        """Each key's sum over a range of replications."""
        raise NotImplementedError

    def add(self, total: Any, part: Integers) -> Any:
        """A running total, None at first, after one more sum."""
        raise NotImplementedError

    def finish(self, nobs: int, total: Any, alpha: Sequence[float], reps: int) -> Floats:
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
        return self.design.statistic(nobs, _lags(keys), [self.design.tabulated])

    def simulate(
        self, block: Block, threads: int | None, report: Reporter | None
    ) -> list[Integers]:
        histograms = self.experiment(block.nobs, block.keys).histograms(block.reps, threads, report)
        return [histogram.export() for histogram in histograms]

    def add(self, total: Any, part: Integers) -> Any:
        total = _core.Histogram() if total is None else total
        total.absorb(np.require(part, np.int64, ["C", "A"]))  # one off the network may be unaligned
        return total

    def finish(self, nobs: int, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        below = np.array(alpha) if self.design.columns.tail == "lower" else 1 - np.array(alpha)
        failed = np.full(len(below), total.failed)
        return np.column_stack([total.quantiles(below), total.quantile_errors(below), failed])


@lru_cache(maxsize=64)
def _simulated_law(design: Design, nobs: int, lags: int) -> Law:
    simulation = Simulation(design.reps, THRESHOLD_SEED, None, False)
    return design.simulated_law(design.null.kernel, nobs, lags, simulation)


class Rates(Cells):
    """Rejection rates."""

    quantity = "rejection rate"

    def keys(self, lags: Sequence[int], alpha: Sequence[float]) -> list[Key]:
        return list(product(lags, alpha))

    def _pvalues(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic | None:
        """A p-value for each lag length, if no one threshold serves every series."""
        design = self.design
        if design.method in design.single_methods:
            raise InputError(f"{design.name!r} cannot be studied with method={design.method!r}")
        evidence = design.columns.evidence
        if design.columns.indexed_by is None:
            ceiling = max(alpha for _, alpha in keys)
            return design.bootstrap(nobs, _lags(keys), [evidence], 0, ceiling)
        pairs = design.statistic(nobs, _lags(keys), [evidence, design.columns.indexed_by])
        _core.Experiment(design.null.kernel, pairs, nobs, 0)  # refuses a length that is too short
        indexes = sorted({index for lags in _lags(keys) for index in design.indexes(nobs, lags)})
        return _core.referred_statistic(pairs, [(i, known_law(design, nobs, i)) for i in indexes])

    def _threshold(self, nobs: int, lags: int, alpha: float) -> float:
        law = _simulated_law if self.design.method == "simulate" else known_law
        return law(self.design, nobs, lags).critical_value(alpha)

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        evidence = [self.design.columns.evidence]
        return self._pvalues(nobs, keys) or self.design.statistic(nobs, _lags(keys), evidence)

    def simulate(
        self, block: Block, threads: int | None, report: Reporter | None
    ) -> list[Integers]:
        nobs, reps, keys = block
        by_pvalue = self._pvalues(nobs, keys) is not None
        columns = {lags: column for column, lags in enumerate(_lags(keys))}
        rules = [
            (columns[lags], alpha + 1e-12 if by_pvalue else self._threshold(nobs, lags, alpha))
            for lags, alpha in keys
        ]
        lower_tail = by_pvalue or self.design.columns.tail == "lower"
        counts = self.experiment(nobs, keys).exceedances(rules, lower_tail, reps, threads, report)
        return list(np.array(counts, dtype=np.int64).T)

    def add(self, total: Any, part: Integers) -> Any:
        return part if total is None else total + part

    def finish(self, nobs: int, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        rejected, failed = total.tolist()
        done = reps - failed or np.nan
        # One success and one failure are added, so that a rate of 0 or 1 still has an error.
        smoothed = (rejected + 1) / (done + 2)
        return np.array([[rejected / done, np.sqrt(smoothed * (1 - smoothed) / done), failed]])


def cells_from(settings: dict[str, Any]) -> Cells:
    """The inverse of `Cells.settings`."""
    kind = {Quantiles.quantity: Quantiles, Rates.quantity: Rates}[settings["quantity"]]
    design = design_with(settings["test"], settings["options"])
    return kind(design, process_from(settings["process"]), settings["seed"])


def _simulate(settings: dict[str, Any], threads: int, block: Block) -> list[Integers]:
    return cells_from(settings).simulate(block, threads, None)
