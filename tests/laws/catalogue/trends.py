"""The verdict on a trend, its breaks, and orders of integration."""

from ..case import Case, Longer, Other
from ..figures import FREE, LEVEL, SPREAD, free
from .common import DECISION, DRAWS, FEW_DRAWS, IN_LOGS, SEARCHED, TEST
from .data import GROWING, SEASONAL, SHIFTED, STEADY, WALK

trend = Case(
    "trend_test",
    {"z": WALK},
    given={"transform": None, **FEW_DRAWS},
    answer=TEST | free("log", "season", "spikes"),
    at_alpha=DECISION | free("kind", "breaks", "root_interval") | {"slope_interval": SPREAD},
    options={"period": Other(4, {"z": SEASONAL}), "breaks": [30], "transform": "log", **DRAWS},
    tolerance=SEARCHED,
)

integration = Case(
    "integration_order",
    {"z": WALK[:40]},
    given={"transform": None},
    answer=free("steps.0.statistic", "steps.0.pvalue", "period", "log"),
    at_alpha=free("d", "seasonal_d", "breaks", "steps.0.critical_values"),
    options={
        "period": Other(4, {"z": SEASONAL[:40]}),
        "max_d": Other(1, {"z": WALK[:40].cumsum()}),
        "breaks": [20],
        "transform": "log",
    },
    limits={"max_d": 4},
    tolerance=SEARCHED,
)

breaks = Case(
    "find_breaks",
    {"z": SHIFTED},
    given=FEW_DRAWS,
    answer=TEST,
    at_alpha=DECISION | free("breaks", "intervals") | {"fitted": LEVEL},
    options={"trend": "ct", "breaks": 1, "trim": 0.3, **DRAWS},
)

fractional = Case(
    "fractional_order",
    {"z": SEASONAL},
    given=FEW_DRAWS,
    answer=free("d", "std_error"),
    at_alpha=free("interval"),
    options={"bandwidth": 12, "trend": "c", "period": 4, **DRAWS},
    tolerance=SEARCHED,
)

CASES = [
    trend,
    trend.mode(
        "logs",
        data={"z": GROWING},
        given={"transform": "auto"},
        at_alpha=trend.at_alpha | {"slope_interval": FREE},
        options={"transform": None},
        exempt=IN_LOGS,
    ),
    trend.mode("known breaks", given={"breaks": [30]}, options={"breaks": [50]}),
    integration,
    breaks,
    fractional,
    Case(
        "fractional_difference",
        {"z": STEADY},
        given={"d": 0.4},
        answer={"": SPREAD},
        options={"d": -0.3},
        exempt={"origin": "it takes everything before the first value as zero"},
    ),
    Case(
        "trend_diagnostic",
        {"z": WALK},
        answer=free("random_walk.values", "linear_trend.values"),
        at_alpha=free("random_walk.band"),
        options={"max_lag": Longer(12, two_sided=True)},
    ),
]
