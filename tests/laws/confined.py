"""A process with little memory to spare, in which to try sizes that could exhaust the machine's."""

import multiprocessing
import os
import re
import resource
import tempfile
from pathlib import Path

SPARE_BYTES = 200 * 2**20
# No test measures time. This only keeps a size that is wrongly accepted from running for days.
_PATIENCE = 60


def _allow(spare):
    """Limits the memory that Python, NumPy and Rust may take, together, beyond what they have."""
    in_use = 1024 * int(re.search(r"VmData:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    resource.setrlimit(resource.RLIMIT_DATA, (hard if spare is None else in_use + spare, hard))


def _serve(connection, folder):
    os.chdir(folder)
    os.environ["FCCM_THREADS"] = "2"  # each thread's stack counts as memory
    while True:
        prepare, arguments = connection.recv()
        attempt = prepare(*arguments)
        _allow(SPARE_BYTES)
        connection.send(attempt())
        _allow(None)


class Confined:
    """One process serves every attempt, since it takes seconds to start, until it dies."""

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory()
        self._process = None

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._folder.name))
        self._process.start()
        theirs.close()

    def _stop(self):
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._connection.close()
            self._process = None

    def close(self):
        self._stop()
        self._folder.cleanup()

    def fault(self, prepare, *arguments):
        """`prepare(*arguments)` runs freely, and gives the function to run with little memory.

        That one gives a fault in words, or None.
        """
        if self._process is None:
            self._start()
        self._connection.send((prepare, arguments))
        try:
            if self._connection.poll(_PATIENCE):
                return self._connection.recv()
            fault = "it sets to work"
        except EOFError:
            fault = "the process dies, as Rust does when memory runs out"
        self._stop()
        return fault
