"""TA and TMIN as the engine tabulates them."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _core
from .._validation import as_choice
from ..simulation.designs import Design
from .fccm_null import FORMS, exact_null, fccm_statistic

ONLY_INFINITY = sys.float_info.max
"""A threshold that only the score of TD < TA passes."""


@dataclass(frozen=True)
class TaDesign(Design):
    """TA, rejecting above its "exact" or its "asymptotic" critical value."""

    form: str = "box-pierce"
    method: str = "exact"

    def __post_init__(self) -> None:
        as_choice("form", self.form, FORMS)
        as_choice("method", self.method, ("exact", "asymptotic"))

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, self.form, "null")

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        if self.method == "asymptotic":
            return 2 * _core.chi2_upper_quantile(alpha, lags)
        return exact_null(nobs, lags, self.form).ta.critical_value(alpha)


@dataclass(frozen=True)
class TminDesign(Design):
    """TMIN, rejecting when TD < TA or above its critical value.

    `method="comparison"` rejects on TD < TA alone. `conditional=True` gives the quantiles of
    TMIN among the series that have TA ≤ TD.
    """

    form: str = "box-pierce"
    method: str = "exact"
    conditional: bool = False

    def __post_init__(self) -> None:
        as_choice("form", self.form, FORMS)
        as_choice("method", self.method, ("exact", "asymptotic", "comparison"))

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, self.form, "score" if self.conditional else "minimum")

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return fccm_statistic(lags, self.form, "score")

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        if self.method == "comparison":
            return ONLY_INFINITY
        if self.method == "asymptotic":
            return 2 * _core.chi2_upper_quantile(alpha, lags)
        return exact_null(nobs, lags, self.form).tmin.critical_value(alpha)
