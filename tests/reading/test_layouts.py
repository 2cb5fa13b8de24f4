"""A known series, written in random layouts and dialects, comes back or is refused."""

import ast
import io
import json
import re

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest

MONTHS = [
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
    [
        "ENERO",
        "FEBRERO",
        "MARZO",
        "ABRIL",
        "MAYO",
        "JUNIO",
        "JULIO",
        "AGOSTO",
        "SEPTIEMBRE",
        "OCTUBRE",
        "NOVIEMBRE",
        "DICIEMBRE",
    ],
    [
        "janeiro",
        "fevereiro",
        "março",
        "abril",
        "maio",
        "junho",
        "julho",
        "agosto",
        "setembro",
        "outubro",
        "novembro",
        "dezembro",
    ],
    [
        "janv.",
        "févr.",
        "mars",
        "avr.",
        "mai",
        "juin",
        "juil.",
        "août",
        "sept.",
        "oct.",
        "nov.",
        "déc.",
    ],
]
SPELLINGS = {
    "M": [
        "{y}-{m:02}",
        "{y}M{m:02}",
        "{name} {y}",
        "{name}-{y}",
        "{y} {name}",
        "{y}{m:02}",
        "{y}-{m:02}-01",
        "15/{m:02}/{y}",
        "{y}/{m:02}p/",
        "{y}{m:02}0100",
        "{y}-{m:02}-01 - {y}-{m:02}-28",
        "month {m:02} in {y}",
    ],
    "Q": ["{y}Q{q}", "{y}-Q{q}", "T{q} {y}", "{y} Q{q}", "{y}-{m:02}-01"],
    "Y": ["{y}", "{y}-01-01", "31.12.{y}"],
}
MONTHLY = ["grid", "stacked", "parts", "padded", "padded_grid", "rolling"]
LAYOUTS = [*MONTHLY, "down", "across", "long", "two_tables", "records"]
UNITS = [
    ["dd/mm/yyyy", "%", "índice", "EUR"],
    ["", "(t)", "(t)", "2015=100"],
    ["10d", "14n", "14n", "8s"],
]
LANDS = ["Norte", "Sur", "Côte Est"]


