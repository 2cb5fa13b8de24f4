"""`forecast`: the Box–Jenkins cycle in one call."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from .._base.intake import require_default_absent, take_with_gaps
from .._base.text import Paragraph, Verbatim
from .._base.timeline import Absent
from .._base.validation import as_choice, as_flag, as_level
from .._base.warning import silenced
from ..errors import FccmWarning, InputError
from ..estimation import (
    ArimaFit,
    FitOrSeries,
    OrderLike,
    Trend,
    as_fit,
    as_regressors,
    as_steps,
    future_regressors,
    is_fit,
    on_timeline,
    own_result,
    statsmodels_of,
    timeline_of_fit,
)
from ..forecasting import Criteria, Forecast, ModelSteps, Transform, Volatility, criteria_grid
from ..goodness_of_fit import ARCH_ADVICE, Diagnosis
from ..identification import Outlier, Period, outliers_of, periods_of
from ..results import on_demand
from ..simulation import Simulation
from ._changing_variance import with_volatility
from ._diagnose import diagnose_arima
from ._outlook import Request, SetAside, of_given_fit, sets_aside
from ._scale_notes import scale_notes

_CANDIDATES_SHOWN = 5
_FEWEST_CHECKED = 15
# Between these asymptotic p-values the checks' verdict is in doubt, and is simulated.
_DOUBTFUL = (0.002, 0.1)
_DRAWS = 199


@dataclass(frozen=True, eq=False, kw_only=True)
class ArimaForecast(Forecast):
    """The outcome of `forecast`: a `Forecast`, with how it was reached.

    Attributes
    ----------
    model, fitted
        The model, as our record and as a statsmodels result that is built when first read. Both
        are None for a series that follows an exact rule.
    candidates
        The models compared, with AIC, BIC and HQ on one sample, the chosen one first.
    outliers
        Each `Outlier` that was set aside, with its size on the model's scale.
    diagnosis, volatility
        The model's checks, or None if there are too few residuals; and its volatility model if one
        was asked for.
    """

    model: ArimaFit | None
    candidates: tuple[Criteria, ...]
    diagnosis: Diagnosis | None
    volatility: Volatility | None
    outliers: tuple[Outlier, ...] = on_demand(lambda f: outliers_of(f.model) if f.model else ())
    fitted: Any = on_demand(lambda f: f.model and statsmodels_of(f.model), shown=False)

    def _details(self) -> list[Paragraph]:
        if self.model is None:
            return []
        grid = criteria_grid(self.candidates[:_CANDIDATES_SHOWN])
        return [Verbatim(self.model.equation()), self.model.table(), *self.model.cautions, grid]


def default_steps(steps: int | None, season: int) -> int:
    return as_steps((season if season > 1 else 10) if steps is None else steps)


def _checks(fit: ArimaFit | None, chosen: bool, run: Simulation) -> Diagnosis | None:
    if fit is None or fit.nobs - fit.gaps < _FEWEST_CHECKED:
        return None
    with suppress(InputError):  # too few residuals once differenced, or no noise in them
        if not chosen:
            return diagnose_arima(fit, None, 0.05, run)
        found = diagnose_arima(fit, None, 0.05, None, search=False)
        if _DOUBTFUL[0] < found.pvalue < _DOUBTFUL[1]:
            return diagnose_arima(fit, None, 0.05, run._replace(reps=_DRAWS), search=False)
        return found
    return None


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
    absent: Absent = "gap",
    outliers: SetAside = "auto",
    combine: bool = False,
    transform: Transform | str | None = "auto",
    criterion: Literal["aic", "bic", "hq"] = "bic",
    volatility: Volatility | str | None = None,
    alpha: float = 0.05,
    seed: int | None = None,
    threads: int | None = None,
) -> ArimaForecast:
    """Choose a model, check it and forecast, by default a season or 10 steps ahead.

    Without an `order`, a fixed list of ARIMA models is fitted and their forecasts are weighed
    together. The result is the one model nearest to that combination, with regard to its
    `criterion` and to the trend verdict; or, with `combine`, the combination itself. Neither
    depends on `steps`. The intervals carry the doubt about the parameters and the model. A series
    that was never negative is not forecast to be. It needs 4 values.

    NaN in z is a gap. So is a date that has no row, unless `absent` is "zero" or "skip". In a time
    zone, a daily or weekly season follows the local clock.

    With an `order`, that model is fitted and forecast, and the intervals take it as true unless it
    has fewer than 15 values. If z is a fitted model, it is forecast as it stands. In both cases
    nothing is chosen, so `criterion` plays no part.

    Stray values of a series are set aside, with or without an `order`, unless `outliers` is None.
    Those at its very end stay, since they may start a step. With `volatility` large shocks are what
    is modelled, so all stay unless `outliers` is True.

    `period` may be fractional, or several such as (24, 168). `regressors` need their `future`
    values. `transform` is "auto" (logs or none), None, "log", "sqrt", "logit", "anscombe" or a
    `Transform`. "sqrt" is `BoxCox(0.5)`, or 2(√z − 1); a model with neither a constant nor a
    difference feels that 1, and `Tukey(0.5)` is √z itself. `volatility` gives the model's own
    intervals under a changing variance: "auto" for the best model of `fit_volatility`, the name of
    one, or its result.

    >>> import fccm_rs as fc
    >>> found = fc.forecast(fc.load_example("airline")["passengers"], 12)
    >>> found.model.name, round(found.mean["1961-07"])
    ('ARIMA(0,1,1)(0,1,1)[12]', 671)
    """
    alpha = as_level("alpha", alpha)
    run = Simulation.of(999, seed, threads, False, 0.05)
    if is_fit(z):
        given = (order, seasonal_order, trend, regressors, as_flag("combine", combine) or None)
        is_plain = transform is None or (
            isinstance(transform, str) and transform in ("auto", "none")
        )
        if any(one is not None for one in given) or not is_plain:
            raise InputError(
                "a fitted model is forecast as it stands; pass it without orders or a transform"
            )
        if sets_aside(outliers) and outliers != "auto":
            raise InputError(
                "a fitted model is forecast as it stands; to set outliers aside, "
                "pass the series and its order, or find_outliers(fit).model"
            )
        as_choice("criterion", criterion, ("aic", "bic", "hq"))
        with silenced(FccmWarning):
            fit = as_fit(z)
        require_default_absent(absent)
        timeline = timeline_of_fit(fit)
        season = max(fit.orders.period, round(min(periods_of(period, timeline))))
        horizon = timeline.ahead(default_steps(steps, season))
        ahead = future_regressors(future, fit.regressors.names, horizon)
        outlook = of_given_fit(z, horizon.length, ahead)
        history = timeline.at_every_date(fit.series)
        notes = []
    else:
        sample = take_with_gaps("z", z, absent, period)
        timeline = sample.timeline
        request = Request(
            order=order,
            seasonal_order=seasonal_order,
            trend=trend,
            periods=periods_of(period, timeline),
            transform=transform,
            criterion=criterion,
            outliers=sets_aside(outliers) and (volatility is None or outliers != "auto"),
            combine=combine,
        )
        horizon = timeline.ahead(default_steps(steps, request.season))
        columns = as_regressors(regressors, sample)
        ahead = future_regressors(future, columns.names, horizon)
        outlook = request.of(sample.values, sample.dates, columns, ahead, horizon.length)
        history = sample.history()
        notes = sample.notes
    diagnosis = _checks(outlook.model, order is None and not is_fit(z), run)
    notes += [diagnosis.verdict(), *diagnosis.advice] if diagnosis else []
    if outlook.model and not diagnosis:
        notes.append("The series is too short for the model to be checked.")
    if volatility is not None:
        outlook, volatility = with_volatility(outlook, volatility, ahead)
        notes = [line for line in notes if line != ARCH_ADVICE]
    model = outlook.model and on_timeline(outlook.model, timeline)
    is_linear = volatility is None and not combine and outlook.transform == outlook.model_transform
    model_steps = None
    if model and not timeline.is_plain:
        model_steps = ModelSteps(model.series, outlook.deviation, horizon.steps)
    outlook = outlook.at(horizon.steps)
    fields = outlook.fields(history, horizon.dates, alpha)
    notes += [*outlook.notes, *scale_notes(outlook, history, fields)]
    return ArimaForecast(
        **fields,
        description=outlook.description,
        notes=tuple(notes),
        model=model,
        candidates=outlook.candidates,
        diagnosis=diagnosis,
        volatility=volatility,
        _dynamics=(model.noise, model.orders) if model and is_linear else None,
        _coefficients=model.coefficients if model and model.method == "exact" else None,
        _model_steps=model_steps,
        **own_result(z),
    )
