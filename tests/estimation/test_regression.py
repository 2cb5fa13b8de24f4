"""The regression with ARIMA errors, against dense matrices, R and statsmodels."""

import pickle

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from dense_arima import Dense
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from r_values import R

AIRLINE = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}


def with_gaps(z, gaps):
    z = np.array(z, dtype=float)
    z[list(gaps)] = np.nan
    return z


@st.composite
def models(draw):
    """A series, with gaps anywhere and in runs, its regressors with their future, and a model."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    p, d, q = (draw(st.integers(0, most)) for most in (2, 2, 2))
    season = (*(draw(st.integers(0, 1)) for _ in range(3)), draw(st.sampled_from([3, 4])))
    z = fc.Arma([0.5], [0.3]).simulate(80, seed=int(rng.integers(10**6)))
    for _ in range(d):
        z = np.cumsum(z)
    for start in draw(st.lists(st.integers(0, 79), max_size=9)):
        z[start : start + rng.choice([1, 1, 4])] = np.nan
    x = rng.normal(size=(86, draw(st.integers(0, 2)))) + 100
    trend = draw(st.sampled_from(["n", "c"] if d or season[1] else ["n", "c", "ct"]))
    options = {"seasonal_order": season, "trend": trend, "regressors": x[:80] if x.size else None}
    return z, (p, d, q), options, x[80:]


@settings(max_examples=150)
@given(models())
def test_the_filter_agrees_with_dense_matrices(case):
    z, order, options, future = case
    best = fc.fit_arma(z, order, **options)
    # Dense matrices lose their digits near the unit circle, so the comparison is made inside it.
    inside = [0.4 * np.tanh(c) for c in best.coefficients]
    model = (z, best.orders, best.trend, None, best.regressors)
    fit = fc.estimation.estimate(*model, given=inside)
    dense = Dense(fit, inside, 6, list(future.T))
    assert best.loglik >= fit.loglik - 1e-6
    assert fit.loglik == pytest.approx(dense.log_likelihood(), abs=1e-5)
    assert_allclose(list(fit.params.values())[len(inside) :], dense.beta, rtol=1e-4, atol=1e-5)
    assert_allclose(fit.residuals[~np.isnan(fit.residuals)], dense.residuals, atol=1e-4)
    found = fit.predict(6, future if future.size else None)
    assert_allclose(found, dense.expected(np.arange(80, 86)), rtol=1e-5, atol=1e-4)
    gaps = np.flatnonzero(np.isnan(z))
    gaps = gaps[gaps > np.argmax(~np.isnan(z))]
    assert_allclose(fit.interpolate()[gaps], dense.expected(gaps)[0], rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "order", "trend"),
    [("lynx", (4, 2), "c"), ("nile", (6, 1, 2), "n"), ("lh", (1, 2), "c")],
)
def test_the_highest_peak_is_found(name, order, trend, real):
    """The highest that R's arima reaches from 101 starts."""
    assert fc.fit_arma(real(name), order, trend=trend).loglik > R["highest_loglik"][name] - 0.005


@pytest.mark.parametrize("name", ["lh", "lynx", "nile"])
@pytest.mark.parametrize("gaps", [(), (3, 20, 21)])
def test_no_model_scores_below_one_nested_in_it(name, gaps, real):
    z = with_gaps(real(name), gaps)
    scores = np.array([[fc.fit_arma(z, (p, q)).loglik for q in range(4)] for p in range(5)])
    assert min(np.diff(scores, axis=0).min(), np.diff(scores, axis=1).min()) > -1e-3


def test_standard_errors_are_those_of_r(real):
    fit = fc.fit_arma(real("lh"), (1, 1))
    expected = dict(zip(["ar1", "ma1", "intercept"], R["lh_arma"]["std_errors"], strict=True))
    assert fit.std_errors == pytest.approx(expected, rel=0.002)
    assert fit.to_dict()["std_errors"] == fit.std_errors
    assert ["ar1", "0.4522", "0.177", "2.6", "0.0106"] in [
        [cell[:6] for cell in line.split()] for line in fit.summary().splitlines()
    ]


@pytest.mark.parametrize("order", [(1, 0, 1), (2, 1, 0)])
def test_standard_errors_invert_the_full_hessian(order, airline):
    from statsmodels.tools.numdiff import approx_hess

    x = np.c_[np.arange(144) > 70, np.cos(np.arange(144.0))]
    fit = fc.fit_arma(with_gaps(airline, [5, 60]), order, regressors=x)
    point = np.array(list(fit.params.values()))
    hessian = approx_hess(point, lambda at: Dense(fit, at[:2]).log_likelihood(at[2:]), 1e-4)
    assert_allclose(list(fit.std_errors.values()), np.diag(np.linalg.inv(-hessian)) ** 0.5, 2e-3)


def test_a_forecast_passes_through_gaps(airline):
    z = pd.Series(with_gaps(np.exp(airline), [20, 50, 51, 90]), airline.index)
    found = fc.forecast(z, 3, transform=None, **AIRLINE)
    assert_allclose(found.mean, R["airline_with_gaps"]["forecasts"], atol=0.06)
    assert_allclose(found.fitted.forecast(3), found.mean, atol=0.01)
    assert found.model.gaps == found.model.residuals.isna().sum() == 4
    assert fc.identify(np.log(z)).model.name == "ARIMA(0,1,1)(0,1,1)[12]"


