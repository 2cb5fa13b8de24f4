"""What each release offered still works. `tools/check_api.py` guards names and arguments."""

import importlib
import json
import lzma
import pickle
import shutil
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.results import OnDemand
from fccm_rs.simulation import _function
from fccm_rs.studies import CATALOGUE
from matplotlib import pyplot

from released import calls, own_statistics

DATA = Path(__file__).parents[1] / "data"
RELEASES = [commit[:7] for commit in Path(__file__).with_name("releases.txt").read_text().split()]
FACTS = {
    release: json.loads(lzma.decompress((DATA / release / "release.json.xz").read_bytes()))
    for release in RELEASES
}
BASES = {fc.RegressionFit, fc.TestResult, fc.Transform, fc.VectorFit}
"""Public classes of which only subclasses are ever made."""

each_release = pytest.mark.parametrize("release", RELEASES)


def recorded(names):
    """The pairs of a release and one of these checkpoints that it wrote."""
    return [(r, name) for r in RELEASES for name in names if (DATA / r / name).is_dir()]


@cache
def pickle_of(release):
    return lzma.decompress((DATA / release / "results.pickle.xz").read_bytes())


def pickled(release):
    return pickle.loads(pickle_of(release))


def copied(release, name, tmp_path):
    return shutil.copytree(DATA / release / name, tmp_path / "blocks")


def written(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("*.block")}


def depends_on_a_choice(above):
    """Whether the keys here follow from a level, a test or a model that the library chose."""
    match above:
        case (*_, "steps", "joint" | "critical_values"):
            return True
        case (*_, "model" | "null_model" | "trend_model", "params" | "std_errors" | "pvalues"):
            return True
        case ("automatic_forecast" | "combined_forecast", "diagnosis", "checks"):
            return True
    return False


def paths(value, above=()):
    """Every key of nested dictionaries, with the keys above it."""
    if isinstance(value, list):
        return {above, *(path for item in value for path in paths(item, above))}
    if not isinstance(value, dict) or depends_on_a_choice(above):
        return {above}
    return {above, *(path for key, item in value.items() for path in paths(item, (*above, key)))}


def held_by(result, released):
    """`released` less the fields that a pickle leaves out, to be worked out when they are read."""
    if isinstance(released, list) and isinstance(result, list | tuple):
        return [held_by(*pair) for pair in zip(result, released, strict=True)]
    if not isinstance(released, dict) or not is_dataclass(result):
        return released
    return {
        key: held_by(vars(result).get(key), item)
        for key, item in released.items()
        if key in vars(result) or not isinstance(getattr(type(result), key, None), OnDemand)
    }


def without_additions(value, released):
    """`value` less the keys that later releases added."""
    if isinstance(released, dict):
        return {key: without_additions(value[key], item) for key, item in released.items()}
    if isinstance(released, list):
        return [without_additions(*pair) for pair in zip(value, released, strict=True)]
    return value


@each_release
def test_every_module_imports_under_its_old_path(release):
    for name in FACTS[release]["modules"]:
        importlib.import_module(name)
    for name, home in FACTS[release]["homes"].items():
        assert getattr(importlib.import_module(home), name) is getattr(fc, name)


@each_release
def test_no_flag_is_gone(release):
    flags = calls.flags()
    gone = {verb: set(old) - set(flags[verb]) for verb, old in FACTS[release]["flags"].items()}
    assert gone == {verb: set() for verb in gone}


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.FccmWarning")
def test_every_public_class_has_a_call_and_no_key_of_its_result_is_gone():
    results = calls.results()
    public = [getattr(fc, name) for name in fc.__all__]
    classes = {one for one in public if isinstance(one, type) and not issubclass(one, Exception)}
    groups = [result if isinstance(result, list) else [result] for result in results.values()]
    assert classes - BASES - {type(result) for group in groups for result in group} == set()

    fresh = paths({name: calls.described(result) for name, result in results.items()})
    gone = {release: paths(FACTS[release]["results"]) - fresh for release in RELEASES}
    assert gone == {release: set() for release in RELEASES}


def test_every_test_in_the_catalogue_has_a_study():
    assert set(calls.STUDIES) == set(CATALOGUE)


@pytest.mark.parametrize(
    ("release", "name"), [(r, name) for r in RELEASES for name in FACTS[r]["results"]]
)
def test_a_pickled_result_opens_whole(release, name):
    result, released = pickled(release)[name], FACTS[release]["results"][name]
    held = held_by(result, released)
    opened = calls.described(result)
    assert without_additions(opened, held) == held
    assert paths(released) - paths(opened) == set()
    if hasattr(result, "summary"):
        assert result.summary()
    if hasattr(result, "plot"):
        figure = np.ravel(result.plot())[0].figure
        pyplot.close(figure)


