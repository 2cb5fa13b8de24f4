"""The graphical diagnostic for a random walk against a line (Castaño, 2005, section 3.4)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._report import Grid, Report
from .._validation import Floats, as_integer, as_series
from ..arma import Arma
from ..correlation import Correlogram, residual_correlogram
from ..errors import unwarned
from ..estimation.order import Order
from ..results import Result
from ..unit_root.fccm import tmin_test
from .theory import theoretical_ccf

_VERDICTS = {
    "random walk": "The random walk's pattern fits: its residuals meet the changes at lag 0 alone.",
    "linear trend": (
        "The line's patterns fit: its residuals meet the changes at lags 0 and 1 with opposite "
        "signs, and the random walk's residuals show negative values on both sides of lag 0."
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

    def _report(self) -> Report:
        near = self.distances["random walk"] <= self.distances["linear trend"]
        verdict = _VERDICTS[self.conclusion].format(closer="random walk" if near else "line")
        rows = [
            (model, truth, f"{self.distances[pattern]:.3f}")
            for model, truth, pattern in [
                ("random walk", "random walk: 1 at lag 0", "random walk"),
                ("random walk", "line: -0.5, 1, -0.5", "overdifferenced"),
                ("line", "line: 0.71 at lag 0, -0.71 at lag 1", "linear trend"),
            ]
        ]
        return Report(
            "Trend diagnostic (Castaño, 2005)",
            [
                verdict,
                Grid(rows, ("residuals of", "pattern of a true", "distance"), labels=2),
                "Residuals of the random walk:",
                self.random_walk._chart(),
                "Residuals of the line:",
                self.linear_trend._chart(),
            ],
        )

    def plot(self, ax: Any = None) -> Any:
        """The two correlograms over their patterns. `ax` is two axes, or one to be split."""
        from ..plots.correlograms import draw_trend_diagnostic

        return draw_trend_diagnostic(self, ax)


def trend_diagnostic(z: ArrayLike, max_lag: int = 8, *, alpha: float = 0.05) -> TrendDiagnostic:
    """Show whether z's changes correlate with residuals as a random walk's or a line's would.

    >>> import fccm_rs as fc
    >>> fc.trend_diagnostic(fc.LinearTrend(slope=0.3).simulate(200)).conclusion
    'linear trend'
    """
    series, max_lag = as_series("z", z), as_integer("max_lag", max_lag, 1)
    with unwarned():
        conclusion = tmin_test(series, alpha=alpha).conclusion
    changes, around_line = np.diff(series), Order().estimator("ct").fit(series[1:], None)[2]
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
