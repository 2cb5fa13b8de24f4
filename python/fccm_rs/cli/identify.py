"""`fccm identify`."""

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
from .output import Json, Plot, show


@reading
def identify(
    source: Source,
    column: Column = None,
    log: Log = False,
    order: Order = None,
    seasonal_order: SeasonalOrder = None,
    period: Period = None,
    trend: Trend = None,
    max_lag: Annotated[int | None, typer.Option(help="Reach of the correlogram.")] = None,
    alpha: Alpha = 0.05,
    method: Method = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Check an ARIMA model and suggest better ones; with no order, choose one.

    \b
    Example:
      fccm identify --example airline --log --order 1,1,0 --seasonal-order 1,1,0,12
    """
    options = given(
        period=period,
        trend=trend,
        max_lag=max_lag,
        method=method,
        reps=reps,
        seed=seed,
        threads=threads,
    )
    series = source.series(column, log)
    show(
        fc.identify(series, alpha=alpha, **orders(order, seasonal_order), **options), as_json, plot
    )
