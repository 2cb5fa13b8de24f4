"""`backtest`: how the forecasts would have done."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import take_with_gaps
from .._base.text import Grid, Report, percent
from .._base.timeline import Absent, Timeline
from .._base.validation import Floats, as_grid, as_integer, as_level
from ..errors import InputError
from ..estimation import Regressors, as_regressors, require_room
from ..identification import Period, periods_of
from ..results import Result
from ..unit_root import when
from ._forecast import default_steps
from ._outlook import Request

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_USUAL_ORIGINS = 12
_MOST_ORIGINS = 10_000
_FEWEST = 4
_COLUMNS = ("mae", "rmse", "bias", "coverage", "naive_mae")


@dataclass(frozen=True, eq=False, kw_only=True)
class Backtest(Result):
    """The outcome of `backtest`.

    Attributes
    ----------
    origins
        The position, from 0, of the first value that each forecast had not seen.
    mae, rmse, bias, coverage, naive_mae
        For each step ahead: the mean absolute error, the root mean square error, the mean of the
        value less its forecast, the share inside the interval, and the naive forecast's error.
    relative_mae
        All the absolute errors over the naive forecast's. That repeats the last value or, if
        `period` is above 1, the last season.
    errors
        Each value less its forecast, with a row for each origin; NaN where there is no value.
    notes
        Any absent dates, and the regressors that some origins had to leave out.
    """

    nobs: int
    steps: int
    alpha: float
    period: int
    origins: tuple[int, ...]
    mae: Floats
    rmse: Floats
    bias: Floats
    coverage: Floats
    naive_mae: Floats
    relative_mae: float
    notes: tuple[str, ...] = ()
    errors: Floats = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each step ahead."""
        import pandas as pd

        steps = pd.RangeIndex(1, self.steps + 1, name="step")
        return pd.DataFrame({name: getattr(self, name) for name in _COLUMNS}, steps)

    def verdict(self) -> str:
        naive = "repeating the last season" if self.period > 1 else "repeating the last value"
        errors = f"The errors were {self.relative_mae:.2f} times those of {naive}"
        if np.isnan(self.relative_mae):
            errors = f"There was no error in {naive}"
        return (
            f"{errors}, over {len(self.origins)} origins, and the {percent(1 - self.alpha)} "
            f"intervals held {np.nanmean(self.coverage):.0%} of the values."
        )

    def describe(self) -> Report:
        table = Grid.by_columns(
            ("step", range(1, self.steps + 1)),
            ("mean error", (f"{value:.4g}" for value in self.mae)),
            ("naive", (f"{value:.4g}" for value in self.naive_mae)),
            ("rms error", (f"{value:.4g}" for value in self.rmse)),
            ("bias", (f"{value:.4g}" for value in self.bias)),
            ("inside", (f"{value:.0%}" for value in self.coverage)),
        )
        caution = "Near origins share their errors, so these figures are rougher than they look."
        return Report("Backtest", self.verdict(), *self.notes, caution, table)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The mean absolute error at each step, beside the naive forecast's."""
        from ..plots import draw_backtest

        return draw_backtest(
            ax, self.mae, self.naive_mae, f"Errors from {len(self.origins)} origins"
        )


