"""Stand-ins for the files that statistical offices publish, with the right reading of each."""

import csv
import json
import re
import shlex
from pathlib import Path

import fccm_rs as fc
import pytest

FOLDER = Path(__file__).parents[1] / "data" / "files"
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['file']} {row['flags']}")
def test_each_file_is_read_right(row, fccm):
    words = shlex.split(row["flags"])
    options = {
        flag[2:].replace("-", "_"): value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    }
    if "where" in options:
        options["where"] = dict([options["where"].split("=")])
    series = fc.read_series(FOLDER / row["file"], **options)
    ends = [re.sub(r"^0+(?=\d)", "", str(date)) for date in series.index[[0, -1]]]
    ends = [end.removesuffix(":00" if ":" in row["last_date"] else " 00:00:00") for end in ends]
    assert (len(series), ends) == (int(row["n"]), [row["first_date"], row["last_date"]])
    assert series.iloc[[0, -1]].tolist() == [float(row["first_value"]), float(row["last_value"])]
    assert series.min() > -99
    code, out, err = fccm("read", FOLDER / row["file"], *words, "--json")
    (listed,) = json.loads(out)
    assert (code, listed["season"], listed["values"]) == (0, int(row["period"]), len(series))
    assert err.count("\n") == 1
    assert row["first_date"].removesuffix(" 00:00") in err or "undated" in err
    assert row["last_date"] in err or "undated" in err


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("sentinel_only.csv", {}, r"line 9: -99.99 .* missing=\[-99.99\]"),
        ("long_unique_id.csv", {}, "unique_id: A, B"),
        ("long_ine.csv", {}, "Tipo de dato: Índice, Variación"),
        ("long_sdmx.csv", {"where": {"geo": "ES"}}, "never 'ES'; it is one of XA"),
        ("wide_wdi.csv", {"column": 5}, "no series is called '5'"),
        (
            "wide_eurostat.tsv",
            {"where": {"land": "XB"}},
            "no key 'land'; it has unit, na_item, geo",
        ),
        ("monash.tsf", {}, "40 series"),
    ],
)
def test_what_is_open_is_refused_with_its_cure(file, options, message):
    with pytest.raises(fc.InputError, match=message):
        fc.read_series(FOLDER / file, **options)


@pytest.mark.parametrize(
    ("file", "options", "count", "first"),
    [
        ("noaa_comment_header.txt", {"column": "average"}, 60, 350.43),
        ("long_unique_id.csv", {"column": "B"}, 36, 301.57),
        ("ons_stacked.csv", {"where": {"frequency": "quarterly"}}, 16, 100.7),
        ("french_two_tables.csv", {"column": "SMB", "where": {"table": 2}}, 5, 14.0),
        ("wide_eurostat.tsv", {"where": {"geo": "xb"}}, 44, 914.6),
        ("wide_wdi.csv", {"column": "XAC"}, 45, 901.2),
        ("grid_bls.csv", {"column": "Feb"}, 40, 102.3),
        ("sentinel_only.csv", {"missing": [-99.99], "gaps": "keep"}, 60, 350),
    ],
)
def test_a_series_can_be_named_in_other_ways(file, options, count, first):
    series = fc.read_series(FOLDER / file, **options)
    assert (len(series), series.iloc[0]) == (count, first)


@pytest.mark.parametrize(
    ("file", "count"),
    [
        ("wide_wdi.csv", 40),
        ("long_sdmx.csv", 9),
        ("monash.tsf", 40),
        ("yfinance_header.csv", 5),
        ("grid_bls.csv", 1),
    ],
)
def test_a_frame_holds_every_series_and_feeds_the_batches(file, count):
    frame = fc.read_frame(FOLDER / file)
    assert frame.shape[1] == count
    for name in frame.columns[:3]:
        assert frame[name].dropna().equals(fc.read_series(FOLDER / file, name))
    assert fc.forecast_many(frame, 2)["error"].isna().all()
    assert len(frame) < 20 or fc.batch("adf", frame)["error"].isna().all()
