"""Cross-correlation matrices (Tiao and Box, 1981)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.text import Grid, Paragraph, Report, percent
from .._base.validation import Floats, Integers, as_integer, as_level, as_threads
from ..correlation import Correlogram, cross_axes
from ..errors import InputError
from ..results import Result
from ._data import System

_MOST_PRINTED = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class CorrelationMatrices(Result):
    """The outcome of `cross_correlation_matrices`.

    Attributes
    ----------
    values
        `values[k, i, j]` correlates series i at t with series j at t + k: the row leads.
    band
        At each of `lags`, the half-width of the band for white noise.
    """

    names: tuple[str, ...]
    nobs: int
    alpha: float
    lags: Integers
    values: Floats
    band: Floats

    @property
    def signs(self) -> Any:
        """A "+" or a "-" where a value lies outside the band, and "." inside it."""
        outside = np.abs(self.values) > self.band[:, None, None]
        return np.where(outside, np.where(self.values > 0, "+", "-"), ".")

    def pair(self, i: int, j: int) -> Correlogram:
        """The two-sided correlogram of series i as x and series j as y."""
        i, j = (as_integer("a series' number", place, 0, len(self.names) - 1) for place in (i, j))
        lags, band = cross_axes(self.nobs, len(self.lags) - 1, self.alpha)
        values = np.r_[self.values[:0:-1, j, i], self.values[:, i, j]]
        return Correlogram(lags, values, band, self.nobs, self.alpha, "cross-correlation")

    def describe(self) -> Report:
        signs = self.signs
        shown = range(min(len(self.names), _MOST_PRINTED))
        rows = [[self.names[i], *("".join(signs[:, i, j]) for j in shown)] for i in shown]
        blocks: list[Paragraph] = [
            f"Each cell runs over lags 0 to {self.lags[-1]}, with the row leading the column: "
            f"+ and - lie outside the {percent(1 - self.alpha)} band, "
            f"as {percent(float(np.mean(signs[1:] != '.')))} of all past lag 0 do.",
            Grid(rows, ["", *self.names[:_MOST_PRINTED]], labels=_MOST_PRINTED + 1),
            (
                f"Only the first {_MOST_PRINTED} of {len(self.names)} series are shown."
                if len(self.names) > _MOST_PRINTED
                else ""
            ),
        ]
        return Report(f"Cross-correlation matrices, {self.nobs:,} observations", *blocks)

    def plot(self, ax: Any = None) -> Any:
        """A grid of correlograms; past six series, one map of each pair's strongest lead."""
        from ..plots import draw_matrices

        return draw_matrices(ax, self.names, self.values, self.band)


def cross_correlation_matrices(
    data: Any, max_lag: int = 10, *, alpha: float = 0.05, threads: int | None = None
) -> CorrelationMatrices:
    """The correlations of every pair of stationary series, at lags 0 to `max_lag`, with divisor n.

    >>> import fccm_rs as fc
    >>> changes = fc.load_example("series-m").diff().dropna()
    >>> round(float(fc.cross_correlation_matrices(changes, 5).values[3, 0, 1]), 2)
    0.72
    """
    system = System.of(data)
    alpha = as_level("alpha", alpha)
    max_lag = as_integer("max_lag", max_lag, 1)
    count, nobs = system.values.shape
    try:
        values = _core.correlation_matrices(
            system.values.ravel(), count, max_lag, as_threads(threads)
        )
    except InputError:
        system.check(max_lag + 1, allow_line=True)  # says the same, but under the series' name
        raise
    lags, band = cross_axes(nobs, max_lag, alpha)
    return CorrelationMatrices(
        names=system.names,
        nobs=nobs,
        alpha=alpha,
        lags=lags[max_lag:],
        values=values.reshape(-1, count, count),
        band=band[max_lag:],
    )
