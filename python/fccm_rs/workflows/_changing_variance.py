"""Gives a forecast the intervals of a volatility model."""

from __future__ import annotations

import math

import numpy as np

from .._base.validation import Floats, as_choice
from ..errors import InputError
from ..estimation import ArimaFit, final_gap, noise_fit, regression, without_final_gap
from ..forecasting import MODELS, Volatility, fit_volatility, interval_law
from ._outlook import NOT_ITS_OWN, Outlook

# A gain in BIC below this is "not worth more than a bare mention" (Kass and Raftery, 1995).
_CLEAR_GAIN = 2
_SAME_RESIDUALS = 0.5  # the length of their difference, as a share of their own


def _volatility_of(fit: ArimaFit, asked: Volatility | str) -> Volatility:
    if isinstance(asked, str):
        as_choice("volatility", asked, ("auto", *MODELS))
        return fit_volatility(fit, MODELS if asked == "auto" else asked)
    residuals = np.asarray(noise_fit(without_final_gap(fit)).residuals)
    if isinstance(asked, Volatility) and asked.nobs == len(residuals):
        # Another fit of the same model, or of one much like it, leaves nearly the same residuals.
        difference = np.asarray(asked.residuals) - residuals
        if np.hypot.reduce(difference) <= _SAME_RESIDUALS * np.hypot.reduce(residuals):
            return asked
    raise InputError(
        "volatility must be 'auto', a model's name, or fit_volatility's result for these residuals"
    )


def with_volatility(
    outlook: Outlook, asked: Volatility | str, future: list[Floats]
) -> tuple[Outlook, Volatility]:
    """The outlook with the model's own intervals under a changing variance."""
    fit = outlook.model
    if fit is None or outlook.transform != outlook.model_transform:
        raise InputError(
            "volatility needs one model with noise; leave it out, or leave out combine"
        )
    volatility = _volatility_of(fit, asked)
    used = asked if isinstance(asked, str) and asked in volatility.fits else volatility.best
    bics = {one.name: one.bic for one in volatility.ranking}
    if asked == "auto" and bics.get("constant", math.inf) < bics[used] + _CLEAR_GAIN:
        used = "constant"
    # The variance is forecast from the last value seen, so a gap after it is among the steps.
    gap = final_gap(fit.series)
    steps = gap + len(outlook.centre)
    shocks = (volatility.variances(steps, used) / fit.variance).tolist()
    seen = fit.series[: fit.nobs - gap]
    columns = fit.regressors.columns(len(seen) + steps, future)
    kernel = regression(seen, fit.orders, fit.trend, columns, exact=fit.method == "exact")
    deviation = kernel.predict(fit.coefficients, steps, shocks, False)[1][gap:]
    degrees, law_notes = interval_law(volatility, used, steps)
    notes = [f"The intervals follow the {used.upper()} variance.", *law_notes]
    if isinstance(asked, str) and asked not in ("auto", used):
        notes = [*volatility.notes, *notes]
    elif used == "constant":
        notes[0] = "No volatility model clearly improves on a constant variance, so that is used."
    if degrees is not None and outlook.transform is not None:
        notes.append(
            "The mean takes the shocks as normal, and t shocks may have none. Prefer the median."
        )
    notes = [*(note for note in outlook.notes if note != NOT_ITS_OWN), *notes]
    changed = outlook._replace(deviation=deviation, degrees=degrees, mean=None, notes=tuple(notes))
    return changed, volatility
