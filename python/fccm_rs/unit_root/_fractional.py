"""Long memory: fractional differences and their order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.intake import take
from .._base.text import Report, facts, percent
from .._base.validation import Dated, Floats, as_choice, as_integer, as_level, as_number
from ..estimation import TRENDS, Trend
from ..results import Result
from ..simulation import Simulation

FEWEST, _LONGEST_SIMULATED, _RANGE = _core.FRACTIONAL_LIMITS
_USUAL_POWER = 0.65  # of n, for the bandwidth, as in Shimotsu (2010)
MIMICS = "Breaks, or strong short-run autocorrelation, can give the same figure."


@dataclass(frozen=True, eq=False, kw_only=True)
class FractionalOrder(Result):
    """The outcome of `fractional_order`.

    Attributes
    ----------
    d, interval, std_error
        The order of integration, the interval that holds 1 − `alpha`, and its usual standard error.
    long_memory
        Whether the interval lies above 0 and leaves out 1 and 2.
    reps, seed
        The draws behind the interval; None where it is the normal one.
    """

    d: float
    interval: tuple[float, float]
    std_error: float
    long_memory: bool
    alpha: float
    nobs: int
    bandwidth: int
    reps: int | None
    seed: int | None

    def estimate(self) -> str:
        low, high = self.interval
        return f"d = {self.d:z.2f} ({percent(1 - self.alpha)} interval {low:z.2f} to {high:z.2f})"

    def verdict(self) -> str:
        low, high = self.interval
        if min(self.d - _RANGE[0], _RANGE[1] - self.d) < 1e-3:
            cure = "difference it first" if self.d > 0 else "it may have been differenced too often"
            return f"The estimate, {self.d:.2f}, ends the search, so it is only a bound: {cure}."
        if self.long_memory:
            fading = "Shocks fade, but slowly." if high < 1 else "Its changes have long memory."
            finding = "The series looks fractionally integrated, with long memory"
            return f"{finding}: {self.estimate()}. {fading} {MIMICS}"
        if high < 0:
            return (
                f"The series is antipersistent, as one differenced too often is: {self.estimate()}."
            )
        whole = " or ".join(str(order) for order in (0, 1, 2) if low <= order <= high)
        return f"There is no evidence of a fractional order: {self.estimate()} allows {whole}."

    def describe(self) -> Report:
        source = f"{self.reps:,} draws, seed {self.seed}" if self.reps else "normal"
        rows = [
            ("standard error", f"{self.std_error:.3f}"),
            ("interval", source),
            ("frequencies", f"{self.bandwidth:,}"),
            ("observations", f"{self.nobs:,}"),
        ]
        return Report("Fractional order (exact local Whittle)", self.verdict(), facts(rows))


def _less_season(series: Floats, period: int) -> Floats:
    """A season's peak among the frequencies used would pass for a spectrum that rises from zero."""
    _core.check_series("z", series, FEWEST, False)
    time = np.arange(len(series))
    level = series - series[0]
    rest = level - np.polyval(np.polyfit(time, level, 1), time)
    means = np.bincount(time % period, rest) / np.bincount(time % period)
    return np.subtract(series, means[time % period], dtype=float)


def fractional_order(
    z: ArrayLike,
    *,
    bandwidth: int | None = None,
    trend: Trend = "ct",
    period: int | None = None,
    alpha: float = 0.05,
    reps: int = 399,
    seed: int | None = None,
    threads: int | None = None,
) -> FractionalOrder:
    """Estimate d in (1 − B)ᵈz = u, by exact local Whittle (Shimotsu and Phillips, 2005).

    It serves stationary and integrated series alike, from d = −0.75 to 2.25. The `trend` is taken
    out first, with the seasonal means if `period` or the dates give a season, and the level is
    treated as in Shimotsu (2010). `bandwidth` is the number of frequencies, by default n^0.65.
    Fewer give a wider interval, which the autocorrelation of u disturbs less. Up to 1,000 values
    the interval comes from `reps` draws of fractional noise.

    The objective has the exact gain of the difference, ln|1 − e^(iλ)|, where those papers have its
    approximation ln λ. Theirs raises the estimate the more, the wider the band, and by 0.1 when
    every frequency is used. On the Nelson–Plosser series ours is 0.02 to 0.08 below the
    Table 8 of Shimotsu (2010).

    >>> import fccm_rs as fc
    >>> z = fc.fractional_difference(fc.Arma().simulate(2000), -0.4)
    >>> found = fc.fractional_order(z)
    >>> found.interval[0] < 0.4 < found.interval[1], found.long_memory
    (True, True)
    """
    sample = take("z", z)
    series = sample.values
    nobs = len(series)
    if 1 < (period := period_of(sample.dates, period)) < nobs / 2:
        series = _less_season(series, period)
    alpha = as_level("alpha", alpha)
    run = Simulation.of(reps, seed, threads, False, alpha / 2)
    width = int(nobs**_USUAL_POWER) if bandwidth is None else as_integer("bandwidth", bandwidth, 5)
    settings = (as_choice("trend", trend, TRENDS), (alpha, run.reps, run.seed), run.threads)
    d, std_error, (low, high) = _core.fractional_order(series, width, *settings)
    simulated = nobs <= _LONGEST_SIMULATED
    return FractionalOrder(
        d=d,
        interval=(low, high),
        std_error=std_error,
        long_memory=low > 0 and not any(low <= whole <= high for whole in (1, 2)),
        alpha=alpha,
        nobs=nobs,
        bandwidth=width,
        reps=run.reps if simulated else None,
        seed=run.seed if simulated else None,
    )


def fractional_difference(z: ArrayLike, d: float) -> Dated:
    """(1 − B)ᵈz, with everything before the first value taken as zero. A negative d integrates.

    No mean is removed, so take it out of a stationary series first.

    >>> import fccm_rs as fc
    >>> fc.fractional_difference([1, 0, 0, 0], 0.5).round(4).tolist()
    [1.0, -0.5, -0.125, -0.0625]
    """
    sample = take("z", z)
    return sample.dated(_core.fractional_difference(sample.values, as_number("d", d)))
