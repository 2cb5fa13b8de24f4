"""Forecasts, their trials, and the report."""

from unittest import mock

import fccm_rs as fc
import numpy as np

from ..case import Case, From, Idle, Label, Longer, Other, Refused, Writes
from ..figures import FREE, LEVEL, SPREAD, VARIANCE, free
from .arma_models import FIT, MODEL
from .common import (
    ABSENT,
    IN_LOGS,
    INTERVAL,
    NAMED_COLUMNS,
    PREDICTION,
    SEARCHED,
    TOO_MANY_COEFFICIENTS,
    TOO_MANY_STEPS,
)
from .data import (
    DRIVEN,
    DRIVER,
    DRIVER_AHEAD,
    GROWING,
    PAIR,
    PANEL,
    SEASONAL,
    SPIKED,
    STEADY,
    VOLATILE,
    WALK,
    WHITE,
    with_an_absent_date,
)

IN_LOG_UNITS = PREDICTION | {"std_error": FREE, "description": FREE}
CHECKS_ONLY = Idle(1, "it seeds the checks of the model, which move no forecast")
TWO_CLOSE_MODELS = {"z": WHITE, "trend": "n", "transform": None}
"""A criterion only tips the choice between models that are about as near the combination."""

automatic = Case(
    "forecast",
    {"z": STEADY},
    given={"steps": 2, "transform": None},
    answer=PREDICTION | free("description"),
    at_alpha=INTERVAL,
    options={
        "steps": Longer(24),
        "order": (0, 1, 1),
        "seasonal_order": Refused((1, 0, 0, 4)),
        "trend": "ct",
        "period": Other(4, {"z": SEASONAL}),
        "regressors": Other(DRIVER, {"future": DRIVER_AHEAD}),
        "future": Refused(DRIVER_AHEAD),
        "outliers": Other(None, {"z": SPIKED}),
        "combine": True,
        "transform": "sqrt",
        "criterion": Other("aic", TWO_CLOSE_MODELS),
        "volatility": Other("garch", {"z": VOLATILE}),
        **ABSENT,
        "seed": CHECKS_ONLY,
    },
    limits=TOO_MANY_STEPS | TOO_MANY_COEFFICIENTS,
    tolerance=SEARCHED,
)
NOTHING_CHOSEN = Idle("aic", "the model is given, so none is chosen")
ordered = automatic.mode(
    "order",
    given={"order": (1, 0, 0)},
    options={
        "seasonal_order": (1, 0, 0, 4),
        "period": Other(4, {"seasonal_order": (1, 0, 0)}),
        "outliers": Other("auto", {"z": SPIKED, "outliers": None}),
        "combine": Refused(True),
        "criterion": NOTHING_CHOSEN,
    },
)
NILE = fc.load_example("nile")["flow"].to_numpy(float)
REGRESSION = {"z": DRIVEN, "regressors": DRIVER, "future": DRIVER_AHEAD}

made = From(lambda z: fc.forecast(z, 4, order=(1, 0, 0), transform=None))

with_model = Case(
    "forecast_with",
    {"z": WALK},
    given={"model": fc.Arma(ar=[1], ma=[0.4]), "steps": 2},
    answer=PREDICTION,
    at_alpha=INTERVAL,
    options={"model": MODEL, "steps": Longer(24), "constant": 5, "variance": 4},
    limits=TOO_MANY_STEPS,
)


def _by_step(rows):
    """A table of each figure, with the steps down it. Like `forecast`, it refuses a bad series."""
    if rows["error"].notna().any():
        raise fc.InputError(rows["error"].dropna().iloc[0])
    steps = rows["step"].max() if len(rows) else 1
    return {
        name: rows[name].to_numpy().reshape(-1, steps).T
        for name in ("mean", "median", "lower", "upper")
    }


many = Case(
    "forecast_many",
    {"data": PANEL},
    given={"steps": 2, "logs": False},
    then=_by_step,
    answer={"mean": LEVEL, "median": LEVEL},
    at_alpha=INTERVAL,
    options={
        "steps": Longer(24),
        "period": Other(4, {"data": [SEASONAL]}),
        "combine": False,
        "outliers": Other(None, {"data": [SPIKED]}),
        "logs": Other(True, {"data": [GROWING]}),
        "absent": Other("zero", {"data": [with_an_absent_date(STEADY)]}),
        **NAMED_COLUMNS,
    },
    limits=TOO_MANY_STEPS,
    tolerance=SEARCHED,
)

backtest = Case(
    "backtest",
    {"z": STEADY},
    given={"steps": 2, "origins": [50, 55], "transform": None},
    answer={"errors": SPREAD, "mae": SPREAD, "rmse": SPREAD, "naive_mae": SPREAD},
    at_alpha=free("coverage"),
    options={
        "steps": Longer(24),
        "origins": 3,
        "period": 4,
        "regressors": DRIVER,
        "alpha": 0.99,
        "order": (0, 1, 1),
        "seasonal_order": Refused((1, 0, 0, 4)),
        "trend": "ct",
        "outliers": Other(None, {"z": SPIKED, "origins": [75]}),
        "combine": True,
        "transform": "sqrt",
        "criterion": Other("aic", {"z": SEASONAL, "origins": 3}),
        "volatility": Refused("garch"),
        **ABSENT,
        "seed": Idle(1, "no forecast is checked, so nothing is drawn"),
    },
    limits=TOO_MANY_STEPS | {"origins": 10_001},
    tolerance=SEARCHED,
)

