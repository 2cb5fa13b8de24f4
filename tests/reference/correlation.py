"""Sample correlations, with divisor n."""

import numpy as np


def cross_correlation(x, y, max_lag):
    """r(k) = sum_t (x_t - mean x)(y_{t+k} - mean y) / (n s_x s_y), for k = -K..K."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    x, y, n = x - x.mean(), y - y.mean(), len(x)

    def covariance(k):
        t = np.arange(max(0, -k), min(n, n - k))
        return np.sum(x[t] * y[t + k]) / n

    return np.array([covariance(k) for k in range(-max_lag, max_lag + 1)]) / (x.std() * y.std())


def acf(x, max_lag):
    """r_k = correlation of x_t with x_{t+k}, for k = 0..K."""
    return cross_correlation(x, x, max_lag)[max_lag:]


def pacf(x, max_lag):
    """1, then for k = 1..K the c_k that solves sum_{j=1..k} c_j r_|i-j| = r_i, i = 1..k."""
    r = acf(x, max_lag)
    values = np.ones(max_lag + 1)
    for k in range(1, max_lag + 1):
        i = np.arange(1, k + 1)
        values[k] = np.linalg.solve(r[np.abs(i[:, None] - i)], r[i])[-1]
    return values
