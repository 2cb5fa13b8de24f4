"""Values that are equal but for rounding are ties. The whole count behind them is the truth."""

import fccm_rs as fc
import numpy as np
import pytest
from scipy import stats

NOISE = fc.Stationary()
TAILS = ["upper", "lower", "both"]


def count(z):
    return (z > 0).sum(axis=1)


def tenths(z):
    return np.where(z > 0, 0.1, 0).sum(axis=1)


def beside_a_large_number(z):
    large = 1e9 * np.exp(z[:, 0])
    return (large + tenths(z)) - large


def single(z):
    return np.where(z > 0, np.float32(0.1), np.float32(0)).cumsum(axis=1)[:, -1]


def zero_at(k):
    return lambda z: np.where(z > 0, 0.1, 0).sum(axis=1) * z[:, 0] / z[:, 0] - k / 10


FORMS = {
    "tenths": (tenths, lambda k: k / 10),
    "zero in the middle": (zero_at(10), lambda k: k / 10 - 1),
    "zero in the upper tail": (zero_at(14), lambda k: k / 10 - 1.4),
    "zero in the lower tail": (zero_at(6), lambda k: k / 10 - 0.6),
    "on the edge of a bin": (lambda z: tenths(z) * 10 * z[:, 0] / z[:, 0], lambda k: k),
    "cancellation": (beside_a_large_number, lambda k: k / 10),
    "single": (lambda z: single(z) * np.float32(z[:, 0]) / np.float32(z[:, 0]), lambda k: k / 10),
    "single, then double": (
        lambda z: np.float64(single(z) * np.float32(z[:, 0]) / np.float32(z[:, 0])) / 3,
        lambda k: k / 30,
    ),
    "far from zero": (lambda z: (1e6 + tenths(z)) * z[:, 0] / z[:, 0], lambda k: 1e6 + k / 10),
    "tiny": (lambda z: 1e-20 * tenths(z), lambda k: 1e-21 * k),
    "huge": (lambda z: 1e20 * zero_at(14)(z), lambda k: 1e19 * (k - 14)),
}
"""Increasing functions of the count as they are computed, and as they would be exactly."""

each_form = pytest.mark.parametrize(("function", "exactly"), FORMS.values(), ids=FORMS)


def with_count(k):
    sizes = np.abs(NOISE.simulate(20, seed=k))
    return np.random.default_rng(k).permutation(np.where(np.arange(20) < k, sizes, -sizes))


def assert_decides_by_its_critical_values(result):
    upper = np.inf if result.tail == "lower" else result.critical_values[result.alpha]
    lower = (result.lower_critical_values or result.critical_values)[result.alpha]
    lower = -np.inf if result.tail == "upper" else lower
    assert result.reject == (not lower <= result.statistic <= upper)


def test_a_sum_of_tenths_has_the_binomial_p_value():
    z = np.random.default_rng(14).normal(size=20)
    result = fc.monte_carlo_test(z, tenths, NOISE)
    assert stats.binom.sf((z > 0).sum() - 1, 20, 0.5) == pytest.approx(0.588, abs=5e-4)
    assert abs(result.pvalue - 0.588) < 4 * result.std_error


@each_form
@pytest.mark.parametrize("tail", TAILS)
def test_a_monte_carlo_test_is_that_of_the_count(function, exactly, tail):
    for k in (5, 6, 10, 14, 15):
        result, truth = (
            fc.monte_carlo_test(with_count(k), one, NOISE, tail=tail, reps=999)
            for one in (function, count)
        )
        assert (result.pvalue, result.reject) == (truth.pvalue, truth.reject)
        assert_decides_by_its_critical_values(result)


@each_form
def test_a_null_distribution_is_that_of_the_count(function, exactly):
    law, truth = (
        fc.null_distribution(one, nobs=20, process=NOISE, tail="both", reps=4000)
        for one in (function, count)
    )
    for k in (6, 10, 14):
        assert law.pvalue(exactly(k)) == truth.pvalue(k)


@each_form
def test_rejection_rates_are_those_of_the_count(function, exactly):
    study = {"nobs": 20, "null": NOISE, "tail": "both", "reps": 4000, "null_reps": 1999}
    rates, truth = (
        fc.rejection_rates(one, fc.LevelShift(0, level=0.2), **study) for one in (function, count)
    )
    assert rates.value.tolist() == truth.value.tolist()


@each_form
def test_a_table_rejects_the_series_that_the_counts_does(function, exactly):
    table = fc.critical_values(
        function, nobs=20, alpha=0.05, process=NOISE, tail="both", reps=20_000
    )
    series = NOISE.simulate(20, reps=20_000).T
    values = function(series).astype(float)
    assert ((values > table.value[0]) == (count(series) > 14)).all()
    assert ((values < table.lower[0]) == (count(series) < 6)).all()


@pytest.mark.parametrize("cap", [2.1, 2.2, 2.3])
def test_a_value_that_only_the_tail_shares_is_not_beyond_itself(cap):
    def capped(z):
        return np.minimum(z[:, 0], cap)

    table = fc.critical_values(capped, nobs=5, alpha=0.01, process=NOISE)
    assert cap <= table.value[0] <= cap * 1.001


@pytest.mark.parametrize(
    "function",
    [
        lambda z: 1 + 1e-11 * count(z),
        lambda z: np.exp(10.0 * (count(z) - 20)),
        lambda z: np.where(count(z) > 15, 1e10, count(z) / 10),
        lambda z: np.where(count(z) > 15, np.inf, count(z)),
        lambda z: np.float32(1e6 + count(z)),
        lambda z: 1e6 + count(z) / 2,
    ],
)
def test_values_that_are_close_and_yet_differ_are_no_ties(function):
    for k in (6, 10, 14):
        result, truth = (
            fc.monte_carlo_test(with_count(k), one, NOISE, tail="both", reps=999)
            for one in (function, count)
        )
        assert result.pvalue == truth.pvalue


def test_a_small_term_that_breaks_ties_is_heeded():
    def broken(z, size):
        return count(z) + size * np.tanh(z[:, 0])

    small, large = (
        fc.monte_carlo_test(with_count(12), lambda z, size=size: broken(z, size), NOISE).pvalue
        for size in (1e-8, 0.4)
    )
    assert small == large


def test_a_constant_is_never_rejected():
    def one(z):
        return (z / z.std(axis=1, keepdims=True)).var(axis=1)

    for k in range(5, 15):
        assert fc.monte_carlo_test(with_count(k), one, NOISE, tail="both", reps=199).pvalue == 1


def test_an_infinite_statistic_ties_with_infinite_draws():
    result = fc.monte_carlo_test(
        with_count(14), lambda z: np.where(count(z) > 11, np.inf, 0), NOISE
    )
    assert abs(result.pvalue - stats.binom.sf(11, 20, 0.5)) < 4 * result.std_error
    assert_decides_by_its_critical_values(result)
