"""The one way in which the library warns, and in which it keeps other libraries from warning."""

from __future__ import annotations

import inspect
import re
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, SupportsIndex

from ..errors import FccmWarning

_SILENCED: ContextVar[tuple[type[Warning], ...]] = ContextVar("silenced", default=())
_FOREIGN = threading.RLock()
# A decorator from these may stand between two of the library's own frames.
_NOT_THE_CALLER = ("fccm_rs", "contextlib", "functools")
_EVERY_MESSAGE = re.compile("")
_NO_MESSAGE = re.compile("(?!)")


def warn(message: str, category: type[FccmWarning] = FccmWarning) -> None:
    """Warns, pointing at the line that called into the library, however deep the call has gone."""
    if issubclass(category, _SILENCED.get()):
        return
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_CALLER:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_idle_max_lags(lags: object, max_lags: object) -> None:
    """For the functions that accept the pair, as they did when released. The others refuse it."""
    is_searched = lags is None or (isinstance(lags, str) and lags == "auto")
    if max_lags is not None and not is_searched:
        warn("max_lags bounds the search for a lag length, so it has no effect beside lags")


@contextmanager
def silenced(*categories: type[Warning]) -> Iterator[None]:
    """Silences `warn` in this thread alone, which `warnings.catch_warnings` would not."""
    token = _SILENCED.set(_SILENCED.get() + categories)
    try:
        yield
    finally:
        _SILENCED.reset(token)


class _ThreadPattern(threading.local):
    """A filter's pattern that matches every message in a foreign call's thread, and none elsewhere.

    `match` is a compiled pattern's own method. One written in Python would let another thread
    replace the filters while the interpreter is halfway through them.
    """

    match: Callable[[str], object] = _NO_MESSAGE.match
    pattern = _NO_MESSAGE.pattern

    def __reduce__(self) -> tuple[Any, ...]:
        """Some process pools send the filters to their workers."""
        return re.compile, (self.pattern,)


_THREAD_PATTERN = _ThreadPattern()
_SILENCE = ("ignore", _THREAD_PATTERN, Warning, None, 0)


def _in_foreign_call() -> bool:
    return _THREAD_PATTERN.match("") is not None


class _GuardedFilters(list[Any]):
    """The warning filters during a foreign call: other threads can change them, and it cannot.

    These are the methods that `simplefilter`, `filterwarnings` and `catch_warnings` use.
    """

    def insert(self, index: SupportsIndex, item: Any) -> None:
        if not _in_foreign_call():
            first_place = 1 if _SILENCE in self else 0
            super().insert(max(int(index), first_place), item)

    def append(self, item: Any) -> None:
        if not _in_foreign_call():
            super().append(item)

    def remove(self, item: Any) -> None:
        if not _in_foreign_call():
            super().remove(item)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, slice):
            return super().__getitem__(key)
        # With a copy, `catch_warnings` would discard what other threads add in the meantime.
        return self if _in_foreign_call() else _GuardedFilters(super().__getitem__(key))


@contextmanager
def _this_thread_ignored() -> Iterator[None]:
    module: Any = warnings
    original = module.filters
    guarded = module.filters = _GuardedFilters([_SILENCE, *original])
    _THREAD_PATTERN.match = _EVERY_MESSAGE.match
    try:
        yield
    finally:
        _THREAD_PATTERN.match = _NO_MESSAGE.match
        guarded[:] = [one for one in guarded if one is not _SILENCE]
        # If not, another thread is in a `catch_warnings`, and will put back the list that it saved.
        if module.filters is guarded:
            original[:] = guarded
            module.filters = original


@contextmanager
def foreign_call() -> Iterator[None]:
    """Surrounds a call into statsmodels or arch, and ignores the warnings of this thread alone.

    Both libraries add filters as they load and run, and these are dropped. They also enter
    `catch_warnings`, which is not safe among threads, so our threads take turns here.
    """
    with _FOREIGN:
        if _in_foreign_call():
            yield
        elif getattr(sys.flags, "context_aware_warnings", False):  # each thread has its own filters
            with warnings.catch_warnings(record=True, action="ignore"):
                yield
        else:
            with _this_thread_ignored():
                yield
