"""The checks of a vector model, ours or statsmodels'."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Dates, Floats
from ..correlation import acf
from ..errors import InputError
from ..estimation import Trend
from ..goodness_of_fit import NORMALITY_ADVICE, Diagnosis, by_draws, by_pvalues, failures
from ..simulation import Simulation, Stationary
from ._data import System
from ._error_correction import VecmFit
from ._fit import VectorFit, explosive_advice, largest_root
from ._lag_choice import terms_of
from ._model import Terms, as_lags
from ._regression import RegressionFit
from ._varma import VarmaFit
from ._vecm import regression_of

_NO_LAGS = "the VAR has no lags; fit at least one, or use cross_correlation_matrices"

_LM_LAGS = 2


class _Structure(NamedTuple):
    """The series in rows, A₁…Aₚ, the relations' weights and offsets, and the fixed columns."""

    values: Floats
    coefficients: Floats
    weights: Floats
    offsets: Floats
    fixed: Floats


class _Subject(NamedTuple):
    """A model to check. `lags` are of the levels if `in_levels`, and `used` counts its dynamic
    coefficients in an equation.
    """

    name: str
    names: list[str]
    dates: Dates
    structure: _Structure
    residuals: Floats
    lags: Sequence[int]
    in_levels: bool
    used: int
    root: float
    unit_roots: int


def _of_ours(fit: VectorFit) -> _Subject:
    count = len(fit.names)
    residuals = np.asarray(fit.residuals)
    rows = len(residuals)
    root = largest_root(fit.coefficients, fit.unit_roots)
    named = (f"The {fit.name}", list(fit.names), fit.system.dates)
    none = np.empty((0, count))
    if isinstance(fit, VarmaFit):  # its residuals are checked as series of their own
        values = np.c_[np.zeros(count), residuals.T]
        own = _Structure(values, np.zeros((1, count, count)), none, none, np.ones((1, rows)))
        return _Subject(*named, own, residuals, (), True, count * sum(fit.order), root, 0)
    assert isinstance(fit, RegressionFit)
    model = fit.model
    if not model.order:
        raise InputError(_NO_LAGS)

    def columns(terms: Terms) -> Floats:
        constant = [np.ones(fit.nobs)] if terms.constant else []
        return np.reshape([*constant, *terms.columns(fit.nobs)], (-1, fit.nobs))[:, -rows:]

    values = fit.system.values
    weights = offsets = none
    if isinstance(fit, VecmFit):
        weights = fit.relations[:count].T
        offsets = fit.relations[count:].T @ columns(model.inside)
    elif model.terms.constant:
        values = values - values[:, :1]
    own = _Structure(values, fit.coefficients, weights, offsets, columns(model.terms))
    used = count * len(model.lags) + len(weights)
    return _Subject(
        *named, own, residuals, model.lags, model.rank is None, used, root, fit.unit_roots
    )


def _of_theirs(fitted: Any) -> _Subject:
    is_vecm = hasattr(fitted, "beta")
    own = _Structure(
        *(np.asarray(part, float) for part in (_of_vecm if is_vecm else _of_var)(fitted))
    )
    order, count, _ = own.coefficients.shape
    rank = len(own.weights)
    return _Subject(
        f"The VECM of rank {rank}" if is_vecm else f"The VAR({order})",
        [str(name) for name in fitted.names],
        fitted.model.data.row_labels,
        own,
        np.asarray(fitted.resid, float),
        range(1, order),
        False,
        count * (order - 1) + rank,
        largest_root(own.coefficients, count - rank),
        count - rank,
    )


def _of_vecm(fitted: Any) -> _Structure:
    if not fitted.coint_rank and "i" in fitted.deterministic:
        raise InputError(
            "a VECM of rank 0 has no relation to hold a restricted term; fit it without one"
        )
    parts = regression_of(fitted)
    offsets = np.zeros((fitted.coint_rank, fitted.nobs))
    if fitted.det_coef_coint.size:
        offsets = fitted.det_coef_coint.T @ parts.levels[fitted.neqs :]
    fixed = parts.short_run[fitted.neqs * (fitted.k_ar - 1) :]
    return _Structure(fitted.y_all, fitted.var_rep, fitted.beta.T, offsets, fixed)


def _of_var(fitted: Any) -> _Structure:
    if not fitted.k_ar:
        raise InputError(_NO_LAGS)
    offsets = np.zeros((fitted.neqs, fitted.nobs))
    fixed = fitted.endog_lagged[:, : fitted.k_exog].T
    return _Structure(fitted.endog.T, fitted.coefs, np.eye(fitted.neqs), offsets, fixed)


