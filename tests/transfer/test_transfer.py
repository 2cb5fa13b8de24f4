import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs.estimation import quiet_statsmodels
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

M = fc.load_example("series-m")


def simulate(seed, nobs=250):
    """Two inputs and their output, past a start-up that the model does not see."""
    a, b, noise = (
        fc.Arma([phi]).simulate(nobs + 60, seed=3 * seed + i)
        for i, phi in enumerate((0.6, 0.3, 0.5))
    )
    y = 3 + lfilter([0, 0, 2], [1, -0.6], a + 5) + lfilter([1, -0.5], [1], b) + noise
    return y[60:], a[60:] + 5, b[60:]


def shaped(a, b):
    return [fc.Input(a, 2, 0, 1, "a"), fc.Input(b, 0, 1, 0, "b")]


@pytest.mark.parametrize("method", ["exact", "css"])
def test_series_m(method):
    found = fc.fit_transfer(
        M["sales"], fc.Input(M["lead"], 3, 0, 1), (0, 1, 1), method=method
    ).transfers[0]
    assert (found.omega[0], found.delta[0]) == (
        pytest.approx(4.70, abs=0.1),
        pytest.approx(0.725, abs=0.02),
    )
    assert found.gain_interval[0] < found.step_response(200)[-1] == pytest.approx(found.gain)
    assert found.mean_lag == pytest.approx(
        np.arange(200) @ found.impulse_response(200) / found.gain
    )


def test_orders_are_chosen_when_none_are_given():
    fit = fc.fit_transfer(M["sales"], M["lead"])
    assert (fit.chosen, fit.transfers[0].delay, len(fit.transfers[0].delta), fit.order[1]) == (
        True,
        3,
        1,
        1,
    )
    y, a, b = simulate(1, 600)
    assert fc.distributed_lag(y, {"a": a, "b": b}).suggestions == ((2, 0, 1), (0, 1, 0))
    assert [
        (f.delay, len(f.omega), len(f.delta)) for f in fc.fit_transfer(y, [a, b]).transfers
    ] == [(2, 1, 1), (0, 2, 0)]


@pytest.mark.parametrize(
    ("order", "seasonal"), [((1, 0, 1), (0, 0, 0, 0)), ((0, 1, 1), (1, 0, 0, 4))]
)
def test_with_no_denominator_it_is_sarimax_on_the_lagged_inputs(order, seasonal):
    y, a, b = (np.cumsum(v - v.mean()) if order[1] else v for v in simulate(2))
    fit = fc.fit_transfer(y, [fc.Input(a, 2, 1, 0), fc.Input(b, 0, 0, 0)], order, seasonal)
    y, a, b = (np.diff(v, order[1]) for v in (y, a, b))
    with quiet_statsmodels() as tsa:
        model = tsa.SARIMAX(
            y[3:],
            np.c_[np.ones(len(y) - 3), a[1:-2], a[:-3], b[3:]],
            (order[0], 0, order[2]),
            seasonal,
        )
        peer = model.fit(disp=False, maxiter=500)
    assert model.loglike([*fit.params, fit.variance]) == pytest.approx(fit.loglik, abs=1e-5)
    assert peer.llf - 1e-4 < fit.loglik < peer.llf + 0.01
    assert (np.abs(fit.params - peer.params[:-1]) < 0.1 * fit.std_errors).all()


def test_the_inputs_own_uncertainty_widens_the_interval():
    y, a, b = simulate(3, 2000)
    fit = fc.fit_transfer(y, shaped(a, b), (1, 0, 0))
    weights = [
        fc.Arma([0.5]).psi(5),
        lfilter([0, 0, 2], [1, -0.6], fc.Arma([0.6]).psi(5)),
        lfilter([1, -0.5], [1], fc.Arma([0.3]).psi(5)),
    ]
    assert_allclose(
        fit.forecast(5).std_error, np.sqrt(np.cumsum(np.sum(np.square(weights), axis=0))), rtol=0.06
    )


