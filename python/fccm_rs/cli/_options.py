"""The flags that verbs hand on to the library, and the decorator that gives a verb its flags."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import fields
from typing import Annotated, Any, TypeVar

import typer

from ..errors import InputError
from ..estimation import TREND
from ..simulation import Design
from ._data import FILE, READING, REPEATABLE, Source

T = TypeVar("T")
Settings = dict[str, Any]
"""The flags that the user set, so that the library's defaults serve for the rest."""

SIMULATION = ("reps", "seed", "threads")
MODEL = ("order", "seasonal_order", "period", "trend")
_SPELLINGS = {"progress": ["--progress/--no-progress"], "date_column": ["--date-column", "--date"]}
_ABSENT = {"zero": "zero", "close": "skip"}
_SHARED: dict[str, tuple[type, str]] = {
    "alpha": (float, "Significance level; 0.05 by default."),
    "criterion": (str, "aic, bic or hq."),
    "deterministic": (str, "none, restricted-constant, constant, restricted-trend or trend."),
    "lags": (int, "Lag length."),
    "max_lag": (int, "Reach of the correlogram."),
    "method": (str, "How p-values are found, or a transfer function is fitted."),
    "order": (str, "p,d,q such as 0,1,1. Lags joined by + are a subset, as in 0,1,1+4."),
    "outliers": (str, "auto to set stray values aside, or none."),
    "period": (int, "Length of the season."),
    "progress": (bool, "Show progress; by default only on a terminal."),
    "reps": (int, "Replications to simulate."),
    "seasonal_order": (str, "P,D,Q,s such as 0,1,1,12."),
    "seed": (int, "Seed of the simulation; fixed by default."),
    "steps": (int, "How far to forecast."),
    "threads": (int, "The most threads to use; all by default."),
    "title": (str, "The page's heading."),
    "transform": (str, "auto, none, log, sqrt, logit or anscombe."),
    "trend": (str, TREND),
    "volatility": (str, "auto, or a model such as garch."),
}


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


def options_set(**options: Any) -> Settings:
    return {name: value for name, value in options.items() if value is not None}


def dashed(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _parsed(name: str, value: Any, guess_type: bool) -> object:
    if name in ("order", "seasonal_order", "larger"):  # 0,1,1+4 is [0, 1, [1, 4]]
        words = value.strip("()").replace(",", " ").split()
        entries = [numbers(dashed(name), [word.replace("+", " ")], int) or [0] for word in words]
        return [lags if "+" in word else lags[0] for lags, word in zip(entries, words, strict=True)]
    if not guess_type or value is True:
        return value
    if name in ("held", "breaks", "cause", "effect", "at") and "," in value:
        return [_parsed(name, word, True) for word in value.split(",") if word]
    for kind in (int, float):
        with suppress(ValueError):
            return kind(value)
    return value


def _parameter(name: str, annotation: object) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _flag(name: str, kind: Any, meaning: str) -> inspect.Parameter:
    spellings = _SPELLINGS.get(name, [dashed(name)])
    return _parameter(name, Annotated[kind | None, typer.Option(*spellings, help=meaning)])


def verb(
    *shared: str, tests: Iterable[type[Design]] = (), takes_gaps: bool = False
) -> Callable[[Callable[..., None]], Any]:
    """Gives a verb flags through three of its arguments.

    `source` brings FILE and the reading flags, `settings` the `shared` flags named, and `options`
    a flag for every option of the `tests`. If it `takes_gaps`, --gaps also sets `absent`.
    """
    declared = {one.name: one for test in tests for one in fields(test)}
    groups = {
        "source": [
            _parameter("file", FILE),
            *(_flag(n, list[str] if n in REPEATABLE else str, text) for n, text in READING.items()),
        ],
        "settings": [_flag(name, *_SHARED[name]) for name in shared],
        "options": [
            _flag(name, bool if one.default is False else str, one.metadata["meaning"])
            for name, one in declared.items()
        ],
    }

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        own = inspect.signature(function, eval_str=True).parameters

        @functools.wraps(function)
        def run(**arguments: Any) -> None:
            for group in groups.keys() & own.keys():
                values = {one.name: arguments.pop(one.name) for one in groups[group]}
                if group == "source":
                    arguments[group] = Source(values.pop("file"), values, takes_gaps)
                else:
                    values = options_set(**values)
                    arguments[group] = {
                        n: _parsed(n, v, group == "options") for n, v in values.items()
                    }
            if takes_gaps and (absent := _ABSENT.get(arguments["source"].flags["gaps"])):
                arguments["settings"]["absent"] = absent
            function(**arguments)

        flags = [
            flag
            for name, one in own.items()
            for flag in groups.get(name, [one.replace(kind=one.KEYWORD_ONLY)])
        ]
        run.__dict__["__signature__"] = inspect.Signature(flags)
        run.__annotations__ = {flag.name: flag.annotation for flag in flags}
        return run

    return decorate
