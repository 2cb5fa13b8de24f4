"""What every check of a fit shares: its statistic, its bootstrap and its result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._report import Report, p_equals, percent
from .._validation import as_choice, as_series, index_of
from ..estimation.bridge import as_fit, is_fit
from ..estimation.fit import ArimaFit, estimate
from ..estimation.order import Order
from ..results import TestResult
from ..simulation.processes import Stationary

INNOVATIONS = ("normal", "resample")
Check = tuple[str, int]
"""A statistic's name in the core, with its lag length or other size."""


def model_of(fitted_or_residuals: Any, minimum: int) -> ArimaFit:
    """A fit as it stands, or residuals as a fit of white noise."""
    if is_fit(fitted_or_residuals):
        return as_fit(fitted_or_residuals)
    series = as_series("the residuals", fitted_or_residuals)
    _core.check_series("the series of residuals", series, minimum, False)
    return estimate(series, Order(), "c", index_of(fitted_or_residuals))


def observe(fit: ArimaFit, checks: Sequence[Check]) -> list[float]:
    """The statistics at the fit's own coefficients."""
    statistic = _core.checks_statistic(fit._order.estimator(fit.trend), checks, fit.coefficients)
    _core.check_series("z", fit._series, statistic.min_nobs() + fit._order.lost, True)
    return statistic.observe(fit._differenced)


def refitting(fit: ArimaFit, checks: Sequence[Check]) -> _core.Statistic:
    """The same statistics, with the model estimated again on each series."""
    return _core.checks_statistic(fit._order.estimator(fit.trend), checks, None)


def fitted_process(fit: ArimaFit, innovations: str) -> _core.Process:
    """The fitted model, driven by Gaussian shocks or by its own residuals."""
    process = Stationary(fit.noise)._kernel
    if as_choice("innovations", innovations, INNOVATIONS) == "resample":
        return process.resampling(as_series("the residuals", fit.residuals))
    return process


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

    def _report(self) -> Report:
        level, p = percent(self.alpha), p_equals(self.pvalue)
        if self.reject:
            verdict = (
                f"The test rejects {self.model} at the {level} level ({p}): {self.alternative}."
            )
        else:
            verdict = f"The test finds no fault with {self.model} at the {level} level ({p})."
        size = f", {self.lags} lags" * bool(self.lags)
        if self.df is not None:
            size += f", {self.df:.4g} degrees of freedom"
        figures = self._figures(
            ("statistic", f"{self.statistic:.6g}{size}"), ("residuals", f"{self.residuals:,}")
        )
        return Report(f"{self.test} test", [verdict, figures])
