"""The test that some series do not adjust to the long-run relations."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._report import listing
from .._validation import Floats, as_choice, as_integer, as_level
from ..errors import InputError
from ..simulation.laws import Law, ScaledChi2, judge
from ..simulation.null import Simulation
from ..simulation.processes import Stationary
from ..simulation.progress import Progress
from .data import fitted_process
from .johansen import JohansenResult, fit_vecm
from .result import SystemTestResult


def _restricted(scaled: Floats, fit: Any, held: list[int]) -> list[Floats]:
    """The process in which the held series ignore the fitted relations."""
    count, relations = len(scaled), np.vstack([fit.beta, fit.det_coef_coint]).T @ fit._y_lag1
    regressors, changes, rank = (
        np.vstack([relations, fit._delta_x]).T,
        fit._delta_y_1_T.T,
        len(relations),
    )
    slopes = np.linalg.lstsq(regressors, changes, rcond=None)[0]
    slopes[:, held] = 0
    slopes[rank:, held] = np.linalg.lstsq(regressors[:, rank:], changes[:, held], rcond=None)[0]
    # In levels, A₁ = I + αβ′ + Γ₁ and each later Aⱼ = Γⱼ − Γⱼ₋₁.
    gammas = (
        slopes[rank : rank + count * (fit.k_ar - 1)].reshape(-1, count, count).transpose(0, 2, 1)
    )
    first = -np.eye(count) - slopes[:rank].T @ fit.beta.T
    return fitted_process(
        scaled,
        np.diff([first, *gammas, np.zeros((count, count))], axis=0),
        changes - regressors @ slopes,
    )


def weak_exogeneity_test(
    johansen: JohansenResult,
    series: Any,
    *,
    rank: int | None = None,
    alpha: float = 0.05,
    method: str = "simulate",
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
    system, alpha, method = (
        johansen._system,
        as_level("alpha", alpha),
        as_choice("method", method, ("simulate", "asymptotic")),
    )
    held, rank = (
        system.positions("series", series),
        johansen.rank if rank is None else as_integer("rank", rank, 0),
    )
    if not 1 <= rank <= len(system.names) - len(held):
        raise InputError(
            f"the rank is {rank}, but must lie from 1 to the {len(system.names) - len(held)} "
            "series that adjust; pass rank"
        )
    model, scaled = (
        (johansen.lags, johansen.deterministic, johansen.period),
        system.scaled(johansen.deterministic != "none"),
    )

    def statistic(process: list[Floats] | None) -> _core.Statistic:
        return _core.johansen_statistic(
            len(scaled), *model, [("exogeneity", rank, held)], False, process
        )

    law: Law = ScaledChi2(rank * len(held))
    if method == "simulate":
        process = _restricted(scaled, fit_vecm(scaled.T, *model, rank), held)
        law = Simulation.of(reps, seed, threads, progress, alpha).law(
            Stationary()._kernel, statistic(process), johansen.nobs
        )
    names = listing([system.names[i] for i in held])
    return SystemTestResult(
        **judge(law, statistic(None).observe(scaled.ravel())[0], alpha),
        nobs=johansen.nobs,
        lags=johansen.lags,
        method=method,
        null=f"the long-run relations do not move {names}",
        alternative=f"the long-run relations move {names}",
        test="Weak exogeneity",
    )
