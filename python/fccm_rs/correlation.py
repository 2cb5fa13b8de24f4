"""Sample cross-correlations, autocorrelations and partial autocorrelations."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._base.intake import as_pair, as_series
from ._base.text import Report, Verbatim, listing, percent
from ._base.validation import (
    Floats,
    Integers,
    as_choice,
    as_integer,
    as_level,
    as_threads,
    as_vector,
)
from ._base.warning import warn
from .arma import Arma, as_arma
from .errors import AutocorrelationWarning
from .results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RESIDUAL = "residual cross-correlation"
THEORETICAL = "theoretical cross-correlation"
_MODEL_SIDES = ("left: zero if the model is right", "right: the true process")
_SIDES = {
    "cross-correlation": ("y leads x", "x leads y"),
    RESIDUAL: _MODEL_SIDES,
    THEORETICAL: _MODEL_SIDES,
}
_LISTED_LAGS = 12
_HALF_BAR = 10  # characters for a correlation of 1


@dataclass(frozen=True, eq=False)
class Correlogram(Result):
    """Correlations by lag.

    Attributes
    ----------
    lags, values
        The lags and the correlation at each. `correlogram.at(k)` reads one.
    band
        At each lag, the half-width of the band around zero that holds 1 − `alpha` of the
        values when the true correlation is zero.
    kind
        "cross-correlation", "autocorrelation" or "partial autocorrelation"; for a model,
        "residual cross-correlation" or, with no band, "theoretical cross-correlation".
    """

    lags: Integers
    values: Floats
    band: Floats
    nobs: int
    alpha: float
    kind: str

    def at(self, lag: int) -> float:
        """The correlation at one lag."""
        first = int(self.lags[0])
        last = int(self.lags[-1])
        return float(self.values[as_integer("lag", lag, first, last) - first])

    @property
    def significant(self) -> Integers:
        """The lags whose values lie outside the band."""
        trivial = (self.lags == 0) & self.kind.endswith("autocorrelation")
        lags: Integers = self.lags[(np.abs(self.values) > self.band + 1e-12) & ~trivial]
        return lags

    @property
    def peak_lag(self) -> int:
        """The lag of the largest value in size, leaving out an autocorrelation's lag 0."""
        skip = int(self.kind.endswith("autocorrelation") and len(self.lags) > 1)
        return int(self.lags[skip + np.argmax(np.abs(self.values[skip:]))])

    def _finding(self) -> str:
        outside = self.significant.tolist()
        peak = self.peak_lag
        band = f"the {percent(1 - self.alpha)} band"
        if not outside:
            return f"No lag lies outside {band}."
        where = (
            f"at {listing(outside)}" if len(outside) <= _LISTED_LAGS else f"at {len(outside)} lags"
        )
        text = f"The largest value is {self.at(peak):.3f}, at lag {peak}"
        if self.kind == "cross-correlation":
            leader = "x leads y" if peak > 0 else "y leads x"
            text += f": {leader} by {abs(peak)}" if peak else ": x and y move together"
        return f"{text}. Values lie outside {band} {where}."

    def _bar(self, lag: int) -> str:
        """One value as a line of text: # for the bar, : for the band and * if it lies outside."""
        value = self.at(lag)
        band = float(self.band[lag - self.lags[0]])
        cells = [" "] * (2 * _HALF_BAR + 1)
        if band:
            edge = min(max(round(band * _HALF_BAR), 1), _HALF_BAR)
            cells[_HALF_BAR - edge] = cells[_HALF_BAR + edge] = ":"
        start, end = sorted((_HALF_BAR, _HALF_BAR + round(value * _HALF_BAR)))
        cells[start : end + 1] = "#" * (end + 1 - start)
        cells[_HALF_BAR] = "|"
        return f"{lag:4d} {value:z6.3f}{'*' if abs(value) > band > 0 else ' '}{''.join(cells)}"

    def chart(self) -> Verbatim:
        """The values as text, with the negative lags beside the positive ones."""
        last = int(self.lags[-1])
        if self.kind not in _SIDES:
            return Verbatim(
                "\n".join(self._bar(lag).rstrip() for lag in range(min(1, last), last + 1))
            )
        rows = [_SIDES[self.kind], ("", self._bar(0))]
        rows += [(self._bar(-lag), self._bar(lag)) for lag in range(1, last + 1)]
        return Verbatim("\n".join(f"{left:38}{right}".rstrip() for left, right in rows))

    def describe(self) -> Report:
        if self.kind == THEORETICAL:
            return Report(self.kind.capitalize(), self.chart())
        title = f"Sample {self.kind}, {self.nobs:,} observations"
        return Report(title, self._finding(), self.chart())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Bars over the band, with the two sides labelled by what they mean."""
        return self.draw(ax, _SIDES.get(self.kind))

    def draw(self, ax: Axes | None, sides: tuple[str, str] | None) -> Axes:
        from .plots import draw_correlogram

        band = None if self.kind == THEORETICAL else self.band
        heading = self.kind.capitalize()
        return draw_correlogram(ax, self.lags, self.values, band, self.alpha, heading, sides)


def _max_lag(max_lag: int | None, nobs: int) -> int:
    if max_lag is None:
        return max(min(int(10 * np.log10(max(nobs, 1))), nobs - 1), 0)
    return as_integer("max_lag", max_lag, 0)


def cross_axes(nobs: int, max_lag: int, alpha: float) -> tuple[Integers, Floats]:
    """The lags of a two-sided correlogram, and the band at each."""
    lags = np.arange(-max_lag, max_lag + 1)
    return lags, _core.normal_upper_quantile(alpha / 2) / np.sqrt(nobs - np.abs(lags))


# On a short series, building these two arrays costs more than the correlations do.
_short_cross_axes = lru_cache(maxsize=64)(cross_axes)


def cross_correlation(
    x: ArrayLike,
    y: ArrayLike,
    max_lag: int | None = None,
    *,
    alpha: float = 0.05,
    threads: int | None = None,
) -> Correlogram:
    """The sample cross-correlations of x and y at lags −`max_lag` to `max_lag`.

    Lag k pairs x at t with y at t + k, so k > 0 means that x leads; R's and statsmodels' `ccf`
    are the mirror image. The divisor is n, and `max_lag` defaults to 10·log₁₀ n. The band is
    z/√(n − |k|) (Bartlett, 1955). It holds if one series is white noise, and an
    `AutocorrelationWarning` says when neither is.

    >>> import fccm_rs as fc
    >>> x = fc.Arma().simulate(203, seed=1)
    >>> fc.cross_correlation(x[3:], x[:-3], 10).peak_lag
    3
    """
    first, second = as_pair("x", x, "y", y)
    nobs = len(first)
    alpha = as_level("alpha", alpha)
    max_lag = _max_lag(max_lag, nobs)
    values, rho_x, rho_y = _core.cross_correlation(first, second, max_lag, as_threads(threads))
    # For AR(1) series the variance grows by (1 + ρxρy)/(1 − ρxρy): by half at a product of 0.2.
    if rho_x * rho_y > 0.2 and min(abs(rho_x), abs(rho_y)) ** 2 * nobs > 4:
        warn(
            f"x and y are both autocorrelated (lag 1: {rho_x:.2f} and {rho_y:.2f}), "
            "so the bands are too narrow and peaks may be spurious; use prewhiten(x, y) instead",
            AutocorrelationWarning,
        )
    lags, band = (_short_cross_axes if max_lag <= 500 else cross_axes)(nobs, max_lag, alpha)
    return Correlogram(lags.copy(), values, band.copy(), nobs, alpha, "cross-correlation")


def residual_correlogram(
    residuals: ArrayLike, z: Floats, max_lag: int, alpha: float = 0.05
) -> Correlogram:
    """The FCCM: a model's residuals at t with its stationary series at t + k."""
    shocks = as_vector("the residuals", residuals)
    _core.check_series("the differenced series", shocks, max_lag + 1, True)
    values = _core.cross_correlation(shocks, z[-len(shocks) :], max_lag, None)[0]
    lags, band = cross_axes(len(shocks), max_lag, alpha)
    return Correlogram(lags, values, band, len(shocks), alpha, RESIDUAL)


