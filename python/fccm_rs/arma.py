"""Seasonal multiplicative ARMA models with known coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._base.intake import as_series, take
from ._base.validation import (
    Dated,
    Floats,
    as_floats,
    as_integer,
    as_seed,
    as_vector,
    require_squarable,
)
from .errors import InputError


def _finite(name: str, values: ArrayLike) -> Floats:
    array = as_floats(name, values)
    bad = np.flatnonzero(~np.isfinite(array))
    if bad.size:
        raise InputError(
            f"{name} has {array.flat[bad[0]]} at position {bad[0]}; use finite numbers"
        )
    return array


def _coefficients(name: str, values: ArrayLike) -> tuple[float, ...]:
    return tuple(as_vector(name, np.atleast_1d(_finite(name, values))).tolist())


def lag_factor(coefficients: Sequence[float], sign: int, period: int = 1) -> str:
    """1 + sign·(c₁B + c₂B² + …) in brackets, or nothing if every coefficient is zero."""
    terms = [
        f" {'-' if sign * c < 0 else '+'} {'' if abs(c) == 1 else f'{abs(c):.4g}'}B"
        + (f"^{j * period}" if j * period > 1 else "")
        for j, c in enumerate(coefficients, 1)
        if c
    ]
    return f"(1{''.join(terms)})" if terms else ""


def _canonical(ar: Sequence[float], ma: Sequence[float]) -> tuple[Floats, Floats, float]:
    """One pair of factors in canonical form, and what that does to the shocks' variance."""
    given = [np.r_[1, np.negative(ar)], np.r_[1, ma]]
    inverse = [np.roots(np.trim_zeros(polynomial, "b")) for polynomial in given]
    # A repeated root is found to about half of the digits, and a threefold one to a third.
    outside = [np.abs(roots) > 1 + 1e-4 for roots in inverse]
    gains = [np.prod(np.abs(roots[out]) ** 2) for roots, out in zip(inverse, outside, strict=True)]
    left, right = (
        list(np.where(out, 1 / roots.conj(), roots))
        for roots, out in zip(inverse, outside, strict=True)
    )
    for root in list(left):
        if shared := [other for other in right if abs(other - root) < 1e-6]:
            left.remove(root)
            right.remove(shared[0])
    phi, theta = (
        np.atleast_1d(np.poly(kept)).real if out.any() or len(kept) < len(out) else polynomial
        for kept, out, polynomial in zip((left, right), outside, given, strict=True)
    )
    return -phi[1:], theta[1:], float(gains[1] / gains[0])


