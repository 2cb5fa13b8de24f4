"""The processes that studies draw from. Each is known by the series that it gives."""

import fccm_rs as fc

from ..case import Case, Idle, Longer
from ..figures import FREE
from .common import NO_DATA, TOO_MANY_VALUES

FEATURES = {
    "noise": fc.Arma(ar=[0.5]),
    "innovations": "t5",
    "breaks": [fc.Break(jump=3)],
    "wave": (2, 12),
    "spikes": (2, 5),
    "exponential": True,
    "scale": 2,
}


def drawn(name, options, process=lambda made: made, **fields):
    return Case(
        name,
        then=lambda made: process(made).simulate(30),
        answer={"": FREE},
        options=options,
        exempt=NO_DATA,
        **fields,
    )


innovations = drawn(
    "Innovations",
    {
        "law": "laplace",
        "df": Idle(8, "only the t law has degrees of freedom"),
        "volatility_shift": 3,
        "garch": (0.2, 0.7),
    },
    lambda law: fc.Stationary(innovations=law),
)

CASES = [
    drawn("Stationary", FEATURES),
    drawn("RandomWalk", FEATURES | {"drift": 1, "differences": 2}, limits={"differences": 4}),
    drawn("SeasonalWalk", FEATURES | {"period": 12, "differences": 1}, limits={"differences": 3}),
    drawn("LinearTrend", FEATURES | {"slope": 2}),
    drawn("LevelShift", FEATURES | {"size": 3, "at": 0.3, "level": 10}),
    drawn(
        "Break",
        {"at": (0.1, 0.3), "jump": 2, "bend": 1},
        lambda one: fc.Stationary(breaks=[one]),
        given={"jump": 1},
    ),
    innovations,
    innovations.mode("t", given={"law": "t"}, options={"df": 8}),
    Case(
        "RandomWalk.simulate",
        given={"self": fc.RandomWalk(), "nobs": 20, "reps": 2},
        answer={"": FREE},
        options={"nobs": 50, "reps": Longer(20), "seed": 1},
        limits={"nobs": TOO_MANY_VALUES, "reps": TOO_MANY_VALUES},
        exempt=NO_DATA,
    ),
]
