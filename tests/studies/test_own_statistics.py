"""Users' own functions on the engine. Bounds are 4 Monte Carlo standard errors."""

import json
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.simulation import Function
from scipy import stats
from statsmodels.tsa.adfvalues import mackinnoncrit

NOISE = fc.Stationary()


def dickey_fuller(z):
    x, y = z[:, :-1], np.diff(z, axis=1)
    x = x - x.mean(axis=1, keepdims=True)
    y = y - y.mean(axis=1, keepdims=True)
    xx, xy, yy = (np.einsum("ij,ij->i", a, b) for a, b in [(x, x), (x, y), (y, y)])
    return xy / np.sqrt((xx * yy - xy**2) / (y.shape[1] - 2))


def scaled_mean(z):
    return z.sum(axis=1) / np.sqrt(z.shape[1])


def positives(z):
    return (z > 0).sum(axis=1)


def compiled(function, signature="float64(CPointer(float64), intp)"):
    return pytest.importorskip("numba").cfunc(signature)(function)


def scaled_mean_of_one(z, n):
    total = 0.0
    for t in range(n):
        total += z[t]
    return total / np.sqrt(n)


def test_dickey_fuller_has_mackinnons_values():
    alpha = [0.01, 0.05, 0.1]
    table = fc.critical_values(dickey_fuller, nobs=100, alpha=alpha, tail="lower", reps=400_000)
    assert (abs(table.value - mackinnoncrit(1, "c", 99)) < 4 * table.std_error).all()
    built_in = fc.critical_values("adf", nobs=100, alpha=alpha, reps=400_000)
    assert table.value == pytest.approx(built_in.value, abs=1e-5)  # the same draws


@pytest.mark.parametrize("kind", ["numpy", "cfunc"])
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore:Port 8787")
def test_threads_workers_and_checkpoints_give_the_same_bytes(kind, tmp_path):
    distributed = pytest.importorskip("distributed")
    weights = np.linspace(0, 1, 50)
    function = (lambda z: z @ weights) if kind == "numpy" else compiled(scaled_mean_of_one)

    def saved(reps=30_011, **how):
        table = fc.critical_values(function, nobs=50, tail="both", reps=reps, **how)
        table.save(tmp_path / "table.csv")
        return (tmp_path / "table.csv").read_bytes()

    expected = saved(threads=1)
    saved(reps=7_001, checkpoint=tmp_path / "blocks")
    assert saved(threads=2) == saved(checkpoint=tmp_path / "blocks") == expected
    with ThreadPoolExecutor(2) as pool:
        assert saved(executor=pool) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        if kind == "numpy":
            assert saved(executor=pool) == expected
    with distributed.Client(processes=False, dashboard_address=None, n_workers=2) as client:
        assert saved(executor=client) == expected


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
def test_both_tails_are_the_normal_ones_and_survive_a_file(ending, tmp_path):
    table = fc.critical_values(scaled_mean, nobs=[9, 20], process=NOISE, tail="both")
    exact = stats.norm.isf(table.alpha / 2)
    assert (abs(table.value - exact) < 4 * table.std_error).all()
    assert (abs(table.lower + exact) < 4 * table.lower_std_error).all()
    table.save(tmp_path / f"table.{ending}")
    assert fc.load_table(tmp_path / f"table.{ending}") == table
    assert table.join(table) == table


def test_a_statistic_far_from_zero_keeps_its_digits():
    table = fc.critical_values(lambda z: 1 - 1e-7 * scaled_mean(z), nobs=9, process=NOISE)
    assert (abs(table.value - 1 - 1e-7 * stats.norm.isf(table.alpha)) < 4 * table.std_error).all()
    assert table.std_error.max() < 2e-9


def test_a_count_is_never_beyond_itself():
    table = fc.critical_values(positives, nobs=20, alpha=0.05, process=NOISE, tail="both")
    assert 5.99 < table.lower[0] <= 6
    assert 14 <= table.value[0] < 14.01
    law = fc.null_distribution(positives, nobs=20, process=NOISE, tail="lower")
    exact = stats.binom.cdf(6, 20, 0.5)
    assert abs(law.pvalue(6) - exact) < 4 * np.sqrt(exact / law.reps)


def test_a_two_sided_distribution():
    law = fc.null_distribution(scaled_mean, nobs=9, process=NOISE, tail="both")
    assert law.pvalue(-1.96) == pytest.approx(0.05, abs=8 * np.sqrt(0.025 / law.reps))
    assert law.interval(0.05) == pytest.approx((-1.96, 1.96), abs=4 * 0.006)


@pytest.mark.parametrize(("tail", "cuts"), [("upper", (-99, 1.6449)), ("both", (-1.96, 1.96))])
def test_power_is_the_normal_one_and_its_error_counts_the_thresholds(tail, cuts):
    shifted = fc.LevelShift(0, level=0.5)
    rates = partial(fc.rejection_rates, scaled_mean, shifted, nobs=16, alpha=0.05, null=NOISE)
    exact = stats.norm.cdf(cuts[0] - 2) + stats.norm.sf(cuts[1] - 2)
    rough, fine = rates(tail=tail, null_reps=999), rates(tail=tail)
    for table in (rough, fine):
        assert abs(table.value[0] - exact) < 4 * table.std_error[0]
    assert rough.std_error[0] > 3 * fine.std_error[0]


