"""How often GARCH's intervals cover, and how often t tests reject its true parameters."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import fccm_rs as fc
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Law = Literal["normal", "t"]

RETURNS = Path(__file__).parents[1] / "tests" / "data" / "dem_gbp.csv"
GARCH = {"constant": 0.0, "omega": 0.1, "alpha[1]": 0.15, "beta[1]": 0.75}
EGARCH = {"constant": 0.0, "omega": 0.0, "alpha[1]": 0.25, "gamma[1]": -0.1, "beta[1]": 0.9}


def shocks(params: dict[str, float], first_variance: float, steps: int, paths: int) -> Floats:
    """A row a step. The model is EGARCH if it has a γ, and the law is Student's if it has a ν."""
    rng = np.random.default_rng(1)
    omega, alpha, beta = (params[name] for name in ("omega", "alpha[1]", "beta[1]"))
    nu = params.get("nu")
    shape = (steps, paths)
    draws = rng.standard_t(nu, shape) * np.sqrt(1 - 2 / nu) if nu else rng.normal(size=shape)
    variance = np.full(paths, first_variance)
    rows = []
    for z in draws:
        rows.append(np.sqrt(variance) * z)
        if "gamma[1]" in params:
            news = alpha * (np.abs(z) - np.sqrt(2 / np.pi)) + params["gamma[1]"] * z
            variance = np.exp(omega + news) * variance**beta
        else:
            variance = omega + (alpha * z**2 + beta) * variance
    return np.array(rows)


def print_coverage(law: Law) -> None:
    fit = fc.fit_garch(np.loadtxt(RETURNS, skiprows=1), distribution=law)
    ahead = fit.forecast(20)
    values = fit.params["constant"] + shocks(fit.params, fit.variances(1)[0], 20, 200_000)
    intervals = [ahead.interval(alpha) for alpha in (0.5, 0.2, 0.05, 0.002)]
    for step in (0, 4, 19):
        inside = [(low[step] < values[step]) & (values[step] < up[step]) for low, up in intervals]
        print(f"| {law} | {step + 1} |", *(f"{100 * one.mean():.1f} |" for one in inside))


def print_rejections(model: Literal["garch", "egarch"], truth: dict[str, float], law: Law) -> None:
    sample = shocks(truth, 1.0, 1800, 200)[300:]
    fits = [fc.fit_garch(z, model=model, distribution=law) for z in sample.T]
    print(f"{model}, ν = {truth.get('nu', '∞')}, fitted as {law}:")
    for name in fits[0].params:
        ratios = [(fit.params[name] - truth[name]) / fit.std_errors[name] for fit in fits]
        print(f"  {name:9} {np.mean(np.abs(ratios) > 1.96):.1%}")


if __name__ == "__main__":
    print_coverage("normal")
    print_coverage("t")
    print_rejections("garch", GARCH, "normal")
    print_rejections("garch", GARCH | {"nu": 6}, "t")
    print_rejections("garch", GARCH | {"nu": 6}, "normal")
    print_rejections("egarch", EGARCH, "normal")
