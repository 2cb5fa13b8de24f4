"""Prediction intervals against the values that came next, and the comparison of forecasts."""

import fccm_rs as fc
import numpy as np

from .case import Case
from .claims import Claim, at_most, forecasts, interval, pvalue
from .processes import airline, arma, walk

STEPS = 6
TRUTHS = {
    "AR 0.6": lambda rng, nobs: 50 + arma(rng, nobs, [0.6]),
    "walk": walk,
    "IMA with drift": lambda rng, nobs: walk(rng, nobs, 0.3, ma=[-0.5]),
    "airline": airline,
}


def past_and_future(rng, truth, nobs):
    return np.split(TRUTHS[truth](rng, nobs + STEPS), [nobs])


def a_given_order(rng, truth, nobs, **options):
    past, future = past_and_future(rng, truth, nobs)
    ahead = fc.forecast(past, STEPS, transform=None, threads=1, **options)
    return forecasts(ahead.lower, ahead.upper, future)


def a_given_order_of_the_logs(rng):
    past, future = np.split(0.2 * walk(rng, 200 + STEPS), [200])
    ahead = fc.forecast(np.exp(past), STEPS, order=(0, 1, 0), transform="log", threads=1)
    return forecasts(np.log(ahead.lower), np.log(ahead.upper), future)


def allowing_for_other_models(claims):
    """An automatic interval is wider than the true model's, which it cannot know to be true."""
    return {step: at_most(claim) for step, claim in claims.items()}


def a_chosen_model(rng, truth, nobs, **options):
    past, future = past_and_future(rng, truth, nobs)
    ahead = fc.forecast(past, STEPS, threads=1, **options)
    return allowing_for_other_models(forecasts(ahead.lower, ahead.upper, future))


def one_of_many(rng, truth, nobs, **options):
    past, future = past_and_future(rng, truth, nobs)
    rows = fc.forecast_many([past], STEPS, threads=1, **options)
    return allowing_for_other_models(forecasts(rows["lower"], rows["upper"], future))


def a_known_model(rng):
    past, future = past_and_future(rng, "AR 0.6", 200)
    ahead = fc.forecast_with(fc.Arma([0.6]), past, STEPS, constant=20)
    lower, upper = ahead.interval(0.3)
    updated = ahead.update(future[:2])
    after_two = forecasts(updated.lower, updated.upper, future[2:])
    return {
        **forecasts(ahead.lower, ahead.upper, future),
        "70% interval": interval(lower[-1], upper[-1], future[-1], alpha=0.3),
        **{f"updated, {step}": claim for step, claim in after_two.items()},
    }


def one_origin(rng):
    scores = fc.backtest(arma(rng, 200, [0.6]), 3, origins=1, order=(1, 0, 0))
    return {"not covered": Claim(scores.coverage[-1] == 0)}


def equally_good_guesses(rng, steps, **options):
    def guessing(values):
        return lambda known, steps: values[len(known) : len(known) + steps]

    z, one, other = (arma(rng, 100, [0.5]) for _ in range(3))
    models = {"one": guessing(one), "other": guessing(other)}
    return {"rejects": pvalue(fc.compare_forecasts(z, steps, models, **options).pvalues[1, 0])}


CASES = [
    Case("forecast", a_given_order, 80, truth="IMA with drift", nobs=200, order=(0, 1, 1)),
    Case("forecast", a_given_order, 300, truth="walk", nobs=10, order=(0, 1, 0)),
    Case("forecast", a_given_order_of_the_logs, 80),
    Case("forecast", a_chosen_model, 60, truth="AR 0.6", nobs=100),
    Case("forecast", a_chosen_model, 60, truth="walk", nobs=100, combine=True),
    Case("forecast", a_chosen_model, 40, truth="airline", nobs=96, period=12),
    Case("forecast_many", one_of_many, 100, truth="IMA with drift", nobs=60),
    Case("forecast_many", one_of_many, 100, truth="walk", nobs=30, combine=False),
    Case("forecast_with Forecast.interval Forecast.update", a_known_model, 500),
    Case("backtest", one_origin, 300),
    Case("compare_forecasts", equally_good_guesses, 300, steps=1),
    Case("compare_forecasts", equally_good_guesses, 150, steps=3),
]
