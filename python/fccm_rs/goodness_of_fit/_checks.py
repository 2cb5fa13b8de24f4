"""What every test of a fitted model shares: its description, its bootstrap and its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take
from .._base.text import Report, p_equals, percent
from .._base.validation import Dates, Floats, as_choice
from .._base.warning import warn
from ..errors import InputError
from ..estimation import (
    TREND,
    ArimaFit,
    FitOrSeries,
    Order,
    OrderLike,
    Trend,
    as_noise_fit,
    estimate,
    is_fit,
    noise_fit,
)
from ..results import TestResult
from ..simulation import (
    AUTOMATIC,
    DRAWS,
    METHOD,
    Batch,
    Call,
    Columns,
    Decision,
    Design,
    LagRule,
    Process,
    Stationary,
    as_draws,
    known_law,
    option,
)

Shocks = Literal["normal", "resample"]
Check = tuple[str, int]
"""A statistic's name in the core, with its lag length or other size."""


def model_of(
    data: FitOrSeries, order: OrderLike | None = None, trend: Trend | None = None
) -> ArimaFit:
    """A fit as it stands, a series with its order, or residuals as a fit of white noise."""
    if is_fit(data):
        if order is not None or trend is not None:
            raise InputError("a fitted model has its own orders and trend; pass it alone")
        return as_noise_fit(data)
    sample = take("z", data)
    orders = Order() if order is None else Order.of(order)
    _core.check_series("z", sample.values, 8, False)
    return estimate(sample.values, orders, orders.trend(trend), sample.dates)


def _observed(fit: ArimaFit, statistic: _core.Statistic) -> list[float]:
    """A statistic of the differenced series; too short a series is told its own minimum."""
    _core.check_series("z", fit.series, statistic.min_nobs() + fit.orders.lost, True)
    return statistic.observe(fit.differenced)


def observe(fit: ArimaFit, checks: Sequence[Check]) -> list[float]:
    """The statistics at the fit's own coefficients."""
    return _observed(fit, _core.checks_statistic(fit.estimator, checks, fit.coefficients))


def refitting(fit: ArimaFit, checks: Sequence[Check]) -> _core.Statistic:
    """The same statistics, with the model estimated again on each series."""
    return _core.checks_statistic(fit.estimator, checks, None)


def fitted_process(fit: ArimaFit, resample: bool = False) -> _core.Process:
    """The fitted model, driven by Gaussian shocks or by its own residuals."""
    process = Stationary(fit.noise).kernel
    return process.resampling(np.asarray(fit.residuals)) if resample else process


def resamples(innovations: Shocks) -> bool:
    return as_choice("innovations", innovations, ("normal", "resample")) == "resample"


@dataclass(frozen=True, eq=False, kw_only=True)
class FitTestResult(TestResult):
    """The outcome of a test of a fitted model.

    Attributes
    ----------
    test, model
        The names of the test and of the model.
    residuals
        The number of residuals: `nobs` less those that differencing takes.
    df
        The degrees of freedom of the statistic's χ² or gamma limit, if it has one.
    """

    test: str
    model: str
    residuals: int
    df: float | None = None

    def _own_figures(self) -> list[tuple[str, str]]:
        rows = [("lags", str(self.lags))] if self.lags else []
        return rows + ([] if self.df is None else [("degrees of freedom", f"{self.df:.4g}")])

    def describe(self) -> Report:
        level = percent(self.alpha)
        p = p_equals(self.pvalue)
        if self.reject:
            verdict = (
                f"The test rejects {self.model} at the {level} level ({p}): {self.alternative}."
            )
        else:
            verdict = f"The test finds no fault with {self.model} at the {level} level ({p})."
        own = [
            ("statistic", f"{self.statistic:.6g}"),
            *self._own_figures(),
            ("residuals", f"{self.residuals:,}"),
        ]
        return Report(f"{Design.titles[self.test]} test", verdict, self._figures(*own))


class FitTestFields(Decision):
    """The fields of a `FitTestResult`."""

    nobs: int
    lags: int
    test: str
    model: str
    residuals: int
    null: str
    alternative: str


