"""Hands tasks to a `concurrent.futures` executor or a Dask client."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar

from .. import _core
from ..errors import InputError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def engine_version() -> str:
    return f"fccm-rs {_core.__version__}, engine {_core.ENGINE_VERSION}"


def _checked(version: str, work: Callable[[Task], Outcome], task: Task) -> Outcome:
    if version != engine_version():
        raise InputError(
            f"a worker runs {engine_version()}, but this study runs {version}; "
            "install the same version everywhere"
        )
    return work(task)


def pool_of(executor: Any) -> tuple[Any, Callable[[], int]]:
    """A `concurrent.futures` view of the executor, and a count of its workers at the moment."""
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        return executor.get_executor(pure=False), lambda: sum(executor.nthreads().values())
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask Client, not {executor!r}"
        )
    return executor, lambda: int(getattr(executor, "_max_workers", 64))


def shares_memory(executor: object) -> bool:
    """Whether its tasks are sure to run on the caller's own objects, and not on copies."""
    return type(executor) is ThreadPoolExecutor


def farm_out(
    executor: Any, work: Callable[[Task], Outcome], tasks: Iterable[Task]
) -> Generator[tuple[Task, Outcome], None, None]:
    """Each task with its outcome, as they finish. Only a few for each worker are out at once."""
    pool, workers = pool_of(executor)
    waiting = iter(tasks)
    version = engine_version()
    running: dict[Future[Outcome], Task] = {}
    try:
        while True:
            for task in islice(waiting, max(3 * workers() + 2 - len(running), 0)):
                running[pool.submit(_checked, version, work, task)] = task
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
