"""Memory, scaling and latency: python benches/footprint.py [GROUP ...]. Needs Linux."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import fccm_rs as fc
import numpy as np
import pandas as pd
from timing import duration, machine, medians, seconds

Row = tuple[str, str]
_PEAK = "print(next(s for s in open('/proc/self/status') if 'VmHWM' in s).split()[1])"


def _alone(code: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a fresh interpreter that runs the code."""
    start = time.perf_counter()
    out = subprocess.check_output([sys.executable, "-c", f"{code}\n{_PEAK}"], text=True)
    return time.perf_counter() - start, float(out.split()[-1]) / 1024


def _cost(code: str) -> str:
    taken, peak = _alone(code)
    return f"{duration(taken)}, {peak:.0f} MB"


def memory() -> Iterator[Row]:
    for work, call in [
        ("TMIN null, n = 100, 10⁸ draws", "critical_values('tmin', nobs=100, reps=10**8)"),
        ("ADF with lag search, n = 10⁷", "adf_test(fc.RandomWalk().simulate(10**7))"),
        ("Castaño's 22 tables", "reproduce(source='castano')"),
        ("Rivera's 15 tables", "reproduce(source='rivera')"),
    ]:
        yield work, _cost(f"import fccm_rs as fc; fc.{call}")


def scaling() -> Iterator[Row]:
    run = partial(fc.critical_values, "tmin", nobs=500, lags=15, reps=200_000, progress=False)
    usual, more, longer, single = medians(
        run, partial(run, reps=2_000_000), partial(run, nobs=5000), partial(run, threads=1)
    )
    yield "Ten times the draws", f"{more / usual:.1f}× the time"
    yield "Ten times the length", f"{longer / usual:.1f}× the time"
    yield "All cores against one thread", f"{single / usual:.2f}×"

    study = partial(fc.critical_values, "tmin", nobs=100, reps=2**24, progress=False)
    yield (
        "One draw at n = 100, on one core",
        f"{seconds(partial(study, threads=1)) / 2**24 * 1e9:.0f} ns",
    )
    from distributed import Client

    # Blocks too short to hide anything, so that what is left is their handling.
    brief = partial(study, reps=2**16, nobs=range(20, 70))
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        brief(executor=client)
        with tempfile.TemporaryDirectory() as folder:
            extra = seconds(partial(brief, executor=client, checkpoint=folder)) - seconds(brief)
            blocks = len(list(Path(folder).glob("*.block")))
    yield "Overhead of a block, with Dask and a checkpoint", duration(extra / blocks)


def long_fits() -> Iterator[Row]:
    """The memory is the peak above that of the same program with no fit."""
    models = {
        "The airline model, period 12": ("seasonal_order=(0, 1, 1, 12)", 12, 50_000),
        "The airline model, period 288": ("seasonal_order=(0, 1, 1, 288)", 288, 20_000),
        "Harmonics of period 288, chosen": ("harmonics=288", 288, 20_000),
    }
    for label, (options, period, nobs) in models.items():
        costs = []
        for n in (nobs, 10 * nobs):
            noise = f"fc.Arma(ma=[-0.4], seasonal_ma=[-0.6], period={period}).simulate({n})"
            if "harmonics" in options:
                series = f"{noise}.cumsum() + 9 * np.sin(np.arange({n}) * np.pi / 144)"
            else:
                series = f"fc.Arma([1], seasonal_ar=[1], period={period}).filter({noise})"
            setup = f"import numpy as np, fccm_rs as fc; z = {series}; z[[700, 900]] = np.nan"
            fit = f"fc.fit_arma(z, (0, 1, 1), {options})"
            names: dict[str, object] = {}
            exec(setup, names)
            time = min(seconds(partial(exec, fit, names)) for _ in range(2))
            costs.append((time, _alone(f"{setup}; {fit}")[1] - _alone(f"{setup}; fc.fit_arma")[1]))
        (short, small), (long, large) = costs
        yield (
            f"{label}, two gaps, n = {nobs:,} and ten times that",
            f"{duration(short)} and {long / short:.1f}×; {small:.0f} MB and {large:.0f} MB",
        )


