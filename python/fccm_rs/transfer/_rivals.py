"""Intervals that allow for the other shapes that fit an input nearly as well."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats
from ._inputs import Shape
from ._model import Estimates
from ._responses import TransferFunction, transfer_function
from ._shapes import stable_fit

_NEGLIGIBLE = 1e-3  # of the chosen shape's weight
_HALVINGS = 100


class Rival(NamedTuple):
    """A fit with another shape for one input. The chosen shape's `weight` would be 1."""

    weight: float
    fit: Estimates


def rivals_of(
    chosen: Estimates, i: int, criteria: Mapping[Shape, float], responses: Sequence[Floats]
) -> list[Rival]:
    """Input `i`'s other shapes, each fitted to all the rows that it can use."""
    own = chosen.model.shapes[i]
    rivals = []
    for shape, criterion in criteria.items():
        weight = math.exp((criteria[own] - criterion) / 2)
        is_rival = shape != own and weight > _NEGLIGIBLE
        if is_rival and (fit := stable_fit(chosen.model.with_shape(i, shape), [i], responses)):
            rivals.append(Rival(weight, fit))
    return rivals


def allowing_for(
    rivals: Sequence[Rival], function: TransferFunction, i: int, alpha: float
) -> TransferFunction:
    """Input `i`'s function, with intervals for its gain and mean lag that its rivals widen."""
    weights = np.array([1, *(rival.weight for rival in rivals)])
    functions = [function]
    for _, fit in rivals:
        errors, correlations, _ = fit.uncertainty()
        functions.append(transfer_function(fit, i, errors, correlations, alpha))
    gains = np.array([one.gain_interval for one in functions])
    mean_lags = np.array([one.mean_lag_interval for one in functions])
    return replace(
        function,
        gain_interval=averaged_interval(gains, weights, alpha),
        mean_lag_interval=averaged_interval(mean_lags, weights, alpha),
    )


def averaged_interval(intervals: Floats, weights: Floats, alpha: float) -> tuple[float, float]:
    """The first of these normal intervals, widened until their average tail is α/2 at each end.

    The average of the tail areas is Turek and Fletcher's (2012).
    """
    if not np.isfinite(intervals[0]).all():
        return math.nan, math.nan
    is_known = np.isfinite(intervals).all(axis=1)
    lower, upper = intervals[is_known].T
    shares = weights[is_known] / weights[is_known].sum()
    return -_upper_end(-upper, -lower, shares, alpha), _upper_end(lower, upper, shares, alpha)


def _upper_end(lower: Floats, upper: Floats, shares: Floats, alpha: float) -> float:
    centres = (lower + upper) / 2
    errors = (upper - lower) / 2 / _core.normal_upper_quantile(alpha / 2)

    def tail(at: float) -> float:
        # The mean lag of a lone weight has no error.
        tails = [
            _core.normal_tail((at - centre) / error) if error else at < centre
            for centre, error in zip(centres, errors, strict=True)
        ]
        return float(shares @ np.array(tails, float))

    inside, outside = float(upper[0]), float(upper.max())
    if tail(inside) <= alpha / 2:
        return inside
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if tail(middle) > alpha / 2 else (inside, middle)
    return outside
