"""The standard errors of ARIMA fits, and the interval of a Box–Cox λ."""

import fccm_rs as fc
import numpy as np

from .case import Case
from .claims import Claim, coefficients, estimate, forecasts, interval, pvalue
from .processes import airline, arma, walk


def an_arma_with_a_mean(rng, method, nobs=400):
    z = 5 + 2 * arma(rng, nobs + 4, [0.6], [0.4])
    fit = fc.fit_arma(z[:nobs], (1, 1), method=method)
    mean, error = fit.predict(4)
    return {
        **coefficients(fit.params, fit.std_errors, {"ar1": 0.6, "ma1": 0.4, "intercept": 5}),
        "step 1": estimate(mean[0], error[0], z[nobs]),
        "step 4": estimate(mean[3], error[3], z[-1]),
    }


def the_airline_model(rng, method, nobs=480):
    fit = fc.fit_arma(airline(rng, nobs), (0, 1, 1), seasonal_order=(0, 1, 1, 12), method=method)
    return coefficients(fit.params, fit.std_errors, {"ma1": -0.4, "sma1": -0.6})


def a_root_near_the_unit_circle(rng, method, nobs=2000):
    fit = fc.fit_arma(walk(rng, nobs, ma=[-0.9]), (0, 1, 1), trend="n", method=method)
    return coefficients(fit.params, fit.std_errors, {"ma1": -0.9})


def a_regression_with_gaps(rng, method):
    price, idle = arma(rng, 300, [0.5]), arma(rng, 300)
    z = 3 * price + walk(rng, 300, 0.2, ma=[0.4])
    z[rng.choice(np.arange(1, 300), 30, replace=False)] = np.nan
    fit = fc.fit_arma(z, (0, 1, 1), regressors={"price": price, "idle": idle}, method=method)
    truth = {"price": 3, "ma1": 0.4, "intercept": 0.2}
    return {**coefficients(fit.params, fit.std_errors, truth), "idle": pvalue(fit.pvalues["idle"])}


def the_values_before_an_arma(rng):
    z = arma(rng, 303, [0.6], [0.4])
    mean, error = fc.fit_arma(z[3:], (1, 1)).backcast(3)
    return {f"{3 - t} before": estimate(mean[t], error[t], z[t]) for t in (0, 2)}


def an_idle_lag(rng):
    fit = fc.prune(fc.fit_arma(5 + arma(rng, 300, [0.6]), (2, 0)))
    return {"keeps it": Claim("ar2" in fit.params)}


def a_local_level(rng):
    z = walk(rng, 153) + arma(rng, 153)
    ahead = fc.forecast(fc.fit_local_trend(z[:150]).arima, 3)
    return forecasts(ahead.lower, ahead.upper, z[150:])


def growth_whose_logs_are_arima(rng, method, nobs=200):
    z = np.exp(0.02 * walk(rng, nobs, 0.5, ma=[-0.4]))
    return {"λ": interval(*fc.choose_box_cox(z, method=method).interval, 0)}


CASES = [
    Case("fit_arma ArimaFit.predict", an_arma_with_a_mean, 500, method="exact"),
    Case("fit_arma ArimaFit.predict", an_arma_with_a_mean, 500, method="css"),
    Case("fit_arma", the_airline_model, 200, method="exact"),
    Case("fit_arma", the_airline_model, 200, method="css"),
    Case("fit_arma", a_root_near_the_unit_circle, 150, method="exact"),
    Case("fit_arma", a_root_near_the_unit_circle, 150, method="css"),
    Case("fit_arma", a_regression_with_gaps, 200, method="exact"),
    Case("ArimaFit.backcast", the_values_before_an_arma, 300),
    Case("prune", an_idle_lag, 300),
    Case("fit_local_trend", a_local_level, 10),
    Case("choose_box_cox", growth_whose_logs_are_arima, 60, method="likelihood"),
    Case("choose_box_cox", growth_whose_logs_are_arima, 300, method="range-median"),
]
