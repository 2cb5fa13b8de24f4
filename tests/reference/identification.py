"""The correlogram of a process with its residuals: Castaño (2005), equations 7 and 8."""

import numpy as np

from .arma import psi, residuals


def theoretical_ccf(process, model, max_lag, terms=4000):
    """corr(b_t, Z_{t+k}) = sum_j w_j psi_{j+k} / sqrt(sum w^2 sum psi^2), for k = -K..K."""
    z = psi(*process, terms)  # Z_t = sum_j psi_j a_{t-j}
    b = residuals(*model, z)  # b_t = sum_j w_j a_{t-j}, where w(B) = psi(B) / psi_model(B)

    def covariance(k):
        j = np.arange(max(0, -k), min(terms, terms - k))
        return np.sum(b[j] * z[j + k])

    covariances = np.array([covariance(k) for k in range(-max_lag, max_lag + 1)])
    return covariances / np.sqrt(np.sum(b**2) * np.sum(z**2))
