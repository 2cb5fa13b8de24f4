"""The names over columns that are set apart by spaces."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._base.column_names import key_of, names_time
from ._header import is_units, numbers_rows
from ._layout import Row, clean, is_date, kind_of
from ._spaced import Spaced, overlap, spans_of

_PHRASE = re.compile(r"\S+(?: \S+)*")
_COMMENT = re.compile(r"^\s*[#%]+(?=\s|[^\W\d])")
_SENTENCE = re.compile(r"\b(the|of|and|are|is|for|from|in|de|del|la|los|und|der)\b|\w{5}[.:]$")
_MOST_HEADER_LINES = 3


def _names_time(word: str) -> bool:
    return names_time(key_of(word))


def _uncommented(line: str) -> str:
    return _COMMENT.sub(lambda mark: " " * len(mark[0]), line)


def _one_for_each(line: str, table: Spaced) -> Row | None:
    """A line with one phrase, or one word, for each column from the first, unless it is prose."""
    spans = spans_of(line)
    words = [clean(line[start:end].rstrip(",")) for start, end in spans]
    if not words or (_SENTENCE.search(line.rstrip()) and not any(map(_names_time, words))):
        return None
    first = table.first_rows[0]
    if len(words) == table.width - 1:
        # A date with a space in it fills two columns. R does not name its column of row labels.
        if (
            _names_time(words[0])
            and is_date(" ".join(first[:2]))
            and "text" in map(kind_of, first[:2])
        ):
            return [words[0], "", *words[1:]]
        if numbers_rows(table.first_rows) or not (table.padded or _names_time(words[0])):
            return ["", *words]
    if table.padded and table.width > 1 and table.padded.under(spans[0])[0] > 0:
        return None
    phrases = [clean(phrase.rstrip(",")) for phrase in _PHRASE.findall(line)]
    return next((row for row in (words, phrases) if len(row) == table.width), None)


def _by_place(line: str, table: Spaced) -> Row | None:
    """The words over each column, or None for prose, which runs across the columns."""
    padded = table.padded
    if padded is None or not line.strip():
        return None
    names: list[list[str]] = [[] for _ in padded.columns]
    for phrase in _PHRASE.finditer(line):
        words = [(a + phrase.start(), b + phrase.start()) for a, b in spans_of(phrase[0])]
        places = [
            max(padded.under(word), key=lambda i: overlap(word, padded.columns[i]))
            for word in words
        ]
        is_over_one_or_each = len(set(places)) in (1, len(words))
        if not is_over_one_or_each or len(padded.under(phrase.span())) > len(words):
            return None
        for (start, end), place in zip(words, places, strict=True):
            names[place].append(line[start:end].rstrip(","))
    return [" ".join(words) for words in names]


def given_header(line: str, table: Spaced) -> Row | None:
    """The names in the line that the user says is the header, if they can be put over columns."""
    line = _uncommented(line)
    words = [clean(line[start:end].rstrip(",")) for start, end in spans_of(line)]
    as_they_come = words if len(words) == table.width else None
    return _one_for_each(line, table) or _by_place(line, table) or as_they_come


def header_of(above: Sequence[str], table: Spaced) -> Row | None:
    """The names in the lines just above the data, or None if those do not line up with them."""
    lines = [*map(_uncommented, above)]
    lines = [line for line in lines if any(map(str.isalnum, line)) or not line.strip()]
    while lines and not lines[-1].strip():
        lines.pop()
    block: list[tuple[Row, bool]] = []
    for line in reversed(lines[-_MOST_HEADER_LINES:]):
        whole = _one_for_each(line, table)
        is_set_out = "  " in line.strip() or line.startswith("   ") or _names_time(line)
        row = whole or (_by_place(line, table) if is_set_out else None)
        if row is not None:
            block.insert(0, (row, whole is not None))
        elif block or not is_units(line.split()):
            break
    block = [one for one in block if not is_units(one[0])] or block[:1]
    if complete := [row for row, is_whole in block if is_whole]:
        return next((row for row in complete if any(map(_names_time, row))), complete[-1])
    columns = zip(*(row for row, _ in block), strict=True)
    return [" ".join(filter(None, words)) for words in columns] or None
