"""`fccm transfer`, `cointegration` and `var`."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import fccm_rs as fc

from .._base.validation import as_choice
from ..errors import InputError
from ..multivariate import require_rows_for_checked_var
from ..results import Result
from ._data import Log, Source, logged
from ._options import MODEL, SIMULATION, Settings, numbers, options_set, verb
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


@verb(*MODEL, "method", "steps", "alpha", takes_gaps=True)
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
            kind(int(at) if at.isdigit() and int(at) < len(y) else source.date(at))
            for at in dates or []
        ]
    steps = settings.pop("steps", None)
    fit = fc.fit_transfer(y, drivers, **settings)
    results: dict[str, Result] = {"fit": fit, "diagnosis": fc.diagnose(fit, alpha=fit.alpha)}
    if steps is not None:
        results["forecast"] = fit.forecast(steps, alpha=fit.alpha)
    show(results, as_json, plot, results.get("forecast", fit))


Lags = Annotated[
    str | None, typer.Option(help="A number, auto, or the only lags to use, such as 1+4.")
]
Regressors = Annotated[
    list[str] | None, typer.Option("--regressor", help="An outside column; repeat it for several.")
]
Responses = Annotated[
    int | None,
    typer.Option(help="Also give the structural responses and variance shares this far."),
]


def _lags(text: str | None) -> Settings:
    if text is None or text == "auto":
        return options_set(lags=text)
    found = numbers("--lags", [text.replace("+", " ")], int) or [0]
    return {"lags": found if len(found) > 1 or "+" in text else found[0]}


def _data(
    source: Source, columns: list[str] | None, outside: list[str] | None, log: bool
) -> tuple[dict[str, Any], Settings]:
    """The series by name, and the regressors as an option. Those are never logged."""
    if outside and not columns:
        raise InputError("with --regressor, name each series with --column")
    if not outside:
        return {one.name: one for one in source.together(columns, log)}, {}
    found = {one.name: one for one in source.together([*(columns or []), *outside], False)}
    names = list(found)[: len(columns or [])]
    series = {name: logged(found.pop(name)) if log else found.pop(name) for name in names}
    return series, {"regressors": found}


def _renamed(data: dict[str, Any], prefix: str) -> dict[str, Any]:
    """So that no figure in logs or in changes passes for one of the series itself."""
    return {f"{prefix}{name}": series for name, series in data.items()}


def _changes(data: dict[str, Any]) -> dict[str, Any]:
    return _renamed({name: series.diff().iloc[1:] for name, series in data.items()}, "change in ")


def _from_model(
    fit: Any, run: Settings, steps: int | None, responses: int | None
) -> dict[str, Result]:
    """A vector model, its checks, and what was asked of it."""
    results: dict[str, Result] = {"fit": fit}
    if fit.model.order:
        results["diagnosis"] = fc.diagnose(fit, **run)
    if responses is not None:
        results["responses"] = fit.responses(responses, structural=True, **run)
        results["variance_shares"] = fit.variance_shares(max(responses, 1), **run)
    if steps is not None:
        if fit.model.terms.regressors:
            raise InputError("--steps needs the regressors' future; forecast from Python")
        results["forecast"] = fit.forecast(steps, method="bootstrap", **run)
    return results


def _drawn(results: dict[str, Result]) -> Result:
    return results.get("forecast") or results.get("responses") or results["fit"]


@verb("deterministic", "period", "trend", "alpha", "method", "steps", *SIMULATION)
def cointegration(
    source: Source,
    settings: Settings,
    column: ColumnList = None,
    log: Log = False,
    lags: Lags = None,
    regressor: Regressors = None,
    rank: Annotated[
        int | None, typer.Option(help="The rank to go on with, if not the test's.")
    ] = None,
    responses: Responses = None,
    test: Annotated[str, typer.Option(help="johansen or engle-granger.")] = "johansen",
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Find the long-run relations that bind several series; with --steps, go on to a forecast.

    With --steps, --responses or --rank, the lags are chosen, any season gets dummies, the
    p-values are simulated, and the error-correction model of the rank found is fitted and checked.

    \b
    Examples:
      fccm cointegration --example denmark --deterministic restricted-constant --period 4
      fccm cointegration --example denmark --steps 8 --plot denmark.png
    """
    steps = settings.pop("steps", None)
    goes_on = (steps, responses, rank) != (None, None, None)
    settings |= _lags(lags)
    if as_choice("--test", test, ("johansen", "engle-granger")) == "engle-granger":
        if goes_on or regressor:
            raise InputError("--steps, --responses, --rank and --regressor go with --test johansen")
        if lags == "auto":
            del settings["lags"]
        run_once(test, settings, source, column or [], log, as_json, plot)
        return
    if "trend" in settings:
        raise InputError("--trend does not go with --test johansen")
    data, outside = _data(source, column, regressor, log)
    if not goes_on:
        show(fc.johansen_test(data, **settings, **outside), as_json, plot)
        return
    usual: Settings = {"lags": "auto", "method": "simulate", "period": None}
    data = _renamed(data, "log " * log)
    ranks = fc.johansen_test(data, **usual | settings, **outside)
    model = (ranks.rank if rank is None else rank, ranks.lags, ranks.deterministic)
    fit = fc.fit_vecm(data, *model, period=ranks.period, **outside)  # type: ignore[arg-type]
    run = {name: settings[name] for name in ("alpha", *SIMULATION) if name in settings}
    results = {"ranks": ranks} | _from_model(fit, run, steps, responses)
    show(results, as_json, plot, _drawn(results))


@verb("trend", "period", "criterion", "alpha", "steps", *SIMULATION)
def var(
    source: Source,
    settings: Settings,
    column: ColumnList = None,
    log: Log = False,
    difference: Annotated[
        bool, typer.Option("--difference", help="Model the changes, of any regressor too.")
    ] = False,
    lags: Lags = None,
    regressor: Regressors = None,
    responses: Responses = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Fit and check a vector autoregression of stationary series, with responses or a forecast.

    \b
    Example:
      fccm var --example series-m --difference --responses 8 --plot responses.png
    """
    data, outside = _data(source, column, regressor, log)
    data = _renamed(data, "log " * log)
    if difference:
        data = _changes(data)
        outside = {option: _changes(regressors) for option, regressors in outside.items()}
    steps = settings.pop("steps", None)
    run = {name: settings.pop(name) for name in ("alpha", *SIMULATION) if name in settings}
    model = settings | outside | _lags(None if lags == "auto" else lags)
    terms = (model.get("trend", "c"), model.get("period"), model.get("regressors"))
    require_rows_for_checked_var(data, model.get("lags"), *terms)
    fit = fc.fit_var(data, **model)
    results = _from_model(fit, run, steps, responses)
    show(results, as_json, plot, _drawn(results))