def test_interventions(airline):
    time = np.arange(144)
    y = airline + 0.5 * (time >= 60) + 0.6 * 0.5 ** np.abs(time - 100) * (time >= 100)
    events = [fc.Input.step("1954-01"), fc.Input.pulse(100, denominator=1)]
    fit = fc.fit_transfer(y, events, (0, 1, 1), (0, 1, 1, 12))
    assert (np.abs(fit.params[:3] - [0.5, 0.6, 0.5]) < 3 * fit.std_errors[:3]).all()
    plain = fc.forecast(airline, 3, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12), transform=None)
    assert_allclose(fit.forecast(3).mean, plain.mean + 0.5, atol=0.02)
    assert str(fit.forecast(3).mean.index[0]) == "1961-01"


def test_the_diagnosis_says_which_part_to_mend():
    y, a, b = simulate(4, 500)
    assert fc.diagnose(fc.fit_transfer(y, shaped(a, b), (1, 0, 0))).mend is None
    assert fc.diagnose(fc.fit_transfer(y, shaped(a, b), (0, 0, 0))).mend == "noise"
    wrong = fc.diagnose(fc.fit_transfer(y, [fc.Input(a, 2, 0, 0, "a"), shaped(a, b)[1]], (1, 0, 0)))
    assert (wrong.mend, wrong.checks["input a"].reject) == ("transfer function", True)


def test_prewhitening_recovers_the_weights_and_sees_feedback():
    y, a, b = simulate(5, 3000)
    found = fc.prewhiten(a, y)
    expected = lfilter([0, 0, 2], [1, -0.6], np.eye(1, 21)[0])
    assert (
        np.abs(found.impulse_response.values - expected) < 2 * found.impulse_response.band
    ).all()
    with pytest.warns(fc.FeedbackWarning):
        fc.prewhiten(y, a)
    assert fc.prewhiten(a, b).suggestion is None


def test_units_do_not_matter():
    y, a, b = simulate(6)
    plain = fc.fit_transfer(y, shaped(a, b), (1, 0, 0))
    scaled = fc.fit_transfer(1e150 * y, shaped(1e-150 * a, b + 1e9), (1, 0, 0))
    assert_allclose(scaled.params[1:] / [1e300, 1, 1e150, 1e150, 1], plain.params[1:], rtol=1e-4)


def test_each_misuse_names_its_cause():
    y, a, b = simulate(7)
    dated = [
        pd.Series(v, pd.period_range(start, periods=250, freq="M"))
        for v, start in [(y, "2000"), (a, "2001")]
    ]
    for call, message in [
        (lambda: fc.fit_transfer(y, {"a": a, "b": b, "sum": a + b}), "a, b and sum are collinear"),
        (lambda: fc.fit_transfer(*dated), "different dates"),
        (lambda: fc.prewhiten(a[1:], y), "249"),
        (lambda: fc.fit_transfer(y, fc.Input.step(0)), "constant"),
        (
            lambda: fc.fit_transfer(y, shaped(a, b), (1, 0, 0)).forecast(5, [a[:3], b[:4]]),
            "too few future inputs.*of b",
        ),
    ]:
        with pytest.raises(fc.InputError, match=message):
            call()
    with pytest.warns(fc.FccmWarning, match="nearly collinear"):
        fc.fit_transfer(y, [fc.Input(a, 0), fc.Input(a + 0.01 * b, 0)], (1, 0, 0))
    with pytest.warns(fc.FccmWarning, match="unstable"):
        fc.fit_transfer(
            lfilter([1], [1, -1.02], b) + 0.1 * (a - 5), fc.Input(b, 0, 0, 1), (1, 0, 0)
        )


def test_an_output_that_follows_a_line_is_differenced():
    x = fc.Arma([0.5]).simulate(200, seed=1)
    y = 0.3 * np.arange(200) + 2 * np.r_[0, x[:-1]] + fc.Arma().simulate(200, seed=2)
    assert fc.integration_order(y).trend == "ct"
    found = fc.fit_transfer(y, x).transfers[0]
    assert (found.delay, found.omega[0]) == (1, pytest.approx(2, abs=0.3))


