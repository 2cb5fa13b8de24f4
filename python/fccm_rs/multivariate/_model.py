"""A vector model's lags and terms, as the core takes them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import _core
from .._base.text import listing
from .._base.validation import Floats, as_integer, require_squarable
from ..errors import InputError
from ..estimation import NO_REGRESSORS, Lags, Regressors, as_regressors
from ._data import System
from ._season import first_season, season_of

LagsLike = int | Sequence[int]
Criterion = Literal["aic", "bic", "hq", "m"]
_MOST_LAGS = 1000


def as_lags(lags: object) -> tuple[int, ...]:
    """From an order, or from a list of the only lags to use."""
    if isinstance(lags, str) or not isinstance(lags, Iterable):
        return tuple(range(1, as_integer("lags", lags, 0, _MOST_LAGS) + 1))
    return tuple(sorted({as_integer("each of lags", lag, 1, _MOST_LAGS) for lag in lags}))


def compact(lags: tuple[int, ...]) -> Lags:
    """The order, unless some lag below it is left out."""
    return lags if lags and lags[-1] != len(lags) else len(lags)


def lags_in_words(lags: Lags, noun: str) -> str:
    if isinstance(lags, tuple):
        return f"{noun}s at {listing(lags)} only"
    return f"{lags} {noun}{'' if lags == 1 else 's'}"


@dataclass(frozen=True)
class Terms:
    """Any of a constant, time from 1, centred seasonal dummies and the user's regressors."""

    constant: bool = False
    trend: bool = False
    period: int = 1
    regressors: Regressors = NO_REGRESSORS
    first_season: int = 0

    @classmethod
    def of(
        cls, system: System, constant: bool, trend: bool, period: int | None, regressors: Any = None
    ) -> Terms:
        """For these series. A period of None is found from them."""
        if not isinstance(regressors, Regressors):
            regressors = as_regressors(regressors, system.first(), system.names[0])
        period = season_of(system, period)
        return cls(constant, trend, period, regressors, first_season(system.dates, period))

    @property
    def names(self) -> list[str]:
        own = [name for name in ("constant", "trend") if getattr(self, name)]
        seasons = [f"season {season}" for season in range(1, self.period)]
        return [*own, *seasons, *self.regressors.names]

    def columns(self, length: int, future: Sequence[Floats] = ()) -> list[Floats]:
        """All but the constant."""
        time = np.arange(length, dtype=float)
        columns: list[Floats] = [time + 1] if self.trend else []
        season = (time + self.first_season) % self.period
        columns += [(season == s) - 1 / self.period for s in range(self.period - 1)]
        return [*columns, *self.regressors.columns(length, future)]

    def settings(self, length: int, future: Sequence[Floats] = ()) -> dict[str, object]:
        columns = [column.tolist() for column in self.columns(length, future)]
        return {"constant": self.constant, "columns": columns}


@dataclass(frozen=True)
class Model:
    """A VAR, or with a `rank` an error-correction model, whose `lags` are those of the changes."""

    lags: tuple[int, ...]
    terms: Terms
    rank: int | None = None
    inside: Terms = Terms()
    held: tuple[int, ...] = ()
    span: tuple[tuple[float, ...], ...] = ()

    @property
    def order(self) -> int:
        """That of the model in levels."""
        return max(self.lags, default=0) + (self.rank is not None)

    def fit(self, values: Floats, steps: int = 0, future: Sequence[Floats] = ()) -> _core.VectorFit:
        """The core's fit to a series in each row, with terms for `steps` more times."""
        count, nobs = values.shape
        for series in values:
            require_squarable("a series of data", series)
        for ahead in future:
            require_squarable("a regressor's future", ahead)
        correction = None
        if self.rank is not None:
            inside = self.inside.settings(nobs + steps)
            correction = {"rank": self.rank, "terms": inside, "held": self.held, "span": self.span}
        terms = self.terms.settings(nobs + steps, future)
        model = {"series": count, "lags": self.lags, "terms": terms, "correction": correction}
        return _core.VectorFit(json.dumps(model), values.ravel())


def checked_system(data: Any, period: int | None = 1) -> tuple[System, int]:
    """Two or more series that vary, have no gap and are no copies; and their `season_of`."""
    system = System.of(data)
    if len(system.names) < 2:
        raise InputError("a vector model needs at least two series; for one, use fit_arma")
    as_integer("the number of series", len(system.names), 2, 100)
    period = season_of(system, period)
    system.check(len(system.names) + period + 4)
    system.scaled(centre=True)
    return system, period
