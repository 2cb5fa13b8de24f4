"""The tests of a fitted model."""

import fccm_rs as fc

from ..case import Case, From, Idle, Refused
from ..figures import VARIANCE, free
from .arma_models import FIT
from .common import DECISION, DRAWS, FEW_DRAWS, NO_DRAWS, SEARCHED, TEST, TOO_MANY_LAGS
from .data import DRIVEN, DRIVER, PAIR, STEADY, VOLATILE, WHITE

RESAMPLED = {"innovations": "resample", **DRAWS}
NOT_RESAMPLED = {"innovations": Idle("resample", "this method draws nothing"), **NO_DRAWS}
SIMULATE = {"method": "simulate", **FEW_DRAWS}


def of_a_fit(name, given, options, figures=None, **fields):
    return Case(
        name,
        {"z": STEADY},
        given=given,
        answer=TEST | (figures or {}),
        at_alpha=DECISION,
        options=options,
        tolerance=SEARCHED,
        **fields,
    )


def of_a_series_or_its_fit(name, given, options):
    series = of_a_fit(
        name,
        {"order": (1, 0), **FEW_DRAWS, **given},
        {"order": (0, 1), "trend": "ct", **DRAWS, **options},
        limits={"order": (41, 0)},
    )
    fitted = {"order": Refused((0, 1)), "trend": Refused("ct")}
    return [series, series.mode("fitted", given={"z": FIT, "order": None}, options=fitted)]


portmanteau = of_a_fit(
    "portmanteau_test",
    {"fitted_or_residuals": FIT},
    {
        "statistic": "monti",
        "lags": 6,
        "model_df": Refused(2),
        "period": 7,
        "method": "simulate",
        **NOT_RESAMPLED,
    },
    limits=TOO_MANY_LAGS,
)
residuals = Case(
    "portmanteau_test",
    {"fitted_or_residuals": WHITE},
    answer=TEST,
    at_alpha=DECISION,
    options=portmanteau.options | {"model_df": 2},
    mode_name="residuals",
)

spectral = of_a_fit(
    "spectral_test",
    {"fitted": FIT, **FEW_DRAWS},
    {"statistic": "anderson-cvm", "bandwidth": 2, "method": Refused("asymptotic"), **RESAMPLED},
    figures={"periodogram.smoothed": VARIANCE},
)

chow = of_a_fit(
    "chow_test",
    {"fitted": FIT, "at": 40, **FEW_DRAWS},
    {
        "at": [30, 55],
        "kind": "forecast",
        "form": "lr",
        "conditional": True,
        "method": "asymptotic",
        **RESAMPLED,
    },
)

periodogram = Case(
    "periodogram",
    {"z": STEADY},
    answer={"raw": VARIANCE, "smoothed": VARIANCE},
    options={"bandwidth": 2, "window": "parzen"},
)

diagnose = Case(
    "diagnose",
    {"z": STEADY},
    given={"fitted": FIT, **FEW_DRAWS},
    then=lambda diagnosis: {
        "pvalue": diagnosis.pvalue,
        "statistics": [check.statistic for check in diagnosis.checks.values()],
        "pvalues": [check.pvalue for check in diagnosis.checks.values()],
        "adequate": diagnosis.adequate,
    },
    answer=free("pvalue", "statistics", "pvalues"),
    at_alpha=free("adequate"),
    options={"lags": 6, "method": "asymptotic", "alpha": 0.999, **DRAWS},
    limits=TOO_MANY_LAGS,
    tolerance=SEARCHED,
)
ONE_METHOD = {"method": Idle("asymptotic", "this kind of model has one method, which it reports")}

CASES = [
    portmanteau,
    portmanteau.mode("simulate", given=SIMULATE, options={"method": "asymptotic", **RESAMPLED}),
    residuals,
    residuals.mode(
        "simulated residuals",
        given=SIMULATE,
        options={"method": "asymptotic", "model_df": Refused(2), **RESAMPLED},
    ),
    spectral,
    spectral.mode(
        "smoothed", given={"statistic": "paparoditis"}, answer=TEST, options={"bandwidth": 3}
    ),
    spectral.mode(
        "asymptotic",
        given={"statistic": "cumulative-periodogram", "method": "asymptotic"},
        options={"statistic": Refused("anderson"), "method": "simulate", **NOT_RESAMPLED},
    ),
    chow,
    chow.mode(
        "asymptotic",
        given={"method": "asymptotic"},
        options={"method": "simulate", **NOT_RESAMPLED},
    ),
    chow.mode("forecast", given={"kind": "forecast"}, options={"kind": "breakpoint", "at": 70}),
    chow.mode(
        "regression",
        data={"z": DRIVEN, "x": DRIVER},
        given={
            "fitted": From(lambda z, x: fc.fit_arma(z, (1, 0), regressors=x)),
            "method": "asymptotic",
        },
        apart=("statistic", "pvalue"),
        options={"method": "simulate", **NO_DRAWS, "innovations": Refused("resample")},
    ),
    *of_a_series_or_its_fit("gaussian_arma_test", {}, {}),
    *of_a_series_or_its_fit("spectral_variance_test", {}, {"innovations": "resample"}),
    *of_a_series_or_its_fit(
        "nested_variance_test",
        {"larger": (2, 0)},
        {"order": (0, 0), "larger": (3, 0), "innovations": "resample"},
    ),
    periodogram,
    periodogram.mode(
        "fitted",
        given={"z": FIT},
        answer=periodogram.answer | {"spectrum": VARIANCE},
        tolerance=SEARCHED,
    ),
    diagnose,
    diagnose.mode(
        "asymptotic", given={"method": "asymptotic"}, options={"method": "simulate", **NO_DRAWS}
    ),
    diagnose.mode(
        "VAR",
        data={"data": PAIR},
        given={"fitted": From(lambda data: fc.fit_var(data, 2))},
        apart=("statistics", "pvalues"),
        options={"lags": 7},
    ),
    diagnose.mode(
        "transfer function",
        data={"y": DRIVEN, "x": DRIVER},
        given={"fitted": From(lambda y, x: fc.fit_transfer(y, fc.Input(x, 2, 0, 1), (1, 0, 0)))},
        apart=("statistics", "pvalues"),
        options={"lags": 7, **ONE_METHOD, **NO_DRAWS},
    ),
    diagnose.mode(
        "volatility",
        data={"z": VOLATILE},
        given={"fitted": From(lambda z: fc.fit_garch(z))},
        options={"lags": 7, **ONE_METHOD},
    ),
]
