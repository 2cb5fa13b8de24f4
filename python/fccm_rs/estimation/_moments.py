"""From autocorrelations alone: Yule–Walker estimates, and a regression's true error."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.intake import as_series
from .._base.text import Report, Verbatim, facts
from .._base.validation import as_integer, require_squarable
from ..arma import Arma
from ..errors import InputError
from ..results import Result


@dataclass(frozen=True, eq=False, kw_only=True)
class YuleWalker(Result):
    """The outcome of `yule_walker`: the autoregression `noise` of the series less its `mean`."""

    noise: Arma
    mean: float
    variance: float
    nobs: int

    def describe(self) -> Report:
        rows = [("mean", f"{self.mean:.6g}"), ("shock variance", f"{self.variance:.5g}")]
        return Report("Yule-Walker estimates", Verbatim(self.noise.equation("u[t]")), facts(rows))


def yule_walker(z: ArrayLike, order: int) -> YuleWalker:
    """The AR(`order`) whose first autocorrelations are the sample's, with divisor n.

    It is always stationary, and understates a root near 1 more than `fit_arma` does.

    >>> import fccm_rs as fc
    >>> round(fc.yule_walker(fc.load_example("nile"), 1).noise.ar[0], 3)
    0.498
    """
    series = as_series("z", z)
    order = as_integer("order", order, 0)
    _core.check_series("z", series, order + 2, True)
    require_squarable("z", series)
    ar, share = _core.yule_walker(series, order)
    variance = share * float(series.var())
    return YuleWalker(
        noise=Arma(ar), mean=float(series.mean()), variance=variance, nobs=len(series)
    )


def variance_inflation(x: ArrayLike | Arma, noise: Arma, nobs: int | None = None) -> float:
    """The variance of a regression's slope under autocorrelated noise, over that under white.

    It is 1 + 2 Σ ρₖrₖ, for the autocorrelations ρ of the `noise` and r of the regressor x. For a
    series x that is exact. For an `Arma`, give `nobs`; rₖ is then its own times 1 − k/n. The
    `noise` of a `fit_arma` with `regressors` will do, and that fit's standard errors already allow
    for it.

    >>> import fccm_rs as fc
    >>> round(fc.variance_inflation(fc.Arma(ar=[0.7]), fc.Arma(ar=[0.7]), 100), 1)
    2.9
    """
    if not isinstance(noise, Arma):
        raise InputError("noise must be an Arma, such as fit_arma(residuals, (1, 0)).noise")
    if isinstance(x, Arma):
        count = as_integer("nobs", nobs, 2, 10**7)
        own = x.acf(count - 1) * (1 - np.arange(count) / count)
    else:
        series = as_series("x", x)
        if nobs is not None and as_integer("nobs", nobs, 2) != len(series):
            raise InputError(
                f"nobs is {nobs}, but x has {len(series)} values; it goes with an Arma"
            )
        own = _core.acf(series, max(len(series) - 1, 1))
    return float(2 * own @ noise.acf(len(own) - 1) - 1)
