import os
import signal
import subprocess
import sys

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs import _core
from numpy.testing import assert_allclose
from reference import fccm as twin

NOISE = fc.Arma([0.5], [0.3])


def test_a_cell_depends_on_neither_threads_nor_other_cells():
    whole = fc.critical_values("tmin", nobs=[30, 77], lags=[3, 15], reps=5_001, threads=3)
    alone = fc.critical_values("tmin", nobs=77, lags=15, alpha=0.025, reps=5_001, threads=1)
    assert alone.at(77, 15, 0.025) == whole.at(77, 15, 0.025)
    assert list(whole.to_frame().columns) == ["nobs", "lags", "alpha", "value", "std_error"]
    assert alone != fc.critical_values("tmin", nobs=77, lags=15, alpha=0.025, reps=5_001, seed=1)


@pytest.mark.parametrize("backend", _core.simd_backends())
def test_every_instruction_set_gives_the_same_numbers(backend):
    work = (
        "[*fc.critical_values('tmin', nobs=[31], lags=[2, 14], reps=3001).value.tolist(),"
        " *fc.cross_correlation(x, x[::-1], 21).values.tolist(),"
        " *fc.Arma([.5], [.3]).residuals(x)[-3:].tolist()]"
    )
    code = f"import fccm_rs as fc; x = fc.Arma().simulate(2051); print((fc.simd_backend(), {work}))"
    environment = {**os.environ, "FCCM_SIMD": backend}
    used, values = eval(subprocess.check_output([sys.executable, "-c", code], env=environment))
    assert used == backend
    assert_allclose(values, eval(work, {"fc": fc, "x": fc.Arma().simulate(2051)}), rtol=1e-9)


def test_an_unknown_instruction_set_is_refused():
    environment = {**os.environ, "FCCM_SIMD": "mmx"}
    done = subprocess.run(
        [sys.executable, "-c", "import fccm_rs"], env=environment, capture_output=True
    )
    assert b'FCCM_SIMD is "mmx"' in done.stderr


@pytest.mark.parametrize(
    "process", [fc.RandomWalk(NOISE, drift=2), fc.LinearTrend(NOISE), fc.LevelShift(noise=NOISE)]
)
def test_rates_count_what_the_twin_would_on_the_same_series(process):
    cut = _core.fccm_laws(25, 4, "box-pierce")[1].critical_value(0.1)
    pairs = [(twin.ta(z, 4), twin.td(z, 4)) for z in process.simulate(25, reps=301, seed=5).T]
    table = fc.rejection_rates("tmin", process, nobs=25, lags=4, alpha=0.1, reps=301, seed=5)
    assert table.value[0] == np.mean([td < ta or ta > cut for ta, td in pairs])


def test_quantiles_are_those_of_the_twin_on_the_same_series():
    draws = np.sort([twin.ta(z, 3) for z in fc.RandomWalk().simulate(20, reps=999).T])
    found = fc.critical_values("ta", nobs=20, lags=3, alpha=[0.05, 0.5], reps=999).value
    assert_allclose(found, draws[[949, 499]], rtol=2**-10)  # one bin of the histogram


def test_processes_have_their_stated_means():
    time, reps = np.arange(1, 12), 40_000
    for process, mean, deviation in [
        (fc.RandomWalk(drift=0.5), 0.5 * time, np.sqrt(time)),
        (fc.LinearTrend(slope=-2), -2 * time, 1),
        (fc.LevelShift(1.5), 1.5 * (time > 5), 1),
    ]:
        scores = (process.simulate(11, reps=reps).T - mean) / deviation
        assert_allclose(scores.mean(axis=0), 0, atol=4.5 / np.sqrt(reps))
        assert_allclose(scores.var(axis=0), 1, atol=4.5 * np.sqrt(2 / reps))


@pytest.mark.parametrize(
    "study",
    [
        lambda seed: fc.critical_values("ta", nobs=20, reps=10_000, seed=seed),
        lambda seed: fc.rejection_rates("ta", fc.LinearTrend(), nobs=20, reps=2_000, seed=seed),
    ],
)
def test_standard_errors_match_the_spread_over_seeds(study):
    tables = [study(seed) for seed in range(300)]
    spread = np.std([table.value for table in tables], axis=0, ddof=1)
    stated = np.mean([table.std_error for table in tables], axis=0)
    assert_allclose(stated, spread, rtol=4 / np.sqrt(2 * 299))


def test_a_surface_passes_through_a_cell_it_has_not_seen():
    sizes = [20, 25, 30, 40, 60, 100, 300]
    surface = fc.critical_values("ta", nobs=sizes, alpha=0.05).fit_surface()
    unseen = fc.critical_values("ta", nobs=35, alpha=0.05)
    assert abs(surface.at(35, 5, 0.05) - unseen.value[0]) < 4 * np.sqrt(2) * unseen.std_error[0]
    with pytest.raises(fc.InputError, match="at least 20"):
        surface.at(19, 5, 0.05)
    with pytest.raises(fc.InputError, match="sample sizes"):
        unseen.fit_surface()


def test_progress_rises_to_one_and_stays_off_standard_output(capsys):
    seen = []
    fc.critical_values("ta", nobs=[50, 400], progress=seen.append)
    assert seen == sorted(seen)
    assert (0 < seen[0] < 1, seen[-1]) == (True, 1)
    fc.critical_values("ta", nobs=50, progress=True)
    assert capsys.readouterr() == ("", "ta critical values: 100%\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_a_run_of_hours():
    report = "lambda done: print(done, flush=True)"
    code = (
        f"import fccm_rs as fc; fc.critical_values('ta', nobs=5000, reps=10**10, progress={report})"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nobs": [100, 16], "lags": 15, "reps": 10**11}, "at least 18"),
        ({"nobs": 10**9}, "limit"),
        ({"nobs": []}, "nobs is empty"),
        ({"nobs": 50.5}, "whole number"),
        ({"nobs": 50, "reps": 10**15}, "limit"),
        ({"nobs": 50, "alpha": 1e-9}, "cannot locate"),
        ({"nobs": 50, "alpha": 5}, "between 0 and 1"),
        ({"nobs": 50, "from": "x"}, "no option 'from'"),
        ({"nobs": 50, "threads": 0}, "threads"),
    ],
)
def test_bad_grids_are_refused_before_any_work(options, message):
    with pytest.raises(fc.InputError, match=message):
        fc.critical_values("tmin", **options)
