"""A table of simulated values, with what is needed to make it again."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.files import PathLike
from .._base.text import Grid, Report, percent
from .._base.validation import Floats, Integers, as_integer, as_level
from ..errors import InputError
from ..results import OPTIONAL, Result
from ._processes import process_from
from ._storage import LOWER_TAIL, cell_columns, read_fields, rows_of, save
from ._surface import Surface, fit_surface

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

COLUMNS = ("nobs", "lags", "alpha", "value", "std_error")
SETTINGS = ("test", "quantity", "process", "options", "reps", "seed")


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(Result):
    """Critical values or rejection rates, one for each sample size, lag length and level.

    Attributes
    ----------
    nobs, lags, alpha, value, std_error
        One entry for each cell; `std_error` is the Monte Carlo standard error of `value`.
        `lags` is −1 where the test chose its own for each series.
    failed
        For each cell, the replications in which the statistic could not be computed.
    lower, lower_std_error
        For a function with `tail="both"`, the lower critical values; `value` then has the upper.
    test, quantity, process, options, reps, seed, version
        What was simulated, and by which version of the package.
    """

    test: str
    quantity: str
    process: str
    options: dict[str, Any]
    reps: int
    seed: int
    version: str
    nobs: Integers
    lags: Integers
    alpha: Floats
    value: Floats
    std_error: Floats
    failed: Integers
    lower: Floats | None = field(default=None, metadata=OPTIONAL)
    lower_std_error: Floats | None = field(default=None, metadata=OPTIONAL)

    def __len__(self) -> int:
        return len(self.value)

    def at(self, nobs: int, lags: int | None = None, alpha: float | None = None) -> float:
        """The value in one cell. Lags or a level that the table does not vary may be left out."""
        matches = self.nobs == as_integer("nobs", nobs, 1)
        if lags is not None:
            matches &= self.lags == as_integer("lags", lags, -1)
        if alpha is not None:
            matches &= np.isclose(self.alpha, as_level("alpha", alpha), rtol=1e-12, atol=0)
        if matches.sum() != 1:
            raise InputError(
                f"the table has {matches.sum()} cells with nobs={nobs}, lags={lags}, alpha={alpha}"
            )
        return float(self.value[matches][0])

    def to_frame(self) -> pd.DataFrame:
        """A row for each cell: nobs, lags, alpha, value, std_error, and any lower tail."""
        import pandas as pd

        names = COLUMNS if self.lower is None else COLUMNS + LOWER_TAIL
        return pd.DataFrame({name: getattr(self, name) for name in names})

    def save(self, path: PathLike) -> None:
        """Write the table, whole or not at all, in the format that the file's ending names.

        `load_table` reads .csv, .json and .parquet back with all their settings; .md and .tex
        are for papers.
        """
        document = self.to_dict()
        save(path, document, rows_of(document), self.describe())

    def to_markdown(self) -> str:
        """The table and its caption in Markdown."""
        return self.describe().markdown()

    def to_latex(self) -> str:
        """A LaTeX `table` environment that needs no package."""
        return self.describe().latex()

    def join(self, *others: Table) -> Table:
        """This table followed by the new cells of others that were made with the same settings."""
        for other in others:
            if not isinstance(other, Table):
                raise InputError(
                    f"join takes tables, one argument each, not {type(other).__name__}"
                )
            for name in SETTINGS:
                if getattr(other, name) != getattr(self, name):
                    raise InputError(f"the tables differ in {name}, so they cannot be joined")
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(table, name) for table in (self, *others)])
            for name in cell_columns(vars(self))
        }
        keys = np.c_[joined["nobs"], joined["lags"], joined["alpha"].round(14)]
        kept = np.sort(np.unique(keys, axis=0, return_index=True)[1])
        return replace(self, **{name: column[kept] for name, column in joined.items()})

    def fit_surface(self, degree: int | None = None) -> Surface:
        """A polynomial in 1/n through the cells of each lag length and level.

        The fit is weighted by the Monte Carlo errors. By default each lag length gets the degree,
        up to 7, with the lowest AIC averaged over the levels.
        """
        return fit_surface(self.test, *(getattr(self, name) for name in COLUMNS), degree=degree)

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """The values against the sample size, shaded two standard errors each way.

        To compare tables, draw them on one `ax`, each with a `label`.
        """
        from ..plots import draw_curves

        cells = (getattr(self, name) for name in COLUMNS)
        lower = None if self.lower is None else np.array([self.lower, self.lower_std_error])
        heading = self.test.upper() + ("" if label else f" under {self.process}")
        return draw_curves(
            ax, *cells, quantity=self.quantity, heading=heading, label=label, lower=lower
        )

    def grid(self) -> Grid:
        """Sample sizes down the rows; lag lengths and levels across."""
        digits = 3 if self.quantity == "critical value" else 4
        error = np.nanmax(np.r_[self.std_error, 0])
        if "function" in self.options and error > 0:  # its values may be of any size
            digits = int(np.clip(1 - np.floor(np.log10(error)), digits, 15))

        def figures(values: Any, errors: Any) -> list[str]:
            pairs = zip(values, errors, strict=True)
            return [f"{value:.{digits}f} ({error:.{digits}f})" for value, error in pairs]

        texts = figures(self.value, self.std_error)
        if self.lower is not None:
            pairs = zip(figures(self.lower, self.lower_std_error), texts, strict=True)
            texts = [f"{low} to {high}" for low, high in pairs]
        keys = zip(self.nobs.tolist(), self.lags.tolist(), self.alpha.tolist(), strict=True)
        cells = dict(zip(keys, texts, strict=True))
        levels = list(dict.fromkeys(alpha for _, _, alpha in cells))
        rows = []
        for nobs, lags in dict.fromkeys(key[:2] for key in cells):
            values = [cells.get((nobs, lags, alpha), "") for alpha in levels]
            rows.append([str(nobs), "auto" if lags < 0 else str(lags), *values])
        return Grid(rows, ["nobs", "lags", *map(percent, levels)], labels=0)

    def _caption(self) -> str:
        shown = dict(self.options)
        if "function" in shown and "null" in shown:
            shown["null"] = f"({process_from(shown['null'])})"
        options = "".join(f", {name} {value}" for name, value in shown.items() if value)
        return (
            f"Process: {self.process}. {self.reps:,} replications, seed {self.seed}{options}. "
            "Monte Carlo standard errors are in brackets."
        )

    def describe(self) -> Report:
        failures = ""
        if self.failed.any():
            failures = f"Up to {self.failed.max():,} replications a cell failed and are left out."
        title = f"{self.quantity.capitalize()}s of {self.test.upper()}"
        return Report(title, self._caption(), self.grid(), failures)


def load_table(path: PathLike) -> Table:
    """Read a .csv, .json or .parquet file that `Table.save` wrote, in this or any earlier release.

    >>> import fccm_rs as fc
    >>> table = fc.critical_values("ta", nobs=50, reps=1000)
    >>> table.save("ta.csv")
    >>> fc.load_table("ta.csv") == table
    True
    """
    return Table(**read_fields(path))
