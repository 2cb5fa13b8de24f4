"""The three tests that Rivera (2017) proposes."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from .. import _core
from .._validation import as_level
from ..errors import InputError
from ..estimation.order import Order, OrderLike
from ..simulation.laws import judge
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .checks import FitTestResult, about, fitted_process, model_of, observe, observed, refitting


def gaussian_arma_test(
    z: Any,
    order: OrderLike | None = None,
    *,
    trend: str | None = None,
    alpha: float = 0.05,
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test at once that z is Gaussian and that it is ARMA(p, q) (Rivera, 2017, equation 5.8).

    Wₙ is the Shapiro–Wilk statistic of the series whitened by the fitted model, with the size of
    its autocovariances at every lag added to the denominator. Small values reject. It is sharp on
    non-normality, and weaker than a portmanteau test on a wrong order. z may be a fitted model.

    >>> import fccm_rs as fc
    >>> heavy = fc.Stationary(fc.Arma(ar=[0.5]), innovations="t3").simulate(250)
    >>> fc.gaussian_arma_test(heavy, order=(1, 0)).reject
    True
    """
    alpha, fit, checks = as_level("alpha", alpha), model_of(z, order, trend), [("gaussian-arma", 0)]
    (value,), fields = observe(fit, checks), about(fit, "gaussian-arma")
    run = Simulation.of(reps, seed, threads, progress, alpha)
    law = run.law(fitted_process(fit), refitting(fit, checks), fields["residuals"], lower_tail=True)
    return FitTestResult(
        **judge(law, value, alpha),
        **fields,
        lags=0,
        method="simulate",
        null="the series is Gaussian and follows the model",
        alternative="the shocks are not Gaussian, or the order is wrong",
    )


def refuse_white_noise(order: Order) -> None:
    """Rₙ needs a model with a coefficient."""
    if not order.parameters:
        raise InputError("for white noise the ratio is always 1; give an order such as (1, 0)")


def spectral_variance_test(
    z: Any,
    order: OrderLike | None = None,
    *,
    trend: str | None = None,
    alpha: float = 0.05,
    innovations: str = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Rₙ, the integral of the fitted spectrum over the sample variance (Rivera, 2017, 4.3).

    This test has almost no power, as its author found: a fitted model matches the variance
    whether or not it is right. It is here for completeness; use `portmanteau_test`. The sample
    variance is taken about the least-squares fit of the `trend` terms.

    Both sides of 1 reject, and `critical_values` are those of the side on which Rₙ lies. The
    bootstrap is of |Rₙ − 1| over the sum of the fitted ψ²ⱼ, j ≥ 1: the thesis's equal tails of Rₙ
    itself reject a right model only about 2% of the time at the 5% level.

    >>> import fccm_rs as fc
    >>> round(fc.spectral_variance_test(fc.Arma(ar=[0.5]).simulate(500), (1, 0)).statistic, 1)
    1.0
    """
    alpha, fit = as_level("alpha", alpha), model_of(z, order, trend)
    refuse_white_noise(fit._order)
    checks, fields = [("spectral-variance-gap", 0)], about(fit, "spectral-variance")
    gap, ratio = observe(fit, [*checks, ("spectral-variance", 0)])
    run = Simulation.of(reps, seed, threads, progress, alpha)
    law = run.law(fitted_process(fit, innovations), refitting(fit, checks), fields["residuals"])
    outcome, scale = (
        judge(law, gap, alpha),
        math.copysign(fit.noise.autocovariances(0)[0] - 1, ratio - 1),
    )
    critical = {level: 1 + scale * value for level, value in outcome["critical_values"].items()}
    return FitTestResult(
        **outcome | {"statistic": ratio, "critical_values": critical},
        **fields,
        lags=0,
        method="simulate",
        null="the model has the series' variance",
        alternative="its variance differs from the sample's",
    )


def containing(order: Order, larger: Any) -> Order:
    """`order` with the regular lags of `larger`, which must take in its own."""
    given = Order.of(larger)
    wider = replace(order, ar=given.ar, ma=given.ma)
    if (
        not (set(order.ar) <= set(wider.ar) and set(order.ma) <= set(wider.ma))
        or wider == order
        or given.d not in (0, order.d)
    ):
        raise InputError(f"larger must contain {order} and add to it, which {given} does not")
    return wider


def nested_variance_test(
    z: Any,
    order: OrderLike | None = None,
    *,
    larger: OrderLike,
    trend: str | None = None,
    alpha: float = 0.05,
    innovations: str = "normal",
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
    alpha, fit = as_level("alpha", alpha), model_of(z, order, trend)
    wider, fields = containing(fit._order, larger), about(fit, "nested-variance")
    statistic = _core.variance_ratio_statistic(
        fit._order.estimator(fit.trend), wider.estimator(fit.trend)
    )
    (value,), run = observed(fit, statistic), Simulation.of(reps, seed, threads, progress, alpha)
    return FitTestResult(
        **judge(
            run.law(fitted_process(fit, innovations), statistic, fields["residuals"]), value, alpha
        ),
        **fields,
        lags=0,
        method="simulate",
        null=f"{fit._order} is enough",
        alternative=f"{wider} fits better",
    )
