"""`fccm forecast`."""

from __future__ import annotations

from typing import Annotated

import typer

import fccm_rs as fc

from .data import Column, Source, reading
from .options import (
    Alpha,
    ModelLog,
    Order,
    Period,
    SeasonalOrder,
    Seed,
    Steps,
    Threads,
    Transform,
    Trend,
    given,
    orders,
    transform_of,
)
from .output import Json, Plot, show


@reading
def forecast(
    source: Source,
    column: Column = None,
    log: ModelLog = False,
    transform: Transform = None,
    steps: Steps = None,
    order: Order = None,
    seasonal_order: SeasonalOrder = None,
    period: Period = None,
    trend: Trend = None,
    criterion: Annotated[str | None, typer.Option(help="aic, bic or hq.")] = None,
    volatility: Annotated[str | None, typer.Option(help="auto, or a model such as garch.")] = None,
    alpha: Alpha = 0.05,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Transform, identify, fit, check and forecast a series.

    \b
    Example:
      fccm forecast --example airline --steps 12 --plot fan.png
    """
    options = orders(order, seasonal_order) | given(
        transform=transform_of(log, transform),
        period=period,
        trend=trend,
        criterion=criterion,
        volatility=volatility,
        seed=seed,
        threads=threads,
    )
    show(
        fc.forecast(source.series(column), steps, alpha=alpha, **options),
        as_json,
        plot,
    )
