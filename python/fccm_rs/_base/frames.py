"""The series in a frame, be it wide or long."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from .calendar import UNDATED, Calendar
from .collection import Many, by_columns
from .column_names import names_dates
from .containers import as_frame
from .fields import first_rows
from .index import is_written_as_a_date
from .keys import members_of
from .roles import Named, Roles, roles_in
from .sample import Sample
from .time_fields import require_one_key
from .validation import as_vector, is_pandas

_SEARCHED = 20  # columns


def _wide(name: str, frame: pd.DataFrame, calendar: Calendar, was_sorted: bool = False) -> Many:
    calendar.require_order(name)
    names = list(frame.columns)
    if all(dtype.kind in "fiu" for dtype in set(frame.dtypes)):
        matrix = frame.to_numpy(float, na_value=np.nan)
        return Many(names, by_columns(matrix), calendar, was_sorted)
    # A column that holds no numbers is refused when its turn comes, and stops no other.
    members: list[Any] = []
    for own, column in frame.items():
        try:
            members.append(Sample(as_vector(name, column), calendar, own, was_sorted))
        except ValueError:
            members.append(column.to_numpy())
    return Many(names, members, calendar, was_sorted)


def _long(frame: pd.DataFrame, roles: Roles) -> Many:
    keys, time, places = roles
    members = members_of(keys, len(frame))
    firsts = first_rows(members)
    labels = [key.labels[key.codes[firsts]].tolist() for key in keys]
    cells = members if time is None else members * len(time.values) + time.ranks
    is_in_order = bool(np.all(cells[1:] >= cells[:-1]))
    order: Any = (
        slice(None) if is_in_order else np.argsort(cells, kind="stable" if time is None else None)
    )
    bounds = list(pairwise([0, *np.cumsum(np.bincount(members)).tolist()]))
    # A series was sorted if a row of its own went ahead of another.
    was_sorted = np.zeros(len(bounds), bool)
    if not is_in_order:
        ranked = members[order]
        was_sorted[ranked[1:][(np.diff(order) < 0) & (np.diff(ranked) == 0)]] = True
    calendars = [UNDATED] * len(bounds)
    if time is not None:
        calendars = _calendars(Calendar(time.values, time.values), time.ranks[order], bounds)
    names: list[Hashable] = []
    samples = []
    for place in places:
        column = frame.columns[place]
        values = as_vector(str(column), frame.iloc[:, place])[order]
        parts = labels if len(places) == 1 else [*labels, [column] * len(bounds)]
        own = parts[0] if len(parts) == 1 else list(zip(*parts, strict=True))
        names += own
        samples += [
            Sample(values[start:end], calendar, name, moved)
            for (start, end), calendar, name, moved in zip(
                bounds, calendars, own, was_sorted.tolist(), strict=True
            )
        ]
    return Many(names, samples)


def _calendars(whole: Calendar, ranks: Any, bounds: list[tuple[int, int]]) -> list[Calendar]:
    """That of each series. Those with the same dates share one."""
    known: dict[bytes, Calendar] = {}
    calendars = []
    for start, end in bounds:
        own = ranks[start:end]
        if (pattern := own.tobytes()) not in known:
            known[pattern] = whole.part(own)
        calendars.append(known[pattern])
    return calendars


def _has_dates_as_numbers(frame: pd.DataFrame) -> bool:
    """Whether one of the first columns is named as dates, or starts with one such as 202001."""
    head = frame.iloc[:1, :_SEARCHED]
    if any(isinstance(name, str) and names_dates(name) for name in head.columns):
        return True
    whole = head.select_dtypes("integer").to_numpy().ravel()
    return any(is_written_as_a_date(str(number)) for number in whole)


def series_in(name: str, data: Any, named: Named | None = None, numbers_date: bool = False) -> Many:
    """Those of a frame of any library. The other arguments are as in `roles_in`."""
    frame = as_frame(data)
    index = frame.index
    # Other libraries have no index, unless Arrow kept that of pandas.
    has_an_index = is_pandas(data) or not index.equals(pd.RangeIndex(len(index)))
    calendar = Calendar.of(index) if has_an_index else UNDATED
    is_numeric = all(dtype.kind in "fiub" for dtype in set(frame.dtypes))
    is_plain = index.nlevels == 1 and index.dtype.name != "category"
    numbers_date = numbers_date and calendar.times is None and _has_dates_as_numbers(frame)
    if not frame.size or (is_numeric and is_plain and named is None and not numbers_date):
        return _wide(name, frame, calendar)
    roles = roles_in(name, frame, named, numbers_date)
    if roles.keys:
        return _long(frame, roles)
    if len(roles.values) < frame.shape[1] or (named is not None and named.value is not None):
        frame = frame.iloc[:, roles.values]
    time = roles.time
    if time is None:
        if named is None:
            require_one_key(name, index)
        return _wide(name, frame, calendar)
    # An index of dates over nothing but series must be in order, as that of one series must.
    if (
        is_plain
        and is_numeric
        and time.fields[0].values is index
        and (named is None or named.is_empty)
    ):
        return _wide(name, frame, calendar)
    order = np.argsort(time.ranks)
    was_sorted = bool(np.any(order[1:] < order[:-1]))
    times = time.rows[order]
    labels = times
    if time.fields[0].place is None:
        labels = index[order] if was_sorted else index
    return _wide(
        name, frame.iloc[order] if was_sorted else frame, Calendar(labels, times), was_sorted
    )
