"""`diagnose`: every check of a fitted model in one call."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from .. import _core
from .._base.calendar import period_of
from .._base.validation import as_choice, as_integer, as_level
from ..correlation import acf, residual_correlogram
from ..errors import InputError
from ..estimation import ArimaFit, as_fit, is_fit, noise_fit
from ..forecasting import diagnose_volatility
from ..goodness_of_fit import (
    ARCH_ADVICE,
    MEAN_ADVICE,
    NORMALITY_ADVICE,
    Diagnosis,
    by_draws,
    by_pvalues,
    default_lags,
    failures,
    fitted_process,
    observe,
    refitting,
    root_notes,
    too_few_lags,
)
from ..identification import differencing_faults, shortlist
from ..multivariate import diagnose_vector
from ..simulation import Progress, Simulation
from ..transfer import TransferFit, diagnose_transfer

_LONGEST_DRAW = 5000  # by this length the statistics have reached their limits


def _advice(fit: ArimaFit, failed: set[str], period: int | None) -> Iterator[str]:
    if "mean" in failed:
        yield MEAN_ADVICE
    if failed & {"ljung-box", "fccm"} and period is None:
        yield "The residuals are autocorrelated: identify suggests other orders."
    elif failed & {"ljung-box", "fccm"} and period:
        best = shortlist(fit, period)[0]
        if best.orders != fit.orders:
            yield f"Try {best.orders}, which the residual cross-correlogram suggests."
        else:
            yield "No nearby order fits better: look for outliers, a break or a missed season."
        yield from differencing_faults(best)[0]
    if "mcleod-li" in failed:
        yield ARCH_ADVICE
    if "jarque-bera" in failed:
        yield NORMALITY_ADVICE


def diagnose_arima(
    fit: ArimaFit, lags: int | None, alpha: float, run: Simulation | None, search: bool = True
) -> Diagnosis:
    """See `diagnose`. With no `run`, the p-values are asymptotic. `search` seeks better orders."""
    name = fit.name
    gaps = fit.gaps
    fit = noise_fit(fit)
    z = fit.differenced
    parameters = fit.orders.parameters
    period = max(fit.orders.period, period_of(fit.dates, None))
    lags = lags or default_lags(len(z), parameters, period)
    if lags <= parameters:
        raise too_few_lags("ljung-box", lags, parameters, default_lags(0, parameters, 1))
    # A fitted constant forces the residuals' mean to zero, and leaves nothing to test.
    labels = {"mean": "residual mean (t ratio)"} if fit.trend == "n" else {}
    labels |= {
        "ljung-box": f"autocorrelation (Ljung-Box, {lags} lags)",
        "fccm": f"FCCM left side ({lags} lags)",
        "mcleod-li": f"ARCH effects (McLeod-Li, {lags} lags)",
        "jarque-bera": "normality (Jarque-Bera)",
    }
    checks = [(name, lags) for name in labels]
    *values, left_side = observe(fit, [*checks, ("fccm-degrees", lags)])
    if run:
        draws = run.draws(fitted_process(fit), refitting(fit, checks), min(len(z), _LONGEST_DRAW))
        fields = by_draws(labels, values, draws, alpha, run.seed)
    else:
        degrees = {"mean": 1, "ljung-box": lags - parameters, "fccm": left_side}
        degrees |= {"mcleod-li": lags, "jarque-bera": 2}
        tails = [
            _core.chi2_tail(v * v if name == "mean" else v, degrees[name])
            for name, v in zip(labels, values, strict=True)
        ]
        fields = by_pvalues(labels, values, tails, alpha)
    scaled = np.asarray(fit.residuals) / np.abs(np.asarray(fit.residuals)).max()
    notes = [*root_notes(fit.noise)]
    if fit.trend != "n":
        notes.append("The residual mean is not tested: the fitted constant sets it to zero.")
    if gaps:
        notes.append(f"For these checks the gaps ({gaps:,}) are filled by draws from the model.")
    if not fit.converged:
        notes.insert(0, "The fit did not converge; fit it again before trusting any of this.")
    return Diagnosis(
        **fields,
        model=name,
        nobs=fit.nobs,
        advice=tuple(_advice(fit, failures(fields), period if search else None)),
        notes=tuple(notes),
        residuals=fit.residuals,
        correlograms={
            "Residuals": acf(scaled, lags, alpha=alpha),
            "Squared residuals": acf(scaled**2, lags, alpha=alpha),
            "Residuals with the series": residual_correlogram(scaled, z, lags, alpha),
        },
    )


def diagnose(
    fitted: Any,
    *,
    lags: int | None = None,
    alpha: float = 0.05,
    method: Literal["simulate", "asymptotic"] = "simulate",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Diagnosis:
    """Check a fit every way, under one verdict that a right model fails `alpha` of the time.

    - ARIMA, from statsmodels or `fit_arma`: residual mean, autocorrelation, the FCCM, ARCH effects,
      normality and the roots.
    - A transfer function: residual mean, autocorrelation, correlation with each prewhitened input,
      and normality.
    - A volatility model, from arch, `fit_garch` or `fit_volatility`: the standardised residuals and
      their squares.
    - A vector model, ours or a statsmodels VAR or VECM: Hosking, Li–McLeod, LM, Jarque–Bera and
      stability. Hosking's statistic is that of the residuals less their mean. Without a free
      constant that mean is not zero, and gretl and statsmodels' VECM, which leave it in, differ.
      gretl also multiplies by n(n + 2), where Hosking has n².

    `method="simulate"` fits an ARIMA model, a VAR or a VECM again to each of `reps` draws from it;
    the other kinds have one method each. `lags` is as in `portmanteau_test`.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("airline"))
    >>> fit = fc.fit_arma(z, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    >>> fc.diagnose(fit).adequate
    True
    """
    alpha = as_level("alpha", alpha)
    lags = None if lags is None else as_integer("lags", lags, 1)
    settings = Simulation.of(reps, seed, threads, progress, alpha)
    run = (
        settings if as_choice("method", method, ("simulate", "asymptotic")) == "simulate" else None
    )
    kinds = {kind.__name__ for kind in type(fitted).__mro__}
    if isinstance(fitted, TransferFit):
        return diagnose_transfer(fitted, lags, alpha)
    if kinds & {"GarchFit", "Volatility", "ARCHModelFixedResult"}:
        return diagnose_volatility(fitted, lags, alpha, settings)
    if kinds & {"VectorFit", "VARResultsWrapper", "VARResults", "VECMResults"}:
        return diagnose_vector(fitted, lags, alpha, run)
    if not is_fit(fitted):
        raise InputError(
            "diagnose takes a fitted model, such as fit_arma(z, (1, 0)), "
            f"not {type(fitted).__name__}"
        )
    return diagnose_arima(as_fit(fitted), lags, alpha, run)
