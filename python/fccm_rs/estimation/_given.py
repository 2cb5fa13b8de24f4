"""Reads the fits that users bring, ours or those of statsmodels."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._base.validation import Floats, as_vector
from .._base.warning import warn
from ..errors import ConvergenceWarning, InputError
from ._bridge import quiet_statsmodels
from ._estimate import estimate, noise_fit
from ._fit import ArimaFit
from ._order import TRENDS, Order

FitOrSeries: TypeAlias = Any
"""A series, or a fitted model: an `ArimaFit` or a result of statsmodels, which has no types."""


def is_fit(value: Any) -> bool:
    """Whether this is a fitted model, of ours or of statsmodels, instead of data."""
    return isinstance(value, ArimaFit) or (hasattr(value, "model") and "resid" in dir(value))


def own_result(z: FitOrSeries) -> dict[str, Any]:
    """The `fitted` field of a result, if the user brought a statsmodels result to put there."""
    return {"fitted": z} if is_fit(z) and not isinstance(z, ArimaFit) else {}


def _trend_columns(model: Any) -> int:
    """ARIMA keeps its trend in the first columns of its regressors."""
    return int(model._spec_arima.k_trend) if hasattr(model, "_spec_arima") else 0


def has_regressors(fitted: Any) -> bool:
    """Whether a fit has regressors other than its trend."""
    model = getattr(fitted, "model", None)
    exog = getattr(model, "exog", None)
    return exog is not None and int(exog.shape[1]) > _trend_columns(model)


def _state_space(fitted: Any) -> tuple[Floats, Order, list[float], int]:
    """The series less its regression, the order, the coefficients and the trend's terms."""
    model = fitted.model
    spec = fitted.model._spec
    if model.time_varying_regression or model.measurement_error or model.state_regression:
        raise InputError("the model has regression or measurement states; pass a plain ARIMA fit")
    named = dict(zip(model.param_names, np.asarray(fitted.params), strict=True))
    period = max(model.seasonal_periods, 1)
    fixed = set(fitted.fixed_params)
    d, seasonal_d = (0, 0) if model.simple_differencing else (model.k_diff, model.k_seasonal_diff)
    factors = [
        {lag: f"{prefix}.L{lag * step}" for lag in lags}
        for prefix, lags, step in [
            ("ar", spec.ar_lags, 1),
            ("ma", spec.ma_lags, 1),
            ("ar.S", spec.seasonal_ar_lags, period),
            ("ma.S", spec.seasonal_ma_lags, period),
        ]
    ]
    # A coefficient held at zero is a lag left out.
    ar, ma, seasonal_ar, seasonal_ma = kept = [
        [lag for lag, name in factor.items() if name not in fixed or named[name]]
        for factor in factors
    ]
    order = Order.of((ar, d, ma), (seasonal_ar, seasonal_d, seasonal_ma, period))
    names = [factor[lag] for factor, lags in zip(factors, kept, strict=True) for lag in lags]
    coefficients = [named[name] for name in names]
    if held := sorted(fixed.intersection(names)):
        warn(f"the model holds {', '.join(held)} fixed, but the checks count them as estimated")
    series = as_vector("the model's data", model.endog)
    # SARIMAX has its time trend in the differenced equation; ARIMA has it among the regressors.
    powers = set(np.flatnonzero(model.polynomial_trend).tolist() if model._k_trend else ())
    # Two regressors may share a name, so their coefficients are taken by position.
    weights = np.asarray(fitted.params)[model._k_trend :]
    for i in range(0 if model.exog is None else model.exog.shape[1]):
        changes = order.difference(model.exog[:, i])
        tiny = 1e-9 * np.abs(changes).max()
        power = 0 if np.ptp(changes) <= tiny else 1 if np.ptp(np.diff(changes)) <= tiny else 2
        if power < 2 or i < _trend_columns(model):
            powers.add(power)
        else:
            series = series - weights[i] * model.exog[:, i]
    if powers == {1}:
        warn("the model has a slope but no constant; the checks are of the model with both")
    elif powers:
        errors = np.asarray(fitted.resid)[order.lost + order.longest :]
        if len(errors) and abs(errors.mean()) * math.sqrt(len(errors)) > 5 * errors.std():
            warn("the model's constant misses these data; the checks estimate it again")
    return series, order, coefficients, max(powers, default=-1) + 1


