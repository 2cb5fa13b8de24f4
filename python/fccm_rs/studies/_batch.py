"""One test on many series."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.absences import Notice, announce, of_consecutive_rows
from .._base.calendar import UNDATED
from .._base.collection import Many
from .._base.many import as_panel, samples_of
from .._base.sample import Sample
from .._base.validation import Floats, as_choice, as_level, as_seed, as_threads
from .._base.warning import silenced, warn
from ..errors import InputError, SizeWarning
from ..multivariate import JohansenResult
from ..results import Result
from ..simulation import Batch, Call, Design, Progress, reporting
from ._catalogue import design_with

if TYPE_CHECKING:
    import pandas as pd


_COUNTS = ("nobs", "lags", "first_new", "second_new", "rank")


class _Rows:
    """The frame being filled: a row for each series."""

    def __init__(self, count: int) -> None:
        self.errors: list[str | None] = [None] * count
        self.notices: list[Notice | None] = [None] * count
        self.columns: dict[str, NDArray[Any]] = {
            name: np.full(count, np.nan) for name in ("statistic", "pvalue", "reject", "nobs")
        }

    def fill(self, rows: list[int], values: Mapping[str, ArrayLike]) -> None:
        for name, value in values.items():
            if name not in self.columns:
                blank = None if np.asarray(value).dtype.kind == "U" else np.nan
                self.columns[name] = np.full(len(self.errors), blank)
            self.columns[name][rows] = value

    def adjust(self, any_dependence: bool, alpha: float) -> None:
        adjusted = np.array(_core.false_discovery(self.columns["pvalue"].tolist(), any_dependence))
        self.columns |= {"adjusted_pvalue": adjusted, "reject": adjusted <= alpha}
        if "conclusion" in self.columns:
            self.columns["conclusion"][adjusted > alpha] = "random walk"

    def to_frame(self, names: Sequence[Hashable]) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(self.columns, pd.Index(names, name="series", tupleize_cols=False))
        frame["reject"] = frame["reject"] == 1
        for name in frame.columns.intersection(_COUNTS):
            frame[name] = frame[name].astype("Int64")
        frame["error"] = pd.Series(self.errors, index=frame.index, dtype=object)
        return frame


class _Group(NamedTuple):
    """Series that share one kernel."""

    design: Design
    nobs: int
    lags: int

    def kernel(self, seed: int) -> _core.Statistic:
        request = (self.nobs, [self.lags], self.design.columns.observed)
        return self.design.bootstrap(*request, seed, 1.0) or self.design.statistic(*request)

    def decide(self, rows: Floats, call: Call) -> Mapping[str, ArrayLike]:
        design, nobs, lags = self
        columns = design.columns
        observed = dict(zip(columns.observed, rows.T[-len(columns.observed) :], strict=True))
        evidence = observed[columns.evidence]
        pvalues = rows[:, 0].copy()
        reject = pvalues <= call.alpha
        law = None
        if design.null_model([lags]) is None:
            indexes = observed.get(columns.indexed_by or "", np.full(len(rows), lags))
            for index in np.unique(indexes):
                same = indexes == index
                law = design.refer(np.empty(nobs), lags, {columns.indexed_by or "": index}, call)
                pvalues[same] = law.pvalues(evidence[same])
                reject[same] = [law.rejects(value, call.alpha) for value in evidence[same].tolist()]
        statistic = observed[columns.statistic or columns.evidence]
        own = design.batch_columns(Batch(nobs, lags, call.alpha, observed, reject, law))
        return {"statistic": statistic, "pvalue": pvalues, "reject": reject, **own}


def _in_the_core(general: Design, many: Many, call: Call, rows: _Rows) -> None:
    """Tests the series in parallel."""
    prepared: dict[tuple[Design, int], list[int]] = defaultdict(list)
    vectors: list[Floats] = []
    lengths = rows.columns["nobs"]
    untouched = True
    calendar, notice = UNDATED, None
    for i, sample in enumerate(samples_of(many)):
        whole = vector = np.empty(0)
        try:
            if isinstance(sample, InputError):
                raise sample
            series = whole = sample.values
            if sample.calendar is not calendar:
                calendar = sample.calendar
                notice = of_consecutive_rows(calendar)
            rows.notices[i] = notice
            dates = calendar.labels
            # A frame pads its shorter series, and those ends are no part of them.
            if many.names is not None and len(series) and np.isnan(series[[0, -1]]).any():
                seen = np.flatnonzero(~np.isnan(series))
                own = slice(seen[0], seen[-1] + 1) if len(seen) else slice(None)
                series = series[own]
                dates = None if dates is None else dates[own]
            lengths[i] = len(series)
            design, vector = general.prepare(series, dates)
            prepared[design, len(vector)].append(i)
        except InputError as error:
            rows.errors[i] = str(error)
        untouched &= vector is whole
        vectors.append(vector)
    if untouched and isinstance(many.members, np.ndarray):
        values = many.members.reshape(-1)
    else:
        values = np.concatenate([np.empty(0), *vectors])
    ends = np.cumsum([0, *map(len, vectors)]).tolist()
    groups = {
        _Group(design, nobs, design.lag_rule.of_table(call.lags)): members
        for (design, nobs), members in prepared.items()
    }
    kernels = []
    for group, members in groups.items():
        kernels += [group.kernel(as_seed(call.seed))] * len(members)
    order = [i for members in groups.values() for i in members]
    with reporting(call.progress, f"{general.name} tests") as report:
        spans = [(ends[i], ends[i + 1]) for i in order]
        found = _core.observe_all(kernels, values, spans, call.threads, report)
    observed = {}
    for i, (row, message) in zip(order, found, strict=True):
        observed[i] = row
        rows.errors[i] = message
    for group, members in groups.items():
        if good := [i for i in members if rows.errors[i] is None]:
            table = np.array([observed[i] for i in good])
            rows.fill(good, group.decide(table, call._replace(progress=False)))


def _row(result: Result) -> dict[str, ArrayLike]:
    names = ("statistic", "pvalue", "reject", "nobs", "lags", "conclusion", "rank")
    row = {name: getattr(result, name) for name in names if hasattr(result, name)}
    if isinstance(result, JohansenResult):  # its row is the trace test of rank 0
        row.update(
            statistic=result.trace[0], pvalue=result.trace_pvalues[0], reject=result.rank > 0
        )
    return row


def _one_by_one(design: Design, many: Many, call: Call, rows: _Rows) -> None:
    """Makes the single call for each member, which spreads any simulation over the threads."""
    with reporting(call.progress, f"{design.name} tests") as report, silenced(SizeWarning):
        for i, member in enumerate(many.dated() if design.takes_system else samples_of(many)):
            try:
                if isinstance(member, InputError):
                    raise member
                if isinstance(member, Sample):
                    rows.notices[i] = of_consecutive_rows(member.calendar)
                rows.fill([i], _row(design.run(member, call._replace(progress=False))))
            except InputError as error:
                rows.errors[i] = str(error)
            if report:
                report((i + 1) / len(many.members))


def batch(
    test: str,
    data: Any,
    *,
    key: Hashable | list[Hashable] = None,
    date: Hashable | list[Hashable] = None,
    value: Hashable | list[Hashable] = None,
    lags: int | None = None,
    alpha: float = 0.05,
    adjust: Literal["fdr", "by"] | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> pd.DataFrame:
    """Run one test on many series, in parallel, and give a row for each.

    `data`, `key`, `date` and `value` are as in `forecast_many`. A test of several series takes a
    list or dictionary of matrices or frames. `options` are the test's own, and `reps` is the
    size of any simulation. A series that cannot be tested, as for a NaN inside it, has its
    reason in the `error` column, no p-value, and `reject` False.

    `adjust="fdr"` adds `adjusted_pvalue`, and makes `reject` hold the false-discovery rate at
    `alpha` (Benjamini–Hochberg). "by" does so under any dependence between the series.

    >>> import fccm_rs as fc
    >>> rows = fc.batch("adf", fc.Stationary().simulate(200, reps=1000))
    >>> list(rows.columns), int(rows["reject"].sum()) > 990
    (['statistic', 'pvalue', 'reject', 'nobs', 'lags', 'error'], True)
    """
    design = design_with(test, options)
    if "draws" in design.options():
        reps = options.get("draws") if reps is None else reps
        design = design if reps is None else design.but(draws=reps)
    elif reps is not None and design.method in ("exact", "asymptotic"):
        raise InputError(f"reps is the size of a simulation, and {test!r} makes none by default")
    call = Call(lags, as_level("alpha", alpha), reps, as_seed(seed), as_threads(threads), progress)
    design.lag_rule.of_table(lags)
    many = as_panel("data", data, key, date, value)
    if many is None:
        raise InputError("data must be a matrix, a DataFrame, or a list or dictionary of series")
    if design.takes_system and isinstance(many.members, np.ndarray):
        raise InputError(f"{test!r} takes its series together; pass a list or dictionary of them")
    if adjust is not None:
        as_choice("adjust", adjust, ("fdr", "by"))
        if design.columns.evidence == "score" and design.method == "asymptotic":
            warn(
                "the thesis's rule gives p = 0 whenever the line fits better, "
                "so no adjustment holds the false-discovery rate; use the 'trend' test",
                SizeWarning,
            )
    rows = _Rows(len(many.members))
    singly = design.takes_system or design.method in design.single_methods
    (_one_by_one if singly else _in_the_core)(design, many, call, rows)
    if adjust is not None:
        rows.adjust(adjust == "by", call.alpha)
    names = many.names or range(len(many.members))
    announce(names, rows.notices)
    return rows.to_frame(names)
