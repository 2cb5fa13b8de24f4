"""The tests of a unit root."""

import fccm_rs as fc

from ..case import Case, From, Idle, Other, Refused
from ..figures import SPREAD, free
from .common import (
    DECISION,
    DRAWS,
    FEW_DRAWS,
    NO_CONSTANT,
    NO_DRAWS,
    SEARCHED,
    TEST,
    TOO_MANY_COEFFICIENTS,
    TOO_MANY_LAGS,
)
from .data import NOBS, SEASONAL, WALK

LAG_SEARCH = {"lags": 5, "max_lags": 0, "select": "bic"}
FIXED_LAGS = {
    "lags": 5,
    "max_lags": Refused(8),
    "select": Idle("bic", "the lags are given, so none are chosen"),
}
UNSEARCHED = FIXED_LAGS | {"max_lags": Idle(8, "the lags are given, so none are chosen")}


def table_of(test, **settings):
    levels = (0.01, 0.05, 0.4, 0.9)
    return From(lambda: fc.critical_values(test, nobs=NOBS, alpha=levels, reps=400, **settings))


def by_method(name, table, options):
    """A test whose p-value is exact by default, and the same with each other method."""
    exact = Case(
        name,
        {"z": WALK},
        answer=TEST,
        at_alpha=DECISION,
        options={"method": "asymptotic", "table": table, **NO_DRAWS, **options},
        limits=TOO_MANY_LAGS if "lags" in options else {},
    )
    simulated = exact.mode(
        "simulate",
        given={"method": "simulate", **FEW_DRAWS},
        options={"method": "exact", "table": Refused(table), **DRAWS},
    )
    return [
        exact,
        simulated,
        exact.mode("asymptotic", given={"method": "asymptotic"}, options={"method": "exact"}),
    ]


def dickey_fuller(name, test):
    options = {"trend": "ct", "wild": Refused(True), **LAG_SEARCH}
    exact, simulated, asymptotic = by_method(name, table_of(test, lags="auto"), options)
    return [
        exact,
        simulated,
        asymptotic,
        simulated.mode("bootstrap", given={"method": "bootstrap"}, options={"wild": True}),
        exact.mode(
            "fixed lags", given={"lags": 2}, options={**FIXED_LAGS, "table": table_of(test, lags=2)}
        ),
    ]


adf = dickey_fuller("adf_test", "adf")
FCCM = {"lags": 8, "form": "ljung-box"}

qmin = Case(
    "qmin_test",
    {"z": WALK},
    given={"order": (1, 0), **FEW_DRAWS},
    answer=TEST | free("q0", "q1"),
    at_alpha=DECISION | free("actual_size"),
    options={
        "order": (0, 1),
        "lags": 8,
        "method": "bootstrap",
        "form": "box-pierce",
        "table": table_of("qmin", order=(1, 0), lags=5),
        **DRAWS,
    },
    limits={"order": TOO_MANY_COEFFICIENTS["order"][:2], **TOO_MANY_LAGS},
    tolerance=SEARCHED,
)
NO_TABLE = {"method": "asymptotic", "table": Refused(qmin.options["table"])}

perron = Case(
    "perron_test",
    {"z": WALK},
    given={"at": 40, **FEW_DRAWS},
    answer=TEST,
    at_alpha=DECISION,
    options={"at": 25, "trend": "ct", "method": "asymptotic", **LAG_SEARCH, **DRAWS},
    limits=TOO_MANY_LAGS,
)

lee_strazicich = Case(
    "lee_strazicich_test",
    {"z": WALK[:40]},
    given={"breaks": 1, "method": "simulate", **FEW_DRAWS},
    answer=TEST | free("breaks"),
    at_alpha=DECISION,
    options={
        "breaks": 2,
        "trend": "ct",
        "trim": 0.3,
        "method": "exact",
        "table": Refused(table_of("adf")),
        **LAG_SEARCH,
        **DRAWS,
    },
    limits={"breaks": 3, **TOO_MANY_LAGS},
)

hegy = Case(
    "hegy_test",
    {"z": SEASONAL},
    given={"period": 4, **FEW_DRAWS},
    answer=TEST | free("all_frequencies.statistic", "frequencies.0.pvalue"),
    at_alpha=DECISION,
    options={
        "period": 2,
        "trend": "ct",
        "dummies": False,
        "lags": 5,
        "max_lags": 0,
        "select": "bic",
        **DRAWS,
    },
    limits={"period": 401, **TOO_MANY_LAGS},
)

regression = Case(
    "adf_regression",
    {"z": WALK},
    answer={"residuals": SPREAD} | free("params.level", "std_errors.level", "test.pvalue"),
    at_alpha=free("test.critical_values"),
    options={"trend": "ct", **LAG_SEARCH},
    limits=TOO_MANY_LAGS,
)

sequence = Case(
    "unit_root_sequence",
    {"z": WALK[:40]},
    given={"max_d": 1, "method": "exact"},
    answer=free("steps.1.statistic", "steps.1.pvalue"),
    at_alpha=free("d", "steps.1.critical_values"),
    options={
        "max_d": Other(2, {"z": WALK[:40].cumsum()}),
        "trend": "c",
        "lags": 5,
        "select": Other("bic", {"z": WALK}),
        "method": "asymptotic",
        "seed": NO_DRAWS["seed"],
    },
)

CASES = [
    *adf,
    adf[0].mode(
        "no constant",
        given={"trend": "n"},
        options={"table": table_of("adf", lags="auto", trend="n")},
        exempt=NO_CONSTANT,
    ),
    *dickey_fuller("dfgls_test", "dfgls"),
    *by_method("pp_test", table_of("pp", lags="auto"), {"trend": "ct", "lags": 3}),
    *by_method("kpss_test", table_of("kpss", lags="auto"), {"trend": "ct", "lags": 3}),
    *by_method("breitung_test", table_of("breitung"), {"trend": "ct"}),
    *by_method("ta_test", table_of("ta", lags=5), FCCM),
    *by_method("tmin_test", table_of("tmin", lags=5), FCCM),
    *by_method(
        "zivot_andrews_test",
        table_of("zivot-andrews", lags="auto"),
        {"trend": "ct", "trim": 0.33, **LAG_SEARCH},
    ),
    qmin,
    qmin.mode("simulate", given={"method": "simulate"}, options=NO_TABLE),
    qmin.mode("bootstrap", given={"method": "bootstrap"}, options=NO_TABLE),
    perron,
    perron.mode(
        "asymptotic", given={"method": "asymptotic"}, options={"method": "simulate", **NO_DRAWS}
    ),
    perron.mode("exact", given={"method": "exact"}, options={"method": "asymptotic", **NO_DRAWS}),
    perron.mode("fixed lags", given={"lags": 2}, options=FIXED_LAGS),
    lee_strazicich,
    lee_strazicich.mode(
        "fixed lags", given={"lags": 2}, options=FIXED_LAGS | {"method": Refused("bootstrap")}
    ),
    hegy,
    hegy.mode("fixed lags", given={"lags": 2}, options=UNSEARCHED),
    hegy.mode(
        "no constant",
        given={"trend": "n"},
        options={"dummies": Idle(False, "without a constant there are no seasonal constants")},
        exempt=NO_CONSTANT,
    ),
    regression,
    regression.mode("fixed lags", given={"lags": 2}, options=FIXED_LAGS),
    sequence,
    sequence.mode(
        "simulate",
        given={"method": "simulate", "lags": 1},
        options={"seed": 1, "select": FIXED_LAGS["select"]},
    ),
]
