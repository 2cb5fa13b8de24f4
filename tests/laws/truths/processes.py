"""Series whose truth is known. They are drawn by NumPy, and owe nothing to the library's engine."""

import numpy as np
from scipy.signal import lfilter

WARM_UP = 200


def draws(rng, reps=99):
    """The options of a call that simulates: few draws, and other ones for each series."""
    return {"reps": reps, "seed": int(rng.integers(2**62)), "threads": 1}


def filtered(shocks, ar=(), ma=()):
    """zₜ = φ₁zₜ₋₁ + … + aₜ + θ₁aₜ₋₁ + …, from a start at zero."""
    return lfilter([1, *ma], [1, *np.negative(ar)], shocks)


def arma(rng, nobs, ar=(), ma=()):
    """A stationary Gaussian series, whose shocks have variance 1."""
    return filtered(rng.standard_normal(WARM_UP + nobs), ar, ma)[WARM_UP:]


def walk(rng, nobs, drift=0.0, ar=(), ma=()):
    return np.cumsum(drift + arma(rng, nobs, ar, ma))


def airline(rng, nobs):
    """(1 − B)(1 − B¹²)z = (1 − 0.4B)(1 − 0.6B¹²)a."""
    differences = [1, *[0] * 10, 1, -1]
    return filtered(arma(rng, nobs, ma=[-0.4, *[0] * 10, -0.6, 0.24]), differences)


def fractional(rng, nobs, d):
    """(1 − B)ᵈz = a, from a start at zero."""
    lags = np.arange(1, nobs)
    weights = np.cumprod(np.r_[1, (lags - 1 + d) / lags])
    return np.convolve(weights, rng.standard_normal(nobs))[:nobs]


def garch(rng, nobs, omega, alpha, beta, df=None):
    """GARCH(1, 1) shocks: normal, or Student's with `df` degrees of freedom and variance 1."""
    count = WARM_UP + nobs
    shocks = rng.standard_t(df, count) * np.sqrt(1 - 2 / df) if df else rng.standard_normal(count)
    variance = omega / (1 - alpha - beta)
    for t in range(count):
        shocks[t] *= variance**0.5
        variance = omega + alpha * shocks[t] ** 2 + beta * variance
    return shocks[WARM_UP:]


def impact(count):
    """The Cholesky factor of the shocks' covariance in `vector_shocks`."""
    return np.linalg.cholesky(0.3 + 0.7 * np.eye(count))


def vector_shocks(rng, nobs, count):
    """They have variance 1, and correlation 0.3."""
    return rng.standard_normal((nobs, count)) @ impact(count).T


def var(rng, nobs, matrix, constant=0.0):
    """yₜ = `constant` + `matrix` yₜ₋₁ + uₜ, after 50 values of warm-up."""
    y = constant + vector_shocks(rng, 50 + nobs, len(matrix))
    for t in range(1, len(y)):
        y[t] += matrix @ y[t - 1]
    return y[50:]
