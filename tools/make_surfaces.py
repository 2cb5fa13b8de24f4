"""Regenerates the shipped response surfaces: python tools/make_surfaces.py [NAME ...]."""

import struct
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import fccm_rs as fc
import numpy as np
from fccm_rs import _core
from fccm_rs._base.validation import Floats
from fccm_rs.multivariate._vecm import CASES
from fccm_rs.simulation._surface import MAX_DEGREE
from fccm_rs.studies import CATALOGUE

SURFACES = Path(__file__).parents[1] / "rust" / "core" / "surfaces"
LEVELS = _core.levels()
# The core reads this many lag lengths and common trends: see `fccm.rs`, `kpss.rs` and
# `johansen_limit.rs`.
SURFACE_LAGS = KPSS_LAGS = 40
SHIPPED_TRENDS = 12
SEED = 20_050_401


def write(name: str, rows: Floats, reps: int) -> None:
    """One file, in the format that `Surface` describes in the core's `simulation/null.rs`."""
    header = struct.pack("<3Q", SEED, reps, rows.shape[-1])
    (SURFACES / f"{name}.bin").write_bytes(header + rows.astype("<f4").tobytes())


def coefficients(table: fc.Table, label: str) -> Floats:
    """A table's surface, padded to the full degree; prints how well it fits."""
    surface = table.fit_surface()
    print(
        f"{label}: degrees {surface.degree.min()} to {surface.degree.max()}, "
        f"mean lack of fit {surface.lack_of_fit.mean():.2f}, "
        f"worst miss {surface.worst_residual.max():.1f} standard errors",
        flush=True,
    )
    missing = MAX_DEGREE + 1 - surface.coefficients.shape[-1]
    return np.pad(surface.coefficients, [(0, 0), (0, 0), (0, missing)])


def fccm() -> None:
    """TA, TMIN, TA given TA ≤ TD, and P(TD < TA), for K ≤ 40 and n ≥ max(15, 2K)."""
    reps = 4_000_000
    sizes = [15, *range(16, 82, 2), 90, 100, 115, 130, 150, 200, 300, 500, 1000, 2000]
    cells: list[dict[str, Any]] = [
        {"nobs": n, "lags": range(1, min(n // 2, SURFACE_LAGS) + 1), "reps": reps, "seed": SEED}
        for n in sizes
    ]
    laws: list[tuple[str, dict[str, Any]]] = [
        ("ta", {}),
        ("tmin", {}),
        ("tmin", {"conditional": True}),
    ]
    for form in ("box-pierce", "ljung-box"):
        by_law = []
        for test, options in laws:
            tables = [
                fc.critical_values(test, alpha=LEVELS, form=form, **c, **options) for c in cells
            ]
            by_law.append(coefficients(fc.Table.join(*tables), f"{test} {form} {options}"))
        write(f"fccm-{form}", np.stack(by_law, axis=1), reps)
        wins = np.zeros((SURFACE_LAGS, len(sizes)))
        # Past 150 points no draw has TD < TA, and the estimate stays at its floor.
        for j, cell in enumerate(cells[: sizes.index(150) + 1]):
            rule: dict[str, Any] = {"alpha": 0.05, "form": form, "method": "comparison"}
            rates = fc.rejection_rates("tmin", fc.RandomWalk(), **cell, **rule)
            wins[: len(rates), j] = rates.value
        logs = np.log((wins * reps + 1) / (reps + 1))
        write(f"fccm-{form}-trend-wins", np.vstack([sizes, logs]), reps)


def classical(test: str, reps: int, sizes: Sequence[int]) -> None:
    """One classical test with each of its trends: ADF with its Φ tests, KPSS with up to 40 lags."""
    design: Any = CATALOGUE[test]
    joint_tests = {"c": ["phi1"], "ct": ["phi2", "phi3"]} if test == "adf" else {}
    for trend in design.trends:
        for joint in [None, *joint_tests.get(trend, ())]:
            options: dict[str, Any] = {"trend": trend, "alpha": LEVELS, "reps": reps, "seed": SEED}
            options |= {"joint": joint} if joint else {}
            windows = [range(min(n // 4, KPSS_LAGS + 1) if test == "kpss" else 1) for n in sizes]
            tables = [
                fc.critical_values(test, nobs=n, lags=lags, **options)
                for n, lags in zip(sizes, windows, strict=True)
            ]
            name = "-".join(filter(None, [test, trend, joint]))
            write(name, coefficients(fc.Table.join(*tables), name), reps)


def johansen() -> None:
    """The limits of the trace and maximum-eigenvalue statistics, for up to 12 common trends."""
    weights = np.gradient(LEVELS)
    for case, statistic in product(CASES, ("trace", "max-eigen")):
        limits = []
        for m in range(1, SHIPPED_TRENDS + 1):
            options: dict[str, Any] = {"series": m, "deterministic": case, "rank_test": statistic}
            sizes, reps = [(m + 2) * k for k in (10, 16, 30, 100)], max(2_000_000 // m**2, 50_000)
            table = fc.critical_values(
                "johansen", nobs=sizes, lags=0, alpha=LEVELS, reps=reps, seed=SEED, **options
            )
            # Curvature in 1/n is mostly one of scale, which the mean gives with far less noise.
            line, bent = (table.fit_surface(degree).coefficients[0, :, 0] for degree in (1, 2))
            limits.append(line * (weights @ bent) / (weights @ line))
        write(f"johansen-{case}-{statistic}", np.array(limits)[..., None], 0)
        print(case, statistic, flush=True)


_SIZES = [12, 13, 14, 16, 18, 20, 23, 26, 30, 35, 40, 50, 60, 80, 100, 150, 250, 500, 1000]
MAKERS: dict[str, Callable[[], None]] = {
    "fccm": fccm,
    "adf": partial(classical, "adf", 2_000_000, _SIZES),
    "dfgls": partial(classical, "dfgls", 2_000_000, _SIZES),
    "kpss": partial(
        classical,
        "kpss",
        1_000_000,
        [*range(12, 64, 4), 72, 84, 100, 120, 140, 164, 200, 250, 330, 500, 1000],
    ),
    # Sizes at which the trimming is 15%, or nearly: dense at first, or the fit swings between them.
    "zivot-andrews": partial(
        classical,
        "zivot-andrews",
        400_000,
        [20, 21, 22, 27, 28, 34, 40, 47, 54, 60, 80, 100, 140, 200, 300, 500, 1000, 2000],
    ),
    "johansen": johansen,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or MAKERS:
        MAKERS[name]()
