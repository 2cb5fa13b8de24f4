"""Questions do not change answers.

Asking for more steps, lags or weights does not move the earlier ones. `alpha` moves only intervals
and decisions. `threads`, `progress` and `executor` move nothing.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from laws.case import WORKINGS, Case, Longer, Other
from laws.catalogue import CASES, each
from laws.catalogue.data import STEADY
from laws.figures import FREE, differences

# A longer sum may be taken in another order, or by a Fourier transform.
ROUNDING = 1e-10


def _earlier_part(figure, shorter, two_sided):
    if isinstance(figure, str) or isinstance(shorter, str):
        return figure
    if two_sided and figure.ndim:
        return figure[(len(figure) - len(shorter)) // 2 :][: len(shorter)]
    return figure[tuple(map(slice, shorter.shape))]


def horizon_faults(case):
    for name, other in case.others.items():
        if isinstance(other, Longer):
            earlier = {
                path: _earlier_part(figure, case.usual[path], other.two_sided)
                for path, figure in case.figures(**{name: other.value}).items()
            }
            for sentence in differences(earlier, case.usual, ROUNDING):
                yield f"with {name}={other.value}, {sentence}"


def alpha_faults(case):
    other = case.others["alpha"]
    beside = other.beside if isinstance(other, Other) else {}
    before = case.figures(**beside) if beside else case.usual
    after = case.figures(**{**beside, "alpha": other.value})
    for sentence in differences(after, {path: before[path] for path in case.answer}):
        yield f"with alpha={other.value}, {sentence}"


def working_faults(case):
    with ThreadPoolExecutor(2) as pool:
        ways = [
            {"threads": 1, "progress": False},
            {"threads": 3, "progress": lambda share: None},
            {"executor": pool},
        ]
        for way in ways:
            if changes := {name: way[name] for name in way.keys() & case.parameters.keys()}:
                for sentence in differences(case.figures(**changes), case.usual):
                    yield f"with {changes}, {sentence}"


@each(case for case in CASES if any(isinstance(one, Longer) for one in case.others.values()))
def test_a_longer_horizon_keeps_the_earlier_part(case):
    assert list(horizon_faults(case)) == []


@each(case for case in CASES if "alpha" in case.others and case.answer)
def test_alpha_moves_only_intervals_and_decisions(case):
    assert list(alpha_faults(case)) == []


@each(case for case in CASES if case.parameters.keys() & set(WORKINGS))
def test_the_way_of_working_moves_nothing(case):
    assert list(working_faults(case)) == []


def _fickle(z, steps=2, alpha=0.05, threads=None):
    """Its window follows the horizon, and its mean is clipped into the interval."""
    mean = np.mean(z[-10 * steps :]) + (threads or 0)
    return np.full(steps, np.minimum(mean, np.quantile(z, 0.4 - alpha)) + mean)


@pytest.mark.parametrize("law", [horizon_faults, alpha_faults, working_faults])
def test_the_law_can_fail(law):
    options = {"steps": Longer(5)}
    case = Case("faulty", {"z": STEADY}, stand_in=_fickle, answer={"": FREE}, options=options)
    assert list(law(case))
