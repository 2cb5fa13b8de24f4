"""Chooses each input's delay and polynomial degrees."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from .._base.validation import Floats
from ..errors import InputError
from ._inputs import STATIC, Shape
from ._model import Estimates, Model
from ._responses import settles
from ._rows import on_common_rows, unseen_inputs
from ._season import with_season

ALL_DEGREES = tuple(product(range(3), range(3)))
WITHOUT_DENOMINATORS = tuple(product(range(3), [0]))
_DAMPED = 0.1  # the share of its size to which an oscillation must fall within the sample


def _dies_away(delta: Floats, rows: int) -> bool:
    """An oscillation that outlasts the sample would stand in for a season that the noise lacks."""
    if not settles(delta):
        return False
    roots = np.roots([1, *-delta])
    oscillating = roots[(roots.imag != 0) | (roots.real < 0)]
    return bool(np.abs(oscillating).max(initial=0) ** rows < _DAMPED)


def stable_fit(
    model: Model, free: Collection[int], responses: Sequence[Floats] | None, thorough: bool = False
) -> Estimates | None:
    """The fit, if there is one and the response to each `free` input dies away in it."""
    try:
        fit = model.fit(responses, thorough)
    except InputError:  # too large for the data, or no maximum
        return None
    deltas = [fit.parameters[delta] for _, delta in model.places(len(fit.parameters))]
    return fit if all(_dies_away(deltas[i], fit.rows) for i in free) else None


def _criterion(fit: Estimates | None) -> float:
    """BIC, and 2 for each start-up term.

    At no cost, those terms let a slow denominator fit the noise. At BIC's, they hide true decays.
    """
    return fit.bic + 2 * fit.model.start_up_terms if fit else math.inf


def with_degrees(model: Model, free: dict[int, list[int]], degree: int) -> Model:
    """Each `free` input at its likeliest delay, with this degree above and below."""
    shapes = [
        Shape(free[i][0], degree, degree) if i in free else shape
        for i, shape in enumerate(model.shapes)
    ]
    return replace(model, shapes=shapes)


class Search(NamedTuple):
    """The best model, and for each free input the criterion of each shape that was tried."""

    model: Model
    criteria: dict[int, dict[Shape, float]]


def search_shapes(
    model: Model,
    free: dict[int, list[int]],
    responses: Sequence[Floats],
    period: int = 1,
    degrees_tried: Sequence[tuple[int, int]] = ALL_DEGREES,
) -> Search:
    """For each `free` input in turn, tries no lag at all, and each delay with each pair of degrees.

    They are compared beside a fixed season, so that none is chosen for mimicking one.
    A shape is passed over if its lags would take the rows in which another input moves.
    """
    if stable_fit(model, free, responses) is None:
        model = with_degrees(model, free, 0)
    criteria: dict[int, dict[Shape, float]] = {}
    for i, delays in list(free.items()) * min(len(free), 2):
        others = with_season(on_common_rows(model, i, max(delays) + 2), period)
        shapes = [Shape(delay, *degrees) for delay, degrees in product(delays, degrees_tried)]
        criteria[i] = {
            shape: _criterion(stable_fit(others.with_shape(i, shape), free, responses))
            for shape in dict.fromkeys([STATIC, *shapes])
        }
        best = STATIC
        for shape, criterion in criteria[i].items():
            is_better = criterion < criteria[i][best] - 1e-6
            if is_better and not unseen_inputs(model.with_shape(i, shape)):
                best = shape
        model = model.with_shape(i, best)
    return Search(model, criteria)
