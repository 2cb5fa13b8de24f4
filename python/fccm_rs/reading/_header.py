"""The names of a table's columns. A row gives them only if it lines up with the data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .._base.column_names import key_of, names_time
from .._base.date_forms import folded
from ._layout import Row, carried_on, is_date, kind_of

_UNIT_WORDS = (
    "index indice percent porcentaje number numero persons personas thousands? millions? miles "
    "millones mio mrd euros? eur usd gbp degc degf c f k mm cm m km kg t ha hpa mb ppm ppb "
    "kwh mwh gwh kw mw days hours"
)
_UNIT = re.compile(
    r"[(\[].*|.*[%°€$£=].*|\d+[sdn]|[dmyaj]+([-/. ][dmyaj]+)+|\w{1,3}/\w{1,3}|(in|en) .*"
    rf"|({'|'.join(_UNIT_WORDS.split())})\.?( .{{1,6}})?"
)
_UNIT_LABELS = {"unit", "units", "unidad", "unidades", "unite", "einheit"}
_LONGEST_NAME = 3  # words, in a row that has not one cell for each column
_SAMPLED_ROWS = 50


def is_units(row: Row) -> bool:
    """Whether it is a row of units or formats, such as %, degC, dd/mm/yyyy or 15s."""
    cells = [folded(cell) for cell in row if cell]
    is_labelled = bool(cells) and cells[0].strip(":") in _UNIT_LABELS
    return is_labelled or 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def numbers_rows(data: Sequence[Row]) -> bool:
    """Whether the first column numbers the rows, as R's does under a header that leaves it out."""
    cells = [row[0] for row in data[:5]]
    if len(cells) < 2 or not all(map(str.isdecimal, cells)) or is_date(cells[0]):
        return False
    return all(int(earlier) < int(later) for earlier, later in pairwise(cells))


class _Shape(NamedTuple):
    """Which of the data's columns hold dates and which numbers.

    Most rows are filled up to `width`, and some have as many as `cells`.
    """

    width: int
    cells: int
    dated: list[int]
    measured: list[int]
    has_row_numbers: bool

    @classmethod
    def of(cls, data: Sequence[Row]) -> _Shape:
        rows = [row for row in data[:_SAMPLED_ROWS] if any(row)]
        lengths = sorted(max(i for i, cell in enumerate(row) if cell) + 1 for row in rows)
        width = lengths[len(lengths) // 2]
        dated: list[int] = []
        measured = []
        for i in range(width):
            cells = [row[i] for row in rows[:5] if i < len(row) and row[i]]
            if cells and not dated and all(map(is_date, cells)):
                dated.append(i)
            elif any(kind_of(cell) == "number" for cell in cells):
                measured.append(i)
        measured = measured or dated or list(range(width))
        return cls(width, max(map(len, rows)), dated, measured, numbers_rows(rows))

    def names_the_dates(self, row: Row) -> bool:
        return any(i < len(row) and names_time(key_of(row[i])) for i in self.dated)

    def names_in(self, row: Row) -> list[str]:
        """Those over the columns of numbers."""
        return [row[i] for i in self.measured if i < len(row) and row[i]]

    def laid_over(self, row: Row, is_nearest: bool = True) -> Row | None:
        """The row with each cell over its column, or None if it does not line up.

        The row that is nearest to the data may lack the name of a first column of labels.
        """
        if _filled_length(row) > self.cells == sum(map(bool, row)):  # padded with spare tabs
            row = [*filter(None, row)]
        lines_up = len(row) >= self.width and _filled_length(row) <= self.cells
        is_one_short = len(row) == self.width - 1 and is_nearest
        is_prose = any(len(cell.split()) > _LONGEST_NAME for cell in row)
        if is_one_short and self.has_row_numbers and (len(row) > 1 or not is_prose):
            row = ["", *row]
        elif not lines_up and not self.names_the_dates(row):
            if is_prose or (len(row) < self.width and not is_one_short):
                return None
            row = ["", *row] if is_one_short else row
        named = len(self.names_in(row))
        return row if 2 * named >= len(self.measured) or self.names_the_dates(row) else None


def _filled_length(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def _told_apart(header: Row, others: Sequence[Row], measured: set[int]) -> Row:
    """Where names come twice, as a price does over each ticker, a second row completes them."""

    def distinct(row: Row) -> int:
        return len({row[i] for i in measured if i < len(row)})

    # A heading over several columns is written once. The name of the dates heads no others.
    headings = [
        own or ("" if names_time(key_of(name)) else name)
        for own, name in zip(header, carried_on(header), strict=True)
    ]
    for other in map(carried_on, others):
        joined = [
            f"{name} {other[i]}".strip() if i in measured and i < len(other) else header[i]
            for i, name in enumerate(headings)
        ]
        if distinct(joined) > distinct(header):
            return joined
    return header


def given_header(row: Row, data: Sequence[Row]) -> Row:
    """The names in the row that the user says is the header."""
    return _without_mark(_Shape.of(data).laid_over(row) or row)


def _without_mark(header: Row) -> Row:
    """Less the sign that makes its line a comment."""
    return [re.sub(r"^[#%] *(?=\w)", "", name) for name in header[:1]] + header[1:]


def header_of(above: Sequence[Row], data: Sequence[Row]) -> Row | None:
    """The best of the rows that line up with the data, or None if none does."""
    shape = _Shape.of(data)
    distinct = min(len(shape.measured), 2)
    block: list[Row] = []
    is_nearest = True
    for row in reversed(above):
        if not any(row) and any(len(set(shape.names_in(one))) >= distinct for one in block):
            break  # titles stand above a blank row
        if any(kind_of(cell) != "missing" for cell in row):
            if laid := shape.laid_over(row, is_nearest):
                block.insert(0, laid)
            is_nearest = False
    if not block:
        return None

    def merit(place: int) -> tuple[object, ...]:
        row = block[place]
        names = shape.names_in(row)
        kinds = {*map(kind_of, names)}
        is_under_a_fuller_row = place == 1 and not row[0] and bool(block[0][0])
        return (
            bool(names) and "date" not in kinds and shape.names_the_dates(row),
            kinds == {"text"} and not (is_units(row) or is_under_a_fuller_row),
            len(set(names)),
            # A block of facts about the series starts with its name. A title comes before it.
            -place if len(block) > 2 and not shape.names_the_dates(row) else place,
        )

    best = max(range(len(block)), key=merit)
    others = [row for i, row in enumerate(block) if i != best and merit(i)[1]]
    return _without_mark(_told_apart(block[best], others, set(shape.measured)))