@each_release
def test_pickled_results_can_be_worked_with(release):
    stored = pickled(release)
    ahead = stored["transfer"].forecast(4)
    assert np.allclose(ahead.mean, stored["transfer_forecast"].mean)
    # The estimates' share of the error now comes from the Hessian.
    assert np.allclose(ahead.std_error, stored["transfer_forecast"].std_error, rtol=0.01)
    assert fc.diagnose(stored["transfer"]).checks
    assert fc.portmanteau_test(stored["fit"]).pvalue == pytest.approx(stored["portmanteau"].pvalue)
    assert np.allclose(stored["fit"].to_statsmodels().params.iloc[1], stored["fit"].coefficients)
    assert np.allclose(stored["fit"].params["ar1"], stored["fit"].coefficients)
    assert np.allclose(stored["forecast"].interval(0.05)[0], stored["forecast"].lower)
    again = fc.weak_exogeneity_test(stored["johansen"], "LRM", rank=1, reps=99)
    assert again.statistic == pytest.approx(stored["exogeneity"].statistic)


@pytest.mark.parametrize(("release", "test"), recorded(calls.STUDIES))
def test_a_stored_study_opens_resumes_and_is_what_we_would_make(release, test, tmp_path):
    table, folder = fc.load_table(DATA / release / f"{test}.csv"), copied(release, test, tmp_path)
    before = written(folder)
    resumed = calls.rates(test, checkpoint=folder)
    assert written(folder) == before
    assert (resumed.value.tolist(), resumed.options) == (table.value.tolist(), table.options)
    if table.options.get("revision", 1) == CATALOGUE[test].revision:
        assert len(table.join(calls.rates(test, nobs=41))) == 2 * len(table)
        # A fit may be polished, so the first release alone holds tests of fits to their decisions.
        if release == RELEASES[0] or "order" not in table.options:
            assert table.value.tolist() == calls.rates(test).value.tolist()
        return
    with pytest.raises(fc.InputError, match="has been corrected since"):
        calls.rates(test, nobs=41, checkpoint=folder)
    with pytest.raises(fc.InputError, match="cannot be joined"):
        table.join(calls.rates(test, nobs=41))
    assert written(folder) == before


@pytest.mark.parametrize(("release", "name"), recorded(calls.TABLES))
@pytest.mark.parametrize("ending", calls.FORMATS)
def test_a_table_opens_whole_in_each_format(release, name, ending):
    table, released = fc.load_table(DATA / release / f"{name}.{ending}"), FACTS[release]["tables"]
    assert without_additions(table.to_dict(), released[name]) == released[name]


@pytest.mark.parametrize(("release", "name"), recorded(calls.TABLES))
def test_a_half_finished_checkpoint_ends_in_the_released_table(release, name, tmp_path):
    table, folder = fc.load_table(DATA / release / f"{name}.csv"), copied(release, name, tmp_path)
    before = written(folder)
    resumed = calls.TABLES[name](checkpoint=folder)
    new = written(folder).items() - before.items()
    assert min(int(path.name.split("-")[1]) for path, _ in new) == calls.TABLE_REPS // 2
    # On another processor a draw may fall in the next bin, which is 0.1% away.
    assert resumed.value == pytest.approx(table.value, rel=1e-3)


@pytest.fixture(params=["this Python", "another Python"])
def any_python(request, monkeypatch):
    """A function's digest is of its instructions, which each version of Python compiles anew."""
    if request.param == "another Python":
        monkeypatch.setattr(_function, "fingerprint", lambda _: "of other instructions")


@pytest.mark.usefixtures("any_python")
@pytest.mark.parametrize(("release", "name"), recorded(["own-numpy", "own-count", "own-rates"]))
def test_a_functions_checkpoint_resumes(release, name, tmp_path):
    folder, half = copied(release, name, tmp_path), calls.TABLE_REPS // 2
    before = written(folder)
    assert calls.TABLES[name](reps=half, checkpoint=folder) == calls.TABLES[name](reps=half)
    assert written(folder) == before


@pytest.mark.usefixtures("any_python")
@pytest.mark.parametrize(("release", "name"), recorded(["own-numpy"]))
def test_a_functions_checkpoint_refuses_a_change_in_the_tail(release, name, tmp_path, monkeypatch):
    # Two stored draws are below −10, and neither is among the first values that a block lists.
    floored = SimpleNamespace(minimum=lambda values, cap: values.clip(-10, cap))
    monkeypatch.setattr(own_statistics, "np", floored)
    with pytest.raises(fc.InputError, match="come out differently"):
        calls.TABLES[name](checkpoint=copied(release, name, tmp_path))
