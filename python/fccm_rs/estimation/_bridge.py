"""Builds the statsmodels result of a model at the Rust estimates."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._base.calendar import Calendar
from .._base.validation import Dates, Floats, on_dates
from .._base.warning import foreign_call
from ..errors import InputError
from ._order import Order, Trend


@contextmanager
def quiet_statsmodels() -> Iterator[Any]:
    """Yields `statsmodels.tsa.api` with warnings off."""
    with foreign_call():
        import statsmodels.tsa.api

        yield statsmodels.tsa.api


def _arima(
    tsa: Any, series: Floats, order: Order, trend: Trend, dates: Dates, exog: Mapping[str, Floats]
) -> Any:
    # ARIMA puts its terms on the levels, where the differences' mean is a higher power of time.
    terms = [0] * (order.d + order.seasonal_d) + [1] if trend == "c" and order.lost else trend
    index = Calendar.of(dates).regular()
    columns = np.column_stack(list(exog.values())) if exog else None
    if exog and index is not None:
        columns = sys.modules["pandas"].DataFrame(exog, index=index)
    try:
        return tsa.ARIMA(
            on_dates(series, index),
            exog=columns,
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


def _without_diffuse_terms(fitted: Any, series: Floats, lost: int) -> Any:
    """Takes out of the likelihood the `lost` values that have no past to be predicted from.

    statsmodels takes them to be the first rows, and a gap among those moves them later.
    """
    filtered = fitted.filter_results
    if np.isnan(series[: filtered.loglikelihood_burn]).any() and lost:
        variances = np.where(np.isnan(series), 0, filtered.forecasts_error_cov[0, 0])
        diffuse = np.argsort(variances)[-lost:]
        filtered.llf_obs[diffuse] = 0
        filtered.llf = filtered.llf_obs.sum()
    return fitted


def smoothed(
    series: Floats,
    order: Order,
    trend: Trend,
    dates: Dates,
    exog: Mapping[str, Floats],
    line: Sequence[float],
    estimates: Sequence[float],
) -> Any:
    """The result at the trend's `line`, and the weights, ARMA coefficients and variance."""
    variance = estimates[-1]
    # Its filter takes a small variance for zero, or for one that has settled.
    if not 1e-8 < variance < 1e60:
        raise InputError(
            f"statsmodels cannot filter shocks of variance {variance:.3g}; rescale the series"
        )
    deviation = math.sqrt(variance)
    growth = math.factorial(order.d + order.seasonal_d) * order.period**order.seasonal_d
    with quiet_statsmodels() as tsa:
        model = _arima(tsa, series, order, trend, dates, exog)
        # Its default prior for the starting level is diffuse only for data of modest size.
        level = abs(series[~np.isnan(series)][0])
        model.initialize_default(deviation * max(1e7 * deviation, 1e4 * level))
        fitted = model.smooth([*np.divide(line, growth), *estimates])
        return _with_scaled_covariance(_without_diffuse_terms(fitted, series, order.lost))
