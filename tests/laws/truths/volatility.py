"""GARCH fits: their standard errors, their intervals and their checks."""

import fccm_rs as fc

from .case import Case
from .claims import checks, coefficients, estimate, forecasts, interval
from .processes import draws, filtered, garch

TRUTH = {"omega": 0.2, "alpha[1]": 0.2, "beta[1]": 0.6}


def an_autoregression_with_garch_shocks(rng, nobs=2000):
    z = filtered(garch(rng, nobs + 2, *TRUTH.values()), [0.5])
    fit = fc.fit_garch(z[:nobs], order=(1, 0))
    ahead = fit.forecast(2)
    return {
        **coefficients(fit.params, fit.std_errors, {"constant": 0, "ar1": 0.5, **TRUTH}),
        **forecasts(ahead.lower, ahead.upper, z[nobs:]),
        "next shock": estimate(0, fit.variances(1)[0] ** 0.5, z[nobs] - 0.5 * z[nobs - 1]),
        **checks(fc.diagnose(fit, **draws(rng, 39))),
    }


def heavy_tailed_garch_shocks(rng, nobs=2000):
    z = garch(rng, nobs + 1, *TRUTH.values(), df=6)
    fit = fc.fit_garch(z[:nobs], distribution="t")
    ahead = fit.forecast(1)
    return {
        **coefficients(fit.params, fit.std_errors, {"constant": 0, **TRUTH}),
        "step 1": interval(ahead.lower[0], ahead.upper[0], z[nobs]),
    }


def garch_shocks(rng, nobs=1000):
    z = garch(rng, nobs + 2, *TRUTH.values())
    volatility = fc.fit_volatility(z[:nobs], ["garch"])
    ahead = fc.forecast(z[:nobs], 2, order=(0, 0, 0), volatility=volatility, threads=1)
    return {
        **forecasts(ahead.lower, ahead.upper, z[nobs:]),
        "next shock": estimate(0, volatility.variances(1)[0] ** 0.5, z[nobs]),
        **checks(fc.diagnose(volatility, **draws(rng, 39))),
    }


CASES = [
    Case(
        "fit_garch GarchFit.forecast GarchFit.variances diagnose",
        an_autoregression_with_garch_shocks,
        20,
    ),
    Case("fit_garch GarchFit.forecast", heavy_tailed_garch_shocks, 10),
    Case("fit_volatility Volatility.variances forecast diagnose", garch_shocks, 15),
]
