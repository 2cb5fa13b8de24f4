"""`fccm report`."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

import fccm_rs as fc

from .._validation import as_seed
from ..errors import InputError
from .data import Column, Source, reading
from .options import Alpha, ModelLog, Period, Seed, Steps, Threads, Transform, given, transform_of
from .output import Json, note, show


@reading
def report(
    source: Source,
    column: Column = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write.")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, typer.Option(help="The page's heading.")] = None,
    log: ModelLog = False,
    transform: Transform = None,
    steps: Steps = None,
    period: Period = None,
    alpha: Alpha = 0.05,
    seed: Seed = None,
    threads: Threads = None,
    as_json: Json = False,
) -> None:
    """Write one page with the trend verdict, the model, its checks and a forecast.

    \b
    Example:
      fccm report --example airline -o report.html
    """
    if (
        source.file
        and output.exists()
        and Path(source.file).exists()
        and output.samefile(source.file)
    ):
        raise InputError(f"--output would overwrite the data, {source.file}; name another file")
    options = given(
        transform=transform_of(log, transform),
        steps=steps,
        period=period,
        alpha=alpha,
        seed=as_seed(seed),
        title=title,
    )
    flags = given(column=column, **source.flags) | options
    # The file's name alone, since the page travels and its folder is the author's own business.
    words = [Path(source.file).name] if source.file else []
    command = shlex.join(
        [
            "fccm",
            "report",
            *words,
            *(
                word
                for name, value in flags.items()
                for word in (f"--{name.replace('_', '-')}", str(value))
            ),
        ]
    )
    show(
        fc.report(source.series(column), output, threads=threads, command=command, **options),
        as_json,
    )
    note(f"wrote {output}")
