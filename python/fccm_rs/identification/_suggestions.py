"""Ranks the orders that the correlogram suggests, and judges the differencing."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..estimation import ArimaFit, Lags, Order, estimate
from ..unit_root import differences_needed
from ._patterns import candidates, reason

_PASSES = 3


@dataclass(frozen=True)
class Suggestion:
    """A model that the right side points to, with the `reason` in words and its `bic`."""

    order: tuple[Lags, int, Lags]
    seasonal_order: tuple[Lags, int, Lags, int]
    reason: str
    bic: float

    @classmethod
    def of(cls, fit: ArimaFit) -> Suggestion:
        return cls(fit.order, fit.seasonal_order, reason(fit), fit.bic)

    def __str__(self) -> str:
        return str(Order.of(self.order, self.seasonal_order))


def shortlist(fit: ArimaFit, period: int) -> list[ArimaFit]:
    """The candidates' fits, best BIC first.

    A wrong filter distorts the right side, so it is read again under each new best model.
    """
    fits: dict[Order, ArimaFit | None] = {}
    best = fit
    for _ in range(_PASSES):
        for order in [fit.orders, *candidates(best, period)]:
            if order not in fits:
                fits[order] = None
                with suppress(InputError):  # too many coefficients for so short a series
                    fits[order] = estimate(fit.series, order, fit.trend, fit.dates, thorough=False)
        ranked = sorted(filter(None, fits.values()), key=lambda found: found.bic) or [fit]
        if ranked[0].orders == best.orders:
            break
        best = ranked[0]
    return ranked


def _largest_real_root(coefficients: tuple[float, ...], sign: int) -> float:
    """The inverse root nearest to 1 of 1 + sign·(c₁B + …), or 0 if there is none near."""
    roots = np.roots([1, *(sign * c for c in coefficients)])
    return float(max(roots.real[np.abs(roots.imag) < 0.05], default=0.0))


def differencing_faults(best: ArimaFit, settled: bool = False) -> tuple[list[str], list[str]]:
    """What the best model's roots say of too few differences, and of too many.

    Differences that the trend test has `settled` are not tested again.
    """
    order = best.orders
    noise = best.noise
    count = len(best.residuals)
    too_few = []
    too_many = []
    # The bounds are the 5% points of n(1 − root) at a true unit root: Dickey and Fuller's for AR,
    # and about 4 for MA. With few seasons they would take in every root, so they are capped.
    for kind, name, ar, ma, differences, cycles, bound in [
        ("regular", "d", noise.ar, noise.ma, order.d, count, 14.0),
        (
            "seasonal",
            "D",
            noise.seasonal_ar,
            noise.seasonal_ma,
            order.seasonal_d,
            count / order.period,
            3.0,
        ),
    ]:
        ar_root = _largest_real_root(ar, -1)
        ma_root = _largest_real_root(ma, 1)
        if ar_root > max(1 - bound / cycles, 0.8, ma_root + 0.05):
            too_few.append(
                f"The series may need another {kind} difference: "
                f"the right side dies out very slowly ({kind} AR root {ar_root:.2f}). "
                f"Try {name} = {differences + 1}."
            )
        if differences and ma_root > max(1 - 4 / cycles, 0.9, ar_root + 0.02):
            too_many.append(
                "The series looks over-differenced: "
                f"a {kind} MA root of {ma_root:.2f} undoes a difference. "
                f"Try {name} = {differences - 1}."
            )
    if settled:
        return too_few, too_many
    with suppress(InputError):  # too short for the tests
        tested = differences_needed(best.series, order.period)
        if not too_few and tested.d > order.d and tested.seasonal_d == order.seasonal_d:
            too_few.append(
                "The series may need another regular difference: a unit root is not rejected. "
                f"Try d = {order.d + 1}."
            )
    return too_few, too_many
