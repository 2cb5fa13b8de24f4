"""Opens a file, and tells its encoding and its format."""

from __future__ import annotations

import codecs
import re
import sys
from pathlib import Path
from typing import Any

from ..errors import InputError
from ._formats import is_stata, is_tsf, read_json, read_parquet, read_stata, read_tsf, read_workbook
from ._json import is_json
from ._options import Options
from ._page import MAX_BYTES, Page, at_most
from ._text import read_text

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _content(source: Any) -> bytes:
    if source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
    else:
        at_most("bytes", Path(source).stat().st_size, MAX_BYTES)
        with open(source, "rb") as file:
            content = file.read() if Path(source).is_file() else file.read(MAX_BYTES + 1)
    at_most("bytes", len(content), MAX_BYTES)
    return content.encode() if isinstance(content, str) else bytes(content)


def _as_utf8(content: bytes, options: Options) -> bytes:
    encoding = options.encoding or next(
        (name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None
    )
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is not None:
        try:
            content = content.decode(encoding).encode()
        except (LookupError, UnicodeError) as error:
            raise InputError(
                f"the file is not {encoding} text ({error}); set {options.flag('encoding', 'NAME')}"
            ) from None
    elif not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            content = content.decode("cp1252", "replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if 0 in content:
        raise InputError("the file is not text, a workbook, Parquet or Stata; save it as CSV")
    if b"\r" in content and content.count(b"\r") != content.count(b"\r\n"):
        return re.sub(rb"\r+\n|\r", b"\n", content)
    return content


def read_page(source: Any, options: Options) -> Page:
    """The format is told from the content, whatever the file is called."""
    content = _content(source)
    if not content.strip():
        raise InputError("the file is empty")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(content, options)
    if content.startswith(b"PAR1"):
        page = read_parquet(content, options)
    elif is_stata(content):
        page = read_stata(content, options)
    elif is_json(content := _as_utf8(content, options)):
        page = read_json(content, options)
    elif is_tsf(content):
        page = read_tsf(content)
    else:
        return read_text(content, options)
    if options.header is not None:
        raise InputError(f"this format names its own columns; leave out {options.flag('header')}")
    return page
