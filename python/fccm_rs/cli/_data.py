"""The series that a data verb works on, and the flags that say where to find them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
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
    str | None, typer.Option(help="A series' name or a column's number, if there are several.")
]
Log = Annotated[bool, typer.Option("--log", help="Take natural logarithms first.")]
FILE = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE", help="Text, Excel, Parquet, Stata, JSON or .tsf; - for standard input."
    ),
]
READING = {
    "example": "In place of FILE: airline, denmark, nelson-plosser, nile or series-m.",
    "where": "KEY=VALUE, to pick from a panel; it may be repeated.",
    "missing": "A value or word that stands for no value, or none; it may be repeated.",
    "key": "The column that tells a panel's series apart; it may be repeated.",
    "date_column": "The column of dates, or none to take the rows as they stand.",
    "value": "The only column of values to read; it may be repeated.",
    "header": "The line of the columns' names, or none.",
    "date_format": "The dates' form, such as %Y%m%d%H.",
    "zone": "The time zone of times less than a day apart, such as Europe/Madrid.",
    "sheet": "The workbook's sheet.",
    "separator": "The character between cells, or tab or space.",
    "decimal": "The decimal mark: . or ,",
    "encoding": "The text's encoding, such as cp850.",
    "date_order": "dmy or mdy, for dates such as 01/02/2020.",
    "gaps": "interpolate, close, keep or zero, for missing values or dates inside the series.",
    "repeated": "first, last, mean or sum, for a date that comes more than once.",
}
REPEATABLE = ("where", "missing", "key", "value")
_MOST_NOTES = 8


def logged(series: pd.Series) -> pd.Series:
    if (series <= 0).any():
        position = int(np.argmax(series.to_numpy() <= 0))
        raise InputError(
            "--log needs positive values, "
            f"but {series.name} is {series.iloc[position]:g} at {series.index[position]}"
        )
    return np.log(series)


@dataclass(frozen=True)
class Source:
    """The file or example that the user named, with the reading flags.

    A verb that `takes_gaps` gets a series with its absent dates, and says what it makes of them.
    """

    file: str | None
    flags: dict[str, Any]
    takes_gaps: bool = False

    @property
    def names_a_panel(self) -> bool:
        """Whether the user named keys, and picked no one series among them."""
        return bool(self.flags["key"]) and not self.flags["where"]

    @functools.cached_property
    def sheet(self) -> Sheet:
        from ..reading import Sheet, example_file, options_of

        options: dict[str, Any] = dict(self.flags)
        example = options.pop("example")
        if (self.file is None) == (example is None):
            raise InputError("give either a FILE or --example NAME")
        picks = options.pop("where") or ()
        if not all("=" in pick for pick in picks):
            raise InputError("--where takes KEY=VALUE, such as geo=ES")
        missing = options.pop("missing") or None
        missing = [] if missing == ["none"] else missing
        settings = options_of(
            dict(pick.split("=", 1) for pick in picks),
            missing,
            **options,
            for_shell=True,
            takes_gaps=self.takes_gaps,
        )
        return Sheet(self.file if example is None else example_file(example), settings)

    def _say(self, what: str, index: pd.Index) -> None:
        """What was read goes to standard error, in one line."""
        from ..reading import summary

        note(summary(what, index, self.sheet.notes))
        self.sheet.notes.clear()

    def series(self, column: str | None, log: bool = False) -> pd.Series:
        """One series without its blank ends."""
        series = self.sheet.series(column)
        self._say(str(series.name), series.index)
        return logged(series) if log else series

    def date(self, text: str) -> str:
        """A date that the user typed, year first if --date-order says how to read it."""
        from .._base.date_columns import DateError, from_written
        from .._base.date_forms import written

        typed = written(text)
        if typed is None or typed.kind != "either" or self.flags.get("date_order") != "dmy":
            return text
        try:
            return str(from_written([typed], "dmy")[0]).removesuffix(" 00:00:00")
        except DateError as error:
            raise InputError(f"{text}, read day first, {error}") from None

    def every_column(self, log: bool) -> tuple[dict[str, ArrayLike], dict[str, str]]:
        """Each series, which is empty if it cannot be read, and the reasons for those."""
        columns: dict[str, Any] = {}
        refused = {}
        for entry in self.sheet.entries():
            try:
                series = self.sheet.read(entry)
                columns[entry.name] = logged(series) if log else series
            except InputError as error:
                columns[entry.name] = []
                refused[entry.name] = str(error)
        if len(refused) == len(columns):
            raise InputError(next(iter(refused.values())))
        del self.sheet.notes[_MOST_NOTES:]
        count = len(columns) - len(refused)
        self._say(
            f"{count:,} series{', the longest' * (count > 1)}", max(columns.values(), key=len).index
        )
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
        if columns:
            series = [self.series(column, log) for column in columns]
        else:
            found, refused = self.every_column(log)
            if refused:
                raise InputError(next(iter(refused.values())))
            series = list(found.values())
        if len({one.index.dtype for one in series}) > 1:  # closing a gap leaves dates as text
            series = [one.set_axis(one.index.astype(str)) for one in series]
        shared = functools.reduce(
            lambda left, right: left.intersection(right), (one.index for one in series)
        )
        if any(len(one) != len(shared) for one in series):
            note(f"kept the {len(shared)} rows that all the columns share")
        return [one.loc[shared] for one in series]
