"""A list, an array, pandas and Polars give the same numbers, and the caller's data are its own."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from laws.case import Case
from laws.catalogue import CASES, each
from laws.catalogue.data import STEADY
from laws.figures import FREE, differences

# NumPy sums strided and contiguous values in different orders.
ROUNDING = 1e-12


def _narrow(values, dtype):
    """In that type, if it holds these values exactly."""
    with np.errstate(invalid="ignore"):
        narrow = values.astype(dtype)
    return narrow if np.array_equal(narrow, values) else values


def _list(values):
    """Many series go into a dictionary, since a list of lists does not say which way time runs."""
    if values.ndim == 1:
        return values.tolist()
    return {f"y{i}": column.tolist() for i, column in enumerate(values.T, 1)}


CONTAINERS = {
    "list": _list,
    "strided integers": lambda values: np.repeat(_narrow(values, np.int32), 2, axis=0)[::2],
    "float32 stored backwards": lambda values: _narrow(values, np.float32)[::-1].copy("F")[::-1],
    "pandas": lambda values: (pd.Series if values.ndim == 1 else pd.DataFrame)(_list(values)),
    "Polars": lambda values: (pl.Series if values.ndim == 1 else pl.DataFrame)(_list(values)),
}


def container_faults(case):
    for kind, held in CONTAINERS.items():
        figures = case.figures(**{name: held(values) for name, values in case.data.items()})
        for sentence in differences(figures, case.usual, ROUNDING):
            yield f"from {kind}, {sentence}"


def ownership_faults(case):
    own = {name: values.copy() for name, values in case.data.items()}
    result = case.call(**own)
    for name, values in own.items():
        if not np.array_equal(values, case.data[name]):
            yield f"the call changed {name}"
        values[:] = np.sqrt(np.abs(values[::-1]))
    for sentence in differences(case.figures_of(result), case.usual, ROUNDING):
        yield f"once the caller has reused its array, {sentence}"


def takes_its_data_itself(case):
    """Data that come inside a fit have passed through the function that made it."""
    return case.has_own_data and (case.data.keys() & case.parameters.keys()) - case.given.keys()


@each(filter(takes_its_data_itself, CASES))
def test_containers(case):
    assert [*container_faults(case), *ownership_faults(case)] == []


def _sorts_in_place(z):
    if z.flags.writeable:
        z.sort()
    return np.median(z)


@pytest.mark.parametrize(
    ("function", "law"),
    [
        (lambda z: np.std(z) if isinstance(z, list) else z.std(), container_faults),
        (lambda z: np.mean(np.asarray(z) ** 3), container_faults),
        (_sorts_in_place, ownership_faults),
        (lambda z: z[-3:], ownership_faults),
    ],
    ids=["pandas' own divisor", "integers overflow", "sorts in place", "keeps a view"],
)
def test_the_law_can_fail(function, law):
    assert list(law(Case("faulty", {"z": STEADY}, stand_in=function, answer={"": FREE})))
