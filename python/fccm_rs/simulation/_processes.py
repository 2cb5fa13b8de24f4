"""The processes that a study draws its series from."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Literal, cast

from .. import _core
from .._base.validation import Floats, as_choice, as_integer, as_level, as_number, as_seed
from ..arma import Arma, as_arma
from ..errors import InputError


@dataclass(frozen=True)
class Innovations:
    """The law of a process's shocks: "normal", "t" (with `df`), "laplace" or "gumbel".

    Each is scaled to mean 0 and variance 1. `volatility_shift` multiplies the shocks in the second
    half of the sample. A process also takes the law's name alone, and "t3" for t with 3 df.
    """

    law: Literal["normal", "t", "laplace", "gumbel"] = "normal"
    df: float = field(default=5.0, kw_only=True)
    volatility_shift: float = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        as_choice("innovations", self.law, ("normal", "t", "laplace", "gumbel"))
        for name, least in [("df", 2), ("volatility_shift", 0)]:
            object.__setattr__(self, name, value := as_number(name, getattr(self, name)))
            if value <= least:
                raise InputError(f"{name} must be more than {least}, not {value:g}")

    def __str__(self) -> str:
        law = f"t({self.df:g})" if self.law == "t" else self.law
        shift = f" that grow {self.volatility_shift:g}-fold halfway"
        return f"{law} shocks{shift if self.volatility_shift != 1 else ''}"


def as_innovations(value: object) -> Innovations:
    """`value`, or the law that it names."""
    if isinstance(value, Innovations):
        return value
    student = re.fullmatch(r"t\(?(\d+\.?\d*)\)?", str(value))
    return Innovations("t", df=float(student[1])) if student else Innovations(cast(Any, str(value)))


@dataclass(frozen=True)
class Process:
    """The base of the processes. Each has stationary ARMA `noise`, driven by `innovations`."""

    name: ClassVar[str]
    innovations: Innovations | str = field(default=Innovations(), kw_only=True)
    if TYPE_CHECKING:
        noise: Arma = field(default_factory=Arma, kw_only=True)

    def __post_init__(self) -> None:
        as_arma("noise", self.noise)
        object.__setattr__(self, "innovations", as_innovations(self.innovations))
        for name, value in self._parameters().items():
            object.__setattr__(self, name, as_number(name, value))
        _ = self.kernel  # refuses noise that is not stationary

    def _parameters(self) -> dict[str, float]:
        names = (f.name for f in fields(self))
        return {name: getattr(self, name) for name in names if name not in ("noise", "innovations")}

    @property
    def kernel(self) -> _core.Process:
        process = _core.Process(self.name, list(self._parameters().values()), self.noise.kernel)
        shocks = as_innovations(self.innovations)
        return process.with_law(shocks.law, shocks.df, shocks.volatility_shift)

    def simulate(self, nobs: int, *, reps: int | None = None, seed: int | None = None) -> Floats:
        """One series, or `reps` of them as columns: the very ones a study with this seed sees."""
        count = 1 if reps is None else as_integer("reps", reps, 1)
        values = self.kernel.sample(as_integer("nobs", nobs, 1), count, as_seed(seed))
        return values if reps is None else values.reshape(count, -1).T

    def __str__(self) -> str:
        noise = "white noise" if self.noise == Arma() else f"noise {self.noise.equation('u[t]')}"
        settings = [f"{name} {value:g}" for name, value in self._parameters().items() if value]
        shocks = [str(self.innovations)] if self.innovations != Innovations() else []
        return ", ".join([self.name.replace("-", " "), *settings, noise, *shocks])


@dataclass(frozen=True)
class Stationary(Process):
    """zₜ = uₜ, the noise alone."""

    name: ClassVar[str] = "stationary"
    noise: Arma = field(default_factory=Arma)


@dataclass(frozen=True)
class RandomWalk(Process):
    """zₜ = zₜ₋₁ + `drift` + uₜ. No test that allows for a trend depends on the drift."""

    name: ClassVar[str] = "random-walk"
    noise: Arma = field(default_factory=Arma)
    drift: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True)
class SeasonalWalk(Process):
    """zₜ = zₜ₋ₛ + uₜ, where s is the `period`."""

    name: ClassVar[str] = "seasonal-walk"
    noise: Arma = field(default_factory=Arma)
    period: int = field(default=4, kw_only=True)

    def __post_init__(self) -> None:
        period = as_integer("period", self.period, 2, 10**6)
        super().__post_init__()
        object.__setattr__(self, "period", period)


@dataclass(frozen=True)
class LinearTrend(Process):
    """zₜ = `slope`·t + uₜ. No test that allows for a trend depends on the slope."""

    name: ClassVar[str] = "linear-trend"
    noise: Arma = field(default_factory=Arma)
    slope: float = field(default=1.0, kw_only=True)


@dataclass(frozen=True)
class LevelShift(Process):
    """zₜ = `level` + uₜ, plus `size` after the first ⌊`at`·n⌋ observations."""

    name: ClassVar[str] = "level-shift"
    size: float = 1.5
    at: float = field(default=0.5, kw_only=True)
    level: float = field(default=0.0, kw_only=True)
    noise: Arma = field(default_factory=Arma, kw_only=True)

    def __post_init__(self) -> None:
        as_level("at", self.at)
        super().__post_init__()


PROCESSES = {
    kind.name: kind for kind in (RandomWalk, SeasonalWalk, LinearTrend, LevelShift, Stationary)
}


def as_process(process: object) -> Process:
    """`process`, which must be one of the processes."""
    if not isinstance(process, Process):
        kinds = ", ".join(f"{kind.__name__}()" for kind in PROCESSES.values())
        raise InputError(f"process must be one of {kinds}, not {process!r}")
    return process


def process_from(settings: Mapping[str, Any]) -> Process:
    """A process from plain values: its `name` and its fields, with `noise` as an `Arma`'s."""
    values = dict(settings)
    kind = PROCESSES[as_choice("a process's name", values.pop("name", None), PROCESSES)]
    if unknown := values.keys() - {f.name for f in fields(kind)}:
        raise InputError(f"a {kind.name} process has no setting {min(unknown)!r}")
    try:
        if isinstance(values.get("innovations"), Mapping):
            values["innovations"] = Innovations(**values["innovations"])
        values["noise"] = Arma(**values.get("noise", {}))
        return kind(**values)
    except TypeError as error:
        raise InputError(f"a {kind.name} process has an unknown setting: {error}") from None
