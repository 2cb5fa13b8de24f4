"""Ctrl-C stops any call. `benches/interrupts.py` measures how soon."""

import signal
import sys
import threading
import warnings

import numpy as np
import pytest

from laws.listing import unaccounted
from laws.long_calls import EXEMPT, LONG_CALLS

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX timers")

# Signals that come while a call is deaf are all answered as one, when it returns.
ANSWERS = 4


def is_stopped(call):
    """Whether the call answers several signals, and lets the last one's exception through."""
    answers = []

    def answer(*_):
        answers.append(None)
        if len(answers) == ANSWERS:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGVTALRM, answer)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.04, 0.04)
        with warnings.catch_warnings(action="ignore"):
            call()
    except KeyboardInterrupt:
        return True
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    return False


def test_every_public_function_has_a_long_call_or_a_reason():
    assert unaccounted(LONG_CALLS, EXEMPT) == []


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_the_call(name):
    call, threads = LONG_CALLS[name](), threading.active_count()
    assert is_stopped(call)
    assert threading.active_count() == threads


def test_the_law_can_fail():
    values = np.random.default_rng(0).normal(size=5 * 10**6)
    assert not is_stopped(lambda: values.sort(kind="stable"))
