"""What a result claims about its own uncertainty, set against the truth that made the series."""

from typing import NamedTuple

import numpy as np
from scipy import special

LEVEL = 0.05
NORMAL_POINT = special.ndtri(1 - LEVEL / 2)


class Claim(NamedTuple):
    """One series' outcome: whether the result `erred`, which it claims to do with `probability`.

    `pvalue`, if there is one, is uniform when the claim is true: over the multiples of `step`, if
    it was simulated. `at_most` marks a claim that promises only to err no more often than that.
    """

    erred: bool
    probability: float = LEVEL
    pvalue: float | None = None
    step: float = 0.0
    at_most: bool = False


def _require_finite(*numbers):
    assert np.isfinite(numbers).all(), f"a measure of uncertainty is not finite: {numbers}"


def pvalue(p, reps=None):
    """The p-value of a true null, from `reps` draws if it was simulated."""
    assert 0 <= p <= 1, f"a p-value is {p}"
    return Claim(p <= LEVEL, pvalue=p, step=1 / (reps + 1) if reps else 0.0)


def rejection(result):
    """A test's decision and its p-value, where its null is true."""
    return pvalue(result.pvalue, result.reps)._replace(erred=result.reject)


def estimate(value, std_error, truth):
    """An estimate or a forecast, which should be normal about the truth with this error."""
    _require_finite(value, std_error)
    assert std_error > 0, f"a standard error is {std_error}"
    return pvalue(2 * special.ndtr(-abs(value - truth) / std_error))


def normal_interval(lower, upper, truth):
    """A 95% interval of 1.96 standard errors each way, whose ends therefore imply a whole law."""
    return estimate((lower + upper) / 2, (upper - lower) / 2 / NORMAL_POINT, truth)


def interval(lower, upper, truth, alpha=LEVEL):
    """An interval of any shape, which should miss the truth `alpha` of the time."""
    _require_finite(lower, upper)
    return Claim(not lower <= truth <= upper, alpha)


def band(value, half_width):
    """A value whose truth is zero, and the 95% band about zero that is drawn for it."""
    return normal_interval(-half_width, half_width, value)


def at_most(claim):
    """The same claim, of a method that the manual calls conservative."""
    return claim._replace(at_most=True)


def coefficients(params, std_errors, truth):
    """A claim for each parameter that `truth` names."""
    return {name: estimate(params[name], std_errors[name], true) for name, true in truth.items()}


def forecasts(lower, upper, future):
    """The normal intervals of the first step and of the last."""
    lower, upper = np.asarray(lower), np.asarray(upper)
    return {
        f"step {step}": normal_interval(lower[step - 1], upper[step - 1], future[step - 1])
        for step in (1, len(future))
    }


def checks(diagnosis):
    """The verdict on a right model, and each check's own p-value.

    The verdict may err less than it claims: Šidák's adjustment ignores that checks overlap, and
    among few draws the checks' ranks tie.
    """
    verdict = at_most(Claim(not diagnosis.adequate))
    each = {name: pvalue(one.pvalue, diagnosis.reps) for name, one in diagnosis.checks.items()}
    return {"verdict": verdict, **each}
