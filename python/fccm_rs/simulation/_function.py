"""A user's own statistic, as the engine takes it."""

from __future__ import annotations

import ctypes
import inspect
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache, partial
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..errors import InputError
from ._fingerprint import fingerprint, unwrapped
from ._reads import Reads, reads_of
from ._ties import is_single_precision

FunctionLike: TypeAlias = Callable[..., Any]
"""NumPy code over a series in each row, or a Numba `cfunc` of one series."""

_SIGNATURE = "float64(CPointer(float64), intp)"
_PILOT_SERIES = 33
# A call takes about this many values, which with NumPy's temporaries stay in the cache.
_BLOCK_VALUES = 2**15
_MOST_ROWS = 256
_LARGEST = sys.float_info.max


class Pilot(NamedTuple):
    """A function's values on a cell's first replications, and its time for each."""

    values: tuple[float, ...]
    nanoseconds: float

    @property
    def centre(self) -> float:
        """Where the values lie, if far from zero for their spread, as an R² near 1 does.

        Histogram bins are narrow in proportion to a value, so they are laid out from here.
        """
        finite = [value for value in self.values if np.isfinite(value)] or [0.0]
        low, middle, high = np.quantile(finite, [0.25, 0.5, 0.75])
        if not 0 < 8 * (high - low) < abs(middle):
            return 0.0
        step = 2.0 ** np.floor(np.log2(high - low))  # so coarse that every processor agrees
        return float(np.round(middle / step) * step)

    @property
    def has_ties(self) -> bool:
        return len(set(self.values)) < len(self.values)


def _name(function: Any) -> str:
    inner = _name(function.func) if isinstance(function, partial) else None
    return inner or str(getattr(unwrapped(function), "__name__", type(function).__name__))


def _is_compiled(function: object) -> bool:
    return hasattr(function, "address") and hasattr(function, "ctypes")


def _jit_options(function: Any) -> dict[str, Any]:
    """Those of a `cfunc`'s options that can change its values; Numba has no public way to them."""
    options = getattr(getattr(function, "_compiler", None), "targetoptions", {})
    return {
        name: options[name]
        for name in ("fastmath", "error_model", "boundscheck")
        if name in options
    }


@lru_cache(maxsize=16)
def _recompiled(pickled: bytes) -> Any:
    function, options = pickle.loads(pickled)
    return import_module("numba").cfunc(_SIGNATURE, **options)(function)


