"""Cuts a study into blocks of replications."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ._cells import Block, Key, Span

_BLOCK_NANOSECONDS = 5e8
_MOST_BLOCKS = 4096  # for one sample size; past it, blocks grow instead


def block_size(reps: int, nanoseconds: float) -> int:
    """About half a second of one core, and enough blocks to share out a short run."""
    size = max(
        min(_BLOCK_NANOSECONDS / nanoseconds, max(reps / 16, 1e7 / nanoseconds)),
        reps / _MOST_BLOCKS,
    )
    return 1 << max(int(size).bit_length() - 1, 3)


def missing(nobs: int, covered: dict[Key, list[Span]], reps: int, size: int) -> Iterator[Block]:
    """The blocks that fill the gaps between each key's sorted spans, up to `reps`."""
    gaps: dict[Span, list[Key]] = defaultdict(list)
    for key, spans in covered.items():
        edges = [0, *(edge for span in spans for edge in span), reps]
        for start, end in zip(edges[::2], edges[1::2], strict=True):
            for first in range(start - start % size, end if start < end else 0, size):
                gaps[max(first, start), min(first + size, end)].append(key)
    return (Block(nobs, span, tuple(gaps[span])) for span in sorted(gaps))
