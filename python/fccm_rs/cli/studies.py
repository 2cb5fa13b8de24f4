"""`fccm table` and `fccm power`."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import fccm_rs as fc

from .._validation import as_choice
from ..errors import InputError
from ..simulation.designs import DESIGNS
from ..simulation.processes import PROCESSES
from .options import Form, Method, Reps, Seed, ShowProgress, Threads, given, numbers
from .output import Json, show

Test = Annotated[str, typer.Argument(metavar="TEST", help=f"One of {', '.join(DESIGNS)}.")]
Sizes = Annotated[list[str] | None, typer.Option(help="Sample sizes, such as 30,50,100.")]
Lags = Annotated[list[str] | None, typer.Option(help="Lag lengths, such as 5,10.")]
Levels = Annotated[list[str] | None, typer.Option(help="Levels; 0.05,0.025,0.01 by default.")]
Coefficients = Annotated[list[str] | None, typer.Option(help="Coefficients of the noise.")]


def _grid(nobs: Sizes, lags: Lags, alpha: Levels) -> dict[str, Any]:
    return given(
        nobs=numbers("--nobs", nobs, int) or [30, 50, 100, 250, 500],
        lags=numbers("--lags", lags, int),
        alpha=numbers("--alpha", alpha, float),
    )


def table(
    test: Test = "tmin",
    nobs: Sizes = None,
    lags: Lags = None,
    alpha: Levels = None,
    form: Form = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    progress: ShowProgress = None,
    as_json: Json = False,
) -> None:
    """Simulate a table of critical values.

    \b
    Example:
      fccm table tmin --nobs 30,50,100 --lags 5,10,15
    """
    options = given(form=form, reps=reps, seed=seed, threads=threads, progress=progress)
    show(fc.critical_values(test, **_grid(nobs, lags, alpha), **options), as_json)


def power(
    test: Test = "tmin",
    process: Annotated[str, typer.Option(help=f"One of {', '.join(PROCESSES)}.")] = "linear-trend",
    ar: Coefficients = None,
    ma: Coefficients = None,
    shift: Annotated[
        float | None, typer.Option(help="Size of a level shift; 1.5 by default.")
    ] = None,
    nobs: Sizes = None,
    lags: Lags = None,
    alpha: Levels = None,
    form: Form = None,
    method: Method = None,
    reps: Reps = None,
    seed: Seed = None,
    threads: Threads = None,
    progress: ShowProgress = None,
    as_json: Json = False,
) -> None:
    """Simulate how often a test rejects: its power, or its size under the null.

    \b
    Example:
      fccm power tmin --process linear-trend --ar 0.5 --nobs 50,100
    """
    kind = PROCESSES[as_choice("--process", process, PROCESSES)]
    if shift is not None and kind is not fc.LevelShift:
        raise InputError("--shift goes with --process level-shift")
    noise = fc.Arma(numbers("--ar", ar, float) or (), numbers("--ma", ma, float) or ())
    source = kind(**given(noise=noise, size=shift))
    options = given(
        form=form, method=method, reps=reps, seed=seed, threads=threads, progress=progress
    )
    show(fc.rejection_rates(test, source, **_grid(nobs, lags, alpha), **options), as_json)
