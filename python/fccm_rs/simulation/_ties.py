"""Which values of a statistic are equal but for rounding, as 0.1 + 0.2 and 0.3 are.

A tolerance in proportion to the value, as in SciPy's `monte_carlo_test`, misses ties at zero and
those of a difference of large numbers. So the draws decide: rounding leaves a tight run of values
that stands well apart from the rest.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.validation import Floats, Integers
from ._laws import Law

# Ordinary rounding moves a value by up to this many units in its last place.
_ROUNDINGS = 100
# A run stands apart if the nearest other value is this many of its widths away.
_APART = 8
# Cancellation can lose any number of digits, so its runs must stand this far apart.
_FAR_APART = 1000
# It leaves few distinct values: this many, or else one for every two draws.
_FEW = 16


def is_single_precision(values: Floats) -> bool:
    """Whether the values show that they were computed in it: all fit it, and a fraction needs its
    last bit. Whole numbers show nothing.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        singles = values.astype(np.float32)
        needs_last_bit = (singles.view(np.int32) % 2 == 1) & (values % 1 != 0)
    return bool((singles == values).all() and needs_last_bit.any())


def _runs(joined: NDArray[np.bool_]) -> tuple[Integers, Integers]:
    """The first and last position of each run of values, given which neighbours are joined."""
    changes = np.flatnonzero(np.diff(joined, prepend=False, append=False))
    return changes[::2], changes[1::2]


def _unit(values: Floats) -> float:
    """No distance counts for more than this, so that a stray 10¹⁰ does not tie 1 with 2."""
    return max(float(np.ptp(np.quantile(values, [0.25, 0.75], method="lower"))), 1.0)


def _tied_to_next(values: Floats, counts: Integers) -> NDArray[np.bool_]:
    """For increasing values with these numbers of draws, whether each ties with the next."""
    gaps = np.diff(values)
    distances = np.r_[np.inf, gaps, np.inf]
    draws_before = np.r_[0, np.cumsum(counts)]
    precision = np.float32 if is_single_precision(values[counts > 0]) else np.float64
    rounding = _ROUNDINGS * float(np.finfo(precision).eps)
    unit = _unit(values)
    has_repeats = counts.max() > 1

    tied = np.zeros(len(gaps), dtype=bool)
    # A run that stands apart has all its own gaps in lower classes than the two around it.
    gap_class = np.floor(np.log2(gaps) / np.log2(_APART))
    limit = max(rounding * max(np.abs(values).max(), unit), unit / _FAR_APART if has_repeats else 0)
    for widest in np.unique(gap_class[gaps <= limit]):
        first, last = _runs(gap_class <= widest)
        width = values[last] - values[first]
        distance = np.minimum(distances[first], distances[last + 1])
        apart = width <= distance / _APART
        first, last, width, distance = first[apart], last[apart], width[apart], distance[apart]

        # A run that holds every value has nothing to stand apart from.
        spacing = np.where(np.isfinite(distance), np.minimum(distance, unit), 0.0)
        smaller, larger = np.sort(np.abs([values[first], values[last]]), axis=0)
        rounded = width <= rounding * np.maximum(larger, spacing)

        few = last - first < np.maximum((draws_before[last + 1] - draws_before[first]) / 2, _FEW)
        # The small values of a statistic such as exp(−10k) are close together, and yet differ.
        one_sign = np.sign(values[first]) == np.sign(values[last])
        geometric = one_sign & (smaller < larger / _FAR_APART)
        cancelled = has_repeats & few & ~geometric & (width <= spacing / _FAR_APART)

        for start, end in np.c_[first, last][rounded | cancelled]:
            tied[start:end] = True
    return tied


class Atoms(NamedTuple):
    """A statistic's distinct values in order: the ends of each one's ties, and its draws."""

    lowest: Floats
    highest: Floats
    counts: Integers

    @classmethod
    def of(cls, values: Floats, counts: Integers) -> Atoms:
        """From increasing values, and the draws of each."""
        tied = np.zeros(max(len(values) - 1, 0), dtype=bool)
        finite = np.flatnonzero(np.abs(values) < 1e300)
        if len(finite) > 1:
            tied[finite[:-1]] = _tied_to_next(values[finite], counts[finite])
        first = np.flatnonzero(np.r_[True, ~tied][: len(values)])
        last = np.r_[first, len(values)][1:] - 1
        return cls(values[first], values[last], np.add.reduceat(counts, first))

    @classmethod
    def among(cls, draws: Floats, observed: float = np.nan) -> Atoms:
        """Those of the draws that did not fail. `observed` may tie with them, but is no draw."""
        pooled = np.append(draws, observed)
        values, counts = np.unique(pooled[~np.isnan(pooled)], return_counts=True)
        return cls.of(values, counts - (values == observed))

    def law(self, lower: bool, seed: int, failed: int = 0) -> Law:
        """Each draw stands at the outer end of its ties, so that none of them is beyond it."""
        draws = np.repeat(self.lowest if lower else self.highest, self.counts)
        return Law.empirical(np.r_[draws, np.full(failed, np.nan)], lower, seed)

    def margin(self, value: float) -> float:
        """How far from one of these values a draw that is yet to be made would tie with it."""
        at = int(np.searchsorted(self.highest, value))
        if not abs(value) < 1e300 or self.counts[at] < 2:
            return 0.0
        rounding = _ROUNDINGS * float(np.finfo(np.float64).eps) * abs(value)
        near = slice(max(at - 1, 0), at + 2)
        distances = self.lowest[near][1:] - self.highest[near][:-1]
        if not len(distances):
            return rounding
        return min(float(distances.min()), _unit(self.lowest)) / _FAR_APART
