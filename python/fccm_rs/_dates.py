"""What the dates of a series say about it."""

from __future__ import annotations

from typing import Any

from ._validation import as_integer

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
    from pandas.tseries.frequencies import to_offset

    inferred = getattr(dates, "inferred_freq", None)
    return dates.freq or (to_offset(inferred) if inferred else None)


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
