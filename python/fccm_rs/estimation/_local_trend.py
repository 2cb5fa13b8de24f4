"""The local level and local linear trend models (Harvey, 1989), and their ARIMA forms."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._base.intake import take_with_gaps
from .._base.text import Report, Verbatim, facts
from .._base.timeline import Absent
from .._base.validation import Dated, as_flag, as_number, require_squarable
from .._base.warning import warn
from ..arma import Arma
from ..errors import ConvergenceWarning, InputError
from ..results import Result
from ._bridge import quiet_statsmodels
from ._estimate import estimate, observed
from ._fit import ArimaFit, on_timeline, timeline_of_fit
from ._order import Order

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each search starts with the changes' variance shared out thus among the noise, level and slope.
_STARTS = ((0.3, 0.3, 0.01), (0.45, 0.001, 1e-5), (0.01, 0.9, 0.001))


@dataclass(frozen=True)
class LocalTrend:
    """zₜ = μₜ + εₜ, where μₜ = μₜ₋₁ + βₜ₋₁ + ηₜ and βₜ = βₜ₋₁ + ωₜ.

    The fields are the variances of ε, η and ω. With `slope=None` there is no β: the local level.

    >>> import fccm_rs as fc
    >>> d, noise, variance = fc.LocalTrend(noise=2, level=1).arima()
    >>> d, noise.ma, variance
    (1, (-0.5,), 4.0)
    """

    noise: float
    level: float
    slope: float | None = None

    def __post_init__(self) -> None:
        slope = 0 if self.slope is None else self.slope
        given = {"noise": self.noise, "level": self.level, "slope": slope}
        variances = [as_number(name, value) for name, value in given.items()]
        if min(variances) < 0 or not max(variances):
            raise InputError("the variances must be at least 0, and one of them more")

    def arima(self) -> tuple[int, Arma, float]:
        """The same process as d differences, their invertible MA model and its shocks' variance.

        A level or a slope that does not move gives an MA root of 1, which undoes a difference.
        """
        # The differences' spectrum is a polynomial in x = |1 − e^(iλ)|². Each of its roots gives a
        # factor 1 − rB, where r + 1/r = 2 − x.
        powers = [self.noise, self.level] + ([] if self.slope is None else [self.slope])
        halves = 1 - np.roots(powers).astype(complex) / 2
        outer = halves + np.sqrt(halves - 1) * np.sqrt(halves + 1)
        theta = np.atleast_1d(np.poly(1 / outer)).real
        d = len(powers) - 1
        total = np.dot(powers, [6, 2, 1][-len(powers) :])
        ma = np.r_[theta[1:], np.zeros(d + 1 - len(theta))]
        return d, Arma(ma=ma), float(total / (theta @ theta))


@dataclass(frozen=True, eq=False, kw_only=True)
class LocalTrendFit(Result):
    """The outcome of `fit_local_trend`.

    Attributes
    ----------
    model
        The estimated variances.
    arima
        The same model as an `ArimaFit`, which `forecast` and `diagnose` take.
    level
        The expected μₜ, given the whole series.
    """

    model: LocalTrend
    arima: ArimaFit
    level: Dated = field(repr=False)

    def describe(self) -> Report:
        variances = {name: value for name, value in vars(self.model).items() if value is not None}
        rows = [(f"variance of the {name}", f"{value:.5g}") for name, value in variances.items()]
        return Report(
            "Local level" if self.model.slope is None else "Local linear trend",
            facts([*rows, ("log-likelihood", f"{self.arima.loglik:.3f}")]),
            f"It is this {self.arima.name}:",
            Verbatim(self.arima.equation()),
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """The series and its level."""
        from ..plots import draw_segments

        series = timeline_of_fit(self.arima).at_rows(self.arima.series)
        return draw_segments(ax, series, np.asarray(self.level), (), self.describe().title)


def fit_local_trend(z: ArrayLike, *, slope: bool = False, absent: Absent = "gap") -> LocalTrendFit:
    """Fit the local level model, or with `slope` the local linear trend.

    statsmodels maximises the exact diffuse likelihood, from three starts. Gaps and `absent` are as
    in `fit_arma`.

    >>> import fccm_rs as fc
    >>> model = fc.fit_local_trend(fc.load_example("nile")).model
    >>> round(model.noise, -2), round(model.level, -1)
    (15100.0, 1470.0)
    """
    sample = take_with_gaps("z", z, absent, 1)
    series = sample.values
    values = observed("z", series, 10)
    require_squarable("z", values)
    kind = "local linear trend" if as_flag("slope", slope) else "local level"
    unit = float(np.diff(values).std())
    with quiet_statsmodels() as tsa:
        model = tsa.UnobservedComponents((series - values[0]) / unit, kind, use_exact_diffuse=True)
        fits = [model.fit(start[: model.k_params], disp=False, maxiter=500) for start in _STARTS]
    best = max(fits, key=lambda fit: fit.llf)
    if not any(fit.mle_retvals["converged"] and fit.llf > best.llf - 1e-3 for fit in fits):
        warn("the search for the variances did not converge", ConvergenceWarning)
    found = LocalTrend(*(best.params * unit**2).tolist())
    d, noise, _ = found.arima()
    arima = estimate(series, Order.of((0, d, d)), "n", sample.dates, given=noise.ma)
    return LocalTrendFit(
        model=found,
        arima=on_timeline(arima, sample.timeline),
        level=sample.timeline.at_rows(values[0] + unit * best.smoothed_state[0]),
    )
