"""Tables on disk. docs/large-tables.md gives the formats."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from .._files import PathLike, as_path, require_writable, write_whole
from .._report import Report
from .._validation import as_choice
from ..errors import InputError
from ..results import plain
from .table import COLUMNS, Table

FORMAT_VERSION = 1
DATA_ENDINGS = (".csv", ".json", ".parquet")
_CELLS = (*COLUMNS, "failed")
_WHOLE = ("nobs", "lags", "failed")
_TEXT = ("test", "quantity", "process", "version")


def parquet() -> Any:
    """The `pyarrow.parquet` module, or an error that names the extra."""
    try:
        return import_module("pyarrow.parquet")
    except ImportError:
        raise InputError(
            "Parquet files need pyarrow: install the extra, fccm-rs[parquet]"
        ) from None


def destination(path: PathLike) -> Path:
    """A path that a table can be saved to, checked before any work is spent on the table."""
    target = as_path("path", path)
    as_choice("the file's ending", target.suffix.lower(), (*DATA_ENDINGS, ".md", ".tex"))
    require_writable(target)
    if target.suffix.lower() == ".parquet":
        parquet()
    return target


def _as_text(value: Any) -> Any:
    """A cell that a spreadsheet would run as a formula, marked as text."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
        else value
    )


def save(
    path: PathLike, document: dict[str, Any], rows: Sequence[dict[str, Any]], report: Report
) -> None:
    """Writes `document` as JSON, `rows` as CSV or Parquet, or `report` for a paper."""
    target = destination(path)
    ending, text = target.suffix.lower(), io.StringIO()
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
        writer.writerows([list(rows[0]), *(map(_as_text, row.values()) for row in rows)])
    elif ending == ".json":
        text.write(
            json.dumps({"format_version": FORMAT_VERSION, **document}, indent=1, allow_nan=False)
            + "\n"
        )
    else:
        text.write(report.markdown() if ending == ".md" else report.latex())
    write_whole(target, text.getvalue().encode())


def rows_of(table: Table) -> list[dict[str, Any]]:
    """A row for each cell. Each repeats the settings, so that the file is a plain table."""
    settings = {name: getattr(table, name) for name in (*_TEXT, "reps", "seed")}
    settings |= {
        "options": json.dumps(table.options),
        "format_version": FORMAT_VERSION,
        "cells": len(table),
    }
    columns = [plain(getattr(table, name)) for name in _CELLS]
    return [dict(zip(_CELLS, cell, strict=True)) | settings for cell in zip(*columns, strict=True)]


def save_table(table: Table, path: PathLike) -> None:
    """See `Table.save`."""
    save(path, table.to_dict(), rows_of(table), table._report())


def _document(rows: list[dict[str, Any]]) -> dict[str, Any]:
    settings = {name: value for name, value in rows[0].items() if name not in _CELLS}
    if int(settings["format_version"]) > FORMAT_VERSION or "test_label" in settings:
        return settings
    if int(settings["cells"]) != len(rows) or any(row | settings != row for row in rows):
        raise ValueError("rows are missing, or come from several tables")
    return (
        settings
        | {"options": json.loads(settings["options"])}
        | {name: [row[name] for row in rows] for name in _CELLS}
    )


def load_table(path: PathLike) -> Table:
    """Read a .csv, .json or .parquet file that `Table.save` wrote, in this or any earlier release.

    >>> import fccm_rs as fc
    >>> table = fc.critical_values("ta", nobs=50, reps=1000)
    >>> table.save("ta.csv")
    >>> fc.load_table("ta.csv") == table
    True
    """
    source = as_path("path", path)
    ending, content = (
        as_choice("the file's ending", source.suffix.lower(), DATA_ENDINGS),
        source.read_bytes(),
    )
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
                f"{source} holds a whole study, not one table; read it with pandas or json, or "
                "save one of the study's tables"
            )
        cells: dict[str, Any] = {
            name: np.array(
                [
                    int(v) if name in _WHOLE else float("nan" if v in ("", None) else v)
                    for v in found[name]
                ]
            )
            for name in _CELLS
        }
        if len({len(column) for column in cells.values()}) != 1 or not len(cells["value"]):
            raise ValueError("its columns differ in length")
        text: dict[str, Any] = {name: str(found[name]) for name in _TEXT}
        return Table(
            **text,
            **cells,
            options=dict(found["options"]),
            reps=int(found["reps"]),
            seed=int(found["seed"]),
        )
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, OSError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{source} is damaged, or is no table saved by fccm-rs: {cause}") from None
