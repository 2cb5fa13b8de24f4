"""Tables 4.3, 5.1 and 5.4 to 5.7 of Rivera (2017)."""

from __future__ import annotations

from typing import Any

from ..arma import Arma
from ..simulation import Simulation, Stationary
from ..studies import critical_values, design_with, rejection_rates
from ._printed import Cell, Panel, panels
from ._source import Estimates, Made, Source, estimates, grid_of
from ._thresholds import rates_at

_FILE = "rivera_2017.csv"
# The thesis does not say which coefficients made its critical values, which barely depend on them.
_NULLS = {"5.1": Arma([0.1]), "5.7": Arma([0.1, 0.1])}


def _regenerate(panel: Panel, run: Simulation, _: Made) -> Estimates:
    if panel.table in _NULLS:
        null = Stationary(_NULLS[panel.table])
        return estimates(
            panel, critical_values(panel.test, process=null, **grid_of(panel), **run._asdict())
        )
    process = Stationary(panel.noise, innovations=panel.innovations.split(" ")[0] or "normal")
    options: dict[str, Any] = {"order": (1, 0)}
    if panel.test == "gaussian-arma":
        critical = next(p for p in panels(_FILE) if p.table == "5.1")
        return rates_at(critical, design_with(panel.test, options), process, panel, run)
    if panel.test == "nested-variance":
        options |= {"larger": (2, 0), "two_sided": True, "draws": 199}
    return estimates(
        panel, rejection_rates(panel.test, process, **grid_of(panel), **options, **run._asdict())
    )


def _reps(panel: Panel) -> int:
    return 50_000 if panel.table in _NULLS else 400 if panel.test == "nested-variance" else 2_000


RIVERA = Source(
    file=_FILE,
    regenerate=_regenerate,
    reps=_reps,
    printed_reps=lambda panel: (
        10**6 if panel.table in _NULLS else 100 if panel.table == "4.3" else 1_000
    ),
    rounding=lambda panel: (
        1e-5 if panel.table in _NULLS else 0.01 if panel.table == "4.3" else 0.001
    ),
    misprints={
        ("4.3", "nested-variance, ar 0.1 0.4", Cell(250, None, 0.05)): 1.0,
        ("4.3", "generalized-variance, ar 0.1 0.4", Cell(250, 10, 0.05)): 1.0,
        ("5.6", "generalized-variance, ar 0.1 -0.25, t7", Cell(250, 10, 0.05)): 0.95,
    },
)
