"""`read_series` and `read_frame`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import IO, Any, Literal

import pandas as pd

from .._base.files import PathLike, as_path
from ..errors import InputError
from ._options import Options
from ._sheet import Sheet, extent

_MOST_NOTES = 8
Names = str | int | list[str | int] | None
Missing = float | str | Iterable[float | str] | None


def options_of(where: Mapping[str, object] | None, missing: Missing, **others: Any) -> Options:
    """With every name and value as the text that a file would have."""
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f"where must be a dictionary such as {{'geo': 'ES'}}, not {where!r}")
    if missing is not None and (isinstance(missing, str) or not isinstance(missing, Iterable)):
        missing = [missing]
    for name in ("date_column", "sheet", "separator"):
        others[name] = None if others.get(name) is None else str(others[name])
    for name in ("key", "value"):
        names = others.get(name)
        if names is None or isinstance(names, str | int):
            names = [] if names is None else [names]
        if not isinstance(names, list | tuple):
            raise InputError(f"{name} must be a column's name or a list of them, not {names!r}")
        others[name] = tuple(map(str, names))
    picks = {str(key): str(value) for key, value in (where or {}).items()}
    return Options(
        where=picks, missing=None if missing is None else tuple(map(str, missing)), **others
    )


def summary(what: str, index: pd.Index, notes: Iterable[str]) -> str:
    """One line on what was taken and what was skipped."""
    return "; ".join([f"read {what}: {extent(index)}", *dict.fromkeys(notes)])


def _sheet(source: PathLike | IO[Any], options: Options) -> Sheet:
    return Sheet(source if hasattr(source, "read") else str(as_path("source", source)), options)


def read_series(
    source: PathLike | IO[Any],
    column: str | int | None = None,
    *,
    where: Mapping[str, object] | None = None,
    missing: Missing = None,
    date_column: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    gaps: str | None = None,
    repeated: str | None = None,
    key: Names = None,
    header: int | Literal["none"] | None = None,
    date_format: str | None = None,
    zone: str | None = None,
) -> pd.Series:
    r"""Read one series from text, Excel, Parquet, Stata, JSON or .tsf; "-" is standard input.

    The layout, encoding, separator, decimal mark and dates are found out, and the series comes back
    oldest first on its dates, which give the season. `attrs["summary"]` says in one line what was
    read, and `attrs["notes"]` lists what was dropped or reordered. Where the file is ambiguous, the
    error names the line and the option that settles it:

    - `column`: a series' name or label in any case, or a column's number from 1.
    - `where`: the keys of one member of a panel, such as {"geo": "ES"}; or its "frequency" or
      "table", where a file stacks several.
    - `missing`: the values or words that stand for no value. [] says that there are none.
    - `key`: the column or columns that tell a panel's series apart.
    - `header`: the line of the columns' names, from 1, or "none".
    - `date_column`: a name or a number, or several with commas between. "none" takes the rows as
      they stand.
    - `date_format`: the dates' form in the codes of `strptime`, such as "%Y%m%d%H", or %q.
    - `zone`: the time zone of times less than a day apart, such as "Europe/Madrid".
    - `sheet`, `separator`, `encoding`, `decimal` ("." or ","), `date_order` ("dmy" or "mdy").
    - `gaps`: "interpolate", "close", "zero", or "keep" as NaN, for missing values and dates.
    - `repeated`: "first", "last", "mean" or "sum", for a date that comes more than once.

    >>> import io, fccm_rs as fc
    >>> text = "Ventas\n\nMes;Total\nmar-2020;1.300,5\nfeb-2020;990\nene-2020;1.020,25\n"
    >>> series = fc.read_series(io.StringIO(text))
    >>> series.tolist(), str(series.index[0])
    ([1020.25, 990.0, 1300.5], '2020-01')
    """
    dialect = {"separator": separator, "decimal": decimal, "encoding": encoding, "sheet": sheet}
    dates = {"date_column": date_column, "date_order": date_order, "repeated": repeated}
    layout = {"key": key, "header": header, "date_format": date_format, "zone": zone}
    file = _sheet(source, options_of(where, missing, gaps=gaps, **dialect, **dates, **layout))
    series = file.series(column)
    series.attrs["notes"] = tuple(dict.fromkeys(file.notes))
    series.attrs["summary"] = summary(str(series.name), series.index, file.notes)
    return series


def read_frame(
    source: PathLike | IO[Any],
    *,
    where: Mapping[str, object] | None = None,
    missing: Missing = None,
    date_column: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    gaps: Literal["interpolate", "keep", "zero"] | None = None,
    repeated: str | None = None,
    key: Names = None,
    value: Names = None,
    header: int | Literal["none"] | None = None,
    date_format: str | None = None,
    zone: str | None = None,
) -> pd.DataFrame:
    r"""Read every series in a file, a column each, with NaN wherever one has no value.

    The options are those of `read_series`, and `value` names the only columns to read. The frame
    suits `batch` and `forecast_many`.

    >>> import io, fccm_rs as fc
    >>> text = "land,2017,2018,2019,2020\nAA,1.5,2,3,4\nAB,..,6,7,8.5\n"
    >>> fc.read_frame(io.StringIO(text)).attrs["summary"]
    'read 2 series: 4 yearly values, 2017 to 2020; dropped 1 blank rows at the ends of AB'
    """
    dialect = {"separator": separator, "decimal": decimal, "encoding": encoding, "sheet": sheet}
    dates = {"date_column": date_column, "date_order": date_order, "repeated": repeated}
    layout = {
        "key": key,
        "value": value,
        "header": header,
        "date_format": date_format,
        "zone": zone,
    }
    file = _sheet(source, options_of(where, missing, gaps=gaps, **dialect, **dates, **layout))
    frame = file.frame()
    notes = list(dict.fromkeys(file.notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"and {len(notes) - _MOST_NOTES:,} more such notes"]
    frame.attrs["notes"] = tuple(notes)
    frame.attrs["summary"] = summary(f"{frame.shape[1]:,} series", frame.index, notes)
    return frame
