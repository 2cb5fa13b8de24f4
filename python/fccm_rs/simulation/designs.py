"""What the engine must know about a test in order to tabulate it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any, Self

from .. import _core
from .._validation import Floats, as_choice, as_integer
from ..errors import InputError
from .laws import Law
from .processes import Process, RandomWalk, as_process

PORTMANTEAU = (
    "box-pierce",
    "ljung-box",
    "mcleod-li",
    "monti",
    "pena-rodriguez",
    "pena-rodriguez-log",
    "generalized-variance",
    "fccm",
)
SPECTRAL = ("anderson", "anderson-cvm", "cumulative-periodogram", "fan-zhang", "paparoditis")
RIVERA = ("gaussian-arma", "spectral-variance", "nested-variance")
# A test's name, and the module and class of its design. Modules load on first use.
DESIGNS = {
    "ta": ("unit_root.fccm_designs", "TaDesign"),
    "tmin": ("unit_root.fccm_designs", "TminDesign"),
    "qmin": ("unit_root.fccm_designs", "QminDesign"),
    "trend": ("unit_root.classical_designs", "TrendDesign"),
    "adf": ("unit_root.classical_designs", "AdfDesign"),
    "dfgls": ("unit_root.classical_designs", "DfglsDesign"),
    "pp": ("unit_root.classical_designs", "PpDesign"),
    "kpss": ("unit_root.classical_designs", "KpssDesign"),
    "zivot-andrews": ("unit_root.classical_designs", "ZivotAndrewsDesign"),
    "johansen": ("multivariate.designs", "JohansenDesign"),
    "engle-granger": ("multivariate.designs", "EngleGrangerDesign"),
    **dict.fromkeys(PORTMANTEAU + SPECTRAL + RIVERA, ("goodness_of_fit.designs", "FitDesign")),
}
AUTOMATIC = -1
"""In a table, the lag length of a test that chooses its own."""


@dataclass(frozen=True)
class Design:
    """A test with its options, which are the subclass's fields."""

    @property
    def lower_tail(self) -> bool:
        """Whether small values of the statistic reject."""
        return False

    @property
    def by_pvalue(self) -> bool:
        """Whether the test decides by `pvalues`, because no one threshold serves every series."""
        return False

    def default_lags(self, tabulating: bool) -> int:
        """The lag length for a table of critical values, or else for running the test."""
        return 5

    def check_lags(self, name: str, lags: Any) -> int:
        """One lag length, validated."""
        return as_integer(name, lags, 1)

    def null(self) -> Process:
        """The process under which critical values are drawn, unless the user names another."""
        return RandomWalk()

    def under(self, process: Process) -> Self:
        """This design with any options that default to something about the process filled in."""
        return self

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        """A column for each lag length, whose quantiles are the critical values."""
        raise NotImplementedError

    def limit(self, lags: int) -> Law | None:
        """The statistic's limiting law, if it has one in closed form."""
        return None

    def evidence(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        """A column for each lag length, which the test compares with its `threshold`."""
        return self.statistic(nobs, lags)

    def threshold(self, nobs: int, lags: int, alpha: float) -> float:
        """The value that the evidence must pass for the test to reject."""
        law = self.limit(lags)
        if law is None:
            raise NotImplementedError
        return law.critical_value(alpha)

    def pvalues(self, nobs: int, lags: Sequence[int], ceiling: float) -> _core.Statistic:
        """A p-value for each lag length, exact up to `ceiling`."""
        raise NotImplementedError

    def adapt(self, series: Floats, dates: Any) -> tuple[Self, Floats]:
        """In a batch: the design and the series, after any choices that the test makes first."""
        return self, series

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        """In a batch: the columns that `decide` needs."""
        raise NotImplementedError

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        """In a batch: the result's columns. By default the rows are those of a bootstrap."""
        return {"statistic": rows[:, 1], "pvalue": rows[:, 0], "reject": rows[:, 0] <= alpha}


def design_with(test: str, options: dict[str, Any]) -> Design:
    """The design of a named test with these options."""
    module, name = DESIGNS[as_choice("test", test, DESIGNS)]
    kind: type[Design] = getattr(import_module(f"fccm_rs.{module}"), name)
    known = [field.name for field in fields(kind) if field.repr]
    for option in options:
        if option not in known:
            raise InputError(f"{test!r} has no option {option!r}; it takes {', '.join(known)}")
    values = {name: tuple(v) if isinstance(v, list) else v for name, v in options.items()}
    # A design that serves several tests is told which.
    return kind(**values | {field.name: test for field in fields(kind) if not field.repr})


def design_of(test: str, options: dict[str, Any], process: object) -> tuple[Design, Process]:
    """The design for a study of `process`, and that process: the test's null by default."""
    design = design_with(test, options)
    source = design.null() if process is None else as_process(process)
    return design.under(source), source


def as_draws(draws: Any) -> int:
    """The size of the bootstrap inside each replication."""
    return as_integer("draws", draws, 19, 10**6)
