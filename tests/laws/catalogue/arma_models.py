"""Correlograms, ARMA models and their fits, identification and outliers."""

import fccm_rs as fc
import numpy as np

from ..case import Case, From, Idle, Label, Longer, Other, Refused
from ..figures import FREE, LEVEL, SPREAD, VARIANCE, free
from .common import (
    ABSENT,
    DRAWS,
    FEW_DRAWS,
    GAPS,
    NO_CONSTANT,
    NO_DATA,
    NO_DRAWS,
    SEARCHED,
    TOO_MANY_COEFFICIENTS,
    TOO_MANY_STEPS,
    TOO_MANY_VALUES,
)
from .data import DRIVEN, DRIVER, DRIVER_AHEAD, SEASONAL, SPIKED, STEADY, WALK, WHITE

MODEL = fc.Arma(ar=[0.5], ma=[0.4])
FIT = From(lambda z: fc.fit_arma(z, (1, 0)))
ESTIMATES = free("coefficients", "std_errors.ar1") | {"variance": VARIANCE, "residuals": SPREAD}


def correlogram(name, data, longer, **options):
    return Case(
        name,
        data,
        given={"max_lag": 5},
        answer=free("values"),
        at_alpha=free("band"),
        apart=("values",),
        options={"max_lag": longer, **options},
    )


def weights(method, size, limit=TOO_MANY_VALUES):
    return Case(
        f"Arma.{method}",
        given={"self": MODEL, size: 5},
        answer={"": FREE},
        options={size: Longer(300)},
        limits={size: limit},
        exempt=NO_DATA,
    )


def filtering(method, series, unit, **fields):
    fields["given"] = {"self": MODEL, **fields.get("given", {})}
    return Case(f"Arma.{method}", {series: STEADY}, answer={"": unit}, exempt=NO_CONSTANT, **fields)


fit = Case(
    "fit_arma",
    {"z": STEADY},
    given={"order": (1, 0, 1)},
    answer=ESTIMATES | {"intercept": LEVEL, "std_errors.intercept": SPREAD},
    options={
        "order": (2, 0, 0),
        "seasonal_order": (1, 0, 0, 4),
        "trend": "ct",
        "degree": 2,
        "regressors": DRIVER,
        "harmonics": {7: 1},
        **ABSENT,
        "method": "css",
    },
    limits={**TOO_MANY_COEFFICIENTS, "degree": 6, "seasonal_order": (1, 0, 0, 2001)},
    blanks=GAPS,
    tolerance=SEARCHED,
)

predict = Case(
    "ArimaFit.predict",
    {"z": STEADY},
    given={"self": FIT, "steps": 3},
    answer={"0": LEVEL, "1": SPREAD},
    options={"steps": Longer(24), "future": Refused(DRIVER_AHEAD)},
    limits=TOO_MANY_STEPS,
    tolerance=SEARCHED,
)

identify = Case(
    "identify",
    {"z": SEASONAL[:50]},
    given={"order": (1, 0, 0)},
    answer=free(
        "pvalue",
        "test.statistic",
        "correlogram.values",
        "model.name",
        "suggestions.0.order",
        "suggestions.0.seasonal_order",
    ),
    at_alpha=free("adequate", "test.critical_values", "correlogram.band"),
    options={
        "order": (0, 0, 1),
        "seasonal_order": (1, 0, 0, 4),
        "trend": "ct",
        "period": 4,
        "max_lag": Longer(25, two_sided=True),
        "lags": 6,
        "method": "simulate",
        **ABSENT,
        **NO_DRAWS,
    },
    limits=TOO_MANY_COEFFICIENTS,
    tolerance=SEARCHED,
)
ALREADY_FITTED = {
    "absent": Refused("zero"),
    "order": Refused((0, 0, 1)),
    "seasonal_order": Refused((1, 0, 0, 4)),
    "trend": Refused("ct"),
}

outliers = Case(
    "find_outliers",
    {"z": SPIKED},
    given={"order": (1, 0, 0)},
    then=lambda result: {
        "positions": [one.position for one in result.outliers],
        "sizes": [one.size for one in result.outliers],
        "threshold": result.threshold,
        "model": result.model.name,
    },
    at_alpha=free("positions", "threshold", "model") | {"sizes": SPREAD},
    options={
        "order": (0, 0, 1),
        "seasonal_order": (1, 0, 0, 4),
        "trend": "ct",
        "period": Other(4, {"seasonal_order": (1, 0, 0)}),
        "regressors": DRIVER,
        "kinds": ("step",),
        **ABSENT,
        "seed": 1,
    },
    limits=TOO_MANY_COEFFICIENTS,
    tolerance=SEARCHED,
)

local_trend = Case(
    "fit_local_trend",
    {"z": WALK[:30] + WHITE[:30]},
    answer={"model.noise": VARIANCE, "model.level": VARIANCE, "level": LEVEL},
    options={"slope": True, **ABSENT},
    tolerance=SEARCHED,
)

inflation = Case(
    "variance_inflation",
    {"x": DRIVER},
    given={"noise": MODEL},
    answer={"": FREE},
    options={"noise": fc.Arma(ar=[0.9]), "nobs": Refused(50)},
)

