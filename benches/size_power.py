"""The manual's tables of size and power: python benches/size_power.py [GROUP ...]."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import fccm_rs as fc
import numpy as np
from fccm_rs import Arma

Tests = Mapping[str, tuple[str, dict[str, Any]]]
GRID = [
    Arma(),
    *(Arma([phi]) for phi in (-0.8, -0.5, -0.2, 0.2, 0.5, 0.8)),
    *(Arma(ma=[theta]) for theta in (-0.5, -0.2, 0.2, 0.5, 0.8)),
]
_LINE = {"trend": "ct"}
_SIEVE = _LINE | {"method": "bootstrap", "draws": 199}
TREND_TESTS: Tests = {
    "TA": ("ta", {}),
    "TMIN": ("tmin", {}),
    "QMIN": ("qmin", {}),
    "QMIN, bootstrap": ("qmin", {"method": "bootstrap", "draws": 99}),
    "ADF": ("adf", _LINE),
    "ADF, bootstrap": ("adf", _SIEVE),
    "ADF, bootstrap, MAIC to 4 lags": ("adf", _SIEVE | {"select": "maic", "max_lags": 4}),
    "DF-GLS": ("dfgls", _LINE),
    "DF-GLS, bootstrap": ("dfgls", _SIEVE),
    "Phillips–Perron": ("pp", _LINE),
    "Zivot–Andrews": ("zivot-andrews", _LINE),
    "Breitung": ("breitung", _LINE),
}
PORTMANTEAU = [
    "box-pierce",
    "ljung-box",
    "monti",
    "pena-rodriguez",
    "pena-rodriguez-log",
    "generalized-variance",
    "fccm",
    "mcleod-li",
]
OTHERS = [
    "anderson",
    "anderson-cvm",
    "cumulative-periodogram",
    "fan-zhang",
    "paparoditis",
    "gaussian-arma",
    "spectral-variance",
    "nested-variance",
]
AIRLINE = Arma(ma=[-0.4], seasonal_ma=[-0.6], period=12)


def rate(test: str, process: Any, nobs: int, reps: int, **options: Any) -> float:
    """The share of `reps` series that the test rejects at 5%."""
    table = fc.rejection_rates(
        test, process, nobs=nobs, alpha=0.05, reps=reps, progress=False, **options
    )
    return float(table.value[0])


def table(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
    names = list(header)
    print("\n|", " | ".join(names), "|\n|---|" + "--:|" * (len(names) - 1))
    for row in rows:
        print(
            "|", " | ".join(c if isinstance(c, str) else f"{c:.3f}" for c in row), "|", flush=True
        )


def _both(
    test: str, options: dict[str, Any], noise: Arma, nobs: int, shocks: Any = "normal"
) -> list[float]:
    """Size and power. The slow tests get fewer series, and fewest for power, which needs less."""
    size, power = (4000, 500) if "draws" in options else (20_000, 20_000)
    return [
        rate(test, fc.RandomWalk(noise, innovations=shocks), nobs, size, **options),
        rate(test, fc.LinearTrend(noise, innovations=shocks), nobs, power, **options),
    ]


def trend_grid() -> None:
    def row(label: str, test: str, options: dict[str, Any]) -> list[Any]:
        rates = [
            np.array([_both(test, options, noise, n) for noise in GRID]) for n in (50, 100, 250)
        ]
        order = slice(None, None, -1 if test == "kpss" else 1)  # its null is the line
        return [
            label,
            *(f"{r[:, order][:, 0].max():.3f} / {r[:, order][:, 1].mean():.2f}" for r in rates),
        ]

    tests = {**TREND_TESTS, "KPSS (null reversed)": ("kpss", _LINE)}
    table(
        ["Test", "n = 50", "n = 100", "n = 250"],
        (row(label, *test) for label, test in tests.items()),
    )


def trend_off_grid() -> None:
    cases = {
        "MA −0.8": (Arma(ma=[-0.8]), "normal"),
        "ARMA 0.5, 0.3": (Arma([0.5], [0.3]), "normal"),
        "ARMA 0.3, −0.6": (Arma([0.3], [-0.6]), "normal"),
        "AR 0.6, −0.3": (Arma([0.6, -0.3]), "normal"),
        "AR 0.5, t₃": (Arma([0.5]), "t3"),
        "AR 0.5, variance ×9": (Arma([0.5]), fc.Innovations(volatility_shift=3)),
        "AR 0.5, variance ÷9": (Arma([0.5]), fc.Innovations(volatility_shift=1 / 3)),
    }
    tests = {**TREND_TESTS, "ADF, wild bootstrap": ("adf", _SIEVE | {"wild": True})}
    rows = (
        [
            label,
            *(
                "{:.3f} / {:.2f}".format(*_both(*test, noise, 100, shocks))
                for noise, shocks in cases.values()
            ),
        ]
        for label, test in tests.items()
    )
    table(["Test", *cases], rows)


def thesis_limits() -> None:
    line, fuller = fc.LinearTrend, _LINE | {"lags": 0}
    cases: list[tuple[str, str, Any, int, dict[str, Any]]] = [
        ("TMIN's size, n = 30", "tmin", fc.RandomWalk(), 30, {}),
        ("TMIN's power, white noise, n = 30", "tmin", line(), 30, {}),
        ("Dickey–Fuller with a trend, the same", "adf", line(), 30, fuller),
        ("TMIN's power, AR 0.5, n = 50", "tmin", line(Arma([0.5])), 50, {}),
        ("Dickey–Fuller with a trend, the same", "adf", line(Arma([0.5])), 50, fuller),
        ("QMIN's size, AR −0.2, n = 50", "qmin", fc.RandomWalk(Arma([-0.2])), 50, {}),
        ("QMIN's size, MA −0.8, n = 50", "qmin", fc.RandomWalk(Arma(ma=[-0.8])), 50, {}),
    ]
    table(
        ["Case", "Rejections at 5%"],
        ([name, rate(test, p, n, 100_000, **o)] for name, test, p, n, o in cases),
    )


def _simulated(
    test: str,
    noise: Arma,
    order: tuple[int, int],
    nobs: int,
    reps: int,
    shocks: str = "normal",
    **options: Any,
) -> float:
    if test == "nested-variance":
        options["larger"] = (order[0] + 1, order[1])
    process = fc.Stationary(noise, innovations=shocks)
    return rate(test, process, nobs, reps, order=order, method="simulate", draws=99, **options)


def fit_sizes() -> None:
    nulls = [(Arma([0.5]), (1, 0)), (Arma(ma=[0.5]), (0, 1)), (Arma([0.5], [0.3]), (1, 1))]

    def span(test: str, nobs: int, lags: int | None) -> str:
        if lags and test not in PORTMANTEAU:
            return ""
        sizes = [_simulated(test, *null, nobs, 3000, lags=lags) for null in nulls]
        return f"{min(sizes):.3f}–{max(sizes):.3f}"

    settings = [(50, None), (200, None), (50, 25), (200, 50)]
    header = [f"n = {nobs}" + f", {lags} lags" * bool(lags) for nobs, lags in settings]
    table(
        ["Test", *header],
        ([f"`{test}`", *(span(test, *s) for s in settings)] for test in PORTMANTEAU + OTHERS),
    )


def fit_powers() -> None:
    cases = {
        "AR 0.4, 0.3": (Arma([0.4, 0.3]), "normal"),
        "MA 0.6": (Arma(ma=[0.6]), "normal"),
        "ARMA 0.7, 0.4": (Arma([0.7], [0.4]), "normal"),
        "Seasonal AR 0.4 at lag 4": (Arma([0.5], seasonal_ar=[0.4], period=4), "normal"),
        "Right order, t₃": (Arma([0.5]), "t3"),
    }
    rows = (
        [
            f"`{test}`",
            *(
                f"{_simulated(test, noise, (1, 0), 100, 2000, shocks):.2f}"
                for noise, shocks in cases.values()
            ),
        ]
        for test in PORTMANTEAU + OTHERS
    )
    table(["Test", *cases], rows)


def adequacy() -> None:
    season = {"seasonal_order": (0, 0, 0, 12)}
    cases: dict[str, tuple[Arma, dict[str, Any]]] = {
        "AR(1) 0.5, right model": (Arma([0.5]), {}),
        "AR(1) 0.9, right model": (Arma([0.9]), {}),
        "MA(1) 0.5, right model": (Arma(ma=[0.5]), {}),
        "ARMA(1,1) 0.5, 0.3, right model": (Arma([0.5], [0.3]), {}),
        "Airline, right model": (AIRLINE, {}),
        "AR(2) 0.4, 0.3, fitted as AR(1)": (Arma([0.4, 0.3]), {"order": (1, 0)}),
        "MA(1) 0.6, fitted as AR(1)": (Arma(ma=[0.6]), {"order": (1, 0)}),
        "AR(1) 0.5, fitted as MA(1)": (Arma([0.5]), {"order": (0, 1)}),
        "ARMA(1,1) 0.7, 0.4, fitted as AR(1)": (Arma([0.7], [0.4]), {"order": (1, 0)}),
        "Airline, fitted as MA(1)": (AIRLINE, {"order": (0, 1), "lags": 24} | season),
    }
    columns = [(test, nobs) for nobs in (100, 300) for test in ("fccm", "ljung-box")]
    rows = (
        [name, *(rate(test, fc.Stationary(noise), n, 5000, **o) for test, n in columns)]
        for name, (noise, o) in cases.items()
    )
    table(["Process and model", *(f"`{test}`, n = {nobs}" for test, nobs in columns)], rows)


GROUPS = {
    group.__name__: group
    for group in (adequacy, thesis_limits, trend_grid, trend_off_grid, fit_sizes, fit_powers)
}

if __name__ == "__main__":
    for name in sys.argv[1:] or GROUPS:
        GROUPS[name]()
