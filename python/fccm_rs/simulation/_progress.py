"""The progress bar of long runs."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..errors import InputError

Reporter = Callable[[float], None]
Progress = bool | Reporter | None
"""True for a bar, False for none, None for a bar on a terminal, or a function of the share done."""

_PATIENCE = 0.7  # seconds before an unrequested bar appears
_LOG_INTERVAL = 5.0


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Reporter | None]:
    """Yields the function to call with the share done, or None if nobody is listening."""
    if callable(progress):
        yield progress
        progress(1.0)
        return
    if progress is not None and not isinstance(progress, bool):
        raise InputError(f"progress must be True, False, None or a function, not {progress!r}")
    interactive = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    if interactive and progress is not False:
        with ExitStack() as stack:
            yield _bar(stack, label, 0.0 if progress else _PATIENCE)
    elif progress:
        yield _log(label)
        print(f"{label}: 100%", file=sys.stderr)
    else:
        yield None


def part(report: Reporter | None, start: float, share: float) -> Reporter | None:
    """A reporter for the piece of a run that begins at `start` and makes up `share` of it."""
    return None if report is None else lambda done: report(start + share * done)


def _bar(stack: ExitStack, label: str, delay: float) -> Reporter:
    due = time.monotonic() + delay
    bar: Any = None

    def report(done: float) -> None:
        nonlocal bar
        if bar is None:
            if time.monotonic() < due:
                return
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            bar.add_task(label, total=1.0)
        bar.update(bar.task_ids[0], completed=done)

    return report


def _log(label: str) -> Reporter:
    """Plain lines, for standard error that goes to a file."""
    last = time.monotonic()

    def report(done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOG_INTERVAL:
            last = time.monotonic()
            print(f"{label}: {done:.0%}", file=sys.stderr, flush=True)

    return report