CASES = [
    correlogram("acf", {"x": STEADY}, Longer(70), band="bartlett"),
    correlogram("pacf", {"x": STEADY}, Longer(30)),
    correlogram("cross_correlation", {"x": DRIVER, "y": DRIVEN}, Longer(70, two_sided=True)),
    Case(
        "Correlogram.at",
        {"z": STEADY},
        given={"self": From(lambda z: fc.acf(z, 3)), "lag": 1},
        answer={"": FREE},
        options={"lag": 2},
    ),
    Case(
        "theoretical_ccf",
        given={"process": MODEL, "max_lag": 3},
        answer=free("values"),
        options={
            "process": fc.Arma(ar=[0.9]),
            "max_lag": Longer(30, two_sided=True),
            "model": fc.Arma(),
        },
        limits={"max_lag": TOO_MANY_VALUES},
        exempt=NO_DATA,
    ),
    Case(
        "Arma",
        given={"ar": [0.5], "seasonal_ar": [0.2], "period": 4},
        then=lambda model: model.psi(10),
        answer={"": FREE},
        options={"ar": [0.3], "ma": [0.3], "seasonal_ar": [0.3], "seasonal_ma": [0.3], "period": 3},
        limits={"period": 2001, "ma": np.full(2001, 0.1)},
        exempt=NO_DATA,
    ),
    weights("psi", "n"),
    weights("pi", "n"),
    weights("autocovariances", "max_lag"),
    weights("acf", "max_lag"),
    weights("pacf", "max_lag", 20_001),
    filtering("residuals", "z", SPREAD),
    filtering("filter", "shocks", SPREAD),
    filtering("sum_of_squares", "z", VARIANCE),
    filtering(
        "backcast",
        "z",
        SPREAD,
        given={"steps": 3},
        then=lambda values: values[::-1],
        options={"steps": Longer(24)},
    ),
    Case(
        "Arma.spectrum",
        given={"self": MODEL, "frequencies": [0.5, 1.0]},
        answer={"": FREE},
        options={"frequencies": [0.7, 1.0]},
        exempt=NO_DATA,
    ),
    Case(
        "Arma.simulate",
        given={"self": MODEL, "nobs": 20},
        answer={"": FREE},
        options={"nobs": 50, "seed": 1},
        limits={"nobs": TOO_MANY_VALUES},
        exempt=NO_DATA,
    ),
    Case(
        "Arma.equation",
        given={"self": MODEL},
        answer={"": FREE},
        options={"series": Label("sales[t]")},
        exempt=NO_DATA,
    ),
    fit,
    fit.mode("css", given={"method": "css"}, options={"method": "exact"}),
    fit.mode(
        "differenced",
        data={"z": WALK},
        given={"order": (1, 1, 0)},
        answer=ESTIMATES | {"intercept": SPREAD},
        options={"trend": "n", "degree": Refused(2)},
    ),
    fit.mode(
        "regression",
        data={"z": DRIVEN, "regressors": DRIVER},
        answer=ESTIMATES | free("weights"),
        apart=("coefficients", "std_errors.ar1"),
    ),
    predict,
    predict.mode(
        "regression",
        data={"z": DRIVEN, "x": DRIVER, "future": DRIVER_AHEAD},
        given={"self": From(lambda z, x: fc.fit_arma(z, (1, 0), regressors=x))},
    ),
    Case(
        "ArimaFit.backcast",
        {"z": STEADY},
        given={"self": FIT, "steps": 3},
        then=lambda backcast: [np.asarray(values)[::-1] for values in backcast],
        answer={"0": LEVEL, "1": SPREAD},
        options={"steps": Longer(24)},
        limits=TOO_MANY_STEPS,
        tolerance=SEARCHED,
    ),
    Case(
        "prune",
        {"z": STEADY},
        given={"fitted": From(lambda z: fc.fit_arma(z, (4, 0)))},
        at_alpha=free("name", "coefficients") | {"variance": VARIANCE},
        options={"alpha": 0.99},
        tolerance=SEARCHED,
    ),
    Case(
        "yule_walker",
        {"z": STEADY},
        given={"order": 2},
        answer={"noise.ar": FREE, "mean": LEVEL, "variance": VARIANCE},
        options={"order": 3},
    ),
    inflation,
    inflation.mode(
        "model",
        data={},
        given={"x": MODEL, "nobs": 100},
        options={"x": fc.Arma(ar=[0.9]), "nobs": 10},
        exempt=NO_DATA,
    ),
    local_trend,
    Case(
        "LocalTrend",
        given={"noise": 2, "level": 1},
        then=lambda model: model.arima(),
        answer=free("0", "1.ma", "2"),
        options={"noise": 3, "level": 2, "slope": 0.5},
        exempt=NO_DATA,
    ),
    identify,
    identify.mode(
        "simulate",
        given={"method": "simulate", **FEW_DRAWS},
        options={"method": "asymptotic", **DRAWS},
    ),
    identify.mode(
        "chosen",
        data={"z": SEASONAL[:40]},
        given={"order": None},
        options={"seasonal_order": Refused((1, 0, 0, 4)), "trend": "n"},
    ),
    identify.mode("fitted", given={"z": FIT, "order": None}, options=ALREADY_FITTED),
    outliers,
    outliers.mode(
        "fitted",
        given={"z": FIT, "order": None},
        options={
            **ALREADY_FITTED,
            "period": Idle(4, "it helps to choose a model, and the model is given"),
            "regressors": Refused(DRIVER),
        },
    ),
]
