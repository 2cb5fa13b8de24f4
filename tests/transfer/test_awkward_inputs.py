"""Shapes that are chosen beside an event near an end of the sample, or beside a season."""

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from laws.truths.processes import arma
from monte_carlo import assert_at_most

TIME = np.arange(120)
NOISE = 0.1  # the effects are 30 times this, so no delay is in doubt


def said(fit):
    return " ".join(fit.summary().split())


def delayed_effect(delay):
    rng = np.random.default_rng(0)
    x = arma(rng, 120 + delay, [0.6])
    return 3 * x[:120] + NOISE * arma(rng, 120), x[delay:]


def seasonal(rng, nobs):
    return 3 * np.sin(np.pi * np.arange(nobs) / 6 + rng.uniform(0, 2 * np.pi)) + arma(rng, nobs)


@pytest.mark.parametrize("order", [None, (0, 0, 0)])
@pytest.mark.parametrize(
    "others",
    [
        [fc.Input.pulse(12)],
        [fc.Input.step(6)],
        [TIME >= 12],
        [TIME == 117],
        [fc.Input((TIME >= 10) & (TIME < 40), 0), fc.Input.step(40)],
    ],
)
def test_an_event_near_an_end_does_not_stop_the_search_for_another_input(others, order):
    y, x = delayed_effect(3)
    function = fc.fit_transfer(y, [x, *others], order).transfers[0]
    weights = function.impulse_response(6)
    assert weights == pytest.approx([0, 0, 0, 3, 0, 0], abs=NOISE)


@pytest.mark.parametrize("at", [3, 12, 16, 104, 115])
@pytest.mark.parametrize("is_event", [np.equal, np.greater_equal])
def test_an_event_near_an_end_has_its_own_delay_sought(is_event, at):
    noise = NOISE * arma(np.random.default_rng(0), 120)
    (function,) = fc.fit_transfer(
        3 * is_event(TIME, at + 2) + noise, [is_event(TIME, at)], (0, 0, 0)
    ).transfers
    assert not function.is_unproven
    assert function.step_response(4) == pytest.approx([0, 0, 3, 3], abs=4 * NOISE)


def test_an_event_near_an_end_is_tested_for_its_effect():
    rng = np.random.default_rng(0)
    fits = [fc.fit_transfer(arma(rng, 120), [at <= TIME], (0, 0, 0)) for at in [8, 110] * 10]
    assert_at_most([not fit.transfers[0].is_unproven for fit in fits], 0.05)


def test_a_pulse_and_a_step_that_are_close_are_told_apart():
    y = 3 * (TIME == 51) + 3 * (TIME >= 53) + NOISE * arma(np.random.default_rng(0), 120)
    fit = fc.fit_transfer(y, [TIME == 50, TIME >= 53], (0, 0, 0))
    assert [one.gain for one in fit.transfers] == pytest.approx([3, 3], abs=6 * NOISE)


def test_a_delay_that_would_leave_an_event_out_of_the_sample_is_refused():
    y, x = delayed_effect(8)
    with pytest.raises(fc.InputError, match=r"x seems to act as late as lag 8.*drop pulse at 4"):
        fc.fit_transfer(y, [fc.Input(x, name="x"), fc.Input.pulse(4)], (0, 0, 0))


def test_a_delay_found_by_chance_leaves_an_early_event_in_the_sample():
    rng = np.random.default_rng(0)
    for _ in range(10):
        y = 3 * (TIME == 2) + NOISE * arma(rng, 120)
        fit = fc.fit_transfer(y, [arma(rng, 120), fc.Input.pulse(2)], (0, 0, 0), alpha=1e-4)
        assert fit.transfers[1].gain == pytest.approx(3, abs=6 * NOISE)


def test_inputs_whose_lags_repeat_are_said_to_have_no_delay_sought():
    y, x = delayed_effect(3)
    quarters = {f"q{j + 1}": j == TIME % 4 for j in range(4)}
    fit = fc.fit_transfer(y, {"x": x, **quarters}, (0, 0, 0), trend="n")
    assert fit.transfers[0].delay == 3
    assert "No delay was sought for q1, q2, q3 and q4:" in said(fit)


def test_an_effect_at_two_distant_lags_is_said_not_to_fit_its_shape():
    rng = np.random.default_rng(0)
    x = arma(rng, 162)
    fit = fc.fit_transfer(
        x[12:] + x[:-12] + NOISE * arma(rng, 150), [x[12:]], (0, 0, 0), alpha=1e-3
    )
    lower, upper = fit.transfers[0].gain_interval
    assert lower < 2 < upper
    assert "The shape chosen for x misses a part of its effect" in said(fit)


@pytest.mark.parametrize("order", [None, (1, 0, 0)])
def test_a_shared_season_is_no_sign_of_an_effect(order):
    rng = np.random.default_rng(0)
    pairs = [(seasonal(rng, 120), seasonal(rng, 120)) for _ in range(20)]
    suggestions = [fc.distributed_lag(*pair, order, period=12).suggestions[0] for pair in pairs]
    assert_at_most([one is not None for one in suggestions], 0.05)


@pytest.mark.parametrize("nobs", [48, 120])
def test_the_gain_of_a_seasonal_input_is_not_taken_from_the_outputs_own_season(nobs):
    rng = np.random.default_rng(0)
    misses = []
    for _ in range(8):
        x = seasonal(rng, nobs + 2)
        fit = fc.fit_transfer(seasonal(rng, nobs) + 2 * x[:-2], [x[2:]], period=12)
        lower, upper = fit.transfers[0].gain_interval
        misses.append(not lower < 2 < upper)
    assert_at_most(misses, 0.05)


