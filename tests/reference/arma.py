"""The process phi(B) z_t = theta(B) a_t; phi and theta hold the coefficients of B^0, B^1, ..."""

import numpy as np


def _polynomial(coefficients, sign, step):
    """1 + sign (c_1 B^step + c_2 B^(2 step) + ...)."""
    polynomial = np.zeros(len(coefficients) * step + 1)
    polynomial[0] = 1.0
    polynomial[step::step] = sign * np.asarray(coefficients, dtype=float)
    return polynomial


def _filter(numerator, denominator, x):
    """The y that solves denominator(B) y_t = numerator(B) x_t, with x and y zero before t = 0."""
    y = np.zeros(len(x))
    for t in range(len(x)):
        y[t] = sum(c * x[t - j] for j, c in enumerate(numerator) if j <= t)
        y[t] -= sum(c * y[t - j] for j, c in enumerate(denominator) if 1 <= j <= t)
    return y


def polynomials(ar=(), ma=(), seasonal_ar=(), seasonal_ma=(), period=1):
    """phi = (1 - ar_1 B - ...)(1 - sar_1 B^s - ...); theta is the same in ma, with plus signs."""
    phi = np.convolve(_polynomial(ar, -1, 1), _polynomial(seasonal_ar, -1, period))
    theta = np.convolve(_polynomial(ma, +1, 1), _polynomial(seasonal_ma, +1, period))
    return phi, theta


def psi(phi, theta, n):
    """The first n coefficients of theta(B) / phi(B): its response to a unit impulse."""
    return _filter(theta, phi, np.where(np.arange(n) == 0, 1.0, 0.0))


def pi(phi, theta, n):
    """The first n coefficients of phi(B) / theta(B)."""
    return psi(theta, phi, n)


def autocovariances(phi, theta, max_lag):
    """gamma_0..gamma_K from sum_i phi_i gamma_|k-i| = sum_{j>=k} theta_j psi_{j-k}; var a = 1."""
    size = max(len(phi), max_lag + 1)
    weights = psi(phi, theta, len(theta))
    left, right = np.zeros((size, size)), np.zeros(size)
    for k in range(size):
        for i in range(len(phi)):
            left[k, abs(k - i)] += phi[i]
        right[k] = sum(theta[j] * weights[j - k] for j in range(k, len(theta)))
    return np.linalg.solve(left, right)[: max_lag + 1]


def spectrum(phi, theta, frequencies):
    """f(w) = |theta(e^-iw) / phi(e^-iw)|^2 / (2 pi), with w in radians and var a = 1."""
    b = np.exp(-1j * np.asarray(frequencies, dtype=float))
    return np.abs(np.polyval(theta[::-1], b) / np.polyval(phi[::-1], b)) ** 2 / (2 * np.pi)


def residuals(phi, theta, z):
    """a_t = phi(B) / theta(B) z_t, with z and a zero before the start and no mean removed."""
    return _filter(phi, theta, np.asarray(z, dtype=float))
