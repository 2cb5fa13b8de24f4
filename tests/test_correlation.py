import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from reference import correlation as twin
from statsmodels.tsa import stattools
from strategies import seeds, series

persistent = pytest.mark.filterwarnings("ignore::fccm_rs.errors.AutocorrelationWarning")


def noise(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


@persistent
@given(series(2, 700), seeds, st.floats(0, 1))
def test_cross_correlation_matches_its_twin_and_mirrors_exactly(x, seed, share):
    y, max_lag = noise(len(x), seed) + np.roll(x, 1), int(share * (len(x) - 1))
    found = fc.cross_correlation(x, y, max_lag)
    assert_allclose(found.values, twin.cross_correlation(x, y, max_lag), atol=1e-12)
    assert_array_equal(found.lags, np.arange(-max_lag, max_lag + 1))
    assert_array_equal(found.values, fc.cross_correlation(y, x, max_lag).values[::-1])


@pytest.mark.parametrize("n", [1023, 1024, 1025, 32_768, 32_769, 100_003])
@pytest.mark.parametrize("max_lag", [0, 7, 53, 600])
def test_long_series_match_across_chunks_threads_and_the_fft(n, max_lag):
    x, y = noise(n, 1) + 3, noise(n, 2)
    found = fc.cross_correlation(x, y, max_lag, threads=3).values
    assert_allclose(found, twin.cross_correlation(x, y, max_lag), atol=1e-13)
    assert_array_equal(found, fc.cross_correlation(x, y, max_lag, threads=1).values)


@given(series(3, 500), st.floats(0, 1))
def test_acf_and_pacf_match_their_twins(x, share):
    max_lag = int(share * (len(x) - 1))
    assert_allclose(fc.acf(x, max_lag).values, twin.acf(x, max_lag), atol=1e-12)
    assert_allclose(fc.pacf(x, min(max_lag, 30)).values, twin.pacf(x, min(max_lag, 30)), atol=1e-9)


def test_values_and_bands_match_statsmodels(airline):
    values, interval = stattools.acf(airline, nlags=20, alpha=0.1)[:2]
    found = fc.acf(airline, 20, alpha=0.1, band="bartlett")
    assert_allclose(found.values, values, atol=1e-12)
    assert_allclose(found.band[1:], (interval[:, 1] - values)[1:])
    assert_allclose(fc.pacf(airline, 20).values, stattools.pacf(airline, 20, "ywm"), atol=1e-10)
    assert_allclose(fc.pacf(airline, 20).band, 1.959964 / 12, rtol=1e-6)


def test_a_delayed_copy_peaks_at_a_positive_lag():
    x = noise(503)
    found = fc.cross_correlation(x[3:], x[:-3], 10)
    assert found.peak_lag == 3
    assert "x leads y by 3" in found.summary()
    assert "y leads x by 3" in fc.cross_correlation(x[:-3], x[3:], 10).summary()
    assert found.band[0] == pytest.approx(1.959964 / np.sqrt(490))


@persistent
@pytest.mark.parametrize("x", [np.arange(20), noise(50)])
def test_a_series_with_itself_gives_its_acf(x):
    values = fc.cross_correlation(x, x, 19).values
    assert_allclose(values[19:], fc.acf(x, 19).values, atol=1e-15)
    assert np.abs(values).max() <= 1


def test_unequal_lengths_and_dates_are_refused():
    with pytest.raises(fc.InputError, match=r"501.*484"):
        fc.cross_correlation(noise(501), noise(484), 5)
    dates = pd.date_range("2020-01-01", periods=31)
    x, y = pd.Series(noise(30), dates[:30]), pd.Series(noise(30, 1), dates.delete(10))
    with (
        pytest.warns(fc.FccmWarning, match="skip"),
        pytest.raises(fc.InputError, match=r"position 10.*2020-01-11.*2020-01-12"),
    ):
        fc.cross_correlation(x, y, 5)


def test_two_persistent_series_get_bands_and_a_warning():
    x, y = (fc.Arma(ar=[0.9]).simulate(300, seed=seed) for seed in (1, 2))
    with pytest.warns(fc.AutocorrelationWarning, match="prewhiten"):
        assert np.isfinite(fc.cross_correlation(x, y, 10).band).all()


def test_results_do_not_share_arrays():
    first = fc.cross_correlation(noise(50), noise(50, 1), 4)
    first.band[:] = 0
    assert fc.cross_correlation(noise(50), noise(50, 1), 4).band.min() > 0


@pytest.mark.parametrize("max_lag", [3, 20, 56, 57, 384, 385])
@pytest.mark.parametrize("kind", ["plain", "far from zero", "mostly zero", "one huge value"])
def test_long_series_match_the_formula_and_mirror_exactly(max_lag, kind):
    x, y = noise(70_001), 1e-9 * noise(70_001, 1)
    y[2:] += 1e-9 * x[:-2]
    x = {"far from zero": x + 1e6, "mostly zero": 1e-7 * x * (x > 3)}.get(kind, x)
    if kind == "one huge value":
        x[0] = 1e7
    a, b = x - x.mean(), y - y.mean()
    sums = [
        a[: len(a) - k] @ b[k:] if k >= 0 else a[-k:] @ b[:k] for k in (-max_lag, 0, 2, max_lag)
    ]
    found = fc.cross_correlation(x, y, max_lag).values
    chosen = found[[0, max_lag, max_lag + 2, -1]]
    assert_allclose(chosen, sums / np.sqrt((a @ a) * (b @ b)), atol=1e-11, rtol=0)
    assert found.tolist() == fc.cross_correlation(y, x, max_lag, threads=1).values[::-1].tolist()
    with pytest.raises(fc.InputError, match="y is constant"):
        fc.cross_correlation(x, np.full(len(x), 0.1), max_lag)
    y[-1] = np.nan
    with pytest.raises(fc.InputError, match="position 70000"):
        fc.cross_correlation(x, y, max_lag)
