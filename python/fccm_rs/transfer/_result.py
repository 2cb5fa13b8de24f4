"""A fitted transfer-function model."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from .._base.calendar import Calendar
from .._base.text import Report, Verbatim, facts, percent
from .._base.timeline import Timeline
from .._base.validation import Dated, Dates, Floats, as_level
from ..arma import Arma, lag_factor
from ..estimation import Lags, as_steps, missing_errors
from ..forecasting import Forecast
from ..results import Result, coefficient_grid
from ._choice import Choice
from ._forecast import forecast_transfer
from ._model import Estimates
from ._responses import TransferFunction, as_unproven, transfer_function
from ._rivals import allowing_for


@dataclass(frozen=True, eq=False, kw_only=True)
class TransferFit(Result):
    """The outcome of `fit_transfer`.

    Attributes
    ----------
    transfers, noise, intercept, variance
        A `TransferFunction` for each input, and the differenced noise's model, mean and shock
        variance.
    names, params, std_errors, correlations
        Every parameter with its standard error, and the estimates' correlation matrix.
    cautions
        Why some of those are NaN: a root is on the unit circle, or the likelihood is flat.
    chosen
        Whether any order was chosen for the user.
    residuals
        The prediction errors, on the output's dates.
    """

    name: str
    nobs: int
    order: tuple[Lags, int, Lags]
    seasonal_order: tuple[Lags, int, Lags, int]
    method: str
    chosen: bool
    alpha: float
    transfers: tuple[TransferFunction, ...]
    noise: Arma
    intercept: float
    variance: float
    loglik: float
    aic: float
    bic: float
    names: tuple[str, ...]
    params: Floats
    std_errors: Floats
    correlations: Floats
    cautions: tuple[str, ...] = ()
    residuals: Dated = field(repr=False)
    estimates: Estimates = field(repr=False)
    dates: Dates = field(repr=False)
    _timeline: Timeline | None = field(default=None, repr=False)

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """A row for each of `names`: its interval's two ends."""
        reach = _core.normal_upper_quantile(as_level("alpha", alpha) / 2) * self.std_errors
        return np.column_stack([self.params - reach, self.params + reach])

    def equation(self) -> str:
        """The model written out with its signs."""
        model = self.estimates.model
        differences = (
            lag_factor([1], -1) * model.order.d
            + lag_factor([1], -1, model.order.period) * model.order.seasonal_d
        )
        terms = ([f"{self.intercept:.4g}"] if model.constant and not differences else []) + [
            *map(str, self.transfers),
            "n[t]",
        ]
        noise = f"{differences}n[t]"
        if model.constant and differences:
            noise = f"[{noise} {'-' if self.intercept > 0 else '+'} {abs(self.intercept):.4g}]"
        return (
            f"{self.name}[t] = "
            f"{' + '.join(terms).replace('+ -', '- ')}\n{self.noise.equation(noise)}"
        )

    def forecast(self, steps: int, inputs: Any = None, *, alpha: float = 0.05) -> Forecast:
        """Forecast the output, with intervals that allow for the noise and the estimates' errors.

        `inputs` gives future values as a scenario: a list in the inputs' order, or a dictionary or
        DataFrame by name. Each needs `steps` less its delay. An input left out, or None, is
        forecast by its own ARIMA model, whose uncertainty is added as if independent of the rest.
        One that repeats its season exactly goes on doing so. One that has moved under five times is
        held at its last value, unless that is the value of an earlier episode that ended.
        """
        timeline = self._timeline or Timeline(Calendar.of(self.dates), self.nobs)
        history = timeline.at_every_date(self.estimates.model.y, self.name)
        alpha = as_level("alpha", alpha)
        return forecast_transfer(
            self.estimates, self.transfers, history, timeline, as_steps(steps), inputs, alpha
        )

    def _effect(self, one: TransferFunction) -> str:
        if one.is_unproven:
            return (
                f"The data do not show that {one.name} affects {self.name}. Its delay is the best "
                "of many, none beyond chance, so its t ratios are too large and its gain has no "
                "interval. Give the delay if you know it."
            )
        if not one.is_stable:
            return f"The response to {one.name} is unstable: it never settles."
        rise = f"A lasting rise of 1 in {one.name} moves {self.name} by {one.gain:.4g} in the end"
        if math.isnan(one.gain_interval[0]):
            return f"{rise}, but the data give that no interval."
        return (
            f"{rise} ({percent(1 - self.alpha)} interval "
            f"{one.gain_interval[0]:.4g} to {one.gain_interval[1]:.4g}), "
            f"with a mean lag of {one.mean_lag:.3g} "
            f"({one.mean_lag_interval[0]:.3g} to {one.mean_lag_interval[1]:.3g})."
        )

    def describe(self) -> Report:
        tied = np.nan_to_num(np.abs(np.triu(self.correlations, 1)))
        i, j = np.unravel_index(np.argmax(tied), tied.shape)
        caution = (
            f"The estimates of {self.names[i]} "
            f"and {self.names[j]} are correlated at {self.correlations[i, j]:.2f}."
        )
        figures = [
            ("shock variance", f"{self.variance:.5g}"),
            ("log-likelihood", f"{self.loglik:.3f} ({self.method})"),
            ("AIC, BIC", f"{self.aic:.2f}, {self.bic:.2f}"),
            ("observations", f"{self.nobs:,}, of which {self.estimates.rows:,} are fitted"),
        ]
        choice = (
            "The orders that were not given were chosen by BIC. "
            "The standard errors below take that choice as given."
        )
        return Report(
            "Transfer-function model",
            *map(self._effect, self.transfers),
            choice if self.chosen else "",
            Verbatim(self.equation()),
            coefficient_grid(self.names, self.params, self.std_errors),
            *self.cautions,
            caution if tied.max() > 0.9 else "",
            facts(figures),
        )

    def plot(self, ax: Any = None) -> Any:
        """Each input's impulse response and step response."""
        from ..plots import draw_responses, mosaic, panels

        found = panels(ax, mosaic(len(self.transfers), 2), (10, 3.4 * len(self.transfers)))
        for pair, one in zip(found.reshape(-1, 2), self.transfers, strict=True):
            weights = one.impulse_response(one.delay + len(one.omega) + 60)
            gain = (one.gain, *one.gain_interval) if one.is_stable else None
            name = f"{one.name}, which may be chance" if one.is_unproven else one.name
            draw_responses(pair, name, weights, gain, self.alpha)
        return found


