"""What commit c482e27 released still works. `tools/check_api.py` guards names and arguments."""

import importlib
import json
import lzma
import pickle
import shutil
from pathlib import Path

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.studies import CATALOGUE
from matplotlib import pyplot

from released import calls

FOLDER = Path(__file__).parents[1] / "data" / "c482e27"
RELEASE = json.loads(lzma.decompress((FOLDER / "release.json.xz").read_bytes()))


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(lzma.decompress((FOLDER / "results.pickle.xz").read_bytes()))


def paths(value, above=()):
    """Every key of nested dictionaries, with the keys above it."""
    if isinstance(value, list):
        return {above, *(path for item in value for path in paths(item, above))}
    # The keys of these depend on the level and on the test that was made.
    if not isinstance(value, dict) or above[-2:] in (
        ("steps", "joint"),
        ("steps", "critical_values"),
    ):
        return {above}
    return {above, *(path for key, item in value.items() for path in paths(item, (*above, key)))}


def without_additions(value, released):
    """`value` less the keys that later releases added."""
    if isinstance(released, dict):
        return {key: without_additions(value[key], item) for key, item in released.items()}
    if isinstance(released, list):
        return [without_additions(*pair) for pair in zip(value, released, strict=True)]
    return value


def test_every_module_imports_under_its_old_path():
    for name in RELEASE["modules"]:
        importlib.import_module(name)
    for name, home in RELEASE["homes"].items():
        assert getattr(importlib.import_module(home), name) is getattr(fc, name)


def test_no_flag_is_gone():
    flags = calls.flags()
    gone = {verb: set(old) - set(flags[verb]) for verb, old in RELEASE["flags"].items()}
    assert gone == {verb: set() for verb in gone}


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.FccmWarning")
def test_no_key_of_a_result_is_gone():
    fresh = {name: calls.described(result) for name, result in calls.results().items()}
    assert paths(RELEASE["results"]) - paths(fresh) == set()


@pytest.mark.parametrize("name", RELEASE["results"])
def test_a_pickled_result_opens_whole(name, stored):
    result, released = stored[name], RELEASE["results"][name]
    assert without_additions(calls.described(result), released) == released
    if hasattr(result, "summary"):
        assert result.summary()
    if hasattr(result, "plot"):
        figure = np.ravel(result.plot())[0].figure
        pyplot.close(figure)


def test_pickled_results_can_be_worked_with(stored):
    ahead = stored["transfer"].forecast(4)
    assert np.allclose(ahead.mean, stored["transfer_forecast"].mean)
    # The estimates' share of the error now comes from the Hessian.
    assert np.allclose(ahead.std_error, stored["transfer_forecast"].std_error, rtol=0.01)
    assert fc.diagnose(stored["transfer"]).checks
    assert fc.portmanteau_test(stored["fit"]).pvalue == pytest.approx(stored["portmanteau"].pvalue)
    assert np.allclose(stored["fit"].to_statsmodels().params.iloc[1], stored["fit"].coefficients)
    assert np.allclose(stored["forecast"].interval(0.05)[0], stored["forecast"].lower)
    again = fc.weak_exogeneity_test(stored["johansen"], "LRM", rank=1, reps=99)
    assert again.statistic == pytest.approx(stored["exogeneity"].statistic)


@pytest.mark.parametrize("test", calls.STUDIES)
def test_a_stored_study_opens_resumes_and_is_what_we_would_make(test, tmp_path):
    table, folder = fc.load_table(FOLDER / f"{test}.csv"), tmp_path / "blocks"
    shutil.copytree(FOLDER / test, folder)
    written = {path: path.stat().st_mtime_ns for path in folder.glob("*.block")}
    resumed = calls.rates(test, checkpoint=folder)
    assert {path: path.stat().st_mtime_ns for path in folder.glob("*.block")} == written
    assert (resumed.value.tolist(), resumed.options) == (table.value.tolist(), table.options)
    if CATALOGUE[test].revision == 1:
        assert table.value.tolist() == calls.rates(test).value.tolist()
        assert len(table.join(calls.rates(test, nobs=41))) == 2 * len(table)
        return
    with pytest.raises(fc.InputError, match="has been corrected since"):
        calls.rates(test, nobs=41, checkpoint=folder)
    with pytest.raises(fc.InputError, match="cannot be joined"):
        table.join(calls.rates(test, nobs=41))
    assert {path: path.stat().st_mtime_ns for path in folder.glob("*.block")} == written
