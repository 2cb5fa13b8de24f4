"""Every public function, described once for all the laws. Each file holds one subject."""

import pytest

from . import (
    arma_models,
    files,
    fit_tests,
    forecasts,
    processes,
    several_series,
    studies,
    transfer_functions,
    trends,
    unit_root_tests,
    volatility,
)

SUBJECTS = {
    "arma models": arma_models.CASES,
    "files": files.CASES,
    "fit tests": fit_tests.CASES,
    "forecasts": forecasts.CASES,
    "processes": processes.CASES,
    "several series": several_series.CASES,
    "studies": studies.CASES,
    "transfer functions": transfer_functions.CASES,
    "trends": trends.CASES,
    "unit root tests": unit_root_tests.CASES,
    "volatility": volatility.CASES,
}
CASES = [case for cases in SUBJECTS.values() for case in cases]


def each(cases):
    """Runs a test on each of these cases."""
    return pytest.mark.parametrize("case", list(cases), ids=str)
