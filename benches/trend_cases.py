"""The series on which the trend verdict is judged. Shocks have variance 1."""

from collections.abc import Callable
from typing import Any, NamedTuple

import fccm_rs as fc
import numpy as np

Maker = Callable[[np.random.Generator, int], Any]


class Case(NamedTuple):
    """`make` gives a series, or one with the position of its break. `root` is 1 for a walk."""

    name: str
    nobs: int
    make: Maker
    root: float | None = 1.0
    slope: float | None = None
    period: int = 1


def noise(**coefficients: Any) -> Maker:
    model = fc.Arma(**coefficients)
    return lambda rng, n: model.simulate(n, seed=int(rng.integers(2**62)))


def walk(drift: float = 0.0, **coefficients: Any) -> Maker:
    return lambda rng, n: np.cumsum(drift + noise(**coefficients)(rng, n))


def line(slope: float = 0.2, **coefficients: Any) -> Maker:
    return lambda rng, n: slope * np.arange(n) + noise(**coefficients)(rng, n)


def seasonal_sum(period: int, base: Maker) -> Maker:
    return lambda rng, n: fc.Arma(seasonal_ar=[1], period=period).filter(base(rng, n))


def plus(base: Maker, path: Callable[[Any], Any]) -> Maker:
    return lambda rng, n: base(rng, n) + path(np.arange(n))


def waved(base: Maker, period: int) -> Maker:
    return plus(base, lambda t: 5 * np.sin(2 * np.pi * t / period))


def spiked(base: Maker, count: int, size: float) -> Maker:
    def make(rng: np.random.Generator, n: int) -> Any:
        z = base(rng, n)
        z[rng.choice(n, count, replace=False)] += size * rng.choice([-1, 1], count)
        return z

    return make


