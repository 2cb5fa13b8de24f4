"""`forecast_many`: one forecast for each of many series."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _core
from .._base.calendar import end_to_end, future_dates
from .._base.many import Many, as_many
from .._base.validation import (
    Dates,
    Floats,
    Integers,
    as_flag,
    as_level,
    as_series,
    as_threads,
    index_of,
)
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
    """Some series with their periods, and their `rows` among all."""

    rows: list[int]
    series: list[tuple[Floats, tuple[float, ...]]]


def _run_block(
    steps: int, alpha: float, options: tuple[bool, bool, str], threads: int | None, block: _Block
) -> tuple[Floats, list[Words]]:
    logs, outliers, output = options
    kernels = {
        periods: _core.Forecaster(periods, logs, outliers, None, "bic", output)
        for periods in {periods for _, periods in block.series}
    }
    series = [(values, kernels[periods]) for values, periods in block.series]
    return _core.forecast_many(series, steps, alpha, threads, None)


class _Calendars:
    """The periods and the future dates of each index. Most series share theirs with others."""

    def __init__(self, period: Period, steps: int) -> None:
        self._period = period
        self._steps = steps
        self._known: dict[Hashable, int] = {}
        self.periods = [periods_of(period, None)]
        self.futures: list[Dates] = [None]

    def number(self, dates: Dates) -> int:
        if dates is None or not len(dates):
            return 0
        values = getattr(dates, "asi8", None)
        labels = tuple(dates) if values is None else hash(values.tobytes())
        key = (str(dates.dtype), len(dates), labels)
        if key not in self._known:
            periods = periods_of(self._period, dates)
            self.futures.append(future_dates(dates, self._steps))
            self.periods.append(periods)
            self._known[key] = len(self.periods) - 1
        return self._known[key]

    def column(self, numbers: Integers) -> pd.Index:
        """The future dates of these calendars, end to end; missing where one has none."""
        import pandas as pd

        dated = [ahead for ahead in self.futures if ahead is not None]
        if not dated:
            return pd.DatetimeIndex(np.full(len(numbers) * self._steps, np.datetime64("NaT", "s")))
        has_dates = np.array([ahead is not None for ahead in self.futures])
        firsts = (np.cumsum(has_dates) - 1) * self._steps
        places = np.where(
            has_dates[numbers, None], firsts[numbers, None] + np.arange(self._steps), -1
        )
        every = end_to_end(dated)
        every = every.astype("Int64") if every.dtype.kind in "iu" else every
        return pd.Index(every.array.take(places.ravel(), allow_fill=True))


def _blocks(
    many: Many, calendars: _Calendars, numbers: Integers, errors: list[Any]
) -> Iterator[_Block]:
    """The series that can be read. It fills in their calendars' `numbers`, and the `errors`."""
    shared = calendars.number(many.dates)
    block = _Block([], [])
    size = 0
    for row, member in enumerate(many.members):
        try:
            series = as_series("z", member)
            numbers[row] = shared or calendars.number(index_of(member))
        except InputError as error:
            errors[row] = str(error)
            continue
        block.rows.append(row)
        block.series.append((series, calendars.periods[numbers[row]]))
        size += len(series) + 30
        if size >= _BLOCK_VALUES and len(block.rows) >= 64:
            yield block
            block = _Block([], [])
            size = 0
    if block.rows:
        yield block


def forecast_many(
    data: Any,
    steps: int,
    *,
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

    `data` is a matrix or a DataFrame with time down the rows, a long frame of three columns (key,
    date, value), or a list or dictionary of series of any lengths. The result has a row for each
    series and step: series, step, date, mean, median, lower, upper, model and error. A series that
    cannot be forecast has its reason in `error`, and stops nothing. Each is forecast from the end
    of its own dates, through any NaN before that.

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
    many = as_many("data", data) or Many([getattr(data, "name", 0)], [data])
    count = len(many.members)
    require_room(count * steps, f"{count:,} series and {steps:,} steps")
    output = "combination" if as_flag("combine", combine) else "one-model"
    options = (as_flag("logs", logs), sets_aside(outliers), output)
    work = partial(_run_block, steps, as_level("alpha", alpha), options)
    calendars = _Calendars(period, steps)
    numbers = np.zeros(count, np.int64)
    values = np.full((len(_VALUES), count, steps), np.nan)
    models: list[str | None] = [None] * count
    errors: list[str | None] = [None] * count
    blocks = _blocks(many, calendars, numbers, errors)
    if executor is None:
        finished = ((block, work(threads, block)) for block in blocks)
    else:
        finished = farm_out(executor, partial(work, threads or 1), blocks)
    done = 0
    with closing(finished), reporting(progress, "forecasting") as report:
        for block, (found, words) in finished:
            values[:, block.rows] = np.moveaxis(found.reshape(-1, steps, len(_VALUES)), 2, 0)
            for row, (model, error) in zip(block.rows, words, strict=True):
                models[row] = model
                errors[row] = error
            done += len(block.rows)
            if report:
                report(done / count)

    def repeated(labels: Sequence[Hashable]) -> pd.Series:
        return pd.Series(np.repeat(np.fromiter(labels, object, count), steps), dtype=object)

    columns = {
        "series": repeated(many.names or range(count)).infer_objects(),
        "step": np.tile(np.arange(1, steps + 1), count),
        "date": calendars.column(numbers),
        **dict(zip(_VALUES, values.reshape(len(_VALUES), -1), strict=True)),
        "model": repeated(models),
        "error": repeated(errors),
    }
    return pd.DataFrame(columns, copy=False)
