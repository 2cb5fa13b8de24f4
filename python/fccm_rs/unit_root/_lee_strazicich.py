"""Lee and Strazicich's test of a unit root, with breaks under both hypotheses."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from .._base.calendar import date_label
from .._base.intake import take
from .._base.text import listing
from .._base.validation import as_integer, as_level, as_number
from ..errors import InputError
from ..simulation import AUTOMATIC, Batch, Call, Columns, Progress, Table, option
from ._classical import UNIT_ROOT, Criterion, LagSearch
from ._result import UnitRootResult

_COLUMNS = ("break", "second-break")
_MOST_CHOSEN = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class LeeStrazicichResult(UnitRootResult):
    """The outcome of `lee_strazicich_test`.

    Attributes
    ----------
    breaks, break_dates
        The first new position of each break, from 0, and its date if the series had any.
    """

    breaks: tuple[int, ...]
    break_dates: tuple[Hashable, ...]

    def verdict(self) -> str:
        places = list(map(date_label, self.break_dates)) or [f"position {at}" for at in self.breaks]
        return f"{super().verdict()} It is weakest with new regimes from {listing(places)}."


@dataclass(frozen=True)
class LeeStrazicich(LagSearch):
    """Here `trend` names what breaks."""

    breaks: int = option(2, "The most breaks to look for, or known dates with a comma after each.")
    trim: float = option(0.1, "The share of dates at each end in which no break may lie.")

    name = "lee-strazicich"
    title = "Lee-Strazicich"

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "breaks", as_integer("breaks", self.breaks, 1, 2))
        if not 0.01 <= as_number("trim", self.trim) <= 0.3:
            raise InputError(f"trim must lie between 0.01 and 0.3, not {self.trim}")

    @property
    def columns(self) -> Columns:
        return super().columns._replace(others=("lags", *_COLUMNS[: self.breaks]))

    @property
    def reps(self) -> int:
        return 999

    @property
    def hypotheses(self) -> tuple[str, str]:
        count = "one break" if self.breaks == 1 else "two breaks"
        change = "level" if self.trend == "c" else "level and slope"
        return UNIT_ROOT, f"stationary around a line with {count} in {change}"

    def core_options(self, lags: Sequence[int], columns: Sequence[str]) -> dict[str, object]:
        return super().core_options(lags, columns) | {"trend": "ct", "slope": self.trend == "ct"}

    def table_options(self, lags: int) -> list[str]:
        return [*super().table_options(lags), "breaks", "trim"]

    def indexes(self, nobs: int, lags: int) -> Iterable[int]:
        longest = (
            min(max(nobs - 24, 0) // 4, _MOST_CHOSEN) if self.max_lags is None else self.max_lags
        )
        return range(longest + 1) if lags == AUTOMATIC else [lags]

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        names = zip(("first_new", "second_new"), _COLUMNS[: self.breaks], strict=False)
        return {"lags": batch.observed["lags"]} | {
            ours: batch.observed[name] for ours, name in names
        }

    def run(self, data: ArrayLike, call: Call) -> LeeStrazicichResult:
        sample = take("z", data)
        series, dates = sample.values, sample.dates
        lags = self.lag_rule.of_call(call.lags)
        observed = self.observe(series, len(series), lags)
        breaks = tuple(int(observed[name]) for name in _COLUMNS[: self.breaks])
        return LeeStrazicichResult(
            **self.fields(series, observed, self.refer(series, lags, observed, call), call),
            breaks=breaks,
            break_dates=() if dates is None else tuple(dates[list(breaks)]),
        )


def lee_strazicich_test(
    z: ArrayLike,
    breaks: int = 2,
    *,
    trend: Literal["c", "ct"] = "c",
    lags: int | None = None,
    max_lags: int | None = None,
    select: Criterion = "aic",
    trim: float = 0.1,
    alpha: float = 0.05,
    method: Literal["exact", "asymptotic", "simulate"] = "exact",
    table: Table | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> LeeStrazicichResult:
    """Test a unit root with one or two breaks at unknown dates (Lee and Strazicich, 2003, 2013).

    `trend` names what breaks in the line: the level ("c", their model A), or the level and the
    slope ("ct", model C). Unlike in `zivot_andrews_test`, a jump in a random walk does not count
    against it; a large change of drift still does. Lags are chosen once, by ADF with a trend, up to
    8. "exact" is the law under a walk without breaks, which is simulated for this length and lag
    length, and remembered. "simulate" also repeats the choice of lags.

    Each draw tries every pair of dates, so the first call can be slow. On two cores, two breaks
    take about a second at n = 100 with no lags. With 8 lags they take 7 seconds at n = 144, and 20
    at n = 250. A longer series has the law of 250 values without lags, in 2 seconds. One break
    takes about a second at most.

    >>> import numpy as np, fccm_rs as fc
    >>> z = fc.LinearTrend(fc.Arma([0.3])).simulate(100) + 8 * (np.arange(100) >= 60)
    >>> found = fc.lee_strazicich_test(z, 1)
    >>> found.reject, found.breaks
    (True, (60,))
    """
    options = {"select": select, "max_lags": max_lags, "breaks": breaks, "trim": trim}
    test = LeeStrazicich.of(trend=trend, method=method, **options)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress, table))
