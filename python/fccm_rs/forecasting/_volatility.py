"""Conditional-variance models of an ARIMA fit's residuals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import _core
from .._base.intake import take
from .._base.text import Grid, Report
from .._base.validation import Dated, Floats, as_choice, as_grid, index_of, on_dates
from .._base.warning import foreign_call, warn
from ..errors import ConvergenceWarning, InputError
from ..estimation import (
    FitOrSeries,
    Order,
    OrderLike,
    as_fit,
    as_steps,
    is_fit,
    noise_fit,
    without_final_gap,
)
from ..results import Result, coefficient_grid
from ._arch_fits import (
    MODELS,
    DegenerateFit,
    arch_modules,
    fitted,
    require_moderate,
    root_mean_square,
    shock_law,
    variance_process,
    warn_if_autocorrelated,
)
from ._variance_equation import cautions_of, without_rounding
from ._variance_forecasts import expected_variances, law_notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_FROM_THE_MEAN = 0.05
_BEYOND_CHANCE = 12  # χ²(1) passes it once in 2,000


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

    def _fit(self, model: str | None) -> Any:
        return self.fits[as_choice("model", self.best if model is None else model, self.fits)]

    def variances(self, steps: int, model: str | None = None) -> Floats:
        """The expected variance of each shock after the last one seen, by default the best model's.

        `GarchFit.variances` says for which models it is exact.
        """
        return expected_variances(self._fit(model), as_steps(steps), self.scale)

    def describe(self) -> Report:
        verdict = f"{self.best.upper()} describes the changing variance best, by BIC."
        if self.best == "constant":
            verdict = "A constant variance has the lowest BIC: no volatility model is needed."
        best = self.fits[self.best]
        units = f"The estimates are for the residuals divided by {self.scale:.4g}."
        params = without_rounding(best.params)
        table = coefficient_grid(params, params.values(), best.std_err)
        notes = (*cautions_of(best, best.std_err), *self.notes)
        return Report("Volatility", verdict, criteria_grid(self.ranking), units, table, *notes)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The residuals inside two conditional standard deviations."""
        from ..plots import draw_volatility

        return draw_volatility(ax, self.residuals, self.deviation, self.best.upper())


def interval_law(
    volatility: Volatility, model: str, steps: int
) -> tuple[float | None, tuple[str, ...]]:
    """The shocks' degrees of freedom (None if normal), and notes on intervals that use them."""
    fit = volatility.fits[model]
    return fit.params.get("nu"), law_notes(fit, steps)


def _warn_if_off_centre(shocks: Floats) -> None:
    """For shocks of mean square 1, whose mean would pass for a constant part of their variance."""
    share = shocks.mean() ** 2
    if share > _MOST_FROM_THE_MEAN and len(shocks) * share > _BEYOND_CHANCE:
        warn(
            f"the shocks are taken to have a mean of zero, but theirs makes up {share:.0%} of "
            "their mean square; subtract it, or use fit_garch"
        )


def _best_fit(shocks: Floats, processes: list[Any], distribution: str) -> Any:
    """The sound fit that has the lowest BIC."""
    arch, _ = arch_modules()
    fits, faults = [], []
    for process in processes:
        law = shock_law(distribution)
        with foreign_call():
            model = arch.ZeroMean(shocks, volatility=process, distribution=law, rescale=False)
        try:
            fits.append(fitted(model))
        except DegenerateFit as fault:
            faults.append(fault)
    if not fits:
        raise faults[0]
    return min(fits, key=lambda fit: fit.bic)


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
    another is given. `distribution` is "normal" or "t". A degenerate fit is left out, with its
    reason. It needs the `garch` extra. `fit_garch` estimates one such model together with the mean.

    >>> import fccm_rs as fc
    >>> fc.fit_volatility(fc.Arma().simulate(500), ["arch", "garch"]).best
    'constant'
    """
    arch, _ = arch_modules()
    names = as_grid("models", models, lambda argument, name: as_choice(argument, name, MODELS))
    if is_fit(fitted_or_residuals):
        own = noise_fit(without_final_gap(as_fit(fitted_or_residuals))).residuals
        residuals, dates = np.asarray(own), index_of(own)
    else:
        sample = take("the residuals", fitted_or_residuals)
        residuals, dates = sample.values, sample.dates
    _core.check_series("the series of residuals", residuals, 50, False)
    scale = root_mean_square(residuals)
    require_moderate("the series of residuals", scale)
    p, _, q = Order.of_arma((1, 1) if order is None else order).order
    if order is not None and q and names == ("arch",):
        raise InputError(f"order's q is {q}, but 'arch' has no lags of the variance; make it 0")
    arch_orders = range(1, 5) if order is None else [p]
    candidates = {"constant": [arch.ConstantVariance()]}
    for name in names:
        shock_lags = arch_orders if name == "arch" else [p]
        candidates[name] = [variance_process(name, lags, q) for lags in shock_lags]
    warn_if_autocorrelated(residuals, "pass a fitted model, its residuals or returns")
    _warn_if_off_centre(residuals / scale)
    fits = {}
    ranking = []
    failed = []
    count = len(residuals)
    for name, processes in candidates.items():
        try:
            fit = fits[name] = _best_fit(residuals / scale, processes, distribution)
        except DegenerateFit as fault:
            failed.append(f"{name.upper()} has no sound fit, and is left out: {fault}.")
            continue
        deviance = 2 * (count * np.log(scale) - fit.loglikelihood)
        penalties = (2, np.log(count), 2 * np.log(np.log(count)))
        ranking.append(
            Criteria(name, *(float(deviance + penalty * fit.num_params) for penalty in penalties))
        )
    if not ranking:
        raise InputError(f"{failed[0]} So is every other model; check the residuals for outliers")
    if failed:
        warn(" ".join(failed), ConvergenceWarning)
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
