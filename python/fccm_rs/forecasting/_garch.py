"""An ARMA mean and a model of its shocks' variance, estimated together."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.calendar import Calendar
from .._base.intake import take
from .._base.text import Report
from .._base.validation import Dated, Floats, as_choice, as_level, as_vector, index_of, on_dates
from .._base.warning import foreign_call
from ..arma import Arma
from ..errors import InputError
from ..estimation import Order, OrderLike, as_steps
from ..results import Result, coefficient_grid, likelihood_facts
from ._arch_fits import (
    DegenerateFit,
    arch_modules,
    fitted,
    require_moderate,
    root_mean_square,
    shock_law,
    variance_process,
    warn_if_autocorrelated,
)
from ._result import Forecast, forecast_fields
from ._variance_equation import cautions_of, without_rounding
from ._variance_forecasts import expected_variances, law_notes, require_representable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST = 50
_ROUNDING = 1e-14  # shocks below this share of the largest value are rounding error


@dataclass(frozen=True, eq=False, kw_only=True)
class GarchFit(Result):
    """The outcome of `fit_garch`.

    Attributes
    ----------
    params, std_errors
        By name and in the series' own units: "constant", "ar1", "ma1" and so on, then arch's
        "omega", "alpha[1]", "gamma[1]", "beta[1]", "delta" and "nu". The errors are robust to the
        shocks' law (Bollerslev and Wooldridge, 1992). They are NaN for an estimate on its bound,
        such as an α of zero, which the others then take as known; and for a variance that does not
        react to shocks. All are NaN where the likelihood has no curvature to read, as in a "parch"
        with `delta` of at most 1.
    loglik, aic, bic, hqic
        The likelihood is given the first values, as in arch. The criteria stretch it to all of the
        differenced series, so that they compare AR orders in any units.
    noise
        The mean's model: the differenced series follows φ(B)z = constant + θ(B)a.
    residuals, deviation
        The shocks, and their conditional standard deviation.
    fitted, level, scale
        arch's result, which describes the differenced series less `level`, over `scale`.
    """

    name: str
    nobs: int
    params: dict[str, float]
    std_errors: dict[str, float]
    noise: Arma
    loglik: float
    aic: float
    bic: float
    hqic: float
    level: float
    scale: float
    residuals: Dated = field(repr=False)
    deviation: Dated = field(repr=False)
    fitted: Any = field(repr=False)
    orders: Order = field(repr=False)
    series: Dated = field(repr=False)

    def variances(self, steps: int) -> Floats:
        """The expected variance of each of the next shocks.

        It is exact, but for "parch", which is simulated from a fixed seed, and "egarch" with t
        shocks, where it is infinite after one step unless the largest shock in 10,000 is left out.
        """
        return expected_variances(self.fitted, as_steps(steps), self.scale)

    def forecast(self, steps: int = 10, *, alpha: float = 0.05) -> Forecast:
        """The series' next values, with intervals that follow the variance and the shocks' law.

        They take the estimates as true. The first step's is then exact; later ones have the same
        shape at their own variance.
        """
        steps, alpha = as_steps(steps), as_level("alpha", alpha)
        phi, theta = self.noise.polynomials
        for _ in range(self.orders.d):
            phi = np.convolve(phi, [1, -1])
        model = Arma(-phi[1:], theta[1:])
        series = as_vector("z", self.series)
        centre, _ = model.kernel.forecast(series, steps, self.params.get("constant", 0.0))
        with np.errstate(over="ignore"):
            variances = np.convolve(model.psi(steps) ** 2, self.variances(steps))[:steps]
        deviation = np.sqrt(require_representable(variances))
        dates = Calendar.of(index_of(self.series)).future(steps)
        return Forecast(
            **forecast_fields(
                self.series, dates, centre, deviation, alpha, degrees=self.params.get("nu")
            ),
            description=self.name,
            notes=law_notes(self.fitted, steps),
        )

    def describe(self) -> Report:
        return Report(
            self.name,
            *cautions_of(self.fitted, self.std_errors.values()),
            coefficient_grid(self.params, self.params.values(), self.std_errors.values()),
            likelihood_facts(self),
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """The shocks inside two conditional standard deviations."""
        from ..plots import draw_volatility

        return draw_volatility(ax, self.residuals, self.deviation, self.name)


class _Units(NamedTuple):
    """Turns the parameters of (z − level)/scale into those of z, and adds IGARCH's last β."""

    model: str
    names: list[str]
    scale: float
    level: float

    def params(self, values: Floats) -> dict[str, float]:
        params = dict(zip(self.names, values.tolist(), strict=True))
        ar, alpha, beta = (
            [value for name, value in params.items() if name.startswith(kind)]
            for kind in ("ar", "alpha", "beta")
        )
        if "constant" in params:
            params["constant"] = params["constant"] * self.scale + self.level * (1 - sum(ar))
        if self.model == "egarch":
            params["omega"] += (1 - sum(beta)) * 2 * math.log(self.scale)
        else:
            params["omega"] *= self.scale ** params.get("delta", 2)
        if self.model == "igarch":
            tails = {"nu": params.pop("nu")} if "nu" in params else {}
            params |= {f"beta[{len(beta) + 1}]": 1 - sum(alpha) - sum(beta), **tails}
        return params

    def std_errors(self, fit: Any) -> Floats:
        """By the delta method, which takes an estimate that has no standard error as known."""
        point, covariance = np.asarray(fit.params), np.asarray(fit.param_cov)
        params = self.params(point)
        # A row for each parameter of z, and a column for each of the fit's. An imaginary step
        # loses no digits beside a large level.
        shifted = [self.params(point + 1e-10j * axis) for axis in np.eye(len(point))]
        slopes = np.array([[one[name].imag / 1e-10 for one in shifted] for name in params])
        sizes = np.abs(slopes).max(axis=1)
        slopes /= sizes[:, None]  # or the square of ω's might overflow
        variances = np.sum(slopes @ np.nan_to_num(covariance) * slopes, axis=1)
        unknown = dict(zip(self.names, np.isnan(np.diag(covariance)), strict=True))
        # Only IGARCH's last β is not the fit's own. It has none at its bounds of 0 and 1.
        missing = [unknown.get(name, not 1e-8 < value < 1 - 1e-8) for name, value in params.items()]
        return np.where(missing, np.nan, sizes * np.sqrt(np.abs(variances)))


