"""Volatility models of order (1, 1), one step at a time."""

import numpy as np


def next_variance(model, params, shock, variance):
    omega, alpha = params["omega"], params["alpha[1]"]
    gamma = params.get("gamma[1]", 0)
    beta = 1 - alpha if model == "igarch" else params.get("beta[1]", 0)
    if model == "egarch":
        z = shock / variance**0.5
        return np.exp(omega + alpha * (abs(z) - (2 / np.pi) ** 0.5) + gamma * z) * variance**beta
    if model == "parch":
        delta = params["delta"]
        power = (
            omega + alpha * (abs(shock) - gamma * shock) ** delta + beta * variance ** (delta / 2)
        )
        return power ** (2 / delta)
    return omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * variance


def variances(model, params, shocks):
    """Each shock's and the next one's. Before them are the sample's, and a shock of no sign."""
    start = np.mean(shocks**2)
    size = np.sqrt(2 / np.pi * start if model == "egarch" else start)
    gamma = params.get("gamma[1]", 0)
    unsigned = params | {"gamma[1]": gamma / 2 if model == "tarch" else 0}
    path = [next_variance(model, unsigned, -size, start)]
    for shock in shocks.tolist():
        path.append(next_variance(model, params, shock, path[-1]))
    return np.array(path)


def loglik(model, params, z):
    """Gaussian, about a constant."""
    shocks = z - params.get("constant", 0)
    path = variances(model, params, shocks)[:-1]
    return -np.sum(np.log(2 * np.pi * path) + shocks**2 / path) / 2
