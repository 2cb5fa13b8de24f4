"""The augmented Dickey–Fuller test, and Dickey and Fuller's joint tests."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from .._base.intake import as_series
from .._base.validation import as_choice, as_level
from ..estimation import TRENDS, Trend
from ..results import assembled
from ..simulation import Call, Columns, Method, Progress, Table, option
from ._classical import Criterion, SieveTest
from ._result import JointTest, UnitRootResult

_JOINT = {
    "n": {},
    "c": {"phi1": "unit root, no constant"},
    "ct": {"phi2": "unit root, no constant, no slope", "phi3": "unit root, no slope"},
}


@dataclass(frozen=True)
class Adf(SieveTest):
    """ADF, or with `joint` one of its Φ tests."""

    joint: str | None = option(None, "One of ADF's joint tests: phi1, phi2 or phi3.")

    name = "adf"
    title = "Augmented Dickey-Fuller"
    trends = TRENDS

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.joint is not None:
            as_choice(f"joint, with trend {self.trend!r},", self.joint, _JOINT[self.trend])

    @cached_property
    def columns(self) -> Columns:
        columns = super().columns
        return (
            columns if self.joint is None else columns._replace(evidence=self.joint, tail="upper")
        )

    @cached_property
    def hypotheses(self) -> tuple[str, str]:
        null, alternative = super().hypotheses
        return _JOINT[self.trend].get(self.joint or "", null), alternative

    @cached_property
    def _joint_tests(self) -> dict[str, Adf]:
        return {name: self.but(joint=name) for name in _JOINT[self.trend]}

    def table_options(self, lags: int) -> list[str]:
        return [*super().table_options(lags), "joint"]

    def run(self, data: ArrayLike, call: Call) -> UnitRootResult:
        if self.joint is not None or call.table is not None:
            return super().run(data, call)
        series = as_series("z", data)
        lags = self.lag_rule.of_call(call.lags)
        joint = self._joint_tests
        observed = self.observe(series, len(series), lags, *joint)
        if self.method in ("simulate", "bootstrap"):  # one set of draws serves all the tests
            process, nobs = self.null_process(series, lags)
            statistic = self.statistic(nobs, [lags], ["statistic", *joint])
            laws = self.simulation(call).laws(process, statistic, nobs, lower=True)
        else:
            laws = [test.refer(series, lags, observed, call) for test in (self, *joint.values())]
        findings = {
            name: JointTest(observed[name], law.pvalue(observed[name]), _JOINT[self.trend][name])
            for name, law in zip(joint, laws[1:], strict=True)
        }
        return assembled(
            UnitRootResult, **self.fields(series, observed, laws[0], call), joint=findings
        )


def adf_test(
    z: ArrayLike,
    trend: Trend = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: Criterion = "aic",
    alpha: float = 0.05,
    method: Method = "exact",
    wild: bool = False,
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """The augmented Dickey–Fuller test of a unit root (Said and Dickey, 1984), with its Φ tests.

    `trend` is "n", "c" or "ct". `lags` fixes the number of lagged changes, and 0 gives the plain
    test. Otherwise `select` ("aic", "bic", "maic" or "t-stat") chooses up to `max_lags`, by
    default ⌈12(n/100)^¼⌉, on a common sample.

    - "exact" reads the finite-sample law of a Gaussian random walk, and "asymptotic" its limit.
      Both ignore the lag search and the noise's autocorrelation, as published tables do.
    - "simulate" draws 9,999 such walks and repeats the lag search on each.
    - "bootstrap" draws 999 series from an autoregression of z's own changes, and repeats the
      search too. `wild=True` keeps a variance that changes over time. It holds its level much
      better with `select="maic"` than with the default.

    A `table` from `critical_values` or `load_table` serves as the null distribution instead.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> result = fc.adf_test(gnp, "ct", 1)
    >>> round(result.statistic, 6), round(result.pvalue, 2)
    (-2.993903, 0.14)
    """
    test = Adf.of(trend=trend, method=method, select=select, max_lags=max_lags, wild=wild)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table))
