"""Uncertainty is true: each p-value, standard error and interval is finite and holds its level."""

import inspect
import sys
from typing import get_args

import fccm_rs as fc
import numpy as np
import pytest

from laws.truths import CASES, RISK_OF_A_CASE, broken
from laws.truths.case import Case
from laws.truths.claims import at_most, estimate, interval, pvalue
from laws.truths.exemptions import EXEMPT, PRESENTATION
from laws.truths.processes import arma
from laws.truths.weak_spots import WEAK_SPOTS


def name_of(case):
    return case.name


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_the_level_holds(case):
    assert broken(case.run(), RISK_OF_A_CASE) == {}


@pytest.mark.parametrize("case", WEAK_SPOTS, ids=name_of)
def test_uncertainty_is_finite_even_where_its_level_is_off(case):
    """Each claim checks that of its own numbers."""
    assert case.run(5)


def public_callables():
    """Every public function, and every public method under the class that defines it."""
    for name in fc.__all__:
        member = getattr(fc, name)
        if inspect.isclass(member):
            for method, function in vars(member).items():
                if inspect.isfunction(function) and not method.startswith("_"):
                    yield f"{name}.{method}", function
        elif callable(member):
            yield name, member


def methods_of(function):
    """The values that its argument `method` may take, if it has one."""
    annotation = getattr(function, "__annotations__", {}).get("method")
    if annotation is None:
        return set()
    namespace = vars(sys.modules[function.__module__])
    choices = eval(annotation, namespace) if isinstance(annotation, str) else annotation
    # An optional choice holds its values one level down.
    flat = [value for choice in get_args(choices) for value in get_args(choice) or [choice]]
    values = {value for value in flat if isinstance(value, str)}
    assert values, f"the methods of {function.__name__} must be listed in a Literal"
    return values


def unlisted(cases):
    """The functions, and the values of their `method`, that have no case and no exemption."""
    missing = set()
    for name, function in public_callables():
        owner, _, method = name.rpartition(".")
        if name in EXEMPT or owner in EXEMPT or (owner and method in PRESENTATION):
            continue
        own = [case for case in cases if name in case.covers]
        if not own:
            missing.add(name)
        tried = {case.options.get("method") for case in own}
        missing |= {f"{name}(method={value!r})" for value in methods_of(function) - tried}
    return missing


def test_every_function_and_method_has_a_case_or_an_exemption():
    assert unlisted(CASES) == set()


def test_a_function_or_a_method_without_a_case_is_noticed():
    rest = [
        case
        for case in CASES
        if "pacf" not in case.covers and case.options.get("method") != "range-median"
    ]
    assert unlisted(rest) == {"pacf", "choose_box_cox(method='range-median')"}


def test_the_lists_name_only_what_is_public_and_name_it_once():
    public = {*fc.__all__, *dict(public_callables())}
    covered = {name for case in CASES for name in case.covers}
    assert (covered | set(EXEMPT)) - public == set()
    assert covered & set(EXEMPT) == set()
    assert len({case.name for case in CASES}) == len(CASES)


def a_misstated_error(rng, factor, claim):
    fit = fc.fit_arma(arma(rng, 200, [0.5]), (1, 0))
    return {"ar1": claim(fit.params["ar1"], factor * fit.std_errors["ar1"], 0.5)}


def its_interval(value, std_error, truth):
    return interval(value - 1.96 * std_error, value + 1.96 * std_error, truth)


def a_conservative_estimate(*arguments):
    return at_most(estimate(*arguments))


@pytest.mark.parametrize(
    ("claim", "factor", "series", "holds"),
    [
        (estimate, 1, 500, True),
        (estimate, 0.75, 500, False),
        (estimate, 1.35, 500, False),
        (estimate, 0.2, 10, False),
        (its_interval, 0.6, 300, False),
        (a_conservative_estimate, 0.75, 500, False),
        (a_conservative_estimate, 2, 100, True),
    ],
)
def test_a_wrong_standard_error_breaks_the_law(claim, factor, series, holds):
    def trial(rng):
        return a_misstated_error(rng, factor, claim)

    assert (not broken(Case("fit_arma", trial, series).run(), RISK_OF_A_CASE)) == holds


def test_a_simulated_pvalue_is_judged_by_its_own_discrete_law():
    def trial(rng, reps):
        return {"p": pvalue(rng.integers(1, 21) / 20, reps)}

    assert not broken(Case("any", trial, 5000, reps=19).run(), RISK_OF_A_CASE)
    assert broken(Case("any", trial, 5000, reps=None).run(), RISK_OF_A_CASE)


@pytest.mark.parametrize("std_error", [np.nan, np.inf, 0])
def test_a_standard_error_that_is_no_positive_number_breaks_the_law(std_error):
    with pytest.raises(AssertionError):
        estimate(1, std_error, 1)
