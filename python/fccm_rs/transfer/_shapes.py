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
from ._season import Season, with_season

ALL_DEGREES = tuple(product(range(3), range(3)))
WITHOUT_DENOMINATORS = tuple(product(range(3), [0]))
DECISIVE = 1000.0  # the ratio of two shapes' weights past which the lesser does not count
_DAMPED = 0.1  # the share of its size to which a response should fall within the sample
_CANCELLED = 0.1  # the share of its terms' sizes below which ω(1) is as good as zero


def _lasting_roots(fit: Estimates, i: int) -> list[complex]:
    """The inverse roots of input `i`'s denominator whose part in its response outlasts the rows."""
    _, delta = fit.polynomials(i)
    return [root for root in np.roots([1, *-delta]) if abs(root) ** fit.rows >= _DAMPED]


def _is_sound(fit: Estimates, i: int) -> bool:
    """Whether input `i`'s response settles, and its start-up terms do not do the noise's work.

    With a root that outlasts the sample they are a free wave, or a free trend if ω cancels it.
    """
    omega, delta = fit.polynomials(i)
    if not settles(delta):
        return False
    roots = _lasting_roots(fit, i)
    oscillates = any(root.imag != 0 or root.real < 0 for root in roots)
    cancels = bool(roots) and abs(omega.sum()) < _CANCELLED * np.abs(omega).sum()
    return not (oscillates or cancels)


def stable_fit(
    model: Model, free: Collection[int], responses: Sequence[Floats] | None, thorough: bool = False
) -> Estimates | None:
    """The fit, if there is one and the response to each `free` input is sound in it."""
    try:
        fit = model.fit(responses, thorough)
    except InputError:  # too large for the data, or no maximum
        return None
    return fit if all(_is_sound(fit, i) for i in free) else None


def _criterion(fit: Estimates | None, i: int) -> float:
    """BIC, 2 for each start-up term, and more if input `i`'s response outlasts the sample.

    At no cost, those terms let a slow denominator fit the noise. At BIC's, they hide true decays.
    The slowest can stand in for a trend, with a gain that is far off, so it must win decisively.
    """
    if fit is None:
        return math.inf
    handicap = 2 * math.log(DECISIVE) if _lasting_roots(fit, i) else 0
    return fit.bic + 2 * fit.model.start_up_terms + handicap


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
    season: Season,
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
        largest = on_common_rows(model, i, max(delays) + 2).with_shape(i, Shape(0, 2, 2))
        others = with_season(largest, season)
        shapes = [Shape(delay, *degrees) for delay, degrees in product(delays, degrees_tried)]
        criteria[i] = {
            shape: _criterion(stable_fit(others.with_shape(i, shape), free, responses), i)
            for shape in dict.fromkeys([STATIC, *shapes])
        }
        best = STATIC
        for shape, criterion in criteria[i].items():
            is_better = criterion < criteria[i][best] - 1e-6
            if is_better and not unseen_inputs(model.with_shape(i, shape)):
                best = shape
        model = model.with_shape(i, best)
    return Search(model, criteria)
