"""Turns what users pass into what the kernels take, or says why it cannot."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Collection, Hashable, Iterable
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Dates: TypeAlias = "pd.Index | None"
"""The dates or other labels of a pandas input."""
Dated: TypeAlias = "Floats | pd.Series"
"""Values on the dates of the input, if it had any."""
T = TypeVar("T")
Choice = TypeVar("Choice")

DEFAULT_SEED = 2005
MAX_REPS = 10**12
_MOST_IN_A_GRID = 10**6
_SQUARABLE = 1e150
_FLOAT = np.dtype(np.float64)


def is_pandas(value: object) -> bool:
    """Whether this is a pandas Series or DataFrame, found out without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def as_floats(name: str, values: Any) -> Floats:
    """An array of any shape as float64, with NaN where a value is missing or masked."""
    try:
        array = np.asarray(values.to_numpy() if is_pandas(values) else values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers: {error}") from None
    if array.dtype.kind == "O":
        array = _from_objects(name, array)
    elif array.dtype.kind not in "fiub":
        kind = {"c": "complex numbers", "M": "dates", "m": "durations"}.get(
            array.dtype.kind, "text"
        )
        raise InputError(f"{name} holds {kind}; pass real numbers")
    array = array.astype(np.float64, copy=False)
    mask = getattr(values, "mask", None) if isinstance(values, np.ndarray) else None
    return array if mask is None else np.where(mask, np.nan, array)


def _from_objects(name: str, array: NDArray[Any]) -> Floats:
    if array.ndim == 0:
        raise InputError(
            f"{name} must be a list, an array or a Series of numbers; "
            f"this function takes no {type(array.item()).__name__}"
        )
    missing = getattr(sys.modules.get("pandas"), "NA", None)
    out = np.empty(array.shape)
    for position, value in np.ndenumerate(array):
        try:
            if isinstance(value, str | bytes):
                raise TypeError
            out[position] = math.nan if value is None or value is missing else float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{name} has {value!r} at position {position[0]}; pass real numbers"
            ) from None
    return out


def as_vector(name: str, values: Any) -> Floats:
    """A contiguous float64 vector, borrowed if it already is one. The kernels check its values.

    It ignores any dates, so a series in time goes through `intake` instead.
    """
    array: Any = values
    if type(array) is not np.ndarray or array.dtype is not _FLOAT:
        array = as_floats(name, array)
    if array.ndim != 1:
        if array.ndim != 2 or array.shape[1] != 1:
            raise InputError(
                f"{name} must be one series, but has shape {array.shape}; pick a column"
            )
        array = array[:, 0]
    flags = array.flags
    vector: Floats = array if flags.c_contiguous and flags.aligned else array.copy()
    return vector


def require_squarable(name: str, values: Floats) -> None:
    """Refuses a size at which sums of squares overflow or lose their digits.

    It is for what reports a variance, or works in the data's own units.
    """
    largest = np.abs(values).max(initial=0, where=np.isfinite(values))
    if largest and not 1 / _SQUARABLE <= largest <= _SQUARABLE:
        raise InputError(
            f"{name} is of size {largest:.0e}, and past 1e±150 its squares cannot be summed; "
            "give it in other units"
        )


def index_of(values: Any) -> Dates:
    """The dates or labels of a pandas input, else None."""
    return values.index if is_pandas(values) else None


def on_dates(values: Floats, dates: Dates, name: Hashable = None) -> Dated:
    """`values` as a pandas Series on the last of these dates, or unchanged if there are none."""
    if dates is None:
        return values
    return sys.modules["pandas"].Series(values, index=dates[len(dates) - len(values) :], name=name)


def with_index(values: Floats, like: object) -> Dated:
    """`values` on the last dates of `like` if that is a pandas object, else unchanged."""
    return on_dates(values, index_of(like), getattr(like, "name", None))


def as_integer(name: str, value: Any, minimum: int, maximum: int = 2**53) -> int:
    """A whole number within bounds."""
    if type(value) is not int:
        try:
            if isinstance(value, bool):
                raise TypeError
            whole = isinstance(value, float) and value.is_integer()
            value = int(value) if whole else operator.index(value)
        except TypeError:
            raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if value < minimum:
        raise InputError(f"{name} must be at least {minimum}, not {value}")
    if value > maximum:
        raise InputError(f"{name} is {value}, above the limit of {maximum}")
    number: int = value
    return number


def as_number(name: str, value: object) -> float:
    """A finite real number."""
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:  # a whole number past the largest float
            pass
    raise InputError(f"{name} must be a finite number, not {value!r}")


def as_flag(name: str, value: object) -> bool:
    """True or False, for which None and whole numbers may stand. Text may not: "no" is truthy."""
    if value is True or value is False:
        return value
    if value is not None and not isinstance(value, int | np.integer | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_text(name: str, value: object) -> str | None:
    """Text, or None."""
    if value is not None and not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r}")
    return value


def as_level(name: str, value: object) -> float:
    """A probability strictly between 0 and 1."""
    level = value if type(value) is float else as_number(name, value)
    if not 0.0 < level < 1.0:
        raise InputError(f"{name} must lie between 0 and 1, as 0.05 does, not {value!r}")
    return level


def as_seed(seed: object) -> int:
    """A 64-bit seed; None means the fixed default."""
    return DEFAULT_SEED if seed is None else as_integer("seed", seed, 0, 2**64 - 1)


def as_reps(reps: object) -> int:
    """A number of replications."""
    return as_integer("reps", reps, 19, MAX_REPS)


def as_threads(threads: object) -> int | None:
    """A cap on the threads, or None for the default."""
    return None if threads is None else as_integer("threads", threads, 1)


def as_choice(name: str, value: Choice, choices: Collection[str]) -> Choice:
    """One of a few names."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def as_grid(
    name: str, values: Any, convert: Callable[[str, Any], T], most: int = _MOST_IN_A_GRID
) -> tuple[T, ...]:
    """One value or several, each converted, in the order given and without repeats."""
    if isinstance(values, np.ndarray):
        values = values.tolist()
    several = isinstance(values, Iterable) and not isinstance(values, str)
    given = list(islice(values, most + 1)) if several else [values]
    if len(given) > most:
        raise InputError(f"{name} has more values than the limit of {most}")
    grid = tuple(dict.fromkeys(convert(name, value) for value in given))
    if not grid:
        raise InputError(f"{name} is empty; give at least one value")
    return grid
