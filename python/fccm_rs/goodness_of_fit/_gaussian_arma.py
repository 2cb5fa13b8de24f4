"""Rivera's (2017) Wₙ, which tests a model's order and its normality at once."""

from __future__ import annotations

from .._base.validation import as_level
from ..estimation import ArimaFit, FitOrSeries, OrderLike, Trend
from ..simulation import Call, Columns, Progress
from ._checks import FitTest, FitTestResult, model_of


class GaussianArma(FitTest):
    name = "gaussian-arma"
    title = "Gaussian ARMA (Wn)"

    @property
    def columns(self) -> Columns:
        return Columns(self.name, "both" if self.two_sided else "lower")

    def hypotheses(self, fit: ArimaFit) -> tuple[str, str]:
        null = "the series is Gaussian and follows the model"
        return null, "the shocks are not Gaussian, or the order is wrong"


def gaussian_arma_test(
    z: FitOrSeries,
    order: OrderLike | None = None,
    *,
    trend: Trend | None = None,
    alpha: float = 0.05,
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FitTestResult:
    """Test at once that z is Gaussian and that it is ARMA(p, q) (Rivera, 2017, equation 5.8).

    Wₙ is the Shapiro–Wilk statistic of the series whitened by the fitted model, with the size of
    its autocovariances at every lag added to the denominator. Small values reject. It is sharp on
    non-normality, and weaker than a portmanteau test on a wrong order. z may be a fitted model.

    >>> import fccm_rs as fc
    >>> heavy = fc.Stationary(fc.Arma(ar=[0.5]), innovations="t3").simulate(250)
    >>> fc.gaussian_arma_test(heavy, order=(1, 0)).reject
    True
    """
    call = Call(None, as_level("alpha", alpha), reps, seed, threads, progress)
    return GaussianArma.of().run(model_of(z, order, trend), call)
