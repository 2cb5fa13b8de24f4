"""`identify`: is the model right, and if not, which is?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from .._base.calendar import period_of
from .._base.intake import require_default_absent, take_with_gaps
from .._base.text import Grid, Report, Verbatim, facts, p_equals, percent, probability
from .._base.timeline import Absent
from .._base.validation import Floats, as_integer, as_level
from ..correlation import Correlogram, residual_correlogram, theoretical_ccf
from ..errors import InputError
from ..estimation import (
    ArimaFit,
    FitOrSeries,
    Order,
    OrderLike,
    Trend,
    as_fit,
    estimate,
    is_fit,
    noise_fit,
    observed,
    on_timeline,
    own_result,
    refuse_lone_season,
    statsmodels_of,
    timeline_of_fit,
    with_exact_residuals,
)
from ..goodness_of_fit import portmanteau_test
from ..results import Result, TestResult, on_demand
from ..simulation import Progress
from ..unit_root import differences_needed
from ._preliminary import preliminary_fits
from ._suggestions import Suggestion, differencing_faults, shortlist

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MIN_NOBS = 15
_MOST_SUGGESTIONS = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Identification(Result):
    """The outcome of `identify`.

    Attributes
    ----------
    model, fitted
        The model checked, as our record and as a statsmodels result. `fitted` is built when
        first read, and is None if the series is too long for statsmodels' smoother.
    chosen
        Whether the differences and that model were chosen for the user.
    correlogram, implied
        Residuals at t against the differenced series at t + k, and the values at the same lags
        if the model is right.
    test, pvalue, adequate
        The joint test that the left side is zero. The model is adequate if it is not rejected.
    suggestions
        Orders read off the right side, best BIC first.
    underdifferenced, overdifferenced, converged, notes
        Faults of the differencing or of the fit, and their descriptions.
    """

    model: ArimaFit
    chosen: bool
    nobs: int
    correlogram: Correlogram
    implied: Floats
    test: TestResult
    pvalue: float
    adequate: bool
    suggestions: tuple[Suggestion, ...]
    underdifferenced: bool
    overdifferenced: bool
    converged: bool
    notes: tuple[str, ...]
    fitted: Any = on_demand(lambda found: statsmodels_of(found.model), shown=False)

    def verdict(self) -> str:
        name = self.model.name
        best = self.suggestions[0]
        p = p_equals(self.pvalue)
        preamble = f"No model was given, so the differences and {name} were chosen from the data. "
        verdict = preamble if self.chosen else ""
        subject = "It" if self.chosen else name
        if self.adequate:
            verdict += (
                f"{subject} is adequate: its residuals are unrelated to the series' past ({p})."
            )
        else:
            verdict += (
                f"{subject} is not adequate: the series' past still predicts its residuals ({p})."
            )
        if (best.order, best.seasonal_order) != (self.model.order, self.model.seasonal_order):
            return f"{verdict} The right side points to {best}, which has a lower BIC."
        if self.adequate:
            return f"{verdict} The right side points to the same model."
        return (
            f"{verdict} No candidate has a lower BIC; "
            "look for outliers, a break or a missed season."
        )

    def describe(self) -> Report:
        test = self.test
        figures = [
            ("left side", f"{test.statistic:.4g} over lags -1 to -{test.lags}"),
            ("p-value", f"{probability(self.pvalue)} ({test.method}), level {percent(test.alpha)}"),
            ("observations", f"{self.nobs:,}"),
        ]
        rows = [(str(s), s.reason, f"{s.bic:.2f}") for s in self.suggestions]
        return Report(
            "Identification from the residual cross-correlogram",
            self.verdict(),
            *self.notes,
            Verbatim(self.model.equation()),
            self.model.table(),
            facts(figures),
            Grid(rows, ("suggestion", "how the right side reads", "BIC"), labels=2),
            self.correlogram.chart(),
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """The correlogram with its band, and the pattern that the model implies."""
        from ..plots import draw_patterns

        verdict = "adequate" if self.adequate else "not adequate"
        heading = f"{self.model.name}: {verdict} ({p_equals(self.pvalue)})"
        marks = [(self.implied, "o", "implied by the model")]
        return draw_patterns(self.correlogram.plot(ax), self.correlogram.lags, marks, heading)


def identify(
    z: FitOrSeries,
    order: OrderLike | None = None,
    seasonal_order: OrderLike | None = None,
    *,
    trend: Trend | None = None,
    period: int | None = None,
    absent: Absent = "gap",
    max_lag: int | None = None,
    lags: int | None = None,
    alpha: float = 0.05,
    method: Literal["asymptotic", "simulate"] = "asymptotic",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Identification:
    """Check a model, and suggest better ones, from its residuals' correlation with the series.

    The left side of the correlogram is zero only if the model is right. The right side shows the
    true process even if it is wrong (Castaño, 2005, chapter 2).

    Pass a series with `order` (p, d, q) and `seasonal_order` (P, D, Q, s), a fitted statsmodels
    model, or a series alone. `trend` and `absent` are as in `fit_arma`. `period` is the season's
    length, by default that of the model or of the dates. `max_lag` is the reach of the correlogram;
    `lags` and the options after it are those of `portmanteau_test`.

    >>> import numpy as np, fccm_rs as fc
    >>> found = fc.identify(np.log(fc.load_example("airline")), (1, 1, 0), (1, 1, 0, 12))
    >>> print(found.suggestions[0], found.suggestions[0].reason)
    ARIMA(0,1,1)(0,1,1)[12] cuts off after lag 1; spikes at 12 and 13
    """
    alpha = as_level("alpha", alpha)
    chosen = False
    if is_fit(z):
        if any(option is not None for option in (order, seasonal_order, trend)):
            raise InputError("a fitted model has its own orders and trend; pass it alone")
        model = as_fit(z)
        timeline = timeline_of_fit(model)
        require_default_absent(absent)
        gap_notes = []
        fit = with_exact_residuals(noise_fit(model))
    else:
        sample = take_with_gaps("z", z, absent, period)
        series, dates = sample.values, sample.dates
        timeline = sample.timeline
        gap_notes = sample.notes
        observed("z", series, MIN_NOBS)
        refuse_lone_season(order, seasonal_order)
        chosen = order is None
        season = period_of(dates, period)
        if chosen:
            ranked, regressors = preliminary_fits(series, season, trend, follow=True)
            model = estimate(series, ranked[0].orders, ranked[0].trend, dates, regressors)
        else:
            orders = Order.of(order, seasonal_order, season)
            model = estimate(series, orders, orders.trend(trend), dates)
        fit = noise_fit(model)
    season = fit.orders.period if fit.orders.period > 1 else period_of(fit.dates, period)
    if period not in (None, season):
        raise InputError(f"period is {period}, but the model's season is {season}")

    count = len(fit.residuals)
    if max_lag is None:
        max_lag = min(max(15, 2 * season + 2, fit.orders.longest + 2), count // 2)
    max_lag = as_integer("max_lag", max_lag, 1)
    test = portmanteau_test(
        fit,
        "fccm",
        lags=lags,
        period=season,
        alpha=alpha,
        method=method,
        reps=reps,
        seed=seed,
        threads=threads,
        progress=progress,
    )
    correlogram = residual_correlogram(fit.residuals, fit.differenced, max_lag, alpha)
    ranked = shortlist(fit, season)
    too_few, too_many = differencing_faults(ranked[0], chosen or bool(model.regressors))
    in_logs = (
        chosen and not model.gaps and differences_needed(model.series, season, follow=True).log
    )
    notes = ["The changes grow with the level: take logs first."] if in_logs else []
    if not fit.converged:
        notes.append(
            "The fit did not converge, so the verdict may not describe this model at its best."
        )
    return Identification(
        model=on_timeline(with_exact_residuals(model), timeline),
        chosen=chosen,
        nobs=model.nobs,
        correlogram=correlogram,
        implied=theoretical_ccf(fit.noise, max_lag).values,
        test=test,
        pvalue=test.pvalue,
        adequate=not test.reject,
        suggestions=tuple(map(Suggestion.of, ranked[:_MOST_SUGGESTIONS])),
        underdifferenced=bool(too_few),
        overdifferenced=bool(too_many),
        converged=fit.converged,
        notes=(*gap_notes, *notes, *too_few, *too_many),
        **own_result(z),
    )
