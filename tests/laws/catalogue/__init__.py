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

CASES = [
    *arma_models.CASES,
    *files.CASES,
    *fit_tests.CASES,
    *forecasts.CASES,
    *processes.CASES,
    *several_series.CASES,
    *studies.CASES,
    *transfer_functions.CASES,
    *trends.CASES,
    *unit_root_tests.CASES,
    *volatility.CASES,
]


def each(cases):
    """Runs a test on each of these cases."""
    return pytest.mark.parametrize("case", list(cases), ids=str)
