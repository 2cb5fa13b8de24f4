"""The order of a vector autoregression, by information criteria and by tests."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.text import Grid, Report, percent, probability
from .._base.validation import Floats, as_choice, as_integer, as_level
from ..estimation import TRENDS, Trend
from ..results import Result
from ._data import System
from ._model import Terms, checked_system

CRITERIA = {"aic": "AIC", "bic": "BIC", "hq": "HQ", "m": "the M(p) tests"}
_USUAL_MOST = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class LagChoice(Result):
    """The outcome of `choose_lags`. Each array has an entry for each order, from 0.

    Attributes
    ----------
    best
        The order chosen by "aic", "bic" and "hq", and by "m": the highest whose test rejects.
    aic, bic, hq
        The criteria, per observation, on the sample that the highest order leaves.
    m, pvalues
        The M(p) statistic that the last lag adds nothing, and its p-value; NaN at order 0.
    """

    names: tuple[str, ...]
    nobs: int
    alpha: float
    best: dict[str, int]
    aic: Floats
    bic: Floats
    hq: Floats
    m: Floats
    pvalues: Floats

    def verdict(self) -> str:
        choices = ", ".join(f"{order} by {CRITERIA[name]}" for name, order in self.best.items())
        level = percent(self.alpha)
        return f"Among orders up to {len(self.aic) - 1}, the best is {choices} at {level}."

    def describe(self) -> Report:
        def starred(name: str) -> list[str]:
            values = enumerate(getattr(self, name))
            return [f"{v:.4f}{'*' if p == self.best[name] else ' '}" for p, v in values]

        table = Grid.by_columns(
            ("lags", range(len(self.aic))),
            *((name.upper(), starred(name)) for name in ("aic", "bic", "hq")),
            ("M(p)", ["", *(f"{value:.2f}" for value in self.m[1:])]),
            ("p-value", ["", *map(probability, self.pvalues[1:])]),
            labels=0,
        )
        return Report("Lag length", self.verdict(), table)


def lag_choice(system: System, terms: Terms, most: int | None, alpha: float = 0.05) -> LagChoice:
    count, nobs = system.values.shape
    if most is None:  # each equation keeps about three rows for a coefficient
        most = max(min(_USUAL_MOST, (nobs - len(terms.names)) // (3 * count + 1)), 1)
    most = as_integer("max_lags", most, 1, 1000 // count)
    system.require_rows(most * (count + 1) + len(terms.names) + count + 2, f"a VAR({most})")
    units = np.abs(np.diff(system.values)).max(axis=1)
    values = system.scaled(centre=terms.constant).ravel()
    scores = np.array(_core.lag_scores(values, count, json.dumps(terms.settings(nobs)), most)).T
    scores[:3] += 2 * np.log(units).sum()
    aic, bic, hq, m, pvalues = scores
    orders = [*scores[:3].argmin(axis=1), np.flatnonzero(pvalues <= alpha).max(initial=0)]
    return LagChoice(
        names=system.names,
        nobs=nobs,
        alpha=alpha,
        best=dict(zip(CRITERIA, map(int, orders), strict=True)),
        aic=aic,
        bic=bic,
        hq=hq,
        m=m,
        pvalues=pvalues,
    )


def terms_of(system: System, trend: Trend, period: int | None, regressors: Any) -> Terms:
    as_choice("trend", trend, TRENDS)
    return Terms.of(system, trend != "n", trend == "ct", period, regressors)


def choose_lags(
    data: Any,
    max_lags: int | None = None,
    *,
    trend: Trend = "c",
    period: int | None = None,
    regressors: Any = None,
    alpha: float = 0.05,
) -> LagChoice:
    """Compare the orders of a VAR by AIC, BIC and HQ, and by Tiao and Box's (1981) M(p).

    M(p) is the likelihood ratio of order p against p − 1, times the residual degrees of freedom
    less ½. By default orders go up to 12, or as far as the sample bears. The other arguments are
    those of `fit_var`.

    >>> import fccm_rs as fc
    >>> fc.choose_lags(fc.load_example("denmark"), 4, period=1).best["hq"]
    2
    """
    system, period = checked_system(data, period)
    terms = terms_of(system, trend, period, regressors)
    return lag_choice(system, terms, max_lags, as_level("alpha", alpha))
