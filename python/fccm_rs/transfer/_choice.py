"""Chooses what the user left out of a model: the inputs' shapes and the noise's order."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.validation import Floats
from ..errors import InputError
from ..estimation import Order, survive
from ._evidence import effect_pvalue, lacks_lags, lacks_season
from ._inputs import STATIC, Driver, Shape
from ._long_lag import LONGEST_REACH, LongLag, default_reach, long_lags, long_lags_of, weights_of
from ._model import Estimates, Model
from ._noise import stand_in, with_best_noise
from ._rivals import Rival, rivals_of, seasonal_rivals
from ._rows import longest_lag, on_common_rows, without_unseen
from ._season import Season, reach_beside
from ._shapes import (
    ALL_DEGREES,
    WITHOUT_DENOMINATORS,
    Search,
    search_shapes,
    stable_fit,
    with_degrees,
)


def rules_among(y: Floats, drivers: Sequence[Driver]) -> list[str]:
    """The inputs with no shape whose lags add nothing: a wave, a line or a seasonal dummy."""
    if all(driver.shape for driver in drivers):
        return []
    reach = default_reach(len(y), len(drivers)) + 1
    present = without_unseen(Model(y, drivers, [STATIC] * len(drivers), Order(), True))

    def is_rule(i: int) -> bool:
        longest = longest_lag(drivers[i].values, reach)
        model = on_common_rows(present, i, longest).with_shape(i, Shape(0, longest, 0))
        _, columns = model.lagged_inputs()
        is_observed = ~np.isnan(model.y[model.first :])
        if is_observed.sum() <= len(columns):
            return True
        return not survive([column[is_observed] for column in columns], Order(), True)

    return [driver.name for i, driver in enumerate(drivers) if driver.shape is None and is_rule(i)]


class Choice(NamedTuple):
    """A fit. An input whose shape was chosen has `rivals` only if it shows an effect."""

    fit: Estimates
    rivals: dict[int, list[Rival]]
    cautions: list[str]


def choose(model: Model, season: Season, chooses_noise: bool, alpha: float) -> Choice:
    """The fit with any missing shapes chosen.

    Shapes are always judged by the exact likelihood. Least squares loses the first rows, where an
    intervention may be, and in a short series it can run onto an AR unit root.
    """
    open_inputs = [i for i, driver in enumerate(model.drivers) if driver.shape is None]
    if not open_inputs:
        fit = _of_given_shapes(model, season, chooses_noise)
        if not chooses_noise:
            return Choice(fit, {}, [])
        return Choice(fit, seasonal_rivals(fit.model, season), _season_cautions(fit.model, season))
    reach = default_reach(len(model.y) - model.order.lost, len(model.drivers))
    reach = reach_beside(model, season, reach)
    rough = replace(model, order=stand_in(model.order, len(model.y)), exact=True)
    regressions = {i: long_lags_of(rough, i, reach, season) for i in open_inputs}
    lags = {i: LongLag.of(regression, i) for i, regression in regressions.items()}
    free = {i: lag.delays() for i, lag in lags.items()}
    responses = _responses(regressions)
    fit, criteria = _best_fit(model, free, responses, season, chooses_noise)
    proven = [i for i in open_inputs if effect_pvalue(regressions[i], i, lags[i]) < alpha]
    rivals = {}
    cautions = []
    for i in proven:
        rivals[i] = rivals_of(fit.model, i, criteria[i], responses, season)
        if lacks_lags(fit.model, i, reach, season, responses):
            rivals[i] = [Rival(1, regressions[i])]
            cautions.append(
                f"The shape chosen for {model.names[i]} misses a part of its effect, so any "
                "interval of its gain or mean lag also covers that of a regression on all its "
                "lags. See distributed_lag for the weights, and give a shape."
            )
    if reach < LONGEST_REACH:
        cautions.append(f"For want of observations, no delay past {reach} was sought.")
    if rivals:
        cautions += _season_cautions(fit.model, season, responses)
    if proven != open_inputs and season.period > 1:
        cautions.append("A season that an input shares with y is not taken as a sign of an effect.")
    return Choice(fit, rivals, cautions)


def _season_cautions(
    model: Model, season: Season, responses: Sequence[Floats] | None = None
) -> list[str]:
    if not lacks_season(model, season, responses):
        return []
    return [
        "y has a season that this model lacks, and a seasonal input's gain may take it up. "
        "Add seasonal dummies, waves or a seasonal difference."
    ]


def _responses(regressions: dict[int, Estimates]) -> list[Floats]:
    """Each input's rough weights, from its own regression if it has one."""
    weights = {i: weights_of(fit, fit.parameters) for i, fit in regressions.items()}
    first = next(iter(weights.values()))
    return [weights.get(i, first)[i] for i in range(len(first))]


def _best_fit(
    model: Model,
    free: dict[int, list[int]],
    responses: Sequence[Floats],
    season: Season,
    chooses_noise: bool,
) -> tuple[Estimates, dict[int, dict[Shape, float]]]:
    """The fit with the best shapes, and the criteria of all that were tried."""

    def searched(start: Model, degrees_tried: Sequence[tuple[int, int]]) -> Search:
        found = replace(start, exact=True)
        found, criteria = search_shapes(found, free, responses, season, degrees_tried)
        if chooses_noise:
            found = with_best_noise(found, responses, season.period)
            found, criteria = search_shapes(found, free, responses, season, degrees_tried)
            found = with_best_noise(found, responses, season.period)
        return Search(replace(found, exact=start.exact), criteria)

    fit = None
    with suppress(InputError):
        search = searched(with_degrees(model, free, 1), ALL_DEGREES)
        fit = stable_fit(search.model, free, responses, thorough=True)
    # A denominator that served on the common sample need not do so on the whole one.
    if fit is None:
        search = searched(with_degrees(model, free, 0), WITHOUT_DENOMINATORS)
        fit = search.model.fit(responses, thorough=True)
    return fit, search.criteria


def _of_given_shapes(model: Model, season: Season, chooses_noise: bool) -> Estimates:
    responses = None
    if any(shape.denominator for shape in model.shapes):
        with suppress(InputError):  # the long lag only gives the search a start
            reach = max(map(sum, model.shapes)) + 2
            rough = long_lags(replace(model, order=stand_in(model.order, len(model.y))), reach)
            responses = weights_of(rough, rough.parameters)
    if chooses_noise:
        for _ in range(2):
            model = with_best_noise(model, responses, season.period)
    return model.fit(responses, thorough=True)
