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
from ._inputs import Shape
from ._model import Estimates, Model
from ._responses import settles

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
    degrees_tried: Sequence[tuple[int, int]] = ALL_DEGREES,
) -> Search:
    """Tries each `free` input's delays with each pair of degrees in turn, on one common sample."""
    skip = max([model.first, *(max(delays) + 2 for delays in free.values())])
    model = replace(model, skip=skip)
    fit = stable_fit(model, free, responses)
    if fit is None:
        model = with_degrees(model, free, 0)
        fit = stable_fit(model, free, responses)
    lowest = _criterion(fit)
    criteria: dict[int, dict[Shape, float]] = {i: {} for i in free}
    for i, delays in list(free.items()) * min(len(free), 2):
        for delay, degrees in product(delays, degrees_tried):
            shape = Shape(delay, *degrees)
            candidate = model.with_shape(i, shape)
            criteria[i][shape] = _criterion(stable_fit(candidate, free, responses))
            if criteria[i][shape] < lowest - 1e-6:
                model, lowest = candidate, criteria[i][shape]
    return Search(replace(model, skip=0), criteria)