@dataclass(frozen=True)
class FitTest(Design):
    """A test of a model of `order`, which in a study defaults to that of the process's noise.

    `larger` and `two_sided` are stored for every such test, and serve "nested-variance" alone.
    """

    order: OrderLike | None = option(None, "The model's orders, such as 1,0.")
    seasonal_order: OrderLike | None = option(None, "P,D,Q,s such as 0,1,1,12.")
    trend: Trend | None = option(None, TREND)
    method: str = option("", METHOD)
    resample: bool = option(False, "Draw shocks from the residuals, not from the normal law.")
    draws: int = option(999, DRAWS)
    larger: OrderLike | None = option(None, "p,q of the larger model.")
    two_sided: bool = option(False, "Reject the smallest values too.")

    methods: ClassVar[tuple[str, ...]] = ("simulate",)
    null = Stationary()
    lag_rule = LagRule(AUTOMATIC, least=1)
    takes_larger: ClassVar[bool] = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", self.method or self.methods[0])
        object.__setattr__(self, "trend", self.orders.trend(self.trend))
        super().__post_init__()
        as_draws(self.draws)
        if (self.larger is not None) != self.takes_larger:
            raise InputError("larger=(p, q) goes with 'nested-variance', which needs it")

    @cached_property
    def orders(self) -> Order:
        return Order.of((0, 0) if self.order is None else self.order, self.seasonal_order)

    @property
    def estimator(self) -> _core.Estimator:
        return self.orders.estimator(self.orders.trend(self.trend))

    @property
    def columns(self) -> Columns:
        return Columns(self.name, "both" if self.two_sided else "upper")

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        raise NotImplementedError

    def size(self, nobs: int, lags: int) -> int:
        """The lag length or the bandwidth for this many residuals; 0 if the test has neither."""
        return 0

    def checks(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> list[Check]:
        return [(name, self.size(nobs, length)) for length in lags for name in columns]

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return _core.checks_statistic(self.estimator, self.checks(nobs, lags, columns), None)

    def kernels(
        self, fit: ArimaFit, nobs: int, lags: int
    ) -> tuple[_core.Statistic, _core.Statistic]:
        """The columns at the fit's own coefficients, and the evidence when it is fitted again."""
        checks = self.checks(nobs, [lags], self.columns.observed)
        at_given = _core.checks_statistic(fit.estimator, checks, fit.coefficients)
        return at_given, refitting(fit, checks[:1])

    def null_model(self, lags: Sequence[int]) -> _core.NullModel | None:
        if self.method != "simulate":
            return None
        return _core.fitted_null(self.estimator, False, bool(self.resample))

    def under(self, process: Process) -> Self:
        if self.orders.lost:
            raise InputError(
                "these tests are studied on stationary series: "
                "give order=(p, q), with no difference"
            )
        if self.order is not None:
            return self
        noise = process.noise
        season = (len(noise.seasonal_ar), 0, len(noise.seasonal_ma), noise.period)
        seasonal_order = self.seasonal_order or (season if noise.period > 1 else None)
        return self.but(order=(len(noise.ar), len(noise.ma)), seasonal_order=seasonal_order)

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        return self, self.orders.difference(series)

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        return {"lags": self.size(batch.nobs, batch.lags)}

    def fit(self, data: FitOrSeries) -> ArimaFit:
        """A fit as it stands, or the design's model of a series."""
        if is_fit(data):
            return as_noise_fit(data)
        sample = take("z", data)
        return noise_fit(
            estimate(sample.values, self.orders, self.orders.trend(self.trend), sample.dates)
        )

    def of_fit(self, fit: ArimaFit) -> Self:
        """This test of the fit's own model."""
        return self.but(order=fit.order, seasonal_order=fit.seasonal_order, trend=fit.trend)

    def result(
        self, fit: ArimaFit, observed: Mapping[str, float], fields: FitTestFields
    ) -> FitTestResult:
        return FitTestResult(**fields)

    def run(self, data: FitOrSeries, call: Call) -> FitTestResult:
        if self.two_sided:
            raise InputError("two_sided is for batches and studies")
        fit = self.fit(data)
        test = self.of_fit(fit)
        columns = test.columns
        count = fit.nobs - fit.orders.lost
        lags = test.size(count, test.lag_rule.of_call(call.lags))
        at_given, refitted = test.kernels(fit, count, lags)
        observed = dict(zip(columns.observed, _observed(fit, at_given), strict=True))
        if test.method == "simulate":
            process = fitted_process(fit, bool(test.resample))
            law = test.simulation(call).laws(process, refitted, count, columns.tail == "lower")[0]
        else:
            if test.resample:
                warn("innovations='resample' has no effect without method='simulate'")
            law = known_law(test, count, int(observed.get(columns.indexed_by or "", lags)))
        null, alternative = test.hypotheses(fit)
        fields: FitTestFields = {
            **test.decide(law, observed[columns.evidence], call),
            "nobs": fit.nobs,
            "lags": lags,
            "test": test.name,
            "model": fit.name,
            "residuals": count,
            "null": null,
            "alternative": alternative,
        }
        return test.result(fit, observed, fields)


class Refits(FitTest):
    """A test whose `statistic` compares fits of its own, and so takes no given coefficients."""

    def kernels(
        self, fit: ArimaFit, nobs: int, lags: int
    ) -> tuple[_core.Statistic, _core.Statistic]:
        statistic = self.statistic(nobs, [lags], self.columns.observed)
        return statistic, statistic