def _one_sided(values: Floats, variance: Floats, nobs: int, alpha: float, kind: str) -> Correlogram:
    alpha = as_level("alpha", alpha)
    band = _core.normal_upper_quantile(alpha / 2) * np.sqrt(variance / nobs)
    return Correlogram(np.arange(len(values)), values, band, nobs, alpha, kind)


def acf(
    x: ArrayLike,
    max_lag: int | None = None,
    *,
    alpha: float = 0.05,
    band: Literal["white-noise", "bartlett"] = "white-noise",
) -> Correlogram:
    """The sample autocorrelations at lags 0 to `max_lag`, with divisor n.

    `band="white-noise"` gives z/√n at every lag. `band="bartlett"` gives, at lag k, the band
    of a moving average of order k − 1, which is the one for finding where the values cut off.

    >>> import fccm_rs as fc
    >>> fc.acf([1, 2, 3, 4, 5], 2).values.round(2).tolist()
    [1.0, 0.4, -0.1]
    """
    series = as_series("x", x)
    values = _core.acf(series, _max_lag(max_lag, len(series)))
    variance = np.ones(len(values))
    if as_choice("band", band, ("white-noise", "bartlett")) == "bartlett":
        variance[2:] += 2 * np.cumsum(values[1:-1] ** 2)
    return _one_sided(values, variance, len(series), alpha, "autocorrelation")


