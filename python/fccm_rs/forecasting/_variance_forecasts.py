"""The expected variance of each coming shock. A step's value does not depend on the later steps."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._base.validation import DEFAULT_SEED, Floats
from ..errors import InputError
from ._variance_equation import VarianceEquation

_MEAN_NORMAL_SIZE = math.sqrt(2 / math.pi)
_RAREST = 1e-4  # the share of Student's shocks that EGARCH's expected variance leaves out
_QUADRATURE_NODES = 200
_PATHS = 10_000
_FARTHEST_BEYOND_SAMPLE = 2  # EGARCH's deviation is exponential in the last shock, and may pass it


def expected_variances(fitted: Any, steps: int, scale: float) -> Floats:
    """Those that follow an arch result's sample, for shocks `scale` times its own."""
    equation = VarianceEquation.of(fitted.model.volatility, fitted.params)
    # The latest comes first, as the coefficients do.
    shocks = np.asarray(fitted.resid)[::-1][: equation.lags]
    deviations = np.asarray(fitted.conditional_volatility)[::-1][: equation.lags]
    method = {"egarch": _of_egarch, "parch": _of_parch}.get(equation.family, _of_garch)
    with np.errstate(over="ignore", invalid="ignore"):
        variances = method(equation, shocks, deviations, steps) * scale**2
    return require_representable(variances)


def require_representable(variances: Floats) -> Floats:
    """Refuses forecast variances that have overflowed or vanished."""
    held = np.isfinite(variances) & (variances > 0)
    if not held.all():
        raise InputError(
            f"the model's variance leaves the range of a float at step {held.argmin() + 1}; "
            "ask for fewer steps, or try another model"
        )
    return variances


def law_notes(fitted: Any, steps: int) -> tuple[str, ...]:
    """What holds of intervals that are the shocks' law times each step's standard error."""
    equation = VarianceEquation.of(fitted.model.volatility, fitted.params)
    notes = []
    if equation.degrees is not None:
        notes.append(
            f"The intervals are Student's t with {equation.degrees:.3g} degrees of freedom."
        )
    if steps > 1 and (equation.family != "constant" or equation.degrees is not None):
        notes.append(
            "The fitted law is exact one step after the last value seen. Later intervals keep its "
            "shape at their own variance, so their level is approximate, most of all in the tails."
        )
    if steps > 1 and equation.family == "egarch" and equation.degrees is not None:
        notes.append(
            "With t shocks EGARCH has no finite variance after the first step; "
            f"the standard errors leave out the largest shock in {1 / _RAREST:,.0f}."
        )
    excess = math.sqrt(expected_variances(fitted, 1, 1.0)[0]) / np.nanmax(np.abs(fitted.resid))
    if excess > _FARTHEST_BEYOND_SAMPLE:
        notes.append(
            f"The next deviation is {excess:.3g} times the largest shock so far. The sample says "
            "nothing of such a size; try another model."
        )
    return tuple(notes)


def _known_part(equation: VarianceEquation, past: Floats, steps: int) -> Floats:
    """ω, and what the sample adds to each step. `past[i, j]` is the term of lag j + 1 of the
    observation i before the last."""
    known = np.full(steps, equation.omega)
    for step in range(min(steps, equation.lags)):
        known[step] += np.trace(past, offset=step)
    return known


def _recursion(weights: Floats, inputs: Floats) -> Floats:
    """xₜ = inputₜ + Σ weightⱼ xₜ₋ⱼ, from zeros."""
    from scipy.signal import lfilter

    outputs: Floats = lfilter([1.0], np.r_[1.0, -weights], inputs)
    return outputs


def _of_garch(equation: VarianceEquation, shocks: Floats, deviations: Floats, steps: int) -> Floats:
    """Exact: a coming shock's square has the mean σ², and half of that is from falls."""
    past = (
        np.outer(shocks**2, equation.alpha)
        + np.outer(np.minimum(shocks, 0) ** 2, equation.gamma)
        + np.outer(deviations**2, equation.beta)
    )
    weights = equation.alpha + equation.gamma / 2 + equation.beta
    return _recursion(weights, _known_part(equation, past, steps))


