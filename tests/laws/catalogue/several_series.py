"""Vector models, cointegration and causality."""

import fccm_rs as fc
import numpy as np

from ..case import Case, From, Idle, Longer, Other, Refused
from ..figures import FREE, LEVEL, SPREAD, VARIANCE, free
from .common import (
    DECISION,
    DRAWS,
    FEW_DRAWS,
    INTERVAL,
    NO_CONSTANT,
    NO_DATA,
    NO_DRAWS,
    SEARCHED,
    TEST,
    TOO_MANY_LAGS,
    TOO_MANY_STEPS,
)
from .data import COINTEGRATED, DRIVER_AHEAD, PAIR, PANEL, STEADY, WHITE
from .unit_root_tests import UNSEARCHED

SHORT_PAIR = np.c_[STEADY, WHITE][:30]
VAR = From(lambda data: fc.fit_var(data, 2))
VECM = From(lambda data: fc.fit_vecm(data, 1, 1))
JOHANSEN = From(lambda data: fc.johansen_test(data))
VARMA = From(lambda: fc.fit_varma(SHORT_PAIR, (0, 1)))
FIT = {"coefficients": FREE, "covariance": VARIANCE, "residuals": SPREAD}
FORECAST = {"mean": LEVEL, "std_error": SPREAD}
TERMS = {"period": 4, "regressors": WHITE}
GIVEN_LAGS = {
    "max_lags": Idle(4, "the lags are given, so none are chosen"),
    "criterion": Idle("aic", "the lags are given, so none are chosen"),
}

var = Case(
    "fit_var",
    {"data": PAIR},
    answer=FIT,
    options={
        "lags": [1, 4],
        "trend": "ct",
        "max_lags": 1,
        "criterion": Other("bic", {"data": COINTEGRATED}),
        **TERMS,
    },
    limits={"lags": 1001, "max_lags": 1001, "period": 1001},
)

vecm = Case(
    "fit_vecm",
    {"data": COINTEGRATED},
    given=FEW_DRAWS,
    at_alpha=FIT | free("rank", "adjustment"),
    options={
        "rank": 2,
        "lags": 3,
        "deterministic": "restricted-constant",
        "held": Other([2], {"rank": 1}),
        "combinations": Other([[1, -1, 0]], {"rank": 1}),
        "max_lags": 0,
        "criterion": "bic",
        "alpha": 0.99,
        "reps": Idle(199, "the rank is too clear for other draws to change it"),
        "seed": Idle(1, "the rank is too clear for other draws to change it"),
        **TERMS,
    },
    limits=TOO_MANY_LAGS,
)

johansen = Case(
    "johansen_test",
    {"data": COINTEGRATED},
    answer=free("trace", "max_eigen", "trace_pvalues", "max_eigen_pvalues"),
    at_alpha=free("rank", "trace_critical_values"),
    apart=("trace", "trace_pvalues"),
    options={
        "lags": [1, 3],
        "deterministic": "restricted-trend",
        "method": Other("simulate", FEW_DRAWS),
        "period": 4,
        "regressors": Other(WHITE, FEW_DRAWS),
        **NO_DRAWS,
    },
    limits=TOO_MANY_LAGS,
)

engle_granger = Case(
    "engle_granger_test",
    {"data": COINTEGRATED[:30, :2]},
    given={"lags": 1},
    answer=TEST | free("coefficients"),
    at_alpha=DECISION,
    apart=("statistic", "pvalue"),
    options={"trend": "ct", **UNSEARCHED, "lags": 2},
    limits=TOO_MANY_LAGS,
)

granger = Case(
    "granger_test",
    {"data": PAIR},
    given={"cause": 1, "effect": 0},
    answer=TEST,
    at_alpha=DECISION,
    apart=("statistic", "pvalue"),
    options={
        "cause": Refused(0),
        "effect": Refused(1),
        "lags": 4,
        "form": Other("lr", FEW_DRAWS),
        "integrated": Other(1, FEW_DRAWS),
        "method": Other("simulate", FEW_DRAWS),
        **NO_DRAWS,
    },
    limits=TOO_MANY_LAGS,
)
simulated_granger = granger.mode(
    "simulate",
    data={"data": PANEL},
    given={"method": "simulate", **FEW_DRAWS},
    options={"cause": [1, 2], "effect": 2, "method": "asymptotic", **DRAWS},
)

exogeneity = Case(
    "weak_exogeneity_test",
    {"data": COINTEGRATED},
    given={"johansen": JOHANSEN, "series": 2, "rank": 1, **FEW_DRAWS},
    answer=TEST,
    at_alpha=DECISION,
    apart=("statistic", "pvalue"),
    options={"series": [0], "rank": 2, "method": "asymptotic", **DRAWS},
)

forecast = Case(
    "RegressionFit.forecast",
    {"data": PAIR},
    given={"self": VAR, "steps": 2},
    answer=FORECAST,
    at_alpha=INTERVAL,
    options={
        "steps": Longer(24),
        "future": Refused(DRIVER_AHEAD),
        "method": Other("bootstrap", FEW_DRAWS),
        **NO_DRAWS,
    },
    limits=TOO_MANY_STEPS,
)
bootstrap = forecast.mode(
    "bootstrap",
    given={"method": "bootstrap", **FEW_DRAWS},
    options={"method": "asymptotic", **DRAWS},
)

