"""The results of the classical unit-root and stationarity tests."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .._report import Report, p_equals, percent, probability
from ..results import TestResult

TITLES = {
    "adf": "Augmented Dickey-Fuller",
    "dfgls": "DF-GLS",
    "pp": "Phillips-Perron",
    "kpss": "KPSS",
    "zivot-andrews": "Zivot-Andrews",
}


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
        How `lags` was set.
    joint
        For ADF, the Φ tests: "phi1" with a constant, "phi2" and "phi3" with a linear trend.
    """

    test: str
    trend: str
    lag_rule: str
    joint: dict[str, JointTest] = field(default_factory=dict)

    def _verdict(self) -> str:
        how = f"at the {percent(self.alpha)} level ({p_equals(self.pvalue)})"
        if self.reject:
            return f"The null is rejected {how}: the series looks {self.alternative}."
        return f"The null is not rejected {how}: the series may be {self.null}."

    def _report(self) -> Report:
        joint = [
            (name, f"{test.statistic:.5g}, p-value {probability(test.pvalue)} ({test.null})")
            for name, test in self.joint.items()
        ]
        own = [("statistic", f"{self.statistic:.7g}"), ("lags", f"{self.lags} ({self.lag_rule})")]
        return Report(f"{TITLES[self.test]} test", [self._verdict(), self._figures(*own, *joint)])


@dataclass(frozen=True, eq=False, kw_only=True)
class ZivotAndrewsResult(UnitRootResult):
    """The outcome of `zivot_andrews_test`.

    Attributes
    ----------
    last_old, first_new
        The positions, from 0, of the last observation before the break and the first after it.
    last_old_date, first_new_date
        Their dates, if the series had any.
    """

    last_old: int
    first_new: int
    last_old_date: Any = None
    first_new_date: Any = None

    def _where(self) -> str:
        positions = f"positions {self.last_old} and {self.first_new}"
        if self.last_old_date is None:
            return f"between {positions}"
        return f"between {self.last_old_date} and {self.first_new_date} ({positions})"

    def _verdict(self) -> str:
        return f"{super()._verdict()} The break that speaks most against it lies {self._where()}."
