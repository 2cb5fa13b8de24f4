"""The periodogram of a series."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from .. import _core
from .._base.intake import as_series
from .._base.text import Report, facts
from .._base.validation import Floats, as_choice, as_integer
from .._base.warning import warn
from ..estimation import FitOrSeries, as_noise_fit, is_fit
from ..results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Window = Literal["bartlett-priestley", "rectangular", "bartlett", "blackman-tukey", "parzen"]


def default_bandwidth(nobs: int) -> int:
    """N^(4/5)/3 neighbours on each side for N frequencies: the best rate for a smooth spectrum."""
    return min(max(round(float(((nobs - 1) // 2) ** 0.8) / 3), 2), 1000)


@dataclass(frozen=True, eq=False, kw_only=True)
class Periodogram(Result):
    """The outcome of `periodogram`.

    Attributes
    ----------
    frequencies
        The Fourier frequencies strictly between 0 and π, in radians.
    raw, smoothed
        |Σ zₜ e^(−iωt)|²/(2πn), and its smooth by the `window` of that `bandwidth`.
    spectrum
        The model's spectral density, if a fit was given.
    """

    nobs: int
    bandwidth: int
    frequencies: Floats
    raw: Floats
    smoothed: Floats
    spectrum: Floats | None
    window: str = "bartlett-priestley"

    def describe(self) -> Report:
        peak = self.frequencies[np.argmax(self.raw)]
        finding = (
            f"The highest ordinate is at {peak:.4g} radians: "
            f"a cycle of {2 * np.pi / peak:.4g} periods."
        )
        rows = [
            ("frequencies", f"{len(self.raw):,}"),
            ("window", self.window),
            (
                "bandwidth",
                f"{self.bandwidth} {'on each side' if 'priestley' in self.window else 'lags'}",
            ),
        ]
        return Report("Periodogram", finding, facts(rows))

    def plot(self, ax: Axes | None = None) -> Axes:
        """The raw and the smoothed periodogram over the model's spectrum."""
        from ..plots import draw_periodogram

        return draw_periodogram(ax, self.frequencies, self.raw, self.smoothed, self.spectrum)


def _alternates(series: Floats) -> bool:
    """Whether the ordinate at π, the last of an even length, is ten times every other."""
    sizes = np.abs(np.fft.rfft(series / np.abs(series).max()))
    return bool(sizes[-1] > math.sqrt(10) * sizes[1:-1].max())


def periodogram(
    z: FitOrSeries, *, bandwidth: int | None = None, window: Window = "bartlett-priestley"
) -> Periodogram:
    """The raw and the smoothed periodogram of a series, or of a fit's differenced series.

    The default `window` averages the ordinates over `bandwidth` neighbours on each side.
    "rectangular", "bartlett", "blackman-tukey" and "parzen" weight the autocovariances instead, up
    to the lag `bandwidth`, by default 2√n; the first and the third can fall below zero.

    >>> import numpy as np, fccm_rs as fc
    >>> found = fc.periodogram(np.sin(np.arange(120) * np.pi / 6))
    >>> round(2 * np.pi / float(found.frequencies[found.raw.argmax()]))
    12
    """
    fit = as_noise_fit(z) if is_fit(z) else None
    series = as_series("z", z) if fit is None else fit.differenced
    if fit is not None:
        series = series - fit.slope * np.arange(len(series))
    by_lags = as_choice("window", window, get_args(Window)) != "bartlett-priestley"
    usual = round(2 * math.sqrt(len(series))) if by_lags else default_bandwidth(max(len(series), 1))
    width = as_integer("bandwidth", usual if bandwidth is None else bandwidth, 1)
    raw, smoothed = _core.periodogram(series, 1 if by_lags else width)
    if by_lags:
        smoothed = _core.window_spectrum(series, window, width)
    if len(series) % 2 == 0 and _alternates(series):
        warn(
            "a cycle of 2 periods dominates, but in a series of even length it falls on π, "
            "which the periodogram and its tests leave out; drop the first observation"
        )
    frequencies = 2 * np.pi * np.arange(1, len(raw) + 1) / len(series)
    return Periodogram(
        nobs=len(series) if fit is None else fit.nobs,
        bandwidth=width,
        window=window,
        frequencies=frequencies,
        raw=raw,
        smoothed=smoothed,
        spectrum=None if fit is None else fit.variance * fit.noise.spectrum(frequencies),
    )
