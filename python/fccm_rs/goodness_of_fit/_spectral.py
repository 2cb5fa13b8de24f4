"""The tests that compare a periodogram with a model's spectrum."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal

from .._base.validation import as_choice, as_level
from ..errors import InputError
from ..estimation import ArimaFit, FitOrSeries
from ..simulation import AUTOMATIC, Call, Law, Progress
from ._checks import FitTest, FitTestResult, Shocks, model_of, resamples
from ._periodogram import Periodogram, default_bandwidth, periodogram

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectralTestResult(FitTestResult):
    """The outcome of `spectral_test`, with the `periodogram` of the differenced series."""

    periodogram: Periodogram = field(repr=False)

    def _own_figures(self) -> list[tuple[str, str]]:
        return [("bandwidth", f"{self.lags} on each side")] if self.lags else []

    def plot(self, ax: Axes | None = None) -> Axes:
        """The periodogram over the model's spectrum."""
        return self.periodogram.plot(ax)


class Spectral(FitTest):
    """For the tests that smooth, `lags` is the bandwidth."""

    smooths: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.method == "asymptotic" and self.method not in self.methods:
            raise InputError(
                f"the limit of {self.name!r} depends on the model; use method='simulate'"
            )
        super().__post_init__()

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        return "the series has the model's spectrum", "the series has another spectrum"

    def size(self, nobs: int, lags: int) -> int:
        if not self.smooths:
            return 0
        return default_bandwidth(max(nobs, 1)) if lags == AUTOMATIC else lags

    def run(self, data: FitOrSeries, call: Call) -> SpectralTestResult:
        fit = self.fit(data)
        found = periodogram(fit, bandwidth=call.lags)
        return SpectralTestResult(**vars(super().run(fit, call)), periodogram=found)


class Anderson(Spectral):
    name = "anderson"
    title = "Anderson (Kolmogorov-Smirnov)"


class AndersonCvm(Spectral):
    name = "anderson-cvm"
    title = "Anderson (Cramér-von Mises)"


class CumulativePeriodogram(Spectral):
    name = "cumulative-periodogram"
    title = "Cumulative periodogram"
    methods = ("simulate", "asymptotic")

    def law(self, nobs: int, index: int) -> Law:
        return Law.kolmogorov((nobs - 1) // 2 - 1)


class FanZhang(Spectral):
    name = "fan-zhang"
    title = "Fan-Zhang"
    smooths = True


class Paparoditis(Spectral):
    name = "paparoditis"
    title = "Paparoditis"
    smooths = True


SPECTRAL = {test.name: test for test in Spectral.__subclasses__()}


def spectral_test(
    fitted: FitOrSeries,
    statistic: Literal[
        "anderson", "anderson-cvm", "cumulative-periodogram", "fan-zhang", "paparoditis"
    ] = "anderson",
    *,
    bandwidth: int | None = None,
    alpha: float = 0.05,
    method: Literal["simulate", "asymptotic"] = "simulate",
    innovations: Shocks = "normal",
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
    kind = SPECTRAL[as_choice("statistic", statistic, SPECTRAL)]
    call = Call(bandwidth, as_level("alpha", alpha), reps, seed, threads, progress)
    return kind.of(method=method, resample=resamples(innovations)).run(model_of(fitted), call)
