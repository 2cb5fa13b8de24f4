"""Impulse and step responses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from .._report import percent
from .canvas import ACCENT, BAND, INK, axes, legend, mosaic, panels, title, whole_ticks
from .correlograms import draw_bars

if TYPE_CHECKING:
    from ..transfer.prewhiten import Prewhitening
    from ..transfer.responses import ImpulseResponse
    from ..transfer.result import TransferFit


def draw_impulse_response(found: ImpulseResponse, ax: Axes | None) -> Axes:
    ax = axes(ax)
    draw_bars(ax, found.lags, found.values, found.band, f"{percent(1 - found.alpha)} band")
    ax.set_ylabel("weight")
    title(ax, f"Impulse response to {found.name}")
    return ax


def draw_impulse_responses(responses: Sequence[ImpulseResponse], ax: Any) -> Any:
    found = panels(ax, mosaic(len(responses), 1), (8, 3 * len(responses)))
    for one, response in zip(found, responses, strict=True):
        draw_impulse_response(response, one)
    return found


def draw_prewhitening(result: Prewhitening, ax: Any) -> Any:
    both = panels(ax, "ab", (10, 3.8))
    title(result.correlogram.plot(both[0]), "Prewhitened cross-correlation")
    draw_impulse_response(result.impulse_response, both[1])
    return both


def draw_transfer_fit(fit: TransferFit, ax: Any) -> Any:
    found = panels(ax, mosaic(len(fit.transfers), 2), (10, 3.4 * len(fit.transfers)))
    for (left, right), function in zip(found.reshape(-1, 2), fit.transfers, strict=True):
        weights = function.impulse_response(function.delay + len(function.omega) + 60)
        lags = np.arange(
            max(np.flatnonzero(np.abs(weights) >= 0.01 * np.abs(weights).max())[-1] + 4, 10)
        )[: len(weights)]
        draw_bars(left, lags, weights[lags], None, "")
        left.set_ylabel("weight")
        title(left, f"Impulse response to {function.name}")
        if function.is_stable:
            right.axhspan(
                *function.gain_interval, color=BAND, label=f"{percent(1 - fit.alpha)} interval"
            )
            right.axhline(function.gain, color=ACCENT, linestyle="--", label="gain")
            legend(right)
        right.step(lags, np.cumsum(weights[lags]), where="post", color=INK)
        right.set(xlabel="lag", ylabel="effect so far")
        whole_ticks(right)
        title(right, f"Step response to {function.name}")
    return found
