"""How long Ctrl-C can go unanswered in each long call: python benches/interrupts.py [NAME ...].

A timer signals every 10 ms, and Python runs its handler whenever it would run Ctrl-C's. The figure
is the longest wait between two of those, or from the last to the call's end, in the call's first
three seconds. The calls are those of tests/laws/long_calls.py. The exit code is 1 past a second.
"""

import signal
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np
from timing import duration, machine

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
LONG_CALLS = import_module("laws.long_calls").LONG_CALLS
_WATCHED = 3.0


def moments_of(call: Callable[[], object]) -> list[float]:
    """When the call began, when it answered a signal, and when it ended."""
    moments = [time.perf_counter()]

    def answer(*_: object) -> None:
        moments.append(time.perf_counter())
        if moments[-1] - moments[0] > _WATCHED:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGALRM, answer)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        with suppress(KeyboardInterrupt):
            call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return [*moments, time.perf_counter()]


def main(names: list[str]) -> int:
    print(f"{machine()}\n\n| Call | Ran for | Longest wait |\n|---|--:|--:|")
    waits = []
    for name in names or LONG_CALLS:
        moments = moments_of(LONG_CALLS[name]())
        waits.append(float(np.diff(moments).max()))
        print(
            f"| {name} | {duration(moments[-1] - moments[0])} | {duration(waits[-1])} |", flush=True
        )
    print(f"Median {duration(float(np.median(waits)))}, longest {duration(max(waits))}")
    return int(max(waits) > 1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.exit(main(sys.argv[1:]))
