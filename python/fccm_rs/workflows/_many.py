"""`forecast_many`: one forecast for each of many series."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _core
from .._base.absences import Notice, announce, of_period, of_timeline
from .._base.calendar import UNDATED, Calendar, end_to_end
from .._base.collection import Many
from .._base.intake import as_absent, lengths_in, timeline_of
from .._base.many import as_panel, samples_of
from .._base.sample import Sample
from .._base.timeline import Absent, Horizon, Timeline
from .._base.validation import Floats, as_flag, as_level, as_threads
from .._base.workers import farm_out
from ..errors import InputError
from ..estimation import as_steps, require_room
from ..identification import Period, periods_of
from ..simulation import Progress, reporting
from ._outlook import SetAside, sets_aside

if TYPE_CHECKING:
    import pandas as pd

_VALUES = ("mean", "median", "lower", "upper")
# About half a second of one core.
_BLOCK_VALUES = 50_000
Words = tuple[str | None, str | None]
"""A series' model, or else its error."""


class _Block(NamedTuple):
    """Some series with their periods, their `rows` among all, and the most `steps` of any."""

    rows: list[int]
    series: list[tuple[Floats, tuple[float, ...]]]
    steps: int


def _run_block(
    alpha: float, options: tuple[bool, bool, str], threads: int | None, block: _Block
) -> tuple[Floats, list[Words]]:
    logs, outliers, output = options
    kernels = {
        periods: _core.Forecaster(periods, logs, outliers, None, "bic", output)
        for periods in {periods for _, periods in block.series}
    }
    series = [(values, kernels[periods]) for values, periods in block.series]
    return _core.forecast_many(series, block.steps, alpha, threads, None)


class _Plan(NamedTuple):
    """What follows from a calendar. Most series share theirs with others."""

    number: int
    timeline: Timeline
    periods: tuple[float, ...]
    horizon: Horizon
    notice: Notice | None


class Plans:
    """The plan of each series. The first is that of a series with no dates."""

    def __init__(self, period: Period, steps: int, count: int, absent: Absent = "gap") -> None:
        self._period = period
        self._steps = steps
        # Zeros are added before the plans are made.
        self._absent: Absent = "skip" if absent == "skip" else "gap"
        self._known: dict[Calendar, _Plan] = {}
        self.of_row = [self._of(UNDATED, 0)] * count

    def _of(self, calendar: Calendar, nobs: int) -> _Plan:
        if calendar not in self._known:
            timeline = timeline_of(calendar, nobs, self._absent, self._period)
            periods = periods_of(self._period, timeline)
            notice = of_period(timeline, lengths_in(self._period)) or of_timeline(timeline)
            plan = (timeline, periods, timeline.ahead(self._steps), notice)
            self._known[calendar] = _Plan(len(self._known), *plan)
        return self._known[calendar]

    def add(self, row: int, sample: Sample) -> tuple[Floats, tuple[float, ...]]:
        """Gives the series on its steps, with its periods."""
        plan = self.of_row[row] = self._of(sample.calendar, len(sample.values))
        return plan.timeline.spread(sample.values), plan.periods

    def dates(self) -> pd.Index:
        """The future dates of every series, end to end; missing where one has none."""
        import pandas as pd

        futures = [plan.horizon.dates for plan in self._known.values()]
        numbers = np.array([plan.number for plan in self.of_row], np.int64)
        dated = [ahead for ahead in futures if ahead is not None]
        if not dated:
            return pd.DatetimeIndex(np.full(len(numbers) * self._steps, np.datetime64("NaT", "s")))
        has_dates = np.array([ahead is not None for ahead in futures])
        firsts = (np.cumsum(has_dates) - 1) * self._steps
        places = np.where(
            has_dates[numbers, None], firsts[numbers, None] + np.arange(self._steps), -1
        )
        every = end_to_end(dated)
        every = every.astype("Int64") if every.dtype.kind in "iu" else every
        return pd.Index(every.array.take(places.ravel(), allow_fill=True))