class File:
    """Three series, of which the second is wanted."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.pick = lambda options: options[rng.integers(len(options))]
        self.layout = self.pick(LAYOUTS)
        frequency = "M" if self.layout in MONTHLY else self.pick("MQY")
        # The longest run past the lines from which the layout is told.
        years = self.pick([2, 3, 3, 28 if frequency == "M" else 3])
        self.dates = pd.period_range(
            str(rng.integers(1950, 1975)), periods=12 * years, freq=frequency
        )
        self.data = np.round(
            rng.choice([5, 200, 30_000])
            * np.exp(rng.normal(0, 0.12 / len(self.dates) ** 0.5, (3, len(self.dates))).cumsum(1)),
            2,
        )
        self.separator = self.pick([",", ";", "\t", "|"])
        self.decimal = "." if self.separator == "," else self.pick(".,")
        self.months, self.spelling = self.pick(MONTHS), self.pick(SPELLINGS[frequency])
        self.hole = rng.integers(3, 20) if rng.random() < 0.3 else None
        self.code = self.pick(["-99.99", "-9999", "..", "", "NA", ":"]).replace(
            "9.9", f"9{self.decimal}9"
        )
        self.flag = self.pick(["", "", " p", " (e)", "*"])
        self.order = self.pick([1, 1, -1])
        is_unknown = " in " in self.spelling
        if is_unknown and self.layout in ("across", "stacked", "two_tables"):
            self.spelling = SPELLINGS["M"][0]

    def date(self, t):
        month = self.dates[t].start_time.month
        return self.spelling.format(
            y=self.dates[t].year, m=month, q=(month + 2) // 3, name=self.months[month - 1]
        )

    def cell(self, land, t):
        if (land, t) == (1, self.hole):
            return self.code
        return f"{self.data[land, t]:.2f}".replace(".", self.decimal) + self.flag * (t % 7 == 5)

    @property
    def times(self):
        return range(len(self.dates))[:: self.order]

    def down(self):
        codes = self.pick(
            [[], [["Transform:", "5", "5", "2"]], [["Ticker", "Z", "Z", "Z"]], [self.pick(UNITS)]]
        )
        rows = [[self.date(t), *(self.cell(i, t) for i in range(3))] for t in self.times]
        return [[self.pick(["Date", "FECHA", ""]), *LANDS], *codes, *rows]

    def across(self):
        rows = [
            [land, "EUR", *(self.cell(i, t) for t in self.times)] for i, land in enumerate(LANDS)
        ]
        return [["Land", "Unit", *map(self.date, self.times)], *rows]

    def grid(self):
        years = range(0, len(self.dates), 12)[:: self.order]
        rows = [
            [str(self.dates[t].year), *(self.cell(1, t + m) for m in range(12)), self.cell(0, t)]
            for t in years
        ]
        rows = [[self.pick(["Year", "Año"]), *self.months, "Total"], *rows]
        return rows

    def long(self):
        pairs = [(i, t) for i in range(3) for t in self.times]
        pairs = self.pick([pairs, sorted(pairs, key=lambda pair: self.order * pair[1])])
        rows = [
            [LANDS[i], "EUR", self.date(t), self.cell(i, t), "p" * (t % 5 == 0)] for i, t in pairs
        ]
        places = self.rng.permutation(5)
        return [
            [row[i] for i in places] for row in [["Land", "Unit", "Time", "Value", "Flag"], *rows]
        ]

    def single(self, land=1):
        return [["Period", "Value"], *([self.date(t), self.cell(land, t)] for t in self.times)]

    def years(self):
        return [[str(self.dates[t].year), self.cell(0, t)] for t in range(0, len(self.dates), 12)]

    def stacked(self):
        header, *rows = self.single()
        return [header, *self.pick([self.years() + rows, rows + self.years()])]

    def two_tables(self):
        return [*self.single(0), [], ["The second table"], *self.single()]

    def parts(self):
        month = self.pick([str, lambda m: self.months[m - 1]])
        rows = [
            [str(self.dates[t].year), month(self.dates[t].month), self.cell(1, t)]
            for t in self.times
        ]
        return [self.pick([["year", "month", "Value"], ["Año", "Mes", "Valor"]]), *rows]

    def rolling(self):
        seasons = ["DJFMAMJJASONDJ"[month : month + 3] for month in range(12)]
        rows = [[seasons[t % 12], str(self.dates[t].year), self.cell(1, t)] for t in self.times]
        return [["SEAS", "YR", "Value"], *rows]

    def padded(self):
        """Stars may fill a cell, and touch the one before. Words may follow the last rows."""
        self.code = self.pick(["---", "*" * 12, "", "-9999"])
        rows = [
            [
                str(self.dates[t].year),
                str(self.dates[t].month),
                *(self.cell(i, t) for i in range(3)),
            ]
            for t in self.times
        ]
        for row in rows[-self.pick([1, 2, 9]) :]:
            row += self.pick([[], ["Provisional"]])
        units = self.pick([[], [["", "", "degC", "mm", "hours"]]])
        return [["yyyy", "mm", "Norte", "Sur", "Este"], *units, *rows]

    def padded_grid(self):
        self.code = self.pick(["*" * 12, "-9999"])
        return [[*row, row[0]] for row in self.grid()]

    def records(self):
        pairs = [(i, t) for i in range(3) for t in self.times]
        rows = [
            {"land": {"name": LANDS[i]}, "date": self.date(t), "value": self.cell(i, t)}
            for i, t in pairs
        ]
        return json.dumps(self.pick([rows, {"count": len(rows), "observations": rows}])).encode()

    def content(self):
        if self.layout == "records":
            return self.records()
        if self.layout.startswith("padded"):
            self.flag = self.pick(["", "*"])
            title = self.pick(
                [[], ["Madeup (Airport)", "Months that lack a reading are shown as  ---."]]
            )
            lines = ["".join(f"{cell:>12}" for cell in row) for row in getattr(self, self.layout)()]
            return "\n".join([*title, *lines]).encode()
        above = self.pick([[], [["Made-up figures"], []], [["Last update", "2020-07-01"], []]])
        below = self.pick(
            [
                [],
                [[], ["Source: made up"]],
                [
                    ["Notes"],
                    ["1 - Drawn, one a month, at random."],
                    [],
                    ["Sign", "Meaning"],
                    ["-", "None"],
                ],
            ]
        )
        quote = self.pick(["", '"'])
        rows = [*above, *getattr(self, self.layout)(), *below]
        lines = [self.separator.join(quote + cell + quote for cell in row) for row in rows]
        return (
            self.pick(["\n", "\r\n"])
            .join(lines)
            .encode(self.pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        )

    def advised(self, message):
        """The option that a message offers, chosen as someone who knows the data would."""
        if found := re.search(r"set where=(\{.*?\})", message):
            (key,) = ast.literal_eval(found[1])
            return {"where": {key: 2 if key == "table" else LANDS[1]}}
        if "date_format=" in message:
            return {"date_format": "month %m in %Y"} if " in " in self.spelling else None
        if found := re.search(r"set missing=(\[.*?\])", message):
            return {"missing": ast.literal_eval(found[1])}
        answers = {
            "column": LANDS[1],
            "gaps": "keep",
            "decimal": self.decimal,
            "date_order": "dmy",
            "repeated": "first",
            "separator": self.separator,
            "date_column": "none",
        }
        found = re.search(r"set (\w+)=", message)
        return found and {found[1]: answers[found[1]]}


def outcome(seed):
    file, options = File(seed), {}
    content = file.content()
    for _ in range(6):
        try:
            series = fc.read_series(io.BytesIO(content), **options)
        except fc.InputError as error:
            if not (advice := file.advised(str(error))):
                return "refused"
            options |= advice
            continue
        if "date_format=" in series.attrs["summary"]:
            options |= file.advised(series.attrs["summary"])
            continue
        expected = np.where(np.arange(len(file.dates)) == file.hole, np.nan, file.data[1])
        assert series.index.equals(file.dates), (seed, options)
        assert np.array_equal(series, expected, equal_nan=True), (seed, options)
        return "read"
    raise AssertionError((seed, options, "the advice leads nowhere"))


@pytest.mark.parametrize(
    "seed", [2558, 2561], ids=["spaces in unknown dates", "a code row over them"]
)
def test_dates_in_an_unknown_form_are_still_noticed(seed):
    assert outcome(seed) == "read"


@pytest.mark.parametrize("first", range(0, 800, 200))
def test_a_file_gives_its_series_or_a_refusal_and_advice_is_a_promise(first):
    outcomes = [outcome(seed) for seed in range(first, first + 200)]
    assert outcomes.count("refused") <= 2
