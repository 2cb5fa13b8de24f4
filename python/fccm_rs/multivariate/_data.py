"""Several series over the same dates, validated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, cast

import numpy as np

from .. import _core
from .._base.absences import announce, of_consecutive_rows
from .._base.calendar import Calendar
from .._base.intake import read
from .._base.many import as_many
from .._base.sample import Sample
from .._base.text import listing
from .._base.validation import Dates, Floats, as_floats, as_integer, is_pandas
from ..errors import InputError

Which = str | int | Sequence[str | int]
"""One series or several, by name or by number."""


def _listed(data: Sequence[Any]) -> Any:
    """Pandas Series are the series, if they are longer than the list. Other items are rows."""
    are_series = bool(data) and all(is_pandas(one) and one.ndim == 1 for one in data)
    if not are_series or len(data[0]) <= len(data):
        return as_floats("data", data)
    names = [one.name for one in data]
    if None in names or len(set(names)) < len(names):
        names = [f"y{i + 1}" for i in range(len(data))]
    return dict(zip(names, data, strict=True))


@dataclass(frozen=True, eq=False)
class System:
    """`values` has a series in each row."""

    values: Floats
    names: tuple[str, ...]
    dates: Dates
    was_sorted: bool = field(default=False, repr=False)

    @classmethod
    def of(cls, data: Any, treatment: str | None = None) -> System:
        """From a matrix or a DataFrame with time down the rows, or a dictionary of series.

        A `treatment` says what is done about absent dates, if the rows are not consecutive.
        """
        if isinstance(data, System):
            return data
        if isinstance(data, list | tuple):
            data = _listed(data)
        many = as_many("data", data, numbers_date=True)
        if many is None or not len(many.members):
            shape = as_floats("data", data).shape if many is None else (0,)
            raise InputError(f"data must have a column for each series, but has shape {shape}")
        names = tuple(map(str, many.names or (f"y{i + 1}" for i in range(len(many.members)))))
        first, *others = map(read, names, many.dated())
        rows = [
            first.aligned(names[0], name, other)
            for name, other in zip(names[1:], others, strict=True)
        ]
        notice = of_consecutive_rows(first.calendar)
        if notice and treatment:
            notice = notice._replace(treatment=treatment)
        announce(names, [notice] * len(names))
        return cls(np.array([first.values, *rows]), names, first.dates, first.was_sorted)

    def first(self) -> Sample:
        return Sample(self.values[0], Calendar.of(self.dates), self.names[0], self.was_sorted)

    @property
    def nobs(self) -> int:
        return int(self.values.shape[1])

    def framed(self, rows: Floats, dates: Dates) -> Any:
        """Rows of values as a DataFrame on the last of these dates, if there are any."""
        if dates is None:
            return rows
        frame = import_module("pandas").DataFrame
        return frame(rows, dates[len(dates) - len(rows) :], list(self.names))

    def frame(self) -> Any:
        """The data as statsmodels takes them."""
        return import_module("pandas").DataFrame(
            self.values.T, Calendar.of(self.dates).regular(), list(self.names)
        )

    def check(self, minimum: int, allow_line: bool = False) -> None:
        if self.nobs < len(self.names):
            self.require_rows(minimum, "a model")
        for name, row in zip(self.names, self.values, strict=True):
            _core.check_series(name, row, minimum, allow_line)

    def require_rows(self, needed: int, task: str) -> None:
        """`task` is what needs them, such as "checking a VAR(2)"."""
        if self.nobs < needed:
            cure = "pass more rows, fewer series or fewer lags"
            if self.nobs < len(self.names):
                cure += ", or transpose the data if each row is a series"
            raise InputError(
                f"too few rows: {task} of {len(self.names)} series needs at least {needed}, "
                f"and the data have {self.nobs}; {cure}"
            )

    def scaled(self, centre: bool) -> Floats:
        """Each series in units of its changes, and if asked from its start. Refuses copies."""
        units = np.abs(np.diff(self.values)).max(axis=1, keepdims=True)
        scaled: Floats = (self.values - self.values[:, :1] * centre) / units
        changes = np.diff(scaled) - np.diff(scaled).mean(axis=1, keepdims=True)
        _, spreads, directions = np.linalg.svd(np.linalg.qr(changes.T, mode="r"))
        if spreads[-1] < 1e-6 * spreads[0]:
            involved = np.array(self.names)[np.abs(directions[-1]) > 1e-3].tolist()
            raise InputError(f"{listing(involved)} are exact combinations of one another; drop one")
        return scaled

    def positions(self, argument: str, which: Which) -> list[int]:
        """The places of series given by name or by number, singly or in a list."""
        found = []
        for one in which if isinstance(which, list | tuple) else [cast(str, which)]:
            if isinstance(one, int | np.integer) and all(map(str.isdigit, self.names)):
                one = str(one)  # where the columns are labelled by numbers, a number is a label
            if isinstance(one, str) and one not in self.names:
                raise InputError(
                    f"{argument} is {one!r}, but the series are {', '.join(self.names)}"
                )
            place = self.names.index(one) if isinstance(one, str) else one
            found.append(as_integer(argument, place, 0, len(self.names) - 1))
        if not found:
            raise InputError(f"{argument} is empty; name at least one series")
        return sorted(set(found))
