"""The future values of a model's regressors, as users give them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.calendar import first_mismatch, future_dates
from .._base.many import Many, as_many
from .._base.text import listing
from .._base.validation import Dates, Floats, as_integer, as_series, index_of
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


def scenario(name: str, given: Any, needed: int, steps: int, dates: Dates) -> Floats:
    """The first `needed` future values of one input, which must be on these dates."""
    values = as_series(f"the future of {name}", given)[:needed]
    if len(values) < needed:
        raise InputError(
            "too few future inputs: "
            f"{steps} steps need {needed} values of {name}, not {len(values)}"
        )
    if not np.isfinite(values).all():
        raise InputError(
            f"the future of {name} has no value at position {np.argmin(np.isfinite(values))}"
        )
    own = index_of(given)
    if own is None or dates is None:
        return values
    if (at := first_mismatch(own, dates[:needed])) is not None:
        raise InputError(
            f"the future of {name} must run from {dates[0]} on, "
            f"but has {own[at]} in place of {dates[at]}"
        )
    return values


def future_regressors(future: Any, names: Sequence[str], steps: int, past: Dates) -> list[Floats]:
    """`steps` values of each regressor."""
    if not names:
        if future is not None:
            raise InputError("future holds the coming values of regressors, and the model has none")
        return []
    given = dict(zip(names, scenarios("future", future, names), strict=True))
    if missing := [name for name, values in given.items() if values is None]:
        raise InputError(f"pass the next {steps} values of {listing(missing)} as future")
    dates = future_dates(past, steps)
    return [scenario(name, values, steps, steps, dates) for name, values in given.items()]
