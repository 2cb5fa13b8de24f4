"""A size past a limit is refused before any allocation, and no size escapes as another error."""

import numbers
import re
import sys
from functools import partial

import fccm_rs as fc
import numpy as np
import pytest

from laws.case import Case, Idle
from laws.catalogue import CASES, each
from laws.figures import FREE
from laws.hostile import fault_of, options_to_try, placings

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it limits memory as Linux does")

HUGE = (10**9, 10**30)


@pytest.fixture(scope="module")
def confined():
    from laws.confined import Confined

    process = Confined()
    yield process
    process.close()


def _allocates_first(n=1):
    values = np.ones(n)
    if n > 1000:
        raise fc.InputError("n is above the limit")
    return values


def _has_no_limit(n=1):
    return n


FAULTY = [
    Case(name, stand_in=function, answer={"": FREE}, options={"n": 2}, limits={"n": 1001})
    for name, function in [("allocates first", _allocates_first), ("no limit", _has_no_limit)]
]
BY_NAME = {str(case): case for case in [*CASES, *FAULTY]}


def attempts(case):
    """Each change of the arguments to try, and whether it must be refused."""
    for name, value in case.limits.items():
        yield {**getattr(case.others[name], "beside", {}), name: value}, True
    for name in sorted(options_to_try(case)):
        limit = case.limits.get(name)
        for value in HUGE:
            is_allowed = isinstance(limit, numbers.Real) and value < limit
            if not is_allowed or isinstance(case.others[name], Idle):
                yield from ((changes, False) for changes in placings(case, name, value))


def _prepared(name, number):
    case = BY_NAME[name]
    assert case.usual  # loads whatever the function needs
    changes, must_refuse = list(attempts(case))[number]
    return partial(fault_of, case, changes, must_refuse=must_refuse)


def faults(case, confined):
    for number, (changes, _) in enumerate(attempts(case)):
        if fault := confined.fault(_prepared, str(case), number):
            yield f"{changes}: {fault}"


@each(case for case in CASES if list(attempts(case)))
def test_limits(case, confined):
    assert list(faults(case, confined)) == []


def test_the_law_can_fail(confined):
    assert "MemoryError" in next(faults(FAULTY[0], confined))
    assert "it is accepted" in next(faults(FAULTY[1], confined))


def _noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


TOO_LARGE = {
    "a season of 10⁹": (
        lambda: partial(fc.hegy_test, _noise(200), 10**9),
        "period .* limit of 400",
    ),
    "30,000 series × 10,000 steps": (
        lambda: partial(fc.forecast_many, _noise(20, 30_000), 10_000),
        "300,000,000 forecasts, above the limit of 50,000,000",
    ),
    "a backtest of 40,000 origins": (
        lambda: partial(fc.backtest, _noise(50_000), 1, origins=40_000),
        "origins .* limit of 10000",
    ),
    "a list of 40,000 origins": (
        lambda: partial(fc.backtest, _noise(50_000), 1, origins=range(10_000, 50_000)),
        "origins .* limit of 10000",
    ),
    "a comparison at 40,000 origins": (
        lambda: partial(fc.compare_forecasts, _noise(50_000), origins=40_000),
        "origins .* limit of 10000",
    ),
    "10,000 origins × 10,000 steps": (
        lambda: partial(fc.backtest, _noise(50_000), 10_000, origins=10_000),
        "100,000,000 .* limit of 50,000,000",
    ),
}


def _refusal(call):
    try:
        call()
    except (fc.InputError, MemoryError) as error:
        return f"{type(error).__name__}: {error}"
    return "it is accepted"


def _prepared_refusal(name):
    fc.forecast_many(_noise(20, 2), 1)  # loads pandas
    return partial(_refusal, TOO_LARGE[name][0]())


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_job_too_large_is_refused_with_its_limit(name, confined):
    outcome = confined.fault(_prepared_refusal, name)
    assert re.match(f"InputError: .*{TOO_LARGE[name][1]}", outcome), outcome
