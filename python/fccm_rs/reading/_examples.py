"""Public series that ship with the package."""

from __future__ import annotations

from importlib.resources import files
from io import BytesIO

import pandas as pd

from .._base.validation import as_choice

EXAMPLES = ("airline", "denmark", "nelson-plosser", "nile", "series-m")


def example_file(name: str) -> BytesIO:
    """A bundled data set as the CSV file that it is."""
    file = as_choice("example", name, EXAMPLES).replace("-", "_")
    return BytesIO((files("fccm_rs") / "data" / f"{file}.csv").read_bytes())


def load_example(name: str) -> pd.DataFrame:
    """A bundled data set, with its dates as the index.

    - "airline": monthly passengers, Series G of Box and Jenkins (1976).
    - "denmark": quarterly Danish money demand, of Johansen and Juselius (1990).
    - "nelson-plosser": 14 annual US series of Nelson and Plosser (1982). They start in different
      years, so call `dropna()` on a column. Use logs, except for `bnd`.
    - "nile": the yearly flow at Aswan, 1871 to 1970, from Cobb (1978).
    - "series-m": sales and a leading indicator, Series M of Box and Jenkins (1976).

    >>> import fccm_rs as fc
    >>> fc.load_example("airline").shape
    (144, 1)
    """
    frame = pd.read_csv(example_file(name))
    for column, frequency in [("month", "M"), ("year", "Y"), ("ENTRY", "Q")]:
        if column in frame:
            labels = [str(label).replace(":0", "Q") for label in frame.pop(column)]
            frame.index = pd.PeriodIndex(
                labels, freq=frequency, name=column.replace("ENTRY", "quarter")
            )
    return frame
