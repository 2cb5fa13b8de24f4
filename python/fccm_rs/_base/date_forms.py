"""One date as people write it, in the main European languages."""

import json
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

_NAMES = Path(__file__).parents[1] / "data" / "date_names.json"
# Three months by their initials, such as DJF, stand for the one in the middle.
_ROLLING = {"djfmamjjasondj"[month - 1 : month + 2]: month for month in range(1, 13)}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_WORDS_FOR = {
    "year": "jj",  # Statistics Netherlands writes 2015JJ00 and 2015MM01
    "half": "s h",
    "quarter": "q qtr quarter t trim trimestre quartal k kv kvartal kwartaal",
    "month": "m mm",
    "week": "w wk week kw woche semana semaine",
}
_PARTS = {word: kind for kind, words in _WORDS_FOR.items() for word in words.split()}
_NAMED_PARTS = ("half", "quarter", "roman", "rolling", "month", "week")
_UNTIL = {"to", "a", "bis", "tot"}
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "o"}
# Offices mark a provisional or revised figure on its date: 2024 (p), dic-2020*, 2020/12 p/.
_FOOTNOTE = re.compile(
    r" ?(?:\*+|\([a-z]{1,4}\.?\)|\[[a-z]\]|\[yr\w+\]|(?<=[ \d])[a-z]\d?/| /[a-z])$"
)
_FROM_TO = re.compile(r"(.{8,}?)(?: - | to |/(?=\d{4}-))\d[\d .:/t-]*(?:\(\w+\))?")
_CLOCK = re.compile(r"[ t,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:([ap])\.? ?m\.?)?z?$")
ZONED = re.compile(r"^(\d{4}-\d\d-\d\d.\d\d:[\d:.]+) ?[-+]\d\d(?::?\d\d)?$")
"""An ISO time with its offset from UTC."""
_TOKENS = re.compile(r"[0-9]+|[^\W\d_]+")
_NUMBERED_NAME = re.compile(r"[a-z]+_?\d")  # such as out1, which is no October
_NORDIC_WEEK = re.compile(r"(?<=^\d{4})[uv](?=\d\d$)")  # only so, since V1 is often a variable
_SHAPE = re.compile(r"[^\W_][\w \-/.:,']{0,40}")


class Written(NamedTuple):
    """A date's numbers, before the column as a whole settles what they mean.

    `kind` is "year", "quarter", "half", "month", "week" or "day"; or "part" for an unnamed part of
    a year, as in 1974:01, and "roman" as in 1974-II; "rolling" for three months about one; or
    "either" for a day and a month in unknown order. A `year` below 100 lacks its century.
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
        ).replace("ı", "i")
    return " ".join(text.casefold().split())


@cache
def _names() -> Any:
    return json.loads(_NAMES.read_text("utf-8"))


@cache
def month_names() -> dict[str, int]:
    """Each month's number by its folded names, which `tools/make_date_names.py` lists."""
    return {word: i for i, words in enumerate(_names()["months"], 1) for word in words.split()}


@cache
def _weekday_names() -> frozenset[str]:
    return frozenset(_names()["weekdays"].split())


def is_a_weekday(cell: str) -> bool:
    """Names of two letters are too like codes to count."""
    return len(cell) > 2 and folded(cell) in _weekday_names()


def part_of_year(cell: str) -> tuple[str, int] | None:
    """A month, a quarter, a week or a rolling season named alone, as it is beside its year."""
    if cell.lower() in _ROLLING:
        return "rolling", _ROLLING[cell.lower()]
    if cell.isdigit() or (date := written(f"2000 {cell}")) is None:
        return None
    if date.kind == "day" and date.first == date.second and not cell[-1].isdigit():
        return "month", date.first  # after its own number, as in 02 - February
    return (date.kind, date.first) if date.kind in _NAMED_PARTS else None


