"""Statistics of several series; y and the residuals u have time down the rows."""

import numpy as np

from .correlation import cross_correlation


def _left_over(y, x):
    """The residuals of least squares of y on x, which may have no columns."""
    return y - x @ np.linalg.lstsq(x, y, rcond=None)[0] if x.shape[1] else y


def correlation_matrices(y, max_lag):
    """[k, i, j] correlates series i at t with series j at t + k."""
    pairs = [[cross_correlation(a, b, max_lag)[max_lag:] for b in y.T] for a in y.T]
    return np.moveaxis(pairs, 2, 0)


def _concentrated(y, lags, case, period):
    """The changes and the lagged levels, cleared of the lagged changes and the free terms."""
    t = np.arange(lags + 1, len(y))
    one = np.ones(len(t))
    inside, free = {
        "none": ([], []),
        "restricted-constant": ([one], []),
        "constant": ([], [one]),
        "restricted-trend": ([t], [one]),
        "trend": ([], [one, t]),
    }[case]
    dummies = [(t % period == season) - 1 / period for season in range(period - 1)]
    past = [y[t - j] - y[t - j - 1] for j in range(1, lags + 1)]
    x = np.column_stack([np.empty((len(t), 0)), *free, *dummies, *past])
    return _left_over(y[t] - y[t - 1], x), _left_over(np.column_stack([y[t - 1], *inside]), x)


def _squared_canonical_correlations(a, b):
    """From the cosines of the angles between the two column spaces, largest first."""
    return np.linalg.svd(np.linalg.qr(a)[0].T @ np.linalg.qr(b)[0], compute_uv=False) ** 2


def johansen(y, lags, case, period=1):
    """The eigenvalues l_i, the traces -T sum_{i>r} log(1 - l_i), and their first terms."""
    changes, levels = _concentrated(y, lags, case, period)
    eigenvalues = _squared_canonical_correlations(changes, levels)
    terms = -len(changes) * np.log1p(-eigenvalues)
    return eigenvalues, np.cumsum(terms[::-1])[::-1], terms


def weak_exogeneity(y, lags, case, period, held, rank):
    """T sum_{i<=r} log((1 - l*_i) / (1 - l_i)), with l* given the held series' changes."""
    changes, levels = _concentrated(y, lags, case, period)
    free, given = _squared_canonical_correlations(changes, levels), changes[:, held]
    bound = _squared_canonical_correlations(
        _left_over(np.delete(changes, held, axis=1), given), _left_over(levels, given)
    )
    return len(changes) * np.sum(np.log1p(-bound[:rank]) - np.log1p(-free[:rank]))


def _traces(u, lags):
    """tr(C_l' C_0^-1 C_l C_0^-1) for l = 1..m, from the centred residuals."""
    u = u - u.mean(axis=0)
    inverse, products = np.linalg.inv(u.T @ u), [u[j:].T @ u[:-j] for j in range(1, lags + 1)]
    return np.array([np.trace(c.T @ inverse @ c @ inverse) for c in products])


def hosking(u, lags):
    """T^2 sum_l trace_l / (T - l)."""
    return len(u) ** 2 * np.sum(_traces(u, lags) / (len(u) - np.arange(1, lags + 1)))


def li_mcleod(u, lags):
    """T sum_l trace_l + k^2 m (m + 1) / (2 T)."""
    n, k = u.shape
    return n * np.sum(_traces(u, lags)) + k**2 * lags * (lags + 1) / (2 * n)


def breusch_godfrey(u, regressors, lags):
    """T (k - tr(S_restricted^-1 S_full)), when lags of u, zero before the start, are added."""
    n, k = u.shape
    past = [np.vstack([np.zeros((j, k)), u[:-j]]) for j in range(1, lags + 1)]
    restricted, full = _left_over(u, regressors), _left_over(u, np.hstack([regressors, *past]))
    return n * (k - np.trace(np.linalg.solve(restricted.T @ restricted, full.T @ full)))


def jarque_bera(u):
    """The sum of the univariate statistics of L^-1 (u - mean u), where L L' is the covariance."""
    u, n = u - u.mean(axis=0), len(u)
    w = np.linalg.solve(np.linalg.cholesky(u.T @ u / n), u.T)
    return n * np.sum(np.mean(w**3, axis=1) ** 2 / 6 + (np.mean(w**4, axis=1) - 3) ** 2 / 24)
