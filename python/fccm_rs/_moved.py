"""Released modules under their old paths, for older programs and their pickles."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Where each released module's names are now. A module that is not listed only gained an
# underscore: `simulation.table` is `simulation._table`.
MOVED = {
    "_dates": "_base.calendar",
    "_files": "_base.files",
    "_index": "_base.index",
    "_report": "_base.text",
    "_validation": "_base.validation",
    "cli.diagnose": "cli._models",
    "cli.forecast": "cli._models",
    "cli.identify": "cli._models",
    "cli.report": "cli._models",
    "cli.reproduce": "cli._studies",
    "cli.trend": "cli._test",
    "estimation.bridge": "estimation._bridge estimation",
    "estimation.fit": "estimation",
    "examples": "reading._examples",
    "forecasting.forecast": "workflows._forecast",
    "forecasting.projection": "estimation",
    "goodness_of_fit.designs": "goodness_of_fit",
    "goodness_of_fit.diagnose": "workflows._diagnose goodness_of_fit",
    "goodness_of_fit.rivera": "goodness_of_fit",
    "goodness_of_fit.spectral": "goodness_of_fit._spectral goodness_of_fit._periodogram",
    "goodness_of_fit.stability": "goodness_of_fit._chow",
    "html_report": "workflows._report",
    "identification.theory": "correlation",
    "identification.trend": "unit_root._diagnostic",
    "multivariate.designs": "multivariate",
    "multivariate.johansen": "multivariate._johansen multivariate._vecm",
    "multivariate.johansen_null": "multivariate._vecm",
    "multivariate.result": "multivariate._system_test",
    "reading._timeline": "reading._time_columns",
    "reading._words": "_base.column_names",
    "reading.date_forms": "_base.date_forms",
    "reading.dates": "_base.date_columns",
    "reading.sheet": "reading",
    "reading.timeline": "reading._time_columns",
    "reading.words": "_base.column_names",
    "simulation.batch": "studies._batch",
    "simulation.blocks": "studies._blocks",
    "simulation.cells": "studies._cells",
    "simulation.checkpoint": "studies._checkpoint",
    "simulation.designs": "simulation._design studies._catalogue goodness_of_fit",
    "simulation.distribution": "studies._distribution",
    "simulation.null": "simulation._draws",
    "simulation.run": "studies._run",
    "simulation.storage": "simulation._storage simulation._table",
    "simulation.studies": "studies._tables",
    "simulation.study_file": "studies._study_file",
    "unit_root.classical": "unit_root",
    "unit_root.classical_designs": "unit_root",
    "unit_root.classical_null": "unit_root._classical",
    "unit_root.classical_results": "unit_root._result unit_root._zivot_andrews",
    "unit_root.fccm": "unit_root._ta unit_root._tmin unit_root._rule",
    "unit_root.fccm_designs": "unit_root",
    "unit_root.fccm_null": "unit_root._ta",
    "unit_root.seasons": "unit_root",
    "unit_root.verdict": "unit_root",
}


class _OldModule(ModuleType):
    """Looks each name up in the modules that took this one's place."""

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("__") and self.__spec__:
            for home in map(import_module, self.__spec__.loader_state):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Importing `transfer.prewhiten` puts it in place of the package's own `prewhiten`."""
        return getattr(self, self.__name__.rpartition(".")[2])(*args, **kwargs)


class OldPaths:
    """The finder and loader of those modules. Python asks it only after failing to find a file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        root, _, old = name.partition(".")
        if root != "fccm_rs":
            return None
        package, _, module = name.rpartition(".")
        homes = [f"{root}.{home}" for home in MOVED.get(old, "").split()]
        if not homes and f"{package}._{module}" in sys.modules:
            homes = [f"{package}._{module}"]
        return ModuleSpec(name, self, loader_state=homes) if homes else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass
