"""`forecast`: the Box–Jenkins cycle in one call."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import _core
from .._base.text import Paragraph, Verbatim
from .._base.validation import Floats, as_choice, as_level, as_series, index_of, on_dates
from ..errors import InputError
from ..estimation import (
    ArimaFit,
    FitOrSeries,
    Order,
    OrderLike,
    Trend,
    as_fit,
    as_regressors,
    as_steps,
    checked_trend,
    estimate,
    future_regressors,
    has_regressors,
    is_fit,
    observed,
    own_result,
    quiet_statsmodels,
    refuse_lone_season,
    statsmodels_of,
    with_harmonics,
)
from ..forecasting import (
    MODELS,
    Anscombe,
    BoxCox,
    Criteria,
    Forecast,
    Logit,
    Transform,
    Volatility,
    choose_box_cox,
    criteria_grid,
    fit_volatility,
    forecast_fields,
)
from ..goodness_of_fit import ARCH_ADVICE, Diagnosis
from ..identification import Period, Seasons, preliminary_fits
from ..results import on_demand
from ._diagnose import diagnose

_NAMED = {
    "none": None,
    "log": BoxCox(),
    "sqrt": BoxCox(0.5),
    "logit": Logit(),
    "anscombe": Anscombe(),
}
_CRITERIA = {"aic": "aic", "bic": "bic", "hq": "hqic"}
_CANDIDATES_SHOWN = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class ArimaForecast(Forecast):
    """The outcome of `forecast`: a `Forecast`, with how it was reached.

    Attributes
    ----------
    model, fitted
        The model of the transformed series, as our record and as a statsmodels result.
    candidates
        The models compared, with AIC, BIC and HQ, best first.
    diagnosis, volatility
        The model's checks, and its volatility model if one was asked for.
    """

    model: ArimaFit
    candidates: tuple[Criteria, ...]
    diagnosis: Diagnosis
    volatility: Volatility | None
    fitted: Any = on_demand(lambda found: statsmodels_of(found.model), shown=False)

    def _details(self) -> list[Paragraph]:
        return [
            Verbatim(self.model.equation()),
            self.model.table(),
            criteria_grid(self.candidates[:_CANDIDATES_SHOWN]),
        ]


def _transform(transform: Transform | str | None, series: Floats, period: int) -> Transform | None:
    if transform is None or isinstance(transform, Transform):
        return transform
    if as_choice("transform", transform, ("auto", *_NAMED)) != "auto":
        return _NAMED[transform]
    # Over a narrow range every λ gives much the same line, and only rounding would choose.
    if series.min() <= 0 or series.max() < 1.5 * series.min():
        return None
    chosen = choose_box_cox(series, period=period).transform
    # A negative λ has no finite mean, and one above 1 is seldom more than an outlier's doing.
    return None if chosen is None or chosen.lam > 1 else BoxCox(max(chosen.lam, 0.0))


def _predicted(z: FitOrSeries, fit: ArimaFit, steps: int, future: Any) -> tuple[Floats, Floats]:
    """The forecasts and their standard errors; a statsmodels result gives its own."""
    if own_result(z):
        # statsmodels refuses to go past the end of an index that has no frequency.
        with quiet_statsmodels(), suppress(ValueError):
            found = z.get_prediction(fit.nobs, fit.nobs + steps - 1)
            return np.asarray(found.predicted_mean), np.asarray(found.se_mean)
    return fit.predict(steps, future)


def forecast(
    z: FitOrSeries,
    steps: int | None = None,
    *,
    order: OrderLike | None = None,
    seasonal_order: OrderLike | None = None,
    trend: Trend | None = None,
    period: Period = None,
    regressors: Any = None,
    future: Any = None,
    transform: Transform | str | None = "auto",
    criterion: Literal["aic", "bic", "hq"] = "bic",
    volatility: Volatility | str | None = None,
    alpha: float = 0.05,
    seed: int | None = None,
    threads: int | None = None,
) -> ArimaForecast:
    """Transform, identify, fit, check and forecast a series, by default a season or 10 steps ahead.

    `transform` is "auto" (a Box–Cox λ from 0 to 1 by `choose_box_cox`), None, "log", "sqrt",
    "logit", "anscombe" or a `Transform`. Without an `order`, the differences come from
    `integration_order` and the candidates from `identify`, ranked by `criterion`: "aic", "bic" or
    "hq". z may be a fitted model, which is then forecast as it stands.

    `volatility` lets the intervals follow a changing variance: "auto" for the best model of
    `fit_volatility`, the name of one, or its result. Intervals leave out the estimates' errors.

    >>> import fccm_rs as fc
    >>> found = fc.forecast(fc.load_example("airline")["passengers"], 12)
    >>> found.model.name, round(found.mean["1961-07"])
    ('ARIMA(0,1,1)(0,1,1)[12]', 671)
    """
    alpha = as_level("alpha", alpha)
    key = _CRITERIA[as_choice("criterion", criterion, _CRITERIA)]
    if is_fit(z):
        if (order, seasonal_order, trend) != (None, None, None) or transform not in (
            "auto",
            "none",
            None,
        ):
            raise InputError(
                "a fitted model is forecast as it stands; pass it without orders or a transform"
            )
        if has_regressors(z):
            raise InputError("the model has regressors, whose future is unknown; use fit_transfer")
        fit = as_fit(z)
        chosen = None
        series = fit.series
        dates = fit.dates
        ranked = [fit]
        season = max(fit.orders.period, Seasons.of(period, dates, fit.nobs).shortest)
    else:
        series = as_series("z", z).copy()
        dates = index_of(z)
        observed("z", series, 15)
        seasons = Seasons.of(period, dates, len(series))
        season = seasons.shortest
        chosen = _transform(transform, _core.interpolated(series), seasons.lag)
        modelled = (
            series
            if chosen is None
            else np.where(np.isnan(series), np.nan, chosen(_core.interpolated(series)))
        )
        columns = as_regressors(regressors, z, len(series))
        if order is None:
            refuse_lone_season(order, seasonal_order)
            columns = with_harmonics(modelled, Order(), columns, seasons.harmonics)
            ranked = sorted(
                preliminary_fits(modelled, seasons.lag, trend, columns),
                key=lambda one: getattr(one, key),
            )
            orders = ranked[0].orders
            terms = ranked[0].trend
        else:
            orders = Order.of(order, seasonal_order, season)
            ranked = []
            terms = checked_trend(columns, orders, trend)
        fit = estimate(modelled, orders, terms, dates, columns)
    steps = as_steps((season if season > 1 else 10) if steps is None else steps)
    centre, deviation = _predicted(z, fit, steps, future)
    diagnosis = diagnose(fit, alpha=0.05, seed=seed, threads=threads, progress=False)
    advice = [line for line in diagnosis.advice if volatility is None or line != ARCH_ADVICE]
    notes = [diagnosis.verdict(), *advice]
    named = volatility
    if isinstance(volatility, str):
        volatility = fit_volatility(fit, MODELS if volatility == "auto" else volatility)
    if volatility is not None:
        if not isinstance(volatility, Volatility) or volatility.nobs != len(fit.residuals):
            raise InputError(
                "volatility must be 'auto', a model's name, "
                "or fit_volatility's result for these residuals"
            )
        used = named if isinstance(named, str) and named in volatility.fits else volatility.best
        shocks = (volatility.variances(steps, used) / fit.variance).tolist()
        ahead = future_regressors(future, fit.regressors.names, steps, dates)
        deviation = fit.kernel(steps, ahead).predict(fit.coefficients, steps, shocks, False)[1]
        notes.append(
            "No volatility model improves on a constant variance, so the intervals use that."
            if used == "constant"
            else f"The intervals follow the {used.upper()} variance."
        )
    if chosen is not None:
        notes.append(
            f"The model describes {chosen} of the series. "
            "The forecast is the mean after undoing that."
        )
        if getattr(chosen, "lam", 0) < 0:
            notes.append(
                "With a negative λ that mean is infinite, "
                "and a second-order approximation stands in for it. Prefer the median."
            )
    history = on_dates(series, dates, None if is_fit(z) else getattr(z, "name", None))
    return ArimaForecast(
        **forecast_fields(history, centre, deviation, alpha, chosen),
        description=fit.name,
        notes=tuple(notes),
        model=fit,
        candidates=tuple(
            Criteria(str(one.orders), one.aic, one.bic, one.hqic) for one in ranked or [fit]
        ),
        diagnosis=diagnosis,
        volatility=volatility,
        **own_result(z),
    )
