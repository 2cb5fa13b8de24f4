"""How an output responds to one input."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.text import Grid, Report
from .._base.validation import Floats, Integers, as_integer
from ..arma import Arma, lag_factor
from ..results import Result
from ._model import Estimates

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class ImpulseResponse(Result):
    """Estimated weights v₀, v₁, …: the output's change at each lag after a unit pulse in `name`.

    `band` is the half-width within which an estimate falls, 1 − `alpha` of the time, when the true
    weight is zero. It also indexes, and converts to an array, as `values` does.
    """

    name: str
    lags: Integers
    values: Floats
    band: Floats
    alpha: float

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, lag: Any) -> Any:
        return self.values[lag]

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return np.array(self.values, dtype)

    def grid(self) -> Grid:
        rows = [
            (str(k), f"{v:.4g}", f"±{b:.3g}", ("*" if abs(v) > b else ""))
            for k, v, b in zip(self.lags, self.values, self.band, strict=True)
        ]
        return Grid(rows, ("lag", "weight", "band", ""), labels=0)

    def describe(self) -> Report:
        return Report(f"Impulse response to {self.name}", self.grid())

    def plot(self, ax: Axes | None = None) -> Axes:
        """The weights over their band."""
        from ..plots import draw_correlogram

        heading = f"Impulse response to {self.name}"
        ax = draw_correlogram(ax, self.lags, self.values, self.band, self.alpha, heading, None)
        ax.set_ylabel("weight")
        return ax


@dataclass(frozen=True, kw_only=True)
class TransferFunction:
    """v(B) = (ω₀ + ω₁B + …) B^`delay` / (1 − δ₁B − …), as fitted.

    Attributes
    ----------
    omega, delta, omega_errors, delta_errors
        The coefficients and their standard errors.
    gain, mean_lag, gain_interval, mean_lag_interval
        The lasting effect of a unit step, and the weights' average lag, with intervals by the
        delta method, widened for a chosen shape or noise. They mean nothing unless `is_stable`.
    is_unproven
        Whether its delay was chosen, and the data showed no effect beyond chance. The intervals are
        then NaN.
    """

    name: str
    delay: int
    omega: tuple[float, ...]
    delta: tuple[float, ...]
    omega_errors: tuple[float, ...]
    delta_errors: tuple[float, ...]
    gain: float
    gain_interval: tuple[float, float]
    mean_lag: float
    mean_lag_interval: tuple[float, float]
    is_stable: bool
    is_unproven: bool = False

    def impulse_response(self, n: int) -> Floats:
        """The first n weights."""
        pulses = np.r_[
            np.zeros(self.delay), self.omega, np.zeros(n := as_integer("n", n, 1, 10**7))
        ][:n]
        response: Floats = Arma(ar=self.delta).filter(pulses)
        return response

    def step_response(self, n: int) -> Floats:
        """The first n running sums of the weights."""
        return np.cumsum(self.impulse_response(n))

    def __str__(self) -> str:
        terms = [
            f" {'-' if c < 0 else '+'} {abs(c):.4g}B{f'^{j}' if j > 1 else ''}"
            for j, c in enumerate(self.omega[1:], 1)
        ]
        numerator = f"({self.omega[0]:.4g}{''.join(terms)})" if terms else f"{self.omega[0]:.4g}"
        denominator = f"/{lag_factor(self.delta, -1)}" if any(self.delta) else ""
        return f"{numerator}{denominator} {self.name}[t{-self.delay or ''}]"


def settles(delta: Floats) -> bool:
    """Whether a response with this denominator is stable."""
    return Arma.unchecked(tuple(delta), (), (), (), period=1).is_stationary


def as_unproven(function: TransferFunction) -> TransferFunction:
    """The best of many delays shows an effect half the time where there is none."""
    unknown = (np.nan, np.nan)
    return replace(function, is_unproven=True, gain_interval=unknown, mean_lag_interval=unknown)


def transfer_function(
    fit: Estimates, i: int, all_errors: Floats, all_correlations: Floats, alpha: float
) -> TransferFunction:
    """Input `i`'s, from the fit's uncertainty. The gain is v(1), and the mean lag v′(1)/v(1)."""
    name, shape = fit.model.drivers[i].name, fit.model.shapes[i]
    everything = range(len(all_errors))
    own = [at for part in fit.place(i) for at in everything[part]]
    errors, correlations = all_errors[own], all_correlations[np.ix_(own, own)]
    count = shape.numerator + 1
    omega, delta = fit.polynomials(i)

    def interval(centre: float, slopes: Floats) -> tuple[float, float]:
        loadings = slopes * errors
        unit = np.abs(loadings).max() or 1.0
        error = unit * np.sqrt(np.abs((loadings / unit) @ correlations @ (loadings / unit)))
        reach = _core.normal_upper_quantile(alpha / 2) * error
        return float(centre - reach), float(centre + reach)

    with np.errstate(divide="ignore", invalid="ignore"):
        rest = 1 - delta.sum()
        gain = omega.sum() / rest
        lags = np.arange(count)
        echoes = np.arange(1, len(delta) + 1)
        near = lags @ omega / omega.sum()
        far = echoes @ delta / rest
        mean_lag = shape.delay + near + far
        return TransferFunction(
            name=name,
            delay=shape.delay,
            omega=tuple(omega.tolist()),
            delta=tuple(delta.tolist()),
            omega_errors=tuple(errors[:count].tolist()),
            delta_errors=tuple(errors[count:].tolist()),
            gain=float(gain),
            gain_interval=interval(gain, np.repeat([1, gain], [count, len(delta)]) / rest),
            mean_lag=float(mean_lag),
            mean_lag_interval=interval(
                mean_lag, np.r_[(lags - near) / omega.sum(), (echoes + far) / rest]
            ),
            is_stable=settles(delta),
        )
