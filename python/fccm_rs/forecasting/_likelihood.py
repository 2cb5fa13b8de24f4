"""A likelihood under linear constraints: its maximum, the check that it is one, and its covariance.

An optimiser's own report of success is not used, since where it stops depends on rounding.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.validation import Floats

Mask = NDArray[np.bool_]

_ROUNDS = 8
_ITERATIONS = 60
# At a maximum no step promises more log-likelihood than this: it is 0.0014 standard errors away.
_NEGLIGIBLE_GAIN = 1e-6
_ON_THE_BOUND = 1e-8
_ROUNDING = 1e-13
_WORST = -1e100
# These are in standard errors.
_LEAST_CURVATURE = 1e-5
_SLOPE_STEP = 1e-6
_CURVATURE_STEP = 2e-3
_CURVATURE_STEP_OVER_KINKS = 0.5
_PROBES = (-0.3, -0.1, -0.01, 0.01, 0.1, 0.3)


class Summit(NamedTuple):
    """Where a search ended, and the information there by the outer product of the scores."""

    point: Floats
    loglik: float
    is_maximum: bool
    information: Floats

    def is_near(self, point: Floats, loglik: float) -> bool:
        """Whether a point is just below this maximum, and within a standard error of it."""
        gap = point - self.point
        is_just_below = self.loglik - 0.5 < loglik <= self.loglik
        return self.is_maximum and is_just_below and bool(gap @ self.information @ gap < 1)


class _KnownSummit(Exception):
    """Ends a climb that has come to a maximum already found."""


def _total(terms: Floats) -> float:
    """The log-likelihood, with a finite stand-in where it overflows or is undefined."""
    total = float(terms.sum())
    return total if total > _WORST else _WORST


def _curves_down(hessian: Floats) -> bool:
    return bool(hessian.size and np.linalg.eigvalsh(hessian).max() < -_LEAST_CURVATURE)


@dataclass(frozen=True)
class Likelihood:
    """A log-likelihood on lower ≤ x ≤ upper and weights @ x ≥ least.

    `terms(x)` has one entry for each observation. `kinked` marks the parameters in which it is
    not smooth, so that its slope need not vanish at a maximum.
    """

    terms: Callable[[Floats], Floats]
    lower: Floats
    upper: Floats
    weights: Floats
    least: Floats
    kinked: Mask

    def at(self, point: Floats) -> float:
        return _total(self.terms(point))

    def summits(self, starts: Iterable[Floats], known: Sequence[Summit] = ()) -> list[Summit]:
        """The `known` summits and the others that these starts lead to, the highest first."""
        summits = list(known)
        for start in starts:
            with suppress(_KnownSummit):
                summits.append(self._summit(start, summits))
        return sorted(summits, key=lambda summit: -summit.loglik)

    def _summit(self, start: Floats, known: Sequence[Summit]) -> Summit:
        """Climbs from `start`, and again from where it stops, until that is a maximum."""
        everything = np.ones(len(start), dtype=bool)
        point = self._within_bounds(start)
        scores = self._scores(point)
        for _ in range(_ROUNDS):
            before = self.at(point)
            point = self._climb(point, scores, everything, known)
            scores = self._scores(point)
            is_maximum = self._is_level(point, scores, everything)
            if not is_maximum and self.kinked.any():
                point = self._climb(point, scores, ~self.kinked, known)
                scores = self._scores(point)
                neighbour = max(self._neighbours(point, scores), key=self.at)
                if self.at(neighbour) > self.at(point) + _NEGLIGIBLE_GAIN:
                    point = neighbour
                else:
                    is_maximum = self._is_level(point, scores, ~self.kinked)
            if is_maximum or self.at(point) <= before:
                break
        return Summit(point, self.at(point), is_maximum, scores.T @ scores)

    def covariance(self, point: Floats, held: Mask) -> Floats:
        """The sandwich H⁻¹ (SᵀS) H⁻¹, of the Hessian H and the observations' scores S.

        It is taken along the constraints that bind: across them the likelihood still slopes, and
        its curvature means nothing. It is NaN for parameters that are `held` or that those
        constraints fix, and for all if the others have no curvature.
        """
        from scipy.linalg import null_space

        room = np.minimum(point - self.lower, self.upper - point)
        moving = ~held & (room >= _ON_THE_BOUND)
        covariance = np.full((len(point), len(point)), np.nan)
        if not moving.any():
            return covariance
        scores = self._scores(point)
        axes, hessian = self._hessian(point, scores, moving, room)
        binding = self.weights[self.weights @ point - self.least < _ON_THE_BOUND]
        if (binding @ axes).any():
            along = null_space(binding @ axes)
            moving &= np.linalg.norm(axes @ along, axis=1) > 1e-6 * np.linalg.norm(axes, axis=1)
            axes, hessian = axes @ along, along.T @ hessian @ along
        if _curves_down(hessian):
            influences = axes[moving] @ np.linalg.solve(hessian, (scores @ axes).T)
            covariance[np.ix_(moving, moving)] = influences @ influences.T
        return covariance

    def _hessian(
        self, point: Floats, scores: Floats, moving: Mask, room: Floats
    ) -> tuple[Floats, Floats]:
        """Axes for the moving parameters, and the Hessian along them by steps within `room`."""
        from statsmodels.tools.numdiff import approx_hess3

        kinked = self._axes(scores, moving & self.kinked)
        axes = np.c_[kinked, self._axes(scores, moving & ~self.kinked)]
        steps = np.full(axes.shape[1], _CURVATURE_STEP)
        # A maximum is often on a kink, where a short step would find a curvature without limit.
        steps[: kinked.shape[1]] = _CURVATURE_STEP_OVER_KINKS
        steps = np.minimum(steps, np.min(room[moving, None] / np.abs(axes[moving]), axis=0) / 2)
        return axes, approx_hess3(np.zeros(len(steps)), lambda u: self.at(point + axes @ u), steps)

    def _within_bounds(self, point: Floats) -> Floats:
        """What is past a bound, or short of it by rounding alone, is put on it."""
        point = np.where(point < self.lower + _ROUNDING, self.lower, point)
        return np.where(point > self.upper - _ROUNDING, self.upper, point)

    def _differences(self, point: Floats, here: Floats, steps: Floats) -> Floats:
        """Each observation's slopes, a column a parameter. `here` has the terms at the point."""
        changes = np.array([self.terms(point + step) - here for step in np.diag(steps)])
        slopes: Floats = changes.T / steps
        # fmax turns an undefined slope into a steep one, which is then never taken for level.
        return np.fmin(np.fmax(slopes, _WORST), -_WORST)

    def _scores(self, point: Floats) -> Floats:
        here = self.terms(point)
        rough = self._differences(point, here, np.full(len(point), 1e-9))
        steps = self._slope_steps(point, rough)
        # Richardson's extrapolation takes the curvature out of a one-sided difference.
        return 2 * self._differences(point, here, steps / 2) - self._differences(point, here, steps)

    def _slope_steps(self, point: Floats, scores: Floats) -> Floats:
        """Each is away from the nearer bound."""
        shortest = 1e3 * np.spacing(np.abs(point))
        lengths = np.maximum(_SLOPE_STEP * self._units(scores), shortest)
        return np.where(self.upper - point < point - self.lower, -lengths, lengths)

    def _units(self, scores: Floats) -> Floats:
        """Each parameter's standard error with the others held, and at most its range."""
        ranges = np.where(np.isfinite(self.upper - self.lower), self.upper - self.lower, 1.0)
        units: Floats = 1 / np.sqrt(np.sum(scores**2, axis=0) + ranges**-2)
        return units

    def _axes(self, scores: Floats, moving: Mask) -> Floats:
        """Directions, a column each, in which the estimates are uncorrelated and of variance 1."""
        units = np.diag(self._units(scores))[:, moving]
        scaled = scores @ units
        information, directions = np.linalg.eigh(scaled.T @ scaled)
        axes: Floats = units @ directions / np.sqrt(np.maximum(information, 1e-4))
        return axes

    def _constraints(self, point: Floats, axes: Floats) -> tuple[Floats, Floats]:
        """Unit normals and distances, such that a move u along `axes` needs normals @ u ≥ −room."""
        identity = np.eye(len(point))
        weights = np.r_[identity, -identity, self.weights]
        room = weights @ point - np.r_[self.lower, -self.upper, self.least]
        normals = weights @ axes
        lengths = np.linalg.norm(normals, axis=1)
        binding = np.isfinite(room) & (lengths > 0)
        return normals[binding] / lengths[binding, None], room[binding] / lengths[binding]

    def _climb(
        self, start: Floats, scores: Floats, moving: Mask, known: Sequence[Summit]
    ) -> Floats:
        """The highest point that sequential quadratic programming visits within the constraints."""
        from scipy.optimize import minimize

        axes = self._axes(scores, moving)
        normals, room = self._constraints(start, axes)
        steps = self._slope_steps(start, scores)
        best, highest = start, self.at(start)

        @lru_cache(maxsize=1)  # the slope is asked for where the loss last was
        def reached(*move: float) -> tuple[Floats, Floats]:
            point = self._within_bounds(start + axes @ move)
            return point, self.terms(point)

        def loss(move: Floats) -> float:
            nonlocal best, highest
            point, terms = reached(*move)
            loglik = _total(terms)
            if loglik > highest and (self.weights @ point >= self.least - _ON_THE_BOUND).all():
                best, highest = point, loglik
                if any(summit.is_near(point, loglik) for summit in known):
                    raise _KnownSummit
            return -loglik

        minimize(
            loss,
            np.zeros(axes.shape[1]),
            jac=lambda move: -self._differences(*reached(*move), steps).sum(axis=0) @ axes,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda move: room + normals @ move,
                "jac": lambda _: normals,
            },
            options={"maxiter": _ITERATIONS, "ftol": 1e-10},
        )
        return best

    def _is_level(self, point: Floats, scores: Floats, moving: Mask) -> bool:
        """Whether the slope vanishes, but for what the constraints that bind hold back."""
        from scipy.optimize import lsq_linear

        axes = self._axes(scores, moving)
        slope = scores.sum(axis=0) @ axes
        normals, room = self._constraints(point, axes)
        binding = normals[room < _NEGLIGIBLE_GAIN].T
        if binding.size:
            slope += binding @ lsq_linear(binding, -slope, (0, np.inf), method="bvls").x
        return bool(slope @ slope / 2 < _NEGLIGIBLE_GAIN) and self.at(point) > _WORST

    def _neighbours(self, point: Floats, scores: Floats) -> list[Floats]:
        """Points to either side in each kinked parameter."""
        axes = np.diag(self._units(scores))[self.kinked]
        return [point + distance * axis for axis in axes for distance in _PROBES]