def _stability(largest: float, unit_roots: int) -> tuple[bool, str]:
    beside = (
        f", beside its {unit_roots} unit root{'s' if unit_roots > 1 else ''}" if unit_roots else ""
    )
    verdict = "is unstable" if largest >= 1 else "is stable"
    if 0.97 < largest < 1:
        verdict += ", but only just"
    return bool(
        largest < 1
    ), f"The model {verdict}: its largest inverse root has modulus {largest:.3f}{beside}."


def require_rows_for_checked_var(
    data: Any, lags: object, trend: Trend, period: int | None, regressors: Any
) -> None:
    """Refuses data too short for a VAR and its checks, which need more rows than its fit does."""
    system = System.of(data)
    kept = as_lags(1 if lags is None else lags)
    if not kept or len(system.names) < 2:
        return
    fixed = np.zeros((len(terms_of(system, trend, period, regressors).names), 1)).tolist()
    lengths = [kept[-1] - 1, kept[-1] + 2, _LM_LAGS]
    checks = _core.vector_checks_statistic(
        len(system.names), lengths, [], fixed, (kept, True), None
    )
    system.require_rows(checks.min_nobs(), f"fitting and checking a VAR({kept[-1]})")


def diagnose_vector(
    fitted: Any, lags: int | None, alpha: float, run: Simulation | None
) -> Diagnosis:
    """See `diagnose`. A VECM's draws are fitted again with its relations held as they are."""
    subject = (_of_ours if isinstance(fitted, VectorFit) else _of_theirs)(fitted)
    values, coefficients, weights, offsets, fixed = subject.structure
    residuals = subject.residuals
    count, nobs = values.shape
    order = len(coefficients)
    least = max(order, -(-subject.used // count))
    lags = lags or max(min(12, len(residuals) // 5), least + 2)
    if lags <= least:
        raise InputError(f"lags must be more than the model's {least}, not {lags}")
    if (
        len(weights) and len(fixed) and not np.ptp(fixed, axis=1).all()
    ):  # a constant absorbs the relations' levels
        offsets = offsets - (weights @ values[:, order - 1 : -1] + offsets).mean(
            axis=1, keepdims=True
        )
    relations = list(zip(weights.tolist(), offsets.tolist(), strict=True))

    def statistic(process: _core.VectorProcess | None) -> _core.Statistic:
        return _core.vector_checks_statistic(
            count,
            [order - 1, lags, _LM_LAGS],
            relations,
            fixed.tolist(),
            (subject.lags, subject.in_levels),
            process,
        )

    labels = {
        "hosking": f"autocorrelation (Hosking, {lags} lags)",
        "li-mcleod": f"autocorrelation (Li-McLeod, {lags} lags)",
        "lm": f"autocorrelation (LM, {_LM_LAGS} lags)",
        "jarque-bera": "normality (Jarque-Bera)",
    }
    checked = System(values, tuple(subject.names), None)
    checked.require_rows(statistic(None).min_nobs(), "checking this model")
    found = statistic(None).observe(values.ravel())
    if run and not isinstance(fitted, VarmaFit):
        ar = coefficients.transpose(1, 0, 2).ravel().tolist()
        process = _core.VectorProcess(values.ravel(), count, ar, residuals.ravel())
        draws = run.draws(Stationary().kernel, statistic(process), nobs)
        fields = by_draws(labels, found, draws, alpha, run.seed)
    else:
        portmanteau = count * (count * lags - subject.used)
        degrees = [portmanteau, portmanteau, _LM_LAGS * count**2, 2 * count]
        if isinstance(fitted, VarmaFit):  # the LM regression would need the likelihood's scores
            del labels["lm"], found[2], degrees[2]
        fields = by_pvalues(labels, found, list(map(_core.chi2_tail, found, degrees)), alpha)
    stable, note = _stability(subject.root, subject.unit_roots)
    failed = failures(fields)
    advice = {
        "The residuals are autocorrelated: add lags.": failed - {"jarque-bera"},
        NORMALITY_ADVICE: "jarque-bera" in failed,
        explosive_advice(count, subject.unit_roots): not stable,
    }
    names = subject.names
    dates = None if subject.dates is None else subject.dates[-len(residuals) :]
    frame = import_module("pandas").DataFrame(residuals / residuals.std(axis=0), dates, names)
    fields["adequate"] &= stable
    return Diagnosis(
        **fields,
        model=subject.name,
        nobs=fitted.nobs if isinstance(fitted, VectorFit) else nobs,
        advice=tuple(line for line, applies in advice.items() if applies),
        notes=(note,),
        stable=stable,
        residuals=frame,
        correlograms={
            f"Residuals of {name}": acf(column, lags, alpha=alpha)
            for name, column in zip(names, residuals.T, strict=True)
        },
    )
