"""How new values revise the forecasts of a model whose estimates stay as they are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.validation import Floats, Integers
from ..arma import Arma
from ..estimation import Order, regression


class ModelSteps(NamedTuple):
    """A forecast on its model's steps, which a holiday or a change of the clocks sets apart.

    `past` has NaN at each step that was a gap. `deviation` is the standard error at each of the
    next steps, and `of_dates` has the step of each future date, from 0.
    """

    past: Floats
    deviation: Floats
    of_dates: Integers


def by_weights(noise: Arma, order: Order, errors: Floats, steps: int) -> Floats:
    """What the `errors` of the first forecasts add to the next `steps`, if every earlier shock is
    known. Each new shock moves the forecast j steps later by ψⱼ times itself.
    """
    psi = order.undo_differences(noise.psi(len(errors) + steps))
    moves = np.zeros(len(psi))
    for error in errors:
        shock = 0.0 if np.isnan(error) else error - moves[0]
        moves = (moves + psi[: len(moves)] * shock)[1:]
    return moves


def by_filter(
    coefficients: Sequence[float], order: Order, history: Floats, errors: Floats, steps: int
) -> tuple[Floats, Floats]:
    """The same by the exact filter, where gaps or a short series leave earlier shocks in doubt.

    With it comes each step's standard error, as a multiple of that of the old step of its number.
    """
    # Prediction is linear, so the revision is the forecast of a series that held no news until now.
    past = np.where(np.isnan(history), np.nan, 0.0)
    moves = np.zeros(steps)
    if np.nan_to_num(errors).any():
        news = regression(np.r_[past, errors], order, "n")
        moves = news.predict(coefficients, steps, (), False)[0]

    def unit_errors(gaps: Floats) -> Floats:
        """For shocks of variance 1. They depend on the gaps, and on none of the values."""
        kernel = regression(gaps + np.cos(np.arange(len(gaps)) ** 2.0), order, "n")
        _, _, shock, _ = kernel.evaluate(coefficients)[2]
        return kernel.predict(coefficients, steps, (), False)[1] / shock

    new_gaps = np.where(np.isnan(errors), np.nan, 0.0)
    return moves, unit_errors(np.r_[past, new_gaps]) / unit_errors(past)
