"""What a forecast's reader must know of its scale: a transform, its skew, and zero."""

from __future__ import annotations

import numpy as np

from .._base.validation import Dated
from ..forecasting import is_negative_power
from ._outlook import Outlook


def scale_notes(outlook: Outlook, mean: Dated, median: Dated) -> list[str]:
    if is_negative_power(outlook.transform):
        return [
            f"The model describes {outlook.transform} of the series. With a negative λ the mean is "
            "infinite, so the forecast is only a stand-in for it. Prefer the median."
        ]
    return [*_transform_notes(outlook), *_sign_notes(outlook), *_skew_notes(mean, median)]


def _transform_notes(outlook: Outlook) -> list[str]:
    if outlook.model_transform is None:
        return []
    undone = "" if outlook.transform is None else " The forecast is the mean after undoing that."
    return [f"The model describes {outlook.model_transform} of the series.{undone}"]


def _skew_notes(mean: Dated, median: Dated) -> list[str]:
    """For a mean that owes most of its size to rare large values."""
    is_far = (np.asarray(median) > 0) & (np.asarray(mean) / 2 > np.asarray(median))
    if not is_far.any():
        return []
    return [
        f"At step {is_far.argmax() + 1} the mean is over twice the median: it rests on rare large "
        "values, of which the series says little. Prefer the median."
    ]


def _sign_notes(outlook: Outlook) -> list[str]:
    """For a model that takes a series below zero, where it has never been."""
    if outlook.transform or outlook.centre.min() >= 0:
        return []
    if outlook.floor is not None:
        return ["The series was never negative, so forecasts below zero are raised to zero."]
    if outlook.model and not outlook.model_transform and np.nanmin(outlook.model.series) >= 0:
        return ["This model forecasts values below zero, although the series has none."]
    return []
