"""Public series that ship with the package."""

from __future__ import annotations

from importlib.resources import files

import pandas as pd

from ._validation import as_choice

EXAMPLES = {
    "airline": "Monthly airline passengers, 1949-1960: Series G of Box and Jenkins (1976)",
    "nelson-plosser": "Fourteen annual US series, 1860-1970: Nelson and Plosser (1982)",
    "series-m": "Sales and a leading indicator: Series M of Box and Jenkins (1976)",
}


def load_example(name: str) -> pd.DataFrame:
    """A bundled data set, with its dates as the index.

    - "airline": monthly passengers, Series G of Box and Jenkins (1976).
    - "nelson-plosser": 14 annual US series of Nelson and Plosser (1982). They start in different
      years, so call `dropna()` on a column. Use logs, except for `bnd`.
    - "series-m": sales and a leading indicator, Series M of Box and Jenkins (1976).

    >>> import fccm_rs as fc
    >>> fc.load_example("airline").shape
    (144, 1)
    """
    file = as_choice("example", name, EXAMPLES).replace("-", "_")
    with (files("fccm_rs") / "data" / f"{file}.csv").open() as source:
        frame = pd.read_csv(source)
    for column, frequency in [("month", "M"), ("year", "Y")]:
        if column in frame:
            frame.index = pd.PeriodIndex(frame.pop(column).astype(str), freq=frequency)
    return frame
