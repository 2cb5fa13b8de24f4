"""The processes that a study draws its series from."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Literal, cast

from .. import _core
from .._base.validation import Floats, as_choice, as_flag, as_integer, as_level, as_number, as_seed
from ..arma import Arma, as_arma
from ..errors import InputError
from ..results import json_ready

# Fields that came after format 1. Checkpoints leave out their defaults, and so stay as they were.
_LATER = {"stored_default": False}
_FEATURES = ("breaks", "wave", "spikes", "exponential", "differences", "scale")
_MOST_BREAKS = 100


def _kept(record: Any) -> dict[str, Any]:
    """Its fields' values, but for those of later fields at their defaults."""
    values = ((one, getattr(record, one.name)) for one in fields(record))
    return {
        one.name: value for one, value in values if one.metadata != _LATER or value != one.default
    }


def _pair(name: str, value: object, form: str) -> tuple[float, float]:
    entries = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []
    if len(entries) != 2:
        raise InputError(f"{name} must be {form}, not {value!r}")
    return as_number(name, entries[0]), as_number(name, entries[1])


def _stored(record: Any) -> dict[str, Any]:
    return {
        name: _stored(value) if isinstance(value, Innovations) else json_ready(value)
        for name, value in _kept(record).items()
    }


@dataclass(frozen=True)
class Break:
    """A `jump` in level and a `bend` in slope, after the first ⌊`at`·n⌋ observations.

    A pair such as `at=(0.3, 0.7)` gives each series a date of its own between those shares.
    """

    at: float | tuple[float, float] = 0.5
    jump: float = field(default=0.0, kw_only=True)
    bend: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        if isinstance(self.at, Iterable):
            object.__setattr__(self, "at", tuple(sorted(_pair("at", self.at, "a share or two"))))
        for share in self.span:
            as_level("at", share)
        for name in ("jump", "bend"):
            object.__setattr__(self, name, as_number(name, getattr(self, name)))

    @property
    def span(self) -> tuple[float, float]:
        """The earliest and the latest share of the sample before the break."""
        return self.at if isinstance(self.at, tuple) else (self.at, self.at)

    def __str__(self) -> str:
        sizes = {"jump": self.jump, "bend": self.bend}
        changes = " and ".join(f"{name} {size:g}" for name, size in sizes.items() if size)
        shares = " to ".join(f"{share:g}" for share in dict.fromkeys(self.span))
        return f"{changes or 'no change'} at {shares}"


def _repr(part: Any) -> str:
    shown = (f"{name}={value!r}" for name, value in _kept(part).items())
    return f"{type(part).__name__}({', '.join(shown)})"


