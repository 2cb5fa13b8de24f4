"""The packages that only some users install."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from ..errors import InputError


def import_extra(module: str, extra: str, need: str) -> ModuleType:
    """The module, or an error that states the `need` for it and names the extra that has it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(f"{need}: install the extra, fccm-rs[{extra}]") from None


def parquet() -> ModuleType:
    return import_extra("pyarrow.parquet", "parquet", "Parquet files need pyarrow")
