"""Finds the table in a page of cells: its separator and its first row."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile

from .._base.date_forms import written
from ..errors import InputError
from ._numbers import is_missing, marks_of

Row = list[str]
YEAR = re.compile(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)")
WHITESPACE = " "
NO_SEPARATOR = "\x1f"
_LONGEST_CELL = 131_072  # that of Python's csv module
_SEPARATORS = ("\t", ";", "|", ",", NO_SEPARATOR, WHITESPACE)


def clean(cell: str) -> str:
    """Without the spaces, visible or not, and the quotes around it."""
    return cell.strip(' \t\r\n\u00a0\u200b\ufeff"“”')


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """One of "missing", "number", "date" and "text"."""
    if is_missing(cell):
        return "missing"
    return "number" if marks_of(cell) else "date" if written(cell) else "text"


def _has_huge_cell(lines: Sequence[str], separator: str) -> bool:
    try:
        for line in lines:
            next(csv.reader([line], delimiter=separator), None)
    except csv.Error:
        return True
    return False


def split(lines: Sequence[str], separator: str) -> list[Row]:
    """Each line's cells. A line stands alone, so a stray quote in a title spoils no other."""
    if (longest := max(map(len, lines), default=0)) > _LONGEST_CELL and _has_huge_cell(
        lines, separator
    ):
        raise InputError(
            f"a line of {longest:,} characters has a cell above the limit of {_LONGEST_CELL:,}"
        )
    if separator == WHITESPACE:
        lines = [" ".join(line.split()) for line in lines]
    return [
        [*map(clean, next(csv.reader([line], delimiter=separator, skipinitialspace=True), []))]
        for line in lines
    ]


def _legibility(rows: Sequence[Row]) -> float:
    """The share of the characters, row by row, that lie in numbers, or in dates beside them."""
    shares = [
        sum(len(cell) for cell in row[:50] if kind_of(cell) != "text")
        / size
        * (len(row) > 1 or kind_of(row[0]) != "date")
        for row in rows
        if (size := sum(map(len, row[:50])))
    ]
    return sum(shares) / max(len(shares), 1)


def _count_of_numbers(rows: Sequence[Row]) -> int:
    """In the rows that have several cells."""
    return sum(kind_of(cell) == "number" for row in rows if len(row) > 1 for cell in row[:20])


def separator_of(lines: Sequence[str], decimal: str | None) -> str:
    """The separator under which the lines read most like data."""
    sample = [line[:2000] for line in lines if line.strip()][-60:]
    tabs_kept = [re.sub(r"(?<=\w)\t+(?=[-\w])", "⇥", line) for line in sample]
    scores = {}
    for separator in _SEPARATORS:
        # A tab is never a space inside a date or a number, as in 1955⇥January⇥4,93.
        rows = split(sample if separator in ("\t", WHITESPACE) else tabs_kept, separator)
        parted = [len(line) for line, row in zip(sample, rows, strict=True) if len(row) > 1]
        parts_most = 2 * len(parted) > len(rows) or sum(parted) > 0.9 * sum(map(len, sample))
        # A few rows may stand under many titles.
        parts_numbers = separator != WHITESPACE and _count_of_numbers(rows) >= 6
        if separator == NO_SEPARATOR or parts_most or parts_numbers:
            scores[separator] = _legibility(rows)
    best = next(
        separator for separator, score in scores.items() if score >= max(scores.values()) - 0.1
    )
    if best == WHITESPACE:  # labels with spaces in them, under a header that shows the real one
        filled = [line for line in lines if line.strip()][:-1]
        for separator in _SEPARATORS[:4]:
            counts = [line.count(separator) for line in filled]
            usual = Counter(counts).most_common(1)[0][0] if counts else 0
            alike = [line for line, count in zip(filled, counts, strict=True) if count == usual]
            is_even = usual > 0 and len(alike) > 0.9 * len(filled)
            parts_names = is_even and separator in alike[0].strip().strip("|")  # and is no border
            if parts_names and not any(map(str.isdigit, alike[0])):
                return separator
    if best == "," and scores[NO_SEPARATOR] >= scores[","] - 0.1:
        # Each line is one number with a comma in it, or two numbers. The header knows which.
        rows = split(lines, ",")
        start = first_row(rows)
        above = next((row for row in reversed(rows[:start]) if any(row)), None)
        uneven = (
            len(
                {len(row) for row in rows[start:] if any(kind_of(cell) == "number" for cell in row)}
            )
            > 1
        )
        if len(above) == 1 if above else decimal == "," or uneven:
            return NO_SEPARATOR
    return best


