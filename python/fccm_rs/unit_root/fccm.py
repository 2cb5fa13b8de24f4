"""Castaño's (2005) trend tests TA and TMIN."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .. import _core
from .._report import Report, p_equals, percent
from .._validation import as_choice, as_integer, as_level, as_series
from ..errors import warn_of_size
from ..results import TestResult
from ..simulation.laws import Law, ScaledChi2, binomial_error, critical_values_of, table_law
from ..simulation.null import Simulation
from ..simulation.processes import RandomWalk
from ..simulation.progress import Progress
from .fccm_null import FORMS, exact_null, fccm_statistic

if TYPE_CHECKING:
    from ..simulation.table import Table

METHODS = ("exact", "simulate", "asymptotic")
NULL = "a random walk with drift"


def oversized(actual_size: float, alpha: float) -> bool:
    """Whether a rule's size is far enough above its level to mislead."""
    return actual_size > max(1.5 * alpha, alpha + 0.005)


def conclusion_of(reject: bool, trend_wins: bool) -> str:
    """Only a better fit speaks for the line; passing the critical value speaks against both."""
    return "linear trend" if trend_wins else "neither" if reject else "random walk"


@dataclass(frozen=True, eq=False, kw_only=True)
class TaResult(TestResult):
    """The outcome of `ta_test`. `q` is the equivalent portmanteau statistic, TA/2."""

    form: str
    q: float

    def _report(self) -> Report:
        level, p = percent(self.alpha), p_equals(self.pvalue)
        if self.reject:
            verdict = (
                f"The series is not a plain random walk with drift: its changes are "
                f"autocorrelated ({p}, rejected at the {level} level). That alone is no evidence "
                "of a deterministic trend; tmin_test compares the two."
            )
        else:
            verdict = (
                f"The series behaves like a random walk with drift: its changes show no "
                f"autocorrelation ({p}, not rejected at the {level} level)."
            )
        figures = self._figures(
            ("TA", f"{self.statistic:.7g} (Q = {self.q:.7g})"),
            ("lags", f"{self.lags}, {self.form.title()} form"),
        )
        return Report("TA test (Castaño, 2005)", [verdict, figures])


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

    def _verdict(self) -> str:
        p = p_equals(self.pvalue)
        if self.conclusion == "random walk":
            return (
                f"The series behaves like a random walk with drift ({p}): its changes look like "
                "white noise, and a straight line fits no better. Difference it."
            )
        if self.conclusion == "linear trend":
            verdict = (
                f"The series behaves like a straight line plus noise ({p}): the line leaves less "
                "autocorrelation than a random walk does. Detrend it."
            )
            if self.td > self.critical_values[self.alpha]:
                verdict += " The noise around the line is itself autocorrelated."
            return verdict
        return (
            f"Neither model fits. The changes are autocorrelated, so this is no plain random walk "
            f"({p}), but a line plus white noise fits worse still. This is not evidence of a "
            "deterministic trend: use qmin_test or trend_test, which allow for "
            "autocorrelated errors."
        )

    def _report(self) -> Report:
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
        return Report("TMIN test (Castaño, 2005)", [self._verdict(), caution, figures])


def _size_message(nobs: int, size: float, alpha: float) -> str:
    return (
        f"with {nobs} observations this rule rejects a true random walk {percent(size)} of the "
        f"time, not {percent(alpha)}"
    )


_remembered_critical_values = lru_cache(maxsize=1024)(critical_values_of)


@lru_cache(maxsize=256)
def _both_sums(lags: int, form: str) -> _core.Statistic:
    return fccm_statistic([lags], form, "null", "trend")


def _observe(z: ArrayLike, lags: int, form: str, method: str) -> tuple[int, int, float, float]:
    """The validated length and lags, then TA and TD."""
    series, lags = as_series("z", z), as_integer("lags", lags, 1)
    as_choice("method", method, METHODS)
    ta, td = _both_sums(lags, as_choice("form", form, FORMS)).observe(series)
    return len(series), lags, ta, td


