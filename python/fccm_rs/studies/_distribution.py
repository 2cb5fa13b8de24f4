"""A test's whole null distribution at one sample size."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.text import Grid, Report, percent
from .._base.validation import Floats, as_integer, as_level, as_number, as_seed, as_threads
from ..errors import InputError
from ..results import USUAL_LEVELS, Result
from ..simulation import Law, Process, Progress, reporting
from ._catalogue import design_of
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

    def pvalue(self, statistic: float) -> float:
        """The probability of a value at least as extreme."""
        return self._law().pvalue(as_number("statistic", statistic))

    def critical_value(self, alpha: float) -> float:
        """The value whose p-value is `alpha`."""
        return self._law().critical_value(as_level("alpha", alpha))

    def _law(self) -> Law:
        return Law.from_quantiles(self.quantiles, self.lower_tail)

    def describe(self) -> Report:
        rows = [(percent(level), f"{self.critical_value(level):.4g}") for level in USUAL_LEVELS]
        caption = f"Process: {self.process}. {self.reps:,} replications, seed {self.seed}."
        failures = f"{self.failed:,} of them failed and are left out." if self.failed else ""
        title = f"Null distribution of {self.test.upper()}, n = {self.nobs:,}, {self.lags} lags"
        return Report(title, caption, failures, Grid(rows, ("level", "critical value")))

    def plot(self, ax: Axes | None = None) -> Axes:
        """The density beside its limit. Draw several on one `ax` to compare sample sizes."""
        from ..plots import draw_density

        heading = f"{self.test.upper()} under {self.process}"
        label = f"n = {self.nobs:,}, {self.lags} lags"
        return draw_density(ax, self.points, self.density, self.limit, heading=heading, label=label)


def null_distribution(
    test: str,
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
    design, process = design_of(test, options, process)
    nobs = as_integer("nobs", nobs, 1)
    reps = as_integer("reps", reps, 1000)
    seed = as_seed(seed)
    lags, *several = lag_grid(design, lags, tabulating=True)
    if several:
        raise InputError("a null distribution has one lag length; give a whole number")
    statistic = design.statistic(nobs, [lags], [design.tabulated])
    experiment = _core.Experiment(process.kernel, statistic, nobs, seed)
    with reporting(progress, f"{test} null distribution") as report:
        histogram = experiment.histograms((0, reps), as_threads(threads), report)[0]
    shares = np.linspace(0.001, 0.999, 4000)
    values = histogram.quantiles(shares)
    edges = np.linspace(values[0], values[-1], _BINS + 1)
    law = design.limit(lags)
    width = edges[1] - edges[0]
    return NullDistribution(
        test=test,
        process=str(process),
        nobs=nobs,
        lags=lags,
        reps=reps,
        seed=seed,
        failed=histogram.failed,
        lower_tail=design.columns.tail == "lower",
        points=edges[1:] - width / 2,
        density=np.diff(np.interp(edges, values, shares)) / width,
        limit=None if law is None else -np.diff(law.pvalues(edges)) / width,
        quantiles=histogram.quantiles(_core.levels()),
    )
