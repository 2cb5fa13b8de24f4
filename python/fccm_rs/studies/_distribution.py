"""A test's whole null distribution at one sample size."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.text import Grid, Report, percent
from .._base.validation import Floats, as_integer, as_level, as_number, as_seed, as_threads
from ..errors import InputError
from ..results import OPTIONAL, USUAL_LEVELS, Result
from ..simulation import (
    Atoms,
    FunctionLike,
    Law,
    Process,
    Progress,
    Simulation,
    as_process,
    reporting,
)
from ._catalogue import design_of
from ._own import own_test
from ._tables import lag_grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 80


@dataclass(frozen=True, eq=False, kw_only=True)
class NullDistribution(Result):
    """The outcome of `null_distribution`.

    Attributes
    ----------
    points, density
        The density on a grid that leaves out 0.1% of each tail.
    limit
        The density of the χ² limit at the same points, if the test has one.
    quantiles
        The quantiles behind `pvalue` and `critical_value`.
    tail
        For a function, the side that rejects. With "both" a p-value is twice the smaller tail's,
        and `critical_value` is the upper end of `interval`.
    atoms
        For a function whose values repeat, such as a count: those values, and the draws of each.
    """

    test: str
    process: str
    nobs: int
    lags: int
    reps: int
    seed: int
    failed: int
    lower_tail: bool
    points: Floats
    density: Floats
    limit: Floats | None
    quantiles: Floats
    tail: str | None = field(default=None, metadata=OPTIONAL)
    atoms: Floats | None = field(default=None, metadata=OPTIONAL)

    def pvalue(self, statistic: float) -> float:
        """The probability of a value at least as extreme."""
        value = as_number("statistic", statistic)
        if self.tail == "both":
            return min(*(2 * self._law(lower, value).pvalue(value) for lower in (True, False)), 1.0)
        return self._law(self.lower_tail, value).pvalue(value)

    def critical_value(self, alpha: float) -> float:
        """The value whose p-value is `alpha`."""
        if self.tail == "both":
            return self.interval(alpha)[1]
        return self._law(self.lower_tail).critical_value(as_level("alpha", alpha))

    def interval(self, alpha: float) -> tuple[float, float]:
        """The values that leave half of `alpha` below and half above."""
        half = as_level("alpha", alpha) / 2
        return self._law(True).critical_value(half), self._law(False).critical_value(half)

    def _law(self, lower_tail: bool, observed: float = np.nan) -> Law:
        if self.atoms is None:
            return Law.from_quantiles(self.quantiles, lower_tail)
        values, counts = self.atoms
        draws = np.repeat(values, counts.astype(int))
        return Atoms.among(draws, observed).law(lower_tail, self.seed)

    def _critical(self, level: float) -> str:
        ends = self.interval(level) if self.tail == "both" else [self.critical_value(level)]
        return " to ".join(f"{end:.{6 if self.tail else 4}g}" for end in ends)

    def _setting(self) -> str:
        return f"n = {self.nobs:,}, " + (f"tail {self.tail}" if self.tail else f"{self.lags} lags")

    def describe(self) -> Report:
        rows = [(percent(level), self._critical(level)) for level in USUAL_LEVELS]
        caption = f"Process: {self.process}. {self.reps:,} replications, seed {self.seed}."
        failures = f"{self.failed:,} of them failed and are left out." if self.failed else ""
        title = f"Null distribution of {self.test.upper()}, {self._setting()}"
        return Report(title, caption, failures, Grid(rows, ("level", "critical value")))

    def plot(self, ax: Axes | None = None) -> Axes:
        """The density beside its limit. Draw several on one `ax` to compare sample sizes."""
        from ..plots import draw_density

        heading = f"{self.test.upper()} under {self.process}"
        label = self._setting()
        return draw_density(ax, self.points, self.density, self.limit, heading=heading, label=label)


def density_of(quantiles: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Points on a grid and the density there, from a quantile function."""
    shares = np.linspace(0.001, 0.999, 4000)
    values = quantiles(shares).clip(-1e300, 1e300)
    margin = 0.0 if values[0] < values[-1] else max(abs(values[0]), 1.0)
    edges, width = np.linspace(values[0] - margin, values[-1] + margin, _BINS + 1, retstep=True)
    below = np.r_[shares[0], np.interp(edges[1:], values, shares)]
    return edges[1:] - width / 2, np.diff(below) / width


def _of_function(
    function: object, options: Mapping[str, Any], process: object, nobs: int, run: Simulation
) -> NullDistribution:
    test = own_test(function, options)
    source = test.null if process is None else as_process(process)
    kernel = test.function.kernel(nobs, test.function.pilot(source.kernel, nobs, run.seed))
    draws = run.draws(source.kernel, kernel, nobs)[0]
    draws = np.sort(draws[~np.isnan(draws)]).clip(-1e300, 1e300)
    values, counts = np.unique(draws, return_counts=True)
    is_discrete = Atoms.of(values, counts).counts.max() > max(len(draws) / 1000, 2)

    def quantiles(shares: Floats) -> Floats:
        return np.take(draws, (shares * len(draws)).astype(np.int64))

    points, density = density_of(quantiles)
    return NullDistribution(
        test=test.name,
        process=str(source),
        nobs=nobs,
        lags=0,
        reps=run.reps,
        seed=run.seed,
        failed=run.reps - len(draws),
        lower_tail=test.tail == "lower",
        points=points,
        density=density,
        limit=None,
        quantiles=quantiles(_core.levels()),
        tail=test.tail,
        atoms=np.array([values, counts]) if is_discrete else None,
    )


def null_distribution(
    test: str | FunctionLike,
    *,
    nobs: int,
    lags: int | None = None,
    process: Process | None = None,
    reps: int = 200_000,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> NullDistribution:
    """Simulate the density of a test's statistic. The arguments are those of `critical_values`.

    >>> import fccm_rs as fc
    >>> round(fc.null_distribution("tmin", nobs=100).pvalue(21), 2)
    0.05
    """
    nobs = as_integer("nobs", nobs, 1)
    reps = as_integer("reps", reps, 1000)
    seed = as_seed(seed)
    if not isinstance(test, str):
        run = Simulation(reps, seed, as_threads(threads), progress)
        if lags is not None and as_integer("lags", lags, 0):
            options["lags"] = lags
        return _of_function(test, options, process, nobs, run)
    design, process = design_of(test, options, process)
    lags, *several = lag_grid(design, lags, tabulating=True)
    if several:
        raise InputError("a null distribution has one lag length; give a whole number")
    statistic = design.statistic(nobs, [lags], [design.tabulated])
    experiment = _core.Experiment(process.kernel, statistic, nobs, seed)
    with reporting(progress, f"{test} null distribution") as report:
        histogram = experiment.histograms((0, reps), as_threads(threads), report)[0]
    points, density = density_of(histogram.quantiles)
    law = design.limit(lags)
    half = (points[1] - points[0]) / 2
    ends = np.r_[points - half, points[-1] + half]
    return NullDistribution(
        test=test,
        process=str(process),
        nobs=nobs,
        lags=lags,
        reps=reps,
        seed=seed,
        failed=histogram.failed,
        lower_tail=design.columns.tail == "lower",
        points=points,
        density=density,
        limit=None if law is None else -np.diff(law.pvalues(ends)) / (2 * half),
        quantiles=histogram.quantiles(_core.levels()),
    )
