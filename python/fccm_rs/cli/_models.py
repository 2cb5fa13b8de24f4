"""`fccm identify`, `diagnose`, `outliers`, `forecast` and `report`: one series' model."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

import fccm_rs as fc

from .._base.validation import as_seed
from ..errors import InputError
from ._data import Column, Log, Source
from ._options import MODEL, SIMULATION, Settings, dashed, options_set, verb
from ._output import Json, Plot, note, show

ModelLog = Annotated[
    bool, typer.Option("--log", help="Model the logarithm; forecast in the original units.")
]


def _with_log(settings: Settings, log: bool) -> Settings:
    if log and "transform" in settings:
        raise InputError("--log is --transform log; give one of the two")
    return {"transform": "log"} | settings if log else settings


@verb(*MODEL, "max_lag", "alpha", "method", *SIMULATION)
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


@verb(*MODEL, "lags", "alpha", "method", *SIMULATION)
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
    model = {name: settings.pop(name) for name in MODEL if name in settings}
    found = fc.identify(source.series(column, log), **model)
    if found.chosen:
        note(f"no --order was given, so {found.model.name} was chosen")
    show(fc.diagnose(found.model, **settings), as_json, plot)


@verb(*MODEL, "alpha", "seed", "threads")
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


@verb("transform", "steps", *MODEL, "criterion", "volatility", "alpha", "seed", "threads")
def forecast(
    source: Source,
    settings: Settings,
    column: Column = None,
    log: ModelLog = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Transform, identify, fit, check and forecast a series.

    \b
    Example:
      fccm forecast --example airline --steps 12 --plot fan.png
    """
    settings = _with_log(settings, log)
    show(fc.forecast(source.series(column), **settings), as_json, plot)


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
    file = Path(source.file) if source.file else None
    if file and file.exists() and output.exists() and output.samefile(file):
        raise InputError(f"--output would overwrite the data, {source.file}; name another file")
    threads = settings.pop("threads", None)
    settings = _with_log(settings, log)
    settings |= {"alpha": settings.get("alpha", 0.05), "seed": as_seed(settings.get("seed"))}
    # The file's name alone, since the page travels and its folder is the author's own business.
    words = ["fccm", "report", *([file.name] if file else [])]
    for name, value in options_set(column=column, **source.flags, **settings).items():
        words += [dashed(name), str(value)]
    series = source.series(column)
    show(fc.report(series, output, threads=threads, command=shlex.join(words), **settings), as_json)
    note(f"wrote {output}")
