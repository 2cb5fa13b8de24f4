"""What the VAR and the error-correction model share: the core fits them, and draws from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from .. import _core
from .._base.text import Paragraph, Report
from .._base.timeline import Horizon
from .._base.validation import Floats, as_choice, as_level
from ..estimation import Lags, as_steps, future_regressors
from ..results import coefficient_grid, likelihood_facts, on_demand
from ..simulation import Progress, Simulation, reporting
from ._data import System
from ._fit import VectorFields, VectorFit, vector_fields
from ._lag_choice import LagChoice
from ._model import Model
from ._responses import VectorForecast, vector_forecast

_MOST_PRINTED = 400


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
        horizon = Horizon.of(self.system.dates if names else None, steps)
        kernel = self.kernel(steps, future_regressors(future, names, horizon))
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
        return Report(self.name, *blocks, likelihood_facts(self))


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
