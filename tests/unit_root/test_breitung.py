import fccm_rs as fc
import numpy as np
import pytest
from hypothesis import given
from strategies import series

TRENDS = ["n", "c", "ct"]


def twin(z, trend):
    """The statistic of each column, from the formula."""
    terms = np.vander(np.arange(len(z)), len(trend.strip("n")))
    residuals = z - terms @ np.linalg.lstsq(terms, z)[0]
    return (residuals.cumsum(axis=0) ** 2).sum(axis=0) / (residuals**2).sum(axis=0) / len(z) ** 2


@pytest.mark.parametrize("trend", TRENDS)
@given(series(12, 200))
def test_the_statistic_matches_its_twin(trend, z):
    found = fc.breitung_test(z, trend, method="asymptotic")
    assert found.statistic == pytest.approx(twin(z, trend), rel=1e-7)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("nobs", [12, 100, 700])
def test_critical_values_cut_off_their_level_of_numpys_walks(trend, nobs):
    reps = 20_000
    draws = twin(np.random.default_rng(0).standard_normal((nobs, reps)).cumsum(axis=0), trend)
    found = fc.breitung_test(fc.RandomWalk().simulate(nobs), trend)
    for level, value in found.critical_values.items():
        error = np.sqrt(level * (1 - level) * (1 / reps + 1 / found.reps))
        assert abs(np.mean(draws < value) - level) < 4 * error


def test_it_takes_no_lags():
    with pytest.raises(fc.InputError, match="no lags"):
        fc.batch("breitung", [fc.Arma().simulate(50)], lags=2)
