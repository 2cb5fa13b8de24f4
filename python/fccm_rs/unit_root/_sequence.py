"""The Dickey–Fuller regression in full, and the tests from the most unit roots down."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import as_series, take
from .._base.text import Grid, Report, percent, probability
from .._base.validation import Dated, as_integer, on_dates
from ..estimation import Trend
from ..results import COEFFICIENT_HEADER, Result, coefficient_rows
from ._adf import adf_test
from ._classical import Criterion
from ._integration import COUNTS
from ._result import UnitRootResult

_TESTED = ("the series", "its changes", "its second differences")


@dataclass(frozen=True, eq=False, kw_only=True)
class AdfRegression(Result):
    """The outcome of `adf_regression`.

    Attributes
    ----------
    params, std_errors
        By name: "level", "change at lag 1" and so on, "constant" and "trend".
    test
        The test of the level's coefficient, whose t ratio is not normal.
    """

    params: dict[str, float]
    std_errors: dict[str, float]
    test: UnitRootResult
    residuals: Dated = field(repr=False)

    def describe(self) -> Report:
        rows = coefficient_rows(self.params, self.params.values(), self.std_errors.values())
        rows = [(*row[:-1], "") if row[0] in ("constant", "trend") else row for row in rows]
        rows[0] = (*rows[0][:-1], probability(self.test.pvalue))
        note = (
            "The level's p-value is Dickey and Fuller's. With a unit root the t ratios of the "
            "constant and the trend are not normal either; the joint tests of adf_test judge them."
        )
        table = Grid(rows, COEFFICIENT_HEADER)
        return Report("Dickey-Fuller regression of the changes", self.test.verdict(), table, note)


def adf_regression(
    z: ArrayLike,
    trend: Trend = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: Criterion = "aic",
    alpha: float = 0.05,
) -> AdfRegression:
    """The coefficients behind `adf_test`, with their standard errors. Time is 1 in its first row.

    >>> import fccm_rs as fc
    >>> found = fc.adf_regression(fc.load_example("nile"), "c", 1)
    >>> round(found.params["level"] / found.std_errors["level"] - found.test.statistic, 9)
    0.0
    """
    sample = take("z", z)
    series = sample.values
    test = adf_test(series, trend, lags, max_lags=max_lags, select=select, alpha=alpha)
    changes = np.diff(series)
    rows = len(changes) - test.lags
    columns = {"level": series[test.lags : -1]}
    for lag in range(1, test.lags + 1):
        columns[f"change at lag {lag}"] = changes[test.lags - lag : -lag]
    terms = {"constant": np.ones(rows), "trend": np.arange(1.0, rows + 1)}
    columns |= dict(list(terms.items())[: len(trend.strip("n"))])
    values, errors, residuals = _core.linear_fit(
        changes[test.lags :], np.ravel(list(columns.values()))
    )
    return AdfRegression(
        params=dict(zip(columns, values.tolist(), strict=True)),
        std_errors=dict(zip(columns, errors.tolist(), strict=True)),
        test=test,
        residuals=on_dates(residuals, sample.dates),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitRootSequence(Result):
    """The outcome of `unit_root_sequence`.

    Attributes
    ----------
    d
        The number of unit roots: the first that is not rejected.
    steps
        The test of each number of unit roots that was tried, from the most down.
    """

    d: int
    steps: dict[int, UnitRootResult]

    def describe(self) -> Report:
        tests = self.steps.values()
        level = percent(self.steps[max(self.steps)].alpha)
        verdict = f"At the {level} level the series needs {COUNTS[self.d]}."
        if self.d == max(self.steps):
            verdict = (
                f"At the {level} level not even the first test rejects. The series may need "
                f"{COUNTS[self.d]} or more, or be too short for these tests to tell."
            )
        table = Grid.by_columns(
            ("ADF of", (_TESTED[roots - 1] for roots in self.steps)),
            ("unit roots", self.steps),
            ("statistic", (f"{test.statistic:.3f}" for test in tests)),
            ("lags", (test.lags for test in tests)),
            ("p-value", (probability(test.pvalue) for test in tests)),
            ("rejected", ("yes" if test.reject else "no" for test in tests)),
        )
        caution = "These tests allow for no break and no season; integration_order does."
        return Report("Unit roots, from the most down", verdict, table, caution)


def unit_root_sequence(
    z: ArrayLike,
    max_d: int = 3,
    *,
    trend: Trend = "ct",
    lags: int | None = None,
    select: Criterion = "aic",
    alpha: float = 0.05,
    method: Literal["exact", "asymptotic", "simulate", "bootstrap"] = "simulate",
    seed: int | None = None,
) -> UnitRootSequence:
    """Test `max_d` unit roots, then one fewer, until one stands (Dickey and Pantula, 1987).

    Each step is `adf_test` of the series differenced one time less than the roots tested. `trend`
    is that of the series itself; its differences have a constant, unless it is "n".

    >>> import fccm_rs as fc
    >>> fc.unit_root_sequence(fc.RandomWalk(differences=2).simulate(200)).d
    2
    """
    series = as_series("z", z)
    _core.check_series("z", series, 15, False)
    steps = {}
    for roots in range(as_integer("max_d", max_d, 1, 3), 0, -1):
        terms: Trend = trend if roots == 1 or trend == "n" else "c"
        tested = np.diff(series, roots - 1)
        steps[roots] = adf_test(
            tested, terms, lags, select=select, alpha=alpha, method=method, seed=seed
        )
        if not steps[roots].reject:
            return UnitRootSequence(d=roots, steps=steps)
    return UnitRootSequence(d=0, steps=steps)
