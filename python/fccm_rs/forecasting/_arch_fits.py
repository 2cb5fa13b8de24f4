"""Maximum-likelihood fits of arch's models, of which the degenerate ones are rejected."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

import numpy as np

from .. import _core
from .._base.extras import import_extra
from .._base.validation import Floats, as_choice, as_integer
from .._base.warning import foreign_call, warn
from ..errors import InputError
from ._likelihood import Likelihood, Summit
from ._variance_equation import VarianceEquation, family_of

MODELS = ("arch", "garch", "igarch", "egarch", "tarch", "parch")
_MOST_LAGS = 20
_MOST_CORRELATED = 0.6
# A variance this many times below the sample's is the likelihood feeding on repeated values.
_COLLAPSED = 1e6
_LEAST_POWER = 0.3  # below it the spikes of PARCH's likelihood decide where a search ends
_FEWEST_DEGREES = 2.1  # arch stops Student's t at 2.05, where its variance is about to vanish
# Results hold powers of the shocks' size, and need room to either side in a float.
_LARGEST_EXPONENT = 280
# The searches start from these sums of the α and of the β: a long memory and a short one.
_STARTS = ((0.05, 0.92), (0.2, 0.3))
# These are tried as well if the first ones do not end at one sound maximum that reacts to shocks.
_FURTHER_STARTS = ((0.01, 0.985), (0.1, 0.7), (0.4, 0.0))


class DegenerateFit(Exception):
    """Says why no maximum of a model's likelihood is to be trusted."""


def arch_modules() -> tuple[Any, Any]:
    """`arch.univariate`, and our additions to it."""
    with foreign_call():
        arch = import_extra("arch.univariate", "garch", "volatility models need arch")
        return arch, import_module(f"{__package__}._arch")


def shock_law(distribution: str) -> Any:
    arch, _ = arch_modules()
    return {"normal": arch.Normal, "t": arch.StudentsT}[
        as_choice("distribution", distribution, ("normal", "t"))
    ]()


def variance_process(model: str, p: object, q: object, asymmetry: object = None) -> Any:
    """A validated process, with p lags of the shocks and q of the variance."""
    as_choice("model", model, MODELS)
    shocks = as_integer("p", p, 1, _MOST_LAGS)
    memory = as_integer("q", q, int(model == "igarch"), _MOST_LAGS)
    if asymmetry is not None:
        if model not in ("egarch", "tarch", "parch"):
            raise InputError("asymmetry goes with 'egarch', 'tarch' or 'parch'")
        asymmetry = as_integer(
            "asymmetry", asymmetry, 0, shocks if model == "parch" else _MOST_LAGS
        )
    return arch_modules()[1].processes(model, shocks, asymmetry, memory)


def root_mean_square(values: Floats) -> float:
    """It squares no value that is very large or very small."""
    largest = float(np.abs(values).max())
    if largest == 0:
        return 0.0
    return largest * math.sqrt(np.mean((values / largest) ** 2))


def require_moderate(name: str, scale: float, power: float = 2) -> None:
    """Refuses shocks whose variance, or another power of their size, is beyond a float."""
    exponent = _LARGEST_EXPONENT / power
    if not 10**-exponent <= scale <= 10**exponent:
        raise InputError(
            f"{name} has shocks of size {scale:.3g}, and a model of their variance needs a size "
            f"from 1e-{exponent:.0f} to 1e+{exponent:.0f}; change its units"
        )


def warn_if_autocorrelated(residuals: Floats, cure: str) -> None:
    """Swings of the mean would pass for swings of the variance."""
    if (first := _core.acf(residuals, 1)[1]) > _MOST_CORRELATED:
        warn(f"the shocks are not white (their first autocorrelation is {first:.2f}); {cure}")


def fitted(model: Any) -> Any:
    """arch's result at the highest sound maximum that is found, for shocks of variance near 1.

    Raises
    ------
    DegenerateFit
        With the fault of the highest point, if none is sound.
    """
    with foreign_call(), np.errstate(all="ignore"):
        search = _Search(model)
        summits = search.summits(_STARTS)
        is_clear = len(summits) == 1 and not search.equation(summits[0]).is_idle
        if is_clear and not search.fault(summits[0]):
            return search.result(summits[0])
        faults = []
        for summit in search.summits(_FURTHER_STARTS, summits):
            faults.append(search.fault(summit))
            if not faults[-1]:
                return search.result(summit)
    raise DegenerateFit(faults[0])


