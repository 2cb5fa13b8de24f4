"""The calls whose outcomes each release has written to `tests/data`, in a folder of its name.

Add to them, and change none: a later build is held to what an earlier one gave for the same call.
"""

from functools import cache

import fccm_rs as fc
import numpy as np
import pytest
import typer.main
from fccm_rs.cli import app
from fccm_rs.results import json_ready

from released import own_statistics

STUDIES = {
    "ta": {},
    "tmin": {"form": "ljung-box"},
    "qmin": {"order": (1, 0)},
    "adf": {"trend": "ct"},
    "dfgls": {"method": "bootstrap", "draws": 19},
    "pp": {},
    "kpss": {},
    "zivot-andrews": {},
    "trend": {"draws": 19},
    "johansen": {},
    "engle-granger": {},
    "ljung-box": {"order": (1, 0)},
    "fccm": {"order": (1, 0)},
    "anderson": {"draws": 19},
    "gaussian-arma": {"draws": 19},
    "spectral-variance": {"order": (1, 0), "draws": 19},
    "nested-variance": {"larger": (2, 0), "draws": 19},
    "perron": {"lags": 0, "method": "exact"},
    "breitung": {},
    "lee-strazicich": {"lags": 0, "breaks": 1},
    "hegy": {"lags": 0, "period": 4},
    "bai-perron": {"breaks": 2, "draws": 19},
    "box-pierce": {"order": (1, 0)},
    "mcleod-li": {"order": (1, 0)},
    "monti": {"order": (1, 0)},
    "pena-rodriguez": {"order": (1, 0)},
    "pena-rodriguez-log": {"order": (1, 0)},
    "generalized-variance": {"order": (1, 0)},
    "anderson-cvm": {"draws": 19},
    "cumulative-periodogram": {"draws": 19},
    "fan-zhang": {"draws": 19},
    "paparoditis": {"draws": 19},
    "chow-breakpoint": {"draws": 19},
    "chow-forecast": {"draws": 19},
    "weak-exogeneity": {},
    "granger": {},
    "sims": {},
}
"""Every test in the catalogue, with its options."""

FORMATS = ("csv", "json", "parquet")
TABLE_REPS = 400


def rates(test, **settings):
    of_levels = test in ("ta", "tmin", "qmin", "trend", "johansen", "engle-granger")
    process = fc.RandomWalk() if of_levels else fc.Stationary(fc.Arma([0.7]))
    grid = {"nobs": 40, "alpha": [0.1, 0.05], "reps": 64} | settings
    return fc.rejection_rates(test, process, **grid, **STUDIES[test])


@cache
def compiled_range():
    cfunc = pytest.importorskip("numba").cfunc("float64(CPointer(float64), intp)")
    return cfunc(own_statistics.range_of_one)


def quantiles(test, reps=TABLE_REPS, **settings):
    return fc.critical_values(test, nobs=20, alpha=[0.1, 0.05], reps=reps, **settings)


def power(function, reps=TABLE_REPS, **settings):
    grid = {"nobs": 20, "alpha": [0.1, 0.05], "reps": reps, "null_reps": 999}
    return fc.rejection_rates(function, fc.RandomWalk(drift=0.2), **grid, **settings)


TABLES = {
    "tmin-quantiles": lambda **how: quantiles("tmin", lags=[2, 5], **how),
    "own-numpy": lambda **how: quantiles(own_statistics.weighted_sum, tail="both", **how),
    "own-count": lambda **how: quantiles(own_statistics.positives, process=fc.Stationary(), **how),
    "own-cfunc": lambda **how: quantiles(compiled_range(), **how),
    "own-rates": lambda **how: power(own_statistics.weighted_sum, **how),
}
"""Tables that are kept in every format, with a checkpoint of their first half."""


