"""The periodogram, and the tests that compare it with a model's spectrum."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._report import Report, facts
from .._validation import Floats, as_choice, as_integer, as_level, as_series
from ..errors import FccmWarning, InputError
from ..estimation.given import as_fit, is_fit
from ..results import Result
from ..simulation.designs import SPECTRAL
from ..simulation.laws import Law, judge
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .checks import FitTestResult, about, fitted_process, model_of, observe, refitting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SMOOTHING = ("fan-zhang", "paparoditis")


def default_bandwidth(nobs: int) -> int:
    """N^(4/5)/3 neighbours on each side for N frequencies: the best rate for a smooth spectrum."""
    return min(max(round(float(((nobs - 1) // 2) ** 0.8) / 3), 2), 1000)


class Kolmogorov:
    """The law of the largest gap among `count` points, with Stephens's (1970) correction."""

    def __init__(self, count: int) -> None:
        self._factor = (math.sqrt(count) + 0.12 + 0.11 / math.sqrt(count)) / math.sqrt(count + 1)
        # A walk seen at whole steps falls short of the continuous one by half a step.
        self._shift = 0.5 / math.sqrt(count + 1)

    def pvalue(self, statistic: float) -> float:
        from scipy.special import kolmogorov

        return float(kolmogorov((statistic + self._shift) * self._factor))

    def critical_value(self, alpha: float) -> float:
        from scipy.special import kolmogi

        return float(kolmogi(alpha)) / self._factor - self._shift


@dataclass(frozen=True, eq=False, kw_only=True)
class Periodogram(Result):
    """The outcome of `periodogram`.

    Attributes
    ----------
    frequencies
        The Fourier frequencies strictly between 0 and π, in radians.
    raw, smoothed
        |Σ zₜ e^(−iωt)|²/(2πn), and its mean over `bandwidth` neighbours on each side, with
        Bartlett–Priestley weights.
    spectrum
        The model's spectral density, if a fit was given.
    """

    nobs: int
    bandwidth: int
    frequencies: Floats
    raw: Floats
    smoothed: Floats
    spectrum: Floats | None

    def _report(self) -> Report:
        peak = self.frequencies[np.argmax(self.raw)]
        finding = (
            f"The highest ordinate is at {peak:.4g} radians: a cycle of {2 * np.pi / peak:.4g} "
            "periods."
        )
        rows = [
            ("frequencies", f"{len(self.raw):,}"),
            ("bandwidth", f"{self.bandwidth} on each side"),
        ]
        return Report("Periodogram", [finding, facts(rows)])

    def plot(self, ax: Axes | None = None) -> Axes:
        """The raw and the smoothed periodogram over the model's spectrum."""
        from ..plots.diagnostics import draw_periodogram

        return draw_periodogram(self, ax)


def _alternates(series: Floats) -> bool:
    """Whether the ordinate at π, the last of an even length, is ten times every other."""
    sizes = np.abs(np.fft.rfft(series / np.abs(series).max()))
    return bool(sizes[-1] > math.sqrt(10) * sizes[1:-1].max())


def periodogram(z: Any, *, bandwidth: int | None = None) -> Periodogram:
    """The raw and the smoothed periodogram of a series, or of a fit's differenced series.

    >>> import numpy as np, fccm_rs as fc
    >>> found = fc.periodogram(np.sin(np.arange(120) * np.pi / 6))
    >>> round(2 * np.pi / float(found.frequencies[found.raw.argmax()]))
    12
    """
    fit = as_fit(z) if is_fit(z) else None
    series = (
        as_series("z", z)
        if fit is None
        else fit._differenced - fit.slope * np.arange(fit.nobs - fit._order.lost)
    )
    width = (
        default_bandwidth(max(len(series), 1))
        if bandwidth is None
        else as_integer("bandwidth", bandwidth, 1)
    )
    raw, smoothed = _core.periodogram(series, width)
    if len(series) % 2 == 0 and _alternates(series):
        warnings.warn(
            "a cycle of 2 periods dominates, but in a series of even length it falls on π, which "
            "the periodogram and its tests leave out; drop the first observation",
            FccmWarning,
            stacklevel=2,
        )
    frequencies = 2 * np.pi * np.arange(1, len(raw) + 1) / len(series)
    return Periodogram(
        nobs=len(series) if fit is None else fit.nobs,
        bandwidth=width,
        frequencies=frequencies,
        raw=raw,
        smoothed=smoothed,
        spectrum=None if fit is None else fit.variance * fit.noise.spectrum(frequencies),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectralTestResult(FitTestResult):
    """The outcome of `spectral_test`, with the `periodogram` of the differenced series."""

    periodogram: Periodogram = field(repr=False)

    def _own_figures(self) -> list[tuple[str, str]]:
        return [("bandwidth", f"{self.lags} on each side")] * bool(self.lags)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The periodogram over the model's spectrum."""
        return self.periodogram.plot(ax)


def spectral_test(
    fitted: Any,
    statistic: str = "anderson",
    *,
    bandwidth: int | None = None,
    alpha: float = 0.05,
    method: str = "simulate",
    innovations: str = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> SpectralTestResult:
    """Test that a fitted model has the series' spectrum. A plain series is tested as white noise.

    - "anderson" and "anderson-cvm": the Kolmogorov–Smirnov and Cramér–von Mises distances between
      the sample's spectral distribution and the model's (Anderson, 1993).
    - "cumulative-periodogram": Bartlett's test on the residuals. It alone also has
      `method="asymptotic"`, which is conservative once coefficients are fitted.
    - "fan-zhang" (2004) and "paparoditis" (2000): how far from flat the residuals' periodogram is,
      once smoothed over `bandwidth` neighbours on each side. `lags` reports that bandwidth.

    The bootstrap and its options are those of `portmanteau_test`.

    >>> import fccm_rs as fc
    >>> too_small = fc.fit_arma(fc.Arma(ar=[0.3, -0.6]).simulate(200), (1, 0))
    >>> fc.spectral_test(too_small, "paparoditis").reject
    True
    """
    as_choice("statistic", statistic, SPECTRAL)
    alpha, method = (
        as_level("alpha", alpha),
        as_choice("method", method, ("simulate", "asymptotic")),
    )
    if method == "asymptotic" and statistic != "cumulative-periodogram":
        raise InputError(f"the limit of {statistic!r} depends on the model; use method='simulate'")
    fit = model_of(fitted)
    found, fields = periodogram(fit, bandwidth=bandwidth), about(fit, statistic)
    check = statistic, found.bandwidth if statistic in SMOOTHING else 0
    (value,) = observe(fit, [check])
    law: Law = Kolmogorov(len(found.raw) - 1)
    if method == "simulate":
        run = Simulation.of(reps, seed, threads, progress, alpha)
        law = run.law(
            fitted_process(fit, innovations), refitting(fit, [check]), fields["residuals"]
        )
    return SpectralTestResult(
        **judge(law, value, alpha),
        **fields,
        lags=check[1],
        method=method,
        null="the series has the model's spectrum",
        alternative="the series has another spectrum",
        periodogram=found,
    )
