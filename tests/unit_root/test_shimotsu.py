"""`fractional_order` differs from Shimotsu (2010) in one term, and its docstring says why."""

from pathlib import Path

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from monte_carlo import STANDARD_ERRORS
from scipy import optimize, signal

# Nelson and Plosser's series in logs, as Schotman and van Dijk (1991) extended them to 1988.
SERIES = pd.read_csv(Path(__file__).parents[1] / "data" / "nelson_plosser_1988.csv")
TABLE_8 = {"real_gnp": 1.126, "cpi": 1.287, "money": 1.501}


def exact_gain(frequencies):
    return np.abs(1 - np.exp(1j * frequencies))


def estimate(x, bandwidth, gain):
    """Exact local Whittle for an order above 0.75, whose level has been taken out."""
    log_gain = np.log(gain(2 * np.pi * np.arange(1, bandwidth + 1) / len(x))).mean()

    def objective(d):
        weights = np.cumprod(np.r_[1, 1 - (d + 1) / np.arange(1, len(x))])
        spectrum = np.fft.rfft(signal.fftconvolve(weights, x)[: len(x)])
        return np.log(np.mean(np.abs(spectrum[1 : bandwidth + 1]) ** 2)) - 2 * d * log_gain

    return optimize.minimize_scalar(objective, bounds=(0.75, 2)).x


@pytest.mark.parametrize("name", TABLE_8)
def test_his_values_follow_from_his_frequency_term_and_ours_from_the_exact_one(name):
    z = SERIES[name].dropna().to_numpy()
    bandwidth, x = int(len(z) ** 0.7), signal.detrend(z) - signal.detrend(z)[0]
    ours = fc.fractional_order(z, bandwidth=bandwidth, reps=39).d
    assert estimate(x, bandwidth, np.asarray) == pytest.approx(TABLE_8[name], abs=1e-3)
    assert estimate(x, bandwidth, exact_gain) == pytest.approx(ours, abs=1e-3)
    assert 0.02 < TABLE_8[name] - ours < 0.08


def test_over_every_frequency_ours_is_right_and_his_is_too_high():
    z = fc.RandomWalk().simulate(50_001)
    ours = fc.fractional_order(z, bandwidth=25_000, trend="n")
    error = STANDARD_ERRORS * ours.std_error
    assert ours.d == pytest.approx(1, abs=error)
    assert estimate(z, 25_000, np.asarray) > 1.1 - error
