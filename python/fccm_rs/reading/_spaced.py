"""Text whose columns are set apart by spaces, where a cell's place says which column it is in."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._base.column_names import names_dates
from ._header import is_units
from ._layout import Row, clean, has_data, kind_of

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_COMMENT = re.compile(r"^\s*[#%]+(?=\s|[^\W\d])")
_SENTENCE = re.compile(r"\b(the|of|and|are|is|for|from|in|de|del|la|los|und|der)\b|\w{5}[.:]$")
_SAMPLED_LINES = 100
_MOST_HEADER_LINES = 3
Span = tuple[int, int]


def _spans(line: str) -> list[Span]:
    return [word.span() for word in _WORD.finditer(line)]


def _overlap(first: Span, second: Span) -> int:
    return min(first[1], second[1]) - max(first[0], second[0])


class Padded(NamedTuple):
    """Where each column's cells lie in the line, in a file that pads them to one width."""

    columns: list[Span]

    @classmethod
    def of(cls, lines: Sequence[str], width: int) -> Padded | None:
        """None unless in most full lines each column keeps its start or its end."""
        rows = [spans for line in lines[:_SAMPLED_LINES] if len(spans := _spans(line)) == width]
        columns = []
        for cells in zip(*rows, strict=True):
            starts, ends = (Counter(side) for side in zip(*cells, strict=True))
            (_, same_start), (end, same_end) = starts.most_common(1)[0], ends.most_common(1)[0]
            if 2 * max(same_start, same_end) <= len(rows):
                return None
            columns.append((min(starts), end if same_end >= same_start else max(ends)))
        is_padded = any("  " in line.strip() or line[:1] == " " for line in lines[:_SAMPLED_LINES])
        return cls(columns) if columns and is_padded else None

    def under(self, span: Span) -> list[int]:
        """The columns that a stretch of the line overlaps, or else the nearest."""
        first = max(bisect_left(self.columns, span) - 1, 0)
        last = bisect_left(self.columns, (span[1], 0))
        near = range(first, min(last + 1, len(self.columns)))
        overlaps = {i: _overlap(span, self.columns[i]) for i in near}
        return [i for i in near if overlaps[i] > 0] or [max(near, key=overlaps.__getitem__)]

    def cells(self, line: str) -> Row:
        """A line in which cells are blank, or touch one another, cut where its columns end."""
        cells = [""] * len(self.columns)
        beyond = []
        for start, end in _spans(line):
            places = self.under((start, end))
            if start > self.columns[-1][1] or cells[places[0]]:
                beyond.append(line[start:end])
                continue
            for i in places:
                stop = end if i == places[-1] else self.columns[i][1]
                cells[i], start = clean(line[start:stop]), stop
        return cells + beyond

    def words_over(self, line: str) -> Row | None:
        """The words over each column, or None for prose, which runs across the columns."""
        names: list[list[str]] = [[] for _ in self.columns]
        for phrase in _PHRASE.finditer(line):
            words = [(a + phrase.start(), b + phrase.start()) for a, b in _spans(phrase[0])]
            places = [
                max(self.under(word), key=lambda i: _overlap(word, self.columns[i]))
                for word in words
            ]
            if len(set(places)) not in (1, len(words)) or len(self.under(phrase.span())) > len(
                words
            ):
                return None
            for (start, end), place in zip(words, places, strict=True):
                names[place].append(line[start:end].rstrip(","))
        return [" ".join(words) for words in names]


def usual_width(rows: Sequence[Row]) -> int:
    """That of the longest row, less any words after it that most rows lack."""
    data = [row for row in rows if has_data(row)]
    usual = Counter(map(len, data)).most_common(1)[0][0]
    numbered = (
        max(i for i, cell in enumerate(row) if kind_of(cell) != "text") + 1
        for row in data
        if len(row) > usual
    )
    return max(usual, *numbered, 0)


def _word_for_word(line: str, width: int, padded: Padded | None) -> Row | None:
    """A line that has one word for each column, from the first, and is no sentence."""
    spans = _spans(line)
    words = [clean(line[start:end].rstrip(",")) for start, end in spans]
    if not words or (_SENTENCE.search(line.rstrip()) and not any(map(names_dates, words))):
        return None
    starts_late = padded is not None and width > 1 and padded.under(spans[0])[0] > 0
    if len(words) == width and not starts_late:
        return words
    is_from_r = len(words) == width - 1 and not padded and not names_dates(words[0])
    return ["", *words] if is_from_r else None


def given_header(line: str, width: int, padded: Padded | None) -> Row | None:
    """The names in the line that the user says is the header, if they can be put over columns."""
    line = _uncommented(line)
    words = [clean(word.rstrip(",")) for word in _WORD.findall(line)]
    if len(words) == width:
        return _word_for_word(line, width, padded) or (padded and padded.words_over(line)) or words
    return (padded and padded.words_over(line)) or _word_for_word(line, width, padded)


def _uncommented(line: str) -> str:
    return _COMMENT.sub(lambda mark: " " * len(mark[0]), line)


def header_of(above: Sequence[str], width: int, padded: Padded | None) -> Row | None:
    """The names in the lines just above the data, or None if those do not line up with them."""
    lines = [*map(_uncommented, above)]
    lines = [line for line in lines if any(map(str.isalnum, line)) or not line.strip()]
    while lines and not lines[-1].strip():
        lines.pop()
    block: list[tuple[Row, bool]] = []
    for line in reversed(lines[-_MOST_HEADER_LINES:]):
        whole = _word_for_word(line, width, padded)
        is_placed = padded is not None and ("  " in line.strip() or line.startswith("   "))
        row = whole or (padded.words_over(line) if padded and is_placed and line.strip() else None)
        if row is None and (block or not is_units(line.split())):
            break
        if row is not None:
            block.insert(0, (row, whole is not None))
    block = [one for one in block if not is_units(one[0])] or block[:1]
    complete = [row for row, is_whole in block if is_whole]
    if complete:
        return next((row for row in complete if any(map(names_dates, row))), complete[-1])
    return [
        " ".join(filter(None, words)) for words in zip(*(row for row, _ in block), strict=True)
    ] or None
