"""A regression with ARIMA errors by dense matrices, as a reference for the core's filters."""

import numpy as np
from scipy.linalg import LinAlgError, cholesky, solve_triangular, toeplitz
from scipy.signal import lfilter


def autocovariances(phi, theta, count):
    """From the linear equations that the first p + 1 of them obey."""
    p, size = len(phi) - 1, max(len(phi), len(theta), count)
    psi = lfilter(theta, phi, np.eye(1, len(theta))[0])
    right = np.pad(np.correlate(theta, psi, "full")[len(theta) - 1 :], (0, size))
    equations = np.zeros((p + 1, p + 1))
    for k in range(p + 1):
        np.add.at(equations[k], np.abs(k - np.arange(p + 1)), phi)
    gamma = list(np.linalg.solve(equations, right[: p + 1]))
    for k in range(p + 1, size):
        gamma.append(right[k] - phi[:0:-1] @ gamma[k - p : k])
    return np.array(gamma[:count])


class Dense:
    """The model of `fit` at these ARMA coefficients, over its sample and `steps` more periods.

    The series is H·start + S·noise + Xβ. The earliest observed values that fix the start are
    given, and `contrasts` turns every other value into one that is free of it.
    """

    def __init__(self, fit, coefficients, steps=0, future=()):
        lost, n = fit.orders.lost, fit.nobs + steps
        self.z = np.pad(fit.series, (0, steps), constant_values=np.nan)
        delta = fit.orders.difference(np.eye(1, 2 * lost + 1, lost)[0])
        sums = lfilter([1], delta, np.eye(n), axis=0)
        start, sums = sums[:, :lost], sums[:, lost:]
        given = []
        for t in np.flatnonzero(~np.isnan(self.z)):
            if len(given) < lost and np.linalg.matrix_rank(start[[*given, t]], 1e-6) > len(given):
                given.append(t)
        self.contrasts = np.eye(n)
        self.contrasts[:, given] -= start @ np.linalg.pinv(start[given]) if lost else 0
        self.rows = np.setdiff1d(np.flatnonzero(~np.isnan(self.z)), given)
        terms = [np.ones(n - lost), np.arange(1.0, n - lost + 1)][: len(fit.trend.strip("n"))]
        columns = [*(sums @ term for term in terms), *fit.regressors.columns(n, future)]
        self.x = self.contrasts @ np.reshape(columns, (-1, n)).T
        self.y = self.contrasts @ np.nan_to_num(self.z)
        gamma = autocovariances(*fit.orders.noise(coefficients).polynomials, n - lost)
        loadings = self.contrasts @ sums
        self.covariance = loadings @ toeplitz(gamma) @ loadings.T
        self.root = cholesky(self.covariance[np.ix_(self.rows, self.rows)], lower=True)
        x, y = self.whiten(self.x), self.whiten(self.y)
        self.beta = np.linalg.lstsq(x, y, rcond=None)[0]
        self.residuals = y - x @ self.beta

    def whiten(self, values):
        return solve_triangular(self.root, values[self.rows], lower=True)

    def log_likelihood(self, beta=None):
        errors = self.residuals if beta is None else self.whiten(self.y - self.x @ beta)
        spread = np.log(2 * np.pi * np.e * np.mean(errors**2))
        return -len(errors) / 2 * spread - np.log(np.diag(self.root)).sum()

    def expected(self, times):
        """The means and the standard deviations of the missing values at these times."""
        links = self.whiten(self.covariance[:, times])
        mean = self.x[times] @ self.beta + links.T @ self.residuals - self.y[times]
        variance = np.diag(self.covariance)[times] - np.sum(links**2, axis=0)
        return mean, np.sqrt(np.abs(variance) * np.mean(self.residuals**2))


def log_likelihood(fit, coefficients):
    """At the best linear coefficients and variance; NaN if the noise is not stationary."""
    if not fit.orders.noise(coefficients).is_stationary:
        return np.nan
    try:
        return Dense(fit, coefficients).log_likelihood()
    except LinAlgError:
        return np.nan
