"""Response surfaces: a table's values as polynomials in 1/n (MacKinnon, 1996)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base.text import Grid, Report, percent
from .._base.validation import Floats, Integers, as_integer, as_level
from ..errors import InputError
from ..results import Result

MAX_DEGREE = 7


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface(Result):
    """value(n) = β₀ + β₁/n + β₂/n² + …, for each lag length and level.

    Attributes
    ----------
    lags, alpha
        The lag lengths and the levels, each in increasing order.
    coefficients
        β, indexed by lag length, level and power of 1/n.
    degree, min_nobs
        For each lag length, the polynomials' degree and the shortest series fitted.
    lack_of_fit
        For each lag length and level, χ² over its degrees of freedom. It is near 1 where the
        polynomial misses the cells by no more than their Monte Carlo error.
    worst_residual
        For each lag length and level, the largest miss in standard errors.
    """

    test: str
    lags: Integers
    alpha: Floats
    coefficients: Floats
    degree: Integers
    min_nobs: Integers
    lack_of_fit: Floats
    worst_residual: Floats

    def values(self, nobs: int, lags: int) -> Floats:
        """The fitted values at every level."""
        if as_integer("lags", lags, -1) not in self.lags:
            raise InputError(f"the surface has lags {self.lags.tolist()}, not {lags}")
        row = self.lags.tolist().index(lags)
        nobs = as_integer("nobs", nobs, int(self.min_nobs[row]))
        values: Floats = np.polynomial.polynomial.polyval(1 / nobs, self.coefficients[row].T)
        return values

    def at(self, nobs: int, lags: int, alpha: float) -> float:
        """The fitted value at one level."""
        matches = np.isclose(self.alpha, as_level("alpha", alpha), rtol=1e-12, atol=0)
        if not matches.any():
            raise InputError(f"the surface has levels {self.alpha.tolist()}, not {alpha}")
        return float(self.values(nobs, lags)[matches.argmax()])

    def describe(self) -> Report:
        powers = int(self.degree.max()) + 1
        rows = [
            [
                str(lags),
                percent(alpha),
                *(f"{beta:.5g}" for beta in self.coefficients[i, j, :powers]),
                f"{self.lack_of_fit[i, j]:.2f}",
                f"{self.worst_residual[i, j]:.1f}",
            ]
            for i, lags in enumerate(self.lags)
            for j, alpha in enumerate(self.alpha)
        ]
        terms = ["1", "1/n", *(f"1/n^{power}" for power in range(2, powers))][:powers]
        return Report(
            f"Response surface of {self.test.upper()}",
            "Lack of fit is near 1, and the worst miss below about 3 standard errors, "
            "where the polynomial is as close as the Monte Carlo error allows.",
            Grid(rows, ["lags", "level", *terms, "lack of fit", "worst"], labels=0),
        )


def fit_surface(
    test: str,
    nobs: Integers,
    lags: Integers,
    alpha: Floats,
    value: Floats,
    std_error: Floats,
    *,
    degree: int | None,
) -> Surface:
    """See `Table.fit_surface`, whose columns these are."""
    lengths = np.unique(lags)
    levels = np.unique(alpha)
    if degree is not None:
        degree = as_integer("degree", degree, 0, MAX_DEGREE)
    coefficients = np.zeros((len(lengths), len(levels), MAX_DEGREE + 1))
    lack_of_fit, worst = np.zeros((2, len(lengths), len(levels)))
    degrees, min_nobs = np.zeros((2, len(lengths)), dtype=np.int64)
    errors = np.maximum(std_error, 1e-12)
    for i, lag in enumerate(lengths):
        cells = [np.flatnonzero((lags == lag) & (alpha == level)) for level in levels]
        sizes = min(len(set(nobs[c])) for c in cells)
        needed = 3 if degree is None else degree + 2
        if sizes < needed:
            raise InputError(
                f"the table has {sizes} sample sizes at lags={lag}, "
                f"and this surface needs {needed}; simulate more values of nobs"
            )
        fits = {
            d: [_core.response_surface(nobs[c], value[c], errors[c], d) for c in cells]
            for d in (range(1, min(sizes - 2, MAX_DEGREE) + 1) if degree is None else [degree])
        }
        aic = {d: np.mean([miss @ miss for _, miss in fit]) + 2 * d for d, fit in fits.items()}
        best = degrees[i] = min(aic, key=aic.__getitem__)
        min_nobs[i] = max(nobs[c].min() for c in cells)
        for j, (beta, miss) in enumerate(fits[best]):
            coefficients[i, j, : best + 1] = beta
            lack_of_fit[i, j] = miss @ miss / (len(miss) - best - 1)
            worst[i, j] = np.abs(miss).max()
    return Surface(
        test=test,
        lags=lengths,
        alpha=levels,
        coefficients=coefficients[..., : degrees.max() + 1],
        degree=degrees,
        min_nobs=min_nobs,
        lack_of_fit=lack_of_fit,
        worst_residual=worst,
    )
