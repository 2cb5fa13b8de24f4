"""`fccm trend`."""

from __future__ import annotations

import inspect
from typing import Annotated, Any

import typer

import fccm_rs as fc

from .._validation import as_choice
from ..errors import InputError
from .data import Column, Log, Source, reading
from .options import (
    Alpha,
    Form,
    MaxLags,
    Method,
    NoiseOrder,
    Period,
    Reps,
    Seed,
    Select,
    Threads,
    Trend,
    Wild,
    given,
    orders,
)
from .output import Json, Plot, show, show_rows

TESTS = ("trend", "tmin", "ta", "qmin", "adf", "dfgls", "pp", "kpss", "zivot-andrews")


@reading
def trend(
    source: Source,
    column: Column = None,
    log: Log = False,
    all_columns: Annotated[
        bool, typer.Option("--all-columns", help="Test every column; a row for each.")
    ] = False,
    adjust: Annotated[str | None, typer.Option(help="With --all-columns: fdr or by.")] = None,
    test: Annotated[str, typer.Option(help=f"One of {', '.join(TESTS)}.")] = TESTS[0],
    lags: Annotated[int | None, typer.Option(help="Lag length of a single test.")] = None,
    max_lags: MaxLags = None,
    select: Select = None,
    terms: Trend = None,
    order: NoiseOrder = None,
    period: Period = None,
    alpha: Alpha = 0.05,
    method: Method = None,
    form: Form = None,
    wild: Wild = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Say whether the trend is stochastic or deterministic: difference or detrend?

    \b
    Examples:
      fccm trend --example nelson-plosser --column gnp.r --log
      fccm trend --example nelson-plosser --column gnp.r --log --test qmin --order 1,0
      fccm trend --example nelson-plosser --all-columns --log
    """
    function = getattr(fc, f"{as_choice('--test', test, TESTS).replace('-', '_')}_test")
    options: dict[str, Any] = orders(order) | given(
        lags=lags,
        max_lags=max_lags,
        select=select,
        trend=terms,
        period=period,
        method=method,
        form=form,
        wild=wild,
        reps=reps,
        seed=seed,
        threads=threads,
    )
    for name in options.keys() - inspect.signature(function).parameters.keys():
        raise InputError(f"--{name.replace('_', '-')} does not go with --test {test}")
    if all_columns:
        if column or plot:
            raise InputError("--all-columns goes with neither --column nor --plot")
        columns: dict[str, Any] = {}
        refused = {}
        for name in source.sheet.names():
            try:
                columns[name] = source.series(name, log)
            except InputError as error:
                columns[name], refused[name] = [], str(error)
        if len(refused) == len(columns):
            raise InputError(next(iter(refused.values()), "no column holds data"))
        rows = fc.batch(test, columns, alpha=alpha, adjust=adjust, **options)
        rows.loc[list(refused), "error"] = list(refused.values())
        show_rows(rows, as_json)
        return
    if adjust:
        raise InputError("--adjust goes with --all-columns")
    series = source.series(column, log)
    result = function(series, alpha=alpha, **options)
    show(
        result, as_json, plot, None if test == "trend" or not plot else fc.trend_diagnostic(series)
    )
