"""Whether one stationary series helps to predict another."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._validation import Floats, as_integer, as_level
from ..errors import InputError
from ..estimation.bridge import quiet_statsmodels
from ..simulation.laws import added_variables, judge
from .data import System
from .result import SystemTestResult


def _prepared(
    data: Any, cause: Any, effect: Any, lags: Any
) -> tuple[System, Floats, Floats, int, int, int]:
    """The system; its scaled series and fixed regressors as columns; the places; the lags."""
    terms, exog = 1, None
    if hasattr(data, "k_ar") and hasattr(data, "endog"):
        terms, exog = data.k_trend, data.exog
        lags, data = (
            max(data.k_ar, 1) if lags is None else lags,
            dict(zip(data.names, data.endog.T, strict=True)),
        )
    system = System.of(data)
    places = [*system.positions("cause", cause), *system.positions("effect", effect)]
    if len(places) != 2 or places[0] == places[1]:
        raise InputError("cause and effect must be two different series")
    count, nobs = system.values.shape
    lags = None if lags is None else as_integer("lags", lags, 1, 1000)
    system.check((count + 3) * (lags or 1) + count + 5)
    y, fixed = system.scaled(centre=terms > 0).T, np.vander(np.linspace(-1, 1, nobs), terms)
    if exog is not None:
        fixed = np.c_[fixed, exog]
    if lags is None:
        with quiet_statsmodels() as tsa:
            lags = max(int(tsa.VAR(y).select_order(max(min(12, nobs // (4 * count)), 1)).bic), 1)
    return system, y, fixed, places[0], places[1], lags


def _shifted(y: Floats, shifts: range, rows: Any) -> Floats:
    return np.hstack([y[rows + shift].reshape(len(rows), -1) for shift in shifts])


def _result(
    name: str, system: System, cause: int, effect: int, lags: int, alpha: float, *regression: Floats
) -> SystemTestResult:
    statistic, law = added_variables(*regression)
    source, target = system.names[cause], system.names[effect]
    return SystemTestResult(
        **judge(law, statistic, as_level("alpha", alpha)),
        nobs=system.values.shape[1],
        lags=lags,
        method="asymptotic",
        null=f"the past of {source} does not help to predict {target}",
        alternative=f"the past of {source} helps to predict {target}",
        test=name,
    )


def granger_test(
    data: Any, cause: Any, effect: Any, *, lags: int | None = None, alpha: float = 0.05
) -> SystemTestResult:
    """The F test that lags of `cause` add nothing to the equation of `effect` (Granger, 1969).

    `data` holds stationary series, or is a fitted statsmodels VAR, whose trend and regressors are
    kept. Every series' lags are in the equation. `cause` and `effect` are names or numbers. By
    default BIC chooses `lags`. It rejects too often on short, persistent series, where `sims_test`
    holds its level.

    >>> import fccm_rs as fc
    >>> changes = fc.load_example("series-m").diff().dropna()
    >>> fc.granger_test(changes, "lead", "sales").reject
    True
    """
    system, y, fixed, source, target, lags = _prepared(data, cause, effect, lags)
    rows, past = np.arange(lags, len(y)), range(-lags, 0)
    given = np.c_[fixed[rows], _shifted(np.delete(y, source, axis=1), past, rows)]
    return _result(
        "Granger causality",
        system,
        source,
        target,
        lags,
        alpha,
        y[rows, target],
        given,
        _shifted(y[:, source], past, rows),
    )


def sims_test(
    data: Any, cause: Any, effect: Any, *, lags: int | None = None, alpha: float = 0.05
) -> SystemTestResult:
    """The same hypothesis as `granger_test`, through leads (Sims, 1972).

    If `cause` helps to predict `effect`, then the future of `effect` helps to explain it. The
    regression has every series' lags and the others' present values, which keeps its errors white
    (Geweke, Meese and Dent, 1983). It takes exactly two series.

    >>> import fccm_rs as fc
    >>> fc.sims_test(fc.load_example("series-m").diff().dropna(), "lead", "sales").reject
    True
    """
    system, y, fixed, source, target, lags = _prepared(data, cause, effect, lags)
    if len(system.names) != 2:
        raise InputError("Sims's test holds for two series only; for more, use granger_test")
    rows = np.arange(lags, len(y) - lags)
    given = np.c_[fixed[rows], _shifted(y, range(-lags, 0), rows), y[rows, target]]
    return _result(
        "Sims causality",
        system,
        source,
        target,
        lags,
        alpha,
        y[rows, source],
        given,
        _shifted(y[:, target], range(1, lags + 1), rows),
    )
