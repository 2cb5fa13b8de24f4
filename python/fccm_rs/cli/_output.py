"""Results go to standard output; notes, progress and warnings to standard error."""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from .._base.calendar import date_label
from .._base.extras import import_extra
from .._base.files import require_writable, write_whole
from .._base.text import Grid, as_text_cell, printable
from ..errors import InputError
from ..results import Result, json_ready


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


def _in_flags(text: str) -> str:
    """With the library's cure for absent dates as the command has it."""
    return text.replace("absent='zero'", "--gaps zero").replace("absent='skip'", "--gaps close")


def note(message: str) -> None:
    """One line on standard error."""
    print("fccm:", printable(" ".join(_in_flags(message).split())), file=sys.stderr)


def _save_plot(result: Any, path: Path) -> None:
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure = np.ravel(result.plot())[0].figure
    figure.savefig(image := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    pyplot.close(figure)
    write_whole(path, image.getvalue())


def show(
    results: Result | Mapping[str, Result],
    as_json: bool,
    plot: Path | None = None,
    drawn: object = None,
) -> None:
    """Prints a result or several. If a plot is asked for, saves the result's own or `drawn`'s."""
    if as_json:
        print(json.dumps(json_ready(results), indent=2, allow_nan=False))
    else:
        each = results.values() if isinstance(results, Mapping) else [results]
        print(_in_flags("\n\n".join(map(str, each))))
    if plot:
        _save_plot(results if drawn is None else drawn, plot)


def show_rows(frame: Any, as_json: bool) -> None:
    """Prints a DataFrame with a row for each series."""
    table = frame.reset_index().astype(object)
    records = json_ready(table.where(table.notna(), None).to_dict("records"))
    if as_json:
        print(json.dumps(records, indent=2, allow_nan=False))
        return
    names = [name for name in table.columns if name != "error" or table["error"].notna().any()]
    if "kind" in names:  # it says more than the two-valued conclusion, which the JSON keeps
        names.remove("conclusion")

    def text(value: Any) -> str:
        return "" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)

    print(Grid([[text(record[name]) for name in names] for record in records], names).text())


def frame_destination(path: Path) -> Path:
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"--output takes a .csv or .parquet file, not {path}")
    if path.suffix.lower() == ".parquet":
        import_extra("pyarrow", "parquet", "Parquet files need pyarrow")
    return path


def deliver_frame(frame: Any, path: Path | None, as_json: bool) -> None:
    """Saves a tidy table, or prints it as CSV or JSON."""
    frame = frame.assign(date=frame["date"].map(date_label, na_action="ignore").astype(object))
    if as_json:
        show_rows(frame.set_index("series"), as_json)
    if path and path.suffix.lower() == ".parquet":
        write_whole(path, frame.to_parquet(index=False))
    elif path or not as_json:
        guarded = {name: frame[name].map(as_text_cell) for name in ("series", "error")}
        text = frame.assign(**guarded).to_csv(index=False, lineterminator="\n")
        if path:
            write_whole(path, text.encode(errors="replace"))
        else:
            sys.stdout.write(text)
    if path:
        note(f"wrote {path}")
