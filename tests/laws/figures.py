"""The headline figures of a result: how they are read, compared, and moved by a change of units."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np


class Unit(NamedTuple):
    """When the data z become a·z + b, a figure is multiplied by a^`power`, and may gain b."""

    power: int
    follows_origin: bool = False

    def restored(self, figure, scale, origin):
        """A figure of the changed data, in the first units."""
        if self == FREE:
            return figure
        return (figure - origin if self.follows_origin else figure) / scale**self.power


FREE = Unit(0)
"""A statistic, a p-value, a correlation, an order or a word."""
LEVEL = Unit(1, follows_origin=True)
"""A mean, a forecast or an end of its interval."""
SPREAD = Unit(1)
"""A standard error, a residual or a slope."""
VARIANCE = Unit(2)
ABSENT = "no such figure"


def free(*paths):
    return dict.fromkeys(paths, FREE)


def _part(value, step):
    if step.isdigit():
        return value[int(step)]
    return value[step] if isinstance(value, Mapping) else getattr(value, step)


def read(result, path):
    """The figure at a path such as "model.params.ar1" or "steps.0.pvalue"; "" is the result.

    It is an array of numbers if it can be, and otherwise text.
    """
    value = result
    for step in filter(None, path.split(".")):
        try:
            value = _part(value, step)
        except (LookupError, AttributeError):
            return ABSENT
    if isinstance(value, Mapping):
        value = list(value.values())
    if value is None or isinstance(value, str):
        return str(value)
    try:
        return np.array(value, float)
    except (TypeError, ValueError):
        return str(list(value))


def agree(figure, expected, tolerance=0.0):
    """Whether they differ by at most `tolerance` times the largest entry expected."""
    if isinstance(figure, str) or isinstance(expected, str):
        return str(figure) == str(expected)
    if figure.shape != expected.shape:
        return False
    largest = np.abs(expected[np.isfinite(expected)]).max(initial=0)
    return np.allclose(figure, expected, rtol=0, atol=tolerance * largest, equal_nan=True)


def differences(figures, expected, tolerance=0.0):
    """A sentence for each figure that is not as expected."""
    return [
        f"{path or 'the result'} is {_shown(figures[path])}, not {_shown(figure)}"
        for path, figure in expected.items()
        if not agree(figures[path], figure, tolerance)
    ]


def unsound(figures, *, may_overflow=False):
    """The paths of the figures that hold NaN, or infinity unless that is allowed."""
    return [
        path
        for path, figure in figures.items()
        if not isinstance(figure, str)
        and (np.isnan(figure).any() or (np.isinf(figure).any() and not may_overflow))
    ]


def _shown(figure):
    if isinstance(figure, str):
        return figure[:80]
    return np.array2string(figure.ravel(), threshold=4, edgeitems=2, precision=9)
