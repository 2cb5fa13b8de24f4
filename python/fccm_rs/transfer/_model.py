"""A transfer-function model with its data."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..arma import Arma
from ..estimation import Order
from ._inputs import ABSENT, Driver, Shape


@dataclass(frozen=True, eq=False)
class Model:
    """The parameters are the constant, each ω, the start-up terms, the noise's, then each δ."""

    y: Floats
    drivers: Sequence[Driver]
    shapes: Sequence[Shape]
    order: Order
    constant: bool
    exact: bool = True
    skip: int = 0
    """The rows to leave out, if more than the lags need, so that models can share a sample."""

    @property
    def first(self) -> int:
        return max(self.skip, *(shape.delay + shape.numerator for shape in self.shapes))

    @property
    def names(self) -> list[str]:
        return [driver.name for driver in self.drivers]

    def with_shape(self, i: int, shape: Shape) -> Model:
        return replace(self, shapes=[*self.shapes[:i], shape, *self.shapes[i + 1 :]])

    def kernel(
        self, paths: Sequence[Floats] | None = None, thorough: bool = False
    ) -> _core.Regression:
        """The core's model, with the inputs as observed or on `paths` that run past the sample."""
        paths = paths or [driver.values for driver in self.drivers]
        inputs = [
            (x, *shape, driver.is_event)
            for x, shape, driver in zip(paths, self.shapes, self.drivers, strict=True)
            if shape != ABSENT
        ]
        noise = self.order.estimator("c" if self.constant else "n", exact=self.exact)
        return _core.Regression(self.y, self.order.differences, noise, inputs, self.skip, thorough)

    def lagged_inputs(self) -> tuple[list[str], list[Floats]]:
        """Each input at each lag of its numerator, with the inputs' names."""
        names = []
        columns = []
        for driver, shape in zip(self.drivers, self.shapes, strict=True):
            for lag in range(shape.delay, shape.delay + shape.numerator + 1):
                names.append(driver.name)
                columns.append(driver.values[self.first - lag : len(self.y) - lag])
        return names, columns

    @property
    def searched(self) -> int:
        return self.order.parameters + sum(shape.denominator for shape in self.shapes)

    @property
    def count(self) -> int:
        """What AIC and BIC charge for: the variance, and the parameters bar the start-up terms."""
        return self.constant + sum(shape.numerator + 1 for shape in self.shapes) + self.searched + 1

    @property
    def start_up_terms(self) -> int:
        """One for each δ of an input whose past is unknown."""
        pairs = zip(self.drivers, self.shapes, strict=True)
        return sum(shape.denominator for driver, shape in pairs if not driver.is_event)

    def places(self, total: int) -> Iterator[tuple[slice, slice]]:
        """Where each input's ω and δ stand among `total` parameters."""
        omega = int(self.constant)
        delta = total - self.searched + self.order.parameters
        for shape in self.shapes:
            yield slice(omega, omega + shape.numerator + 1), slice(delta, delta + shape.denominator)
            omega = omega + shape.numerator + 1
            delta = delta + shape.denominator

    def fit(self, responses: Sequence[Floats] | None, thorough: bool = False) -> Estimates:
        """The maximum, with one start from moment estimates on rough impulse responses."""
        pairs = zip(responses or (), self.shapes, strict=False)
        start = [c for response, shape in pairs for c in _moments(response, shape)]
        searched, weights, figures, rows, _ = self.kernel(None, thorough).fit(start)
        intercept = [figures[0]] if self.constant else []
        return Estimates(self, np.array(intercept + weights + searched), figures[3], rows)


def _moments(response: Floats, shape: Shape) -> list[float]:
    """δ from the impulse weights past the numerator, which obey δ(B)v = 0."""
    r = shape.denominator
    start = shape.delay + shape.numerator + 1
    v = np.r_[np.zeros(r + shape.delay), response[shape.delay :], np.zeros(start + 2 * r + 2)]
    v /= np.abs(v).max() or 1
    rows = r + np.arange(start, start + r + 2)
    delta = np.linalg.lstsq(v[rows[:, None] - np.arange(1, r + 1)], v[rows], rcond=None)[0]
    slowest = np.abs(np.roots([1, *-delta])).max(initial=0.95)
    found: list[float] = (delta * (0.95 / slowest) ** np.arange(1, r + 1)).tolist()
    return found


@dataclass(frozen=True, eq=False)
class Estimates:
    """A model at its maximum. `rows` counts the observations in the likelihood."""

    model: Model
    parameters: Floats
    loglik: float
    rows: int

    @property
    def bic(self) -> float:
        return self.model.count * math.log(self.rows) - 2 * self.loglik

    @property
    def searched(self) -> list[float]:
        """The noise's coefficients and each δ, from which the core finds the rest."""
        found: list[float] = self.parameters[len(self.parameters) - self.model.searched :].tolist()
        return found

    @property
    def noise(self) -> Arma:
        return self.model.order.noise(self.searched)

    def place(self, i: int) -> tuple[slice, slice]:
        """Where input `i`'s ω and δ stand among the parameters."""
        return list(self.model.places(len(self.parameters)))[i]

    def polynomials(self, i: int) -> tuple[Floats, Floats]:
        """Input `i`'s ω and δ."""
        omega, delta = self.place(i)
        return self.parameters[omega], self.parameters[delta]

    def residuals(self) -> Floats:
        residuals = self.model.kernel().evaluate(self.searched)[4]
        return residuals if self.model.exact else residuals[-self.rows :]

    def uncertainty(self) -> tuple[Floats, Floats, list[bool]]:
        """The parameters' standard errors, their correlations, and which are on the unit circle."""
        errors, correlations, on_unit_circle = self.model.kernel().uncertainty(self.searched)
        return errors, correlations.reshape(len(errors), -1), on_unit_circle
