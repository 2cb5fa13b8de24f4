"""Tables 4.1 to 4.3 and 5.1 to 5.12 of Rivera (2017)."""

from __future__ import annotations

from typing import Any

from ..arma import Arma
from ..goodness_of_fit import SpectralVariance
from ..simulation import Columns, Simulation, Stationary
from ..studies import Rates, critical_values, design_with, rejection_rates
from ._printed import Cell, Panel, panels
from ._source import Estimates, Made, Source, estimates, grid_of
from ._thresholds import rates_at, rates_of

_FILE = "rivera_2017.csv"
# The thesis does not say which coefficients made its critical values, which barely depend on them.
_NULLS = {"5.1": Arma([0.1]), "5.7": Arma([0.1, 0.1])}
_CRITICAL = "critical value"
_BOOTSTRAPS = ("spectral-variance", "nested-variance")
# From section 5.4 on the model under test is an AR(2), whose critical values are in Table 5.7.
_OF_AR2 = ("5.9", "5.10", "5.11")


class _EqualTails(SpectralVariance):
    """Rₙ as the thesis judges it: against the two tails of its own bootstrap."""

    @property
    def columns(self) -> Columns:
        return Columns(self.name, "both")


def _regenerate(panel: Panel, run: Simulation, _: Made) -> Estimates:
    if panel.quantity == _CRITICAL:
        null = Stationary(_NULLS.get(panel.table, panel.noise))
        table = critical_values(panel.test, process=null, **grid_of(panel), **run._asdict())
        return estimates(panel, table)
    process = Stationary(panel.noise, innovations=panel.innovations.split(" ")[0] or "normal")
    options: dict[str, Any] = {"order": (2, 0) if panel.table in _OF_AR2 else (1, 0)}
    if panel.test == "gaussian-arma":
        number = "5.7" if panel.table in _OF_AR2 else "5.1"
        critical = next(p for p in panels(_FILE) if p.table == number)
        return rates_at(critical, design_with(panel.test, options), process, panel, run)
    if panel.test == "spectral-variance":
        return rates_of(Rates(_EqualTails(**options, draws=199), process, run.seed), panel, run)
    if panel.test == "nested-variance":
        options |= {"larger": (2, 0), "two_sided": True, "draws": 199}
    return estimates(
        panel, rejection_rates(panel.test, process, **grid_of(panel), **options, **run._asdict())
    )


def _reps(panel: Panel) -> int:
    return 50_000 if panel.quantity == _CRITICAL else 400 if panel.test in _BOOTSTRAPS else 2_000


def _printed_reps(panel: Panel) -> int:
    """Table 4.1 is said to have 1,000, but its two decimals scatter as those of 100 do."""
    return 10**6 if panel.quantity == _CRITICAL else 100 if panel.table[0] == "4" else 1_000


RIVERA = Source(
    file=_FILE,
    regenerate=_regenerate,
    reps=_reps,
    printed_reps=_printed_reps,
    rounding=lambda panel: (
        1e-5 if panel.quantity == _CRITICAL else 0.01 if panel.table[0] == "4" else 0.001
    ),
    notes={
        "5.8": "Its caption says n = 250, but its values are those of n = 150, which is used.",
        "5.10": "Its columns for Student's t with 4 degrees of freedom match 5.",
    },
    misprints={
        ("4.3", "nested-variance, ar 0.1 0.4", Cell(250, None, 0.05)): 1.0,
        ("4.3", "generalized-variance, ar 0.1 0.4", Cell(250, 10, 0.05)): 1.0,
        ("5.6", "generalized-variance, ar 0.1 -0.25, t7", Cell(250, 10, 0.05)): 0.95,
    },
)
