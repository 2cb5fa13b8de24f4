"""Each option has its effect or is refused, in every mode. None is ignored.

The effect must show in the headline figures: a result that only repeats the option has ignored it.
"""

import fccm_rs as fc
import numpy as np
import pytest

from laws.case import Case, Idle, Label, Other, Refused, Writes
from laws.catalogue import CASES, each
from laws.catalogue.data import STEADY
from laws.figures import FREE, differences

# A smaller change is rounding, and no effect.
ROUNDING = 1e-10


def _figures_or_none(case, changes):
    try:
        return case.figures(**changes)
    except fc.InputError:
        return None


def _effect_faults(case, name, other):
    beside = other.beside if isinstance(other, Other) else {}
    before = _figures_or_none(case, beside) if beside else case.usual
    after = case.figures(**{**beside, name: other.value})
    # An option that settles a call which is refused without it has had its effect.
    if before is not None and not differences(after, before, ROUNDING):
        yield "is ignored"


def _faults_of(case, name, other, folder):
    match other:
        case Refused(value):
            if _figures_or_none(case, {name: value}) is not None:
                yield "is not refused"
        case Idle(value):
            for sentence in differences(case.figures(**{name: value}), case.usual):
                yield f"is not idle: {sentence}"
        case Label(text):
            if not any(text in str(figure) for figure in case.figures(**{name: text}).values()):
                yield "does not show"
        case Writes(file):
            yield from differences(case.figures(**{name: folder / file}), case.usual)
            if not (folder / file).exists():
                yield "writes nothing"
        case _:
            yield from _effect_faults(case, name, other)


def faults(case, folder):
    # Data are arguments too. The first cannot be missed, but a regressor can.
    further = {name: Other(values[::-1]) for name, values in list(case.data.items())[1:]}
    for name, other in (case.others | further).items():
        try:
            yield from (f"{name} {fault}" for fault in _faults_of(case, name, other, folder))
        except fc.InputError as error:
            yield f"{name} is refused: {error}"


@each(CASES)
def test_options(case, tmp_path):
    assert list(faults(case, tmp_path)) == []


def _trimmed_mean(z, trim=0, verbose=False):
    return np.mean(np.sort(z)[trim:])


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"verbose": True}, "verbose is ignored"),
        ({"verbose": Refused(True)}, "verbose is not refused"),
        ({"trim": Idle(5, "a false reason")}, "trim is not idle"),
        ({"verbose": Label("a title")}, "verbose does not show"),
        ({"verbose": Writes("page.html")}, "verbose writes nothing"),
    ],
)
def test_the_law_can_fail(options, fault, tmp_path):
    case = Case("faulty", {"z": STEADY}, stand_in=_trimmed_mean, answer={"": FREE}, options=options)
    assert next(faults(case, tmp_path)).startswith(fault)
