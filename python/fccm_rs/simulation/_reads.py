"""The code and the data that a user's function reads, each under the path that leads to it.

Nothing is run. The walk goes from a function to the globals, closure and defaults that it names,
and from an object to those attributes whose names occur anywhere in the code met on the way.
"""

from __future__ import annotations

import inspect
import sys
import sysconfig
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cached_property, partial
from pathlib import Path
from types import FunctionType, MappingProxyType, MemberDescriptorType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ._bytecode import usage_of
from ._digest import COLLECTIONS, digest, is_data
from ._fingerprint import unwrapped

_MOST_PATHS = 2000
# A larger dictionary has one digest, and not one for each entry.
_MOST_ENTRIES = 64
# Where a library's object keeps what a user gave it: a partial, a property, a method, a cache, a
# vectorised function or one of SciPy's frozen distributions.
_CODE_HOLDERS = ("__func__", "__wrapped__", "fget", "func", "pyfunc")
_HOLDERS = (*_CODE_HOLDERS, "__self__", "args", "keywords", "kwds")
_CONSTRUCTORS = ("__init__", "__new__", "__post_init__")
# The special methods that play no part in a computation.
_BOOKKEEPING = ("__eq__", "__getstate__", "__hash__", "__reduce__", "__repr__", "__str__")
_CONTAINERS = (list, deque, set, dict, np.ndarray)
_DICTIONARIES = (dict, MappingProxyType)

Parts = Iterator[tuple[str, Any]]
"""What an object leads to, each after its step in a path."""


class Reads(NamedTuple):
    """Digests by path. Those of `code` mean nothing to another version of Python."""

    python: str
    code: dict[str, str]
    data: dict[str, str]

    def differences(self, other: Reads) -> list[str]:
        """The paths that both have and that differ, nearest first."""
        pairs = [(self.data, other.data)]
        if self.python == other.python:
            pairs.append((self.code, other.code))
        paths = [path for a, b in pairs for path in a if path in b and a[path] != b[path]]
        return sorted(paths, key=len)

    def steady_since(self, earlier: Reads) -> Reads:
        """These, less the data that have changed."""
        changed = set(self.differences(earlier))
        return self._replace(data={p: one for p, one in self.data.items() if p not in changed})


def _is_library(name: str) -> bool:
    """Whether a module is Python's, this package's or an installed one."""
    package = name.partition(".")[0]
    if package in ("__main__", "__mp_main__"):
        return False
    file = vars(sys.modules[name]).get("__file__") if name in sys.modules else None
    if package == "fccm_rs" or file is None:
        return package == "fccm_rs" or package in sys.stdlib_module_names
    installed = not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return installed or Path(file).is_relative_to(sysconfig.get_path("stdlib"))


def _defaults(function: FunctionType) -> dict[str, object]:
    code = function.__code__
    names = reversed(code.co_varnames[: code.co_argcount])
    positional = dict(zip(names, reversed(function.__defaults__ or ()), strict=False))
    return positional | (function.__kwdefaults__ or {})


class _ClassOf(NamedTuple):
    """A class that was met through an instance, so that its constructor is not run."""

    kind: type