def _mean_model(y: Floats, orders: Order, has_constant: bool, **options: Any) -> Any:
    arch, ours = arch_modules()
    options |= {"lags": list(orders.ar) or None, "constant": has_constant, "rescale": False}
    with foreign_call():
        model = ours.ArmaMean(y, orders.ma, **options) if orders.ma else arch.ARX(y, **options)
        return ours.on_whole_sample(model)


def _level_and_scale(series: Floats, orders: Order, has_constant: bool) -> tuple[float, float]:
    """The differenced series' mean if it has one, and the size of its shocks by least squares."""
    largest = float(np.abs(series).max())
    changes = orders.difference(series / largest)
    level = float(changes.mean()) if has_constant else 0.0
    spread = root_mean_square(changes - level)
    scale = 0.0
    if changes.std() > _ROUNDING:
        model = _mean_model((changes - level) / spread, orders, has_constant)
        scale = spread * root_mean_square(model.resids(model.starting_values()))
    if scale <= _ROUNDING:
        raise InputError(f"z follows {orders} exactly, so it has no shocks whose variance to model")
    return level * largest, scale * largest


def fit_garch(
    z: ArrayLike,
    p: int = 1,
    q: int = 1,
    *,
    model: Literal["arch", "garch", "igarch", "egarch", "tarch", "parch"] = "garch",
    asymmetry: int | None = None,
    order: OrderLike = (0, 0),
    trend: Literal["n", "c"] = "c",
    distribution: Literal["normal", "t"] = "normal",
) -> GarchFit:
    """Fit an ARIMA mean and a changing variance together, by conditional maximum likelihood.

    The variance has p lags of the shocks and q of itself; "arch" has none of the latter.
    It starts from the residuals' mean square (Fiorentini, Calzolari and Panattoni, 1996).
    `asymmetry` counts the lags at which a shock's sign matters, by default 1 in "egarch", "tarch"
    and "parch". In "igarch" the α and β sum to one, beside an intercept. `order` is as in
    `fit_arma`, subset lags included. A degenerate fit is refused with its reason. It needs the
    `garch` extra.

    >>> import fccm_rs as fc
    >>> shocks = fc.Innovations(garch=(0.2, 0.7))
    >>> z = fc.Stationary(fc.Arma(ar=[0.5]), innovations=shocks).simulate(5000)
    >>> fit = fc.fit_garch(z, order=(1, 0))
    >>> [round(fit.params[name], 1) for name in ("ar1", "alpha[1]", "beta[1]")]
    [0.5, 0.2, 0.7]
    """
    process = variance_process(model, p, q, asymmetry)
    if model == "arch" and q > 1:
        raise InputError(f"q is {q}, but 'arch' has no lags of the variance; use model='garch'")
    law = shock_law(distribution)
    has_constant = as_choice("trend", trend, ("n", "c")) == "c"
    orders = Order.of(order)
    orders.estimator(trend)  # refuses more coefficients than any ARMA fit may have
    sample = take("z", z)
    series = sample.values.copy()
    _core.check_series(
        "z", series, _FEWEST + orders.lost + orders.longest + 2 * orders.parameters, False
    )
    level, scale = _level_and_scale(series, orders, has_constant)
    require_moderate("z", scale, 4 if model == "parch" else 2)  # ω is in units of z to the δ
    changes = orders.difference(series)
    lags = p if model == "arch" else f"{p},{q}"
    name = (
        f"{model.upper()}({lags})"
        if orders == Order()
        else f"{orders} with {model.upper()}({lags})"
    )
    degenerate = f"the fit of {name} is degenerate: {{}}; try a lower order or another model"
    y = (changes - level) / scale
    try:
        fit = fitted(_mean_model(y, orders, has_constant, volatility=process, distribution=law))
    except DegenerateFit as fault:
        raise InputError(degenerate.format(fault)) from None
    names = ["constant"] if has_constant else []
    names += [*orders.names, *fit.params.index[fit.model.num_params :]]
    units = _Units(model, names, scale, level)
    params = without_rounding(units.params(np.asarray(fit.params)))
    noise = orders.noise([params[one] for one in orders.names])
    if not noise.is_invertible:
        raise InputError(degenerate.format("its MA part is not invertible"))
    residuals = np.asarray(fit.resid)
    used = np.isfinite(residuals)
    rows = int(used.sum())
    loglik = float(fit.loglikelihood - rows * math.log(scale))
    whole = loglik * len(changes) / rows
    warn_if_autocorrelated(residuals[used], "give the mean an order, or pass returns, not prices")
    dates = sample.dates
    return GarchFit(
        name=name,
        nobs=len(series),
        params=params,
        std_errors=dict(zip(params, units.std_errors(fit).tolist(), strict=True)),
        noise=noise,
        loglik=loglik,
        aic=2 * (len(names) - whole),
        bic=len(names) * math.log(len(changes)) - 2 * whole,
        hqic=2 * (len(names) * math.log(math.log(len(changes))) - whole),
        scale=scale,
        level=level,
        residuals=on_dates(scale * residuals[used], dates),
        deviation=on_dates(scale * np.asarray(fit.conditional_volatility)[used], dates),
        fitted=fit,
        orders=orders,
        series=sample.dated(series),
    )
