"""Text whose columns are set apart by spaces, where a cell's place says which column it is in."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ..errors import InputError
from ._layout import Row, clean, has_data, is_date, kind_of

_WORD = re.compile(r'"[^"]*"|\S+')
_SAMPLED_LINES = 300
Span = tuple[int, int]


def spans_of(line: str) -> list[Span]:
    return [word.span() for word in _WORD.finditer(line)]


def overlap(first: Span, second: Span) -> int:
    return min(first[1], second[1]) - max(first[0], second[0])


class Padded(NamedTuple):
    """Where each column's cells lie in the line, in a file that pads them to one width."""

    columns: list[Span]

    @classmethod
    def of(cls, lines: Sequence[str], width: int) -> Padded | None:
        """From full lines. None unless in most of them each column keeps its start or its end."""
        rows = [spans[:width] for line in lines if len(spans := spans_of(line)) >= width]
        columns = []
        for cells in zip(*rows, strict=True):
            starts, ends = (Counter(side) for side in zip(*cells, strict=True))
            (_, same_start), (end, same_end) = starts.most_common(1)[0], ends.most_common(1)[0]
            if 2 * max(same_start, same_end) <= len(rows):
                return None
            columns.append((min(starts), end if same_end >= same_start else max(ends)))
        return cls(columns) if columns else None

    def under(self, span: Span) -> list[int]:
        """The columns that a stretch of the line overlaps, or else the nearest."""
        first = max(bisect_left(self.columns, span) - 1, 0)
        last = bisect_left(self.columns, (span[1], 0))
        near = range(first, min(last + 1, len(self.columns)))
        overlaps = {i: overlap(span, self.columns[i]) for i in near}
        return [i for i in near if overlaps[i] > 0] or [max(near, key=overlaps.__getitem__)]

    def cells(self, line: str) -> Row | None:
        """A line with blank or touching cells, cut where the columns end; None if it fits none."""
        cells = [""] * len(self.columns)
        beyond = []
        for start, end in spans_of(line):
            if start > self.columns[-1][1]:
                beyond.append(line[start:end])
                continue
            places = self.under((start, end))
            first, last = self.columns[places[0]], self.columns[places[-1]]
            is_in_line = start == first[0] or abs(end - last[1]) <= 1  # a flag may follow
            if cells[places[0]] or not (is_in_line or kind_of(line[start:end]) != "number"):
                return None
            for i in places:
                stop = end if i == places[-1] else self.columns[i][1]
                cells[i], start = clean(line[start:stop]), stop
        return cells + beyond


def _numbered_length(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row) if kind_of(cell) != "text"), default=0)


class Spaced(NamedTuple):
    """A table's `width`, its first rows of data, and its columns' places if it is padded."""

    width: int
    first_rows: list[Row]
    padded: Padded | None

    @classmethod
    def of(cls, lines: Sequence[str], rows: Sequence[Row]) -> Spaced:
        """The width is that of the longest rows, less any words after them that most rows lack."""
        data = [i for i, row in enumerate(rows) if has_data(row)]
        lengths = Counter(_numbered_length(rows[i]) for i in data[:_SAMPLED_LINES])
        numbered = max(lengths, key=lambda length: (lengths[length], length))
        usual = max(Counter(len(rows[i]) for i in data).most_common(1)[0][0], numbered)
        longer = Counter(_numbered_length(rows[i]) for i in data if len(rows[i]) > usual)
        width = max([usual, *(length for length, count in longer.items() if count > 1)])
        full = list(islice((i for i in data if len(rows[i]) >= width), _SAMPLED_LINES))
        is_padded = any("  " in lines[i].strip() or lines[i][:1] == " " for i in data)
        padded = Padded.of([lines[i] for i in full], width) if is_padded else None
        return cls(width, [rows[i] for i in full[:5]], padded)

    def cut(self, line: str, row: Row) -> Row | None:
        """The row with each cell in its column, or None if that cannot be told."""
        last = self.width - 1
        ends_in_text = kind_of(self.first_rows[0][last]) == "text"
        if len(row) > last and (ends_in_text or not self.padded or kind_of(row[last]) != "text"):
            return row
        if self.padded and (cells := self.padded.cells(line)):
            return cells
        return (
            row
            if len(row) > last or self.width < 3 or (ends_in_text and len(row) == last)
            else None
        )


def _end_of_table(rows: Sequence[Row]) -> int:
    """Under rows that start with a date, the last lines are notes if they start otherwise."""
    end = len(rows)
    while end > 1 and is_date(rows[0][0]):
        lead, *rest = rows[end - 1] or [""]
        if is_date(lead) or (rest and lead[:1].isdigit()):
            break
        end -= 1
    return end


def _new_headers(rows: Sequence[Row], above: Sequence[Row]) -> list[int]:
    """The rows that start another table: words not seen before, one for each cell below."""
    return [
        i
        for i, (row, below) in enumerate(pairwise(rows))
        if len(row) == len(below) > 1 and not has_data(row) and has_data(below) and row not in above
    ]


def put_in_columns(
    lines: Sequence[str], rows: list[Row], above: Sequence[Row], notes: list[str]
) -> tuple[Spaced, int]:
    """Cuts these rows, which follow those `above`. Gives the first table and the most columns."""
    first = len(above) + 1
    if (end := _end_of_table(rows)) < len(rows):
        notes.append(f"ignored the lines from {first + end} on, below the dates")
        del rows[end:]
    tables = []
    for start, end in pairwise([0, *_new_headers(rows, above), len(rows)]):
        tables.append(table := Spaced.of(lines[start:end], rows[start:end]))
        for i in range(start, end):
            if (len(rows[i]) == table.width and rows[i][-1][-1:].isdigit()) or not has_data(
                rows[i]
            ):
                continue
            if (cells := table.cut(lines[i], rows[i])) is not None:
                rows[i] = cells
            elif i == 0 and table.padded:
                notes.append(f"ignored line {first}, which does not line up with the rest")
                rows[i] = []
            elif i < end - 1 and len(rows[i]) > 1:  # the last row may simply stop early
                raise InputError(
                    f"line {first + i} has fewer cells than other rows, and spaces do not "
                    "show which is blank; write NA in its place"
                )
    return tables[0], max(table.width for table in tables)
