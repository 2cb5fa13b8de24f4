"""Rivera's (2017) Uₙ, which compares a model with a larger one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .. import _core
from .._base.validation import as_level
from ..errors import InputError
from ..estimation import ArimaFit, FitOrSeries, Order, OrderLike, Trend
from ..simulation import Call, Progress
from ._checks import FitTestResult, Refits, Shocks, model_of, resamples


class NestedVariance(Refits):
    name = "nested-variance"
    title = "Nested variance ratio (Un)"
    takes_larger = True

    @property
    def _wider(self) -> Order:
        """The model with the regular lags of `larger`, which must take in its own."""
        order = self.orders
        asked = Order.of(self.larger)
        wider = replace(order, ar=asked.ar, ma=asked.ma)
        contains = set(order.ar) <= set(wider.ar) and set(order.ma) <= set(wider.ma)
        if not contains or wider == order or asked.d not in (0, order.d):
            raise InputError(f"larger must contain {order} and add to it, which {asked} does not")
        return wider

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        return f"{self.orders} is enough", f"{self._wider} fits better"

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        if len(lags) > 1:
            raise InputError("'nested-variance' has no lag length")
        larger = self._wider.estimator(self.orders.trend(self.trend))
        return _core.variance_ratio_statistic(self.estimator, larger)


def nested_variance_test(
    z: FitOrSeries,
    order: OrderLike | None = None,
    *,
    larger: OrderLike,
    trend: Trend | None = None,
    alpha: float = 0.05,
    innovations: Shocks = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Uₙ, the shocks' variance under `order` over that under a `larger` one (Rivera, 2017, 4.8).

    Only large values reject. The thesis also rejects the smallest, which costs power for nothing.

    >>> import fccm_rs as fc
    >>> z = fc.Arma(ar=[0.1, 0.4]).simulate(200)
    >>> fc.nested_variance_test(z, (1, 0), larger=(2, 0)).reject
    True
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    test = NestedVariance.of(larger=larger, resample=resamples(innovations))
    return test.run(model_of(z, order, trend), call)