def origins_of(
    origins: int | Iterable[Hashable] | None, timeline: Timeline, steps: int, usual: int
) -> list[int]:
    """The step at which each forecast starts."""
    if isinstance(origins, Iterable):
        return sorted(as_grid("origins", origins, timeline.step_of, _MOST_ORIGINS))
    nobs = timeline.size
    # Each forecast sees half of the series, even if its last steps then run off the end.
    room = max(nobs - steps - max(nobs // 2, _FEWEST) + 1, 1)
    count = (
        min(usual, room) if origins is None else as_integer("origins", origins, 1, _MOST_ORIGINS)
    )
    last = max(nobs - steps, nobs // 2, _FEWEST)
    if last >= nobs or last - count + 1 < _FEWEST:
        raise InputError(
            f"z has {nobs} observations, too few for {count} origins and {steps} steps"
        )
    return list(range(last - count + 1, last + 1))


def _by_step(values: Floats) -> Floats:
    """The mean of each column's values, or NaN if it has none."""
    counts = np.sum(~np.isnan(values), axis=0)
    means: Floats = np.nansum(values, axis=0) / np.where(counts, counts, np.nan)
    return means


def _last_season(series: Floats, season: int) -> Floats:
    """The latest value at each point of the season. One that has none is interpolated."""
    last: Floats = _core.interpolated(series)[-season:]
    for point in np.flatnonzero(np.isnan(series[-season:])):
        earlier = series[len(series) - season + point :: -season]
        last[point] = next(iter(earlier[~np.isnan(earlier)]), last[point])
    return last


def backtest(
    z: ArrayLike,
    steps: int | None = None,
    *,
    origins: int | Iterable[Hashable] | None = None,
    period: Period = None,
    regressors: Any = None,
    absent: Absent = "gap",
    alpha: float = 0.05,
    **forecast_options: Any,
) -> Backtest:
    """Forecast z from earlier origins, with everything chosen anew at each, and score the errors.

    `origins` is how many, by default up to 12 that end `steps` before the series does, or the
    dates or positions of the first values unseen. `forecast_options` are those of `forecast`,
    but for `volatility`. `regressors` are taken as known ahead. One whose effect an origin cannot
    yet estimate, such as a dummy that is still zero, is left out there.

    >>> import fccm_rs as fc
    >>> fc.backtest(fc.load_example("airline"), 12).relative_mae < 0.5
    True
    """
    sample = take_with_gaps("z", z, absent, period)
    series, timeline = sample.values, sample.timeline
    alpha = as_level("alpha", alpha)
    # No forecast is checked, so nothing is simulated.
    options = {
        name: value for name, value in forecast_options.items() if name not in ("seed", "threads")
    }
    if unknown := options.keys() - {one.name for one in fields(Request)} | options.keys() & {
        "periods"
    }:
        raise InputError(f"backtest has no option {min(unknown)!r}")
    request = Request(periods=periods_of(period, timeline), **options)
    steps = default_steps(steps, request.season)
    columns = as_regressors(regressors, sample)
    starts = origins_of(origins, timeline, steps, _USUAL_ORIGINS)
    require_room(len(starts) * steps, f"{len(starts):,} origins and {steps:,} steps")
    season = request.season if request.season <= starts[0] else 1
    request.require_estimable(columns)
    left_out: Counter[str] = Counter()
    errors, inside, naive = np.full((3, len(starts), steps), np.nan)
    for row, start in enumerate(starts):
        actual = series[start : start + steps]
        places = request.estimable([values[:start] for values in columns.values])
        known = Regressors(
            tuple(columns.names[i] for i in places),
            tuple(columns.values[i][:start] for i in places),
        )
        future = [columns.values[i][start : start + steps] for i in places]
        left_out.update(name for name in columns.names if name not in known.names)
        try:
            found = request.of(series[:start], None, known, future, len(actual)).fields(
                series, None, alpha
            )
        except InputError as error:
            raise InputError(f"at the origin {when(start, sample.dates)}: {error}") from None
        cells = (row, slice(len(actual)))
        errors[cells] = actual - found["mean"]
        held = (found["lower"] <= actual) & (actual <= found["upper"])
        inside[cells] = np.where(np.isnan(actual), np.nan, held)
        naive[cells] = actual - np.resize(_last_season(series[:start], season), len(actual))
    unit = np.nanmax(np.abs(errors), initial=0) or 1.0
    omissions = [
        f"{name} is left out at {count} of the {len(starts)} origins, "
        "before which its effect cannot be estimated."
        for name, count in left_out.items()
    ]
    return Backtest(
        nobs=len(series),
        steps=steps,
        alpha=alpha,
        period=season,
        origins=tuple(map(timeline.row_of, starts)),
        mae=_by_step(np.abs(errors)),
        rmse=np.sqrt(_by_step((errors / unit) ** 2)) * unit,
        bias=_by_step(errors),
        coverage=_by_step(inside),
        naive_mae=_by_step(np.abs(naive)),
        relative_mae=float(np.nansum(np.abs(errors)) / (np.nansum(np.abs(naive)) or np.nan)),
        notes=(*sample.notes, *omissions),
        errors=errors,
    )
