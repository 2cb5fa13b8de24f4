"""The one description of a test, from which single calls, batches, tables and studies all come."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.validation import Dates, Floats, as_choice, as_integer
from ..errors import InputError
from ..results import Result, json_ready
from ._draws import Simulation
from ._laws import Decision, Law
from ._processes import Process, RandomWalk
from ._progress import Progress
from ._table import Table
from ._table_law import law_in, require_table

AUTOMATIC = -1
"""The lag length of a test that chooses its own."""

Method = Literal["exact", "asymptotic", "simulate", "bootstrap"]
Tail = Literal["upper", "lower", "both"]
TAILS = ("upper", "lower", "both")
T = TypeVar("T")
_WALK = RandomWalk()


def option(default: T, meaning: str, *, stored_default: bool = True) -> T:
    """A field of a design; `meaning` is the help of its flag.

    An option added to a released test has `stored_default=False`: its default is left out of
    tables and checkpoints, so that they still match those made before it existed.
    """
    return field(default=default, metadata={"meaning": meaning, "stored_default": stored_default})


def as_draws(draws: object) -> int:
    """The size of the bootstrap of each series in a batch or a study."""
    return as_integer("draws", draws, 19, 10**6)


DRAWS = "Draws of the bootstrap for each series."
METHOD = "How p-values are found: exact, asymptotic, simulate or bootstrap."


class LagRule(NamedTuple):
    """A test's default lag length, and the least that it takes: None if it takes no other."""

    default: int
    least: int | None
    in_tables: int | None = None
    in_studies: int | None = None

    def of_call(self, lags: object) -> int:
        """The argument of a single call, where None stands for the default."""
        if lags is None:
            return self.default
        if self.least is None:
            raise InputError("this test takes no lags")
        return as_integer("lags", lags, self.least)

    def of_table(self, lags: object) -> int:
        """The same where the default may also be named as tables hold it, or as "auto"."""
        named = isinstance(lags, str) and lags == "auto" and self.default == AUTOMATIC
        held = isinstance(lags, int | np.integer) and lags == self.default
        return self.default if named or held else self.of_call(lags)


class Columns(NamedTuple):
    """Which of a kernel's columns play which part.

    `evidence` is referred to the law, and rejects in `tail`. `statistic` is the one that is
    reported and tabulated, if that is another. The law's own number, such as the lag length that
    was chosen, is in `indexed_by` if the series decides it. The `others` are reported too.
    """

    evidence: str = "statistic"
    tail: Tail = "upper"
    statistic: str | None = None
    indexed_by: str | None = None
    others: tuple[str, ...] = ()

    @property
    def observed(self) -> tuple[str, ...]:
        names = (self.evidence, self.statistic, self.indexed_by, *self.others)
        return tuple(dict.fromkeys(filter(None, names)))


class Batch(NamedTuple):
    """Series of one length: their columns by name, their decisions, and any law that they share."""

    nobs: int
    lags: int
    alpha: float
    observed: Mapping[str, Floats]
    reject: NDArray[np.bool_]
    law: Law | None


class Call(NamedTuple):
    """What a single call asks for, beside the test's own options."""

    lags: int | None = None
    alpha: float = 0.05
    reps: int | None = None
    seed: int | None = None
    threads: int | None = None
    progress: Progress = None
    table: Table | None = None


