"""Writes the manual's three reference pages and its figures: python tools/make_docs.py."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

import fccm_rs as fc
import numpy as np
import typer.main
from fccm_rs.cli import app
from fccm_rs.cli._data import READING
from fccm_rs.simulation import AUTOMATIC, Design
from fccm_rs.studies import CATALOGUE

DOCS = Path(__file__).parents[1] / "docs"
SUBJECTS = {
    "Trends and unit roots": ("unit_root",),
    "Forecast, diagnose and report": ("workflows",),
    "Correlation and ARMA models": ("correlation", "arma", "estimation"),
    "Identification": ("identification",),
    "Goodness of fit": ("goodness_of_fit",),
    "Transforms and volatility": ("forecasting",),
    "Transfer functions": ("transfer",),
    "Several series": ("multivariate",),
    "Simulation": ("simulation", "studies", "reproduction", "_core"),
    "Files": ("reading",),
    "Results and errors": ("results", "errors"),
}
_PREAMBLE = """# API reference

Everything here is an attribute of `fccm_rs`. `make docs` writes this page from the docstrings.

Every result is a frozen, picklable dataclass with `summary()`, a notebook view and `to_dict()`,
which is strict JSON. Wherever they appear, `reps` is the number of draws, `seed` has a fixed
default so that a call repeats, `threads` caps the cores, and `progress` turns the bar on or off.
A series is a list, an array, or a pandas or polars Series; in a matrix, time runs down the rows.
"""


def _signature(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return name + text.replace("<factory>", "...")


def _markdown(docstring: str) -> str:
    """The docstring with its attributes as a list and its example fenced."""
    prose, _, example = docstring.partition(">>> ")
    prose, _, attributes = prose.partition("Attributes\n----------\n")
    attributes = re.sub(r"^(\w.*)\n    ", r"- `\1`: ", attributes, flags=re.M)
    fenced = f"```python\n>>> {example}\n```" if example else ""
    return "\n\n".join(filter(None, [prose.strip(), attributes.strip(), fenced]))


def _members(kind: type) -> Iterator[str]:
    for name, member in vars(kind).items():
        function = (
            getattr(member, "fget", None) or getattr(member, "func", None) or getattr(kind, name)
        )
        if not name.startswith("_") and inspect.isroutine(function) and function.__doc__:
            called = _signature(name, function) if callable(getattr(kind, name)) else name
            text = (inspect.getdoc(function) or "").partition(">>> ")[0]
            yield f"- `.{called}`: {' '.join(text.split())}"


def _entry(name: str) -> str:
    value = getattr(fc, name)
    parts = [f"### {name}"]
    if not inspect.isclass(value) or not (
        hasattr(value, "summary") or issubclass(value, Exception)
    ):
        parts.append(f"`{_signature(name, value)}`")
    parts.append(_markdown(inspect.getdoc(value) or ""))
    if inspect.isclass(value):
        parts.append("\n".join(_members(value)))
    return "\n\n".join(filter(None, parts))


def api_reference() -> str:
    """Every public name under its subject, functions first."""
    home = {module: subject for subject, modules in SUBJECTS.items() for module in modules}
    names: dict[str, list[str]] = {subject: [] for subject in SUBJECTS}
    for name in sorted(vars(fc)["__all__"], key=lambda name: (name[0].isupper(), name)):
        names[home[getattr(fc, name).__module__.split(".")[1]]].append(name)
    index = [
        f"- **{subject}**: " + ", ".join(f"[{n}](#{n.lower()})" for n in group if n.islower())
        for subject, group in names.items()
        if group[0].islower()
    ]
    sections = [
        f"## {subject}\n\n" + "\n\n".join(map(_entry, group)) for subject, group in names.items()
    ]
    return "\n\n".join([_PREAMBLE.strip(), "\n".join(index), *sections]) + "\n"


_TESTS = """# The tests by name

`batch`, `critical_values`, `null_distribution`, `rejection_rates` and study files take each of
these names, as do `fccm test`, `fccm table` and `fccm power`. The options are keywords in Python
and flags in a shell. The first method is the default. `make docs` writes this page from the tests'
descriptions.

| Name | Test | Data | Methods | Lags | Options and their defaults |
|---|---|---|---|---|---|
"""
_TESTS_NOTES = """
- A table of critical values has 0 lags where the test would search for them, unless it is given
  `lags`, `max_lags` or `select`. Tables and studies of several series have 0 lags, or 1 for
  causality.
- A study cannot use the methods marked *, whose draws need a fit made in Python. So a study of
  "weak-exogeneity" is asymptotic.
