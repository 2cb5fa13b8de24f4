"""Two readings of the rows' time: that of the observations, and that of their publication."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import FccmWarning, InputError
from .date_units import Part
from .fields import Field, combined_codes, first_rows
from .keys import is_a_part_of_time, repeats_under
from .time_fields import time_in
from .warning import silenced


def _starts(lead: Field, parts: Sequence[Part], rows: np.ndarray) -> np.ndarray | None:
    """The dates of some rows, or None if they have none."""

    def in_rows(field: Field) -> Field:
        return Field(field.name, field.labels[field.codes[rows]], field.place)

    own_parts = [part._replace(field=in_rows(part.field)) for part in parts]
    try:
        with silenced(FccmWarning):
            starts = time_in(in_rows(lead), own_parts).starts
    except InputError:
        return None
    return starts.tz_localize(None).to_numpy() if isinstance(starts, pd.DatetimeIndex) else None


def may_be_of_publication(
    dates: Field, lead: Field, parts: Sequence[Part], others: Sequence[Field]
) -> bool:
    """Whether the `dates` mostly fall after the end of the periods in `lead` and its `parts`.

    With the labels among the `others`, those periods must tell all the rows apart.
    """
    periods = combined_codes([lead, *(part.field for part in parts)])
    labels = [field for field in others if field.repeats and not is_a_part_of_time(field)]
    if periods.max() < 2 or repeats_under(labels, periods):
        return False
    rows = first_rows(periods)
    starts, later = _starts(lead, parts, rows), _starts(dates, [], rows)
    if starts is None or later is None:
        return False
    order = np.argsort(starts)
    return bool(np.mean(later[order][:-1] >= starts[order][1:]) > 0.5)
