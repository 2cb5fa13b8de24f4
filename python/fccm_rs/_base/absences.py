"""What users are told about dates that have no row."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

from .calendar import Calendar, date_label
from .index import looks_like_dates
from .text import listing
from .timeline import Timeline
from .warning import warn

_MOST_NAMED = 5
_MOST_HOLIDAYS = 0.1  # of the working days


class Notice(NamedTuple):
    """What the dates do, and what was done about it. One that is `expected` is no warning."""

    finding: str
    treatment: str
    expected: bool = False


def of_consecutive_rows(calendar: Calendar) -> Notice | None:
    """For a function that takes no gaps."""
    if not len(calendar.skips):
        return None
    treatment = (
        "the observations are taken as consecutive, which shifts any season, "
        "so none is read from the dates"
    )
    return Notice(calendar.first_skip(), treatment)


def of_timeline(timeline: Timeline) -> Notice | None:
    """For a function that takes gaps."""
    calendar = timeline.calendar
    spacing = calendar.spacing
    if spacing and spacing.has_closed_months and not spacing.absent:
        finding = f"only {spacing.season} of a year's {spacing.whole_cycle} dates ever have a row"
        return Notice(finding, "the others are taken as closed, and not as gaps", expected=True)
    if spacing is None or timeline.absent == "skip" or (calendar.is_even and not spacing.absent):
        return None
    if not timeline.added:
        consecutive = "the observations are taken as consecutive, with no season or future dates"
        if spacing.is_even:
            return Notice(
                f"{calendar.first_skip()}, and over nine in ten are absent",
                f"{consecutive}. If an absent date stands for zero, set absent='zero'",
            )
        return Notice("the dates are not evenly spaced", consecutive, spacing.is_nearly_even)
    finding = f"{calendar.first_skip()}, with {timeline.added:,} absent in all"
    if timeline.absent == "zero":
        return Notice(finding, "an absent date counts as zero", expected=True)
    are_holidays = not len(calendar.skips) and timeline.added <= _MOST_HOLIDAYS * timeline.size
    treatment = (
        "an absent date is taken as a gap. If it stands for zero, set absent='zero', "
        "and if the rows are consecutive, absent='skip'"
    )
    return Notice(finding, treatment, are_holidays)


def _of_unread_labels(calendar: Calendar) -> Notice | None:
    if calendar.times is not None or not looks_like_dates(calendar.labels):
        return None
    first = date_label(calendar.labels[0])
    return Notice(
        f"labels such as {first!r} look like dates, but cannot be read",
        "the observations are taken as consecutive, with no season or future dates. "
        "Turn the labels into dates with pandas.to_datetime and their format, or give the period",
    )


def of_period(timeline: Timeline, periods: Collection[object] | None) -> Notice | None:
    """For a season that was left to unread dates, or given as if no day or hour were closed."""
    if periods is None:
        return _of_unread_labels(timeline.calendar)
    spacing = timeline.calendar.spacing
    if spacing is None or spacing.whole_cycle not in set(periods) - {0}:
        return None
    finding = f"only {spacing.season} of every {spacing.whole_cycle} steps have rows"
    return Notice(finding, f"the season's length is then {spacing.season}, so give that, or none")


def announce(names: Sequence[Hashable], notices: Sequence[Notice | None]) -> tuple[str, ...]:
    """One note for each treatment, which names the first series. It warns of the unexpected."""
    if not any(notices):
        return ()
    groups: dict[tuple[str, bool], list[tuple[Hashable, Notice]]] = {}
    for name, notice in zip(names, notices, strict=True):
        if notice:
            groups.setdefault((notice.treatment, notice.expected), []).append((name, notice))
    notes = []
    for (first, notice), *others in groups.values():
        named = [name for name, _ in others[: _MOST_NAMED - 1]]
        if more := len(others) - len(named):
            named.append(f"{more:,} more")
        likewise = f", and likewise in {listing(named)}" if others else ""
        note = f"in {first}, {notice.finding}{likewise}; {notice.treatment}"
        notes.append(f"I{note[1:]}.")
        if not notice.expected:
            warn(note)
    return tuple(notes)
