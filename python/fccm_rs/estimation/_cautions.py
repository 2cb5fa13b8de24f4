"""Says why some estimates of a regression with ARIMA errors have no standard error."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from .._base.text import listing


def missing_errors(std_errors: Mapping[str, float], on_unit_circle: Collection[str]) -> list[str]:
    """A sentence for each cause: an MA root on the unit circle, and a flat likelihood."""
    missing = [name for name, error in std_errors.items() if math.isnan(error)]
    sentences = []
    if on_circle := [name for name in missing if name in on_unit_circle]:
        sentences.append(
            "An MA root is on the unit circle, where estimates pile up and t tests fail, "
            f"so no standard error is given for {listing(on_circle)}. "
            "The series may be differenced once too often, or the orders may be too high."
        )
    if flat := [name for name in missing if name not in on_unit_circle]:
        sentences.append(
            f"The likelihood has no curvature along {listing(flat)}, so no standard error can be "
            "given there. Other values fit about as well; try lower orders."
        )
    return sentences
