"""What a season does to a trend test: fixed means to take out, or a difference to take."""

from __future__ import annotations

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order, estimate

FEWEST_CYCLES = 2
"""Seasonal means are taken out only of a series longer than this many seasons."""
_LONGEST_FITTED_SEASON = 60


def without_season(series: Floats, period: int) -> tuple[Floats, int]:
    """The series less its seasonal means, and their period; or as it was and 1, if it has none."""
    if period < 2 or len(series) <= FEWEST_CYCLES * period:
        return series, 1
    _core.check_series("z", series, 0, False)
    changes = np.diff(series)
    season = np.arange(len(series) - 1) % period
    unit = np.abs(changes - changes.mean()).max()
    centred = (changes - changes.mean()) / unit
    means = np.bincount(season, centred) / np.bincount(season)
    explained = np.sum(means[season] ** 2)
    left = np.sum((centred - means[season]) ** 2)
    if left > 0 and _core.chi2_tail(explained / left * (len(changes) - period), period - 1) > 0.001:
        return series, 1
    pattern = np.r_[0.0, np.cumsum((means - means.mean())[season])] * unit
    return series - pattern + pattern.mean(), period


def seasonal_root(series: Floats, period: int) -> tuple[float, bool]:
    """The seasonal AR coefficient of the changes, and whether it calls for a seasonal difference.

    A seasonal unit root and a fixed seasonal pattern both take that coefficient to 1.
    """
    cycles = (len(series) - 1) / period
    if period < 2 or cycles < 3:
        return 0.0, False
    if period > _LONGEST_FITTED_SEASON:
        root = float(_core.acf(np.diff(series), period)[-1]) * cycles / (cycles - 1)
        return root, root > 0.5
    recent = series[-100 * period :]
    try:
        plain, seasonal = (
            estimate(recent, Order.of((1, 1, 1), (k, 0, k, period)), "c", thorough=False)
            for k in (0, 1)
        )
    except InputError:  # too short for the model, or a season with no noise at all
        root = float(_core.acf(np.diff(series), period)[-1])
        return root, root > 0.5
    # With no season, the two seasonal terms can cancel anywhere, near 1 too.
    root = seasonal.noise.seasonal_ar[0] if seasonal.loglik - plain.loglik > 6 else 0.0
    return root, root > max(0.85, 1 - 3.75 / min(cycles, 100))