@dataclass(frozen=True)
class Innovations:
    """The law of a process's shocks: "normal", "t" (with `df`), "laplace" or "gumbel".

    Each is scaled to mean 0 and variance 1. `volatility_shift` multiplies the shocks in the second
    half of the sample. A process also takes the law's name alone, and "t3" for t with 3 df.
    `garch=(α, β)` makes the variance (1 − α − β) + αa²ₜ₋₁ + βhₜ₋₁, which averages 1.
    """

    law: Literal["normal", "t", "laplace", "gumbel"] = "normal"
    df: float = field(default=5.0, kw_only=True)
    volatility_shift: float = field(default=1.0, kw_only=True)
    garch: tuple[float, float] | None = field(default=None, kw_only=True, metadata=_LATER)

    __repr__ = _repr

    def __post_init__(self) -> None:
        as_choice("innovations", self.law, ("normal", "t", "laplace", "gumbel"))
        for name, least in [("df", 2), ("volatility_shift", 0)]:
            object.__setattr__(self, name, value := as_number(name, getattr(self, name)))
            if value <= least:
                raise InputError(f"{name} must be more than {least}, not {value:g}")
        if self.garch is not None:
            object.__setattr__(self, "garch", garch := _pair("garch", self.garch, "(α, β)"))
            if min(garch) < 0 or sum(garch) >= 1:
                raise InputError(f"garch needs α and β of at least 0 that sum below 1, not {garch}")

    def __str__(self) -> str:
        law = f"t({self.df:g})" if self.law == "t" else self.law
        if self.garch:
            law += " GARCH({:g}, {:g})".format(*self.garch)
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
    """The base of the processes. Each has stationary ARMA `noise`, driven by `innovations`.

    Any of them may also have `breaks`; a fixed `wave=(height, period)`; `spikes=(count, size)` at
    random places with random signs; and `exponential=True`, if all that describes its logarithm.
    `scale` multiplies the shocks.
    """

    name: ClassVar[str]
    innovations: Innovations | str = field(default=Innovations(), kw_only=True)
    breaks: Sequence[Break] = field(default=(), kw_only=True, metadata=_LATER)
    wave: tuple[float, float] | None = field(default=None, kw_only=True, metadata=_LATER)
    spikes: tuple[int, float] | None = field(default=None, kw_only=True, metadata=_LATER)
    exponential: bool = field(default=False, kw_only=True, metadata=_LATER)
    scale: float = field(default=1.0, kw_only=True, metadata=_LATER)
    if TYPE_CHECKING:
        noise: Arma = field(default_factory=Arma, kw_only=True)

    def __init_subclass__(cls) -> None:
        if "__repr__" not in vars(cls):
            cls.__repr__ = _repr  # type: ignore[method-assign]

    def __post_init__(self) -> None:
        as_arma("noise", self.noise)
        object.__setattr__(self, "innovations", as_innovations(self.innovations))
        for name, value in self._parameters().items():
            object.__setattr__(self, name, as_number(name, value))
        self._check_features()
        _ = self.kernel  # refuses noise that is not stationary

    def _check_features(self) -> None:
        breaks = tuple(self.breaks if isinstance(self.breaks, Iterable) else [self.breaks])
        if not all(isinstance(one, Break) for one in breaks):
            raise InputError(f"breaks must be a list such as [Break(jump=5)], not {self.breaks!r}")
        as_integer("the number of breaks", len(breaks), 0, _MOST_BREAKS)
        object.__setattr__(self, "breaks", breaks)
        if self.wave is not None:
            object.__setattr__(self, "wave", _pair("wave", self.wave, "(height, period)"))
            if self.wave[1] <= 2:
                raise InputError(f"a wave's period must be more than 2, not {self.wave[1]:g}")
        if self.spikes is not None:
            count, size = _pair("spikes", self.spikes, "(count, size)")
            object.__setattr__(self, "spikes", (as_integer("the spikes' count", count, 0), size))
        object.__setattr__(self, "scale", as_number("scale", self.scale))
        if self.scale <= 0:
            raise InputError(f"scale must be more than 0, not {self.scale:g}")
        object.__setattr__(self, "exponential", as_flag("exponential", self.exponential))

    def _further_sums(self) -> int:
        """How many times the process's own shape is summed again."""
        return 0

    def settings(self) -> dict[str, Any]:
        """Its name and fields in plain values, as a checkpoint stores them."""
        return {"name": self.name, **_stored(self)}

    def _parameters(self) -> dict[str, float]:
        names = (f.name for f in fields(self) if f.name not in ("noise", "innovations", *_FEATURES))
        return {name: getattr(self, name) for name in names}

    @property
    def kernel(self) -> _core.Process:
        process = _core.Process(self.name, list(self._parameters().values()), self.noise.kernel)
        shocks = as_innovations(self.innovations)
        features = {
            "sums": [1] * self._further_sums(),
            "breaks": [{"at": b.span, "jump": b.jump, "bend": b.bend} for b in self.breaks],
            "wave": self.wave,
            "spikes": self.spikes,
            "exponential": self.exponential,
        }
        process = process.with_features(
            json.dumps(features, default=float), self.scale, shocks.garch
        )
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
        features = [
            ["", "summed once more", "summed twice more"][self._further_sums()],
            self.scale != 1 and f"shocks times {self.scale:g}",
            *map(str, self.breaks),
            self.wave and "a wave of height {:g} and period {:g}".format(*self.wave),
            self.spikes and "{} spikes of {:g}".format(*self.spikes),
            self.exponential and "all in logarithms",
        ]
        name = self.name.replace("-", " ")
        return ", ".join([name, *settings, noise, *shocks, *map(str, filter(None, features))])


@dataclass(frozen=True)
class Stationary(Process):
    """zₜ = uₜ, the noise alone."""

    name: ClassVar[str] = "stationary"
    noise: Arma = field(default_factory=Arma)


@dataclass(frozen=True)
class RandomWalk(Process):
    """zₜ = zₜ₋₁ + `drift` + uₜ. No test that allows for a trend depends on the drift.

    With `differences=2` it is the changes that follow this walk.
    """

    name: ClassVar[str] = "random-walk"
    noise: Arma = field(default_factory=Arma)
    drift: float = field(default=0.0, kw_only=True)
    differences: int = field(default=1, kw_only=True, metadata=_LATER)

    def _further_sums(self) -> int:
        return as_integer("differences", self.differences, 1, 3) - 1


@dataclass(frozen=True)
class SeasonalWalk(Process):
    """zₜ = zₜ₋ₛ + uₜ, where s is the `period`. With `differences=1` the changes follow it."""

    name: ClassVar[str] = "seasonal-walk"
    noise: Arma = field(default_factory=Arma)
    period: int = field(default=4, kw_only=True)
    differences: int = field(default=0, kw_only=True, metadata=_LATER)

    def _further_sums(self) -> int:
        return as_integer("differences", self.differences, 0, 2)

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
        if isinstance(values.get("breaks"), list):
            values["breaks"] = [Break(**one) for one in values["breaks"]]
        values["noise"] = Arma(**values.get("noise", {}))
        return kind(**values)
    except TypeError as error:
        raise InputError(f"a {kind.name} process has an unknown setting: {error}") from None
