"""The result of a test on several series."""

from __future__ import annotations

from dataclasses import dataclass

from .._report import Report, p_equals, percent
from ..results import TestResult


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

    def _report(self) -> Report:
        how = f"at the {percent(self.alpha)} level ({p_equals(self.pvalue)})"
        verdict = (
            f"The null is rejected {how}: {self.alternative}."
            if self.reject
            else f"The null is not rejected {how}: it may be that {self.null}."
        )
        own = [("statistic", f"{self.statistic:.6g}"), ("lags", str(self.lags))]
        own += [
            (f"slope on {name}", f"{value:.5g}")
            for name, value in (self.coefficients or {}).items()
        ]
        return Report(f"{self.test} test", [verdict, self._figures(*own)])
