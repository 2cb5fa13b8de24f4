"""A changing variance: its models, and the transforms that level it."""

import fccm_rs as fc
import numpy as np

from ..case import Case, From, Longer, Other
from ..figures import FREE, LEVEL, SPREAD, VARIANCE, free
from .common import INTERVAL, NO_DATA, PREDICTION, SEARCHED, TOO_MANY_COEFFICIENTS, TOO_MANY_STEPS
from .data import GROWING, VOLATILE

garch = Case(
    "fit_garch",
    {"z": VOLATILE},
    answer=free("params.alpha[1]", "params.beta[1]")
    | {"params.omega": VARIANCE, "params.constant": LEVEL, "deviation": SPREAD},
    options={
        "p": 2,
        "q": 2,
        "model": "igarch",
        "asymmetry": Other(2, {"model": "tarch"}),
        "order": (1, 0),
        "trend": Other("n", {"z": VOLATILE - 4990}),
        "distribution": "t",
    },
    limits={"p": 21, "q": 21, "asymmetry": 21, **TOO_MANY_COEFFICIENTS},
    tolerance=SEARCHED,
)

ranking = Case(
    "fit_volatility",
    {"fitted_or_residuals": VOLATILE - 5000},
    given={"models": ["garch"]},
    answer={"best": FREE, "deviation": SPREAD},
    options={"models": ["igarch"], "order": (2, 2), "distribution": "t"},
    limits={"order": (21, 1)},
    exempt={"origin": "residuals have a mean of zero"},
    tolerance=SEARCHED,
)


def ahead(name, fit, answer, **fields):
    """A method that looks ahead, under GARCH and under EGARCH, which has no simple recursion."""
    fields["options"] = {"steps": Longer(20), **fields.get("options", {})}
    case = Case(
        name,
        {"z": VOLATILE},
        given={"self": From(lambda z: fit(z, "garch")), "steps": 3},
        answer=answer,
        limits=TOO_MANY_STEPS,
        tolerance=SEARCHED,
        **fields,
    )
    return [case, case.mode("egarch", given={"self": From(lambda z: fit(z, "egarch"))})]


def _garch(z, model):
    return fc.fit_garch(z, model=model)


def _volatility(z, model):
    return fc.fit_volatility(fc.fit_arma(z, (0, 0)), model)


box_cox = Case(
    "choose_box_cox",
    {"z": GROWING},
    answer=free("lam"),
    at_alpha=free("interval"),
    options={"method": "range-median", "period": 4},
    exempt={"origin": "a power of a series depends on its origin"},
    tolerance=SEARCHED,
)

TRANSFORMS = {
    "log": fc.BoxCox(),
    "Box-Cox": fc.BoxCox(-0.5),
    "Tukey": fc.Tukey(2),
    "logit": fc.Logit(0, 1e6),
    "Anscombe": fc.Anscombe(),
}
NOT_LINEAR = dict.fromkeys(("scale", "origin"), "a transform is not linear")


UNBOUNDED = {"": "a gap stays a gap, and a value past the transform's range goes to infinity"}


def of_each_transform(method, data_of, blanks=UNBOUNDED):
    return [
        Case(
            f"Transform.{method}",
            data_of(transform),
            given={"self": transform},
            answer={"": SPREAD},
            exempt=NOT_LINEAR,
            blanks=blanks,
            mode_name=name,
        )
        for name, transform in TRANSFORMS.items()
    ]


def transform(name, **options):
    return Case(
        name, then=lambda made: made([0.2, 0.7]), answer={"": FREE}, options=options, exempt=NO_DATA
    )


CASES = [
    garch,
    garch.mode(
        "egarch",
        given={"model": "egarch"},
        answer=free("params.alpha[1]", "params.gamma[1]", "params.beta[1]") | {"deviation": SPREAD},
    ),
    ranking,
    *ahead("GarchFit.variances", _garch, {"": VARIANCE}),
    *ahead("GarchFit.forecast", _garch, PREDICTION, at_alpha=INTERVAL),
    *ahead("Volatility.variances", _volatility, {"": VARIANCE}, options={"model": "constant"}),
    box_cox,
    box_cox.mode(
        "range-median", given={"method": "range-median"}, options={"method": "likelihood"}
    ),
    transform("BoxCox", lam=0.5, shift=1),
    transform("Tukey", lam=0.5, shift=1),
    transform("Logit", lower=-1, upper=2),
    transform("Anscombe"),
    *of_each_transform("__call__", lambda one: {"z": GROWING}, blanks={}),
    *of_each_transform("inverse", lambda one: {"w": one(GROWING)}),
    *of_each_transform(
        "mean",
        lambda one: {
            "centre": one(GROWING),
            "deviation": np.linspace(0.01, 0.1, 80) * np.std(one(GROWING)),
        },
    ),
]
