"""Fits a model with the core's estimator."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take_with_gaps
from .._base.timeline import Absent
from .._base.validation import DEFAULT_SEED, Dates, Floats, as_choice, as_integer, on_dates
from ..arma import Arma
from ..errors import InputError
from ..results import assembled
from ._fit import TERMS, ArimaFit, has_rows_as_steps, on_timeline, regression, timeline_of_fit
from ._order import Order, OrderLike, Trend
from ._regressors import (
    NO_REGRESSORS,
    Regressors,
    as_regressors,
    as_season_lengths,
    default_trend,
    listed_harmonics,
    require_distinct,
)

_HIGHEST_DEGREE = 5  # higher powers of time are too nearly collinear to keep their digits
_NEAREST_TO_A_UNIT_ROOT = 0.01  # over n, as in the core's rule for standard errors


def observed(name: str, series: Floats, minimum: int, line: bool = False) -> Floats:
    """The values outside the gaps, which must be finite, not constant and not too few.

    Unless a `line` is allowed, a series without gaps must have noise around one.
    """
    # argmax stops at a NaN, and is the quickest way to find one.
    if not (len(series) and math.isnan(series[series.argmax()])):
        _core.check_series(name, series, minimum, line)
        return series
    values = series[~np.isnan(series)]
    if np.isinf(values).any():
        _core.check_series(name, np.where(np.isnan(series), 0, series), 0, True)
    _core.check_series(f"{name}, without its gaps,", values, minimum, True)
    return values


def estimate(
    series: Floats,
    order: Order,
    trend: Trend,
    dates: Dates = None,
    regressors: Regressors = NO_REGRESSORS,
    *,
    given: Sequence[float] | None = None,
    method: str = "exact",
    thorough: bool = True,
    smoothing: bool = False,
) -> ArimaFit:
    """The Rust fit of a validated model, or its fit at `given` ARMA coefficients.

    `smoothing` says that those are Holt's constants from a grid, and so no maximum.
    """
    exact = method == "exact"
    estimator = order.estimator(trend, exact=exact)
    lost = order.lost
    values = observed(
        "z", series, estimator.min_nobs() + lost, given is not None or (trend != "ct" and not lost)
    )
    columns = regressors.columns(len(series)) if regressors is not NO_REGRESSORS else ()
    kernel = regression(series, order, trend, columns, exact=exact, thorough=thorough)
    try:
        found = kernel.fit(()) if given is None else kernel.evaluate(estimator.invertible(given))
    except InputError as error:
        raise InputError(f"{order} cannot be fitted to z: {error}") from None
    coefficients, weights, (intercept, slope, deviation, loglik), rows, residuals = found
    count = len(coefficients) + len(weights) + len(TERMS[trend]) + 1
    log_n = math.log(rows)
    return assembled(
        ArimaFit,
        order=order.order,
        seasonal_order=order.seasonal_order,
        trend=trend,
        method=method,
        nobs=len(series),
        coefficients=tuple(coefficients),
        noise=order.noise(coefficients),
        intercept=intercept,
        slope=slope,
        variance=deviation * deviation,
        loglik=loglik,
        aic=2 * (count - loglik),
        bic=count * log_n - 2 * loglik,
        hqic=2 * (count * math.log(log_n) - loglik),
        weights=tuple(weights),
        gaps=len(series) - len(values),
        residuals=on_dates(residuals if exact else residuals[-rows:], dates),
        orders=order,
        series=series.copy(),
        dates=dates,
        regressors=regressors,
        smoothing=smoothing,
    )


def with_exact_residuals(fit: ArimaFit) -> ArimaFit:
    """The fit at the same coefficients, with a residual for every differenced value."""
    if fit.method == "exact":
        return fit
    model = (fit.series, fit.orders, fit.trend, fit.dates, fit.regressors)
    return on_timeline(estimate(*model, given=fit.coefficients), timeline_of_fit(fit))


def final_gap(series: Floats) -> int:
    """The number of missing values at the end."""
    return int(np.argmax(~np.isnan(series[::-1])))


def without_final_gap(fit: ArimaFit) -> ArimaFit:
    """The same model of the series up to its last observed value."""
    if not (gap := final_gap(fit.series)):
        return fit
    dates = None if fit.dates is None else fit.dates[:-gap]
    regressors = replace(fit.regressors, values=tuple(x[:-gap] for x in fit.regressors.values))
    model = (fit.series[:-gap], fit.orders, fit.trend, dates, regressors)
    return estimate(*model, given=fit.coefficients)


def noise_fit(fit: ArimaFit) -> ArimaFit:
    """The model of the series less its regression, for tests that take a whole plain series.

    Each gap is filled by a draw from the model, which keeps a test's size where an average
    would make the series too smooth.
    """
    if not fit.gaps and not fit.regressors and has_rows_as_steps(fit):
        return fit
    series = fit.kernel().completed(fit.coefficients, DEFAULT_SEED) if fit.gaps else fit.series
    for weight, column in zip(fit.weights, fit.regressors.columns(fit.nobs), strict=True):
        series = series - weight * column
    start = int(np.argmax(~np.isnan(series)))
    series = series[start:]
    given: Sequence[float] = fit.coefficients
    if fit.gaps:
        given = regression(series, fit.orders, fit.trend).fit_from(given)[0]
    dates = None if fit.dates is None else fit.dates[start:]
    found = estimate(series, fit.orders, fit.trend, dates, given=given, method=fit.method)
    return found if fit.converged else replace(found, converged=False)


def with_harmonics(
    series: Floats, order: Order, regressors: Regressors, periods: Sequence[float]
) -> Regressors:
    """The regressors, with the waves of these periods that the series shows."""
    if not periods:
        return regressors
    plain = replace(order, ar=(), ma=(), seasonal_ar=(), seasonal_ma=())
    kernel = regression(series, plain, "n", regressors.columns(len(series)))
    return regressors.with_waves(kernel.harmonics(periods))


def checked_trend(regressors: Regressors, order: Order, trend: Trend | None) -> Trend:
    """The trend, once the user's regressors are known to be distinct from it and each other."""
    if not regressors.values or len(regressors.values[0]) <= order.lost + len(regressors.values):
        return order.trend(trend)
    terms = default_trend(regressors.values, order, trend)
    require_distinct(regressors.names, regressors.values, order, terms != "n")
    return terms


