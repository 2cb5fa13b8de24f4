"""`trend_test`: difference or detrend?"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.intake import take
from .._base.positions import position_of
from .._base.validation import DEFAULT_SEED, Dates, Floats, as_choice, as_integer, as_level
from .._base.warning import warn
from ..arma import Arma
from ..errors import InputError, SizeWarning
from ..simulation import (
    AUTOMATIC,
    DRAWS,
    METHOD,
    Batch,
    Call,
    Design,
    LagRule,
    Progress,
    as_draws,
    option,
    reporting,
)
from ._trend_result import CHANGES, TrendResult

Breaks = Literal["auto"] | int | Sequence[Hashable]
"""The most breaks to look for, or the dates or positions at which known ones start."""
Logs = Literal["auto", "log", "none"] | None
_LOGS = {"auto": None, "log": True, "none": False}
_FEWEST = 20
_USUAL_BREAKS = 2
MAX_BREAKS = 5


@dataclass(frozen=True)
class TrendTest(Design):
    """`period` and `transform` have no part in a study. Known breaks may be shares of n."""

    draws: int = option(499, DRAWS)
    period: int | None = option(None, "Length of the season.")
    method: str = option("bootstrap", METHOD, stored_default=False)
    breaks: Breaks = option(
        "auto",
        "The most breaks to look for, or known dates with a comma after each.",
        stored_default=False,
    )
    transform: Logs = option("auto", "auto, log or none.", stored_default=False)

    name = "trend"
    title = "Trend"
    methods = ("bootstrap",)
    reps = 499
    revision = 2
    lag_rule = LagRule(AUTOMATIC, least=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_draws(self.draws)
        as_choice("transform", self.transform or "none", _LOGS)
        if isinstance(self.breaks, int | np.integer):
            if self.breaks > MAX_BREAKS:
                raise InputError(
                    f"breaks is the most to look for, up to {MAX_BREAKS}; "
                    f"for a known date, pass a list such as [{self.breaks}], "
                    f"which as a flag is --breaks {self.breaks}, with the comma"
                )
            object.__setattr__(self, "breaks", as_integer("breaks", self.breaks, 0))
        elif not isinstance(self.breaks, tuple) and self.breaks != "auto":
            several = isinstance(self.breaks, Iterable) and not isinstance(self.breaks, str)
            object.__setattr__(self, "breaks", tuple(self.breaks) if several else (self.breaks,))

    def _shares(self, dates: Dates, nobs: int) -> int | tuple[float, ...]:
        """The most breaks, or the share of the series before each known one."""
        if not isinstance(self.breaks, tuple):
            return self.breaks if isinstance(self.breaks, int) else _USUAL_BREAKS
        shares = (
            at
            if isinstance(at, float) and 0 < at < 1
            else position_of("a break", at, dates, nobs) / nobs
            for at in self.breaks
        )
        return tuple(sorted(shares)) or 0

    def kernel(
        self,
        dates: Dates,
        nobs: int,
        alpha: float = 0.05,
        reps: int = 499,
        seed: int = DEFAULT_SEED,
    ) -> _core.TrendTest:
        period = period_of(dates, self.period)
        log = _LOGS[self.transform or "none"]
        return _core.TrendTest(period, log, self._shares(dates, nobs), alpha, reps, seed)

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return self.kernel(None, nobs).kernels()[0]

    def bootstrap(
        self, nobs: int, lags: Sequence[int], columns: Sequence[str], seed: int, ceiling: float
    ) -> _core.Statistic:
        kernels = self.kernel(None, nobs).kernels()
        return _core.bootstrap_statistic(*kernels, "upper", self.draws, seed, ceiling)

    def null_model(self, lags: Sequence[int]) -> _core.NullModel:
        """It only says that the test has one: known breaks need the length, as in `bootstrap`."""
        return self.but(breaks=0).kernel(None, 1).kernels()[1]

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        _core.check_series("z", series, _FEWEST, False)
        filtered = self.kernel(dates, len(series)).prepare(series)
        if isinstance(shares := self._shares(dates, len(series)), int):
            return self, filtered
        stretch = len(series) / len(filtered)
        return self.but(breaks=tuple(1 - (1 - share) * stretch for share in shares)), filtered

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        return {"conclusion": np.where(batch.reject, "linear trend", "random walk")}

    def run(self, data: ArrayLike, call: Call, fewest: int = _FEWEST) -> TrendResult:
        simulation = self.simulation(call)
        sample = take("z", data)
        series, dates = sample.values, sample.dates
        _core.check_series("z", series, fewest, False)
        period = period_of(dates, self.period)
        settings = (call.alpha, simulation.reps, simulation.seed)
        kernel = self.but(period=period).kernel(dates, len(series), *settings)
        with reporting(call.progress, "simulating") as report:
            found = kernel.run(series, simulation.threads, report)
        decision = self.decide(found.law, found.statistic, call)
        reject = decision["reject"]
        cautions = []
        if reject and len(series) <= 2 * period:
            cautions.append(
                f"The series is too short to take out a season of {period}, "
                "and a strong one would make a random walk look like a line."
            )
            warn(cautions[-1], SizeWarning)
        return TrendResult(
            **decision,
            nobs=len(series),
            lags=len(found.ar),
            null="a random walk with drift and autocorrelated changes",
            alternative="a mean, a line or a broken line, plus stationary noise",
            conclusion="linear trend" if reject else "random walk",
            advice="detrend" if reject else "difference",
            inconclusive=found.kind == "undecided",
            noise=Arma.unchecked(tuple(found.ar), tuple(found.ma), (), (), period=1),
            period=1 if found.season == "none" else period,
            kind=found.kind,
            breaks=tuple(at for at, *_ in found.breaks),
            break_dates=() if dates is None else tuple(dates[at] for at, *_ in found.breaks),
            break_changes=tuple(CHANGES[level, slope] for _, level, slope in found.breaks),
            root_interval=found.root_interval,
            slope=found.slope,
            slope_interval=found.slope_interval,
            log=found.log,
            season=found.season,
            spikes=tuple(found.spikes),
            cautions=tuple(cautions),
            breaks_given=isinstance(self.breaks, tuple) and bool(self.breaks),
            series=sample.dated(found.adjusted),
            trend=found.trend,
        )


def trend_test(
    z: ArrayLike,
    *,
    period: int | None = None,
    breaks: Breaks = "auto",
    transform: Logs = "auto",
    alpha: float = 0.05,
    reps: int = 499,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> TrendResult:
    """Say whether z's trend is stochastic or deterministic, how steep it is, and where it breaks.

    The null is a random walk, and the alternative a mean, a line or a broken line; both may have
    breaks, and autocorrelated noise of unknown form. The statistic is the gain in penalised
    likelihood of the best stationary account over the best walk. Its p-value comes from a wild
    bootstrap of that walk, with the breaks and the noise chosen again in each of `reps` draws.
    The series needs 20 points.

    `breaks` is "auto" for up to two, the most to look for, or a list of the dates or positions at
    which known ones start. Three things are settled first, and once: logs, if `transform` is
    "auto" and the changes grow with the level; the season, if `period` or the dates give one and
    the series has more than two cycles; and lone spikes.

    >>> import fccm_rs as fc
    >>> found = fc.trend_test(fc.load_example("nile"))
    >>> found.kind, str(found.break_dates[0])
    ('broken line', '1899')
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return TrendTest.of(period=period, breaks=breaks, transform=transform).run(z, call)
