"""Fan charts, volatility and the choice of a transform."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from .._base.text import percent
from .._base.validation import Dated, Floats
from ._canvas import ACCENT, BAND, INK, axes, legend, title, whole_ticks
from ._series import label_of, label_time_axis, own_times, thinned, times


def draw_forecast(
    ax: Axes | None, history: Dated, mean: Dated, bands: Mapping[float, Floats], heading: str
) -> Axes:
    """The recent past, then the forecast inside the interval at each level, widest first."""
    ax = axes(ax, (9, 4.2))
    shown = min(max(5 * len(mean), 60), len(history))
    recent = np.asarray(history)[-shown:]
    if own_times(mean) is None or own_times(history) is None:
        past, future = np.split(len(history) + np.arange(-shown, len(mean)), [shown])
    else:
        past = np.asarray(times(history))[-shown:]
        future = np.asarray(times(mean))
    ahead = np.concatenate([past[-1:], future])
    # After a negative power an interval may have no upper end, and then runs off the top.
    top = np.inf
    if any(np.isposinf(ends).any() for ends in bands.values()):
        lines = np.r_[recent, mean]
        top = 2 * np.nanmax(lines) - np.nanmin(lines)
    for (alpha, ends), shade in zip(bands.items(), (0.16, 0.22, 0.3), strict=False):
        lower, upper = (np.r_[recent[-1], np.minimum(end, top)] for end in ends)
        label = f"{percent(1 - alpha)} interval"
        ax.fill_between(ahead, lower, upper, color=ACCENT, alpha=shade, linewidth=0, label=label)
    ax.plot(past, recent, color=INK, linewidth=1.2, label=" " + label_of(history))
    ax.plot(ahead, np.r_[recent[-1], mean], "--", color=INK, linewidth=1.2, label="forecast")
    if top < np.inf:
        ax.set_ylim(top=top)
    label_time_axis(ax, history)
    title(ax, heading)
    legend(ax, reverse=True)
    return ax


def draw_volatility(ax: Axes | None, residuals: Dated, deviation: Dated, model: str) -> Axes:
    ax = axes(ax)
    time, reach = thinned(2 * deviation)
    label = "two standard deviations"
    ax.fill_between(time, -reach, reach, color=ACCENT, alpha=0.3, linewidth=0, label=label)
    ax.plot(*thinned(residuals), color=INK, linewidth=0.6, label="residuals")
    label_time_axis(ax, residuals)
    title(ax, f"Conditional variance: {model}")
    legend(ax)
    return ax


def draw_profile(
    ax: Axes | None,
    lambdas: Floats,
    loglik: Floats,
    interval: tuple[float, float],
    alpha: float,
    heading: str,
) -> Axes:
    ax = axes(ax, (6.5, 4))
    ax.axvspan(*interval, color=BAND, label=f"{percent(1 - alpha)} interval")
    ax.plot(lambdas, loglik, color=INK)
    ax.set(xlabel="λ", ylabel="profile log-likelihood")
    title(ax, heading)
    legend(ax)
    return ax


def draw_ranges(
    ax: Axes | None, medians: Floats, ranges: Floats, power: float, heading: str
) -> Axes:
    ax = axes(ax, (6.5, 4))
    grid = np.linspace(medians.min(), medians.max())
    curve = np.exp(np.mean(np.log(ranges) - power * np.log(medians)) + power * np.log(grid))
    ax.plot(medians, ranges, "o", color=INK, label="groups")
    ax.plot(grid, curve, "--", color=ACCENT, label=f"median to the power {power:.2f}")
    ax.set(xlabel="median", ylabel="range")
    title(ax, heading)
    legend(ax)
    return ax


def draw_backtest(ax: Axes | None, errors: Floats, naive: Floats, heading: str) -> Axes:
    """The mean absolute error at each step ahead, beside the naive forecast's."""
    ax = axes(ax)
    steps = np.arange(1, len(errors) + 1)
    marker = "o" if len(errors) <= 30 else ""
    ax.plot(steps, errors, marker=marker, color=INK, markersize=4, label="forecast")
    ax.plot(steps, naive, "--", marker=marker, color=ACCENT, markersize=4, label="naive forecast")
    ax.set(xlabel="steps ahead", ylabel="mean absolute error", ylim=(0, None))
    whole_ticks(ax)
    title(ax, heading)
    legend(ax)
    return ax
