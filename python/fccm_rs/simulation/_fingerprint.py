"""The digest of a user's function in a table's `options`.

Released tables and checkpoints hold it, so what it covers must not change. `_reads` sees more.
"""

import dis
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from ._bytecode import codes

_CONSTANTS = (bool, int, float, complex, str, bytes, type(None))


def unwrapped(function: Any) -> Any:
    """The Python function inside one that Numba compiled, or else `function` itself."""
    if not type(function).__module__.startswith("numba."):
        return function
    return getattr(function, "py_func", None) or getattr(function, "__wrapped__", function)


def _function_words(function: FunctionType, seen: set[int]) -> Iterator[str]:
    read: dict[str, None] = {}
    written = set()
    for code in codes(function.__code__):
        for step in dis.get_instructions(code):
            yield step.opname
            yield from _words(step.argval, "", seen)
            if step.opname == "LOAD_GLOBAL":
                read[step.argval] = None
            elif step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
                written.add(step.argval)
    outside = {name: function.__globals__.get(name) for name in read}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # a cell that is not yet filled
            outside[name] = cell.cell_contents
    # What the function itself assigns, such as a count of its calls, is no setting.
    settings = tuple(value for name, value in outside.items() if name not in written)
    defaults = (function.__defaults__, tuple((function.__kwdefaults__ or {}).items()))
    yield from _words((settings, defaults), function.__module__, seen)


def _words(value: Any, home: str | None, seen: set[int]) -> Iterator[str]:
    """`home` is the module whose functions are followed; None follows the first one met."""
    value = unwrapped(value)
    if isinstance(value, _CONSTANTS):
        yield repr(value)
    elif isinstance(value, tuple):
        for item in value:
            yield from _words(item, home, seen)
    elif isinstance(value, frozenset):
        yield from sorted("".join(_words(item, home, seen)) for item in value)
    elif isinstance(value, partial):
        yield from _words(value.func, home, seen)
        yield from _words((value.args, tuple(sorted(value.keywords.items()))), home, seen)
    elif isinstance(value, MethodType):
        yield from _words(value.__func__, home, seen)
    elif isinstance(value, FunctionType):
        if home in (None, value.__module__) and id(value) not in seen:
            seen.add(id(value))
            yield from _function_words(value, seen)
    elif home is None and callable(value) and isinstance(type(value).__call__, FunctionType):
        yield from _words(type(value).__call__, home, seen)


def fingerprint(function: object) -> str:
    """Covers its instructions, the constants that it reads, and its own module's helpers.

    Comments and line numbers do not count, but the version of Python does.
    """
    words = "\n".join(_words(function, None, set()))
    return hashlib.sha256(words.encode(errors="replace")).hexdigest()[:16]
