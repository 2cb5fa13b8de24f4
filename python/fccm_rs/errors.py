"""The library's exception and warnings."""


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
