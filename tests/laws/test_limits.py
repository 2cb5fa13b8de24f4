"""A size past a limit is refused before any allocation, and no size escapes as another error."""

import re
import sys
from functools import partial
from numbers import Real

import fccm_rs as fc
import numpy as np
import pytest

from laws.case import Case, Idle
from laws.catalogue import SUBJECTS
from laws.confined import outcomes
from laws.figures import FREE
from laws.hostile import fault_of, options_to_try, placings

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it limits memory as Linux does")

HUGE = (10**9, 10**30, 10**400)


def attempts(case):
    """Each change of the arguments to try, and whether it must be refused."""
    for name, value in case.limits.items():
        yield {**getattr(case.others[name], "beside", {}), name: value}, True
    for name in options_to_try(case):
        limit = case.limits.get(name)
        sizes = [size for size in HUGE if not isinstance(limit, Real) or size >= limit]
        if isinstance(case.others.get(name), Idle) or name == "threads":
            sizes = sizes[:1]  # each would be accepted, at the cost of a whole call
        for size in sizes:
            yield from ((changes, False) for changes in placings(case, name, size))


def faults(cases):
    tried = [(case, *attempt) for case in cases for attempt in attempts(case)]
    assert all(case.usual for case in cases)  # loads what they need, before memory is short
    calls = [partial(fault_of, case, changes, must_refuse=must) for case, changes, must in tried]
    for (case, changes, _), fault in zip(tried, outcomes(calls), strict=False):
        if fault:
            yield f"{case} with {str(changes)[:200]}: {fault}"


@pytest.mark.parametrize("subject", SUBJECTS)
def test_limits(subject):
    """A subject at a time, since a process for each case would take longer than its attempts."""
    assert list(faults(SUBJECTS[subject])) == []


def _allocates_first(n=1):
    values = np.ones(n)
    if n > 1000:
        raise fc.InputError("n is above the limit")
    return values


@pytest.mark.parametrize(
    ("function", "fault"), [(_allocates_first, "MemoryError"), (lambda n=1: n, "it is accepted")]
)
def test_the_law_can_fail(function, fault):
    sizes = {"options": {"n": 2}, "limits": {"n": 1001}}
    case = Case("faulty", stand_in=function, answer={"": FREE}, **sizes)
    assert fault in next(faults([case]))


def _noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


TOO_LARGE = {
    "a season of 10⁹": (lambda: fc.hegy_test(_noise(200), 10**9), "period .* limit of 400"),
    "30,000 series × 10,000 steps": (
        lambda: fc.forecast_many(_noise(20, 30_000), 10_000),
        "300,000,000 forecasts, above the limit of 50,000,000",
    ),
    "a backtest of 40,000 origins": (
        lambda: fc.backtest(_noise(50_000), 1, origins=40_000),
        "origins .* limit of 10000",
    ),
    "a list of 40,000 origins": (
        lambda: fc.backtest(_noise(50_000), 1, origins=range(10_000, 50_000)),
        "origins .* limit of 10000",
    ),
    "a comparison at 40,000 origins": (
        lambda: fc.compare_forecasts(_noise(50_000), origins=40_000),
        "origins .* limit of 10000",
    ),
    "20,000 regressors": (
        lambda: fc.fit_arma(_noise(60), (1, 0), regressors=_noise(60, 20_000)),
        "regressors is 20000, above the limit of 1000",
    ),
    "20,000 inputs": (
        lambda: fc.fit_transfer(_noise(60), _noise(60, 20_000)),
        "inputs is 20000, above the limit of 1000",
    ),
    "10,000 origins × 10,000 steps": (
        lambda: fc.backtest(_noise(50_000), 10_000, origins=10_000),
        "100,000,000 .* limit of 50,000,000",
    ),
}


def _refusal(call):
    try:
        call()
    except (fc.InputError, MemoryError) as error:
        return f"{type(error).__name__}: {error}"
    return "it is accepted"


@pytest.mark.parametrize(("call", "message"), TOO_LARGE.values(), ids=TOO_LARGE)
def test_a_job_too_large_is_refused_with_its_limit(call, message):
    (outcome,) = outcomes([partial(_refusal, call)])
    assert re.match(f"InputError: .*{message}", outcome), outcome
