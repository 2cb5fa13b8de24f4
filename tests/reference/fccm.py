"""The statistics TA and TD of Castaño (2005), sections 4.2 and 4.3."""

import numpy as np

from .correlation import acf, cross_correlation


def _weight(m, k, form):
    """w_k = 1 for "box-pierce" and (m + 2) / (m - |k|) for "ljung-box"."""
    return {"box-pierce": 1.0, "ljung-box": (m + 2) / (m - abs(k))}[form]


def _two_sided_sum(x, y, lags, form):
    """m sum_{0<|k|<=K} w_k r_xy(k)^2, with m = len(x)."""
    m, r = len(x), cross_correlation(x, y, lags)
    return m * sum(_weight(m, k, form) * r[lags + k] ** 2 for k in range(-lags, lags + 1) if k != 0)


def portmanteau(e, lags, form):
    """Q = m sum_{k=1..K} w_k r_k^2, with r the autocorrelations of e and m = len(e)."""
    m, r = len(e), acf(e, lags)
    return m * sum(_weight(m, k, form) * r[k] ** 2 for k in range(1, lags + 1))


def ta(z, lags, form="box-pierce"):
    """The two-sided sum for the residuals of z_t - z_{t-1} = b_0 + a_t and those differences."""
    differences = np.diff(np.asarray(z, dtype=float))
    return _two_sided_sum(differences - differences.mean(), differences, lags, form)


def td(z, lags, form="box-pierce"):
    """The two-sided sum for the residuals of z_t = b_0 + b_1 t + a_t, t = 2..n, and themselves."""
    y = np.asarray(z, dtype=float)[1:]
    t = np.arange(2, len(z) + 1)
    detrended = y - np.polyval(np.polyfit(t, y, 1), t)
    return _two_sided_sum(detrended, detrended, lags, form)
