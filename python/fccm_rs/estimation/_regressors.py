"""A model's regressors: the user's own, waves and outliers, with their checks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from .._base.collection import Many
from .._base.intake import read
from .._base.many import as_many
from .._base.sample import GappedSample, Sample
from .._base.text import listing
from .._base.validation import Floats, as_grid, as_integer, as_number
from .._base.warning import warn
from ..errors import InputError
from ._order import Order, Trend

# What differencing leaves of a regressor below this share of its range is rounding error.
_ROUNDING = 1e-9
_COLLINEAR = 1e-5  # the smallest singular value of columns that can be told apart
_MOST_REGRESSORS = 1000
# Ctrl-C cannot stop LAPACK, so it gets a long matrix in parts.
_ROWS_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class Regressors:
    """The user's `values` under their `names`, then waves, breaks, outliers and powers of time.

    A harmonic is a period and the turns made in it. A break is a position, and whether
    the level and the slope change; the fit's own trend is the last segment's. An outlier is a
    position and a kind. The powers run from 2 to `degree`, and time from 1.
    """

    names: tuple[str, ...] = ()
    values: tuple[Floats, ...] = ()
    harmonics: tuple[tuple[float, int], ...] = ()
    breaks: tuple[tuple[int, bool, bool], ...] = ()
    outliers: tuple[tuple[int, str], ...] = ()
    degree: int = 0

    def __bool__(self) -> bool:
        return bool(self.names or self.harmonics or self.breaks or self.outliers or self.degree > 1)

    def labels(self) -> list[str]:
        waves = [
            f"{wave}({number}/{period:g})"
            for period, number in self.harmonics
            for wave in (("cos",) if 2 * number == period else ("cos", "sin"))
        ]
        changes = [
            f"{change} from {at}"
            for at, level, slope in self.breaks
            for change, has in (("level", level), ("slope", slope))
            if has
        ]
        strays = [f"{kind} at {at}" for at, kind in self.outliers]
        powers = [f"t^{power}" for power in range(2, self.degree + 1)]
        return [*self.names, *waves, *changes, *strays, *powers]

    def columns(self, length: int, future: Sequence[Floats] = ()) -> list[Floats]:
        """All of them over `length` periods, for which the user's own may need their `future`."""
        own = map(np.concatenate, zip(self.values, future, strict=True)) if future else self.values
        return [
            *own,
            *(wave for one in self.harmonics for wave in _core.waves(*one, length)),
            *(column for one in self.breaks for column in _core.break_columns(*one, length)),
            *(_core.outlier_pattern(*one, length) for one in self.outliers),
            *(np.arange(1.0, length + 1) ** power for power in range(2, self.degree + 1)),
        ]

    def with_waves(self, harmonics: Iterable[tuple[float, int]]) -> Regressors:
        return replace(self, harmonics=tuple(harmonics))

    def __str__(self) -> str:
        counts = {
            "regressor": self.names,
            "harmonic": self.harmonics,
            "break": self.breaks,
            "outlier": self.outliers,
        }
        return ", ".join(
            f"{len(items)} {noun}{'s' if len(items) > 1 else ''}"
            for noun, items in counts.items()
            if items
        )


NO_REGRESSORS = Regressors()


def distinct_names(names: Sequence[str], taken: Sequence[str] = ()) -> list[str]:
    """The names, with its place after any that is repeated or `taken`."""
    return [
        f"{name} ({i})" if names.count(name) > 1 or name in taken else name
        for i, name in enumerate(names, 1)
    ]


def as_regressor(name: str, x: Sample, y: Sample | GappedSample, y_name: str) -> Floats:
    """A copy of one series that is complete, varies, and is on the dates of y."""
    values = y.aligned(y_name, name, x).copy()
    _core.check_series(name, x.values, 2, True)
    return values


def as_columns(name: str, given: Any) -> Many:
    """One regressor or several. Too many are refused here, before they are compared in pairs."""
    many = as_many(name, given) or Many(None, [given])
    as_integer(f"the number of {name}", len(many.members), 0, _MOST_REGRESSORS)
    return many


