"""A user's table of critical values as a test's null distribution."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from .._base.text import percent
from .._base.warning import warn
from ..errors import InputError
from ._laws import Law
from ._table import Table


def require_table(table: object, test: str, options: Mapping[str, object]) -> Table:
    """`table`, which must hold this test's critical values with these options."""
    if not isinstance(table, Table) or (table.test, table.quantity) != (test, "critical value"):
        raise InputError(
            f"table must hold critical values of {test!r}, from critical_values or load_table"
        )
    for name, value in options.items():
        if table.options.get(name) != value:
            raise InputError(
                f"the table has {name}={table.options.get(name)!r}, but the test has {value!r}"
            )
    return table


def law_in(table: Table, nobs: int, lags: int, lower: bool, alpha: float, statistic: float) -> Law:
    """The table's law at one size and lag length. Warns if `statistic` lies past its levels."""
    rows = table.lags == lags
    levels = np.unique(table.alpha[rows])[::-1].tolist()
    sizes = np.unique(table.nobs[rows]).tolist()
    if not levels:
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
            f"the table has nobs {sizes}; it needs {nobs}, or three sizes with one below"
        )
    law = Law.tabulated(levels, values, lower, table.reps, table.seed)
    if not law.reaches(alpha):
        raise InputError(
            f"alpha={alpha:g} lies outside the table's levels, {levels[-1]:g} to {levels[0]:g}"
        )
    if math.isfinite(statistic) and not min(values) <= statistic <= max(values):
        span = f"{percent(levels[-1])} to {percent(levels[0])}"
        warn(
            f"the statistic lies outside the table's levels, {span}, "
            "so the p-value is extrapolated and only the decision is reliable; "
            "tabulate more levels"
        )
    return law
