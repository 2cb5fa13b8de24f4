"""`fccm diagnose`."""

from __future__ import annotations

from typing import Annotated

import typer

import fccm_rs as fc

from .data import Column, Log, Source, reading
from .options import (
    Alpha,
    Method,
    Order,
    Period,
    Reps,
    SeasonalOrder,
    Seed,
    Threads,
    Trend,
    given,
    orders,
)
from .output import Json, Plot, note, show


@reading
def diagnose(
    source: Source,
    column: Column = None,
    log: Log = False,
    order: Order = None,
    seasonal_order: SeasonalOrder = None,
    period: Period = None,
    trend: Trend = None,
    lags: Annotated[int | None, typer.Option(help="Lag length of the checks.")] = None,
    alpha: Alpha = 0.05,
    method: Method = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Fit an ARIMA model and check it every way, under one verdict.

    \b
    Example:
      fccm diagnose --example airline --log --order 0,1,1 --seasonal-order 0,1,1,12
    """
    series = source.series(column, log)
    found = fc.identify(
        series, **orders(order, seasonal_order), **given(period=period, trend=trend)
    )
    if found.chosen:
        note(f"no --order was given, so {found.model.name} was chosen")
    options = given(lags=lags, method=method, reps=reps, seed=seed, threads=threads)
    show(fc.diagnose(found.model, alpha=alpha, **options), as_json, plot)
