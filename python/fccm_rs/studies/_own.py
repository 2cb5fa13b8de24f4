"""Studies of a user's own statistic."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._base.validation import Floats, Integers, as_choice, as_reps
from ..errors import InputError
from ..simulation import (
    TAILS,
    Columns,
    Design,
    Function,
    Law,
    Pilot,
    Process,
    RandomWalk,
    Reporter,
    Simulation,
    Tail,
    as_process,
)
from ._cells import THRESHOLD_SEED, Block, Cells, Key, Quantiles, Rates

_NULL_REPS = 99_999
_BIN_SHIFT = 42  # the bits of a double below those that name its histogram bin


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
    reference = as_process(options.get("null") or RandomWalk()) if rates else None
    null_reps = as_reps(options.get("null_reps", _NULL_REPS))
    return OwnTest(Function(function), options.get("tail", "upper"), reference, null_reps)


@dataclass(frozen=True)
class _OwnCells(Cells):
    """What is learnt of the function at each sample size is kept, and travels to the workers."""

    design: OwnTest
    pilots: dict[int, Pilot] = field(default_factory=dict)

    def pilot(self, nobs: int) -> Pilot:
        if nobs not in self.pilots:
            self.pilots[nobs] = self.design.function.pilot(self.process.kernel, nobs, self.seed)
        return self.pilots[nobs]

    def witness(self, nobs: int) -> Sequence[float]:
        return self.pilot(nobs).values

    def worker(self, threads: int) -> Callable[[Block], list[Integers]]:
        return partial(self.simulate, threads=threads, report=None)

    def levels(self, alpha: Floats) -> dict[str, Floats]:
        """The area in each tail that rejects, the upper one first."""
        tail = self.design.tail
        return {"upper": alpha / 2, "lower": alpha / 2} if tail == "both" else {tail: alpha}


def _bin_edge(values: Floats, upper: bool) -> Floats:
    """The upper or lower end of the histogram bin that each value is in."""
    outward = (values > 0) == upper
    bins = (np.abs(values).view(np.int64) >> _BIN_SHIFT) + outward
    edges: Floats = np.copysign((bins << _BIN_SHIFT).view(np.float64), values)
    return edges


@dataclass(frozen=True)
class OwnQuantiles(_OwnCells, Quantiles):
    """With both tails, a cell's row goes on with the lower critical value and its error."""

    def statistic(self, nobs: int, keys: Sequence[Key]) -> _core.Statistic:
        pilot = self.pilot(nobs)
        return self.design.function.kernel(nobs, pilot, pilot.centre)

    def finish(self, nobs: int, total: Any, alpha: Sequence[float], reps: int) -> Floats:
        pilot = self.pilot(nobs)
        columns = []
        for side, level in self.levels(np.array(alpha)).items():
            below = level if side == "lower" else 1 - level
            values = total.quantiles(below)
            if pilot.has_ties:  # so that a value which many draws share is never beyond its own
                values = _bin_edge(values, side == "upper")
            columns += [values + pilot.centre, total.quantile_errors(below)]
        columns.insert(2, np.full(len(alpha), total.failed))
        return np.column_stack(columns)


@dataclass(frozen=True)
class OwnRates(_OwnCells, Rates):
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
            if (block.nobs, alpha[0]) not in self.thresholds:
                self._simulate_thresholds(block.nobs, alpha, threads)
            yield block

    def _simulate_thresholds(self, nobs: int, alpha: Sequence[float], threads: int | None) -> None:
        assert self.design.reference is not None
        simulation = Simulation(self.design.null_reps, THRESHOLD_SEED, threads, False)
        draws = simulation.draws(self.design.reference.kernel, self.statistic(nobs, ()), nobs)[0]
        laws = {side: Law.empirical(draws, side == "lower", 0) for side in ("lower", "upper")}
        for level in alpha:
            error = math.sqrt(level * (1 - level) / simulation.reps)
            ends = {"lower": [-math.inf] * 3, "upper": [math.inf] * 3}
            for side, areas in self.levels(level + error * np.array([0, -1, 1])).items():
                ends[side] = [laws[side].critical_value(area) for area in areas]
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
