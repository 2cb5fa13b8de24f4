"""Tables on disk. docs/large-tables.md gives the formats."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from .._base.extras import parquet
from .._base.files import PathLike, as_path, require_writable, write_whole
from .._base.text import Report, as_text_cell
from .._base.validation import as_choice
from ..errors import InputError

FORMAT_VERSION = 1
DATA_ENDINGS = (".csv", ".json", ".parquet")
CELLS = ("nobs", "lags", "alpha", "value", "std_error", "failed")
LOWER_TAIL = ("lower", "lower_std_error")
"""Further columns, of a table that has critical values on both sides."""
_WHOLE = ("nobs", "lags", "failed")
_TEXT = ("test", "quantity", "process", "version")


def cell_columns(document: Mapping[str, Any]) -> tuple[str, ...]:
    return CELLS if document.get(LOWER_TAIL[0]) is None else CELLS + LOWER_TAIL


def destination(path: PathLike) -> Path:
    """A path that a table can be saved to, checked before any work is spent on the table."""
    target = as_path("path", path)
    as_choice("the file's ending", target.suffix.lower(), (*DATA_ENDINGS, ".md", ".tex"))
    require_writable(target)
    if target.suffix.lower() == ".parquet":
        parquet()
    return target


def save(
    path: PathLike, document: dict[str, Any], rows: Sequence[dict[str, Any]], report: Report
) -> None:
    """Writes `document` as JSON, `rows` as CSV or Parquet, or `report` for a paper."""
    target = destination(path)
    ending = target.suffix.lower()
    text = io.StringIO()
    if ending == ".parquet":
        # Seeds reach 2⁶⁴, past Parquet's usual integers.
        table = import_module("pyarrow").Table.from_pylist(
            [row | {"seed": str(row["seed"])} for row in rows]
        )
        parquet().write_table(table, binary := io.BytesIO())
        write_whole(target, binary.getvalue())
        return
    if ending == ".csv":
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([list(rows[0]), *(map(as_text_cell, row.values()) for row in rows)])
    elif ending == ".json":
        text.write(
            json.dumps({"format_version": FORMAT_VERSION, **document}, indent=1, allow_nan=False)
            + "\n"
        )
    else:
        text.write(report.markdown() if ending == ".md" else report.latex())
    write_whole(target, text.getvalue().encode())


def _document(rows: list[dict[str, Any]]) -> dict[str, Any]:
    columns = cell_columns(rows[0])
    settings = {name: value for name, value in rows[0].items() if name not in columns}
    if int(settings["format_version"]) > FORMAT_VERSION or "test_label" in settings:
        return settings
    if int(settings["cells"]) != len(rows) or any(row | settings != row for row in rows):
        raise ValueError("rows are missing, or come from several tables")
    cells = {name: [row[name] for row in rows] for name in columns}
    return {**settings, "options": json.loads(settings["options"]), **cells}


def rows_of(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A row for each of a table's cells. Each repeats the settings, to make a plain file."""
    settings = {name: document[name] for name in (*_TEXT, "reps", "seed")} | {
        "options": json.dumps(document["options"]),
        "format_version": FORMAT_VERSION,
        "cells": len(document["value"]),
    }
    columns = cell_columns(document)
    cells = zip(*(document[name] for name in columns), strict=True)
    return [dict(zip(columns, cell, strict=True)) | settings for cell in cells]


def _number(column: str, cell: Any) -> float:
    return int(cell) if column in _WHOLE else float("nan" if cell in ("", None) else cell)


def read_fields(path: PathLike) -> dict[str, Any]:
    """The fields of the table in a file."""
    source = as_path("path", path)
    ending = as_choice("the file's ending", source.suffix.lower(), DATA_ENDINGS)
    content = source.read_bytes()
    reader = parquet() if ending == ".parquet" else None
    try:
        if reader:
            found = _document(reader.read_table(io.BytesIO(content), use_threads=False).to_pylist())
        elif ending == ".csv":
            found = _document(list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")))))
        else:
            found = json.loads(content)
        if int(found["format_version"]) > FORMAT_VERSION:
            raise InputError(
                f"{source} has format version {found['format_version']}; upgrade fccm-rs to read it"
            )
        if "tables" in found or "test_label" in found:
            raise InputError(
                f"{source} holds a whole study, not one table; "
                "read it with pandas or json, or save one of the study's tables"
            )
        cells = {
            name: np.array([_number(name, cell) for cell in found[name]])
            for name in cell_columns(found)
        }
        if len({len(column) for column in cells.values()}) != 1 or not len(cells["value"]):
            raise ValueError("its columns differ in length")
        numbers = {name: int(found[name]) for name in ("reps", "seed")}
        text = {name: str(found[name]) for name in _TEXT}
        return {**text, **cells, **numbers, "options": dict(found["options"])}
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, OSError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{source} is damaged, or is no table saved by fccm-rs: {cause}") from None
