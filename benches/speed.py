"""Timings beside peers: python benches/speed.py [GROUP ...]. Each pair must first agree."""

import sys
import warnings
from collections.abc import Hashable, Iterator
from functools import partial

import fccm_rs as fc
import numpy as np
import pandas as pd
from fccm_rs._base.many import as_panel, samples_of
from fccm_rs._base.sample import Sample
from fccm_rs.workflows._many import Plans
from model_races import estimation, gaps_and_regressors, multivariate, transfer, unit_roots
from own_races import own_statistics
from peers import Floats, tmin_numba, tmin_numpy
from scipy import signal
from statsmodels.tsa.stattools import adfuller
from timing import Race, machine, run


def simulation() -> Iterator[Race]:
    def ours() -> fc.Table:
        return fc.critical_values("tmin", nobs=500, lags=15, alpha=0.05, progress=False)

    work, table = "TMIN null, n = 500, K = 15, 100,000 draws", ours()
    for name, peer in [("Numba, parallel, fastmath", tmin_numba), ("batched NumPy", tmin_numpy)]:
        call = partial(peer, 500, 15, 100_000)
        assert abs(np.quantile(call(), 0.95) - table.value[0]) < 7 * table.std_error[0]
        yield Race(work, ours, name, call)


def _dot_per_lag(x: Floats, y: Floats, lags: int) -> Floats:
    a, b, n = x - x.mean(), y - y.mean(), len(x)
    sums = [a[: n - k] @ b[k:] if k >= 0 else a[-k:] @ b[:k] for k in range(-lags, lags + 1)]
    return np.asarray(sums / np.sqrt((a @ a) * (b @ b)))


def _scipy_correlate(x: Floats, y: Floats, lags: int) -> Floats:
    a, b, n = x - x.mean(), y - y.mean(), len(x)
    return np.asarray(signal.correlate(b, a)[n - 1 - lags : n + lags] / np.sqrt((a @ a) * (b @ b)))


def kernels() -> Iterator[Race]:
    x, y = np.random.default_rng(1).standard_normal((2, 10**6))
    for n, size, name, peer in [
        (10**6, "10⁶", "one NumPy dot per lag", _dot_per_lag),
        (200, "200", "scipy.signal.correlate", _scipy_correlate),
    ]:
        ours, theirs = (
            partial(fc.cross_correlation, x[:n], y[:n], 40),
            partial(peer, x[:n], y[:n], 40),
        )
        assert np.allclose(ours().values, theirs())
        yield Race(f"cross-correlation, n = {size}, ±40 lags", ours, name, theirs)

    model = fc.Arma(ar=[0.5, 0.2], ma=[0.4])
    residuals, lfilter = partial(model.residuals, x), partial(signal.lfilter, *model.polynomials, x)
    assert np.allclose(residuals(), lfilter())
    yield Race("ARMA(2,1) residuals, n = 10⁶", residuals, "scipy.signal.lfilter", lfilter)

    z = x[:200].cumsum()
    test, peer_test = partial(fc.tmin_test, z), partial(adfuller, z)
    yield Race("`tmin_test`, n = 200, whole call", test, "statsmodels adfuller", peer_test)


def intake() -> Iterator[Race]:
    count, months = 100_000, pd.date_range("2020-01-01", periods=60, freq="MS")
    columns = {
        "id": np.repeat([f"S{i:06}" for i in range(count)], 60),
        "ds": np.tile(months, count),
        "y": np.random.default_rng(1).normal(size=60 * count),
    }
    ordered = pd.DataFrame(columns)

    def ours(long: pd.DataFrame) -> dict[Hashable, Floats]:
        """What `forecast_many` does before any model is fitted."""
        many = as_panel("data", long, None, None, None)
        assert many is not None
        plans = Plans(None, 12, count)
        samples = (sample for sample in samples_of(many) if isinstance(sample, Sample))
        return {sample.name: plans.add(row, sample)[0] for row, sample in enumerate(samples)}

    def pivoted(long: pd.DataFrame) -> pd.DataFrame:
        return long.pivot(index="ds", columns="id", values="y")

    for rows, long in [
        ("in order", ordered),
        ("shuffled", ordered.sample(frac=1, random_state=1)),
        ("1% absent", ordered.sample(frac=0.99, random_state=1).sort_index()),
    ]:
        assert np.array_equal(ours(long)["S000007"], pivoted(long)["S000007"], equal_nan=True)
        work = f"intake of 100,000 series of 60 months, rows {rows}"
        yield Race(work, partial(ours, long), "pandas `pivot`", partial(pivoted, long))


GROUPS = {
    group.__name__: group
    for group in (
        simulation,
        own_statistics,
        kernels,
        estimation,
        gaps_and_regressors,
        unit_roots,
        transfer,
        multivariate,
        intake,
    )
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", FutureWarning)
    print(f"{machine()}\n")
    run(race for name in sys.argv[1:] or GROUPS for race in GROUPS[name]())
