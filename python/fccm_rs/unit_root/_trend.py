"""`trend_test`: difference or detrend?"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.text import Grid, Report, p_equals, probability
from .._base.validation import Dated, Dates, Floats, as_level, as_series, index_of, on_dates
from .._base.warning import silenced, warn
from ..arma import Arma
from ..errors import InputError, SizeWarning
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
    Simulation,
    as_draws,
    option,
)
from ._adf import adf_test
from ._dfgls import dfgls_test
from ._diagnostic import TrendDiagnostic, trend_diagnostic
from ._disagreements import disagreements, leaning, short_title
from ._kpss import kpss_test
from ._qmin import qmin_test
from ._seasons import FEWEST_CYCLES, without_season
from ._tmin import tmin_test
from ._zivot_andrews import ZivotAndrewsResult, zivot_andrews_test

_QMIN_REPS = 199


@dataclass(frozen=True, eq=False, kw_only=True)
class TrendResult(TestResult):
    """The outcome of `trend_test`.

    Attributes
    ----------
    conclusion, advice
        "random walk" and "difference", or "linear trend" and "detrend".
    inconclusive
        Whether the data reject neither a unit root nor stationarity around a line.
    noise
        The model of the changes that the bootstrap drew from. `lags` is its AR order.
    period
        The season whose means were taken out first, or 1.
    evidence
        The results of "tmin", "qmin", "adf", "dfgls", "kpss" and "zivot-andrews".
    notes
        Where those disagree with the verdict, and the likely reason.
    series, diagnostic
        The series as tested, and its two correlograms.
    """

    conclusion: str
    advice: str
    inconclusive: bool
    noise: Arma
    period: int
    evidence: dict[str, TestResult]
    notes: tuple[str, ...]
    series: Dated = field(repr=False)
    diagnostic: TrendDiagnostic = field(repr=False)

    def verdict(self) -> str:
        p = p_equals(self.pvalue)
        if self.reject:
            return (
                f"The trend is deterministic: the series keeps returning to a straight line ({p}). "
                "Detrend it."
            )
        if self.inconclusive:
            return (
                f"The data cannot tell. A unit root is not rejected ({p}), "
                "and KPSS does not reject a straight line either. "
                "Differencing is the safer choice, since its forecast intervals are the wider."
            )
        return (
            "The trend is stochastic: the series behaves like a random walk with drift, "
            f"and shocks last ({p}). Difference it."
        )

    def describe(self) -> Report:
        tests = self.evidence.values()
        figures = self._figures(
            ("conclusion", self.conclusion),
            ("statistic", f"{self.statistic:.5g} (penalised likelihood ratio)"),
            ("changes drawn from", self.noise.equation("u[t]")),
        )
        season = f"Seasonal means (period {self.period}) were taken out first."
        others = Grid.by_columns(
            ("other tests", map(short_title, self.evidence)),
            ("points to", map(leaning, self.evidence, tests)),
            ("statistic", (f"{test.statistic:.7g}" for test in tests)),
            ("lags", (test.lags for test in tests)),
            ("p-value", (probability(test.pvalue) for test in tests)),
            labels=2,
        )
        return Report(
            "Trend test",
            self.verdict(),
            *self.notes,
            season if self.period > 1 else "",
            figures,
            others,
        )

    def plot(self, ax: Any = None) -> Any:
        """The series and its line, above the two correlograms. `ax` is 3 axes, or one to split."""
        from ..plots import draw_trend

        broken = self.evidence.get("zivot-andrews")
        doubt = isinstance(broken, ZivotAndrewsResult) and broken.reject and not self.reject
        breaks = [cast(ZivotAndrewsResult, broken).first_new] if doubt else []
        verdict = "The data cannot tell" if self.inconclusive else self.conclusion.capitalize()
        three = draw_trend(
            ax, self.series, breaks, f"{verdict} ({p_equals(self.pvalue)}): {self.advice}"
        )
        self.diagnostic.plot(three[1:])
        return three


def _evidence(z: Dated, alpha: float, run: Simulation) -> dict[str, TestResult]:
    reps = max(_QMIN_REPS, round(1 / alpha))
    tests: dict[str, Callable[[], TestResult]] = {
        "tmin": lambda: tmin_test(z, alpha=alpha),
        "qmin": lambda: qmin_test(
            z, alpha=alpha, reps=reps, seed=run.seed, threads=run.threads, progress=False
        ),
        "adf": lambda: adf_test(z, "ct", alpha=alpha),
        "dfgls": lambda: dfgls_test(z, "ct", alpha=alpha),
        "kpss": lambda: kpss_test(z, "ct", alpha=alpha),
        "zivot-andrews": lambda: zivot_andrews_test(z, "ct", alpha=alpha),
    }
    found = {}
    for name, test in tests.items():
        with (
            silenced(SizeWarning),
            suppress(InputError),
        ):  # one whose own model fits exactly has no statistic
            found[name] = test()
    return found


@dataclass(frozen=True)
class TrendTest(Design):
    """`period` has no part in a study."""

    draws: int = option(499, DRAWS)
    period: int | None = option(None, "Length of the season.")
    method: str = option("bootstrap", METHOD, stored_default=False)

    name = "trend"
    title = "Trend"
    methods = ("bootstrap",)
    reps = 499
    lag_rule = LagRule(AUTOMATIC, least=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_draws(self.draws)

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return _core.calibrated_test()[0]

    def null_model(self, lags: Sequence[int]) -> _core.NullModel:
        return _core.calibrated_test()[1]

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        return self, without_season(series, period_of(dates, self.period))[0]

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        return {"conclusion": np.where(batch.reject, "linear trend", "random walk")}

    def run(self, data: ArrayLike, call: Call) -> TrendResult:
        simulation = self.simulation(call)
        series = as_series("z", data)
        dates = index_of(data)
        season = period_of(dates, self.period)
        series, period = without_season(series, season)
        tested = on_dates(series.copy(), dates, getattr(data, "name", None))
        observed = self.observe(series, len(series), self.lag_rule.of_call(call.lags))
        law = self.refer(series, AUTOMATIC, observed, call)
        decision = self.decide(law, observed["statistic"], call)
        reject = decision["reject"]
        lags, coefficients = _core.calibrated_null(series)
        noise = Arma.unchecked(
            tuple(coefficients[:lags]), tuple(coefficients[lags:]), (), (), period=1
        )
        evidence = _evidence(tested, call.alpha, simulation)
        notes = list(disagreements(reject, decision["pvalue"], noise, evidence))
        if reject and len(series) <= FEWEST_CYCLES * season:
            notes.append(
                f"The series is too short to take out a season of {season}, "
                "and a strong one would make a random walk look like a line."
            )
            warn(notes[-1], SizeWarning)
        return TrendResult(
            **decision,
            nobs=len(series),
            lags=lags,
            null="a random walk with drift and autocorrelated changes",
            alternative="a straight line plus stationary noise",
            conclusion="linear trend" if reject else "random walk",
            advice="detrend" if reject else "difference",
            inconclusive=not reject and "kpss" in evidence and not evidence["kpss"].reject,
            noise=noise,
            period=period,
            evidence=evidence,
            notes=tuple(notes),
            series=tested,
            diagnostic=trend_diagnostic(series, alpha=call.alpha),
        )


def trend_test(
    z: ArrayLike,
    *,
    period: int | None = None,
    alpha: float = 0.05,
    reps: int = 499,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> TrendResult:
    """Say whether z's trend is stochastic or deterministic, with a p-value that holds its level.

    The null is a random walk with drift, and the alternative a straight line, both with
    autocorrelated noise of unknown form. The statistic is the gain in penalised likelihood of the
    best line over the best random walk. Its p-value comes from a wild bootstrap of that walk, with
    every model chosen again in each of `reps` draws. The series needs 20 points.

    If `period` or the dates give a season and the series has seasonal means, they go first. That
    takes more than two whole cycles.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> fc.trend_test(gnp).advice
    'difference'
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return TrendTest.of(period=period).run(z, call)
