"""Options that several verbs share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

from ..errors import InputError

T = TypeVar("T")

Alpha = Annotated[float, typer.Option(help="Significance level.")]
Form = Annotated[str | None, typer.Option(help="box-pierce or ljung-box.")]
Method = Annotated[str | None, typer.Option(help="How p-values are found, such as asymptotic.")]
Order = Annotated[
    str | None,
    typer.Option(help="p,d,q such as 0,1,1. Lags joined by + are a subset, as in 0,1,1+4."),
]
SeasonalOrder = Annotated[str | None, typer.Option(help="P,D,Q,s such as 0,1,1,12.")]
Period = Annotated[
    int | None, typer.Option(help="Length of the season; by default from the dates.")
]
Trend = Annotated[
    str | None, typer.Option("--trend", help="n (no terms), c (a constant) or ct (a line).")
]
NoiseOrder = Annotated[str | None, typer.Option(help="p,q of the ARMA noise, such as 1,0.")]
MaxLags = Annotated[int | None, typer.Option(help="The most lags that a search may choose.")]
Select = Annotated[str | None, typer.Option(help="How lags are chosen: aic, bic, maic or t-stat.")]
Wild = Annotated[
    bool | None,
    typer.Option("--wild", help="With --method bootstrap: allow for changing variance."),
]
Steps = Annotated[int | None, typer.Option(help="How far to forecast.")]
ModelLog = Annotated[
    bool, typer.Option("--log", help="Model the logarithm; forecast in the original units.")
]
Transform = Annotated[str | None, typer.Option(help="auto, none, log, sqrt, logit or anscombe.")]
Reps = Annotated[int | None, typer.Option(help="Replications to simulate.")]
Seed = Annotated[int | None, typer.Option(help="Seed of the simulation; fixed by default.")]
Threads = Annotated[int | None, typer.Option(help="The most threads to use; all by default.")]
ShowProgress = Annotated[
    bool | None,
    typer.Option("--progress/--no-progress", help="Show progress; by default only on a terminal."),
]


def numbers(flag: str, texts: list[str] | None, kind: Callable[[str], T]) -> list[T] | None:
    """The values of an option that may be repeated or hold a comma-separated list."""
    if not texts:
        return None
    try:
        return [kind(word) for text in texts for word in text.replace(",", " ").split()]
    except ValueError:
        wanted = "whole numbers" if kind is int else "numbers"
        raise InputError(
            f"{flag} takes {wanted} separated by commas, not {' '.join(texts)!r}"
        ) from None


def given(**options: Any) -> dict[str, Any]:
    """The options that the user set, so that the library's defaults serve for the rest."""
    return {name: value for name, value in options.items() if value is not None}


def orders(order: str | None, seasonal_order: str | None = None) -> dict[str, Any]:
    """The orders that the user set, as the library takes them."""
    parsed: dict[str, Any] = {}
    for name, text in given(order=order, seasonal_order=seasonal_order).items():
        flag, words = f"--{name.replace('_', '-')}", text.strip("()").replace(",", " ").split()
        entries = [numbers(flag, [word.replace("+", " ")], int) or [0] for word in words]
        parsed[name] = [e if "+" in word else e[0] for e, word in zip(entries, words, strict=True)]
    return parsed


def transform_of(log: bool, transform: str | None) -> str | None:
    """The transform that --log or --transform names."""
    if log and transform:
        raise InputError("--log is --transform log; give one of the two")
    return "log" if log else transform