@dataclass(frozen=True, init=False)
class Arma:
    """The model φ(B)Φ(Bˢ)z = θ(B)Θ(Bˢ)a, with shocks a of unit variance and s = `period`.

    Signs are those of statsmodels and R: zₜ = φ₁zₜ₋₁ + … + aₜ + θ₁aₜ₋₁ + …; Box and Jenkins's
    θ is minus this one. `Arma()` is white noise. Unit roots are allowed, so `Arma(ar=[1])` is
    the filter that differences; `acf` and `simulate` need a stationary model.

    >>> import fccm_rs as fc
    >>> model = fc.Arma(ar=[0.5], ma=[0.4])
    >>> print(model)
    (1 - 0.5B) z[t] = (1 + 0.4B) a[t]
    >>> model.psi(4).tolist()
    [1.0, 0.9, 0.45, 0.225]
    """

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    seasonal_ar: tuple[float, ...]
    seasonal_ma: tuple[float, ...]
    period: int

    def __init__(
        self,
        ar: ArrayLike = (),
        ma: ArrayLike = (),
        seasonal_ar: ArrayLike = (),
        seasonal_ma: ArrayLike = (),
        period: int = 1,
    ) -> None:
        given = {"ar": ar, "ma": ma, "seasonal_ar": seasonal_ar, "seasonal_ma": seasonal_ma}
        for name, values in given.items():
            object.__setattr__(self, name, _coefficients(name, values))
        object.__setattr__(self, "period", as_integer("period", period, 1))
        if self.period == 1 and (self.seasonal_ar or self.seasonal_ma):
            raise InputError("seasonal coefficients need a period of 2 or more, such as period=12")
        _ = self.kernel  # refuses a degree past the limit now, not at first use

    @classmethod
    def unchecked(cls, *factors: tuple[float, ...], period: int) -> Arma:
        """From coefficients that the core has made, whose checking would outlast their fit."""
        model = object.__new__(cls)
        model.__dict__.update(zip(cls.__annotations__, (*factors, period), strict=True))
        return model

    @property
    def kernel(self) -> _core.Arma:
        return _core.Arma(self.ar, self.ma, self.seasonal_ar, self.seasonal_ma, self.period)

    @property
    def polynomials(self) -> tuple[Floats, Floats]:
        """The AR and MA lag polynomials multiplied out: (1, −φ₁, …) and (1, θ₁, …)."""
        return self.kernel.polynomials()

    @property
    def is_stationary(self) -> bool:
        """Whether every AR root lies outside the unit circle."""
        return self.kernel.is_stationary()

    @property
    def is_invertible(self) -> bool:
        """Whether every MA root lies outside the unit circle."""
        return self.kernel.is_invertible()

    def psi(self, n: int) -> Floats:
        """The first n weights of z = ψ(B)a, starting with ψ₀ = 1."""
        return self.kernel.psi(as_integer("n", n, 0))

    def pi(self, n: int) -> Floats:
        """The first n weights of a = π(B)z, starting with π₀ = 1, so that ψ(B)π(B) = 1."""
        return self.kernel.pi(as_integer("n", n, 0))

    def autocovariances(self, max_lag: int) -> Floats:
        """The exact autocovariances at lags 0 to `max_lag`."""
        return self.kernel.autocovariances(as_integer("max_lag", max_lag, 0))

    def acf(self, max_lag: int) -> Floats:
        """The exact autocorrelations at lags 0 to `max_lag`."""
        gamma = self.autocovariances(max_lag)
        return gamma / float(gamma[0])

    def pacf(self, max_lag: int) -> Floats:
        """The exact partial autocorrelations at lags 0 to `max_lag`, with 1 at lag 0."""
        return self.kernel.pacf(as_integer("max_lag", max_lag, 0))

    def canonical(self) -> tuple[Arma, float]:
        """The model with the same spectrum whose shocks are the innovations, and their variance.

        Each root inside the unit circle gives way to its reciprocal. Factors that the AR and the MA
        part share are then cancelled, and likewise for the seasonal parts.
        """
        ar, ma, regular = _canonical(self.ar, self.ma)
        seasonal_ar, seasonal_ma, seasonal = _canonical(self.seasonal_ar, self.seasonal_ma)
        return Arma(ar, ma, seasonal_ar, seasonal_ma, self.period), regular * seasonal

    def backcast(self, z: ArrayLike, steps: int) -> Floats:
        """The `steps` values before a z of mean zero, in time order, by the model run backwards."""
        return self.kernel.backcast(as_series("z", z), as_integer("steps", steps, 1))

    def sum_of_squares(self, z: ArrayLike) -> float:
        """The unconditional sum of squared shocks, with z backcast (Box and Jenkins, 1976)."""
        series = as_series("z", z)
        require_squarable("z", series)
        return self.kernel.sum_of_squares(series)

    def spectrum(self, frequencies: ArrayLike) -> Floats:
        """The spectral density at frequencies in radians; over (−π, π) it integrates to γ₀."""
        at = _finite("frequencies", frequencies)
        return self.kernel.spectrum(as_vector("frequencies", at.ravel())).reshape(at.shape)

    def residuals(self, z: ArrayLike) -> Dated:
        """π(B)z, with everything before the first observation taken as zero.

        No mean is removed. A pandas Series comes back as one, and anything else as an array.
        """
        sample = take("z", z)
        self.kernel.residuals(sample.values, out := np.empty(len(sample.values)))
        return sample.dated(out)

    def filter(self, shocks: ArrayLike) -> Dated:
        """ψ(B) applied to given shocks from a zero start: the exact inverse of `residuals`."""
        sample = take("shocks", shocks)
        self.kernel.filter(sample.values, out := np.empty(len(sample.values)))
        return sample.dated(out)

    def simulate(self, nobs: int, *, seed: int | None = None) -> Floats:
        """A Gaussian path that is stationary from its first point.

        Its shocks are `Arma().simulate(nobs, seed=seed)`, whatever the model.
        """
        return self.kernel.simulate(as_integer("nobs", nobs, 1), as_seed(seed))

    def equation(self, series: str = "z[t]") -> str:
        """The model written out with its signs."""
        left = lag_factor(self.ar, -1) + lag_factor(self.seasonal_ar, -1, self.period)
        right = lag_factor(self.ma, 1) + lag_factor(self.seasonal_ma, 1, self.period)
        return f"{left} {series} = {right} a[t]".replace("  ", " ").strip()

    def __str__(self) -> str:
        return self.equation()


def as_arma(name: str, model: object) -> Arma:
    """`model`, which must be an `Arma`."""
    if not isinstance(model, Arma):
        raise InputError(f"{name} must be an Arma, such as Arma(ar=[0.5]), not {model!r}")
    return model
