"""Whether one stationary series helps to predict another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .. import _core
from .._base.validation import as_integer, as_level
from ..errors import InputError
from ..simulation import AUTOMATIC, METHOD, Call, LagRule, Law, Stationary, option
from ._data import System
from ._system_test import SystemTest, SystemTestResult

_MOST_CHOSEN_LAGS = 12


@dataclass(frozen=True)
class Granger(SystemTest):
    cause: str | int = option(0, "The series that may lead, by name or number.")
    effect: str | int = option(1, "The series that may follow.")
    method: str = option("asymptotic", METHOD)

    name = "granger"
    title = "Granger causality"
    methods = ("asymptotic",)
    null = Stationary()
    lag_rule = LagRule(AUTOMATIC, least=1, in_tables=1, in_studies=1)
    by_leads: ClassVar[bool] = False

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        places = as_integer("cause", self.cause, 0), as_integer("effect", self.effect, 0)
        length = as_integer("lags, in a table or a study,", self.only(lags), 1)
        return _core.causality_statistic(self.series, *places, length, self.by_leads, None)

    def law(self, nobs: int, index: int) -> Law:
        # Sims's regression also has the effect's present and leads, and loses rows to the leads.
        rows_lost = 3 * index + 1 if self.by_leads else index
        return Law.fisher(index, nobs - rows_lost - 1 - self.series * index)

    def run(self, data: Any, call: Call) -> SystemTestResult:
        lags = self.lag_rule.of_call(call.lags)
        powers = 1
        regressors: list[list[float]] = []
        if hasattr(data, "k_ar") and hasattr(data, "endog"):
            powers = data.k_trend
            regressors = [] if data.exog is None else np.asarray(data.exog, float).T.tolist()
            lags = max(data.k_ar, 1) if lags == AUTOMATIC else lags
            data = dict(zip(data.names, data.endog.T, strict=True))
        system = System.of(data)
        places = [*system.positions("cause", self.cause), *system.positions("effect", self.effect)]
        if len(places) != 2 or places[0] == places[1]:
            raise InputError("cause and effect must be two different series")
        cause, effect = places
        count, nobs = system.values.shape
        system.check((count + 3) * as_integer("lags", max(lags, 1), 1, 1000) + count + 5)
        values = system.scaled(centre=powers > 0).ravel()
        if lags == AUTOMATIC:
            most = max(min(_MOST_CHOSEN_LAGS, nobs // (4 * count)), 1)
            lags = max(_core.lags_by_bic(values, count, most), 1)
        kernel = _core.causality_statistic(
            count, cause, effect, lags, self.by_leads, (powers, regressors)
        )
        statistic, *degrees = kernel.observe(values)
        leader = system.names[cause]
        follower = system.names[effect]
        return SystemTestResult(
            **self.decide(Law.fisher(*degrees), statistic, call),
            nobs=nobs,
            lags=lags,
            null=f"the past of {leader} does not help to predict {follower}",
            alternative=f"the past of {leader} helps to predict {follower}",
            test=self.title,
        )


class Sims(Granger):
    name = "sims"
    title = "Sims causality"
    by_leads = True


def granger_test(
    data: Any, cause: str | int, effect: str | int, *, lags: int | None = None, alpha: float = 0.05
) -> SystemTestResult:
    """The F test that lags of `cause` add nothing to the equation of `effect` (Granger, 1969).

    `data` holds stationary series, or is a fitted statsmodels VAR, whose trend and regressors are
    kept. Every series' lags are in the equation. `cause` and `effect` are names or numbers. By
    default BIC chooses `lags`. It rejects too often on short, persistent series, where `sims_test`
    holds its level.

    >>> import fccm_rs as fc
    >>> changes = fc.load_example("series-m").diff().dropna()
    >>> fc.granger_test(changes, "lead", "sales").reject
    True
    """
    return Granger.of(cause=cause, effect=effect).run(data, Call(lags, as_level("alpha", alpha)))


def sims_test(
    data: Any, cause: str | int, effect: str | int, *, lags: int | None = None, alpha: float = 0.05
) -> SystemTestResult:
    """The same hypothesis as `granger_test`, through leads (Sims, 1972).

    If `cause` helps to predict `effect`, then the future of `effect` helps to explain it. The
    regression has every series' lags and the others' present values, which keeps its errors white
    (Geweke, Meese and Dent, 1983). It takes exactly two series.

    >>> import fccm_rs as fc
    >>> fc.sims_test(fc.load_example("series-m").diff().dropna(), "lead", "sales").reject
    True
    """
    return Sims.of(cause=cause, effect=effect).run(data, Call(lags, as_level("alpha", alpha)))
