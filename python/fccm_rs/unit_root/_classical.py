"""What the tests share whose statistic and law the core knows by name."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import as_series
from .._base.validation import Floats, as_choice, as_flag, as_integer
from ..errors import InputError
from ..estimation import TREND
from ..results import assembled
from ..simulation import (
    AUTOMATIC,
    DRAWS,
    METHOD,
    Call,
    Columns,
    Decision,
    Design,
    LagRule,
    Law,
    as_draws,
    option,
)
from ._result import UnitRootResult

Criterion = Literal["aic", "bic", "maic", "t-stat"]
CRITERIA = {"aic": "AIC", "bic": "BIC", "maic": "modified AIC", "t-stat": "t tests at 10%"}
SELECT = "How lags are chosen: aic, bic, maic or t-stat."
MAX_LAGS = "The most lags that a search may choose."
UNIT_ROOT = "integrated, with a unit root"
_AROUND = {"n": "zero", "c": "a constant mean", "ct": "a straight line"}
_MOST_LAWS = 200  # in a study; a longer lag length takes the last one's


class UnitRootFields(Decision):
    """The fields of a `UnitRootResult`, but for ADF's joint tests."""

    nobs: int
    lags: int
    test: str
    trend: str
    null: str
    alternative: str
    lag_rule: str


@dataclass(frozen=True)
class UnitRootTest(Design):
    """A test that `unit_root::by_name` makes in the core. Small values reject a unit root."""

    trend: str = option("c", TREND)
    method: str = option("exact", METHOD)

    methods: ClassVar[tuple[str, ...]] = ("exact", "asymptotic", "simulate")
    trends: ClassVar[tuple[str, ...]] = ("c", "ct")

    def __post_init__(self) -> None:
        as_choice("trend", self.trend, self.trends)
        super().__post_init__()

    @cached_property
    def columns(self) -> Columns:
        index = "lags" if self.method == "exact" else None
        return Columns(tail="lower", indexed_by=index, others=("lags",))

    @cached_property
    def lag_rule(self) -> LagRule:
        return LagRule(AUTOMATIC, least=0, in_tables=0)

    @property
    def reps(self) -> int:
        return 999 if self.method == "bootstrap" else 9_999

    @property
    def automatic_lags(self) -> str:
        """How the lag length is found when none is given, in words."""
        return ""

    @cached_property
    def hypotheses(self) -> tuple[str, str]:
        return UNIT_ROOT, f"stationary around {_AROUND[self.trend]}"

    def core_options(self, lags: Sequence[int], columns: Sequence[str]) -> dict[str, object]:
        """The fields of the core's `Options`, and any of the test's own."""
        options = self.options()
        search = [options.get("select", "aic"), options.get("max_lags")]
        lengths = [search if length == AUTOMATIC else length for length in lags]
        return options | {"lags": lengths, "columns": columns}

    def table_options(self, lags: int) -> list[str]:
        """The options that a user's table must share with the test."""
        return ["trend"]

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return _core.unit_root_statistic(self.name, json.dumps(self.core_options(lags, columns)))

    def law(self, nobs: int, index: int) -> Law:
        options = json.dumps(self.core_options([0], [self.columns.evidence]))
        if self.method == "asymptotic":
            return _core.unit_root_law(self.name, options, None, 0)
        return _core.unit_root_law(self.name, options, nobs, index)

    def indexes(self, nobs: int, lags: int) -> Iterable[int]:
        longest = max(min(nobs // 2, nobs - 19, _MOST_LAWS), 1)
        return range(longest) if lags == AUTOMATIC else [lags]

    def refer(self, series: Floats, lags: int, observed: Mapping[str, float], call: Call) -> Law:
        if call.table is None:
            return super().refer(series, lags, observed, call)
        if lags == AUTOMATIC and AUTOMATIC not in getattr(call.table, "lags", ()):
            lags = int(observed["lags"])
        evidence = observed[self.columns.evidence]
        return self.table_law(call, len(series), lags, evidence, self.table_options(lags))

    def fields(
        self, series: Floats, observed: Mapping[str, float], law: Law, call: Call
    ) -> UnitRootFields:
        null, alternative = self.hypotheses
        return {
            **self.decide(law, observed[self.columns.evidence], call),
            "nobs": len(series),
            "lags": int(observed["lags"]),
            "test": self.name,
            "trend": self.trend,
            "null": null,
            "alternative": alternative,
            "lag_rule": self.automatic_lags if call.lags is None else "given",
        }

    def run(self, data: ArrayLike, call: Call) -> UnitRootResult:
        series = as_series("z", data)
        lags = self.lag_rule.of_call(call.lags)
        observed = self.observe(series, len(series), lags)
        law = self.refer(series, lags, observed, call)
        return assembled(UnitRootResult, **self.fields(series, observed, law, call), joint={})


@dataclass(frozen=True)
class LagSearch(UnitRootTest):
    """A regression on lagged changes, whose number a criterion chooses."""

    select: Criterion = option("aic", SELECT)
    max_lags: int | None = option(None, MAX_LAGS)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("select", self.select, CRITERIA)
        if self.max_lags is not None:
            object.__setattr__(self, "max_lags", as_integer("max_lags", self.max_lags, 0))

    @cached_property
    def lag_rule(self) -> LagRule:
        searched = self.max_lags is not None or self.select != "aic"
        return LagRule(AUTOMATIC, least=0, in_tables=AUTOMATIC if searched else 0)

    @property
    def automatic_lags(self) -> str:
        return f"chosen by {CRITERIA[self.select]}"

    def table_options(self, lags: int) -> list[str]:
        return ["trend", "select", "max_lags"] if lags == AUTOMATIC else ["trend"]

    def observe(self, values: Floats, nobs: int, lags: int, *more: str) -> dict[str, float]:
        if lags != AUTOMATIC and self.max_lags is not None:
            raise InputError(
                "give lags to fix the lag length or max_lags to bound its search, not both"
            )
        return super().observe(values, nobs, lags, *more)


@dataclass(frozen=True)
class SieveTest(LagSearch):
    """Such a regression with the sieve bootstrap (Chang and Park, 2003)."""

    wild: bool = option(False, "With --method bootstrap: allow for changing variance.")
    draws: int = option(999, DRAWS)

    methods = (*UnitRootTest.methods, "bootstrap")

    def __post_init__(self) -> None:
        super().__post_init__()
        as_draws(self.draws)
        if as_flag("wild", self.wild) and self.method != "bootstrap":
            raise InputError("wild=True goes with method='bootstrap'")

    def null_model(self, lags: Sequence[int]) -> _core.NullModel | None:
        if self.method != "bootstrap":
            return None
        if len(lags) > 1:
            raise InputError("each lag length has a bootstrap of its own; study one at a time")
        return _core.sieve_null(self.statistic(0, lags, ["lags"]), bool(self.wild))
