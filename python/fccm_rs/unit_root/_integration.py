"""How many differences a series needs."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.text import Grid, Report, percent, probability
from .._base.validation import as_level, as_series, index_of
from ..estimation import Order, Trend
from ..results import Result
from ._adf import adf_test
from ._result import UnitRootResult
from ._seasons import seasonal_root

# The test around a mean and the one around a line overlap, so that this share of α each gives α.
_SHARE = 0.6
_QUESTIONS = ("two unit roots", "one, against a mean", "one, against a line")


@dataclass(frozen=True, eq=False, kw_only=True)
class IntegrationOrder(Result):
    """The outcome of `integration_order`.

    Attributes
    ----------
    d, seasonal_d, period
        The regular and the seasonal differences needed, and the season's length.
    trend
        "ct" if the series is stationary only around a line, else "c".
    seasonal_root
        The seasonal AR coefficient behind `seasonal_d`.
    steps
        The tests in the order made.
    """

    d: int
    seasonal_d: int
    period: int
    trend: str
    seasonal_root: float
    nobs: int
    steps: tuple[UnitRootResult, ...]

    def __int__(self) -> int:
        return self.d

    def describe(self) -> Report:
        advice = ("no regular difference", "one regular difference", "two regular differences")[
            self.d
        ]
        verdict = f"The series needs {advice}"
        if self.period > 1:
            verdict += (
                f" and {'one' if self.seasonal_d else 'no'} seasonal difference at lag "
                f"{self.period}"
            )
        verdict += ". It is stationary around a straight line." if self.trend == "ct" else "."
        steps = self.steps
        table = Grid.by_columns(
            ("null", _QUESTIONS[: len(steps)]),
            ("ADF", (f"{step.statistic:.3f}" for step in steps)),
            ("lags", (step.lags for step in steps)),
            ("p-value", (probability(step.pvalue) for step in steps)),
            ("level", (percent(step.alpha) for step in steps)),
            ("rejected", ("yes" if step.reject else "no" for step in steps)),
        )
        return Report("Order of integration", verdict, table)


def integration_order(
    z: ArrayLike, *, period: int | None = None, alpha: float = 0.05
) -> IntegrationOrder:
    """Find d, and whether a seasonal difference is needed, by testing downward from two unit roots.

    The seasonal difference comes first, if `period` or the dates give a season. Then ADF tests the
    changes for a unit root (Dickey and Pantula, 1987). Only if that is rejected is the series
    itself tested, around a mean and then around a line.

    >>> import numpy as np, fccm_rs as fc
    >>> found = fc.integration_order(np.log(fc.load_example("airline")))
    >>> found.d, found.seasonal_d
    (1, 1)
    """
    series = as_series("z", z)
    alpha = as_level("alpha", alpha)
    period = period_of(index_of(z), period)
    _core.check_series("z", series, 15, False)
    root, seasonal = seasonal_root(series, period)
    seasonal = seasonal and len(series) - period >= 15
    level = Order(seasonal_d=int(seasonal), period=period).difference(series)
    plain_lags = min(round(len(level) ** (1 / 3)), (len(level) - 9) // 2, 50)
    # The MA term that a seasonal difference leaves hides a unit root from lags short of a season.
    reaches = seasonal and 6 * period < min(len(level), 400)
    most = max(plain_lags, period + 1) if reaches else plain_lags
    steps = [adf_test(level[1:] - level[:-1], max_lags=plain_lags, select="bic", alpha=alpha)]
    trends: list[Trend] = ["c"] if seasonal else ["c", "ct"]
    for trend in trends if steps[0].reject else []:
        steps.append(adf_test(level, trend, max_lags=most, alpha=alpha * _SHARE))
        if steps[-1].reject:
            break
    d = 2 if len(steps) == 1 else int(not steps[-1].reject)
    return IntegrationOrder(
        d=d,
        seasonal_d=int(seasonal),
        period=period,
        trend="c" if d else steps[-1].trend,
        seasonal_root=root,
        nobs=len(series),
        steps=tuple(steps),
    )
