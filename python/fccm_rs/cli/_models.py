"""The verbs of one series' model: identify, diagnose, outliers, forecast, backtest and report."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer
from numpy.typing import ArrayLike

import fccm_rs as fc

from .._base.collection import Many
from .._base.files import require_writable
from .._base.many import samples_of
from .._base.sample import Sample
from .._base.timeline import Absent, Timeline
from .._base.validation import as_seed
from .._base.warning import silenced
from ..errors import FccmWarning, InputError
from ..workflows import default_steps
from ._data import Column, Log, Source
from ._options import MODEL, SIMULATION, Settings, dashed, options_set, verb
from ._output import Json, Plot, deliver_frame, frame_destination, note, show
from ._studies import Scheduler, cluster

ModelLog = Annotated[
    bool, typer.Option("--log", help="Model the logarithm; forecast in the original units.")
]
Combine = Annotated[
    bool | None,
    typer.Option(
        "--combine/--one-model", help="Weigh all the models, as --all-columns does by default."
    ),
]


_OF_MANY = {"steps", "period", "outliers", "combine", "absent", "alpha", "threads"}


def _longest_season(columns: Mapping[str, ArrayLike], absent: Absent) -> int:
    samples = samples_of(Many(None, list(columns.values())), absent)
    calendars = {one.calendar: len(one.values) for one in samples if isinstance(one, Sample)}
    return max((Timeline(*pair, absent).season for pair in calendars.items()), default=1)


def _with_log(settings: Settings, log: bool) -> Settings:
    if log and "transform" in settings:
        raise InputError("--log is --transform log; give one of the two")
    return {"transform": "log"} | settings if log else settings


@verb(*MODEL, "max_lag", "alpha", "method", *SIMULATION, takes_gaps=True)
def identify(
    source: Source,
    settings: Settings,
    column: Column = None,
    log: Log = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Check an ARIMA model and suggest better ones; with no order, choose one.

    \b
    Example:
      fccm identify --example airline --log --order 1,1,0 --seasonal-order 1,1,0,12
    """
    show(fc.identify(source.series(column, log), **settings), as_json, plot)


@verb(*MODEL, "lags", "alpha", "method", *SIMULATION, takes_gaps=True)
def diagnose(
    source: Source,
    settings: Settings,
    column: Column = None,
    log: Log = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Fit an ARIMA model and check it every way, under one verdict.

    \b
    Example:
      fccm diagnose --example airline --log --order 0,1,1 --seasonal-order 0,1,1,12
    """
    model = {name: settings.pop(name) for name in (*MODEL, "absent") if name in settings}
    found = fc.identify(source.series(column, log), **model)
    if found.chosen:
        note(f"no --order was given, so {found.model.name} was chosen")
    show(fc.diagnose(found.model, **settings), as_json, plot)


@verb(*MODEL, "alpha", "seed", "threads", takes_gaps=True)
def outliers(
    source: Source,
    settings: Settings,
    column: Column = None,
    log: Log = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Find pulses, steps and decays, and estimate them with the model.

    \b
    Example:
      fccm outliers --example nile
    """
    show(fc.find_outliers(source.series(column, log), **settings), as_json, plot)


@verb(
    "transform",
    "steps",
    *MODEL,
    "criterion",
    "outliers",
    "volatility",
    "alpha",
    "seed",
    "threads",
    takes_gaps=True,
)
def forecast(
    source: Source,
    settings: Settings,
    column: Column = None,
    log: ModelLog = False,
    combine: Combine = None,
    all_columns: Annotated[
        bool, typer.Option("--all-columns", help="Forecast every column, into one tidy table.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="With --all-columns: a .csv or .parquet file."),
    ] = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Choose a model, check it and forecast a series; or forecast every column.

    \b
    Examples:
      fccm forecast --example airline --steps 12 --plot fan.png
      fccm forecast --example denmark --all-columns --steps 4
    """
    settings = _with_log(settings, log) | options_set(combine=combine)
    if not all_columns and not (source.names_a_panel and column is None):
        if output or scheduler:
            raise InputError("--output and --scheduler go with --all-columns")
        show(fc.forecast(source.series(column), **settings), as_json, plot)
        return
    alone = settings.keys() - _OF_MANY
    if alone := alone | options_set(column=column, plot=plot).keys():
        raise InputError(f"--all-columns does not go with {dashed(min(alone))}")
    if output:
        source.require_other(output)
        require_writable(frame_destination(output))
    columns, refused = source.every_column(False)
    steps = settings.pop("steps", None)
    if steps is None:
        season = settings.get("period") or _longest_season(columns, settings.get("absent", "gap"))
        steps = default_steps(None, season)
    with cluster(scheduler) as executor, silenced(FccmWarning):
        rows = fc.forecast_many(columns, steps, executor=executor, **settings)
    rows["error"] = (
        rows["series"]
        .map(refused)
        .astype(object)
        .where(rows["series"].isin(refused), rows["error"])
    )
    for name, error in (
        rows.dropna(subset="error").groupby("series", sort=False)["error"].first().items()
    ):
        note(f"{name} has no forecast: {error}")
    for line in rows.attrs["notes"]:
        note(line)
    deliver_frame(rows, output, as_json)


@verb("transform", "steps", *MODEL, "criterion", "outliers", "alpha", takes_gaps=True)
def backtest(
    source: Source,
    settings: Settings,
    column: Column = None,
    log: ModelLog = False,
    combine: Combine = None,
    origins: Annotated[
        int | None, typer.Option(help="How many origins; up to 12 by default.")
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Forecast from earlier origins, and score the errors beside the naive forecast's.

    \b
    Example:
      fccm backtest --example airline --steps 6 --origins 5
    """
    settings = _with_log(settings, log) | options_set(combine=combine)
    show(fc.backtest(source.series(column), origins=origins, **settings), as_json, plot)


@verb("transform", "steps", "period", "alpha", "seed", "title", "threads")
def report(
    source: Source,
    settings: Settings,
    column: Column = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write.")] = Path(
        "report.html"
    ),
    log: ModelLog = False,
    as_json: Json = False,
) -> None:
    """Write one page with the trend verdict, the model, its checks and a forecast.

    \b
    Example:
      fccm report --example airline -o report.html
    """
    source.require_other(output)
    threads = settings.pop("threads", None)
    settings = _with_log(settings, log)
    settings |= {"alpha": settings.get("alpha", 0.05), "seed": as_seed(settings.get("seed"))}
    # The file's name alone, since the page travels and its folder is the author's own business.
    words = ["fccm", "report", *([Path(source.file).name] if source.file else [])]
    for name, value in options_set(column=column, **source.flags, **settings).items():
        words += [
            word
            for one in (value if isinstance(value, list) else [value])
            for word in (dashed(name), str(one))
        ]
    series = source.series(column)
    if source.flags["gaps"] == "close":
        settings["absent"] = "skip"
    show(fc.report(series, output, threads=threads, command=shlex.join(words), **settings), as_json)
    note(f"wrote {output}")
