"""Intervals that allow for the other shapes that fit an input nearly as well."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.text import listing
from .._base.validation import Floats
from ..errors import InputError
from ._inputs import Shape
from ._model import Estimates, Model
from ._responses import TransferFunction, transfer_function
from ._rows import unseen_inputs, without_unseen
from ._season import Season, with_season
from ._shapes import DECISIVE, stable_fit

_HALVINGS = 100


class Rival(NamedTuple):
    """A fit with one shape for an input, beside a fixed season. The best shape weighs 1."""

    weight: float
    fit: Estimates


def rivals_of(
    chosen: Model,
    i: int,
    criteria: Mapping[Shape, float],
    responses: Sequence[Floats],
    season: Season,
) -> list[Rival]:
    """Input `i`'s shapes, its own among them, each fitted to all the rows that it can use."""
    best = min(criteria, key=criteria.__getitem__)
    weights = {shape: math.exp((criteria[best] - c) / 2) for shape, c in criteria.items()}
    if weights[chosen.shapes[i]] < 1 / DECISIVE:
        _require_every_input(chosen.with_shape(i, best), i)
    rivals = []
    for shape, weight in weights.items():
        if weight > 1 / DECISIVE:
            model = with_season(without_unseen(chosen.with_shape(i, shape)), season)
            if model.shapes[i] == shape and (fit := stable_fit(model, [i], responses)):
                rivals.append(Rival(weight, fit))
    return rivals


def seasonal_rivals(given: Model, season: Season) -> dict[int, list[Rival]]:
    """For each input, the same shapes beside a fixed season that the noise may have missed."""
    seasonal = with_season(given, season)
    if seasonal.count > given.count and (fit := stable_fit(seasonal, [], None)):
        return {i: [Rival(1, fit)] for i in range(len(given.drivers))}
    return {}


def _require_every_input(best: Model, i: int) -> None:
    if unseen := listing(unseen_inputs(best)):
        name, lag = best.names[i], best.shapes[i].delay + best.shapes[i].numerator
        raise InputError(
            f"{name} seems to act as late as lag {lag}, so the fitted period starts too late to "
            f"show the effect of {unseen}; drop {unseen}, or give {name} a shorter delay"
        )


def allowing_for(
    rivals: Sequence[Rival], function: TransferFunction, i: int, alpha: float
) -> TransferFunction:
    """Input `i`'s function, with intervals for its gain and mean lag that its rivals widen."""
    # The fit itself has a weight only so as to stand in where no rival has an interval.
    weights = np.array([1 / DECISIVE**2, *(rival.weight for rival in rivals)])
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
    # The tail jumps at an estimate that has no error, so the end may be exactly there.
    outside = min([outside, *(float(end) for end in upper[errors == 0] if tail(end) <= alpha / 2)])
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if tail(middle) > alpha / 2 else (inside, middle)
    return outside