@dataclass(frozen=True)
class Design:
    """A test with its options, which are the subclass's fields, `method` among them.

    A subclass supplies `statistic` and `run`; `law` for "exact" and "asymptotic" p-values; and
    `null_model` if it draws from a model of the series. The rest have defaults.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    methods: ClassVar[tuple[str, ...]]
    revision: ClassVar[int] = 1
    """Raised when the statistic is corrected, so that old sums are never added to new ones."""
    takes_system: ClassVar[bool] = False
    """Whether its data are several series together."""
    single_methods: ClassVar[tuple[str, ...]] = ()
    """Methods that only `run` can carry out, so that a batch calls it, and a study cannot."""

    titles: ClassVar[dict[str, str]] = {}
    """Every test's title, by its name."""

    if TYPE_CHECKING:
        method: str = field(default="", kw_only=True)

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            Design.titles[cls.name] = cls.title

    def __post_init__(self) -> None:
        as_choice("method", self.method, self.methods)

    @property
    def null(self) -> Process:
        """What tables draw from, and "simulate" too where there is no `null_model`."""
        return _WALK

    @property
    def columns(self) -> Columns:
        return Columns()

    @property
    def tabulated(self) -> str:
        """The column whose quantiles are the critical values."""
        return self.columns.statistic or self.columns.evidence

    @property
    def lag_rule(self) -> LagRule:
        return LagRule(default=0, least=None)

    @property
    def reps(self) -> int:
        """The default number of draws in a single call."""
        return 999

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        """The kernel: these columns for the first lag length, then for the next, and so on."""
        raise NotImplementedError

    def run(self, data: Any, call: Call) -> Result:
        """Tests one series, fit or system."""
        raise NotImplementedError

    def limit(self, lags: int) -> Law | None:
        """The limiting law, if it is the same for every series and has a density to draw."""
        return None

    def law(self, nobs: int, index: int) -> Law:
        """The evidence's law. `index` is the lag length, or the value in `columns.indexed_by`."""
        raise NotImplementedError

    def indexes(self, nobs: int, lags: int) -> Iterable[int]:
        """The values of `columns.indexed_by` that a study must have a law for."""
        return [lags]

    def null_model(self, lags: Sequence[int]) -> _core.NullModel | None:
        """How the process to draw from is estimated from each series, if the method does that."""
        return None

    def simulated_law(
        self, process: _core.Process, nobs: int, lags: int, simulation: Simulation
    ) -> Law:
        """The evidence's law among draws from a process."""
        statistic = self.statistic(nobs, [lags], [self.columns.evidence])
        return simulation.laws(process, statistic, nobs, self.columns.tail == "lower")[0]

    def under(self, process: Process) -> Self:
        """For a study: this design with the options that default to the process's filled in."""
        return self

    def prepare(self, series: Floats, dates: Dates) -> tuple[Self, Floats]:
        """The design and the series, after the choices that the test makes first."""
        return self, series

    def batch_columns(self, batch: Batch) -> Mapping[str, ArrayLike]:
        """What a batch reports beside the decision."""
        return {"lags": batch.observed.get("lags", batch.lags)}

    # What follows serves every test as it is.

    @classmethod
    def of(cls, **options: Any) -> Self:
        """The design with these options, validated once and then remembered."""
        try:
            design: Self = _remembered(cls, **options)  # type: ignore[arg-type,assignment]
        except TypeError:
            design = cls(**{name: _hashable(value) for name, value in options.items()})
        return design

    def but(self, **changes: Any) -> Self:
        return self.of(**{one.name: getattr(self, one.name) for one in fields(self)} | changes)

    def options(self) -> dict[str, Any]:
        """The options as tables and checkpoints store them."""
        revision = {"revision": self.revision} if self.revision > 1 else {}
        return revision | {
            one.name: json_ready(getattr(self, one.name))
            for one in fields(self)
            if one.metadata["stored_default"] or getattr(self, one.name) != one.default
        }

    def simulation(self, call: Call) -> Simulation:
        reps = self.reps if call.reps is None else call.reps
        return Simulation.of(reps, call.seed, call.threads, call.progress, call.alpha)

    def observe(self, values: Floats, nobs: int, lags: int, *more: str) -> dict[str, float]:
        """The columns of an observed series by name, with any `more` that the kernel has."""
        names, kernel = _observer(self, nobs, lags, more)
        return kernel.observe_as(names, values)

    def bootstrap(
        self, nobs: int, lags: Sequence[int], columns: Sequence[str], seed: int, ceiling: float
    ) -> _core.Statistic | None:
        """Given a null model: the columns' p-values, exact up to `ceiling`, then the columns."""
        if (model := self.null_model(lags)) is None:
            return None
        statistic = self.statistic(nobs, lags, columns)
        draws = self.options()["draws"]
        return _core.bootstrap_statistic(statistic, model, self.columns.tail, draws, seed, ceiling)

    def null_process(self, series: Floats, lags: int) -> tuple[_core.Process, int]:
        """What a single call draws from, and the length of its draws."""
        if (model := self.null_model([lags])) is None:
            return self.null.kernel, len(series)
        return model.process(series), model.length(len(series))

    def refer(self, series: Floats, lags: int, observed: Mapping[str, float], call: Call) -> Law:
        """The law that the method gives for this series."""
        if self.method in ("simulate", "bootstrap"):
            return self.simulated_law(*self.null_process(series, lags), lags, self.simulation(call))
        return known_law(self, len(series), int(observed.get(self.columns.indexed_by or "", lags)))

    def table_law(
        self, call: Call, nobs: int, lags: int, evidence: float, options: Iterable[str]
    ) -> Law:
        """The law in a user's table, which must share these of the test's options."""
        if self.method not in ("exact", "asymptotic"):
            raise InputError(
                f"a table gives the p-value itself, so it does not go with method={self.method!r}"
            )
        mine = self.options()
        table = require_table(call.table, self.name, {name: mine.get(name) for name in options})
        return law_in(table, nobs, lags, self.columns.tail == "lower", call.alpha, evidence)

    def decide(self, law: Law, evidence: float, call: Call) -> Decision:
        return law.decide(evidence, call.alpha, self.method if call.table is None else "table")


def _hashable(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple | range) else value


@lru_cache(maxsize=256, typed=True)
def _remembered(kind: type[Design], /, **options: Hashable) -> Design:
    return kind(**options)  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def _observer(
    design: Design, nobs: int, lags: int, more: tuple[str, ...]
) -> tuple[tuple[str, ...], _core.Statistic]:
    names = design.columns.observed + more
    return names, design.statistic(nobs, [lags], names)


@lru_cache(maxsize=2048)
def known_law(design: Design, nobs: int, index: int) -> Law:
    """`Design.law`, remembered: where no surface reaches, the core simulates it."""
    return design.law(nobs, index)
