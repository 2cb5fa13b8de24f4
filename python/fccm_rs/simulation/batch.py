"""One test on many series."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._index import as_dates, require_time_order
from .._validation import (
    Floats,
    as_choice,
    as_floats,
    as_level,
    as_seed,
    as_series,
    as_threads,
    index_of,
    is_pandas,
)
from ..errors import InputError, warn_of_size
from .designs import Design, design_with
from .progress import Progress, reporting

if TYPE_CHECKING:
    import pandas as pd

_COUNTS = ("nobs", "lags", "first_new")
_BLOCK = 256


def _by_columns(matrix: Floats) -> Floats:
    """The transpose, copied in blocks that stay in cache unless it is already contiguous."""
    if matrix.flags.f_contiguous:
        return matrix.T
    out = np.empty(matrix.shape[::-1])
    for start in range(0, len(matrix), _BLOCK):
        out[:, start : start + _BLOCK] = matrix[start : start + _BLOCK].T
    return out


def _split(data: Any) -> tuple[list[Hashable], Any]:
    """The series' names, and the series: a matrix with one in each row, or a list."""
    polars = sys.modules.get("polars")
    if polars is not None and isinstance(data, polars.DataFrame):
        data = data.to_dict()
    if is_pandas(data) and data.ndim == 2:
        require_time_order("data", data.index)
        if all(dtype.kind in "fiu" for dtype in set(data.dtypes)):
            return list(data.columns), _by_columns(data.to_numpy(float, na_value=np.nan))
        return list(data.columns), [column for _, column in data.items()]
    if isinstance(data, np.ndarray) and data.ndim == 2:
        return list(range(data.shape[1])), _by_columns(as_floats("data", data))
    if isinstance(data, Mapping):
        return list(data), list(data.values())
    series = list(data) if isinstance(data, Iterable) and not isinstance(data, str) else [0]
    if series and all(np.isscalar(item) for item in series[:100]):
        raise InputError("data must be a matrix, a DataFrame, or a list or dictionary of series")
    return list(range(len(series))), series


def adjusted_pvalues(pvalues: Floats, adjust: str) -> Floats:
    """Benjamini and Hochberg's (1995) adjustment, or Benjamini and Yekutieli's (2001)."""
    order = np.argsort(pvalues)[: np.count_nonzero(~np.isnan(pvalues))]
    ranks = np.arange(1, len(order) + 1)
    scaled = pvalues[order] * len(order) / ranks * (np.sum(1 / ranks) if adjust == "by" else 1)
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum(np.minimum.accumulate(scaled[::-1])[::-1], 1)
    return adjusted


def _frame(
    names: list[Hashable], columns: dict[str, Any], errors: list[str | None]
) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(columns, index=pd.Index(names, name="series", tupleize_cols=False))
    frame["reject"] = frame["reject"] == 1
    for name in frame.columns.intersection(_COUNTS):
        frame[name] = frame[name].astype("Int64")
    frame["error"] = pd.Series(errors, index=frame.index, dtype=object)
    return frame


def batch(
    test: str,
    data: Any,
    *,
    lags: int | None = None,
    alpha: float = 0.05,
    adjust: str | None = None,
    reps: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> pd.DataFrame:
    """Run one test on many series, in parallel, and give a row for each.

    `data` is a matrix or a DataFrame with time down the rows, or a list or dictionary of series of
    any lengths. `options` are the test's own, but the unit-root tests have no `method="simulate"`
    here; `reps` is the size of a bootstrap. A series that cannot be tested, as for a NaN, has its
    reason in the `error` column, no p-value, and `reject` False.

    `adjust="fdr"` adds `adjusted_pvalue`, and makes `reject` hold the false-discovery rate at
    `alpha` (Benjamini–Hochberg). "by" does so under any dependence between the series.

    >>> import fccm_rs as fc
    >>> rows = fc.batch("adf", fc.Stationary().simulate(200, reps=1000))
    >>> list(rows.columns), int(rows["reject"].sum()) > 990
    (['statistic', 'pvalue', 'reject', 'nobs', 'lags', 'error'], True)
    """
    general = design_with(test, options)
    if reps is not None:
        if not hasattr(general, "draws"):
            raise InputError(f"reps is the size of a bootstrap, and {test!r} has none in a batch")
        general = design_with(test, options | {"draws": reps})
    alpha, seed, (names, series) = as_level("alpha", alpha), as_seed(seed), _split(data)
    if adjust is not None:
        as_choice("adjust", adjust, ("fdr", "by"))
        if test in ("tmin", "qmin") and getattr(general, "method", "") == "asymptotic":
            warn_of_size(
                "the thesis's rule gives p = 0 whenever the line fits better, so no adjustment "
                "holds the false-discovery rate; use the 'trend' test"
            )
    if lags is not None:
        lags = general.check_lags("lags", lags)
    errors: list[str | None] = [None] * len(names)
    groups: dict[tuple[Design, int], list[int]] = defaultdict(list)
    vectors: list[Floats] = []
    untouched, shared = isinstance(series, np.ndarray), as_dates(index_of(data))
    for i, one in enumerate(series):
        try:
            given = as_series("z", one)
            design, vector = general.adapt(given, index_of(one) if shared is None else shared)
            groups[design, len(vector)].append(i)
            untouched &= vector is given
        except InputError as error:
            errors[i], vector, untouched = str(error), np.empty(0), False
        vectors.append(vector)
    values = series.reshape(-1) if untouched else np.concatenate([np.empty(0), *vectors])
    ends = np.cumsum([0, *map(len, vectors)]).tolist()

    lengths = {key: key[0].default_lags(False) if lags is None else lags for key in groups}
    observers = {key: key[0].observer(key[1], lengths[key], seed) for key in groups}
    work = [(observers[key], i) for key, members in groups.items() for i in members]
    with reporting(progress, f"{test} tests") as report:
        spans = [(ends[i], ends[i + 1]) for _, i in work]
        observed = _core.observe_all(
            [s for s, _ in work], values, spans, as_threads(threads), report
        )
    rows = {i: row for (_, i), (row, _) in zip(work, observed, strict=True)}
    for (_, i), (_, message) in zip(work, observed, strict=True):
        errors[i] = message

    columns: dict[str, Any] = {
        name: np.full(len(names), np.nan) for name in ("statistic", "pvalue", "reject", "nobs")
    }
    for key, members in groups.items():
        (design, nobs), good = key, [i for i in members if errors[i] is None]
        columns["nobs"][members] = nobs
        found = (
            design.decide(nobs, lengths[key], alpha, np.array([rows[i] for i in good]))
            if good
            else {}
        )
        for name, value in found.items():
            if name not in columns:
                columns[name] = np.full(
                    len(names), None if np.asarray(value).dtype.kind == "U" else np.nan
                )
            columns[name][good] = value
    if adjust is not None:
        columns["adjusted_pvalue"] = adjusted_pvalues(columns["pvalue"], adjust)
        columns["reject"] = columns["adjusted_pvalue"] <= alpha
        if "conclusion" in columns:
            columns["conclusion"][(columns["pvalue"] >= 0) & ~columns["reject"]] = "random walk"
    return _frame(names, columns, errors)
