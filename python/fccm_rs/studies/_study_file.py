"""Size and power over a grid of tests, processes and sample sizes, described in TOML."""

from __future__ import annotations

import hashlib
import json
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.files import PathLike, as_path
from .._base.text import Grid, Report, percent
from .._base.validation import as_grid, as_threads
from ..errors import InputError
from ..results import Result
from ..simulation import (
    Progress,
    Table,
    as_innovations,
    part,
    process_from,
    reporting,
    rows_of,
    save,
)
from ._cells import Rates
from ._run import Plan
from ._tables import plan_of

if TYPE_CHECKING:
    import pandas as pd

_DEFAULTS = {"nobs": None, "lags": None, "alpha": 0.05, "reps": 20_000, "seed": None}
_NOISE = ("ar", "ma", "seasonal_ar", "seasonal_ma", "period")
MAX_TABLES = 10_000


@dataclass(frozen=True, eq=False)
class Study(Result):
    """The outcome of `run_study`: a table for each pair of `labels`, of a test and a process."""

    labels: tuple[tuple[str, str], ...]
    tables: tuple[Table, ...]

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"test_label": test, "process_label": process} | row
            for (test, process), table in zip(self.labels, self.tables, strict=True)
            for row in rows_of(table.to_dict())
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each cell: test, process, nobs, lags, alpha, value, std_error."""
        import pandas as pd

        frames = [table.to_frame() for table in self.tables]
        joined = pd.concat(frames, keys=self.labels, names=["test", "process"])
        return joined.reset_index(["test", "process"]).reset_index(drop=True)

    def save(self, path: PathLike) -> None:
        """Write every table to one file, as `Table.save` would, for pandas, json or a paper."""
        save(path, self.to_dict(), self._rows(), self.describe())

    def describe(self) -> Report:
        cells: dict[tuple[str, int, float], dict[str, str]] = {}
        for (test, process), table in zip(self.labels, self.tables, strict=True):
            for nobs, lags, alpha, value in zip(
                table.nobs, table.lags, table.alpha, table.value, strict=True
            ):
                column = f"{test} ({lags})" if np.ptp(table.lags) else test
                cells.setdefault((process, nobs, alpha), {})[column] = f"{value:.3f}"
        tests = list(dict.fromkeys(test for row in cells.values() for test in row))
        rows = [
            [process, str(nobs), percent(alpha), *(row.get(test, "") for test in tests)]
            for (process, nobs, alpha), row in cells.items()
        ]
        error, failed = (
            max(getattr(table, name).max() for table in self.tables)
            for name in ("std_error", "failed")
        )
        caption = f"Monte Carlo standard errors are at most {error:.4f}."
        caption += (
            f" Up to {failed:,} replications a cell failed and are left out." if failed else ""
        )
        return Report("Rejection rates", caption, Grid(rows, ["process", "nobs", "level", *tests]))

    def plot(self, ax: Any = None) -> Any:
        """A panel for each process, with a curve for each test."""
        from ..plots import study_panels, title

        processes = list(dict.fromkeys(process for _, process in self.labels))
        found = study_panels(ax, len(processes))
        for (test, process), table in zip(self.labels, self.tables, strict=True):
            title(table.plot(found[processes.index(process)], label=test), process)
        return found


def _entries(spec: Mapping[str, Any], section: str) -> list[dict[str, Any]]:
    entries = spec.get(section)
    if (
        not isinstance(entries, list)
        or not entries
        or not all(isinstance(e, str | Mapping) for e in entries)
    ):
        raise InputError(f"the study needs one or more [[{section}]], each with a name")
    return [{"name": entry} if isinstance(entry, str) else dict(entry) for entry in entries]


def _plans(spec: Mapping[str, Any]) -> dict[tuple[str, str], Plan]:
    if unknown := spec.keys() - {*_DEFAULTS, "innovations", "tests", "processes"}:
        raise InputError(
            f"the study has no setting {min(unknown)!r}; "
            f"it takes {', '.join(_DEFAULTS)}, innovations, tests and processes"
        )
    processes = []
    for entry in _entries(spec, "processes"):
        label = entry.pop("label", None)
        noise = {name: entry.pop(name) for name in _NOISE if name in entry}
        shocks = entry.pop("innovations", spec.get("innovations", "normal"))
        laws = (
            [shocks]
            if isinstance(shocks, Mapping)
            else as_grid("innovations", shocks, lambda _, law: as_innovations(law))
        )
        for law in laws:
            process = process_from({"noise": noise, **entry, "innovations": law})
            suffix = f", {process.innovations}" if len(laws) > 1 else ""
            processes.append((str(process) if label is None else f"{label}{suffix}", process))
    tests = _entries(spec, "tests")
    plans = {}
    if len(tests) * len(processes) > MAX_TABLES:
        raise InputError(
            f"the study has {len(tests) * len(processes)} tables, above the limit of {MAX_TABLES}"
        )
    for (process_label, process), entry in product(processes, tests):
        options = dict(entry)
        name = options.pop("name", None)
        grid = {key: options.pop(key, spec.get(key, value)) for key, value in _DEFAULTS.items()}
        label = str(options.pop("label", None) or " ".join(map(str, [name, *options.values()])))
        if (label, process_label) in plans:
            raise InputError(
                f"{label!r} under {process_label!r} comes twice; give each its own label"
            )
        try:
            plans[label, process_label] = plan_of(Rates, name, process, options=options, **grid)
        except InputError as error:
            raise InputError(f"test {label!r} under {process_label!r}: {error}") from None
    return plans


def run_study(
    study: PathLike | Mapping[str, Any],
    *,
    threads: int | None = None,
    progress: Progress = None,
    checkpoint: PathLike | None = None,
    executor: Any = None,
) -> Study:
    """Simulate how often each test rejects under each process in a TOML file or a dictionary.

    The study sets `nobs`, and optionally `lags`, `alpha`, `reps`, `seed` and `innovations`. Each of
    its `tests` has a `name`, options and any of those settings; each of its `processes` has a
    `name`, parameters, `ar` and `ma`. Either may have a `label`. Every entry is checked before the
    first runs. The other arguments are those of `critical_values`.

    >>> import fccm_rs as fc
    >>> study = {"nobs": [50, 100], "processes": ["random-walk", "linear-trend"]}
    >>> len(fc.run_study(study | {"tests": ["tmin", {"name": "adf", "trend": "ct"}]}).to_frame())
    8
    """
    if not isinstance(study, Mapping):
        path = as_path("study", study)
        try:
            study = tomllib.loads(path.read_text("utf-8-sig"))
        except ValueError as error:
            raise InputError(f"{path} is not valid TOML: {error}") from None
    plans = _plans(study)
    tables = []
    root = None if checkpoint is None else as_path("checkpoint", checkpoint)
    costs = np.array([sum(plan.costs().values()) * plan.reps for plan in plans.values()])
    with reporting(progress, "study") as report:
        for i, (labels, plan) in enumerate(plans.items()):
            digest = hashlib.sha256(json.dumps(labels).encode()).hexdigest()[:12]
            folder = root and root / f"{plan.cells.design.name}-{digest}"
            piece = part(report, costs[:i].sum() / costs.sum(), costs[i] / costs.sum())
            tables.append(plan.run(as_threads(threads), piece, folder, executor))
    return Study(tuple(plans), tuple(tables))
