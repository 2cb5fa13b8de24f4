"""The joint Φ tests and QMIN, which no peer offers."""

import numpy as np

from .fccm import portmanteau
from .likelihood import exact_fit


def _residual_squares(y, *columns):
    x = np.column_stack([np.zeros(len(y)), *columns])
    return np.sum((y - x @ np.linalg.lstsq(x, y, rcond=None)[0]) ** 2)


def joint_tests(z, lags, trend):
    """F for the level's coefficient to be zero along with every term, or with the slope alone."""
    changes = np.diff(z)
    y, level = changes[lags:], z[lags:-1]
    lagged = [changes[lags - j : -j] for j in range(1, lags + 1)]
    terms = [np.ones(len(y)), np.arange(len(y))][: len(trend)]
    full = _residual_squares(y, level, *terms, *lagged)
    variance = full / (len(y) - 1 - len(terms) - lags)
    everything = (_residual_squares(y, *lagged) - full) / (len(terms) + 1) / variance
    if trend == "c":
        return {"phi1": everything}
    return {
        "phi2": everything,
        "phi3": (_residual_squares(y, terms[0], *lagged) - full) / 2 / variance,
    }


def qmin(z, null, trend, lags, form):
    """Q⁰ and Q¹ from the two models' polynomials."""
    fits = exact_fit(*null, np.diff(z), "c"), exact_fit(*trend, z[1:], "ct")
    return [portmanteau(fit.residuals, lags, form) for fit in fits]
