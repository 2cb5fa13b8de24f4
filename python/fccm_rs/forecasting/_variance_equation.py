"""The coefficients of a variance model, read from arch's process and parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._base.validation import Floats

_FAMILIES = {
    "ConstantVariance": "constant",
    "GARCH": "garch",
    "IGARCH": "igarch",
    "EGARCH": "egarch",
    "APARCH": "parch",
}
_ON_THE_BOUND = 1e-8


def family_of(process: Any) -> str:
    """The form of an arch process's equation. That of ARCH and TARCH is "garch"."""
    kinds = (kind.__name__ for kind in type(process).__mro__)
    return next(_FAMILIES[kind] for kind in kinds if kind in _FAMILIES)


class VarianceEquation(NamedTuple):
    """With shocks a = σz and a sum over the lags, each family's equation is:

    - "garch", "igarch": σ² = ω + Σ (α + γ[a < 0]) a² + βσ²
    - "egarch": ln σ² = ω + Σ α(|z| − √(2/π)) + γz + β ln σ²
    - "parch": σ^δ = ω + Σ α(|a| − γa)^δ + βσ^δ

    α, γ and β have one length. z has variance 1, and is normal unless it has `degrees` of freedom.
    """

    family: str
    omega: float
    alpha: Floats
    gamma: Floats
    beta: Floats
    delta: float
    degrees: float | None

    @classmethod
    def of(cls, process: Any, params: Mapping[str, float]) -> VarianceEquation:
        family = family_of(process)
        lags = range(1, max(getattr(process, order, 1) for order in "poq") + 1)
        alpha, gamma, beta = (
            np.array([params.get(f"{name}[{lag}]", 0.0) for lag in lags])
            for name in ("alpha", "gamma", "beta")
        )
        if family == "igarch":
            beta[process.q - 1] = max(1 - alpha.sum() - beta.sum(), 0)
        omega = params["sigma2" if family == "constant" else "omega"]
        return cls(family, omega, alpha, gamma, beta, params.get("delta", 2.0), params.get("nu"))

    @property
    def lags(self) -> int:
        return len(self.beta)

    @property
    def is_idle(self) -> bool:
        """Whether it has terms for the shocks, and they have all but vanished."""
        # PARCH's γ acts only through its α.
        reactions = self.alpha if self.family == "parch" else np.r_[self.alpha, self.gamma]
        return self.family != "constant" and bool(np.abs(reactions).max() < 1e-4)

    @property
    def ignores_falls(self) -> bool:
        """Whether TARCH's α + γ, the weight of a fall, is zero at a lag where a rise has some."""
        is_on_bound = (self.alpha + self.gamma < _ON_THE_BOUND) & (self.alpha > _ON_THE_BOUND)
        return self.family == "garch" and bool(is_on_bound.any())

    @property
    def has_cusps(self) -> bool:
        """With a power of at most 1, PARCH's likelihood has a spike wherever a shock is zero."""
        return self.delta <= 1

    @property
    def persistence(self) -> float:
        """The sum that the search keeps at 1 or below."""
        if self.family == "egarch":
            return float(self.beta.sum())
        asymmetry = 0.0 if self.family == "parch" else self.gamma.sum() / 2
        return float(self.alpha.sum() + asymmetry + self.beta.sum())


def without_rounding(params: Mapping[str, float]) -> dict[str, float]:
    """An α or a β that the search left beside its bound of zero is zero."""
    return {
        name: 0.0 if name.startswith(("alpha", "beta")) and abs(value) < _ON_THE_BOUND else value
        for name, value in params.items()
    }


def cautions_of(fitted: Any, std_errors: Iterable[float]) -> list[str]:
    """What a reader of an arch result's estimates and standard errors must know."""
    equation = VarianceEquation.of(fitted.model.volatility, fitted.params)
    missing = np.isnan(list(std_errors))
    if equation.is_idle:
        return ["The variance does not react to shocks, so its other estimates mean nothing."]
    cautions = []
    if equation.family != "igarch" and equation.persistence > 0.999:
        cautions.append("The persistence is at its bound of 1, where t tests fail; try 'igarch'.")
    if equation.ignores_falls:
        cautions.append("α + γ is at its bound of 0, so the two share one standard error.")
    if equation.has_cusps:
        cautions.append("With delta at most 1 there are no standard errors.")
    elif missing.all():
        cautions.append("The likelihood has no curvature here, so there are no standard errors.")
    elif missing.any():
        cautions.append("An estimate on its bound has no standard error, and is taken as known.")
    return cautions
