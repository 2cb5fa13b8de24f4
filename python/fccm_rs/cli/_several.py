"""`fccm transfer` and `fccm cointegration`."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import fccm_rs as fc

from .._base.validation import as_choice
from ..errors import InputError
from ..results import Result
from ._data import Log, Source
from ._options import MODEL, SIMULATION, Settings, numbers, verb
from ._output import Json, Plot, show
from ._test import ColumnList, run_once


def _input(text: str) -> tuple[str, list[Any]]:
    name, colon, shape = text.rpartition(":")
    if not colon or not shape.replace(",", "").isdigit():
        return text, []
    found = numbers("--input", [shape], int) or []
    if len(found) > 3:
        raise InputError(f"--input takes NAME:delay,numerator,denominator, not {text!r}")
    return name, found


@verb(*MODEL, "method", "steps", "alpha")
def transfer(
    source: Source,
    settings: Settings,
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
    steps = settings.pop("steps", None)
    fit = fc.fit_transfer(y, drivers, **settings)
    results: dict[str, Result] = {"fit": fit, "diagnosis": fc.diagnose(fit, alpha=fit.alpha)}
    if steps is not None:
        results["forecast"] = fit.forecast(steps, alpha=fit.alpha)
    show(results, as_json, plot, results.get("forecast", fit))


@verb("lags", "deterministic", "period", "trend", "alpha", "method", *SIMULATION)
def cointegration(
    source: Source,
    settings: Settings,
    column: ColumnList = None,
    log: Log = False,
    test: Annotated[str, typer.Option(help="johansen or engle-granger.")] = "johansen",
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Find the long-run relations that bind several series.

    \b
    Example:
      fccm cointegration --example denmark --deterministic restricted-constant --period 4
    """
    as_choice("--test", test, ("johansen", "engle-granger"))
    run_once(test, settings, source, column or [], log, as_json, plot)
