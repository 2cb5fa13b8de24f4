"""Chow's tests of whether a model holds before and after a given date."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

from .. import _core
from .._base.positions import place_of
from .._base.text import listing
from .._base.validation import Dates, Floats, as_choice, as_flag, as_level
from .._base.warning import warn
from ..errors import InputError, SizeWarning
from ..estimation import ArimaFit, FitOrSeries, as_fit, is_fit
from ..simulation import AUTOMATIC, Call, LagRule, Law, Progress, option
from ._checks import FitTestFields, FitTestResult, Refits, Shocks, model_of, resamples
from ._chow_regression import RegressionChow


@dataclass(frozen=True)
class ChowBreakpoint(Refits):
    at: Hashable = option(0.5, "The date, the position or the share of the sample at the break.")
    form: str = option("f", "f, lr or wald.", stored_default=False)
    conditional: bool = option(
        False, "Fit by least squares on lagged values.", stored_default=False
    )

    name = "chow-breakpoint"
    title = "Chow breakpoint"
    methods = ("simulate", "asymptotic")
    lag_rule = LagRule(AUTOMATIC, least=None)
    fits_both_parts: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("form", self.form, ("f", "lr", "wald"))
        if as_flag("conditional", self.conditional) and (self.orders.ma or self.orders.seasonal_ma):
            # The first revision let least squares leave the invertible models.
            object.__setattr__(self, "revision", 2)
        if (
            isinstance(self.at, tuple)
            and len(self.at) != 1
            and not (self.at and self.fits_both_parts)
        ):
            raise InputError("at needs a date; only the breakpoint test takes several")

    def _positions(self, dates: Dates, nobs: int) -> tuple[int, ...]:
        given = self.at if isinstance(self.at, tuple) else [self.at]
        return tuple(sorted(place_of("at", at, dates, nobs) for at in given))

    def _kernel(self, residuals: int) -> tuple[_core.Statistic, Law]:
        lost = self.orders.lost
        splits = [max(at - lost, 0) for at in self._positions(None, residuals + lost)]
        estimator = self.orders.estimator(self.orders.trend(self.trend), exact=not self.conditional)
        statistic, law = _core.chow_test(
            estimator, splits, not self.fits_both_parts, self.form, residuals
        )
        if residuals < statistic.min_nobs():
            raise InputError(
                f"the breakpoint test needs {statistic.min_nobs() - splits[-1]} observations from "
                f"the break on, not {residuals - splits[-1]}; use kind='forecast'"
            )
        return statistic, law

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        test = self.but(at=self._positions(dates, len(series)))
        differenced = self.orders.difference(series)
        test.statistic(len(differenced), [0], [])  # a break out of reach spoils this series alone
        return test, differenced

    def of_fit(self, fit: ArimaFit) -> Self:
        return super().of_fit(fit).but(at=self._positions(fit.dates, fit.nobs))

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        places = self._positions(None, fit.nobs)
        where = [f"position {at}" if fit.dates is None else fit.dates[at] for at in places]
        return "one model holds throughout", f"the model changes at {listing(where)}"

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return self._kernel(nobs)[0]

    def law(self, nobs: int, index: int) -> Law:
        return self._kernel(nobs)[1]

    def run(self, data: FitOrSeries, call: Call) -> FitTestResult:
        if not (is_fit(data) and (fit := as_fit(data)).regressors):
            return super().run(data, call)
        if self.resample:
            raise InputError("with regressors, the draws have normal shocks; leave out innovations")
        test = self.of_fit(fit)
        places = self._positions(fit.dates, fit.nobs)
        chow = RegressionChow(fit, places, self.fits_both_parts, self.conditional)
        law = chow.limit(self.form)
        if self.method == "simulate":
            law = chow.simulated(self.form, self.simulation(call))
        null, alternative = test.hypotheses(fit)
        fields: FitTestFields = {
            **test.decide(law, chow.statistic(chow.changes, self.form), call),
            "nobs": fit.nobs,
            "lags": 0,
            "test": self.name,
            "model": fit.name,
            "residuals": int(chow.rows[0]),
            "null": null,
            "alternative": alternative,
        }
        return test.result(fit, {}, fields)

    def result(
        self, fit: ArimaFit, observed: Mapping[str, float], fields: FitTestFields
    ) -> FitTestResult:
        has_ma = self.orders.ma or self.orders.seasonal_ma
        if self.method == "asymptotic" and self.fits_both_parts and has_ma:
            warn(
                "with MA terms, the asymptotic test rejects far too often; use method='simulate'",
                SizeWarning,
            )
        return FitTestResult(**fields)


class ChowForecast(ChowBreakpoint):
    name = "chow-forecast"
    title = "Chow forecast"
    fits_both_parts = False


def chow_test(
    fitted: FitOrSeries,
    at: Hashable | Sequence[Hashable],
    *,
    kind: Literal["breakpoint", "forecast"] = "breakpoint",
    form: Literal["f", "lr", "wald"] = "f",
    conditional: bool = False,
    alpha: float = 0.05,
    method: Literal["simulate", "asymptotic"] = "simulate",
    innovations: Shocks = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test that a fitted ARIMA model is the same before and from `at` (Chow, 1960).

    `at` is a date, a position from 0 or a share of the sample, or a list of them, and must not be
    picked by looking at the data. The "breakpoint" `kind` fits every part. "forecast" fits the
    first alone, so the second may be a single point. `form` is Fisher's F, the likelihood ratio or
    Wald's statistic, all under one variance; they have the same simulated p-value. "simulate" is as
    in `portmanteau_test`.

    The coefficients of any regressors, waves and powers of time may change too. The AR terms
    are then those of the regression's errors, and each draw takes about a millisecond.

    By default each part is fitted as a series of its own, by exact likelihood. That asks whether
    the parts could come from one stationary model; it can put F below zero, and with MA terms only
    the simulated test holds its level. `conditional=True` fits by least squares, and takes each
    part's first lags from the part before. That asks whether one regression on lagged values holds,
    and for an autoregression is the test of R's strucchange and of gretl.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.r_[fc.Arma(ar=[0.8]).simulate(100), fc.Arma(ar=[-0.2]).simulate(100, seed=1)]
    >>> fc.chow_test(fc.fit_arma(z, (1, 0)), 100).reject
    True
    """
    kinds = {"breakpoint": ChowBreakpoint, "forecast": ChowForecast}
    design = kinds[as_choice("kind", kind, kinds)]
    test = design.of(
        at=at,
        form=form,
        conditional=as_flag("conditional", conditional),
        method=method,
        resample=resamples(innovations),
    )
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return test.run(fitted if is_fit(fitted) else model_of(fitted), call)
