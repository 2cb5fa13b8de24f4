"""The reader's rules for names, time, codes and formats, and the options that overrule them."""

import io
import json
from pathlib import Path

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs._base.date_forms import written

FOLDER = Path(__file__).parents[1] / "data" / "files"
VALUES = [1.5, 2.75, 0.5, 4.25, 3.5, 6.25]


def read(text, *column, **options):
    return fc.read_series(io.StringIO(text), *column, **options)


def frame(text, **options):
    return fc.read_frame(io.StringIO(text), **options)


def table(header, dates, separator=","):
    rows = (f"{date}{separator}{value}" for date, value in zip(dates, VALUES, strict=False))
    return "\n".join([*header.splitlines(), *rows])


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("rdb_format_row.txt", ["123_00060_00003"]),
        ("percent_header_shift.txt", ["Anomaly", "Unc.", "Anomaly", "Unc."]),
        ("provisional_shifts_names.txt", ["tmax", "rain"]),
        ("provisional_tail.txt", ["tmax", "rain"]),
        ("title_words_as_names.txt", ["tmax", "tmin", "af", "rain", "sun"]),
        ("units_row_names.csv", ["Tasa de política", "IPC"]),
        ("volume_suffix.csv", ["Cierre", "Vol."]),
        ("dash_is_zero.csv", ["Index", "Change on previous month"]),
        ("meta_date_bundesbank.csv", ["BBZZ1.M.TEST"]),
        ("ons_stacked.csv", ["Made-up index"]),
    ],
)
def test_the_names_of_the_stand_ins(file, names):
    columns = list(fc.read_frame(FOLDER / file, missing="Eqp"))
    # Names that come twice are told apart by their columns' numbers.
    assert columns == (["3", "4", "5", "6"] if len(set(names)) < len(names) else names)


def test_a_dash_is_refused_with_the_way_to_call_it_zero():
    with pytest.raises(fc.InputError, match=r"line 5.*'zero'"):
        fc.read_series(FOLDER / "dash_is_zero.csv", 4)
    assert fc.read_series(FOLDER / "dash_is_zero.csv", 4, gaps="zero")["2019-12"] == 0
    assert read("year,x\n2001,-\n2002,4\n2003,-\n2004,..\n", gaps="zero").tolist() == [0, 4, 0]


YEARS = range(2001, 2007)


@pytest.mark.parametrize(
    "text",
    [
        table("Sales of the firm by year", YEARS),
        table("Made up, in euros, from 2001 to the last year", YEARS),
        table("Sales are final.", YEARS, "  "),
        table("Figures of sales", YEARS, "  "),
    ],
)
def test_prose_gives_no_names_and_the_read_says_so(text):
    series = read(text)
    assert (series.name, series.tolist()) == ("column 2", VALUES)
    assert "numbered; header=" in series.attrs["summary"]


def test_header_names_the_line():
    text = table("A title\nyear,sales\nyear,kept apart", YEARS)
    assert [read(text, header=line).name for line in (2, 3, "none")] == [
        "sales",
        "kept apart",
        "column 2",
    ]
    assert read("a note\n" * 400 + table("year,sales", YEARS), header=401).tolist() == VALUES
    assert read("7,8\n1.5,2\n3,4.5\n2,2\n", "8", header=1).tolist() == [2, 4.5, 2]
    assert read(",0,1,2\n5,1.5,2,3\n3,2,2,8\n", 3, header="none").tolist() == [1, 2, 2]
    with pytest.raises(fc.InputError, match="ends before line 50"):
        read(text, header=50)


def test_touching_stars_in_one_of_two_rows():
    text = "year     a     b\n2001   1.5******\n2002   2.5  11.5\n"
    assert read(text, "a").tolist() == [1.5, 2.5]


