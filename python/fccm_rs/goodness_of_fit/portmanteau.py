"""Portmanteau tests: many residual autocorrelations in one number."""

from __future__ import annotations

from typing import Any

from .._dates import period_of
from .._validation import as_choice, as_integer, as_level
from ..errors import InputError
from ..estimation.fit import ArimaFit
from ..simulation.laws import Law, ScaledChi2, judge
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .checks import FitTestResult, fitted_process, model_of, observe, refitting

STATISTICS = {"ljung-box": "Ljung-Box", "fccm": "FCCM left-side"}


def default_lags(fit: ArimaFit, period: int | None = None) -> int:
    """Ten lags or two seasons, at most a fifth of the residuals, and more than the coefficients."""
    season = max(fit._order.period, period_of(fit._dates, period))
    return max(min(max(10, 2 * season), len(fit.residuals) // 5, 1000), fit._order.parameters + 2)


def portmanteau_test(
    fitted_or_residuals: Any,
    statistic: str = "ljung-box",
    *,
    lags: int | None = None,
    period: int | None = None,
    alpha: float = 0.05,
    method: str = "asymptotic",
    innovations: str = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test that a model leaves no autocorrelation."""
    as_choice("statistic", statistic, STATISTICS)
    alpha, method = (
        as_level("alpha", alpha),
        as_choice("method", method, ("asymptotic", "simulate")),
    )
    fit = model_of(fitted_or_residuals, 8)
    lags = default_lags(fit, period) if lags is None else as_integer("lags", lags, 1)
    value, degrees = observe(fit, [(statistic, lags), ("fccm-degrees", lags)])
    if statistic != "fccm":
        degrees = lags - fit._order.parameters
    if degrees <= 0:
        raise InputError(f"lags must be more than the model's {fit._order.parameters} coefficients")
    law: Law = ScaledChi2(degrees)
    if method == "simulate":
        run = Simulation.of(reps, seed, threads, progress, alpha)
        law = run.law(
            fitted_process(fit, innovations),
            refitting(fit, [(statistic, lags)]),
            len(fit._differenced),
        )
    return FitTestResult(
        **judge(law, value, alpha),
        nobs=fit.nobs,
        lags=lags,
        method=method,
        null="the residuals are white noise",
        alternative="the residuals are autocorrelated",
        test=STATISTICS[statistic],
        model=fit.name,
        residuals=len(fit._differenced),
        df=degrees,
    )
