"""A case: a trial on a series whose truth is known, and the judgement of many such trials."""

import warnings
import zlib
from collections import defaultdict
from typing import NamedTuple

import fccm_rs as fc
import numpy as np
from monte_carlo import binomial_tails
from scipy import stats


class Case:
    """`trial(rng, **options)` draws one series, calls the library and returns its claims by name.

    `covers` names the public functions and methods whose claims those are, with spaces between.
    `series` is the number of trials in the quick run.
    """

    def __init__(self, covers, trial, series, **options):
        self.covers = covers.split()
        self.trial = trial
        self.series = series
        self.options = options

    @property
    def name(self):
        settings = [f"{option}={value}" for option, value in self.options.items()]
        truth = self.trial.__name__.replace("_", " ")
        return f"{self.covers[0]}: {', '.join([truth, *settings])}"

    def run(self, series=None, seed=0):
        """A `Tally` for each of its claims. The series depend on the seed and the case's name."""
        rng = np.random.default_rng([seed, zlib.crc32(self.name.encode())])
        series = series or self.series
        outcomes = defaultdict(list)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fc.FccmWarning)
            for _ in range(series):
                for name, claim in self.trial(rng, **self.options).items():
                    outcomes[name].append(claim)
        fewest = min(map(len, outcomes.values()), default=0)
        assert fewest > series / 2, f"only {fewest} of {series} trials made their claims"
        return {name: tally(claims, rng) for name, claims in outcomes.items()}


class Tally(NamedTuple):
    """One claim over many series: the share that erred, beside the share `claimed`.

    `chance` is the probability that a true claim would give outcomes as far from it as these.
    """

    series: int
    rate: float
    claimed: float
    at_most: bool
    chance: float

    @property
    def std_error(self):
        return np.sqrt(self.claimed * (1 - self.claimed) / self.series)


def _fishers_tails(claims, rng):
    """Those of −2 Σ ln p, which is χ²(2n) for n uniform p-values.

    It uses every p-value, and so sees a fault in far fewer series than the count of errors does.
    A simulated p-value is first spread evenly over its step, which makes it exactly uniform.
    """
    pvalues = np.array([claim.pvalue - claim.step * rng.random() for claim in claims])
    statistic = -2 * np.log(np.maximum(pvalues, np.finfo(float).tiny)).sum()
    law = stats.chi2(2 * len(claims))
    return law.cdf(statistic), law.sf(statistic)


def tally(claims, rng):
    errors = sum(bool(claim.erred) for claim in claims)
    # Where the probability differs between series the count varies less than a binomial one.
    claimed = float(np.mean([claim.probability for claim in claims]))
    pairs = [binomial_tails(errors, len(claims), claimed)]
    if claims[0].pvalue is not None:
        pairs.append(_fishers_tails(claims, rng))
    too_seldom, too_often = zip(*pairs, strict=True)
    tails = too_often if claims[0].at_most else too_often + too_seldom
    chance = min(1.0, len(tails) * min(tails))
    return Tally(len(claims), errors / len(claims), claimed, claims[0].at_most, chance)


def broken(tallies, risk):
    """The claims that do not hold. If all are true, there is any with probability under `risk`."""
    return {name: one for name, one in tallies.items() if one.chance < risk / len(tallies)}
