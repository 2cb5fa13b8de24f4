"""A user's table of critical values as a test's null distribution."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _core
from .._report import percent
from .._validation import Floats
from ..errors import FccmWarning, InputError
from .table import Table


def _extended(x: float, known: Floats, values: Floats) -> float:
    """The broken line through the points, run on past its ends."""
    i = int(np.clip(np.searchsorted(known, x), 1, len(known) - 1))
    return float(
        values[i - 1] + (x - known[i - 1]) * (values[i] - values[i - 1]) / (known[i] - known[i - 1])
    )


class TableLaw:
    """Exact at the table's levels, and straight in normal scores elsewhere."""

    def __init__(
        self,
        table: Any,
        test: str,
        options: Mapping[str, Any],
        nobs: int,
        lags: int,
        lower_tail: bool = False,
    ) -> None:
        if not isinstance(table, Table) or (table.test, table.quantity) != (test, "critical value"):
            raise InputError(
                f"table must hold critical values of {test!r}, from critical_values or load_table"
            )
        for name, value in options.items():
            if table.options.get(name) != value:
                raise InputError(
                    f"the table has {name}={table.options.get(name)!r}, but the test has {value!r}"
                )
        rows = table.lags == lags
        levels, sizes = np.unique(table.alpha[rows])[::-1], np.unique(table.nobs[rows])
        if not len(levels):
            held = ["auto" if k < 0 else k for k in np.unique(table.lags).tolist()]
            raise InputError(
                f"the table has lags {held}, but the test uses {lags}; give both the same lags"
            )
        if len(levels) < 2:
            raise InputError(f"the table needs two or more levels at lags={lags} to give a p-value")
        if nobs in sizes:
            values = [table.at(nobs, lags, level) for level in levels]
        elif len(sizes) >= 3 and nobs > sizes[0]:
            values = table.fit_surface().values(nobs, lags)[::-1].tolist()
        else:
            raise InputError(
                f"the table has nobs {sizes.tolist()}; it needs {nobs}, or three sizes with "
                "one below"
            )
        self._side, self.reps, self.seed = -1.0 if lower_tail else 1.0, table.reps, table.seed
        self.span = float(levels[-1]), float(levels[0])
        self._scores = np.array([_core.normal_upper_quantile(level) for level in levels])
        self._values = self._side * np.array(values)
        if not (np.diff(self._values) > 0).all():
            raise InputError(
                "the table's critical values do not grow with rarity; simulate more replications"
            )

    def pvalue(self, statistic: float) -> float:
        if not self._values[0] <= self._side * statistic <= self._values[-1]:
            warnings.warn(
                f"the statistic lies outside the table's levels, {percent(self.span[0])} to "
                f"{percent(self.span[1])}, so the p-value is extrapolated and only the decision is "
                "reliable; tabulate more levels",
                FccmWarning,
                stacklevel=3,
            )
        return _core.normal_tail(_extended(self._side * statistic, self._values, self._scores))

    def critical_value(self, alpha: float) -> float:
        return self._side * _extended(
            _core.normal_upper_quantile(alpha), self._scores, self._values
        )
