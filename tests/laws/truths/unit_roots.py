"""Tests of a unit root or of stationarity, each under its own null."""

import fccm_rs as fc
import numpy as np

from .case import Case
from .claims import Claim, coefficients, pvalue, rejection
from .processes import arma, draws, filtered, walk


def simulation(rng, method):
    """The options of a classical test, which takes `reps` only where it simulates."""
    return {"method": method} | (draws(rng) if method in ("simulate", "bootstrap") else {})


def of_a_walk(test):
    """The trial of a test whose null is a random walk with changes AR `ar`."""

    def a_walk(rng, method, nobs=100, ar=0.0, **options):
        z = 10 + walk(rng, nobs, ar=[ar])
        result = test(z, **options, **simulation(rng, method))
        joint = getattr(result, "joint", {})
        phis = {name: pvalue(one.pvalue, result.reps) for name, one in joint.items()}
        return {"rejects": rejection(result), **phis}

    return a_walk


def a_walk_that_calms(rng, method):
    changes = rng.standard_normal(100) * np.repeat([3, 1], 50)
    result = fc.adf_test(changes.cumsum(), "c", 0, method=method, wild=True, **draws(rng))
    return {"rejects": rejection(result)}


def white_noise_on_a_line(rng, method, nobs=100):
    z = 0.3 * np.arange(nobs) + arma(rng, nobs)
    return {"rejects": rejection(fc.kpss_test(z, "ct", 4, **simulation(rng, method)))}


def a_broken_walk(rng, method, trend, nobs=100):
    at = 2 * nobs // 5
    changes = 0.3 + arma(rng, nobs)
    if "c" in trend:
        changes[at] += 8
    if "t" in trend:
        changes[at:] -= 0.3
    result = fc.perron_test(changes.cumsum(), at, trend, 0, **simulation(rng, method))
    return {"rejects": rejection(result)}


def a_seasonal_walk(rng):
    result = fc.hegy_test(filtered(rng.standard_normal(100), [0, 0, 0, 1]), 4, **draws(rng))
    each = {
        f"{turns} turns": pvalue(test.pvalue, result.reps)
        for turns, test in enumerate(result.frequencies)
    }
    together = pvalue(result.all_frequencies.pvalue, result.reps)
    return {"rejects": rejection(result), "all frequencies": together, **each}


def two_unit_roots(rng, method, nobs=100):
    z = walk(rng, nobs).cumsum()
    result = fc.unit_root_sequence(z, 2, lags=0, method=method, seed=draws(rng)["seed"])
    return {"rejects two": rejection(result.steps[2])}


def a_walk_with_persistent_changes(rng):
    fit = fc.adf_regression(walk(rng, 400, ar=[0.5]), "c", 1)
    lag = coefficients(fit.params, fit.std_errors, {"change at lag 1": 0.5})
    return {"rejects": rejection(fit.test), **lag}


def a_walk_by_tmin(rng, method, nobs):
    """The rule is oversized by design, and is held to the size that it states."""
    options = draws(rng, 999) if method == "simulate" else {}
    result = fc.tmin_test(walk(rng, nobs, 0.3), method=method, **options)
    return {"rejects": Claim(result.reject, result.actual_size)}


def a_walk_by_qmin(rng, method):
    """So is this one, whose stated size is that of the fitted walk."""
    result = fc.qmin_test(walk(rng, 100, 0.3, [0.5]), (1, 0), method=method, **draws(rng))
    return {"rejects": Claim(result.reject, result.actual_size)}


adf = of_a_walk(fc.adf_test)
dfgls = of_a_walk(fc.dfgls_test)
phillips_perron = of_a_walk(fc.pp_test)
breitung = of_a_walk(fc.breitung_test)
zivot_andrews = of_a_walk(fc.zivot_andrews_test)
lee_strazicich = of_a_walk(fc.lee_strazicich_test)
ta = of_a_walk(fc.ta_test)
qmin = of_a_walk(fc.qmin_test)

