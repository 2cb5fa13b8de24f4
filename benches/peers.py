"""The TMIN null simulation, written as well as NumPy and Numba allow."""

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def tmin_numpy(nobs: int, lags: int, reps: int, block: int = 250) -> Floats:
    """Batched, in blocks that stay in cache, with NumPy's fastest generator."""
    rng, m = np.random.Generator(np.random.SFC64(1)), nobs - 1
    time = np.arange(m) - (m - 1) / 2
    time /= np.linalg.norm(time)
    out = np.empty(reps)
    for start in range(0, reps, block):
        steps = rng.standard_normal((min(block, reps - start), m))
        levels = steps.cumsum(axis=1)
        levels -= np.outer(levels @ time, time)
        sums = []
        for e in (steps, levels):
            e -= e.mean(axis=1, keepdims=True)
            c = np.array([np.vecdot(e[:, k:], e[:, : m - k]) for k in range(lags + 1)])
            sums.append(2 * m * (c[1:] ** 2).sum(axis=0) / c[0] ** 2)
        out[start : start + block] = np.minimum(sums[0], sums[1])
    return out


@numba.njit(fastmath=True)
def _portmanteau(e: Floats, lags: int) -> float:
    total, variance = 0.0, 1.0
    for k in range(lags + 1):
        # Slices and an index from zero let LLVM vectorise the sum.
        later, product = e[k:], 0.0
        for t in range(len(later)):
            product += e[t] * later[t]
        if k == 0:
            variance = product
        else:
            total += product * product
    return 2 * len(e) * total / variance**2


@numba.njit(parallel=True, fastmath=True)
def _tmin_blocks(nobs: int, lags: int, reps: int, streams: list[np.random.Generator]) -> Floats:
    m, block = nobs - 1, -(-reps // len(streams))
    out = np.empty(reps)
    for b in numba.prange(len(streams)):
        rng, steps, levels = streams[np.int64(b)], np.empty(m), np.empty(m)
        for rep in range(b * block, min((b + 1) * block, reps)):
            level = total = moment = 0.0
            for t in range(m):
                steps[t] = rng.standard_normal()
                level += steps[t]
                levels[t] = level
                total += level
                moment += level * (t - (m - 1) / 2)
            slope = moment / (m * (m * m - 1) / 12)
            for t in range(m):
                steps[t] -= level / m
                levels[t] -= total / m + slope * (t - (m - 1) / 2)
            out[rep] = min(_portmanteau(steps, lags), _portmanteau(levels, lags))
    return out


def tmin_numba(nobs: int, lags: int, reps: int) -> Floats:
    """A ziggurat generator for each thread, with no allocation inside its block."""
    streams = np.random.Generator(np.random.SFC64(1)).spawn(numba.get_num_threads())
    return np.asarray(_tmin_blocks(nobs, lags, reps, numba.typed.List(streams)))