def test_a_blank_in_padded_text_moves_nothing():
    text = (
        "year     a     b\n2001   1.5  10.5\n2002        11.5\n2003   2.5  12.5\n2004   3.5  13.5\n"
    )
    assert read(text, "b").tolist() == [10.5, 11.5, 12.5, 13.5]
    with pytest.raises(fc.InputError, match="line 3 has fewer cells"):
        read("year a b\n2001 1.5 10.5\n2002 11.5\n2003 2.5 12.5\n2004 3.5 13.5\n", "a")


DAYS = pd.date_range("2021-02-26", periods=6)
HOURS = pd.date_range("2021-02-28 21:00", periods=6, freq="h")


@pytest.mark.parametrize(
    ("header", "dates", "form"),
    [
        ("Date,Time", HOURS, "%d/%m/%Y,%H:%M"),
        ("date,hour", HOURS, "%Y-%m-%d,%H"),
        ("YR,MO,DY,HR", HOURS, "%Y,%m,%d,%H"),
        ("stamp", HOURS, "%Y%m%d%H%M"),
        ("timestamp", HOURS, lambda date: int(date.timestamp())),
        ("time", HOURS, lambda date: 1000 * int(date.timestamp())),
        (
            "Datum",
            HOURS,
            lambda date: f"{(date - pd.Timestamp('1899-12-30')) / pd.Timedelta('1D'):.8f}",
        ),
        ("year,doy", DAYS, "%Y,%j"),
        ("week", pd.date_range("2021-01-03", periods=6, freq="W"), "%Y-%m-%d - 2030-01-01"),
        ("year,week", pd.date_range("2020-12-14", periods=6, freq="W-MON"), "%G,%V"),
    ],
)
def test_time_in_parts_or_in_numbers(header, dates, form):
    cells = dates.strftime(form) if isinstance(form, str) else map(form, dates)
    series = read(table(f"{header},v", cells))
    assert (series.index.tolist(), series.tolist()) == (dates.tolist(), VALUES)


@pytest.mark.parametrize(
    ("form", "dates"),
    [
        ("%d%m%Y", DAYS),
        ("day %j of %Y", DAYS),
        ("%Hh %d/%m/%y", HOURS),
        ("%B (%Y)", pd.period_range("1999-10", periods=6, freq="M")),
        ("%Y season %q", pd.period_range("1999Q3", periods=6, freq="Q")),
    ],
)
@pytest.mark.parametrize("name", ["date", "x"])
def test_date_format_reads_any_form(form, dates, name):
    shuffled = [3, 0, 5, 1, 4, 2]
    lines = table(f"{name};v", dates.strftime(form), ";").splitlines()
    text = "\n".join([lines[0], *(lines[i + 1] for i in shuffled)])
    series = read(text, date_format=form)
    assert (series.index.tolist(), series.tolist()) == (dates.tolist(), VALUES)
    if name == "date" or "%Y" in form.split():
        with pytest.raises(fc.InputError, match="date_format="):
            read(text)


def test_date_format_reads_dates_across_the_header_and_in_several_columns():
    across = "land;" + ";".join(DAYS.strftime("d%j/%Y")) + "\nA;" + ";".join(map(str, VALUES))
    assert read(across, date_format="d%j/%Y").index.tolist() == DAYS.tolist()
    parts = table("a,b,v", DAYS.strftime("%j,%y"))
    assert read(parts, date_column="b,a", date_format="%y %j").index.tolist() == DAYS.tolist()


def test_a_column_named_as_time_is_never_undated_in_silence():
    assert "month shows no years" in read(table("month,v", [10, 11, 12, 1, 2, 3])).attrs["summary"]
    with pytest.raises(fc.InputError, match="date_column='none'"):
        read(unordered := table("day,v", [7, 2, 9, 4, 1, 8]))
    assert read(unordered, date_column="none").tolist() == VALUES


