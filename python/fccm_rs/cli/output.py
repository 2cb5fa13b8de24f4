"""Results go to standard output; notes, progress and warnings to standard error."""

from __future__ import annotations

import json
import sys
from typing import Annotated

import typer

from ..results import Result

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def note(message: str) -> None:
    """One line on standard error."""
    print("fccm:", *message.split(), file=sys.stderr)


def show(result: Result, as_json: bool) -> None:
    """Prints a result."""
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if as_json else result.summary())
