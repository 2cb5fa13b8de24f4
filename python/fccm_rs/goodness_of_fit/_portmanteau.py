"""Portmanteau tests: many residual autocorrelations in one number."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from .. import _core
from .._base.calendar import period_of
from .._base.validation import Floats, as_choice, as_integer, as_level
from .._base.warning import warn
from ..errors import InputError
from ..estimation import ArimaFit, FitOrSeries, is_fit
from ..simulation import AUTOMATIC, Call, Columns, Law, Progress, option
from ._checks import FitTest, FitTestFields, FitTestResult, Shocks, model_of, resamples

_MODEL_DF = (
    "model_df is for plain residuals, and a fitted model counts its own coefficients; "
    "pass the fitted model without it, which simulation and the statistic 'fccm' need"
)


def default_lags(residuals: int, fewest: int, period: int) -> int:
    """Ten lags or two seasons, at most a fifth of the residuals, and two more than `fewest`."""
    return max(min(max(10, 2 * period), residuals // 5, 1000), fewest + 2)


def too_few_lags(statistic: str, lags: int, parameters: int, enough: int) -> InputError:
    return InputError(
        f"{lags} lags leave {statistic!r} no degrees of freedom after {parameters} coefficients; "
        f"use at least {enough}"
    )


@dataclass(frozen=True)
class Portmanteau(FitTest):
    """A sum over the first lags, with a χ² or gamma limit."""

    model_df: int = option(
        0, "ARMA coefficients already fitted to these residuals.", stored_default=False
    )
    period: int | None = option(None, "Length of the season.", stored_default=False)

    methods = ("asymptotic", "simulate")
    fault: ClassVar[str] = "the residuals are autocorrelated"
    lags_a_coefficient: ClassVar[int] = 1
    """How many lags the limit needs for each fitted coefficient."""

    def __post_init__(self) -> None:
        super().__post_init__()
        needs_model = self.method == "simulate" or self.columns.indexed_by is not None
        if as_integer("model_df", self.model_df, 0) and needs_model:
            raise InputError(_MODEL_DF)

    @property
    def _fitted(self) -> int:
        return self.orders.parameters + int(self.model_df)

    def _too_few(self, lags: int) -> InputError:
        return too_few_lags(self.name, lags, self._fitted, self.size(0, AUTOMATIC))

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        return "the residuals are independent", self.fault

    def size(self, nobs: int, lags: int) -> int:
        if lags != AUTOMATIC:
            return lags
        season = max(self.orders.period, period_of(None, self.period))
        return default_lags(nobs, self.lags_a_coefficient * self._fitted, season)

    def limit(self, lags: int) -> Law | None:
        return None if lags == AUTOMATIC else _core.portmanteau_limit(self.name, lags, self._fitted)

    def law(self, nobs: int, index: int) -> Law:
        if law := self.limit(lags := self.size(nobs, index)):
            return law
        raise self._too_few(lags)

    def of_fit(self, fit: ArimaFit) -> Self:
        return super().of_fit(fit).but(period=period_of(fit.dates, self.period))

    def result(
        self, fit: ArimaFit, observed: Mapping[str, float], fields: FitTestFields
    ) -> FitTestResult:
        limit = self.limit(fields["lags"])
        df = limit and limit.df
        return FitTestResult(**fields, df=int(df) if df and df.is_integer() else df)


class BoxPierce(Portmanteau):
    name = "box-pierce"
    title = "Box-Pierce"


class LjungBox(Portmanteau):
    name = "ljung-box"
    title = "Ljung-Box"


class McLeodLi(Portmanteau):
    name = "mcleod-li"
    title = "McLeod-Li"
    fault = "the residuals' squares are autocorrelated"


class Monti(Portmanteau):
    name = "monti"
    title = "Monti"


class PenaRodriguez(Portmanteau):
    name = "pena-rodriguez"
    title = "Peña-Rodríguez (2002)"
    lags_a_coefficient = 3


class PenaRodriguezLog(Portmanteau):
    name = "pena-rodriguez-log"
    title = "Peña-Rodríguez (2006)"
    lags_a_coefficient = 3


class GeneralizedVariance(Portmanteau):
    name = "generalized-variance"
    title = "Generalized variance"
    lags_a_coefficient = 2


class LeftSide(Portmanteau):
    """Its limit is χ², with degrees of freedom that depend on the fitted coefficients."""

    name = "fccm"
    title = "FCCM left-side"
    fault = "the series' past predicts the residuals"

    @property
    def columns(self) -> Columns:
        index = "fccm-degrees" if self.method == "asymptotic" else None
        return super().columns._replace(indexed_by=index, others=("fccm-degrees",))

    def law(self, nobs: int, index: int) -> Law:
        return Law.chi2(index)

    def indexes(self, nobs: int, lags: int) -> Iterable[int]:
        return range(self.size(nobs, lags) + 1)

    def result(
        self, fit: ArimaFit, observed: Mapping[str, float], fields: FitTestFields
    ) -> FitTestResult:
        if not observed["fccm-degrees"]:
            raise self._too_few(fields["lags"])
        return FitTestResult(**fields, df=observed["fccm-degrees"])


PORTMANTEAU = {test.name: test for test in Portmanteau.__subclasses__()}


def _warn_of_start_up(residuals: Floats) -> None:
    """statsmodels' first residual of a differenced model is the series' own first value."""
    scaled = residuals / np.abs(residuals).max()
    sizes = np.abs(scaled - np.median(scaled))
    if sizes[0] > 12 * np.median(sizes) > 0 and sizes[0] == sizes.max():
        warn(
            "the first residual is far larger than the rest, as the start-up values of a "
            "differenced model are, and it hides their autocorrelation; pass the fitted model"
        )


def portmanteau_test(
    fitted_or_residuals: FitOrSeries,
    statistic: Literal[
        "box-pierce",
        "ljung-box",
        "mcleod-li",
        "monti",
        "pena-rodriguez",
        "pena-rodriguez-log",
        "generalized-variance",
        "fccm",
    ] = "ljung-box",
    *,
    lags: int | None = None,
    model_df: int = 0,
    period: int | None = None,
    alpha: float = 0.05,
    method: Literal["asymptotic", "simulate"] = "asymptotic",
    innovations: Shocks = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test that a model leaves no autocorrelation.

    `statistic` is "box-pierce", "ljung-box", "monti", "pena-rodriguez" (2002),
    "pena-rodriguez-log" (2006), "generalized-variance", "fccm" (the left side of the residual
    cross-correlogram) or "mcleod-li" (the squared residuals, for ARCH effects). `lags` defaults to
    10 or two seasons, and at most a fifth of the residuals. The asymptotic laws of two of them are
    approximations at any length: at the 5% level "pena-rodriguez-log" rejects a right model about
    6% of the time, and "generalized-variance" under 4%.

    Given a fitted model, it drops the start-up residuals and counts the coefficients itself. Given
    residuals, `model_df` says how many ARMA coefficients were fitted.

    `method="simulate"` is Lin and McLeod's (2006) bootstrap: the model is fitted again to each of
    `reps` draws from it, whose `innovations` are "normal" or, with "resample", its own residuals.

    >>> import numpy as np, fccm_rs as fc
    >>> z = np.log(fc.load_example("airline"))
    >>> fit = fc.fit_arma(z, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    >>> result = fc.portmanteau_test(fit)
    >>> round(result.statistic, 1), result.lags, result.df, result.residuals
    (23.9, 24, 22, 131)
    """
    kind = PORTMANTEAU[as_choice("statistic", statistic, PORTMANTEAU)]
    if is_fit(fitted_or_residuals) and as_integer("model_df", model_df, 0):
        raise InputError(_MODEL_DF)
    test = kind.of(method=method, resample=resamples(innovations), model_df=model_df, period=period)
    call = Call(lags, as_level("alpha", alpha), reps, seed, threads, progress)
    fit = model_of(fitted_or_residuals)
    if not is_fit(fitted_or_residuals):
        _warn_of_start_up(fit.series)
    return test.run(fit, call)
