"""Every test has a single call, a batch, a table, a study and a command, and they agree."""

import json

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs.goodness_of_fit import PORTMANTEAU, SPECTRAL, FitTest
from fccm_rs.studies import CATALOGUE, design_with

WALK = fc.RandomWalk(drift=0.5).simulate(80)
SERIES = fc.Arma([0.6]).simulate(80)
SYSTEM = pd.DataFrame({"a": WALK + SERIES, "b": WALK})


def options_of(name):
    options = {"order": (1, 0)} if issubclass(CATALOGUE[name], FitTest) else {}
    return options | {"nested-variance": {"larger": (2, 0)}, "hegy": {"period": 4}}.get(name, {})


def single_call(name):
    """The public function's statistic and p-value."""
    fit = fc.fit_arma(SERIES, (1, 0))
    if name == "johansen":
        found = fc.johansen_test(SYSTEM)
        return found.trace[0], found.trace_pvalues[0]
    if name in PORTMANTEAU | SPECTRAL:
        found = (fc.portmanteau_test if name in PORTMANTEAU else fc.spectral_test)(fit, name)
    elif name.startswith("chow"):
        found = fc.chow_test(fit, 40, kind=name.removeprefix("chow-"))
    elif name == "weak-exogeneity":
        found = fc.weak_exogeneity_test(fc.johansen_test(SYSTEM), "b")
    elif name == "bai-perron":
        found = fc.find_breaks(SERIES)
    else:
        data = SYSTEM if CATALOGUE[name].takes_system else SERIES
        places = {"granger": ("a", "b"), "sims": ("a", "b"), "perron": (0.5,)}.get(name, ())
        found = getattr(fc, f"{name.replace('-', '_')}_test")(data, *places, **options_of(name))
    return found.statistic, found.pvalue


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")
@pytest.mark.parametrize("name", CATALOGUE)
def test_the_call_the_batch_and_the_command_agree(name, fccm, tmp_path):
    expected = pytest.approx(single_call(name))
    data = SYSTEM if CATALOGUE[name].takes_system else pd.Series(SERIES, name="z")
    rows = fc.batch(name, {"good": data, "bad": data * 0}, **options_of(name))
    assert tuple(rows.loc["good", ["statistic", "pvalue"]]) == expected
    assert "constant" in rows.loc["bad", "error"]

    data.to_csv(tmp_path / "data.csv", index=False)
    flags = [f"--{flag}={value}" for flag, value in options_of(name).items()]
    code, out, err = fccm("test", name, tmp_path / "data.csv", "--json", *flags)
    assert code == 0, err
    found = json.loads(out)
    if name == "johansen":
        found = {"statistic": found["trace"][0], "pvalue": found["trace_pvalues"][0]}
    assert (found["statistic"], found["pvalue"]) == expected


@pytest.mark.parametrize("name", CATALOGUE)
def test_tables_and_studies_come_from_the_library_and_the_command(name, fccm, tmp_path):
    null = design_with(name, options_of(name)).null
    flags = [f"--{flag}={value}" for flag, value in options_of(name).items()]
    grid = {"nobs": 60, "alpha": 0.5, "reps": 40} | options_of(name)
    for verb, table in [
        (["table"], fc.critical_values(name, **grid)),
        (["power", "--process", null.name], fc.rejection_rates(name, null, **grid)),
    ]:
        assert np.isfinite(table.value).all()
        saved = ["--checkpoint", tmp_path / verb[0], "-o", tmp_path / "table.csv"]
        code, _, err = fccm(*verb, name, "--nobs=60", "--alpha=0.5", "--reps=40", *flags, *saved)
        assert code == 0, err
        assert fc.load_table(tmp_path / "table.csv") == table


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("granger", {"series": 3, "lags": 2}),
        ("sims", {"lags": 2}),
        ("chow-breakpoint", {"method": "asymptotic", "at": 0.3}),
        ("chow-forecast", {"method": "asymptotic", "at": 990}),
        ("weak-exogeneity", {"deterministic": "restricted-constant"}),
        ("adf", {"method": "simulate", "max_lags": 3}),
    ],
)
def test_studies_of_true_nulls_give_the_level(name, options):
    reps = 10_000
    rate = fc.rejection_rates(
        name, design_with(name, {}).null, nobs=1000, alpha=0.05, reps=reps, **options
    )
    # A simulated threshold has an error of its own, from as many draws.
    simulations = 2 if options.get("method") == "simulate" else 1
    assert abs(rate.value[0] - 0.05) < 3.5 * np.sqrt(simulations * 0.05 * 0.95 / reps)


def test_a_series_that_adjusts_is_found_not_to_be_exogenous():
    study = {"nobs": 100, "alpha": 0.05, "reps": 200}
    assert fc.rejection_rates("weak-exogeneity", fc.Stationary(), held=0, **study).value[0] > 0.9
    with pytest.raises(fc.InputError, match="cannot be studied"):
        fc.rejection_rates("weak-exogeneity", fc.Stationary(), method="simulate", **study)


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")
@pytest.mark.parametrize("name", ["tmin", "qmin", "adf", "kpss"])
def test_a_batch_simulates_as_the_single_call_does(name):
    row = fc.batch(name, [SERIES], method="simulate", reps=199, seed=3).iloc[0]
    found = getattr(fc, f"{name}_test")(SERIES, method="simulate", reps=199, seed=3)
    assert (row["pvalue"], row["reject"]) == (found.pvalue, found.reject)


def test_a_batch_differences_as_the_fit_does(airline):
    orders = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}
    row = fc.batch("ljung-box", [airline], **orders).iloc[0]
    assert (round(row["statistic"], 1), row["lags"], row["nobs"]) == (23.9, 24, 144)
