"""Engle and Granger's test of cointegration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.validation import as_choice, as_integer, as_level
from .._base.warning import warn_of_idle_max_lags
from ..estimation import TREND, TRENDS, Trend
from ..simulation import AUTOMATIC, METHOD, Call, Columns, LagRule, Law, known_law, option
from ..unit_root import MAX_LAGS, SELECT
from ._data import System
from ._lag_choice import CRITERIA
from ._model import Criterion
from ._system_test import SystemTest, SystemTestResult

_LONGEST = 1001  # the core has one law for every length from here on


@dataclass(frozen=True)
class EngleGranger(SystemTest):
    trend: Trend = option("c", TREND)
    select: Criterion = option("aic", SELECT, stored_default=False)
    max_lags: int | None = option(None, MAX_LAGS, stored_default=False)
    method: str = option("exact", METHOD, stored_default=False)

    name = "engle-granger"
    title = "Engle-Granger"
    methods = ("exact",)
    columns = Columns(tail="lower", others=("lags",))
    lag_rule = LagRule(AUTOMATIC, least=0, in_tables=0, in_studies=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("trend", self.trend, TRENDS)
        as_choice("select", self.select, CRITERIA)

    def kernel(self, lags: Sequence[int], columns: Sequence[str]) -> _core.EngleGranger:
        lengths = [None if length == AUTOMATIC else length for length in lags]
        most = None if self.max_lags is None else as_integer("max_lags", self.max_lags, 0)
        return _core.EngleGranger(self.series, self.trend, lengths, self.select, most, columns)

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return self.kernel(lags, columns).statistic()

    def law(self, nobs: int, index: int) -> Law:
        return self.kernel([index], ["statistic"]).law(nobs)

    def run(self, data: Any, call: Call) -> SystemTestResult:
        system = System.of(data)
        count, nobs = system.values.shape
        test = self.but(series=count)
        lags = self.lag_rule.of_call(call.lags)
        kernel = test.kernel([lags], self.columns.observed)
        system.check(kernel.statistic().min_nobs())
        scaled = system.scaled(centre=self.trend != "n")
        statistic, used = kernel.statistic().observe(scaled.ravel())
        units = np.ptp(system.values, axis=1) / np.ptp(scaled, axis=1)
        slopes = units[0] / units[1:] * kernel.slopes(scaled.ravel())
        return SystemTestResult(
            **self.decide(known_law(test, min(nobs, _LONGEST), lags), statistic, call),
            nobs=nobs,
            lags=int(used),
            null=f"{system.names[0]} is not cointegrated with the others",
            alternative=f"{system.names[0]} is cointegrated with the others",
            test=self.title,
            coefficients=dict(zip(system.names[1:], slopes.tolist(), strict=True)),
        )


def engle_granger_test(
    data: Any,
    trend: Trend = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: Criterion = "aic",
    alpha: float = 0.05,
) -> SystemTestResult:
    """Test that the first series is not cointegrated with the others (Engle and Granger, 1987).

    It is regressed on them and on `trend`, and the residuals get `adf_test` with these options.
    The p-value is simulated for this sample size and this lag search, and then remembered.

    >>> import numpy as np, fccm_rs as fc
    >>> walk = fc.RandomWalk().simulate(200)
    >>> fc.engle_granger_test(np.c_[2 * walk + fc.Arma().simulate(200), walk]).reject
    True
    """
    warn_of_idle_max_lags(lags, max_lags)
    test = EngleGranger.of(trend=trend, select=select, max_lags=max_lags)
    return test.run(data, Call(lags, as_level("alpha", alpha)))
