"""A public function, or an argument of one, fails here until the catalogue lists it."""

import fccm_rs as fc
import pytest

from laws.case import WORKINGS, Case, From, Idle, Longer
from laws.catalogue import CASES, each
from laws.figures import ABSENT, FREE, unsound
from laws.listing import public_names, unaccounted

HORIZONS = {"steps", "max_lag", "n"}
DATA_LAWS = ("scale", "origin", "containers", "bad data")
"""These need data, so a case without any must be exempt from them by name."""
EXEMPTIBLE = (*DATA_LAWS, "horizon")
"""The laws that `Case.exempt` may name. A new law that reads it adds its name here."""


def faults(case):
    made = {name for name, value in case.given.items() if isinstance(value, From)}
    listed = {*case.data, *case.others, *made, *WORKINGS, "self"}
    for name in case.parameters.keys() - listed:
        yield f"{name} is neither among the data nor among the options"
    for name in case.limits.keys() - case.others.keys():
        yield f"{name} has a limit, and is no option"
    for law in case.exempt.keys() - set(EXEMPTIBLE):
        yield f"no exemption from {law!r} is possible"
    for law in DATA_LAWS:
        if not case.data and law not in case.exempt:
            yield f"the law of {law} has no data to run on, and no exemption"
    for name in HORIZONS & case.others.keys():
        if not isinstance(case.others[name], Longer) and "horizon" not in case.exempt:
            yield f"{name} has no Longer value, and no exemption from the law of the horizon"
    idle = [other.reason for other in case.others.values() if isinstance(other, Idle)]
    if not all([*idle, *case.exempt.values(), *case.blanks.values()]):
        yield "an exemption has no reason"
    if not case.units:
        yield "it has no headline figure"


def test_every_public_function_is_in_the_catalogue():
    assert unaccounted(case.function.__qualname__ for case in CASES) == []


def test_each_case_has_a_name_of_its_own():
    assert len({str(case) for case in CASES}) == len(CASES)


@each(CASES)
def test_every_argument_and_every_law_is_accounted_for(case):
    assert list(faults(case)) == []
    assert unsound(case.usual) == []
    assert [path for path, figure in case.usual.items() if figure is ABSENT] == []


def test_a_new_public_function_is_noticed(monkeypatch):
    def brand_new(z):
        return z

    listed = public_names()
    monkeypatch.setattr(fc, "__all__", [*fc.__all__, "brand_new"])
    monkeypatch.setattr(fc, "brand_new", brand_new, raising=False)
    assert unaccounted(listed) == [brand_new.__qualname__]


@pytest.mark.parametrize(
    ("function", "fields", "fault"),
    [
        (lambda z, trim=0: z, {"data": {"z": [1]}}, "trim is neither"),
        (lambda z, steps=1: z, {"data": {"z": [1]}, "options": {"steps": 2}}, "no Longer value"),
        (lambda: 1, {}, "no data to run on"),
        (lambda z: z, {"data": {"z": [1]}, "exempt": {"origin": ""}}, "no reason"),
        (lambda z: z, {"data": {"z": [1]}, "exempt": {"options": "many"}}, "no exemption from"),
    ],
)
def test_a_gap_in_a_case_is_noticed(function, fields, fault):
    assert fault in next(faults(Case("faulty", stand_in=function, answer={"": FREE}, **fields)))
