"""The series that a data verb works on, and the flags that say where to find them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer
from numpy.typing import ArrayLike

from ..errors import InputError
from ._output import note

if TYPE_CHECKING:
    import pandas as pd

    from ..reading import Sheet

Column = Annotated[
    str | None, typer.Option(help="The column's name or number, if there are several.")
]
Log = Annotated[bool, typer.Option("--log", help="Take natural logarithms first.")]
FILE = Annotated[
    str | None,
    typer.Argument(metavar="FILE", help="CSV, TSV, text, Excel or Parquet; - for standard input."),
]
READING = {
    "example": "In place of FILE: airline, denmark, nelson-plosser, nile or series-m.",
    "date_column": "The column of dates, or none to take the rows as they stand.",
    "sheet": "The workbook's sheet.",
    "separator": "The character between cells, or tab or space.",
    "decimal": "The decimal mark: . or ,",
    "encoding": "The text's encoding, such as cp850.",
    "date_order": "dmy or mdy, for dates such as 01/02/2020.",
    "gaps": "interpolate or close, for missing values or dates inside the series.",
    "repeated": "first, last, mean or sum, for a date that comes more than once.",
}


@dataclass(frozen=True)
class Source:
    """The file or example that the user named, with the reading flags."""

    file: str | None
    flags: dict[str, str | None]
    said: set[str] = field(default_factory=set)

    @functools.cached_property
    def sheet(self) -> Sheet:
        from ..reading import Options, Sheet, example_file

        options: dict[str, Any] = dict(self.flags)
        example = options.pop("example")
        if (self.file is None) == (example is None):
            raise InputError("give either a FILE or --example NAME")
        return Sheet(
            self.file if example is None else example_file(example),
            Options(**options, for_shell=True),
        )

    def series(self, column: str | None, log: bool = False) -> pd.Series:
        """One column without its blank ends. What the reader did goes to standard error."""
        series = self.sheet.series(column)
        while self.sheet.notes:
            if (line := self.sheet.notes.pop(0)) not in self.said:
                self.said.add(line)
                note(line)
        if log and (series <= 0).any():
            position = int(np.argmax(series.to_numpy() <= 0))
            raise InputError(
                "--log needs positive values, "
                f"but {series.name} is {series.iloc[position]:g} at {series.index[position]}"
            )
        return np.log(series) if log else series

    def every_column(self, log: bool) -> tuple[dict[str, ArrayLike], dict[str, str]]:
        """Each column, which is empty if it cannot be read, and the reasons for those."""
        columns: dict[str, ArrayLike] = {}
        refused = {}
        for column in self.sheet.names():
            try:
                columns[column] = self.series(column, log)
            except InputError as error:
                columns[column] = []
                refused[column] = str(error)
        if len(refused) == len(columns):
            raise InputError(next(iter(refused.values()), "no column holds data"))
        return columns, refused

    def require_other(self, output: Path) -> None:
        if (
            self.file
            and Path(self.file).exists()
            and output.exists()
            and output.samefile(self.file)
        ):
            raise InputError(f"--output would overwrite the data, {self.file}; name another file")

    def together(self, columns: Sequence[str | None] | None, log: bool) -> list[pd.Series]:
        """Several columns, or all, over the period that they share."""
        series = [self.series(column, log) for column in columns or self.sheet.names()]
        if not series:
            raise InputError("no column holds data")
        if len({one.index.dtype for one in series}) > 1:  # closing a gap leaves dates as text
            series = [one.set_axis(one.index.astype(str)) for one in series]
        shared = functools.reduce(
            lambda left, right: left.intersection(right), (one.index for one in series)
        )
        if any(len(one) != len(shared) for one in series):
            note(f"kept the {len(shared)} rows that all the columns share")
        return [one.loc[shared] for one in series]
