"""Breaks, waves, spikes and GARCH shocks, each against its formula."""

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.simulation import process_from

T = np.arange(100)


def added(kind=fc.RandomWalk, **features):
    return (kind(**features).simulate(100, reps=500) - kind().simulate(100, reps=500)).round(9)


def test_breaks_and_waves_are_added_to_the_same_draws():
    path = added(breaks=[fc.Break(0.29, jump=6), fc.Break(0.5, bend=-0.25)], wave=(5, 12))
    expected = 6 * (T >= 29) - 0.25 * np.maximum(T - 49, 0) + 5 * np.sin(2 * np.pi * T / 12)
    assert np.allclose(path.T, expected)


def test_random_dates_cover_their_range():
    first = added(fc.LinearTrend, breaks=[fc.Break((0.3, 0.4), jump=1)]).argmax(axis=0)
    assert set(first) == set(range(30, 40))


def test_spikes_fall_on_different_places_with_either_sign():
    path = added(spikes=(30, 8))
    assert set(path.ravel()) == {-8, 0, 8}
    assert set((path != 0).sum(axis=0)) == {30}
    assert abs(np.sign(path).sum()) < 4 * np.sqrt(30 * 500)


def test_further_unit_roots_and_growth():
    walk, seasonal = fc.RandomWalk().simulate(50), fc.SeasonalWalk().simulate(50)
    assert np.allclose(fc.RandomWalk(differences=2).simulate(50), walk.cumsum())
    assert np.allclose(fc.SeasonalWalk(differences=1).simulate(50), seasonal.cumsum())
    assert np.allclose(fc.RandomWalk(exponential=True, scale=0.1).simulate(50), np.exp(walk / 10))


def test_garch_shocks_follow_their_recursion_from_a_stationary_start():
    plain = fc.Stationary().simulate(20, reps=100_000)
    shocks = fc.Stationary(innovations=fc.Innovations(garch=(0.1, 0.7))).simulate(20, reps=100_000)
    variance = (shocks / plain) ** 2
    assert np.allclose(variance[1:], 0.2 + 0.1 * shocks[:-1] ** 2 + 0.7 * variance[:-1])
    squares = variance[0] ** 2  # its mean is (1 − s²)/(1 − s² − 2α²), for s = α + β
    assert abs(squares.mean() - 0.36 / 0.34) < 4 * squares.std() / np.sqrt(len(squares))


def test_settings_come_back_whole_and_plain_ones_are_as_released():
    shocks = fc.Innovations("t", df=4, garch=(0.1, 0.8))
    breaks = [fc.Break((0.2, 0.6), jump=1)]
    process = fc.RandomWalk(breaks=breaks, wave=(1, 7), spikes=(2, 5), innovations=shocks)
    assert process_from(process.settings()) == process
    assert set(fc.RandomWalk().settings()) == {"name", "innovations", "noise", "drift"}


@pytest.mark.parametrize(
    "features", [{"breaks": [3]}, {"wave": 12}, {"spikes": (1.5, 2)}, {"differences": 0}]
)
def test_bad_features_are_refused(features):
    with pytest.raises(fc.InputError):
        fc.RandomWalk(**features)
