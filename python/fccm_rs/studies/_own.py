"""Studies of a user's own statistic."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np

from .. import _core
from .._base.validation import Floats, Integers, as_choice, as_reps
from .._base.workers import farm_out, shares_memory
from ..errors import InputError
from ..simulation import (
    TAILS,
    Atoms,
    Columns,
    Design,
    Function,
    Pilot,
    Process,
    RandomWalk,
    Reads,
    Reporter,
    Simulation,
    Tail,
    agree,
    as_process,
    is_single_precision,
)
from ._bins import Bins, lower_edges
from ._cells import THRESHOLD_SEED, Block, Cells, Finished, Key, Quantiles, Rates
from ._trial import Trial

_NULL_REPS = 99_999


@dataclass(frozen=True)
class OwnTest(Design):
    """A function and the side on which it rejects. Rates also need a null to refer it to."""

    function: Function
    tail: Tail
    reference: Process | None = None
    null_reps: int = _NULL_REPS

    method = "simulate"
    methods = ("simulate",)

    def __post_init__(self) -> None:
        as_choice("tail", self.tail, TAILS)
        object.__setattr__(self, "name", self.function.name)

    @property
    def columns(self) -> Columns:
        return Columns(tail=self.tail)

    @property
    def sides(self) -> tuple[str, ...]:
        """The tails that reject, the upper one first."""
        return ("upper", "lower") if self.tail == "both" else (self.tail,)

    def options(self) -> dict[str, Any]:
        options: dict[str, Any] = {"function": self.function.digest, "tail": self.tail}
        if self.reference is not None:
            options |= {"null": self.reference.settings(), "null_reps": self.null_reps}
        return options


def own_test(function: object, options: Mapping[str, Any], *, rates: bool = False) -> OwnTest:
    known = ["tail", "null", "null_reps"] if rates else ["tail"]
    if unknown := [name for name in options if name not in known]:
        raise InputError(
            f"a function takes the options {', '.join(known)}, not {unknown[0]!r}; "
            "bind its own arguments with functools.partial"
        )
    null = options.get("null")
    reference = as_process(RandomWalk() if null is None else null) if rates else None
    null_reps = as_reps(options.get("null_reps", _NULL_REPS))
    return OwnTest(Function(function), options.get("tail", "upper"), reference, null_reps)


@dataclass(frozen=True)
class OwnCells(Cells):
    """What is learnt of the function at each sample size is kept, and travels to the workers."""

    design: OwnTest
    pilots: dict[int, Pilot] = field(default_factory=dict)

    def pilot(self, nobs: int) -> Pilot:
        if nobs not in self.pilots:
            self.pilots[nobs] = self.design.function.pilot(self.process.kernel, nobs, self.seed)
        return self.pilots[nobs]

    def reads(self, nobs: int) -> Reads:
        return self.design.function.steady_reads(self.process.kernel, nobs, self.seed)

    def witness(self, nobs: int) -> dict[str, Any]:
        return {"witness": self.pilot(nobs).values, "reads": self.reads(nobs)._asdict()}

    def farmed_out(
        self, executor: Any, blocks: Iterator[Block], reps: int, threads: int
    ) -> Finished:
        """Each block goes with the trial that a worker must pass at its sample size."""

        @cache
        def trial(nobs: int) -> Trial | None:
            if shares_memory(executor):
                return None
            cost = self.statistic(nobs, ()).cost(nobs)
            return Trial.of(self.experiment(nobs, ()), self.reads(nobs), cost, reps)

        tasks = ((block, trial(block.nobs)) for block in blocks)
        work = partial(self.simulate_after_trial, threads=threads)
        with closing(farm_out(executor, work, tasks)) as finished:
            for (block, _), sums in finished:
                yield block, sums

    def simulate_after_trial(
        self, task: tuple[Block, Trial | None], threads: int
    ) -> list[Integers]:
        block, trial = task
        if trial is not None:
            experiment = self.experiment(block.nobs, ())
            trial.repeat(self.design.function, experiment, self.pilot(block.nobs))
        return self.simulate(block, threads, None)

    def levels(self, alpha: Floats) -> dict[str, Floats]:
        """The area in each tail that rejects."""
        return {side: alpha / len(self.design.sides) for side in self.design.sides}

    def extremity(self, sums: list[Integers], side: str) -> float:
        """A number that is larger the further a block's draws go into one tail."""
        raise NotImplementedError

    def same_sums(self, block: Block, first: Integers, second: Integers) -> bool:
        """Whether two sums of one block differ by no more than two processors' would."""
        raise NotImplementedError


