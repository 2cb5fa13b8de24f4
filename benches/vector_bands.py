"""How often the bands of vector models hold the truth: python benches/vector_bands.py."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import fccm_rs as fc
import numpy as np
from peers import Floats
from size_power import table

NOBS, SERIES = 100, 4000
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


def bands() -> None:
    """How often a 95% band holds the true structural response, or share, at eleven horizons."""

    def row(lags: list[Any], fit: Callable[[Floats], Any], drift: float = 0.0) -> list[float]:
        count = len(lags[0])
        truth: list[Any] = [np.linalg.cholesky(_covariance(count))]
        for _ in range(10):
            truth.append(sum(a @ past for a, past in zip(lags, truth[::-1], strict=False)))

        variances = np.cumsum(np.square(truth), axis=0)
        shares = variances / variances.sum(axis=2, keepdims=True)

        def held(seed: int) -> Any:
            model = fit(var(np.random.default_rng(seed), *lags, drift=drift))
            found = (
                model.responses(structural=True, seed=seed),
                model.variance_shares(11, seed=seed),
            )
            pairs = zip(found, (truth, shares), strict=True)
            return [(band.lower <= true) & (true <= band.upper) for band, true in pairs]

        responses, parts = np.mean([held(seed) for seed in range(SERIES)], axis=0)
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


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.FccmWarning)
    bands()
