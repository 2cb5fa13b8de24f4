"""Fits ARIMA models with statsmodels, starting from the Rust estimates."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._dates import regular
from .._validation import Floats, on_dates
from ..errors import InputError
from .fit import ArimaFit, estimate
from .order import Order

# statsmodels keeps several covariance matrices of the state for every observation.
_MOST_STATE_ENTRIES = 2 * 10**7


@contextmanager
def quiet_statsmodels() -> Iterator[Any]:
    """Yields `statsmodels.tsa.api` with warnings off. Its import turns them on, so comes first."""
    import statsmodels.tsa.api

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield statsmodels.tsa.api


def _arima(tsa: Any, series: Floats, order: Order, trend: str, dates: Any) -> Any:
    # ARIMA puts its terms on the levels, where the differences' mean is a higher power of time.
    terms = [0] * (order.d + order.seasonal_d) + [1] if trend == "c" and order.lost else trend
    try:
        return tsa.ARIMA(
            on_dates(series, regular(dates)),
            order=order.order,
            seasonal_order=order.seasonal_order,
            trend=terms,
            enforce_invertibility=False,  # or a unit MA root would be out of its reach
        )
    except ValueError as error:
        raise InputError(f"statsmodels cannot express {order}: {error}") from None


def _in_usable_units(fit: ArimaFit) -> bool:
    """statsmodels' filter takes a small variance for zero, or for one that has settled."""
    return 1e-8 < fit.variance < 1e60


def _with_scaled_covariance(fitted: Any) -> Any:
    """In large units statsmodels takes its information matrix for singular, and errors for 0."""
    if fitted._rank < len(fitted.params):
        scores = fitted.model.score_obs(np.asarray(fitted.params))[fitted.loglikelihood_burn :]
        sizes = np.linalg.norm(scores, axis=0)
        if np.isfinite(sizes).all() and sizes.all():
            inverse = np.linalg.pinv((scores / sizes).T @ (scores / sizes))
            fitted._results.cov_params_default = inverse / np.outer(sizes, sizes)
    return fitted


def to_statsmodels(fit: ArimaFit) -> Any:
    """See `ArimaFit.to_statsmodels`."""
    if not _in_usable_units(fit):
        raise InputError(
            f"statsmodels cannot filter shocks of variance {fit.variance:.3g}; rescale the series"
        )
    order, deviation = fit._order, math.sqrt(fit.variance)
    growth = math.factorial(order.d + order.seasonal_d) * order.period**order.seasonal_d
    line = [fit.intercept / growth, fit.slope][: len(fit.trend.strip("n"))]
    start = np.array([*line, *fit.coefficients, fit.variance])
    # Started at the maximum, its line search finds nothing to gain and complains of that.
    with quiet_statsmodels() as tsa:
        model = _arima(tsa, fit._series, order, fit.trend, fit._dates)
        # Its default prior for the starting level is diffuse only for data of modest size.
        model.initialize_default(deviation * max(1e7 * deviation, 1e4 * abs(fit._series[0])))
        try:
            fitted = model.fit(start)
            if fitted.llf > model.loglike(start) + 1e-4:
                return _with_scaled_covariance(fitted)
        except (ValueError, np.linalg.LinAlgError):
            pass
        return _with_scaled_covariance(model.smooth(start))


def fit_model(series: Floats, order: Order, trend: str, dates: Any) -> tuple[ArimaFit, Any]:
    """The model fitted by statsmodels from the Rust estimates, as our record and as its own result.

    The latter is None where the series' length, its units or the orders are beyond statsmodels.
    """
    fit = estimate(series, order, trend, dates)
    state = order.longest + order.lost + 1
    if len(series) * (state + 3) ** 2 > _MOST_STATE_ENTRIES:
        return fit, None
    try:
        fitted = to_statsmodels(fit)
    except InputError:
        return fit, None
    theirs = np.asarray(fitted.params)[len(trend.strip("n")) : -1].tolist()
    if order.noise(theirs).is_stationary:
        other = estimate(series, order, trend, dates, given=theirs)
        fit = other if other.loglik > fit.loglik + 1e-4 else fit
    return fit, fitted
