"""Results go to standard output; notes, progress and warnings to standard error."""

from __future__ import annotations

import io
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from .._files import require_writable, write_whole
from ..errors import InputError
from ..results import Result


def _picture(path: Path | None) -> Path | None:
    if path is not None:
        require_writable(path)
        if path.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps"):
            raise InputError(f"--plot takes a .png, .svg, .pdf, .jpg or .eps file, not {path}")
    return path


Plot = Annotated[
    Path | None, typer.Option(help="Save the plot here, as .png, .svg or .pdf.", callback=_picture)
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def note(message: str) -> None:
    """One line on standard error."""
    print("fccm:", *message.split(), file=sys.stderr)


def _save_plot(result: Any, path: Path) -> None:
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure = np.ravel(result.plot())[0].figure
    figure.savefig(image := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    pyplot.close(figure)
    write_whole(path, image.getvalue())


def show(result: Result, as_json: bool, plot: Path | None = None) -> None:
    """Prints a result, and saves its plot if one is asked for."""
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if as_json else result.summary())
    if plot:
        _save_plot(result, plot)
