"""What every check of a fit shares: its statistic, its bootstrap and its result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._report import Report, p_equals, percent
from .._validation import as_choice, as_series, index_of
from ..errors import InputError
from ..estimation.fit import ArimaFit, estimate
from ..estimation.given import as_fit, is_fit
from ..estimation.order import Order
from ..results import TestResult
from ..simulation.processes import Stationary

Check = tuple[str, int]
"""A statistic's name in the core, with its lag length or other size."""

TITLES = {
    "box-pierce": "Box-Pierce",
    "ljung-box": "Ljung-Box",
    "mcleod-li": "McLeod-Li",
    "monti": "Monti",
    "pena-rodriguez": "Peña-Rodríguez (2002)",
    "pena-rodriguez-log": "Peña-Rodríguez (2006)",
    "generalized-variance": "Generalized variance",
    "fccm": "FCCM left-side",
    "anderson": "Anderson (Kolmogorov-Smirnov)",
    "anderson-cvm": "Anderson (Cramér-von Mises)",
    "cumulative-periodogram": "Cumulative periodogram",
    "fan-zhang": "Fan-Zhang",
    "paparoditis": "Paparoditis",
    "gaussian-arma": "Gaussian ARMA (Wn)",
    "spectral-variance": "Spectral variance ratio (Rn)",
    "nested-variance": "Nested variance ratio (Un)",
    "chow-breakpoint": "Chow breakpoint",
    "chow-forecast": "Chow forecast",
}


def model_of(data: Any, order: Any = None, trend: str | None = None) -> ArimaFit:
    """A fit as it stands, a series with its order, or residuals as a fit of white noise."""
    if is_fit(data):
        if order is not None or trend is not None:
            raise InputError("a fitted model has its own orders and trend; pass it alone")
        return as_fit(data)
    series, orders = as_series("z", data), Order() if order is None else Order.of(order)
    _core.check_series("z", series, 8, False)
    return estimate(series, orders, orders.trend(trend), index_of(data))


def observed(fit: ArimaFit, statistic: _core.Statistic) -> list[float]:
    """A statistic of the differenced series; too short a series is told its own minimum."""
    _core.check_series("z", fit._series, statistic.min_nobs() + fit._order.lost, True)
    return statistic.observe(fit._differenced)


def observe(fit: ArimaFit, checks: Sequence[Check]) -> list[float]:
    """The statistics at the fit's own coefficients."""
    return observed(fit, _core.checks_statistic(fit._estimator, checks, fit.coefficients))


def refitting(fit: ArimaFit, checks: Sequence[Check]) -> _core.Statistic:
    """The same statistics, with the model estimated again on each series."""
    return _core.checks_statistic(fit._estimator, checks, None)


def fitted_process(fit: ArimaFit, innovations: str = "normal") -> _core.Process:
    """The fitted model, driven by Gaussian shocks or by its own residuals."""
    process = Stationary(fit.noise)._kernel
    if as_choice("innovations", innovations, ("normal", "resample")) == "resample":
        return process.resampling(as_series("the residuals", fit.residuals))
    return process


def about(fit: ArimaFit, test: str) -> dict[str, Any]:
    """The fields of a result that say what was tested."""
    return {
        "nobs": fit.nobs,
        "test": test,
        "model": fit.name,
        "residuals": fit.nobs - fit._order.lost,
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class FitTestResult(TestResult):
    """The outcome of a test of a fitted model.

    Attributes
    ----------
    test, model
        The names of the test and of the model.
    residuals
        The number of residuals: `nobs` less those that differencing takes.
    df
        The degrees of freedom of the statistic's χ² or gamma limit, if it has one.
    """

    test: str
    model: str
    residuals: int
    df: float | None = None

    def _own_figures(self) -> list[tuple[str, str]]:
        rows = [("lags", str(self.lags))] if self.lags else []
        return rows + ([] if self.df is None else [("degrees of freedom", f"{self.df:.4g}")])

    def _report(self) -> Report:
        level, p = percent(self.alpha), p_equals(self.pvalue)
        if self.reject:
            verdict = (
                f"The test rejects {self.model} at the {level} level ({p}): {self.alternative}."
            )
        else:
            verdict = f"The test finds no fault with {self.model} at the {level} level ({p})."
        own = [
            ("statistic", f"{self.statistic:.6g}"),
            *self._own_figures(),
            ("residuals", f"{self.residuals:,}"),
        ]
        return Report(f"{TITLES[self.test]} test", [verdict, self._figures(*own)])
