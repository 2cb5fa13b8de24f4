"""`fccm read`: what a file holds."""

from __future__ import annotations

import numpy as np

from .._base.calendar import date_label, period_of
from .._base.validation import index_of
from ._data import Column, Source
from ._options import verb
from ._output import Json, note, show_rows

_MOST_LISTED = 50


@verb()
def read(source: Source, column: Column = None, as_json: Json = False) -> None:
    """List a file's series as they would be read, without testing anything.

    \b
    Example:
      fccm read --example nelson-plosser
    """
    import pandas as pd

    refused: dict[str, str] = {}
    if column is None:
        found, refused = source.every_column(False)
    else:
        series = source.series(column)
        found = {str(series.name): series}
    rows = []
    for name in list(found)[: None if as_json else _MOST_LISTED]:
        row: dict[str, object] = {"series": name, "values": np.size(found[name])}
        if (dates := index_of(found[name])) is not None:
            values = np.asarray(found[name])
            row |= {"from": date_label(dates[0]), "to": date_label(dates[-1])}
            row |= {"season": period_of(dates, None), "first": values[0], "last": values[-1]}
        rows.append(row | {"error": refused.get(name)})
    show_rows(pd.DataFrame(rows, dtype=object).set_index("series"), as_json)
    if len(found) > len(rows):
        note(f"{len(found) - len(rows):,} more series are not shown; --json lists them all")