@pytest.mark.parametrize(
    "language", ["en", "es", "pt", "fr", "it", "de", "nl", "sv", "pl", "cs", "fi", "el", "tr", "ru"]
)
def test_month_names_agree_with_babel(language):
    months = pytest.importorskip("babel").Locale(language).months
    for context in ("format", "stand-alone"):
        for number, name in months[context]["wide"].items():
            assert written(f"{name} 2020")[:3] == ("month", 2020, number)
            assert written(f"{name.upper()} 2020")[:3] == ("month", 2020, number)


RECORDS = [{"date": f"{year}", "value": value} for year, value in zip(YEARS, VALUES, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS, indent=1),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps([{"page": 1}, [one | {"land": {"id": "ES"}} for one in RECORDS[::-1]]]),
        json.dumps({"latitude": 1.5, "yearly": {"time": list(YEARS), "value": VALUES}}),
        json.dumps({"data": [one | {"footnotes": [{}]} for one in RECORDS]}),
    ],
    ids=["records", "lines", "nested", "columns", "footnotes"],
)
def test_json(text):
    series = read(text)
    assert (series.tolist(), str(series.index[0])) == (VALUES, "2001")


def test_json_keeps_its_series_apart_and_names_itself_in_a_refusal():
    doubled = [one | {"value": 2 * one["value"]} for one in RECORDS]
    text = json.dumps({"series": [{"id": "a", "data": RECORDS}, {"id": "b", "data": doubled}]})
    assert frame(text).to_dict("list") == {"a": VALUES, "b": [2 * value for value in VALUES]}
    for text in ('{"a": 1}', '{"a": [1, ', "[" * 100_000):
        with pytest.raises(fc.InputError, match="JSON"):
            read(text)


def stata(data, labels):
    data.to_stata(file := io.BytesIO(), write_index=False, value_labels=labels)
    return io.BytesIO(file.getvalue().replace(b"Congx", b"Congo"))


def test_stata_labels_hide_no_number_and_join_no_series():
    data = pd.DataFrame({"year": np.tile(YEARS, 2), "land": np.repeat([1, 2], 6), "v": VALUES * 2})
    panel = fc.read_frame(stata(data, {"land": {1: "Congo", 2: "Congx"}}))
    assert panel.to_dict("list") == {"Congo (1)": VALUES, "Congo (2)": VALUES}
    counts = pd.DataFrame({"year": YEARS, "v": [3, 0, 5, 9, 4, 7]})
    series = fc.read_series(stata(counts, {"v": {0: "none"}}))
    assert series.tolist() == counts["v"].tolist()
    assert "kept 0 in v" in series.attrs["summary"]


def test_ten_thousand_columns():
    data = pd.DataFrame(
        np.random.default_rng(1).normal(size=(50, 10_000)).round(3),
        pd.period_range("2000-01", periods=50, freq="M", name="month"),
    ).add_prefix("s")
    assert np.array_equal(frame(data.to_csv()), data)


def test_two_columns_of_dates_are_said_and_codes_are_left_out():
    text = "start,end,geo code,site,region,v\n" + "".join(
        f"{year}-01-01,{year + 1}-01-01,{1 + year % 2},0042,724,{value}\n"
        for year, value in zip(YEARS, VALUES, strict=True)
    )
    series = read(text)
    assert (series.name, str(series.index[0])) == ("v", "2001")
    assert "took the dates from start, not from end" in series.attrs["summary"]
    assert "took geo code, site for codes" in series.attrs["summary"]
    assert "passed over region" in series.attrs["summary"]
    assert str(read(text, date_column="end").index[0]) == "2002"
    assert read(text, "region").tolist() == [724] * 6


def test_one_stray_date_makes_no_finer_steps():
    years = [*range(1700, 1800, 5), 1796]
    assert len(read("year,v\n" + "".join(f"{year},{year % 7}.5\n" for year in years))) == 21


def test_values_near_2000_are_no_dates_in_an_unknown_form():
    assert read("lot,v\na,2006\nb,1999\nc,2007.5\n").tolist() == [2006, 1999, 2007.5]


