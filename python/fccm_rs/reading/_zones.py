"""The time zone of a file's times of day."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.spacing import DAY, ticks_of
from ..errors import InputError
from ._options import Options

_OFFSET = re.compile(r"(?<=:\d\d)(?:\.\d+)? ?(Z|[-+]\d\d(?::?\d\d)?)$")


def _offset(cell: str) -> str | None:
    offset = _OFFSET.search(cell)
    return offset[1] if offset else None


def _localised(local: Any, zone: Any) -> Any:
    """Of a time that comes twice when the clocks go back, the earlier row is in summer time.

    A time that they skip is put an hour later.
    """
    is_newest_first = local[0] > local[-1]
    is_summer = ~local.duplicated(keep="last" if is_newest_first else "first")
    return local.tz_localize(zone, ambiguous=is_summer, nonexistent=pd.Timedelta(hours=1))


def in_local_time(dates: Any, cells: Sequence[str], options: Options, notes: list[str]) -> Any:
    """Times less than a day apart, in the zone that the user gave.

    They were read in UTC if their `cells` have offsets, and else as they were written.
    """
    has_offsets = len(cells) > 0 and _offset(cells[0]) is not None
    if options.zone is None and not has_offsets:
        return dates
    apart = np.diff(np.unique(ticks_of(dates[:1000])))
    is_within_days = len(apart) > 0 and np.median(apart) < 0.9 * DAY
    if options.zone is None:
        offsets = {*map(_offset, cells[:: max(len(cells) // 500, 1)])}
        if is_within_days and not offsets <= {"Z", "+00:00"}:
            notes.append(
                "the times are in UTC; for a season to follow the local clock, "
                f"set {options.flag('zone', 'Europe/Madrid')} or the like"
            )
        return dates
    try:
        zone = pd.Timestamp("2000", tz=options.zone).tz
    except (LookupError, ValueError, OSError, TypeError):
        raise InputError(
            f"{options.flag('zone')} must be one such as Europe/Madrid, not {options.zone!r}"
        ) from None
    if not is_within_days:
        raise InputError(f"the rows are a day or more apart; leave out {options.flag('zone')}")
    return dates.tz_localize("UTC").tz_convert(zone) if has_offsets else _localised(dates, zone)
