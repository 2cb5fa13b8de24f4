"""The regression y = X beta + u with Gaussian noise phi(B) u_t = theta(B) a_t."""

from collections import namedtuple

import numpy as np

from .arma import autocovariances, residuals

Fit = namedtuple("Fit", ["loglik", "coefficients", "sigma2", "residuals"])


def _regressors(n, trend):
    """X for t = 1..n: no column for "n", 1 for "c", 1 and t for "ct"."""
    columns = {"n": 0, "c": 1, "ct": 2}[trend]
    return np.column_stack([np.ones(n), np.arange(1, n + 1)])[:, :columns]


def _least_squares(x, y):
    """The beta that minimises |y - x beta|^2, and y - x beta."""
    beta = np.linalg.lstsq(x, y, rcond=None)[0]
    return beta, y - x @ beta


def exact_fit(phi, theta, y, trend):
    """-n/2 (log(2 pi mean e^2) + 1) - log det L, with e = L^-1 (y - X beta), L L' = gamma_|s-t|."""
    y, n = np.asarray(y, dtype=float), len(y)
    t = np.arange(n)
    lower = np.linalg.cholesky(autocovariances(phi, theta, n - 1)[np.abs(t[:, None] - t)])
    x = _regressors(n, trend)
    beta, e = _least_squares(np.linalg.solve(lower, x), np.linalg.solve(lower, y))
    sigma2 = np.mean(e**2)
    loglik = -n / 2 * (np.log(2 * np.pi * sigma2) + 1) - np.sum(np.log(np.diag(lower)))
    return Fit(loglik, beta, sigma2, e)


def conditional_sum_of_squares(phi, theta, y, trend):
    """Min over beta of sum_{t>p} a_t^2, where theta(B) a = phi(B)(y - X beta), a_t = 0 to t = p."""
    p = len(phi) - 1

    def shocks(u):
        return residuals([1.0], theta, residuals(phi, [1.0], u)[p:])

    # The shocks are linear in beta, so the minimum is a regression on the filtered columns.
    columns = np.column_stack([y, _regressors(len(y), trend)])
    filtered = np.column_stack([shocks(column) for column in columns.T])
    _, a = _least_squares(filtered[:, 1:], filtered[:, 0])
    return np.sum(a**2)
