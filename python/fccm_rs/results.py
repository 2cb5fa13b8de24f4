"""What every result offers, and the fields that every test shares."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, ParamSpec, TypeVar

import numpy as np

from . import _core
from ._base.text import Grid, Report, facts, percent, probability
from ._base.validation import Floats, is_pandas

P = ParamSpec("P")
R = TypeVar("R")

USUAL_LEVELS = (0.01, 0.025, 0.05, 0.1)
COEFFICIENT_HEADER = ("parameter", "estimate", "std. error", "t", "p-value")
OPTIONAL = {"optional": True}
"""The metadata of a field that `to_dict` leaves out while it is None."""


def json_ready(value: Any) -> Any:
    """`value` in the types of strict JSON; a NaN or an infinity becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, bool | int | str):
        return value
    if is_pandas(value):
        columns = {"columns": list(map(str, value.columns))} if value.ndim == 2 else {}
        return columns | {
            "index": [str(label) for label in value.index],
            "values": json_ready(value.to_numpy()),
        }
    if isinstance(value, Mapping):
        return {str(key): json_ready(item) for key, item in value.items()}
    if hasattr(value, "_asdict"):
        return json_ready(value._asdict())
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if is_dataclass(value):
        items = ((f, getattr(value, f.name)) for f in fields(value) if f.repr)
        return {
            f.name: json_ready(item)
            for f, item in items
            if item is not None or f.metadata != OPTIONAL
        }
    return str(value)


# Fields that results pickled by release c482e27 hold under another name.
_RENAMED = {
    "_order": "orders",
    "_series": "series",
    "_dates": "dates",
    "_estimates": "estimates",
    "_system": "system",
}


class OnDemand:
    """The default of a field that is worked out when first read, and is left out of pickles."""

    def __init__(self, make: Callable[[Any], object]) -> None:
        self._make = make

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: object, owner: type | None = None) -> Any:
        if result is None:
            return self
        if self._name not in result.__dict__:
            result.__dict__[self._name] = self._make(result)
        return result.__dict__[self._name]

    def __set__(self, result: object, value: object) -> None:
        if value is not self:
            result.__dict__[self._name] = value


def on_demand(make: Callable[[Any], object], *, shown: bool = True) -> Any:
    """A field whose value is `make(result)`."""
    return field(default=OnDemand(make), repr=shown)


class Result:
    """The base of all results: frozen dataclasses that can describe themselves."""

    def describe(self) -> Report:
        raise NotImplementedError

    def summary(self) -> str:
        """The finding in plain sentences, then its figures."""
        return self.describe().text()

    def to_dict(self) -> dict[str, Any]:
        """The fields as a dictionary that strict JSON can hold."""
        converted: dict[str, Any] = json_ready(self)
        return converted

    def __getstate__(self) -> dict[str, object]:
        return {
            name: value
            for name, value in self.__dict__.items()
            if not isinstance(getattr(type(self), name, None), OnDemand)
        }

    def __setstate__(self, state: Mapping[str, object]) -> None:
        self.__dict__.update({_RENAMED.get(name, name): value for name, value in state.items()})

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self.describe().html()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and json_ready(other) == json_ready(self)


@dataclass(frozen=True, eq=False, kw_only=True)
class TestResult(Result):
    """The outcome of a hypothesis test.

    Attributes
    ----------
    statistic, pvalue, reject
        The statistic, its p-value and the decision at level `alpha`.
    critical_values
        The critical value at each usual level and at `alpha`.
    nobs, lags
        The observations passed in, before any differencing, and the lag length used.
    method
        How the p-value was found.
    null, alternative
        The hypotheses in words.
    reps, seed, std_error
        The simulation behind the p-value and its Monte Carlo error; None where there was none.
    failed
        The draws, beyond `reps`, in which a fit failed.
    """

    __test__: ClassVar[bool] = False  # keeps pytest from collecting the class by its name

    statistic: float
    pvalue: float
    critical_values: dict[float, float]
    alpha: float
    reject: bool
    nobs: int
    lags: int
    method: str
    null: str
    alternative: str
    reps: int | None = None
    seed: int | None = None
    std_error: float | None = None
    failed: int = 0

    def _figures(self, *own: tuple[str, str]) -> Grid:
        """The test's own rows, then those that all tests print."""
        source = self.method
        if self.reps is not None and self.method != "asymptotic":
            source += f"; {self.reps:,} draws, seed {self.seed}, error {self.std_error:.4f}"
        if self.failed:
            source += f"; {self.failed:,} draws failed"
        levels = (f"{value:.4g} ({percent(a)})" for a, value in self.critical_values.items())
        return facts(
            [
                *own,
                ("p-value", f"{probability(self.pvalue)} ({source})"),
                ("critical values", ", ".join(levels)),
                ("observations", f"{self.nobs:,}"),
                ("null", self.null),
                ("alternative", self.alternative),
            ]
        )


def assembled(kind: Callable[P, R], /, *_: P.args, **values: P.kwargs) -> R:
    """`kind(**values)` for a frozen result, whose own constructor outlasts the quickest tests."""
    result: R = object.__new__(kind)  # type: ignore[arg-type]
    object.__setattr__(result, "__dict__", values)
    return result


def coefficient_pvalue(value: float, error: float, degrees: int | None = None) -> float:
    """An estimate's two-sided p-value, normal or Student's; NaN if it has no standard error."""
    if not 0 < error < math.inf:
        return math.nan
    square = (value / error) ** 2
    return _core.Law.fisher(1, degrees).pvalue(square) if degrees else _core.chi2_tail(square, 1)


def coefficient_rows(
    names: Iterable[str],
    values: Iterable[float],
    errors: Iterable[float],
    degrees: int | None = None,
) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for name, value, error in zip(names, values, errors, strict=True):
        test = ("", "", "")
        if not math.isnan(pvalue := coefficient_pvalue(value, error, degrees)):
            test = (f"{error:.3g}", f"{value / error:z.1f}", probability(pvalue))
        rows.append((name, f"{value:.5g}", *test))
    return rows


def coefficient_grid(
    names: Iterable[str],
    values: Iterable[float],
    errors: Iterable[float],
    degrees: int | None = None,
) -> Grid:
    """Estimates with their standard errors, t ratios and two-sided p-values."""
    rows = coefficient_rows(names, values, errors, degrees)
    return Grid(rows, COEFFICIENT_HEADER if rows else ())


def likelihood_facts(fit: Any) -> Grid:
    """A fit's log-likelihood, information criteria and length."""
    criteria = f"{fit.aic:.2f}, {fit.bic:.2f}, {fit.hqic:.2f}"
    rows = [("log-likelihood", f"{fit.loglik:.3f}"), ("AIC, BIC, HQ", criteria)]
    return facts([*rows, ("observations", f"{fit.nobs:,}")])


def forecast_cells(columns: Floats) -> list[list[str]]:
    """Forecasts and the ends of their intervals, to the digits that the intervals warrant."""
    largest = np.abs(columns[0]).max()
    width = float(np.min(columns[2] - columns[1])) or largest / 100 or 1.0
    # A number below 10⁹ keeps all its whole digits.
    whole = np.log10(min(np.abs(columns[np.isfinite(columns)]).max(), 1e9 - 1) + 1) + 1
    digits = int(np.clip(max(np.log10(largest / width + 1) + 4, whole), 4, 15))
    return [[f"{value:#.{digits}g}".rstrip(".") for value in column] for column in columns]


def levels_with(alpha: float) -> Sequence[float]:
    """The usual significance levels and this one, in increasing order."""
    return sorted({*USUAL_LEVELS, alpha})
