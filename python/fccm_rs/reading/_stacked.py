"""The tables of a page, where one stands under or beside another."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.column_names import names_dates
from .._base.date_forms import part_of_year, written
from ._header import header_of
from ._layout import Row, has_data, is_date, kind_of
from ._numbers import is_blank, is_missing
from ._page import Page
from ._time_columns import as_text

_SAMPLED_ROWS = 5


def _rows(page: Page, rows: Any) -> list[Row]:
    return [list(row) for row in zip(*(as_text(one[rows]) for one in page.columns), strict=True)]


def _rows_without_data(page: Page, first: Row) -> list[int]:
    """Those of blanks or text alone. Only rows with no plain number in one column can be such."""
    numeric = [i for i, cell in enumerate(first) if kind_of(cell) == "number"]
    probe = page.columns[numeric[-1] if numeric else 0]
    if probe.dtype == object:
        doubtful = np.flatnonzero(
            [not cell.replace(".", "").replace(",", "").lstrip("-").isdigit() for cell in probe]
        )
    else:
        doubtful = np.flatnonzero(np.isnan(probe))
    texts = [column for column in page.columns[:200] if column.dtype == object]
    for column in page.columns[:200]:
        if column.dtype != object:
            doubtful = doubtful[np.isnan(column[doubtful])]
    return [
        row
        for row in doubtful.tolist()
        if not has_data(cells := [column[row] for column in texts])
        and not any(map(part_of_year, cells[:2] if not any(cells[2:]) else ()))
    ]


def _runs_on(above: Any, below: Any) -> bool:
    """Whether these dates or counts are new ones, of the kind of those above."""
    kinds = {one and one.kind for one in map(written, [above[-1], below[0]])}
    return len(kinds) == 1 and set(above) & set(below) <= {above[-1]} - {above[0]}


def _side_by_side(page: Page) -> list[Page]:
    """A table starts at other dates, after a blank column or under the first dates' own name."""
    (first,) = _rows(page, [0])
    dated = [i for i, cell in enumerate(first[:200]) if is_date(cell)]
    starts = [0]
    for i in dated[1:]:
        is_set_apart = not page.names[i - 1] and is_blank(page.columns[i - 1]).all()
        has_the_name = page.names[i] != "" and page.names[i] == page.names[dated[0]]
        is_dates = kind_of(first[i]) == "date" or names_dates(page.names[i])
        if not (is_dates and (is_set_apart or has_the_name)):
            continue
        pairs = zip(as_text(page.columns[dated[0]]), as_text(page.columns[i]), strict=True)
        if any(ours != theirs for ours, theirs in pairs if is_date(theirs)):
            starts.append(i)
    return [
        replace(page, names=page.names[start:end], columns=page.columns[start:end])
        for start, end in pairwise([*starts, len(first)])
    ]


def tables_of(page: Page) -> list[Page]:
    if page.labels or len(page.columns) < 2 or not len(page.lines):
        return [page]
    return [table for stacked in _one_under_another(page) for table in _side_by_side(stacked)]


def _one_under_another(page: Page) -> list[Page]:
    """A table starts under a new header, or under any text after which time starts again."""
    if len(page.lines) > 1 and not any(_rows(page, [0])[0]):  # a first line that was ignored
        page = replace(page, columns=[one[1:] for one in page.columns], lines=page.lines[1:])
    (first,) = _rows(page, [0])
    lead = next((i for i, cell in enumerate(first) if is_date(cell)), None)
    is_dated = lead is not None
    if lead is None and first[0].isdecimal() and int(first[0]) < 2:
        lead = 0
    times = None if lead is None else page.columns[lead]
    empty = _rows_without_data(page, first)
    runs = [(a + 1, b) for a, b in pairwise([-1, *empty, len(page.lines)]) if a + 1 < b]
    if len(runs) < 2:
        return [page]
    tables = [(page.names, [np.arange(runs[0][1])])]
    skipped = []
    for (last, between), (start, end) in pairwise(runs):
        above = _rows(page, slice(between, start))
        names, rows = tables[-1]
        worded = [["" if is_missing(cell) else cell for cell in row] for row in above]
        header = header_of(worded, _rows(page, slice(start, min(start + _SAMPLED_ROWS, end))))
        if header and not is_dated and sum(map(bool, header)) < 2:
            header = None
        if header is None and not (is_dated and any(map(any, worded))):
            rows.append(np.arange(between, end))  # blank rows, or cells that are at fault
            continue
        is_same = header is None or [*filter(None, header)] == [*filter(None, names)]
        if is_same and (
            times is None or _runs_on(as_text(times[last:between]), as_text(times[start:end]))
        ):
            rows.append(np.arange(start, end))
            skipped += [between + i for i, row in enumerate(above) if any(row)]
        else:
            tables.append((header or names, [np.arange(start, end)]))
    tables[-1][1].append(np.arange(runs[-1][1], len(page.lines)))
    if skipped:
        page.notes.append(
            f"skipped {len(skipped)} lines of text, the first on line {page.lines[skipped[0]]}"
        )
    width = len(page.columns)
    pages = []
    for names, parts in tables:
        kept = np.concatenate(parts)
        columns = [column[kept] for column in page.columns]
        names = [*names, *[""] * width][:width]
        pages.append(replace(page, names=names, columns=columns, lines=page.lines[kept]))
    return pages
