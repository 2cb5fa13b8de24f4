"""Accuracy and CPU time beside statsforecast: python benches/forecasts.py [GROUP ...]."""

import compileall
import subprocess
import sys
import time
from typing import Any

import fccm_rs as fc
import numpy as np
from competitions import PEERS, peer_scores, scores, series_of
from timing import duration, machine, medians

_WITH_PEERS = ("M3, from the first", "Tourism, tuning third")


def _ours(name: str, combine: bool) -> Any:
    everything = series_of(name)
    rows = []
    for period, steps in sorted({(one.period, one.h) for one in everything}):
        some = [one for one in everything if (one.period, one.h) == (period, steps)]
        found = fc.forecast_many([one.x for one in some], steps, period=period, combine=combine)
        assert found["error"].isna().all()
        columns = found[["mean", "lower", "upper"]].to_numpy().reshape(len(some), steps, 3)
        rows += [scores(one, *values.T) for one, values in zip(some, columns, strict=True)]
    return np.array(rows)


def accuracy() -> None:
    print("| Series | Method | MASE | 95% coverage | MSIS |")
    for name in ("M3, all", "M3, not tuned on", *_WITH_PEERS):
        found = {"combined": _ours(name, True), "one model": _ours(name, False)}
        found |= {peer: peer_scores(name, peer) for peer in PEERS if name in _WITH_PEERS}
        for method, rows in found.items():
            mase, coverage, msis = rows.mean(axis=0)[:3]
            print(f"| {name} | {method} | {mase:.3f} | {coverage:.3f} | {msis:.2f} |", flush=True)


def speed() -> None:
    """CPU time on one thread, over every 50th M3 series, turn about."""
    from statsforecast.models import AutoARIMA

    calls = {
        "AutoARIMA": lambda s: AutoARIMA(season_length=s.period).forecast(s.x, s.h, level=[95]),
        "`forecast_many`": lambda s: fc.forecast_many([s.x] * 20, s.h, period=s.period, threads=1),
        "`forecast`": lambda s: fc.forecast(s.x, s.h, period=s.period, threads=1),
    }
    sample = series_of("M3, all")[::50]
    totals = dict.fromkeys(calls, 0.0)
    for place, series in enumerate([sample[0], *sample]):
        for name, call in calls.items():
            start = time.process_time()
            call(series)  # type: ignore[no-untyped-call]
            totals[name] += (time.process_time() - start) if place else 0.0
    totals["`forecast_many`"] /= 20
    for name, total in totals.items():
        print(f"| {name} | {duration(total / len(sample))} | {totals['AutoARIMA'] / total:.0f}× |")


def command() -> None:
    def run(*words: str) -> Any:
        return lambda: subprocess.run([sys.executable, *words], capture_output=True, check=True)

    compileall.compile_dir(fc.__path__[0], quiet=1)  # as pip does for both packages
    verb = run("-m", "fccm_rs", "forecast", "--example", "airline")
    ours, pandas = medians(verb, run("-c", "import pandas"), rounds=5)
    print(f"forecast {duration(ours)}, `import pandas` {duration(pandas)}: {ours / pandas:.2f}×")


GROUPS = {group.__name__: group for group in (accuracy, speed, command)}

if __name__ == "__main__":
    print(machine())
    for group in sys.argv[1:] or GROUPS:
        GROUPS[group]()
