"""arch's models, with what it lacks: IGARCH, MA terms, and a start from the sample variance.

That start is the one of Fiorentini, Calzolari and Panattoni (1996): before the first observation,
each variance and each squared shock is the mean square of the residuals.

Importing this imports arch, so it is loaded only when a model is fitted.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from arch import univariate
from arch.univariate.base import ARCHModelResult
from arch.univariate.volatility import VolatilityProcess
from scipy.optimize import OptimizeResult
from scipy.signal import lfilter

from .._base.validation import Floats
from ..errors import InputError

_HUGE = 1e20


def _mean_square(resids: Floats) -> float:
    return float(np.square(resids).sum()) / len(resids)


class GARCH(univariate.GARCH):  # type: ignore[misc]
    """ARCH, GARCH or the threshold model."""

    def backcast(self, resids: Floats) -> float:
        return _mean_square(resids)

    def bounds(self, resids: Floats) -> list[tuple[float, float]]:
        """Where falls count for less than rises, α + γ/2 stays below 1 with an α of up to 2."""
        bounds = list(super().bounds(resids))
        for lag in range(1, min(self.p, self.o) + 1):
            bounds[lag], bounds[self.p + lag] = (0.0, 2.0), (-2.0, 2.0)
        return bounds


class EGARCH(univariate.EGARCH):  # type: ignore[misc]
    """Nelson's (1991) model of the log variance."""

    def backcast(self, resids: Floats) -> float:
        return math.log(_mean_square(resids))

    def constraints(self) -> tuple[Floats, Floats]:
        """Adds Σα ≥ 0. Beyond that the recursion is unstable, and its likelihood is noise."""
        weights, least = super().constraints()
        sizes = [name.startswith("alpha") for name in self.parameter_names()]
        return np.r_[weights, [sizes]], np.r_[least, 0.0]


class PARCH(univariate.APARCH):  # type: ignore[misc]
    """The model of a power of the deviation, of Ding, Granger and Engle (1993)."""

    def backcast(self, resids: Floats) -> float:
        return _mean_square(resids)


class IGARCH(VolatilityProcess):  # type: ignore[misc]
    """GARCH whose last β is one less the other α and β (Engle and Bollerslev, 1986)."""

    def __init__(self, p: int, q: int) -> None:
        super().__init__()
        self.free = GARCH(p, 0, q)
        self.p, self.o, self.q = p, 0, q
        self._num_params = p + q
        self._name = "IGARCH"

    def whole(self, parameters: Floats) -> Floats:
        """GARCH's own parameters."""
        return np.append(parameters, 1 - np.sum(parameters[1:]))

    def backcast(self, resids: Floats) -> Any:
        return self.free.backcast(resids)

    def parameter_names(self) -> list[str]:
        return list(self.free.parameter_names()[:-1])

    def bounds(self, resids: Floats) -> Any:
        return self.free.bounds(resids)[:-1]

    def constraints(self) -> tuple[Floats, Floats]:
        return np.r_[0.0, -np.ones(self.num_params - 1)][None], np.array([-1.0])

    def starting_values(self, resids: Floats) -> Any:
        shares = np.r_[np.full(self.p, 0.1 / self.p), np.full(self.q - 1, 0.9 / self.q)]
        return np.r_[0.005 * np.mean(resids**2), shares]

    def compute_variance(self, parameters: Floats, *others: Any, **named: Any) -> Any:
        return self.free.compute_variance(self.whole(parameters), *others, **named)

    def simulate(self, parameters: Floats, *others: Any, **named: Any) -> Any:
        return self.free.simulate(self.whole(parameters), *others, **named)

    def _check_forecasting_method(self, method: str, horizon: int) -> None:
        """It has every method that GARCH has."""

    def _analytic_forecast(self, parameters: Floats, *others: Any, **named: Any) -> Any:
        return self.free._analytic_forecast(self.whole(parameters), *others, **named)  # noqa: SLF001

    def _simulation_forecast(self, parameters: Floats, *others: Any, **named: Any) -> Any:
        return self.free._simulation_forecast(self.whole(parameters), *others, **named)  # noqa: SLF001


class ArmaMean(univariate.ARX):  # type: ignore[misc]
    """arch's autoregression with MA terms after its own parameters, from zero shocks."""

    def __init__(self, y: Floats, ma: Sequence[int], **options: Any) -> None:
        self.ma = list(ma)
        self.plain = univariate.ARX(y, **options)
        super().__init__(y, **options)

    @property
    def num_params(self) -> int:
        return int(self.plain.num_params) + len(self.ma)

    def parameter_names(self) -> list[str]:
        return [*self.plain.parameter_names(), *(f"ma[{lag}]" for lag in self.ma)]

    def _adjust_sample(self, first_obs: Any, last_obs: Any) -> None:
        self.plain._adjust_sample(first_obs, last_obs)  # noqa: SLF001
        super()._adjust_sample(first_obs, last_obs)

    def starting_values(self) -> Any:
        return np.r_[self.plain.starting_values(), np.zeros(len(self.ma))]

    def resids(self, params: Floats, y: Any = None, regressors: Any = None) -> Any:
        own = len(params) - len(self.ma)
        theta = np.zeros(self.ma[-1] + 1)
        theta[[0, *self.ma]] = [1, *params[own:]]
        shocks = lfilter([1], theta, self.plain.resids(np.asarray(params[:own]), y, regressors))
        # A long step of the search may leave the invertible models, and must come back.
        return np.nan_to_num(shocks, nan=_HUGE).clip(-_HUGE, _HUGE)

    def forecast(self, *_: Any, **__: Any) -> Any:
        """Refuses, since arch's own would leave out the MA terms."""
        raise InputError("arch cannot forecast a mean with MA terms; use the fit's own forecast")


def processes(model: str, p: int, o: int | None, q: int) -> Any:
    """arch's process for one of the models. By default an asymmetric one has one such term."""
    asymmetry = 1 if o is None else o
    if model == "egarch":
        return EGARCH(p, asymmetry, q)
    if model == "parch":
        return PARCH(p, asymmetry, q)
    if model == "igarch":
        return IGARCH(p, q)
    return GARCH(p, asymmetry if model == "tarch" else 0, 0 if model == "arch" else q)


def on_whole_sample(model: Any) -> Any:
    """The model, made ready to give residuals as arch's `fit` would make it."""
    model._adjust_sample(None, None)  # noqa: SLF001
    return model


def result_of(
    model: Any,
    params: dict[str, float],
    covariance: Floats,
    loglik: float,
    residuals: Floats,
    variances: Floats,
) -> Any:
    """arch's result for estimates that its own search did not make."""
    y = model._y_series  # noqa: SLF001
    skipped = np.full(len(y) - len(residuals), np.nan)
    values = np.array(list(params.values()))
    return ARCHModelResult(
        params=values,
        param_cov=covariance,
        r2=float(model._r2(values[: model.num_params])),  # noqa: SLF001
        resid=np.r_[skipped, residuals],
        volatility=np.r_[skipped, np.sqrt(variances)],
        cov_type="robust",
        dep_var=y,
        names=list(params),
        loglikelihood=loglik,
        is_pandas=False,
        optim_output=OptimizeResult(x=values, fun=-loglik, status=0, success=True, message=""),
        fit_start=len(skipped),
        fit_stop=len(y),
        model=model,
    )
