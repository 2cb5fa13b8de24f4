import io
from decimal import Decimal

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs.reading import _page as sources
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

SPANISH = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"]
MONTHS = [
    str,
    lambda p: f"{SPANISH[p.month - 1]}-{p.year}",
    lambda p: p.strftime("%b-%y"),
    lambda p: p.strftime("%Y:%m"),
    lambda p: p.strftime("%YM%m"),
    lambda p: p.strftime("%Y%m"),
    lambda p: p.strftime("%m/%Y"),
    lambda p: p.strftime("01/%m/%Y"),
    lambda p: p.strftime("%m/01/%Y"),
    lambda p: p.end_time.strftime("%d/%m/%Y"),
    lambda p: p.start_time.strftime("%Y-%m-%d %H:%M:%S"),
    lambda p: p.start_time.strftime("%d-%b-%Y"),
]
QUARTERS = [
    str,
    lambda p: f"{p.year}:{p.quarter:02}",
    lambda p: f"T{p.quarter} {p.year}",
    lambda p: f"{p.year}-{['I', 'II', 'III', 'IV'][p.quarter - 1]}",
]


def read(text, *arguments, **options):
    return fc.read_series(
        io.BytesIO(text.encode() if isinstance(text, str) else text), *arguments, **options
    )


@given(st.data())
def test_a_file_as_people_save_it_reads_as_the_clean_one(data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    frequency, form = pick(
        *(("M", form) for form in MONTHS), *(("Q", form) for form in QUARTERS), ("Y", str)
    )
    dates = pd.period_range(str(pick(1949, 1987)), periods=pick(26, 40), freq=frequency)
    values = np.round(np.random.default_rng(pick(1, 2, 3)).normal(900, 2000, len(dates)), 2)
    separator, decimal = pick((",", "."), (";", ","), ("\t", ","), ("\t", "."), ("|", "."))
    marks = str.maketrans({".": decimal, ",": pick("", "\u00a0", "," if decimal == "." else ".")})
    quote = '"' if separator == "," else pick("", '"')
    rows = [
        f"{form(date)}{separator}{quote}{f'{value:,.2f}'.translate(marks)}{quote}"
        for date, value in zip(dates, values, strict=True)
    ]
    rows = rows[:: pick(1, -1)]
    rows[9:9] = pick([], [""], [separator])
    above = pick([], ["Producción, 1949 a 2020", ""]) + pick([], [f"FECHA{separator}Producción"])
    below = pick([], ["", "Fuente: elaboración propia, 2021"], [f"Total{separator}5"])
    text = pick("\n", "\r\n", "\r").join(above + rows + below) + pick("", "\n")
    series = read(text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")))
    assert series.index.equals(dates)
    assert series.tolist() == values.tolist()


@given(st.text('0123456789,;.-/ \n\t"aQ', max_size=200) | st.binary(max_size=60))
def test_any_content_gives_a_series_or_a_clear_error(content):
    try:
        series = read(content)
    except fc.InputError:
        return
    assert np.isfinite(series).all()


@pytest.mark.parametrize(
    ("text", "values", "first"),
    [
        ("5\n3\n8\n1\n", [5, 3, 8, 1], "0"),
        ("ventas\n1,5\n2,25\n7\n", [1.5, 2.25, 7], "0"),
        ("  1950   1.5\n  1951   0.5\n  1952   4.5\n  1953   2\n", [1.5, 0.5, 4.5, 2], "1950"),
        (
            "Año;Mes;x\n2019;Noviembre;4\n;Diciembre;9\n2020;Enero;2\n;Febrero;3\n",
            [4, 9, 2, 3],
            "2019-11",
        ),
        ("year,month,x\n2019,11,4\n2019,12,9\n2020,1,2\n2020,2,3\n", [4, 9, 2, 3], "2019-11"),
        (",x\n0,4\n1,9\n2,2\n3,3\n", [4, 9, 2, 3], "0"),
        ("time,x\n1949,4\n1949.083,9\n1949.167,2\n1949.25,3\n", [4, 9, 2, 3], "1949-01"),
        ('sep=;\nx;country\n"(1,200.5)";CO\n$ 3.5;CO\n−2;CO\n', [-1200.5, 3.5, -2], "0"),
        ("year,x\n1999,..\n2000,4\n2001,9\n2002,NA\n", [4, 9], "2000"),
    ],
)
def test_ordinary_files(text, values, first):
    series = read(text)
    assert (series.tolist(), str(series.index[0])) == (values, first)


@pytest.mark.parametrize(
    ("text", "message", "flag", "values"),
    [
        ("m;x\n2020-01;987\n2020-02;1.234\n", "line 3: 1.234", ["--decimal", ","], [987, 1234]),
        ("a,b\n1,5\n7,2\n", "several columns", ["--column", "B"], [5, 2]),
        ("m,x\n2020-01,1\n2020-02,2\n2020-02,6\n", "lines 3 and 4", ["--repeated", "mean"], [1, 4]),
        (
            "m,x\n2020-01,1\n2020-02,2\n2020-03,7\n2020-05,3\n",
            "line 5: dates are missing",
            ["--gaps", "interpolate"],
            [1, 2, 7, 5, 3],
        ),
        (
            "m,x\n2020-01,1\n2020-02,..\n2020-03,7\n",
            "line 3: x has a missing",
            ["--gaps", "close"],
            [1, 7],
        ),
        (
            "d,x\n01/02/2020,1\n01/03/2020,5\n01/04/2020,2\n",
            "line 2.*day or its month",
            ["--date-order", "dmy"],
            [1, 5, 2],
        ),
    ],
)
def test_an_ambiguity_names_its_line_and_the_flag_that_settles_it(
    text, message, flag, values, fccm, tmp_path
):
    (tmp_path / "f.csv").write_text(text)
    with pytest.raises(fc.InputError, match=message):
        read(text)
    assert flag[0] in fccm("trend", tmp_path / "f.csv")[2]
    assert read(text, **{flag[0][2:].replace("-", "_"): flag[1]}).tolist() == values


def test_a_year_column_is_never_tested_by_accident():
    for header in ("year", "x", ""):
        with pytest.raises(fc.InputError, match="no column holds data"):
            read("\n".join([header, *map(str, range(1950, 2000))]))


def test_working_days_may_skip_holidays():
    days = pd.bdate_range("2020-01-01", periods=40).delete(12)
    series = read(pd.Series(fc.Arma().simulate(39), days).to_csv())
    assert (len(series), "holidays" in series.attrs["notes"][0]) == (39, True)


def test_workbooks_parquet_and_standard_input(airline, tmp_path, monkeypatch):
    frame = airline.to_timestamp().to_frame()
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        frame.to_excel(book, sheet_name="Datos", startrow=2, startcol=1)
        frame.to_excel(book, sheet_name="Copia")
    airline.to_frame().to_parquet(tmp_path / "a.parquet")
    monkeypatch.setattr("sys.stdin", io.StringIO(airline.to_csv()))
    for series in (
        fc.read_series(tmp_path / "a.xlsx", sheet="datos"),
        fc.read_series(tmp_path / "a.parquet"),
        fc.read_series("-"),
    ):
        assert series.index.equals(airline.index)
        assert_allclose(series, airline, rtol=1e-15)
    with pytest.raises(fc.InputError, match="Datos, Copia"):
        fc.read_series(tmp_path / "a.xlsx")


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}])
def test_a_large_file_takes_the_quick_path_to_the_same_result(options):
    series = pd.Series(
        fc.RandomWalk().simulate(40_000).round(4),
        pd.date_range("2000", periods=40_000, freq="h"),
        name="x",
    )
    text = "Title\n" + series.to_csv(**options) + "\nSource: none\n"
    assert_allclose(read(text), series)
    assert read(text).index.equals(series.index)
    lines = text.split("\n")
    lines[30_000] = lines[30_000][:20] + ".."
    with pytest.raises(fc.InputError, match="line 30001"):
        read("\n".join(lines))


