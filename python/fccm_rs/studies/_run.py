"""Runs a grid of cells to a table."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from .. import _core
from .._base.validation import Floats, Integers
from .._base.warning import warn
from .._base.workers import pool_of
from ..errors import ConvergenceWarning, InputError
from ..simulation import LOWER_TAIL, Reporter, Table, part
from ._blocks import block_size, missing
from ._cells import Block, Cells, Key, Span
from ._checkpoint import Checkpoint
from ._own import OwnCells
from ._resuming import require_same_function

MAX_CELLS = 1_000_000


@dataclass(frozen=True)
class Plan:
    """A validated study. Making one checks every cell, so that a bad one wastes no work."""

    cells: Cells
    nobs: tuple[int, ...]
    lags: tuple[int, ...]
    alpha: tuple[float, ...]
    reps: int

    def __post_init__(self) -> None:
        if (count := len(self.nobs) * len(self.lags) * len(self.alpha)) > MAX_CELLS:
            raise InputError(f"the table has {count} cells, above the limit of {MAX_CELLS}")
        for nobs in self.nobs:
            self.cells.experiment(nobs, self.keys)

    @property
    def keys(self) -> list[Key]:
        return self.cells.keys(self.lags, self.alpha)

    def costs(self) -> dict[int, float]:
        """Roughly the nanoseconds of one replication, at each sample size."""
        return {nobs: self.cells.statistic(nobs, self.keys).cost(nobs) for nobs in self.nobs}

    def run(
        self,
        threads: int | None,
        report: Reporter | None,
        folder: Path | None = None,
        executor: Any = None,
    ) -> Table:
        """The table, made here or by `executor`, with `folder` as its checkpoint."""
        if executor is not None:
            pool_of(executor)
        with ExitStack() as stack:
            checkpoint = None
            if folder is not None:
                checkpoint = stack.enter_context(Checkpoint.open(folder, self.cells))
                if isinstance(self.cells, OwnCells):
                    require_same_function(checkpoint, self.cells, self.nobs, self.alpha, threads)
            run = _Run(self, checkpoint, report)
            blocks = run.blocks(whole=checkpoint is None and executor is None)
            if checkpoint is not None:
                blocks = checkpoint.extended_by(blocks)
            blocks = self.cells.settled(blocks, self.alpha, threads)
            if executor is None:
                finished = ((b, self.cells.simulate(b, threads, run.reporter(b))) for b in blocks)
            else:
                farmed = self.cells.farmed_out(executor, blocks, self.reps, threads or 1)
                finished = stack.enter_context(closing(farmed))
            for block, sums in finished:
                if checkpoint is not None:
                    checkpoint.store(block, sums)
                for key, one in zip(block.keys, sums, strict=True):
                    run.add(block, key, one)
                if report:
                    report(min(run.done, 1.0))
        rows = np.concatenate([run.rows[nobs, key] for nobs in self.nobs for key in self.keys])
        return self._table(rows, checkpoint.options if checkpoint else self.cells.design.options())

    def _table(self, rows: Floats, options: dict[str, Any]) -> Table:
        value, std_error, failed, *other_tail = rows.T.copy()
        if failed.any():
            warn(
                f"the statistic failed in up to {int(failed.max())} of {self.reps} replications a "
                "cell; those are left out, and Table.failed counts them",
                ConvergenceWarning,
            )
        nobs, lags, alpha = map(
            np.array, zip(*product(self.nobs, self.lags, self.alpha), strict=True)
        )
        return Table(
            test=self.cells.design.name,
            quantity=self.cells.quantity,
            process=str(self.cells.process),
            options=options,
            reps=self.reps,
            seed=self.cells.seed,
            version=_core.__version__,
            nobs=nobs,
            lags=lags,
            alpha=alpha,
            value=value,
            std_error=std_error,
            failed=failed.astype(np.int64),
            **dict(zip(LOWER_TAIL, other_tail, strict=False)),
        )


class _Run:
    """The running totals. One that has all its replications is turned into rows and let go."""

    def __init__(self, plan: Plan, checkpoint: Checkpoint | None, report: Reporter | None) -> None:
        self._plan = plan
        self._checkpoint = checkpoint
        self._report = report
        self._costs = plan.costs()
        self._whole = sum(self._costs.values()) * plan.reps * len(plan.keys)
        self._totals: dict[tuple[int, Key], tuple[int, Any]] = {}
        self.rows: dict[tuple[int, Key], Floats] = {}
        self.done = 0.0

    def _share(self, block: Block) -> float:
        return self._costs[block.nobs] * (block.reps[1] - block.reps[0]) / self._whole

    def reporter(self, block: Block) -> Reporter | None:
        return part(self._report, self.done, self._share(block) * len(block.keys))

    def add(self, block: Block, key: Key, sums: Integers) -> None:
        plan = self._plan
        (count, total) = self._totals.pop((block.nobs, key), (0, None))
        count = count + block.reps[1] - block.reps[0]
        total = plan.cells.add(total, sums)
        self.done += self._share(block)
        if count == plan.reps:
            self.rows[block.nobs, key] = plan.cells.finish(block.nobs, total, plan.alpha, plan.reps)
        else:
            self._totals[block.nobs, key] = count, total

    def blocks(self, whole: bool) -> Iterator[Block]:
        """The blocks still to do. Those in the checkpoint are added on the way."""
        plan = self._plan
        for nobs in plan.nobs:
            covered: dict[Key, list[Span]] = {key: [] for key in plan.keys}
            for _, block, sums, _ in self._checkpoint.blocks(nobs) if self._checkpoint else ():
                for key, one in zip(block.keys, sums, strict=True):
                    spans = covered.get(key)
                    if (
                        spans is not None
                        and (spans[-1][1] if spans else 0) <= block.reps[0]
                        and block.reps[1] <= plan.reps
                    ):
                        spans.append(block.reps)
                        self.add(block, key, one)
            grain = plan.cells.statistic(nobs, plan.keys).grain()
            size = plan.reps if whole else max(block_size(plan.reps, self._costs[nobs]), grain)
            yield from missing(nobs, covered, plan.reps, size)
