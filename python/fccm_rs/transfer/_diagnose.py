"""The checks of a transfer-function model: which part to mend."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from .. import _core
from .._base.text import listing
from .._base.validation import DEFAULT_SEED, Dates, Floats
from ..correlation import Correlogram, acf, cross_axes
from ..errors import InputError
from ..estimation import Order
from ..goodness_of_fit import (
    MEAN_ADVICE,
    NORMALITY_ADVICE,
    Diagnosis,
    by_pvalues,
    failures,
    model_of,
    observe,
    portmanteau_test,
    root_notes,
)
from ..simulation import Law, Simulation, Stationary, added_variables
from ._forecast import input_model
from ._inputs import Driver
from ._result import TransferFit

_LONGEST_DRAW = 2000
_NORMALITY_DRAWS = 9_999


@lru_cache(maxsize=32)
def _normality_law(count: int) -> Law:
    """That of Jarque and Bera's statistic in white noise, whose χ² limit is slow to come."""
    statistic = _core.checks_statistic(Order().estimator("c"), [("jarque-bera", 0)], None)
    run = Simulation(_NORMALITY_DRAWS, DEFAULT_SEED, None, False)
    return run.laws(Stationary().kernel, statistic, count)[0]


def _shocks(driver: Driver, dates: Dates) -> Floats | None:
    """The input prewhitened; None for an intervention, a line or another exact rule."""
    if not driver.has_shocks:
        return None
    try:
        return np.asarray(input_model(driver, dates).residuals)
    except InputError:
        return None


def diagnose_transfer(fit: TransferFit, lags: int | None, alpha: float) -> Diagnosis:
    """See `diagnose`."""
    found = fit.estimates
    dated = found.residuals()
    seen = ~np.isnan(dated)
    errors = dated[seen]
    model = found.model
    count = len(errors)
    serial = portmanteau_test(
        errors, lags=lags, model_df=model.order.parameters, period=model.order.period
    )
    labels = {"ljung-box": f"autocorrelation (Ljung-Box, {serial.lags} lags)"}
    values = [serial.statistic]
    pvalues = [serial.pvalue]
    correlograms = {"Residuals": acf(errors, serial.lags, alpha=alpha)}
    scores = model.kernel().scores(found.searched).reshape(-1, count).T
    target = errors / np.abs(errors).max()
    unchecked = []
    for driver, shape in zip(model.drivers, model.shapes, strict=True):
        if (shocks := _shocks(driver, fit.dates)) is None:
            unchecked.append(f"{driver.name} has no shocks of its own, so it is not checked.")
            continue
        reach = min(max(serial.lags, sum(shape) + 3), count // 3)
        padded = np.r_[np.zeros(len(dated) + reach), shocks / np.abs(shocks).max()]
        rows = len(padded) - len(dated) + np.flatnonzero(seen)
        lagged = padded[rows[:, None] - np.arange(reach + 1)]
        # Estimation forces some of the correlations to zero, which the scores allow for.
        statistic, *degrees = added_variables(target, scores, lagged)
        labels[f"input {driver.name}"] = (
            f"correlation with {driver.name} (prewhitened, lags 0 to {reach})"
        )
        values.append(statistic)
        pvalues.append(Law.fisher(*degrees).pvalue(statistic))
        axis, band = cross_axes(count, reach, alpha)
        correlations = _core.cross_correlation(lagged[:, 0].copy(), target, reach, None)[0]
        correlograms[f"x: whitened {driver.name}, y: residuals"] = Correlogram(
            axis, correlations, band, count, alpha, "cross-correlation"
        )
    if not model.constant:  # a fitted constant forces the residuals' mean to zero
        labels["mean"] = "residual mean (t ratio)"
        statistic, *degrees = added_variables(target, scores, np.ones((count, 1)))
        values.append(statistic**0.5)
        pvalues.append(Law.fisher(*degrees).pvalue(statistic))
    labels["jarque-bera"] = "normality (Jarque-Bera)"
    values += observe(model_of(errors), [("jarque-bera", 0)])
    pvalues.append(_normality_law(min(count, _LONGEST_DRAW)).pvalue(values[-1]))
    fields = by_pvalues(labels, values, pvalues, alpha)
    failed = failures(fields)
    inputs = sorted(name.removeprefix("input ") for name in failed if name.startswith("input "))
    mend = "transfer function" if inputs else "noise" if "ljung-box" in failed else None
    advice = {
        "transfer function": (
            f"Mend the transfer function of {listing(inputs)} first: "
            "its delay or a degree is wrong. That can cause autocorrelation too."
        ),
        "noise": (
            "Mend the noise model: the residuals are autocorrelated, but unrelated to the inputs."
        ),
        "mean": MEAN_ADVICE,
        "jarque-bera": NORMALITY_ADVICE,
    }
    unstable = [
        f"The denominator of {f.name} is unstable." for f in fit.transfers if not f.is_stable
    ]
    return Diagnosis(
        **fields,
        model="The transfer-function model",
        nobs=fit.nobs,
        advice=tuple(text for name, text in advice.items() if name == mend or name in failed),
        notes=(*unstable, *unchecked, *root_notes(fit.noise)),
        mend=mend,
        residuals=fit.residuals,
        correlograms=correlograms,
    )
