"""Which of a table's columns date its rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.column_names import names_dates, names_financial_years, names_revisions, names_time
from .._base.date_formats import from_format
from .._base.date_parts import parts_beside, parts_listed
from .._base.date_units import Part, Unit
from .._base.fields import Field
from .._base.keys import is_fixed_by
from .._base.rival_dates import may_be_of_publication
from ..errors import InputError
from ._layout import is_date, kind_of
from ._numbers import is_blank
from ._options import Options
from ._table import Table, listed, matching, shown
from ._time_columns import as_text

_NEAREST_COLUMNS = 20
_SAMPLED = 1000


class _Claim(NamedTuple):
    """What speaks for some columns being the dates, the weightiest first."""

    moves: bool
    is_no_revision: bool
    dates_told_apart: int
    is_written: bool
    has_parts: bool
    is_not_financial: bool
    starts_with_a_year: bool
    is_named: bool
    is_named_as_time: bool

    @classmethod
    def of(cls, lead: Field, parts: Sequence[Part]) -> _Claim:
        columns = [field.values[:_SAMPLED] for field in (lead, *(part.field for part in parts))]
        count = len(set(zip(*columns, strict=True)))
        text = lead.first_cell
        is_written = kind_of(text) == "date" or (len(text) >= 8 and is_date(text))
        return cls(
            moves=count > 1,
            is_no_revision=not names_revisions(str(lead.name)),
            dates_told_apart=count if is_written or parts else 0,
            is_written=is_written,
            has_parts=bool(parts),
            is_not_financial=not names_financial_years(str(lead.name)),
            starts_with_a_year=len(text) >= 4 and text[:1].isdigit(),
            is_named=names_dates(str(lead.name)),
            is_named_as_time=names_time(lead.word) and is_date(text),
        )

    @property
    def may_date_observations(self) -> bool:
        return self.dates_told_apart > 1 and self.is_no_revision and self.is_not_financial


def carried_down(lead: Field) -> Field:
    """Beside their parts, years or days may be written only where they change."""
    blank = is_blank(lead.values)
    if not blank.any():
        return lead
    written_at = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
    return Field(lead.name, lead.values[written_at], lead.place)


def _in_the_format(table: Table, clocks: Sequence[int], form: str, options: Options) -> int:
    """The first column of which most leading cells are in the user's format."""
    for i in dict.fromkeys([*clocks, *range(len(table.columns))]):
        cells = as_text(table.columns[i][:20])
        if i not in table.keys and 2 * from_format(cells, form).notna().sum() > len(cells):
            return i
    first = shown(table.columns[clocks[0] if clocks else 0][0])
    raise InputError(
        f"no column has dates in the format {form!r}, as {first} has not; mend the format, "
        f"leave it out, or name their columns, as in {options.flag('date_column', 'year,day')}"
    )


def _nearest(table: Table) -> list[int]:
    return [i for i in range(min(len(table.columns), _NEAREST_COLUMNS)) if i not in table.keys]


def _readings(table: Table, leads: Sequence[int], options: Options) -> dict[int, list[Part]]:
    """The parts beside each column that could lead the dates."""
    nearest = _nearest(table)
    if table.row_labels:
        return {i: [] for i in leads}

    def parts_of(lead: int) -> list[Part]:
        others = [table.field(i) for i in nearest if i != lead]
        return parts_beside(carried_down(table.field(lead)), others)

    readings = {i: parts_of(i) for i in leads}
    if options.date_column is None:  # an unnamed year that never changes shows only by its days
        years = [i for i in nearest if not table.names[i] and is_date(table.field(i).first_cell)]
        readings |= {i: parts for i in years if len(parts := parts_of(i)) > 1}
    elif options.repeated:  # the user wants one value for each of these days
        readings = {i: [one for one in readings[i] if not one.unit.seconds] for i in readings}
    return readings


def _best(table: Table, parts: dict[int, list[Part]], options: Options) -> int:
    """The lead column with the best claim. Any other reading is noted."""
    claims = {i: _Claim.of(table.field(i), parts[i]) for i in parts}
    best = max(claims, key=claims.__getitem__)
    # Of two written dates the first stays, unless it follows from the other, as a week does.
    written = [
        i for i, one in claims.items() if one.moves and one.is_no_revision and one.is_written
    ]
    first = min(written, default=best)
    are_plain = first != best and claims[best].is_written and not parts[best]
    if are_plain and not is_fixed_by(table.field(best).codes, table.field(first)):
        best = first
    if claims[best].is_written and not parts[best]:
        labels = [table.field(i) for i in (*table.keys, *_nearest(table)) if i not in parts]
        earlier = [i for i in parts if i < best and claims[i].may_date_observations]
        dates = table.field(best)
        observed = (
            i for i in earlier if may_be_of_publication(dates, table.field(i), parts[i], labels)
        )
        best = next(observed, best)
    taken = {best, *(part.field.place for part in parts[best])}
    rivals = [i for i in parts if i not in taken and claims[i].moves and claims[i].dates_told_apart]
    if rivals:
        table.notes.append(
            f"took the dates from {table.labels[best]}, "
            f"not from {listed([table.labels[i] for i in rivals])}; "
            f"{options.flag('date_column', 'NAME')} picks another"
        )
    if guessed := [table.label_of(part.field) for part in parts[best] if part.is_guessed]:
        table.notes.append(
            f"took {listed(guessed)} for part of the dates; if {guessed[0]} tells series apart, "
            f"set {options.flag('key', guessed[0])}"
        )
    return best


def date_columns(
    table: Table, clocks: Sequence[int], options: Options
) -> tuple[list[int], list[Unit]]:
    """Their places, and the unit of each but the first. `clocks` are those that keep time."""
    asked = options.date_column
    if asked is not None and asked.casefold() == "none":
        return [], []
    leads = list(clocks)
    if asked is not None:
        names = [asked] if matching(asked, table.labels) else asked.split(",")
        leads = [table.place("date_column", name.strip()) for name in names]
    if options.date_format is not None and not table.row_labels:
        if asked is None:
            leads = [_in_the_format(table, clocks, options.date_format, options)]
        return leads, []
    if asked is not None and leads[1:]:
        lead = leads[0]
        parts = parts_listed(table.field(lead), [*map(table.field, leads[1:])])
    elif readings := _readings(table, leads, options):
        lead = _best(table, readings, options)
        parts = readings[lead]
    else:
        return [], []
    return [lead, *(table.place_of(part.field) for part in parts)], [part.unit for part in parts]
