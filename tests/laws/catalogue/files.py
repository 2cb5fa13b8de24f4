"""Reading files. Each option is tried on a file that needs it."""

import atexit
import shutil
import tempfile
from pathlib import Path

import pandas as pd

from ..case import Case, From, Other
from ..figures import free
from .common import NO_DATA

FOLDER = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, FOLDER)


def file(name, *lines, encoding="utf-8"):
    path = FOLDER / f"{name}.csv"
    path.write_text("\n".join(lines) + "\n", encoding)
    return {"source": path}


def _workbook():
    with pd.ExcelWriter(path := FOLDER / "sheets.xlsx") as book:
        for sheet, values in {"old": [1, 2, 4], "new": [5, 7, 6]}.items():
            frame = pd.DataFrame({"year": [2001, 2002, 2003], "a": values})
            frame.to_excel(book, sheet_name=sheet, index=False)
    return path


PLAIN = file("plain", "year,a", "2001,1.5", "2002,2.5", "2003,9", "2004,3.5")
WIDE = file("wide", "year,a,b", "2001,1.5,7", "2002,2.5,6", "2003,9,8")
PANEL = file(
    "panel",
    "land,year,a",
    *(f"{land},{2001 + t},{t * t + len(land)}" for land in ("ES", "FRA") for t in range(4)),
)
APART = file("apart", "land,year,a", "ES,2001,1", "ES,2002,5", "ES,2003,2")
HOURS = file("hours", "time,a", *(f"2020-01-01 0{hour}:00,{hour * hour}" for hour in range(4)))
OPTIONS = {
    "source": file("other", "year,a", "2001,4", "2002,2", "2003,7")["source"],
    "where": Other({"land": "ES"}, PANEL),
    "missing": Other([3.5], takes_any_word=True),
    "date_column": Other("none", WIDE | {"source": PLAIN["source"]}),
    "sheet": Other("new", {"source": From(_workbook)}),
    "separator": Other("!", file("bangs", "year!a", "2001!1", "2002!5", "2003!2")),
    "decimal": Other(",", file("commas", "year;a", "2001;1.250", "2002;2.500", "2003;1.750")),
    "encoding": Other(
        "cp1251", file("cyrillic", "year,цена", "2001,1", "2002,5", "2003,2", encoding="cp1251")
    ),
    "date_order": Other(
        "mdy", file("days", "day,a", "01/02/2020,1", "01/03/2020,5", "01/04/2020,2")
    ),
    "key": Other("land", APART),
    "header": Other(1, file("titled", "year,sales", "year,a", "2001,1", "2002,5", "2003,2")),
    "date_format": Other("%d%m%Y", file("packed", "a,b", "01012020,1", "02012020,5", "03012020,2")),
    "zone": Other("Asia/Tokyo", HOURS),
    "gaps": Other("interpolate", file("gap", "year,a", "2001,1", "2002,", "2003,2", "2004,6")),
    "repeated": Other(
        "sum", file("twice", "year,a", "2001,1", "2002,3", "2002,4", "2003,2", "2004,6")
    ),
}


def _contents(read):
    frame = pd.DataFrame(read)
    return {"values": frame.fillna(0), "dates": str(list(frame.index)), "names": str(list(frame))}


def reading(name, options):
    return Case(
        name,
        given=PLAIN,
        then=_contents,
        answer=free("values", "dates", "names"),
        options=OPTIONS | options,
        exempt=NO_DATA,
    )


CASES = [
    reading("read_series", {"column": Other("b", WIDE)}),
    reading("read_frame", {"value": Other("b", WIDE)}),
    Case(
        "load_example",
        given={"name": "nile"},
        answer=free(""),
        options={"name": "airline"},
        exempt=NO_DATA,
    ),
]
