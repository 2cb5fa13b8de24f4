"""Every example in the docstrings, the manual and the verbs' help is run."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
from pathlib import Path

import fccm_rs as fc
import pytest
from fccm_rs.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(fc.__path__, "fccm_rs.")]
VERBS = [command.name for command in app.registered_commands]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")
def test_docstring_examples():
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) > 0


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples_in_the_manual(page):
    text = "\n".join(blocks(page, "pycon"))
    example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example).failed == 0


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands_in_the_manual_print_what_it_shows(page, fccm):
    Path("study.toml").write_text("".join(blocks(page, "toml")), "utf-8")
    text = "".join(blocks(page, "console"))
    for command, shown in re.findall(r"^\$ fccm (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        code, out, err = fccm(*shlex.split(command))
        assert code == 0, err
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown or "...", out, flags), out


@pytest.mark.parametrize("verb", VERBS)
def test_help_examples(verb, fccm):
    examples = re.findall(r"^ +fccm (.*)$", fccm(verb, "--help")[1], re.M)
    assert examples
    for example in examples:
        code, out, err = fccm(*shlex.split(example))
        assert (code, bool(out)) == (0, True), err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_exists_and_is_documented():
    assert [name for name in fc.__all__ if not getattr(fc, name).__doc__] == []


def test_the_reference_pages_are_up_to_date():
    for page, text in runpy.run_path(str(ROOT / "tools" / "make_docs.py"))["PAGES"].items():
        assert (ROOT / "docs" / page).read_text("utf-8") == text(), "run make docs"