class _Search:
    """The search of a model's likelihood. A point has the mean's, variance's and law's values."""

    def __init__(self, model: Any) -> None:
        self.model = arch_modules()[1].on_whole_sample(model)
        self.process, self.law = model.volatility, model.distribution
        self.family = family_of(self.process)
        self.names = [
            name for part in (model, self.process, self.law) for name in part.parameter_names()
        ]
        self.of_mean = slice(model.num_params)
        self.of_variance = slice(model.num_params, model.num_params + self.process.num_params)
        self.of_law = slice(self.of_variance.stop, None)
        self.first_mean = np.asarray(model.starting_values())
        residuals = np.asarray(model.resids(self.first_mean))
        self.variance_bounds = self.process.variance_bounds(residuals)
        self.likelihood = self._likelihood(residuals)

    def _likelihood(self, residuals: Floats) -> Likelihood:
        bounds = [
            *self.model.bounds(),
            *self.process.bounds(residuals),
            *self.law.bounds(residuals),
        ]
        lower, upper = np.transpose(bounds)
        own_weights, least = self.process.constraints()
        if self.family == "parch":  # its other constraints repeat its bounds
            own_weights, least = own_weights[-1:], least[-1:]
        weights = np.zeros((len(least), len(self.names)))
        weights[:, self.of_variance] = own_weights
        # These two take a shock's absolute value, which has a kink where the mean makes it zero.
        kinked = np.zeros(len(self.names), dtype=bool)
        kinked[self.of_mean] = self.family in ("egarch", "parch")
        return Likelihood(self._terms, lower, upper, weights, least, kinked)

    def _filtered(self, point: Floats) -> tuple[Floats, Floats]:
        """The residuals and their conditional variances."""
        residuals = np.asarray(self.model.resids(point[self.of_mean]))
        variances = self.process.compute_variance(
            point[self.of_variance],
            residuals,
            np.empty(len(residuals)),
            self.process.backcast(residuals),
            self.variance_bounds,
        )
        return residuals, variances

    def _terms(self, point: Floats) -> Floats:
        terms: Floats = self.law.loglikelihood(point[self.of_law], *self._filtered(point), True)
        return terms

    def _start(self, reaction: float, memory: float) -> tuple[float, ...]:
        """A symmetric model of variance 1, whose α and β are shared equally among the lags."""
        p, q = getattr(self.process, "p", 1), getattr(self.process, "q", 0)
        if self.family == "igarch":
            memory = 1 - reaction
        persistence = reaction + memory if q else reaction
        usual = {
            "sigma2": 1.0,
            "omega": 0.0 if self.family == "egarch" else max(1 - persistence, reaction / 10),
            "alpha": reaction / p,
            "gamma": 0.0,
            "beta": memory / max(q, 1),
            "delta": 2.0,
            "nu": 8.0,
        }
        others = self.names[self.of_variance.start :]
        return (*self.first_mean, *(usual[name.partition("[")[0]] for name in others))

    def summits(
        self, starts: Iterable[tuple[float, float]], known: Sequence[Summit] = ()
    ) -> list[Summit]:
        points = dict.fromkeys(self._start(*start) for start in starts)
        return self.likelihood.summits(map(np.array, points), known)

    def equation(self, summit: Summit) -> VarianceEquation:
        return VarianceEquation.of(self.process, self._params(summit))

    def _params(self, summit: Summit) -> dict[str, float]:
        return dict(zip(self.names, summit.point.tolist(), strict=True))

    def fault(self, summit: Summit) -> str:
        """Why this point is not to be trusted, if it is not."""
        equation = self.equation(summit)
        residuals, variances = self._filtered(summit.point)
        variance = np.mean(residuals**2)
        if variances.min() * _COLLAPSED < variance:
            return "its variance collapses to zero, as it does on a run of equal values"
        if equation.degrees is not None and equation.degrees < _FEWEST_DEGREES:
            return "its tails are too heavy to have a variance"
        if self.family == "egarch" and equation.alpha.sum() < 1e-6:
            return "its α falls to zero, where the size of a shock does not raise the variance"
        if self.family == "egarch" and not _forgets_its_start(equation, residuals / variances**0.5):
            return "its variance never forgets its start"
        if self.likelihood.kinked.any() and equation.delta < _LEAST_POWER and not equation.is_idle:
            return "its power falls towards zero, where each shock near zero makes a false maximum"
        if not summit.is_maximum:
            return "the search did not converge"
        constant = -len(residuals) / 2 * math.log(2 * math.pi * math.e * variance)
        if self.family != "igarch" and summit.loglik < constant - len(residuals) / 100 - 1:
            return "it fits worse than a constant variance"
        return ""

    def result(self, summit: Summit) -> Any:
        params = self._params(summit)
        equation = self.equation(summit)
        # Where the variance does not react to shocks, nothing determines its parameters.
        held = np.zeros(len(params), dtype=bool)
        held[self.of_variance] = equation.is_idle
        if equation.has_cusps:
            held[:] = True
        covariance = self.likelihood.covariance(summit.point, held)
        filtered = self._filtered(summit.point)
        return arch_modules()[1].result_of(self.model, params, covariance, summit.loglik, *filtered)


def _forgets_its_start(equation: VarianceEquation, shocks: Floats) -> bool:
    """Whether an error in EGARCH's log variance dies out along the sample (Wintenberger, 2013)."""
    # Row t has the weights of that time's error in each of the next ones.
    news = np.outer(np.abs(shocks), equation.alpha) + np.outer(shocks, equation.gamma)
    weights = equation.beta - news / 2
    pending = [1.0] * equation.lags
    growth = 0.0
    for row in weights.tolist():
        error, *later = *pending, 0.0
        pending = [one + error * weight for one, weight in zip(later, row, strict=True)]
        largest = max(map(abs, pending)) + 1e-300
        pending = [one / largest for one in pending]
        growth += math.log(largest)
    return growth < 0
