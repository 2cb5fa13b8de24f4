"""Frames of other libraries as pandas frames.

Results carry pandas dates in any case, so a layer such as narwhals would spare none of this.
"""

from __future__ import annotations

import sys
from typing import Any

from ..errors import InputError


def _is(data: object, library: str, *kinds: str) -> bool:
    """Whether it is of one of these classes, found out without importing their library."""
    module = sys.modules.get(library)
    return module is not None and isinstance(data, tuple(getattr(module, kind) for kind in kinds))


def is_frame(data: object) -> bool:
    return (
        _is(data, "pandas", "DataFrame")
        or _is(data, "polars", "DataFrame", "LazyFrame")
        or _is(data, "pyarrow", "Table", "RecordBatch")
    )


def _from_polars(column: Any) -> Any:
    """Polars' own conversion would need pyarrow."""
    import pandas as pd

    values = column.to_numpy()
    if zone := getattr(column.dtype, "time_zone", None):
        return pd.DatetimeIndex(values, tz="UTC").tz_convert(zone)
    return values


def _require_values(frame: object) -> None:
    if _is(frame, "polars", "LazyFrame"):
        raise InputError("a LazyFrame holds no values yet; call collect() on it")


def width_of(frame: Any) -> int:
    _require_values(frame)
    return int(frame.shape[1])


def as_frame(data: Any) -> Any:
    _require_values(data)
    if _is(data, "polars", "DataFrame"):
        import pandas as pd

        return pd.DataFrame({column.name: _from_polars(column) for column in data}, copy=False)
    return data if _is(data, "pandas", "DataFrame") else data.to_pandas()
