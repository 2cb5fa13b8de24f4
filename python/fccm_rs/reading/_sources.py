"""Opens a file, tells its format, and cuts text into cells."""

from __future__ import annotations

import codecs
import io
import re
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from . import _layout as layout
from ._formats import is_stata, is_tsf, read_parquet, read_stata, read_tsf, read_workbook
from ._numbers import evident_mark
from ._options import Options
from ._page import (
    HEAD_LINES,
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_ROWS,
    Page,
    at_most,
    columns_of,
    header_with_dates,
    turned,
)

_LARGE = 2**19
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_MOST_JOINED = 20
_RUNS_ON = re.compile(
    rb'(?:^|[,;|\t]) *"(?:[^"\n]|"")*\n(?:[^"]|"")*(?<![,;|\t])" *(?:[,;|\t][^\n]*|\r?)$'
)
_PLAIN_NUMBER = re.compile(r"(-?\d*[.,]?\d+([eE][-+]?\d+)?)?")


def _content(source: Any) -> bytes:
    if source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
    else:
        at_most("bytes", Path(source).stat().st_size, MAX_BYTES)
        with open(source, "rb") as file:
            content = file.read() if Path(source).is_file() else file.read(MAX_BYTES + 1)
    at_most("bytes", len(content), MAX_BYTES)
    return content.encode() if isinstance(content, str) else bytes(content)


def _as_utf8(content: bytes, options: Options) -> bytes:
    encoding = options.encoding or next(
        (name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None
    )
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is not None:
        try:
            content = content.decode(encoding).encode()
        except (LookupError, UnicodeError) as error:
            raise InputError(
                f"the file is not {encoding} text ({error}); set {options.flag('encoding', 'NAME')}"
            ) from None
    elif not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            content = content.decode("cp1252", "replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if 0 in content:
        raise InputError("the file is not text, a workbook, Parquet or Stata; save it as CSV")
    if b"\r" in content and content.count(b"\r") != content.count(b"\r\n"):
        return re.sub(rb"\r+\n|\r", b"\n", content)
    return content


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


def _text(content: bytes, options: Options) -> Page:
    at_most("rows", content.count(b"\n"), MAX_ROWS)
    content, joined = _with_cells_joined(content)
    breaks = [
        found.end()
        for found, _ in zip(re.finditer(b"\n", content), range(HEAD_LINES), strict=False)
    ]
    lines = _lines(content[: breaks[-1] - 1] if len(breaks) == HEAD_LINES else content)
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])
    separator = options.separator or (
        declared[1] if declared else layout.separator_of(lines, options.decimal)
    )
    at_most(
        "columns",
        max(line.count(separator) for line in lines) * (separator != layout.WHITESPACE),
        MAX_COLUMNS,
    )
    rows = layout.split(([""] if declared else []) + lines[bool(declared) :], separator)
    if (header := header_with_dates(rows)) is not None:
        return turned(layout.split(_lines(content), separator), header, separator)
    if (start := layout.first_row(rows)) == len(rows):
        if sum(map(any, rows)) == 1:
            raise InputError("the file has one line, and no values under it")
        raise InputError(
            f"no numbers were found in the first {len(rows)} lines; "
            f"if they are there, set {options.flag('separator', 'CHARACTER')}"
        )
    width = max(len(row) for row in rows[start:] if layout.has_data(row))
    width = max(
        width, len(rows[start - 1]) * (start > 0 and separator != layout.WHITESPACE and width > 1)
    )
    begin = breaks[start - 1] if start else 0
    body = memoryview(content)[begin : _end_of_data(content, begin, separator)]
    columns = (
        _quickly(body, rows[start:], width, separator, options) if len(body) > _LARGE else None
    )
    if columns is None:
        cells = layout.split(_lines(bytes(body)), separator)
        for line, row in enumerate(cells, start + 1):
            if any(row[width:]) and layout.has_data(row):
                raise InputError(
                    f"line {line} has more cells than the rows above; "
                    f"mend it, or set {options.flag('separator', 'CHARACTER')}"
                )
        columns = columns_of(cells, width)
    names = None
    if separator == layout.WHITESPACE:
        names = layout.aligned_header(
            lines[:start], [line for line in lines[start:] if line.strip()]
        )
        if start and rows[start - 1][:1] in (["#"], ["%"]):
            del rows[start - 1][0]
    numbers = start + np.arange(len(columns[0]))
    names = names if names and len(names) == width else layout.header_of(rows, start, width)
    skipped = [f"skipped {start - 1} lines above the data"] if start > 2 else []
    return Page(names, columns, numbers + 1 + np.searchsorted(joined, numbers), separator, skipped)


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
                na_values={i: [""] for i in floats},
            )
        except ValueError:
            continue
        found = [frame[i].to_numpy() for i in range(width)]
        if len(frame) != np.count_nonzero(np.frombuffer(body, np.uint8)[:-1] == ord("\n")) + 1:
            return None  # a stray quote has swallowed lines
        return [column if i in floats else _cleaned(column) for i, column in enumerate(found)]
    return None


def read_page(source: Any, options: Options) -> Page:
    """The format is told from the content, whatever the file is called."""
    content = _content(source)
    if not content.strip():
        raise InputError("the file is empty")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(content, options)
    if content.startswith(b"PAR1"):
        return read_parquet(content)
    if is_stata(content):
        return read_stata(content)
    content = _as_utf8(content, options)
    return read_tsf(content) if is_tsf(content) else _text(content, options)
