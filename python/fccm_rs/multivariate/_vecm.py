"""Johansen's five cases, and the error-correction model of each."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats, as_choice, as_integer
from ..estimation import quiet_statsmodels
from ..simulation import LagRule, option
from ._data import System
from ._lag_choice import CRITERIA, LagChoice, lag_choice
from ._model import Model, Terms, as_lags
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


def correction_model(
    system: System,
    lags: object,
    case: str,
    period: int | None,
    regressors: Any,
    max_lags: int | None = None,
    criterion: str = "hq",
) -> tuple[Model, LagChoice | None]:
    """The model of a case, at rank 0. Lags of None or "auto" are chosen on the levels."""
    code = CASES[case][0]
    terms = Terms.of(system, "co" in code, "lo" in code, period, regressors)
    as_choice("criterion", criterion, CRITERIA)
    choice = None
    if lags is None or (isinstance(lags, str) and lags == "auto"):
        most = None if max_lags is None else as_integer("max_lags", max_lags, 0) + 1
        choice = lag_choice(system, replace(terms, constant="c" in code, trend="l" in code), most)
        lags = max(choice.best[criterion] - 1, 0)
    return Model(as_lags(lags), terms, 0, Terms("ci" in code, "li" in code)), choice


def statsmodels_vecm(system: System, model: Model, case: str, rank: int) -> Any:
    """statsmodels' fit of a model that has all its lags and no restrictions."""
    terms = CASES[case][0]
    if not rank:  # terms inside no relation vanish, and statsmodels has no residuals if they stay
        terms = {"ci": "n", "coli": "co"}.get(terms, terms)
    regressors = model.terms.regressors.values
    with quiet_statsmodels() as tsa:
        return tsa.VECM(
            system.frame(),
            np.column_stack(regressors) if regressors else None,
            k_ar_diff=len(model.lags),
            coint_rank=rank,
            deterministic=terms,
            seasons=model.terms.period if model.terms.period > 1 else 0,
            first_season=model.terms.first_season,
        ).fit()


def johansen_statistic(
    count: int,
    model: Model,
    case: str,
    columns: Sequence[tuple[str, int, Sequence[int]]],
    process: _core.VectorProcess | None,
) -> _core.Statistic:
    """These columns of Johansen's regression, for observed series or for draws from a process."""
    regressors = [
        (x - x[0] if model.terms.constant else x).tolist() for x in model.terms.regressors.values
    ]
    described = (count, model.lags, case, model.terms.period, regressors)
    return _core.johansen_statistic(described, columns, False, process)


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
