"""ARIMA models to and from statsmodels."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from .._dates import regular
from .._validation import Floats, as_series, on_dates
from ..errors import ConvergenceWarning, FccmWarning, InputError
from .fit import ArimaFit, estimate
from .order import Order

# statsmodels keeps several covariance matrices of the state for every observation.
_MOST_STATE_ENTRIES = 2 * 10**7


def is_fit(value: Any) -> bool:
    """Whether this is a fitted model, of ours or of statsmodels, instead of data."""
    return isinstance(value, ArimaFit) or (hasattr(value, "model") and hasattr(value, "resid"))


def _trend_columns(model: Any) -> int:
    """ARIMA keeps its trend in the first columns of its regressors."""
    return int(model._spec_arima.k_trend) if hasattr(model, "_spec_arima") else 0


def has_regressors(fitted: Any) -> bool:
    """Whether a fit has regressors other than its trend."""
    model = getattr(fitted, "model", None)
    exog = getattr(model, "exog", None)
    return exog is not None and int(exog.shape[1]) > _trend_columns(model)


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
                return fitted
        except (ValueError, np.linalg.LinAlgError):
            pass
        return model.smooth(start)


def fit_model(series: Floats, order: Order, trend: str, dates: Any) -> tuple[ArimaFit, Any]:
    """The model fitted by statsmodels from the Rust estimates, as our record and as its own result.

    The latter is None where the series is too long, or its units too extreme, for statsmodels.
    """
    fit = estimate(series, order, trend, dates)
    state = order.longest + order.lost + 1
    if len(series) * (state + 3) ** 2 > _MOST_STATE_ENTRIES or not _in_usable_units(fit):
        return fit, None
    fitted = to_statsmodels(fit)
    theirs = np.asarray(fitted.params)[len(trend.strip("n")) : -1].tolist()
    if order.noise(theirs).is_stationary:
        other = estimate(series, order, trend, dates, given=theirs)
        fit = other if other.loglik > fit.loglik + 1e-4 else fit
    return fit, fitted


def _state_space(fitted: Any) -> tuple[Floats, Order, list[float], int]:
    """The series less its regression, the order, the coefficients and the trend's terms."""
    model, spec = fitted.model, fitted.model._spec
    if model.time_varying_regression or model.measurement_error or model.state_regression:
        raise InputError("the model has regression or measurement states; pass a plain ARIMA fit")
    named = dict(zip(model.param_names, np.asarray(fitted.params), strict=True))
    period = max(model.seasonal_periods, 1)
    d, seasonal_d = (0, 0) if model.simple_differencing else (model.k_diff, model.k_seasonal_diff)
    order = Order.of(
        (spec.ar_lags, d, spec.ma_lags),
        (spec.seasonal_ar_lags, seasonal_d, spec.seasonal_ma_lags, period),
    )
    coefficients = [value for name, value in named.items() if name.startswith(("ar.", "ma."))]
    series = as_series("the model's data", model.endog)
    # SARIMAX has its time trend in the differenced equation; ARIMA has it among the regressors.
    powers = set(np.flatnonzero(model.polynomial_trend).tolist() if model._k_trend else ())
    for i, name in enumerate(() if model.exog is None else model.exog_names):
        changes = order.difference(model.exog[:, i])
        tiny = 1e-9 * np.abs(changes).max()
        power = 0 if np.ptp(changes) <= tiny else 1 if np.ptp(np.diff(changes)) <= tiny else 2
        if power < 2 or i < _trend_columns(model):
            powers.add(power)
        else:
            series = series - named[name] * model.exog[:, i]
    if powers == {1}:
        warnings.warn(
            "the model has a slope but no constant; the checks are of the model with both",
            FccmWarning,
            stacklevel=4,
        )
    return series, order, coefficients, max(powers, default=-1) + 1


def _autoregression(fitted: Any) -> tuple[Floats, Order, list[float], int]:
    model, lags = fitted.model, fitted.model.ar_lags or []
    if model.exog is not None or model.seasonal or model.trend not in ("n", "c", "ct"):
        raise InputError("an AutoReg fit may have only a constant or a linear trend; use ARIMA")
    terms = len(model.trend.strip("n"))
    series = as_series("the model's data", model.endog)
    return series, Order(tuple(map(int, lags))), np.asarray(fitted.params)[terms:].tolist(), terms


def as_fit(fitted: Any) -> ArimaFit:
    """Our record of a fit that the user made, at the user's own coefficients.

    The residuals are worked out again from the differenced series, so none is a start-up value.
    """
    if isinstance(fitted, ArimaFit):
        return fitted
    model = getattr(fitted, "model", None)
    if hasattr(model, "_spec") and hasattr(model, "k_seasonal_diff"):
        series, order, coefficients, terms = _state_space(fitted)
    elif type(model).__name__ == "AutoReg":
        series, order, coefficients, terms = _autoregression(fitted)
    else:
        raise InputError(
            f"expected a fitted ARIMA, SARIMAX or AutoReg model, not {type(fitted).__name__}"
        )
    if terms > 2:
        raise InputError("the model's time trend is curved; only a mean or a line is supported")
    labels = fitted.model.data.row_labels
    dates = None if labels is None else labels[-len(series) :]
    fit = estimate(series, order, ("n", "c", "ct")[terms], dates, given=coefficients)
    if (getattr(fitted, "mle_retvals", None) or {}).get("converged", True):
        return fit
    warnings.warn(
        f"the fit of {order} did not converge, so what follows may not describe its maximum; "
        "fit it again with more iterations or from other starting values",
        ConvergenceWarning,
        stacklevel=3,
    )
    return replace(fit, converged=False)
