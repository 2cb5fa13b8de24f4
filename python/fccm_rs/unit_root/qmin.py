"""Castaño's (2005) trend test for autocorrelated errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._report import Report, Verbatim, p_equals, percent
from .._validation import Floats, as_choice, as_integer, as_level, as_series, index_of
from ..errors import InputError, warn_of_size
from ..estimation.fit import ArimaFit, estimate
from ..estimation.order import Order, OrderLike
from ..results import TestResult, plain
from ..simulation.laws import Law, ScaledChi2, critical_values_of, judge, provenance, table_law
from ..simulation.null import Simulation
from ..simulation.processes import RandomWalk
from ..simulation.progress import Progress
from ..simulation.table import Table
from .fccm import conclusion_of, oversized
from .fccm_null import FORMS

METHODS = ("asymptotic", "simulate", "bootstrap")
MIN_NOBS = 15
_MOST_AR_LAGS = 20
_SIZE_LENGTH = 5000  # a longer series has the size of one this long, as near as is worth the wait
_NESTED_REPS = 400


def qmin_statistic(order: Order, lags: Sequence[int], form: str, *outputs: str) -> _core.Statistic:
    """Columns out of "null" (Q⁰), "trend" (Q¹), "minimum" (QMIN) and "score" (∞ if Q¹ < Q⁰)."""
    return _core.qmin_statistic(order.estimator("c"), lags, form == "ljung-box", outputs)


def likelihood_bootstrap(
    order: Order, draws: int, ceiling: float, seed: int = 0
) -> _core.Statistic:
    """The p-value of `method="bootstrap"`, as a statistic."""
    estimator = order.estimator("c")
    ratio, null = (
        _core.likelihood_ratio_statistic(estimator),
        _core.fitted_null(estimator, True, False),
    )
    return _core.bootstrap_statistic(ratio, null, "upper", draws, seed, ceiling)


def degrees_of_freedom(order: Order, lags: int) -> int:
    if lags <= order.parameters:
        raise InputError(f"lags must be more than p + q = {order.parameters}, not {lags}")
    return lags - order.parameters


def default_lags(order: Order) -> int:
    return max(5, order.parameters + 3)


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
    order: tuple[Any, Any]
    df: int
    q0: float
    q1: float
    actual_size: float
    conclusion: str
    null_model: ArimaFit
    trend_model: ArimaFit

    def _verdict(self) -> str:
        p = p_equals(self.pvalue)
        if self.conclusion == "random walk":
            return (
                f"The series behaves like a random walk with drift and ARMA errors ({p}). "
                "Difference it."
            )
        if self.conclusion == "linear trend":
            return (
                "A straight line with ARMA errors fits better than a random walk with them, so "
                "the test rejects the unit root."
            )
        return (
            f"Neither model fits ({p}): both leave autocorrelation. This is not evidence of a "
            "deterministic trend; try a higher order."
        )

    def _caution(self) -> str:
        if not oversized(self.actual_size, self.alpha):
            return ""
        if self.null_model.noise.polynomials[1].sum() < 0.01:
            return (
                "Note: the fitted random walk has an MA root at 1, which makes it a line plus "
                f"noise itself. The actual size of {percent(self.actual_size)} is for that limit: "
                "no test can tell it from a random walk whose MA root is nearly 1."
            )
        weight = " Do not rely on this rejection; use trend_test." * self.reject
        return f"Caution: {_size_message(self.actual_size, self.alpha)}.{weight}"

    def _report(self) -> Report:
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
            "QMIN test (Castaño, 2005)",
            [self._verdict(), self._caution(), Verbatim(models), figures],
        )


def _size_message(size: float, alpha: float) -> str:
    return (
        f"on data like yours this rule rejects a true unit root {percent(size)} of the time, not "
        f"{percent(alpha)}"
    )


def _bootstrap_size(
    order: Order, null: _core.Process, nobs: int, run: Simulation, alpha: float
) -> float:
    nested = likelihood_bootstrap(order, min(run.reps, max(199, math.ceil(2 / alpha) - 1)), alpha)
    outer = Simulation(_NESTED_REPS, run.seed, run.threads, run.progress)
    pvalues = outer.draws(null, nested, min(nobs, _SIZE_LENGTH // 10))[0]
    return float(np.mean(pvalues[~np.isnan(pvalues)] <= alpha))


def qmin_test(
    z: ArrayLike,
    order: OrderLike | None = None,
    *,
    lags: int | None = None,
    alpha: float = 0.05,
    method: str = "asymptotic",
    form: str = "ljung-box",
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
    series, dates, alpha = as_series("z", z), index_of(z), as_level("alpha", alpha)
    method, form = as_choice("method", method, METHODS), as_choice("form", form, FORMS)
    _core.check_series("z", series, MIN_NOBS, False)
    noise = approximating_order(series) if order is None else Order.of_arma(order)
    lags = default_lags(noise) if lags is None else as_integer("lags", lags, 1)
    df, nobs = degrees_of_freedom(noise, lags), len(series)
    limit: Law = ScaledChi2(df)
    if table is not None:
        options = {"form": form, "order": plain(noise.order[::2])}
        limit, method = table_law(table, method, "qmin", options, nobs, lags), "table"
    run = Simulation.of(reps, seed, threads, progress, alpha)

    q0, q1 = qmin_statistic(noise, [lags], form, "null", "trend").observe(series)
    null_model = estimate(series, Order(noise.ar, 1, noise.ma), "c", dates)
    trend_model = estimate(series[1:], noise, "ct", None if dates is None else dates[1:])
    null, trend_wins = RandomWalk(null_model.noise)._kernel, q1 < q0
    if method == "bootstrap":
        law = run.law(null, _core.likelihood_ratio_statistic(noise.estimator("c")), nobs)
        outcome = judge(law, 2 * (trend_model.loglik - null_model.loglik), alpha)
        size, trend_wins = _bootstrap_size(noise, null, nobs, run, alpha), outcome["reject"]
    else:
        length = nobs if method == "simulate" else min(nobs, max(_SIZE_LENGTH, 2 * lags))
        minimum, score = run.laws(
            null, qmin_statistic(noise, [lags], form, "minimum", "score"), length
        )
        critical = critical_values_of(minimum if method == "simulate" else limit, alpha)
        size, observed = score.beyond(critical[alpha]), math.inf if trend_wins else q0
        pvalue = (score if method == "simulate" else limit).pvalue(observed)
        outcome = {
            "statistic": min(q0, q1),
            "pvalue": pvalue,
            "critical_values": critical,
            "alpha": alpha,
        }
        outcome |= provenance(score, pvalue if method == "simulate" else size)
        outcome["reject"] = observed > critical[alpha]
    if oversized(size, alpha):
        warn_of_size(_size_message(size, alpha))
    return QminResult(
        **outcome,
        nobs=nobs,
        lags=lags,
        method=method,
        null="a random walk with drift and ARMA errors",
        alternative="a straight line plus ARMA errors",
        form=form,
        order=noise.order[::2],
        df=df,
        q0=q0,
        q1=q1,
        actual_size=size,
        conclusion=conclusion_of(outcome["reject"], trend_wins),
        null_model=null_model,
        trend_model=trend_model,
    )
