"""An ARIMA model run on past the end of its sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._validation import Floats, as_integer
from ..arma import Arma
from ..estimation.fit import ArimaFit
from ..estimation.order import Order

MAX_STEPS = 10_000


def as_steps(steps: Any) -> int:
    return as_integer("steps", steps, 1, MAX_STEPS)


def _differencing(order: Order) -> Floats:
    """(1 − B)ᵈ(1 − Bˢ)ᴰ, multiplied out."""
    return order.difference(np.eye(1, 2 * order.lost + 1, order.lost)[0])


def _recursion(ar: Floats, past: Floats, drive: Floats) -> Floats:
    """The x with ar(B)x = drive after the given past."""
    known = np.convolve(np.r_[past[max(len(past) - len(ar), 0) :], np.zeros(len(drive))], ar)
    carried = known[len(known) - len(ar) + 1 - len(drive) : len(known) - len(ar) + 1]
    found: Floats = Arma._unchecked(tuple(-ar[1:]), (), (), (), period=1).filter(drive - carried)
    return found


def continued(noise: Floats, shocks: Floats, model: Arma, steps: int) -> Floats:
    """The expected next values of a stationary series, from its past and its prediction errors."""
    phi, theta = model.polynomials
    recent = shocks[max(len(shocks) - len(theta), 0) :]
    return _recursion(
        phi, noise, np.pad(np.convolve(recent, theta)[len(recent) :], (0, steps))[:steps]
    )


def undifference(levels: Floats, changes: Floats, order: Order) -> Floats:
    """The levels that follow `levels` and have these differences."""
    return _recursion(_differencing(order), levels, changes)


def integrated_psi(order: Order, noise: Arma, steps: int) -> Floats:
    """The weights of future shocks in the levels."""
    return _recursion(_differencing(order), np.zeros(1), noise.psi(steps))


def project(fit: ArimaFit, steps: int) -> Floats:
    """The expected next levels."""
    z = fit._differenced
    line = fit.intercept + fit.slope * np.arange(1, len(z) + steps + 1)
    changes = (
        continued(z - line[: len(z)], np.asarray(fit.residuals), fit.noise, steps) + line[len(z) :]
    )
    return undifference(fit._series, changes, fit._order)