def test_past_the_limits_a_file_is_refused(tmp_path, monkeypatch):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(sources.MAX_BYTES + 1)
    with pytest.raises(fc.InputError, match="limit"):
        fc.read_series(tmp_path / "huge.csv")
    with pytest.raises(fc.InputError, match="columns"):
        read(("1," * 30_000 + "\n") * 3)


@pytest.mark.parametrize("cell", ["inf", "#DIV/0!", "about 10"])
def test_a_bad_cell_in_the_first_row_does_not_make_it_the_header(cell):
    text = f"lead,sales\n{cell},200.1\n10.07,199.5\n10.32,199.4\n9.75,198.9\n"
    assert read(text, "sales").tolist() == [200.1, 199.5, 199.4, 198.9]
    with pytest.raises(fc.InputError, match="line 2"):
        read(text, "lead")


def office_file(header, dates, newest_first):
    rows = [
        f"{date};{value}" for date, value in zip(dates, ["1,5", "2,7", "3,1", "4,9"], strict=True)
    ]
    return "\n".join([f"{header};V", *(rows[::-1] if newest_first else rows)])


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    ("header", "dates", "first"),
    [
        ("Fecha", "11.2019|12.2019|01.2020|02.2020", "2019-11"),
        ("Fecha", "112019|122019|012020|022020", "2019-11"),
        ("Fecha", "3.2019|4.2019|1.2020|2.2020", "2019Q3"),
        ("Periodo", "20193|20194|20201|20202", "2019Q3"),
        ("Periodo", "2018.08|2018.09|2018.1|2018.11", "2018-08"),
        ("Año", "98|99|00|01", "0"),
        ("Mes", "11|12|1|2", "0"),
        ("Mes", "nov|dic|ene|feb", "0"),
        ("Trimestres", "2020TI|2020TII|2020TIII|2020TIV", "2020Q1"),
        ("Semestre", "2000-I|2000-II|2001-I|2001-II", "2000-01-01"),
        ("Año", "18|18|19|19", "0"),
        ("Period", "Mon 17 Feb 2020|Tue 18 Feb 2020|Wed 19 Feb 2020|Thu 20 Feb 2020", "2020-02-17"),
        ("Año", "2021|2022|2023|2024 (p)", "2021"),
        ("Mes", "sep-2020|oct-2020|nov-2020*|dic-2020*", "2020-09"),
        ("Mes", "2020/09|2020/10|2020/11|2020/12 p/", "2020-09"),
    ],
)
def test_more_forms_of_dates_give_the_rows_in_order(header, dates, first, newest_first):
    series = read(office_file(header, dates.split("|"), newest_first))
    assert series.tolist() == [1.5, 2.7, 3.1, 4.9]
    assert str(series.index[0]).removesuffix(" 00:00:00") == first


