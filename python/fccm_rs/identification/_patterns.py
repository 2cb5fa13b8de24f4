"""Reads candidate orders off the right side of a residual cross-correlogram.

Whatever the filter, the values past lag q of an ARMA(p, q) series obey the recursion of its AR
polynomial: they cut off if p = 0, and otherwise decay or swing as a damped wave.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from .._base.text import listing
from .._base.validation import Floats
from ..correlation import Correlogram, acf, residual_correlogram
from ..estimation import ArimaFit, Order

_PLAIN = [(p, q) for p, q in product(range(4), repeat=2) if p + q <= 4] + [(4, 0), (0, 4), (5, 0)]
_SEASONAL = [(p, q) for p, q in product(range(3), repeat=2) if p + q <= 2]
_PENALTY = 4.0  # the fall in misfit that one more coefficient must bring
_SPIKE = 3.0  # standard errors


def _closest(
    ccf: Correlogram, rho: Floats, step: int, count: int, orders: list[tuple[int, int]], keep: int
) -> list[tuple[int, int]]:
    """The orders whose recursion best fits the first `count` multiples of `step`."""
    centre = len(ccf.lags) // 2
    scores = {}
    for p, q in orders:
        if p + q > count:
            continue
        terms = np.arange(p + 1)
        rows = ccf.values[centre + step * (np.arange(q + 1, count + 1)[:, None] - terms)]
        # The misfit is measured against the variance that φ(B)z would have, at the best φ.
        variance = rho[step * np.abs(terms[:, None] - terms)]
        misfit = np.linalg.eigvals(np.linalg.solve(variance, rows.T @ rows)).real.min()
        scores[p, q] = ccf.nobs * misfit + _PENALTY * (p + q)
    return sorted(scores, key=scores.__getitem__)[:keep]


def _isolated_spikes(ccf: Correlogram, last: int) -> tuple[int, ...]:
    """The lags of a few spikes with gaps between them, which suggest a subset moving average."""
    spikes = [k for k in range(1, last + 1) if abs(ccf.at(k)) * np.sqrt(ccf.nobs) > _SPIKE]
    return tuple(spikes) if 0 < len(spikes) <= 3 and spikes[-1] >= len(spikes) + 2 else ()


def candidates(fit: ArimaFit, period: int) -> list[Order]:
    """A short list of orders, all with the differences of `fit`."""
    z = fit.differenced
    seasons = min(4, len(z) // (3 * period)) if period > 1 else 0
    near = min(10, len(z) // 4, max(3, period // 2 + 1) if seasons else 10)
    reach = min(max(near, seasons * period, 16), len(z) - 1)
    ccf = residual_correlogram(fit.residuals, z, reach)
    rho = acf(z, reach).values
    plain = [o for o in _PLAIN if not seasons or max(o) < period]
    seasonal = dict.fromkeys([*_closest(ccf, rho, period, seasons, _SEASONAL, 4), (0, 0)])
    d = fit.orders.d
    seasonal_d = fit.orders.seasonal_d
    orders = [
        Order.of((p, d, q), (seasonal_p, seasonal_d, seasonal_q, period))
        for p, q in _closest(ccf, rho, 1, near, plain, 6)
        for seasonal_p, seasonal_q in seasonal
    ]
    if not seasons and (spikes := _isolated_spikes(ccf, min(reach, len(z) // 4))):
        orders.append(replace(Order.of((0, d, 0), (0, seasonal_d, 0, period)), ma=spikes))
    return orders


def _tail(ar: tuple[float, ...]) -> str:
    roots = np.roots([1, *np.negative(ar)])
    slowest = roots[np.argmax(np.abs(roots))]
    if abs(slowest.imag) > 1e-9:
        return f"swings as a damped wave of period {2 * np.pi / abs(np.angle(slowest)):.1f}"
    return "decays" if slowest.real > 0 else "decays with alternating signs"


def reason(fit: ArimaFit) -> str:
    """How the right side reads if this model is the true one."""
    order = fit.orders
    parts = []
    last = max(order.ma, default=0)
    if order.ar:
        parts.append(_tail(fit.noise.ar) + (f" from lag {last} on" if last else ""))
    elif last > len(order.ma):
        parts.append(f"{'spikes' if len(order.ma) > 1 else 'a spike'} at {listing(order.ma)} only")
    elif last:
        parts.append(f"cuts off after lag {last}")
    if order.seasonal_ar:
        parts.append(f"dies out over lags {order.period}, {2 * order.period}, ...")
    elif order.seasonal_ma:
        echoes = (0,) if order.ar else (0, *order.ma)
        lags = [season * order.period + lag for season in order.seasonal_ma for lag in echoes]
        parts.append(f"{'spikes' if len(lags) > 1 else 'a spike'} at {listing(lags)}")
    return "; ".join(parts) or "nothing past lag 0"
