"""`fccm trend`."""

from __future__ import annotations

from typing import Annotated

import typer

import fccm_rs as fc

from .._validation import as_choice
from .data import Column, Example, File, Log, load_series
from .options import Alpha, Form, Method, Reps, Seed, Threads, given
from .output import Json, show

TESTS = ("tmin", "ta")


def trend(
    file: File = None,
    column: Column = None,
    example: Example = None,
    log: Log = False,
    test: Annotated[str, typer.Option(help=f"One of {', '.join(TESTS)}.")] = TESTS[0],
    lags: Annotated[int | None, typer.Option(help="Lag length.")] = None,
    alpha: Alpha = 0.05,
    method: Method = None,
    form: Form = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
) -> None:
    """Tell a random walk with drift from a line plus noise.

    \b
    Example:
      fccm trend --example nelson-plosser --column gnp.r --log
    """
    function = getattr(fc, f"{as_choice('--test', test, TESTS)}_test")
    options = given(lags=lags, method=method, form=form, reps=reps, seed=seed, threads=threads)
    show(function(load_series(file, example, column, log), alpha=alpha, **options), as_json)