def _numeric(numbers: list[str]) -> Written | None:
    values = [*map(int, numbers)]
    lengths = [*map(len, numbers)]
    match lengths:
        case [4]:
            return Written("year", values[0])
        case [6]:
            return Written("part", *divmod(values[0], 100))
        case [8 | 10 | 12 | 14]:
            month, day, hour, minute, second = (
                int(numbers[0][start : start + 2] or 0) for start in range(4, 14, 2)
            )
            clock = 3600 * hour + 60 * minute + second
            is_a_date = lengths == [8] or (1 <= month <= 12 and hour <= 24 and minute < 60)
            return Written("day", int(numbers[0][:4]), month, day, clock) if is_a_date else None
        case [4, 2 | 4] if (values[0] + 1 - values[1]) % 100 == 0 and not 1 <= values[1] <= 53:
            return Written("year", values[0])  # a financial year that can be no month or week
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
    if (month := month_names().get(word)) and len(rest) < 2:
        return Written("day", year, month, rest[0]) if rest else Written("month", year, month)
    if word in _ROMAN and not rest:
        return Written("roman", year, _ROMAN[word])
    if word[0] in "tq" and word[1:] in _ROMAN and not rest:
        return Written("quarter", year, _ROMAN[word[1:]])
    if word not in _PARTS or len(rest) != 1:
        return None
    return Written("year", year) if _PARTS[word] == "year" else Written(_PARTS[word], year, rest[0])


def _three_months(words: list[str], numbers: list[str]) -> Written | None:
    """Such as Nov-Jan 2011, which has the year of its last month and stands for December 2010."""
    months = [month_names().get(word, 0) for word in words if word not in _UNTIL]
    if not all(months) or [*map(len, numbers)] != [4]:
        return None
    if [(month - months[0]) % 12 for month in months] not in ([0, 2], [0, 1, 2]):
        return None
    first, *_, last = months
    return Written("rolling", int(numbers[0]) - (last == 1), first % 12 + 1)


def clock_seconds(cell: str) -> float | None:
    """The seconds since midnight, if the cell is a time of day alone."""
    clock = _CLOCK.fullmatch(f" {folded(cell)}")
    return _seconds(clock) if clock else None


def _seconds(clock: re.Match[str]) -> float:
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
    return 3600 * hour + 60 * int(clock[2]) + float(clock[3] or 0)


@lru_cache(maxsize=4096)
def written(cell: str) -> Written | None:
    """The cell as a date, or None if it is none. A span of days or hours stands for its start."""
    text = folded(cell).replace("–", "-").replace("‑", "-").lstrip("'")
    span = _FROM_TO.fullmatch(text)
    if span and (start := written(span[1])) and start.kind in ("day", "either"):
        return start
    seconds = 0.0
    text = ZONED.sub(r"\1", _FOOTNOTE.sub("", text))
    if clock := _CLOCK.search(text):
        text = text[: clock.start()]
        seconds = _seconds(clock)
    text = _NORDIC_WEEK.sub("w", text)
    if not _SHAPE.fullmatch(text) or _NUMBERED_NAME.fullmatch(text):
        return None
    tokens = [token for token in _TOKENS.findall(text) if token not in _FILLERS]
    numbers = [t for t in tokens if t.isdigit()]
    words = [t for t in tokens if not t.isdigit()]
    # A weekday comes beside a day, a month and a year.
    if len(tokens) > 3 and len(numbers) > 1:
        weekdays = [word for word in words if word in _weekday_names()]
        if weekdays:  # "mar" is both a month and a weekday
            words.remove(min(weekdays, key=lambda word: word in month_names()))
    if not numbers:
        return None
    if len(words) > 1:
        date = _three_months(words, numbers)
    else:
        date = _worded(words[0], numbers) if words else _numeric(numbers)
    if date is None or not (date.year < 100 or 1000 <= date.year <= 2500) or date.first > 53:
        return None
    return date._replace(seconds=seconds) if seconds else date