def broken(base: Maker, jump: float = 0.0, bend: float = 0.0) -> Maker:
    def make(rng: np.random.Generator, n: int) -> Any:
        at = int(rng.integers(4 * n // 15, 11 * n // 15 + 1))
        after = np.maximum(np.arange(n) - at + 1, 0)
        return base(rng, n) + jump * (after > 0) + bend * after, at

    return make


def garch_walk(rng: np.random.Generator, n: int) -> Any:
    shocks = rng.normal(size=n)
    variance = 1.0
    for t in range(n):
        shocks[t] *= np.sqrt(variance)
        variance = 0.05 + 0.15 * shocks[t] ** 2 + 0.8 * variance
    return np.cumsum(shocks)


def growth(rate: float, spread: float, ar: float) -> Maker:
    return lambda rng, n: np.exp(rate * np.arange(n) + spread * noise(ar=[ar])(rng, n))


_AIRLINE = seasonal_sum(12, walk(ma=[-0.4], seasonal_ma=[-0.6], period=12))
_NOISES: list[dict[str, Any]] = [
    {},
    *({"ar": [c]} for c in (0.2, -0.2, 0.5, -0.5, 0.8, -0.8)),
    *({"ma": [c]} for c in (-0.5, 0.2, -0.2, 0.5, 0.8)),
]

TUNING = [
    Case("seasonal walk, period 12", 144, seasonal_sum(12, noise()), period=12),
    Case("seasonal walk, period 4", 100, seasonal_sum(4, noise()), period=4),
    Case("walk, seasonal AR −0.5", 144, walk(seasonal_ar=[-0.5], period=12), period=12),
    Case("airline model with a fixed wave", 144, waved(_AIRLINE, 12), period=12),
    Case("walk, MA −0.8", 100, walk(ma=[-0.8])),
    Case("walk with three spikes of 8", 150, spiked(walk(), 3, 8)),
    Case("walk with a jump of 10 at point 4", 100, plus(walk(), lambda t: 10 * (t >= 4))),
    Case("walk, drift from 0.8 to 0.3", 150, plus(walk(0.3), lambda t: 0.5 * np.minimum(t, 75))),
    Case("walk, GARCH shocks", 500, garch_walk),
    Case("two unit roots", 100, lambda rng, n: np.cumsum(walk()(rng, n))),
    Case("walk", 100, walk(0.2), slope=0.2),
    Case("walk", 200, walk(), slope=0.0),
    Case("line + AR 0.5, level shift of 6", 150, broken(line(ar=[0.5]), jump=6), 0.5, 0.2),
    Case("line + AR 0.5, slope 0.4 to 0.15", 150, broken(line(0.4, ar=[0.5]), 0, -0.25), 0.5, 0.15),
    Case("exponential growth + AR 0.5", 80, growth(0.04, 0.03, 0.5), 0.5, 0.04),
    Case("line + white noise", 100, line(), 0.0, 0.2),
    Case("line + AR 0.9", 100, line(ar=[0.9]), 0.9, 0.2),
    Case("line + AR 0.9", 200, line(ar=[0.9]), 0.9, 0.2),
    Case("mean + AR 0.9", 100, noise(ar=[0.9]), 0.9, 0.0),
]
TWELVE = [
    *(Case(f"walk, {one or 'white'}", 100, walk(**one)) for one in _NOISES),
    *(Case(f"line, {one or 'white'}", 100, line(**one), None) for one in _NOISES),
]
# Made up after the prices were set, and never used to change them.
FRESH = [
    Case("seasonal walk, period 7", 210, seasonal_sum(7, noise(ar=[0.4])), period=7),
    Case("seasonal walk, period 12", 72, seasonal_sum(12, noise()), period=12),
    Case(
        "walk, seasonal AR 0.5, fixed wave",
        120,
        waved(walk(seasonal_ar=[0.5], period=4), 4),
        period=4,
    ),
    Case("walk, ARMA(0.4, −0.6)", 160, walk(0.1, ar=[0.4], ma=[-0.6]), slope=0.1),
    Case("walk, AR(0.6, −0.4)", 50, walk(0.5, ar=[0.6, -0.4]), slope=0.5),
    Case("walk with five spikes of 5", 120, spiked(walk(0.1), 5, 5)),
    Case("walk with a jump of 7", 130, broken(walk(ar=[0.3]), jump=7)),
    Case("walk, drift from 0 to 1", 250, broken(walk(), bend=1)),
    Case(
        "walk, variance up ninefold",
        140,
        lambda rng, n: np.cumsum(rng.normal(size=n) * np.repeat([1, 3], n // 2)),
    ),
    Case("geometric walk", 180, lambda rng, n: np.exp(0.05 * walk(0.4)(rng, n))),
    Case("line + AR 0.3, level shift of −4", 90, broken(line(ar=[0.3]), jump=-4), 0.3, 0.2),
    Case("line + MA 0.5, slope 0.1 to 0.3", 220, broken(line(0.1, ma=[0.5]), 0, 0.2), None, 0.3),
    Case("line + AR 0.8, level shift of 8", 200, broken(line(ar=[0.8]), jump=8), 0.8, 0.2),
    Case("line + AR 0.8, slope 0.3 to 0.1", 150, broken(line(0.3, ar=[0.8]), 0, -0.2), 0.8, 0.1),
    Case(
        "mean + AR 0.4, two shifts of 5",
        180,
        plus(noise(ar=[0.4]), lambda t: 5 * (abs(t - 90) < 35)),
        0.4,
        0.0,
    ),
    Case("line + AR 0.6, fixed wave", 132, waved(line(ar=[0.6]), 12), 0.6, 0.2, 12),
    Case("line + AR 0.7, three spikes of 10", 160, spiked(line(ar=[0.7]), 3, 10), 0.7, 0.2),
    Case("mean + AR 0.95", 300, noise(ar=[0.95]), 0.95, 0.0),
]
LONG = [
    Case("white noise on working days", 500, noise(), 0.0, 0.0, 5),
    Case("white noise", 1000, noise(), 0.0, 0.0),
    Case("walk", 1000, walk()),
    Case("walk, MA −0.8", 500, walk(ma=[-0.8])),
    Case("walk, MA −0.9", 1000, walk(ma=[-0.9])),
    Case("walk, MA −0.95", 1000, walk(ma=[-0.95])),
]

GROUPS = {"tuning": TUNING, "twelve": TWELVE, "fresh": FRESH, "long": LONG}
