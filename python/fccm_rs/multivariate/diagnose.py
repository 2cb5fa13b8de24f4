"""The checks of a statsmodels VAR or VECM."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .. import _core
from .._validation import Floats
from ..correlation import acf
from ..errors import InputError
from ..goodness_of_fit.diagnose import NORMALITY_ADVICE
from ..goodness_of_fit.diagnosis import Diagnosis, by_draws, by_pvalues, failures
from ..simulation.null import Simulation
from ..simulation.processes import Stationary
from .data import fitted_process


def _structure(fitted: Any) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The series in rows, A₁…Aₚ, the relations' weights and offsets, and the fixed columns."""
    if hasattr(fitted, "beta"):
        count = fitted.neqs
        if not fitted.coint_rank and "i" in fitted.deterministic:
            raise InputError(
                "a VECM of rank 0 has no relation to hold a restricted term; fit it without one"
            )
        offsets = (
            fitted.det_coef_coint.T @ fitted._y_lag1[count:]
            if fitted.det_coef_coint.size
            else np.zeros((fitted.coint_rank, fitted.nobs))
        )
        return (
            fitted.y_all,
            fitted.var_rep,
            fitted.beta.T,
            offsets,
            fitted._delta_x[count * (fitted.k_ar - 1) :],
        )
    if not fitted.k_ar:
        raise InputError("the VAR has no lags; fit at least one, or use cross_correlation_matrices")
    fixed = fitted.endog_lagged[:, : fitted.k_exog].T
    return (
        fitted.endog.T,
        fitted.coefs,
        np.eye(fitted.neqs),
        np.zeros((fitted.neqs, fitted.nobs)),
        fixed,
    )


def _stability(coefficients: Floats, unit_roots: int) -> tuple[bool, str]:
    lags, count, _ = coefficients.shape
    companion = np.eye(lags * count, k=-count)
    companion[:count] = np.hstack(list(coefficients))
    roots = np.linalg.eigvals(companion)
    largest = np.abs(roots[np.argsort(np.abs(roots - 1))[unit_roots:]]).max(initial=0)
    beside = f", beside its {unit_roots} unit root{'s' * (unit_roots > 1)}" * bool(unit_roots)
    verdict = (
        "is unstable"
        if largest >= 1
        else "is stable, but only just"
        if largest > 0.97
        else "is stable"
    )
    return bool(
        largest < 1
    ), f"The model {verdict}: its largest inverse root has modulus {largest:.3f}{beside}."


def diagnose_vector(
    fitted: Any, lags: int | None, alpha: float, run: Simulation | None
) -> Diagnosis:
    """See `diagnose`. A VECM's draws are fitted again with its relations held as they are."""
    values, coefficients, weights, offsets, fixed = _structure(fitted)
    residuals, (count, nobs), order, rank = (
        np.asarray(fitted.resid),
        values.shape,
        len(coefficients),
        len(weights),
    )
    lags, lm_lags = lags or max(min(12, len(residuals) // 5), order + 2), 2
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
            Stationary()._kernel, statistic(fitted_process(values, coefficients, residuals)), nobs
        )
        fields = by_draws(labels, found, draws, alpha, run.seed)
    else:
        portmanteau = count * (count * (lags - order + 1) - rank)
        degrees = [portmanteau, portmanteau, lm_lags * count**2, 2 * count]
        fields = by_pvalues(labels, found, list(map(_core.chi2_tail, found, degrees)), alpha)
    (stable, note), failed = _stability(coefficients, count - rank), failures(fields)
    advice = ["The residuals are autocorrelated: add lags."] * bool(failed - {"jarque-bera"})
    advice += [NORMALITY_ADVICE] * ("jarque-bera" in failed)
    advice += ["Difference the series, or test them with johansen_test."] * (not stable)
    names, labelled = [str(name) for name in fitted.names], fitted.model.data.row_labels
    frame = pd.DataFrame(
        residuals / residuals.std(axis=0), None if labelled is None else labelled[order:], names
    )
    return Diagnosis(
        **fields | {"adequate": fields["adequate"] and stable},
        model=f"The VECM of rank {rank}" if hasattr(fitted, "beta") else f"The VAR({order})",
        nobs=nobs,
        advice=tuple(advice),
        notes=(note,),
        stable=stable,
        residuals=frame,
        correlograms={
            f"Residuals of {name}": acf(column, lags, alpha=alpha)
            for name, column in zip(names, residuals.T, strict=True)
        },
    )