def test_a_number_with_an_unknown_unit_is_left_out_with_a_note():
    text = "year,a,b\n" + "".join(f"{y},{v},{v}lb\n" for y, v in zip(YEARS, VALUES, strict=True))
    assert "left out b" in read(text).attrs["summary"]


@pytest.mark.parametrize("start", ["2024-03-30", "2023-10-28"])
@pytest.mark.parametrize("has_offsets", [True, False])
@pytest.mark.parametrize("way", [1, -1])
def test_zone_puts_hours_on_the_local_clock(start, has_offsets, way):
    dates = pd.date_range(start, periods=72, freq="h", tz="Europe/Berlin", name="time")
    series = pd.Series(fc.Arma().simulate(72).round(3), dates, name="v")
    text = (series if has_offsets else series.tz_localize(None))[::way].to_csv()
    assert read(text, zone="Europe/Berlin").to_dict() == series.to_dict()
    assert not has_offsets or "zone=" in read(text).attrs["summary"]


MONTHS = pd.period_range("2015-01", periods=30, freq="M")
WIDE = pd.DataFrame(
    np.random.default_rng(1).normal([900, 50], 3, (30, 2)).round(1), MONTHS, ["sales", "price"]
)


def lines(header, row):
    rows = (
        row.format(i=i, m=m, a=a, b=b, t=m.start_time)
        for i, (m, a, b) in enumerate(WIDE.itertuples(), 1)
    )
    return "\n".join([*header.splitlines(), *rows])


