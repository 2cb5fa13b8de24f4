"""Rivera's (2017) Rₙ, which compares a model's variance with the sample's."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from .._base.validation import as_level
from ..errors import InputError
from ..estimation import ArimaFit, FitOrSeries, OrderLike, Trend
from ..simulation import Call, Columns, Progress
from ._checks import Check, FitTest, FitTestFields, FitTestResult, Shocks, model_of, resamples


class SpectralVariance(FitTest):
    name = "spectral-variance"
    title = "Spectral variance ratio (Rn)"

    @property
    def columns(self) -> Columns:
        return super().columns._replace(evidence="spectral-variance-gap", statistic=self.name)

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        return "the model has the series' variance", "its variance differs from the sample's"

    def checks(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> list[Check]:
        if self.columns.evidence in columns and not self.orders.parameters:
            raise InputError("for white noise the ratio is always 1; give an order such as (1, 0)")
        return super().checks(nobs, lags, columns)

    def result(
        self, fit: ArimaFit, observed: Mapping[str, float], fields: FitTestFields
    ) -> FitTestResult:
        ratio = fields["statistic"] = observed[self.name]
        scale = math.copysign(fit.noise.autocovariances(0)[0] - 1, ratio - 1)
        gaps = fields["critical_values"]
        fields["critical_values"] = {level: 1 + scale * gap for level, gap in gaps.items()}
        return FitTestResult(**fields)


def spectral_variance_test(
    z: FitOrSeries,
    order: OrderLike | None = None,
    *,
    trend: Trend | None = None,
    alpha: float = 0.05,
    innovations: Shocks = "normal",
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Rₙ, the integral of the fitted spectrum over the sample variance (Rivera, 2017, 4.3).

    This test has almost no power, as its author found: a fitted model matches the variance
    whether or not it is right. It is here for completeness; use `portmanteau_test`. The sample
    variance is taken about the least-squares fit of the `trend` terms.

    Both sides of 1 reject, and `critical_values` are those of the side on which Rₙ lies. The
    bootstrap is of |Rₙ − 1| over the sum of the fitted ψ²ⱼ, j ≥ 1: the thesis's equal tails of Rₙ
    itself reject a right model only about 2% of the time at the 5% level.

    >>> import fccm_rs as fc
    >>> round(fc.spectral_variance_test(fc.Arma(ar=[0.5]).simulate(500), (1, 0)).statistic, 1)
    1.0
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    test = SpectralVariance.of(resample=resamples(innovations))
    return test.run(model_of(z, order, trend), call)
