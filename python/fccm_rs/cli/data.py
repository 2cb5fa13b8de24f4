"""The series that a data verb works on."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from ..errors import InputError
from .output import note

if TYPE_CHECKING:
    import pandas as pd

File = Annotated[
    str | None, typer.Argument(metavar="FILE", help="A CSV file, or - for standard input.")
]
Column = Annotated[str | None, typer.Option(help="The column to use, if there are several.")]
Example = Annotated[
    str | None, typer.Option(help="A bundled series: airline, nelson-plosser or series-m.")
]
Log = Annotated[bool, typer.Option("--log", help="Take natural logarithms first.")]


def load_table(file: str | None, example: str | None) -> pd.DataFrame:
    """The file or the example that the user named."""
    from ..examples import load_example
    from ..reading import read_columns

    if file is not None and example is None:
        return read_columns(file)
    if example is not None and file is None:
        return load_example(example)
    raise InputError("give either a FILE or --example NAME")


def logarithm(series: pd.Series) -> pd.Series:
    """The natural logarithm of a positive series."""
    if (series <= 0).any():
        position = int(np.argmax(series.to_numpy() <= 0))
        raise InputError(
            f"--log needs positive values, but {series.name} is {series.iloc[position]:g} at "
            f"{series.index[position]}"
        )
    return np.log(series)


def load_series(file: str | None, example: str | None, column: str | None, log: bool) -> pd.Series:
    """One column without its blank ends."""
    from ..reading import pick_series

    series = pick_series(load_table(file, example), column, note)
    return logarithm(series) if log else series


def load_columns(
    file: str | None, example: str | None, log: bool
) -> tuple[dict[str, Any], dict[str, str]]:
    """Every column without its blank ends, and the reasons why some are left empty."""
    from ..reading import pick_series

    frame, columns, refused = load_table(file, example), {}, {}
    for name in frame.columns:
        try:
            series = pick_series(frame, name, note)
            columns[name] = logarithm(series) if log else series
        except InputError as error:
            columns[name], refused[name] = [], str(error)
    return columns, refused
