"""Variance-stabilising transforms and their inverses."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.validation import Dated, Floats, as_floats, as_number, as_vector, with_index
from ..errors import InputError

_LEAST_POWER = 1e-10
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(41)


class Transform:
    """The base of the transforms. Call one on a series to apply it, and `inverse` to undo it."""

    def _domain(self, z: Floats) -> tuple[NDArray[np.bool_], str]:
        """Which values it takes, and those in words."""
        raise NotImplementedError

    def _forward(self, z: Floats) -> Floats:
        raise NotImplementedError

    def _inverse(self, w: Floats) -> Floats:
        """Values past the transform's range go to the nearest end of its domain."""
        raise NotImplementedError

    def _mean(self, centre: Floats, deviation: Floats) -> Floats:
        mean: Floats = self._inverse(centre[:, None] + deviation[:, None] * _NODES) @ (
            _WEIGHTS / _WEIGHTS.sum()
        )
        return mean

    def __call__(self, z: ArrayLike) -> Dated:
        series = as_vector("z", z)
        allowed, words = self._domain(series)
        if not (allowed := allowed & np.isfinite(series)).all():
            position = int(np.argmin(allowed))
            raise InputError(
                f"{self} needs {words}, but z has {series[position]:g} at position {position}"
            )
        with np.errstate(all="ignore"):
            transformed = self._forward(series)
        if not np.isfinite(transformed).all():
            position = int(np.argmin(np.isfinite(transformed)))
            raise InputError(f"{self} of z overflows at position {position}; give z in other units")
        return with_index(transformed, z)

    def mean(self, centre: ArrayLike, deviation: ArrayLike) -> Floats:
        """The mean of the inverse of Gaussian variables with these centres and deviations."""
        given = (as_floats("centre", centre), as_floats("deviation", deviation))
        if max(one.ndim for one in given) > 1 or len({one.size for one in given} - {1}) > 1:
            shapes = " and ".join(str(one.shape) for one in given)
            raise InputError(f"centre and deviation must be series of one length, not {shapes}")
        centres, deviations = np.broadcast_arrays(*given)
        with np.errstate(all="ignore"):
            return self._mean(centres.ravel(), deviations.ravel()).reshape(centres.shape)[()]

    def inverse(self, w: ArrayLike) -> Dated:
        """The values whose transforms are these."""
        with np.errstate(all="ignore"):
            return with_index(self._inverse(as_vector("w", w)), w)


@dataclass(frozen=True)
class BoxCox(Transform):
    """((z + `shift`)^λ − 1)/λ, which is the logarithm at λ = 0 (Box and Cox, 1964).

    With a negative λ a forecast's mean is infinite. Its second-order expansion stands in for it,
    up to twice the median of z + `shift`.

    >>> import fccm_rs as fc
    >>> fc.BoxCox(0.5)([1, 4, 9]).round(9).tolist()
    [0.0, 2.0, 4.0]
    """

    lam: float = 0.0
    shift: float = 0.0

    def __post_init__(self) -> None:
        as_number("lam", self.lam)
        as_number("shift", self.shift)

    def __str__(self) -> str:
        return "the logarithm" if (self.lam, self.shift) == (0, 0) else repr(self)

    def _domain(self, z: Floats) -> tuple[NDArray[np.bool_], str]:
        if self.lam > 0:
            return z + self.shift >= 0, f"values from {-self.shift:zg} up"
        return z + self.shift > 0, f"values above {-self.shift:zg}"

    def _forward(self, z: Floats) -> Floats:
        logs = np.log(z + self.shift)  # minus infinity at zero, whose positive powers are right
        if not self.lam:
            return logs
        if -np.inf < (self.lam * logs).max(initial=-np.inf) < np.log(_LEAST_POWER):
            raise InputError(
                f"{self} subtracts 1 from powers of z that are all below {_LEAST_POWER:g}, which "
                f"loses their digits; use Tukey({self.lam:g}), or give z in units nearer 1"
            )
        return np.expm1(self.lam * logs) / self.lam

    def _inverse(self, w: Floats) -> Floats:
        logs = np.log1p(np.maximum(self.lam * w, -1)) / self.lam if self.lam else w
        return np.exp(logs) - self.shift

    def _mean(self, centre: Floats, deviation: Floats) -> Floats:
        if not self.lam:
            return self._inverse(centre + deviation**2 / 2)
        if self.lam > 0:
            return super()._mean(centre, deviation)
        # With a negative λ the mean is infinite, and its second-order expansion stands in.
        # An expansion is of no use once its second term outgrows its first, so it stops there.
        bend = (1 - self.lam) * (deviation / self._slope_in_logs(centre)) ** 2 / 2
        factor: Floats = 1 + np.minimum(bend, 1)
        return (self._inverse(centre) + self.shift) * factor - self.shift

    def _slope_in_logs(self, w: Floats) -> Floats:
        """The derivative of the transform w in ln(z + `shift`)."""
        return 1 + self.lam * w


@dataclass(frozen=True)
class Tukey(BoxCox):
    """(z + `shift`)^λ, or the logarithm at λ = 0 (Tukey, 1957). A negative λ reverses the order."""

    def _forward(self, z: Floats) -> Floats:
        return (z + self.shift) ** self.lam if self.lam else super()._forward(z)

    def _inverse(self, w: Floats) -> Floats:
        return np.maximum(w, 0) ** (1 / self.lam) - self.shift if self.lam else super()._inverse(w)

    def _slope_in_logs(self, w: Floats) -> Floats:
        return self.lam * w


def is_negative_power(transform: Transform | None) -> bool:
    """Whether it takes an infinite value to a finite one, which a forecast may reach."""
    return isinstance(transform, BoxCox) and transform.lam < 0


@dataclass(frozen=True)
class Logit(Transform):
    """ln((z − `lower`)/(`upper` − z)), for a series between two bounds (Wallis, 1987)."""

    lower: float = 0.0
    upper: float = 1.0

    def __post_init__(self) -> None:
        if as_number("lower", self.lower) >= as_number("upper", self.upper):
            raise InputError(f"lower must be below upper, not {self.lower} and {self.upper}")

    def _domain(self, z: Floats) -> tuple[NDArray[np.bool_], str]:
        return (self.lower < z) & (
            z < self.upper
        ), f"values strictly between {self.lower:g} and {self.upper:g}"

    def _forward(self, z: Floats) -> Floats:
        return np.log((z - self.lower) / (self.upper - z))

    def _inverse(self, w: Floats) -> Floats:
        return self.lower + (self.upper - self.lower) * np.exp(-np.logaddexp(0, -w))


@dataclass(frozen=True)
class Anscombe(Transform):
    """√(z + 3/8), which gives Poisson counts a variance near 1/4 (Anscombe, 1948)."""

    def _domain(self, z: Floats) -> tuple[NDArray[np.bool_], str]:
        return z >= 0, "counts from 0 up"

    def _forward(self, z: Floats) -> Floats:
        return np.sqrt(z + 0.375)

    def _inverse(self, w: Floats) -> Floats:
        counts: Floats = np.maximum(np.maximum(w, 0) ** 2 - 0.375, 0)
        return counts
