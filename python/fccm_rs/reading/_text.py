"""Cuts text into cells."""

from __future__ import annotations

import io
import re
from itertools import islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from . import _layout as layout
from . import _spaced_header as spaced_header
from ._layout import WHITESPACE, Row, has_data, kind_of
from ._numbers import evident_mark, is_blank
from ._options import Options
from ._page import (
    HEAD_LINES,
    MAX_COLUMNS,
    MAX_ROWS,
    Page,
    at_most,
    columns_of,
    header_with_dates,
    names_over,
    of_width,
    turned,
)
from ._spaced import Spaced, put_in_columns

_LARGE = 2**19
_MOST_JOINED = 20
_RUNS_ON = re.compile(
    rb'(?:^|[,;|\t]) *"(?:[^"\n]|"")*\n(?:[^"]|"")*(?<![,;|\t])" *(?:[,;|\t][^\n]*|\r?)$'
)
# A first zero marks a code or a date, which is kept as text.
_PLAIN_NUMBER = re.compile(r"(-?(?!0\d)\d*[.,]?\d+([eE][-+]?\d+)?)?")


def _lines(content: bytes) -> list[str]:
    return [line.replace("\r", "") for line in content.decode(errors="replace").split("\n")]


def _end_of_data(content: bytes, begin: int, separator: str) -> int:
    """Where the notes below the table start. A line that opens with a digit is never one."""
    end = len(content)
    for _ in range(HEAD_LINES):
        cut = max(content.rfind(b"\n", begin, end) + 1, begin)
        (row,) = layout.split(_lines(content[cut:end]), separator)
        if (
            layout.has_data(row)
            or cut == begin
            or (len(row) == 1 and row[0][:1].isdigit() and " " not in row[0])
        ):
            break
        end = cut - 1
    return end


def _with_cells_joined(content: bytes) -> tuple[bytes, list[int]]:
    """Puts each quoted cell that runs over a few lines on one, and gives the lines that went.

    Any other quote without a partner is left to its own line, where it can swallow no others.
    """
    if b'"' not in content:
        return content, []
    codes = np.frombuffer(content, np.uint8)
    ends = np.r_[np.flatnonzero(codes == ord("\n")), len(codes)]
    odd = np.flatnonzero(np.bincount(np.searchsorted(ends, np.flatnonzero(codes == ord('"')))) % 2)
    joined: list[int] = []
    for first, last in pairwise(odd.tolist()):
        text = content[ends[first - 1] + 1 if first else 0 : ends[min(last, first + _MOST_JOINED)]]
        is_free = not joined or first > joined[-1] + 1
        if is_free and last - first <= _MOST_JOINED and _RUNS_ON.search(text):
            joined += range(first, last)
    if joined:
        codes = codes.copy()
        codes[ends[joined]] = ord(" ")
        content = codes.tobytes().replace(b"\r ", b" ")
    return content, [line - gone for gone, line in enumerate(joined)]


def _cleaned(cells: Any) -> Any:
    """Labels that repeat, as a panel's do, are cleaned once each."""
    if len(set(cells[:1000])) == min(len(cells), 1000):
        return np.array(
            [layout.clean(cell) if isinstance(cell, str) else "" for cell in cells], object
        )
    codes, labels = pd.factorize(cells)
    return np.array([*map(layout.clean, labels), ""], object)[codes]


def _quickly(
    body: memoryview, sample: list[layout.Row], width: int, separator: str, options: Options
) -> list[Any] | None:
    """A large file by pandas' parser, with plain numbers never held as text; None if it balks."""
    columns = columns_of(sample, width)
    decimal = options.decimal or evident_mark(cell for column in columns for cell in column[:50])
    numeric = [
        i
        for i, column in enumerate(columns)
        if all(map(_PLAIN_NUMBER.fullmatch, column))
        and (decimal or all(cell.lstrip("-").isdigit() for cell in column))
    ]
    for floats in (numeric, []):
        try:
            frame = pd.read_csv(
                io.BytesIO(body),
                sep=r"\s+" if separator == layout.WHITESPACE else separator,
                header=None,
                names=range(width),
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                decimal=decimal or ".",
                keep_default_na=False,
                dtype={i: float if i in floats else object for i in range(width)},
                na_values=[""],
            )
        except ValueError:
            continue
        found = [frame[i].to_numpy() for i in range(width)]
        if len(frame) != np.count_nonzero(np.frombuffer(body, np.uint8)[:-1] == ord("\n")) + 1:
            return None  # a stray quote has swallowed lines
        return [column if i in floats else _cleaned(column) for i, column in enumerate(found)]
    return None


