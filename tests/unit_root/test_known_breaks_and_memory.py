"""Perron's test, the Dickey–Fuller regression and its sequence, and long memory."""

import fccm_rs as fc
import numpy as np
import pytest
from monte_carlo import STANDARD_ERRORS
from numpy.testing import assert_allclose
from r_values import R
from scipy import optimize, signal, special
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.tsatools import lagmat

NILE = fc.load_example("nile").iloc[:, 0]


@pytest.mark.parametrize("trend", ["c", "t", "ct"])
def test_perrons_statistic_is_that_of_its_regression(trend):
    z, t = NILE.to_numpy(float), np.arange(100)
    step, ramp = t >= 28, np.maximum(t - 27, 0)
    terms = np.c_[np.ones(100), t, step, t == 28, ramp][:, : 4 + (trend == "ct")]
    if trend == "t":
        z, terms = OLS(z, np.c_[np.ones(100), t, ramp]).fit().resid, terms[:, :0]
    x = np.c_[z[2:-1], lagmat(np.diff(z), 2, trim="both"), terms[3:]]
    expected = OLS(np.diff(z)[2:], x).fit().tvalues[0]
    assert fc.perron_test(NILE, "1899", trend, 2).statistic == pytest.approx(expected)


@pytest.mark.parametrize(("trend", "printed"), [("c", -3.76), ("ct", -4.24)])
def test_perrons_critical_values_for_a_break_at_the_middle(trend, printed):
    table = fc.critical_values("perron", nobs=1000, lags=0, trend=trend, alpha=0.05, reps=20_000)
    # Perron (1989), Tables IV.B and VI.B, from 5,000 walks of that length: twice our error.
    assert abs(table.value[0] - printed) < STANDARD_ERRORS * np.sqrt(5) * table.std_error[0]


def test_perrons_break_needs_values_on_each_side():
    with pytest.raises(fc.InputError, match="on each side"):
        fc.perron_test(NILE, 2)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_adf_regression_is_that_of_statsmodels(trend):
    found = fc.adf_regression(NILE, trend, 3)
    theirs = adfuller(NILE, 3, trend, None, regresults=True)[-1].resols
    assert_allclose(list(found.params.values()), theirs.params)
    assert_allclose(list(found.std_errors.values()), theirs.bse)


@pytest.mark.parametrize("d", [0, 1, 2, 3])
def test_the_downward_sequence_stops_at_the_number_of_unit_roots(d):
    z = fc.fractional_difference(fc.Arma([0.3]).simulate(300), -d)
    found = fc.unit_root_sequence(z, lags=1)
    assert (found.d, list(found.steps)) == (d, list(range(3, max(d, 1) - 1, -1)))
    assert found.steps[3].statistic == pytest.approx(adfuller(np.diff(z, 2), 1, "c", None)[0])


def test_fractional_differences_are_those_of_rs_fracdiff_and_can_be_undone():
    found = fc.fractional_difference(NILE - NILE.mean(), 0.3)
    assert_allclose(found.iloc[[0, 1, 49, 99]], R["nile_fractional_difference"])
    assert_allclose(fc.fractional_difference(fc.fractional_difference(NILE, 1.7), -1.7), NILE)


@pytest.mark.parametrize("d", [-0.3, 0.3, 0.9, 1.6])
def test_the_order_minimises_the_exact_local_whittle_objective(d):
    z = fc.fractional_difference(fc.Arma().simulate(500), -d)
    lags = np.arange(500)
    sizes = 2 * np.sin(np.pi * np.arange(1, 57) / 500)

    def objective(d):
        u = signal.lfilter(special.binom(d, lags) * (-1.0) ** lags, 1, z)
        return np.log(np.mean(abs(np.fft.fft(u)[1:57]) ** 2)) - 2 * d * np.log(sizes).mean()

    expected = optimize.minimize_scalar(objective, bounds=(-0.7, 2.2)).x
    found = fc.fractional_order(z, trend="n")
    assert found.d == pytest.approx(expected, abs=3e-4)
    assert abs(found.d - d) < STANDARD_ERRORS * found.std_error


def test_the_verdict_mentions_long_memory():
    z = fc.fractional_difference(fc.Arma().simulate(1500), -0.6)
    assert "long memory" in fc.trend_test(z, reps=99).verdict()
    assert "long memory" not in fc.trend_test(fc.RandomWalk().simulate(300), reps=99).verdict()


def test_a_season_does_not_pass_for_antipersistence():
    z = fc.fractional_difference(fc.Arma().simulate(720), -0.3) + 5 * np.cos(
        np.arange(720) * np.pi / 6
    )
    low, high = fc.fractional_order(z, period=12, alpha=0.01).interval
    assert low < 0.3 < high
