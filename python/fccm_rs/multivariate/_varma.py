"""Vector moving-average and ARMA models, which statsmodels fits."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from .._base.text import Report, listing
from .._base.validation import Floats, as_choice, as_integer, as_level, require_squarable
from .._base.warning import warn
from ..errors import ConvergenceWarning, InputError
from ..estimation import Order, OrderLike, as_steps, quiet_statsmodels
from ..results import coefficient_grid, likelihood_facts
from ._fit import VectorFit, vector_fields
from ._model import checked_system
from ._responses import VectorForecast, vector_forecast

_MOST_COEFFICIENTS = 100  # statsmodels takes numerical derivatives, so more would take hours
_NOT_CONVERGED = "The fit did not converge; try a lower order, or fit_var."
_NOT_UNIQUE = (
    "With both AR and MA terms, different coefficients can describe one process: "
    "trust the forecasts and the responses more than any one coefficient."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class VarmaFit(VectorFit):
    """The outcome of `fit_varma`; see `VectorFit` for the rest. Its responses have no bands.

    Attributes
    ----------
    ma, constant
        M₁…M_q, laid out as `coefficients` and added as in `Arma`; and each equation's constant.
    fitted, centre, scale
        statsmodels' result, which describes each series less its `centre`, over its `scale`.
    """

    order: tuple[int, int]
    ma: Floats
    constant: Floats
    converged: bool
    centre: Floats
    scale: Floats
    fitted: Any = field(repr=False)

    @property
    def name(self) -> str:
        p, q = self.order
        return f"VARMA({p},{q})" if p else f"VMA({q})"

    def _moving_average(self) -> Floats:
        return self.ma

    def forecast(self, steps: int = 10, *, alpha: float = 0.05) -> VectorForecast:
        """Forecasts with Gaussian intervals, which take the estimates as true."""
        with quiet_statsmodels():
            found = self.fitted.get_forecast(as_steps(steps))
            mean = self.centre + self.scale * np.asarray(found.predicted_mean)
            deviation = self.scale * np.asarray(found.se_mean)
        notes = ("" if self.converged else _NOT_CONVERGED, self.caution())
        alpha = as_level("alpha", alpha)
        return vector_forecast(self.system, mean, deviation, alpha, f"a {self.name}", *notes)

    def describe(self) -> Report:
        count = len(self.names)
        errors = np.asarray(self.fitted.bse)[count * self.fitted.model.k_trend :]
        labels: list[str] = []
        values: list[tuple[float, float]] = []
        for noun, matrices in [("", self.coefficients), ("shock of ", self.ma)]:
            for (i, lag, j), value in np.ndenumerate(matrices.transpose(1, 0, 2)):
                labels.append(f"{self.names[i]} on {noun}{self.names[j]} at lag {lag + 1}")
                error = errors[len(values)] * self.scale[i] / self.scale[j]
                values.append((value, error))
        return Report(
            self.name,
            "" if self.converged else _NOT_CONVERGED,
            _NOT_UNIQUE if min(self.order) else "",
            self.caution(),
            coefficient_grid(labels, *np.transpose(values)),
            f"Constants: {listing([f'{c:.5g}' for c in self.constant])}."
            * bool(self.constant.any()),
            likelihood_facts(self),
        )


def fit_varma(data: Any, order: OrderLike, *, trend: Literal["n", "c"] = "c") -> VarmaFit:
    """Fit a VARMA(p, q) to stationary series by exact maximum likelihood; p = 0 gives a VMA.

    statsmodels' VARMAX does the fitting, which takes seconds and up to 100 coefficients.

    >>> import fccm_rs as fc
    >>> fc.fit_varma(fc.load_example("series-m").diff().dropna(), (0, 1)).ma.shape
    (1, 2, 2)
    """
    system, _ = checked_system(data)
    p, _, q = Order.of_arma(order).order
    if isinstance(p, tuple) or isinstance(q, tuple) or not q:
        raise InputError("order must be (p, q) with q of at least 1; without MA terms, use fit_var")
    count = len(system.names)
    free = as_integer("the number of coefficients", count**2 * (p + q), 1, _MOST_COEFFICIENTS)
    system.check((count + 1) * (p + 3 * q) + 2 * count + 5)
    for name, series in zip(system.names, system.values, strict=True):
        require_squarable(name, series)
    has_constant = as_choice("trend", trend, ("n", "c")) == "c"
    centre = system.values.mean(axis=1) if has_constant else np.zeros(count)
    scale = np.abs(np.diff(system.values)).mean(axis=1)
    with quiet_statsmodels() as tsa:
        try:
            model = tsa.VARMAX((system.values.T - centre) / scale, order=(p, q), trend=trend)
            fitted = model.fit(disp=False, maxiter=1000)
        except (np.linalg.LinAlgError, ValueError) as error:
            raise InputError(f"statsmodels cannot fit this VARMA ({error}); try fit_var") from None
    converged = bool(fitted.mle_retvals["converged"])
    if not converged:
        warn(_NOT_CONVERGED, ConvergenceWarning)
    units = scale[:, None] / scale
    ar = units * fitted.coefficient_matrices_var if p else np.empty((0, count, count))
    own = scale * fitted.params[:count] if has_constant else 0
    fields = vector_fields(
        system,
        ar,
        np.outer(scale, scale) * fitted.model["state_cov"].real,
        scale * np.asarray(fitted.resid),
        float(fitted.llf - system.nobs * np.log(scale).sum()),
        free + count * has_constant,
    )
    return VarmaFit(
        **fields,
        order=(p, q),
        ma=units * fitted.coefficient_matrices_vma,
        constant=own + centre - ar.sum(axis=0) @ centre,
        converged=converged,
        centre=centre,
        scale=scale,
        fitted=fitted,
    )
