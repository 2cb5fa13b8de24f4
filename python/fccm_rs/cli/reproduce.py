"""`fccm reproduce`."""

from __future__ import annotations

from typing import Annotated

import typer

import fccm_rs as fc

from .options import Seed, ShowProgress, Threads, numbers
from .output import Json, show


def reproduce(
    table: Annotated[
        list[str] | None, typer.Option(help="Tables to show cell by cell, such as 4.7.")
    ] = None,
    source: Annotated[str | None, typer.Option(help="castano or rivera; both by default.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="A tenth of the replications.")] = False,
    seed: Seed = None,
    threads: Threads = None,
    progress: ShowProgress = None,
    as_json: Json = False,
) -> None:
    """Regenerate the published tables and compare them with print.

    \b
    Example:
      fccm reproduce --table 4.7 --quick
    """
    tables = numbers("--table", table, str)
    show(
        fc.reproduce(
            tables, source=source, quick=quick, seed=seed, threads=threads, progress=progress
        ),
        as_json,
    )
