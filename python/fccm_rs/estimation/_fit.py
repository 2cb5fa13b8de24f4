"""A fitted regression with ARIMA errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from .. import _core
from .._base.calendar import Calendar
from .._base.text import Grid, Report, Verbatim, facts
from .._base.timeline import Horizon, Timeline
from .._base.validation import Dated, Dates, Floats
from ..arma import Arma, lag_factor
from ..errors import InputError
from ..results import Result, assembled, coefficient_grid, coefficient_pvalue, on_demand
from ._bridge import smoothed
from ._cautions import missing_errors
from ._future import as_steps, future_regressors
from ._order import Lags, Order, Trend
from ._regressors import NO_REGRESSORS, Regressors, distinct_names

# statsmodels keeps several covariance matrices of the state for every observation.
_MOST_STATE_ENTRIES = 2 * 10**7
TERMS = {"n": (), "c": ("intercept",), "ct": ("intercept", "slope")}
# Past this many, the coefficients of waves are left out of a summary.
_WAVES_SHOWN = 6
_FROM_A_GRID = (
    "It is Holt's exponential smoothing in ARIMA form. Its constants come from a grid, "
    "and so have no standard errors."
)


def regression(
    series: Floats,
    order: Order,
    trend: Trend,
    columns: Sequence[Floats] = (),
    *,
    exact: bool = True,
    thorough: bool = True,
) -> _core.Regression:
    """The core's model of a series."""
    inputs = [(column, 0, 0, 0, False) for column in columns]
    noise = order.estimator(trend, exact=exact)
    return _core.Regression(series, order.differences, noise, inputs, 0, thorough)


def _params(fit: ArimaFit) -> dict[str, float]:
    terms = TERMS[fit.trend]
    own = [*fit.orders.names, *terms]
    names = [*own, *distinct_names(fit.regressors.labels(), own)]
    line = (fit.intercept, fit.slope)[: len(terms)]
    return dict(zip(names, (*fit.coefficients, *line, *fit.weights), strict=True))


def _uncertainty(fit: ArimaFit) -> tuple[dict[str, float], list[str]]:
    """The standard errors by name, and the reasons for any that are missing."""
    if fit.smoothing:
        return dict.fromkeys(fit.params, math.nan), [_FROM_A_GRID]
    # The core lists the ARMA coefficients last.
    names = list(fit.params)
    names = names[len(fit.coefficients) :] + names[: len(fit.coefficients)]
    errors, _, on_unit_circle = fit.kernel().uncertainty(fit.coefficients)
    by_name = dict(zip(names, errors.tolist(), strict=True))
    std_errors = {name: by_name[name] for name in fit.params}
    return std_errors, missing_errors(std_errors, list(compress(names, on_unit_circle)))


def _std_errors(fit: ArimaFit) -> dict[str, float]:
    return _uncertainty(fit)[0]


def _cautions(fit: ArimaFit) -> tuple[str, ...]:
    is_any_missing = any(map(math.isnan, fit.std_errors.values()))
    return tuple(_uncertainty(fit)[1]) if is_any_missing else ()


def _pvalues(fit: ArimaFit) -> dict[str, float]:
    return {name: coefficient_pvalue(fit.params[name], fit.std_errors[name]) for name in fit.params}


def _r_squared(fit: ArimaFit) -> float:
    changes = fit.differenced[~np.isnan(fit.differenced)]
    unit = math.sqrt(fit.variance)
    spread = float(np.var(changes / unit)) if len(changes) and 0 < unit < math.inf else 0.0
    return 1 - 1 / spread if spread else math.nan


