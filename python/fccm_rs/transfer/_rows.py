"""The rows on which an input's shapes are compared, and the inputs that those rows can show.

Lags take the first rows of the sample. An intervention that falls among them must not be lost.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._base.validation import Floats
from ..estimation import redundant
from ._inputs import ABSENT, moves
from ._model import Model


def longest_lag(x: Floats, reach: int) -> int:
    """`reach`, unless the sample ends sooner than that after x first moves."""
    return min(reach, len(x) - 1 - int(moves(x)[0]))


def spare_rows(x: Floats, reach: int) -> int:
    """The rows that lags may take: `reach`, but at most half of those before x last moves."""
    return min(reach, int(moves(x)[-1]) // 2)


def without_unseen(model: Model) -> Model:
    """The model less the inputs whose effect its rows cannot show."""
    model = replace(model, skip=model.first)
    while True:
        _, columns = model.lagged_inputs()
        owners = [i for i, shape in enumerate(model.shapes) for _ in range(shape.numerator + 1)]
        unseen = redundant(columns, model.order, model.constant)
        if unseen is None:
            return model
        model = model.with_shape(owners[unseen], ABSENT)


def unseen_inputs(model: Model) -> list[str]:
    pairs = zip(model.names, without_unseen(model).shapes, strict=True)
    return [name for name, shape in pairs if shape == ABSENT]


def on_common_rows(model: Model, i: int, longest: int) -> Model:
    """The model less input `i`, on rows that serve for any of its lags up to `longest`.

    Where those lags would take more than its spare rows, it is taken to have stood still before.
    """
    others = model.with_shape(i, ABSENT)
    spare = spare_rows(model.drivers[i].values, longest)
    added = longest - spare

    def extended(values: Floats) -> Floats:
        return np.pad(values, (added, 0), mode="edge")

    drivers = [replace(driver, values=extended(driver.values)) for driver in model.drivers]
    skip = added + max(spare, others.first)
    return without_unseen(replace(others, y=extended(model.y), drivers=drivers, skip=skip))
