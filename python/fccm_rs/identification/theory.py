"""The cross-correlogram that theory predicts."""

from __future__ import annotations

import numpy as np

from .._validation import as_integer
from ..arma import Arma, as_arma
from ..correlation import THEORETICAL, Correlogram


def theoretical_ccf(process: Arma, max_lag: int, model: Arma | None = None) -> Correlogram:
    """The exact correlations of a model's residuals at t with the series at t + k.

    The series follows `process`, and `model` is the filter that makes the residuals, right or
    wrong (Castaño, 2005, Propositions 1 and 2). By default it is the process itself: then the
    left side is zero and the right side is proportional to the ψ weights.

    The model may difference, as `Arma(ar=[1])` does. It may have a unit MA root if the process
    or its own AR part has that root too; otherwise its residuals would wander without bound.

    >>> import fccm_rs as fc
    >>> overdifferenced = fc.Arma(ma=[-1])
    >>> fc.theoretical_ccf(overdifferenced, 1, model=fc.Arma()).values.round(3).tolist()
    [-0.5, 1.0, -0.5]
    """
    process, max_lag = as_arma("process", process), as_integer("max_lag", max_lag, 0, 10**7)
    if model is None or model == process:
        right = process.psi(max_lag + 1) / np.sqrt(process.autocovariances(0)[0])
        values = np.concatenate([np.zeros(max_lag), right])
    else:
        values = process._kernel.theoretical_ccf(as_arma("model", model)._kernel, max_lag)
    lags = np.arange(-max_lag, max_lag + 1)
    return Correlogram(lags, values, np.zeros(len(lags)), 0, 0.0, THEORETICAL)
