"""Castaño's (2005) test QMIN, of a random walk against a line, both with ARMA errors."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take
from .._base.text import Report, Verbatim, p_equals, percent
from .._base.validation import Dates, Floats, as_choice, as_level
from .._base.warning import warn
from ..errors import InputError, SizeWarning
from ..estimation import ArimaFit, Lags, Order, OrderLike, estimate
from ..results import TestResult
from ..simulation import (
    DRAWS,
    METHOD,
    Batch,
    Call,
    Columns,
    Decision,
    Design,
    LagRule,
    Law,
    Process,
    Progress,
    RandomWalk,
    Table,
    as_draws,
    option,
)
from ._rule import RULE_COLUMNS, conclusion_of, conclusions, oversized, simulated_rule
from ._ta import FORM, FORMS, Form

_MIN_NOBS = 15
_MOST_AR_LAGS = 20
_SIZE_LENGTH = 5000  # a longer series has the size of one this long, as near as is worth the wait
_NESTED_REPS = 400


def approximating_order(series: Floats) -> Order:
    """The autoregression of the differences with the lowest AIC, of at most n^(1/3) lags."""
    changes = np.diff(series)
    partials = _core.pacf(changes, min(int(len(series) ** (1 / 3) + 1e-9), _MOST_AR_LAGS))[1:]
    aic = np.cumsum(np.r_[0.0, len(changes) * np.log1p(-(partials**2)) + 2])
    return Order.of((int(np.argmin(aic)), 0))


@dataclass(frozen=True, eq=False, kw_only=True)
class QminResult(TestResult):
    """The outcome of `qmin_test`.

    Attributes
    ----------
    q0, q1
        The portmanteau statistic under the random walk and under the line. `statistic` is the
        smaller, or with `method="bootstrap"` twice the line's gain in log-likelihood.
    order, df
        The noise's (p, q), and `lags` − p − q.
    null_model, trend_model
        The two fits. `to_statsmodels()` turns either into a statsmodels result.
    actual_size
        How often the test rejects when the series follows `null_model`.
    conclusion
        "random walk", "linear trend" (only if it fits better) or "neither".
    """

    form: str
    order: tuple[Lags, Lags]
    df: int
    q0: float
    q1: float
    actual_size: float
    conclusion: str
    null_model: ArimaFit
    trend_model: ArimaFit

    def verdict(self) -> str:
        p = p_equals(self.pvalue)
        if self.conclusion == "random walk":
            return (
                f"The series behaves like a random walk with drift and ARMA errors ({p}). "
                "Difference it."
            )
        if self.conclusion == "linear trend":
            return (
                "A straight line with ARMA errors fits better than a random walk with them, "
                "so the test rejects the unit root."
            )
        return (
            f"Neither model fits ({p}): both leave autocorrelation. "
            "This is not evidence of a deterministic trend; try a higher order."
        )

    def _caution(self) -> str:
        if not oversized(self.actual_size, self.alpha):
            return ""
        if self.null_model.noise.polynomials[1].sum() < 0.01:
            return (
                "Note: the fitted random walk has an MA root at 1, "
                "which makes it a line plus noise itself. "
                f"The actual size of {percent(self.actual_size)} is for that limit: "
                "no test can tell it from a random walk whose MA root is nearly 1."
            )
        weight = " Do not rely on this rejection; use trend_test." if self.reject else ""
        return f"Caution: {_size_message(self.actual_size, self.alpha)}.{weight}"

    def describe(self) -> Report:
        figures = self._figures(
            ("conclusion", self.conclusion),
            ("Q0 (random walk)", f"{self.q0:.6g}"),
            ("Q1 (linear trend)", f"{self.q1:.6g}"),
            ("likelihood ratio" if self.method == "bootstrap" else "QMIN", f"{self.statistic:.6g}"),
            ("lags", f"{self.lags}, {self.form.title()} form, {self.df} degrees of freedom"),
            ("actual size", f"{percent(self.actual_size)} at a nominal {percent(self.alpha)}"),
        )
        models = (
            f"random walk:  {self.null_model.equation()}\nlinear trend: "
            f"{self.trend_model.equation()}"
        )
        return Report(
            "QMIN test (Castaño, 2005)", self.verdict(), self._caution(), Verbatim(models), figures
        )


def _size_message(size: float, alpha: float) -> str:
    return (
        f"on data like yours this rule rejects a true unit root {percent(size)} of the time, "
        f"not {percent(alpha)}"
    )


@dataclass(frozen=True)
class Qmin(Design):
    """In a study, `order` defaults to that of the process's own noise."""

    order: OrderLike | None = option(None, "The model's orders, such as 1,0.")
    form: Form = option("ljung-box", FORM)
    method: str = option("asymptotic", METHOD)
    draws: int = option(499, DRAWS)

    name = "qmin"
    title = "QMIN"
    methods = ("asymptotic", "simulate", "bootstrap")
    single_methods = ("simulate",)
    reps = 1999
    tabulated = "minimum"

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("form", self.form, FORMS)
        as_draws(self.draws)
        if self.order is not None:
            object.__setattr__(self, "order", self._noise.order[::2])

    @cached_property
    def _noise(self) -> Order:
        return Order() if self.order is None else Order.of_arma(self.order)

    @property
    def columns(self) -> Columns:
        return Columns("likelihood-ratio") if self.method == "bootstrap" else RULE_COLUMNS

    @property
    def lag_rule(self) -> LagRule:
        return LagRule(default=max(5, self._noise.parameters + 3), least=1)

    def _degrees_of_freedom(self, lags: int) -> int:
        if lags <= (fitted := self._noise.parameters):
            raise InputError(f"lags must be more than p + q = {fitted}, not {lags}")
        return lags - fitted

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        if "likelihood-ratio" in columns:
            return _core.likelihood_ratio_statistic(self._noise.estimator("c"))
        if "score" in columns:
            self._degrees_of_freedom(min(lags))
        return _core.qmin_statistic(self._noise.estimator("c"), lags, self.form, columns)

    def limit(self, lags: int) -> Law:
        return Law.chi2(self._degrees_of_freedom(lags))

    def law(self, nobs: int, index: int) -> Law:
        return self.limit(index)

    def null_model(self, lags: Sequence[int]) -> _core.NullModel | None:
        if self.method != "bootstrap":
            return None
        if len(lags) > 1:
            raise InputError("the likelihood-ratio bootstrap has no lag length; give one or none")
        return _core.fitted_null(self._noise.estimator("c"), True, False)

    def under(self, process: Process) -> Self:
        degrees = [len(polynomial) - 1 for polynomial in process.noise.polynomials]
        return self.but(order=degrees) if self.order is None else self

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        _core.check_series("z", series, _MIN_NOBS, False)
        if self.order is not None:
            return self, series
        return self.but(order=approximating_order(series).order[::2]), series

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        if self.method == "bootstrap":
            return {}
        sums = {"q0": batch.observed["null"], "q1": batch.observed["trend"]}
        return {"conclusion": conclusions(batch), **sums, "lags": batch.lags}

    def _by_likelihood(
        self, ratio: float, walk: _core.Process, nobs: int, call: Call
    ) -> tuple[Decision, float]:
        """The bootstrap's decision, and its size by a bootstrap of each of further draws."""
        simulation = self.simulation(call)
        decision = self.decide(self.simulated_law(walk, nobs, 0, simulation), ratio, call)
        draws = min(simulation.reps, max(199, math.ceil(2 / call.alpha) - 1))
        nested = self.but(draws=draws).bootstrap(nobs, [0], self.columns.observed, 0, call.alpha)
        assert nested is not None
        outer = simulation._replace(reps=_NESTED_REPS)
        pvalues = outer.draws(walk, nested, min(nobs, _SIZE_LENGTH // 10))[0]
        return decision, float(np.mean(pvalues[~np.isnan(pvalues)] <= call.alpha))

    def _by_rule(
        self, score: float, walk: _core.Process, nobs: int, lags: int, call: Call
    ) -> tuple[Decision, float]:
        """The rule's decision, and its size among draws of the fitted walk."""
        length = nobs if self.method == "simulate" else min(nobs, max(_SIZE_LENGTH, 2 * lags))
        simulated = simulated_rule(self, walk, length, lags, self.simulation(call))
        if call.table is not None:
            law = self.table_law(call, nobs, lags, score, ["form", "order"])
        else:
            law = simulated if self.method == "simulate" else self.limit(lags)
        decision = self.decide(law, score, call)
        size = simulated.beyond(law.critical_value(call.alpha))
        return decision if law is simulated else {**decision, **simulated.provenance(size)}, size

    def run(self, data: ArrayLike, call: Call) -> QminResult:
        sample = take("z", data)
        dates = sample.dates
        test, series = self.prepare(sample.values, dates)
        if test is not self:
            return test.run(sample, call)
        nobs = len(series)
        noise = self._noise
        lags = self.lag_rule.of_call(call.lags)
        df = self._degrees_of_freedom(lags)
        q0, q1, score = self.statistic(nobs, [lags], ["null", "trend", "score"]).observe(series)
        null_model = estimate(series, replace(noise, d=1), "c", dates)
        trend_model = estimate(series[1:], noise, "ct", None if dates is None else dates[1:])
        walk = RandomWalk(null_model.noise).kernel
        if self.method == "bootstrap" and call.table is None:
            ratio = 2 * (trend_model.loglik - null_model.loglik)
            decision, size = self._by_likelihood(ratio, walk, nobs, call)
            trend_wins = decision["reject"]
        else:
            decision, size = self._by_rule(score, walk, nobs, lags, call)
            decision["statistic"] = min(q0, q1)
            trend_wins = q1 < q0
        if oversized(size, call.alpha):
            warn(_size_message(size, call.alpha), SizeWarning)
        return QminResult(
            **decision,
            nobs=nobs,
            lags=lags,
            null="a random walk with drift and ARMA errors",
            alternative="a straight line plus ARMA errors",
            form=self.form,
            order=noise.order[::2],
            df=df,
            q0=q0,
            q1=q1,
            actual_size=size,
            conclusion=conclusion_of(decision["reject"], trend_wins),
            null_model=null_model,
            trend_model=trend_model,
        )


def qmin_test(
    z: ArrayLike,
    order: OrderLike | None = None,
    *,
    lags: int | None = None,
    alpha: float = 0.05,
    method: Literal["asymptotic", "simulate", "bootstrap"] = "asymptotic",
    form: Form = "ljung-box",
    table: Table | None = None,
    reps: int = 1999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> QminResult:
    """Test a random walk against a line, both with ARMA(p, q) errors (Castaño, 2005, 4.4).

    Both models are fitted by exact likelihood, and Q⁰ and Q¹ are the portmanteau statistics of
    their residuals. With no `order`, the errors are the autoregression that AIC picks, of at
    most n^(1/3) lags. `lags` defaults to 5, or p + q + 3 if that is more.

    - "asymptotic" is the thesis's rule: reject if Q¹ < Q⁰, where the p-value is 0, or if QMIN
      passes χ²(`lags` − p − q). It can reject a true unit root far too often, so read
      `actual_size`, which is simulated `reps` times under the fitted random walk.
    - "simulate" is the same rule with critical values and p-value from that simulation. As in
      `tmin_test`, `reject` holds exactly when `pvalue <= actual_size`.
    - "bootstrap" refers the two models' likelihood ratio to that simulation. It holds its level
      where the rule does not, at a cost in power.

    A `table` from `critical_values` takes the place of χ² in the first.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> fc.qmin_test(gnp, order=(1, 0)).conclusion
    'random walk'
    """
    call = Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table)
    return Qmin.of(order=order, form=form, method=method).run(z, call)
