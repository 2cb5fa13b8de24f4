"""A Monte Carlo test of any statistic against any process or fitted model (Barnard, 1963)."""

from __future__ import annotations

import json
import math
import sys
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import as_series
from .._base.text import Report, p_equals, percent
from .._base.validation import Floats, as_choice, as_level
from ..arma import Arma
from ..errors import InputError
from ..estimation import ArimaFit, as_fit, is_fit, regression_effect
from ..results import TestResult, levels_with
from ..simulation import (
    TAILS,
    Atoms,
    Function,
    FunctionLike,
    Process,
    Progress,
    Simulation,
    Stationary,
    Tail,
)
from ._distribution import density_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ALTERNATIVES = {
    "upper": "larger values",
    "lower": "smaller values",
    "both": "larger or smaller values",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class MonteCarloResult(TestResult):
    """The outcome of `monte_carlo_test`.

    Attributes
    ----------
    function, tail
        The statistic's name, and the side on which it rejects.
    lower_critical_values
        With both tails, the lower value at each level; `critical_values` then has the upper.
    """

    function: str
    tail: str
    lower_critical_values: dict[float, float] | None
    points: Floats = field(repr=False)
    density: Floats = field(repr=False)

    def describe(self) -> Report:
        finding, decision = ("is not", "rejected") if self.reject else ("is", "not rejected")
        verdict = (
            f"The value of {self.function} {finding} typical of the null "
            f"({p_equals(self.pvalue)}, {decision} at the {percent(self.alpha)} level)."
        )
        rows = [("statistic", f"{self.statistic:.7g}")]
        if lower := self.lower_critical_values:
            ends = (f"{value:.4g} ({percent(level)})" for level, value in lower.items())
            rows.append(("lower critical values", ", ".join(ends)))
        return Report("Monte Carlo test", verdict, self._figures(*rows))

    def plot(self, ax: Axes | None = None) -> Axes:
        """The statistic's density under the null, with the observed value."""
        from ..plots import draw_density

        heading = f"{self.function} under the null"
        return draw_density(
            ax, self.points, self.density, None, heading=heading, label="null", mark=self.statistic
        )


def _model_process(fit: ArimaFit, effect: Floats) -> _core.Process:
    """Series like the one fitted: in its units, from its first values, with its regressors."""
    order, lost = fit.orders, fit.orders.lost
    if not fit.noise.is_stationary:
        raise InputError("the model's noise is not stationary; difference the series in the model")
    bare = np.asarray(fit.interpolate()) if fit.gaps else fit.series
    bare = bare - effect if fit.regressors else bare
    if np.isnan(bare[:lost]).any():
        raise InputError("the fitted series starts with a gap; trim it")
    # With zeros before the series, its first differences are what carry its first values on.
    start = order.difference(np.r_[np.zeros(lost), bare[:lost]])
    means = fit.intercept + fit.slope * np.arange(1, fit.nobs - lost + 1)
    path = order.undo_differences(np.r_[start, means]) + effect
    features = {"quiet": lost, "sums": [1] * order.d + [order.period] * order.seasonal_d}
    process = Stationary(fit.noise).kernel
    return process.with_features(json.dumps(features), math.sqrt(fit.variance), None).with_path(
        path
    )


def _source(null: Any, nobs: int) -> tuple[_core.Process, str]:
    if isinstance(null, Arma):
        null = Stationary(null)
    if isinstance(null, Process):
        return null.kernel, str(null)
    if not is_fit(null):
        raise InputError(
            "null must be a process, such as RandomWalk(), or a fitted ARIMA model, "
            f"not a {type(null).__name__}"
        )
    fit = as_fit(null)
    if fit.nobs != nobs:
        raise InputError(
            f"z has {nobs} observations, but the null was fitted to {fit.nobs}; fit it to z"
        )
    return _model_process(fit, regression_effect(null, fit)), f"the fitted {fit.name}"


def monte_carlo_test(
    z: ArrayLike,
    function: FunctionLike,
    null: Any,
    *,
    tail: Tail = "upper",
    alpha: float = 0.05,
    reps: int = 9_999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> MonteCarloResult:
    """Refer your own statistic of z to its values on series drawn from `null`.

    `function` is as in `critical_values`, and `tail` is "upper", "lower" or "both", whose p-value
    is twice the smaller tail's. The p-value is (k + 1)/(`reps` + 1) for k draws as extreme, which
    include those that equal the statistic but for rounding.

    A process has shocks of variance 1, so the statistic should be free of z's units. A fitted
    model, ours or statsmodels', draws Gaussian series in z's own units, with its first values,
    trend and regressors. Its estimates are taken as true, so a statistic that measures what was
    fitted will seldom reject, unless the function fits the model again to each row.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> def worst_fall(rows):
    ...     return (np.maximum.accumulate(rows, axis=1) - rows).max(axis=1)
    >>> fc.monte_carlo_test(z, worst_fall, fc.fit_arma(z, (0, 1, 0))).reject
    True
    """
    series = as_series("z", z)
    _core.check_series("z", series, 2, True)
    nobs = len(series)
    own = Function(function)
    sides = ["upper", "lower"] if as_choice("tail", tail, TAILS) == "both" else [tail]
    alpha = as_level("alpha", alpha)
    simulation = Simulation.of(reps, seed, threads, progress, alpha / len(sides))
    process, hypothesis = _source(null, nobs)
    kernel = own.kernel(nobs, own.pilot(process, nobs, simulation.seed))
    statistic = float(own.values(series[None].copy())[0])
    if math.isnan(statistic):
        raise InputError(f"the function {own.name} gives NaN for z")
    draws = simulation.draws(process, kernel, nobs)[0]
    # The engine holds an infinity as the largest double, which an infinite statistic would pass.
    infinite = np.abs(draws) == sys.float_info.max
    atoms = Atoms.among(np.where(infinite, np.copysign(np.inf, draws), draws), statistic)
    failed = int(np.isnan(draws).sum())
    laws = [atoms.law(side == "lower", simulation.seed, failed) for side in sides]
    smaller = min(law.pvalue(statistic) for law in laws)
    provenance = laws[0].provenance(smaller)
    provenance["std_error"] *= len(sides)
    levels = [level for level in levels_with(alpha) if laws[0].reaches(level / len(sides))]
    critical = [{a: law.critical_value(a / len(sides)) for a in levels} for law in laws]
    pvalue = min(len(sides) * smaller, 1.0)
    points, density = density_of(lambda shares: np.nanquantile(draws, shares, method="lower"))
    return MonteCarloResult(
        **provenance,
        statistic=statistic,
        pvalue=pvalue,
        critical_values=critical[0],
        lower_critical_values=critical[1] if tail == "both" else None,
        alpha=alpha,
        reject=pvalue <= alpha,
        nobs=nobs,
        lags=0,
        method="simulate",
        null=hypothesis,
        alternative=f"anything that gives {_ALTERNATIVES[tail]}",
        function=own.name,
        tail=tail,
        points=points,
        density=density,
    )