def services() -> Iterator[Row]:
    timed = (
        "import time, numpy; t = time.perf_counter(); import fccm_rs; "
        "print(time.perf_counter() - t)"
    )
    times = [float(subprocess.check_output([sys.executable, "-c", timed])) for _ in range(15)]
    yield "`import fccm_rs`, after NumPy", duration(statistics.median(times))

    call = partial(fc.tmin_test, fc.RandomWalk().simulate(200))
    call()

    def client(pause: float, calls: int) -> list[float]:
        times = []
        for _ in range(calls):
            times.append(seconds(call))
            if pause:
                time.sleep(pause)
        return times

    for load, pause, calls in [("a call a millisecond each", 0.001, 3000), ("flat out", 0, 20_000)]:
        with ThreadPoolExecutor(8) as pool:
            p50, p99 = np.percentile(list(pool.map(client, [pause] * 8, [calls] * 8)), [50, 99])
        yield (
            f"`tmin_test`, n = 200, 8 threads, {load}",
            f"p50 {duration(p50)}, p99 {duration(p99)}",
        )

    loop = (
        "import fccm_rs as fc; z = fc.RandomWalk().simulate(200)\nfor _ in range({}): "
        "fc.tmin_test(z)"
    )
    few, many = (_alone(loop.format(calls))[1] for calls in (10**3, 10**6))
    yield "Peak memory after 10³ and 10⁶ calls", f"{few:.1f} and {many:.1f} MB"


def reading() -> Iterator[Row]:
    for size, rows in [("10⁶", 10**6), ("4 × 10⁶", 4 * 10**6)]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "long.csv"
            dates = pd.date_range("2000-01-01", periods=rows, freq="min", name="time")
            pd.Series(fc.RandomWalk().simulate(rows).round(5), dates, name="z").to_csv(path)
            ours = f"import fccm_rs as fc; fc.tmin_test(fc.read_series({str(path)!r}))"
            peer = f"import pandas as pd; pd.read_csv({str(path)!r}, index_col=0, parse_dates=True)"
            yield (
                f"Read and test a CSV of {size} dated rows",
                f"{_cost(ours)}; `pandas.read_csv` alone {_cost(peer)}",
            )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "panel.csv"
        months = pd.period_range("2015-01", periods=100, freq="M")
        keys = pd.MultiIndex.from_product([[f"S{i}" for i in range(10**4)], months])
        values = pd.Series(fc.RandomWalk().simulate(10**6).round(3), keys, name="value")
        values.rename_axis(["id", "month"]).to_csv(path)

        def by_pandas() -> pd.DataFrame:
            long = pd.read_csv(path, parse_dates=["month"])
            return long.pivot(index="month", columns="id", values="value")

        read, pivoted = medians(partial(fc.read_frame, path), by_pandas, rounds=3)
        yield (
            "Read a long panel of 10,000 series of 100 months",
            f"{duration(read)}; `read_csv` and `pivot` {duration(pivoted)}",
        )


def verdicts() -> Iterator[Row]:
    noise = fc.Arma([0.3])
    short, long = (fc.RandomWalk(noise).simulate(nobs) for nobs in (200, 2000))
    monthly = short + 3 * np.sin(np.arange(200) * np.pi / 6)
    test = fc.trend_test
    usual, seasonal, longer = medians(
        partial(test, short), partial(test, monthly, period=12), partial(test, long)
    )
    yield "`trend_test`, n = 200, monthly", f"{seasonal / usual:.1f}× the time without a season"
    yield "`trend_test`, n = 2,000", f"{longer / usual:.1f}× the time at n = 200"


def forecasts() -> Iterator[Row]:
    hours = np.arange(3360)
    load = 5 * np.sin(hours * np.pi / 12) + np.cos(hours * np.pi / 84)
    load += fc.Arma([0.5]).simulate(3360)
    (taken,) = medians(partial(fc.forecast, load, 168, period=24), rounds=3)
    yield "`forecast`, 3,360 hours with two seasons", duration(taken)
    for count in (10_000, 100_000):
        data = f"100 + np.random.default_rng(1).normal(size=(60, {count})).cumsum(axis=0)"
        yield (
            f"`forecast_many`, {count:,} series of 60 months, 12 steps",
            _cost(f"import numpy as np, fccm_rs as fc; fc.forecast_many({data}, 12, period=12)"),
        )


GROUPS = {
    group.__name__: group
    for group in (memory, scaling, long_fits, verdicts, forecasts, services, reading)
}

if __name__ == "__main__":
    print(f"{machine()}\n\n| Work | Measured |\n|---|---|")
    for name in sys.argv[1:] or GROUPS:
        for row in GROUPS[name]():
            print("|", " | ".join(row), "|", flush=True)
