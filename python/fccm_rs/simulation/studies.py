"""Tables of critical values and of rejection rates."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .. import _core
from .._validation import Floats, as_grid, as_integer, as_level, as_reps, as_seed, as_threads
from ..errors import ConvergenceWarning, InputError
from ..results import plain
from .designs import Design, design_of
from .processes import Process, as_process
from .progress import Progress, Reporter, part, reporting
from .table import Table

MAX_CELLS = 1_000_000
Cells = tuple[Floats, Floats, Floats]
"""The values, standard errors and failure counts at one sample size, by lag length and level."""


@dataclass(frozen=True)
class _Study:
    """What both kinds of table share: a grid, and one experiment for each sample size."""

    test: str
    design: Design
    process: Process
    nobs: tuple[int, ...]
    lags: tuple[int, ...]
    alpha: tuple[float, ...]
    reps: int
    seed: int

    quantity = ""

    def statistic(self, nobs: int) -> _core.Statistic:
        raise NotImplementedError

    def cells(
        self, nobs: int, experiment: _core.Experiment, threads: int | None, report: Reporter | None
    ) -> Cells:
        raise NotImplementedError

    def run(self, threads: int | None, progress: Progress) -> Table:
        if (count := len(self.nobs) * len(self.lags) * len(self.alpha)) > MAX_CELLS:
            raise InputError(f"the table has {count} cells, above the limit of {MAX_CELLS}")
        # Every cell is checked before the first runs, so that a bad one wastes no work.
        statistics = [self.statistic(nobs) for nobs in self.nobs]
        experiments = [
            _core.Experiment(self.process._kernel, statistic, nobs, self.seed)
            for nobs, statistic in zip(self.nobs, statistics, strict=True)
        ]
        costs = np.array([s.cost(n) for s, n in zip(statistics, self.nobs, strict=True)])
        shares = costs / costs.sum()
        parts = []
        with reporting(progress, f"{self.test} {self.quantity}s") as report:
            for i, nobs in enumerate(self.nobs):
                piece = part(report, shares[:i].sum(), shares[i])
                parts.append(self.cells(nobs, experiments[i], threads, piece))
                if piece:
                    piece(1.0)
        return self._table(*(np.ravel(column) for column in zip(*parts, strict=True)))

    def _table(self, value: Floats, std_error: Floats, failed: Floats) -> Table:
        if failed.any():
            warnings.warn(
                f"the statistic failed in up to {int(failed.max())} of {self.reps} replications a "
                "cell; those are left out, and Table.failed counts them",
                ConvergenceWarning,
                stacklevel=4,
            )
        nobs, lags, alpha = map(
            np.array, zip(*product(self.nobs, self.lags, self.alpha), strict=True)
        )
        return Table(
            test=self.test,
            quantity=self.quantity,
            process=str(self.process),
            options=plain(self.design),
            reps=self.reps,
            seed=self.seed,
            version=_core.__version__,
            nobs=nobs,
            lags=lags,
            alpha=alpha,
            value=value,
            std_error=std_error,
            failed=failed.astype(np.int64),
        )


class _Quantiles(_Study):
    quantity = "critical value"

    def statistic(self, nobs: int) -> _core.Statistic:
        return self.design.statistic(nobs, self.lags)

    def cells(
        self, nobs: int, experiment: _core.Experiment, threads: int | None, report: Reporter | None
    ) -> Cells:
        levels = np.array(self.alpha)
        p = levels if self.design.lower_tail else 1 - levels
        values, errors, failures = np.zeros((3, len(self.lags), len(p)))
        for i, histogram in enumerate(experiment.histograms((0, self.reps), threads, report)):
            finite, _, failures[i] = histogram.totals()
            # The rank of a quantile is binomial; the slope of the quantile function over two of
            # its standard errors each way turns that error into the statistic's units.
            spread = np.sqrt(p * (1 - p) / max(finite, 1))
            low, high = np.maximum(p - 2 * spread, 0), np.minimum(p + 2 * spread, 1)
            found = histogram.quantiles(np.concatenate([p, low, high])).reshape(3, -1)
            values[i], errors[i] = found[0], spread * (found[2] - found[1]) / (high - low)
        return values, errors, failures


class _Rates(_Study):
    quantity = "rejection rate"

    def statistic(self, nobs: int) -> _core.Statistic:
        if self.design.by_pvalue:
            return self.design.pvalues(nobs, self.lags, max(self.alpha))
        return self.design.evidence(nobs, self.lags)

    def cells(
        self, nobs: int, experiment: _core.Experiment, threads: int | None, report: Reporter | None
    ) -> Cells:
        by_pvalue = self.design.by_pvalue
        rules = [
            (column, alpha + 1e-12 if by_pvalue else self.design.threshold(nobs, lags, alpha))
            for column, lags in enumerate(self.lags)
            for alpha in self.alpha
        ]
        counts = experiment.exceedances(
            rules, by_pvalue or self.design.lower_tail, (0, self.reps), threads, report
        )
        rejected, failed = np.array(counts, dtype=float)
        done = np.where(failed < self.reps, self.reps - failed, np.nan)
        # One success and one failure are added, so that a rate of 0 or 1 still has an error.
        smoothed = (rejected + 1) / (done + 2)
        return rejected / done, np.sqrt(smoothed * (1 - smoothed) / done), failed


def _grid(
    design: Design, nobs: Any, lags: Any, alpha: Any, tabulating: bool
) -> tuple[Any, Any, Any]:
    return (
        as_grid("nobs", nobs, lambda name, value: as_integer(name, value, 1)),
        as_grid(
            "lags", design.default_lags(tabulating) if lags is None else lags, design.check_lags
        ),
        as_grid("alpha", alpha, as_level),
    )


def critical_values(
    test: str,
    *,
    nobs: int | Iterable[int],
    lags: int | Iterable[int] | None = None,
    alpha: float | Iterable[float] = (0.05, 0.025, 0.01),
    process: Process | None = None,
    reps: int = 100_000,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> Table:
    """Simulate a test's critical values for every sample size, lag length and level.

    One set of series serves all lag lengths and levels, and a cell's value does not depend on
    the other cells or on `threads`. `options` are the test's own, such as `form`. `process`
    replaces the test's usual null, as `RandomWalk(Arma(ma=[0.5]))` would for "qmin".

    >>> import fccm_rs as fc
    >>> table = fc.critical_values("tmin", nobs=[30, 100], lags=[5, 10], alpha=[0.05])
    >>> round(table.at(100, 5, 0.05))
    21
    """
    design, process = design_of(test, options, process)
    grid = _grid(design, nobs, lags, alpha, True)
    reps, rarest = as_reps(reps), min(min(level, 1 - level) for level in grid[2])
    if rarest * (reps + 1) < 1:
        raise InputError(
            f"reps={reps} cannot locate a tail of {rarest:.3g}; use at least {1 / rarest:.0f}"
        )
    study = _Quantiles(test, design, process, *grid, reps, as_seed(seed))
    return study.run(as_threads(threads), progress)


def rejection_rates(
    test: str,
    process: Process,
    *,
    nobs: int | Iterable[int],
    lags: int | Iterable[int] | None = None,
    alpha: float | Iterable[float] = (0.05, 0.025, 0.01),
    reps: int = 20_000,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> Table:
    """Simulate how often a test rejects: its size if `process` is the null, else its power.

    `options` are the test's own, such as `form` and `method`, with the test's defaults.

    >>> import fccm_rs as fc
    >>> table = fc.rejection_rates("tmin", fc.LinearTrend(), nobs=[40], lags=[5], alpha=[0.05])
    >>> round(table.at(40, 5, 0.05), 2)
    0.97
    """
    design, process = design_of(test, options, as_process(process))
    grid = _grid(design, nobs, lags, alpha, False)
    study = _Rates(test, design, process, *grid, as_reps(reps), as_seed(seed))
    return study.run(as_threads(threads), progress)
