"""A user's statistic named on the command line as module:function."""

from __future__ import annotations

import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

from ..errors import InputError


def statistic_named(name: str, *, for_workers: bool) -> Any:
    """The function in module:function or file.py:function. Any other name is a test's."""
    module_name, colon, attribute = name.rpartition(":")
    if not colon:
        return name
    folder = Path.cwd()
    if module_name.endswith(".py"):
        folder, module_name = Path(module_name).resolve().parent, Path(module_name).stem
    sys.path.insert(0, str(folder))
    try:
        module = import_module(module_name)
        function = reduce(getattr, attribute.split("."), module)
    except Exception as error:
        raise InputError(f"{name} cannot be loaded: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(str(folder))
    if for_workers and Path(module.__file__ or "").parent == folder:
        # Workers on other machines lack the user's own file, so its code goes with each task.
        import_module("cloudpickle").register_pickle_by_value(module)
    return function
