"""The trend verdict in words and in a picture."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from .._base.calendar import date_label
from .._base.text import Grid, Report, listing, p_equals, percent, probability
from .._base.validation import Dated, Dates, Floats, index_of
from ..arma import Arma
from ..estimation import yule_walker
from ..results import TestResult, on_demand
from ._diagnostic import TrendDiagnostic, trend_diagnostic
from ._disagreements import disagreements, leaning, other_tests, short_title
from ._fractional import FEWEST, MIMICS, FractionalOrder, fractional_order

CHANGES = {(True, False): "level", (False, True): "slope", (True, True): "level and slope"}
_AROUND = {"mean": "a fixed mean", "line": "a straight line"}
_SPIKES_NAMED = 5


def when(position: int, dates: Dates) -> str:
    """A position's date, or else the position, as it follows "at"."""
    return f"position {position}" if dates is None else date_label(dates[position])


def _half_life(noise: Floats) -> int:
    """The periods until a shock stays below half its size, in the autoregression of lowest BIC."""
    nobs = len(noise)
    partial = _core.pacf(noise, min(nobs // 5, 30))[1:]
    scores = nobs * np.log1p(-(partial**2)).cumsum() + np.log(nobs) * np.arange(1, len(partial) + 1)
    order = int(np.argmin(np.r_[0, scores]))
    response = yule_walker(noise, order).noise.psi(min(nobs, 10_000))
    return int(np.flatnonzero(np.abs(response) > 0.5)[-1]) + 1


def _memory(result: TrendResult) -> FractionalOrder | None:
    if result.nobs < FEWEST or result.season == "wandering" or result.trend is None:
        return None
    reps = max(399, math.ceil(2 / result.alpha))
    return fractional_order(
        np.asarray(result.series), period=1, alpha=result.alpha, reps=reps, seed=result.seed
    )


def _notes(result: TrendResult) -> tuple[str, ...]:
    return (
        *result.cautions,
        *disagreements(result.kind, result.pvalue, result.noise, result.evidence, result.season),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class TrendResult(TestResult):
    """The outcome of `trend_test`.

    Attributes
    ----------
    kind
        "mean", "line" or "broken line" if a unit root is rejected. If it is not, "random walk"
        where every root that matters is rejected too, and otherwise "undecided".
    conclusion, advice, inconclusive
        "linear trend" and "detrend" if a unit root is rejected, else "random walk" and
        "difference"; and whether `kind` is "undecided".
    breaks, break_dates, break_changes
        The first new position of each break, from 0; its date; and what changes: "level",
        "slope" or "level and slope". A random walk can have them too, in its level or its drift.
    breaks_given
        Whether their dates were the user's, and so are allowed for without being tested.
    root_interval
        For the autoregressive root that may be 1; in a cycle, the AR coefficients' sum. Like
        `slope_interval`, it holds 1 − `alpha`. If undecided, it spans the best stationary
        account's too.
    slope, slope_interval
        The rise in each period since the last change of slope, with or without a unit root.
    log
        Whether the logs were tested. The slope is then a rate of growth.
    season, period
        "none", "fixed" or "wandering"; and its length, or 1.
    spikes
        The positions of lone values that were smoothed over for the test.
    noise
        The model of the changes that the bootstrap drew from. `lags` is its AR order.
    evidence, notes, cautions
        The results of "tmin", "qmin", "adf", "dfgls", "kpss" and "zivot-andrews", worked out when
        first read; where they disagree, after any cautions; and those cautions alone.
    memory
        The `fractional_order` of `series`, worked out when first read; None for a short series or a
        wandering season.
    series, trend, diagnostic
        The series or its logs less any seasonal means, its fitted trend, and two correlograms.
        Unless a unit root is rejected, that trend is the walk's drift and jumps.
    """

    conclusion: str
    advice: str
    inconclusive: bool
    noise: Arma
    period: int
    kind: str = "undecided"
    breaks: tuple[int, ...] = ()
    break_dates: tuple[Hashable, ...] = ()
    break_changes: tuple[str, ...] = ()
    root_interval: tuple[float, float] = (-1.0, 1.0)
    slope: float = math.nan
    slope_interval: tuple[float, float] = (-math.inf, math.inf)
    log: bool = False
    season: str = "none"
    spikes: tuple[int, ...] = ()
    cautions: tuple[str, ...] = ()
    breaks_given: bool = False
    evidence: dict[str, TestResult] = on_demand(lambda r: other_tests(r.series, r.alpha, r.seed))
    notes: tuple[str, ...] = on_demand(_notes)
    memory: FractionalOrder | None = on_demand(_memory)
    series: Dated = field(repr=False)
    trend: Floats | None = field(default=None, repr=False)
    diagnostic: TrendDiagnostic = on_demand(
        lambda r: trend_diagnostic(r.series, alpha=r.alpha), shown=False
    )

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """A result of release c482e27 has no `kind`, and gets the one that it stood for."""
        kept = "undecided" if state["inconclusive"] else "random walk"
        season = "none" if state["period"] == 1 else "fixed"
        super().__setstate__(
            {"kind": "line" if state["reject"] else kept, "season": season, **state}
        )

    def _breaks_in_words(self) -> str:
        dates = index_of(self.series)
        pairs = zip(self.break_changes, self.breaks, strict=True)
        return listing([f"in {change} at {when(at, dates)}" for change, at in pairs])

    def verdict(self) -> str:
        if self.memory is None or not self.memory.long_memory:
            return self._finding()
        return (
            f"{self._finding()} It may instead have long memory, with an order of integration "
            f"that is no whole number: {self.memory.estimate()}. {MIMICS}"
        )

    def _finding(self) -> str:
        p = p_equals(self.pvalue)
        subject = "the log of the series" if self.log else "the series"
        if self.kind == "broken line" and self.breaks_given:
            return (
                f"A unit root is rejected ({p}): {subject} keeps returning to a line that may "
                f"break {self._breaks_in_words()}, as you asked. That is no test of the break."
            )
        if self.kind == "broken line":
            return (
                f"The trend is deterministic: {subject} keeps returning to a line that breaks "
                f"{self._breaks_in_words()} ({p}). Detrend it, with the break."
            )
        if self.reject:
            cure = "It needs no difference." if self.kind == "mean" else "Detrend it."
            lead = "There is no trend" if self.kind == "mean" else "The trend is deterministic"
            return f"{lead}: {subject} keeps returning to {_AROUND[self.kind]} ({p}). {cure}"
        verb = "As you asked, it may break" if self.breaks_given else "It breaks"
        breaks = f" {verb} {self._breaks_in_words()}." if self.breaks else ""
        if self.kind == "undecided":
            return (
                f"The data cannot tell: {subject} may be a random walk ({p}), "
                f"or may return slowly to a line.{breaks} "
                "Differencing is the safer choice, since its forecast intervals are the wider."
            )
        return (
            f"The trend is stochastic: {subject} behaves like a random walk, "
            f"and shocks last ({p}).{breaks} Difference it."
        )

    def _slope_in_words(self) -> str:
        values = np.array([self.slope, *self.slope_interval])
        slope, low, high = (
            (f"{value:z.3g}%" for value in 100 * np.expm1(values))
            if self.log
            else (f"{value:z.3g}" for value in values)
        )
        lead = "Since its last break it" if any("slope" in c for c in self.break_changes) else "It"
        doubt = "" if values[1] > 0 or values[2] < 0 else ", so it may have no slope at all"
        level = percent(1 - self.alpha)
        return f"{lead} changes by {slope} a period ({level} interval {low} to {high}){doubt}."

    def _root_in_words(self) -> str:
        def half_life(root: float) -> str:
            return f"{math.log(0.5) / math.log(max(root, 0.5)):,.0f}"

        low, high = self.root_interval
        if high < 1 and self.trend is not None:
            seen = _half_life(np.asarray(self.series) - self.trend)
            if not int(half_life(low)) - 1 < seen <= int(half_life(high)) + 1:
                return (
                    f"A shock fades by half in about {seen} period{'s' * (seen > 1)}, by an "
                    "autoregression that no single root describes."
                )
        if low >= 1:
            fading = "never fades in full"
        elif high >= 1:
            fading = f"takes {half_life(low)} or more periods to fade by half, if it fades at all"
        elif half_life(high) == "1":
            fading = "fades by half within a period"
        else:
            span = " to ".join(dict.fromkeys(map(half_life, (low, high))))
            fading = f"fades by half in {span} periods"
        shock = "A shock to a whole cycle's mean" if self.season == "wandering" else "A shock"
        return f"{shock} {fading} (root {low:z.2f} to {high:z.2f})."

    def _preparation(self) -> list[str]:
        seasons = {
            "fixed": f"Seasonal means (period {self.period}) were taken out first.",
            "wandering": f"The season (period {self.period}) wanders: difference it too. The root "
            "and the model of the changes are those of the series averaged over a cycle.",
        }
        steps = ["Its changes grow with its level, so take logs; the test did."] if self.log else []
        steps += [seasons[self.season]] if self.season in seasons else []
        if self.spikes:
            named = [when(at, index_of(self.series)) for at in self.spikes[:_SPIKES_NAMED]]
            more = [f"{len(self.spikes) - len(named)} more"] if self.spikes[_SPIKES_NAMED:] else []
            steps.append(f"Spikes were smoothed over at {listing(named + more)}.")
        return steps

    def describe(self) -> Report:
        tests = self.evidence.values()
        figures = self._figures(
            ("kind", self.kind),
            ("statistic", f"{self.statistic:.5g} (penalised likelihood ratio)"),
            ("changes drawn from", self.noise.equation("u[t]")),
        )
        others = Grid.by_columns(
            ("other tests", map(short_title, self.evidence)),
            ("points to", map(leaning, self.evidence, tests)),
            ("statistic", (f"{test.statistic:.7g}" for test in tests)),
            ("lags", (test.lags for test in tests)),
            ("p-value", (probability(test.pvalue) for test in tests)),
            labels=2,
        )
        sizes = [] if math.isnan(self.slope) else [self._slope_in_words(), self._root_in_words()]
        preparation = " ".join(self._preparation())
        return Report(
            "Trend test", self.verdict(), *sizes, preparation, *self.notes, figures, others
        )

    def plot(self, ax: Any = None) -> Any:
        """The series and its trend, above two correlograms. `ax` is 3 axes, or one to split."""
        from ..plots import draw_trend

        verdict = "The data cannot tell" if self.kind == "undecided" else self.kind.capitalize()
        heading = f"{verdict}{' in logs' if self.log else ''} ({p_equals(self.pvalue)})"
        three = draw_trend(ax, self.series, self.trend, self.breaks, heading)
        self.diagnostic.plot(three[1:])
        return three
