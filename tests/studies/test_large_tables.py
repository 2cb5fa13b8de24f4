import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.studies import _cells as cells

DATA = Path(__file__).parents[1] / "data"
STUDY = {"nobs": [30, 80], "lags": [2, 5], "alpha": [0.05, 0.5], "reps": 1_500_001, "seed": 7}
SMALL = STUDY | {"reps": 300_000}


@pytest.fixture(scope="module")
def plain():
    return fc.critical_values("tmin", **STUDY)


@pytest.fixture
def simulated(monkeypatch):
    """The (nobs, lags, replications) of every block that is simulated from here on."""
    seen, original = [], cells.Quantiles.simulate

    def spy(self, block, *rest):
        nobs, reps, keys = block
        seen.extend((nobs, key[0], reps[1] - reps[0]) for key in keys)
        return original(self, block, *rest)

    monkeypatch.setattr(cells.Quantiles, "simulate", spy)
    return seen


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_run_killed_at_random_moments_gives_the_same_bytes(plain, tmp_path):
    folder, rng = tmp_path / "blocks", np.random.default_rng(1)
    code = (
        f"import fccm_rs as fc; fc.critical_values('tmin', checkpoint={str(folder)!r}, "
        f"threads=1, **{STUDY})"
    )
    for _ in range(5):
        stored = len(list(folder.glob("*.block")))
        with subprocess.Popen([sys.executable, "-c", code]) as child:
            while len(list(folder.glob("*.block"))) == stored and child.poll() is None:
                time.sleep(0.002)
            time.sleep(rng.uniform(0, 0.05))
            child.send_signal(signal.SIGKILL)
    fc.critical_values("tmin", checkpoint=folder, **STUDY).save(tmp_path / "resumed.csv")
    plain.save(tmp_path / "plain.csv")
    assert (tmp_path / "resumed.csv").read_bytes() == (tmp_path / "plain.csv").read_bytes()


def test_more_reps_and_more_cells_add_only_new_work(tmp_path, simulated):
    fc.critical_values("tmin", nobs=30, lags=2, reps=100_001, checkpoint=tmp_path)
    simulated.clear()
    grown = {"nobs": [30, 40], "lags": [2, 3], "alpha": 0.3, "reps": 150_000}
    table = fc.critical_values("tmin", checkpoint=tmp_path, **grown)
    assert sum(count for nobs, lags, count in simulated if (nobs, lags) == (30, 2)) == 49_999
    assert table == fc.critical_values("tmin", **grown)
    assert fc.critical_values(
        "tmin", nobs=30, lags=2, reps=777, checkpoint=tmp_path
    ) == fc.critical_values("tmin", nobs=30, lags=2, reps=777)


def test_rates_resume_too(tmp_path):
    options = {"nobs": 40, "reps": 300, "method": "bootstrap", "draws": 39}
    fc.rejection_rates(
        "adf", fc.RandomWalk(innovations="t4"), alpha=0.05, checkpoint=tmp_path, **options
    )
    resumed = fc.rejection_rates(
        "adf", fc.RandomWalk(innovations="t4"), alpha=[0.05, 0.2], checkpoint=tmp_path, **options
    )
    assert resumed == fc.rejection_rates(
        "adf", fc.RandomWalk(innovations="t4"), alpha=[0.05, 0.2], **options
    )


def test_damaged_blocks_alone_are_redone(tmp_path, simulated):
    first = fc.critical_values("tmin", checkpoint=tmp_path, **SMALL)
    cut, flipped, *_ = sorted(tmp_path.glob("*.block"))
    cut.write_bytes(cut.read_bytes()[:100])
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 1
    flipped.write_bytes(content)
    (tmp_path / "checkpoint.json").write_text("{")
    simulated.clear()
    assert fc.critical_values("tmin", checkpoint=tmp_path, **SMALL) == first
    assert len(simulated) == 2 * len(SMALL["lags"])


def test_a_foreign_or_busy_folder_is_refused(tmp_path):
    def again(_):
        with pytest.raises(fc.InputError, match="in use"):
            fc.critical_values("ta", nobs=20, checkpoint=tmp_path)
        code = (
            f"import fccm_rs as fc; fc.critical_values('ta', nobs=20, checkpoint={str(tmp_path)!r})"
        )
        refusals.append(
            b"in use" in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr
        )

    refusals = []
    fc.critical_values(
        "ta", nobs=20, reps=999, checkpoint=tmp_path, progress=lambda done: refusals or again(done)
    )
    assert refusals == [True]
    for options, message in [({"seed": 1}, "seed 2005"), ({"form": "ljung-box"}, "box-pierce")]:
        with pytest.raises(fc.InputError, match=message):
            fc.critical_values("ta", nobs=20, checkpoint=tmp_path, **options)
    with pytest.raises(fc.InputError, match="no checkpoint"):
        fc.critical_values("ta", nobs=20, checkpoint=DATA)


