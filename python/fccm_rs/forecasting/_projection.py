"""An ARIMA model run on past the end of its sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.validation import Floats, as_integer
from ..arma import Arma
from ..estimation import ArimaFit, Order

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
    found: Floats = Arma.unchecked(tuple(-ar[1:]), (), (), (), period=1).filter(drive - carried)
    return found


class Predictor:
    """Exact finite-sample prediction of stationary noise, by Ansley's (1979) transformation.

    The first p values, then φ(B) of the rest, have a banded covariance matrix. Its Cholesky factor
    holds the weight of every innovation, whether or not the MA part is invertible.
    """

    def __init__(self, model: Arma, nobs: int, steps: int) -> None:
        from scipy.linalg import cholesky_banded

        phi, theta = model.polynomials
        p = len(phi) - 1
        q = len(theta) - 1
        width = max(len(phi), len(theta))
        # Older values would matter only at a unit MA root, and there by about 1/rows.
        self._rows = min(nobs, max(2000, min(50 * width, 2 * 10**7 // width)))
        self._phi = phi
        self._reach = q + 1
        self._steps = steps
        bands = np.zeros((width, self._rows + steps))
        bands[: q + 1] = np.correlate(theta, theta, "full")[q:, None]
        if p:
            bands[: q + 1, :p] = np.correlate(theta, model.psi(q + 1), "full")[q:, None]
            for lag, value in enumerate(model.autocovariances(p - 1)):
                bands[lag, : p - lag] = value
        try:
            self._factor = cholesky_banded(bands, lower=True)
        except np.linalg.LinAlgError:  # several unit MA roots can leave it singular by rounding
            bands[0] *= 1 + 1e-12
            self._factor = cholesky_banded(bands, lower=True)

    def expected(self, noise: Floats) -> Floats:
        """The next values of a series with this past."""
        from scipy.linalg.blas import dtbsv

        rows = self._rows
        p = len(self._phi) - 1
        past = noise[-self._rows :]
        filtered = np.r_[past[:p], np.convolve(past, self._phi)[p:rows]]
        innovations = dtbsv(len(self._factor) - 1, self._factor[:, :rows], filtered, lower=1)
        carried = np.zeros(self._reach + self._steps)
        for back in range(1, self._reach):
            carried[: self._reach - back] += (
                self._factor[back : self._reach, rows - back] * innovations[-back]
            )
        return _recursion(self._phi, past, carried[: self._steps])

    def error_variances(self, order: Order, shocks: Floats | float = 1.0) -> Floats:
        """Of the forecasts of the levels, given the variance of each future shock."""
        steps = self._steps
        total = np.zeros(self._steps)
        ar = np.convolve(self._phi, _differencing(order))
        response = _recursion(ar, np.zeros(1), np.eye(1, steps)[0])
        for j, variance in enumerate(np.broadcast_to(shocks, steps)):
            weights = self._factor[: self._reach, self._rows + j]
            total[j:] += variance * np.convolve(weights, response[: steps - j])[: steps - j] ** 2
        return total


class ConditionalPredictor:
    """The same for a least-squares fit, which takes the shocks before its sample for zeros."""

    def __init__(self, model: Arma, nobs: int, steps: int) -> None:
        self._model = model
        self._steps = steps

    def expected(self, noise: Floats) -> Floats:
        phi, theta = self._model.polynomials
        recent = _recursion(theta, np.zeros(1), np.convolve(noise, phi, "valid"))[-len(theta) :]
        carried = np.pad(np.convolve(recent, theta)[len(recent) :], (0, self._steps))
        return _recursion(phi, noise, carried[: self._steps])

    def error_variances(self, order: Order, shocks: Floats | float = 1.0) -> Floats:
        weights = integrated_psi(order, self._model, self._steps) ** 2
        return np.convolve(weights, np.broadcast_to(shocks, self._steps))[: self._steps]


PREDICTORS: dict[str, type[Predictor | ConditionalPredictor]] = {
    "exact": Predictor,
    "css": ConditionalPredictor,
}


def undifference(levels: Floats, changes: Floats, order: Order) -> Floats:
    """The levels that follow `levels` and have these differences."""
    return _recursion(_differencing(order), levels, changes)


def integrated_psi(order: Order, noise: Arma, steps: int) -> Floats:
    """The weights of future shocks in the levels."""
    return _recursion(_differencing(order), np.zeros(1), noise.psi(steps))


def project(fit: ArimaFit, steps: int) -> Floats:
    """The expected next levels."""
    z = fit.differenced
    line = fit.intercept + fit.slope * np.arange(1, len(z) + steps + 1)
    noise = PREDICTORS[fit.method](fit.noise, len(z), steps).expected(z - line[: len(z)])
    return undifference(fit.series, noise + line[len(z) :], fit.orders)


def error_variances(fit: ArimaFit, steps: int, shocks: Floats | float = 1.0) -> Floats:
    """Of those forecasts, given the variance of each future shock."""
    predictor = PREDICTORS[fit.method](fit.noise, fit.nobs - fit.orders.lost, steps)
    return predictor.error_variances(fit.orders, shocks)
