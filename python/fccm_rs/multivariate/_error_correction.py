"""Error-correction models, with or without restrictions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.text import Grid, Paragraph, listing, p_equals
from .._base.validation import Floats, as_floats, as_integer, as_level
from .._base.warning import warn_of_idle_max_lags
from ..errors import InputError
from ..results import on_demand
from ..simulation import Call, Progress, Simulation, Stationary
from ._data import System, Which
from ._johansen import Johansen
from ._lag_choice import LagChoice
from ._model import Criterion, LagsLike, Model, checked_system, compact, lags_in_words
from ._regression import RegressionFit, regression_fields
from ._system_test import SystemTestResult
from ._vecm import CASES, Case, as_case, correction_model, statsmodels_vecm


def _statsmodels(fit: VecmFit) -> Any:
    if isinstance(fit.lags, tuple) or fit.model.held or fit.model.span:
        return None
    return statsmodels_vecm(fit.system, fit.model, fit.deterministic, fit.rank)


@dataclass(frozen=True, eq=False, kw_only=True)
class VecmFit(RegressionFit):
    """The outcome of `fit_vecm`; see `VectorFit` and `RegressionFit` for the rest.

    Attributes
    ----------
    relations, adjustment
        β and α, with a column for each relation. β has a row for each series and then one for any
        term inside the relations. Each relation has weight 1 on a series that the others leave out.
    restrictions
        The likelihood-ratio test of `held` and `combinations` together, or None.
    fitted
        The same model as a statsmodels result, built when first read; None with subset lags or
        restrictions, which statsmodels lacks.
    """

    rank: int
    deterministic: str
    relations: Floats
    adjustment: Floats
    restrictions: SystemTestResult | None
    fitted: Any = on_demand(_statsmodels, shown=False)

    @property
    def name(self) -> str:
        return f"VECM of rank {self.rank} with {lags_in_words(self.lags, 'lagged change')}"

    @property
    def unit_roots(self) -> int:
        return len(self.names) - self.rank

    def _findings(self) -> list[Paragraph]:
        blocks: list[Paragraph] = [f"The model has {CASES[self.deterministic][1]}."]
        if self.lag_choice:
            blocks.insert(
                0, "Those orders are of the levels, and so one more than the lagged changes."
            )
        if test := self.restrictions:
            outcome = "reject" if test.reject else "do not reject"
            blocks.append(f"The data {outcome} that {test.null} ({p_equals(test.pvalue)}).")
        if self.rank:
            columns = (
                (f"relation {i}", (f"{weight:z.5g}" for weight in weights))
                for i, weights in enumerate(self.relations.T, 1)
            )
            blocks.append(Grid.by_columns(("", [*self.names, *self.model.inside.names]), *columns))
        return blocks


def _span(combinations: ArrayLike | None, count: int) -> tuple[tuple[float, ...], ...]:
    if combinations is None:
        return ()
    rows = np.atleast_2d(as_floats("combinations", combinations))
    if rows.shape[1:] != (count,) or not np.isfinite(rows).all():
        raise InputError(f"each of combinations needs a finite weight for each of {count} series")
    if not np.linalg.matrix_rank(rows) == len(rows) < count:
        raise InputError(f"combinations must be independent, and fewer than the {count} series")
    return tuple(map(tuple, rows.tolist()))


def _test(system: System, model: Model, alpha: float, run: Simulation) -> SystemTestResult:
    kernel = model.fit(system.values)
    statistic = kernel.restrictions(False).observe(system.values.ravel())[0]
    (law,) = run.laws(Stationary().kernel, kernel.restrictions(True), system.nobs)
    claims = ["the relations are made of the combinations given"] if model.span else []
    if model.held:
        claims.append(f"the relations do not move {listing([system.names[i] for i in model.held])}")
    return SystemTestResult(
        **law.decide(statistic, alpha, "simulate"),
        nobs=system.nobs,
        lags=model.order - 1,
        null=", and ".join(claims),
        alternative="the restrictions are false",
        test="Restrictions",
    )


def error_correction(
    system: System,
    model: Model,
    case: str,
    choice: LagChoice | None,
    test: tuple[float, Simulation] | None = None,
) -> VecmFit:
    fields, relations = regression_fields(system, model)
    return VecmFit(
        **fields,
        lags=compact(model.lags),
        lag_choice=choice,
        rank=len(relations),
        deterministic=case,
        relations=relations.T,
        adjustment=fields["params"][:, fields["params"].shape[1] - len(relations) :],
        restrictions=test and _test(system, model, *test),
    )


def fit_vecm(
    data: Any,
    rank: int | None = None,
    lags: LagsLike | None = None,
    deterministic: Case = "constant",
    *,
    period: int | None = None,
    regressors: Any = None,
    held: Which | None = None,
    combinations: ArrayLike | None = None,
    max_lags: int | None = None,
    criterion: Criterion = "hq",
    alpha: float = 0.05,
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> VecmFit:
    """Fit an error-correction model by maximum likelihood (Johansen, 1991).

    `lags` counts lagged changes, or lists the only ones to use. By default it is one less than the
    order that `fit_var` would choose. The `rank` is by default that of the simulated trace test.
    Rank 0 is a VAR of the changes. The terms are those of `johansen_test`, and `period` that of
    `fit_var`. The standard errors are those of maximum likelihood, as in statsmodels.

    `held` names series that do not adjust to the relations. `combinations` lists weights on the
    series, of which every relation must be made: [[1, -1, 0], [0, 0, 1]] makes the first two enter
    as their difference. The model is then fitted under these restrictions, and `restrictions`
    tests them on draws from it.

    >>> import fccm_rs as fc
    >>> fit = fc.fit_vecm(fc.load_example("denmark"), 1, 1, "restricted-constant", period=4)
    >>> fit.relations[:, 0].round(2).tolist()
    [1.0, -1.03, 5.21, -4.22, -6.06]
    """
    system, period = checked_system(data, period)
    count = len(system.names)
    case = as_case(deterministic)
    warn_of_idle_max_lags(lags, max_lags)
    model, choice = correction_model(system, lags, case, period, regressors, max_lags, criterion)
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    if rank is None:
        design = Johansen.of(deterministic=case, period=model.terms.period, method="simulate")
        rank = design.ranks(system, model, call).rank
    places = () if held is None else tuple(system.positions("held", held))
    rank = as_integer("rank", rank, 0, count)
    model = replace(model, rank=rank, held=places, span=_span(combinations, count))
    if not (model.held or model.span):
        return error_correction(system, model, case, choice)
    if len(places) == count:
        raise InputError("held must leave a series that adjusts; with none, the rank is 0")
    if not rank:
        raise InputError("at rank 0 there is no relation to restrict; pass rank")
    run = Simulation.of(reps, seed, threads, progress, call.alpha)
    return error_correction(system, model, case, choice, (call.alpha, run))