def _widest(rows: list[Row], first: int, width: int, notes: list[str], cure: str) -> int:
    """The width that these rows need: more than `width` only under a wider header.

    A word after a row is dropped, and a number there is refused.
    """
    worded = []
    for line, row in enumerate(rows, first):
        if len(row) <= width:
            continue
        if not has_data(row):
            width = len(row) if all(row) else width
        elif any(kind_of(cell) == "number" for cell in row[width:]):
            raise InputError(f"line {line} has more cells than the rows above; {cure}")
        elif any(row[width:]):
            worded.append(line)
    if worded:
        notes.append(f"ignored the words after {len(worded)} rows, the first on line {worded[0]}")
    return width


def _spaced_names(above: list[str], table: Spaced, header: int | str | None) -> Row:
    if not isinstance(header, int):
        return (header is None and spaced_header.header_of(above, table)) or []
    if (names := spaced_header.given_header(above[header], table)) is None:
        raise InputError(
            f"the words on line {header + 1} do not line up with the {table.width} columns below "
            "it; leave the header out, and take a column by its number"
        )
    return names


def _spaced_table(
    lines: list[str],
    rows: list[Row],
    start: int,
    body: memoryview,
    header: int | str | None,
    notes: list[str],
    options: Options,
) -> tuple[Row, list[Any]]:
    """The names and the columns. `lines` and `rows` are those at the head of the file."""
    table = Spaced.of(lines[start:], rows[start:])
    columns = None
    if len(body) > _LARGE and len(rows[start]) == table.width:
        columns = _quickly(body, rows[start:], table.width, WHITESPACE, options)
    # A blank or a word in the last column may mean that a cell before it is blank.
    if columns is None or columns[-1].dtype == object or is_blank(columns[-1]).any():
        every_line = _lines(bytes(body))
        cells = layout.split(every_line, WHITESPACE)
        table, width = put_in_columns(every_line, cells, rows[:start], notes)
        columns = columns_of(cells, _widest(cells, start + 1, width, notes, "mend it"))
    return _spaced_names(lines[:start], table, header), columns


def _delimited_table(
    rows: list[Row],
    start: int,
    body: memoryview,
    separator: str,
    header: int | str | None,
    notes: list[str],
    options: Options,
) -> tuple[Row, list[Any]]:
    """The same where a character parts the cells."""
    names = names_over(rows, start, header)
    width = max(len(names), *(len(row) for row in rows[start:] if has_data(row)))
    columns = (
        _quickly(body, rows[start:], width, separator, options) if len(body) > _LARGE else None
    )
    if columns is None:
        cells = layout.split(_lines(bytes(body)), separator)
        cure = f"mend it, or set {options.flag('separator', 'CHARACTER')}"
        columns = columns_of(cells, _widest(cells, start + 1, width, notes, cure))
    return names, columns


def read_text(content: bytes, options: Options) -> Page:
    at_most("rows", content.count(b"\n"), MAX_ROWS)
    content, joined = _with_cells_joined(content)
    header = options.header
    above = 0
    if isinstance(header, int):
        header = above = (
            header - 1 - sum(line + gone + 1 < header for gone, line in enumerate(joined))
        )
    breaks = [end.end() for end in islice(re.finditer(b"\n", content), above + HEAD_LINES)]
    lines = _lines(content[: breaks[-1] - 1] if len(breaks) == above + HEAD_LINES else content)
    if above >= len(lines):
        raise InputError(f"the file ends before line {options.header}, which was to be its header")
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])
    above = max(above, bool(declared))
    lines[:above] = [""] * above
    separator = options.separator or (
        declared[1] if declared else layout.separator_of(lines, options.decimal)
    )
    if separator != WHITESPACE:
        at_most("columns", max(line.count(separator) for line in lines), MAX_COLUMNS)
    rows = layout.split(lines, separator)
    if (across := header_with_dates(rows, options)) is not None:
        return turned(layout.split(_lines(content), separator), across, options, separator)
    if (start := layout.start_of_data(rows, header)) == len(rows):
        if sum(map(any, rows)) == 1:
            raise InputError("the file has one line, and no values under it")
        raise InputError(
            f"no numbers were found in the first {len(rows)} lines; if they are there, set "
            f"{options.flag('separator', 'CHARACTER')}, and if they come later, "
            f"{options.flag('header', 'LINE')}"
        )
    notes = [f"skipped {start - 1} lines above the data"] if start > 2 else []
    begin = breaks[start - 1] if start else 0
    body = memoryview(content)[begin : _end_of_data(content, begin, separator)]
    if separator == WHITESPACE:
        names, columns = _spaced_table(lines, rows, start, body, header, notes, options)
    else:
        names, columns = _delimited_table(rows, start, body, separator, header, notes, options)
    numbers = start + np.arange(len(columns[0]))
    numbers = numbers + 1 + np.searchsorted(joined, numbers)
    return Page(of_width(names, len(columns)), columns, numbers, separator, notes)