def _autoregression(fitted: Any) -> tuple[Floats, Order, list[float], int]:
    model = fitted.model
    lags = fitted.model.ar_lags or []
    if getattr(model, "_user_deterministic", False):
        raise InputError(
            "an AutoReg fit with deterministic= cannot be read; use its trend= instead"
        )
    terms = len(model.trend.strip("n"))
    if model.trend not in ("n", "c", "ct") or len(fitted.params) != terms + len(lags):
        raise InputError("an AutoReg fit may have only trend='n', 'c' or 'ct'; use ARIMA")
    if (unused := model.hold_back - max(lags, default=0)) > 0:
        warn(f"the checks include the first {unused} observations, which the model held back")
    series = as_vector("the model's data", model.endog)
    return series, Order(tuple(map(int, lags))), np.asarray(fitted.params)[terms:].tolist(), terms


def _has_converged(fitted: Any) -> bool:
    """Its other methods, such as "innovations_mle", keep the optimiser's report elsewhere."""
    report = getattr(getattr(fitted, "fit_details", None), "minimize_results", None)
    state = getattr(fitted, "mle_retvals", None) or {}
    return bool(state.get("converged", True) and getattr(report, "success", True))


def their_forecast(fitted: Any, steps: int) -> tuple[Floats, Floats]:
    """A statsmodels result's own forecasts and their standard errors.

    Its parameters are applied to the bare values, which needs no frequency in the dates and
    restores what `low_memory` left out.
    """
    if has_regressors(fitted):
        raise InputError(
            "the model has regressors, whose future is unknown; use fit_arma or fit_transfer"
        )
    if getattr(fitted.model, "simple_differencing", False):
        raise InputError(
            "with simple_differencing=True the model has lost the series' levels; fit it without"
        )
    with quiet_statsmodels():
        values = np.ravel(fitted.model.endog)
        bare = (
            fitted.model.clone(values).filter(np.asarray(fitted.params))
            if hasattr(fitted.model, "clone")
            else fitted.apply(values)
        )
        found = bare.get_prediction(len(values), len(values) + steps - 1)
        return np.asarray(found.predicted_mean), np.asarray(found.se_mean)


def as_noise_fit(fitted: Any) -> ArimaFit:
    """The model of a fit's noise, with no gaps or regressors, which is what the checks take."""
    return noise_fit(as_fit(fitted))


def as_fit(fitted: Any) -> ArimaFit:
    """Our record of a fit that the user made, at the user's own coefficients.

    The residuals are worked out again from the differenced series, so none is a start-up value.
    """
    if isinstance(fitted, ArimaFit):
        return fitted
    model = getattr(fitted, "model", None)
    if hasattr(model, "_spec") and hasattr(model, "k_seasonal_diff"):
        series, order, coefficients, terms = _state_space(fitted)
        method = "exact"
    elif type(model).__name__ == "AutoReg":
        series, order, coefficients, terms = _autoregression(fitted)
        method = "css"
    else:
        raise InputError(
            f"expected a fitted ARIMA, SARIMAX or AutoReg model, not {type(fitted).__name__}"
        )
    if terms > 2:
        raise InputError("the model's time trend is curved; only a mean or a line is supported")
    labels = fitted.model.data.row_labels
    dates = None if labels is None else labels[-len(series) :]
    fit = estimate(series, order, TRENDS[terms], dates, given=coefficients, method=method)
    if _has_converged(fitted):
        return fit
    warn(
        f"the fit of {order} did not converge, so what follows may not describe its maximum; "
        "fit it again with more iterations or from other starting values",
        ConvergenceWarning,
    )
    return replace(fit, converged=False)


def regression_effect(fitted: Any, fit: ArimaFit) -> Floats:
    """What regressors add to the series of `fitted`, whose record from `as_fit` is `fit`."""
    if fitted is fit:
        return sum(
            map(np.multiply, fit.weights, fit.regressors.columns(fit.nobs)), np.zeros(fit.nobs)
        )
    # The record of another library's fit holds the series less that effect.
    return _core.interpolated(as_vector("the model's data", fitted.model.endog) - fit.series)
