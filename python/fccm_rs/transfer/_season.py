"""A fixed season of the output's own, which the lags of any seasonal input could mimic."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.calendar import period_of, rows_in
from .._base.validation import Dates, Floats
from ._inputs import STATIC, Driver
from ._model import Model
from ._rows import without_unseen

_MOST_HARMONICS = 6  # all that a year of months has
_LEAST_SPAN = 1 / 12  # of a longer cycle, for it to count
_SPARE_ROWS = 6  # the degrees of freedom that the waves must leave
_NOISE_PARAMETERS = 4  # a constant, AR(2) and a variance
_WEEK, _YEAR = 7, 365.25


class Season(NamedTuple):
    """The season's length, which is 1 if there is none, and those of any longer cycles."""

    period: int = 1
    longer: tuple[float, ...] = ()

    @classmethod
    def of(cls, dates: Dates, period: int | None) -> Season:
        """The `period` if it is given. Else that of the dates, with their week and their year."""
        shortest = period_of(dates, period)
        if period is not None or shortest == 1:
            return cls(shortest)
        cycles = (rows_in(days, dates) for days in (_WEEK, _YEAR))
        return cls(shortest, tuple(rows for rows in cycles if rows > 2 * shortest))


def _waves(model: Model, season: Season) -> list[Floats]:
    """The season's first harmonics, and for each longer cycle a share as large as the span's."""
    nobs = len(model.y)
    counts: dict[float, int] = {}
    if season.period <= nobs and not model.order.seasonal_d:
        counts[season.period] = min(season.period // 2, _MOST_HARMONICS)
    for cycle in season.longer:
        # Over a part of the cycle, its first waves are a curved trend.
        if (span := min(nobs / cycle, 1)) >= _LEAST_SPAN:
            counts[cycle] = math.ceil(span * _MOST_HARMONICS)
    return [
        wave
        for cycle, count in counts.items()
        for harmonic in range(1, count + 1)
        for wave in _core.waves(cycle, harmonic, nobs)
    ]


def reach_beside(model: Model, season: Season, reach: int) -> int:
    """`reach`, or as many of each input's lags as leave room for the season's waves."""
    inputs, waves = len(model.drivers), len(_waves(model, season))
    if not waves:
        return reach
    fixed = waves + inputs + _NOISE_PARAMETERS + _SPARE_ROWS
    # Each lag takes a row, and a weight for each input.
    return min(reach, max((len(model.y) - model.order.lost - fixed) // (inputs + 1), 1))


def with_season(model: Model, season: Season) -> Model:
    """The model with the season's waves as its last inputs, as many as its rows can bear."""
    order = model.order
    rows = int(np.count_nonzero(~np.isnan(model.y[model.first :]))) - order.lost
    waves = [Driver("wave", wave, STATIC, None) for wave in _waves(model, season)]
    seasonal_lags = order.period if order.seasonal_ar or order.seasonal_ma else 0
    waves = waves[: max(rows - seasonal_lags - model.count - _SPARE_ROWS, 0)]
    if not waves:
        return model
    drivers, shapes = [*model.drivers, *waves], [*model.shapes, *[STATIC] * len(waves)]
    # A wave is left out where the model's own dummies or waves already hold it.
    distinct = without_unseen(replace(model, drivers=drivers, shapes=shapes))
    return replace(distinct, shapes=[*model.shapes, *distinct.shapes[len(model.shapes) :]])
