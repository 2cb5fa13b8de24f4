"""A user's statistics, whose checkpoints each release wrote. They must never be edited."""

import numpy as np

CAP = 30.0
WEIGHTS = np.arange(20) / 16


class Limits:
    highest = 100.0


def weighted_sum(z):
    return np.minimum((z * WEIGHTS).sum(axis=1) / 8, Limits.highest)


def positives(z):
    return (z > 0).sum(axis=1)


def range_of_one(z, n):
    low = high = z[0]
    for t in range(1, n):
        low, high = min(low, z[t]), max(high, z[t])
    return min(high - low, CAP)
