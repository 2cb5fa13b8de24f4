"""The one reader of many series, in whichever shape they come."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .index import as_dates, holds_years, require_time_order
from .validation import Dates, Floats, as_floats, is_pandas, on_dates

if TYPE_CHECKING:
    import pandas as pd


_CACHED_ROWS = 256


class Many(NamedTuple):
    """Series with their `names`, which are None for a list or a matrix.

    `members` is a matrix with a series in each row, all on `dates`, or a list of them as passed.
    """

    names: list[Hashable] | None
    members: Floats | list[Any]
    dates: Dates = None

    def dated(self) -> list[Any]:
        """Each series on its own dates."""
        return [on_dates(member, self.dates) for member in self.members]


def _by_columns(matrix: Floats) -> Floats:
    """The transpose, copied in blocks that stay in cache unless it is already contiguous."""
    if matrix.flags.f_contiguous:
        return matrix.T
    out = np.empty(matrix.shape[::-1])
    for start in range(0, len(matrix), _CACHED_ROWS):
        out[:, start : start + _CACHED_ROWS] = matrix[start : start + _CACHED_ROWS].T
    return out


def _is_long(frame: pd.DataFrame) -> bool:
    """Whether the columns are a key that repeats, dates and values."""
    if frame.shape[1] != 3 or frame.dtypes.iloc[2].kind not in "fiu":
        return False
    keys, dates = (sys.modules["pandas"].Index(frame.iloc[:, i]) for i in (0, 1))
    dated = as_dates(dates.unique().dropna().sort_values()) is not None
    return not keys.is_unique and (dated or (holds_years(dates) and keys.dtype.kind == "O"))


def _from_frame(name: str, frame: pd.DataFrame) -> Many:
    if _is_long(frame):
        key, date, value = frame.columns
        groups = frame.set_index(date).groupby(key, sort=False, observed=True, dropna=False)[value]
        return Many([key for key, _ in groups], [series.rename(key) for key, series in groups])
    require_time_order(name, frame.index)
    if all(dtype.kind in "fiu" for dtype in set(frame.dtypes)):
        matrix = frame.to_numpy(float, na_value=np.nan)
        return Many(list(frame.columns), _by_columns(matrix), frame.index)
    return Many(list(frame.columns), [column for _, column in frame.items()])


def as_many(name: str, data: Any) -> Many | None:
    """The series in `data`, or None if it is a single series or no collection at all.

    It takes a matrix or a wide frame with time down the rows, a long frame of three columns (key,
    date, value), or a list or a dictionary of series of any lengths.
    """
    polars = sys.modules.get("polars")
    if polars is not None and isinstance(data, polars.DataFrame):
        if all(dtype.is_numeric() for dtype in data.dtypes):
            return Many(list(data.columns), data.get_columns())
        data = import_module("pandas").DataFrame({one.name: one.to_numpy() for one in data})
    if is_pandas(data) and data.ndim == 2:
        return _from_frame(name, data)
    if isinstance(data, np.ndarray) and data.ndim == 2:
        return Many(None, _by_columns(as_floats(name, data)))
    if isinstance(data, Mapping):
        return Many(list(data), list(data.values()))
    if not isinstance(data, Iterable) or isinstance(data, str) or getattr(data, "ndim", 1) == 0:
        return None
    members = list(data)
    holds_numbers = any(map(np.isscalar, members[:100])) and not any(map(np.ndim, members[:100]))
    return None if holds_numbers else Many(None, members)
