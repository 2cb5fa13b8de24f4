"""The Monte Carlo engine's Python side: processes, laws, tables, and how a test is described."""

from ._design import (
    AUTOMATIC,
    DRAWS,
    METHOD,
    Batch,
    Call,
    Columns,
    Design,
    LagRule,
    Method,
    as_draws,
    known_law,
    option,
)
from ._draws import Simulation
from ._laws import Decision, Law, Provenance, added_variables
from ._processes import (
    PROCESSES,
    Innovations,
    LevelShift,
    LinearTrend,
    Process,
    RandomWalk,
    SeasonalWalk,
    Stationary,
    as_innovations,
    as_process,
    process_from,
)
from ._progress import Progress, Reporter, part, reporting
from ._storage import destination, rows_of, save
from ._surface import Surface
from ._table import Table, load_table
