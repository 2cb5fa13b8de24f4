"""Cuts a study into blocks of replications, and has them run here or by an executor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Any

from .. import _core
from .._base.validation import Integers
from ..errors import InputError
from ._cells import Block, Key, Span, cells_from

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


def engine_version() -> str:
    return f"fccm-rs {_core.__version__}, engine {_core.ENGINE_VERSION}"


def run_block(
    version: str,
    settings: dict[str, Any],
    nobs: int,
    reps: Span,
    keys: tuple[Key, ...],
    threads: int,
) -> list[Integers]:
    """A worker's task. It takes plain values, so that any version can read and refuse them."""
    if version != engine_version():
        raise InputError(
            f"a worker runs {engine_version()}, but this study runs {version}; "
            "install the same version everywhere"
        )
    return cells_from(settings).simulate(Block(nobs, reps, keys), threads, None)


def pool_of(executor: Any) -> tuple[Any, Callable[[], int]]:
    """A `concurrent.futures` view of the executor, and a count of its workers at the moment."""
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        return executor.get_executor(pure=False), lambda: sum(executor.nthreads().values())
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask Client, not {executor!r}"
        )
    return executor, lambda: int(getattr(executor, "_max_workers", 64))


def farm_out(
    executor: Any, settings: dict[str, Any], blocks: Iterable[Block], threads: int | None
) -> Generator[tuple[Block, list[Integers]], None, None]:
    """Each block with its sums, as they finish. Only a few for each worker are out at once."""
    (pool, workers) = pool_of(executor)
    waiting = iter(blocks)
    version = engine_version()
    running: dict[Future[list[Integers]], Block] = {}
    try:
        while True:
            for block in islice(waiting, max(3 * workers() + 2 - len(running), 0)):
                running[pool.submit(run_block, version, settings, *block, threads or 1)] = block
            if not running:
                return
            finished = wait(running, 1.0, FIRST_COMPLETED).done
            # Good results come first, so that they are kept before a failure ends the run.
            for future in sorted(
                finished, key=lambda done: done.cancelled() or done.exception() is not None
            ):
                yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()
