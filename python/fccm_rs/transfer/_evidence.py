"""Likelihood-ratio tests: whether an input acts at all, and whether a chosen model is enough."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..errors import InputError
from ._inputs import ABSENT, STATIC, Shape
from ._long_lag import LongLag
from ._model import Estimates, Model
from ._rows import longest_lag, on_common_rows
from ._season import Season, with_season

_LACK_OF_FIT_LEVEL = 0.01


def effect_pvalue(long_lags: Estimates, i: int, lag: LongLag) -> float:
    """Tests input `i`'s absence against all its lags, its best lag alone, and its best decay.

    The other inputs keep all their lags. Bonferroni's rule allows for the delays and the three
    tests. They are by the likelihood ratio, since t ratios reject too often in a short, persistent
    series.
    """
    model = replace(long_lags.model, skip=long_lags.model.first)
    without = model.with_shape(i, ABSENT).fit(None)

    def best_of(responses: Floats) -> float:
        weights = responses[lag.likeliest(responses)]
        drivers = list(model.drivers)
        filtered = np.convolve(drivers[i].values, weights)[: len(model.y)]
        drivers[i] = replace(drivers[i], values=filtered)
        with_it = replace(model, drivers=drivers).with_shape(i, STATIC)
        return len(responses) * _ratio_pvalue(with_it.fit(None), without)

    pvalues = [_ratio_pvalue(long_lags, without), best_of(lag.single_lags), best_of(lag.decays)]
    return min(len(pvalues) * min(pvalues), 1.0)


def lacks_season(model: Model, season: Season, responses: Sequence[Floats] | None = None) -> bool:
    """Whether the output has a fixed season that this model does not explain."""
    return _is_rejected(model, with_season(model, season), responses)


def lacks_lags(
    model: Model, i: int, reach: int, season: Season, responses: Sequence[Floats]
) -> bool:
    """Whether all of input `i`'s lags explain more than its shape does."""
    shape = model.shapes[i]
    all_lags = Shape(0, longest_lag(model.drivers[i].values, reach), 0)
    others = on_common_rows(model, i, max(all_lags.numerator, shape.delay + shape.numerator))
    larger = with_season(others.with_shape(i, all_lags), season)
    return _is_rejected(larger.with_shape(i, shape), larger, responses)


def _is_rejected(model: Model, larger: Model, responses: Sequence[Floats] | None) -> bool:
    if larger.count <= model.count:
        return False
    try:
        return _ratio_pvalue(larger.fit(responses), model.fit(responses)) < _LACK_OF_FIT_LEVEL
    except InputError:  # too large for the data, or no maximum
        return False


def _ratio_pvalue(larger: Estimates, smaller: Estimates) -> float:
    """Of the likelihood ratio, with Bartlett's correction for a regression."""
    extra = larger.model.count - smaller.model.count
    correction = (larger.rows - larger.model.count + extra / 2 - 1) / larger.rows
    ratio = 2 * max(larger.loglik - smaller.loglik, 0)
    return _core.chi2_tail(ratio * max(correction, 0), extra)
