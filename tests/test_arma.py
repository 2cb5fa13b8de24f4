import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from reference import arma as twin
from scipy import linalg, signal
from strategies import models, seeds, series


def polynomials(model):
    return twin.polynomials(model.ar, model.ma, model.seasonal_ar, model.seasonal_ma, model.period)


@given(models(), st.integers(1, 80))
def test_weights_match_their_twins_and_undo_each_other(model, n):
    assert_allclose(model.psi(n), twin.psi(*polynomials(model), n), atol=1e-10)
    assert_allclose(model.pi(n), twin.pi(*polynomials(model), n), atol=1e-10)
    assert_allclose(np.convolve(model.psi(n), model.pi(n))[:n], np.eye(n)[0], atol=1e-9)


@given(models(), st.integers(0, 40))
def test_autocovariances_and_spectrum_match_their_twins(model, max_lag):
    gamma = twin.autocovariances(*polynomials(model), max_lag)
    assert_allclose(model.autocovariances(max_lag), gamma, atol=1e-9 * gamma[0])
    assert_allclose(model.acf(max_lag), gamma / gamma[0], atol=1e-9)
    at = np.linspace(0, np.pi, 7)
    assert_allclose(model.spectrum(at), twin.spectrum(*polynomials(model), at), rtol=1e-8)


@given(models(), series(1, 200))
def test_residuals_match_their_twin_and_filter_undoes_them(model, z):
    residuals = model.residuals(z)
    assert_allclose(residuals, twin.residuals(*polynomials(model), z), rtol=1e-9, atol=1e-8)
    assert_allclose(model.filter(residuals), z, atol=1e-6)


@given(models(), st.integers(1020, 3100))
def test_residuals_carry_across_chunks(model, n):
    z = fc.Arma().simulate(n)
    assert_allclose(model.residuals(z), signal.lfilter(*model.polynomials, z), atol=1e-8)


@given(models(2, 0.7), seeds)
def test_residuals_recover_the_simulated_shocks(model, seed):
    shocks = fc.Arma().simulate(3001, seed=seed)
    assert_allclose(model.residuals(model.simulate(3001, seed=seed))[-50:], shocks[-50:], atol=1e-8)


@pytest.mark.parametrize(
    "model",
    [fc.Arma([0.999]), fc.Arma([1.2, -0.6], [0.4]), fc.Arma([0.5], [-1], [0.8], [0.3, 0.2], 4)],
)
def test_paths_are_stationary_from_the_first_point(model):
    reps = 100_000
    paths = fc.Stationary(model).simulate(12, reps=reps)
    gamma = model.autocovariances(11)
    error = gamma[0] * np.sqrt(2 / reps)  # the largest that a product's mean can have
    assert_allclose(paths @ paths.T / reps, linalg.toeplitz(gamma), atol=4.5 * error, rtol=0)


def test_unit_roots_filter_but_have_no_stationary_law():
    difference = fc.Arma(ar=[1], seasonal_ar=[1], period=4)
    assert fc.Arma(ar=[1]).residuals([1, 3, 6]).tolist() == [1, 2, 3]
    assert fc.Arma(ma=[-2, 1]).residuals([1, 0, 0]).tolist() == [1, 2, 3]
    assert not difference.is_stationary
    for call in (difference.acf, difference.simulate, lambda _: fc.RandomWalk(difference)):
        with pytest.raises(fc.InputError, match="not stationary"):
            call(5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fc.Arma(ar=[0.5, np.nan]), "ar has nan at position 1"),
        (lambda: fc.Arma(seasonal_ma=[0.5]), "period"),
        (lambda: fc.Arma(seasonal_ma=[0.5], period=10**9), "limit"),
        (lambda: fc.Arma(ma=[2]).residuals([1.0, 2.0]), "not invertible"),
        (lambda: fc.Arma(ma=[0.5]).residuals([1.0, np.inf]), "position 1"),
        (lambda: fc.Arma(ar=[2]).psi(5000), "overflows"),
        (lambda: fc.Arma().psi(10**12), "limit"),
        (lambda: fc.Arma().simulate(10**12), "limit"),
        (lambda: fc.Arma().simulate(5, seed=-1), "seed"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fc.InputError, match=message):
        call()


def test_dates_come_back_and_the_equation_shows_the_signs(airline):
    model = fc.Arma(ma=[-0.4], seasonal_ma=[-0.6], period=12)
    pd.testing.assert_index_equal(model.residuals(airline).index, airline.index)
    assert str(model) == "z[t] = (1 - 0.4B)(1 - 0.6B^12) a[t]"
