"""A fitted ARIMA model, and the Rust estimator that makes one in microseconds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.text import Report, Verbatim, facts
from .._base.validation import Dated, Dates, Floats, as_choice, as_series, index_of, on_dates
from ..arma import Arma, lag_factor
from ..errors import InputError
from ..results import Result
from ._bridge import smoothed
from ._order import Lags, Order, OrderLike, Trend

# statsmodels keeps several covariance matrices of the state for every observation.
_MOST_STATE_ENTRIES = 2 * 10**7


@dataclass(frozen=True, eq=False, kw_only=True)
class ArimaFit(Result):
    """An ARIMA model: the differenced series is `intercept` + `slope`·t + `noise`, t = 1, 2, ….

    Attributes
    ----------
    order, seasonal_order
        As statsmodels takes them. A tuple in place of an order lists the only lags used.
    coefficients
        AR, MA, seasonal AR and seasonal MA, which `noise` holds as a model.
    variance, loglik
        The shocks' variance, and the log-likelihood of the differenced series.
    residuals
        One-step prediction errors, scaled to one variance, on the input's dates. The d + sD
        observations that differencing takes have none.
    """

    order: tuple[Lags, int, Lags]
    seasonal_order: tuple[Lags, int, Lags, int]
    trend: Trend
    method: str
    nobs: int
    coefficients: tuple[float, ...]
    noise: Arma
    intercept: float
    slope: float
    variance: float
    loglik: float
    aic: float
    bic: float
    hqic: float
    converged: bool = True
    residuals: Dated = field(repr=False)
    orders: Order = field(repr=False)
    series: Floats = field(repr=False)
    dates: Dates = field(repr=False)

    @property
    def differenced(self) -> Floats:
        return self.orders.difference(self.series)

    @property
    def estimator(self) -> _core.Estimator:
        return self.orders.estimator(self.trend, exact=self.method == "exact")

    @property
    def name(self) -> str:
        """Such as ARIMA(0,1,1)(0,1,1)[12]."""
        constant = "drift" if self.orders.lost else "a mean"
        terms = {"n": "", "c": f" with {constant}", "ct": " with a linear trend"}
        return f"{self.orders}{terms[self.trend]}"

    def equation(self) -> str:
        """The model written out with its signs."""
        order = self.orders
        series = (
            lag_factor([1], -1) * order.d + lag_factor([1], -1, order.period) * order.seasonal_d
        )
        series += "z[t]"
        for value, unit in [(self.intercept, ""), (self.slope, "t")][: len(self.trend.strip("n"))]:
            series += f" {'-' if value > 0 else '+'} {abs(value):.4g}{unit}"
        has_ar = self.noise.ar or self.noise.seasonal_ar
        return self.noise.equation(f"[{series}]" if has_ar and self.trend != "n" else series)

    def to_statsmodels(self) -> Any:
        """This model fitted by statsmodels' `ARIMA`, which starts from these estimates."""
        estimates = [self.intercept, self.slope, *self.coefficients, self.variance]
        return smoothed(self.series, self.orders, self.trend, self.dates, estimates)

    def describe(self) -> Report:
        figures = [
            ("shock variance", f"{self.variance:.5g}"),
            ("log-likelihood", f"{self.loglik:.3f} ({self.method})"),
            ("AIC, BIC, HQ", f"{self.aic:.2f}, {self.bic:.2f}, {self.hqic:.2f}"),
            ("observations", f"{self.nobs:,}"),
        ]
        return Report(self.name, Verbatim(self.equation()), facts(figures))


def estimate(
    series: Floats,
    order: Order,
    trend: Trend,
    dates: Dates = None,
    *,
    given: Sequence[float] | None = None,
    method: str = "exact",
) -> ArimaFit:
    """The Rust fit of a validated model, or its fit at `given` ARMA coefficients."""
    estimator = order.estimator(trend, exact=method == "exact")
    _core.check_series(
        "z", series, estimator.min_nobs() + order.lost, trend != "ct" and not order.lost
    )
    if given is not None:
        given = estimator.invertible(given)
    try:
        found = estimator.fit(order.difference(series), given)
    except InputError as error:
        raise InputError(f"{order} cannot be fitted to z: {error}") from None
    coefficients, (intercept, slope, deviation, loglik), residuals = found
    if method != "exact":
        residuals = residuals[len(order.noise(coefficients).polynomials[0]) - 1 :]
    count = len(coefficients) + len(trend.strip("n")) + 1
    log_n = math.log(len(residuals))
    return ArimaFit(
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
        residuals=on_dates(residuals, dates),
        orders=order,
        series=series.copy(),
        dates=dates,
    )


def with_exact_residuals(fit: ArimaFit) -> ArimaFit:
    """The fit at the same coefficients, with a residual for every differenced value."""
    if fit.method == "exact":
        return fit
    return estimate(fit.series, fit.orders, fit.trend, fit.dates, given=fit.coefficients)


def fit_model(series: Floats, order: Order, trend: Trend, dates: Dates) -> tuple[ArimaFit, Any]:
    """The model fitted by statsmodels from the Rust estimates, as our record and as its own result.

    The latter is None where the series' length, its units or the orders are beyond statsmodels.
    """
    fit = estimate(series, order, trend, dates)
    state = order.longest + order.lost + 1
    if len(series) * (state + 3) ** 2 > _MOST_STATE_ENTRIES:
        return fit, None
    try:
        fitted = fit.to_statsmodels()
    except InputError:
        return fit, None
    theirs = np.asarray(fitted.params)[len(trend.strip("n")) : -1].tolist()
    if order.noise(theirs).is_stationary:
        other = estimate(series, order, trend, dates, given=theirs)
        fit = other if other.loglik > fit.loglik + 1e-4 else fit
    return fit, fitted


def fit_arma(
    z: ArrayLike,
    order: OrderLike,
    *,
    seasonal_order: OrderLike | None = None,
    trend: Trend | None = None,
    method: Literal["exact", "css"] = "exact",
) -> ArimaFit:
    """Fit a seasonal ARMA or ARIMA model with the Rust estimator that simulations use.

    `order` is (p, q) or (p, d, q), and `seasonal_order` is (P, D, Q, s). A list in place of an
    order names the only lags to use. `trend` gives the differenced series a mean ("c"), a line
    ("ct") or neither ("n"); by default it has a mean unless differenced twice.

    `method="exact"` maximises the Gaussian likelihood, and can reach an MA root on the unit
    circle. "css" is least squares, conditional on the first p values. For standard errors, call
    `to_statsmodels()` on the result.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("airline"))
    >>> print(fc.fit_arma(z, (0, 1, 1), seasonal_order=(0, 1, 1, 12)).equation())
    (1 - B)(1 - B^12)z[t] = (1 - 0.4018B)(1 - 0.5569B^12) a[t]
    """
    orders = Order.of(order, seasonal_order)
    method = as_choice("method", method, ("exact", "css"))
    fit = estimate(as_series("z", z), orders, orders.trend(trend), index_of(z), method=method)
    if method == "css" and fit.trend != "n" and abs(fit.noise.polynomials[0].sum()) < 1e-6:
        raise InputError(
            f"least squares gives {orders} a unit AR root, so z has no mean to estimate; "
            "difference it"
        )
    return fit
