"""Tables of critical values and of rejection rates."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .._base.files import PathLike, as_path
from .._base.validation import as_grid, as_integer, as_level, as_reps, as_seed, as_threads
from ..errors import InputError
from ..simulation import Design, FunctionLike, Process, Progress, Table, as_process, reporting
from ._catalogue import design_of
from ._cells import Cells, Quantiles, Rates
from ._own import OwnQuantiles, OwnRates, own_test
from ._run import Plan

USUAL_ALPHA = (0.05, 0.025, 0.01)


def plan_of(
    kind: type[Cells],
    test: str | FunctionLike,
    process: object,
    nobs: object,
    lags: object,
    alpha: object,
    reps: object,
    seed: object,
    options: Mapping[str, object],
) -> Plan:
    """A study's arguments, validated."""
    if isinstance(test, str) or test is None:
        cells = kind(*design_of(test, options, process), as_seed(seed))
    else:
        own = own_test(test, options, rates=kind is Rates)
        source = own.null if process is None else as_process(process)
        cells = (OwnRates if kind is Rates else OwnQuantiles)(own, source, as_seed(seed))
    return Plan(
        cells,
        as_grid("nobs", nobs, lambda name, value: as_integer(name, value, 1)),
        lag_grid(cells.design, lags, tabulating=kind is Quantiles),
        as_grid("alpha", alpha, as_level),
        as_reps(reps),
    )


def lag_grid(design: Design, lags: object, *, tabulating: bool) -> tuple[int, ...]:
    """The lag lengths of a table of critical values, or else of a study."""
    rule = design.lag_rule
    if lags is None:
        lags = rule.in_tables if tabulating else rule.in_studies
    return as_grid("lags", lags, lambda _, length: rule.of_table(length))


def _run(
    plan: Plan, threads: int | None, progress: Progress, checkpoint: PathLike | None, executor: Any
) -> Table:
    folder = None if checkpoint is None else as_path("checkpoint", checkpoint)
    with reporting(progress, f"{plan.cells.design.name} {plan.cells.quantity}s") as report:
        return plan.run(as_threads(threads), report, folder, executor)


def critical_values(
    test: str | FunctionLike,
    *,
    nobs: int | Iterable[int],
    lags: int | Iterable[int] | None = None,
    alpha: float | Iterable[float] = USUAL_ALPHA,
    process: Process | None = None,
    reps: int = 100_000,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    checkpoint: PathLike | None = None,
    executor: Any = None,
    **options: Any,
) -> Table:
    """Simulate a test's critical values for every sample size, lag length and level.

    One set of series serves all lag lengths and levels, and a cell's value does not depend on
    the other cells or on `threads`. `options` are the test's own, such as `form`. `process`
    replaces the test's usual null, as `RandomWalk(Arma(ma=[0.5]))` would for "qmin".

    `test` may be a function of your own, with `tail="upper"` (the default), "lower" or "both" for
    the side that rejects. It takes an array with a series in each row and returns a value for each,
    NaN if it has none. Or it is a Numba `cfunc` of one series, which runs without the GIL, with the
    signature `"float64(CPointer(float64), intp)"`. Its `process` is `RandomWalk()` by default.

    Memory does not grow with `reps`. `checkpoint` is a folder that keeps each finished block, so
    that a second call resumes, or adds only the new replications and cells. `executor` is any
    `concurrent.futures` executor or a Dask `Client`. Neither changes a single digit.

    >>> import fccm_rs as fc
    >>> table = fc.critical_values("tmin", nobs=[30, 100], lags=[5, 10], alpha=[0.05])
    >>> round(table.at(100, 5, 0.05))
    21
    """
    plan = plan_of(Quantiles, test, process, nobs, lags, alpha, reps, seed, options)
    rarest = min(min(level, 1 - level) for level in plan.alpha)
    rarest /= 2 if options.get("tail") == "both" else 1
    if rarest * (plan.reps + 1) < 1:
        raise InputError(
            f"reps={reps} cannot locate a tail of {rarest:.3g}; use at least {1 / rarest:.0f}"
        )
    return _run(plan, threads, progress, checkpoint, executor)


def rejection_rates(
    test: str | FunctionLike,
    process: Process,
    *,
    nobs: int | Iterable[int],
    lags: int | Iterable[int] | None = None,
    alpha: float | Iterable[float] = USUAL_ALPHA,
    reps: int = 20_000,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    checkpoint: PathLike | None = None,
    executor: Any = None,
    **options: Any,
) -> Table:
    """Simulate how often a test rejects: its size if `process` is the null, else its power.

    `options` are the test's own, such as `form` and `method`, with the test's defaults. A
    bootstrap test draws `draws` series inside each replication. The rest is as in
    `critical_values`.

    A function of your own is referred to `null_reps` (99,999) draws from the process `null`
    (`RandomWalk()`), and the error of those critical values is part of each rate's.

    >>> import fccm_rs as fc
    >>> table = fc.rejection_rates("tmin", fc.LinearTrend(), nobs=[40], lags=[5], alpha=[0.05])
    >>> round(table.at(40, 5, 0.05), 2)
    0.97
    """
    plan = plan_of(Rates, test, as_process(process), nobs, lags, alpha, reps, seed, options)
    return _run(plan, threads, progress, checkpoint, executor)