@pytest.mark.parametrize(("d", "seasonal_d"), [(0, 0), (1, 0), (0, 1), (1, 1)])
@pytest.mark.parametrize(
    ("kind", "at"), [("pulse", 0), ("pulse", 1), ("step", 1), ("step", 12), ("pulse", 13)]
)
def test_an_event_among_the_observations_lost_to_differencing(kind, at, d, seasonal_d):
    """The twin filters the event in levels, and only then takes differences."""
    event = 1.0 * (np.arange(144) >= at if kind == "step" else np.arange(144) == at)
    y = lfilter([20], [1, -0.8], event) + 0.05 * fc.Arma().simulate(144)

    def regress(delta):
        both = np.diff(np.array([lfilter([1], [1, -delta], event), y]), d)
        x, w = both[:, 12:] - both[:, :-12] if seasonal_d else both
        return np.linalg.lstsq(np.c_[x, np.ones(len(x))], w, rcond=None)

    delta = minimize_scalar(lambda at: regress(at)[1][0], bounds=(0.5, 0.95)).x
    given = getattr(fc.Input, kind)(at, denominator=1)
    fit = fc.fit_transfer(y, given, (0, d, 0), (0, seasonal_d, 0, 12), trend="c")
    found = fit.transfers[0]
    assert_allclose([found.omega[0], found.delta[0]], [regress(delta)[0][0], delta], rtol=1e-3)
    assert fit.forecast(3).median == pytest.approx(100 * (kind == "step"), abs=1)


def test_a_transfer_fit_is_named_where_it_is_not_taken():
    with pytest.raises(fc.InputError, match="takes no TransferFit"):
        fc.portmanteau_test(fc.fit_transfer(M["sales"], fc.Input(M["lead"], 3), (0, 1, 1)))


def test_an_input_that_starts_flat_still_has_an_unknown_past():
    rates = np.r_[np.full(50, 14.0), np.repeat(5 + np.arange(40) * 7 % 10, 6)]
    y = lfilter([2], [1, -0.8], rates) + 0.3 * fc.Arma().simulate(290)
    fit = fc.fit_transfer(y[50:], fc.Input(rates[50:], 0, 0, 1), (0, 0, 0))
    assert fit.transfers[0].gain == pytest.approx(10, abs=0.1)


def test_a_decay_that_the_sample_cannot_show_is_refused():
    with pytest.raises(fc.InputError, match="too late"):
        fc.fit_transfer(M["sales"], fc.Input.pulse(149, denominator=1), (0, 1, 1))


def test_an_input_with_no_shocks_is_left_out_of_the_diagnosis():
    x, noise = fc.Arma().simulate(150, seed=1), fc.Arma([0.6]).simulate(150)
    inputs = {"x": fc.Input(x, 0), "time": fc.Input(np.arange(150.0), 0)}
    found = fc.diagnose(fc.fit_transfer(x + noise, inputs, (1, 0, 0)))
    assert list(found.checks) == ["ljung-box", "input x", "jarque-bera"]
    assert "time has no shocks" in found.notes[0]


def test_prewhiten_takes_a_least_squares_fit_and_no_lone_seasonal_order():
    fit = fc.fit_arma(M["lead"], (1, 1, 0), method="css")
    assert fc.prewhiten(fit, M["sales"]).suggestion.delay == 3
    with pytest.raises(fc.InputError, match="needs an order"):
        fc.prewhiten(M["lead"], M["sales"], seasonal_order=(1, 1, 0, 12))


def test_iterated_gls_refuses_an_input_that_statsmodels_would_drop():
    x = 50 + fc.Arma().simulate(200, seed=1)
    y = 2 * x + fc.Arma(ar=[0.5]).simulate(200)
    slope = fc.iterated_gls(y, x).params.iloc[1]
    assert fc.iterated_gls(y, 1e9 * x).params.iloc[1] == pytest.approx(slope / 1e9)
    with pytest.raises(fc.InputError, match="differ so much in size"):
        fc.iterated_gls(y, 1e14 * x)


def test_an_input_that_shows_no_effect_is_said_to_and_one_with_a_given_delay_is_not_judged():
    y, a, _ = simulate(0, 300)
    idle = fc.Arma([0.6]).simulate(300, seed=99)
    fit = fc.fit_transfer(y, {"a": a, "idle": idle}, (1, 0, 0))
    assert [one.is_unproven for one in fit.transfers] == [False, True]
    assert np.isnan(fit.transfers[1].gain_interval).all()
    assert "The data do not show that idle affects y." in fit.summary()
    (given,) = fc.fit_transfer(y, fc.Input(idle, delay=3), (1, 0, 0)).transfers
    assert np.isfinite(given.gain_interval).all()
