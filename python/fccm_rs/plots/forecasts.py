"""Fan charts, volatility and the choice of a transform."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from .._report import percent
from .canvas import ACCENT, BAND, INK, axes, legend, title
from .series import label_of, own_times, thinned, times

if TYPE_CHECKING:
    from ..forecasting.box_cox import BoxCoxChoice
    from ..forecasting.result import Forecast
    from ..forecasting.volatility import Volatility


def draw_forecast(found: Forecast, ax: Axes | None) -> Axes:
    ax, shown = axes(ax, (9, 4.2)), min(max(5 * found.steps, 60), found.nobs)
    recent = np.asarray(found.history)[-shown:]
    if own_times(found.mean) is None or own_times(found.history) is None:
        past, future = np.split(found.nobs + np.arange(-shown, found.steps), [shown])
    else:
        past, future = times(found.history)[-shown:], times(found.mean)
    ahead = np.concatenate([np.asarray(past[-1:]), np.asarray(future)])
    for alpha, shade in zip(sorted({found.alpha, 0.2, 0.5}), (0.16, 0.22, 0.3), strict=False):
        lower, upper = (np.r_[recent[-1], end] for end in found.interval(alpha))
        ax.fill_between(
            ahead,
            lower,
            upper,
            color=ACCENT,
            alpha=shade,
            linewidth=0,
            label=f"{percent(1 - alpha)} interval",
        )
    ax.plot(np.asarray(past), recent, color=INK, linewidth=1.2, label=" " + label_of(found.history))
    ax.plot(ahead, np.r_[recent[-1], found.mean], "--", color=INK, linewidth=1.2, label="forecast")
    title(ax, f"Forecast by {found.description}")
    legend(ax, loc="upper left", reverse=True)
    return ax


def draw_volatility(found: Volatility, ax: Axes | None) -> Axes:
    ax, (time, deviation) = axes(ax), thinned(found.deviation)
    ax.fill_between(
        time,
        -2 * deviation,
        2 * deviation,
        color=ACCENT,
        alpha=0.3,
        linewidth=0,
        label="two standard deviations",
    )
    ax.plot(*thinned(found.residuals), color=INK, linewidth=0.6, label="residuals")
    title(ax, f"Conditional variance: {found.best.upper()}")
    legend(ax)
    return ax


def draw_box_cox(found: BoxCoxChoice, ax: Axes | None) -> Axes:
    ax = axes(ax, (6.5, 4))
    if found.method == "likelihood":
        ax.axvspan(*found.interval, color=BAND, label=f"{percent(1 - found.alpha)} interval")
        ax.plot(found.x, found.y, color=INK)
        ax.set(xlabel="λ", ylabel="profile log-likelihood")
    else:
        medians, power = np.linspace(found.x.min(), found.x.max()), 1 - found.lam
        level = np.mean(np.log(found.y) - power * np.log(found.x))
        ax.plot(found.x, found.y, "o", color=INK, label="groups")
        ax.plot(
            medians,
            np.exp(level + power * np.log(medians)),
            "--",
            color=ACCENT,
            label=f"median to the power {power:.2f}",
        )
        ax.set(xlabel="median", ylabel="range")
    title(ax, f"Box-Cox: λ = {found.lam:z.2f}")
    legend(ax)
    return ax
