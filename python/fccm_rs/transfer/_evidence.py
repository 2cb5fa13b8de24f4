"""Whether an input whose delay is unknown acts on the output at all."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import _core
from .._base.validation import Floats
from ._inputs import Shape
from ._long_lag import LongLag
from ._model import Estimates


def effect_pvalue(long_lags: Estimates, i: int, lag: LongLag) -> float:
    """Tests input `i`'s absence against all its lags, its best lag alone, and its best decay.

    The other inputs keep all their lags. Bonferroni's rule allows for the delays and the three
    tests. They are by the likelihood ratio, since t ratios reject too often in a short, persistent
    series.
    """
    model = replace(long_lags.model, skip=long_lags.model.first)
    drivers, shapes = list(model.drivers), list(model.shapes)
    driver, _ = drivers.pop(i), shapes.pop(i)
    without = replace(model, drivers=drivers, shapes=shapes).fit(None)

    def best_of(responses: Floats) -> float:
        weights = responses[lag.likeliest(responses)]
        filtered = replace(driver, values=np.convolve(driver.values, weights)[: len(model.y)])
        with_it = replace(model, drivers=[*drivers, filtered], shapes=[*shapes, Shape(0, 0, 0)])
        return len(responses) * _ratio_pvalue(with_it.fit(None), without)

    pvalues = [_ratio_pvalue(long_lags, without), best_of(lag.single_lags), best_of(lag.decays)]
    return min(len(pvalues) * min(pvalues), 1.0)


def _ratio_pvalue(larger: Estimates, smaller: Estimates) -> float:
    """Of the likelihood ratio, with Bartlett's correction for a regression."""
    extra = larger.model.count - smaller.model.count
    correction = (larger.rows - larger.model.count + extra / 2 - 1) / larger.rows
    ratio = 2 * max(larger.loglik - smaller.loglik, 0)
    return _core.chi2_tail(ratio * max(correction, 0), extra)
