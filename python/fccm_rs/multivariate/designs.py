"""The cointegration tests as the engine tabulates them. Its series are independent copies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._validation import as_choice, as_integer
from ..errors import InputError
from ..simulation.designs import Design
from .johansen_null import STATISTICS, as_case, limit, on_walks


@dataclass(frozen=True)
class _Several(Design):
    series: int = 2

    def default_lags(self, tabulating: bool) -> int:
        return 0

    def check_lags(self, name: str, lags: Any) -> int:
        return as_integer(name, lags, 0)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        raise InputError("a cointegration test takes its series together, so it has no batch")


@dataclass(frozen=True)
class JohansenDesign(_Several):
    """The test of rank 0 by the statistic `rank_test`, against its asymptotic critical value."""

    deterministic: str = "constant"
    rank_test: str = "trace"
    period: int = 1

    def __post_init__(self) -> None:
        as_choice("rank_test", self.rank_test, STATISTICS)
        as_case(self.deterministic)
        as_integer("series", self.series, 1)
        as_integer("period", self.period, 1)

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        if len(lags) > 1:
            raise InputError("Johansen's test is tabulated for one lag length at a time")
        return on_walks(
            self.series, lags[0], as_case(self.deterministic), self.period, [self.rank_test]
        )

    def limit(self, lags: int) -> _core.QuantileCurve:
        return limit(self.series, as_case(self.deterministic), self.rank_test)


@dataclass(frozen=True)
class EngleGrangerDesign(_Several):
    """Engle–Granger with fixed lags, against its finite-sample critical value."""

    trend: str = "c"

    @property
    def lower_tail(self) -> bool:
        return True

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        series = as_integer("series", self.series, 2)
        return _core.engle_granger_statistic(
            series, str(self.trend), lags, "aic", None, ["statistic"]
        )

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        from .engle_granger import exact_null

        return exact_null(self.series, self.trend, nobs, lags, "aic", None).critical_value(alpha)
