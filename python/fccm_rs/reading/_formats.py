"""Workbooks, Parquet, Stata, JSON and the .tsf files of the Monash forecasting archive."""

from __future__ import annotations

import datetime
import io
import re
import struct
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.extras import import_extra, parquet
from ..errors import InputError
from . import _layout as layout
from ._json import records_in
from ._numbers import typed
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
    names_over,
    of_width,
    turned,
)

_ERROR_CELL = re.compile(rb'<c [^>]*\bt="e"[^>]*>(?:<f.*?(?:</f>|/>))?<v>([^<]*)</v>')
_TSF_STEPS = {
    "yearly": pd.DateOffset(years=1),
    "quarterly": pd.DateOffset(months=3),
    "monthly": pd.DateOffset(months=1),
    "weekly": "7D",
    "daily": "D",
    "hourly": "h",
    "half_hourly": "30min",
    "10_minutes": "10min",
    "minutely": "min",
    "4_seconds": "4s",
}


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return typed(float(value))
    return value.isoformat() if isinstance(value, datetime.date) else layout.clean(str(value))


def _error_notes(content: bytes) -> list[str]:
    """The cells that hold an error such as #REF!, which calamine gives as blanks."""
    if not content.startswith(b"PK"):
        return []
    archive = zipfile.ZipFile(io.BytesIO(content))
    sheets = (
        archive.read(name) for name in archive.namelist() if re.match(r"xl/worksheets/[^/]*$", name)
    )
    counts = Counter(
        error.decode() for xml in sheets if b't="e"' in xml for error in _ERROR_CELL.findall(xml)
    )
    return [
        f"took the workbook's {count} {error} cells for blanks" for error, count in counts.items()
    ]


def read_workbook(content: bytes, options: Options) -> Page:
    calamine = import_extra("python_calamine", "excel", "workbooks need python-calamine")
    try:
        if content.startswith(b"PK"):
            at_most(
                "bytes, unpacked",
                sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()),
                MAX_BYTES,
            )
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        wanted = [
            name
            for name, kind in ((one.name, one.typ) for one in book.sheets_metadata)
            if kind == calamine.SheetTypeEnum.WorkSheet
            and (options.sheet is None or name.casefold() == options.sheet.casefold())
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
    header = options.header - 1 if isinstance(options.header, int) else options.header
    above = header if isinstance(header, int) else 0
    head = above + HEAD_LINES
    full = [
        rows
        for rows in (
            [[""] * len(row) for row in one[:above]] + one[above:] for one in sheets.values()
        )
        if sum(map(layout.has_data, rows[:head])) > 2
        or header_with_dates(rows[:head], options) is not None
    ]
    if len(full) != 1:
        problem = "several sheets hold data" if full else "no such sheet holds data"
        raise InputError(
            f"{problem}; "
            f"set {options.flag('sheet', 'NAME')} to one of {', '.join(book.sheet_names)}"
        )
    rows = full[0]
    notes = _error_notes(content)
    if (across := header_with_dates(rows[:head], options)) is not None:
        page = turned(rows, across, options)
        page.notes.extend(notes)
        return page
    start = layout.start_of_data(rows[:head], header)
    width = len(rows[0])
    end = max(i for i, row in enumerate(rows) if layout.has_data(row)) + 1
    if start >= end:
        raise InputError(f"the sheet has no table of numbers; set {options.flag('header', 'LINE')}")
    names = of_width(names_over(rows, start, header), width)
    return Page(names, columns_of(rows[start:end], width), np.arange(start, end) + 1, "", notes)


def _as_cells(column: pd.Series) -> Any:
    kind = pd.api.types.infer_dtype(column)
    if column.dtype.kind in "fiu" or kind == "decimal":
        return column.to_numpy(float, na_value=np.nan)
    if kind == "bytes":
        return np.full(len(column), "binary data", object)
    return column.astype(str).where(column.notna(), "").to_numpy(object)


def _of_frame(frame: pd.DataFrame, options: Options, notes: Sequence[str] = ()) -> Page:
    # pandas stores years in even steps as a RangeIndex too.
    if frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame))):
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    columns = [_as_cells(column) for _, column in frame.items()]
    if len(frame) <= MAX_COLUMNS and header_with_dates([names, *_rows(columns, 5)], options) == 0:
        return turned([names, *_rows(columns, len(frame))], 0, options)
    return Page(names, columns, np.arange(len(frame)) + 1, notes=list(notes))


def _rows(columns: list[Any], count: int) -> list[layout.Row]:
    rows = zip(*(column[:count] for column in columns), strict=True)
    return [["" if cell != cell else _cell(cell) for cell in row] for row in rows]


