"""Chow's tests of whether a model holds before and after a given date."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

from .. import _core
from .._base.calendar import position_of
from .._base.validation import Dates, Floats, as_choice, as_level
from .._base.warning import warn
from ..errors import InputError, SizeWarning
from ..estimation import ArimaFit, FitOrSeries
from ..simulation import AUTOMATIC, Call, LagRule, Law, Progress, option
from ._checks import FitTestFields, FitTestResult, Refits, Shocks, model_of, resamples


@dataclass(frozen=True)
class ChowBreakpoint(Refits):
    at: Hashable = option(0.5, "The date, the position or the share of the sample at the break.")

    name = "chow-breakpoint"
    title = "Chow breakpoint"
    methods = ("simulate", "asymptotic")
    lag_rule = LagRule(AUTOMATIC, least=None)
    fits_both_parts: ClassVar[bool] = True

    def _position(self, dates: Dates, nobs: int) -> int:
        if isinstance(self.at, float) and 0 < self.at < 1:
            return int(self.at * nobs)
        return position_of("at", self.at, dates, nobs)

    def _split(self, residuals: int) -> int:
        lost = self.orders.lost
        return max(self._position(None, residuals + lost) - lost, 0)

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        test = self.but(at=self._position(dates, len(series)))
        differenced = self.orders.difference(series)
        test.statistic(len(differenced), [0], [])  # a break out of reach spoils this series alone
        return test, differenced

    def of_fit(self, fit: ArimaFit) -> Self:
        return super().of_fit(fit).but(at=self._position(fit.dates, fit.nobs))

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        where = f"position {self.at}" if fit.dates is None else fit.dates[self.at]
        return "one model holds throughout", f"the model changes at {where}"

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        split = self._split(nobs)
        statistic = _core.chow_statistic(self.estimator, split, not self.fits_both_parts)
        if nobs < statistic.min_nobs():
            raise InputError(
                f"the breakpoint test needs {statistic.min_nobs() - split} observations from the "
                f"break on, not {nobs - split}; use kind='forecast'"
            )
        return statistic

    def law(self, nobs: int, index: int) -> Law:
        split = self._split(nobs)
        fitted = self.orders.parameters + len(self.orders.trend(self.trend).strip("n"))
        if self.fits_both_parts:
            return Law.fisher(fitted, nobs - 2 * fitted)
        return Law.fisher(nobs - split, split - fitted)

    def result(
        self, fit: ArimaFit, observed: Mapping[str, float], fields: FitTestFields
    ) -> FitTestResult:
        has_ma = self.orders.ma or self.orders.seasonal_ma
        if self.method == "asymptotic" and self.fits_both_parts and has_ma:
            warn(
                "with MA terms, Fisher's F rejects far too often; use method='simulate'",
                SizeWarning,
            )
        return FitTestResult(**fields)


class ChowForecast(ChowBreakpoint):
    name = "chow-forecast"
    title = "Chow forecast"
    fits_both_parts = False


def chow_test(
    fitted: FitOrSeries,
    at: Hashable,
    *,
    kind: Literal["breakpoint", "forecast"] = "breakpoint",
    alpha: float = 0.05,
    method: Literal["simulate", "asymptotic"] = "simulate",
    innovations: Shocks = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test that a fitted ARIMA model is the same before and from `at` (Chow, 1960).

    `at` is a date, a position from 0 or a share of the sample, and must not be picked by looking
    at the data. The "breakpoint" `kind` fits both parts. "forecast" fits the first alone, so the
    second may be a single point. "asymptotic" reads Fisher's F, and "simulate" is as in
    `portmanteau_test`.
    Each part is fitted afresh, without the other's values, so F can fall below zero, and with MA
    terms only the simulated breakpoint test holds its level.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.r_[fc.Arma(ar=[0.8]).simulate(100), fc.Arma(ar=[-0.2]).simulate(100, seed=1)]
    >>> fc.chow_test(fc.fit_arma(z, (1, 0)), 100).reject
    True
    """
    kinds = {"breakpoint": ChowBreakpoint, "forecast": ChowForecast}
    design = kinds[as_choice("kind", kind, kinds)]
    test = design.of(at=at, method=method, resample=resamples(innovations))
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return test.run(model_of(fitted), call)
