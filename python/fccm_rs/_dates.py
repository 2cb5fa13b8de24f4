"""What the dates of a series say about it."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._validation import as_integer
from .errors import InputError

# Steps in a season, by the first letters of a pandas frequency.
_CYCLES = {
    "BM": 12,
    "BQ": 4,
    "BY": 1,
    "SM": 24,
    "M": 12,
    "Q": 4,
    "W": 52,
    "D": 7,
    "B": 5,
    "h": 24,
}


def frequency_of(dates: Any) -> Any:
    """The pandas offset between the dates, or None if they are absent or uneven."""
    if not hasattr(dates, "freq") or len(dates) < 3:
        return None
    return dates.freq or type(dates)(dates, freq="infer").freq


def period_of(dates: Any, period: int | None) -> int:
    """The season's length: the one given, else that of the dates, else 1."""
    if period is not None:
        return as_integer("period", period, 1)
    step = frequency_of(dates)
    if step is None:
        return 1
    if step.rule_code == "D" and step.n == 7:
        return 52
    cycle = next((steps for code, steps in _CYCLES.items() if step.rule_code.startswith(code)), 1)
    return int(cycle // abs(step.n)) if cycle % step.n == 0 else 1


def position_of(name: str, at: Any, dates: Any, nobs: int) -> int:
    """The position from 0 that a whole number, or one of the dates, stands for.

    A number is a label if the series has whole-number labels, such as years, and else a position.
    """
    labelled = dates is not None and dates.dtype.kind in "iu"
    if isinstance(at, int | np.integer) and not (labelled and at in dates):
        return as_integer(f"{name}, as a position,", at, 0, nobs - 1)
    if dates is None:
        raise InputError(f"{name} must be a position, since the series has no dates, not {at!r}")
    try:
        return int(np.ravel(np.arange(nobs)[dates.get_loc(at)])[0])
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{name} is {at!r}, which is not among the dates, {dates[0]} to {dates[-1]}"
        ) from None


def future_dates(dates: Any, steps: int) -> Any:
    """The next dates, or None if the series has none or they are uneven."""
    if dates is None:
        return None
    import pandas as pd

    if (step := frequency_of(dates)) is not None:
        kind = pd.period_range if isinstance(dates, pd.PeriodIndex) else pd.date_range
        return kind(dates[-1], periods=steps + 1, freq=step, name=dates.name)[1:]
    if dates.dtype.kind in "iu" and len(gaps := np.unique(np.diff(dates))) == 1 and gaps[0] > 0:
        return pd.Index(dates[-1] + gaps[0] * np.arange(1, steps + 1), name=dates.name)
    return None
