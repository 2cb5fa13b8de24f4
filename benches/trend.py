"""The trend verdict on known series: python benches/trend.py GROUP [SERIES [REPS]].

GROUP is "tuning" or "twelve", on which the test's prices were set, "fresh", "long" or "real".
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import fccm_rs as fc
import numpy as np
from trend_cases import GROUPS

COLUMNS = ("Rejected", "“random walk”", "“broken line”", "Date ±3", "Root held", "Slope held")


def outcomes(group: str, count: int, reps: int, place: int) -> list[float]:
    """The shares in `COLUMNS`. The date is judged among the series in which a break is found."""
    case = GROUPS[group][place]
    rng = np.random.default_rng([2026, place])
    rows = []
    for seed in range(count):
        made = case.make(rng, case.nobs)
        z, at = made if isinstance(made, tuple) else (made, None)
        found = fc.trend_test(z, period=case.period, reps=reps, seed=seed, threads=1)
        broken = found.kind == "broken line"
        near = np.abs(np.subtract(found.breaks, at)).min() <= 3 if at and broken else np.nan
        held = [
            np.nan if truth is None else low <= truth <= high
            for truth, (low, high) in [
                (case.root, found.root_interval),
                (case.slope, found.slope_interval),
            ]
        ]
        rows.append([found.reject, found.kind == "random walk", broken, near, *held])
    columns = (column[~np.isnan(column)] for column in np.array(rows, float).T)
    return [column.mean() if len(column) else np.nan for column in columns]


def simulated(group: str, count: int = 2000, reps: int = 499) -> None:
    print("| Truth | n |", " | ".join(COLUMNS), "|")
    work = partial(outcomes, group, count, reps)
    with ProcessPoolExecutor() as pool:
        cases = GROUPS[group]
        for case, shares in zip(cases, pool.map(work, range(len(cases))), strict=True):
            cells = ("" if np.isnan(share) else f"{share:.3f}" for share in shares)
            print(f"| {case.name} | {case.nobs} |", " | ".join(cells), "|", flush=True)


def real() -> None:
    for name, column in fc.load_example("nelson-plosser").items():
        z = column.dropna()
        found = fc.trend_test(z, transform=None if name == "bnd" else "log", reps=9999)
        breaks = ", ".join(map(str, found.break_dates))
        low, high = found.root_interval
        print(
            f"| `{name}` | {found.kind} | {breaks} | {found.pvalue:.3f} | {low:.2f} to {high:.2f} |"
        )


if __name__ == "__main__":
    real() if sys.argv[1] == "real" else simulated(sys.argv[1], *map(int, sys.argv[2:]))