def _of_egarch(
    equation: VarianceEquation, shocks: Floats, deviations: Floats, steps: int
) -> Floats:
    """ln σ² is a known part and a sum over independent shocks, so E σ² is a product (Nelson, 1991).

    The shock j steps earlier adds aⱼ(|z| − √(2/π)) + gⱼz, where a and g follow from α and γ.
    """
    standardised = shocks / deviations
    past = (
        np.outer(np.abs(standardised) - _MEAN_NORMAL_SIZE, equation.alpha)
        + np.outer(standardised, equation.gamma)
        + np.outer(2 * np.log(deviations), equation.beta)
    )
    known = _recursion(equation.beta, _known_part(equation, past, steps))
    size, sign = (
        _recursion(equation.beta, np.r_[0.0, weights, np.zeros(steps)][:steps])
        for weights in (equation.alpha, equation.gamma)
    )
    after_rise = _mean_exponential(size + sign, equation.degrees)
    after_fall = _mean_exponential(size - sign, equation.degrees)
    log_factors = np.log((after_rise + after_fall) / 2) - size * _MEAN_NORMAL_SIZE
    variances: Floats = np.exp(known + np.cumsum(log_factors))
    return variances


def _mean_exponential(rates: Floats, degrees: float | None) -> Floats:
    """E exp(rate |z|). Under Student's law that is infinite, so its rarest values are left out."""
    from scipy import special

    if degrees is None:
        return np.asarray(special.erfcx(-rates / math.sqrt(2)))  # 2 exp(rate²/2) Φ(rate)
    nodes, weights = special.roots_legendre(_QUADRATURE_NODES)
    t = (nodes + 1) / 2 * -special.stdtrit(degrees, _RAREST / 2)
    weights = weights * (1 + t**2 / degrees) ** (-(degrees + 1) / 2)
    sizes = t * math.sqrt(1 - 2 / degrees)
    means: Floats = np.sum(np.exp(np.outer(rates, sizes)) * weights, axis=1) / weights.sum()
    return means


def _of_parch(equation: VarianceEquation, shocks: Floats, deviations: Floats, steps: int) -> Floats:
    """Simulated, since only E σ^δ has a formula. Each step deals the same shocks out afresh."""

    def terms(standardised: Floats) -> Floats:
        """What multiplies σ^δ: a row a shock, a column a lag."""
        tilted = np.abs(standardised)[:, None] - np.outer(standardised, equation.gamma)
        multipliers: Floats = equation.alpha * tilted**equation.delta + equation.beta
        return multipliers

    past = terms(shocks / deviations) * deviations[:, None] ** equation.delta
    coming = terms(_stratified_shocks(equation.degrees))
    rng = np.random.default_rng(DEFAULT_SEED)
    pending = np.zeros((_PATHS, equation.lags))  # what each path's shocks add to the next steps
    variances = np.empty(steps)
    for step, known in enumerate(_known_part(equation, past, steps)):
        powers = known + pending[:, 0]
        variances[step] = np.mean(powers ** (2 / equation.delta))
        later = np.c_[pending[:, 1:], np.zeros(_PATHS)]
        pending = later + powers[:, None] * coming[rng.permutation(_PATHS)]
    return variances


def _stratified_shocks(degrees: float | None) -> Floats:
    """The law cut into equally likely slices, and each one's root mean square with its sign.

    Their variance is exactly 1 however heavy the tails, which that of random draws is not.
    """
    from scipy import special

    slices = _PATHS // 2
    edges = np.linspace(0, 1, slices + 1)
    # z²/2 is gamma, and z²/(ν − 2 + z²) is beta. So are their laws when weighted by z².
    if degrees is None:
        variance_below = special.gammainc(1.5, special.gammaincinv(0.5, edges))
    else:
        half = degrees / 2
        variance_below = special.betainc(1.5, half - 1, special.betaincinv(0.5, half, edges))
    sizes = np.sqrt(slices * np.diff(variance_below))
    return np.concatenate([-sizes, sizes])
