"""TA, TMIN and QMIN as the engine tabulates them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .. import _core
from .._validation import Floats, as_choice
from ..errors import InputError
from ..estimation.order import Order
from ..simulation.designs import Design, as_draws
from ..simulation.laws import ScaledChi2
from ..simulation.processes import Process
from . import qmin
from .fccm_null import FORMS, exact_null, fccm_statistic

ONLY_INFINITY = sys.float_info.max
"""A threshold that only the score of TD < TA passes."""


def _by_rule(
    rows: Floats,
    names: tuple[str, str],
    threshold: float,
    tail: Callable[[float], float],
    least: float,
) -> dict[str, Any]:
    """A batch's columns from the two models' sums. `least` is the p-value when the line wins."""
    null, trend = rows.T
    wins, reject = trend < null, (trend < null) | (null > threshold)
    return {
        "statistic": rows.min(axis=1),
        "pvalue": np.where(wins, least, [tail(value) for value in null.tolist()]),
        "reject": reject,
        "conclusion": np.where(wins, "linear trend", np.where(reject, "neither", "random walk")),
        names[0]: null,
        names[1]: trend,
    }


@dataclass(frozen=True)
class TaDesign(Design):
    """TA, rejecting above its "exact" or its "asymptotic" critical value."""

    form: str = "box-pierce"
    method: str = "exact"

    def __post_init__(self) -> None:
        as_choice("form", self.form, FORMS)
        as_choice("method", self.method, ("exact", "asymptotic"))

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, self.form, "null")

    def limit(self, lags: int) -> ScaledChi2:
        return ScaledChi2(lags, 2.0)

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        if self.method == "asymptotic":
            return self.limit(lags).critical_value(alpha)
        return exact_null(nobs, lags, self.form).ta.critical_value(alpha)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        return self.statistic(nobs, [lags])

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        law = exact_null(nobs, lags, self.form).ta if self.method == "exact" else self.limit(lags)
        pvalues = np.array([law.pvalue(value) for value in rows[:, 0].tolist()])
        return {
            "statistic": rows[:, 0],
            "pvalue": pvalues,
            "reject": pvalues <= alpha,
            "lags": lags,
        }


@dataclass(frozen=True)
class TminDesign(Design):
    """TMIN, rejecting when TD < TA or above its critical value.

    `method="comparison"` rejects on TD < TA alone. `conditional=True` gives the quantiles of
    TMIN among the series that have TA ≤ TD.
    """

    form: str = "box-pierce"
    method: str = "exact"
    conditional: bool = False

    def __post_init__(self) -> None:
        as_choice("form", self.form, FORMS)
        as_choice("method", self.method, ("exact", "asymptotic", "comparison"))

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, self.form, "score" if self.conditional else "minimum")

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, self.form, "score")

    def limit(self, lags: int) -> ScaledChi2:
        return ScaledChi2(lags, 2.0)

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        if self.method == "comparison":
            return ONLY_INFINITY
        if self.method == "asymptotic":
            return self.limit(lags).critical_value(alpha)
        return exact_null(nobs, lags, self.form).tmin.critical_value(alpha)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        return fccm_statistic([lags], self.form, "null", "trend")

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        null, threshold = exact_null(nobs, lags, self.form), self.threshold(nobs, lags, alpha)
        tail, least = (
            (null.rule_tail, null.trend_wins)
            if self.method == "exact"
            else (self.limit(lags).pvalue, 0.0)
        )
        return _by_rule(rows, ("ta", "td"), threshold, tail, least) | {
            "lags": lags,
            "actual_size": null.rule_tail(threshold),
        }


@dataclass(frozen=True)
class QminDesign(Design):
    """QMIN with errors of `order`, by default that of the process's own noise.

    `method="bootstrap"` is the likelihood-ratio bootstrap, with `draws` draws for each series.
    """

    order: Any = None
    form: str = "ljung-box"
    method: str = "asymptotic"
    draws: int = 499

    def __post_init__(self) -> None:
        as_choice("form", self.form, FORMS)
        as_choice("method", self.method, ("asymptotic", "bootstrap"))
        as_draws(self.draws)
        if self.order is not None:
            object.__setattr__(self, "order", self._noise.order[::2])

    @property
    def _noise(self) -> Order:
        return Order.of_arma(self.order)

    @property
    def by_pvalue(self) -> bool:
        return self.method == "bootstrap"

    def under(self, process: Process) -> Self:
        own = [len(polynomial) - 1 for polynomial in process.noise.polynomials]
        return replace(
            self, order=Order.of_arma(own if self.order is None else self.order).order[::2]
        )

    def default_lags(self, tabulating: bool) -> int:
        return qmin.default_lags(self._noise)

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return qmin.qmin_statistic(self._noise, lags, self.form, "minimum")

    def limit(self, lags: int) -> ScaledChi2:
        return ScaledChi2(qmin.degrees_of_freedom(self._noise, lags))

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        self.limit(min(lags))
        return qmin.qmin_statistic(self._noise, lags, self.form, "score")

    def pvalues(self, nobs: int, lags: Sequence[int], ceiling: float) -> _core.Statistic:
        if len(lags) > 1:
            raise InputError("the likelihood-ratio bootstrap has no lag length; give one or none")
        return qmin.likelihood_bootstrap(self._noise, self.draws, ceiling)

    def adapt(self, series: Floats, dates: Any) -> tuple[Self, Floats]:
        if self.order is not None:
            return self, series
        _core.check_series("z", series, qmin.MIN_NOBS, False)
        return replace(self, order=qmin.approximating_order(series).order[::2]), series

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        if self.by_pvalue:
            return qmin.likelihood_bootstrap(self._noise, self.draws, 1.0, seed)
        self.limit(lags)
        return qmin.qmin_statistic(self._noise, [lags], self.form, "null", "trend")

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        if self.by_pvalue:
            return super().decide(nobs, lags, alpha, rows)
        law = self.limit(lags)
        return _by_rule(rows, ("q0", "q1"), law.critical_value(alpha), law.pvalue, 0.0) | {
            "lags": lags
        }
