"""Vector autoregressions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.validation import as_choice
from .._base.warning import warn_of_idle_max_lags
from ..estimation import Trend, quiet_statsmodels
from ..results import on_demand
from ._lag_choice import CRITERIA, lag_choice, terms_of
from ._model import Criterion, LagsLike, Model, as_lags, checked_system, compact, lags_in_words
from ._regression import RegressionFit, regression_fields


def _statsmodels(fit: VarFit) -> Any:
    if isinstance(fit.lags, tuple):
        return None
    others = fit.model.terms.columns(fit.nobs)[fit.trend == "ct" :]
    with quiet_statsmodels() as tsa:
        model = tsa.VAR(fit.system.frame(), np.column_stack(others) if others else None)
        return model.fit(fit.lags, trend=fit.trend)


@dataclass(frozen=True, eq=False, kw_only=True)
class VarFit(RegressionFit):
    """The outcome of `fit_var`; see `VectorFit` and `RegressionFit` for the rest.

    Attributes
    ----------
    fitted
        The same model as a statsmodels result, built when first read; None with subset lags,
        which statsmodels lacks.
    """

    trend: Trend
    fitted: Any = on_demand(_statsmodels, shown=False)

    @property
    def name(self) -> str:
        if isinstance(self.lags, tuple):
            return f"VAR with {lags_in_words(self.lags, 'lag')}"
        return f"VAR({self.lags})"


def fit_var(
    data: Any,
    lags: LagsLike | None = None,
    *,
    trend: Trend = "c",
    period: int | None = None,
    regressors: Any = None,
    max_lags: int | None = None,
    criterion: Criterion = "hq",
) -> VarFit:
    """Fit a vector autoregression to stationary series, by least squares.

    `lags` is an order, or a list of the only lags to use. By default `choose_lags` picks an order
    of at least 1, by the `criterion`: HQ, which always lies between BIC's and AIC's, or "m" for the
    M(p) tests. `trend` is "n", "c" or "ct", and `period` adds centred seasonal dummies. By default
    it is the dates' season, up to 24, if an F test finds that in a series. Season 1 is January, the
    first quarter or Monday, or without such dates the first row's. For series with unit roots, see
    `fit_vecm`.

    >>> import fccm_rs as fc
    >>> fit = fc.fit_var(fc.load_example("series-m").diff().dropna(), 5)
    >>> responses = fit.responses(4)
    >>> fit.names, round(float(responses.values[3, 1, 0]), 1)
    (('lead', 'sales'), 4.7)
    """
    system, period = checked_system(data, period)
    terms = terms_of(system, trend, period, regressors)
    as_choice("criterion", criterion, CRITERIA)
    warn_of_idle_max_lags(lags, max_lags)
    choice = lag_choice(system, terms, max_lags) if lags is None else None
    kept = as_lags(max(choice.best[criterion], 1) if choice else lags)
    fields, _ = regression_fields(system, Model(kept, terms))
    return VarFit(**fields, lags=compact(kept), lag_choice=choice, trend=trend)
