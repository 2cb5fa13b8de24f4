"""A digest of plain data that is the same in every process and, but for a rare chance, machine."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Iterator, Mapping
from enum import Enum
from numbers import Number
from typing import Any

import numpy as np

from .._base.validation import is_pandas

COLLECTIONS = (tuple, list, deque, set, frozenset)
_SCALARS = (float, str, bytes, range, slice, type(None), Number, Enum, np.generic, np.dtype)
_DEEPEST = 8
_CHUNK = 2**16
# Processors differ in a computed number's last bits, and in all those of one that should be zero.
_BITS = 26
_NEGLIGIBLE = 1e-14


def is_data(value: object) -> bool:
    """Whether it is a number, a text or an array: something with no parts to follow."""
    return isinstance(value, (*_SCALARS, np.ndarray)) or is_pandas(value)


def _rounded(array: Any) -> Iterator[bytes]:
    chunks = np.array_split(array.reshape(-1), array.size // _CHUNK + 1)
    largest = max(np.abs(chunk[np.isfinite(chunk)]).max(initial=0.0) for chunk in chunks)
    for chunk in chunks:
        values = np.where(np.abs(chunk) <= _NEGLIGIBLE * largest, 0.0, chunk).astype(np.float64)
        fractions, exponents = np.frexp(values)
        with np.errstate(over="ignore"):
            rounded = np.ldexp(np.round(fractions * 2**_BITS), exponents - _BITS)
        yield np.where(np.isnan(values), np.nan, rounded).tobytes()


def _array_parts(array: Any, depth: int) -> Iterator[bytes]:
    yield repr(array.shape).encode()
    if isinstance(array, np.ma.MaskedArray):
        yield np.ma.getmaskarray(array).tobytes()
    array = np.asarray(array)
    if array.dtype.kind == "f":
        yield from _rounded(array)
    elif array.dtype.kind == "c":
        yield from _rounded(np.stack([array.real, array.imag]))
    elif array.dtype.kind in "iub":
        yield array.astype(np.int64).tobytes()
    else:
        yield from _parts(array.ravel().tolist(), depth + 1)


def _parts(value: Any, depth: int) -> Iterator[bytes]:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        yield f"{value:.7e}".encode()
    elif isinstance(value, Enum):
        yield from _parts((value.name, value.value), depth + 1)
    elif isinstance(value, int):
        yield hex(value).encode()  # `repr` refuses a very long one
    elif isinstance(value, _SCALARS):
        yield repr(value).encode(errors="replace")
    elif depth > _DEEPEST:
        yield b"..."
    elif isinstance(value, np.ndarray) or is_pandas(value):
        yield from _array_parts(np.asanyarray(value), depth)
    elif isinstance(value, set | frozenset):
        yield from sorted(digest(item, depth + 1).encode() for item in list(value))
    elif isinstance(value, Mapping):
        yield from sorted(digest(item, depth + 1).encode() for item in list(value.items()))
    elif isinstance(value, COLLECTIONS):
        yield f"{len(value)} items".encode()
        for item in list(value):
            yield from _parts(item, depth + 1)
    else:
        yield b"object"


def digest(value: object, depth: int = 0) -> str:
    """Covers numbers to about eight digits, texts, arrays, and collections of them."""
    hashed = hashlib.sha256()
    for part in _parts(value, depth):
        hashed.update(part + b"\n")
    return hashed.hexdigest()[:12]
