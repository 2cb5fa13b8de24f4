"""How many differences a series needs."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.intake import take
from .._base.text import Grid, Report, listing, percent, probability
from .._base.validation import Floats, as_integer, as_level
from ..results import Result, TestResult
from ..simulation import Call, Design
from ._result import UnitRootResult
from ._trend import Breaks, Logs, TrendTest

COUNTS = (
    "no regular difference",
    "one regular difference",
    "two regular differences",
    "three regular differences",
)
_FEWEST = 15


@dataclass(frozen=True, eq=False, kw_only=True)
class IntegrationOrder(Result):
    """The outcome of `integration_order`.

    Attributes
    ----------
    d, seasonal_d, period
        The regular and the seasonal differences needed, and the season's length.
    trend, breaks, log
        "ct" if the series is stationary only around a sloping line, else "c"; the first new
        position of each break in that mean or line; and whether all this is said of its logs.
    seasonal_root
        The seasonal AR coefficient of the changes, beside any fixed pattern; 1 if it wanders.
    steps
        The test of the series' own level.
    """

    d: int
    seasonal_d: int
    period: int
    trend: str
    seasonal_root: float
    nobs: int
    steps: tuple[UnitRootResult, ...]
    breaks: tuple[int, ...] = ()
    log: bool = False

    def __int__(self) -> int:
        return self.d

    def describe(self) -> Report:
        verdict = f"{'The log of the' if self.log else 'The'} series needs {COUNTS[self.d]}"
        if self.period > 1:
            seasonal = "one" if self.seasonal_d else "no"
            verdict += f" and {seasonal} seasonal difference at lag {self.period}"
        verdict += "."
        if self.breaks:
            verdict += (
                f" It is stationary around a line that breaks at position {listing(self.breaks)}."
            )
        elif self.trend == "ct":
            verdict += " It is stationary around a straight line."
        table = Grid.by_columns(
            ("test", (Design.titles[step.test] for step in self.steps)),
            ("statistic", (f"{step.statistic:.3f}" for step in self.steps)),
            ("p-value", (probability(step.pvalue) for step in self.steps)),
            ("level", (percent(step.alpha) for step in self.steps)),
            ("unit root rejected", ("yes" if step.reject else "no" for step in self.steps)),
        )
        return Report("Order of integration", verdict, table)


def differences_needed(
    series: Floats, period: int, *, alpha: float = 0.05, follow: bool = False
) -> _core.Integration:
    """The same without p-values. Unless told to `follow` the verdict, it allows no break or log."""
    _core.check_series("z", series, _FEWEST, False)
    test = (
        TrendTest.of(period=period)
        if follow
        else TrendTest.of(period=period, breaks=0, transform=None)
    )
    return test.kernel(None, len(series), alpha).integration(series, 2)


def integration_order(
    z: ArrayLike,
    *,
    period: int | None = None,
    alpha: float = 0.05,
    max_d: int = 2,
    breaks: Breaks = "auto",
    transform: Logs = "auto",
) -> IntegrationOrder:
    """Find d, up to `max_d` (3 at most), and whether a seasonal difference is needed.

    The series has no unit root exactly when `trend_test` says so, with the same `period`, `breaks`
    and `transform`. Otherwise the same procedure tests its changes, and theirs, around a mean. They
    are differenced again only if it finds a unit root there and their root is surely above 0.6.
    Any season gets a seasonal difference. That of a wandering season holds one of the unit roots.

    >>> import numpy as np, fccm_rs as fc
    >>> found = fc.integration_order(np.log(fc.load_example("airline")))
    >>> found.d, found.seasonal_d
    (1, 1)
    """
    sample = take("z", z)
    series, dates = sample.values, sample.dates
    alpha = as_level("alpha", alpha)
    period = period_of(dates, period)
    test = TrendTest.of(period=period, breaks=breaks, transform=transform)
    reps = max(test.reps, math.ceil(1 / alpha))
    verdict = test.run(sample, Call(None, alpha, reps, progress=False), _FEWEST)
    found = test.kernel(dates, len(series), alpha, reps).integration(
        series, as_integer("max_d", max_d, 1, 3)
    )
    shared = {one.name: getattr(verdict, one.name) for one in fields(TestResult)}
    return IntegrationOrder(
        d=found.d,
        seasonal_d=found.seasonal_d,
        period=period,
        trend="ct" if found.sloped and not found.seasonal_d else "c",
        seasonal_root=found.seasonal_root,
        nobs=len(series),
        steps=(UnitRootResult(**shared, test="trend", trend="ct", lag_rule=""),),
        breaks=tuple(at for at, *_ in found.breaks),
        log=found.log,
    )
