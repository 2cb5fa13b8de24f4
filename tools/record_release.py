"""Records a release: python tools/record_release.py COMMIT [--build FOLDER].

It builds the commit, has that build write its tables, checkpoints and pickles to `tests/data`, and
adds the commit to the list that `tests/released` and `check_api.py` read.
"""

import argparse
import lzma
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from releases import LIST, ROOT, export, released_commits


def build(source: Path, target: Path) -> Path:
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
    subprocess.run([*install, "--target", str(target), str(source)], check=True)
    return target


def require_built_from(source: Path, built: Path) -> None:
    def modules(folder: Path) -> dict[Path, bytes]:
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.py")}

    if modules(source / "python" / "fccm_rs") != modules(built / "fccm_rs"):
        sys.exit(f"{built} does not hold that commit's fccm_rs")


def require_no_local_path(records: Path, folders: list[Path]) -> None:
    for path in filter(Path.is_file, records.rglob("*")):
        content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        for folder in folders:
            if os.fsencode(folder) in content:
                sys.exit(f"{path.name} holds the path {folder}, which other machines lack")


def record(commit: str, built: Path | None, scratch: Path) -> Path:
    """The folder of what the commit's build wrote."""
    source, records = scratch / "source", scratch / "records"
    export(commit, source)
    built = built.resolve() if built else build(source, scratch / "build")
    require_built_from(source, built)
    records.mkdir()
    search_path = os.pathsep.join([str(built), str(ROOT / "tests")])
    subprocess.run(
        [sys.executable, "-B", "-m", "released.record", str(records)],
        env=os.environ | {"PYTHONPATH": search_path, "MPLBACKEND": "Agg"},
        cwd=scratch,
        check=True,
    )
    require_no_local_path(records, [ROOT, built, scratch, Path(sys.prefix), Path.home()])
    return records


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--build", type=Path, help="a folder with that commit's fccm_rs, built")
    arguments = parser.parse_args()
    resolve = ["git", "rev-parse", "--verify", f"{arguments.commit}^{{commit}}"]
    commit = subprocess.check_output(resolve, cwd=ROOT, text=True).strip()
    folder = ROOT / "tests" / "data" / commit[:7]
    if folder.exists():
        sys.exit(f"{commit[:7]} is recorded already, in {folder}")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(record(commit, arguments.build, Path(scratch)), folder)
    if commit not in released_commits():
        LIST.write_text("\n".join([*released_commits(), commit, ""]))
    print(f"Recorded {commit[:7]}. Commit {folder.relative_to(ROOT)} and {LIST.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
