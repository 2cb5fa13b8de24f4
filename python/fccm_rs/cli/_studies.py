"""`fccm table`, `power` and `reproduce`."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import fccm_rs as fc

from .._base.extras import import_extra
from .._base.validation import as_choice
from ..errors import InputError
from ..simulation import PROCESSES, destination
from ..studies import CATALOGUE, design_with
from ._function import statistic_named
from ._options import SIMULATION, Settings, numbers, options_set, verb
from ._output import Json, Plot, show

Test = Annotated[
    str | None,
    typer.Argument(
        metavar="TEST",
        help=f"Your module:function, or one of {', '.join(CATALOGUE)}; tmin by default.",
    ),
]
Side = Annotated[
    str | None, typer.Option(help="Where your own function rejects: upper, lower or both.")
]
Sizes = Annotated[list[str] | None, typer.Option(help="Sample sizes, such as 30,50,100.")]
LagLengths = Annotated[list[str] | None, typer.Option(help="Lag lengths, such as 5,10.")]
Levels = Annotated[list[str] | None, typer.Option(help="Levels; 0.05,0.025,0.01 by default.")]
Coefficients = Annotated[list[str] | None, typer.Option(help="Coefficients of the noise.")]
ShockLaw = Annotated[
    str | None, typer.Option(help="normal, laplace, gumbel, or t with its df, as in t5.")
]
CheckpointFolder = Annotated[
    Path | None, typer.Option(help="A folder that keeps finished blocks; run again to resume.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        help="Save as .csv, .json, .parquet, .md or .tex.",
        callback=lambda path: path and destination(path),
    ),
]


def _grid(nobs: Sizes, lags: LagLengths, alpha: Levels) -> Settings:
    return options_set(
        nobs=numbers("--nobs", nobs, int) or [30, 50, 100, 250, 500],
        lags=numbers("--lags", lags, int),
        alpha=numbers("--alpha", alpha, float),
    )


def _noise(ar: Coefficients, ma: Coefficients, innovations: str | None) -> Settings:
    coefficients = options_set(ar=numbers("--ar", ar, float), ma=numbers("--ma", ma, float))
    return options_set(
        noise=fc.Arma(**coefficients) if coefficients else None, innovations=innovations
    )


def _process(flag: str, name: str) -> Any:
    return PROCESSES[as_choice(flag, name, PROCESSES)]


@contextmanager
def cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    dask = import_extra("distributed", "dask", "--scheduler needs Dask")
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            yield client
        except Exception:
            # Dask reports a lost scheduler as any of several errors.
            if (
                client.status == "running"
                and client.scheduler_comm
                and not client.scheduler_comm.closed()
            ):
                raise
            client.close(timeout=2)
            raise InputError(
                f"the Dask scheduler at {address} has stopped; "
                "any finished blocks are in the checkpoint, so run again to resume"
            ) from None


def _deliver(
    result: fc.Table | fc.Study,
    output: Path | None,
    as_json: bool,
    plot: Path | None,
    drawn: Any = None,
) -> None:
    try:
        if output:
            result.save(output)
    finally:  # hours of work are printed even if they cannot be saved
        show(result, as_json, plot, drawn)


@verb(*SIMULATION, "progress", tests=CATALOGUE.values())
def table(
    settings: Settings,
    options: Settings,
    test: Test = None,
    nobs: Sizes = None,
    lags: LagLengths = None,
    alpha: Levels = None,
    ar: Coefficients = None,
    ma: Coefficients = None,
    innovations: ShockLaw = None,
    process: Annotated[
        str | None, typer.Option(help=f"One of {', '.join(PROCESSES)}; the test's null by default.")
    ] = None,
    tail: Side = None,
    checkpoint: CheckpointFolder = None,
    scheduler: Scheduler = None,
    output: Output = None,
    as_json: Json = False,
    plot: Plot = None,
    density: Annotated[
        bool, typer.Option("--density", help="Plot the null density of the first cell.")
    ] = False,
) -> None:
    """Simulate a table of critical values.

    \b
    Examples:
      fccm table tmin --nobs 30,50,100 --lags 5,10,15
      fccm table adf --trend ct --nobs 100 --reps 1000000 --checkpoint adf-blocks -o adf.csv
      fccm table qmin --ma -0.5 --nobs 50 --reps 10000 --plot qmin.png --density
    """
    if density and not plot:
        raise InputError("--density goes with --plot PATH")
    noise = _noise(ar, ma, innovations)
    if process or noise:
        usual = (
            "random-walk" if ":" in (test or "") else design_with(test or "tmin", options).null.name
        )
        options["process"] = _process("--process", process or usual)(**noise)
    reps = settings.pop("reps", None)
    options |= settings | options_set(tail=tail)
    with cluster(scheduler) as executor:
        statistic = statistic_named(test or "tmin", for_workers=executor is not None)
        found = fc.critical_values(
            statistic,
            **_grid(nobs, lags, alpha),
            **options,
            **options_set(reps=reps, checkpoint=checkpoint, executor=executor),
        )
    first: Settings = {"nobs": found.nobs[0], "lags": found.lags[0]}
    drawn = fc.null_distribution(statistic, **first, **options) if density else None
    _deliver(found, output, as_json, plot, drawn)


@verb(*SIMULATION, "progress", tests=CATALOGUE.values())
def power(
    settings: Settings,
    options: Settings,
    test: Test = None,
    process: Annotated[
        str | None, typer.Option(help=f"One of {', '.join(PROCESSES)}; linear-trend by default.")
    ] = None,
    ar: Coefficients = None,
    ma: Coefficients = None,
    innovations: ShockLaw = None,
    shift: Annotated[
        float | None, typer.Option(help="Size of a level shift; 1.5 by default.")
    ] = None,
    tail: Side = None,
    null: Annotated[
        str | None,
        typer.Option(help="The null process of your own function; random-walk by default."),
    ] = None,
    study: Annotated[
        Path | None, typer.Option(help="A TOML file of tests, processes and sizes.")
    ] = None,
    nobs: Sizes = None,
    lags: LagLengths = None,
    alpha: Levels = None,
    checkpoint: CheckpointFolder = None,
    scheduler: Scheduler = None,
    output: Output = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Simulate how often a test rejects: its power, or its size under the null.

    \b
    Examples:
      fccm power tmin --process linear-trend --ar 0.5 --nobs 50,100
      fccm power qmin --process random-walk --ma -0.8 --nobs 50,100,200 --plot size.png
    """
    options |= {name: settings.pop(name) for name in ("reps", "seed") if name in settings}
    options |= options_set(tail=tail, null=null and _process("--null", null)())
    parameters = _noise(ar, ma, innovations) | options_set(size=shift)
    if study and any([test, process, options, parameters, nobs, lags, alpha]):
        raise InputError(
            "a study file holds its own tests, processes and sizes; leave those options out"
        )
    kind = _process("--process", process or "linear-trend")
    if shift is not None and kind is not fc.LevelShift:
        raise InputError("--shift goes with --process level-shift")
    found: fc.Table | fc.Study
    with cluster(scheduler) as executor:
        run = settings | options_set(checkpoint=checkpoint, executor=executor)
        if study:
            found = fc.run_study(study, **run)
        else:
            statistic = statistic_named(test or "tmin", for_workers=executor is not None)
            found = fc.rejection_rates(
                statistic, kind(**parameters), **_grid(nobs, lags, alpha), **options, **run
            )
    _deliver(found, output, as_json, plot)


@verb("seed", "threads", "progress")
def reproduce(
    settings: Settings,
    table: Annotated[
        list[str] | None, typer.Option(help="Tables to show cell by cell, such as 4.7.")
    ] = None,
    author: Annotated[
        str | None, typer.Option("--source", help="castano or rivera; both by default.")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="A tenth of the replications.")] = False,
    as_json: Json = False,
) -> None:
    """Regenerate the published tables and compare them with print.

    \b
    Example:
      fccm reproduce --table 4.7 --quick
    """
    settings |= options_set(source=author)
    show(fc.reproduce(numbers("--table", table, str), quick=quick, **settings), as_json)
