"""Chow's statistic for a model with regressors, whose coefficients may change with the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._base.validation import Floats, require_squarable
from ..errors import InputError
from ..estimation import ArimaFit, Order, Regressors, estimate, survive
from ..simulation import Law, Simulation, Stationary


class RegressionChow:
    """Compares the fit to all of the differenced series with fits to its parts.

    A part leaves out each regressor that it cannot tell from the others, such as a step outside it.
    """

    def __init__(
        self, fit: ArimaFit, positions: Sequence[int], all_parts: bool, conditional: bool
    ) -> None:
        require_squarable("the fit's series", fit.series)
        self.fit = fit
        self.order = replace(fit.orders, d=0, seasonal_d=0)
        self.method = "css" if conditional else "exact"
        self.changes = fit.orders.difference(fit.series)
        ar = self.order.seasonal_ar[-1:] or (0,)
        self.borrowed = conditional * (max(self.order.ar, default=0) + ar[0] * self.order.period)
        columns = [fit.orders.difference(x) for x in fit.regressors.columns(fit.nobs)]
        bounds = [0, *(max(at - fit.orders.lost, 0) for at in positions)]
        spans = [(0, None), *pairwise([*bounds, *[len(self.changes)] * all_parts])]
        self.parts = [self._part(slice(max(a - self.borrowed, 0), b), columns) for a, b in spans]
        self.rows, spare = self._fitted(self.changes)[1:]
        self.degrees = (spare[0] - spare[1:].sum(), spare[1:].sum())
        if min(self.degrees) < 1:
            raise InputError(
                "these parts leave no coefficient that could change, or no residual to judge by"
            )

    def _part(self, rows: slice, columns: Sequence[Floats]) -> tuple[slice, Regressors]:
        kept: list[Floats] = []
        steps: Floats = np.arange(len(self.changes), dtype=float)[rows]
        time = [steps] if self.fit.trend == "ct" else []
        for x in columns:
            if len(x[rows]) and survive([*time, *kept, x[rows]], Order(), self.fit.trend != "n"):
                kept.append(x[rows].copy())
        return rows, Regressors(tuple(f"x{i}" for i in range(len(kept))), tuple(kept))

    def _fitted(self, z: Floats) -> Floats:
        """For the whole and each part: the sum of squares, the residuals, and their freedom."""
        found = []
        for rows, regressors in self.parts:
            model = (self.order, self.fit.trend, None, regressors)
            try:
                one = estimate(z[rows].copy(), *model, method=self.method, thorough=False)
            except InputError as error:
                raise InputError(f"a part of the series cannot be fitted: {error}") from None
            count = one.nobs - one.gaps - self.borrowed
            found.append((one.variance * count, count, count - len(one.params)))
        return np.transpose(found)

    def statistic(self, z: Floats, form: str) -> float:
        whole, *parts = self._fitted(z)[0]
        ratio, (gained, left) = whole / sum(parts), self.degrees
        forms = {"f": (ratio - 1) * left / gained, "lr": np.log(ratio) * self.rows[0]}
        return float(forms.get(form, (ratio - 1) * left))

    def limit(self, form: str) -> Law:
        return Law.fisher(*self.degrees) if form == "f" else Law.chi2(self.degrees[0], 1)

    def simulated(self, form: str, run: Simulation) -> Law:
        """The regression's coefficients do not move the statistic, so the draws are noise."""
        gaps = self.changes * 0
        process = Stationary(self.fit.noise)
        draws = process.simulate(len(gaps), reps=run.reps, seed=run.seed).reshape(len(gaps), -1)
        return Law.empirical(
            np.array([self.statistic(z + gaps, form) for z in draws.T]), False, run.seed
        )
