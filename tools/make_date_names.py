"""Writes the names of months and weekdays that the reader knows: python tools/make_date_names.py.

They are Unicode CLDR's, through Babel. They ship as a table because loading Babel's locales would
slow every read, and Babel would be a large dependency.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from babel import Locale
from fccm_rs._base.date_forms import folded

LANGUAGES = (
    *("en", "es", "es_PE", "pt", "fr", "it", "de", "de_AT", "nl", "ca", "ro", "sv", "da", "nb"),
    *("fi", "pl", "cs", "sk", "hu", "el", "tr", "ru", "uk"),
)
# Offices that write in these also cut a name to its first three or four letters.
CLIPPED = ("en", "es", "es_PE", "pt", "fr", "it", "de")
TABLE = Path(__file__).parents[1] / "python" / "fccm_rs" / "data" / "date_names.json"


def names(contexts: Mapping[str, Any], clipped: bool) -> Iterator[tuple[str, int]]:
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in contexts[context][width].items():
                word = folded(name).split()[-1].strip(".").removeprefix("d’").partition("-")[0]
                if word.isalpha() and len(word) > 1:
                    yield from ((cut, number) for cut in [word, *[word[:3], word[:4]] * clipped])


def main() -> None:
    months: dict[str, set[int]] = defaultdict(set)
    weekdays: set[str] = set()
    for language in LANGUAGES:
        locale = Locale.parse(language)
        for word, number in names(locale.months, language in CLIPPED):
            months[word].add(number)
        weekdays.update(word for word, _ in names(locale.days, False))
    table = {
        "source": "Unicode CLDR, under the Unicode License v3",
        # A word that is two different months, as "jui" is, stands for neither.
        "months": [
            " ".join(sorted(word for word in months if months[word] == {number}))
            for number in range(1, 13)
        ],
        "weekdays": " ".join(sorted(weekdays)),
    }
    TABLE.write_text(json.dumps(table, ensure_ascii=False, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
