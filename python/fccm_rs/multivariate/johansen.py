"""Johansen's tests of cointegration rank."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._dates import period_of, regular
from .._report import Grid, Report, percent, probability
from .._validation import Floats, as_choice, as_integer, as_level
from ..errors import InputError
from ..estimation.bridge import quiet_statsmodels
from ..results import Result, levels_with
from ..simulation.laws import Law, provenance
from ..simulation.null import Simulation
from ..simulation.processes import Stationary
from ..simulation.progress import Progress, part, reporting
from .data import System, fitted_process
from .johansen_null import CASES, STATISTICS, as_case, limit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def fit_vecm(data: Any, lags: int, case: str, period: int, rank: int) -> Any:
    """statsmodels' error-correction model of data with time down the rows."""
    terms = CASES[case][0]
    if not rank:  # terms inside no relation vanish, and statsmodels has no residuals if they stay
        terms = {"ci": "n", "coli": "co"}.get(terms, terms)
    with quiet_statsmodels() as tsa:
        return tsa.VECM(
            data,
            k_ar_diff=lags,
            coint_rank=rank,
            deterministic=terms,
            seasons=period * (period > 1),
        ).fit()


@dataclass(frozen=True, eq=False, kw_only=True)
class JohansenResult(Result):
    """The outcome of `johansen_test`. Each array has an entry for each rank, from 0.

    Attributes
    ----------
    rank, max_eigen_rank
        The first rank that the trace test does not reject, and the same by the other statistic.
    trace_critical_values, max_eigen_critical_values
        The arrays of critical values, by level.
    """

    names: tuple[str, ...]
    nobs: int
    lags: int
    deterministic: str
    period: int
    alpha: float
    method: str
    rank: int
    max_eigen_rank: int
    eigenvalues: Floats
    trace: Floats
    max_eigen: Floats
    trace_pvalues: Floats
    max_eigen_pvalues: Floats
    trace_critical_values: dict[float, Floats]
    max_eigen_critical_values: dict[float, Floats]
    reps: int | None = None
    seed: int | None = None
    std_error: float | None = None
    failed: int = 0
    _system: System = field(repr=False)

    def vecm(self, rank: int | None = None) -> Any:
        """The statsmodels VECM with these lags and terms, at the chosen rank or another."""
        import pandas as pd

        system = self._system
        frame = pd.DataFrame(system.values.T, regular(system.dates), list(self.names))
        rank = self.rank if rank is None else as_integer("rank", rank, 0, len(self.names))
        return fit_vecm(frame, self.lags, self.deterministic, self.period, rank)

    def _verdict(self) -> str:
        level, count = percent(self.alpha), len(self.names)
        if not self.rank:
            verdict = (
                f"The trace test finds no cointegration at the {level} level: model the changes."
            )
        elif self.rank == count:
            verdict = (
                f"Every rank is rejected at the {level} level: the series look stationary, so "
                "model the levels."
            )
        else:
            relations = f"{self.rank} long-run relation{'s' * (self.rank > 1)}"
            verdict = (
                f"The {count} series are cointegrated, with {relations} at the {level} level: "
                "fit an error-correction model."
            )
        if self.max_eigen_rank != self.rank:
            verdict += f" The maximum-eigenvalue test says rank {self.max_eigen_rank}."
        if self.method == "asymptotic" and self.nobs < 25 * count * (self.lags + 1):
            verdict += (
                " In a sample this short the asymptotic test finds too many relations; simulate it."
            )
        return verdict

    def _report(self) -> Report:
        columns = [
            self.eigenvalues,
            self.trace,
            self.trace_critical_values[self.alpha],
            self.trace_pvalues,
            self.max_eigen,
            self.max_eigen_critical_values[self.alpha],
            self.max_eigen_pvalues,
        ]
        rows = [
            [
                str(rank),
                f"{e:.4f}",
                f"{t:.3f}",
                f"{tc:.2f}",
                probability(tp),
                f"{m:.3f}",
                f"{mc:.2f}",
                probability(mp),
            ]
            for rank, (e, t, tc, tp, m, mc, mp) in enumerate(zip(*columns, strict=True))
        ]
        level, source = (
            percent(self.alpha),
            f"{self.reps:,} draws a rank, seed {self.seed}" if self.reps else self.method,
        )
        dummies = f", {self.period} seasons" * (self.period > 1)
        setting = (
            f"{', '.join(self.names)}: {self.nobs:,} observations, {self.lags} lagged changes, "
            f"{CASES[self.deterministic][1]}{dummies}. P-values: {source}."
        )
        header = ("rank", "eigenvalue", "trace", level, "p-value", "max eigen", level, "p-value")
        return Report("Johansen test", [self._verdict(), Grid(rows, header, labels=0), setting])

    def plot(self, ax: Axes | None = None) -> Axes:
        """The trace statistics against their critical values."""
        from ..plots.multivariate import draw_ranks

        return draw_ranks(self, ax)


