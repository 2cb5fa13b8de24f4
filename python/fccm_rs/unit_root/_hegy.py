"""The HEGY test of seasonal unit roots."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.intake import take
from .._base.text import Grid, Report, p_equals, probability
from .._base.validation import Dates, Floats, as_choice, as_flag, as_integer, as_level
from .._base.warning import warn_of_idle_max_lags
from ..errors import InputError
from ..estimation import TREND, TRENDS, Trend
from ..results import TestResult
from ..simulation import (
    AUTOMATIC,
    METHOD,
    Call,
    Columns,
    Design,
    LagRule,
    Law,
    Process,
    Progress,
    SeasonalWalk,
    option,
)
from ._classical import MAX_LAGS, SELECT, Criterion

# A longer series has the law of one this long, or of 40 cycles if that is more.
_LONGEST_DRAW = 1000
_LONGEST_PERIOD = 400


@dataclass(frozen=True)
class FrequencyTest:
    """The test of a unit root at one frequency, or at several together. `kind` is "t" or "F"."""

    statistic: float
    pvalue: float
    kind: str


@dataclass(frozen=True, eq=False, kw_only=True)
class HegyResult(TestResult):
    """The outcome of `hegy_test`. Its own statistic is F for all the seasonal frequencies.

    Attributes
    ----------
    frequencies
        A `FrequencyTest` for 0, 1, … turns in a cycle of `period`. 0 is the trend's frequency.
    all_frequencies
        That for all of them together, which is the seasonal difference as a whole.
    unit_roots
        The numbers of turns at which a unit root is not rejected.
    """

    period: int
    trend: str
    dummies: bool
    frequencies: tuple[FrequencyTest, ...]
    all_frequencies: FrequencyTest
    unit_roots: tuple[int, ...]

    def verdict(self) -> str:
        p = p_equals(self.pvalue)
        kept = [turns for turns in self.unit_roots if turns]
        if not self.reject:
            return f"Seasonal unit roots are not rejected ({p}): the season may wander."
        if not kept:
            return f"Every seasonal unit root is rejected ({p}): the season does not wander."
        return (
            f"Not every seasonal frequency has a unit root ({p}), "
            f"but {len(kept)} of the {self.period // 2} may."
        )

    def describe(self) -> Report:
        labels = [
            "0 (the trend)",
            *(f"{turns}/{self.period}" for turns in range(1, len(self.frequencies))),
        ]
        tests = [*self.frequencies, self.all_frequencies]
        table = Grid.by_columns(
            ("frequency", [*labels, "all"]),
            ("", (test.kind for test in tests)),
            ("statistic", (f"{test.statistic:.4f}" for test in tests)),
            ("p-value", (probability(test.pvalue) for test in tests)),
            ("unit root", ("rejected" if test.pvalue <= self.alpha else "kept" for test in tests)),
        )
        figures = self._figures(("seasonal F", f"{self.statistic:.7g}"), ("lags", str(self.lags)))
        return Report("HEGY test", self.verdict(), table, figures)


@dataclass(frozen=True)
class Hegy(Design):
    """A table or a study has no dates, so there `period` is 4 unless it is given."""

    period: int | None = option(None, "Length of the season.")
    trend: Trend = option("c", TREND)
    no_dummies: bool = option(False, "Leave out the seasonal dummies.")
    select: Criterion = option("aic", SELECT)
    max_lags: int | None = option(None, MAX_LAGS)
    method: str = option("simulate", METHOD)

    name = "hegy"
    title = "HEGY"
    methods = ("simulate",)
    reps = 2_999
    lag_rule = LagRule(AUTOMATIC, least=0, in_tables=0)
    columns = Columns("seasonal", others=("lags",))

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("trend", self.trend, TRENDS)
        as_flag("no_dummies", self.no_dummies)
        as_choice("select", self.select, ("aic", "bic"))
        if self.period is not None:
            object.__setattr__(
                self, "period", as_integer("period", self.period, 2, _LONGEST_PERIOD)
            )
        if self.max_lags is not None:
            object.__setattr__(self, "max_lags", as_integer("max_lags", self.max_lags, 0))

    @property
    def null(self) -> Process:
        return SeasonalWalk(period=self.period or 4)

    def under(self, process: Process) -> Self:
        return self.but(period=self.period or getattr(process, "period", 4))

    def kernel(self, lags: Sequence[int], columns: Sequence[object]) -> _core.Statistic:
        options = {
            "period": self.period,
            "trend": self.trend,
            "dummies": not self.no_dummies and self.trend != "n",
            "lags": [[self.select, self.max_lags] if one == AUTOMATIC else one for one in lags],
            "columns": columns,
        }
        return _core.hegy_statistic(json.dumps(options))

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return self.kernel(lags, columns)

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        if (period := period_of(dates, self.period)) < 2:
            raise InputError("the series has no season in its dates; give period")
        return self.but(period=period), series

    def null_process(self, series: Floats, lags: int) -> tuple[_core.Process, int]:
        return self.null.kernel, min(
            len(series), max(_LONGEST_DRAW, 40 * (self.period or 4), 4 * lags)
        )

    def run(self, data: ArrayLike, call: Call) -> HegyResult:
        sample = take("z", data)
        test, series = self.prepare(sample.values, sample.dates)
        period = test.period or 4
        lags = self.lag_rule.of_call(call.lags)
        turns = range(period // 2 + 1)
        kernel = test.kernel(
            [lags], ["lags", "seasonal", "all", *({"frequency": j} for j in turns)]
        )
        used, *observed = kernel.observe(series)
        simulation = self.simulation(call)
        process, nobs = test.null_process(series, lags)
        kinds = ["F", "F", *("t" if 2 * j % period == 0 else "F" for j in turns)]
        rows = zip(simulation.draws(process, kernel, nobs)[1:], kinds, strict=True)
        laws = [Law.empirical(row, kind == "t", simulation.seed) for row, kind in rows]
        _, together, *each = map(FrequencyTest, observed, map(Law.pvalue, laws, observed), kinds)
        return HegyResult(
            **self.decide(laws[0], observed[0], call),
            nobs=len(series),
            lags=int(used),
            null="a unit root at every seasonal frequency",
            alternative="none at one of them at least",
            period=period,
            trend=self.trend,
            dummies=not self.no_dummies and self.trend != "n",
            frequencies=tuple(each),
            all_frequencies=together,
            unit_roots=tuple(j for j in turns if each[j].pvalue > call.alpha),
        )


def hegy_test(
    z: ArrayLike,
    period: int | None = None,
    *,
    trend: Trend = "c",
    dummies: bool = True,
    lags: int | None = None,
    max_lags: int | None = None,
    select: Literal["aic", "bic"] = "aic",
    alpha: float = 0.05,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> HegyResult:
    """Test for a unit root at each frequency of a season (Hylleberg, Engle, Granger and Yoo, 1990).

    `period`, up to 400, defaults to that of the dates. With a `trend`, each season has its own
    constant unless `dummies` is False. The p-values come from `reps` seasonal random walks of the
    same length, with the lags chosen again in each. The time grows with the square of the period.

    >>> import fccm_rs as fc
    >>> fixed_season = fc.RandomWalk().simulate(200) + [5, 0, -2, -3] * 50
    >>> fc.hegy_test(fixed_season, 4).unit_roots
    (0,)
    """
    warn_of_idle_max_lags(lags, max_lags)
    no_dummies = not as_flag("dummies", dummies)
    test = Hegy.of(
        period=period, trend=trend, no_dummies=no_dummies, select=select, max_lags=max_lags
    )
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress))
