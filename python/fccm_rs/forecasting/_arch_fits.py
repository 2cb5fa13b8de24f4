"""Fits by the arch package, of which the degenerate ones are rejected."""

from __future__ import annotations

import math
from importlib import import_module
from typing import Any

import numpy as np

from .. import _core
from .._base.extras import import_extra
from .._base.validation import DEFAULT_SEED, Floats, as_choice, as_integer
from .._base.warning import foreign_call, warn
from ..errors import InputError

MODELS = ("arch", "garch", "igarch", "egarch", "tarch", "parch")
_MOST_LAGS = 20
_MOST_CORRELATED = 0.6
# A variance this many times below the sample's is the likelihood feeding on repeated values.
_COLLAPSED = 1e6
_FEWEST_DEGREES = 2.1  # arch stops Student's t at 2.05, where its variance is about to vanish


def arch_modules() -> tuple[Any, Any]:
    """`arch.univariate`, and our additions to it."""
    with foreign_call():
        arch = import_extra("arch.univariate", "garch", "volatility models need arch")
        return arch, import_module(f"{__package__}._arch")


def shock_law(distribution: str) -> Any:
    arch, _ = arch_modules()
    return {"normal": arch.Normal, "t": arch.StudentsT}[
        as_choice("distribution", distribution, ("normal", "t"))
    ]()


def variance_process(model: str, p: object, q: object, asymmetry: object = None) -> Any:
    """A validated process, with p lags of the shocks and q of the variance."""
    as_choice("model", model, MODELS)
    shocks = as_integer("p", p, 1, _MOST_LAGS)
    memory = as_integer("q", q, int(model == "igarch"), _MOST_LAGS)
    if asymmetry is not None:
        if model not in ("egarch", "tarch", "parch"):
            raise InputError("asymmetry goes with 'egarch', 'tarch' or 'parch'")
        asymmetry = as_integer(
            "asymmetry", asymmetry, 0, shocks if model == "parch" else _MOST_LAGS
        )
    return arch_modules()[1].processes(model, shocks, asymmetry, memory)


def expected_variances(fitted: Any, steps: int) -> Floats:
    """An arch result's variance forecasts, simulated where it has no formula for them."""
    try:
        found = fitted.forecast(horizon=steps)
    except ValueError:
        shocks = np.asarray(fitted.std_resid)
        rng = np.random.default_rng(DEFAULT_SEED)
        found = fitted.forecast(
            horizon=steps,
            method="simulation",
            simulations=2000,
            rng=lambda size: rng.choice(shocks[np.isfinite(shocks)], size),
        )
    variances: Floats = found.residual_variance.to_numpy()[-1]
    return variances


def _forgets_its_start(fit: Any, shocks: Floats) -> bool:
    """Whether an error in EGARCH's log variance dies out along the sample (Wintenberger, 2013).

    It does not do so for long where large shocks lower the variance.
    """
    process = fit.model.volatility
    longest = max(process.p, process.o, process.q)
    size, sign, memory = (
        np.array([fit.params.get(f"{name}[{lag}]", 0.0) for lag in range(1, longest + 1)])
        for name in ("alpha", "gamma", "beta")
    )
    # Row t has the weights of that time's error in each of the next ones.
    weights = memory - (np.outer(np.abs(shocks), size) + np.outer(shocks, sign)) / 2
    pending = np.ones(longest)
    growth = 0.0
    for row in weights:
        pending = np.r_[pending[1:], 0] + pending[0] * row
        largest = np.abs(pending).max() + 1e-300
        pending /= largest
        growth += math.log(largest)
    return bool(size.sum() >= 0 and growth < 0)


def fault_of(fit: Any) -> str:
    """Why a fit is not to be trusted, if it is not. arch reports success for all but the first."""
    if fit.convergence_flag or not np.isfinite(fit.bic):
        return "the search did not converge"
    used = np.isfinite(np.asarray(fit.resid))
    residuals = np.asarray(fit.resid)[used]
    deviations = np.asarray(fit.conditional_volatility)[used]
    variance = np.mean(residuals**2)
    if deviations.min() ** 2 * _COLLAPSED < variance:
        return "its variance collapses to zero, as it does on a run of equal values"
    if fit.params.get("nu", math.inf) < _FEWEST_DEGREES:
        return "its tails are too heavy to have a variance"
    if fit.model.volatility.name == "EGARCH" and not _forgets_its_start(
        fit, residuals / deviations
    ):
        return "large shocks lower its variance, which then never forgets its start"
    constant = -len(residuals) / 2 * math.log(2 * math.pi * math.e * variance)
    if (
        fit.model.volatility.name != "IGARCH"
        and fit.loglikelihood < constant - len(residuals) / 100 - 1
    ):
        return "it fits worse than a constant variance"
    return ""


def warn_if_autocorrelated(residuals: Floats, cure: str) -> None:
    """Swings of the mean would pass for swings of the variance."""
    if (first := _core.acf(residuals, 1)[1]) > _MOST_CORRELATED:
        warn(f"the shocks are not white (their first autocorrelation is {first:.2f}); {cure}")


def fitted(model: Any) -> Any:
    """arch's fit. If that is degenerate, the fit from a calm start is tried in its place."""
    with foreign_call():
        found = model.fit(disp="off", show_warning=False, options={"maxiter": 500})
        if fault_of(found):
            calm = _calm_start(model, found)
            again = model.fit(
                disp="off", show_warning=False, starting_values=calm, options={"maxiter": 500}
            )
            return found if fault_of(again) else again
    return found


def _calm_start(model: Any, found: Any) -> Floats:
    """For a series of variance 1: a weak reaction to shocks, and a middling memory."""
    logs = model.volatility.name == "EGARCH"
    usual = {
        "omega": 0.0 if logs else 0.4,
        "alpha[1]": 0.1,
        "beta[1]": 0.5,
        "delta": 2.0,
        "nu": 8.0,
    }
    start = np.array([usual.get(name, 0.0) for name in found.params.index])
    start[: model.num_params] = model.starting_values()
    return start
