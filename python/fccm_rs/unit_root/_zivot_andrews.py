"""Zivot and Andrews's test of a unit root against a line with one break."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from .._base.intake import take
from .._base.validation import as_level, as_number
from ..errors import InputError
from ..simulation import Batch, Call, Columns, Progress, Table, option
from ._classical import UNIT_ROOT, Criterion, LagSearch
from ._result import UnitRootResult

USUAL_TRIM = 0.15
BREAK_KINDS = {"c": "level", "t": "slope", "ct": "level and slope"}


def break_options(trend: str) -> dict[str, object]:
    """The core's options for a test whose `trend` names what breaks."""
    return {"trend": "ct", "kind": "both" if trend == "ct" else BREAK_KINDS[trend]}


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
    last_old_date: Hashable = None
    first_new_date: Hashable = None

    def where(self) -> str:
        positions = f"positions {self.last_old} and {self.first_new}"
        if self.last_old_date is None:
            return f"between {positions}"
        return f"between {self.last_old_date} and {self.first_new_date} ({positions})"

    def verdict(self) -> str:
        return f"{super().verdict()} The break that speaks most against it lies {self.where()}."


@dataclass(frozen=True)
class ZivotAndrews(LagSearch):
    """Here `trend` names what breaks."""

    trim: float = option(USUAL_TRIM, "The share of dates at each end in which no break may lie.")

    name = "zivot-andrews"
    title = "Zivot-Andrews"
    trends = tuple(BREAK_KINDS)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0.01 <= as_number("trim", self.trim) <= 1 / 3:
            raise InputError(f"trim must lie between 0.01 and 1/3, not {self.trim}")

    @property
    def columns(self) -> Columns:
        return super().columns._replace(others=("lags", "break"))

    @property
    def hypotheses(self) -> tuple[str, str]:
        return UNIT_ROOT, f"stationary around a line with one break in {BREAK_KINDS[self.trend]}"

    def core_options(self, lags: Sequence[int], columns: Sequence[str]) -> dict[str, object]:
        return super().core_options(lags, columns) | break_options(self.trend)

    def table_options(self, lags: int) -> list[str]:
        return [*super().table_options(lags), "trim"]

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        return {"lags": batch.observed["lags"], "first_new": batch.observed["break"]}

    def run(self, data: ArrayLike, call: Call) -> ZivotAndrewsResult:
        sample = take("z", data)
        series, dates = sample.values, sample.dates
        lags = self.lag_rule.of_call(call.lags)
        observed = self.observe(series, len(series), lags)
        first_new = int(observed["break"])
        return ZivotAndrewsResult(
            **self.fields(series, observed, self.refer(series, lags, observed, call), call),
            last_old=first_new - 1,
            first_new=first_new,
            last_old_date=None if dates is None else dates[first_new - 1],
            first_new_date=None if dates is None else dates[first_new],
        )


def zivot_andrews_test(
    z: ArrayLike,
    trend: Literal["c", "t", "ct"] = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: Criterion = "aic",
    trim: float = USUAL_TRIM,
    alpha: float = 0.05,
    method: Literal["exact", "asymptotic", "simulate"] = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> ZivotAndrewsResult:
    """Test a unit root against a line with one break at an unknown date (Zivot and Andrews, 1992).

    Here `trend` names what breaks: the level ("c"), the slope ("t") or both ("ct"). `trim` is the
    share of dates left out at each end. Lags are chosen once, by `adf_test` with a linear trend,
    and must leave 20 observations.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> result = fc.zivot_andrews_test(gnp, "c", 8)
    >>> round(result.statistic, 6), result.last_old_date.year
    (-5.576386, 1929)
    """
    test = ZivotAndrews.of(trend=trend, method=method, select=select, max_lags=max_lags, trim=trim)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table))
