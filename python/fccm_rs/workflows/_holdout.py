"""`compare_forecasts`: models judged by their errors on values that they have not seen."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.calendar import Calendar, first_mismatch
from .._base.intake import read
from .._base.many import as_many
from .._base.text import Grid, Paragraph, Report, listing, percent, probability
from .._base.timeline import Timeline
from .._base.validation import (
    Dates,
    Floats,
    as_floats,
    as_level,
    index_of,
    on_dates,
    require_squarable,
)
from .._base.warning import silenced
from ..errors import FccmWarning, InputError
from ..estimation import as_steps, require_room
from ..multivariate import System, fit_var
from ..results import Result
from ..unit_root import when
from ._backtest import origins_of
from ._forecast import forecast

if TYPE_CHECKING:
    import pandas as pd

Forecaster = Callable[[Any, int], Any]
_USUAL_ORIGINS = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class ForecastComparison(Result):
    """The outcome of `compare_forecasts`. Matrices have models down and series across.

    Attributes
    ----------
    mse, mae
        The mean squared and absolute errors, over all origins and steps.
    best, pvalues
        The model with the lowest `mse` for each series; and the p-value that each model is as
        accurate as the first, NaN where the origins are too few or not consecutive.
    errors
        Each value less its forecast, by model, origin, step and series.
    """

    models: tuple[str, ...]
    names: tuple[str, ...]
    steps: int
    origins: tuple[int, ...]
    alpha: float
    best: dict[str, str]
    mse: Floats
    mae: Floats
    pvalues: Floats
    errors: Floats = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each model and series: mse, mae, pvalue."""
        import pandas as pd

        index = pd.MultiIndex.from_product([self.models, self.names], names=["model", "series"])
        columns = {"mse": self.mse, "mae": self.mae, "pvalue": self.pvalues}
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index)

    def verdict(self) -> str:
        best = listing([f"{model} for {name}" for name, model in self.best.items()])
        clear = [
            f"{model} is {word} for {listing(np.array(self.names)[found].tolist())}"
            for model, mse, pvalues in zip(self.models, self.mse, self.pvalues, strict=True)
            for word, side in (("better", mse < self.mse[0]), ("worse", mse > self.mse[0]))
            if (found := side & (pvalues <= self.alpha)).any()
        ]
        beside = f"Beside {self.models[0]}, at the {percent(self.alpha)} level,"
        tests = f"{beside} {'; '.join(clear) or 'no difference is clear'}."
        if np.isnan(self.pvalues).all():
            tests = (
                "These origins cannot tell whether that is more than chance; "
                f"the test needs {4 * (self.steps + 1)} consecutive ones."
            )
        return f"The lowest squared error is that of {best}. {tests}"

    def describe(self) -> Report:
        blocks: list[Paragraph] = [f"Origins: {len(self.origins)}. Steps from each: {self.steps}."]
        for j, name in enumerate(self.names):
            columns = [
                ("mean square", (f"{value:.4g}" for value in self.mse[:, j])),
                ("mean absolute", (f"{value:.4g}" for value in self.mae[:, j])),
                ("p-value", ("" if np.isnan(p) else probability(p) for p in self.pvalues[:, j])),
            ]
            blocks.append(Grid.by_columns((name, self.models), *columns))
        return Report("Forecasts compared", self.verdict(), *blocks)


def _one_at_a_time(data: Any, steps: int) -> Any:
    system = System.of(data)
    means = [forecast(on_dates(z, system.dates), steps).mean for z in system.values]
    return system.framed(np.column_stack(means), index_of(means[0]))


def _naive(data: Any, steps: int) -> Any:
    return np.repeat(np.asarray(data)[-1:], steps, axis=0)


def _forecasts(
    model: Forecaster, known: Any, steps: int, names: tuple[str, ...]
) -> tuple[Floats, Dates]:
    """A row for each step and a column for each series, with the dates that the model gave them."""
    found, count = model(known, steps), len(names)
    labels = tuple(map(str, getattr(found, "columns", getattr(found, "names", names))))
    if isinstance(found, Result):
        if not hasattr(found, "mean"):
            raise InputError(f"it must give a forecast, and gave a {type(found).__name__}")
        found = found.mean
    values = as_floats("its forecast", found)
    if (
        values.shape not in ((steps, count), (steps,) * (count == 1))
        or not np.isfinite(values).all()
    ):
        raise InputError(
            f"it must give a finite forecast for each of {steps} steps and {count} series, "
            f"and gave shape {values.shape}"
        )
    # Labels that are the series' own say which forecast is which.
    places = list(map(labels.index, names)) if sorted(labels) == sorted(names) else range(count)
    return values.reshape(steps, count)[:, places], index_of(found)


