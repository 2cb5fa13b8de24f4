"""Times our call and its peer turn about, and prints the ratios as a Markdown table."""

import math
import os
import platform
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import fccm_rs as fc
import numpy as np


@dataclass(frozen=True)
class Race:
    """One piece of work done both ways."""

    work: str
    ours: Callable[[], object]
    peer_name: str
    peer: Callable[[], object]
    peer_share: float = 1.0
    """The share of the work that `peer` does, where the whole would take too long."""
    cold: bool = False
    """Whether each call comes alone, after other work has emptied the caches."""


def seconds(call: Callable[[], object], loops: int = 1) -> float:
    """The mean time of a call."""
    start = time.perf_counter()
    for _ in range(loops):
        call()
    return (time.perf_counter() - start) / loops


def medians(*calls: Callable[[], object], rounds: int = 7) -> list[float]:
    """The median time of each call over alternating rounds, after a warm-up."""
    for call in calls:
        call()
    loops = [math.ceil(0.1 / seconds(call)) for call in calls]
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, count, kept in zip(calls, loops, times, strict=True):
            # BLAS and Numba threads spin for a while after their work, and would hold a core.
            time.sleep(0.15)
            kept.append(seconds(call, count))
    return [statistics.median(kept) for kept in times]


def cold_medians(*calls: Callable[[], object], rounds: int = 101) -> list[float]:
    """The median time of each call when it follows a pass over 16 MB and a millisecond's wait."""
    other_work = np.ones(2_000_000)
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, kept in zip(calls, times, strict=True):
            other_work += 1
            time.sleep(0.001)
            kept.append(seconds(call))
    return [statistics.median(kept) for kept in times]


def duration(time: float) -> str:
    """Three digits and a unit."""
    scale, unit = (1, "s") if time >= 1 else (1e3, "ms") if time >= 1e-3 else (1e6, "µs")
    return f"{time * scale:.3g} {unit}"


def machine() -> str:
    """The processor, its cores and the vector instructions in use."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores, {fc.simd_backend()}"
    )


def run(races: Iterable[Race]) -> None:
    """Prints a row for each race."""
    print("| Work | fccm-rs | Peer | Peer's time | Ratio |")
    print("|---|--:|---|--:|--:|")
    for race in races:
        ours, peer = (cold_medians if race.cold else medians)(race.ours, race.peer)
        peer /= race.peer_share
        ratio = peer / ours
        cells = [race.work, duration(ours), race.peer_name, duration(peer)]
        cells.append(f"{ratio:,.{1 if ratio < 100 else 0}f}×")
        print("|", " | ".join(cells), "|", flush=True)
