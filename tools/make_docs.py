"""Writes the API reference and the manual's figures: python tools/make_docs.py."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fccm_rs as fc
import numpy as np

DOCS = Path(__file__).parents[1] / "docs"
SUBJECTS = {
    "Trends and unit roots": ("unit_root",),
    "Correlation and ARMA models": ("correlation", "arma", "estimation"),
    "Identification": ("identification",),
    "Goodness of fit": ("goodness_of_fit",),
    "Forecasting": ("forecasting",),
    "Transfer functions": ("transfer",),
    "Several series": ("multivariate",),
    "Simulation": ("simulation", "reproduction", "_core"),
    "Files and reports": ("reading", "examples", "html_report"),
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
    for name in sorted(fc.__all__, key=lambda name: (name[0].isupper(), name)):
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


def figures() -> dict[str, Any]:
    """The result that each figure is the plot of."""
    gnp = np.log(fc.load_example("nelson-plosser")["gnp.r"].dropna())
    passengers, m = fc.load_example("airline")["passengers"], fc.load_example("series-m")
    right = fc.identify(np.log(passengers), (0, 1, 1), (0, 1, 1, 12))
    transfer = fc.fit_transfer(m["sales"], m["lead"])
    return {
        "trend": fc.trend_test(gnp),
        "airline-wrong": fc.identify(np.log(passengers), (0, 0, 0), (0, 1, 0, 12)),
        "airline-right": right,
        "airline-diagnosis": fc.diagnose(right.model),
        "airline-forecast": fc.forecast(passengers, 24),
        "series-m-prewhitened": fc.prewhiten(m["lead"], m["sales"]),
        "series-m-responses": transfer,
        "series-m-forecast": transfer.forecast(8),
    }


if __name__ == "__main__":
    (DOCS / "api.md").write_text(api_reference(), encoding="utf-8")
    for stem, result in figures().items():
        figure = np.ravel(result.plot())[0].figure
        figure.savefig(DOCS / "figures" / f"{stem}.png", dpi=90, metadata={"Software": None})
