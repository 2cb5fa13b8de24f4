"""Whether some series help to predict others."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np

from .. import _core
from .._base.text import listing
from .._base.validation import Floats, as_choice, as_integer, as_level
from .._base.warning import warn
from ..errors import InputError, SizeWarning
from ..estimation import Regressors
from ..simulation import (
    AUTOMATIC,
    METHOD,
    Call,
    LagRule,
    Law,
    Process,
    Progress,
    Stationary,
    option,
)
from ..unit_root import adf_test
from ._data import System, Which
from ._lag_choice import lag_choice
from ._model import Terms, as_lags
from ._regression import RegressionFit
from ._system_test import SystemTest, SystemTestResult

_MOST_CHOSEN_LAGS = 12
_FORMS = ("f", "lr", "wald")
# Below this autocorrelation a series is no near walk, even if too short for a test to say so.
_PERSISTENT = 0.7


def _may_be_integrated(values: Floats, terms: Terms) -> bool:
    if len(values) < 20 or _core.acf(values, 1)[1] < _PERSISTENT:
        return False
    return not adf_test(values, "ct" if terms.trend else "c", max_lags=4, select="bic").reject


def _model_of(data: Any) -> tuple[System, Terms, tuple[int, ...], int]:
    """The series, their terms, and a fitted model's lags and unit roots."""
    if isinstance(data, RegressionFit):
        model = data.model
        if model.rank is None:
            return data.system, model.terms, model.lags or (1,), 0
        constant, trend = model.inside.constant, model.inside.trend
        terms = replace(
            model.terms, constant=model.terms.constant or constant, trend=model.terms.trend or trend
        )
        return data.system, terms, as_lags(model.order), min(data.unit_roots, 1)
    if not (hasattr(data, "k_ar") and hasattr(data, "endog")):
        system = System.of(data)
        return system, Terms.of(system, True, False, None), (), 0
    columns = [] if data.exog is None else list(np.asarray(data.exog, float).T)
    columns += [np.linspace(-1, 1, len(data.endog)) ** 2] if data.k_trend > 2 else []
    regressors = Regressors(tuple(f"x{i}" for i in range(len(columns))), tuple(columns))
    system = System.of(dict(zip(data.names, data.endog.T, strict=True)))
    return (
        system,
        Terms(data.k_trend > 0, data.k_trend > 1, 1, regressors),
        as_lags(data.k_ar or 1),
        0,
    )