def transfer_result(
    choice: Choice, name: str, timeline: Timeline, alpha: float, chosen: bool
) -> TransferFit:
    """The result, with the start-up terms left out."""
    found = choice.fit
    model = found.model
    order = model.order
    values = found.parameters
    errors, correlations, on_unit_circle = found.uncertainty()
    everything = np.arange(len(values))
    places = {"intercept": 0} if model.constant else {}
    transfers = []
    for i, parts in enumerate(model.places(len(values))):
        driver = model.drivers[i]
        omega, delta = (everything[part].tolist() for part in parts)
        places |= {f"{driver.name} omega{j}": at for j, at in enumerate(omega)}
        places |= {f"{driver.name} delta{j}": at for j, at in enumerate(delta, 1)}
        function = transfer_function(found, i, errors, correlations, alpha)
        if i in choice.rivals:
            function = allowing_for(choice.rivals[i], function, i, alpha)
        elif driver.shape is None:
            function = as_unproven(function)
        transfers.append(function)
    steps = (1, 1, order.period, order.period)
    kinds = zip(("ar", "ma", "ar", "ma"), order.factors, steps, strict=True)
    noise = [f"{kind}{lag * step}" for kind, lags, step in kinds for lag in lags]
    shown = [*places.values(), *everything[len(values) - model.searched :][: len(noise)]]
    names = (*places, *noise)
    cautions = missing_errors(
        dict(zip(names, errors[shown], strict=True)),
        [name for name, at in zip(names, shown, strict=True) if on_unit_circle[at]],
    )
    residuals = found.residuals()
    deviation = float(np.hypot.reduce(np.nan_to_num(residuals))) / math.sqrt(found.rows)
    return TransferFit(
        name=name,
        nobs=len(model.y),
        order=order.order,
        seasonal_order=order.seasonal_order,
        method="exact" if model.exact else "css",
        chosen=chosen,
        alpha=alpha,
        transfers=tuple(transfers),
        noise=found.noise,
        intercept=float(values[0]) if model.constant else 0.0,
        variance=deviation * deviation,
        loglik=found.loglik,
        aic=2 * (model.count - found.loglik),
        bic=found.bic,
        names=names,
        params=values[shown],
        std_errors=errors[shown],
        correlations=correlations[np.ix_(shown, shown)],
        cautions=(*choice.cautions, *cautions),
        residuals=timeline.at_rows(residuals),
        estimates=found,
        dates=timeline.dates,
        _timeline=None if timeline.is_plain else timeline,
    )