def test_dates_in_an_unknown_form_are_never_passed_over_in_silence():
    dates = ["Invierno 2019", "Verano 2019", "Invierno 2020", "Verano 2020"]
    assert "unknown form" in read(office_file("Temporada", dates, False)).attrs["notes"][0]
    for text, cause in [
        (office_file("Temporada", dates, True), "not oldest first"),
        (office_file("Periodo", ["2018 I", "II", "III", "IV"], True), "is not a date"),
        (office_file("Periodo", [20191, 20192, 20194, 20201], False), "dates are missing"),
    ]:
        with pytest.raises(fc.InputError, match=cause):
            read(text)


@pytest.mark.parametrize("zone", ["UTC", "Europe/London", "Europe/Madrid", "America/Bogota"])
@pytest.mark.parametrize("step", ["MS", "D", "h"])
def test_times_with_a_zone(zone, step):
    dates = pd.date_range("2020-03-01", periods=800, freq=step, tz=zone, name="date")
    frame = pd.DataFrame({"v": fc.Arma().simulate(800)}, dates)[::-1]
    start = dates.tz_convert(None)[0] if step == "h" else dates.tz_localize(None)[0]
    for content in (frame.to_csv().encode(), frame.to_parquet()):
        series = fc.read_series(io.BytesIO(content))
        assert_allclose(series, frame["v"][::-1])
        assert pd.Timestamp(str(series.index[0])) == start


def test_a_quoted_comma_could_be_either_mark():
    text = 'Mes,V\n2020-01,"1,252"\n2020-02,"1,250"\n2020-03,{}\n'
    assert "took the comma in 1,252" in read(text.format('"1,258"')).attrs["notes"][0]
    assert read(text.format('"1,258"'), decimal=",").tolist() == [1.252, 1.25, 1.258]
    assert read(text.format("987")).tolist() == [1252, 1250, 987]


@pytest.mark.parametrize(
    "text",
    [
        "a;b\n1,5;1,5\n2,7;2,5\n3,1;3,5\nTotal;7,5\n",
        "stamp,date,b\n2024-03-15,2020-01,1.5\n2024-03-15,2020-02,2.5\n2024-03-15,2020-03,3.5\n",
        "Título;Ventas\nActualizado;15/03/2024\nDecimales;2\n"
        "Mes;b\n2020-01;1,5\n2020-02;2,5\n2020-03;3,5",
    ],
)
def test_totals_stamps_and_titles_are_no_data(text):
    assert read(text, column="b").tolist() == [1.5, 2.5, 3.5]


def test_typed_numbers_as_dates_and_typed_decimals():
    frame = pd.DataFrame({"Fecha": [2018.09, 2018.1, 2018.11], "v": [1.252, 1.25, 1.258]})
    frame.to_excel(book := io.BytesIO(), index=False)
    decimals = frame.assign(v=[Decimal(f"{value:.3f}") for value in frame["v"]]).to_parquet()
    for content in (book.getvalue(), decimals):
        series = fc.read_series(io.BytesIO(content))
        assert (series.tolist(), str(series.index[1])) == (frame["v"].tolist(), "2018-10")


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("fy,month", "FY2019,Nov|FY2019,Dec|FY2019,Jan|FY2020,Jul"),
        ("when", "Thu 30 Jan|Fri 31 Jan|Sat 01 Feb|Sun 02 Feb"),
        ("sector", "Total|Total|Total|Total"),
        ("level", "alta|media|baja|media"),
        ("lot", "L1712|L1850|L1799|L1901"),
        ("term", "Winter 2010|Summer 2010|Winter 2011|Summer 2011"),
    ],
)
def test_labels_that_only_look_like_dates_or_totals_change_nothing(header, labels):
    values = [50.6, 12.5, 33.1, 41.9]
    rows = [f"{label},{value}" for label, value in zip(labels.split("|"), values, strict=True)]
    series = read("\n".join([f"{header},v", *rows]))
    assert (series.tolist(), list(series.index)) == (values, [0, 1, 2, 3])
