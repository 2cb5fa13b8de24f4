"""The `fccm` command: one verb for each job."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from .._core import __version__, simd_backend
from ..errors import InputError
from ._models import backtest, diagnose, forecast, identify, outliers, report
from ._output import note
from ._read import read
from ._several import cointegration, transfer, var
from ._studies import power, reproduce, table
from ._test import run_test, trend

_VERBS = (
    read,
    trend,
    run_test,
    identify,
    diagnose,
    outliers,
    forecast,
    backtest,
    report,
    transfer,
    cointegration,
    var,
    table,
    power,
    reproduce,
)


def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Is the trend stochastic or deterministic, and is the model right?"""
    if version:
        print(f"fccm-rs {__version__} ({simd_backend()})")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def _app(first_word: str = "") -> typer.Typer:
    """The command, with that verb alone if it is one: Typer builds the flags of all that it has."""
    verbs: dict[str, Any] = {verb.__name__.removeprefix("run_"): verb for verb in _VERBS}
    made = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    made.callback(invoke_without_command=True)(_root)
    for name in [first_word] if first_word in verbs else verbs:
        made.command(name)(verbs[name])
    return made


app = _app()


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"warning: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a verb. Bad input gives one line on standard error and exit code 2."""
    if sys.stdout is None or sys.stdout.closed:
        note("error: standard output is closed, so the result would be lost")
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
            words = sys.argv[1:] if arguments is None else arguments
            code = _app(*words[:1])(args=arguments, prog_name="fccm", standalone_mode=False)
            sys.stdout.flush()
            return int(code or 0)
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, OSError) as error:
        note(f"error: {error}")
    except Exception as error:
        # Typer's usage errors have no public base class that is the same in every version.
        if not hasattr(error, "format_message"):
            raise
        note(f"error: {error.format_message()}")
    return 2
