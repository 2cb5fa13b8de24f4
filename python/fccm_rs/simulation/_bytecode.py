"""What a Python function's instructions name, and what they assign."""

from __future__ import annotations

import dis
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import NamedTuple

_ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR", "IMPORT_FROM")
_FILLING_METHODS = ("add", "append", "appendleft", "clear", "extend", "pop", "setdefault", "update")


class Usage(NamedTuple):
    """`assigned` and `filled` spell a name as it is reached: `calls`, `.calls` or `['calls']`."""

    instructions: list[tuple[str, object]]
    globals: set[str]
    imports: set[str]
    attributes: set[str]
    strings: set[str]
    assigned: set[str]
    filled: set[str]
    """Containers that it adds to or writes in."""


def codes(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def _spelling(step: dis.Instruction, outer: CodeType) -> str | None:
    """The name that an instruction loads or stores, if it can outlive a call of `outer`."""
    # From Python 3.13, one instruction may load two local variables.
    name = step.argval[-1] if "FAST" in step.opname and type(step.argval) is tuple else step.argval
    if step.opname.endswith("_ATTR"):
        return f".{name}"
    is_free = step.opname.endswith("_DEREF") and name in outer.co_freevars
    parameters = outer.co_varnames[: outer.co_argcount + outer.co_kwonlyargcount]
    is_parameter = "LOAD_FAST" in step.opname and name in parameters
    return str(name) if step.opname.endswith("_GLOBAL") or is_free or is_parameter else None


def _start(step: dis.Instruction) -> tuple[int | None, int | None] | None:
    return (step.positions.lineno, step.positions.col_offset) if step.positions else None


def _container(steps: list[dis.Instruction], store: int, outer: CodeType) -> int | None:
    """Which step loads `a.b` for the store in `a.b[key] = ...`: the last that starts as it does."""
    for at in reversed(range(store)):
        if _start(steps[at]) == _start(steps[store]) and _spelling(steps[at], outer):
            return at
    return None


def _note_writes(steps: list[dis.Instruction], outer: CodeType, usage: Usage) -> None:
    for at, (before, step) in enumerate(pairwise(steps), start=1):
        if step.opname in ("STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR"):
            usage.assigned.add(_spelling(step, outer) or "")
        elif step.opname in _ATTRIBUTE_LOADS and step.argval in _FILLING_METHODS:
            usage.filled.add(_spelling(before, outer) or "")
        elif step.opname in ("STORE_SUBSCR", "STORE_SLICE"):
            if (load := _container(steps, at, outer)) is None:
                continue
            key = steps[load + 1]
            if key.opname == "LOAD_CONST" and isinstance(key.argval, str):
                usage.assigned.add(f"[{key.argval!r}]")
            else:
                usage.filled.add(_spelling(steps[load], outer) or "")
    usage.assigned.discard("")
    usage.filled.discard("")


@lru_cache(maxsize=1024)
def usage_of(outer: CodeType) -> Usage:
    usage = Usage([], set(), set(), set(), set(), set(), set())
    for code in codes(outer):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        _note_writes(steps, outer, usage)
        for step in steps:
            # In Python 3.11, `argval` lacks the names of a call's keywords.
            is_constant = step.opcode in dis.hasconst
            argument = code.co_consts[step.arg or 0] if is_constant else step.argval
            usage.instructions.append((step.opname, argument))
            if step.opname == "LOAD_GLOBAL":
                usage.globals.add(step.argval)
            elif step.opname == "IMPORT_NAME":
                usage.imports.add(step.argval)
            elif step.opname in _ATTRIBUTE_LOADS:
                usage.attributes.add(step.argval)
            elif step.opname == "LOAD_CONST" and isinstance(step.argval, str):
                usage.strings.add(step.argval)
    return usage
