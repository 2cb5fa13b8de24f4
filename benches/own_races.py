"""A user's own Dickey–Fuller statistic on our engine, and on what the user would use instead."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import fccm_rs as fc
import numba
import numpy as np
from peers import Floats
from scipy import stats
from timing import Race

NOBS = 200
REPS = 100_000


def dickey_fuller(z: Floats, axis: int = -1) -> Any:
    x, y = z[..., :-1], np.diff(z)
    x = x - x.mean(axis=-1, keepdims=True)
    y = y - y.mean(axis=-1, keepdims=True)
    xx, xy, yy = np.vecdot(x, x), np.vecdot(x, y), np.vecdot(y, y)
    return xy / np.sqrt((xx * yy - xy**2) / (y.shape[-1] - 2))


@numba.njit(fastmath=True)
def _one_series(z: Floats, n: int) -> float:
    sx = xx = xy = yy = 0.0
    for t in range(n - 1):
        x, y = z[t], z[t + 1] - z[t]
        sx, xx, xy, yy = sx + x, xx + x * x, xy + x * y, yy + y * y
    m, sy = n - 1, z[n - 1] - z[0]
    xx, xy, yy = xx - sx * sx / m, xy - sx * sy / m, yy - sy * sy / m
    return float(xy / np.sqrt((xx * yy - xy**2) / (m - 2)))


@numba.njit(parallel=True, fastmath=True)
def _own_loop(nobs: int, reps: int, streams: list[np.random.Generator]) -> Floats:
    out, block = np.empty(reps), -(-reps // len(streams))
    for b in numba.prange(len(streams)):
        rng, z = streams[np.int64(b)], np.empty(nobs)
        for rep in range(b * block, min((b + 1) * block, reps)):
            level = 0.0
            for t in range(nobs):
                level += rng.standard_normal()
                z[t] = level
            out[rep] = _one_series(z, nobs)
    return out


def _by_numba() -> Any:
    streams = np.random.Generator(np.random.SFC64(1)).spawn(numba.get_num_threads())
    return np.quantile(_own_loop(NOBS, REPS, numba.typed.List(streams)), 0.05)


def _by_scipy(z: Floats) -> Any:
    """With NumPy's fastest generator, in batches that stay in the cache."""
    rng = np.random.Generator(np.random.SFC64(1))

    def walks(size: tuple[int, ...]) -> Floats:
        return rng.standard_normal(size).cumsum(axis=-1)

    options = {"vectorized": True, "n_resamples": REPS, "batch": 250, "alternative": "less"}
    return stats.monte_carlo_test(z, walks, dickey_fuller, **options)


def own_statistics() -> Iterator[Race]:
    work = f"own Dickey–Fuller {{}}, n = {NOBS}, {REPS:,} draws"
    z = fc.RandomWalk().simulate(NOBS, seed=1)
    options: dict[str, Any] = {"tail": "lower", "reps": REPS, "progress": False}
    test = partial(fc.monte_carlo_test, z, dickey_fuller, fc.RandomWalk(), **options)
    assert abs(test().pvalue - _by_scipy(z).pvalue) < 0.01
    yield Race(work.format("in NumPy"), test, "scipy.stats.monte_carlo_test", partial(_by_scipy, z))

    signature = "float64(CPointer(float64), intp)"
    compiled = numba.cfunc(signature, fastmath=True)(_one_series.py_func)
    table = partial(fc.critical_values, compiled, nobs=NOBS, alpha=0.05, **options)
    assert abs(table().value[0] - _by_numba()) < 7 * table().std_error[0]
    yield Race(work.format("as a `cfunc`"), table, "its own parallel Numba loop", _by_numba)
