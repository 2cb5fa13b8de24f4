"""A fixed season of the output's own, which the lags of any seasonal input could mimic."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import _core
from ._inputs import STATIC, Driver
from ._model import Model
from ._rows import without_unseen

_MOST_HARMONICS = 6  # all that a year of months has
_ROWS_FOR_A_HARMONIC = 6


def with_season(model: Model, period: int) -> Model:
    """The model with the season's first waves as its last inputs, as many as its rows can bear."""
    waves = [
        Driver("wave", wave, STATIC, None)
        for harmonic in range(1, _harmonics(model, period) + 1)
        for wave in _core.waves(period, harmonic, len(model.y))
    ]
    if not waves:
        return model
    drivers, shapes = [*model.drivers, *waves], [*model.shapes, *[STATIC] * len(waves)]
    # A wave is left out where the model's own dummies or waves already hold it.
    distinct = without_unseen(replace(model, drivers=drivers, shapes=shapes))
    return replace(distinct, shapes=[*model.shapes, *distinct.shapes[len(model.shapes) :]])


def _harmonics(model: Model, period: int) -> int:
    order = model.order
    rows = int(np.count_nonzero(~np.isnan(model.y[model.first :]))) - order.lost
    if order.seasonal_d or rows < period:
        return 0
    seasonal_lags = period if order.seasonal_ar or order.seasonal_ma else 0
    room = (rows - seasonal_lags - model.count) // _ROWS_FOR_A_HARMONIC
    return min(period // 2, _MOST_HARMONICS, room)
