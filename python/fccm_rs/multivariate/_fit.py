"""What every fitted vector model offers."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict

import numpy as np

from .. import _core
from .._base.text import Grid, Paragraph, Report, facts
from .._base.validation import Floats, as_choice, as_integer, as_level
from ..errors import InputError
from ..estimation import MAX_STEPS, Lags, as_steps, future_regressors
from ..results import Result, coefficient_grid, on_demand
from ..simulation import Progress, Simulation, reporting
from ._data import System
from ._lag_choice import LagChoice
from ._model import Model
from ._responses import VectorForecast, VectorResponses, vector_forecast

_NEAR_UNIT_ROOT = 0.97
_MOST_PRINTED = 400


def largest_root(coefficients: Floats, unit_roots: int = 0) -> float:
    """The modulus of the largest inverse root of A₁…Aₚ, but for so many that are nearest to 1."""
    lags, count, _ = coefficients.shape
    if not lags:
        return 0.0
    companion = np.eye(lags * count, k=-count)
    companion[:count] = np.hstack(list(coefficients))
    roots = np.linalg.eigvals(companion)
    return float(np.abs(roots[np.argsort(np.abs(roots - 1))[unit_roots:]]).max(initial=0))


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
        given = [order] if isinstance(order, str | int) else order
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
        places = self._order(order) if structural or order is not None else []
        run = Simulation.of(reps, seed, threads, progress, alpha / 2) if reps != 0 else None
        measure = "cumulative" if cumulative else "responses"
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
        run = Simulation.of(reps, seed, threads, progress, alpha / 2) if reps != 0 else None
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
            return (
                f"The model is explosive (root {root:.3f}), so do not trust it far ahead. "
                "Difference the series, or see johansen_test."
            )
        if root > _NEAR_UNIT_ROOT and not self.unit_roots:
            return (
                f"A root of {root:.3f} may be a unit root, and the intervals far ahead are then "
                "too narrow; see johansen_test."
            )
        return ""

    def _figures(self) -> Grid:
        return facts(
            [
                ("log-likelihood", f"{self.loglik:.3f}"),
                ("AIC, BIC, HQ", f"{self.aic:.2f}, {self.bic:.2f}, {self.hqic:.2f}"),
                ("observations", f"{self.nobs:,}"),
            ]
        )

    def plot(self, ax: Any = None) -> Any:
        """The structural responses."""
        return self.responses(structural=True).plot(ax)


def _std_errors(fit: RegressionFit) -> Floats:
    return fit.kernel().std_errors().reshape(fit.params.shape)


@dataclass(frozen=True, eq=False, kw_only=True)
class RegressionFit(VectorFit):
    """The base of `VarFit` and `VecmFit`, which the core fits.

    Attributes
    ----------
    lags, lag_choice
        The order, or a tuple of the only lags used; and the comparison behind it, if it was chosen.
    params, std_errors, labels
        A row of coefficients for each equation, their standard errors, and the columns' names.
    """

    lags: Lags
    lag_choice: LagChoice | None
    labels: tuple[str, ...]
    params: Floats
    std_errors: Floats = on_demand(_std_errors)
    model: Model = field(repr=False)

    def kernel(self, steps: int = 0, future: Sequence[Floats] = ()) -> _core.VectorFit:
        return self.model.fit(self.system.values, steps, future)

    def _bands(self, asked: str, alpha: float, run: Simulation) -> list[Floats]:
        with reporting(run.progress, "simulating") as report:
            return self.kernel().bands(asked, alpha, (run.reps, run.seed, run.threads, report))

    def forecast(
        self,
        steps: int = 10,
        *,
        future: Any = None,
        alpha: float = 0.05,
        method: Literal["asymptotic", "bootstrap"] = "asymptotic",
        reps: int = 999,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> VectorForecast:
        """Forecasts with Gaussian intervals. `future` holds the regressors' next values.

        "asymptotic" intervals take the estimates as true, as statsmodels does. "bootstrap" adds
        their error, which matters in a short sample.
        """
        steps = as_steps(steps)
        names = self.model.terms.regressors.names
        kernel = self.kernel(steps, future_regressors(future, names, steps, self.system.dates))
        mean, deviation = kernel.forecast(steps)
        note = "The intervals take the estimates as true; method='bootstrap' adds their error."
        if as_choice("method", method, ("asymptotic", "bootstrap")) == "bootstrap":
            run = Simulation.of(reps, seed, threads, progress, 0.05)
            with reporting(run.progress, "simulating") as report:
                deviation = kernel.full_deviations(steps, (run.reps, run.seed, run.threads, report))
            note = (
                f"The intervals include the estimates' error ({run.reps:,} draws, seed {run.seed})."
            )
        rows = (mean.reshape(steps, -1), deviation.reshape(steps, -1))
        alpha = as_level("alpha", alpha)
        return vector_forecast(self.system, *rows, alpha, f"a {self.name}", note, self.caution())

    def _season(self) -> str:
        period = self.model.terms.period
        return f"It has dummies for a season of {period}, each against the last." * (period > 1)

    def _findings(self) -> list[Paragraph]:
        return []

    def describe(self) -> Report:
        blocks = [
            self.lag_choice.verdict() if self.lag_choice else "",
            self._season(),
            self.caution(),
            *self._findings(),
        ]
        if self.params.size > _MOST_PRINTED:
            blocks.append(f"The {self.params.size:,} coefficients are in params.")
        elif self.labels:
            of = "" if self.model.rank is None else "the change in "
            degrees = None if of else len(self.residuals) - len(self.labels)
            for name, values, errors in zip(self.names, self.params, self.std_errors, strict=True):
                blocks += [
                    f"Equation of {of}{name}:",
                    coefficient_grid(self.labels, values, errors, degrees),
                ]
        return Report(self.name, *blocks, self._figures())


class RegressionFields(VectorFields):
    """The fields of a `RegressionFit`, but for those of its lags."""

    labels: tuple[str, ...]
    params: Floats
    model: Model


def regression_fields(system: System, model: Model) -> tuple[RegressionFields, Floats]:
    """Those fields, and the relations with a row for each."""
    count = len(system.names)
    rank = model.rank or 0
    kernel = model.fit(system.values)
    slopes, relations, ar, covariance, residuals = kernel.estimates()
    change = "" if model.rank is None else "change in "
    labels = [
        *model.terms.names,
        *(f"{change}{name} at lag {lag}" for lag in model.lags for name in system.names),
        *(f"relation {i + 1}" for i in range(rank)),
    ]
    long_run = (len(model.span) or count) + len(model.inside.names)
    shared = vector_fields(
        system,
        ar.reshape(count, model.order, count).transpose(1, 0, 2),
        covariance.reshape(count, count),
        residuals.reshape(-1, count),
        kernel.loglik,
        len(slopes) + rank * (long_run - rank - len(model.held)),
    )
    params = slopes.reshape(count, len(labels))
    fields: RegressionFields = {**shared, "labels": tuple(labels), "params": params, "model": model}
    return fields, relations.reshape(rank, count + len(model.inside.names))
