"""`find_outliers`: pulses, steps and decays, estimated with the model."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import _core
from .._base.calendar import date_label
from .._base.intake import require_default_absent, take_with_gaps
from .._base.text import Grid, Report, facts, percent
from .._base.timeline import Absent
from .._base.validation import Dated, Floats, as_choice, as_grid, as_level, as_seed, as_threads
from ..errors import InputError
from ..estimation import (
    ArimaFit,
    FitOrSeries,
    Order,
    OrderLike,
    Regressors,
    Trend,
    as_fit,
    as_regressors,
    checked_trend,
    estimate,
    is_fit,
    observed,
    on_timeline,
    refuse_lone_season,
    regression,
    timeline_of_fit,
    with_harmonics,
)
from ..results import Result
from ._identify import MIN_NOBS
from ._preliminary import Period, Seasons, preliminary_fits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Kind = Literal["pulse", "step", "decay"]
KINDS: tuple[Kind, ...] = ("pulse", "step", "decay")
# The model is chosen again on the cleaned series, at most this many times in all.
_ROUNDS = 3
# With more repeats than this, pulses at a fifth of the values could explain every change.
_MOST_REPEATS = 0.6


@dataclass(frozen=True)
class Outlier:
    """An effect of `size` from `position` (from 0), whose `date` is None in an undated series.

    A "pulse" moves one value, a "step" every value from then on, and a "decay" keeps 70% of
    itself each period.
    """

    position: int
    date: Hashable
    kind: str
    size: float
    std_error: float

    @property
    def when(self) -> str:
        return f"position {self.position}" if self.date is None else date_label(self.date)

    def __str__(self) -> str:
        return f"a {self.kind} of {self.size:+.4g} at {self.when}"


def outliers_of(fit: ArimaFit) -> tuple[Outlier, ...]:
    """The outliers among a fit's regressors."""
    found = fit.regressors.outliers
    names = list(fit.params)[len(fit.params) - len(found) :]
    timeline = timeline_of_fit(fit)
    rows = [timeline.row_of(timeline.size - fit.nobs + step) for step, _ in found]
    return tuple(
        Outlier(row, timeline.label_of(row), kind, fit.params[name], fit.std_errors[name])
        for row, (_, kind), name in zip(rows, found, names, strict=True)
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Outliers(Result):
    """The outcome of `find_outliers`.

    Attributes
    ----------
    outliers
        Each `Outlier`, in time order.
    model, adjusted
        The fit that has them as regressors, and the series without their effects.
    thresholds, threshold
        For each kind sought, the root of the likelihood ratio that a lone one must pass; and the
        lowest of those. For a pulse that root is close to |t|, and for a step often less.
    alpha, reps, seed
        The share of clean series that show an outlier, and the simulation behind the thresholds.
    """

    outliers: tuple[Outlier, ...]
    model: ArimaFit
    threshold: float
    thresholds: dict[str, float] | None = None
    alpha: float
    nobs: int
    reps: int
    seed: int
    adjusted: Dated = field(repr=False)

    def verdict(self) -> str:
        if not self.outliers:
            return f"The series has no outlier under {self.model.name}."
        count = len(self.outliers)
        return (
            f"The series has {count} outlier{'s' if count > 1 else ''} under {self.model.orders}."
        )

    def describe(self) -> Report:
        rows = [
            (
                one.when,
                one.kind,
                f"{one.size:.5g}",
                f"{one.std_error:.3g}",
                f"{one.size / one.std_error:.1f}",
            )
            for one in self.outliers
        ]
        source = f"{self.reps:,} draws, seed {self.seed}"
        thresholds = self.thresholds or {"pulse": self.threshold}
        each = ", ".join(f"{value:.2f} for a {kind}" for kind, value in thresholds.items())
        figures = [
            ("threshold", f"{each} ({source})"),
            ("false alarms", f"in {percent(self.alpha)} of clean series"),
            ("observations", f"{self.nobs:,}"),
        ]
        pulses = {one.position for one in self.outliers if one.kind == "pulse"}
        if any(position + 1 in pulses for position in pulses):
            figures.insert(1, ("beside another", "a pulse needs only a 1% test, 2.58"))
        table = Grid(rows, ("at", "kind", "size", "std. error", "t"), labels=2) if rows else ""
        return Report("Outliers", self.verdict(), table, facts(figures))

    def plot(self, ax: Axes | None = None) -> Axes:
        """The series with its outliers marked, over the adjusted series."""
        from ..plots import draw_outliers

        series = timeline_of_fit(self.model).at_rows(self.model.series)
        marks: dict[str, list[int]] = {
            kind: [one.position for one in self.outliers if one.kind == kind] for kind in KINDS
        }
        return draw_outliers(ax, series, self.adjusted, marks, self.verdict())


def _adjusted(fit: ArimaFit) -> Floats:
    found = fit.regressors.outliers
    series = fit.series.copy()
    for one, weight in zip(found, fit.weights[len(fit.weights) - len(found) :], strict=True):
        series -= weight * _core.outlier_pattern(*one, fit.nobs)
    return series


def _chosen(
    series: Floats, seasons: Seasons, trend: Trend | None, regressors: Regressors
) -> tuple[Order, Trend, Regressors]:
    regressors = with_harmonics(series, Order(), regressors, seasons.harmonics)
    best = preliminary_fits(series, seasons.lag, trend, regressors).fits[0]
    return best.orders, best.trend, regressors


def find_outliers(
    z: FitOrSeries,
    order: OrderLike | None = None,
    seasonal_order: OrderLike | None = None,
    *,
    trend: Trend | None = None,
    period: Period = None,
    regressors: Any = None,
    absent: Absent = "gap",
    kinds: Sequence[Kind] = KINDS,
    alpha: float = 0.05,
    seed: int | None = None,
    threads: int | None = None,
) -> Outliers:
    """Find pulses, steps and decays, and estimate them with the model (Chen and Liu, 1993).

    Pass a series, with or without its orders, or a fitted model. Orders left out are chosen, and
    chosen again once the outliers are out. The threshold is simulated for this model, length and
    `kinds`, so that a share `alpha` of clean Gaussian series show an outlier. A run of bad values
    comes back as neighbouring pulses. At most a fifth of the values are named, and at most 100.
    Gaps and `absent` are as in `fit_arma`.

    >>> import fccm_rs as fc
    >>> z = fc.Arma(ar=[0.6]).simulate(200, seed=1)
    >>> z[70] += 8
    >>> [(one.position, one.kind) for one in fc.find_outliers(z).outliers]
    [(70, 'pulse')]
    """
    alpha = as_level("alpha", alpha)
    seed = as_seed(seed)
    threads = as_threads(threads)
    sought = as_grid("kinds", kinds, lambda name, kind: as_choice(name, kind, KINDS))
    seasons = None
    if is_fit(z):
        if any(given is not None for given in (order, seasonal_order, trend, regressors)):
            raise InputError("a fitted model has its own orders and trend; pass it alone")
        fit = as_fit(z)
        series = fit.series
        dates = fit.dates
        timeline, name = timeline_of_fit(fit), None
        require_default_absent(absent)
        model = (fit.orders, fit.trend, replace(fit.regressors, outliers=()))
    else:
        sample = take_with_gaps("z", z, absent, period)
        series, dates = sample.values, sample.dates
        timeline, name = sample.timeline, sample.name
        if np.mean(np.diff(observed("z", series, MIN_NOBS)) == 0) > _MOST_REPEATS:
            raise InputError(
                "most values of z repeat the one before, "
                "so it has no usual noise against which to measure an outlier"
            )
        refuse_lone_season(order, seasonal_order)
        own = as_regressors(regressors, sample)
        seasons = Seasons.of(period, timeline)
        if order is None:
            model = _chosen(series, seasons, trend, own)
        else:
            orders = Order.of(order, seasonal_order, seasons.shortest)
            waves = seasons.harmonics if orders.period == 1 else ()
            model = (
                orders,
                checked_trend(own, orders, trend),
                with_harmonics(series, orders, own, waves),
            )
            seasons = None
    cleaned = series
    for _ in range(_ROUNDS):
        orders, terms, columns = model
        start = estimate(cleaned, orders, terms, dates, columns, thorough=False).coefficients
        kernel = regression(series, orders, terms, columns.columns(len(series)))
        prices, draws = kernel.outlier_thresholds(start, sought, alpha, seed, threads)
        found, coefficients = kernel.outliers(start, min(prices), sought)
        columns = replace(columns, outliers=tuple(found))
        fit = estimate(series, orders, terms, dates, columns, given=coefficients)
        cleaned = _adjusted(fit)
        if seasons is None or not found:
            break
        model = _chosen(cleaned, seasons, trend, own)
        if (*model[:2], model[2].harmonics) == (orders, terms, columns.harmonics):
            break
    fit = on_timeline(fit, timeline)
    return Outliers(
        outliers=outliers_of(fit),
        model=fit,
        threshold=math.sqrt(min(prices)),
        thresholds=dict(zip(sought, map(math.sqrt, prices), strict=True)),
        alpha=alpha,
        nobs=len(series),
        reps=draws,
        seed=seed,
        adjusted=timeline.at_rows(cleaned, name),
    )