LAYOUTS = {
    "R, with tabs": lines("year\tmonth\tsales\tprice", "{i}\t{m.year}\t{m.month}\t{a}\t{b}"),
    "an empty last column": lines("when,sales,price,what the office has to add", "{m},{a},{b},"),
    "R, with spaces": lines('"date" "sales" "price"', '"{i}" {m} {a} {b}'),
    "a date with a space": lines("Month  sales  price", "{t:%b %Y} {a} {b}"),
    "pandas as text": WIDE.rename_axis("date").to_string(),
    "pandas as JSON": WIDE.to_timestamp().to_json(date_format="iso"),
    "units under a column called time": lines("time,sales,price\nUTC,tonnes,m s-1", "{m},{a},{b}"),
    "prose with numbers below": lines("date  sales  price", "{m}  {a}  {b}")
    + "\nDivide by 100 to get 1 in 2",
    "a header again after one row": lines("date,sales,price", "{m},{a},{b}").replace(
        "\n2015-02", "\ndate,sales,price\n2015-02"
    ),
    "Stata's list": lines("     |    date   sales   price |", "{i:>3}. | {m}   {a}    {b} |"),
    "years over months": "\n".join(
        [
            "," + ",".join(str(m.year) if m.month == 1 else "" for m in MONTHS),
            "," + ",".join(MONTHS.strftime("%b")),
            *(f"{name}," + ",".join(map(str, WIDE[name])) for name in WIDE),
        ]
    ),
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_each_name_stays_on_its_column(text):
    assert frame(text).to_dict() == WIDE.to_dict()


@pytest.mark.parametrize("count", [40, 400, 30_000])
def test_a_column_that_starts_late_in_padded_text(count):
    days = pd.date_range("1950", periods=count)
    late = 3 * count // 4
    rows = (
        f"{day:%Y-%m-%d}{'' if i < late else 7.5:>8}{i % 9 + 0.5:>8}" for i, day in enumerate(days)
    )
    data = frame("\n".join(["date          rain    temp", *rows]))
    assert data["temp"].tolist() == [i % 9 + 0.5 for i in range(count)]
    assert data["rain"].dropna().tolist() == [7.5] * (count - late)


def test_tables_with_the_same_names_are_all_kept(fccm, tmp_path):
    (path := tmp_path / "two.csv").write_text(
        f"A\n{table('year,v', YEARS)}\n\nB\n{table('year,v', YEARS)}"
    )
    listed = json.loads(fccm("read", path, "--json")[1])
    assert [row["series"] for row in listed] == ["v (table 1)", "v (table 2)"]


def test_a_table_beside_another_has_its_own_dates():
    text = "date,a,,date,b\n" + "".join(
        f"{y},{v},,{y - 9},{v}\n" for y, v in zip(YEARS, VALUES, strict=True)
    )
    assert [str(read(text, name).index[0]) for name in "ab"] == ["2001", "1992"]


def test_a_count_is_no_key():
    units = np.random.default_rng(1).poisson(4, 120)
    keys = pd.MultiIndex.from_product(
        [["A", "B"], [10, 20], MONTHS], names=["shop", "item", "month"]
    )
    data = frame(pd.DataFrame({"units": units}, keys).to_csv())
    assert list(data) == ["A 10", "A 20", "B 10", "B 20"]
    assert data.T.to_numpy().ravel().tolist() == units.tolist()


def test_series_that_never_overlap_draw_a_note_and_the_key_parts_them():
    text = lines("site,month,v", "{m.year}-site,{m},{a}")
    assert "set key='site'" in read(text).attrs["summary"]
    assert frame(text, key="site").count().tolist() == [12, 12, 6]


def test_a_year_that_starts_in_april_stays_in_order():
    months = pd.period_range("1980-04", periods=36, freq="M")
    header = "year," + ",".join(months[:12].strftime("%b"))
    grid = [f"{1980 + i}," + ",".join(f"{12 * i + j}.5" for j in range(12)) for i in range(3)]
    long = [f"{1980 + i // 12},{month.strftime('%b')},{i}.5" for i, month in enumerate(months)]
    for rows in (
        [header, *grid],
        [header, *grid[::-1]],
        ["year,month,v", *long],
        ["year,month,v", *long[::-1]],
    ):
        series = read("\n".join(rows))
        assert (series.index.equals(months), series.is_monotonic_increasing) == (True, True)
        assert "start in month 4" in series.attrs["summary"]
    named = read(table("financial year,v", [f"{y}-{(y + 1) % 100:02}" for y in range(1997, 2003)]))
    assert named.index.year.tolist() == list(range(1997, 2003))


def test_the_zone_is_found_within_each_series_of_a_panel():
    hours = pd.date_range("2023-10-28", periods=72, freq="h", tz="Europe/Berlin")
    rows = (f"{key},{hour:%Y-%m-%d %H:%M},{i}.5" for key in "ab" for i, hour in enumerate(hours))
    text = "\n".join(["site,time,v", *rows])
    with pytest.raises(fc.InputError, match="zone="):
        frame(text)
    data = frame(text, zone="Europe/Berlin")
    assert (data.index.tolist(), data["b"].tolist()) == (
        hours.tolist(),
        [i + 0.5 for i in range(72)],
    )


def test_a_blank_row_for_the_hour_that_the_clocks_skip_is_dropped():
    rows = (f"2024-03-31 0{hour}:00,{'' if hour == 2 else hour}" for hour in range(6))
    assert read("\n".join(["time,v", *rows]), zone="Europe/Berlin").tolist() == [0, 1, 3, 4, 5]


@pytest.mark.parametrize("step", ["W-FRI", "D", "MS"])
def test_a_full_date_wins_over_its_parts(step):
    dates = pd.date_range("2019", periods=120, freq=step, name="date")
    parts = {"year": dates.year, "month": dates.month, "week": dates.isocalendar()["week"]}
    data = pd.DataFrame(parts | {"v": fc.Arma().simulate(120).round(3)}, dates)
    series = read(data.to_csv(), "v")
    assert series.tolist() == data["v"].tolist()
    assert pd.Timestamp(str(series.index[-1])) == dates[-1]


def test_with_one_row_a_year_a_day_of_the_year_is_data():
    days = [101, 95, 110, 88, 99, 104]
    text = "year,doy\n" + "".join(f"{year},{day}\n" for year, day in zip(YEARS, days, strict=True))
    assert read(text).tolist() == days


def test_a_week_that_its_year_lacks_is_refused():
    with pytest.raises(fc.InputError, match="ISO"):
        read(table("year,week,v", ["2020,51", "2020,52", "2021,53", "2021,1", "2021,2", "2021,3"]))


def test_spare_tabs_in_a_header_and_a_bare_json_list():
    assert frame(lines("date\t\tsales\tprice", "{m}\t{a}\t{b}")).to_dict() == WIDE.to_dict()
    assert read(json.dumps(VALUES)).tolist() == VALUES


def test_merged_cells_in_a_header_and_in_a_key():
    long = pd.concat({"A": WIDE, "B": WIDE + 1}, names=["shop", "month"]).rename(str, level="month")
    long.unstack("shop").to_excel(pivot := io.BytesIO())
    data = fc.read_frame(io.BytesIO(pivot.getvalue()))
    assert list(data) == ["sales A", "sales B", "price A", "price B"]
    assert data["price B"].tolist() == (WIDE["price"] + 1).tolist()
    long.to_excel(merged := io.BytesIO())
    assert fc.read_frame(io.BytesIO(merged.getvalue()), key="shop").shape == (30, 4)


def test_a_week_that_looks_like_a_financial_year():
    mondays = pd.date_range("2021-01-04", periods=100, freq="W-MON")
    text = (
        pd.Series(fc.Arma().simulate(100), mondays.strftime("%G-%V")).rename_axis("week").to_csv()
    )
    assert read(text).index.tolist() == mondays.tolist()


@pytest.mark.parametrize("form", ["%d-%b", "%b %d"])
def test_days_with_no_year_are_not_taken_for_years(form):
    text = table("date,v", DAYS.strftime(form))
    with pytest.raises(fc.InputError, match=r"a day with no year.*date_column='none'"):
        read(text)
    assert read(text, date_column="none").tolist() == VALUES
    year_ends = read(table("date,v", [f"Mar-{year % 100:02}" for year in YEARS]))
    assert year_ends.index.year.tolist() == list(YEARS)


def test_twelve_unnamed_columns_are_months_on_request():
    rows = (f"{1980 + i} " + " ".join(f"{12 * i + j}.5" for j in range(12)) for i in range(5))
    text = "\n".join(rows)
    with pytest.raises(fc.InputError, match=r"set column=.*'frequency': 'monthly'"):
        read(text)
    assert read(text, 3).tolist() == [1.5, 13.5, 25.5, 37.5, 49.5]
    months = read(text, where={"frequency": "monthly"})
    assert (str(months.index[-1]), months.tolist()) == ("1984-12", [i + 0.5 for i in range(60)])


def test_a_grid_as_r_prints_it_may_start_within_a_year():
    cells = ["   "] * 3 + [str(100 + i * i % 47) for i in range(54)]
    rows = (f"{1980 + i} " + " ".join(cells[12 * i : 12 * i + 12]) for i in range(5))
    series = read("\n".join(["     " + " ".join(MONTHS[:12].strftime("%b")), *rows]))
    assert (str(series.index[0]), series.tolist()) == ("1980-04", [*map(float, cells[3:])])


def test_the_whole_years_among_the_months_are_left_out():
    rows = [f"{2020 + i // 13},M{1 + i % 13:02},{i}.5" for i in range(26)]
    series = read("\n".join(["year,period,v", *rows]))
    assert series.tolist() == [i + 0.5 for i in range(26) if i % 13 < 12]
    assert (str(series.index[-1]), "left out M13" in series.attrs["summary"]) == ("2021-12", True)


def test_two_digits_of_a_year_and_a_month_are_no_year():
    text = lines("Month,v", "{t:%y%m},{a}")
    with pytest.raises(fc.InputError, match="date_format="):
        read(text)
    assert read(text, date_format="%y%m").to_dict() == WIDE["sales"].to_dict()


def test_a_panel_on_periods_that_are_written_as_numbers():
    rows = (f"{name},{m.month:03}.{m.year},{WIDE[name][m]}" for name in WIDE for m in MONTHS)
    assert frame("\n".join(["material,posted,v", *rows])).to_dict() == WIDE.to_dict()


def test_json_with_a_list_for_each_series():
    assert frame(json.dumps({"a": RECORDS, "b": RECORDS})).to_dict("list") == dict.fromkeys(
        "ab", VALUES
    )


def test_dates_across_the_header_may_have_a_column_of_flags_each():
    rows = [["geo", *(cell for year in YEARS for cell in (year, ""))]]
    rows += [[land, *(cell for value in VALUES for cell in (value, "p"))] for land in ("ES", "FR")]
    data = frame("\n".join(",".join(map(str, row)) for row in rows))
    assert (data.index.year.tolist(), data["FR"].tolist()) == (list(YEARS), VALUES)


def test_names_that_look_like_dates_are_said():
    text = "land," + ",".join(f"X{year}x" for year in YEARS) + "\n"
    text += "".join(f"{land}," + ",".join(map(str, VALUES)) + "\n" for land in ("ES", "FR", "IT"))
    assert "date_format=" in frame(text).attrs["summary"]
    assert frame(text, date_format="X%Yx")["FR"].tolist() == VALUES


def test_the_first_of_two_dates_stays_unless_it_follows_from_the_other():
    days = pd.date_range("2024-01-01", periods=28)
    weeks = days[::7].repeat(7)
    values = np.arange(28) ** 2 % 11 + 0.5
    nested = pd.DataFrame({"week": weeks, "day": days, "v": values})
    assert read(nested.to_csv(index=False)).index.tolist() == days.tolist()
    orders = nested.assign(
        day=weeks + pd.to_timedelta(np.arange(28) % 2 * 7, "D") + pd.Timedelta("1D")
    )
    assert read(orders.to_csv(index=False), repeated="sum").index.tolist() == days[::7].tolist()


def test_a_table_that_pandas_grouped_by_year_and_month():
    sales = WIDE.to_timestamp().rename_axis("date")
    grouped = sales.groupby([sales.index.year, sales.index.month]).agg({"sales": ["sum", "max"]})
    data = frame(grouped.to_csv())
    assert data.to_dict() == dict.fromkeys(("sum", "max"), WIDE["sales"].to_dict())


def test_a_grid_of_financial_years_and_totals_among_months():
    months = pd.period_range("2015-04", periods=36, freq="M")
    header = "year," + ",".join(months[:12].strftime("%b"))
    grid = [
        f"{2015 + i}-{16 + i}," + ",".join(f"{12 * i + j}.5" for j in range(12)) for i in range(3)
    ]
    assert read("\n".join([header, *grid])).index.equals(months)
    with_totals = lines("year,month,v", "{m.year},{t:%B},{a}").replace(
        "\n2016,Jan", "\n2015,Total,9\n2016,Jan"
    )
    assert read(with_totals).to_dict() == WIDE["sales"].to_dict()


@pytest.mark.parametrize(
    "text",
    [
        table("year,month,v", ["2020,1", "2020,2", f"2020,{'9' * 20}", "2020,4"]),
        "land,2001,2002,2003,2004\n" * 2 + "ES,1.5,2,3,4\n",
    ],
    ids=["a huge month", "a header twice"],
)
def test_a_damaged_table_is_refused(text):
    with pytest.raises(fc.InputError, match="line"):
        read(text)


def test_short_years_of_over_a_century_survive_two_swapped_rows():
    months = pd.period_range("1890-01", "2010-12", freq="M")
    order = np.r_[:11, 12, 11, 13 : len(months)]
    series = read("date,v\n" + "".join(f"{months[i].strftime('%b-%y')},{i}.5\n" for i in order))
    assert series.index.equals(months)
    assert series.is_monotonic_increasing
