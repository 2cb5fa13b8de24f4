"""The one way in which the library warns."""

from __future__ import annotations

import inspect
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import FccmWarning

_SILENCED: ContextVar[tuple[type[Warning], ...]] = ContextVar("silenced", default=())
_FOREIGN = threading.RLock()
# A decorator from these may stand between two of the library's own frames.
_NOT_THE_CALLER = ("fccm_rs", "contextlib", "functools")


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


@contextmanager
def foreign_call() -> Iterator[None]:
    """Surrounds a call into statsmodels or arch, and leaves the warning filters as they were.

    Both libraries add filters of their own as they load and run, and Python's way to undo that is
    not safe among threads. So our threads take turns here.
    """
    with _FOREIGN, warnings.catch_warnings(record=True):
        warnings.simplefilter("ignore")
        yield


@contextmanager
def silenced(*categories: type[Warning]) -> Iterator[None]:
    """Silences `warn` in this thread alone, which `warnings.catch_warnings` would not."""
    token = _SILENCED.set(_SILENCED.get() + categories)
    try:
        yield
    finally:
        _SILENCED.reset(token)
