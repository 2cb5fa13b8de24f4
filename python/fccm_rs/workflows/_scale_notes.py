"""What a forecast's reader must know of its scale: a transform, its skew, and zero."""

from __future__ import annotations

import numpy as np

from .._base.validation import Dated, Floats
from ..forecasting import ForecastFields, Transform, is_negative_power
from ._outlook import Outlook


def scale_notes(outlook: Outlook, history: Dated, fields: ForecastFields) -> list[str]:
    mean, median = np.asarray(fields["mean"]), np.asarray(fields["median"])
    sign = _sign_notes(outlook, np.asarray(history), median)
    if is_negative_power(outlook.transform):
        stand_in = (
            f"The model describes {outlook.transform} of the series. With a negative λ the mean is "
            "infinite, so the forecast is only a stand-in for it. Prefer the median."
        )
        return [stand_in, *sign]
    return [*_transform_notes(outlook), *sign, *_skew_notes(outlook.transform, mean, median)]


def _transform_notes(outlook: Outlook) -> list[str]:
    if outlook.model_transform is None:
        return []
    undone = "" if outlook.transform is None else " The forecast is the mean after undoing that."
    return [f"The model describes {outlook.model_transform} of the series.{undone}"]


def _skew_notes(transform: Transform | None, mean: Floats, median: Floats) -> list[str]:
    """For a mean that owes most of its size to rare large values."""
    # A law that reaches below zero is measured from its lower end, or any small median would do.
    origin = 0.0 if transform is None else min(np.asarray(transform.inverse([-np.inf]))[0], 0)
    is_far = (median > 0) & ((mean - origin) / 2 > median - origin)
    if not is_far.any():
        return []
    return [
        f"At step {is_far.argmax() + 1} the mean is over twice the median: it rests on rare large "
        "values, of which the series says little. Prefer the median."
    ]


def _sign_notes(outlook: Outlook, history: Floats, median: Floats) -> list[str]:
    """For a model that takes a series below zero, where it has never been."""
    if outlook.floor is not None and outlook.centre.min() < 0:
        return ["The series was never negative, so forecasts below zero are raised to zero."]
    stays_transformed = outlook.model_transform and not outlook.transform
    if not stays_transformed and median.min() < 0 <= np.nanmin(history):
        return ["This model forecasts values below zero, although the series has none."]
    return []
