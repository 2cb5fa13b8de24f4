"""The tables as printed, grouped into the studies that would regenerate them."""

from __future__ import annotations

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from ..arma import Arma


class Cell(NamedTuple):
    """Where a printed value stands in its study. Lags or a level that do not apply are None."""

    nobs: int
    lags: int | None
    alpha: float | None


@dataclass(frozen=True)
class Panel:
    """The part of a printed table that comes from one test and one process."""

    table: str
    test: str
    quantity: str
    noise: Arma
    innovations: str
    values: dict[Cell, float]

    def axis(self, name: str) -> list[Any]:
        """The values that one of the cells' coordinates takes."""
        return sorted({getattr(cell, name) for cell in self.values} - {None})

    @property
    def setting(self) -> str:
        """What tells this panel from the others of its table."""
        terms = [
            f"{name} {' '.join(f'{c:g}' for c in values)}"
            for name, values in [("ar", self.noise.ar), ("ma", self.noise.ma)]
            if values
        ]
        return ", ".join(filter(None, [self.test, *terms, self.innovations]))


@cache
def panels(file: str) -> list[Panel]:
    """The panels of one bundled file, in the order printed."""
    grouped: dict[tuple[str, ...], dict[Cell, float]] = defaultdict(dict)
    with (files("fccm_rs") / "data" / file).open(encoding="utf-8") as source:
        for row in csv.DictReader(source):
            key = tuple(
                row.get(name, "")
                for name in ("table", "test", "quantity", "ar", "ma", "innovations")
            )
            lags = row["lags"]
            alpha = row["alpha"]
            cell = Cell(
                int(row["nobs"]), int(lags) if lags else None, float(alpha) if alpha else None
            )
            grouped[key][cell] = float(row["value"])
    found = []
    for (table, test, quantity, ar, ma, shocks), values in grouped.items():
        noise = Arma([*map(float, ar.split())], [*map(float, ma.split())])
        found.append(Panel(table, test, quantity, noise, shocks, values))
    return sorted(found, key=lambda panel: [int(part) for part in panel.table.split(".")])