def results():
    """One result or more of every public class."""
    gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    changes = gnp.diff().dropna()
    sales = fc.load_example("series-m")[:60]
    denmark = fc.load_example("denmark")
    fit = fc.fit_arma(gnp, (1, 1, 0))
    lead = fc.Input(sales["lead"], delay=3, numerator=0, denominator=1)
    transfer = fc.fit_transfer(sales["sales"], [lead, fc.Input.pulse(30)], (0, 1, 1))
    johansen = fc.johansen_test(denmark, 1, "restricted-constant", period=4)
    table = fc.critical_values("tmin", nobs=[30, 50, 100], reps=2000)
    study = {"nobs": 30, "reps": 100, "tests": ["ta"], "processes": ["random-walk"]}
    growth = denmark[["LRM", "LRY"]].diff().dropna()
    nile = fc.load_example("nile")["flow"]
    airline = np.log(fc.load_example("airline")["passengers"])[:60]
    var = fc.fit_var(growth, 1)
    local_trend = fc.fit_local_trend(nile)
    outliers = fc.find_outliers(nile, (0, 1, 1), alpha=0.5)
    identification = fc.identify(fit)
    prewhitening = fc.prewhiten(sales["lead"], sales["sales"])
    return {
        "acf": fc.acf(changes),
        "adf": fc.adf_test(gnp, "ct"),
        "arma": fc.Arma([0.5], [0.2], [0.1], period=4),
        "box_cox": fc.choose_box_cox(np.exp(gnp)),
        "chow": fc.chow_test(fit, "1946", reps=99),
        "diagnosis": fc.diagnose(fit, reps=99),
        "distributed_lag": fc.distributed_lag(sales["sales"], sales["lead"]),
        "engle_granger": fc.engle_granger_test(denmark, lags=1),
        "exogeneity": fc.weak_exogeneity_test(johansen, "LRM", rank=1, reps=99),
        "fit": fit,
        "forecast": fc.forecast(np.exp(gnp), 3, order=(1, 1, 0), transform="log"),
        "granger": fc.granger_test(denmark.diff().dropna(), "LRY", "LRM"),
        "identification": identification,
        "input": fc.Input.step(12, denominator=1),
        "integration": fc.integration_order(gnp),
        "johansen": johansen,
        "matrices": fc.cross_correlation_matrices(denmark.diff().dropna(), 2),
        "null_distribution": fc.null_distribution("adf", nobs=30, reps=2000),
        "periodogram": fc.periodogram(fit),
        "portmanteau": fc.portmanteau_test(fit),
        "prewhitening": prewhitening,
        "processes": [
            fc.RandomWalk(drift=0.1),
            fc.LinearTrend(),
            fc.LevelShift(2),
            fc.Stationary(innovations="t3"),
        ],
        "qmin": fc.qmin_test(gnp, (1, 0), reps=99),
        "report": fc.report(gnp, steps=2),
        "reproduction": fc.reproduce("4.14", quick=True),
        "spectral": fc.spectral_test(fit, reps=99),
        "study": fc.run_study(study),
        "surface": table.fit_surface(),
        "ta": fc.ta_test(gnp),
        "table": table,
        "tmin": fc.tmin_test(gnp),
        "transfer": transfer,
        "transfer_forecast": transfer.forecast(4),
        "transforms": [fc.BoxCox(0.5), fc.Tukey(2), fc.Logit(), fc.Anscombe()],
        "trend": fc.trend_test(gnp, reps=99),
        "trend_diagnostic": fc.trend_diagnostic(gnp),
        "volatility": fc.fit_volatility(changes, "garch"),
        "zivot_andrews": fc.zivot_andrews_test(gnp, "c", 8),
        "adf_regression": fc.adf_regression(gnp, "ct", 1),
        "automatic_forecast": fc.forecast(airline, 3),
        "backtest": fc.backtest(gnp, 2, origins=3, order=(1, 1, 0)),
        "breaks": fc.find_breaks(nile, breaks=2, reps=99),
        "combined_forecast": fc.forecast(airline, 3, combine=True),
        "comparison": fc.compare_forecasts(growth, origins=8),
        "count_distribution": fc.null_distribution(own_statistics.positives, nobs=20, reps=1000),
        "fractional": fc.fractional_order(nile, reps=99),
        "garch": fc.fit_garch(changes),
        "given_forecast": fc.forecast_with(fc.Arma([0.5]), changes, 2),
        "hegy": fc.hegy_test(denmark["LRM"], 4, lags=0, reps=199),
        "impulse_response": prewhitening.impulse_response,
        "lag_choice": fc.choose_lags(growth, 3),
        "lee_strazicich": fc.lee_strazicich_test(gnp, 1, lags=1),
        "local_trend": local_trend,
        "local_trend_model": local_trend.model,
        "monte_carlo": fc.monte_carlo_test(changes, own_statistics.positives, fc.Arma(), reps=99),
        "outlier": outliers.outliers[0],
        "outliers": outliers,
        "process_parts": [fc.Break(0.5, jump=2), fc.Innovations(garch=(0.1, 0.8))],
        "seasonal_fit": fc.fit_arma(airline, (0, 1, 1), seasonal_order=(0, 1, 1, 12)),
        "seasonal_walk": fc.SeasonalWalk(period=4),
        "sequence": fc.unit_root_sequence(gnp, 2, lags=1, method="exact"),
        "suggestion": identification.suggestions[0],
        "transfer_function": transfer.transfers[0],
        "var": var,
        "varma": fc.fit_varma(100 * growth, (0, 1)),
        "vecm": fc.fit_vecm(denmark, 1, 1),
        "vector_forecast": var.forecast(3),
        "vector_responses": var.responses(3),
        "yule_walker": fc.yule_walker(changes, 2),
    }


def described(result):
    if isinstance(result, fc.LocalTrend | fc.Outlier | fc.Suggestion | fc.TransferFunction):
        return json_ready(result)
    return result.to_dict() if hasattr(result, "to_dict") else repr(result)


def flags():
    """Each verb's flags and arguments."""
    return {
        verb: sorted(flag for one in command.params for flag in one.opts + one.secondary_opts)
        for verb, command in typer.main.get_command(app).commands.items()
    }
