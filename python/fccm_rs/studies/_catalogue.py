"""Every test, under the name that batches, tables, studies and the command take."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields

from .. import goodness_of_fit, multivariate, unit_root
from .._base.validation import as_choice
from ..errors import InputError
from ..simulation import Design, Process, as_process

_TESTS: list[type[Design]] = [*unit_root.TESTS, *goodness_of_fit.TESTS, *multivariate.TESTS]
CATALOGUE = {test.name: test for test in _TESTS}


def design_with(test: str, options: Mapping[str, object]) -> Design:
    """The design of a named test with these options."""
    kind = CATALOGUE[as_choice("test", test, CATALOGUE)]
    known = [one.name for one in fields(kind)]
    # Stored options say which revision made them. The checkpoint compares that itself.
    options = {name: value for name, value in options.items() if name != "revision"}
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"{test!r} has no option {unknown[0]!r}; it takes {', '.join(known)}")
    return kind.of(**options)


def design_of(test: str, options: Mapping[str, object], process: object) -> tuple[Design, Process]:
    """The design for a study of `process`, and that process: the test's null by default."""
    design = design_with(test, options)
    source = design.null if process is None else as_process(process)
    return design.under(source), source