def read_parquet(content: bytes, options: Options) -> Page:
    module = parquet()
    try:
        file = module.ParquetFile(io.BytesIO(content))
        at_most("rows", file.metadata.num_rows, MAX_ROWS)
        at_most(
            "bytes, unpacked", 8 * file.metadata.num_rows * file.metadata.num_columns, MAX_BYTES
        )
        frame = file.read(use_threads=False).to_pandas()
    except InputError:
        raise
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"the Parquet file is damaged: {error}") from None
    return _of_frame(frame, options)


def is_stata(content: bytes) -> bool:
    old = len(content) > 4 and 102 <= content[0] <= 115 and content[1:4] in (b"\1\1\0", b"\2\1\0")
    return old or content.startswith(b"<stata_dta>")


def _labelled(codes: pd.Series, labels: Mapping[float, str]) -> pd.Series:
    """The labels if every value has one, with its code beside a shared one; else the codes."""
    used = codes.dropna().unique().tolist()
    if not all(code in labels for code in used):
        return codes
    uses = Counter(labels[code] for code in used)
    names = {c: labels[c] if uses[labels[c]] == 1 else f"{labels[c]} ({c:g})" for c in used}
    return codes.map(names)


def read_stata(content: bytes, options: Options) -> Page:
    try:
        with pd.read_stata(io.BytesIO(content), convert_categoricals=False, iterator=True) as file:
            frame = file.read()
            label_sets = file.value_labels()
            # pandas offers no other way to each column's set of labels.
            set_names = getattr(file, "_lbllist", frame.columns)
    except (ValueError, KeyError, struct.error, EOFError, StopIteration) as error:
        raise InputError(f"the Stata file is damaged: {error}") from None
    notes = []
    for column, set_name in zip(list(frame.columns), set_names, strict=True):
        labels = label_sets.get(set_name, {})
        if labels and frame[column].dtype.kind in "fiu":
            frame[column] = _labelled(frame[column], labels)
            kept = [code for code in labels if (frame[column] == code).any()]
            notes += [f"kept {code:g} in {column}, labelled {labels[code]!r}" for code in kept[:1]]
    return _of_frame(frame, options, notes)


def read_json(content: bytes, options: Options) -> Page:
    records, notes = records_in(content)
    at_most("rows", len(records), MAX_ROWS)
    names = list(dict.fromkeys(name for record in records for name in record))
    at_most("columns", len(names), MAX_COLUMNS)
    at_most("values", len(names) * len(records), MAX_BYTES // 8)
    try:
        rows = [
            ["" if one.get(name) is None else _cell(one[name]) for name in names] for one in records
        ]
    except OverflowError:
        raise InputError("the JSON has a number too large to be a value") from None
    if header_with_dates([names, *rows[:5]], options) == 0:
        return turned([names, *rows], 0, options)
    return Page(names, columns_of(rows, len(names)), np.arange(len(rows)) + 1, ",", notes)


def is_tsf(content: bytes) -> bool:
    return re.search(rb"(?im)^@attribute .*\n(?:.*\n)*?@data\s*$", content[:20_000]) is not None


def read_tsf(content: bytes) -> Page:
    """As a long panel: each series' attributes, its dates or a count, and its values."""
    lines = [line.strip() for line in content.decode().split("\n")]
    start = [line.lower() for line in lines].index("@data") + 1
    header = [line.split() for line in lines[:start] if line.startswith("@")]
    attributes = [words[1:] for words in header if words[0] == "@attribute" and len(words) == 3]
    step = next((_TSF_STEPS.get(words[-1]) for words in header if words[0] == "@frequency"), None)
    labels = [i for i, (_, kind) in enumerate(attributes) if kind != "date"]
    stamp = next((i for i in range(len(attributes)) if step and i not in labels), None)
    parts = []
    for number, line in enumerate(lines[start:], start + 1):
        if not line or line.startswith("#"):
            continue
        *own, values = line.split(":")
        try:
            if len(own) != len(attributes):
                raise ValueError(f"it has {len(own)} attributes, not {len(attributes)}")
            numbers = np.array(values.replace("?", "nan").split(","), float)
            times: Any = np.arange(1.0, len(numbers) + 1)
            if stamp is not None:
                first = datetime.datetime.strptime(own[stamp], "%Y-%m-%d %H-%M-%S")
                times = pd.date_range(first, periods=len(numbers), freq=step, unit="s")
                times = times.astype(str).to_numpy(object)
        except (ValueError, OverflowError) as error:
            raise InputError(f"line {number} is no series of a .tsf file: {error}") from None
        keys = [np.full(len(numbers), own[i], object) for i in labels]
        parts.append([*keys, times, numbers, np.full(len(numbers), number)])
    if not parts:
        raise InputError("the .tsf file holds no series")
    *columns, numbered = map(np.concatenate, zip(*parts, strict=True))
    at_most("values", len(numbered), MAX_ROWS)
    return Page([*(attributes[i][0] for i in labels), "date", "value"], columns, numbered)
