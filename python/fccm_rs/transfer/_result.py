"""A fitted transfer-function model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from .._base.text import Grid, Report, Verbatim, facts, percent
from .._base.validation import Dated, Dates, Floats, as_level, on_dates
from ..arma import Arma, lag_factor
from ..estimation import Lags
from ..forecasting import Forecast, as_steps
from ..results import Result
from ._forecast import forecast_transfer
from ._model import Estimates, Model, jacobian
from ._responses import TransferFunction, gain_and_mean_lag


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
    residuals: Dated = field(repr=False)
    estimates: Estimates = field(repr=False)
    dates: Dates = field(repr=False)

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
        """
        history = on_dates(self.estimates.model.y, self.dates, self.name)
        alpha = as_level("alpha", alpha)
        return forecast_transfer(
            self.estimates, self.transfers, history, as_steps(steps), inputs, alpha
        )

    def describe(self) -> Report:
        level = percent(1 - self.alpha)
        effects = [
            f"A lasting rise of 1 in {f.name} moves {self.name} by {f.gain:.4g} in the end "
            f"({level} interval {f.gain_interval[0]:.4g} to {f.gain_interval[1]:.4g}), "
            f"with a mean lag of {f.mean_lag:.3g} "
            f"({f.mean_lag_interval[0]:.3g} to {f.mean_lag_interval[1]:.3g})."
            if f.is_stable
            else f"The response to {f.name} is unstable: it never settles."
            for f in self.transfers
        ]
        tied = np.abs(np.triu(self.correlations, 1))
        i, j = np.unravel_index(np.argmax(tied), tied.shape)
        caution = (
            f"The estimates of {self.names[i]} "
            f"and {self.names[j]} are correlated at {self.correlations[i, j]:.2f}."
        )
        rows = [
            (n, f"{p:.5g}", f"{e:.3g}", f"{p / e:.1f}")
            for n, p, e in zip(self.names, self.params, self.std_errors, strict=True)
        ]
        figures = [
            ("shock variance", f"{self.variance:.5g}"),
            ("log-likelihood", f"{self.loglik:.3f} ({self.method})"),
            ("AIC, BIC", f"{self.aic:.2f}, {self.bic:.2f}"),
            ("observations", f"{self.nobs:,}, of which {len(self.residuals):,} are fitted"),
        ]
        return Report(
            "Transfer-function model",
            *effects,
            ("The orders that were not given were chosen by BIC." if self.chosen else ""),
            Verbatim(self.equation()),
            Grid(rows, ("parameter", "estimate", "std. error", "t")),
            caution * bool(tied.max() > 0.9),
            facts(figures),
        )

    def plot(self, ax: Any = None) -> Any:
        """Each input's impulse response and step response."""
        from ..plots import draw_responses, mosaic, panels

        found = panels(ax, mosaic(len(self.transfers), 2), (10, 3.4 * len(self.transfers)))
        for pair, one in zip(found.reshape(-1, 2), self.transfers, strict=True):
            weights = one.impulse_response(one.delay + len(one.omega) + 60)
            gain = (one.gain, *one.gain_interval) if one.is_stable else None
            draw_responses(pair, one.name, weights, gain, self.alpha)
        return found


def _in_user_units(model: Model, parameters: Floats) -> Floats:
    """The constant, each ω and δ, the noise's coefficients, then each gain and mean lag.

    All stay divided by the units of y and the inputs, so that no square can overflow.
    """
    level = parameters[0] + model.units[0][0] / model.units[0][1]
    functions = []
    summaries = []
    for (omega, delta), shape, (centre, scale) in zip(
        model.places(len(parameters)), model.shapes, model.units[1:], strict=True
    ):
        summaries.append(gain_and_mean_lag(parameters[omega], parameters[delta], shape.delay))
        functions += [parameters[omega], parameters[delta]]
        level -= summaries[-1][0] * centre / scale if centre else 0.0
    return np.concatenate(
        [
            ([level] if model.constant else []),
            *functions,
            model.noise_coefficients(parameters),
            *summaries,
        ]
    )


def transfer_result(
    found: Estimates, name: str, dates: Dates, alpha: float, chosen: bool
) -> TransferFit:
    """The result, in the user's units."""
    model = found.model
    covariance = found.covariance()
    unit = model.units[0][1]
    order = model.order
    names = ["intercept"] if model.constant else []
    units = [unit] if model.constant else []
    for driver, shape, (_, scale) in zip(model.drivers, model.shapes, model.units[1:], strict=True):
        names += [f"{driver.name} omega{j}" for j in range(shape.numerator + 1)]
        names += [f"{driver.name} delta{j + 1}" for j in range(shape.denominator)]
        units += [unit / scale] * (shape.numerator + 1) + [1.0] * shape.denominator
    for kind, lags, step in zip(
        ("ar", "ma", "ar", "ma"), order.factors, (1, 1, order.period, order.period), strict=True
    ):
        names += [f"{kind}{lag * step}" for lag in lags]
    units += [1.0] * order.parameters + [
        u for _, scale in model.units[1:] for u in (unit / scale, 1.0)
    ]
    slopes = jacobian(lambda at: _in_user_units(model, at), found.parameters, 1e-7)
    joint = slopes @ covariance @ slopes.T
    spread = np.sqrt(np.abs(np.diag(joint)))
    values = (_in_user_units(model, found.parameters) * units).tolist()
    errors = (spread * units).tolist()
    quantile = _core.normal_upper_quantile(alpha / 2)
    count = len(names)
    at = int(model.constant)
    transfers = []
    for i, (driver, shape) in enumerate(zip(model.drivers, model.shapes, strict=True)):
        omega = slice(at, middle := at + shape.numerator + 1)
        delta = slice(middle, at := middle + shape.denominator)
        gain, lag = (
            (values[j] - quantile * errors[j], values[j] + quantile * errors[j])
            for j in (count + 2 * i, count + 2 * i + 1)
        )
        transfers.append(
            TransferFunction(
                name=driver.name,
                delay=shape.delay,
                omega=tuple(values[omega]),
                delta=tuple(values[delta]),
                omega_errors=tuple(errors[omega]),
                delta_errors=tuple(errors[delta]),
                gain=values[count + 2 * i],
                gain_interval=gain,
                mean_lag=values[count + 2 * i + 1],
                mean_lag_interval=lag,
                is_stable=Arma(ar=values[delta]).is_stationary,
            )
        )
    residuals = model.split(model.kernel(), found.parameters)[1]
    return TransferFit(
        name=name,
        nobs=len(model.y),
        order=order.order,
        seasonal_order=order.seasonal_order,
        method="exact" if model.exact else "css",
        chosen=chosen,
        alpha=alpha,
        transfers=tuple(transfers),
        noise=order.noise(model.noise_coefficients(found.parameters)),
        intercept=values[0] if model.constant else 0.0,
        variance=float(np.mean(residuals**2)) * unit * unit,
        loglik=found.loglik,
        aic=2 * (model.count - found.loglik),
        bic=found.bic,
        names=tuple(names),
        params=np.array(values[:count]),
        std_errors=np.array(errors[:count]),
        correlations=joint[:count, :count] / np.outer(spread[:count], spread[:count]),
        residuals=on_dates(residuals * unit, dates),
        estimates=found,
        dates=dates,
    )
