"""Numbers as people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.validation import Floats

DASHES = ("-", "--", "---", "–", "—")
_WORDS = "na n/a n.a. nan nat null none nd n/d n.d. n.d s/d s.d. #n/a #n/d #na <na>"
MISSING = frozenset([*_WORDS.split(), "no data", "sin datos", "missing"])
_MARKS_OF_NONE = "-–—.…:?*"
# Offices flag a value as provisional, estimated or the like: 1142.5 b, 98.1 (p), 3.4*, 7 [r].
_FLAG = re.compile(r"(?<=[\d:])(?: +[bcdeprsuz]{1,3}| *\([a-zA-Z]{1,2}\)| *\[[a-z]\]| *\*+|#)$")
NINES = [float(f"{'9' * whole}.{'9' * part}") for whole in range(1, 10) for part in range(5)][2:]
"""The sizes of the usual codes for a missing value."""
_MARKS = str.maketrans(
    {"−": "-", "–": "-", "’": " ", "'": " ", "\u00a0": " ", "\u202f": " ", "\u2009": " "}
)
_UNIT = r"(?:[$€£¥%]|US\$|R\$|S/\.?|USD|EUR|COP|MXN)"
_MULTIPLE = re.compile(r"(?<=\d) ?([kKMB])$")
_EXPONENTS = {"K": "e3", "M": "e6", "B": "e9"}
_DRESS = re.compile(rf"^([-+]?) *{_UNIT} *|\s*{_UNIT}$")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} ][0-9]{{3}})+)"
    return re.compile(
        rf"[-+]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    )


_STYLES = {".": _pattern(".", ","), ",": _pattern(",", ".")}
# A spreadsheet's own numbers are written out in this form, which no locale can change.
_TYPED = re.compile(r"-?\d\.\d{17}e[-+]\d+")


def typed(value: float) -> str:
    """A number that came as a number, as text that reads back exactly."""
    return f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else f"{value:.17e}"


def is_missing(cell: str) -> bool:
    """Whether it is blank, dots, dashes or stars, or a word for no value."""
    if not cell.strip(_MARKS_OF_NONE) or cell.lower() in MISSING:
        return True
    return cell[:1] == ":" and _FLAG.sub("", cell) == ":"


def is_blank(column: Any) -> Any:
    return column == "" if column.dtype == object else np.isnan(column)


def is_flagged(cell: str) -> bool:
    return _FLAG.search(cell) is not None


def likely_sentinels(values: Floats) -> list[float]:
    """Values such as −99.99 that are all nines, and lie far from every other value."""
    present = values[np.isfinite(values)]
    if not len(present):
        return []
    ends = {float(present.min()), float(present.max())}
    nines = [value for value in ends if abs(value) in NINES and (value < 0 or value >= 999)]
    rest = present[~np.isin(present, nines)] if nines else present
    if len(rest) < 3:
        return []
    return [v for v in nines if max(v - rest.max(), rest.min() - v) > 2 * np.ptp(rest)]


def _bare(cell: str) -> str:
    """Without currency and per cent signs, and with an accountant's negative made plain."""
    if cell[:1].isdigit() and cell[-1:].isdigit() and cell.isascii() and "'" not in cell:
        return cell
    text = _FLAG.sub("", cell).translate(_MARKS).removeprefix("=").strip('" ')
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    text = _DRESS.sub(lambda found: found[1] or "", text)
    return f"-{text[:-1]}" if text.endswith("-") and len(text) > 1 else text


def scaled(cell: str) -> str:
    """With an exponent in place of K, M or B after a number."""
    return _MULTIPLE.sub(lambda letter: _EXPONENTS[letter[1].upper()], cell)


def marks_of(cell: str) -> str:
    """The decimal marks under which the cell is a number: none, one or both."""
    text = _bare(cell)
    return "".join(mark for mark, pattern in _STYLES.items() if pattern.fullmatch(text))


def is_doubtful(cell: str) -> bool:
    """Whether it is a number under both marks, and not the same one, as 1.234 is."""
    text = _bare(cell)
    return ("." in text or "," in text) and len(marks_of(text)) == 2


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if len(marks := marks_of(cell)) == 1 and not _TYPED.fullmatch(cell):
            return marks
    return None


def value_of(cell: str, decimal: str) -> float | None:
    """The number; NaN for a missing value; None for anything else."""
    text = _bare(cell)
    if _STYLES[decimal].fullmatch(text):
        return float(
            text.replace(" ", "").replace("," if decimal == "." else ".", "").replace(",", ".")
        )
    if _TYPED.fullmatch(cell):
        return float(cell)
    return float("nan") if is_missing(cell) else None
