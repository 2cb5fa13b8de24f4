"""The test that some series do not adjust to the long-run relations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from .. import _core
from .._base.text import listing
from .._base.validation import as_integer, as_level
from ..errors import InputError
from ..simulation import METHOD, Call, Law, Process, Progress, Stationary, option
from ._data import System, Which
from ._johansen import Johansen, JohansenResult
from ._model import as_lags
from ._system_test import SystemTestResult
from ._vecm import ErrorCorrection, johansen_statistic


@dataclass(frozen=True)
class WeakExogeneity(ErrorCorrection):
    """In a study the process gives the shocks of a system in which the first `rank` series close
    `adjustment` of their gap to the last at each step. Its method is then "asymptotic".
    """

    period: int = option(1, "Length of the season.")
    held: Which | None = option(None, "The series that may not adjust; the last by default.")
    rank: int | None = option(None, "The number of long-run relations.")
    adjustment: float = option(0.5, "In a study, the share of a gap that closes at each step.")
    method: str = option("", METHOD)

    name = "weak-exogeneity"
    title = "Weak exogeneity"
    null = Stationary()

    def __post_init__(self) -> None:
        if self.method:
            super().__post_init__()

    def under(self, process: Process) -> Self:
        rank = 1 if self.rank is None else self.rank
        return self.but(method=self.method or "asymptotic", rank=rank)

    def _column(self, system: System, rank: object) -> tuple[str, int, list[int]]:
        count = len(system.names)
        held = [count - 1] if self.held is None else system.positions("series", self.held)
        if not 1 <= (rank := as_integer("rank", rank, 0)) <= count - len(held):
            raise InputError(
                f"the rank is {rank}, "
                f"but must lie from 1 to the {count - len(held)} series that adjust; pass rank"
            )
        return "exogeneity", rank, held

    @property
    def _studied(self) -> tuple[str, int, list[int]]:
        return self._column(System.of(np.empty((0, self.series))), self.rank)

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        count = as_integer("series", self.series, 2, 100)
        _, rank, _ = column = self._studied
        gaps = np.zeros((count, count))
        gaps[:rank] = np.eye(count)[:rank] - np.eye(count)[-1]
        coefficients = np.eye(count) - as_level("adjustment", self.adjustment) * gaps
        length = as_integer("nobs", nobs, 2, 10**6)
        process = _core.VectorProcess.standard(count, coefficients.ravel().tolist(), length)
        period = as_integer("period", self.period, 1)
        model = (count, as_lags(self.only(lags)), self.case, period, ())
        return _core.johansen_statistic(model, [column], False, process)

    def law(self, nobs: int, index: int) -> Law:
        return _core.johansen_limit(self.series, self.case, self._studied)

    def run(self, data: Any, call: Call) -> SystemTestResult:
        johansen = data
        if not isinstance(data, JohansenResult):
            johansen = Johansen.of(deterministic=self.case, period=self.period).run(data, call)
        system = johansen.system
        _, rank, held = column = self._column(
            system, johansen.rank if self.rank is None else self.rank
        )
        model = replace(johansen.model, rank=rank, held=tuple(held))
        scaled = system.scaled(johansen.deterministic != "none")

        def statistic(process: _core.VectorProcess | None) -> _core.Statistic:
            return johansen_statistic(len(scaled), model, johansen.deterministic, [column], process)

        method = self.method or "simulate"
        law = _core.johansen_limit(len(scaled), johansen.deterministic, column)
        if method == "simulate":
            process = model.fit(scaled).process()
            (law,) = self.simulation(call).laws(
                Stationary().kernel, statistic(process), johansen.nobs
            )
        names = listing([system.names[i] for i in held])
        return SystemTestResult(
            **self.but(method=method).decide(law, statistic(None).observe(scaled.ravel())[0], call),
            nobs=johansen.nobs,
            lags=model.order - 1,
            null=f"the long-run relations do not move {names}",
            alternative=f"the long-run relations move {names}",
            test=self.title,
        )


def weak_exogeneity_test(
    johansen: JohansenResult,
    series: Which,
    *,
    rank: int | None = None,
    alpha: float = 0.05,
    method: Literal["simulate", "asymptotic"] = "simulate",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> SystemTestResult:
    """Test that one or more series drive the long-run relations without adjusting to them.

    It takes a result of `johansen_test`, and names or numbers of its series. The statistic is
    Johansen's (1992) likelihood ratio, at that result's rank unless another is given. Even
    simulated, it rejects too often in a short sample whose relation is restored slowly.

    >>> import fccm_rs as fc
    >>> found = fc.johansen_test(fc.load_example("denmark"), 1, "restricted-constant", period=4)
    >>> fc.weak_exogeneity_test(found, "LRM", rank=1, method="asymptotic").reject
    True
    """
    if not isinstance(johansen, JohansenResult):
        raise InputError(f"pass a result of johansen_test, not {type(johansen).__name__}")
    test = WeakExogeneity.of(held=series, rank=rank, method=method)
    return test.run(johansen, Call(None, as_level("alpha", alpha), reps, seed, threads, progress))
