"""The orders of a seasonal ARIMA model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from .. import _core
from .._base.validation import Floats, as_choice, as_integer
from ..arma import Arma
from ..errors import InputError

Trend = Literal["n", "c", "ct"]
TRENDS: tuple[Trend, ...] = ("n", "c", "ct")
TREND = "n (no terms), c (a constant) or ct (a line)."
MAX_LAG = 2000
Lags = int | tuple[int, ...]
"""An order, or the only lags that have a coefficient."""
OrderLike = Sequence[int | Sequence[int]]


def _lags(name: str, value: object) -> tuple[int, ...]:
    if type(value) is int or isinstance(value, str) or not isinstance(value, Iterable):
        return tuple(range(1, as_integer(name, value, 0, MAX_LAG) + 1))
    lags = [as_integer(name, lag, 0, MAX_LAG) for lag in value]
    if set(lags) <= {0, 1}:  # a flag for each lag, which statsmodels also takes
        return tuple(lag for lag, flag in enumerate(lags, 1) if flag)
    if 0 in lags or len(set(lags)) < len(lags):
        raise InputError(f"{name} must list different lags from 1 up, not {lags}")
    return tuple(sorted(lags))


def _entries(name: str, value: object, lengths: tuple[int, ...], form: str) -> list[Any]:
    entries = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []
    if len(entries) not in lengths:
        raise InputError(f"{name} must be {form}, not {value!r}")
    return entries


def _compact(lags: tuple[int, ...]) -> Lags:
    return lags if lags and lags[-1] != len(lags) else len(lags)


@dataclass(frozen=True)
class Order:
    """The lags that have coefficients, and the differences. Seasonal lags count seasons."""

    ar: tuple[int, ...] = ()
    d: int = 0
    ma: tuple[int, ...] = ()
    seasonal_ar: tuple[int, ...] = ()
    seasonal_d: int = 0
    seasonal_ma: tuple[int, ...] = ()
    period: int = 1

    @classmethod
    def of(cls, order: object, seasonal_order: object = None, period: int | None = None) -> Order:
        """From (p, q) or (p, d, q), and (P, D, Q, s) or, with a `period`, (P, D, Q)."""
        p, *d, q = _entries("order", order, (2, 3), "(p, q) or (p, d, q)")
        plain = (
            _lags("order's p", p),
            as_integer("order's d", d[0] if d else 0, 0, 3),
            _lags("order's q", q),
        )
        if seasonal_order is None:
            return cls(*plain)
        p, d, q, *s = _entries("seasonal_order", seasonal_order, (3, 4), "(P, D, Q, s)")
        seasonal = (
            _lags("seasonal_order's P", p),
            as_integer("seasonal_order's D", d, 0, 2),
            _lags("seasonal_order's Q", q),
        )
        if not any(seasonal):
            return cls(*plain)
        if not s and (period or 1) < 2:
            raise InputError("seasonal_order needs the season's length: give (P, D, Q, s)")
        return cls(*plain, *seasonal, as_integer("the period", s[0] if s else period, 2, MAX_LAG))

    @classmethod
    def of_arma(cls, order: object, name: str = "order") -> Order:
        """From (p, q) alone."""
        return cls.of(_entries(name, order, (2,), "(p, q)"))

    @property
    def order(self) -> tuple[Lags, int, Lags]:
        return _compact(self.ar), self.d, _compact(self.ma)

    @property
    def seasonal_order(self) -> tuple[Lags, int, Lags, int]:
        period = self.period if self.period > 1 else 0
        return _compact(self.seasonal_ar), self.seasonal_d, _compact(self.seasonal_ma), period

    @property
    def factors(self) -> tuple[tuple[int, ...], ...]:
        """The four lists of lags, in the order of the coefficients."""
        return self.ar, self.ma, self.seasonal_ar, self.seasonal_ma

    @property
    def parameters(self) -> int:
        return len(self.ar) + len(self.ma) + len(self.seasonal_ar) + len(self.seasonal_ma)

    @property
    def lost(self) -> int:
        """The observations that differencing takes."""
        return self.d + self.seasonal_d * self.period

    @property
    def longest(self) -> int:
        """The higher degree of the multiplied-out AR and MA polynomials."""
        ar, ma, seasonal_ar, seasonal_ma = (max(lags, default=0) for lags in self.factors)
        return max(ar + seasonal_ar * self.period, ma + seasonal_ma * self.period)

    def trend(self, trend: Trend | None) -> Trend:
        """The differenced series' terms, validated. By default a mean or a drift, but no curve."""
        differences = self.d + self.seasonal_d
        if trend is None:
            return "c" if differences < 2 else "n"
        if as_choice("trend", trend, TRENDS) == "ct" and differences:
            raise InputError("trend describes the differenced series, where 'c' is already a drift")
        return trend

    def estimator(self, trend: str, *, exact: bool = True) -> _core.Estimator:
        return _estimator(self.factors, self.period, trend, exact)

    @property
    def differences(self) -> tuple[int, int, int]:
        return self.d, self.seasonal_d, self.period

    @property
    def names(self) -> list[str]:
        """The coefficients' names, as R has them."""
        kinds = zip(("ar", "ma", "sar", "sma"), self.factors, strict=True)
        return [f"{kind}{lag}" for kind, lags in kinds for lag in lags]

    def difference(self, values: Floats) -> Floats:
        for lag in [1] * self.d + [self.period] * self.seasonal_d:
            values = values[lag:] - values[:-lag]
        return values

    def undo_differences(self, changes: Floats) -> Floats:
        """The series that has these differences, and was zero before."""
        for lag in [1] * self.d + [self.period] * self.seasonal_d:
            changes = Arma(ar=[0] * (lag - 1) + [1]).filter(changes)
        return changes

    def noise(self, coefficients: Sequence[float]) -> Arma:
        """The model with these coefficients."""
        remaining = iter(coefficients)
        spread = []
        for lags in self.factors:
            values = [0.0] * lags[-1] if lags else []
            for lag in lags:
                values[lag - 1] = next(remaining)
            spread.append(tuple(values))
        return Arma.unchecked(*spread, period=self.period)

    def __str__(self) -> str:
        def brackets(orders: Sequence[Lags]) -> str:
            words = (str(list(o) if isinstance(o, tuple) else o).replace(" ", "") for o in orders)
            return f"({','.join(words)})"

        season = f"{brackets(self.seasonal_order[:3])}[{self.period}]" if self.period > 1 else ""
        return f"ARIMA{brackets(self.order)}{season}"


_estimator = lru_cache(maxsize=256)(_core.Estimator)


def refuse_lone_season(order: object, seasonal_order: object) -> None:
    """Where orders left out are chosen from the data, both are given or neither."""
    if order is None and seasonal_order is not None:
        raise InputError("seasonal_order needs an order too; to have both chosen, pass period")
