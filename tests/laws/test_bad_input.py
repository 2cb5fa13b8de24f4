"""Only `InputError` escapes. A call that accepts its input gives finite figures, and no warning
but the library's own.
"""

import warnings

import fccm_rs as fc
import numpy as np

from laws.case import WORKINGS, Case, Idle, Label, Writes
from laws.catalogue import CASES, each
from laws.catalogue.data import STEADY
from laws.figures import FREE
from laws.hostile import fault_of, options_to_try, placings


def _with_one(values, value):
    changed = values.astype(type(value) if isinstance(value, float) else object)
    changed[len(values) // 2] = value
    return changed


def _line(values):
    return (np.ones_like(values).T * np.arange(1, len(values) + 1)).T


NOT_DATA = {
    "text": lambda values: _with_one(values, "n/a"),
    "a word": lambda values: "nonsense",
    "complex numbers": lambda values: values + 1j,
    "three dimensions": lambda values: np.ones((len(values), 2, 2)),
}
AWKWARD_DATA = {
    "None": lambda values: None,
    "a number": lambda values: 3.0,
    "no values": lambda values: values[:0],
    "one value": lambda values: values[:1],
    "five values": lambda values: values[:5],
    "twelve values": lambda values: values[:12],
    "zeros": np.zeros_like,
    "a constant": lambda values: np.full_like(values, 0.1),
    "a straight line": _line,
    "a NaN": lambda values: _with_one(values, np.nan),
    "only NaN": lambda values: np.full_like(values, np.nan),
    "an infinity": lambda values: _with_one(values, np.inf),
}
# A figure whose true value is past the largest float, such as a variance, may then be infinite.
HUGE_DATA = {
    "a value of 1e308": lambda values: _with_one(values, 1e308),
    "values up to 1e308": lambda values: values / np.abs(values).max() * 1e308,
}
NONSENSE = ("nonsense", np.nan, 1j, object())
AWKWARD_VALUES = (None, -1, 0, 2.5, np.inf, [], np.eye(2))


def data_faults(case):
    for name, values in case.data.items():
        for kind, spoil in (NOT_DATA | AWKWARD_DATA | HUGE_DATA).items():
            rules = {"must_refuse": kind in NOT_DATA, "may_overflow": kind in HUGE_DATA}
            if fault := fault_of(case, {name: spoil(values)}, **rules):
                yield f"{name} as {kind}: {fault}"


def _values_to_try(case, name):
    """Each with whether it must be refused."""
    other = case.others.get(name)
    if name in WORKINGS or isinstance(other, Idle):
        # What has no bearing need not be looked at, and each call that accepts it takes time.
        return [("nonsense", False), (np.eye(2), False)]
    takes_any_word = isinstance(other, Label | Writes) or getattr(other, "takes_any_word", False)
    default = getattr(case.parameters.get(name), "default", None)
    return [
        *((value, not takes_any_word) for value in NONSENSE),
        *((value, False) for value in AWKWARD_VALUES if value is not default),
    ]


def option_faults(case):
    for name in options_to_try(case):
        for value, must_refuse in _values_to_try(case, name):
            for changes in placings(case, name, value):
                if fault := fault_of(case, changes, must_refuse=must_refuse):
                    yield f"{name}={changes[name]!r}: {fault}"


@each(case for case in CASES if case.has_own_data and "bad data" not in case.exempt)
def test_bad_data(case):
    assert list(data_faults(case)) == []


@each(filter(options_to_try, CASES))
def test_bad_options(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(option_faults(case)) == []


def _careless(z, demean=False):
    if not isinstance(z, np.ndarray) or z.dtype != float or z.ndim != 1:
        raise fc.InputError("z must be a series")
    if len(z) == 1:
        warnings.warn("one value", RuntimeWarning, stacklevel=1)
    return z[len(z) // 2] - z[0] if demean else z[len(z) // 2]


def test_the_law_can_fail():
    options = {"demean": True}
    case = Case("faulty", {"z": STEADY}, stand_in=_careless, answer={"": FREE}, options=options)
    faults = "\n".join([*data_faults(case), *option_faults(case)])
    assert "z as no values: IndexError" in faults
    assert "z as one value: RuntimeWarning" in faults
    assert "z as a NaN: NaN or infinity" in faults
    assert "demean='nonsense': it is accepted" in faults
