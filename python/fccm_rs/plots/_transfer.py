"""Impulse and step responses."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .._base.text import percent
from .._base.validation import Floats
from ._canvas import ACCENT, BAND, INK, legend, title, whole_ticks
from ._correlograms import draw_bars


def draw_responses(
    pair: Sequence[Axes],
    name: str,
    weights: Floats,
    gain: tuple[float, float, float] | None,
    alpha: float,
) -> None:
    """The weights until they die out, and their running sum beside the gain and its interval."""
    left, right = pair
    last = np.flatnonzero(np.abs(weights) >= 0.01 * np.abs(weights).max())[-1]
    lags = np.arange(min(max(last + 4, 10), len(weights)))
    draw_bars(left, lags, weights[lags], None, "")
    left.set_ylabel("weight")
    title(left, f"Impulse response to {name}")
    if gain is not None:
        if np.isfinite(gain).all():
            right.axhspan(*gain[1:], color=BAND, label=f"{percent(1 - alpha)} interval")
        right.axhline(gain[0], color=ACCENT, linestyle="--", label="gain")
        legend(right)
    right.step(lags, np.cumsum(weights[lags]), where="post", color=INK)
    right.set(xlabel="lag", ylabel="effect so far")
    whole_ticks(right)
    title(right, f"Step response to {name}")
