"""Says why some estimates of a regression with ARIMA errors have no standard error."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from .._base.text import listing

# For each side of the model: how its coefficients' names start, and what a unit root suggests.
_SIDES = {
    "AR": (("ar", "sar"), "The series may need a difference, or have a fixed cycle."),
    "MA": (
        ("ma", "sma"),
        "The series may be differenced once too often, or the orders may be too high.",
    ),
}


def missing_errors(std_errors: Mapping[str, float], on_unit_circle: Collection[str]) -> list[str]:
    """A sentence for each cause: a root on the unit circle, and a flat likelihood."""
    sentences = []
    for side, (prefixes, advice) in _SIDES.items():
        if names := [name for name in on_unit_circle if name.startswith(prefixes)]:
            sentences.append(
                f"An {side} root is on the unit circle, where estimates pile up and t tests fail, "
                f"so no standard error is given for {listing(names)}. {advice}"
            )
    missing = [name for name, error in std_errors.items() if math.isnan(error)]
    if flat := [name for name in missing if name not in on_unit_circle]:
        sentences.append(
            f"The likelihood has no curvature along {listing(flat)}, so no standard error can be "
            "given there. Other values fit about as well; try lower orders."
        )
    return sentences