def as_regressors(regressors: Any, z: Sample | GappedSample, z_name: str = "z") -> Regressors:
    """From None, one series, a list or dictionary of them, a DataFrame or a matrix."""
    if regressors is None:
        return NO_REGRESSORS
    many = as_columns("regressors", regressors)
    count = len(many.members)
    names, values = [], []
    for i, member in enumerate(many.dated()):
        given = many.names[i] if many.names else None
        default = f"x{i + 1}" if count > 1 else "x"
        x = read(default if given is None else str(given), member)
        own = given if many.names else x.name
        names.append(default if own in (None, "") else str(own))
        values.append(as_regressor(names[-1], x, z, z_name))
    return Regressors(tuple(distinct_names(names)), tuple(values))


def as_season_lengths(name: str, periods: object) -> tuple[float, ...]:
    """One season's length or several, which need not be whole."""
    found = as_grid(name, periods, as_number)
    if min(found) < 2:
        raise InputError(f"{name} must be at least 2, not {min(found):g}")
    return tuple(sorted(found))


def listed_harmonics(counts: Mapping[float, int]) -> list[tuple[float, int]]:
    """The first so many harmonics of each period, less those that a shorter period has."""
    found: dict[float, tuple[float, int]] = {}
    for period in as_season_lengths("a period of harmonics", list(counts)):
        count = as_integer(
            f"the harmonics of {period:g}", counts[period], 0, int(min(period / 2, 500))
        )
        for number in range(1, count + 1):
            found.setdefault(number / period, (period, number))
    return list(found.values())


def _changes(columns: Sequence[Floats], order: Order, constant: bool) -> Floats:
    """The differenced columns, each in units of its range, less what a constant explains."""
    changes = np.array([order.difference(x / (np.ptp(x) or np.abs(x).max() or 1)) for x in columns])
    centred: Floats = changes - changes.mean(axis=1, keepdims=True) if constant else changes
    return centred


def _weakest(changes: Floats) -> tuple[float, list[int]]:
    """The smallest singular value of rows of length 1, and the rows in that combination."""
    unit = changes / np.linalg.norm(changes, axis=1, keepdims=True)
    triangle: Any = np.linalg.qr(unit.T[:_ROWS_AT_ONCE], mode="r")
    for start in range(_ROWS_AT_ONCE, unit.shape[1], _ROWS_AT_ONCE):
        rows = unit.T[start : start + _ROWS_AT_ONCE]
        triangle = np.linalg.qr(np.vstack([triangle, rows]), mode="r")
    _, spreads, directions = np.linalg.svd(triangle)
    weights = np.abs(directions[-1])
    return spreads[-1], np.flatnonzero(weights > 0.05 * weights.max()).tolist()


def redundant(columns: Sequence[Floats], order: Order, constant: bool) -> int | None:
    """The position of a column whose effect cannot be estimated after these differences."""
    if not columns:
        return None
    changes = _changes(columns, order, constant)
    sizes = np.abs(changes).max(axis=1)
    if not sizes.min() > _ROUNDING:
        return int(np.argmin(sizes))
    spread, involved = _weakest(changes)
    return None if spread > _COLLINEAR else involved[-1]


def survive(columns: Sequence[Floats], order: Order, constant: bool) -> bool:
    """Whether every column's effect can still be estimated after these differences."""
    return redundant(columns, order, constant) is None


def default_trend(columns: Sequence[Floats], order: Order, trend: Trend | None) -> Trend:
    """The trend as given, or as usual but with no drift where a regressor already is one."""
    terms = order.trend(trend)
    if trend is None and order.lost and not survive(columns, order, True):
        return "n"
    return terms


def require_distinct(
    names: Sequence[str], columns: Sequence[Floats], order: Order, constant: bool
) -> None:
    """Refuses regressors that others explain exactly, and warns of those nearly so.

    `names` gives the input that each column belongs to.
    """
    changes = _changes(columns, order, constant)
    sizes = np.abs(changes).max(axis=1)
    if sizes.min() < _ROUNDING:
        raise InputError(
            f"{names[int(np.argmin(sizes))]} does not vary over the fitted period, "
            "once differenced and delayed, so its effect cannot be told from the constant; "
            "drop it, take fewer differences or shorten its delay"
        )
    spread, positions = _weakest(changes)
    involved = list(dict.fromkeys(names[at] for at in positions))
    if spread < _COLLINEAR:
        subject = f"inputs {listing(involved)}" if involved[1:] else f"lags of {involved[0]}"
        raise InputError(
            f"the {subject} are collinear, so their effects cannot be told apart; drop one"
        )
    if spread < 0.05 and involved[1:]:
        warn(
            f"the inputs {listing(involved)} are nearly collinear, "
            "so their separate effects are ill determined"
        )
