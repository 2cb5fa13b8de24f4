"""The graphical diagnostic for a random walk against a line (Castaño, 2005, section 3.4)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.intake import as_series
from .._base.text import Grid, Report, formatted
from .._base.validation import Floats, as_integer
from .._base.warning import silenced
from ..arma import Arma
from ..correlation import Correlogram, residual_correlogram, theoretical_ccf
from ..errors import SizeWarning
from ..estimation import Order, estimate
from ..results import Result
from ._tmin import tmin_test

_MARKS = {
    "random walk": ("o", "true random walk"),
    "overdifferenced": ("x", "true line"),
    "linear trend": ("x", "true line"),
}
_PATTERNS = (
    "random walk: 1 at lag 0",
    "line: -0.5, 1, -0.5",
    "line: 0.71 at lag 0, -0.71 at lag 1",
)
_VERDICTS = {
    "random walk": "The random walk's pattern fits: its residuals meet the changes at lag 0 alone.",
    "linear trend": (
        "The line's patterns fit: "
        "its residuals meet the changes at lags 0 and 1 with opposite signs, "
        "and the random walk's residuals show negative values on both sides of lag 0."
    ),
    "neither": (
        "Neither pattern fits, so the noise is autocorrelated under both models. The picture is "
        "nearer to the {closer}'s; trend_test allows for such noise."
    ),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class TrendDiagnostic(Result):
    """The outcome of `trend_diagnostic`.

    Attributes
    ----------
    random_walk, linear_trend
        The correlogram of each model's residuals with the series' changes.
    patterns
        What theory expects: "random walk" (equation 18) and "linear trend" (equation 19) if
        that model is right, and "overdifferenced" (−½, 1, −½) of the first under a true line.
    distances
        The root mean square gap between each pattern and its correlogram.
    conclusion
        "random walk", "linear trend" or "neither", by the rule of `tmin_test`.
    """

    nobs: int
    random_walk: Correlogram
    linear_trend: Correlogram
    patterns: dict[str, Floats]
    distances: dict[str, float]
    conclusion: str

    def describe(self) -> Report:
        near = self.distances["random walk"] <= self.distances["linear trend"]
        verdict = _VERDICTS[self.conclusion].format(closer="random walk" if near else "line")
        table = Grid.by_columns(
            ("residuals of", ["random walk", "random walk", "line"]),
            ("pattern of a true", _PATTERNS),
            ("distance", formatted(self.distances.values(), ".3f")),
            labels=2,
        )
        return Report(
            "Trend diagnostic (Castaño, 2005)",
            verdict,
            table,
            "Residuals of the random walk:",
            self.random_walk.chart(),
            "Residuals of the line:",
            self.linear_trend.chart(),
        )

    def plot(self, ax: Any = None) -> Any:
        """The two correlograms over their patterns. `ax` is two axes, or one to be split."""
        from ..plots import draw_patterns, panels

        walk, line = both = panels(ax, "ab", (10, 4.2))
        sides = ("past changes:\nzero if the model is right", "later changes:\nthe true process")
        for one, name, found, patterns in [
            (walk, "random walk", self.random_walk, ["random walk", "overdifferenced"]),
            (line, "linear trend", self.linear_trend, ["linear trend"]),
        ]:
            found.draw(one, sides).set_ylim(-1.15, 1.1)
            heading = f"Residuals of a {name}{': nearer' if self.conclusion == name else ''}"
            marks = [(self.patterns[key], *_MARKS[key]) for key in patterns]
            draw_patterns(one, found.lags, marks, heading)
        return both


def trend_diagnostic(z: ArrayLike, max_lag: int = 8, *, alpha: float = 0.05) -> TrendDiagnostic:
    """Show whether z's changes correlate with residuals as a random walk's or a line's would.

    >>> import fccm_rs as fc
    >>> fc.trend_diagnostic(fc.LinearTrend(slope=0.3).simulate(200)).conclusion
    'linear trend'
    """
    series = as_series("z", z)
    max_lag = as_integer("max_lag", max_lag, 1)
    with silenced(SizeWarning):
        conclusion = tmin_test(series, alpha=alpha).conclusion
    changes = np.diff(series)
    around_line = np.asarray(estimate(series[1:], Order(), "ct").residuals)
    walk, line = (residual_correlogram(e, changes, max_lag, alpha) for e in (changes, around_line))
    differenced_noise = Arma(ma=[-1])
    expected = {
        "random walk": (walk, theoretical_ccf(Arma(), max_lag).values),
        "overdifferenced": (walk, theoretical_ccf(differenced_noise, max_lag, Arma()).values),
        "linear trend": (line, theoretical_ccf(differenced_noise, max_lag).values),
    }
    return TrendDiagnostic(
        nobs=len(series),
        random_walk=walk,
        linear_trend=line,
        patterns={name: pattern for name, (_, pattern) in expected.items()},
        distances={
            name: float(np.sqrt(np.mean((found.values - pattern) ** 2)))
            for name, (found, pattern) in expected.items()
        },
        conclusion=conclusion,
    )