MEAN_AND_LAST = {
    "mean": lambda data, steps: np.full(steps, np.median(data)),
    "last": lambda data, steps: np.full(steps, np.asarray(data)[-1]),
}
comparison = Case(
    "compare_forecasts",
    {"data": STEADY},
    given={"models": MEAN_AND_LAST, "origins": 12},
    then=lambda result: {
        **vars(result),
        "pvalues": result.pvalues[1:][~np.isnan(result.pvalues[1:])],
        "verdict": result.verdict(),
    },
    answer={"mse": VARIANCE, "mae": SPREAD} | free("best", "pvalues"),
    at_alpha=free("verdict"),
    options={"steps": 2, "models": {"last": MEAN_AND_LAST["last"]}, "origins": 10},
    limits=TOO_MANY_STEPS | {"origins": 10_001},
    exempt={"horizon": "its figures are means over all the steps"},
)


def _without_pictures():
    """They take a hundred times as long as the figures that they show, and have their own tests."""
    return mock.patch("fccm_rs.workflows._report._plots", return_value="")


report = Case(
    "report",
    {"z": STEADY[:30]},
    given={"steps": 2, "transform": None},
    answer={"forecast.mean": LEVEL} | free("trend.statistic", "trend.pvalue", "title"),
    at_alpha={"forecast.lower": LEVEL},
    options={
        "path": Writes("page.html"),
        "title": Label("Sales"),
        "steps": Longer(6),
        "period": Other(4, {"z": SEASONAL[:30]}),
        "absent": Other("skip", {"z": with_an_absent_date(STEADY[:30])}),
        "transform": "log",
        "seed": 1,
        "command": Idle("fccm report sales.csv", "it is only printed on the page"),
    },
    limits=TOO_MANY_STEPS,
    tolerance=SEARCHED,
    within=_without_pictures,
)

CASES = [
    automatic,
    automatic.mode(
        "combined",
        given={"combine": True},
        options={
            "order": Refused((0, 1, 1)),
            "combine": False,
            "criterion": Idle("aic", "it picks the one model, and a combination weighs them all"),
        },
    ),
    automatic.mode(
        "logs",
        data={"z": GROWING},
        given={"transform": "auto"},
        answer=IN_LOG_UNITS,
        options={"transform": None, "trend": "n"},
        exempt=IN_LOGS,
    ),
    automatic.mode(
        "regression",
        data=REGRESSION,
        options={
            "volatility": "garch",
            "criterion": Other("aic", TWO_CLOSE_MODELS | {"regressors": STEADY}),
        },
    ),
    automatic.mode(
        "a break",
        data={"z": NILE},
        options={"regressors": Other(np.resize(DRIVER, len(NILE)), {"future": DRIVER_AHEAD})},
    ),
    ordered,
    ordered.mode("order and regression", data=REGRESSION, options={"volatility": "garch"}),
    ordered.mode(
        "order and wide logs",
        data={"z": np.round(1000 * np.exp((WALK - 5000) / 200))},
        given={"order": (0, 1, 0), "transform": "log", "steps": 12},
        answer=IN_LOG_UNITS,
        options={
            "alpha": 0.8,
            "trend": "n",
            "absent": Other("skip", {"z": with_an_absent_date(STEADY)}),
        },
        exempt=IN_LOGS,
    ),
    automatic.mode(
        "fitted",
        given={"z": FIT, "transform": "auto"},
        options={
            "order": Refused((0, 1, 1)),
            "trend": Refused("ct"),
            "period": Other(4, {"steps": None}),
            "absent": Refused("zero"),
            "regressors": Refused(DRIVER),
            "outliers": Idle(None, "a fitted model is forecast as it stands"),
            "combine": Refused(True),
            "transform": Refused("log"),
            "criterion": NOTHING_CHOSEN,
            "volatility": "garch",
        },
    ),
    Case(
        "Forecast.update",
        {"z": STEADY[:-2], "values": STEADY[-2:]},
        given={
            "self": From(lambda z: fc.forecast(np.asarray(z), 4, order=(1, 0, 0), transform=None))
        },
        answer=PREDICTION | INTERVAL,
        tolerance=SEARCHED,
    ),
    Case(
        "Forecast.interval",
        {"z": STEADY},
        given={"self": made, "alpha": 0.1},
        at_alpha={"": LEVEL},
        tolerance=SEARCHED,
    ),
    with_model,
    many,
    many.mode("one model", given={"combine": False}, options={"combine": True}),
    backtest,
    backtest.mode(
        "order",
        given={"order": (1, 0, 0)},
        options={
            "seasonal_order": (1, 0, 0, 4),
            "outliers": Other("auto", {"z": SPIKED, "origins": [72], "outliers": None}),
            "combine": Refused(True),
            "criterion": NOTHING_CHOSEN,
        },
    ),
    comparison,
    comparison.mode(
        "usual models",
        data={"data": PAIR[:40]},
        given={"models": None, "origins": 1},
        at_alpha={},
        options={
            "models": {"last": lambda data, steps: data[-steps:]},
            "origins": 2,
            "alpha": Idle(0.4, "one origin allows no test"),
        },
        exempt={"horizon": comparison.exempt["horizon"], "origin": "forecast may take logs"},
        tolerance=SEARCHED,
    ),
    report,
]
