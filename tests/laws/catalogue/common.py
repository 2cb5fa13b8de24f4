"""The figures, options and exemptions that many functions share."""

from ..case import Idle, Other
from ..figures import LEVEL, SPREAD, free
from .data import LONG, STEADY, with_an_absent_date

TEST = free("statistic", "pvalue", "lags")
DECISION = free("reject", "critical_values")
PREDICTION = {"mean": LEVEL, "median": LEVEL, "std_error": SPREAD}
INTERVAL = {"lower": LEVEL, "upper": LEVEL}

SEARCHED = 1e-3
"""The tolerance where an optimiser stops. A log-likelihood within 1e-6 of its top leaves the
estimates uncertain by √1e-6 of a standard error."""

FEW_DRAWS = {"reps": 99}
DRAWS = {"reps": 199, "seed": 1}
NO_DRAWS = {
    "reps": Idle(199, "this method draws nothing"),
    "seed": Idle(1, "this method draws nothing"),
}

ABSENT = {"absent": Other("zero", {"z": with_an_absent_date(STEADY)})}
_NAMED = {"data": LONG, "key": "land", "date": "day", "value": "y"}
NAMED_COLUMNS = {
    "key": Other(["land", "half"], _NAMED),
    "date": Other("backwards", _NAMED),
    "value": Other("x", _NAMED),
}

TOO_MANY_STEPS = {"steps": 10_001}
TOO_MANY_LAGS = {"lags": 1_001}
TOO_MANY_COEFFICIENTS = {"order": (41, 0, 0)}
TOO_MANY_VALUES = 2 * 10**8 + 1
TOO_MANY_REPS = {"reps": 10**12 + 1}

NO_DATA = dict.fromkeys(("scale", "origin", "containers", "bad data"), "it takes no observations")
GAPS = {"residuals": "a gap has no residual"}
NO_CONSTANT = {"origin": "the model has no constant"}
IN_LOGS = {"origin": "the logarithm of a series depends on its origin"}
