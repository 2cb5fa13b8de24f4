"""The trend verdict, breaks, long memory and outliers."""

import fccm_rs as fc
import numpy as np

from .case import Case
from .claims import Claim, at_most, band, estimate, interval, rejection
from .processes import arma, draws, fractional, walk


def a_walk_with_drift(rng):
    """The root's interval allows for an undecided verdict too, and so is wide."""
    verdict = fc.trend_test(walk(rng, 200, 0.2), **draws(rng, 39))
    return {
        "rejects": Claim(verdict.reject),
        "root": at_most(interval(*verdict.root_interval, 1)),
        "slope": interval(*verdict.slope_interval, 0.2),
    }


def a_line(rng):
    """The slope's interval allows for a unit root, and so is wide."""
    verdict = fc.trend_test(0.2 * np.arange(200) + arma(rng, 200, [0.6]), **draws(rng, 39))
    return {
        "root": interval(*verdict.root_interval, 0.6),
        "slope": at_most(interval(*verdict.slope_interval, 0.2)),
    }


def one_unit_root(rng):
    return {"finds none": at_most(Claim(fc.integration_order(walk(rng, 50)).d == 0))}


def a_walk_beside_its_changes(rng):
    correlogram = fc.trend_diagnostic(walk(rng, 200, 0.2), 3).random_walk
    return {"lag -3": band(correlogram.values[0], correlogram.band[0])}


def no_break(rng):
    return {"rejects": rejection(fc.find_breaks(arma(rng, 120, [0.5]), **draws(rng, 39)))}


def a_shift_in_the_mean(rng):
    """A date is a whole number, so its interval cannot hold exactly 95%."""
    z = arma(rng, 200, [0.4]) + 2 * (np.arange(200) >= 80)
    result = fc.find_breaks(z, breaks=1, **draws(rng, 39))
    if not result.breaks:
        return {}
    return {"date": at_most(interval(*result.intervals[0], 80))}


def fractional_noise(rng, d, nobs=100):
    result = fc.fractional_order(10 + fractional(rng, nobs, d), **draws(rng, 39))
    return {"interval": interval(*result.interval, d)}


def long_fractional_noise(rng, d, nobs=4000):
    """The standard error is that of the limit, and so, past 1,000 values, is the interval."""
    result = fc.fractional_order(10 + fractional(rng, nobs, d), threads=1)
    return {"d": estimate(result.d, result.std_error, d), "interval": interval(*result.interval, d)}


def no_outlier(rng, order=(1, 0), **options):
    z = arma(rng, 100, [0.6])
    result = fc.find_outliers(z, order, seed=draws(rng)["seed"], threads=1, **options)
    return {"false alarm": Claim(bool(result.outliers), result.alpha)}


def a_pulse(rng):
    z = arma(rng, 150, [0.6])
    z[70] += 10
    outliers = fc.find_outliers(z, (1, 0), kinds="pulse", threads=1).outliers
    (pulse,) = [one for one in outliers if one.position == 70]
    return {"size": estimate(pulse.size, pulse.std_error, 10)}


CASES = [
    Case("trend_test", a_walk_with_drift, 150),
    Case("trend_test", a_line, 150),
    Case("integration_order", one_unit_root, 40),
    Case("trend_diagnostic", a_walk_beside_its_changes, 300),
    Case("find_breaks", no_break, 200),
    Case("find_breaks", a_shift_in_the_mean, 200),
    Case("fractional_order", fractional_noise, 50, d=0),
    Case("fractional_order", fractional_noise, 100, d=0.4),
    Case("fractional_order", fractional_noise, 50, d=1),
    Case("fractional_order", long_fractional_noise, 40, d=0.4),
    Case("find_outliers", no_outlier, 200),
    Case("find_outliers", no_outlier, 40, order=None),
    Case("find_outliers", no_outlier, 200, kinds="pulse"),
    # These refit every draw, and a higher level needs fewer.
    Case("find_outliers", no_outlier, 120, kinds="step", alpha=0.3),
    Case("find_outliers", no_outlier, 120, kinds="decay", alpha=0.3),
    Case("find_outliers", a_pulse, 60),
]
