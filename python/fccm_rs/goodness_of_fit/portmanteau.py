"""Portmanteau tests: many residual autocorrelations in one number."""

from __future__ import annotations

from typing import Any

from .._dates import period_of
from .._validation import as_choice, as_integer, as_level
from ..errors import InputError
from ..estimation.given import is_fit
from ..simulation.designs import PORTMANTEAU
from ..simulation.laws import Law, ScaledChi2, judge
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .checks import FitTestResult, about, fitted_process, model_of, observe, refitting


def default_lags(statistic: str, residuals: int, parameters: int, period: int) -> int:
    """Ten lags or two seasons, at most a fifth of the residuals, and enough for the limit law."""
    factor = 3 if statistic.startswith("pena") else 2 if statistic == "generalized-variance" else 1
    return max(min(max(10, 2 * period), residuals // 5, 1000), factor * parameters + 2)


def limit_of(statistic: str, lags: int, parameters: int) -> ScaledChi2 | None:
    """The limiting law after this many coefficients are fitted; None if the lags are too few."""
    m, k, variance = lags, parameters, None
    mean = {"mcleod-li": m, "generalized-variance": 1.5 * m * (m + 1) / (2 * m + 1) - k}.get(
        statistic, m - k
    )
    # Peña and Rodríguez match a gamma law to the first two moments.
    if statistic == "pena-rodriguez":
        mean, variance = (m + 1) / 2 - k, (m + 1) * (2 * m + 1) / (3 * m) - 2 * k
    elif statistic == "pena-rodriguez-log":
        mean, variance = m / 2 - k, m * (2 * m + 1) / (3 * (m + 1)) - 2 * k
    if variance is None:
        return ScaledChi2(mean) if mean > 0 else None
    return (
        ScaledChi2(2 * mean**2 / variance, variance / (2 * mean))
        if min(mean, variance) > 0
        else None
    )


def too_few_lags(statistic: str, lags: int, parameters: int) -> InputError:
    return InputError(
        f"{lags} lags leave {statistic!r} no degrees of freedom after {parameters} coefficients; "
        f"use at least {default_lags(statistic, 0, parameters, 1)}"
    )


def portmanteau_test(
    fitted_or_residuals: Any,
    statistic: str = "ljung-box",
    *,
    lags: int | None = None,
    model_df: int = 0,
    period: int | None = None,
    alpha: float = 0.05,
    method: str = "asymptotic",
    innovations: str = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test that a model leaves no autocorrelation.

    `statistic` is "box-pierce", "ljung-box", "monti", "pena-rodriguez" (2002),
    "pena-rodriguez-log" (2006), "generalized-variance", "fccm" (the left side of the residual
    cross-correlogram) or "mcleod-li" (the squared residuals, for ARCH effects). `lags` defaults to
    10 or two seasons, and at most a fifth of the residuals.

    Given a fitted model, it drops the start-up residuals and counts the coefficients itself. Given
    residuals, `model_df` says how many ARMA coefficients were fitted.

    `method="simulate"` is Lin and McLeod's (2006) bootstrap: the model is fitted again to each of
    `reps` draws from it, whose `innovations` are "normal" or, with "resample", its own residuals.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("airline"))
    >>> fit = fc.fit_arma(z, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    >>> result = fc.portmanteau_test(fit)
    >>> round(result.statistic, 1), result.lags, result.df, result.residuals
    (23.9, 24, 22, 131)
    """
    as_choice("statistic", statistic, PORTMANTEAU)
    alpha, method = (
        as_level("alpha", alpha),
        as_choice("method", method, ("asymptotic", "simulate")),
    )
    if as_integer("model_df", model_df, 0) and (
        is_fit(fitted_or_residuals) or method == "simulate" or statistic == "fccm"
    ):
        raise InputError(
            "model_df is for plain residuals; for method='simulate' or 'fccm', pass the fitted "
            "model without it"
        )
    fit = model_of(fitted_or_residuals)
    fields, parameters = about(fit, statistic), fit._order.parameters + model_df
    season = max(fit._order.period, period_of(fit._dates, period))
    lags = (
        default_lags(statistic, fields["residuals"], parameters, season)
        if lags is None
        else as_integer("lags", lags, 1)
    )
    if statistic == "fccm":
        value, degrees = observe(fit, [("fccm", lags), ("fccm-degrees", lags)])
        limit = ScaledChi2(degrees) if degrees else None
    else:
        (value,), limit = observe(fit, [(statistic, lags)]), limit_of(statistic, lags, parameters)
    law: Law
    if method == "simulate" and (limit or statistic != "fccm"):
        run = Simulation.of(reps, seed, threads, progress, alpha)
        law = run.law(
            fitted_process(fit, innovations),
            refitting(fit, [(statistic, lags)]),
            fields["residuals"],
        )
    elif limit:
        law = limit
    else:
        raise too_few_lags(statistic, lags, parameters)
    faults = {
        "mcleod-li": "the residuals' squares are autocorrelated",
        "fccm": "the series' past predicts the residuals",
    }
    return FitTestResult(
        **judge(law, value, alpha),
        **fields,
        lags=lags,
        method=method,
        null="the residuals are independent",
        alternative=faults.get(statistic, "the residuals are autocorrelated"),
        df=limit.df if limit else None,
    )
