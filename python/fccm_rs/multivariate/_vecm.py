"""Johansen's five cases, and the error-correction model that statsmodels fits in each."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .._base.validation import Floats, as_choice
from ..estimation import quiet_statsmodels
from ..simulation import LagRule, option
from ._system_test import SystemTest

Case = Literal["none", "restricted-constant", "constant", "restricted-trend", "trend"]
CASES = {
    "none": ("n", "no deterministic terms"),
    "restricted-constant": ("ci", "a constant inside the relations"),
    "constant": ("co", "a free constant"),
    "restricted-trend": ("coli", "a free constant, and a trend inside the relations"),
    "trend": ("colo", "a free constant and trend"),
}
"""Each case's code in statsmodels' VECM, and its meaning."""


def as_case(deterministic: str) -> str:
    """One of `CASES`, however its two words are joined."""
    name = re.sub("[_ ]", "-", str(deterministic))
    return as_choice("deterministic", name, CASES)


def fit_vecm(data: Any, lags: int, case: str, period: int, rank: int) -> Any:
    """statsmodels' error-correction model of data with time down the rows."""
    terms = CASES[case][0]
    if not rank:  # terms inside no relation vanish, and statsmodels has no residuals if they stay
        terms = {"ci": "n", "coli": "co"}.get(terms, terms)
    seasons = period if period > 1 else 0
    with quiet_statsmodels() as tsa:
        model = tsa.VECM(
            data, k_ar_diff=lags, coint_rank=rank, deterministic=terms, seasons=seasons
        )
        return model.fit()


class Regression(NamedTuple):
    """The variables of a fitted VECM, a row for each."""

    changes: Floats
    levels: Floats
    short_run: Floats


def regression_of(fit: Any) -> Regression:
    """statsmodels keeps these under private names only."""
    return Regression(fit._delta_y_1_T, fit._y_lag1, fit._delta_x)  # noqa: SLF001


@dataclass(frozen=True)
class ErrorCorrection(SystemTest):
    """A test made within an error-correction model."""

    deterministic: str = option(
        "constant", "none, restricted-constant, constant, restricted-trend or trend."
    )

    methods = ("asymptotic", "simulate")
    single_methods = ("simulate",)
    lag_rule = LagRule(default=1, least=0, in_tables=0, in_studies=0)

    @property
    def case(self) -> str:
        return as_case(self.deterministic)
