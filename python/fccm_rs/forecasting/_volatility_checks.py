"""The checks of a volatility model, on its standardised residuals."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.validation import Floats, index_of, on_dates
from .._base.warning import warn
from ..correlation import acf
from ..errors import ConvergenceWarning
from ..goodness_of_fit import (
    Diagnosis,
    by_draws,
    failures,
    fitted_process,
    model_of,
    observe,
    refitting,
)
from ..simulation import Simulation, added_variables
from ._garch import GarchFit
from ._volatility import Volatility

_LONGEST_DRAW = 5000


def _log_variance_slopes(fitted: Any) -> Floats:
    """The derivatives of ln hₜ in the variance model's parameters."""
    model = fitted.model
    parameters = np.asarray(fitted.params)
    residuals = np.asarray(fitted.resid)
    residuals = residuals[np.isfinite(residuals)]
    process = model.volatility
    own = parameters[model.num_params :][: process.num_params]
    start = process.backcast(residuals)
    bounds = process.variance_bounds(residuals)

    def logs(at: Floats) -> Any:
        return np.log(
            process.compute_variance(at, residuals, np.empty(len(residuals)), start, bounds)
        )

    steps = np.diag(1e-6 * np.maximum(np.abs(own), 1e-3 * np.mean(residuals**2).clip(max=1)))
    slopes = np.array([logs(own + step) - logs(own) for step in steps])
    return slopes.reshape(len(own), len(residuals)).T


def _remaining_arch(shocks: Floats, slopes: Floats, lags: int) -> float:
    """The LM statistic of Lundbergh and Teräsvirta (2002), which allows for the estimation.

    Ljung–Box on the squares does not, and so all but never rejects a fitted GARCH.
    """
    excess = shocks**2 - np.mean(shocks**2)
    lagged = np.array([np.r_[np.zeros(k), excess[:-k]] for k in range(1, lags + 1)]).T
    statistic, tested, _ = added_variables(excess, np.c_[np.ones(len(excess)), slopes], lagged)
    return statistic * tested


def diagnose_volatility(
    volatility: Any, lags: int | None, alpha: float, run: Simulation
) -> Diagnosis:
    """See `diagnose`. The draws resample the standardised residuals, so heavy tails do no harm."""
    fitted = volatility
    if isinstance(volatility, Volatility):
        fitted, name = volatility.fits[volatility.best], volatility.best.upper()
    elif isinstance(volatility, GarchFit):
        fitted, name = volatility.fitted, volatility.name
    else:
        name = fitted.model.volatility.name
    shocks = np.asarray(fitted.std_resid)
    if fitted is volatility:
        dates = index_of(fitted.std_resid)
        dates = None if dates is None else dates[np.isfinite(shocks)]
    else:
        dates = index_of(volatility.residuals)
    shocks = shocks[np.isfinite(shocks)]
    white = model_of(shocks)
    lags = lags or min(10, len(shocks) // 5)
    labels = {
        "ljung-box": f"autocorrelation (Ljung-Box, {lags} lags)",
        "squares": f"remaining ARCH effects (LM on the squares, {lags} lags)",
    }
    values = [
        *observe(white, [("ljung-box", lags)]),
        _remaining_arch(shocks, _log_variance_slopes(fitted), lags),
    ]
    statistic = refitting(white, [("ljung-box", lags), ("mcleod-li", lags)])
    process = fitted_process(white, resample=True)
    draws = run.draws(process, statistic, min(len(shocks), _LONGEST_DRAW))
    fields = by_draws(labels, values, draws, alpha, run.seed)
    advice = {
        "ljung-box": "The standardised residuals are autocorrelated: mend the model of the mean.",
        "squares": "The variance still clusters: try another volatility model, or a higher order.",
    }
    heavy = (
        observe(white, [("jarque-bera", 0)])[0] > 10
        and type(fitted.model.distribution).__name__ == "Normal"
    )
    notes = ["The standardised residuals are not Gaussian; try distribution='t'."] if heavy else []
    if getattr(fitted, "convergence_flag", 0):
        notes.insert(0, "The fit did not converge; fit it again before trusting any of this.")
        warn(notes[0], ConvergenceWarning)
    return Diagnosis(
        **fields,
        model=f"The {name} model",
        nobs=len(shocks),
        advice=tuple(text for check, text in advice.items() if check in failures(fields)),
        notes=tuple(notes),
        residuals=on_dates(shocks, dates),
        correlograms={
            "Standardised residuals": acf(shocks, lags, alpha=alpha),
            "Their squares": acf(shocks**2, lags, alpha=alpha),
        },
    )