responses = Case(
    "VectorFit.responses",
    {"data": PAIR},
    given={"self": VAR, "steps": 3, **FEW_DRAWS},
    answer=free("values"),
    at_alpha=free("lower", "upper"),
    options={"steps": Longer(12), "structural": True, "order": [1, 0], "cumulative": True, **DRAWS},
    limits=TOO_MANY_STEPS,
)
NO_BANDS = {
    **{name: Idle(value, "a VARMA's responses have no bands") for name, value in DRAWS.items()},
    "alpha": Idle(0.4, "a VARMA's responses have no bands"),
}

CASES = [
    var,
    var.mode("given lags", given={"lags": 2}, options=GIVEN_LAGS),
    var.mode("no constant", given={"trend": "n"}, exempt=NO_CONSTANT),
    Case(
        "choose_lags",
        {"data": PAIR},
        then=lambda choice: {**vars(choice), "m": choice.m[1:], "pvalues": choice.pvalues[1:]},
        answer=free("m", "pvalues", "best.aic", "best.bic", "best.hq"),
        at_alpha=free("best.m"),
        apart=("m", "best.hq"),
        options={"max_lags": 4, "trend": "ct", "alpha": 0.99, **TERMS},
        limits={"max_lags": 1001},
    ),
    vecm,
    vecm.mode(
        "restricted",
        given={"rank": 1, "lags": 1, "held": [2]},
        answer=FIT | free("adjustment", "restrictions.statistic", "restrictions.pvalue"),
        at_alpha=free("restrictions.critical_values"),
        apart=("restrictions.statistic", "restrictions.pvalue"),
        options={"held": [1], **GIVEN_LAGS, **DRAWS},
    ),
    Case(
        "fit_varma",
        {"data": SHORT_PAIR},
        given={"order": (0, 1)},
        then=lambda fit: {**vars(fit), "ahead": fit.forecast(2)},
        answer=FIT | {"ahead.mean": LEVEL, "ahead.std_error": SPREAD},
        options={"order": (1, 1), "trend": "n"},
        limits={"order": (26, 1)},
        tolerance=SEARCHED,
    ),
    johansen,
    johansen.mode(
        "simulate",
        given={"method": "simulate", **FEW_DRAWS},
        options={"method": "asymptotic", **DRAWS},
    ),
    Case(
        "JohansenResult.vecm",
        given={"self": From(lambda: fc.johansen_test(COINTEGRATED))},
        answer=free("alpha", "beta"),
        options={"rank": 2},
        exempt=NO_DATA,
    ),
    engle_granger,
    engle_granger.mode(
        "chosen lags",
        given={"lags": None, "max_lags": 2},
        options={"lags": 2, "max_lags": 1, "select": "bic"},
    ),
    granger,
    simulated_granger,
    simulated_granger.mode("fitted", given={"data": VAR}, options={"lags": 3}),
    Case(
        "sims_test",
        {"data": PAIR},
        given={"cause": 1, "effect": 0},
        answer=TEST,
        at_alpha=DECISION,
        apart=("statistic", "pvalue"),
        options={"cause": Refused(0), "effect": Refused(1), "lags": 4},
        limits=TOO_MANY_LAGS,
    ),
    exogeneity,
    exogeneity.mode(
        "asymptotic", given={"method": "asymptotic"}, options={"method": "simulate", **NO_DRAWS}
    ),
    Case(
        "cross_correlation_matrices",
        {"data": PAIR},
        answer=free("values"),
        at_alpha=free("band"),
        apart=("values",),
        options={"max_lag": Longer(70)},
    ),
    Case(
        "CorrelationMatrices.pair",
        {"data": PANEL},
        given={"self": From(lambda data: fc.cross_correlation_matrices(data)), "i": 0, "j": 1},
        answer=free("values"),
        options={"i": 2, "j": 2},
    ),
    forecast,
    bootstrap,
    bootstrap.mode("VECM", data={"data": COINTEGRATED}, given={"self": VECM}),
    bootstrap.mode(
        "regression",
        data={"data": PAIR, "x": WHITE, "future": DRIVER_AHEAD},
        given={"self": From(lambda data, x: fc.fit_var(data, 2, regressors=x))},
    ),
    Case(
        "VarmaFit.forecast",
        given={"self": VARMA, "steps": 2},
        answer=FORECAST,
        at_alpha=INTERVAL,
        options={"steps": Longer(24)},
        limits=TOO_MANY_STEPS,
        exempt=dict.fromkeys(NO_DATA, "a fit is slow, so the case of fit_varma forecasts too"),
    ),
    Case(
        "VectorForecast.interval",
        {"data": PAIR},
        given={"self": From(lambda data: fc.fit_var(data, 2).forecast(3)), "alpha": 0.1},
        at_alpha={"": LEVEL},
    ),
    responses,
    responses.mode(
        "structural",
        given={"structural": True},
        answer={"values": SPREAD},
        at_alpha={"lower": SPREAD, "upper": SPREAD},
        options={"structural": False},
    ),
    responses.mode(
        "VECM", data={"data": COINTEGRATED}, given={"self": VECM}, options={"order": [2, 1, 0]}
    ),
    responses.mode("VARMA", data={}, given={"self": VARMA}, options=NO_BANDS, exempt=NO_DATA),
    Case(
        "VectorFit.variance_shares",
        {"data": PAIR},
        given={"self": VAR, "steps": 3, **FEW_DRAWS},
        answer=free("values"),
        at_alpha=free("lower", "upper"),
        apart=("values", "lower", "upper"),
        options={"steps": Longer(12), "order": [1, 0], **DRAWS},
        limits=TOO_MANY_STEPS,
    ),
    Case(
        "VectorFit.structural_form",
        {"data": PAIR},
        given={"self": VAR},
        answer={"0": FREE, "1": FREE, "2": VARIANCE},
        options={"order": [1, 0]},
    ),
]
