"""The library's exception and warnings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SILENT = ContextVar("silent", default=False)


class InputError(ValueError):
    """An argument cannot be used. The message names it, the cause and the cure."""


class FccmWarning(UserWarning):
    """The base of every warning that the library gives."""


class SizeWarning(FccmWarning):
    """A rule rejects a true null far more often than its nominal level."""


class AutocorrelationWarning(FccmWarning):
    """Bands that assume white noise were drawn for autocorrelated series."""


class FeedbackWarning(FccmWarning):
    """The output of a transfer function seems to drive its input."""


class ConvergenceWarning(FccmWarning):
    """A model fit failed or stopped short of a maximum."""


def warn_of_size(message: str) -> None:
    """A `SizeWarning` from a test, pointing at its caller."""
    if not _SILENT.get():
        warnings.warn(message, SizeWarning, stacklevel=3)


@contextmanager
def unwarned() -> Iterator[None]:
    """Silences `warn_of_size` in this thread alone, which `warnings.catch_warnings` would not."""
    token = _SILENT.set(True)
    try:
        yield
    finally:
        _SILENT.reset(token)
