"""The bins of a histogram's sums, for a statistic of which nothing is known beforehand."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.validation import Floats, Integers
from ..simulation import Atoms

_SHIFT = 42  # the bits of a double below those that name its bin
_FIRST_POSITIVE = 1 << (63 - _SHIFT)
# A value is one that draws share if its three bins hold this many times a bin beside them.
_SPIKE = 24


def lower_edges(numbers: Integers) -> Floats:
    """Bins are numbered in order, by the leading bits of their values."""
    steps = numbers - _FIRST_POSITIVE
    edges: Floats = np.copysign((np.abs(steps) << _SHIFT).view(np.float64), steps)
    return edges


class Bins(NamedTuple):
    """The occupied bins in order, their counts, and the draws that failed."""

    numbers: Integers
    counts: Integers
    failed: int

    @classmethod
    def of(cls, sums: Integers) -> Bins:
        """From what `Histogram.export` gave."""
        return cls(sums[2::2], sums[3::2], int(sums[1]))

    def at_ranks(self, ranks: Integers) -> Integers:
        """The bins of the draws that have these ranks, from 1."""
        return self.numbers[np.searchsorted(np.cumsum(self.counts), ranks)]

    def _count(self, first: int, last: int) -> int:
        return int(self.counts[(first <= self.numbers) & (self.numbers <= last)].sum())

    def past_ties(self, quantiles: Floats, upper: bool, discrete: bool) -> Floats:
        """Moves a quantile outward where it would part the draws that share a value.

        `discrete` says that all values are shared. Otherwise the counts show which are.
        """
        if not len(self.numbers):
            return quantiles
        edges = lower_edges(self.numbers)
        # Near zero bins are finer than any rounding, so one value may lie in many.
        atoms = Atoms.of(edges, self.counts)
        firsts = self.numbers[np.searchsorted(edges, atoms.lowest)]
        lasts = self.numbers[np.searchsorted(edges, atoms.highest)]
        moved = quantiles.copy()
        for i, quantile in enumerate(quantiles):
            at = max(np.searchsorted(atoms.lowest, quantile, "right") - 1, 0)
            first, last = firsts[at], lasts[at]
            beside = max(self._count(first - 2, first - 2), self._count(last + 2, last + 2))
            if discrete or self._count(first - 1, last + 1) > _SPIKE * (beside + 1):
                # Elsewhere it may lie on the edge between two bins.
                if self._count(first - 1, first - 1) and not self._count(first - 2, first - 2):
                    first -= 1
                if self._count(last + 1, last + 1) and not self._count(last + 2, last + 2):
                    last += 1
                moved[i] = lower_edges(np.array([last + 1 if upper else first]))[0]
        return moved