def _forecasts_of_rows(
    model: Forecaster,
    known: Any,
    names: tuple[str, ...],
    calendar: Calendar,
    start: int,
    steps: int,
) -> Floats:
    """Those of the rows from `start`. A dated forecast must pass any dates that have no row."""
    values, dates = _forecasts(model, known, steps, names)
    if dates is None or calendar.spacing is None or not calendar.is_even:
        return values
    places = calendar.spacing.places[start - 1 : start + steps]
    ahead = places[1:] - places[0] - 1
    if ahead[-1] < steps:
        return values
    own = Calendar(dates)
    every_date = calendar.spacing.after(places[0], steps)
    if own.times is None or first_mismatch(own, every_date, calendar.slack) is not None:
        return values
    values, _ = _forecasts(model, known, int(ahead[-1]) + 1, names)
    scored: Floats = values[ahead]
    return scored


def compare_forecasts(
    data: Any,
    steps: int = 1,
    models: Mapping[str, Forecaster] | None = None,
    *,
    origins: int | Iterable[Hashable] | None = None,
    alpha: float = 0.05,
) -> ForecastComparison:
    """Fit each model to the start of one series or several, and score its forecasts of the rest.

    A model is a function of the data so far and `steps`, such as `forecast` or
    `lambda data, steps: fit_var(data, 2).forecast(steps)`, that gives a forecast or its values. By
    default they are `fit_var`, `forecast` of each series alone, and the last value repeated.
    `origins` is as in `backtest`, and by default up to 24; 1 holds out the last `steps` values.
    Steps count rows. Where a date has no row, a forecast that has dates is taken on past it.

    Each model is tested against the first by its squared errors (Diebold and Mariano, 1995). The
    variance allows for autocorrelated losses at any horizon (Lazarus and others, 2018), so the test
    differs from R's `dm.test`, and needs 4 × (`steps` + 1) consecutive origins. Where one
    model contains the other, it leans to the smaller.

    >>> import fccm_rs as fc
    >>> fc.compare_forecasts(fc.load_example("series-m").diff().dropna()).best["sales"]
    'VAR'
    """
    single = as_many("data", data) is None
    if single:
        sample = read("data", data)
        data = {sample.name or "z": sample}
    system = System.of(data, "each model deals with that in its own way, and the steps count rows")
    system.check(8, allow_line=True)
    require_squarable("data", system.values)
    alpha = as_level("alpha", alpha)
    count = len(system.names)
    steps = as_steps(steps)
    if models is None:
        vector: dict[str, Forecaster] = {"VAR": lambda known, steps: fit_var(known).forecast(steps)}
        alone = forecast if single else _one_at_a_time
        models = {**(vector if count > 1 else {}), "univariate": alone, "naive": _naive}
    if not isinstance(models, Mapping) or not models or not all(map(callable, models.values())):
        raise InputError("models must be a dictionary of functions of the data and the steps")
    calendar = Calendar.of(system.dates)
    starts = origins_of(origins, Timeline(calendar, system.nobs), steps, _USUAL_ORIGINS)
    if starts[-1] + steps > system.nobs:
        raise InputError(f"the last origin leaves {system.nobs - starts[-1]} values, not {steps}")
    shape = (len(models), len(starts), steps, count)
    require_room(math.prod(shape), "the models, origins, steps and series")
    errors = np.empty(shape)
    for row, start in enumerate(starts):
        dates = None if system.dates is None else system.dates[:start]
        for i, (name, model) in enumerate(models.items()):
            seen = system.values[:, :start].T.copy()
            known = on_dates(seen[:, 0], dates) if single else system.framed(seen, dates)
            try:
                with silenced(FccmWarning):
                    found = _forecasts_of_rows(model, known, system.names, calendar, start, steps)
            except InputError as error:
                raise InputError(
                    f"{name}, at the origin {when(start, system.dates)}: {error}"
                ) from None
            errors[i, row] = system.values[:, start : start + steps].T - found
    losses = (errors**2).mean(axis=2)
    pvalues = np.full((len(models), count), np.nan)
    if starts[-1] - starts[0] < len(starts):
        for i, j in np.ndindex(*pvalues.shape):
            pvalues[i, j] = _core.equal_accuracy(
                (losses[i, :, j] - losses[0, :, j]).tolist(), steps
            )[1]
    labels = tuple(map(str, models))
    mse = losses.mean(axis=1)
    return ForecastComparison(
        models=labels,
        names=system.names,
        steps=steps,
        origins=tuple(starts),
        alpha=alpha,
        best={name: labels[i] for name, i in zip(system.names, mse.argmin(axis=0), strict=True)},
        mse=mse,
        mae=np.abs(errors).mean(axis=(1, 2)),
        pvalues=pvalues,
        errors=errors,
    )
