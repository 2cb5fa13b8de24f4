"""Batches, tables, studies, and tests of one's own."""

import fccm_rs as fc
import numpy as np

from ..case import Case, From, Longer, Refused, Writes
from ..figures import FREE, free
from .common import (
    DECISION,
    DRAWS,
    FEW_DRAWS,
    NAMED_COLUMNS,
    NO_DATA,
    NO_DRAWS,
    TOO_MANY_LAGS,
    TOO_MANY_REPS,
)
from .data import PANEL, STEADY
from .files import FOLDER


def von_neumann_ratio(rows):
    return np.var(np.diff(rows), axis=1) / np.var(rows, axis=1)


def share_of_rises(rows):
    return np.mean(np.diff(rows) > 0, axis=1)


def _without_errors(rows):
    """Like a single call, it refuses a bad series."""
    if rows["error"].notna().any():
        raise fc.InputError(rows["error"].dropna().iloc[0])
    return {**rows, "columns": str(list(rows))}


batch = Case(
    "batch",
    {"data": PANEL},
    given={"test": "adf"},
    then=_without_errors,
    answer=free("statistic", "pvalue", "columns"),
    at_alpha=free("reject"),
    apart=("statistic", "pvalue"),
    options={
        "test": "kpss",
        "lags": 3,
        "alpha": 0.999,
        "adjust": "fdr",
        **NAMED_COLUMNS,
        **NO_DRAWS,
        "trend": "ct",
        "method": "asymptotic",
    },
    limits=TOO_MANY_LAGS,
)

SIZES = {"nobs": 10**6 + 1, **TOO_MANY_LAGS, **TOO_MANY_REPS}
STUDY = {"test": "tmin", "nobs": [40], "lags": [3], "reps": 600, "seed": 1, "form": "ljung-box"}
STATIONARY = fc.Stationary(fc.Arma(ar=[0.5]))

critical_values = Case(
    "critical_values",
    given={"test": "ta", "nobs": 30, "lags": 5, "alpha": 0.1, "reps": 400},
    at_alpha=free("value", "std_error"),
    options={
        **STUDY,
        "nobs": Longer([30, 40]),
        "lags": Longer([5, 8]),
        "alpha": [0.4],
        "process": STATIONARY,
        "checkpoint": Writes("checkpoint"),
    },
    limits=SIZES,
    exempt=NO_DATA,
)
OWN = {"test": share_of_rises, "lags": Refused(3), "form": Refused("ljung-box"), "tail": "lower"}

rates = Case(
    "rejection_rates",
    given=critical_values.given | {"process": fc.RandomWalk(fc.Arma(ar=[0.3]))},
    at_alpha=free("value", "std_error"),
    options=critical_values.options,
    limits=SIZES,
    exempt=NO_DATA,
)

distribution = Case(
    "null_distribution",
    given={"test": "ta", "nobs": 30, "reps": 2000},
    answer=free("points", "density"),
    options=STUDY | {"nobs": 40, "lags": 3, "reps": 3000, "process": STATIONARY},
    limits=SIZES,
    exempt=NO_DATA,
)

monte_carlo = Case(
    "monte_carlo_test",
    {"z": STEADY},
    given={"function": von_neumann_ratio, "null": STATIONARY, **FEW_DRAWS},
    answer=free("statistic", "pvalue"),
    at_alpha=DECISION,
    options={"function": share_of_rises, "null": fc.RandomWalk(), "tail": "lower", **DRAWS},
)

PLAN = {"nobs": 30, "reps": 200, "tests": ["ta"], "processes": ["random-walk"]}
GRID = {"lags": [3, 5], "alpha": [0.05, 0.1], "reps": 1000}
TABLE = From(lambda: fc.critical_values("ta", nobs=[20, 30, 50, 80, 120, 200], **GRID))
SURFACE = From(lambda: TABLE.made({}, {}).fit_surface(1))
DISTRIBUTION = From(lambda: fc.null_distribution("ta", nobs=30, reps=2000))
CELL = {"nobs": 30, "lags": 5, "alpha": 0.05}
OTHER_CELL = {"nobs": 50, "lags": 3, "alpha": 0.1}


def lookup(name, of, given, options):
    return Case(
        name, given={"self": of, **given}, at_alpha={"": FREE}, options=options, exempt=NO_DATA
    )


def saving(name, of):
    return Case(
        name,
        given={"self": of, "path": FOLDER / "saved.csv"},
        answer={"": FREE},
        options={"path": Writes("table.json")},
        exempt=NO_DATA,
    )


def _saved(nobs):
    fc.critical_values("ta", nobs=nobs, reps=400).save(path := FOLDER / f"table{nobs}.csv")
    return path


CASES = [
    batch,
    batch.mode(
        "bootstrap",
        given={"method": "bootstrap", **FEW_DRAWS},
        options={"test": "dfgls", "method": "simulate", **DRAWS},
    ),
    critical_values,
    critical_values.mode(
        "own", given={"test": von_neumann_ratio, "lags": None}, options=OWN, limits=TOO_MANY_REPS
    ),
    rates,
    rates.mode(
        "own",
        given={
            "test": von_neumann_ratio,
            "lags": None,
            "null_reps": 999,
            "process": fc.RandomWalk(),
        },
        options=OWN | {"null": STATIONARY, "null_reps": 199},
        limits={"null_reps": 10**12 + 1},
    ),
    distribution,
    distribution.mode(
        "own",
        given={"test": von_neumann_ratio},
        answer=free("points", "density", "lower_tail"),
        options=OWN,
    ),
    monte_carlo,
    Case(
        "run_study",
        given={"study": PLAN},
        answer=free("tables.0.value"),
        options={"study": PLAN | {"seed": 1}, "checkpoint": Writes("checkpoint")},
        exempt=NO_DATA,
    ),
    Case(
        "reproduce",
        given={"table": "4.14", "source": "castano", "quick": True},
        then=lambda result: [cell.gap for cell in result.cells],
        answer={"": FREE},
        options={"table": "4.13", "source": Refused("rivera"), "quick": False, "seed": 1},
        exempt=NO_DATA,
    ),
    Case("simd_backend", answer={"": FREE}, exempt=NO_DATA),
    Case(
        "load_table",
        given={"path": From(lambda: _saved(30))},
        answer=free("value"),
        options={"path": From(lambda: _saved(40))},
        exempt=NO_DATA,
    ),
    lookup("Table.at", TABLE, CELL, OTHER_CELL),
    lookup("Surface.at", SURFACE, CELL, OTHER_CELL),
    lookup("Surface.values", SURFACE, {"nobs": 30, "lags": 5}, {"nobs": 50, "lags": 3}),
    lookup("NullDistribution.pvalue", DISTRIBUTION, {"statistic": 10}, {"statistic": 15}),
    lookup("NullDistribution.critical_value", DISTRIBUTION, {"alpha": 0.05}, {}),
    lookup("NullDistribution.interval", DISTRIBUTION, {"alpha": 0.05}, {}),
    Case(
        "Table.fit_surface",
        given={"self": TABLE, "degree": 1},
        answer=free("coefficients"),
        options={"degree": 2},
        exempt=NO_DATA,
    ),
    Case(
        "Table.join",
        given={"self": TABLE, "others": TABLE},
        answer=free("value"),
        options={"others": From(lambda: fc.critical_values("ta", nobs=25, **GRID))},
        exempt=NO_DATA,
    ),
    saving("Table.save", TABLE),
    saving("Study.save", From(lambda: fc.run_study(PLAN))),
]
