"""The classical tests and the calibrated one, as the engine tabulates and batches them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from .. import _core
from .._dates import period_of
from .._validation import Floats, as_choice, as_integer
from ..errors import InputError
from ..simulation.designs import AUTOMATIC, Design, as_draws
from ..simulation.processes import Process
from .classical_null import JOINT, USUAL_TRIM, Specification
from .seasons import without_season

_MOST_CURVES = 200


def _lengths(lags: Sequence[int]) -> list[int | None]:
    return [None if length == AUTOMATIC else length for length in lags]


@dataclass(frozen=True)
class _Classical(Design):
    """Critical values have 0 lags unless a search is set up; all else uses the test's own rule."""

    test: ClassVar[str]
    methods: ClassVar[tuple[str, ...]] = ("exact", "asymptotic")
    trend: str = "c"
    method: str = "exact"

    def __post_init__(self) -> None:
        as_choice("method", self.method, self.methods)
        _ = self._spec

    @property
    def _spec(self) -> Specification:
        return Specification.of(self.test, self.trend)

    @property
    def _column(self) -> str:
        return "statistic"

    @property
    def lower_tail(self) -> bool:
        return self._spec.lower_tail(self._column)

    @property
    def by_pvalue(self) -> bool:
        return True

    def default_lags(self, tabulating: bool) -> int:
        searched = self._spec.max_lags is not None or self._spec.select != "aic"
        return 0 if tabulating and not searched else AUTOMATIC

    def check_lags(self, name: str, lags: Any) -> int:
        return AUTOMATIC if lags is None or lags == "auto" else as_integer(name, lags, AUTOMATIC)

    def null(self) -> Process:
        return self._spec.process

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return self._spec.statistic(_lengths(lags), self._column)

    def _curve(self, nobs: int, lags: int) -> _core.QuantileCurve:
        return self._spec.null(nobs if self.method == "exact" else None, lags, self._column).curve

    def pvalues(self, nobs: int, lags: Sequence[int], ceiling: float) -> _core.Statistic:
        pairs = self._spec.statistic(_lengths(lags), self._column, "lags")
        _core.Experiment(self.null()._kernel, pairs, nobs, 0)  # refuses a length that is too short
        chosen = range(max(min(nobs // 2, nobs - 19, _MOST_CURVES), 1)) if AUTOMATIC in lags else ()
        if self.test == "kpss" and nobs <= 100 and chosen:  # its rule can pick any window
            chosen = range(nobs)
        curves = [(k, self._curve(nobs, k)) for k in sorted({*lags, *chosen} - {AUTOMATIC})]
        return _core.referred_statistic(pairs, curves, self.lower_tail)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        return self._spec.statistic(_lengths([lags]), self._column, "lags")

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        pvalues = np.empty(len(rows))
        for length in np.unique(rows[:, 1]):
            same = rows[:, 1] == length
            pvalues[same] = self._curve(nobs, int(length)).pvalues(rows[same, 0])
        return {
            "statistic": rows[:, 0],
            "pvalue": pvalues,
            "reject": pvalues <= alpha,
            "lags": rows[:, 1],
        }


class PpDesign(_Classical):
    """Phillips–Perron."""

    test = "pp"


class KpssDesign(_Classical):
    """KPSS."""

    test = "kpss"


@dataclass(frozen=True)
class ZivotAndrewsDesign(_Classical):
    """Zivot–Andrews."""

    test = "zivot-andrews"
    select: str = "aic"
    max_lags: int | None = None
    trim: float = USUAL_TRIM

    @property
    def _spec(self) -> Specification:
        return Specification.of(self.test, self.trend, self.select, self.max_lags, self.trim)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        return self._spec.statistic(_lengths([lags]), "statistic", "lags", "break")

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        return super().decide(nobs, lags, alpha, rows) | {"first_new": rows[:, 2]}


@dataclass(frozen=True)
class DfglsDesign(_Classical):
    """DF-GLS. With `method="bootstrap"`, each series gets `draws` draws."""

    test = "dfgls"
    methods = ("exact", "asymptotic", "bootstrap")
    select: str = "aic"
    max_lags: int | None = None
    wild: bool = False
    draws: int = 999

    def __post_init__(self) -> None:
        super().__post_init__()
        as_draws(self.draws)
        if self.wild and self.method != "bootstrap":
            raise InputError("wild=True goes with method='bootstrap'")

    @property
    def _spec(self) -> Specification:
        return Specification.of(self.test, self.trend, self.select, self.max_lags)

    def _bootstrap(self, lags: Sequence[int], seed: int, ceiling: float) -> _core.Statistic:
        if len(lags) > 1:
            raise InputError("each lag length has a bootstrap of its own; study one at a time")
        null, tail = (
            self._spec.sieve(_lengths(lags)[0], bool(self.wild)),
            "lower" if self.lower_tail else "upper",
        )
        return _core.bootstrap_statistic(
            self.statistic(0, lags), null, tail, self.draws, seed, ceiling
        )

    def pvalues(self, nobs: int, lags: Sequence[int], ceiling: float) -> _core.Statistic:
        if self.method == "bootstrap":
            return self._bootstrap(lags, 0, ceiling)
        return super().pvalues(nobs, lags, ceiling)

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        if self.method == "bootstrap":
            return self._bootstrap([lags], seed, 1.0)
        return super().observer(nobs, lags, seed)

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        return (Design if self.method == "bootstrap" else _Classical).decide(
            self, nobs, lags, alpha, rows
        )


@dataclass(frozen=True)
class AdfDesign(DfglsDesign):
    """ADF, or with `joint` one of its Φ tests: "phi1", "phi2" or "phi3"."""

    test = "adf"
    joint: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.joint is not None:
            as_choice(f"joint, with trend {self.trend!r},", self.joint, JOINT[self.trend])

    @property
    def _column(self) -> str:
        return self.joint or "statistic"


@dataclass(frozen=True)
class TrendDesign(Design):
    """`trend_test`, with `draws` draws for each series. `period` serves batches alone."""

    draws: int = 499
    period: int | None = None

    def __post_init__(self) -> None:
        as_draws(self.draws)

    @property
    def by_pvalue(self) -> bool:
        return True

    def default_lags(self, tabulating: bool) -> int:
        return AUTOMATIC

    def check_lags(self, name: str, lags: Any) -> int:
        if lags != AUTOMATIC:
            raise InputError("the trend test chooses its own models and takes no lags")
        return AUTOMATIC

    def statistic(self, nobs: int, lags: Sequence[int]) -> _core.Statistic:
        return _core.calibrated_test()[0]

    def pvalues(self, nobs: int, lags: Sequence[int], ceiling: float) -> _core.Statistic:
        return _core.bootstrap_statistic(*_core.calibrated_test(), "upper", self.draws, 0, ceiling)

    def adapt(self, series: Floats, dates: Any) -> tuple[Self, Floats]:
        return self, without_season(series, period_of(dates, self.period))[0]

    def observer(self, nobs: int, lags: int, seed: int) -> _core.Statistic:
        return _core.bootstrap_statistic(*_core.calibrated_test(), "upper", self.draws, seed, 1.0)

    def decide(self, nobs: int, lags: int, alpha: float, rows: Floats) -> dict[str, Any]:
        found = super().decide(nobs, lags, alpha, rows)
        return found | {"conclusion": np.where(found["reject"], "linear trend", "random walk")}
