"""A forecast before it is checked: its settings, its model and its law."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from .. import _core
from .._base.text import listing
from .._base.validation import Dated, Dates, Floats, Integers, as_choice, as_flag
from ..errors import InputError
from ..estimation import (
    TRENDS,
    ArimaFit,
    FitOrSeries,
    Order,
    OrderLike,
    Regressors,
    Trend,
    as_fit,
    checked_trend,
    estimate,
    predict_steps,
    refuse_lone_season,
    require_distinct,
    survive,
    their_forecast,
    with_harmonics,
)
from ..forecasting import (
    Anscombe,
    BoxCox,
    Criteria,
    ForecastFields,
    Logit,
    Transform,
    forecast_fields,
)
from ..simulation import Law
from ..unit_root import when

_NAMED = {
    "none": None,
    "log": BoxCox(),
    "sqrt": BoxCox(0.5),
    "logit": Logit(),
    "anscombe": Anscombe(),
}
_CRITERIA = ("aic", "bic", "hq")
SetAside = Literal["auto", "none"] | bool | None
# Below this length the estimates' errors are too large to leave out of a given model's intervals.
_SHORT = 15
# With fewer rows than this for each, the estimates add over 5% to the variance of a forecast.
_ROWS_FOR_EACH_ESTIMATE = 20
_OUTLIERS_NAMED = 8
NOT_ITS_OWN = "The interval allows for the other models too, so it is not this one's own."


def sets_aside(outliers: SetAside) -> bool:
    if outliers is None or isinstance(outliers, bool):
        return bool(outliers)
    return as_choice("outliers", outliers, ("auto", "none")) == "auto"


class Outlook(NamedTuple):
    """The law of the next values, and where it came from.

    After `transform` it is normal, or Student's if it has `degrees` of freedom.
    """

    centre: Floats
    deviation: Floats
    transform: Transform | None
    description: str
    model: ArimaFit | None
    model_transform: Transform | None
    candidates: tuple[Criteria, ...] = ()
    notes: tuple[str, ...] = ()
    mean: Floats | None = None
    floor: float | None = None
    degrees: float | None = None

    def at(self, steps: Integers) -> Outlook:
        """The law of these steps alone."""
        mean = None if self.mean is None else self.mean[steps]
        return self._replace(centre=self.centre[steps], deviation=self.deviation[steps], mean=mean)

    def fields(self, history: Dated, dates: Dates, alpha: float) -> ForecastFields:
        law = (self.centre, self.deviation, alpha, self.transform)
        return forecast_fields(history, dates, *law, self.mean, self.floor, self.degrees)


def of_fit(
    fit: ArimaFit, predicted: Sequence[Floats], transform: Transform | None = None
) -> Outlook:
    """That of one model, from its forecasts and their standard errors."""
    criteria = Criteria(str(fit.orders), fit.aic, fit.bic, fit.hqic)
    return Outlook(predicted[0], predicted[1], transform, fit.name, fit, transform, (criteria,))


# Every forecast names the same few dozen candidates.
_order_of = lru_cache(maxsize=256)(Order.of)


def _orders(model: _core.Model, period: int) -> Order:
    return _order_of(tuple(model.order), tuple(model.seasonal), period)


def _label(model: _core.Model, period: int) -> str:
    orders = _orders(model, period)
    terms = {"n": "", "c": "drift" if orders.lost else "mean", "ct": "line"}[model.trend]
    has = {
        "fixed season": model.adjusted or model.harmonics,
        "breaks": model.breaks,
        "logs": model.log,
    }
    parts = [str(orders), terms, *(name for name, found in has.items() if found)]
    return ", ".join(filter(None, parts))


def _verdict_note(found: _core.Forecast, fit: ArimaFit) -> list[str]:
    if found.stationary and fit.orders.d:
        return [
            "In the series as it is modelled here, less any waves and outliers, the trend test "
            "finds no unit root. The model takes a difference all the same: "
            "the stationary models forecast far from the weight of the rest, or fit much worse."
        ]
    if found.stationary is False and not fit.orders.lost:
        return [
            "The trend test does not reject a unit root, but the model takes no difference: "
            "it is nearer than any such model to the weight of all the forecasts, or fits better."
        ]
    return []


def _narrowness_note(fit: ArimaFit) -> list[str]:
    """For an interval that takes the estimates as true, in a series too short for that."""
    rows = fit.nobs - fit.gaps - fit.orders.lost
    if rows >= _ROWS_FOR_EACH_ESTIMATE * (len(fit.params) + 1):
        return []
    return [
        f"The interval takes the estimates as true. From {rows} values that makes it too narrow; "
        "a forecast with no order given allows for their errors."
    ]


def _outliers_note(positions: Sequence[int], dates: Dates) -> list[str]:
    if not positions:
        return []
    named = [when(at, dates) for at in positions[:_OUTLIERS_NAMED]]
    if more := len(positions) - len(named):
        named.append(f"{more} more")
    return [f"Outliers are set aside at {listing(named)}."]


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `forecast` that decide its model."""

    order: OrderLike | None = None
    seasonal_order: OrderLike | None = None
    trend: Trend | None = None
    periods: Sequence[float] = (1,)
    transform: Transform | str | None = "auto"
    criterion: str = "bic"
    outliers: SetAside = "auto"
    combine: bool = False

    def __post_init__(self) -> None:
        refuse_lone_season(self.order, self.seasonal_order)
        as_choice("criterion", self.criterion, _CRITERIA)
        sets_aside(self.outliers)
        if self.trend is not None:
            as_choice("trend", self.trend, TRENDS)
        if self.transform is not None and not isinstance(self.transform, Transform):
            as_choice("transform", self.transform, ("auto", *_NAMED))
        if as_flag("combine", self.combine) and self.order is not None:
            raise InputError("combine weighs many models, so it does not go with an order")

    @property
    def season(self) -> int:
        return round(min(self.periods))

    def _orders(self) -> Order:
        if self.order is None:
            return Order()
        return Order.of(self.order, self.seasonal_order, self.season)

    def require_estimable(self, regressors: Regressors) -> None:
        if self.order is not None:
            checked_trend(regressors, self._orders(), self.trend)
        elif regressors.values:
            require_distinct(regressors.names, regressors.values, Order(), True)

    def estimable(self, columns: Sequence[Floats]) -> list[int]:
        """The places of the regressors whose effects can be told from those before them."""
        orders = self._orders()
        # A drift that was not asked for gives way to a regressor that is one.
        has_constant = orders.trend(self.trend) != "n" and bool(self.trend or not orders.lost)
        if columns and len(columns[0]) <= orders.lost:
            return []
        if survive(columns, orders, has_constant):
            return list(range(len(columns)))
        places: list[int] = []
        for place, column in enumerate(columns):
            if survive([*(columns[i] for i in places), column], orders, has_constant):
                places.append(place)
        return places

    def of(
        self, series: Floats, dates: Dates, regressors: Regressors, future: list[Floats], steps: int
    ) -> Outlook:
        """The outlook of a series, given its regressors' `future`."""
        if self.order is None:
            return self._automatic(series, dates, regressors, future, steps)
        orders = self._orders()
        trend = checked_trend(regressors, orders, self.trend)
        seen = series[~np.isnan(series)]
        needed = orders.estimator(trend).min_nobs() + orders.lost + len(regressors.names)
        if len(seen) < min(needed, _SHORT) or np.all(seen == seen[:1]):
            simpler = replace(self, order=None, seasonal_order=None, trend=None)
            found = simpler.of(series, dates, regressors, future, steps)
            reason = f"The series is too short or too flat for {orders}, so a simpler model serves."
            return found._replace(notes=(reason, *found.notes))
        transform = self._named()
        if self.transform == "auto" and _core.wants_logs(_core.interpolated(series), self.season):
            transform = BoxCox()
        modelled = _transformed(series, transform)
        strays = self._strays(series, orders, regressors)
        kept = modelled.copy()
        kept[strays] = np.nan
        if orders.period == 1:
            waves = _core.seasons(self.periods, len(series))[1]
            regressors = with_harmonics(kept, orders, regressors, waves)
        fit = estimate(kept, orders, trend, dates, regressors)
        if strays:
            # The coefficients are those with the strays as gaps; as pulses they get their sizes.
            regressors = replace(regressors, outliers=tuple((at, "pulse") for at in strays))
            fit = estimate(modelled, orders, trend, dates, regressors, given=fit.coefficients)
        is_short = len(seen) < _SHORT
        centre, deviation, doubt = fit.kernel(steps, future).predict(
            fit.coefficients, steps, (), is_short
        )
        if is_short:
            spare = max(len(seen) - orders.lost - len(fit.params), 2)
            student = np.sqrt(
                Law.fisher(1, spare).critical_value(0.05) * (len(seen) - orders.lost) / spare
            )
            deviation = np.hypot(deviation, doubt) * student / _core.normal_upper_quantile(0.025)
        notes = [*_outliers_note(strays, dates), *([] if is_short else _narrowness_note(fit))]
        return of_fit(fit, (centre, deviation), transform)._replace(notes=tuple(notes))

    def _strays(self, series: Floats, orders: Order, regressors: Regressors) -> list[int]:
        """The values that would be set aside with no order given, which a poor one cannot sway."""
        if not sets_aside(self.outliers) or np.count_nonzero(~np.isnan(series)) < _SHORT:
            return []
        periods = (orders.period,) if orders.period > 1 else self.periods
        modelled = _transformed(series, self._named())
        # The search has a constant, beside which a full set of dummies has one too many.
        columns = [regressors.values[i] for i in Request().estimable(regressors.values)]
        return self._kernel(periods).stray_values(modelled, columns)

    def _kernel(self, periods: Sequence[float]) -> _core.Forecaster:
        output = "both" if self.combine else "one-model"
        options = (self.transform == "auto", sets_aside(self.outliers), self.trend, self.criterion)
        return _core.Forecaster(periods, *options, output)

    def _named(self) -> Transform | None:
        return _NAMED.get(self.transform) if isinstance(self.transform, str) else self.transform

    def _automatic(
        self, series: Floats, dates: Dates, regressors: Regressors, future: list[Floats], steps: int
    ) -> Outlook:
        given = self._named()
        modelled = _transformed(series, given)
        self.require_estimable(regressors)
        known = regressors.columns(len(series) + steps, future)
        found = self._kernel(self.periods).forecast(modelled, known, steps)
        median = np.array(found.unfloored)
        deviation = np.array(found.deviation)
        floor = 0.0 if found.never_negative and not found.log and given is None else None
        if found.rule:
            note = f"The series is {found.rule} without any noise, so the interval has no width."
            return Outlook(
                median, deviation, given, found.rule, None, given, notes=(note,), floor=floor
            )
        start = int(np.argmax(~np.isnan(series)))
        lag = _core.seasons(self.periods, int(np.ptp(np.flatnonzero(~np.isnan(series)))) + 1)[0]
        best = found.models[0]
        own = BoxCox() if best.log else given
        columns = Regressors(
            regressors.names,
            tuple(values[start:] for values in regressors.values),
            tuple(best.harmonics),
            tuple(best.breaks),
            tuple((at, "pulse") for at in found.outliers),
        )
        model = (_orders(best, lag), best.trend, None if dates is None else dates[start:], columns)
        own_values = _transformed(series[start:], own)
        fit = estimate(own_values, *model, given=best.coefficients, smoothing=best.smoothing)
        notes = _outliers_note([start + at for at in found.outliers], dates)
        notes += _verdict_note(found, fit)
        if self.combine:
            notes.insert(0, f"The nearest single model, which is the one checked, is {fit.name}.")
        else:
            notes.append(NOT_ITS_OWN)
        return Outlook(
            centre=np.log(median) if found.log else median,
            deviation=deviation,
            transform=own if found.log else given,
            description=f"a combination of {found.weighed} models" if self.combine else fit.name,
            model=fit,
            model_transform=own,
            candidates=tuple(Criteria(_label(one, lag), *one.criteria) for one in found.models),
            notes=tuple(notes),
            mean=np.array(found.mean) if given is None else None,
            floor=floor,
        )


def _transformed(series: Floats, transform: Transform | None) -> Floats:
    """With its gaps kept."""
    if transform is None:
        return series
    return np.where(np.isnan(series), np.nan, transform(_core.interpolated(series)))


def of_given_fit(given: FitOrSeries, steps: int, future: list[Floats]) -> Outlook:
    """That of a model as it stands. A statsmodels result gives its own forecasts."""
    fit = as_fit(given)
    predicted = predict_steps(fit, steps, future) if given is fit else their_forecast(given, steps)
    return of_fit(fit, predicted)._replace(notes=tuple(_narrowness_note(fit)))
