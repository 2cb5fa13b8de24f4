"""A test is unchanged, and an estimate moves as it should, under a change of scale or origin."""

import itertools

import fccm_rs as fc
import numpy as np
import pytest

from laws.case import Case
from laws.catalogue import CASES, each
from laws.catalogue.data import PAIR, STEADY
from laws.figures import FREE, LEVEL, SPREAD, differences

# Neither is a power of two, which would change no digit.
SCALES = (3.7e-7, 7.3e5)
EXTREME_SCALES = (1e-150, 1e150)
# Ten thousand times the shocks of the catalogue's series.
ORIGIN = 1_234_567.8
WITH_DATA = [case for case in CASES if case.data]


def faults(case, scale=1.0, origin=0.0):
    moved = {name: scale * values + origin for name, values in case.data.items()}
    try:
        figures = case.figures(**moved)
    except fc.InputError as error:
        return [] if scale in EXTREME_SCALES else [f"{scale:g}·z + {origin:g}: {error}"]
    restored = {
        path: unit.restored(figures[path], scale, origin) for path, unit in case.units.items()
    }
    wrong = differences(restored, case.usual, case.tolerance)
    return [f"{scale:g}·z + {origin:g}: {sentence}" for sentence in wrong]


def scale_faults(case):
    return [fault for scale in (*SCALES, *EXTREME_SCALES) for fault in faults(case, scale)]


@each(WITH_DATA)
def test_scale(case):
    if "scale" in case.exempt:
        assert faults(case, SCALES[0]), "the law holds, so the exemption is false"
    else:
        assert scale_faults(case) == []


@each(WITH_DATA)
def test_origin(case):
    if "origin" in case.exempt:
        assert faults(case, origin=ORIGIN), "the law holds, so the exemption is false"
    else:
        assert faults(case, origin=ORIGIN) == []


def apart_faults(case):
    """One series may be a nation's output in its currency, and the next a rate of interest."""
    scales = itertools.cycle([7.3e8, 3.7e-6, 1.9])
    moved = {
        name: np.apply_along_axis(lambda series: next(scales) * series, 0, values)
        for name, values in case.data.items()
    }
    expected = {path: case.usual[path] for path in case.apart}
    return differences(case.figures(**moved), expected, case.tolerance)


@each(case for case in CASES if case.apart)
def test_each_series_may_have_its_own_units(case):
    assert apart_faults(case) == []


def faulty(function, unit):
    return Case("faulty", {"z": STEADY}, stand_in=function, answer={"": unit})


@pytest.mark.parametrize(
    "case",
    [
        faulty(lambda z: np.ptp(z) + 1e-8, SPREAD),
        faulty(lambda z: np.mean(z), FREE),
        faulty(lambda z: np.ptp(z) if np.ptp(z) < 1e100 else np.nan, SPREAD),
    ],
    ids=["an absolute floor", "the wrong unit", "NaN at an extreme"],
)
def test_the_law_of_scale_can_fail(case):
    assert scale_faults(case)


def test_the_law_of_separate_units_can_fail():
    def first_share(data):
        return data[:, 0].var() / data.var(axis=0).sum()

    case = Case("faulty", {"data": PAIR}, stand_in=first_share, answer={"": FREE}, apart=("",))
    assert not faults(case, SCALES[0])
    assert apart_faults(case)


def test_the_law_of_origin_can_fail():
    assert not faults(faulty(lambda z: np.mean(z), LEVEL), origin=ORIGIN)
    assert faults(faulty(lambda z: 0.99 * np.mean(z), LEVEL), origin=ORIGIN)