def _texts(row: Row) -> int:
    return sum(kind_of(cell) == "text" for cell in row[:200])


def carried_on(row: Row) -> Row:
    """A heading over several columns, which is written in the first of them, in each."""
    carried: Row = []
    for cell in row:
        carried.append(cell or (carried[-1] if carried else ""))
    return carried


def has_data(row: Row) -> bool:
    return any(kind_of(cell) in ("number", "date") for cell in row[:200])


def _past_codes(rows: Sequence[Row], start: int) -> int:
    """Rows of codes, units or update times have no date where every later row has its own."""
    later = [i for i in range(start, len(rows)) if has_data(rows[i])][:60]
    dated = [i for i in later if is_date(rows[i][0])]
    if len(dated) < 3 or len(dated) < 0.8 * (len(later) - later.index(dated[0])):
        return start
    labelled = (kind_of(rows[i][0]) in ("text", "missing") for i in later if i < dated[0])
    return (
        dated[0]
        if all(labelled) and not any(YEAR.search(rows[i][0]) for i in later if i < dated[0])
        else start
    )


def is_date(cell: str) -> bool:
    return kind_of(cell) == "date" or (kind_of(cell) == "number" and written(cell) is not None)


def first_row(rows: Sequence[Row]) -> int:
    """Where the data start: past the titles and the header. `len(rows)` if they never do."""
    counts = Counter(_texts(row) for row in rows if has_data(row))
    usual = counts.most_common(1)[0][0] if counts else 0
    content = [
        i for i, row in enumerate(rows) if any(kind_of(cell) != "missing" for cell in row[:200])
    ]
    # A header that comes again, as it may over each page, breaks no run of data.
    firsts = {tuple(rows[i]): i for i in reversed(content)}
    content = [i for i in content if firsts[tuple(rows[i])] == i or has_data(rows[i])]
    for place, i in enumerate(content):
        # Text in a row that a run of data follows is a header; in the run itself, a bad cell.
        run = [has_data(rows[j]) for j in content[place : place + 3]]
        dated = next(
            (kind_of(cell) == "date" or written(cell) is not None for cell in rows[i] if cell),
            False,
        )
        labels = [cell for cell in rows[i] if cell]
        # pandas calls unnamed columns 0, 1, 2, …
        counted = (
            len(rows[i]) > 1
            and labels == [*map(str, range(len(labels)))]
            and (not rows[i][0] or len(labels) > 2)
        )
        # Under a full row of names, a row with a number in it is no second header.
        named = place > 0 and _texts(rows[content[place - 1]]) >= len(labels)
        # It is still part of the titles if a row without data comes before any usual row.
        odd = takewhile(
            lambda row: not has_data(row) or _texts(row) > usual, (rows[j] for j in content[place:])
        )
        named = named and all(map(has_data, odd))
        if (
            run[0]
            and all(run[1:2])
            and (_texts(rows[i]) <= usual or ((dated or named) and len(labels) > 1))
            and not counted
        ):
            return _past_codes(rows, i)
    return len(rows)


def start_of_data(rows: Sequence[Row], header: int | str | None) -> int:
    """The same, where the user may have given the header's row, from 0, or "none"."""
    start = first_row(rows)
    if isinstance(header, int) and start <= header:
        return next((i for i in range(header + 1, len(rows)) if has_data(rows[i])), len(rows))
    if header == "none":
        while (
            0 < start < len(rows)
            and len(rows[start - 1]) == len(rows[start])
            and has_data(rows[start - 1])
        ):
            start -= 1
    return start