@dataclass(frozen=True)
class Granger(SystemTest):
    """Its method is by default "asymptotic" for the plain test of one pair and in a study."""

    cause: Which = option(0, "The series that may lead, by name or number; several with commas.")
    effect: Which = option(1, "The series that may follow.")
    method: str = option("", METHOD)
    form: str = option("f", "f, lr or wald.", stored_default=False)
    integrated: int = option(0, "The most unit roots that a series has.", stored_default=False)

    name = "granger"
    title = "Granger causality"
    methods = ("asymptotic", "simulate")
    single_methods = ("simulate",)
    null = Stationary()
    lag_rule = LagRule(AUTOMATIC, least=1, in_tables=1, in_studies=1)
    by_leads: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.method:
            super().__post_init__()
        as_choice("form", self.form, _FORMS)
        object.__setattr__(self, "integrated", as_integer("integrated", self.integrated, 0, 2))
        if self.integrated and self.by_leads:
            raise InputError("integrated goes with granger_test alone")

    def under(self, process: Process) -> Self:
        return self.but(method=self.method or "asymptotic")

    def _kernel(
        self, system: System, lags: Sequence[int], terms: Terms, extra: int
    ) -> _core.Causality:
        fields = {
            "series": len(system.names),
            "cause": system.positions("cause", self.cause),
            "effect": system.positions("effect", self.effect),
            "lags": lags,
            "extra": extra,
            "by_leads": self.by_leads,
            "terms": terms.settings(system.nobs),
            "form": self.form,
            "with_degrees": False,
        }
        return _core.Causality(json.dumps(fields))

    def _studied(self, lags: int) -> _core.Causality:
        system = System.of(np.empty((0, self.series)))
        length = as_integer("lags, in a table or a study,", lags, 1)
        return self._kernel(system, as_lags(length), Terms(constant=True), self.integrated)

    def statistic(self, nobs: int, lags: Sequence[int], columns: Sequence[str]) -> _core.Statistic:
        return self._studied(self.only(lags)).statistic(False, None)

    def law(self, nobs: int, index: int) -> Law:
        kernel = self._studied(index)
        return kernel.law(kernel.degrees(nobs))

    def run(self, data: Any, call: Call) -> SystemTestResult:
        order = self.lag_rule.of_call(call.lags)
        system, terms, lags, unit_roots = _model_of(data)
        extra = max(self.integrated, 0 if self.by_leads else unit_roots)
        lags = lags if order == AUTOMATIC else as_lags(order)
        count, nobs = system.values.shape
        system.check(
            self._kernel(system, lags or [1], terms, extra).statistic(False, None).min_nobs()
        )
        values = system.scaled(centre=terms.constant).ravel()
        if not lags:
            most = max(min(_MOST_CHOSEN_LAGS, nobs // (4 * count)), 1)
            lags = as_lags(max(lag_choice(system, terms, most).best["bic"], 1))
        kernel = self._kernel(system, lags, terms, extra)
        statistic, *degrees = kernel.statistic(True, None).observe(values)
        blocks = system.positions("cause", self.cause), system.positions("effect", self.effect)
        tested = [*blocks[0], *blocks[1]]
        is_plain = len(tested) == 2 and self.form == "f" and not extra
        method = self.method or ("asymptotic" if is_plain else "simulate")
        law = kernel.law(degrees)
        if method == "simulate":
            drawn = kernel.statistic(False, kernel.null_process(values))
            (law,) = self.simulation(call).laws(Stationary().kernel, drawn, nobs)
        if not extra and (
            walks := [
                system.names[i] for i in tested if _may_be_integrated(system.values[i], terms)
            ]
        ):
            warn(
                f"{listing(walks)} may have a unit root or a trend, and this test then finds "
                "causes that are not there; use granger_test(integrated=1), or test the changes",
                SizeWarning,
            )
        leader, follower = (listing([system.names[i] for i in block]) for block in blocks)
        follower += f", beside a season of {terms.period}" if terms.period > 1 else ""
        return SystemTestResult(
            **law.decide(statistic, call.alpha, method),
            nobs=nobs,
            lags=lags[-1],
            null=f"the past of {leader} does not help to predict {follower}",
            alternative=f"the past of {leader} helps to predict {follower}",
            test="Toda-Yamamoto causality" if extra else self.title,
        )


class Sims(Granger):
    name = "sims"
    title = "Sims causality"
    by_leads = True


def granger_test(
    data: Any,
    cause: Which,
    effect: Which,
    *,
    lags: int | None = None,
    alpha: float = 0.05,
    form: Literal["f", "lr", "wald"] = "f",
    integrated: int = 0,
    method: Literal["asymptotic", "simulate"] | None = None,
    reps: int = 999,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> SystemTestResult:
    """Test that lags of `cause` add nothing to the equations of `effect` (Granger, 1969).

    `data` holds the series, or is a fitted VAR, ours or statsmodels', whose lags, trend and
    regressors are kept. Series get seasonal dummies as in `fit_var`. `cause` and `effect` are names
    or numbers, or lists of them. By default BIC chooses `lags`. `form` is the F statistic (Rao's,
    for several equations), the likelihood ratio with Sims's (1980) correction for an equation's
    coefficients, or Wald's.

    The series must be stationary, and a `SizeWarning` says when they may not be. `integrated=1`
    adds one lag that is not tested, so that the test holds with or without unit roots and
    cointegration (Toda and Yamamoto, 1995). A fit of `fit_vecm` is tested that way.

    "simulate" draws from the VAR fitted under the null, and is the default for all but the plain F
    test of one pair. That one rejects too often on short, persistent series.

    >>> import fccm_rs as fc
    >>> levels = fc.load_example("series-m")
    >>> fc.granger_test(levels.diff().dropna(), "lead", "sales").reject
    True
    >>> fc.granger_test(levels, "sales", "lead", integrated=1).reject
    False
    """
    asked = "" if method is None else method
    test = Granger.of(cause=cause, effect=effect, form=form, integrated=integrated, method=asked)
    return test.run(data, Call(lags, as_level("alpha", alpha), reps, seed, threads, progress))


def sims_test(
    data: Any, cause: str | int, effect: str | int, *, lags: int | None = None, alpha: float = 0.05
) -> SystemTestResult:
    """The same hypothesis as `granger_test`, through leads (Sims, 1972).

    If `cause` helps to predict `effect`, then the future of `effect` helps to explain it. The
    regression has every series' lags and the others' present values, which keeps its errors white
    (Geweke, Meese and Dent, 1983). It takes exactly two series.

    >>> import fccm_rs as fc
    >>> fc.sims_test(fc.load_example("series-m").diff().dropna(), "lead", "sales").reject
    True
    """
    return Sims.of(cause=cause, effect=effect).run(data, Call(lags, as_level("alpha", alpha)))