def _blocks(
    samples: Iterable[Sample | InputError], plans: Plans, errors: list[Any]
) -> Iterator[_Block]:
    """The series that can be read. It fills in their `plans`, and the `errors` of the others."""
    rows: list[int] = []
    series: list[tuple[Floats, tuple[float, ...]]] = []

    def block() -> _Block:
        horizons = {plans.of_row[row].number: plans.of_row[row].horizon for row in rows}
        return _Block(rows, series, max(horizon.length for horizon in horizons.values()))

    size = 0
    for row, sample in enumerate(samples):
        try:
            if isinstance(sample, InputError):
                raise sample
            series.append(plans.add(row, sample))
        except InputError as error:
            errors[row] = str(error)
            continue
        rows.append(row)
        size += len(sample.values) + 30
        if size >= _BLOCK_VALUES and len(rows) >= 64:
            yield block()
            rows, series, size = [], [], 0
    if rows:
        yield block()


def forecast_many(
    data: Any,
    steps: int,
    *,
    key: Hashable | list[Hashable] = None,
    date: Hashable | list[Hashable] = None,
    value: Hashable | list[Hashable] = None,
    absent: Absent = "gap",
    period: Period = None,
    alpha: float = 0.05,
    combine: bool = True,
    outliers: SetAside = "auto",
    logs: bool = True,
    threads: int | None = None,
    executor: Any = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """Forecast many series in parallel, as `forecast` would, but with no checks.

    `data` is a matrix or a wide frame with time down the rows, a long frame, a MultiIndex, or a
    list or dictionary of series of any lengths. `key`, `date` and `value` name a frame's columns or
    levels, where they are not plain to see. `key` may be a list, and [] says that it is wide.

    The result has a row for each series and step: series, step, date, mean, median, lower, upper,
    model and error. A series that cannot be forecast has its reason in `error`, and stops nothing.

    Each is forecast from the end of its own dates. NaN is a gap, and so is a date with no row;
    `attrs["notes"]` names the series that lack any. With `absent="zero"` such dates are zeros
    instead, from a series' first row to the last date of any series, and with "skip" the rows are
    consecutive.

    `logs=False` keeps to models of the levels. `executor` is a `concurrent.futures` executor or a
    Dask client, each of whose tasks uses `threads` threads, or one. The numbers do not depend on
    either.

    >>> import fccm_rs as fc
    >>> fc.forecast_many(fc.load_example("denmark"), 4).shape
    (16, 9)
    """
    import pandas as pd

    steps = as_steps(steps)
    threads = as_threads(threads)
    many = as_panel("data", data, key, date, value) or Many([getattr(data, "name", 0)], [data])
    count = len(many.members)
    names = many.names or range(count)
    require_room(count * steps, f"{count:,} series and {steps:,} steps")
    output = "combination" if as_flag("combine", combine) else "one-model"
    options = (as_flag("logs", logs), sets_aside(outliers), output)
    work = partial(_run_block, as_level("alpha", alpha), options)
    plans = Plans(period, steps, count, as_absent(absent))
    samples = samples_of(many, absent)
    values = np.full((len(_VALUES), count, steps), np.nan)
    models: list[str | None] = [None] * count
    errors: list[str | None] = [None] * count
    blocks = _blocks(samples, plans, errors)
    if executor is None:
        finished = ((block, work(threads, block)) for block in blocks)
    else:
        finished = farm_out(executor, partial(work, threads or 1), blocks)
    done = 0
    with closing(finished), reporting(progress, "forecasting") as report:
        for block, (found, words) in finished:
            table = found.reshape(-1, block.steps, len(_VALUES))
            own_steps = np.array([plans.of_row[row].horizon.steps for row in block.rows])
            table = np.take_along_axis(table, own_steps[:, :, None], axis=1)
            values[:, block.rows] = np.moveaxis(table, 2, 0)
            for row, (model, error) in zip(block.rows, words, strict=True):
                models[row] = model
                errors[row] = error
            done += len(block.rows)
            if report:
                report(done / count)

    def repeated(labels: Sequence[Hashable]) -> pd.Series:
        return pd.Series(np.repeat(np.fromiter(labels, object, count), steps), dtype=object)

    columns = {
        "series": repeated(names).infer_objects(),
        "step": np.tile(np.arange(1, steps + 1), count),
        "date": plans.dates(),
        **dict(zip(_VALUES, values.reshape(len(_VALUES), -1), strict=True)),
        "model": repeated(models),
        "error": repeated(errors),
    }
    frame = pd.DataFrame(columns, copy=False)
    frame.attrs["notes"] = announce(names, [plan.notice for plan in plans.of_row])
    return frame
