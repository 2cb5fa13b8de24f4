"""An ARMA mean and a model of its shocks' variance, estimated together by arch."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.text import Report
from .._base.validation import Dated, Floats, as_choice, as_level, as_series, index_of, on_dates
from .._base.warning import foreign_call
from ..arma import Arma
from ..errors import InputError
from ..estimation import Order, OrderLike, as_steps
from ..results import Result, coefficient_grid, likelihood_facts
from ._arch_fits import (
    arch_modules,
    expected_variances,
    fault_of,
    fitted,
    shock_law,
    variance_process,
    warn_if_autocorrelated,
)
from ._result import Forecast, forecast_fields

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class GarchFit(Result):
    """The outcome of `fit_garch`.

    Attributes
    ----------
    params, std_errors
        By name and in the series' own units: "constant", "ar1", "ma1" and so on, then arch's
        "omega", "alpha[1]", "gamma[1]", "beta[1]", "delta" and "nu". The errors are robust to the
        shocks' law (Bollerslev and Wooldridge, 1992). They are NaN for an α or β at zero, and all
        are for a "parch" with `delta` of at most 1, whose likelihood has no curvature to read.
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
        """The expected variance of each of the next shocks."""
        model = self.fitted.model
        with foreign_call():
            shocks = np.asarray(self.residuals) / self.scale
            bare = arch_modules()[0].ZeroMean(
                shocks, volatility=model.volatility, distribution=model.distribution, rescale=False
            )
            known = bare.fix(np.asarray(self.fitted.params)[model.num_params :])
            return expected_variances(known, as_steps(steps)) * self.scale**2

    def forecast(self, steps: int = 10, *, alpha: float = 0.05) -> Forecast:
        """The series' next values, with Gaussian intervals that follow the variance."""
        phi, theta = self.noise.polynomials
        for _ in range(self.orders.d):
            phi = np.convolve(phi, [1, -1])
        model = Arma(-phi[1:], theta[1:])
        series = as_series("z", self.series)
        centre, _ = model.kernel.forecast(series, as_steps(steps), self.params.get("constant", 0.0))
        variances = np.convolve(model.psi(len(centre)) ** 2, self.variances(steps))[: len(centre)]
        heavy = (
            "The intervals are Gaussian: for these heavy tails they are about right at 95%, "
            "too wide below that and too narrow above."
        )
        return Forecast(
            **forecast_fields(self.series, centre, np.sqrt(variances), as_level("alpha", alpha)),
            description=self.name,
            notes=(heavy,) if "nu" in self.params else (),
        )

    def describe(self) -> Report:
        reactions = [
            abs(v) for name, v in self.params.items() if name.startswith(("alpha", "gamma"))
        ]
        idle = "The variance does not react to shocks, so its other estimates mean nothing."
        persistence = sum(
            v for name, v in self.params.items() if name.startswith(("alpha", "beta"))
        )
        integrated = "The α and β sum to their bound of 1, where t tests fail; try 'igarch'."
        return Report(
            self.name,
            idle if max(reactions) < 1e-4 else "",
            integrated * (self.fitted.model.volatility.name == "GARCH" and persistence > 0.999),
            "With delta at most 1 there are no standard errors." * _has_cusps(self.params),
            coefficient_grid(self.params, self.params.values(), self.std_errors.values()),
            likelihood_facts(self),
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """The shocks inside two conditional standard deviations."""
        from ..plots import draw_volatility

        return draw_volatility(ax, self.residuals, self.deviation, self.name)


def _has_cusps(params: Any) -> bool:
    """With a power of at most 1, PARCH's likelihood has a spike wherever a shock is zero."""
    return bool(params.get("delta", 2) <= 1)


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
        """By the delta method, from arch's covariance."""

        def at(shift: Floats) -> Floats:
            return np.array(list(self.params(np.asarray(fit.params) + shift).values()))

        slopes = np.array([at(step) - at(-step) for step in 1e-6 * np.eye(len(self.names))]) / 2e-6
        errors = np.full(slopes.shape[1], np.nan)
        if _has_cusps(fit.params):
            return errors
        with foreign_call(), suppress(np.linalg.LinAlgError):
            errors = np.sqrt(np.einsum("ij,ik,kj->j", slopes, np.asarray(fit.param_cov), slopes))
        at_zero = [
            name.startswith(("alpha", "beta")) and abs(value) < 1e-6
            for name, value in self.params(np.asarray(fit.params)).items()
        ]
        return np.where(at_zero, np.nan, errors)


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
    orders = Order.of(order)
    series = as_series("z", z).copy()
    _core.check_series(
        "z", series, _FEWEST + orders.lost + orders.longest + 2 * orders.parameters, False
    )
    changes = orders.difference(series)
    scale = float(np.std(changes / np.abs(changes).max()) * np.abs(changes).max())
    has_constant = as_choice("trend", trend, ("n", "c")) == "c"
    # The level is taken out for the search, and put back in the constant.
    level = float(changes.mean()) if has_constant and abs(changes.mean()) > scale else 0.0
    options = {
        "lags": list(orders.ar) or None,
        "constant": has_constant,
        "volatility": process,
        "distribution": shock_law(distribution),
        "rescale": False,
    }
    arch, ours = arch_modules()
    with foreign_call():
        y = (changes - level) / scale
        found = fitted(
            ours.ArmaMean(y, orders.ma, **options) if orders.ma else arch.ARX(y, **options)
        )
    lags = p if model == "arch" else f"{p},{q}"
    name = (
        f"{model.upper()}({lags})"
        if orders == Order()
        else f"{orders} with {model.upper()}({lags})"
    )
    names = (
        ["constant"] * has_constant
        + orders.names
        + list(found.params.index[found.model.num_params :])
    )
    units = _Units(model, names, scale, level)
    params = units.params(np.asarray(found.params))
    noise = orders.noise([params[one] for one in orders.names])
    if fault := fault_of(found) or ("" if noise.is_invertible else "its MA part is not invertible"):
        raise InputError(
            f"the fit of {name} is degenerate: {fault}; try a lower order or another model"
        )
    residuals = np.asarray(found.resid)
    used = np.isfinite(residuals)
    rows = int(used.sum())
    loglik = float(found.loglikelihood - rows * math.log(scale))
    whole = loglik * len(changes) / rows
    warn_if_autocorrelated(residuals[used], "give the mean an order, or pass returns, not prices")
    dates = index_of(z)
    return GarchFit(
        name=name,
        nobs=len(series),
        params=params,
        std_errors=dict(zip(params, units.std_errors(found).tolist(), strict=True)),
        noise=noise,
        loglik=loglik,
        aic=2 * (len(names) - whole),
        bic=len(names) * math.log(len(changes)) - 2 * whole,
        hqic=2 * (len(names) * math.log(math.log(len(changes))) - whole),
        scale=scale,
        level=level,
        residuals=on_dates(scale * residuals[used], dates),
        deviation=on_dates(scale * np.asarray(found.conditional_volatility)[used], dates),
        fitted=found,
        orders=orders,
        series=on_dates(series, dates, getattr(z, "name", None)),
    )
