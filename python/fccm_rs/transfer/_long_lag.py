"""A regression on many lags of each input, and what it says of their delays."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.validation import Floats
from ._inputs import Shape
from ._model import Estimates, Model


def default_reach(rows: int, inputs: int) -> int:
    """The longest lag of a distributed lag: 15, unless that would crowd the sample."""
    return max(min(15, rows // (5 * inputs)), 1)


def long_lags(model: Model, reach: int) -> Estimates:
    """The chapter's direct way: lags 0 to `reach` in place of an unknown or rational lag."""
    shapes = [
        d.shape if d.shape and (d.is_event or not d.shape.denominator) else Shape(0, reach, 0)
        for d in model.drivers
    ]
    return replace(model, shapes=shapes, skip=0).fit(None)


def weights_of(found: Estimates, values: Floats) -> list[Floats]:
    """The entries of each input's ω among these values, one for each parameter."""
    return [values[omega] for omega, _ in found.model.places(len(values))]


def stands_out(ratios: Floats, level: float) -> bool:
    """Whether the largest of these t ratios is beyond chance, allowing for their number."""
    return bool(
        np.abs(ratios).max(initial=0) > _core.normal_upper_quantile(level / 2 / max(len(ratios), 1))
    )


class LongLag(NamedTuple):
    """An input's weights in a regression on all its lags, in units of their largest error."""

    weights: Floats
    covariance: Floats

    @classmethod
    def each_of(cls, fit: Estimates) -> list[LongLag]:
        errors, correlations, _ = fit.uncertainty()
        lags = []
        for omega, _ in fit.model.places(len(errors)):
            unit = errors[omega].max()
            covariance = np.outer(errors[omega] / unit, errors[omega] / unit)
            lags.append(cls(fit.parameters[omega] / unit, covariance * correlations[omega, omega]))
        return lags

    def t_ratios(self, combinations: Floats) -> Floats:
        """Those of these combinations of the weights, one in each row."""
        variances = np.diag(combinations @ self.covariance @ combinations.T)
        ratios: Floats = combinations @ self.weights / np.sqrt(variances)
        return ratios

    def delays(self) -> list[int]:
        """The likely ones, and the lag that would explain most on its own."""
        together = self.t_ratios(np.eye(len(self.weights)))
        if np.isnan(together).any():
            return [0]
        alone = self.t_ratios(np.asarray(np.linalg.pinv(self.covariance, hermitian=True), float))
        return list(dict.fromkeys([*likely_delays(together), int(np.argmax(np.abs(alone)))]))

    def evidence(self, fit: Estimates) -> Floats:
        """The size of each weight and of each running sum, as a normal deviate."""
        count = len(self.weights)
        ratios = self.t_ratios(np.r_[np.eye(count), np.tri(count)])
        # With the likelihood's variance, this allows for the degrees of freedom of Student's t.
        degrees = max(fit.rows - fit.model.count, 1)
        deviates: Floats = np.sqrt((degrees - 0.5) * np.log1p(ratios**2 / fit.rows))
        return deviates


def likely_delays(ratios: Floats) -> list[int]:
    """From the weights' t ratios: the first clear one, the first doubtful one, and the largest."""
    size = np.abs(ratios)
    firsts = [int(np.argmax(size >= min(bound, size.max()))) for bound in (3.0, 2.0)]
    return list(dict.fromkeys([*firsts, max(firsts[0] - 1, 0), int(np.argmax(size))]))
