"""The goodness-of-fit tests as the engine tabulates and batches them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from .. import _core
from .._validation import Floats, as_choice, as_integer
from ..errors import InputError
from ..estimation.order import TRENDS, Order
from ..simulation.designs import AUTOMATIC, PORTMANTEAU, Design, as_draws
from ..simulation.laws import Law
from ..simulation.processes import Process, Stationary
from .portmanteau import default_lags, limit_of, too_few_lags
from .rivera import containing, refuse_white_noise
from .spectral import SMOOTHING, default_bandwidth


@dataclass(frozen=True)
class FitDesign(Design):
    """A check of a model of `order` (p, q), which defaults to that of the process's own noise.

    `lags` is the lag length or the bandwidth. With `method="simulate"` each series gets `draws`
    draws, Gaussian or with `resample` from its residuals. `larger` and `two_sided` belong to
    "nested-variance".
    """

    check: str = field(default="", repr=False)
    order: Any = None
    seasonal_order: Any = None
    trend: str = "c"
    method: str | None = None
    resample: bool = False
    draws: int = 999
    larger: Any = None
    two_sided: bool = False

    def __post_init__(self) -> None:
        methods = ("asymptotic", "simulate") if self.check in PORTMANTEAU else ("simulate",)
        object.__setattr__(self, "method", as_choice("method", self.method or methods[0], methods))
        as_choice("trend", self.trend, TRENDS)
        as_draws(self.draws)
        if self._order.lost:
            raise InputError(
                "these tests are studied on stationary series: give order=(p, q), with no "
                "difference"
            )
        if (self.larger is None) == (self.check == "nested-variance"):
            raise InputError("larger=(p, q) goes with 'nested-variance', which needs it")

    @property
    def _order(self) -> Order:
        return Order.of((0, 0) if self.order is None else self.order, self.seasonal_order)

    @property
    def lower_tail(self) -> bool:
        return self.check == "gaussian-arma"

    @property
    def by_pvalue(self) -> bool:
        return self.method == "simulate" or self.check == "fccm"

    def default_lags(self, tabulating: bool) -> int:
        return AUTOMATIC

    def check_lags(self, name: str, lags: Any) -> int:
        return AUTOMATIC if lags in (None, "auto", AUTOMATIC) else as_integer(name, lags, 1)

    def null(self) -> Process:
        return Stationary()

    def under(self, process: Process) -> Self:
        if self.order is not None:
            return self
        noise = process.noise
        season = (
            (len(noise.seasonal_ar), 0, len(noise.seasonal_ma), noise.period)
            if noise.period > 1
            else None
        )
        return replace(
            self, order=(len(noise.ar), len(noise.ma)), seasonal_order=self.seasonal_order or season
        )

    def _size(self, nobs: int, lags: int) -> int:
        if self.check in PORTMANTEAU:
            order = self._order
            return (
                default_lags(self.check, nobs, order.parameters, order.period)
                if lags == AUTOMATIC
                else lags
            )
        return (
            0
            if self.check not in SMOOTHING
            else default_bandwidth(max(nobs, 1))
            if lags == AUTOMATIC
            else lags
        )

    def _columns(self, names: Sequence[str], nobs: int, lags: Sequence[int]) -> _core.Statistic:
        checks = [(name, self._size(nobs, length)) for name in names for length in lags]
        return _core.checks_statistic(self._order.estimator(self.trend), checks, None)

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        if self.check != "nested-variance":
            return self._columns([self.check], nobs, lags)
        if len(lags) > 1:
            raise InputError("'nested-variance' has no lag length")
        small, large = self._order, containing(self._order, self.larger)
        return _core.variance_ratio_statistic(
            small.estimator(self.trend), large.estimator(self.trend)
        )

    def limit(self, lags: int) -> Law | None:
        known = self.check in PORTMANTEAU and self.check != "fccm" and lags != AUTOMATIC
        return limit_of(self.check, lags, self._order.parameters) if known else None

    def _law(self, nobs: int, lags: int) -> Law:
        if law := self.limit(size := self._size(nobs, lags)):
            return law
        raise too_few_lags(self.check, size, self._order.parameters)

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        return self._law(nobs, lags).critical_value(alpha)

    def _pvalues(
        self, nobs: int, lags: Sequence[int], seed: int, ceiling: float
    ) -> _core.Statistic:
        """The p-values first, and the statistics last."""
        if self.method == "asymptotic":
            return self._columns(["fccm-pvalue", "fccm"], nobs, lags)
        null = _core.fitted_null(self._order.estimator(self.trend), False, bool(self.resample))
        tail = "both" if self.two_sided else "lower" if self.lower_tail else "upper"
        statistic = self.statistic(nobs, lags)
        if self.check == "spectral-variance":
            refuse_white_noise(self._order)
            statistic = self._columns(["spectral-variance-gap", self.check], nobs, lags)
        return _core.bootstrap_statistic(statistic, null, tail, self.draws, seed, ceiling)

    def pvalues(self, nobs: int, lags: Sequence[int], ceiling: float) -> _core.Statistic:
        return self._pvalues(nobs, lags, 0, ceiling)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        return (
            self._pvalues(nobs, [lags], seed, 1.0)
            if self.by_pvalue
            else self.statistic(nobs, [lags])
        )

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        if not self.by_pvalue:
            law = self._law(nobs, lags)
            rows = np.c_[[law.pvalue(value) for value in rows[:, 0].tolist()], rows[:, 0]]
        found = super().decide(nobs, lags, alpha, rows[:, [0, -1]])
        return found | {"lags": self._size(nobs, lags)}
