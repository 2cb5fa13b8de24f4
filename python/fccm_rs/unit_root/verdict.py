"""`trend_test`: difference or detrend?"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._dates import period_of
from .._report import Grid, Report, p_equals, probability
from .._validation import as_level, as_series, index_of, on_dates
from ..arma import Arma
from ..errors import InputError, unwarned, warn_of_size
from ..identification.trend import TrendDiagnostic, trend_diagnostic
from ..results import TestResult
from ..simulation.laws import judge
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .classical import adf_test, dfgls_test, kpss_test, zivot_andrews_test
from .disagreements import NAMES, disagreements, leaning
from .fccm import tmin_test
from .qmin import qmin_test
from .seasons import FEWEST_CYCLES, without_season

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
    series: Any = field(repr=False)
    diagnostic: TrendDiagnostic = field(repr=False)

    def _verdict(self) -> str:
        p = p_equals(self.pvalue)
        if self.reject:
            return (
                "The trend is deterministic: the series keeps returning to a straight line "
                f"({p}). Detrend it."
            )
        if self.inconclusive:
            return (
                f"The data cannot tell. A unit root is not rejected ({p}), and KPSS does "
                "not reject "
                "a straight line either. Differencing is the safer choice, since its forecast "
                "intervals are the wider."
            )
        return (
            "The trend is stochastic: the series behaves like a random walk with drift, and "
            f"shocks last ({p}). Difference it."
        )

    def _report(self) -> Report:
        rows = [
            (
                NAMES[name],
                leaning(name, test),
                f"{test.statistic:.7g}",
                str(test.lags),
                probability(test.pvalue),
            )
            for name, test in self.evidence.items()
        ]
        figures = self._figures(
            ("conclusion", self.conclusion),
            ("statistic", f"{self.statistic:.5g} (penalised likelihood ratio)"),
            ("changes drawn from", self.noise.equation("u[t]")),
        )
        season = f"Seasonal means (period {self.period}) were taken out first." * (self.period > 1)
        others = Grid(rows, ("other tests", "points to", "statistic", "lags", "p-value"), labels=2)
        return Report("Trend test", [self._verdict(), *self.notes, season, figures, others])

    def plot(self, ax: Any = None) -> Any:
        """The series and its line, above the two correlograms. `ax` is 3 axes, or one to split."""
        from ..plots.series import draw_trend

        return draw_trend(self, ax)


def _evidence(z: Any, alpha: float, run: Simulation) -> dict[str, TestResult]:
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
        with unwarned(), suppress(InputError):  # one whose own model fits exactly has no statistic
            found[name] = test()
    return found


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
    alpha, dates = as_level("alpha", alpha), index_of(z)
    run, (statistic, null) = (
        Simulation.of(reps, seed, threads, progress, alpha),
        _core.calibrated_test(),
    )
    series, season = as_series("z", z), period_of(dates, period)
    series, period = without_season(series, season)
    tested = on_dates(series.copy(), dates, getattr(z, "name", None))
    (observed,) = statistic.observe(series)
    outcome = judge(
        run.law(null.process(series), statistic, null.length(len(series))), observed, alpha
    )
    lags, coefficients = _core.calibrated_null(series)
    noise = Arma._unchecked(
        tuple(coefficients[:lags]), tuple(coefficients[lags:]), (), (), period=1
    )
    evidence, reject = _evidence(tested, alpha, run), outcome["reject"]
    notes = list(disagreements(reject, outcome["pvalue"], noise, evidence))
    if reject and len(series) <= FEWEST_CYCLES * season:
        notes.append(
            f"The series is too short to take out a season of {season}, and a strong one would "
            "make a random walk look like a line."
        )
        warn_of_size(notes[-1])
    return TrendResult(
        **outcome,
        nobs=len(series),
        lags=lags,
        method="bootstrap",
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
        diagnostic=trend_diagnostic(series, alpha=alpha),
    )
