"""False alarms and detections of `find_outliers`: python benches/outliers.py [SERIES [SEED]].

Each series' orders are chosen by the function. σ is the shocks' standard deviation.
"""

import sys
from typing import Any

import fccm_rs as fc
import numpy as np

# A noise, its number of differences, and its season.
PROCESSES = {
    "white noise": (fc.Arma(), 0, 1),
    "AR(1) 0.6": (fc.Arma([0.6]), 0, 1),
    "AR(1) 0.9": (fc.Arma([0.9]), 0, 1),
    "MA(1) −0.5": (fc.Arma(ma=[-0.5]), 0, 1),
    "random walk": (fc.Arma(), 1, 1),
    "IMA(1,1) −0.6": (fc.Arma(ma=[-0.6]), 1, 1),
    "quarterly (1,0)(1,0)": (fc.Arma([0.4], seasonal_ar=[0.5], period=4), 0, 4),
}


def rates(noise: fc.Arma, d: int, period: int, nobs: int, seeds: range) -> Any:
    """The shares of clean series flagged, and of 5σ pulses found at their place."""
    outcomes = []
    for seed in seeds:
        z = noise.simulate(nobs, seed=seed)
        z = np.cumsum(z) if d else z
        flagged = bool(fc.find_outliers(z, period=period, seed=seed).outliers)
        rng = np.random.default_rng(seed)
        at = rng.integers(nobs)
        z[at] += rng.choice([-5, 5])
        found = fc.find_outliers(z, period=period, seed=seed).outliers
        outcomes.append((flagged, at in [one.position for one in found]))
    return np.mean(outcomes, axis=0)


def main(count: int = 500, first: int = 10**6) -> None:
    lengths = (50, 100, 250, 500)
    print("| Process |", " | ".join(f"n = {nobs}" for nobs in lengths), "|")
    rows: list[Any] = []
    for name, process in PROCESSES.items():
        starts = range(first + len(lengths) * count * len(rows), 10**9, count)
        cells = zip(lengths, starts, strict=False)
        rows.append([rates(*process, nobs, range(at, at + count)) for nobs, at in cells])
        print(f"| {name} |", " | ".join(f"{a:.1%}, {b:.0%}" for a, b in rows[-1]), "|", flush=True)
    print("| **All** |", " | ".join(f"{a:.1%}, {b:.0%}" for a, b in np.mean(rows, axis=0)), "|")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