def test_an_exception_is_one_error_and_keeps_the_finished_blocks(tmp_path):
    budget = [400]

    def fragile(z):
        budget[0] -= 1
        return scaled_mean(z) / (1 if budget[0] > 0 else 1 // 0)

    run = partial(fc.critical_values, fragile, nobs=30, reps=400_000, checkpoint=tmp_path)
    with pytest.raises(fc.InputError, match=r"fragile failed .* ZeroDivisionError") as caught:
        run()
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.block")}
    assert kept
    budget[0] = 10**9
    assert run() == run(checkpoint=None)
    assert all(path.stat().st_mtime_ns == time for path, time in kept.items())


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_exception_in_a_cfunc_is_no_zero():
    def fragile(z, n):
        if z[0] > 3.5:
            raise ValueError("too large")
        return max(z[0], 0.0)

    with pytest.raises(fc.InputError, match=r"fragile failed .* too large"):
        fc.critical_values(compiled(fragile), nobs=5, process=NOISE)
    with pytest.raises(fc.InputError, match="must have the signature"):
        fc.critical_values(compiled(lambda x: x, "float64(float64)"), nobs=5)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda z: z.mean(), r"shape \(\)"),
        (lambda z: z.mean(axis=0), r"shape \(3,\)|two values"),
        (lambda z: z[:, :1], r"shape \(3, 1\)"),
        (lambda z: None, "NoneType"),
        (lambda z: z[:, 0] * 1j, "complex"),
        (lambda z: z[:, 0] / z.std(), "no other row"),
        (lambda z: z[:, 0] * np.nan, "only NaN"),
        (3, "name or a function"),
    ],
)
def test_a_wrong_function_is_refused_before_any_work(function, message, tmp_path):
    with pytest.raises(fc.InputError, match=message):
        fc.critical_values(function, nobs=3, checkpoint=tmp_path / "blocks")
    assert not (tmp_path / "blocks").exists()


def test_a_checkpoint_notices_every_kind_of_change(tmp_path):
    def made(source):
        exec(source, space := {"__name__": "mine", "np": np})
        return fc.critical_values(space["f"], nobs=9, reps=1000, checkpoint=tmp_path)

    source = (
        "cap = 50\nw = np.ones(9)\ndef g(x): return np.minimum(x, cap)\ndef f(z): return g(z @ w)"
    )
    assert made(source) == made(f"# a note\n\n{source}  # another")
    for old, new in [("50", "51"), ("minimum", "fmin"), ("ones(9)", "arange(9)"), ("z @", "-z @")]:
        with pytest.raises(fc.InputError, match="has changed"):
            made(source.replace(old, new))
    assert Function(partial(np.var, axis=1)).digest != Function(partial(np.var, axis=-1)).digest


def test_the_command_takes_a_function(tmp_path):
    (tmp_path / "mine.py").write_text("def last(z):\n    return z[:, -1]\n")

    def run(*words):
        command = [sys.executable, "-m", "fccm_rs", *words, "--nobs", "16", "--json"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    table = json.loads(run("table", "mine:last", "--tail", "lower", "--alpha", "0.05").stdout)
    assert abs(table["value"][0] + 4 * 1.6449) < 4 * table["std_error"][0]
    refused = run("power", "mine.py:first")
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)


def test_a_monte_carlo_test_is_the_t_test():
    z = NOISE.simulate(12, seed=3) + 0.3
    t = lambda rows: scaled_mean(rows) / rows.std(axis=1, ddof=1)  # noqa: E731
    for tail, side in [("upper", "greater"), ("lower", "less"), ("both", "two-sided")]:
        found = fc.monte_carlo_test(z, t, NOISE, tail=tail)
        exact = stats.ttest_1samp(z, 0, alternative=side).pvalue
        assert abs(found.pvalue - exact) < 4 * found.std_error


@pytest.mark.parametrize("foreign", [False, True])
def test_a_fitted_null_has_the_models_own_law(foreign):
    x = NOISE.simulate(60, seed=1)
    z = 500 + 7 * x + 3 * fc.SeasonalWalk(differences=1).simulate(60) + np.arange(60) ** 2
    fit = fc.fit_arma(z, (0, 1, 0), seasonal_order=(0, 1, 0, 4), trend="c", regressors=x)
    null = fit.to_statsmodels() if foreign else fit
    bare = z - fit.weights[0] * x
    mean = bare[4] + bare[1] - bare[0] + fit.intercept + fit.weights[0] * x[5]
    found = fc.monte_carlo_test(z, lambda rows: rows[:, 5], null)
    assert abs(found.pvalue - stats.norm.sf(z[5], mean, fit.variance**0.5)) < 4 * found.std_error
    first = fc.monte_carlo_test(z, lambda rows: rows[:, 4], null)
    assert first.critical_values[0.05] == pytest.approx(z[4])
