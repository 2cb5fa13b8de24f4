"""The released commits, which `tests/released/releases.txt` lists, and their source."""

import io
import subprocess
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIST = ROOT / "tests" / "released" / "releases.txt"


def released_commits() -> list[str]:
    return LIST.read_text().split()


def export(commit: str, folder: Path, *paths: str) -> None:
    """Writes a commit's files to `folder`: all of them, or those under `paths`."""
    archive = subprocess.check_output(["git", "archive", commit, *paths], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
