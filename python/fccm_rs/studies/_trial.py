"""Refuses a worker on which a user's function is not the one that the caller has."""

from __future__ import annotations

import uuid
from collections import deque
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats
from ..errors import InputError
from ..simulation import Function, Pilot, Reads, agree

_NANOSECONDS = 2e7
_MOST_REPS = 2**16
_GROUPS = 32

# The trials that this process has passed, so that each is made once and not for every block.
_passed: deque[str] = deque(maxlen=256)


def _summary(draws: Floats) -> Floats:
    """A few figures that a change in any one draw would move."""
    groups = np.array_split(np.nan_to_num(draws).clip(-1e300, 1e300), _GROUPS)
    figures = [(group.min(), group.mean(), group.max()) for group in groups]
    return np.append(figures, np.isnan(draws).sum())


class Trial(NamedTuple):
    """What the caller's function reads, and gives on a cell's first replications."""

    name: str
    reads: Reads
    reps: int
    summary: Floats

    @classmethod
    def of(
        cls, experiment: _core.Experiment, reads: Reads, nanoseconds: float, study_reps: int
    ) -> Trial:
        """As many as take 20 ms, or for a slow function a small share of the study's."""
        reps = max(_NANOSECONDS / nanoseconds, min(study_reps / 32, 4096))
        reps = max(int(min(reps, study_reps, _MOST_REPS)), _GROUPS)
        return cls(uuid.uuid4().hex, reads, reps, _summary(experiment.draws(reps, 1, None)))

    def repeat(self, function: Function, experiment: _core.Experiment, pilot: Pilot) -> None:
        """Raises unless this worker's `function` reads and gives the same."""
        if self.name in _passed:
            return
        summary = _summary(experiment.draws(self.reps, 1, None))
        if changed := self.reads.differences(function.reads()):
            raise InputError(
                f"a worker has another version of {function.name}: `{changed[0]}` differs there; "
                "restart the workers, or bind that value with functools.partial"
            )
        if not agree(summary, self.summary, pilot.values):
            cure = (
                "a cfunc keeps the globals that it was compiled with, so compile it again"
                if function.compiled
                else "give the workers the same files and libraries, and restart them"
            )
            raise InputError(
                f"a worker has another version of {function.name}, which gives other values for "
                f"the same series; {cure}"
            )
        _passed.append(self.name)
