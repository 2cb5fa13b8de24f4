"""Fits ARIMA models with statsmodels, starting from the Rust estimates."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._base.calendar import regular
from .._base.validation import Dates, Floats, on_dates
from ..errors import InputError
from ._order import Order, Trend


@contextmanager
def quiet_statsmodels() -> Iterator[Any]:
    """Yields `statsmodels.tsa.api` with warnings off. Its import turns them on, so comes first."""
    import statsmodels.tsa.api

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield statsmodels.tsa.api


def _arima(tsa: Any, series: Floats, order: Order, trend: Trend, dates: Dates) -> Any:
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


def _with_scaled_covariance(fitted: Any) -> Any:
    """In large units statsmodels takes its information matrix for singular, and errors for 0."""
    if fitted._rank < len(fitted.params):  # noqa: SLF001
        scores = fitted.model.score_obs(np.asarray(fitted.params))[fitted.loglikelihood_burn :]
        sizes = np.linalg.norm(scores, axis=0)
        if np.isfinite(sizes).all() and sizes.all():
            inverse = np.linalg.pinv((scores / sizes).T @ (scores / sizes))
            fitted._results.cov_params_default = inverse / np.outer(sizes, sizes)  # noqa: SLF001
    return fitted


def smoothed(
    series: Floats, order: Order, trend: Trend, dates: Dates, estimates: Sequence[float]
) -> Any:
    """statsmodels' fit, started from the intercept, slope, ARMA coefficients and variance."""
    intercept, slope, *coefficients, variance = estimates
    # Its filter takes a small variance for zero, or for one that has settled.
    if not 1e-8 < variance < 1e60:
        raise InputError(
            f"statsmodels cannot filter shocks of variance {variance:.3g}; rescale the series"
        )
    deviation = math.sqrt(variance)
    growth = math.factorial(order.d + order.seasonal_d) * order.period**order.seasonal_d
    line = [intercept / growth, slope][: len(trend.strip("n"))]
    start = np.array([*line, *coefficients, variance])
    # Started at the maximum, its line search finds nothing to gain and complains of that.
    with quiet_statsmodels() as tsa:
        model = _arima(tsa, series, order, trend, dates)
        # Its default prior for the starting level is diffuse only for data of modest size.
        model.initialize_default(deviation * max(1e7 * deviation, 1e4 * abs(series[0])))
        try:
            fitted = model.fit(start)
            if fitted.llf > model.loglike(start) + 1e-4:
                return _with_scaled_covariance(fitted)
        except (ValueError, np.linalg.LinAlgError):
            pass
        return _with_scaled_covariance(model.smooth(start))
