"""Writes the outcomes of `calls` to a folder. `tools/record_release.py` runs it under a release."""

import json
import lzma
import pickle
import pkgutil
import sys
import warnings
from pathlib import Path

import fccm_rs as fc

from released import calls


def record(folder):
    for test in calls.STUDIES:
        calls.rates(test, checkpoint=folder / test).save(folder / f"{test}.csv")
    tables = {name: tabulate() for name, tabulate in calls.TABLES.items()}
    for name, tabulate in calls.TABLES.items():
        tabulate(reps=calls.TABLE_REPS // 2, checkpoint=folder / name)
        for ending in calls.FORMATS:
            tables[name].save(folder / f"{name}.{ending}")
    for lock in folder.glob("*/.lock"):
        lock.unlink()

    results = calls.results()
    facts = {
        "flags": calls.flags(),
        "homes": {name: getattr(fc, name).__module__ for name in fc.__all__},
        "modules": [module.name for module in pkgutil.walk_packages(fc.__path__, "fccm_rs.")],
        "results": {name: calls.described(result) for name, result in results.items()},
        "tables": {name: table.to_dict() for name, table in tables.items()},
    }
    (folder / "results.pickle.xz").write_bytes(lzma.compress(pickle.dumps(results)))
    (folder / "release.json.xz").write_bytes(lzma.compress(json.dumps(facts).encode()))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.FccmWarning)
    record(Path(sys.argv[1]))