@dataclass(frozen=True)
class OwnQuantiles(OwnCells, Quantiles):
    """With both tails, a cell's row goes on with the lower critical value and its error."""

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        pilot = self.pilot(nobs)
        return self.design.function.kernel(nobs, pilot, pilot.centre)

    def finish(self, nobs: int, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        pilot = self.pilot(nobs)
        bins = Bins.of(total.export())
        columns = []
        for side, level in self.levels(np.array(alpha)).items():
            below = level if side == "lower" else 1 - level
            values = bins.past_ties(total.quantiles(below), side == "upper", pilot.has_ties)
            columns += [values + pilot.centre, total.quantile_errors(below)]
        columns.insert(2, np.full(len(alpha), total.failed))
        return np.column_stack(columns)

    def extremity(self, sums: list[Integers], side: str) -> float:
        numbers = Bins.of(sums[0]).numbers
        outward = numbers if side == "upper" else -numbers
        return float(outward.max()) if len(outward) else -math.inf

    def same_sums(self, block: Block, first: Integers, second: Integers) -> bool:
        """The draws of each rank must be in neighbouring bins, or else equal but for rounding."""
        one, other = Bins.of(first), Bins.of(second)
        if one.failed != other.failed:
            return False
        ranks = np.union1d(np.cumsum(one.counts), np.cumsum(other.counts))
        low, high = np.sort([one.at_ranks(ranks), other.at_ranks(ranks)], axis=0)
        parted = high > low + 1
        pilot = self.pilot(block.nobs)
        ends = lower_edges(np.array([low[parted] + 1, high[parted]])) + pilot.centre
        return agree(ends[0], ends[1], pilot.values)


@dataclass(frozen=True)
class OwnRates(OwnCells, Rates):
    """The critical values are simulated too, and their error is part of each rate's.

    So beside the rejections and the failures, a sum counts the rejections at the critical values
    of a level one standard error lower and one higher.
    """

    thresholds: dict[tuple[int, float], list[tuple[float, float]]] = field(default_factory=dict)

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        return self.design.function.kernel(nobs, self.pilot(nobs))

    def settled(
        self, blocks: Iterator[Block], alpha: Sequence[float], threads: int | None
    ) -> Iterator[Block]:
        sides = len(self.levels(np.array(alpha)))
        reps = self.design.null_reps
        if min(alpha) / sides * (reps + 1) < 10:
            raise InputError(
                f"null_reps={reps} cannot locate a tail of {min(alpha) / sides:.3g}; "
                f"use at least {10 * sides / min(alpha):.0f}"
            )
        for block in blocks:
            if any((block.nobs, level) not in self.thresholds for level in alpha):
                self._simulate_thresholds(block.nobs, alpha, threads)
            yield block

    def _simulate_thresholds(self, nobs: int, alpha: Sequence[float], threads: int | None) -> None:
        assert self.design.reference is not None
        simulation = Simulation(self.design.null_reps, THRESHOLD_SEED, threads, False)
        draws = simulation.draws(self.design.reference.kernel, self.statistic(nobs, ()), nobs)[0]
        atoms, failed = Atoms.among(draws), int(np.isnan(draws).sum())
        laws = {side: atoms.law(side == "lower", 0, failed) for side in self.design.sides}
        for level in alpha:
            error = math.sqrt(level * (1 - level) / simulation.reps)
            ends = {"lower": [-math.inf] * 3, "upper": [math.inf] * 3}
            for side, areas in self.levels(level + error * np.array([0, -1, 1])).items():
                outward = 1 if side == "upper" else -1
                critical = map(laws[side].critical_value, areas)
                ends[side] = [value + outward * atoms.margin(value) for value in critical]
            self.thresholds[nobs, level] = list(zip(ends["lower"], ends["upper"], strict=True))

    def simulate(
        self, block: Block, threads: int | None, report: Reporter | None
    ) -> list[Integers]:
        nobs, reps, keys = block
        pairs = [pair for _, alpha in keys for pair in self.thresholds[nobs, alpha]]
        # The draws below a value are those not above the double before it.
        rules = [(0, end) for low, high in pairs for end in (math.nextafter(low, -math.inf), high)]
        above, failed = self.experiment(nobs, keys).exceedances(rules, False, reps, threads, report)
        not_below, beyond = np.array(above, dtype=np.int64).reshape(-1, 3, 2).transpose(2, 0, 1)
        rejected = reps[1] - reps[0] - failed[0] - not_below + beyond
        return list(np.insert(rejected, 1, failed[0], axis=1))

    def finish(self, nobs: int, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        row = super().finish(nobs, total[:2], alpha, reps)
        row[0, 1] = math.hypot(row[0, 1], (total[3] - total[2]) / 2 / max(reps - total[1], 1))
        return row

    def extremity(self, sums: list[Integers], side: str) -> float:
        return float(max(counts[0] for counts in sums))

    def same_sums(self, block: Block, first: Integers, second: Integers) -> bool:
        """Only in single precision is a draw ever within rounding of a critical value."""
        reps = block.reps[1] - block.reps[0]
        values = np.array(self.pilot(block.nobs).values)
        moved = 1 + reps // 100_000 if is_single_precision(values[np.isfinite(values)]) else 0
        return bool(np.abs(first - second).max() <= moved)
