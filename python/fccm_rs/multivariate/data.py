"""Several series over the same dates, validated."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._report import listing
from .._validation import (
    Floats,
    as_floats,
    as_integer,
    as_series,
    index_of,
    is_pandas,
    require_same_dates,
)
from ..errors import InputError


@dataclass(frozen=True, eq=False)
class System:
    """`values` has a series in each row."""

    values: Floats
    names: tuple[str, ...]
    dates: Any

    @classmethod
    def of(cls, data: Any) -> System:
        """From a matrix or a DataFrame with time down the rows, or a dictionary of series."""
        polars = sys.modules.get("polars")
        if polars is not None and isinstance(data, polars.DataFrame):
            data = data.to_dict()
        if isinstance(data, Mapping) or (is_pandas(data) and data.ndim == 2):
            named = [(str(name), values) for name, values in data.items()]
            rows = [as_series(name, values) for name, values in named]
            for (name, values), row in zip(named, rows, strict=True):
                if len(row) != len(rows[0]):
                    raise InputError(
                        f"{named[0][0]} has {len(rows[0])} observations and {name} has "
                        f"{len(row)}; cut both to the period that they share"
                    )
                require_same_dates(*named[0], name, values)
            if rows:
                return cls(np.array(rows), tuple(name for name, _ in named), index_of(named[0][1]))
        matrix = as_floats("data", data)
        if matrix.ndim != 2 or not matrix.shape[1]:
            raise InputError(
                f"data must have a column for each series, but has shape {matrix.shape}"
            )
        return cls(
            np.array(matrix.T, order="C"), tuple(f"y{i + 1}" for i in range(matrix.shape[1])), None
        )

    def check(self, minimum: int, allow_line: bool = False) -> None:
        for name, row in zip(self.names, self.values, strict=True):
            _core.check_series(name, row, minimum, allow_line)

    def scaled(self, centre: bool) -> Floats:
        """Each series in units of its changes, and if asked from its start. Refuses copies."""
        units = np.abs(np.diff(self.values)).max(axis=1, keepdims=True)
        scaled: Floats = (self.values - self.values[:, :1] * centre) / units
        changes = np.diff(scaled) - np.diff(scaled).mean(axis=1, keepdims=True)
        _, spreads, directions = np.linalg.svd(np.linalg.qr(changes.T, mode="r"))
        if spreads[-1] < 1e-6 * spreads[0]:
            involved = [
                name
                for name, weight in zip(self.names, directions[-1], strict=True)
                if abs(weight) > 1e-3
            ]
            raise InputError(f"{listing(involved)} are exact combinations of one another; drop one")
        return scaled

    def positions(self, argument: str, which: Any) -> list[int]:
        """The places of series given by name or by number, singly or in a list."""
        found = []
        for one in which if isinstance(which, list | tuple) else [which]:
            if isinstance(one, int | np.integer) and all(map(str.isdigit, self.names)):
                one = str(one)  # where the columns are labelled by numbers, a number is a label
            if isinstance(one, str) and one not in self.names:
                raise InputError(
                    f"{argument} is {one!r}, but the series are {', '.join(self.names)}"
                )
            found.append(
                self.names.index(one)
                if isinstance(one, str)
                else as_integer(argument, one, 0, len(self.names) - 1)
            )
        if not found:
            raise InputError(f"{argument} is empty; name at least one series")
        return sorted(set(found))


def fitted_process(values: Floats, coefficients: Floats, residuals: Floats) -> list[Floats]:
    """A fitted VAR as the core draws from it, given A₁…Aₚ and residuals with time down the rows.

    Whatever the lags and the residuals leave of the data is the deterministic part.
    """
    y, lags = values.T, len(coefficients)
    path = y.copy()
    path[lags:] -= residuals + sum(
        y[lags - j : len(y) - j] @ matrix.T for j, matrix in enumerate(coefficients, 1)
    )
    cholesky = np.linalg.cholesky(residuals.T @ residuals / len(residuals))
    return [np.ravel(part).copy() for part in (np.hstack(list(coefficients)), cholesky, path)]
