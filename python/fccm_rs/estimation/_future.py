"""The future values of a model's regressors, as users give them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.calendar import first_mismatch
from .._base.collection import Many
from .._base.intake import read
from .._base.many import as_many
from .._base.text import listing
from .._base.timeline import Horizon
from .._base.validation import Floats, as_integer
from ..errors import InputError

MAX_STEPS = 10_000
_MOST_FORECASTS = 5 * 10**7


def as_steps(steps: Any) -> int:
    return as_integer("steps", steps, 1, MAX_STEPS)


def require_room(forecasts: int, counted: str) -> None:
    """Refuses a job that asks for too many forecasts. `counted` says what multiplies to them."""
    if forecasts > _MOST_FORECASTS:
        raise InputError(
            f"{counted} make {forecasts:,} forecasts, above the limit of {_MOST_FORECASTS:,}; "
            "ask for fewer steps, or split the job"
        )


def scenarios(argument: str, inputs: Any, names: Sequence[str]) -> list[Any]:
    """Each input's future values as the user gave them, or None."""
    if inputs is None:
        return [None] * len(names)
    many = as_many(argument, inputs) or Many(None, [inputs])
    if many.names is not None:
        futures = dict(zip(map(str, many.names), many.dated(), strict=True))
        if unknown := futures.keys() - set(names):
            raise InputError(
                f"the model has no input {min(unknown)!r}; its inputs are {', '.join(names)}"
            )
        return [futures.get(name) for name in names]
    if len(many.members) != len(names):
        raise InputError(
            f"{argument} has {len(many.members)} series, but the model has {len(names)}: "
            f"{', '.join(names)}"
        )
    return many.dated()


def scenario(name: str, given: Any, length: int, horizon: Horizon) -> Floats:
    """One input's values, given at the horizon's dates, on the model's next `length` steps."""
    sample = read(f"the future of {name}", given)
    needed = max(int(np.count_nonzero(horizon.steps < length)), min(length, 1))
    values = sample.values[:needed]
    if len(values) < needed:
        raise InputError(
            "too few future inputs: "
            f"{len(horizon.steps)} steps need {needed} values of {name}, not {len(values)}"
        )
    if not np.isfinite(values).all():
        raise InputError(
            f"the future of {name} has no value at position {np.argmin(np.isfinite(values))}"
        )
    dates = horizon.dates
    at = None if dates is None else first_mismatch(sample.calendar, dates[:needed], horizon.slack)
    if dates is not None and at is not None:
        raise InputError(
            f"the future of {name} must run from {dates[0]} on, "
            f"but has {sample.calendar.labels[at]} in place of {dates[at]}; "
            "give it at every date that is forecast, with any value on a holiday"
        )
    return horizon.spread(values, length)


def future_regressors(future: Any, names: Sequence[str], horizon: Horizon) -> list[Floats]:
    """The values of each regressor on the horizon's steps."""
    if not names:
        if future is not None:
            raise InputError("future holds the coming values of regressors, and the model has none")
        return []
    given = dict(zip(names, scenarios("future", future, names), strict=True))
    if missing := [name for name, values in given.items() if values is None]:
        raise InputError(
            f"pass the next {len(horizon.steps)} values of {listing(missing)} as future"
        )
    return [scenario(name, values, horizon.length, horizon) for name, values in given.items()]
