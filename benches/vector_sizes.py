"""Size and coverage at n = 100 of the tests for several series, breaks and long memory.

python benches/vector_sizes.py [GROUP ...]
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import fccm_rs as fc
import numpy as np
from peers import Floats
from size_power import table

NOBS, SERIES, DRAWS = 100, 4000, 99
Row = tuple[str, float]
Rng = np.random.Generator
# The last two series do not help to predict the first two.
BLOCKS = np.array([[0.5, 0.2, 0, 0], [-0.2, 0.4, 0, 0], [0.3, 0, 0.6, 0.1], [0, 0.3, 0.2, 0.3]])
# The second series follows the first, and the third is a walk of its own.
FOLLOWER = np.array([[1, 0, 0], [0.4, 0.6, 0], [0, 0, 1]])


def var(rng: Rng, *lags: Any, drift: Any = 0.0) -> Floats:
    """A VAR whose shocks are correlated 0.3, after 100 values of warm-up."""
    count = len(lags[0])
    y = rng.standard_normal((NOBS + 100, count)) @ np.linalg.cholesky(_covariance(count)).T + drift
    weights = np.hstack(lags[::-1])
    for t in range(len(lags), len(y)):
        y[t] += weights @ y[t - len(lags) : t].ravel()
    return np.asarray(y[100:])


def _covariance(count: int) -> Floats:
    return 0.3 + 0.7 * np.eye(count)


def share(event: Callable[[Rng, dict[str, Any]], Any], series: int = SERIES) -> Any:
    """How often it happens. It is given a generator, and the options of its own simulation."""
    runs = ({"reps": DRAWS, "seed": seed, "threads": 1} for seed in range(series))
    return np.mean([event(np.random.default_rng(run["seed"]), run) for run in runs], axis=0)


def causality() -> Iterator[Row]:
    def test(draw: Callable[[Rng], Floats], cause: Any, effect: Any, **options: Any) -> Any:
        return share(
            lambda rng, run: fc.granger_test(draw(rng), cause, effect, **options, **run).reject
        )

    for form in ("f", "lr", "wald"):
        size = test(lambda rng: var(rng, BLOCKS), [2, 3], [0, 1], form=form)
        yield f"`granger_test`, two series on two, `{form}`", size

    def walks(rng: Rng, drift: float = 0.0) -> Floats:
        return np.cumsum(rng.standard_normal((NOBS, 2)) + drift, axis=0)

    cases: dict[str, Callable[[Rng], Floats]] = {
        "independent walks": walks,
        "independent walks with drift": partial(walks, drift=0.5),
        "cointegrated series": lambda rng: var(rng, FOLLOWER, drift=0.2),
        "stationary series": lambda rng: var(rng, BLOCKS[1:3, 1:3]),
    }
    for name, draw in cases.items():
        yield f"`integrated=1`, {name}", test(draw, 1, 0, integrated=1)


def ranks_and_lags() -> Iterator[Row]:
    def second_lag(rng: Rng, _: object, count: int) -> Any:
        return fc.choose_lags(var(rng, BLOCKS[:count, :count]), 4).pvalues[2] <= 0.05

    for count in (2, 4):
        yield f"M(2) of `choose_lags`, {count} series", share(partial(second_lag, count=count))
    step = np.arange(NOBS) >= 60

    def with_a_step(rng: Rng, run: dict[str, Any]) -> Any:
        y = var(rng, FOLLOWER, drift=0.2) + 0.5 * step.cumsum()[:, None]
        return fc.johansen_test(y, regressors=step, **run).trace_pvalues[1] <= 0.05

    def restricted(rng: Rng, run: dict[str, Any]) -> Any:
        y = var(rng, FOLLOWER, drift=0.2)
        test = fc.fit_vecm(y, 1, held=0, combinations=[1, -1, 0], **run).restrictions
        return test and test.reject

    yield "`johansen_test` with a step, at the true rank 1", share(with_a_step)
    yield "`fit_vecm`'s test of restrictions on α and β", share(restricted)


def one_series() -> Iterator[Row]:
    def chow(rng: Rng, run: dict[str, Any], **options: Any) -> bool:
        fit = fc.fit_arma(var(rng, [[0.6]])[:, 0], (1, 0))
        return fc.chow_test(fit, **options, **run).reject

    yield "`chow_test`, AR 0.6, two dates, any form", share(partial(chow, at=[30, 70], form="lr"))
    yield "`chow_test`, AR 0.6, conditional", share(partial(chow, at=50, conditional=True))

    def on_a_regressor(rng: Rng, run: dict[str, Any]) -> bool:
        x, noise = var(rng, [[0.6]])[:, 0], var(rng, [[0.6]])[:, 0]
        fit = fc.fit_arma(x + noise, (1, 0), regressors=x)
        return fc.chow_test(fit, 50, reps=39, seed=run["seed"]).reject

    yield "`chow_test`, AR 0.6 beside a regressor", share(on_a_regressor)

    def perron(rng: Rng, run: dict[str, Any], trend: Any, ar: float) -> bool:
        changes = var(rng, [[ar]])[:, 0] + 0.3
        changes[40] += 5 * ("c" in trend)
        changes[40:] -= 0.3 * ("t" in trend)
        return fc.perron_test(changes.cumsum(), 40, trend, **run).reject

    for trend, ar in [("c", 0), ("t", 0), ("ct", 0), ("c", 0.5)]:
        noise = f", changes AR {ar}" * bool(ar)
        yield f"`perron_test`, `{trend}`{noise}", share(partial(perron, trend=trend, ar=ar))

    def missed(rng: Rng, run: dict[str, Any], d: float) -> bool:
        z = fc.fractional_difference(rng.standard_normal(NOBS), -d) + 10
        low, high = fc.fractional_order(z, reps=79, seed=run["seed"]).interval
        return not low <= d <= high

    for d in (0, 0.4, 1):
        yield f"`fractional_order` leaves out d = {d}", share(partial(missed, d=d))


def checks() -> Iterator[Row]:
    def unequal(rng: Rng, _: object, steps: int) -> Any:
        z, one, other = var(rng, 0.5 * np.eye(3)).T
        models = {
            name: lambda known, steps, guess=guess: guess[len(known) : len(known) + steps]
            for name, guess in [("one", one), ("other", other)]
        }
        return fc.compare_forecasts(z, steps, models).pvalues[1, 0] <= 0.05

    for steps in (1, 3):
        yield f"`compare_forecasts`, {steps} ahead", share(partial(unequal, steps=steps))

    def transfer(_: Rng, run: dict[str, Any]) -> Any:
        x, noise = fc.Stationary(fc.Arma([0.5])).simulate(NOBS, reps=2, seed=run["seed"]).T
        found = fc.diagnose(fc.fit_transfer(2 * x + noise, fc.Input(x, 0, 0, 0), (1, 0), trend="n"))
        return [found.checks[name].pvalue <= 0.05 for name in ("mean", "jarque-bera")]

    labels = ["a transfer model's residual mean", "a transfer model's normality"]
    yield from zip(labels, share(transfer, 2000), strict=True)


def sizes(group: Callable[[], Iterator[Row]]) -> None:
    table(["Test", "Size"], group())


def bands() -> None:
    """How often a 95% band holds the true structural response, or share, at eleven horizons."""

    def row(lags: list[Any], fit: Callable[[Floats], Any], drift: float = 0.0) -> list[float]:
        count = len(lags[0])
        truth: list[Any] = [np.linalg.cholesky(_covariance(count))]
        for _ in range(10):
            truth.append(sum(a @ past for a, past in zip(lags, truth[::-1], strict=False)))

        variances = np.cumsum(np.square(truth), axis=0)
        shares = variances / variances.sum(axis=2, keepdims=True)

        def held(rng: Rng, run: dict[str, Any]) -> Any:
            model, seed = fit(var(rng, *lags, drift=drift)), run["seed"]
            found = (
                model.responses(structural=True, seed=seed),
                model.variance_shares(11, seed=seed),
            )
            pairs = zip(found, (truth, shares), strict=True)
            return [(band.lower <= true) & (true <= band.upper) for band, true in pairs]

        responses, parts = share(held)
        free = np.ones_like(responses, bool)
        free[0] = np.tri(count)  # the order sets the others to zero
        inside = (shares > 0.05) & (shares < 0.95)
        return [
            how(cover) for cover in (responses[free], parts[inside]) for how in (np.mean, np.min)
        ]

    persistent = np.array([[0.9, 0], [0.5, 0.5]])
    cases: dict[str, Any] = {
        "VAR(1), roots 0.63 and 0.27": ([np.array([[0.5, 0.1], [0.3, 0.4]])], fc.fit_var),
        "VAR(1), roots 0.9 and 0.5": ([persistent], fc.fit_var),
        "VAR(1), roots 0.97 and 0.5": ([persistent + np.diag([0.07, 0])], fc.fit_var),
        "VAR(2), four series": ([BLOCKS, 0.2 * np.eye(4)], partial(fc.fit_var, lags=2)),
        "VECM, three series, rank 1": ([FOLLOWER], partial(fc.fit_vecm, rank=1), 0.2),
    }
    table(
        ["Model", "Responses", "Their worst", "Shares", "Their worst"],
        ([name, *row(*case)] for name, case in cases.items()),
    )


GROUPS: dict[str, Callable[[], None]] = {
    **{g.__name__: partial(sizes, g) for g in (causality, ranks_and_lags, one_series, checks)},
    "bands": bands,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.FccmWarning)
    for name in sys.argv[1:] or GROUPS:
        GROUPS[name]()
