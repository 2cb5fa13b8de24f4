"""A file of any format as columns of cells."""

from __future__ import annotations

import codecs
import datetime
import io
import re
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._base.extras import import_extra, parquet
from ..errors import InputError
from . import _layout as layout
from ._numbers import evident_mark, typed
from ._options import Options

MAX_BYTES = 2**30
MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
_HEAD_LINES = 300
_LARGE = 2**19
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN_NUMBER = re.compile(r"(-?\d*[.,]?\d+([eE][-+]?\d+)?)?")


@dataclass(frozen=True)
class Page:
    """Columns of text, or of floats where the file leaves no doubt, and their first line."""

    names: list[str]
    columns: list[Any]
    first_line: int
    separator: str = ""


def _at_most(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"the file has more than {limit:,} {what}, which is the limit; split it")


def _content(source: Any) -> bytes:
    if source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
    else:
        _at_most("bytes", Path(source).stat().st_size, MAX_BYTES)
        with open(source, "rb") as file:
            content = file.read() if Path(source).is_file() else file.read(MAX_BYTES + 1)
    _at_most("bytes", len(content), MAX_BYTES)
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
        raise InputError("the file is not text, a workbook or Parquet; save it as CSV")
    if b"\r" in content and content.count(b"\r") != content.count(b"\r\n"):
        return re.sub(rb"\r+\n|\r", b"\n", content)
    return content


def _lines(content: bytes) -> list[str]:
    return [line.replace("\r", "") for line in content.decode(errors="replace").split("\n")]


def _end_of_data(content: bytes, begin: int, separator: str) -> int:
    """Where the notes below the table start. A line that opens with a digit is never one."""
    end = len(content)
    for _ in range(_HEAD_LINES):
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


def _text(content: bytes, options: Options) -> Page:
    content = _as_utf8(content, options)
    _at_most("rows", content.count(b"\n"), MAX_ROWS)
    breaks = [
        found.end()
        for found, _ in zip(re.finditer(b"\n", content), range(_HEAD_LINES), strict=False)
    ]
    lines = _lines(content[: breaks[-1] - 1] if len(breaks) == _HEAD_LINES else content)
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])
    separator = options.separator or (
        declared[1] if declared else layout.separator_of(lines, options.decimal)
    )
    _at_most(
        "columns",
        max(line.count(separator) for line in lines) * (separator != layout.WHITESPACE),
        MAX_COLUMNS,
    )
    rows = layout.split(([""] if declared else []) + lines[bool(declared) :], separator)
    if (start := layout.first_row(rows)) == len(rows):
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
        columns = _transposed(cells, width)
    return Page(layout.header_of(rows, start, width), columns, start + 1, separator)


def _transposed(rows: list[layout.Row], width: int) -> list[Any]:
    table = np.full((len(rows), width), "", dtype=object)
    for i, row in enumerate(rows):
        table[i, : len(row)] = row[:width]
    return list(table.T)


def _quickly(
    body: memoryview, sample: list[layout.Row], width: int, separator: str, options: Options
) -> list[Any] | None:
    """A large file by pandas' parser, with plain numbers never held as text; None if it balks."""
    columns = _transposed(sample, width)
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
        return [
            c
            if i in floats
            else np.array(
                [layout.clean(cell) if isinstance(cell, str) else "" for cell in c], object
            )
            for i, c in enumerate(found)
        ]
    return None


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return typed(float(value))
    return value.isoformat() if isinstance(value, datetime.date) else layout.clean(str(value))


def _workbook(content: bytes, options: Options) -> Page:
    calamine = import_extra("python_calamine", "excel", "workbooks need python-calamine")
    try:
        if content.startswith(b"PK"):
            _at_most(
                "bytes, unpacked",
                sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()),
                MAX_BYTES,
            )
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        wanted = [
            name
            for name in book.sheet_names
            if options.sheet is None or name.casefold() == options.sheet.casefold()
        ]
        sheets = {
            name: [
                [*map(_cell, row)]
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            ]
            for name in wanted
        }
    except (calamine.CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"the file is damaged, or is no workbook: {error}") from None
    full = [rows for rows in sheets.values() if sum(map(layout.has_data, rows[:_HEAD_LINES])) > 2]
    if len(full) != 1:
        problem = "several sheets hold data" if full else "no such sheet holds data"
        raise InputError(
            f"{problem}; "
            f"set {options.flag('sheet', 'NAME')} to one of {', '.join(book.sheet_names)}"
        )
    rows = full[0]
    start = layout.first_row(rows[:_HEAD_LINES])
    width = len(rows[0])
    end = max(i for i, row in enumerate(rows) if layout.has_data(row)) + 1
    return Page(
        layout.header_of(rows, start, width), _transposed(rows[start:end], width), start + 1
    )


def _parquet(content: bytes) -> Page:
    module = parquet()
    try:
        file = module.ParquetFile(io.BytesIO(content))
        _at_most("rows", file.metadata.num_rows, MAX_ROWS)
        _at_most(
            "bytes, unpacked", 8 * file.metadata.num_rows * file.metadata.num_columns, MAX_BYTES
        )
        frame = file.read(use_threads=False).to_pandas()
    except InputError:
        raise
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"the Parquet file is damaged: {error}") from None
    if not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [
        column.to_numpy(float, na_value=np.nan)
        if column.dtype.kind in "fiu" or pd.api.types.infer_dtype(column) == "decimal"
        else column.astype(str).where(column.notna(), "").to_numpy(object)
        for _, column in frame.items()
    ]
    return Page([str(name) for name in frame.columns], columns, 1)


def read_page(source: Any, options: Options) -> Page:
    """The format is told from the content, whatever the file is called."""
    content = _content(source)
    if not content.strip():
        raise InputError("the file is empty")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(content, options)
    return _parquet(content) if content.startswith(b"PAR1") else _text(content, options)
