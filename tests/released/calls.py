"""The calls whose results, as written by the released build, are kept in `tests/data/c482e27`.

To record them, run this file with that build installed: python tests/released/calls.py FOLDER.
"""

import json
import lzma
import pickle
import pkgutil
import sys
import warnings
from pathlib import Path

import fccm_rs as fc
import numpy as np
import typer.main
from fccm_rs.cli import app

STUDIES = {
    "ta": {},
    "tmin": {"form": "ljung-box"},
    "qmin": {"order": (1, 0)},
    "adf": {"trend": "ct"},
    "dfgls": {"method": "bootstrap", "draws": 19},
    "pp": {},
    "kpss": {},
    "zivot-andrews": {},
    "trend": {"draws": 19},
    "johansen": {},
    "engle-granger": {},
    "ljung-box": {"order": (1, 0)},
    "fccm": {"order": (1, 0)},
    "anderson": {"draws": 19},
    "gaussian-arma": {"draws": 19},
    "spectral-variance": {"order": (1, 0), "draws": 19},
    "nested-variance": {"larger": (2, 0), "draws": 19},
}
"""A test of each kind, with its options."""


def rates(test, **settings):
    of_levels = test in ("ta", "tmin", "qmin", "trend", "johansen", "engle-granger")
    process = fc.RandomWalk() if of_levels else fc.Stationary(fc.Arma([0.7]))
    grid = {"nobs": 40, "alpha": [0.1, 0.05], "reps": 64} | settings
    return fc.rejection_rates(test, process, **grid, **STUDIES[test])


def results():
    """One result or more of every public class."""
    gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    changes = gnp.diff().dropna()
    sales = fc.load_example("series-m")[:60]
    denmark = fc.load_example("denmark")
    fit = fc.fit_arma(gnp, (1, 1, 0))
    lead = fc.Input(sales["lead"], delay=3, numerator=0, denominator=1)
    transfer = fc.fit_transfer(sales["sales"], [lead, fc.Input.pulse(30)], (0, 1, 1))
    johansen = fc.johansen_test(denmark, 1, "restricted-constant", period=4)
    table = fc.critical_values("tmin", nobs=[30, 50, 100], reps=2000)
    study = {"nobs": 30, "reps": 100, "tests": ["ta"], "processes": ["random-walk"]}
    return {
        "acf": fc.acf(changes),
        "adf": fc.adf_test(gnp, "ct"),
        "arma": fc.Arma([0.5], [0.2], [0.1], period=4),
        "box_cox": fc.choose_box_cox(np.exp(gnp)),
        "chow": fc.chow_test(fit, "1946", reps=99),
        "diagnosis": fc.diagnose(fit, reps=99),
        "distributed_lag": fc.distributed_lag(sales["sales"], sales["lead"]),
        "engle_granger": fc.engle_granger_test(denmark, lags=1),
        "exogeneity": fc.weak_exogeneity_test(johansen, "LRM", rank=1, reps=99),
        "fit": fit,
        "forecast": fc.forecast(np.exp(gnp), 3, order=(1, 1, 0), transform="log"),
        "granger": fc.granger_test(denmark.diff().dropna(), "LRY", "LRM"),
        "identification": fc.identify(fit),
        "input": fc.Input.step(12, denominator=1),
        "integration": fc.integration_order(gnp),
        "johansen": johansen,
        "matrices": fc.cross_correlation_matrices(denmark.diff().dropna(), 2),
        "null_distribution": fc.null_distribution("adf", nobs=30, reps=2000),
        "periodogram": fc.periodogram(fit),
        "portmanteau": fc.portmanteau_test(fit),
        "prewhitening": fc.prewhiten(sales["lead"], sales["sales"]),
        "processes": [
            fc.RandomWalk(drift=0.1),
            fc.LinearTrend(),
            fc.LevelShift(2),
            fc.Stationary(innovations="t3"),
        ],
        "qmin": fc.qmin_test(gnp, (1, 0), reps=99),
        "report": fc.report(gnp, steps=2),
        "reproduction": fc.reproduce("4.14", quick=True),
        "spectral": fc.spectral_test(fit, reps=99),
        "study": fc.run_study(study),
        "surface": table.fit_surface(),
        "ta": fc.ta_test(gnp),
        "table": table,
        "tmin": fc.tmin_test(gnp),
        "transfer": transfer,
        "transfer_forecast": transfer.forecast(4),
        "transforms": [fc.BoxCox(0.5), fc.Tukey(2), fc.Logit(), fc.Anscombe()],
        "trend": fc.trend_test(gnp, reps=99),
        "trend_diagnostic": fc.trend_diagnostic(gnp),
        "volatility": fc.fit_volatility(changes, "garch"),
        "zivot_andrews": fc.zivot_andrews_test(gnp, "c", 8),
    }


def described(result):
    return result.to_dict() if hasattr(result, "to_dict") else repr(result)


def flags():
    """Each verb's flags and arguments."""
    return {
        verb: sorted(flag for one in command.params for flag in one.opts + one.secondary_opts)
        for verb, command in typer.main.get_command(app).commands.items()
    }


def record(folder):
    found = results()
    modules = [module.name for module in pkgutil.walk_packages(fc.__path__, "fccm_rs.")]
    facts = {
        "flags": flags(),
        "homes": {name: getattr(fc, name).__module__ for name in fc.__all__},
        "modules": modules,
        "results": {name: described(result) for name, result in found.items()},
    }
    (folder / "results.pickle.xz").write_bytes(lzma.compress(pickle.dumps(found)))
    (folder / "release.json.xz").write_bytes(lzma.compress(json.dumps(facts).encode()))
    for test in STUDIES:
        rates(test, checkpoint=folder / test).save(folder / f"{test}.csv")
        (folder / test / ".lock").unlink()


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.FccmWarning)
    record(Path(sys.argv[1]))
