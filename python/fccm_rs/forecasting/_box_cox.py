"""Chooses the Box–Cox λ."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import period_of
from .._base.intake import take
from .._base.text import Report, percent
from .._base.validation import Floats, as_choice, as_level
from ..errors import InputError
from ..estimation import estimate
from ..identification import preliminary
from ..results import Result
from ._transforms import BoxCox

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LAMBDAS = np.linspace(-1, 2, 13)
_PLAIN = (1.0, 0.0, 0.5, -0.5, -1.0, 2.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class BoxCoxChoice(Result):
    """The outcome of `choose_box_cox`.

    Attributes
    ----------
    lam, interval
        The estimate and its confidence interval.
    transform
        The plainest `BoxCox` inside the interval, or None if that is no transform at all.
    x, y
        What `plot` draws: λ and the profile log-likelihood, or the groups' medians and ranges.
    """

    method: str
    nobs: int
    alpha: float
    lam: float
    interval: tuple[float, float]
    transform: BoxCox | None
    x: Floats
    y: Floats

    def describe(self) -> Report:
        advice = "No transform is needed" if self.transform is None else f"Use {self.transform}"
        low, high = self.interval
        estimate = (
            f"the {self.method} method gives {self.lam:.2f}, "
            f"with a {percent(1 - self.alpha)} interval of {low:.2f} to {high:.2f}"
        )
        return Report("Box-Cox transform", f"{advice}: {estimate}.")

    def plot(self, ax: Axes | None = None) -> Axes:
        """The profile likelihood, or range against median."""
        from ..plots import draw_profile, draw_ranges

        heading = f"Box-Cox: λ = {self.lam:z.2f}"
        if self.method == "likelihood":
            return draw_profile(ax, self.x, self.y, self.interval, self.alpha, heading)
        return draw_ranges(ax, self.x, self.y, 1 - self.lam, heading)


def _by_likelihood(series: Floats, period: int, quantile: float) -> tuple[Floats, Floats, Floats]:
    from scipy.interpolate import CubicSpline

    # Over its geometric mean the series keeps its digits at every λ.
    logs = np.log(series) - np.log(series).mean()
    order, trend = preliminary(logs, period, None)
    found = {}
    for lam in _LAMBDAS:
        with suppress(InputError), np.errstate(over="ignore"):
            fit = estimate(BoxCox(lam)(np.exp(logs)), order, trend, thorough=False)
            found[lam] = fit.loglik + (lam - 1) * logs[order.lost :].sum()
    if len(found) < 4:
        raise InputError("no model could be fitted at most values of λ; use method='range-median'")
    grid = np.linspace(min(found), max(found), 301)
    profile = CubicSpline(list(found), list(found.values()))(grid)
    inside = grid[profile >= profile.max() - quantile**2 / 2]
    return np.array([grid[np.argmax(profile)], inside[0], inside[-1]]), grid, profile


def _by_ranges(series: Floats, period: int, alpha: float) -> tuple[Floats, Floats, Floats]:
    from scipy import stats

    size = period * -(-4 // period) if period > 1 else int(np.clip(len(series) // 5, 4, 12))
    groups = series[len(series) % size :].reshape(-1, size)
    groups = groups[np.ptp(groups, axis=1) > 0]
    medians = np.median(groups, axis=1)
    ranges = np.ptp(groups, axis=1)
    if len(groups) < 3 or not np.ptp(medians):
        raise InputError(
            f"the range-median method needs three groups of {size} points with different medians"
        )
    # If the range grows as the median to the power b, then λ = 1 − b levels it.
    line = stats.linregress(np.log(medians), np.log(ranges))
    reach = stats.t.isf(alpha / 2, len(groups) - 2) * line.stderr
    return 1 - line.slope + np.array([0, -reach, reach]), medians, ranges


def choose_box_cox(
    z: ArrayLike,
    *,
    method: Literal["likelihood", "range-median"] = "likelihood",
    period: int | None = None,
    alpha: float = 0.05,
) -> BoxCoxChoice:
    """Estimate the λ that levels a positive series' variance.

    "likelihood" profiles an ARIMA model's likelihood over λ from −1 to 2. "range-median" cuts the
    series into seasons or short groups, and reads λ off how their ranges grow with their medians.

    >>> import fccm_rs as fc
    >>> print(fc.choose_box_cox(fc.load_example("airline")).transform)
    the logarithm
    """
    sample = take("z", z)
    series = sample.values
    alpha = as_level("alpha", alpha)
    period = period_of(sample.dates, period)
    _core.check_series("z", series, 15, False)
    BoxCox()(series)
    if as_choice("method", method, ("likelihood", "range-median")) == "likelihood":
        found, x, y = _by_likelihood(series, period, _core.normal_upper_quantile(alpha / 2))
    else:
        found, x, y = _by_ranges(series, period, alpha)
    lam, low, high = found.tolist()
    plain = next((value for value in _PLAIN if low - 1e-9 <= value <= high + 1e-9), round(lam, 2))
    transform = None if plain == 1 else BoxCox(plain)
    return BoxCoxChoice(
        method=method,
        nobs=len(series),
        alpha=alpha,
        lam=lam,
        interval=(low, high),
        transform=transform,
        x=x,
        y=y,
    )