CASES = [
    Case("adf_test", adf, 500, method="exact", trend="ct", lags=0),
    Case("adf_test", adf, 500, method="asymptotic", nobs=500, ar=0.5, lags=1),
    Case("adf_test", adf, 300, method="simulate", max_lags=4),
    Case("adf_test", adf, 300, method="bootstrap", ar=0.5, max_lags=4),
    Case("adf_test", a_walk_that_calms, 300, method="bootstrap"),
    Case("adf_regression", a_walk_with_persistent_changes, 300),
    Case("dfgls_test", dfgls, 500, method="exact", trend="ct", lags=0),
    Case("dfgls_test", dfgls, 500, method="asymptotic", nobs=1000, ar=0.5, lags=1),
    Case("dfgls_test", dfgls, 300, method="simulate", max_lags=4),
    Case("dfgls_test", dfgls, 300, method="bootstrap", ar=0.5, max_lags=4),
    Case("pp_test", phillips_perron, 500, method="exact", nobs=1000),
    Case("pp_test", phillips_perron, 500, method="asymptotic", nobs=1000),
    Case("pp_test", phillips_perron, 300, method="simulate", nobs=20, trend="ct"),
    Case("breitung_test", breitung, 500, method="exact"),
    Case("breitung_test", breitung, 500, method="asymptotic", nobs=500, ar=0.5),
    Case("breitung_test", breitung, 300, method="simulate", trend="ct"),
    Case("kpss_test", white_noise_on_a_line, 500, method="exact"),
    Case("kpss_test", white_noise_on_a_line, 500, method="asymptotic", nobs=1000),
    Case("kpss_test", white_noise_on_a_line, 300, method="simulate"),
    Case("zivot_andrews_test", zivot_andrews, 500, method="exact", lags=0),
    Case("zivot_andrews_test", zivot_andrews, 300, method="asymptotic", nobs=1000, lags=0),
    Case("zivot_andrews_test", zivot_andrews, 200, method="simulate", trend="ct", max_lags=2),
    Case("lee_strazicich_test", lee_strazicich, 300, method="exact", nobs=50, breaks=1, lags=0),
    Case(
        "lee_strazicich_test", lee_strazicich, 200, method="asymptotic", nobs=500, breaks=1, lags=0
    ),
    Case("lee_strazicich_test", lee_strazicich, 100, method="simulate", nobs=40, max_lags=1),
    Case("perron_test", a_broken_walk, 300, method="simulate", trend="c"),
    Case("perron_test", a_broken_walk, 300, method="simulate", trend="t"),
    Case("perron_test", a_broken_walk, 300, method="exact", trend="ct"),
    Case("perron_test", a_broken_walk, 300, method="asymptotic", trend="c", nobs=500),
    Case("hegy_test", a_seasonal_walk, 200),
    Case("unit_root_sequence", two_unit_roots, 300, method="exact"),
    Case("unit_root_sequence", two_unit_roots, 300, method="asymptotic", nobs=500),
    Case("unit_root_sequence", two_unit_roots, 60, method="simulate", nobs=30),
    Case("unit_root_sequence", two_unit_roots, 100, method="bootstrap"),
    Case("ta_test", ta, 500, method="exact", nobs=30),
    Case("ta_test", ta, 500, method="asymptotic", nobs=500),
    Case("ta_test", ta, 300, method="simulate", nobs=30, form="ljung-box"),
    Case("tmin_test", a_walk_by_tmin, 500, method="exact", nobs=30),
    Case("tmin_test", a_walk_by_tmin, 500, method="asymptotic", nobs=30),
    Case("tmin_test", a_walk_by_tmin, 300, method="simulate", nobs=30),
    Case("qmin_test", a_walk_by_qmin, 150, method="asymptotic"),
    Case("qmin_test", a_walk_by_qmin, 150, method="simulate"),
    Case("qmin_test", qmin, 20, method="bootstrap", nobs=50, order=(0, 0)),
]
