"""The result of a classical unit-root or stationarity test."""

from __future__ import annotations

from dataclasses import dataclass, field

from .._base.text import Report, p_equals, percent, probability
from ..results import TestResult
from ..simulation import Design


@dataclass(frozen=True)
class JointTest:
    """One of Dickey and Fuller's (1981) F tests of a unit root together with other restrictions."""

    statistic: float
    pvalue: float
    null: str


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitRootResult(TestResult):
    """The outcome of a classical unit-root or stationarity test.

    Attributes
    ----------
    test, trend
        The test's name as `batch` takes it, and its deterministic terms.
    lag_rule
        How `lags` was set; empty if the test has none.
    joint
        For ADF, the Φ tests: "phi1" with a constant, "phi2" and "phi3" with a linear trend.
    """

    test: str
    trend: str
    lag_rule: str
    joint: dict[str, JointTest] = field(default_factory=dict)

    def verdict(self) -> str:
        how = f"at the {percent(self.alpha)} level ({p_equals(self.pvalue)})"
        if self.reject:
            return f"The null is rejected {how}: the series looks {self.alternative}."
        return f"The null is not rejected {how}: the series may be {self.null}."

    def describe(self) -> Report:
        joint = [
            (name, f"{test.statistic:.5g}, p-value {probability(test.pvalue)} ({test.null})")
            for name, test in self.joint.items()
        ]
        own = [("statistic", f"{self.statistic:.7g}")]
        if self.lag_rule:
            own.append(("lags", f"{self.lags} ({self.lag_rule})"))
        title = f"{Design.titles[self.test]} test"
        return Report(title, self.verdict(), self._figures(*own, *joint))
