"""Chow's tests of whether a model holds before and after a given date."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._dates import position_of
from .._validation import as_choice, as_level
from ..errors import InputError, warn_of_size
from ..simulation.laws import FisherF, Law, judge
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .checks import FitTestResult, about, fitted_process, model_of, observed


def chow_test(
    fitted: Any,
    at: Any,
    *,
    kind: str = "breakpoint",
    alpha: float = 0.05,
    method: str = "simulate",
    innovations: str = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test that a fitted ARIMA model is the same before and from `at` (Chow, 1960).

    `at` is a date, or a position from 0, and must not be picked by looking at the data. The
    "breakpoint" `kind` fits both parts. "forecast" fits the first alone, so the second may be a
    single point. "asymptotic" reads Fisher's F, and "simulate" is as in `portmanteau_test`.
    Each part is fitted afresh, without the other's values, so F can fall below zero, and with MA
    terms only the simulated breakpoint test holds its level.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.r_[fc.Arma(ar=[0.8]).simulate(100), fc.Arma(ar=[-0.2]).simulate(100, seed=1)]
    >>> fc.chow_test(fc.fit_arma(z, (1, 0)), 100).reject
    True
    """
    forecast = as_choice("kind", kind, ("breakpoint", "forecast")) == "forecast"
    alpha, method = (
        as_level("alpha", alpha),
        as_choice("method", method, ("simulate", "asymptotic")),
    )
    fit = model_of(fitted)
    fields, position = about(fit, f"chow-{kind}"), position_of("at", at, fit._dates, fit.nobs)
    count, split = fields["residuals"], max(position - fit._order.lost, 0)
    statistic = _core.chow_statistic(fit._order.estimator(fit.trend), split, forecast)
    if count < statistic.min_nobs():
        raise InputError(
            f"the breakpoint test needs {statistic.min_nobs() - split} observations from the break "
            f"on, not {count - split}; use kind='forecast'"
        )
    (value,), k = observed(fit, statistic), fit._order.parameters + len(fit.trend.strip("n"))
    law: Law = FisherF(count - split, split - k) if forecast else FisherF(k, count - 2 * k)
    if method == "simulate":
        run = Simulation.of(reps, seed, threads, progress, alpha)
        law = run.law(fitted_process(fit, innovations), statistic, count)
    elif not forecast and (fit._order.ma or fit._order.seasonal_ma):
        warn_of_size("with MA terms, Fisher's F rejects far too often; use method='simulate'")
    where = f"position {position}" if fit._dates is None else fit._dates[position]
    return FitTestResult(
        **judge(law, value, alpha),
        **fields,
        lags=0,
        method=method,
        null="one model holds throughout",
        alternative=f"the model changes at {where}",
    )
