"""Files that were once misread in silence, or met with a traceback."""

import io
import subprocess
import sys

import fccm_rs as fc
import numpy as np
import openpyxl
import pandas as pd
import pytest


def read(text, *column, **options):
    return fc.read_series(io.StringIO(text), *column, **options)


def test_parquet_keeps_years_that_pandas_stored_as_a_range(tmp_path):
    years = pd.RangeIndex(2009, 1999, -1, name="year")
    frame = pd.DataFrame({"x": [3.5, 1, 4, 1, 5, 9, 2, 6, 5, 3], "raw": [b"\xff\xfe"] * 10}, years)
    frame.to_parquet(tmp_path / "x.parquet")
    series = fc.read_series(tmp_path / "x.parquet")
    assert (str(series.index[0]), series.tolist()) == ("2000", frame["x"][::-1].tolist())


def test_a_note_of_two_lines_is_no_observation_and_keeps_the_line_numbers():
    text = 'x,note\n1.5,\n2.5,"revised in\n2019"\n3.25,\n9.5,\n'
    assert read(text).tolist() == [1.5, 2.5, 3.25, 9.5]
    with pytest.raises(fc.InputError, match="line 6: 'oops'"):
        read(text.replace("9.5", "oops") + "4.5,\n5.5,\n")


@pytest.mark.parametrize("rows", [2000, 60_000])
def test_stray_quotes_swallow_no_rows_at_any_size(rows):
    values = fc.Arma().simulate(rows).round(6)
    notes = {400: '"approx', 1400: '"approx'}
    text = "x,note\n" + "".join(f"{x:.6f},{notes.get(i, '')}\n" for i, x in enumerate(values))
    assert np.array_equal(read(text), values)


def test_a_workbooks_error_cells_are_said(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("year", "x"),
        *zip(range(2000, 2008), [1.5, 4, 2, 8, 5, 7, "#REF!", "#REF!"], strict=True),
    ]:
        book.active.append(row)
    chart = openpyxl.chart.LineChart()
    chart.add_data(openpyxl.chart.Reference(book.active, 2, 2, 2, 7))
    book.create_chartsheet().add_chart(chart)
    book.save(tmp_path / "x.xlsx")
    assert "2 #REF! cells" in fc.read_series(tmp_path / "x.xlsx").attrs["summary"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,value\n", "one line, and no values"),
        (f"x,note\n1,{'a' * 200_000}\n2,\n3,\n", "a cell above the limit"),
        ("date,x\n2020-01,1\nsoon,5\n2020-03,2\n", "line 3: 'soon' is not a date; mend"),
    ],
    ids=["header", "huge cell", "bad date"],
)
def test_a_hopeless_file_gets_one_true_line(text, message):
    with pytest.raises(fc.InputError, match=message):
        read(text)


def test_a_code_is_real_if_the_user_says_so():
    text = "x\n1.5\n2.5\n-999\n3.5\n2.25\n"
    assert read(text, missing=[]).min() == -999
    assert read(text, missing=-999, gaps="interpolate")[2] == 3


def test_a_read_only_file_is_not_replaced(tmp_path):
    (path := tmp_path / "table.csv").write_text("mine")
    path.chmod(0o444)
    with pytest.raises(fc.InputError, match="read-only"):
        fc.critical_values("ta", nobs=20, reps=100).save(path)
    assert path.read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_a_closed_standard_output_gets_one_line():
    command = f'"{sys.executable}" -m fccm_rs trend --example nile >&-'
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
