"""The inputs of a transfer function, and their checks against the output."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.intake import as_absent, read, take_with_gaps
from .._base.sample import GappedSample, Sample
from .._base.timeline import Absent
from .._base.validation import Floats, Integers, as_integer
from ..errors import InputError
from ..estimation import as_columns, as_regressor, distinct_names


class Shape(NamedTuple):
    """The delay b, and the degrees of ω(B) and δ(B)."""

    delay: int
    numerator: int
    denominator: int


STATIC = Shape(0, 0, 0)
ABSENT = Shape(0, -1, 0)  # a numerator of degree −1 has no terms


@dataclass(frozen=True)
class _Event:
    kind: str
    at: Hashable


@dataclass(frozen=True, eq=False)
class Input:
    """A series that drives the output through (ω₀ + ω₁B + …) B^`delay` / (1 − δ₁B − …).

    `numerator` and `denominator` are the two polynomials' degrees. If none of the three orders is
    given they are chosen from the data; otherwise those left out are 0.
    """

    x: Any
    delay: int | None = None
    numerator: int | None = None
    denominator: int | None = None
    name: str | None = None

    @classmethod
    def pulse(
        cls,
        at: Hashable,
        *,
        delay: int = 0,
        numerator: int = 0,
        denominator: int = 0,
        name: str | None = None,
    ) -> Input:
        """An intervention that is 1 at one date or position, and 0 elsewhere."""
        return cls(_Event("pulse", at), delay, numerator, denominator, name)

    @classmethod
    def step(
        cls,
        at: Hashable,
        *,
        delay: int = 0,
        numerator: int = 0,
        denominator: int = 0,
        name: str | None = None,
    ) -> Input:
        """An intervention that is 0 before a date or position, and 1 from then on."""
        return cls(_Event("step", at), delay, numerator, denominator, name)


def moves(x: Floats) -> Integers:
    """The rows in which x differs from the row before."""
    return np.flatnonzero(x[1:] != x[:-1]) + 1


@dataclass(frozen=True, eq=False)
class Driver:
    """An input, validated. `future` is the value that an intervention keeps after the sample."""

    name: str
    values: Floats
    shape: Shape | None
    future: float | None

    @property
    def is_event(self) -> bool:
        """Whether it is an intervention, the one kind of input whose past is known: all zeros."""
        return self.future is not None

    @property
    def has_shocks(self) -> bool:
        """Whether it moves often enough to have a model of its own."""
        return len(moves(self.values)) >= 5


def _driver(given: Input, default_name: str, y: Sample | GappedSample) -> Driver:
    nobs = len(y.values)
    future = None
    if isinstance(event := given.x, _Event):
        since = np.arange(nobs) - y.step_of("at", event.at)
        future = float(event.kind == "step")
        name = f"{event.kind} at {event.at}" if given.name is None else str(given.name)
        values = (since >= 0 if future else since == 0).astype(float)
        _core.check_series(name, values, 2, True)
    else:
        x = read(default_name if given.name is None else str(given.name), given.x)
        own = x.name if given.name is None else given.name
        name = default_name if own is None else str(own) or default_name
        values = as_regressor(name, x, y, "y")
    orders = [given.delay, given.numerator, given.denominator]
    if all(order is None for order in orders):
        return Driver(name, values, None, future)
    shape = Shape._make(
        as_integer(f"{name}'s {field}", 0 if order is None else order, 0, 1000)
        for field, order in zip(Shape._fields, orders, strict=True)
    )
    if shape.denominator and (seen := nobs - int(moves(values)[0])) <= sum(shape):
        raise InputError(
            f"{name} first moves {seen} observations from the end, "
            "too late to show how its effect decays; drop its denominator"
        )
    return Driver(name, values, shape, future)


def inputs_in(inputs: Any) -> list[Input]:
    """From one input or series, a list or dictionary of them, a DataFrame or a matrix."""
    many = as_columns("inputs", inputs)
    entries = [x if isinstance(x, Input) else Input(x) for x in many.dated()]
    if many.names is not None:
        entries = [replace(x, name=str(name)) for x, name in zip(entries, many.names, strict=True)]
    if not entries:
        raise InputError("inputs is empty; for a model with no input, use fit_arma")
    return entries


def output_beside(
    y: Any,
    entries: Sequence[Input],
    absent: Absent,
    period: int | None,
    is_seasonal: bool,
    exact: bool = True,
) -> GappedSample:
    """The output on its steps. Over holidays that an input lacks too, lags count working days."""
    if not exact:
        return take_with_gaps("y", y, absent, period, exact)
    sample = read("y", y)
    rows = len(sample.values)
    spacing = sample.calendar.spacing
    lacks_only_holidays = spacing and spacing.working_day and not len(sample.calendar.skips)
    if as_absent(absent) == "gap" and lacks_only_holidays and not is_seasonal:
        series = [one.x for one in entries if not isinstance(one.x, _Event)]
        if any(len(read("an input", x).values) == rows for x in series):
            absent = "skip"
    return take_with_gaps("y", sample, absent, period)


def drivers_of(entries: Sequence[Input], y: Sample | GappedSample) -> list[Driver]:
    drivers = [
        _driver(x, f"x{i}" if len(entries) > 1 else "x", y) for i, x in enumerate(entries, 1)
    ]
    names = distinct_names([driver.name for driver in drivers])
    return [replace(driver, name=name) for driver, name in zip(drivers, names, strict=True)]
