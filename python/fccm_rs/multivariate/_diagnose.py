"""The checks of a statsmodels VAR or VECM."""

from __future__ import annotations

from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..correlation import acf
from ..errors import InputError
from ..goodness_of_fit import NORMALITY_ADVICE, Diagnosis, by_draws, by_pvalues, failures
from ..simulation import Simulation, Stationary
from ._data import vector_process
from ._vecm import regression_of


class _Structure(NamedTuple):
    """The series in rows, A₁…Aₚ, the relations' weights and offsets, and the fixed columns."""

    values: Floats
    coefficients: Floats
    weights: Floats
    offsets: Floats
    fixed: Floats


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
        raise InputError("the VAR has no lags; fit at least one, or use cross_correlation_matrices")
    offsets = np.zeros((fitted.neqs, fitted.nobs))
    fixed = fitted.endog_lagged[:, : fitted.k_exog].T
    return _Structure(fitted.endog.T, fitted.coefs, np.eye(fitted.neqs), offsets, fixed)


def _stability(coefficients: Floats, unit_roots: int) -> tuple[bool, str]:
    lags, count, _ = coefficients.shape
    companion = np.eye(lags * count, k=-count)
    companion[:count] = np.hstack(list(coefficients))
    roots = np.linalg.eigvals(companion)
    largest = np.abs(roots[np.argsort(np.abs(roots - 1))[unit_roots:]]).max(initial=0)
    beside = (
        f", beside its {unit_roots} unit root{'s' if unit_roots > 1 else ''}" if unit_roots else ""
    )
    verdict = "is unstable" if largest >= 1 else "is stable"
    if 0.97 < largest < 1:
        verdict += ", but only just"
    return bool(
        largest < 1
    ), f"The model {verdict}: its largest inverse root has modulus {largest:.3f}{beside}."


def diagnose_vector(
    fitted: Any, lags: int | None, alpha: float, run: Simulation | None
) -> Diagnosis:
    """See `diagnose`. A VECM's draws are fitted again with its relations held as they are."""
    is_vecm = hasattr(fitted, "beta")
    structure = (_of_vecm if is_vecm else _of_var)(fitted)
    values, coefficients, weights, offsets, fixed = (np.asarray(part, float) for part in structure)
    residuals = np.asarray(fitted.resid, float)
    (count, nobs) = values.shape
    order = len(coefficients)
    rank = len(weights)
    lags = lags or max(min(12, len(residuals) // 5), order + 2)
    lm_lags = 2
    if lags <= order:
        raise InputError(f"lags must be more than the model's {order}, not {lags}")
    if len(fixed) and not np.ptp(fixed, axis=1).all():  # a constant absorbs the relations' levels
        offsets = offsets - (weights @ values[:, order - 1 : -1] + offsets).mean(
            axis=1, keepdims=True
        )
    relations = list(zip(weights.tolist(), offsets.tolist(), strict=True))

    def statistic(process: list[Floats] | None) -> _core.Statistic:
        return _core.vector_checks_statistic(
            count, [order - 1, lags, lm_lags], relations, fixed.tolist(), process
        )

    labels = {
        "hosking": f"autocorrelation (Hosking, {lags} lags)",
        "li-mcleod": f"autocorrelation (Li-McLeod, {lags} lags)",
        "lm": f"autocorrelation (LM, {lm_lags} lags)",
        "jarque-bera": "normality (Jarque-Bera)",
    }
    found = statistic(None).observe(np.ravel(values).astype(float))
    if run:
        draws = run.draws(
            Stationary().kernel, statistic(vector_process(values, coefficients, residuals)), nobs
        )
        fields = by_draws(labels, found, draws, alpha, run.seed)
    else:
        portmanteau = count * (count * (lags - order + 1) - rank)
        degrees = [portmanteau, portmanteau, lm_lags * count**2, 2 * count]
        fields = by_pvalues(labels, found, list(map(_core.chi2_tail, found, degrees)), alpha)
    (stable, note) = _stability(coefficients, count - rank)
    failed = failures(fields)
    advice = {
        "The residuals are autocorrelated: add lags.": failed - {"jarque-bera"},
        NORMALITY_ADVICE: "jarque-bera" in failed,
        "Difference the series, or test them with johansen_test.": not stable,
    }
    names = [str(name) for name in fitted.names]
    labelled = fitted.model.data.row_labels
    frame = import_module("pandas").DataFrame(
        residuals / residuals.std(axis=0), None if labelled is None else labelled[order:], names
    )
    fields["adequate"] &= stable
    return Diagnosis(
        **fields,
        model=f"The VECM of rank {rank}" if is_vecm else f"The VAR({order})",
        nobs=nobs,
        advice=tuple(line for line, applies in advice.items() if applies),
        notes=(note,),
        stable=stable,
        residuals=frame,
        correlograms={
            f"Residuals of {name}": acf(column, lags, alpha=alpha)
            for name, column in zip(names, residuals.T, strict=True)
        },
    )
