"""Bounds that follow from the Monte Carlo error alone."""

from scipy import stats

# The suite makes about 40 such comparisons. A right one passes this with probability 0.9995, so
# all of them do with probability 0.98.
STANDARD_ERRORS = 3.5
# The chance of falling that far to one side.
TAIL = stats.norm.sf(STANDARD_ERRORS)


def binomial_tails(count, trials, probability):
    """The exact chances of so few events or fewer, and of so many or more."""
    law = stats.binom(trials, probability)
    return law.cdf(count), law.sf(count - 1)


def assert_level(rate, reps, level=0.05):
    """Fails unless a share of `reps` independent rejections could have come from `level`."""
    assert min(binomial_tails(round(rate * reps), reps, level)) > TAIL, rate


def assert_five_percent(rejections):
    assert_level(sum(rejections) / len(rejections), len(rejections))


def assert_at_most(events, probability):
    """Fails if these independent events are too many to have had that probability or less."""
    _, so_many = binomial_tails(sum(events), len(events), probability)
    assert so_many > TAIL, f"{sum(events)} of {len(events)}"
