"""What the tests of several series share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._base.text import Report, p_equals, percent
from .._base.validation import as_integer
from ..errors import InputError
from ..results import TestResult
from ..simulation import Design, option


@dataclass(frozen=True, eq=False, kw_only=True)
class SystemTestResult(TestResult):
    """A test of causality, cointegration or exogeneity.

    Attributes
    ----------
    test
        The test's name.
    coefficients
        For Engle–Granger, the long-run relation's slope on each other series.
    """

    test: str
    coefficients: dict[str, float] | None = None

    def describe(self) -> Report:
        how = f"at the {percent(self.alpha)} level ({p_equals(self.pvalue)})"
        verdict = f"The null is not rejected {how}: it may be that {self.null}."
        if self.reject:
            verdict = f"The null is rejected {how}: {self.alternative}."
        own = [("statistic", f"{self.statistic:.6g}"), ("lags", str(self.lags))]
        own += [
            (f"slope on {name}", f"{value:.5g}")
            for name, value in (self.coefficients or {}).items()
        ]
        return Report(f"{self.test} test", verdict, self._figures(*own))


@dataclass(frozen=True)
class SystemTest(Design):
    """A test of several series together, which a study draws independently from its process."""

    series: int = option(2, "The number of series in a table or a study.")

    takes_system = True

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "series", as_integer("series", self.series, 1))

    def only(self, lags: Sequence[int]) -> int:
        if len(lags) > 1:
            raise InputError(f"{self.name!r} is tabulated for one lag length at a time")
        return lags[0]
