"""What the laws must cover, and the check that a law runs on all of it or says why not."""

import inspect

import fccm_rs as fc

_INTERNAL = "it is how the package's own modules talk, and takes or gives the core's objects"
_DRAWS = "it draws figures that the result already holds"
NOT_COMPUTING = {
    "plot": _DRAWS,
    "Correlogram.draw": _DRAWS,
    "ArimaFit.kernel": _INTERNAL,
    "RegressionFit.kernel": _INTERNAL,
    "Arma.unchecked": _INTERNAL,
    "Suggestion.of": _INTERNAL,
    "Outlier": "it is a record inside a result",
    "Suggestion": "it is a record inside a result",
    "TransferFunction": "it is a record inside a result",
    "Transform": "it is the base of the transforms, and does nothing itself",
}
"""Public callables that no law concerns. A bare method's name stands for it in every class."""


def _methods(kind):
    """Those that take an argument, inherited ones included."""
    for name, member in inspect.getmembers(kind, inspect.isroutine):
        is_ours = (getattr(member, "__module__", None) or "").startswith("fccm_rs")
        is_public = not name.startswith("_") or name == "__call__"
        if is_ours and is_public and inspect.signature(member).parameters.keys() - {"self"}:
            yield member


def _callables():
    for name in fc.__all__:
        member = getattr(fc, name)
        if inspect.isroutine(member):
            yield member
        elif inspect.isclass(member) and not issubclass(member, Exception):
            if not hasattr(member, "summary"):  # users make no results
                yield member
            yield from _methods(member)


def public_names():
    """Each function, class that users make, and method with arguments, by its qualified name."""
    return {
        one.__qualname__
        for one in _callables()
        if not {one.__qualname__, one.__name__} & NOT_COMPUTING.keys()
    }


def unaccounted(run, exempt=()):
    """The public names that a law neither runs on nor exempts, and those that it lists in vain.

    A law with a list of its own joins the listing by asserting that this is empty.
    """
    return sorted(public_names() ^ {*run, *exempt})