def test_a_full_disk_keeps_the_finished_blocks(tmp_path, monkeypatch):
    def fill(_):
        if len(list(tmp_path.glob("*.block"))) == 2:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patched:
        patched.setattr(os, "fsync", fill)
        with pytest.raises(OSError, match=r"No space.*blocks are kept"):
            fc.critical_values("tmin", checkpoint=tmp_path, **SMALL)
    assert (len(list(tmp_path.glob("*.block"))), list(tmp_path.glob(".*.draft"))) == (2, [])
    assert fc.critical_values("tmin", checkpoint=tmp_path, **SMALL) == fc.critical_values(
        "tmin", **SMALL
    )


def test_thread_and_process_pools_give_the_same_table(plain):
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with pool:
            assert fc.critical_values("tmin", executor=pool, **STUDY) == plain


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_table(plain, fccm):
    from distributed import Client, LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        assert fc.critical_values("tmin", executor=client, **STUDY) == plain
        remote = fccm("table", "--nobs", 30, "--json", "--scheduler", cluster.scheduler_address)[1]
        assert remote == fccm("table", "--nobs", 30, "--json")[1]
        doomed = list(client.run(os.getpid).values())[:1]

        def kill_midway(done):
            if done > 0.2 and doomed:
                os.kill(doomed.pop(), signal.SIGKILL)

        assert fc.critical_values("tmin", executor=client, progress=kill_midway, **STUDY) == plain
        assert not doomed


def test_a_worker_of_another_version_is_refused(monkeypatch):
    monkeypatch.setattr("fccm_rs._base.workers.engine_version", lambda: "fccm-rs 9.9, engine 2")
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
        pytest.raises(fc.InputError, match="same version"),
    ):
        fc.critical_values("ta", nobs=20, executor=pool)


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
def test_tables_come_back_whole_and_damage_is_refused(ending, tmp_path):
    table, path = (
        fc.rejection_rates(
            "qmin", fc.LinearTrend(fc.Arma([0.5])), nobs=[30, 40], reps=99, seed=2**64 - 1
        ),
        tmp_path / f"t.{ending}",
    )
    table.save(path)
    assert fc.load_table(path) == table
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(fc.InputError, match="damaged"):
        fc.load_table(path)


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
def test_version_1_files_still_open(ending, tmp_path, simulated):
    stored = fc.load_table(DATA / f"table_v1.{ending}")
    shutil.copytree(DATA / "checkpoint_v1", tmp_path / "blocks")
    resumed = fc.critical_values(
        "tmin", nobs=[30, 50], reps=2000, seed=1, checkpoint=tmp_path / "blocks"
    )
    assert (resumed.value.tolist(), simulated) == (stored.value.tolist(), [])
    assert fc.critical_values("tmin", nobs=[30, 50], reps=2000, seed=1).value == pytest.approx(
        stored.value
    )


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "t.json").write_text('{"format_version": 2}')
    with pytest.raises(fc.InputError, match="upgrade"):
        fc.load_table(tmp_path / "t.json")


def test_a_users_table_serves_as_the_null(gnp):
    table = fc.critical_values(
        "adf", nobs=[40, 62, 100, 200], lags=1, alpha=[0.01, 0.05, 0.1, 0.2], trend="ct"
    )
    result = fc.adf_test(gnp, "ct", 1, table=table)
    assert (result.method, result.critical_values[0.05]) == (
        "table",
        pytest.approx(table.at(62, 1, 0.05)),
    )
    assert result.pvalue == pytest.approx(
        fc.adf_test(gnp, "ct", 1, method="simulate", reps=99_999).pvalue, abs=0.005
    )
    with pytest.warns(fc.FccmWarning, match="1% to 20%, so the p-value is extrapolated"):
        shorter = fc.adf_test(gnp[:50], "ct", 1, table=table)
    assert table.at(40, 1, 0.05) < shorter.critical_values[0.05] < table.at(100, 1, 0.05)
    with pytest.raises(fc.InputError, match="trend='ct'"):
        fc.adf_test(gnp, "c", 1, table=table)
    assert fc.tmin_test(gnp, table=fc.critical_values("tmin", nobs=62)).conclusion == "neither"


def test_a_table_gives_no_critical_value_past_its_levels(gnp):
    table = fc.critical_values("tmin", nobs=62, alpha=[0.005, 0.05])
    assert list(fc.tmin_test(gnp, table=table).critical_values) == [0.01, 0.025, 0.05]
    with pytest.raises(fc.InputError, match="outside the table's levels"):
        fc.tmin_test(gnp, alpha=0.1, table=table)