def require_mean(name: str, order: Order, noise: Arma, rows: int) -> None:
    """Refuses a least-squares fit that stopped at an AR root of 1, where its mean runs away."""
    phi = noise.polynomials[0]
    slope = phi @ np.arange(len(phi))
    # By one Newton step, the nearest root is φ(1)/|φ′(1)| away from 1.
    if phi.sum() <= abs(slope) * _NEAREST_TO_A_UNIT_ROOT / rows:
        raise InputError(
            f"least squares gives {order} a unit AR root, so {name} has no mean to estimate; "
            "difference it, or use method='exact'"
        )


def fit_arma(
    z: ArrayLike,
    order: OrderLike,
    *,
    seasonal_order: OrderLike | None = None,
    trend: Trend | None = None,
    degree: int | None = None,
    regressors: Any = None,
    harmonics: float | Sequence[float] | Mapping[float, int] | None = None,
    method: Literal["exact", "css"] = "exact",
    absent: Absent = "gap",
) -> ArimaFit:
    """Fit a seasonal ARIMA model, or a regression with such errors.

    NaN in z is a gap. So is a date that has no row, unless `absent` is "zero" or "skip".

    `order` is (p, q) or (p, d, q), and `seasonal_order` is (P, D, Q, s). A list in place of an
    order names the only lags to use. `trend` gives the differenced series a mean ("c"), a line
    ("ct") or neither ("n"); by default it has a mean unless differenced twice. `degree`, in its
    place, gives an undifferenced series a polynomial in time of degree up to 5.

    `regressors` is a series, or a list, dictionary, matrix or DataFrame of them; they are
    differenced with z. `harmonics` fits a fixed season by waves: give its period, such as 365.25,
    or several, such as (24, 168), to have the waves chosen, or {24: 4} for the first four.

    `method="exact"` maximises the Gaussian likelihood, can reach an MA root on the unit circle,
    and scores no lower than a model with fewer lags. "css" is least squares, conditional on the
    first p values, among the invertible models. It passes no gap, and skips absent dates. A
    standard error is NaN, and `cautions` says why, where a root is on the unit circle or the
    likelihood is flat.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("airline"))
    >>> print(fc.fit_arma(z, (0, 1, 1), seasonal_order=(0, 1, 1, 12)).equation())
    (1 - B)(1 - B^12)z[t] = (1 - 0.4018B)(1 - 0.5569B^12) a[t]
    """
    orders = Order.of(order, seasonal_order)
    method = as_choice("method", method, ("exact", "css"))
    waves = list(harmonics) if isinstance(harmonics, Collection) else [harmonics]
    sample = take_with_gaps("z", z, absent, [orders.period, *waves], method == "exact")
    series = sample.values
    columns = as_regressors(regressors, sample)
    if isinstance(harmonics, Mapping):
        columns = columns.with_waves(listed_harmonics(harmonics))
    elif harmonics is not None:
        observed("z", series, orders.lost + 8)
        columns = with_harmonics(series, orders, columns, as_season_lengths("harmonics", harmonics))
    if degree is not None:
        if trend is not None or orders.lost:
            raise InputError("degree stands in place of trend, in a model with no differences")
        columns = replace(columns, degree=as_integer("degree", degree, 0, _HIGHEST_DEGREE))
        trend = "ct" if degree else "c"
    terms = checked_trend(columns, orders, trend)
    fit = estimate(series, orders, terms, sample.dates, columns, method=method)
    if method == "css" and fit.trend != "n":
        require_mean("z", orders, fit.noise, len(fit.residuals))
    return on_timeline(fit, sample.timeline)
