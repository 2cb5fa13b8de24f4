"""The normal generator, as the engine uses it. Each bound is 4.5 standard errors or p > 1e-5."""

import fccm_rs as fc
import numpy as np
import pytest
from scipy import stats

Z = 4.5


@pytest.fixture(scope="module")
def normals():
    """Time runs down the rows; a column is a replication, and so a lane of some block."""
    return fc.Stationary().simulate(1000, reps=20_000)


def test_moments(normals):
    squares = normals**2
    for found, mean, variance in [
        (normals, 0, 1),
        (squares, 1, 2),
        (squares * normals, 0, 15),
        (squares**2, 3, 96),
        (squares**2 * squares, 15, 10170),
    ]:
        assert abs(found.mean() - mean) < Z * np.sqrt(variance / normals.size)


@pytest.mark.parametrize("cut", [2, 3, 4, 4.5, 5])
def test_both_tails(normals, cut):
    for count in ((normals > cut).sum(), (normals < -cut).sum()):
        assert stats.binomtest(int(count), normals.size, stats.norm.sf(cut)).pvalue > 1e-5


def test_shape_of_each_half_of_a_pair(normals):
    for half in (normals[0::2], normals[1::2]):
        counts = np.bincount((stats.norm.cdf(half.ravel()) * 2000).astype(int))
        assert stats.chisquare(counts).pvalue > 1e-5


def assert_independent(a, b):
    for u, v in [(a, b), (a * a - 1, (b * b - 1) / 2), (a, (b * b - 1) / np.sqrt(2))]:
        assert abs((u * v).mean()) < Z / np.sqrt(a.size)
    a, b = (np.floor(stats.norm.cdf(x[:100]).ravel() * 20).astype(int) for x in (a, b))
    assert stats.chisquare(np.bincount(20 * a + b)).pvalue > 1e-5


@pytest.mark.parametrize("lag", [1, 2, 8, 128])
def test_independence_over_time(normals, lag):
    assert_independent(normals[:-lag], normals[lag:])


@pytest.mark.parametrize("gap", [1, 2, 4, 8, 1024])
def test_independence_across_lanes_and_blocks(normals, gap):
    assert_independent(normals[:, :-gap], normals[:, gap:])


def test_independence_across_seeds_and_cells():
    def draw(nobs, seed):
        return fc.Stationary().simulate(nobs, reps=20_000, seed=seed)[:100]

    assert_independent(draw(100, 0), draw(100, 1))
    assert_independent(draw(100, 0), draw(101, 0))


def test_first_draws_of_fresh_streams_are_normal():
    assert stats.kstest(fc.Stationary().simulate(1, reps=10**6)[0], "norm").pvalue > 1e-5
