"""Regenerates the shipped response surfaces: python tools/make_surfaces.py [NAME ...]."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import fccm_rs as fc
import numpy as np
from fccm_rs._validation import Floats
from fccm_rs.multivariate.johansen_null import CASES, SHIPPED_TRENDS, STATISTICS
from fccm_rs.simulation.null import LEVELS
from fccm_rs.simulation.surface import MAX_DEGREE
from fccm_rs.unit_root.classical_null import JOINT, KPSS_LAGS, TRENDS
from fccm_rs.unit_root.fccm_null import FORMS, SURFACE_LAGS

DATA = Path(__file__).parents[1] / "python" / "fccm_rs" / "data"
SEED = 20_050_401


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


def fccm() -> dict[str, Any]:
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
    surfaces, wins = [], np.zeros((len(FORMS), SURFACE_LAGS, len(sizes)))
    for i, form in enumerate(FORMS):
        by_law = []
        for test, options in laws:
            tables = [
                fc.critical_values(test, alpha=LEVELS, form=form, **c, **options) for c in cells
            ]
            by_law.append(coefficients(fc.Table.join(*tables), f"{test} {form} {options}"))
        surfaces.append(np.stack(by_law, axis=1))
        # Past 150 points no draw has TD < TA, and the estimate stays at its floor.
        for j, cell in enumerate(cells[: sizes.index(150) + 1]):
            rule: dict[str, Any] = {"alpha": 0.05, "form": form, "method": "comparison"}
            rates = fc.rejection_rates("tmin", fc.RandomWalk(), **cell, **rule)
            wins[i, : len(rates), j] = rates.value
    return {
        "coefficients": np.array(surfaces, dtype=np.float32),
        "nobs": sizes,
        "log_trend_wins": np.log((wins * reps + 1) / (reps + 1)).astype(np.float32),
        "reps": reps,
    }


def classical(test: str, reps: int, sizes: Sequence[int]) -> dict[str, Any]:
    """One classical test with each of its trends: ADF with its Φ tests, KPSS with up to 40 lags."""
    arrays: dict[str, Any] = {"reps": reps}
    for trend in TRENDS[test]:
        for joint in [None, *(JOINT[trend] if test == "adf" else ())]:
            options: dict[str, Any] = {"trend": trend, "alpha": LEVELS, "reps": reps, "seed": SEED}
            options |= {"joint": joint} if joint else {}
            windows = [range(min(n // 4, KPSS_LAGS + 1) if test == "kpss" else 1) for n in sizes]
            tables = [
                fc.critical_values(test, nobs=n, lags=lags, **options)
                for n, lags in zip(sizes, windows, strict=True)
            ]
            name = f"{trend} {joint or 'statistic'}"
            arrays[name] = coefficients(fc.Table.join(*tables), f"{test} {name}").astype(np.float32)
    return arrays


def johansen() -> dict[str, Any]:
    """The limits of the trace and maximum-eigenvalue statistics, for up to 12 common trends."""
    arrays: dict[str, Any] = {}
    weights = np.gradient(LEVELS)
    for case, statistic in product(CASES, STATISTICS):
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
        arrays[f"{case} {statistic}"] = np.array(limits, dtype=np.float32)
        print(case, statistic, flush=True)
    return arrays


_SIZES = [12, 13, 14, 16, 18, 20, 23, 26, 30, 35, 40, 50, 60, 80, 100, 150, 250, 500, 1000]
MAKERS: dict[str, Callable[[], dict[str, Any]]] = {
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
        np.savez_compressed(DATA / f"{name}.npz", seed=SEED, **MAKERS[name]())
