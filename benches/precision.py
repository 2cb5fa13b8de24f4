"""What single precision changes in TMIN's table: python benches/precision.py [NOBS LAGS REPS].

TMIN does not depend on the drift, and a large one keeps the engine in double precision.
"""

import sys

import fccm_rs as fc
import numpy as np
from fccm_rs import _core

if __name__ == "__main__":
    nobs, lags, reps = map(int, sys.argv[1:] or (500, 15, 10**8))
    statistic = _core.fccm_statistic([lags], "box-pierce", ["minimum"])
    screened, exact = (
        _core.Experiment(fc.RandomWalk(drift=drift).kernel, statistic, nobs, 2005).histograms(
            (0, reps), None, None
        )[0]
        for drift in (0, 16)
    )
    sums = [one.export().tolist() for one in (screened, exact)]
    counts = [dict(zip(one[2::2], one[3::2], strict=True)) for one in sums]
    moved = sum(abs(counts[0].get(b, 0) - counts[1].get(b, 0)) for b in counts[0] | counts[1]) // 2
    levels = np.array([0.9, 0.95, 0.99, 0.999])
    print(f"n = {nobs}, K = {lags}: {moved} of {reps:,} draws fall in another bin")
    print("change in the quantiles:", screened.quantiles(levels) - exact.quantiles(levels))
    print("their Monte Carlo errors:", np.array(exact.quantile_errors(levels)))
