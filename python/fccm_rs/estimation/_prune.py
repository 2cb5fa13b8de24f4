"""Drops the coefficients that fail their t tests."""

from __future__ import annotations

import math
from dataclasses import replace

from .. import _core
from .._base.validation import as_level
from ._estimate import estimate
from ._fit import ArimaFit, on_timeline, timeline_of_fit
from ._given import FitOrSeries, as_fit

_FACTORS = ("ar", "ma", "seasonal_ar", "seasonal_ma")


def _smaller(fit: ArimaFit, name: str) -> ArimaFit:
    """The fit without one of its parameters."""
    order, trend, regressors = fit.orders, fit.trend, fit.regressors
    place = list(fit.params).index(name)
    if place < order.parameters:
        factor, lag = [(f, lag) for f in _FACTORS for lag in getattr(order, f)][place]
        kept = {factor: tuple(other for other in getattr(order, factor) if other != lag)}
        order = replace(order, **kept)  # type: ignore[arg-type]
        if not (order.seasonal_ar or order.seasonal_d or order.seasonal_ma):
            order = replace(order, period=1)
    elif regressors.degree > 1 and place == len(fit.params) - 1:
        regressors = replace(regressors, degree=regressors.degree - 1)
    elif (place := place - len(fit.params) + len(fit.weights)) < 0:
        trend = "c" if trend == "ct" else "n"
    else:
        names, values = (
            own[:place] + own[place + 1 :] for own in (regressors.names, regressors.values)
        )
        regressors = replace(regressors, names=names, values=values)  # type: ignore[arg-type]
    return estimate(fit.series, order, trend, fit.dates, regressors, method=fit.method)


def _candidates(fit: ArimaFit) -> list[str]:
    """The ARMA coefficients, the highest term of the trend, and the user's regressors."""
    names = list(fit.params)
    count = fit.orders.parameters
    first_weight = len(names) - len(fit.weights)
    trend = names[count:first_weight][-1:] if fit.regressors.degree < 2 else names[-1:]
    return [*names[:count], *trend, *names[first_weight:][: len(fit.regressors.names)]]


def _pvalue(fit: ArimaFit, name: str) -> float:
    """That of the t ratio or, for an estimate with no standard error, of the likelihood ratio."""
    if not math.isnan(fit.pvalues[name]):
        return fit.pvalues[name]
    smaller = _smaller(fit, name)
    if fit.method == "exact":
        statistic = 2 * (fit.loglik - smaller.loglik)
    else:
        # Least squares with a lag less explains one more value, so the variances are compared.
        rows = fit.nobs - fit.orders.lost - fit.gaps
        statistic = rows * math.log(smaller.variance / fit.variance)
    return _core.chi2_tail(max(statistic, 0.0), 1)


def prune(fitted: FitOrSeries, *, alpha: float = 0.05) -> ArimaFit:
    """Drop the least significant coefficient and fit again, until none is left to drop.

    One goes at a time, since two that nearly cancel both look idle. It may be an ARMA lag, the
    trend's highest term, or one of your regressors. One with no standard error is judged by the
    likelihood ratio. The standard errors that remain take no account of this search, so check the
    result with `diagnose`.

    >>> import fccm_rs as fc
    >>> fc.prune(fc.fit_arma(fc.Arma(ar=[0.7]).simulate(300), (3, 0))).name
    'ARIMA(1,0,0)'
    """
    fit = as_fit(fitted)
    timeline = timeline_of_fit(fit)
    alpha = as_level("alpha", alpha)
    while names := _candidates(fit):
        pvalues = {name: _pvalue(fit, name) for name in names}
        if max(pvalues.values()) <= alpha:
            break
        fit = _smaller(fit, max(pvalues, key=pvalues.__getitem__))
    return on_timeline(fit, timeline)
