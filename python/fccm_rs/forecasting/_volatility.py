"""Conditional-variance models of an ARIMA fit's residuals, fitted by the arch package."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import _core
from .._base.text import Grid, Report
from .._base.validation import Dated, Floats, as_choice, as_grid, as_series, index_of, on_dates
from .._base.warning import foreign_call, warn
from ..errors import ConvergenceWarning, InputError
from ..estimation import FitOrSeries, Order, OrderLike, as_noise_fit, as_steps, is_fit
from ..results import Result, coefficient_grid
from ._arch_fits import (
    MODELS,
    arch_modules,
    expected_variances,
    fault_of,
    fitted,
    shock_law,
    variance_process,
    warn_if_autocorrelated,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Criteria:
    """A model's information criteria; lower is better."""

    name: str
    aic: float
    bic: float
    hqic: float


def criteria_grid(ranking: Iterable[Criteria]) -> Grid:
    return Grid(
        [(c.name, f"{c.aic:.2f}", f"{c.bic:.2f}", f"{c.hqic:.2f}") for c in ranking],
        ("model", "AIC", "BIC", "HQ"),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Volatility(Result):
    """The outcome of `fit_volatility`.

    Attributes
    ----------
    best, ranking
        The name of the model with the lowest BIC, and every model's criteria.
    fits, scale
        arch's results by name, "constant" among them. They describe the residuals over `scale`.
    deviation
        The best model's conditional standard deviation, in the residuals' units.
    """

    nobs: int
    best: str
    ranking: tuple[Criteria, ...]
    scale: float
    notes: tuple[str, ...]
    deviation: Dated = field(repr=False)
    residuals: Dated = field(repr=False)
    fits: dict[str, Any] = field(repr=False)

    def variances(self, steps: int, model: str | None = None) -> Floats:
        """The expected variance of each of the next shocks, by default under the best model."""
        chosen = self.fits[as_choice("model", model or self.best, self.fits)]
        return expected_variances(chosen, as_steps(steps)) * self.scale**2

    def describe(self) -> Report:
        verdict = f"{self.best.upper()} describes the changing variance best, by BIC."
        if self.best == "constant":
            verdict = "A constant variance has the lowest BIC: no volatility model is needed."
        best = self.fits[self.best]
        units = f"The estimates are for the residuals divided by {self.scale:.4g}."
        table = coefficient_grid(best.params.index, best.params, best.std_err)
        return Report("Volatility", verdict, criteria_grid(self.ranking), units, table, *self.notes)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The residuals inside two conditional standard deviations."""
        from ..plots import draw_volatility

        return draw_volatility(ax, self.residuals, self.deviation, self.best.upper())


def fit_volatility(
    fitted_or_residuals: FitOrSeries,
    models: str | Iterable[str] = MODELS,
    *,
    order: OrderLike | None = None,
    distribution: Literal["normal", "t"] = "normal",
) -> Volatility:
    """Fit models of a changing variance to an ARIMA fit's residuals, and rank them by BIC.

    `models` are among "arch" (the best order up to 4), "garch", "igarch", "egarch", "tarch" (the
    threshold model of Glosten, Jagannathan and Runkle) and "parch", all of `order` (1, 1) unless
    another is given. `distribution` is "normal" or "t". Degenerate fits are left out. It needs the
    `garch` extra. `fit_garch` estimates one such model together with the mean.

    >>> import fccm_rs as fc
    >>> fc.fit_volatility(fc.Arma().simulate(500), ["arch", "garch"]).best
    'constant'
    """
    arch, _ = arch_modules()
    names = as_grid("models", models, lambda argument, name: as_choice(argument, name, MODELS))
    source = fitted_or_residuals
    if is_fit(source):
        source = as_noise_fit(source).residuals
    residuals = as_series("the residuals", source)
    dates = index_of(source)
    _core.check_series("the series of residuals", residuals, 50, False)
    scale = float(
        np.sqrt(np.mean((residuals / np.abs(residuals).max()) ** 2)) * np.abs(residuals).max()
    )
    warn_if_autocorrelated(residuals, "pass a fitted model, its residuals or returns")
    p, _, q = Order.of_arma((1, 1) if order is None else order).order
    arch_orders = range(1, 5) if order is None else [p]
    fits = {}
    ranking = []
    failed = []
    count = len(residuals)
    for name in ("constant", *names):
        processes = [arch.ConstantVariance()]
        if name != "constant":
            processes = [
                variance_process(name, i, q) for i in (arch_orders if name == "arch" else [p])
            ]
        with foreign_call():
            options = {"distribution": shock_law(distribution), "rescale": False}
            tried = [
                fitted(arch.ZeroMean(residuals / scale, volatility=one, **options))
                for one in processes
            ]
        if not (converged := [fit for fit in tried if not fault_of(fit)]):
            failed.append(f"{name.upper()} did not converge to a sound fit, and is left out.")
            continue
        fit = fits[name] = min(converged, key=lambda one: one.bic)
        deviance = 2 * (count * np.log(scale) - fit.loglikelihood)
        penalties = (2, np.log(count), 2 * np.log(np.log(count)))
        ranking.append(
            Criteria(name, *(float(deviance + penalty * fit.num_params) for penalty in penalties))
        )
    if failed:
        warn(" ".join(failed), ConvergenceWarning)
    if not ranking:
        raise InputError("no volatility model converged; check the residuals for outliers")
    ranking.sort(key=lambda entry: entry.bic)
    return Volatility(
        nobs=count,
        best=ranking[0].name,
        ranking=tuple(ranking),
        scale=scale,
        notes=tuple(failed),
        deviation=on_dates(np.asarray(fits[ranking[0].name].conditional_volatility) * scale, dates),
        residuals=on_dates(residuals.copy(), dates),
        fits=fits,
    )
