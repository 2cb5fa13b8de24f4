"""Bounds that follow from the Monte Carlo error alone."""

import numpy as np

# The suite makes about 40 such comparisons. A right one passes this with probability 0.9995, so
# all of them do with probability 0.98.
STANDARD_ERRORS = 3.5


def assert_level(rate, reps, level=0.05):
    """Fails unless a share of `reps` independent rejections could have come from `level`."""
    assert abs(rate - level) < STANDARD_ERRORS * np.sqrt(level * (1 - level) / reps), rate


def assert_five_percent(rejections):
    assert_level(np.mean(rejections), len(rejections))
