"""One series that drives another."""

import fccm_rs as fc

from ..case import Case, From, Idle, Label, Longer, Other, Refused
from ..figures import FREE, SPREAD, VARIANCE, free
from .common import (
    GAPS,
    INTERVAL,
    NO_DATA,
    PREDICTION,
    SEARCHED,
    TOO_MANY_COEFFICIENTS,
    TOO_MANY_STEPS,
    TOO_MANY_VALUES,
)
from .data import DRIVEN, DRIVER, DRIVER_AHEAD, SEASONAL, with_an_absent_date

BOTH = {"y": DRIVEN, "x": DRIVER}
NOISE = {"order": (0, 0, 1), "seasonal_order": (1, 0, 0, 4)}
ABSENT = {"absent": Other("zero", {"y": with_an_absent_date(DRIVEN)})}
PERIOD = Other(4, {"seasonal_order": (1, 0, 0)})


def _fit(y, x):
    return fc.fit_transfer(y, fc.Input(x, 2, 0, 1), (1, 0, 0))


FIT = From(_fit)

fit = Case(
    "fit_transfer",
    BOTH,
    given={"inputs": From(lambda x: fc.Input(x, 2, 0, 1)), "order": (1, 0, 0)},
    answer=free("transfers.0.omega", "transfers.0.delta", "transfers.0.omega_errors", "noise.ar")
    | {"variance": VARIANCE, "residuals": SPREAD},
    at_alpha=free("transfers.0.gain_interval"),
    apart=("transfers.0.delta", "noise.ar"),
    options={**NOISE, "trend": "n", "period": PERIOD, "method": "css", **ABSENT},
    blanks=GAPS,
    limits=TOO_MANY_COEFFICIENTS,
    tolerance=SEARCHED,
)

prewhiten = Case(
    "prewhiten",
    {"x": DRIVER, "y": DRIVEN},
    given={"order": (1, 0, 0), "max_lag": 6},
    answer=free("impulse_response.values"),
    at_alpha=free("impulse_response.band", "suggestion"),
    apart=("suggestion",),
    options={**NOISE, "period": PERIOD, "max_lag": Longer(12)},
    limits=TOO_MANY_COEFFICIENTS,
    tolerance=SEARCHED,
)

forecast = Case(
    "TransferFit.forecast",
    BOTH,
    given={"self": FIT, "steps": 4},
    answer=PREDICTION,
    at_alpha=INTERVAL,
    options={"steps": Longer(24), "inputs": DRIVER_AHEAD},
    limits=TOO_MANY_STEPS,
    tolerance=SEARCHED,
)

SHAPE = {"delay": 1, "numerator": 1, "denominator": 1, "name": Label("price")}


def an_input(name, given, options):
    return Case(
        name,
        given=given,
        then=lambda made: fc.fit_transfer(DRIVEN, [made], (1, 0, 0)),
        answer=free("params", "transfers.0.name"),
        options=SHAPE | options,
        limits={"delay": 1001},
        exempt=NO_DATA,
    )


def response(name):
    return Case(
        f"TransferFunction.{name}",
        given={"self": From(lambda: _fit(DRIVEN, DRIVER).transfers[0]), "n": 5},
        answer={"": FREE},
        options={"n": Longer(30)},
        limits={"n": TOO_MANY_VALUES},
        exempt=NO_DATA,
    )


CASES = [
    fit,
    fit.mode("css", given={"method": "css"}, options={"method": "exact"}),
    fit.mode(
        "chosen",
        data={"y": DRIVEN[:50], "x": DRIVER[:50]},
        given={"inputs": From(lambda x: x), "order": None},
        blanks=GAPS | {"transfers.0.gain_interval": "an effect that is not shown has none"},
        options={
            "seasonal_order": Refused((1, 0, 0, 4)),
            "period": Other(4, {"y": DRIVEN[:50] + 3 * SEASONAL[:50]}),
            "absent": Other("zero", {"y": with_an_absent_date(DRIVEN[:50])}),
        },
    ),
    prewhiten,
    prewhiten.mode(
        "fitted",
        given={"x": From(lambda x: fc.fit_arma(x, (1, 0))), "order": None},
        options={
            **{name: Refused(value) for name, value in NOISE.items()},
            "period": Idle(4, "it helps to choose a model, and the model is given"),
        },
    ),
    Case(
        "distributed_lag",
        {"y": DRIVEN, "inputs": DRIVER},
        given={"order": (1, 0, 0), "max_lag": 5},
        answer=free("impulse_responses.0.values"),
        at_alpha=free("impulse_responses.0.band"),
        options={**ABSENT, **NOISE, "period": PERIOD, "max_lag": 7},
        limits=TOO_MANY_COEFFICIENTS,
        exempt={"horizon": "each further lag is another regressor in one regression"},
        tolerance=SEARCHED,
    ),
    Case(
        "iterated_gls",
        {"y": DRIVEN, "inputs": DRIVER},
        then=lambda result: {"slope": result.params.iloc[1], "rho": result.model.rho},
        answer=free("slope", "rho"),
        apart=("rho",),
        options={"ar": 2},
        tolerance=SEARCHED,
    ),
    forecast,
    forecast.mode("scenario", data=BOTH | {"inputs": DRIVER_AHEAD[:22]}),
    Case(
        "TransferFit.conf_int",
        given={"self": From(lambda: _fit(DRIVEN, DRIVER))},
        at_alpha={"": FREE},
        exempt=NO_DATA,
    ),
    response("impulse_response"),
    response("step_response"),
    an_input("Input", {"x": DRIVER, "delay": 2}, {"x": SEASONAL}),
    an_input("Input.pulse", {"at": 30}, {"at": 40}),
    an_input("Input.step", {"at": 30}, {"at": 40}),
]
