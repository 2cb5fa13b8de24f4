"""A process with little memory to spare, in which to try sizes that could exhaust the machine's."""

import multiprocessing
import os
import re
import warnings
from pathlib import Path

SPARE_BYTES = 200 * 2**20
# No test measures time. This only keeps a size that is wrongly accepted from running for days.
_PATIENCE = 60


def _limit_memory():
    """The limit binds Python, NumPy and Rust together, as `tracemalloc` could not."""
    import resource

    in_use = 1024 * int(re.search(r"VmData:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    resource.setrlimit(resource.RLIMIT_DATA, (in_use + SPARE_BYTES, hard))
    os.environ["FCCM_THREADS"] = "2"  # each thread's stack counts as memory


def _serve(calls, connection):
    _limit_memory()
    for call in calls:
        connection.send(call())


def outcomes(calls):
    """What each call returns there. One that never returns is described, and is the last."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(calls, theirs))
    with warnings.catch_warnings():
        # Python warns of other threads, such as Polars' own. The child uses none of them.
        warnings.simplefilter("ignore", DeprecationWarning)
        process.start()
    theirs.close()
    returned = []
    try:
        while len(returned) < len(calls):
            if not ours.poll(_PATIENCE):
                return [*returned, "it sets to work"]
            returned.append(ours.recv())
    except EOFError:
        return [*returned, "the process dies, as Rust does when memory runs out"]
    finally:
        process.kill()
        process.join()
        ours.close()
    return returned
