"""Simulated p-values and the Monte Carlo errors of tables, for a statistic whose law is normal."""

import fccm_rs as fc
import numpy as np
from scipy import special

from .case import Case
from .claims import Claim, estimate, interval, pvalue
from .processes import arma, draws, walk

NOBS = 16


def scaled_mean(rows):
    """It is standard normal in white noise."""
    return rows.sum(axis=1) / np.sqrt(NOBS)


def white_noise(rng, tail):
    z = arma(rng, NOBS)
    result = fc.monte_carlo_test(z, scaled_mean, fc.Stationary(), tail=tail, **draws(rng, 199))
    return {"rejects": Claim(result.reject)}


def a_simulated_pvalue(rng):
    z = np.resize([0, 0.5], NOBS)  # its statistic is 1
    result = fc.monte_carlo_test(z, scaled_mean, fc.Stationary(), **draws(rng, 1999))
    return {"its error": estimate(result.pvalue, result.std_error, special.ndtr(-1))}


def a_normal_quantile(rng):
    options = {"nobs": NOBS, "alpha": 0.05, "process": fc.Stationary(), "progress": False}
    table = fc.critical_values(scaled_mean, **options, **draws(rng, 4000))
    return {"its error": estimate(table.value[0], table.std_error[0], special.ndtri(0.95))}


def the_size_of_an_exact_test(rng):
    options = {"nobs": 30, "lags": 0, "alpha": 0.05, "progress": False}
    table = fc.rejection_rates("adf", fc.RandomWalk(), **options, **draws(rng, 2000))
    return {"its error": estimate(table.value[0], table.std_error[0], 0.05)}


def a_normal_statistic(rng):
    law = fc.null_distribution(scaled_mean, nobs=NOBS, process=fc.Stationary(), **draws(rng, 2000))
    statistic = rng.standard_normal()
    return {
        "p-value": pvalue(law.pvalue(statistic)),
        "critical value": Claim(statistic > law.critical_value(0.3), 0.3),
        "interval": interval(*law.interval(0.3), statistic, alpha=0.3),
    }


def twenty_walks(rng):
    """Where every null is true, the false-discovery rate is the chance of any rejection."""
    walks = [walk(rng, 50) for _ in range(20)]
    rows = fc.batch("adf", walks, lags=0, adjust="fdr", threads=1)
    return {"one p-value": pvalue(rows["pvalue"][0]), "any discovery": Claim(rows["reject"].any())}


LAW = "NullDistribution.pvalue NullDistribution.critical_value NullDistribution.interval"
CASES = [
    Case("monte_carlo_test", white_noise, 100, tail="upper"),
    Case("monte_carlo_test", white_noise, 100, tail="both"),
    Case("monte_carlo_test", a_simulated_pvalue, 60),
    Case("critical_values", a_normal_quantile, 60),
    Case("rejection_rates", the_size_of_an_exact_test, 100),
    Case(f"null_distribution {LAW}", a_normal_statistic, 100),
    Case("batch", twenty_walks, 100),
]
