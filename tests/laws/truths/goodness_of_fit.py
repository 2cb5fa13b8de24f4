"""Tests of an ARIMA fit, where the model is right."""

import fccm_rs as fc
import numpy as np
from fccm_rs.goodness_of_fit import PORTMANTEAU, SPECTRAL

from .case import Case
from .claims import Claim, band, checks, rejection
from .processes import arma, draws

# Their authors' laws match only the first moments of the limit, so no length gives them 5%.
# They are held to the sizes that the manual states.
APPROXIMATE = {"pena-rodriguez-log": 0.062, "generalized-variance": 0.037}


def right_fit(rng, nobs, **options):
    return fc.fit_arma(arma(rng, nobs, [0.5]), (1, 0), **options)


def every_portmanteau(rng, method, nobs):
    fit = right_fit(rng, nobs)
    claims = {
        name: rejection(fc.portmanteau_test(fit, name, method=method, **draws(rng, 39)))
        for name in PORTMANTEAU
    }
    if method == "asymptotic":
        claims |= {name: Claim(claims[name].erred, size) for name, size in APPROXIMATE.items()}
    return claims


def a_fit_through_gaps(rng, method):
    z = arma(rng, 200, [0.7])
    z[rng.choice(200, 30, replace=False)] = np.nan
    return {"rejects": rejection(fc.portmanteau_test(fc.fit_arma(z, (1, 0)), method=method))}


def every_spectral_statistic(rng, method):
    fit = right_fit(rng, 64)
    return {
        name: rejection(fc.spectral_test(fit, name, method=method, **draws(rng, 39)))
        for name in SPECTRAL
    }


def white_noise(rng, method):
    result = fc.spectral_test(arma(rng, 200), "cumulative-periodogram", method=method)
    return {"rejects": rejection(result)}


def the_three_tests_of_rivera(rng):
    fit = right_fit(rng, 100)
    return {
        "gaussian": rejection(fc.gaussian_arma_test(fit, **draws(rng, 39))),
        "nested": rejection(fc.nested_variance_test(fit, larger=(2, 0), **draws(rng, 39))),
        "spectral": rejection(fc.spectral_variance_test(fit, **draws(rng, 39))),
    }


def no_change(rng, at, nobs=100, **options):
    return {
        "rejects": rejection(fc.chow_test(right_fit(rng, nobs), at, **options, **draws(rng, 39)))
    }


def no_change_in_a_regression(rng, method):
    x = arma(rng, 100, [0.6])
    fit = fc.fit_arma(x + arma(rng, 100, [0.6]), (1, 0), regressors=x)
    return {"rejects": rejection(fc.chow_test(fit, 50, method=method, **draws(rng, 19)))}


def an_autoregression(rng, method, nobs):
    return checks(fc.diagnose(right_fit(rng, nobs, trend="n"), method=method, **draws(rng, 199)))


def the_right_order(rng, method):
    result = fc.identify(arma(rng, 200, [0.5]), (1, 0, 0), method=method, **draws(rng, 39))
    far_left = band(result.correlogram.values[0], result.correlogram.band[0])
    return {"rejects": rejection(result.test), "farthest lag": far_left}


CASES = [
    Case("portmanteau_test", every_portmanteau, 300, method="asymptotic", nobs=2000),
    Case("portmanteau_test", every_portmanteau, 100, method="simulate", nobs=50),
    Case("portmanteau_test", a_fit_through_gaps, 500, method="asymptotic"),
    Case("spectral_test", every_spectral_statistic, 100, method="simulate"),
    Case("spectral_test", white_noise, 500, method="asymptotic"),
    Case(
        "gaussian_arma_test nested_variance_test spectral_variance_test",
        the_three_tests_of_rivera,
        150,
    ),
    Case("chow_test", no_change, 300, method="simulate", at=(30, 70), form="lr"),
    Case("chow_test", no_change, 300, method="simulate", at=90, kind="forecast"),
    Case("chow_test", no_change, 300, method="simulate", at=50, conditional=True),
    Case("chow_test", no_change, 300, method="asymptotic", at=250, nobs=500, conditional=True),
    Case("chow_test", no_change, 300, method="asymptotic", at=250, nobs=500),
    Case("chow_test", no_change, 300, method="asymptotic", at=490, nobs=500, kind="forecast"),
    Case("chow_test", no_change_in_a_regression, 30, method="simulate"),
    Case("diagnose", an_autoregression, 300, method="simulate", nobs=100),
    Case("diagnose", an_autoregression, 300, method="asymptotic", nobs=1000),
    Case("identify", the_right_order, 30, method="asymptotic"),
    Case("identify", the_right_order, 30, method="simulate"),
]
