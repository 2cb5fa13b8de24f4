import json
import os
import runpy
import subprocess
import sys
import threading
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fccm_rs as fc
import pytest

SERIES = fc.RandomWalk().simulate(120, reps=24).T


def test_calls_from_many_threads_agree_with_one():
    def work(z):
        return fc.tmin_test(z).pvalue, fc.trend_test(z, reps=99).pvalue, fc.kpss_test(z).pvalue

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, SERIES)) == [*map(work, SERIES)]


def test_other_threads_run_during_a_long_call():
    turns, stop = [0], threading.Event()

    def count():
        while not stop.wait(0.001):
            turns[0] += 1

    z, ticker = fc.Arma().simulate(3_000_000), threading.Thread(target=count)
    fc.adf_test(z[:100])
    ticker.start()
    before = turns[0]
    fc.adf_test(z)
    during = turns[0] - before
    stop.set()
    ticker.join()
    assert during > 10


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_process_that_forks_after_a_parallel_run_keeps_working():
    code = (
        "import multiprocessing as mp, functools, fccm_rs as fc\n"
        "run = functools.partial(fc.critical_values, nobs=200, threads=2)\n"
        "first = run('tmin')\n"
        "with mp.get_context('fork').Pool(2) as pool: print(pool.map(run, ['tmin'] * 2) == "
        "[first] * 2)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], timeout=120).strip() == b"True"


@pytest.mark.parametrize(
    "call",
    [
        lambda: fc.Arma().simulate(10**12),
        lambda: fc.Arma().psi(10**15),
        lambda: fc.acf(SERIES[0], 10**12),
        lambda: fc.kpss_test(SERIES[0], lags=10**14),
        lambda: fc.ta_test(SERIES[0], method="simulate", reps=10**12),
        lambda: fc.fit_arma(SERIES[0], (10**9, 0)),
        lambda: fc.periodogram(SERIES[0], bandwidth=10**14),
        lambda: fc.johansen_test(SERIES[:2].T, 10**12),
        lambda: fc.cross_correlation_matrices(SERIES.T, 10**12),
        lambda: fc.critical_values("johansen", nobs=10**6, series=90),
        lambda: fc.forecast(SERIES[0], 10**9),
    ],
)
def test_an_absurd_size_is_refused(call):
    with pytest.raises(fc.InputError):
        call()


def test_the_http_example():
    server = runpy.run_path(Path(__file__).parents[1] / "examples" / "service.py")["make_server"](0)
    threading.Thread(target=server.serve_forever).start()
    address, opener = (
        f"http://127.0.0.1:{server.server_port}",
        urllib.request.build_opener(urllib.request.ProxyHandler({})),
    )
    try:
        with opener.open(address, json.dumps(SERIES[0].tolist()).encode()) as reply:
            assert json.load(reply) == fc.tmin_test(SERIES[0]).to_dict()
        with pytest.raises(urllib.error.HTTPError) as refusal:
            opener.open(address, b"[1, 1, 1]")
        with refusal.value as reply:
            assert (reply.code, "constant" in json.load(reply)["error"]) == (400, True)
    finally:
        server.shutdown()
        server.server_close()
