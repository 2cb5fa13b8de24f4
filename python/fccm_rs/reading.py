"""Reads series from CSV files."""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from .errors import InputError

_DATE_NAMES = {"date", "year", "month", "quarter", "time", "period"}


def read_columns(file: str) -> pd.DataFrame:
    """A CSV file's columns, with a leading date column as the index."""
    try:
        frame = pd.read_csv(sys.stdin if file == "-" else file, skip_blank_lines=False)
    except ValueError as error:
        raise InputError(f"{file} cannot be read as CSV: {error}") from None
    first = frame.columns[0]
    if frame.shape[1] > 1 and (first.lower() in _DATE_NAMES or frame[first].dtype.kind not in "fi"):
        return frame.set_index(first)
    return frame


def pick_series(frame: pd.DataFrame, column: str | None, note: Callable[[str], None]) -> pd.Series:
    """One column as numbers, without its blank ends; a gap inside is refused."""
    if column is None and frame.shape[1] == 1:
        column = frame.columns[0]
    if column not in frame.columns:
        raise InputError(f"choose a column with --column: {', '.join(frame.columns)}")
    present = np.flatnonzero(frame[column].notna())
    if not present.size:
        raise InputError(f"column {column} is empty")
    cells = frame[column].iloc[present[0] : present[-1] + 1]
    series = pd.to_numeric(cells, errors="coerce").astype(float)
    if series.isna().any():
        line = present[0] + int(np.argmax(series.isna())) + 2
        raise InputError(
            f"column {column} has a gap or text on line {line}; fill it or cut the series"
        )
    if len(series) < len(frame):
        note(f"dropped {len(frame) - len(series)} blank rows at the ends of {column}")
    return series
