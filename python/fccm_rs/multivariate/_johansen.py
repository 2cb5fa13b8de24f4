"""Johansen's tests of cointegration rank."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from .. import _core
from .._base.text import Grid, Report, formatted, percent, probability
from .._base.validation import Floats, as_choice, as_integer, as_level
from ..errors import InputError
from ..estimation import NO_REGRESSORS, Lags, Regressors
from ..results import Result, levels_with
from ..simulation import METHOD, Call, Law, Progress, Stationary, known_law, option, part, reporting
from ._data import System
from ._lag_choice import LagChoice
from ._model import LagsLike, Model, as_lags, checked_system, compact, lags_in_words
from ._season import season_of
from ._vecm import (
    CASES,
    Case,
    ErrorCorrection,
    as_case,
    correction_model,
    johansen_statistic,
    statsmodels_vecm,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_STATISTICS = ("trace", "max-eigen")


@dataclass(frozen=True, eq=False, kw_only=True)
class JohansenResult(Result):
    """The outcome of `johansen_test`. Each array has an entry for each rank, from 0.

    Attributes
    ----------
    rank, max_eigen_rank
        The first rank that the trace test does not reject, and the same by the other statistic.
    trace_critical_values, max_eigen_critical_values
        The arrays of critical values, by level.
    lags, lag_choice
        The lagged changes, or a tuple of the only ones used; and the comparison of the orders in
        levels, if they were chosen.
    """

    names: tuple[str, ...]
    nobs: int
    lags: Lags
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
    lag_choice: LagChoice | None = None
    regressors: Regressors = field(default=NO_REGRESSORS, repr=False)
    system: System = field(repr=False)

    @property
    def model(self) -> Model:
        terms = (self.deterministic, self.period, self.regressors)
        return correction_model(self.system, self.lags, *terms)[0]

    def vecm(self, rank: int | None = None) -> Any:
        """The statsmodels VECM with these lags and terms, at the chosen rank or another."""
        if isinstance(self.lags, tuple):
            raise InputError("statsmodels has no subset lags; use fit_vecm")
        rank = self.rank if rank is None else as_integer("rank", rank, 0, len(self.names))
        return statsmodels_vecm(self.system, self.model, self.deterministic, rank)

    def verdict(self) -> str:
        level = percent(self.alpha)
        count = len(self.names)
        if not self.rank:
            verdict = (
                f"The trace test finds no cointegration at the {level} level: model the changes."
            )
        elif self.rank == count:
            verdict = (
                f"Every rank is rejected at the {level} level: "
                "the series look stationary, so model the levels."
            )
        else:
            relations = f"{self.rank} long-run relation{'s' if self.rank > 1 else ''}"
            verdict = (
                f"The {count} series are cointegrated, with {relations} at the {level} level: "
                "fit an error-correction model."
            )
        if self.max_eigen_rank != self.rank:
            verdict += f" The maximum-eigenvalue test says rank {self.max_eigen_rank}."
        if self.period == 1 and (season := season_of(self.system, None)) > 1:
            verdict += f" But the series have a season, which needs a period of {season}."
        is_short = self.nobs < 25 * count * (len(self.model.lags) + 1)
        if self.rank and self.method == "asymptotic" and is_short:
            verdict += (
                " In a sample this short the asymptotic test finds too many relations; simulate it."
            )
        return verdict

    def describe(self) -> Report:
        level = percent(self.alpha)
        source = f"{self.reps:,} draws a rank, seed {self.seed}" if self.reps else self.method
        dummies = f", {self.period} seasons" if self.period > 1 else ""
        dummies += f", {self.regressors}" if self.regressors else ""
        lags = lags_in_words(self.lags, "lagged change") + (" by HQ" if self.lag_choice else "")
        setting = (
            f"{', '.join(self.names)}: {self.nobs:,} observations, {lags}, "
            f"{CASES[self.deterministic][1]}{dummies}. P-values: {source}."
        )
        table = Grid.by_columns(
            ("rank", range(len(self.trace))),
            ("eigenvalue", formatted(self.eigenvalues, ".4f")),
            ("trace", formatted(self.trace, ".3f")),
            (level, formatted(self.trace_critical_values[self.alpha], ".2f")),
            ("p-value", map(probability, self.trace_pvalues)),
            ("max eigen", formatted(self.max_eigen, ".3f")),
            (level, formatted(self.max_eigen_critical_values[self.alpha], ".2f")),
            ("p-value", map(probability, self.max_eigen_pvalues)),
            labels=0,
        )
        return Report("Johansen test", self.verdict(), table, setting)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The trace statistics against their critical values."""
        from ..plots import draw_ranks

        return draw_ranks(
            ax, self.trace, self.trace_critical_values[self.alpha], self.alpha, self.rank
        )