class Function:
    """A function with its name and digest. Its faults all surface as one `InputError`."""

    def __init__(self, function: object) -> None:
        if isinstance(function, type) or not callable(function):
            raise InputError(f"the statistic must be a test's name or a function, not {function!r}")
        self.name = _name(function)
        self.compiled = _is_compiled(function)
        self.digest = fingerprint(function)
        self._given: Any = function
        self._steady_reads: Reads | None = None
        if self.compiled:
            c = self._given.ctypes
            wanted = (ctypes.c_double, ctypes.POINTER(ctypes.c_double), ctypes.c_ssize_t)
            if (c.restype, *c.argtypes) != wanted:
                raise InputError(f"the cfunc {self.name} must have the signature {_SIGNATURE!r}")

    @cached_property
    def _pickled(self) -> bytes:
        dumps: Any = pickle.dumps
        with suppress(
            ImportError
        ):  # it comes with Dask, and takes lambdas and a script's functions
            dumps = import_module("cloudpickle").dumps
        given = self._given
        try:
            return bytes(dumps((unwrapped(given), _jit_options(given)) if self.compiled else given))
        except Exception as error:
            raise InputError(
                f"{self.name} cannot be sent to workers ({error}); "
                "define it at the top level of a module, or install cloudpickle"
            ) from None

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("name", "compiled", "digest", "_pickled")}

    @cached_property
    def _given(self) -> Any:
        """On a worker it is unpacked at first use, so that a failure reaches the caller."""
        try:
            return (_recompiled if self.compiled else pickle.loads)(self._pickled)
        except Exception as error:
            raise InputError(
                f"a worker cannot load {self.name} ({error}); install its module on every worker"
            ) from None

    def reads(self) -> Reads:
        """The code and the data that it would read if it were called now."""
        return reads_of(self._given, self.name)

    def steady_reads(self, process: _core.Process, nobs: int, seed: int) -> Reads:
        """What it read when this was first asked, less what a call of it changed."""
        if self._steady_reads is None:
            before = self.reads()
            # Not in the pilot's order, which would leave a buffer as it was.
            self.values(process.sample(nobs, 4, seed).reshape(4, nobs)[::-1].copy())
            self._steady_reads = self.reads().steady_since(before)
        return self._steady_reads

    @contextmanager
    def _reporting(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise InputError(f"the function {self.name} failed on {what} with {cause}") from error

    @cached_property
    def _checked(self) -> Callable[[Floats], float]:
        """A `cfunc` compiled again so that it can raise, which a C function cannot."""
        numba = import_module("numba")
        inner = numba.njit(_SIGNATURE, **_jit_options(self._given))(unwrapped(self._given))
        outer: Callable[[Floats], float] = numba.njit(lambda z: inner(z.ctypes, len(z)))
        return outer

    def _recheck(self, series: Floats) -> None:
        if inspect.isfunction(unwrapped(self._given)):
            with self._reporting(f"a series of {len(series)} values"):
                self._checked(series)

    def values(self, series: Floats) -> Floats:
        """One for each row of `series`, which the function may overwrite."""
        function = self._given
        if self.compiled:
            kernel = self.kernel(series.shape[1], Pilot((), 0.0))
            return np.array([kernel.observe(row)[0] for row in series])
        with self._reporting(f"an array of shape {series.shape}, a series in each row,"):
            returned = function(series)
            found = returned if type(returned) is np.ndarray else np.ma.asarray(returned)
        if found.shape != series.shape[:1] or found.dtype.kind not in "fiub":
            numeric = found.dtype.kind in "fiub"
            got = (
                f"shape {found.shape}"
                if numeric
                else f"a {type(returned).__name__} of {found.dtype}"
            )
            raise InputError(
                f"the function {self.name} returned {got} for an array of shape {series.shape}; "
                "it must return one real number for each row, so work along axis=1"
            )
        values: Floats = np.ma.filled(found.astype(np.float64), np.nan)
        return values

    def pilot(self, process: _core.Process, nobs: int, seed: int) -> Pilot:
        """Tries the function, and refuses one whose value does not follow from its own row."""
        _core.Experiment(process, self.kernel(nobs, Pilot((), 0.0)), nobs, seed)  # refuses a size
        series = process.sample(nobs, _PILOT_SERIES, seed).reshape(_PILOT_SERIES, nobs)
        some = [5, 0, 2]
        apart = self.values(series[some])
        start = time.perf_counter_ns()
        values = self.values(series)
        nanoseconds = (time.perf_counter_ns() - start) / _PILOT_SERIES
        if np.isnan(values).all():
            raise InputError(f"the function {self.name} gives only NaN for series of {nobs} values")
        if not agree(apart, values[some], values):
            raise InputError(
                f"the function {self.name} gave two values for one series; it must use no other "
                "row (work along axis=1) and no random numbers of its own"
            )
        # `observe` runs a compiled function eight times, behind a call from Python.
        return Pilot(tuple(values.tolist()), nanoseconds / (16 if self.compiled else 1))

    def kernel(self, nobs: int, pilot: Pilot, centre: float = 0.0) -> _core.Statistic:
        """The statistic less `centre`. An infinity counts as the most extreme value."""
        if self.compiled:
            address = self._given.address
            return _core.compiled_statistic(address, self._recheck, centre, pilot.nanoseconds)

        def evaluate(block: Floats) -> Floats:
            return (self.values(block.reshape(-1, nobs)) - centre).clip(-_LARGEST, _LARGEST)

        rows = 1 << max((_BLOCK_VALUES // nobs).bit_length() - 1, 2)
        return _core.block_statistic(evaluate, min(rows, _MOST_ROWS), pilot.nanoseconds)


def agree(first: Any, second: Any, among: Any) -> bool:
    """Whether values are the same but for rounding, on the scale of those they are `among`."""
    finite = np.array([value for value in among if np.isfinite(value)] or [0.0])
    spread = np.median(np.abs(finite - np.median(finite)))
    rounding = 1e-4 if is_single_precision(finite) else 1e-9
    return bool(np.allclose(first, second, rounding, rounding * 100 * spread, equal_nan=True))