def test_the_gain_of_a_given_shape_allows_for_a_season_that_the_chosen_noise_missed():
    """The input's season is the output's, so the fit alone takes both for the input's effect."""
    rng = np.random.default_rng(0)
    wave = 5 * np.sin(np.pi * np.arange(36) / 6)
    misses = []
    for _ in range(12):
        x = wave + arma(rng, 36)
        fit = fc.fit_transfer(wave + 2 * x + arma(rng, 36), fc.Input(x, 0), period=12)
        lower, upper = fit.transfers[0].gain_interval
        misses.append(not lower < 2 < upper)
    assert_at_most(misses, 0.05)


def test_a_season_that_the_given_noise_lacks_is_said():
    rng = np.random.default_rng(0)
    x = arma(rng, 120)
    fit = fc.fit_transfer(seasonal(rng, 120) + 2 * x, [x], (0, 0, 0), period=12)
    assert "y has a season that this model lacks" in said(fit)


def test_a_season_that_a_short_series_chosen_noise_lacks_is_said_beside_a_given_shape():
    rng = np.random.default_rng(0)
    x = arma(rng, 36)
    y = 3 * np.resize(arma(rng, 12), 36) + 2 * x + NOISE * arma(rng, 36)
    fit = fc.fit_transfer(y, fc.Input(x, 0), period=12)
    assert bool(fit.seasonal_order[1]) != ("y has a season that this model lacks" in said(fit))


def test_four_years_of_months_are_enough_for_a_seasonal_difference():
    rng = np.random.default_rng(0)
    x = arma(rng, 49)
    y = seasonal(rng, 48) + 5 * x[:-1]
    assert fc.fit_transfer(y, [x[1:]], (0, 0, 0), (0, 1, 0, 12)).transfers[0].delay == 1


@pytest.mark.parametrize("nobs", [24, 30, 40])
def test_a_sharp_season_in_a_short_series_is_no_sign_of_an_effect(nobs):
    rng = np.random.default_rng(0)
    shown = []
    for _ in range(30):
        y, x = (3 * np.resize(arma(rng, 12), nobs) + arma(rng, nobs) for _ in range(2))
        shown.append(fc.distributed_lag(y, x, period=12).suggestions[0] is not None)
    assert_at_most(shown, 0.05)


@pytest.mark.parametrize("days", [90, 170, 365])
@pytest.mark.parametrize("dates_of", [pd.date_range, pd.period_range])
def test_a_year_that_daily_series_share_is_no_sign_of_an_effect(dates_of, days):
    rng = np.random.default_rng(0)
    dates = dates_of("2001-01-01", periods=days, freq="D")
    angles = 2 * np.pi * np.arange(days) / 365.25
    shown = []
    for _ in range(8):
        y, x = (pd.Series(5 * np.cos(angles + at) + arma(rng, days), dates) for at in (0, 0.1))
        shown.append(fc.distributed_lag(y, x, (0, 0, 0)).suggestions[0] is not None)
    assert_at_most(shown, 0.05)


def test_a_short_series_is_said_to_limit_the_delays():
    y, x = delayed_effect(3)
    assert "no delay past 8 was sought" in said(fc.fit_transfer(y[:40], [x[:40]], (0, 0, 0)))
    assert "no delay past" not in said(fc.fit_transfer(y, [x], (0, 0, 0)))


def test_a_cancelling_denominator_does_not_stand_in_for_a_trend():
    y, x = delayed_effect(1)
    (function,) = fc.fit_transfer(y + np.sqrt(TIME + 60), [x], (0, 0, 0)).transfers
    assert abs(sum(function.omega)) > 0.1 * np.abs(function.omega).sum() or not function.delta


@pytest.mark.parametrize("at", [1, 60, 110, 118])
@pytest.mark.parametrize("kind", ["pulse", "step"])
def test_a_column_for_one_event_is_forecast_as_the_intervention_is(kind, at):
    column = at == TIME if kind == "pulse" else at <= TIME
    months = pd.period_range("2000-01", periods=120, freq="M")
    y = pd.Series(3 * column + NOISE * arma(np.random.default_rng(0), 120), months)
    inputs = fc.Input(column, 0), getattr(fc.Input, kind)(at)
    ahead, known = (fc.fit_transfer(y, one, (0, 0, 0)).forecast(14) for one in inputs)
    assert list(ahead.upper) == pytest.approx(list(known.upper))
    assert "held at its last value" in ahead.notes[0]


@pytest.mark.parametrize("nobs", [24, 30, 120])
def test_a_seasonal_dummy_is_forecast_to_repeat(nobs):
    december = np.arange(nobs + 14) % 12 == 11
    months = pd.period_range("2000-01", periods=nobs, freq="M")
    y = pd.Series(3 * december[:nobs] + NOISE * arma(np.random.default_rng(0), nobs), months)
    fit = fc.fit_transfer(y, fc.Input(december[:nobs], 0), (0, 0, 0))
    assert list(fit.forecast(14).mean) == list(fit.forecast(14, [december[nobs:]]).mean)


def test_an_event_that_has_ended_before_is_not_held():
    event = np.isin(TIME, [40, 119])
    y = 3 * event + NOISE * arma(np.random.default_rng(0), 120)
    assert abs(fc.fit_transfer(y, fc.Input(event, 0), (0, 0, 0)).forecast(3).mean[-1]) < 1