@dataclass(frozen=True)
class Johansen(ErrorCorrection):
    """A table or a study is of the test of rank 0 by `rank_test`."""

    rank_test: str = option("trace", "The statistic of a table or a study: trace or max-eigen.")
    period: int = option(1, "Length of the season.")
    method: str = option("asymptotic", METHOD, stored_default=False)

    name = "johansen"
    title = "Johansen"

    def __post_init__(self) -> None:
        super().__post_init__()
        as_choice("rank_test", self.rank_test, _STATISTICS)
        as_case(self.deterministic)
        object.__setattr__(self, "period", as_integer("period", self.period, 1))

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        model = (self.series, as_lags(self.only(lags)), self.case, self.period, ())
        return _core.johansen_statistic(model, [(self.rank_test, 0, ())], True, None)

    def limit(self, lags: int) -> Law:
        return known_law(self, 0, 0)

    def law(self, nobs: int, index: int) -> Law:
        return _core.johansen_limit(self.series, self.case, (self.rank_test, 0, ()))

    def _laws(self, scaled: Floats, model: Model, rank: int, call: Call) -> list[Law]:
        """The law of each statistic at one rank."""
        count, nobs = scaled.shape
        if self.method == "asymptotic":
            options = {"series": count - rank, "deterministic": self.case}
            return [Johansen.of(**options, rank_test=name).limit(0) for name in _STATISTICS]
        process = replace(model, rank=rank).fit(scaled).process()
        columns = [(name, rank, ()) for name in _STATISTICS]
        statistic = johansen_statistic(count, model, self.case, columns, process)
        return self.simulation(call).laws(Stationary().kernel, statistic, nobs)

    def run(
        self, data: Any, call: Call, lags: object = None, regressors: Any = None
    ) -> JohansenResult:
        system = System.of(data)
        if len(system.names) < 2:
            raise InputError("cointegration needs at least two series; for one, use trend_test")
        lags = self.lag_rule.of_call(call.lags) if lags is None else lags
        if isinstance(lags, str):
            checked_system(system, self.period)
        model, choice = correction_model(system, lags, self.case, self.period, regressors)
        test = self.but(method="simulate") if model.terms.regressors else self
        return replace(test.ranks(system, model, call), lag_choice=choice)

    def ranks(self, system: System, model: Model, call: Call) -> JohansenResult:
        """The tests of every rank within this model."""
        count, nobs = system.values.shape
        columns = [(name, rank, ()) for name in _STATISTICS for rank in range(count)]
        observer = johansen_statistic(count, model, self.case, columns, None)
        system.check(observer.min_nobs())
        scaled = system.scaled(centre=self.case != "none")
        trace, max_eigen = np.reshape(observer.observe(scaled.ravel()), (2, count))
        with reporting(self.method == "simulate" and call.progress, "simulating") as report:
            parts = [part(report, rank / count, 1 / count) or False for rank in range(count)]
            laws = [
                self._laws(scaled, model, r, call._replace(progress=parts[r])) for r in range(count)
            ]
        trace_laws, max_eigen_laws = zip(*laws, strict=True)
        by_trace = _sequence(trace_laws, trace, call.alpha)
        by_max_eigen = _sequence(max_eigen_laws, max_eigen, call.alpha)
        last = min(by_trace.rank, count - 1)
        return JohansenResult(
            **trace_laws[last].provenance(float(by_trace.pvalues[last])),
            names=system.names,
            nobs=nobs,
            lags=compact(model.lags),
            regressors=model.terms.regressors,
            deterministic=self.case,
            period=model.terms.period,
            alpha=call.alpha,
            method=self.method,
            rank=by_trace.rank,
            max_eigen_rank=by_max_eigen.rank,
            eigenvalues=-np.expm1(-max_eigen / (nobs - model.order)),
            trace=trace,
            max_eigen=max_eigen,
            trace_pvalues=by_trace.pvalues,
            max_eigen_pvalues=by_max_eigen.pvalues,
            trace_critical_values=by_trace.critical_values,
            max_eigen_critical_values=by_max_eigen.critical_values,
            system=system,
        )


class _Sequence(NamedTuple):
    """One statistic's tests of each rank in turn, and the first that is not rejected."""

    pvalues: Floats
    critical_values: dict[float, Floats]
    rank: int


def _sequence(laws: Sequence[Law], statistics: Floats, alpha: float) -> _Sequence:
    pvalues = np.array([law.pvalue(value) for law, value in zip(laws, statistics, strict=True)])
    critical = {a: np.array([law.critical_value(a) for law in laws]) for a in levels_with(alpha)}
    return _Sequence(pvalues, critical, int(np.argmax(np.r_[pvalues > alpha, True])))


def johansen_test(
    data: Any,
    lags: LagsLike | Literal["auto"] = 1,
    deterministic: Case = "constant",
    *,
    period: int | None = 1,
    regressors: Any = None,
    alpha: float = 0.05,
    method: Literal["asymptotic", "simulate"] = "asymptotic",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> JohansenResult:
    """Find how many long-run relations bind several series (Johansen, 1991).

    `lags` counts lagged differences, or lists the only ones to use; "auto" takes one less than the
    order that HQ chooses for the levels. `deterministic` is "none", "restricted-constant" (inside
    the relations), "constant" (free, for series that drift), "restricted-trend" or "trend".
    `period` adds centred seasonal dummies, and None finds it as `fit_var` does.

    "asymptotic" p-values reject too often in short samples. "simulate", which is recommended,
    draws from the model fitted at each rank (Cavaliere, Rahbek and Taylor, 2012).
    `regressors` enter outside the relations. Steps and other trending ones change the limit, so
    with any regressor the p-values are simulated, whatever the `method`.

    >>> import fccm_rs as fc
    >>> result = fc.johansen_test(fc.load_example("denmark"), 1, "restricted-constant", period=4)
    >>> result.trace.round(3).tolist()
    [49.144, 19.057, 8.695, 2.352]
    """
    system = System.of(data)
    test = Johansen.of(deterministic=deterministic, period=season_of(system, period), method=method)
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return test.run(system, call, 1 if lags is None else lags, regressors)
