import json
import subprocess
import sys

import fccm_rs as fc
import pytest

GNP = ("--example", "nelson-plosser", "--column", "gnp.r", "--log")


def test_the_verdict_comes_before_the_figures(fccm):
    code, out, err = fccm("trend", *GNP, "--test", "tmin")
    assert code == 0
    assert out.index("Neither model fits") < out.index("29.06533") < out.index("174.6272")
    assert "49 blank rows" in err


def test_a_file_gives_the_library_result(fccm, tmp_path, gnp):
    gnp.to_csv(tmp_path / "gnp.csv")
    out = fccm("trend", tmp_path / "gnp.csv", "--test", "ta", "--lags", 3, "--json")[1]
    assert json.loads(out)["statistic"] == pytest.approx(fc.ta_test(gnp, 3).statistic)


def test_one_command_goes_from_the_rank_to_a_forecast(fccm, tmp_path):
    data = fc.load_example("denmark")
    data.to_csv(tmp_path / "money.csv")
    out = fccm("cointegration", tmp_path / "money.csv", "--steps", 2, "--rank", 1, "--json")[1]
    found = json.loads(out)
    assert (found["ranks"]["method"], found["ranks"]["period"]) == ("simulate", 4)
    expected = fc.fit_vecm(data, 1, period=4).forecast(2, method="bootstrap")
    assert found["forecast"]["upper"] == expected.to_dict()["upper"]
    flags = ("--log", "--difference", "--lags", "1+3", "--responses", 2, "--json")
    found = json.loads(fccm("var", "--example", "series-m", *flags)[1])
    assert (found["fit"]["lags"], found["fit"]["names"][0]) == ([1, 3], "change in log lead")
    assert found["responses"]["horizons"] == [0, 1, 2]


def test_every_column_gets_the_kind_that_it_gets_alone(fccm, gnp):
    flags = ("trend", "--example", "nelson-plosser", "--all-columns", "--log")
    rows = {row["series"]: row for row in json.loads(fccm(*flags, "--json")[1])}
    assert rows["gnp.r"]["kind"] == fc.trend_test(gnp).kind == "undecided"
    assert "linear trend" not in fccm(*flags)[1]


def test_a_year_is_a_date_for_a_break(fccm):
    known = json.loads(fccm("trend", "--example", "nile", "--breaks", "1899,", "--json")[1])
    assert known["breaks"] == [28]
    assert "at 1899" in fccm("trend", "--example", "nile", "--test", "perron", "--at", 1899)[1]


def test_table_and_power_give_the_library_tables(fccm):
    out = fccm("table", "ta", "--nobs", "30,40", "--nobs", 50, "--reps", 999, "--json")[1]
    assert json.loads(out) == fc.critical_values("ta", nobs=[30, 40, 50], reps=999).to_dict()
    out = fccm("power", "--process", "random-walk", "--ma", -0.5, "--nobs", 30)[1]
    expected = fc.rejection_rates("tmin", fc.RandomWalk(fc.Arma(ma=[-0.5])), nobs=30)
    assert out == expected.summary() + "\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["trend"], "FILE or --example"),
        (["trend", "absent.csv"], "absent.csv"),
        (["trend", "--example", "nelson-plosser"], "--column"),
        (["trend", "--example", "mars"], "airline"),
        (["trend", "--example", "airline", "--lags", "many"], "--lags"),
        (["table", "tmin", "--nobs", "3O"], "--nobs"),
        (["power", "--ar", "1.2"], "not stationary"),
        (["dance"], "dance"),
    ],
)
def test_bad_input_gives_one_line_and_code_2(fccm, arguments, message):
    code, out, err = fccm(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_gap_inside_a_file_is_never_closed(fccm, tmp_path):
    (tmp_path / "gap.csv").write_text("z\n" + "1\n5\n2\n" * 9 + "\n" + "3\n1\n" * 9)
    code, _, err = fccm("trend", tmp_path / "gap.csv")
    assert code == 2
    assert "line 29" in err


def test_a_test_loads_nothing_heavy():
    code = (
        "import sys, fccm_rs as fc; fc.tmin_test(fc.RandomWalk().simulate(99)).summary();"
        "print({'pandas', 'scipy', 'statsmodels', 'matplotlib', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
