"""`fccm transfer` and `fccm cointegration`."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import fccm_rs as fc

from .._validation import as_choice
from ..errors import InputError
from .data import Log, Source, reading
from .options import (
    Alpha,
    Method,
    Order,
    Period,
    Reps,
    SeasonalOrder,
    Seed,
    Steps,
    Threads,
    Trend,
    given,
    numbers,
    orders,
)
from .output import Json, Plot, show, show_all


def _input(text: str) -> tuple[str, list[Any]]:
    name, colon, shape = text.rpartition(":")
    if not colon or not shape.replace(",", "").isdigit():
        return text, []
    found = numbers("--input", [shape], int) or []
    if len(found) > 3:
        raise InputError(f"--input takes NAME:delay,numerator,denominator, not {text!r}")
    return name, found


@reading
def transfer(
    source: Source,
    column: Annotated[str | None, typer.Option(help="The output's column.")] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input",
            help="An input's column, or NAME:delay,numerator,denominator. Repeat for several.",
        ),
    ] = None,
    pulse: Annotated[
        list[str] | None, typer.Option(help="The date or position of a one-off event.")
    ] = None,
    step: Annotated[
        list[str] | None, typer.Option(help="The date or position of a lasting change.")
    ] = None,
    log: Log = False,
    order: Order = None,
    seasonal_order: SeasonalOrder = None,
    period: Period = None,
    trend: Trend = None,
    method: Annotated[str | None, typer.Option(help="exact or css.")] = None,
    steps: Steps = None,
    alpha: Alpha = 0.05,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Fit and check a transfer function from inputs to an output; with --steps, forecast it.

    \b
    Examples:
      fccm transfer --example series-m --column sales --input lead
      fccm transfer --example series-m --column sales --input lead:3,0,1 --order 0,1,1 --steps 6
    """
    shapes = [_input(text) for text in inputs or []]
    if (column is None and shapes) or not (shapes or pulse or step):
        raise InputError(
            "name the output with --column, and at least one --input, --pulse or --step"
        )
    y, *series = source.together([column, *(name for name, _ in shapes)], log)
    drivers = [
        fc.Input(x, *(shape + [None] * 3)[:3]) for x, (_, shape) in zip(series, shapes, strict=True)
    ]
    for kind, dates in [(fc.Input.pulse, pulse), (fc.Input.step, step)]:
        drivers += [
            kind(int(at) if at.isdigit() and int(at) < len(y) else at) for at in dates or []
        ]
    options = orders(order, seasonal_order) | given(period=period, trend=trend, method=method)
    fit = fc.fit_transfer(y, drivers, alpha=alpha, **options)
    results: dict[str, Any] = {"fit": fit, "diagnosis": fc.diagnose(fit, alpha=alpha)}
    if steps is not None:
        results["forecast"] = fit.forecast(steps, alpha=alpha)
    show_all(results, as_json, plot, results.get("forecast", fit))


@reading
def cointegration(
    source: Source,
    column: Annotated[
        list[str] | None, typer.Option(help="A column to use; repeat for each. All by default.")
    ] = None,
    log: Log = False,
    test: Annotated[str, typer.Option(help="johansen or engle-granger.")] = "johansen",
    lags: Annotated[int | None, typer.Option(help="Lagged differences.")] = None,
    deterministic: Annotated[
        str | None,
        typer.Option(help="none, restricted-constant, constant, restricted-trend or trend."),
    ] = None,
    period: Annotated[
        int | None, typer.Option(help="Add centred dummies for this many seasons.")
    ] = None,
    trend: Trend = None,
    alpha: Alpha = 0.05,
    method: Method = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Find the long-run relations that bind several series.

    \b
    Example:
      fccm cointegration --example denmark --deterministic restricted-constant --period 4
    """
    data = {series.name: series for series in source.together(column, log)}
    options = given(
        deterministic=deterministic,
        period=period,
        method=method,
        reps=reps,
        seed=seed,
        threads=threads,
    )
    if as_choice("--test", test, ("johansen", "engle-granger")) == "johansen":
        if trend:
            raise InputError("--trend goes with --test engle-granger; use --deterministic")
        show(fc.johansen_test(data, alpha=alpha, **options | given(lags=lags)), as_json, plot)
        return
    for name in options | given(plot=plot):
        raise InputError(f"--{name} does not go with --test engle-granger")
    show(fc.engle_granger_test(data, alpha=alpha, **given(trend=trend, lags=lags)), as_json)
