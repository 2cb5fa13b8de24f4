"""The terms in which the catalogue describes a function to the laws."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import fccm_rs as fc

from .figures import read


class Other(NamedTuple):
    """Another value of an option, which must change the result. A bare value stands for this.

    `beside` holds the arguments without which it could not.
    """

    value: Any
    beside: Mapping = {}
    takes_any_word: bool = False


class Longer(NamedTuple):
    """More steps, lags or weights: the result must grow, and its earlier part must stay."""

    value: Any
    two_sided: bool = False


class Refused(NamedTuple):
    """A value that does not go with this mode, and must raise `InputError`."""

    value: Any


class Idle(NamedTuple):
    """A value that has no bearing in this mode, for the `reason` given. It must change nothing."""

    value: Any
    reason: str


class Label(NamedTuple):
    """Free text, which must show in the result."""

    value: str


class Writes(NamedTuple):
    """The name of a file or a folder, which the call must make."""

    value: str


class From:
    """An argument that is made from the case's data, such as a fit: `From(lambda z: ...)`."""

    def __init__(self, make):
        self._make = make
        self._names = list(inspect.signature(make).parameters)
        self._usual = {}

    def made(self, data, usual):
        """It is made only once from the `usual` data."""
        own = {name: data[name] for name in self._names}
        if any(own[name] is not usual[name] for name in own):
            return self._make(**own)
        key = tuple(map(id, own.values()))
        if key not in self._usual:
            self._usual[key] = self._make(**own)
        return self._usual[key]


@contextmanager
def _only_our_warnings():
    """A warning that is not the library's own is an error."""
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", fc.FccmWarning)
        yield


_KINDS = (Other, Longer, Refused, Idle, Label, Writes)
_ALPHA = 0.4
WORKINGS = ("threads", "progress", "executor")
"""Arguments that say how to work, and never what to find. The catalogue need not list them."""


@dataclass(frozen=True, eq=False)
class Case:
    """One public function in one mode.

    Attributes
    ----------
    name
        As an attribute of `fccm_rs`, such as "acf" or "ArimaFit.predict".
    data
        The arguments that hold observations, and any that a `From` asks for.
    given
        The other arguments of the usual call.
    then
        What to do with the result before its figures are read, if anything.
    answer, at_alpha
        The headline figures by their paths in the result, each with its `Unit`: those that `alpha`
        must leave alone, and those that follow it.
    apart
        The paths of the figures that stay as they are even when each series has units of its own.
    options
        For each argument that is not data, another value and what it must do. `alpha` has one
        already.
    limits
        For each size that has a limit, a value just past it.
    exempt
        The laws that do not hold here, each with the reason.
    blanks
        The figures that may hold NaN or infinity for some data, each with the reason.
    tolerance
        How far rounding may move a figure, as a share of its largest entry.
    within
        Gives a context manager to surround the call.
    parent
        The case of which this is another mode.
    """

    name: str
    data: Mapping = field(default_factory=dict)
    given: Mapping = field(default_factory=dict)
    then: Callable | None = None
    answer: Mapping = field(default_factory=dict)
    at_alpha: Mapping = field(default_factory=dict)
    apart: tuple = ()
    options: Mapping = field(default_factory=dict)
    limits: Mapping = field(default_factory=dict)
    exempt: Mapping = field(default_factory=dict)
    blanks: Mapping = field(default_factory=dict)
    tolerance: float = 1e-7
    within: Callable = nullcontext
    mode_name: str = ""
    parent: "Case | None" = None
    stand_in: Callable | None = None
    """A function to call in place of the public one, to show that a law can fail."""

    def mode(self, mode_name, *, given=None, options=None, **fields):
        """Another mode. `given` and `options` add to this one's, and other fields replace them."""
        return replace(
            self,
            **{"limits": {}} | fields,
            given={**self.given, **(given or {})},
            options={**self.options, **(options or {})},
            mode_name=mode_name,
            parent=self,
        )

    def __str__(self):
        return f"{self.name}-{self.mode_name}" if self.mode_name else self.name

    @cached_property
    def function(self):
        return self.stand_in or attrgetter(self.name)(fc)

    @cached_property
    def parameters(self):
        """The function's named arguments."""
        every = inspect.signature(self.function).parameters
        return {name: one for name, one in every.items() if one.kind != one.VAR_KEYWORD}

    @cached_property
    def _by_position(self):
        """The arguments up to a starred one, which is given one value."""
        starred = [one.kind == one.VAR_POSITIONAL for one in self.parameters.values()]
        return list(self.parameters)[: starred.index(True) + 1] if any(starred) else []

    @cached_property
    def others(self):
        """`options` with `alpha` among them, each as one of the kinds above."""
        listed = {"alpha": _ALPHA} if "alpha" in self.parameters else {}
        listed |= self.options
        return {
            name: other if isinstance(other, _KINDS) else Other(other)
            for name, other in listed.items()
            if name not in self.data
        }

    @property
    def has_own_data(self):
        """False for a mode that hands the same data to the function in the same way."""
        return bool(self.data) and (self.parent is None or self.data is not self.parent.data)

    @property
    def units(self):
        return {**self.answer, **self.at_alpha}

    def call(self, **changes):
        """The result, with these arguments changed."""
        with _only_our_warnings():
            data = {name: changes.pop(name, values) for name, values in self.data.items()}
            passed = {name: values for name, values in data.items() if name in self.parameters}
            arguments = {
                name: value.made(data, self.data) if isinstance(value, From) else value
                for name, value in {**passed, **self.given, **changes}.items()
            }
            with self.within():
                by_position = [arguments.pop(name) for name in self._by_position]
                result = self.function(*by_position, **arguments)
            return self.then(result) if self.then else result

    def figures_of(self, result):
        with _only_our_warnings():  # some fields are worked out when first read
            return {path: read(result, path) for path in self.units}

    def figures(self, **changes):
        return self.figures_of(self.call(**changes))

    @cached_property
    def usual(self):
        """The figures of the usual call."""
        return self.figures()
