"""Writes a file whole or not at all."""

from __future__ import annotations

import os
import secrets
from contextlib import suppress
from pathlib import Path

from ..errors import InputError

PathLike = str | os.PathLike[str]


def as_path(name: str, path: object) -> Path:
    """`path`, which must name a file or a folder."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"{name} must be a path, not {path!r}")
    return Path(path)


def require_writable(path: Path) -> None:
    """Refuses a destination that is sure to fail, before any work is spent on its contents."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file in it")
    # Renaming a draft over it would replace even a file that cannot be written.
    if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"{path} is read-only; name another file")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}")


def write_whole(path: Path, content: bytes) -> None:
    """Writes beside `path`, then renames. On any failure an older file there is untouched."""
    require_writable(path)
    if path.exists() and not path.is_file():  # a pipe or a device, which must not be replaced
        path.write_bytes(content)
        return
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.draft")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
