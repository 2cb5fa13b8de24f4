"""Each option has its effect or is refused, in every mode. None is ignored.

The effect must show in the headline figures: a result that only repeats the option has ignored it.
"""

import fccm_rs as fc
import numpy as np
import pytest

from laws.case import Case, Idle, Label, Other, Refused, Writes
from laws.catalogue import CASES, each
from laws.catalogue.data import COINTEGRATED, PAIR, STEADY, WHITE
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


IDLE_WITH_A_WARNING = {
    "fit_var": lambda: fc.fit_var(PAIR, 2, max_lags=1),
    "fit_vecm": lambda: fc.fit_vecm(COINTEGRATED, 1, 1, max_lags=3),
    "engle_granger_test": lambda: fc.engle_granger_test(COINTEGRATED[:30], lags=1, max_lags=4),
    "hegy_test": lambda: fc.hegy_test(STEADY, 4, lags=1, max_lags=4, reps=99),
    "portmanteau_test": lambda: fc.portmanteau_test(WHITE, innovations="resample"),
}


@pytest.mark.parametrize("call", IDLE_WITH_A_WARNING.values(), ids=IDLE_WITH_A_WARNING)
def test_an_idle_option_that_could_mislead_draws_a_warning(call):
    with pytest.warns(fc.FccmWarning, match="has no effect"):
        call()
