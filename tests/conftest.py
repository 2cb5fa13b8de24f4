import os
from pathlib import Path

# The tests run in parallel already; BLAS threads would only fight them for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.cli import main
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def gnp():
    return np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())


@pytest.fixture
def airline():
    return np.log(fc.load_example("airline")["passengers"])


@pytest.fixture
def seatbelts():
    """British road casualties by month (Harvey and Durbin, 1986). Belts became law in 1983-02."""
    return fc.read_frame(Path(__file__).parent / "data" / "seatbelts.csv")


@pytest.fixture
def fccm(capsys):
    """Runs the command in this process; gives its exit code, standard output and error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def garch():
    """GARCH(1, 1) shocks."""
    shocks, variance = fc.Arma().simulate(2000), 1.0
    for t, shock in enumerate(shocks):
        shocks[t] = shock * np.sqrt(variance)
        variance = 0.1 + 0.2 * shocks[t] ** 2 + 0.7 * variance
    return shocks


@pytest.fixture
def real():
    """Reads "nile", "lynx" (Elton and Nicholson, 1942), "lh" (Diggle, 1990), "lake_huron"
    (Brockwell and Davis, 1991) or "dem_gbp" (Bollerslev and Ghysels, 1996).
    """

    def read(name):
        if name == "nile":
            return fc.load_example("nile")["flow"].to_numpy(float)
        return np.loadtxt(Path(__file__).parent / "data" / f"{name}.csv", skiprows=1)

    return read
