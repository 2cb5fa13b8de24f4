"""The Monte Carlo engine's Python side: processes, laws, tables, and how a test is described."""

from ._design import (
    AUTOMATIC,
    DRAWS,
    METHOD,
    TAILS,
    Batch,
    Call,
    Columns,
    Design,
    LagRule,
    Method,
    Tail,
    as_draws,
    known_law,
    option,
)
from ._draws import Simulation
from ._function import Function, FunctionLike, Pilot, agree
from ._laws import Decision, Law, Provenance, added_variables
from ._processes import (
    PROCESSES,
    Break,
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
from ._reads import Reads
from ._storage import LOWER_TAIL, destination, rows_of, save
from ._surface import Surface
from ._table import Table, load_table
from ._ties import Atoms, is_single_precision
