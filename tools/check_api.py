"""Fails if a released name, argument or field is gone: python tools/check_api.py.

It reads the released source from git, so it needs a clone with its history.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import griffe
from releases import ROOT, export, released_commits


def public_api(source: Path) -> griffe.Module:
    """A module that holds the attributes of `fccm_rs`, and none of its submodules."""
    package = griffe.load(
        "fccm_rs", search_paths=[source], resolve_aliases=True, allow_inspection=False
    )
    api = griffe.Module("fccm_rs")
    for name, member in package.members.items():
        if isinstance(member, griffe.Alias) and member.target_path.startswith("fccm_rs."):
            api.set_member(name, griffe.Alias(name, member.final_target))
            api[name].public = not name.startswith("_")
    return api


def is_private_constructor(changed: griffe.Object | griffe.Alias, released: griffe.Module) -> bool:
    """Whether this makes a result that users could never make, since it took private fields."""
    if changed.name != "__init__" or changed.parent is None:
        return False
    return any(one.name.startswith("_") for one in released[changed.parent.name].parameters)


def breakages(commit: str) -> Iterator[str]:
    """What today's source breaks of one release."""
    with tempfile.TemporaryDirectory() as folder:
        export(commit, Path(folder), "python")
        released = public_api(Path(folder) / "python")
    for breakage in griffe.find_breaking_changes(released, public_api(ROOT / "python")):
        argument = getattr(breakage.old_value or breakage.new_value, "name", "")
        if not is_private_constructor(breakage.obj, released):
            yield f"{breakage.obj.path}: {breakage.kind.value} {argument}"


if __name__ == "__main__":
    broken = [line for commit in released_commits() for line in breakages(commit)]
    print("\n".join(broken) or "Every released name, argument and field is still there.")
    sys.exit(bool(broken))
