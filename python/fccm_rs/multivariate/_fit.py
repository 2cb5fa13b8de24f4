"""What every fitted vector model offers."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np

from .. import _core
from .._base.validation import Floats, as_flag, as_integer, as_level
from ..errors import InputError
from ..estimation import MAX_STEPS, as_steps
from ..results import Result
from ..simulation import Progress, Simulation
from ._data import System
from ._responses import VectorResponses

_NEAR_UNIT_ROOT = 0.97


def largest_root(coefficients: Floats, unit_roots: int = 0) -> float:
    """The modulus of the largest inverse root of A₁…Aₚ, but for so many that are nearest to 1."""
    lags, count, _ = coefficients.shape
    if not lags:
        return 0.0
    companion = np.eye(lags * count, k=-count)
    companion[:count] = np.hstack(list(coefficients))
    roots = np.linalg.eigvals(companion)
    return float(np.abs(roots[np.argsort(np.abs(roots - 1))[unit_roots:]]).max(initial=0))


def explosive_advice(count: int, unit_roots: int) -> str:
    if not unit_roots:
        return "Difference the series, or test them with johansen_test."
    lower = "Try a lower rank. " * (unit_roots < count)
    return f"{lower}A series may need a second difference; see integration_order."


def _draws_for_bands(
    reps: int, seed: int | None, threads: int | None, progress: Progress, alpha: float
) -> Simulation | None:
    if reps is False or as_integer("reps", reps, 0) == 0:
        return None
    return Simulation.of(reps, seed, threads, progress, alpha / 2)


class VectorFields(TypedDict):
    """The fields of a `VectorFit`."""

    names: tuple[str, ...]
    nobs: int
    coefficients: Floats
    covariance: Floats
    loglik: float
    aic: float
    bic: float
    hqic: float
    residuals: Any
    system: System


def vector_fields(
    system: System, ar: Floats, covariance: Floats, residuals: Floats, loglik: float, free: int
) -> VectorFields:
    """`free` counts the coefficients, to which the covariance's entries are added."""
    count = len(system.names)
    free += count * (count + 1) // 2
    log_n = math.log(len(residuals))
    return {
        "names": system.names,
        "nobs": system.nobs,
        "coefficients": ar,
        "covariance": covariance,
        "loglik": loglik,
        "aic": 2 * (free - loglik),
        "bic": free * log_n - 2 * loglik,
        "hqic": 2 * (free * math.log(log_n) - loglik),
        "residuals": system.framed(residuals, system.dates),
        "system": system,
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class VectorFit(Result):
    """The base of `VarFit`, `VecmFit` and `VarmaFit`.

    Attributes
    ----------
    coefficients
        A₁…Aₚ of the model in levels: `coefficients[l, i, j]` is the weight of series j at lag
        l + 1 in the equation of series i.
    covariance, residuals
        The shocks' covariance, and their estimates with time down the rows.
    """

    names: tuple[str, ...]
    nobs: int
    coefficients: Floats
    covariance: Floats
    loglik: float
    aic: float
    bic: float
    hqic: float
    residuals: Any = field(repr=False)
    system: System = field(repr=False)

    @property
    def name(self) -> str:
        raise NotImplementedError

    @property
    def unit_roots(self) -> int:
        return 0

    def _moving_average(self) -> Floats:
        return np.empty(0)

    def _bands(self, asked: str, alpha: float, run: Simulation) -> list[Floats] | None:
        return None

    def _order(self, order: Sequence[str | int] | None) -> list[int]:
        if order is None:
            return list(range(len(self.names)))
        given = order if isinstance(order, Iterable) and not isinstance(order, str) else [order]
        places = [place for one in given for place in self.system.positions("order", one)]
        if sorted(places) != list(range(len(self.names))):
            raise InputError(f"order must name each of {', '.join(self.names)} once")
        return places

    def _shocks(
        self, steps: int, order: list[int], measure: str, alpha: float, run: Simulation | None
    ) -> VectorResponses:
        count = len(self.names)
        asked = json.dumps({"steps": steps, "order": order, "measure": measure})
        dynamics = {
            "series": count,
            "ar": self.coefficients.transpose(1, 0, 2).ravel().tolist(),
            "ma": self._moving_average().ravel().tolist(),
            "covariance": self.covariance.ravel().tolist(),
        }
        values = _core.vector_responses(json.dumps(dynamics), asked).reshape(-1, count, count)
        ends = run and self._bands(asked, alpha, run)
        first = int(measure == "shares")
        return VectorResponses(
            names=self.names,
            measure=measure,
            order=tuple(self.names[place] for place in order),
            horizons=tuple(range(first, first + steps + 1)),
            values=values,
            lower=ends[0].reshape(values.shape) if ends else None,
            upper=ends[1].reshape(values.shape) if ends else None,
            alpha=alpha,
            reps=run.reps if run and ends else None,
            seed=run.seed if run and ends else None,
        )

    def responses(
        self,
        steps: int = 10,
        *,
        structural: bool = False,
        order: Sequence[str | int] | None = None,
        cumulative: bool = False,
        alpha: float = 0.05,
        reps: int = 999,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> VectorResponses:
        """Each series' response to each shock at horizons 0 to `steps`, with bootstrap bands.

        A plain shock is one unit of one series' error. `structural` shocks are orthogonal, of one
        standard deviation, and act within a period in the `order` given, by default the data's
        (Sims, 1980); an `order` implies them. The bands resample the residuals, fit the model again
        with its lags, and correct for the bias of least squares (Kilian, 1998), so they need not be
        centred on the estimate. `reps=0` leaves them out.
        """
        alpha = as_level("alpha", alpha)
        is_orthogonal = as_flag("structural", structural) or order is not None
        places = self._order(order) if is_orthogonal else []
        run = _draws_for_bands(reps, seed, threads, progress, alpha)
        measure = "cumulative" if as_flag("cumulative", cumulative) else "responses"
        return self._shocks(as_integer("steps", steps, 0, MAX_STEPS), places, measure, alpha, run)

    def variance_shares(
        self,
        steps: int = 10,
        *,
        order: Sequence[str | int] | None = None,
        alpha: float = 0.05,
        reps: int = 999,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> VectorResponses:
        """Each structural shock's share in each series' forecast variance, 1 to `steps` ahead.

        The options are those of `responses`. A band never reaches a share of exactly zero, so it
        is no test of one; `granger_test` is.
        """
        alpha = as_level("alpha", alpha)
        run = _draws_for_bands(reps, seed, threads, progress, alpha)
        return self._shocks(as_steps(steps) - 1, self._order(order), "shares", alpha, run)

    def structural_form(
        self, order: Sequence[str | int] | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """B, the matrices BAₗ, and the variances of the uncorrelated shocks Buₜ.

        B has a unit diagonal, and lets each series depend on the present of those before it in
        `order`.
        """
        impact = self._shocks(0, self._order(order), "responses", 0.05, None).values[0]
        present = np.linalg.inv(impact / np.diag(impact))
        return present, present @ self.coefficients, np.diag(impact) ** 2

    def caution(self) -> str:
        root = largest_root(self.coefficients, self.unit_roots)
        if root >= 1:
            cure = explosive_advice(len(self.names), self.unit_roots)
            return f"The model is explosive (root {root:.3f}), so do not trust it far ahead. {cure}"
        if root > _NEAR_UNIT_ROOT and not self.unit_roots:
            return (
                f"A root of {root:.3f} may be a unit root, and the intervals far ahead are then "
                "too narrow; see johansen_test."
            )
        return ""

    def plot(self, ax: Any = None) -> Any:
        """The structural responses."""
        return self.responses(structural=True).plot(ax)