def johansen_test(
    data: Any,
    lags: int = 1,
    deterministic: str = "constant",
    *,
    period: int = 1,
    alpha: float = 0.05,
    method: str = "asymptotic",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> JohansenResult:
    """Find how many long-run relations bind several series (Johansen, 1991).

    `lags` counts lagged differences. `deterministic` is "none", "restricted-constant" (inside the
    relations), "constant" (free, for series that drift), "restricted-trend" or "trend". `period`
    adds centred seasonal dummies.

    "asymptotic" p-values reject too often in short samples. "simulate", which is recommended,
    draws from the model fitted at each rank (Cavaliere, Rahbek and Taylor, 2012).

    >>> import fccm_rs as fc
    >>> result = fc.johansen_test(fc.load_example("denmark"), 1, "restricted-constant", period=4)
    >>> result.trace.round(3).tolist()
    [49.144, 19.057, 8.695, 2.352]
    """
    system, case, alpha = System.of(data), as_case(deterministic), as_level("alpha", alpha)
    lags, period, (count, nobs) = (
        as_integer("lags", lags, 0),
        period_of(system.dates, as_integer("period", period, 1)),
        system.values.shape,
    )
    if count < 2:
        raise InputError("cointegration needs at least two series; for one, use trend_test")
    columns = [(name, rank, ()) for name in STATISTICS for rank in range(count)]
    observer = _core.johansen_statistic(count, lags, case, period, columns, False, None)
    system.check(observer.min_nobs())
    scaled = system.scaled(centre=case != "none")
    trace, max_eigen = np.reshape(observer.observe(scaled.ravel()), (2, count))
    laws: list[list[Law]] = []
    if as_choice("method", method, ("asymptotic", "simulate")) == "asymptotic":
        laws = [[limit(count - rank, case, name) for name in STATISTICS] for rank in range(count)]
    else:
        with reporting(progress, "simulating") as report:
            for rank in range(count):
                run = Simulation.of(
                    reps, seed, threads, part(report, rank / count, 1 / count) or False, alpha
                )
                fit = fit_vecm(scaled.T, lags, case, period, rank)
                process = fitted_process(scaled, fit.var_rep, fit.resid)
                statistic = _core.johansen_statistic(
                    count, lags, case, period, columns[rank::count], False, process
                )
                laws.append(list(run.laws(Stationary()._kernel, statistic, nobs)))
    pvalues = [
        np.array([pair[i].pvalue(value) for pair, value in zip(laws, values, strict=True)])
        for i, values in enumerate((trace, max_eigen))
    ]
    critical = [
        {
            level: np.array([pair[i].critical_value(level) for pair in laws])
            for level in levels_with(alpha)
        }
        for i in (0, 1)
    ]
    ranks = [int(np.argmax(np.r_[one > alpha, True])) for one in pvalues]
    last = min(ranks[0], count - 1)
    return JohansenResult(
        **provenance(laws[last][0], float(pvalues[0][last])),
        names=system.names,
        nobs=nobs,
        lags=lags,
        deterministic=case,
        period=period,
        alpha=alpha,
        method=method,
        rank=ranks[0],
        max_eigen_rank=ranks[1],
        eigenvalues=-np.expm1(-max_eigen / (nobs - 1 - lags)),
        trace=trace,
        max_eigen=max_eigen,
        trace_pvalues=pvalues[0],
        max_eigen_pvalues=pvalues[1],
        trace_critical_values=critical[0],
        max_eigen_critical_values=critical[1],
        _system=system,
    )
