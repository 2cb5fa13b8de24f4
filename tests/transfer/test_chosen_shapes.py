"""What is said of an input whose delay and degrees are left to be chosen."""

import fccm_rs as fc
import matplotlib.pyplot as plt
import numpy as np
import pytest
from fccm_rs.transfer._rivals import averaged_interval
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from laws.truths.processes import arma
from reference import transfer as reference
from scipy import stats
from scipy.signal import lfilter


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.integers(30, 120), st.integers(1, 8), st.sampled_from([0, 0.8]))
def test_an_effect_is_shown_at_the_twins_pvalue(seed, nobs, longest, decay):
    rng = np.random.default_rng(seed)
    x = arma(rng, nobs, [0.7])
    y = lfilter([0, 2 / nobs**0.5], [1, -decay], x) + arma(rng, nobs)
    pvalue = reference.effect_pvalue(y, x, longest)
    assume(1e-9 < pvalue < 0.5)
    below, above = (
        fc.distributed_lag(y, x, (0, 0, 0), max_lag=longest, alpha=pvalue * factor).suggestions[0]
        for factor in (0.9999, 1.0001)
    )
    assert below is None
    assert above is not None


@given(
    st.lists(
        st.tuples(st.floats(-10, 10), st.floats(0.01, 10), st.floats(0.001, 1)),
        min_size=1,
        max_size=6,
    ),
    st.floats(0.001, 0.5),
)
def test_the_averaged_interval_is_the_twins(shapes, alpha):
    estimates, errors, weights = np.array(shapes).T
    intervals = np.column_stack(stats.norm.interval(1 - alpha, estimates, errors))
    lower, upper = averaged_interval(intervals, weights, alpha)
    twin = reference.averaged_interval(estimates, errors, weights, alpha)
    # Between estimates far apart the tail is flat, so the ends are compared by their tails.
    laws = stats.norm(estimates[:, None], errors[:, None])
    assert weights @ laws.cdf([lower, upper]) == pytest.approx(weights @ laws.cdf(twin), abs=1e-9)
    assert lower <= intervals[0, 0] < intervals[0, 1] <= upper


def test_an_averaged_interval_ends_exactly_at_an_estimate_with_no_error():
    assert (
        averaged_interval(np.array([[2.0, 5], [0, 0], [-1, 9]]), np.array([9, 9, 1]), 0.05)[0] == 0
    )


def test_shapes_that_fit_nearly_as_well_widen_the_gains_interval():
    rng = np.random.default_rng(0)
    ratios = []
    for _ in range(10):
        x = arma(rng, 200, [0.6])
        y = lfilter([0, 0, 0.5], [1, -0.6], x) + arma(rng, 200, [0.5])
        (chosen,) = fc.fit_transfer(y, [x], (1, 0, 0)).transfers
        shape = (chosen.delay, len(chosen.omega) - 1, len(chosen.delta))
        (alone,) = fc.fit_transfer(y, fc.Input(x, *shape), (1, 0, 0)).transfers
        assert chosen.gain == pytest.approx(alone.gain, rel=1e-3)
        ratios.append(np.ptp(chosen.gain_interval) / np.ptp(alone.gain_interval))
    assert min(ratios) > 0.999
    assert max(ratios) > 1.01


def test_a_smooth_input_shows_its_effect_in_a_short_series():
    """Its lags are so alike that no one weight stands out. Its t ratio alone is about 10."""
    rng = np.random.default_rng(0)
    for _ in range(10):
        temperature = 3 * np.sin(2 * np.pi * np.arange(36) / 13) + 0.3 * arma(rng, 36)
        sales = temperature + arma(rng, 36)
        assert not fc.fit_transfer(sales, [temperature], (0, 0, 0)).transfers[0].is_unproven


def test_a_distributed_lag_finds_a_persistent_inputs_decay_and_says_that_no_weight_shows_it():
    rng = np.random.default_rng(0)
    summaries = []
    for _ in range(10):
        x = arma(rng, 200, [0.97])
        lags = fc.distributed_lag(lfilter([0.05], [1, -0.8], x) + arma(rng, 200), x, (0, 0, 0))
        assert lags.suggestions[0] is not None
        summaries.append(" ".join(lags.summary().split()))
    assert any("The effect is clear, though no one lag's weight is." in one for one in summaries)


def test_a_chosen_denominator_does_not_stand_in_for_a_season():
    """The start-up terms of an undamped one are a free wave."""
    rng = np.random.default_rng(0)
    for _ in range(10):
        x = arma(rng, 120)
        y = x + 2 * np.sin(2 * np.pi * np.arange(120) / 12) + arma(rng, 120)
        (function,) = fc.fit_transfer(y, [x], (1, 0, 0)).transfers
        roots = np.roots([1, *np.negative(function.delta)])
        assert (np.abs(roots[roots.imag != 0]) ** 120 < 0.1).all()


def test_the_method_of_estimation_does_not_decide_whether_an_effect_is_shown():
    rng = np.random.default_rng(0)
    verdicts = []
    for _ in range(15):
        x = arma(rng, 20, [0.6])
        y = 0.6 * x + arma(rng, 20, [0.5])
        fits = [fc.fit_transfer(y, [x], (0, 0, 0), method=one) for one in ("exact", "css")]
        verdicts.append(tuple(fit.transfers[0].is_unproven for fit in fits))
    assert set(verdicts) == {(True, True), (False, False)}


def test_an_input_that_shows_no_effect_is_marked_in_the_summary_and_the_plot():
    rng = np.random.default_rng(0)
    a, idle = arma(rng, 300, [0.6]), arma(rng, 300, [0.6])
    y = lfilter([0, 0, 2], [1, -0.6], a) + arma(rng, 300, [0.5])
    fit = fc.fit_transfer(y, {"a": a, "idle": idle}, (1, 0, 0), alpha=0.001)
    assert [one.is_unproven for one in fit.transfers] == [False, True]
    assert np.isnan(fit.transfers[1].gain_interval).all()
    assert "The data do not show that idle affects y." in fit.summary()
    titles = [" ".join(ax.get_title("left").split()) for ax in fit.plot().ravel()]
    plt.close("all")
    assert ["may be chance" in title for title in titles] == [False, False, True, True]
    (given,) = fc.fit_transfer(y, fc.Input(idle, delay=3), (1, 0, 0)).transfers
    assert np.isfinite(given.gain_interval).all()


def test_a_response_that_is_chosen_is_stable():
    """An explosive response can stand in for the trend that the noise model lacks."""
    for y in fc.RandomWalk(drift=1).simulate(20, reps=10).T:
        (function,) = fc.fit_transfer(y, [np.arange(20) == 5], (2, 0, 0)).transfers
        assert function.is_stable
        assert np.abs(function.omega).max() < np.ptp(y)


def test_a_first_shape_that_cannot_be_fitted_does_not_end_the_search():
    """With a δ of 1, the start-up term of a walk's response cannot be told from the drift."""
    for seed in range(10):
        x, changes = fc.RandomWalk().simulate(100, reps=2, seed=seed).T
        assert fc.fit_transfer(np.cumsum(changes), [x], (1, 1, 0)).transfers[0].is_stable