def test_regressors_have_their_effects_in_any_units():
    x = fc.Arma([0.5]).simulate(300, seed=1)
    z = 3 * x + np.cumsum(fc.Arma(ma=[0.4]).simulate(300, seed=2))
    fit = fc.fit_arma(z, (0, 1, 1), regressors={"price": x})
    assert abs(fit.params["price"] - 3) < 3 * fit.std_errors["price"]
    theirs = fit.to_statsmodels()
    assert theirs.llf == pytest.approx(fit.loglik, abs=1e-4)
    huge = fc.fit_arma(z * 1e150, (0, 1, 1), regressors={"price": (x + 1e7) * 1e-100})
    assert huge.params["price"] == pytest.approx(fit.params["price"] * 1e250, rel=1e-6)
    assert huge.std_errors["price"] == pytest.approx(fit.std_errors["price"] * 1e250, rel=1e-4)


@pytest.mark.parametrize(
    ("inputs", "first"),
    [
        (lambda t: {"sin": np.sin(2 * np.pi * t / 7), "cos": np.cos(2 * np.pi * t / 7)}, 4.0),
        (lambda t: {f"day {day}": 1.0 * (t % 7 == day) for day in range(1, 7)}, 3.127),
        (lambda t: {"time": 1.0 * t}, 0.0),
    ],
)
def test_differences_never_wipe_out_a_regressor(inputs, first):
    t = np.arange(364)
    noise = np.random.default_rng(0).normal(size=364)
    y = pd.Series(50 + 4 * np.sin(2 * np.pi * t / 7) + noise, pd.date_range("2020", periods=364))
    found = fc.fit_transfer(y, inputs(t)).transfers[0]
    assert abs(found.omega[0] - first) < 3 * found.omega_errors[0] < 1
    model = fc.forecast(y, 7, regressors=inputs(t), future=inputs(np.arange(364, 371))).model
    assert abs(model.weights[0] - first) < 0.6


def test_a_time_trend_takes_the_place_of_the_drift():
    z = np.cumsum(0.5 + fc.Arma().simulate(200, seed=3))
    fit = fc.fit_arma(z, (0, 1, 0), regressors=0.1 * np.arange(200))
    assert (fit.trend, fit.weights[0]) == ("n", pytest.approx(10 * np.diff(z).mean()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"regressors": np.sin(np.arange(144) * np.pi / 6)}, "does not vary"),
        ({"regressors": [np.arange(144.0) ** 3, 2 * np.arange(144.0) ** 3]}, "collinear"),
        ({"regressors": np.eye(144)[20]}, "where the series is observed"),
        ({"regressors": np.arange(100)}, "cut both"),
        ({"regressors": with_gaps(np.arange(144), [7])}, "position 7"),
        ({"harmonics": {12: 2}}, "cannot be told"),
        ({"harmonics": 1.5}, "at least 2"),
        ({"method": "css"}, "cannot pass a gap"),
    ],
)
def test_a_model_that_cannot_be_estimated_is_refused(options, message, airline):
    with pytest.raises(fc.InputError, match=message):
        fc.fit_arma(with_gaps(airline, [20]), **AIRLINE, **options)


def test_gaps_that_leave_too_little_are_refused(airline):
    with pytest.raises(fc.InputError, match="without its gaps, has 0"):
        fc.fit_arma(np.full(50, np.nan), (1, 0))
    with pytest.raises(fc.InputError, match="infinite value at position 2"):
        fc.fit_arma([1, np.nan, np.inf, *range(20)], (1, 0))
    with pytest.raises(fc.InputError, match="missing in every cycle"):
        fc.fit_arma(with_gaps(airline, range(3, 144, 12)), **AIRLINE).predict(12)


def test_a_transfer_function_passes_through_gaps():
    data = fc.load_example("series-m")
    lead = fc.Input(data["lead"], delay=3, numerator=0, denominator=1)
    fit = fc.fit_transfer(with_gaps(data["sales"], [30, 31, 100]), [lead], (0, 1, 1))
    assert_allclose([fit.transfers[0].omega[0], fit.transfers[0].delta[0]], [4.7, 0.725], rtol=0.01)
    assert np.isfinite(fc.diagnose(fit).pvalue)


@pytest.mark.parametrize("periods", [(52,), (96,), (288,), (365.25,), (24, 168)])
def test_harmonics_are_chosen_from_the_data(periods):
    t = np.arange(int(6 * periods[-1]))
    truth = [(period, number) for period in periods for number in (1, 2, 3)]
    waves = sum(2 * np.sin(2 * np.pi * number * t / period + 1) for period, number in truth)
    fit = fc.fit_arma(waves + fc.Arma([0.6]).simulate(len(t), seed=1), (1, 0), harmonics=periods)
    assert set(truth) <= set(fit.regressors.harmonics)
    assert len(fit.regressors.harmonics) <= len(truth) + 4
    assert abs(fit.coefficients[0] - 0.6) < 3 * fit.std_errors["ar1"]


def test_noise_is_seldom_given_harmonics():
    series = (fc.Arma([0.6]).simulate(400, seed=seed) for seed in range(300))
    found = [bool(fc.fit_arma(z, (1, 0), harmonics=52).regressors) for z in series]
    assert np.mean(found) < 0.1


def test_results_are_small_when_pickled():
    z = 100 + 20 * np.sin(2 * np.pi * np.arange(260) / 52) + fc.Arma().simulate(260)
    found = fc.forecast(z, order=(0, 0, 1), seasonal_order=(0, 1, 1, 52))
    forecasts = found.fitted.forecast(2)
    stored = pickle.dumps(found)
    assert len(stored) < 30_000
    assert_allclose(pickle.loads(stored).fitted.forecast(2), forecasts)