def ta_test(
    z: ArrayLike,
    lags: int = 5,
    *,
    alpha: float = 0.05,
    method: str = "exact",
    form: str = "box-pierce",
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
    alpha = as_level("alpha", alpha)
    nobs, lags, ta, _ = _observe(z, lags, form, method)
    law: Law
    draws: int | None
    if table is not None:
        law, method = table_law(table, method, "ta", {"form": form}, nobs, lags), "table"
        draws, seed, critical = table.reps, table.seed, critical_values_of(law, alpha)
    elif method == "simulate":
        run = Simulation.of(reps, seed, threads, progress, alpha)
        law = run.law(RandomWalk()._kernel, fccm_statistic([lags], form, "null"), nobs)
        draws, seed, critical = run.reps, run.seed, critical_values_of(law, alpha)
    else:
        if method == "exact":
            null = exact_null(nobs, lags, form)
            law, draws, seed = null.ta, null.reps, null.seed
        else:
            law, draws, seed = ScaledChi2(lags, 2.0), None, None
        critical = _remembered_critical_values(law, alpha).copy()
    pvalue = law.pvalue(ta)
    return TaResult(
        statistic=ta,
        pvalue=pvalue,
        critical_values=critical,
        alpha=alpha,
        reject=pvalue <= alpha,
        nobs=nobs,
        lags=lags,
        method=method,
        null=NULL,
        alternative="anything whose changes are autocorrelated",
        reps=draws,
        seed=seed,
        std_error=None if draws is None else binomial_error(pvalue, draws),
        form=form,
        q=ta / 2,
    )


def tmin_test(
    z: ArrayLike,
    lags: int = 5,
    *,
    alpha: float = 0.05,
    method: str = "exact",
    form: str = "box-pierce",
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
    alpha = as_level("alpha", alpha)
    nobs, lags, ta, td = _observe(z, lags, form, method)
    trend_wins = td < ta
    draws: int | None
    if table is not None:
        law, method = table_law(table, method, "tmin", {"form": form}, nobs, lags), "table"
        wins, critical = exact_null(nobs, lags, form).trend_wins, critical_values_of(law, alpha)
        pvalue, size = (
            wins + (1 - wins) * tail for tail in (0.0 if trend_wins else law.pvalue(ta), alpha)
        )
        draws, seed, reject = table.reps, table.seed, pvalue <= size
    elif method == "simulate":
        run = Simulation.of(reps, seed, threads, progress, alpha)
        statistic = fccm_statistic([lags], form, "minimum", "score")
        minimum, score = run.laws(RandomWalk()._kernel, statistic, nobs)
        critical = critical_values_of(minimum, alpha)
        pvalue, size = score.pvalue(math.inf if trend_wins else ta), score.beyond(critical[alpha])
        draws, seed, reject = run.reps, run.seed, pvalue <= size
    else:
        null, limit = exact_null(nobs, lags, form), ScaledChi2(lags, 2.0)
        critical = _remembered_critical_values(
            null.tmin if method == "exact" else limit, alpha
        ).copy()
        size = null.rule_tail(critical[alpha])
        if method == "exact":
            pvalue = null.trend_wins if trend_wins else null.rule_tail(ta)
            draws, seed, reject = null.reps, null.seed, pvalue <= size
        else:
            pvalue = 0.0 if trend_wins else limit.pvalue(ta)
            draws, seed, reject = None, None, pvalue <= alpha
    if oversized(size, alpha):
        warn_of_size(_size_message(nobs, size, alpha))
    return TminResult(
        statistic=min(ta, td),
        pvalue=pvalue,
        critical_values=critical,
        alpha=alpha,
        reject=reject,
        nobs=nobs,
        lags=lags,
        method=method,
        null=NULL,
        alternative="a straight line plus white noise",
        reps=draws,
        seed=seed,
        std_error=None if draws is None else binomial_error(pvalue, draws),
        form=form,
        ta=ta,
        td=td,
        q0=ta / 2,
        q1=td / 2,
        qmin=min(ta, td) / 2,
        actual_size=size,
        conclusion=conclusion_of(reject, trend_wins),
    )