@pytest.mark.parametrize(
    ("test", "made", "used", "cause"),
    [
        ("zivot-andrews", {"trim": 0.3}, {"lags": 0}, "trim=0.3"),
        ("adf", {"select": "bic"}, {"select": "t-stat"}, "select='bic'"),
        ("adf", {"max_lags": 8}, {"max_lags": 4}, "max_lags=8"),
        ("adf", {}, {"lags": 2}, r"lags \[0\], but the test uses 2"),
    ],
)
def test_a_table_of_other_settings_is_refused(test, made, used, cause, gnp):
    table = fc.critical_values(test, nobs=62, reps=500, **made)
    with pytest.raises(fc.InputError, match=cause):
        getattr(fc, f"{test.replace('-', '_')}_test")(gnp, table=table, **used)


def test_overlapping_tables_join_and_levels_are_found_despite_rounding():
    small, large = (
        fc.critical_values("ta", nobs=nobs, alpha=np.arange(1, 4) * 0.05, reps=500)
        for nobs in ([50], [50, 60, 70])
    )
    assert small.join(large) == large
    assert small.at(50, 5, 0.15) == small.value[2]
    assert large.fit_surface(0).at(50, 5, 0.15) == large.fit_surface(0).values(50, 5)[2]


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
def test_a_saved_study_is_not_called_damaged(ending, tmp_path):
    tables = tuple(fc.critical_values(test, nobs=50, reps=500) for test in ("ta", "tmin"))
    fc.Study(labels=(("a", "walk"), ("b", "walk")), tables=tables).save(tmp_path / f"s.{ending}")
    with pytest.raises(fc.InputError, match="holds a whole study"):
        fc.load_table(tmp_path / f"s.{ending}")


def test_a_study_file_with_hostile_labels(tmp_path, fccm):
    (tmp_path / "s.toml").write_text(
        'nobs = [40]\nreps = 500\ninnovations = ["normal", "t3", "laplace", "gumbel"]\n'
        '[[tests]]\nname = "adf"\ntrend = "ct"\nlabel = "=a_b|50%"\n[[processes]]\nname = '
        '"linear-trend"\nar = [0.5]\n'
    )
    study = fc.run_study(tmp_path / "s.toml")
    process = fc.LinearTrend(fc.Arma([0.5]), innovations="t3")
    assert study.tables[1] == fc.rejection_rates(
        "adf", process, nobs=40, alpha=0.05, reps=500, trend="ct"
    )
    for ending, text in [
        ("csv", "'=a_b|50%"),
        ("tex", r"=a\_b\textbar{}50\%"),
        ("md", r"=a\_b\|50%"),
    ]:
        assert fccm("power", "--study", tmp_path / "s.toml", "-o", tmp_path / f"s.{ending}")[0] == 0
        assert text in (tmp_path / f"s.{ending}").read_text()
    with pytest.raises(fc.InputError, match="no option 'trnd'"):
        fc.run_study(
            {
                "nobs": 40,
                "reps": 10**11,
                "tests": ["ta", {"name": "adf", "trnd": "c"}],
                "processes": ["random-walk"],
            }
        )


@pytest.mark.parametrize(
    ("law", "name"), [("t5", "t"), ("laplace", "laplace"), ("gumbel", "gumbel_r")]
)
def test_innovations_follow_their_laws(law, name):
    from scipy import stats

    reference = getattr(stats, name)(*[5] * (name == "t"))
    shocks = fc.Stationary(innovations=law).simulate(50, reps=4000).ravel()
    assert stats.kstest(shocks * reference.std() + reference.mean(), reference.cdf).pvalue > 0.001


def test_a_scheduler_that_stops_gets_one_line_and_the_checkpoint_resumes(tmp_path):
    from distributed import LocalCluster

    folder = tmp_path / "blocks"
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        flags = [
            "--nobs=100",
            "--reps=30000000",
            "--checkpoint",
            folder,
            "--scheduler",
            cluster.scheduler_address,
        ]
        run = subprocess.Popen(
            [sys.executable, "-m", "fccm_rs", "table", "ta", *flags],
            stderr=subprocess.PIPE,
            text=True,
        )
        while not any(folder.glob("*.block")) and run.poll() is None:
            time.sleep(0.05)
    err = run.communicate(timeout=60)[1]
    assert (run.returncode, err.count("\n")) == (2, 1), err
    assert "scheduler" in err
    first = min(int(path.name.split("-")[2]) for path in folder.glob("*.block"))
    resumed = fc.critical_values("ta", nobs=100, reps=first, checkpoint=folder)
    assert resumed == fc.critical_values("ta", nobs=100, reps=first)
