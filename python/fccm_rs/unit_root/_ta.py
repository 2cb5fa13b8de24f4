"""Castaño's (2005) test TA, that a series is a plain random walk with drift."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, cast

from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import as_series
from .._base.text import Report, p_equals, percent
from .._base.validation import Floats, as_choice, as_level
from ..results import TestResult, assembled
from ..simulation import METHOD, Call, Columns, Design, LagRule, Law, Progress, Table, option

Form = Literal["box-pierce", "ljung-box"]
FORMS = ("box-pierce", "ljung-box")
FORM = "box-pierce or ljung-box."
WALK = "a random walk with drift"


@dataclass(frozen=True, eq=False, kw_only=True)
class TaResult(TestResult):
    """The outcome of `ta_test`. `q` is the equivalent portmanteau statistic, TA/2."""

    form: str
    q: float

    def describe(self) -> Report:
        level = percent(self.alpha)
        p = p_equals(self.pvalue)
        if self.reject:
            verdict = (
                "The series is not a plain random walk with drift: "
                f"its changes are autocorrelated ({p}, rejected at the {level} level). "
                "That alone is no evidence of a deterministic trend; tmin_test compares the two."
            )
        else:
            verdict = (
                "The series behaves like a random walk with drift: "
                f"its changes show no autocorrelation ({p}, not rejected at the {level} level)."
            )
        figures = self._figures(
            ("TA", f"{self.statistic:.7g} (Q = {self.q:.7g})"),
            ("lags", f"{self.lags}, {self.form.title()} form"),
        )
        return Report("TA test (Castaño, 2005)", verdict, figures)


@dataclass(frozen=True)
class Ta(Design):
    """Its kernel's columns are "null" (TA), "trend" (TD), "minimum" and "score" (∞ if TD < TA)."""

    form: Form = option("box-pierce", FORM)
    method: str = option("exact", METHOD)

    name = "ta"
    title = "TA"
    methods: ClassVar[tuple[str, ...]] = ("exact", "simulate", "asymptotic")
    reps = 99_999
    lag_rule = LagRule(default=5, least=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("form", self.form, FORMS)

    @cached_property
    def columns(self) -> Columns:
        return Columns("null")

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return _core.fccm_statistic(lags, self.form, columns)

    def limit(self, lags: int) -> Law:
        return Law.chi2(lags, 2.0)

    def law(self, nobs: int, index: int) -> Law:
        if self.method == "asymptotic":
            return self.limit(index)
        return _core.fccm_laws(nobs, index, self.form)[0]

    def refer(self, series: Floats, lags: int, observed: Mapping[str, float], call: Call) -> Law:
        if call.table is None:
            return super().refer(series, lags, observed, call)
        return self.table_law(call, len(series), lags, observed[self.columns.evidence], ["form"])

    def run(self, data: ArrayLike, call: Call) -> TestResult:
        series = as_series("z", data)
        lags = self.lag_rule.of_call(call.lags)
        observed = self.observe(series, len(series), lags)
        return assembled(
            TaResult,
            **self.decide(self.refer(series, lags, observed, call), observed["null"], call),
            nobs=len(series),
            lags=lags,
            null=WALK,
            alternative="anything whose changes are autocorrelated",
            form=self.form,
            q=observed["null"] / 2,
        )


def ta_test(
    z: ArrayLike,
    lags: int = 5,
    *,
    alpha: float = 0.05,
    method: Literal["exact", "asymptotic", "simulate"] = "exact",
    form: Form = "box-pierce",
    table: Table | None = None,
    reps: int = 99_999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> TaResult:
    """Test that z is a random walk with drift (Castaño, 2005, section 4.2).

    TA = 2m Σ r²ₖ over k = 1…`lags`, where r are the autocorrelations of the m = n − 1 changes.
    `form="ljung-box"` weights lag k by (m + 2)/(m − k).

    `method="exact"` gives the p-value for this sample size at once, "simulate" draws `reps`
    random walks, and "asymptotic" uses 2χ²(`lags`). A `table` from `critical_values` or
    `load_table` serves as the null distribution instead. The series needs 15 points, and three more
    than `lags`.

    >>> import fccm_rs as fc
    >>> fc.ta_test(fc.RandomWalk(drift=0.3).simulate(100)).reject
    False
    """
    call = Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table)
    return cast(TaResult, Ta.of(form=form, method=method).run(z, call))
