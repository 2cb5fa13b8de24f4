"""Perron's test of a unit root, with a break at a known date."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take
from .._base.positions import place_of
from .._base.validation import Dates, Floats, as_level
from ..errors import InputError
from ..simulation import METHOD, Break, Call, Progress, RandomWalk, option
from ._classical import Criterion, LagSearch
from ._result import UnitRootResult
from ._trend_result import when
from ._zivot_andrews import BREAK_KINDS, break_options

_LARGEST_JUMP = 1000  # standard deviations
_LONGEST_DRAW = 500  # a longer series has the law of one this long, within the simulation's error


@dataclass(frozen=True)
class Perron(LagSearch):
    """Here `trend` names what breaks."""

    method: str = option("simulate", METHOD)
    at: Hashable = option(0.5, "The date, the position or the share of the sample at the break.")

    name = "perron"
    title = "Perron"
    methods = ("simulate", "exact", "asymptotic")
    trends = tuple(BREAK_KINDS)

    @property
    def share(self) -> float:
        if not (isinstance(self.at, float) and 0 < self.at < 1):
            raise InputError("in a table or a study, at must be a share of the sample, such as 0.5")
        return self.at

    @cached_property
    def hypotheses(self) -> tuple[str, str]:
        change = f"one break in {BREAK_KINDS[self.trend]}"
        return (
            f"integrated, with a unit root and {change}",
            f"stationary around a line with {change}",
        )

    def core_options(self, lags: Sequence[int], columns: Sequence[str]) -> dict[str, object]:
        return (
            super().core_options(lags, columns) | break_options(self.trend) | {"share": self.share}
        )

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        nobs = len(series)
        _core.check_series("z", series, 20, False)
        position = place_of("at", self.at, dates, nobs)
        if min(position, nobs - position) < (margin := max(4, -(-nobs // 100))):
            raise InputError(
                f"the break needs {margin} observations on each side, and is at {position}"
            )
        return self.but(at=position / nobs), series

    def null_process(self, series: Floats, lags: int) -> tuple[_core.Process, int]:
        shortest = self.statistic(0, [lags], ["statistic"]).min_nobs()
        length = min(len(series), max(_LONGEST_DRAW, 4 * shortest))
        # The pulse takes a jump out of the changes, but not out of their lags, so the law depends
        # on its size. That is rounded, so that series can share a law.
        changes = np.diff(series / np.abs(series).max())
        at = round(self.share * len(series)) - 1
        others = np.delete(changes, at)
        spread = max(others.std(), abs(changes[at] - others.mean()) / _LARGEST_JUMP)
        jump = round(abs(changes[at] - others.mean()) / spread * (length / len(series)) ** 0.5)
        if jump < 2 or self.trend == "t":
            return self.null.kernel, length
        return RandomWalk(breaks=[Break(self.share, jump=jump)]).kernel, length

    def run(self, data: ArrayLike, call: Call) -> UnitRootResult:
        sample = take("z", data)
        dates = sample.dates
        test, series = self.prepare(sample.values, dates)
        found = LagSearch.run(test, series, call)
        where = f" at {when(round(test.share * len(series)), dates)}"
        return replace(found, null=found.null + where, alternative=found.alternative + where)


def perron_test(
    z: ArrayLike,
    at: Hashable,
    trend: Literal["c", "t", "ct"] = "c",
    lags: int | None = None,
    *,
    max_lags: int | None = None,
    select: Criterion = "aic",
    alpha: float = 0.05,
    method: Literal["simulate", "exact", "asymptotic"] = "simulate",
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> UnitRootResult:
    """Test a unit root against a line, both with a break at a known date (Perron, 1989).

    `at` is the date, the position from 0 or the share of the sample at which the new regime starts.
    It must not be picked by looking at the data; for that, use `lee_strazicich_test`. `trend` names
    what breaks: the level ("c", his model A), the slope ("t", B) or both ("ct", C). Lags are chosen
    on the series less its broken line, and the p-value's draws repeat that search. The other
    options are those of `adf_test`.

    >>> import numpy as np, fccm_rs as fc
    >>> gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    >>> result = fc.perron_test(gnp, "1930", "c", 8)
    >>> round(result.statistic, 2), result.reject
    (-5.03, True)
    """
    test = Perron.of(at=at, trend=trend, method=method, select=select, max_lags=max_lags)
    return test.run(z, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress))