class _Walk:
    """The names in the code met so far decide what is followed, so it repeats until they settle."""

    def __init__(self, function: Any) -> None:
        self._function = function
        while isinstance(function, partial):
            function = function.func
        self._home = getattr(unwrapped(function), "__module__", None)
        self._attributes: set[str] = set()
        self._strings: set[str] = set()
        self._assigned: set[str] = set()
        self._filled: set[str] = set()

    def values(self, name: str) -> dict[str, Any]:
        names = (self._attributes, self._strings, self._assigned, self._filled)
        while True:
            known = sum(map(len, names))
            values = self._once(name)
            if sum(map(len, names)) == known:
                return values

    def _once(self, name: str) -> dict[str, Any]:
        values: dict[str, Any] = {}
        opened: set[int] = set()
        waiting = deque([(name, self._function)])
        while waiting and len(values) < _MOST_PATHS:
            path, value = waiting.popleft()
            values[path] = value = unwrapped(value)
            if isinstance(value, str) and value.isidentifier():
                self._strings.add(value)
            elif not is_data(value) and id(value) not in opened:
                opened.add(id(value))
                with suppress(Exception):  # what cannot be looked into is judged by its values
                    parts = [part for part in self._parts(value) if not self._is_state(*part)]
                    waiting.extend((path + step, part) for step, part in parts)
        return values

    def _is_state(self, step: str, value: object) -> bool:
        """Whether the function itself writes it, as it does a count of calls, a cache or a log."""
        name = step.removeprefix(" > ")
        return name in self._assigned or (name in self._filled and isinstance(value, _CONTAINERS))

    def is_own(self, value: FunctionType | ModuleType | type) -> bool:
        if isinstance(value, FunctionType):  # a decorator's wrapper takes on another's `__module__`
            module = value.__globals__.get("__name__")
        else:
            module = value.__name__ if isinstance(value, ModuleType) else value.__module__
        return module == self._home or not _is_library(str(module))

    def _parts(self, value: Any) -> Parts:
        if isinstance(value, _ClassOf):
            yield from self._of_class(value.kind, constructed=False)
        elif isinstance(value, type):
            yield from self._of_class(value, constructed=True)
        elif isinstance(value, ModuleType):
            yield from self._named(vars(value) if self.is_own(value) else {})
        elif isinstance(value, FunctionType) and self.is_own(value):
            yield from self._of_function(value)
            yield from self._named(vars(value))
        elif isinstance(value, _DICTIONARIES):
            yield from ((f"[{key!r}]", value[key]) for key in self._keys_followed(value))
        else:
            if isinstance(value, COLLECTIONS) and not isinstance(value, set | frozenset):
                yield from ((f"[{i}]", one) for i, one in enumerate(value) if not is_data(one))
            yield from self._of_instance(value)

    def _named(self, namespace: Mapping[str, Any]) -> Parts:
        names = (self._attributes | self._strings).intersection(namespace)
        return ((f".{name}", namespace[name]) for name in sorted(names) if name[:2] != "__")

    def _of_function(self, function: FunctionType) -> Parts:
        usage = usage_of(function.__code__)
        self._attributes |= usage.attributes
        self._strings |= usage.strings
        if function.__name__ not in _CONSTRUCTORS:  # which set up an object, and keep no state
            self._assigned |= usage.assigned
            self._filled |= usage.filled
        outside: dict[str, object] = {n: sys.modules[n] for n in usage.imports if n in sys.modules}
        outside |= {n: function.__globals__[n] for n in usage.globals if n in function.__globals__}
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        for name, cell in cells:
            with suppress(ValueError):  # a cell that is not yet filled
                outside[name] = cell.cell_contents
        outside.pop("__class__", None)  # which `super()` reads
        outside |= _defaults(function)
        return ((f" > {name}", outside[name]) for name in sorted(outside))

    def _of_class(self, kind: type, constructed: bool) -> Parts:
        left_out = _BOOKKEEPING if constructed else _BOOKKEEPING + _CONSTRUCTORS
        for base in filter(self.is_own, kind.__mro__):
            members = vars(base)
            special = [
                (f".{name}", members[name])
                for name in sorted(members)
                if name[:2] == "__" and name not in left_out and inspect.isfunction(members[name])
            ]
            owner = "" if base is kind else f".{base.__name__}"
            for step, member in [*self._named(members), *special]:
                if not self._is_state(step, member):
                    yield owner + step, member

    def _of_instance(self, value: Any) -> Parts:
        kind = type(value)
        state = dict(vars(value)) if kind.__dictoffset__ else {}
        for base in filter(self.is_own, kind.__mro__):
            for name, member in vars(base).items():
                if isinstance(member, MemberDescriptorType) and hasattr(value, name):  # a slot
                    state[name] = getattr(value, name)
                elif isinstance(member, cached_property):
                    state.pop(name, None)
        yield from self._named(state)
        if self.is_own(kind):
            yield ".__class__", _ClassOf(kind)
        elif is_dataclass(value):
            yield from ((f".{one.name}", state.get(one.name)) for one in fields(value))
        if _is_library(kind.__module__):
            held = [name for name in _HOLDERS if name in state or hasattr(kind, name)]
            yield from ((f".{name}", getattr(value, name, None)) for name in held)

    def _keys_followed(self, entries: Mapping[Any, Any]) -> list[Any]:
        """Of its texts, those that the code names, or all if it names none; and its other keys."""
        keys = [key for key in list(entries) if is_data(key) or isinstance(key, tuple)]
        if len(keys) > _MOST_ENTRIES:
            return [key for key in keys if not is_data(entries[key])]
        if self._strings.isdisjoint(keys):
            return keys
        return [key for key in keys if key in self._strings or not isinstance(key, str)]

    def own_data(self, value: Any) -> object:
        """What stands for a value, leaving its parts to their own paths."""
        if isinstance(value, _DICTIONARIES) and len(value) <= _MOST_ENTRIES:
            keys = [key for key in self._keys_followed(value) if isinstance(key, str)]
            return {key for key in keys if f"[{key!r}]" not in self._assigned}
        if isinstance(value, _ClassOf):
            return value.kind.__name__
        if is_data(value) or isinstance(value, (*_DICTIONARIES, *COLLECTIONS)):
            return value
        is_named = callable(value) and _is_library(type(value).__module__)
        return getattr(value, "__name__", None) if is_named else "object"


def reads_of(function: object, name: str) -> Reads:
    """Follows the function's own module and all that are not installed, and no library."""
    walk = _Walk(function)
    values = walk.values(name)
    code = {
        path: digest(usage_of(value.__code__).instructions)
        for path, value in values.items()
        if isinstance(value, FunctionType) and walk.is_own(value)
    }
    data = {path: digest(walk.own_data(value)) for path, value in values.items()}
    return Reads(str(sys.implementation.cache_tag), code, data)