- A test of a fit takes its default lags from the season of `seasonal_order` or `period`. The single
  call also reads a season from the dates.

| Option | Meaning |
|---|---|
"""


def _test_row(test: type[Design]) -> str:
    design = test.of(**{"larger": (1, 0)} if test.name == "nested-variance" else {})
    methods = sorted(test.methods, key=lambda method: method != (design.method or "simulate"))
    rule = design.lag_rule
    lags = "none" if rule.least is None else "chosen" if rule.default == AUTOMATIC else rule.default
    unused = ["method"] if test.name == "nested-variance" else ["method", "larger"]
    options = [f"`{one.name}={one.default!r}`" for one in fields(test) if one.name not in unused]
    cells = [
        f"`{test.name}`",
        test.title,
        "several series" if test.takes_system else "a series",
        ", ".join(name + ("\\*" if name in test.single_methods else "") for name in methods),
        str(lags),
        ", ".join(options),
    ]
    return f"| {' | '.join(cells)} |\n"


def catalogue_page() -> str:
    """Every test in the catalogue, with its options."""
    meanings = {one.name: one.metadata["meaning"] for t in CATALOGUE.values() for one in fields(t)}
    options = [f"| `{name}` | {meaning} |\n" for name, meaning in sorted(meanings.items())]
    return "".join([_TESTS, *map(_test_row, CATALOGUE.values()), _TESTS_NOTES, *options])


def command_reference() -> str:
    """Every verb with its examples and its flags. The reading flags are listed once."""
    group: Any = typer.main.get_command(app)
    reading = {"file", *READING}
    of_tests = {one.name for test in CATALOGUE.values() for one in fields(test)}

    def table(flags: list[Any]) -> str:
        rows = ["| Flag | Meaning |", "|---|---|"]
        for flag in flags:
            spellings = (
                flag.opts + flag.secondary_opts if flag.opts[0][0] == "-" else [flag.metavar]
            )
            rows.append(f"| `{'`, `'.join(spellings)}` | {flag.help} |")
        return "\n".join(rows)

    parts = [
        "# The command",
        "Results go to standard output, and notes to standard error. Bad input gives one line and "
        "exit code 2.\n`make docs` writes this page from `fccm VERB --help`.",
    ]
    for name, verb in group.commands.items():
        summary, _, examples = inspect.cleandoc(verb.help).partition("\n\n")
        commands = "\n".join(re.findall(r"fccm .*", examples))
        takes_options = any(flag.name == "draws" for flag in verb.params)
        listed = reading | of_tests if takes_options else reading
        parts += [f"## fccm {name}", summary, f"```sh\n{commands}\n```"]
        parts.append(table([flag for flag in verb.params if flag.name not in listed]))
        if takes_options:
            parts.append("It also takes [the test's own options](tests.md) as flags.")
        if any(flag.name == "file" for flag in verb.params):
            parts.append("It also takes [FILE and the reading flags](#reading-a-file).")
    shared = [flag for flag in group.commands["trend"].params if flag.name in reading]
    return "\n\n".join([*parts, "## Reading a file", table(shared)]) + "\n"


PAGES = {"api.md": api_reference, "tests.md": catalogue_page, "commands.md": command_reference}


def figures() -> dict[str, Any]:
    """The result that each figure is the plot of."""
    passengers, m = fc.load_example("airline")["passengers"], fc.load_example("series-m")
    right = fc.identify(np.log(passengers), (0, 1, 1), (0, 1, 1, 12))
    transfer = fc.fit_transfer(m["sales"], m["lead"])
    return {
        "trend": fc.trend_test(fc.load_example("nile")),
        "airline-wrong": fc.identify(np.log(passengers), (0, 0, 0), (0, 1, 0, 12)),
        "airline-right": right,
        "airline-diagnosis": fc.diagnose(right.model),
        "airline-forecast": fc.forecast(passengers, 24),
        "backtest": fc.backtest(passengers, 12),
        "series-m-prewhitened": fc.prewhiten(m["lead"], m["sales"]),
        "series-m-responses": transfer,
        "series-m-forecast": transfer.forecast(8),
        "responses": fc.fit_var(m.diff().dropna()).responses(10, structural=True),
    }


if __name__ == "__main__":
    for page, text in PAGES.items():
        (DOCS / page).write_text(text(), encoding="utf-8")
    for stem, result in figures().items():
        figure = np.ravel(result.plot())[0].figure
        figure.savefig(DOCS / "figures" / f"{stem}.png", dpi=90, metadata={"Software": None})