def pacf(x: ArrayLike, max_lag: int | None = None, *, alpha: float = 0.05) -> Correlogram:
    """The sample partial autocorrelations at lags 0 to `max_lag`, with band z/√n.

    They come from the Durbin–Levinson recursion on `acf`, as in R and statsmodels' "ywm".

    >>> import fccm_rs as fc
    >>> fc.pacf(fc.Arma(ar=[0.5, 0.3]).simulate(2000, seed=1), 4).significant.tolist()
    [1, 2]
    """
    series = as_series("x", x)
    values = _core.pacf(series, _max_lag(max_lag, len(series)))
    return _one_sided(values, np.ones(len(values)), len(series), alpha, "partial autocorrelation")


def theoretical_ccf(process: Arma, max_lag: int, model: Arma | None = None) -> Correlogram:
    """The exact correlations of a model's residuals at t with the series at t + k.

    The series follows `process`, and `model` is the filter that makes the residuals, right or
    wrong (Castaño, 2005, Propositions 1 and 2). By default it is the process itself: then the
    left side is zero and the right side is proportional to the ψ weights.

    The model may difference, as `Arma(ar=[1])` does. It may have a unit MA root if the process
    or its own AR part has that root too; otherwise its residuals would wander without bound.

    >>> import fccm_rs as fc
    >>> overdifferenced = fc.Arma(ma=[-1])
    >>> fc.theoretical_ccf(overdifferenced, 1, model=fc.Arma()).values.round(3).tolist()
    [-0.5, 1.0, -0.5]
    """
    process = as_arma("process", process)
    max_lag = as_integer("max_lag", max_lag, 0, 10**7)
    model = process if model is None else as_arma("model", model)
    if model == process:
        right = process.psi(max_lag + 1) / np.sqrt(process.autocovariances(0)[0])
        values = np.concatenate([np.zeros(max_lag), right])
    else:
        values = process.kernel.theoretical_ccf(model.kernel, max_lag)
    lags = np.arange(-max_lag, max_lag + 1)
    return Correlogram(lags, values, np.zeros(len(lags)), 0, 0.0, THEORETICAL)
