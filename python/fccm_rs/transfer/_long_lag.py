"""A regression on many lags of each input, and what it says of their delays."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.validation import Floats
from ._inputs import Shape
from ._model import Estimates, Model
from ._rows import longest_lag, on_common_rows, spare_rows, unseen_inputs, without_unseen
from ._season import Season, with_season

LONGEST_REACH = 15
_DECAY = 0.8  # a slow one, since a single lag comes close to a fast one


def default_reach(rows: int, inputs: int) -> int:
    """The longest lag of a distributed lag: 15, unless that would crowd the sample."""
    return max(min(LONGEST_REACH, rows // (5 * inputs)), 1)


def _with_long_lags(model: Model, reach: int) -> Model:
    shapes = [
        driver.shape
        if driver.shape and (driver.is_event or not driver.shape.denominator)
        else Shape(0, longest_lag(driver.values, reach), 0)
        for driver in model.drivers
    ]
    return replace(model, shapes=shapes)


def long_lags(model: Model, reach: int) -> Estimates:
    """The chapter's direct way: lags 0 to `reach` in place of an unknown or rational lag."""
    return without_unseen(_with_long_lags(model, reach)).fit(None)


def long_lags_of(model: Model, i: int, reach: int, season: Season) -> Estimates:
    """The same, with a fixed season, on rows that show input `i` however early it moves."""
    x = model.drivers[i].values
    longest = longest_lag(x, reach)

    def beside(others_reach: int) -> Model:
        others = on_common_rows(_with_long_lags(model, others_reach), i, longest)
        return others.with_shape(i, Shape(0, longest, 0))

    regression = beside(spare_rows(x, reach))
    if unseen_inputs(regression):  # as when a pulse's lags add up to those of a step
        regression = beside(0)
    return with_season(regression, season).fit(None)


def weights_of(found: Estimates, values: Floats) -> list[Floats]:
    """The entries of each input's ω among these values, one for each parameter."""
    return [values[omega] for omega, _ in found.model.places(len(values))]


class LongLag(NamedTuple):
    """An input's weights in a regression on all its lags, in units of their largest error."""

    weights: Floats
    covariance: Floats

    @classmethod
    def of(cls, fit: Estimates, i: int) -> LongLag:
        errors, correlations, _ = fit.uncertainty()
        omega, _ = fit.place(i)
        unit = errors[omega].max()
        covariance = np.outer(errors[omega] / unit, errors[omega] / unit)
        return cls(fit.parameters[omega] / unit, covariance * correlations[omega, omega])

    @property
    def single_lags(self) -> Floats:
        """A row for each delay: the response that has that lag alone."""
        return np.eye(len(self.weights))

    @property
    def decays(self) -> Floats:
        """A row for each delay: the response that starts there and falls geometrically."""
        lags = np.arange(len(self.weights))
        decays: Floats = np.triu(_DECAY ** np.abs(lags - lags[:, None]))
        return decays

    def t_ratios(self, combinations: Floats) -> Floats:
        """Those of these combinations of the weights, one in each row."""
        variances = np.diag(combinations @ self.covariance @ combinations.T)
        ratios: Floats = combinations @ self.weights / np.sqrt(variances)
        return ratios

    def likeliest(self, responses: Floats) -> int:
        """The row of `responses` whose multiple would explain most on its own."""
        if np.isnan(self.covariance).any():
            return 0
        alone = self.t_ratios(responses @ np.linalg.pinv(self.covariance, hermitian=True))
        return int(np.argmax(np.abs(alone)))

    def delays(self) -> list[int]:
        """The likely ones, and those of the lag and the decay that would explain most alone."""
        together = self.t_ratios(self.single_lags)
        if np.isnan(together).any():
            return [0]
        alone = map(self.likeliest, (self.single_lags, self.decays))
        return list(dict.fromkeys([*likely_delays(together), *alone]))


def likely_delays(ratios: Floats) -> list[int]:
    """From the weights' t ratios: the first clear one, the first doubtful one, and the largest."""
    size = np.abs(ratios)
    firsts = [int(np.argmax(size >= min(bound, size.max()))) for bound in (3.0, 2.0)]
    return list(dict.fromkeys([*firsts, max(firsts[0] - 1, 0), int(np.argmax(size))]))
