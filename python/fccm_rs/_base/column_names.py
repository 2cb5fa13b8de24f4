"""What the name of a column says about it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .date_forms import folded

YEARS = {
    "year",
    "years",
    "yr",
    "yy",
    "yyyy",
    "ano",
    "anos",
    "anio",
    "anyo",
    "ejercicio",
    "annee",
    "jahr",
}
PARTS = {
    **dict.fromkeys(("month", "mes", "mo", "mois", "monat"), "month"),
    **dict.fromkeys(("quarter", "qtr", "trimestre", "trim", "quartal"), "quarter"),
}
SHORT_MONTHS = {"mm", "mon"}
HALVES = {"half", "semester", "semestre", "halbjahr"}
WEEKS = {"week", "wk", "kalenderwoche", "semana", "semaine", "woche"}
DAYS_OF_THE_YEAR = {"doy", "day of year", "day_of_year"}
DAYS = {"day", "dia", "dd", "dy", "jour", *DAYS_OF_THE_YEAR}
HOURS = {"hour", "hr", "hh", "hora", "heure", "stunde"}
MINUTES = {"minute", "minuto", "min", "mn", "mm"}
_STAMPS = {"date", "dates", "fecha", "fechas", "datum", "datetime", "timestamp"}
_DATES = {
    *("periodo", "periode", "time_period", "time period", "ref_date", "observation_date", "ds"),
    *("week", "semana", "day", "dia"),
    *_STAMPS,
    *YEARS,
    *PARTS,
}
_TIMES = {"time", "tiempo", "period", "t"}
CLOCKS = {*_TIMES, "obs", "id", "entry", "n", "row"}
"""These may also name a measurement, so they count only over values that keep rising or falling."""
KEYS = {"id", "key", "unique_id", "series"}
_FLAGS = {"flag", "flags", "status"}
_CODES = {"code", "codes", "codigo", "cod", "cd", "id", "fips", "zip"}
_REVISION = re.compile(
    "update|actualiz|mise a jour|release|vintage|realtime|publis|modif|^as.?of"
    "|^(loaded|load.?date|ingest|extracted|inserted)"
)
_KIND_OF_CALENDAR = re.compile("^(fiscal|financial|calendar|iso)[ _]?")
_FINANCIAL = re.compile("fiscal|financial|water|^fy")
_OF_THE_CLOCK = re.compile(r"hour|hora|heure|stunde|hhmm|time|(?<![a-z])(hr|he|ora|uur)(?![a-z])")
_OF_THE_CALENDAR = re.compile("^fy|year|season|quarter|month|week|day|dow|hour")
_COUNTED = re.compile(r"([a-z]+)[ ._-]?(\d{1,6})")
_FEWEST_COUNTED = 12
_OF_PERIODS = re.compile("period|interval")


def key_of(name: str) -> str:
    """The name in lower case, less any unit in brackets and any mark of a comment."""
    return re.sub(r"\s*[(\[].*", "", folded(name)).lstrip("#")


def unqualified(word: str) -> str:
    """Such as "year" for "fiscal year"."""
    return _KIND_OF_CALENDAR.sub("", word)


def names_dates(name: str) -> bool:
    key = unqualified(key_of(name))
    return key in _DATES or re.split("[^a-z]", key)[0] in _STAMPS


def names_time(word: str) -> bool:
    """Whether a column of whole numbers under this name may count periods, days or seconds."""
    return word in _TIMES or names_dates(word)


def names_a_part_of_time(word: str) -> bool:
    return names_time(word) or word in HALVES | WEEKS | DAYS | HOURS | {"minute", "second", "mon"}


def periods_counted(names: Sequence[object], are_named: bool, are_ragged: bool) -> Sequence[int]:
    """The years in names such as FY2020, FY2021, or counts from 1 for such as day_1, day_2.

    Unless the word is one for time, the rows must look like series. For years or many such as d_1,
    it is enough that they `are_named`. Under any other word they also end early, or `are_ragged`.
    """
    found = [_COUNTED.fullmatch(folded(name)) if isinstance(name, str) else None for name in names]
    counted = [(match[1], int(match[2])) for match in found if match]
    if len(counted) < max(0.8 * len(names), 4):
        return ()
    word, first = counted[0]
    numbers = range(first, first + len(counted))
    if counted != [(word, number) for number in numbers]:
        return ()
    are_years = 1600 <= first <= numbers[-1] <= 2100 and word not in {*DAYS, *WEEKS, *"dwt"}
    are_many = len(numbers) >= _FEWEST_COUNTED and (are_ragged or word in ("d", "w"))
    is_a_word_for_time = len(word) > 1 and names_a_part_of_time(word)
    if not (is_a_word_for_time or (are_named and (are_years or are_many))):
        return ()
    return numbers if are_years else range(1, len(numbers) + 1)


def mentions_time(word: str) -> bool:
    """Such as "day_of_week" or "fiscal_year", which follow from the dates."""
    return names_a_part_of_time(word) or _OF_THE_CALENDAR.search(word) is not None


def may_name_periods(word: str) -> bool:
    """Such as "settlement_period", which does so only over numbers that count a year or a day."""
    return word in ("per", "q", "m", "kw") or _OF_PERIODS.search(word) is not None


def may_name_the_clock(word: str) -> bool:
    """Such as "hour_ending", which does so only over numbers that run through a day."""
    return _OF_THE_CLOCK.search(word) is not None


def names_financial_years(name: str) -> bool:
    return _FINANCIAL.search(folded(name)) is not None


def names_codes(name: str) -> bool:
    """Such as "geo code", "site_no" or "StationID"."""
    words = re.findall("[a-z]+", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))
    return not _CODES.isdisjoint([*words[:1], *words[-1:]]) or words[1:][-1:] == ["no"]


def names_flags(word: str) -> bool:
    """Such as "obs_status", which marks single values and tells no series apart."""
    return not _FLAGS.isdisjoint(re.findall("[a-z]+", word))


def names_revisions(name: str) -> bool:
    """Whether its dates are those of publication, not of observation."""
    return _REVISION.search(folded(name)) is not None
