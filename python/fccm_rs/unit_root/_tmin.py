"""Castaño's (2005) test TMIN, of a random walk against a line plus white noise."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import as_series
from .._base.text import Report, p_equals, percent
from .._base.validation import as_level
from .._base.warning import warn
from ..errors import SizeWarning
from ..results import TestResult, assembled
from ..simulation import Batch, Call, Law, Progress, Simulation, Table, known_law, option
from ._rule import RULE_COLUMNS, conclusion_of, conclusions, oversized, simulated_rule
from ._ta import WALK, Form, Ta


@dataclass(frozen=True, eq=False, kw_only=True)
class TminResult(TestResult):
    """The outcome of `tmin_test`.

    Attributes
    ----------
    ta, td
        The statistic under the random walk and under the line; TMIN is the smaller.
    q0, q1, qmin
        The equivalent portmanteau statistics: half of TA, TD and TMIN.
    actual_size
        How often the rule rejects a true random walk of this length.
    conclusion
        "random walk", "linear trend" (only if TD < TA) or "neither".
    """

    form: str
    ta: float
    td: float
    q0: float
    q1: float
    qmin: float
    actual_size: float
    conclusion: str

    def verdict(self) -> str:
        p = p_equals(self.pvalue)
        if self.conclusion == "random walk":
            return (
                f"The series behaves like a random walk with drift ({p}): "
                "its changes look like white noise, and a straight line fits no better. "
                "Difference it."
            )
        if self.conclusion == "linear trend":
            verdict = (
                f"The series behaves like a straight line plus noise ({p}): "
                "the line leaves less autocorrelation than a random walk does. Detrend it."
            )
            if self.td > self.critical_values[self.alpha]:
                verdict += " The noise around the line is itself autocorrelated."
            return verdict
        return (
            "Neither model fits. The changes are autocorrelated, "
            f"so this is no plain random walk ({p}), but a line plus white noise fits worse still. "
            "This is not evidence of a deterministic trend: "
            "use qmin_test or trend_test, which allow for autocorrelated errors."
        )

    def describe(self) -> Report:
        caution = ""
        if oversized(self.actual_size, self.alpha):
            caution = f"Caution: {_size_message(self.nobs, self.actual_size, self.alpha)}."
        figures = self._figures(
            ("conclusion", self.conclusion),
            ("TA (random walk)", f"{self.ta:.7g}"),
            ("TD (linear trend)", f"{self.td:.7g}"),
            ("TMIN", f"{self.statistic:.7g} (QMIN = {self.qmin:.7g})"),
            ("lags", f"{self.lags}, {self.form.title()} form"),
            ("actual size", f"{percent(self.actual_size)} at a nominal {percent(self.alpha)}"),
        )
        return Report("TMIN test (Castaño, 2005)", self.verdict(), caution, figures)


def _size_message(nobs: int, size: float, alpha: float) -> str:
    return (
        f"with {nobs} observations this rule rejects a true random walk {percent(size)} of the "
        f"time, not {percent(alpha)}"
    )


@dataclass(frozen=True)
class Tmin(Ta):
    """`method="comparison"` rejects on TD < TA alone."""

    conditional: bool = option(False, "Tabulate TMIN among the series that have TA ≤ TD.")

    name = "tmin"
    title = "TMIN"
    methods = (*Ta.methods, "comparison")
    columns = RULE_COLUMNS

    @property
    def tabulated(self) -> str:
        return "score" if self.conditional else "minimum"

    def law(self, nobs: int, index: int) -> Law:
        if self.method == "comparison":  # critical values that only an infinite score passes
            return Law.rule(self.limit(index), Law.chi2(index, 1e300))
        if self.method == "asymptotic":
            return self.limit(index)
        return _core.fccm_laws(nobs, index, self.form)[1]

    def simulated_law(
        self, process: _core.Process, nobs: int, lags: int, simulation: Simulation
    ) -> Law:
        return simulated_rule(self, process, nobs, lags, simulation)

    def _exact_law(self, nobs: int, lags: int) -> Law:
        return known_law(Tmin.of(form=self.form, method="exact"), nobs, lags)

    def _actual_size(
        self, law: Law, nobs: int, lags: int, alpha: float, tabled: bool = False
    ) -> float:
        if tabled or self.method in ("exact", "simulate"):
            return law.size(alpha)
        return self._exact_law(nobs, lags).beyond(law.critical_value(alpha))

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        assert batch.law is not None
        return {
            "conclusion": conclusions(batch),
            "ta": batch.observed["null"],
            "td": batch.observed["trend"],
            "lags": batch.lags,
            "actual_size": self._actual_size(batch.law, batch.nobs, batch.lags, batch.alpha),
        }

    def run(self, data: ArrayLike, call: Call) -> TminResult:
        series = as_series("z", data)
        nobs = len(series)
        lags = self.lag_rule.of_call(call.lags)
        observed = self.observe(series, nobs, lags)
        law = self.refer(series, lags, observed, call)
        if call.table is not None:
            law = Law.rule(law.with_outright(self._exact_law(nobs, lags).pvalue(math.inf)), law)
        decision = self.decide(law, observed["score"], call)
        decision["statistic"] = observed["minimum"]
        size = self._actual_size(law, nobs, lags, call.alpha, call.table is not None)
        if oversized(size, call.alpha):
            warn(_size_message(nobs, size, call.alpha), SizeWarning)
        return assembled(
            TminResult,
            **decision,
            nobs=nobs,
            lags=lags,
            null=WALK,
            alternative="a straight line plus white noise",
            form=self.form,
            ta=observed["null"],
            td=observed["trend"],
            q0=observed["null"] / 2,
            q1=observed["trend"] / 2,
            qmin=observed["minimum"] / 2,
            actual_size=size,
            conclusion=conclusion_of(decision["reject"], observed["trend"] < observed["null"]),
        )


def tmin_test(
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
) -> TminResult:
    """Test a random walk with drift against a line plus white noise (Castaño, 2005, 4.3).

    TA is as in `ta_test`, which also explains the options. TD is the same sum on the residuals
    of a line through z₂…zₙ, and TMIN is the smaller. The rule rejects when TD < TA or when TMIN
    passes its critical value, so in short series its `actual_size` is above `alpha`, and a
    `SizeWarning` says when it is far above.

    The p-value orders outcomes as the rule does, so `reject` holds exactly when
    `pvalue <= actual_size`. An asymptotic p-value is 0 when TD < TA, and goes with `alpha`.

    >>> import numpy as np, fccm_rs as fc
    >>> result = fc.tmin_test(np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna()))
    >>> round(result.ta, 5), round(result.td, 4), result.conclusion
    (29.06533, 174.6272, 'neither')
    """
    call = Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table)
    return Tmin.of(form=form, method=method).run(z, call)
