"""What the engine must know about a test in order to tabulate it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any, ClassVar

from .. import _core
from .._validation import as_choice, as_integer
from ..errors import InputError
from .processes import Process, RandomWalk

# A test's name, and the module and class of its design. Modules load on first use.
DESIGNS = {
    "ta": ("unit_root.fccm_designs", "TaDesign"),
    "tmin": ("unit_root.fccm_designs", "TminDesign"),
}


@dataclass(frozen=True)
class Design:
    """A test with its options, which are the subclass's fields."""

    default_lags: ClassVar[int] = 5
    lower_tail: ClassVar[bool] = False

    def check_lags(self, name: str, lags: Any) -> int:
        """One lag length, validated."""
        return as_integer(name, lags, 1)

    def null(self) -> Process:
        """The process under which critical values are drawn."""
        return RandomWalk()

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        """A column for each lag length, whose quantiles are the critical values."""
        raise NotImplementedError

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        """A column for each lag length, which the test compares with its `threshold`."""
        return self.statistic(nobs, lags)

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        """The value that the evidence must pass for the test to reject."""
        raise NotImplementedError


def design_of(test: str, options: dict[str, Any]) -> Design:
    """The design of a named test with these options."""
    module, name = DESIGNS[as_choice("test", test, DESIGNS)]
    kind: type[Design] = getattr(import_module(f"fccm_rs.{module}"), name)
    known = [field.name for field in fields(kind)]
    for option in options:
        if option not in known:
            raise InputError(f"{test!r} has no option {option!r}; it takes {', '.join(known)}")
    return kind(**options)
