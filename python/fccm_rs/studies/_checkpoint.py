"""A folder of finished blocks, from which a study resumes. docs/large-tables.md has its format."""

from __future__ import annotations

import hashlib
import io
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.files import write_whole
from .._base.validation import Integers
from ..errors import InputError
from ._cells import Block, Cells, cells_from

FORMAT_VERSION = 1
_MANIFEST = "checkpoint.json"
_LOCK = ".lock"
_held: dict[tuple[int, Path], object] = {}


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Holds the folder for this run. The system frees it if the run is killed.

    A record lock, unlike flock, does not pass to forked workers that may outlive the run. It does
    not tell one process's threads apart, so those are tracked here.
    """
    busy = InputError(
        f"the checkpoint {folder} is in use by another run; wait for it or choose another"
    )
    name = (os.getpid(), folder.resolve())
    token = object()
    if _held.setdefault(name, token) is not token:
        raise busy
    try:
        with open(folder / _LOCK, "ab") as file:
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise busy from None
            yield
    finally:
        del _held[name]


class Stored(NamedTuple):
    """A block as its file holds it."""

    identity: dict[str, Any]
    block: Block
    sums: list[Integers]
    witness: dict[str, Any]


def _read(path: Path) -> Stored | None:
    """A block with its identity and sums, or None if it fails the archive's checksums."""
    content = path.read_bytes()
    try:
        with np.load(io.BytesIO(content)) as archive:
            header = json.loads(archive["header"].tobytes())
            values = archive["sums"]
        block = Block(header["nobs"], tuple(header["reps"]), tuple(map(tuple, header["keys"])))
        sums = np.split(values, np.cumsum(header["lengths"])[:-1])
        witness = {name: header[name] for name in ("witness", "reads") if name in header}
        return Stored(header["identity"], block, sums, witness)
    except Exception:  # damage shows as any of a dozen errors, from zipfile, zlib, NumPy or json
        return None


class Checkpoint:
    """An open folder. Use `Checkpoint.open`."""

    def __init__(self, folder: Path, cells: Cells) -> None:
        self._folder = folder
        self._cells = cells
        self.options = cells.design.options()
        """The options of the stored blocks, which name the revision of the statistic."""
        self._identity = {
            "format_version": FORMAT_VERSION,
            "engine": _core.ENGINE_VERSION,
            **cells.settings(),
        }

    @classmethod
    @contextmanager
    def open(cls, folder: Path, cells: Cells) -> Iterator[Checkpoint]:
        """Creates the folder or checks that it is this study's, and locks it."""
        if folder.exists() and not folder.is_dir():
            raise InputError(f"checkpoint must be a folder, but {folder} is a file")
        folder.mkdir(parents=True, exist_ok=True)
        visible = [path for path in folder.iterdir() if not path.name.startswith(".")]
        if visible and not any(
            path.name == _MANIFEST or path.suffix == ".block" for path in visible
        ):
            raise InputError(
                f"{folder} holds other files and is no checkpoint; choose an empty folder"
            )
        with _locked(folder):
            checkpoint = cls(folder, cells)
            checkpoint._adopt()
            yield checkpoint

    def _require_same(self, identity: dict[str, Any]) -> None:
        revision = identity["options"].get("revision", 1)
        if (
            identity["format_version"] > FORMAT_VERSION
            or (
                identity["test"] == self._cells.design.name
                and revision > self._cells.design.revision
            )
            or identity["engine"] != _core.ENGINE_VERSION
        ):
            raise InputError(
                f"the checkpoint {self._folder} was made by a later fccm-rs; upgrade to resume it"
            )
        mine = self._cells.settings()
        if "function" in identity["options"] and "function" in mine["options"]:
            if identity["test"] != mine["test"]:
                raise self.changed(f"it holds {identity['test']}")
            # The blocks show whether the function is the same, which its digest alone cannot.
            digest = {"function": mine["options"]["function"]}
            theirs = identity | {"options": identity["options"] | digest}
        elif "function" in identity["options"]:
            theirs = identity
        else:
            # Rebuilding fills in the defaults of options that came after the checkpoint was made.
            theirs = cells_from(identity).settings()
        for name in mine:
            if theirs[name] != mine[name]:
                raise InputError(
                    f"the checkpoint {self._folder} was made with {name} {theirs[name]!r}, "
                    f"not {mine[name]!r}; restore that setting or choose another folder"
                )
        if revision < self._cells.design.revision:
            self.options = identity["options"]

    def changed(self, evidence: str) -> InputError:
        """The refusal of a user's function that is not the one that made the blocks."""
        return InputError(
            f"the function {self._cells.design.name} has changed since the checkpoint "
            f"{self._folder} was made, or is another: {evidence}; restore it, or choose another "
            "folder"
        )

    def extended_by(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """The blocks still to do, unless the stored ones are those of an earlier statistic."""
        for block in blocks:
            if self.options.get("revision", 1) < self._cells.design.revision:
                raise InputError(
                    f"the statistic of {self._cells.design.name!r} has been corrected since the "
                    f"checkpoint {self._folder} was made, so new cells would not match its own; "
                    "ask only for its finished cells, or choose another folder"
                )
            yield block

    def _adopt(self) -> None:
        try:
            self._require_same(json.loads((self._folder / _MANIFEST).read_bytes()))
        except InputError:
            raise
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            # Every block repeats the settings, so a lost manifest loses no work.
            if first := next(filter(None, map(_read, self._folder.glob("*.block"))), None):
                self._require_same(first.identity)
            write_whole(self._folder / _MANIFEST, json.dumps(self._identity, indent=2).encode())
        for draft in self._folder.glob(".*.draft"):
            draft.unlink()

    def sizes(self) -> list[int]:
        """The sample sizes that have a block."""
        sizes = {path.name[1:].partition("-")[0] for path in self._folder.glob("n*.block")}
        return sorted(int(size) for size in sizes if size.isdecimal())

    def blocks(self, nobs: int) -> Iterator[Stored]:
        """The stored blocks of one sample size, by first replication and longest first."""

        def position(path: Path) -> tuple[int, int]:
            with suppress(ValueError):
                _, start, end, _ = path.stem.split("-")
                return int(start), -int(end)
            return sys.maxsize, 0

        for path in sorted(self._folder.glob(f"n{nobs}-*.block"), key=position):
            if (stored := _read(path)) is None:
                path.unlink()
            elif stored.block.nobs == nobs:
                if stored.identity != self._identity:
                    self._require_same(stored.identity)
                yield stored

    def store(self, block: Block, sums: Sequence[Integers]) -> None:
        """Writes a finished block, whole or not at all."""
        header = {
            "identity": self._identity,
            **block._asdict(),
            "lengths": [len(part) for part in sums],
            **self._cells.witness(block.nobs),
        }
        encoded = np.frombuffer(json.dumps(header).encode(), np.uint8)
        np.savez_compressed(archive := io.BytesIO(), header=encoded, sums=np.concatenate(sums))
        digest = hashlib.sha256(json.dumps(block.keys).encode()).hexdigest()[:12]
        try:
            write_whole(
                self._folder / f"n{block.nobs}-{block.reps[0]}-{block.reps[1]}-{digest}.block",
                archive.getvalue(),
            )
        except OSError as error:
            advice = "The finished blocks are kept: mend that and run again to resume."
            raise OSError(error.errno, f"{error.strerror}. {advice}") from None
