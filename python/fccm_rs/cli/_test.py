"""`fccm trend` and `fccm test`: one test on one column, or on all."""

from __future__ import annotations

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fccm_rs as fc

from .. import unit_root
from .._base.validation import as_choice, as_level
from .._base.warning import silenced
from ..errors import FccmWarning, InputError
from ..simulation import Call, Design
from ..studies import CATALOGUE
from ._data import Column, Log, Source
from ._options import SIMULATION, Settings, dashed, verb
from ._output import Json, Plot, show, show_rows

if TYPE_CHECKING:
    import pandas as pd


AllColumns = Annotated[
    bool, typer.Option("--all-columns", help="Test every column; a row for each.")
]
Adjust = Annotated[str | None, typer.Option(help="With --all-columns: fdr or by.")]
ColumnList = Annotated[
    list[str] | None, typer.Option(help="A column to use; repeat it for a test of several series.")
]
_TREND_TESTS = {test.name: test for test in unit_root.TESTS}


def _described(name: str, settings: Settings) -> tuple[Design, Call]:
    """The test and the call. An option that the test lacks is refused under its flag's name."""
    kind = CATALOGUE[as_choice("the test", name, CATALOGUE)]
    options = {key: value for key, value in settings.items() if key not in Call._fields}
    if unknown := options.keys() - {one.name for one in fields(kind)}:
        raise InputError(f"{dashed(min(unknown))} does not go with --test {name}")
    design = kind.of(**options)
    call = Call(**{key: settings[key] for key in settings.keys() - options.keys()})
    if call.lags is not None and design.lag_rule.least is None:
        raise InputError(f"--lags does not go with --test {name}")
    as_level("alpha", call.alpha)
    return design, call


def run_once(
    name: str,
    settings: Settings,
    source: Source,
    columns: list[str],
    log: bool,
    as_json: bool,
    plot: Path | None,
) -> None:
    design, call = _described(name, settings)
    data: Any
    if design.takes_system:
        data = {series.name: series for series in source.together(columns, log)}
    elif len(columns) > 1:
        raise InputError(f"{name} tests one --column; for each in turn, use --all-columns")
    else:
        data = source.series(columns[0] if columns else None, log)
    result = drawn = design.run(data, call)
    if plot and not hasattr(result, "plot"):
        if name not in _TREND_TESTS:
            raise InputError(f"--plot does not go with --test {name}")
        drawn = fc.trend_diagnostic(data)
    show(result, as_json, plot, drawn)


def _each_column(
    name: str, settings: Settings, source: Source, log: bool, adjust: Any
) -> pd.DataFrame:
    if _described(name, settings)[0].takes_system:
        raise InputError(f"{name} takes its columns together; leave out --all-columns")
    columns, refused = source.every_column(log)
    rows = fc.batch(name, columns, adjust=adjust, **settings)
    rows.loc[list(refused), "error"] = list(refused.values())
    if name == "trend":  # `conclusion` has two values, and would call an open question a walk
        tested = rows.index[rows["error"].isna()]
        own = {key: value for key, value in settings.items() if key not in ("draws", "method")}
        own |= {"reps": settings.get("draws", own.get("reps", 499)), "progress": False}
        with silenced(FccmWarning):
            alone = {key: fc.trend_test(columns[key], **own) for key in tested}
        # A rejection that does not survive --adjust leaves the question open.
        kinds = {
            key: one.kind if one.reject == rows["reject"][key] else "undecided"
            for key, one in alone.items()
        }
        rows.insert(rows.columns.get_loc("conclusion"), "kind", rows.index.map(kinds))
    return rows


@verb("lags", "alpha", *SIMULATION, tests=CATALOGUE.values())
def run_test(
    name: Annotated[str, typer.Argument(metavar="TEST", help=f"One of {', '.join(CATALOGUE)}.")],
    source: Source,
    settings: Settings,
    options: Settings,
    column: ColumnList = None,
    log: Log = False,
    all_columns: AllColumns = False,
    adjust: Adjust = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Run any one test by its name.

    \b
    Examples:
      fccm test kpss --example nelson-plosser --column gnp.r --log --trend ct
      fccm test ljung-box --example airline --log --order 0,1,1 --seasonal-order 0,1,1,12
      fccm test granger --example series-m --cause lead --effect sales
    """
    if (
        source.names_a_panel
        and not column
        and not _described(name, settings | options)[0].takes_system
    ):
        all_columns = True
    if all_columns and (column or plot):
        raise InputError("--all-columns goes with neither --column nor --plot")
    if adjust and not all_columns:
        raise InputError("--adjust goes with --all-columns")
    if all_columns:
        show_rows(_each_column(name, settings | options, source, log, adjust), as_json)
    else:
        run_once(name, settings | options, source, column or [], log, as_json, plot)


@verb("lags", "alpha", *SIMULATION, tests=_TREND_TESTS.values())
def trend(
    source: Source,
    settings: Settings,
    options: Settings,
    column: Column = None,
    log: Log = False,
    all_columns: AllColumns = False,
    adjust: Adjust = None,
    test: Annotated[str, typer.Option(help=f"One of {', '.join(_TREND_TESTS)}.")] = "trend",
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Say whether the trend is stochastic or deterministic: difference or detrend?

    \b
    Examples:
      fccm trend --example nelson-plosser --column gnp.r --log
      fccm trend --example nelson-plosser --column gnp.r --log --test qmin --order 1,0
      fccm trend --example nelson-plosser --all-columns --log
    """
    name = as_choice("--test", test, _TREND_TESTS)
    columns = None if column is None else [column]
    run_test.__wrapped__(
        name, source, settings, options, columns, log, all_columns, adjust, as_json, plot
    )
