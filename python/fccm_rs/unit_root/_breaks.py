"""`find_breaks`: changes in the mean or the line of a stationary series."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take
from .._base.text import Grid, Report, listing, p_equals, percent
from .._base.validation import Dated, as_choice, as_integer, as_level, as_number, index_of, on_dates
from ..estimation import TREND, Trend
from ..results import TestResult
from ..simulation import (
    AUTOMATIC,
    DRAWS,
    METHOD,
    Batch,
    Call,
    Design,
    LagRule,
    Progress,
    Stationary,
    as_draws,
    option,
)
from ._trend_result import when

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, kw_only=True)
class BreaksResult(TestResult):
    """The outcome of `find_breaks`: the test of no break, and the breaks if it rejects.

    Attributes
    ----------
    breaks, break_dates
        The first new position of each, from 0, and its date if the series had any.
    intervals
        For each, the first and the last position of its 1 − `alpha` interval.
    open_ends
        For each, whether its interval stops at the first or the last date that `trim` allows. The
        break may then lie further out, and the interval holds less than its level.
    fitted
        Each segment's mean or line.
    """

    trend: str
    breaks: tuple[int, ...]
    break_dates: tuple[Hashable, ...]
    intervals: tuple[tuple[int, int], ...]
    open_ends: tuple[tuple[bool, bool], ...] = ()
    fitted: Dated = field(repr=False)
    series: Dated = field(repr=False)

    def verdict(self) -> str:
        subject = "mean" if self.trend == "c" else "line"
        p = p_equals(self.pvalue)
        if not self.breaks:
            return f"No break in the {subject} is found ({p})."
        places = [when(at, index_of(self.series)) for at in self.breaks]
        return " ".join([f"The {subject} breaks at {listing(places)} ({p}).", *self._cut_short()])

    def _cut_short(self) -> Iterator[str]:
        dates = index_of(self.series)
        for at, interval, is_open in zip(self.breaks, self.intervals, self.open_ends, strict=False):
            sides = zip(("before", "after"), interval, is_open, strict=True)
            beyond = [f"{side} {when(end, dates)}" for side, end, is_cut in sides if is_cut]
            if beyond:
                yield (
                    f"The break at {when(at, dates)} may lie {' or '.join(beyond)}, "
                    "where the trim ends the search; a lower trim looks further."
                )

    def describe(self) -> Report:
        dates = index_of(self.series)
        rows = [
            (when(at, dates), f"{when(low, dates)} to {when(high, dates)}")
            for at, (low, high) in zip(self.breaks, self.intervals, strict=True)
        ]
        table = Grid(rows, ("new from", f"{percent(1 - self.alpha)} interval"), 2) if rows else ""
        caution = "This takes the series to be stationary between breaks, which trend_test checks."
        figures = self._figures(
            ("statistic", f"{self.statistic:.5g} (gain in twice the log-likelihood for each break)")
        )
        return Report("Breaks", self.verdict(), caution if rows else "", table, figures)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The series and its segments, with each date's interval shaded."""
        from ..plots import draw_segments

        fitted = np.asarray(self.fitted)
        return draw_segments(ax, self.series, fitted, self.breaks, self.verdict(), self.intervals)


@dataclass(frozen=True)
class BaiPerron(Design):
    """Here `trend` names what breaks: the mean or the line."""

    trend: Trend = option("c", TREND)
    breaks: int = option(5, "The most breaks to look for, or known dates with a comma after each.")
    trim: float = option(0.15, "The share of dates at each end in which no break may lie.")
    draws: int = option(999, DRAWS)
    method: str = option("bootstrap", METHOD)

    name = "bai-perron"
    title = "Bai-Perron"
    methods = ("bootstrap",)
    null = Stationary()
    lag_rule = LagRule(AUTOMATIC, least=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_draws(self.draws)
        _ = self.kernel

    @property
    def kernel(self) -> _core.BaiPerron:
        trend = as_choice("trend", self.trend, ("c", "ct"))
        return _core.BaiPerron(
            trend, as_integer("breaks", self.breaks, 1), as_number("trim", self.trim)
        )

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return self.kernel.kernels()[0]

    def null_model(self, lags: Sequence[int]) -> _core.NullModel:
        return self.kernel.kernels()[1]

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        return {}

    def run(self, data: ArrayLike, call: Call) -> BreaksResult:
        sample = take("z", data)
        series, dates = sample.values, sample.dates
        observed = self.observe(series, len(series), AUTOMATIC)
        law = self.refer(series, AUTOMATIC, observed, call)
        decision = self.decide(law, observed["statistic"], call)
        price = law.critical_value(call.alpha) if decision["reject"] else 1e300
        fewest = int(decision["reject"])
        found, searched, fitted = self.kernel.partition(series, fewest, price, call.alpha)
        subject = "mean" if self.trend == "c" else "line"
        return BreaksResult(
            **decision,
            nobs=len(series),
            lags=0,
            null=f"one {subject}, with autoregressive noise",
            alternative=f"a {subject} that breaks",
            trend=self.trend,
            breaks=tuple(at for at, _, _ in found),
            break_dates=() if dates is None else tuple(dates[at] for at, _, _ in found),
            intervals=tuple((low, high) for _, low, high in found),
            open_ends=tuple(
                (low == first, high == last)
                for (_, low, high), (first, last) in zip(found, searched, strict=True)
            ),
            fitted=on_dates(fitted, dates),
            series=sample.dated(),
        )


def find_breaks(
    z: ArrayLike,
    trend: Literal["c", "ct"] = "c",
    *,
    breaks: int = 5,
    trim: float = 0.15,
    alpha: float = 0.05,
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> BreaksResult:
    """Find up to `breaks` changes in a mean ("c") or a line ("ct") (Bai and Perron, 1998, 2003).

    The dates are those of least squares, with a share `trim` of the series in each segment. The
    test of no break is a likelihood ratio with autoregressive noise, bootstrapped, and each further
    break must gain as much as its critical value. A date's interval inverts that ratio. The series
    must be stationary between breaks: a random walk seems to have them. Its name in `batch` and
    in tables is "bai-perron".

    >>> import fccm_rs as fc
    >>> found = fc.find_breaks(fc.load_example("nile"))
    >>> found.breaks, found.intervals
    ((28,), ((26, 30),))
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return BaiPerron.of(trend=trend, breaks=breaks, trim=trim).run(z, call)
