"""One date as people write it, in English, Spanish or German."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_MONTH_NAMES = [
    "january enero januar",
    "february febrero februar",
    "march marzo marz",
    "april abril",
    "may mayo mai",
    "june junio juni",
    "july julio juli",
    "august agosto",
    "september septiembre setiembre",
    "october octubre oktober",
    "november noviembre",
    "december diciembre dezember",
]
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 20)
}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_PARTS = {
    "q": "quarter",
    "t": "quarter",
    "trim": "quarter",
    "trimestre": "quarter",
    "m": "month",
    "w": "week",
    "s": "half",
    "h": "half",
}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "lunes miercoles jueves viernes sabado domingo"
)
_DAY_NAMES = {"martes"} | {day[:length] for day in _WEEKDAYS.split() for length in (3, 20)}
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "o"}
# Offices mark a provisional or revised figure on its date: 2024 (p), dic-2020*, 2020/12 p/.
_FOOTNOTE = re.compile(r" ?(?:\*+|\([a-z]{1,4}\.?\)|\[[a-z]\]|\[yr\w+\]| [a-z]/| /[a-z])$")
_CLOCK = re.compile(r"[ t,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:([ap])\.? ?m\.?)?z?$")
ZONED = re.compile(r"^(\d{4}-\d\d-\d\d.\d\d:[\d:.]+) ?[-+]\d\d(?::?\d\d)?$")
"""An ISO time with its offset from UTC."""
_TOKENS = re.compile(r"[0-9]+|[a-z]+")
_SHAPE = re.compile(r"[0-9a-z][0-9a-z \-/.:,'_]{0,40}")


class Written(NamedTuple):
    """A date's numbers, before the column as a whole settles what they mean.

    `kind` is "year", "quarter", "half", "month", "week" or "day"; or "part" for an unnamed part of
    a year, as in 1974:01, and "roman" as in 1974-II; or "either" for a day and a month in unknown
    order. A `year` below 100 lacks its century.
    """

    kind: str
    year: int
    first: int = 1
    second: int = 1
    seconds: float = 0.0


def folded(text: str) -> str:
    """In lower case, without accents or spare spaces."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return " ".join(text.casefold().split())


def part_of_year(cell: str) -> tuple[str, int] | None:
    """A month or a quarter named alone, as a column beside the years has them."""
    found = None if cell.isdigit() else written(f"2000 {cell}")
    named = found is not None and found.kind in ("month", "quarter", "half", "roman")
    return (found.kind, found.first) if found and named else None


def _numeric(numbers: list[str]) -> Written | None:
    values = [*map(int, numbers)]
    lengths = [*map(len, numbers)]
    match lengths:
        case [4]:
            return Written("year", values[0])
        case [6]:
            return Written("part", *divmod(values[0], 100))
        case [8]:
            return Written("day", values[0] // 10000, *divmod(values[0] % 10000, 100))
        case [4, 1 | 2]:
            return Written("part", values[0], values[1])
        case [1 | 2, 4]:
            return Written("part", values[1], values[0])
        case [4, 1 | 2, 1 | 2]:
            return Written("day", values[0], values[1], values[2])
        case [1 | 2, 1 | 2, 2 | 4]:
            return Written("either", values[2], values[0], values[1])
    return None


def _worded(word: str, numbers: list[str]) -> Written | None:
    if any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    # A four-digit year may stand anywhere; a two-digit one is the longer number, or else the last.
    *rest, year = (int(number) for number in sorted(numbers, key=len))
    if word in _MONTHS and len(rest) < 2:
        return (
            Written("day", year, _MONTHS[word], rest[0])
            if rest
            else Written("month", year, _MONTHS[word])
        )
    if word in _ROMAN and not rest:
        return Written("roman", year, _ROMAN[word])
    if word[0] in "tq" and word[1:] in _ROMAN and not rest:
        return Written("quarter", year, _ROMAN[word[1:]])
    return Written(_PARTS[word], year, rest[0]) if word in _PARTS and len(rest) == 1 else None


@lru_cache(maxsize=4096)
def written(cell: str) -> Written | None:
    """The cell as a date, or None if it is none."""
    text = folded(cell).replace("–", "-").replace("‑", "-").lstrip("'")
    seconds = 0.0
    text = ZONED.sub(r"\1", _FOOTNOTE.sub("", text))
    if clock := _CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
        text = text[: clock.start()]
        seconds = 3600 * hour + 60 * int(clock[2]) + float(clock[3] or 0)
    if not _SHAPE.fullmatch(text):
        return None
    tokens = [token for token in _TOKENS.findall(text) if token not in _FILLERS]
    numbers = [t for t in tokens if t.isdigit()]
    words = [t for t in tokens if not t.isdigit()]
    if len(numbers) > 1:  # a weekday comes with a day and a year
        words = [word for word in words if word not in _DAY_NAMES]
    if not numbers or len(words) > 1:
        return None
    found = _worded(words[0], numbers) if words else _numeric(numbers)
    if found is None or not (found.year < 100 or 1000 <= found.year <= 2500) or found.first > 53:
        return None
    return found._replace(seconds=seconds) if seconds else found
