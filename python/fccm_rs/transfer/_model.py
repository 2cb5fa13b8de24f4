"""A transfer-function model with its data, in the centred and scaled units that the core fits."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order
from ._inputs import Driver, Shape


def jacobian(function: Callable[[Floats], Any], at: Floats, step: float = 1e-6) -> Floats:
    """The derivatives of a vector function, a column for each parameter."""
    base = np.asarray(function(at))
    columns = []
    for change in np.eye(len(at)) * step:
        slope = (function(at + change) - base) / step
        # At the edge of stationarity, only the step back stays inside.
        columns.append(slope if np.isfinite(slope).all() else (base - function(at - change)) / step)
    return np.array(columns).T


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

    def _changes(self, driver: Driver, values: Floats) -> Floats:
        """An input's differences; an intervention's start before the sample."""
        before = np.zeros((self.order.lost + 1) * driver.is_event)
        return self.order.difference(np.r_[before, values])

    @property
    def at_rest(self) -> list[bool]:
        return [driver.is_event for driver in self.drivers]

    @cached_property
    def units(self) -> list[tuple[float, float]]:
        """The centre and the scale of the differenced output, then of each input."""
        units = []
        inputs = [self._changes(d, d.values) for d in self.drivers]
        for changes, resting in zip(
            [self.order.difference(self.y), *inputs], [False, *self.at_rest], strict=True
        ):
            largest = float(np.abs(changes).max()) or 1.0
            centre = float(np.mean(changes / largest)) * largest * (self.constant and not resting)
            spread = float(np.sqrt(np.mean(((changes - centre) / largest) ** 2)))
            units.append((centre, spread * largest if spread > 1e-13 else largest))
        return units

    def scaled(self, i: int, values: Floats) -> Floats:
        """The output (i = 0) or an input, differenced and in the core's units."""
        changes = self._changes(self.drivers[i - 1], values) if i else self.order.difference(values)
        return (changes - self.units[i][0]) / self.units[i][1]

    def kernel(
        self, y: Floats | None = None, inputs: Sequence[Floats] | None = None
    ) -> _core.Transfer:
        """The core's model, of the sample or of a scaled output and raw inputs that run past it."""
        series = [driver.values for driver in self.drivers] if inputs is None else inputs
        shapes = [
            (self.scaled(i + 1, x), *self.shapes[i], self.at_rest[i]) for i, x in enumerate(series)
        ]
        noise = self.order.estimator("c" if self.constant else "n", exact=self.exact)
        return _core.Transfer(self.scaled(0, self.y) if y is None else y, shapes, noise, self.first)

    def lagged_inputs(self) -> tuple[list[str], Floats]:
        """Each input at each lag of its numerator, with the inputs' names."""
        names = []
        columns = []
        for i, (driver, shape) in enumerate(zip(self.drivers, self.shapes, strict=True)):
            x = self.scaled(i + 1, driver.values)[self.order.lost - len(self.y) :]
            for lag in range(shape.delay, shape.delay + shape.numerator + 1):
                names.append(driver.name)
                columns.append(x[self.first - lag : len(x) - lag])
        return names, np.array(columns).T

    @property
    def searched(self) -> int:
        return self.order.parameters + sum(shape.denominator for shape in self.shapes)

    @property
    def count(self) -> int:
        """What AIC and BIC charge for: the variance, and the parameters bar the start-up terms."""
        return self.constant + sum(shape.numerator + 1 for shape in self.shapes) + self.searched + 1

    def places(self, total: int) -> Iterator[tuple[slice, slice]]:
        """Where each input's ω and δ stand among `total` parameters."""
        omega = int(self.constant)
        delta = total - self.searched + self.order.parameters
        for shape in self.shapes:
            yield slice(omega, omega + shape.numerator + 1), slice(delta, delta + shape.denominator)
            omega = omega + shape.numerator + 1
            delta = delta + shape.denominator

    def noise_coefficients(self, parameters: Floats) -> list[float]:
        found: list[float] = parameters[len(parameters) - self.searched :][
            : self.order.parameters
        ].tolist()
        return found

    def split(self, kernel: _core.Transfer, parameters: Floats) -> list[Floats]:
        """The noise and its prediction errors."""
        values = parameters.tolist()
        cut = len(parameters) - self.searched
        return kernel.split(values[:cut], values[cut:])

    def fit(self, responses: Sequence[Floats] | None) -> Estimates:
        """The maximum, from moment estimates on rough impulse responses and two plain starts."""
        starts = [
            [c for s in self.shapes for c in [first, *[0.0] * s.denominator][: s.denominator]]
            for first in (0.1, 0.7)
        ]
        if responses is not None:
            starts.insert(
                0, [c for v, s in zip(responses, self.shapes, strict=True) for c in _moments(v, s)]
            )
        linear, nonlinear, loglik = self.kernel().fit(starts if starts[0] else [[]])
        rows = len(self.y) - self.order.lost - self.first
        if not self.exact:
            rows -= len(self.order.noise(nonlinear).polynomials[0]) - 1
        return Estimates(
            self, np.array(linear + nonlinear), loglik - rows * math.log(self.units[0][1]), rows
        )


def _moments(response: Floats, shape: Shape) -> list[float]:
    """δ from the impulse weights past the numerator, which obey δ(B)v = 0."""
    r = shape.denominator
    start = shape.delay + shape.numerator + 1
    v = np.r_[np.zeros(r + shape.delay), response[shape.delay :], np.zeros(start + 2 * r + 2)]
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

    def noise(self) -> Floats:
        return self.model.split(self.model.kernel(), self.parameters)[0]

    def covariance(self) -> Floats:
        """From the prediction errors' derivatives (Gauss–Newton), with the variance unbiased."""
        kernel = self.model.kernel()
        errors = self.model.split(kernel, self.parameters)[1]
        slopes = jacobian(lambda at: self.model.split(kernel, at)[1], self.parameters)
        if not np.isfinite(slopes).all():
            raise InputError(
                "the fit lies on the edge of stability and has no standard errors; lower the orders"
            )
        sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
        # The ridge turns a direction that the data do not determine into a huge error, not a zero.
        information = (slopes / sizes).T @ (slopes / sizes) + 1e-13 * np.eye(len(sizes))
        variance = errors @ errors / (len(errors) - len(sizes))
        covariance: Floats = variance * np.linalg.inv(information) / np.outer(sizes, sizes)
        return covariance