def _adjusted_r_squared(fit: ArimaFit) -> float:
    rows = fit.nobs - fit.orders.lost - fit.gaps
    return 1 - (1 - fit.r_squared) * (rows - 1) / max(rows - len(fit.params), 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class ArimaFit(Result):
    """A regression with ARIMA errors.

    Less its regressors' effects and differenced, the series is `intercept` + `slope`·t + `noise`,
    for t = 1, 2, ….

    Attributes
    ----------
    order, seasonal_order
        As statsmodels takes them. A tuple in place of an order lists the only lags used.
    coefficients
        AR, MA, seasonal AR and seasonal MA, which `noise` holds as a model.
    params, std_errors, pvalues
        Every estimate by name, such as "ar1", "sma1", "intercept" or a regressor's; its standard
        error from the Hessian of the log-likelihood; and the normal p-value of its t ratio, which
        is too small in a short series with many coefficients.
    cautions
        Why some of those are NaN: a root is on the unit circle, or the likelihood is flat.
    r_squared, adjusted_r_squared
        One less the shocks' variance over that of the differenced series, and the same with each
        over its degrees of freedom. They compare only models with the same differences.
    weights, gaps
        The regressors' coefficients, and the number of missing values and absent dates.
    variance, loglik
        The shocks' variance, and the log-likelihood of the differenced series.
    residuals
        One-step prediction errors, scaled to one variance, on the input's dates. The d + sD
        observations that differencing takes have none, nor has an absent date, and a NaN has NaN.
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
    weights: tuple[float, ...] = ()
    gaps: int = 0
    params: dict[str, float] = on_demand(_params)
    std_errors: dict[str, float] = on_demand(_std_errors)
    pvalues: dict[str, float] = on_demand(_pvalues)
    cautions: tuple[str, ...] = on_demand(_cautions)
    r_squared: float = on_demand(_r_squared)
    adjusted_r_squared: float = on_demand(_adjusted_r_squared)
    residuals: Dated = field(repr=False)
    orders: Order = field(repr=False)
    series: Floats = field(repr=False)
    dates: Dates = field(repr=False)
    regressors: Regressors = field(default=NO_REGRESSORS, repr=False)
    smoothing: bool = field(default=False, repr=False)
    _timeline: Timeline | None = field(default=None, repr=False)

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
        terms = {"n": "", "c": constant, "ct": "a linear trend"}[self.trend]
        if self.regressors.degree > 1:
            terms = f"a trend of degree {self.regressors.degree}"
        parts = ", ".join(filter(None, [terms, str(self.regressors)]))
        return f"{self.orders} with {parts}" if parts else str(self.orders)

    def kernel(self, steps: int = 0, future: Sequence[Floats] = ()) -> _core.Regression:
        columns = self.regressors.columns(self.nobs + steps, future)
        exact = self.method == "exact"
        return regression(self.series, self.orders, self.trend, columns, exact=exact)

    def predict(self, steps: int, future: Any = None) -> tuple[Floats, Floats]:
        """The next values' expectations and standard errors, with the estimates taken as true.

        `future` holds the regressors' next values.
        """
        steps = as_steps(steps)
        if self._timeline is None and not self.regressors.names:  # then the dates play no part
            horizon = Horizon.of(None, steps)
        else:
            horizon = timeline_of_fit(self).ahead(steps)
        values = future_regressors(future, self.regressors.names, horizon)
        mean, deviation = predict_steps(self, horizon.length, values)
        return mean[horizon.steps], deviation[horizon.steps]

    def backcast(self, steps: int) -> tuple[Floats, Floats]:
        """The same for the values before the series, in time order. It takes no regressors."""
        if self.regressors:
            raise InputError("backcasts take a mean or a line, and no regressors, waves or curve")
        # A Gaussian ARIMA process has the same coefficients with time run backwards.
        backwards = regression(self.series[::-1].copy(), self.orders, self.trend)
        mean, deviation, _ = backwards.predict(self.coefficients, as_steps(steps), (), False)
        return mean[::-1], deviation[::-1]

    def interpolate(self) -> Dated:
        """The series with each gap after its first value filled by its expectation."""
        return timeline_of_fit(self).at_every_date(self.kernel().completed(self.coefficients, None))

    def equation(self) -> str:
        """The model written out with its signs."""
        order = self.orders
        series = (
            lag_factor([1], -1) * order.d + lag_factor([1], -1, order.period) * order.seasonal_d
        )
        series += "(z[t] - regression)" if self.regressors else "z[t]"
        for value, unit in [(self.intercept, ""), (self.slope, "t")][: len(TERMS[self.trend])]:
            series += f" {'-' if value > 0 else '+'} {abs(value):.4g}{unit}"
        has_ar = self.noise.ar or self.noise.seasonal_ar
        return self.noise.equation(f"[{series}]" if has_ar and self.trend != "n" else series)

    def to_statsmodels(self) -> Any:
        """This model as a result of statsmodels' `ARIMA`, at these estimates.

        Its `llf` is the exact likelihood, and so `loglik` unless the method was "css". Its BIC and
        HQ count gaps among the observations, which ours do not.
        """
        line = (self.intercept, self.slope)[: len(TERMS[self.trend])]
        exog = dict(zip(self.regressors.labels(), self.regressors.columns(self.nobs), strict=True))
        estimates = (*self.weights, *self.coefficients, self.variance)
        return smoothed(self.series, self.orders, self.trend, self.dates, exog, line, estimates)

    def table(self) -> Grid:
        """The estimates with their standard errors, t ratios and p-values."""
        shown = list(self.params)
        if len(self.regressors.harmonics) > _WAVES_SHOWN:
            waves = set(Regressors(harmonics=self.regressors.harmonics).labels())
            shown = [name for name in shown if name not in waves]
        values = [self.params[name] for name in shown]
        return coefficient_grid(shown, values, [self.std_errors[name] for name in shown])

    def describe(self) -> Report:
        missing = f", of which {self.gaps:,} missing" if self.gaps else ""
        figures = [
            ("shock variance", f"{self.variance:.5g}"),
            ("log-likelihood", f"{self.loglik:.3f} ({self.method})"),
            ("AIC, BIC, HQ", f"{self.aic:.2f}, {self.bic:.2f}, {self.hqic:.2f}"),
            ("R², adjusted", f"{self.r_squared:z.4f}, {self.adjusted_r_squared:z.4f}"),
            ("observations", f"{self.nobs:,}{missing}"),
        ]
        equation = Verbatim(self.equation())
        return Report(self.name, equation, self.table(), *self.cautions, facts(figures))


def timeline_of_fit(fit: ArimaFit) -> Timeline:
    """How the rows that were passed lie on the steps of the fit's series, which are its last."""
    return fit._timeline or Timeline(Calendar.of(fit.dates), fit.nobs)  # noqa: SLF001


def has_rows_as_steps(fit: ArimaFit) -> bool:
    return fit._timeline is None  # noqa: SLF001


def on_timeline(fit: ArimaFit, timeline: Timeline) -> ArimaFit:
    """A fit of the timeline's steps, with its residuals on the rows that were passed."""
    if not has_rows_as_steps(fit) or (timeline.is_plain and timeline.size == fit.nobs):
        return fit
    residuals = timeline.at_rows(np.asarray(fit.residuals))
    values: dict[str, Any] = vars(fit) | {"residuals": residuals, "_timeline": timeline}
    return assembled(ArimaFit, **values)


def predict_steps(fit: ArimaFit, steps: int, future: Sequence[Floats]) -> tuple[Floats, Floats]:
    """`predict` for the model's own next steps, given each regressor's values there."""
    mean, deviation, _ = fit.kernel(steps, future).predict(fit.coefficients, steps, (), False)
    return mean, deviation


def statsmodels_of(fit: ArimaFit) -> Any:
    """Its statsmodels result; None where the length, the units or the orders are beyond that."""
    state = fit.orders.longest + fit.orders.lost + 1
    if fit.nobs * (state + 3) ** 2 <= _MOST_STATE_ENTRIES:
        with suppress(InputError):
            return fit.to_statsmodels()
    return None
