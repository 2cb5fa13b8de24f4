"""`diagnose`: every check of a fitted model in one call."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _core
from .._dates import period_of
from .._validation import as_choice, as_integer, as_level
from ..correlation import acf, residual_correlogram
from ..errors import InputError
from ..estimation.fit import ArimaFit
from ..estimation.given import as_fit, is_fit
from ..identification.suggestions import differencing_faults, shortlist
from ..simulation.null import Simulation
from ..simulation.progress import Progress
from .checks import fitted_process, observe, refitting
from .diagnosis import Diagnosis, by_draws, by_pvalues, failures
from .portmanteau import default_lags, too_few_lags

_LONGEST_DRAW = 5000  # by this length the statistics have reached their limits
ARCH_ADVICE = "The variance changes over time: try a transform such as logs, or fit_volatility."
NORMALITY_ADVICE = (
    "The shocks are not Gaussian, so intervals will be off: look for outliers, or try a transform."
)


def root_notes(fit: Any) -> Iterator[str]:
    """Sentences on roots near the unit circle and on pairs that nearly cancel."""
    noise = fit.noise
    for kind, ar, ma in [
        ("", noise.ar, noise.ma),
        ("seasonal ", noise.seasonal_ar, noise.seasonal_ma),
    ]:
        poles, zeros = np.roots([1, *np.negative(ar)]), np.roots([1, *ma])
        if len(poles) and len(zeros) and (gap := np.abs(poles[:, None] - zeros).min()) < 0.1:
            yield (
                f"A {kind}AR root and an MA root nearly cancel ({gap:.2f} apart): drop one of each."
            )
            continue
        for part, roots, cure in [("AR", poles, "too few"), ("MA", zeros, "too many")]:
            if len(roots) and abs(nearest := roots[np.argmax(np.abs(roots))]) > 0.95:
                hint = f", a sign of {cure} {kind}differences" if abs(nearest - 1) < 0.1 else ""
                yield (
                    f"An inverse {kind}{part} root of modulus {abs(nearest):.3f} is near the "
                    f"unit circle{hint}."
                )


def _advice(fit: ArimaFit, failed: set[str], period: int) -> Iterator[str]:
    if "mean" in failed:
        yield "The residuals do not centre on zero: add a constant."
    if failed & {"ljung-box", "fccm"}:
        best = shortlist(fit, period)[0]
        if best._order != fit._order:
            yield f"Try {best._order}, which the residual cross-correlogram suggests."
        else:
            yield "No nearby order fits better: look for outliers, a break or a missed season."
        yield from differencing_faults(best)[0]
    if "mcleod-li" in failed:
        yield ARCH_ADVICE
    if "jarque-bera" in failed:
        yield NORMALITY_ADVICE


def diagnose_arima(
    fit: ArimaFit, lags: int | None, alpha: float, run: Simulation | None
) -> Diagnosis:
    """See `diagnose`. With no `run`, the p-values are asymptotic."""
    z, parameters = fit._differenced, fit._order.parameters
    period = max(fit._order.period, period_of(fit._dates, None))
    lags = lags or default_lags("ljung-box", len(z), parameters, period)
    if lags <= parameters:
        raise too_few_lags("ljung-box", lags, parameters)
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
        degrees = {
            "mean": 1,
            "ljung-box": lags - parameters,
            "fccm": left_side,
            "mcleod-li": lags,
            "jarque-bera": 2,
        }
        tails = [
            _core.chi2_tail(v * v if name == "mean" else v, degrees[name])
            for name, v in zip(labels, values, strict=True)
        ]
        fields = by_pvalues(labels, values, tails, alpha)
    scaled = np.asarray(fit.residuals) / np.abs(np.asarray(fit.residuals)).max()
    mean = (
        []
        if fit.trend == "n"
        else ["The residual mean is not tested: the fitted constant sets it to zero."]
    )
    stalled = (
        []
        if fit.converged
        else ["The fit did not converge; fit it again before trusting any of this."]
    )
    return Diagnosis(
        **fields,
        model=fit.name,
        nobs=fit.nobs,
        advice=tuple(_advice(fit, failures(fields), period)),
        notes=(*stalled, *root_notes(fit), *mean),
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
    method: str = "simulate",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Diagnosis:
    """Check a fit every way, under one verdict that a right model fails `alpha` of the time.

    - ARIMA, from statsmodels or `fit_arma`: residual mean, autocorrelation, the FCCM, ARCH effects,
      normality and the roots.
    - A transfer function: autocorrelation, and correlation with each prewhitened input.
    - A volatility model, from arch or `fit_volatility`: the standardised residuals and their
      squares.
    - A statsmodels VAR or VECM: Hosking, Li–McLeod, LM, Jarque–Bera and stability.

    `method="simulate"` fits an ARIMA or vector model again to each of `reps` draws from it; the
    other two kinds have one method each. `lags` is as in `portmanteau_test`.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("airline"))
    >>> fit = fc.fit_arma(z, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    >>> fc.diagnose(fit).adequate
    True
    """
    alpha, lags = as_level("alpha", alpha), None if lags is None else as_integer("lags", lags, 1)
    settings = Simulation.of(reps, seed, threads, progress, alpha)
    run = (
        settings if as_choice("method", method, ("simulate", "asymptotic")) == "simulate" else None
    )
    kinds = {kind.__name__ for kind in type(fitted).__mro__}
    if "TransferFit" in kinds:
        from ..transfer.diagnose import diagnose_transfer

        return diagnose_transfer(fitted, lags, alpha)
    if kinds & {"Volatility", "ARCHModelFixedResult"}:
        from ..forecasting.volatility_checks import diagnose_volatility

        return diagnose_volatility(fitted, lags, alpha, settings)
    if kinds & {"VARResultsWrapper", "VARResults", "VECMResults"}:
        from ..multivariate.diagnose import diagnose_vector

        return diagnose_vector(fitted, lags, alpha, run)
    if not is_fit(fitted):
        raise InputError(
            "diagnose takes a fitted model, such as fit_arma(z, (1, 0)), not "
            f"{type(fitted).__name__}"
        )
    return diagnose_arima(as_fit(fitted), lags, alpha, run)
