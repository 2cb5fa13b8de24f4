"""A table means the same as a frame and as a file. A doubt is refused, or in a file noted."""

import io

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest

VALUES = np.random.default_rng(0).normal(50, 5, 288).round(2)
MONTHS = pd.period_range("1985-01", periods=289, freq="M")
DAYS = pd.date_range("2021-11-20", periods=289)
TIMES = {step: pd.date_range("2024-01-01", periods=289, freq=step) for step in ("h", "15min")}


def table(**columns):
    return pd.DataFrame(
        {name: np.asarray(one)[:288] for name, one in columns.items()} | {"y": VALUES}
    )


def as_file(data, **options):
    return fc.read_frame(io.StringIO(data.to_csv(index=False)), **options)


def periods_of_the_day(times, count):
    return {"date": times.normalize(), "period": 1 + np.arange(289) % count}


PARTS = {
    "two-digit years": (MONTHS, {"year": MONTHS.year % 100, "month": MONTHS.month}),
    "a quarter beside the month": (
        MONTHS,
        {"year": MONTHS.year, "quarter": MONTHS.quarter, "month": MONTHS.month},
    ),
    "months by name": (MONTHS, {"year": MONTHS.year, "when": MONTHS.strftime("%B")}),
    "days of the year": (DAYS, {"year": DAYS.year, "doy": DAYS.day_of_year}),
    "24 periods": (TIMES["h"], periods_of_the_day(TIMES["h"], 24)),
    "96 periods": (TIMES["15min"], periods_of_the_day(TIMES["15min"], 96)),
    "half-years": (
        pd.date_range("1880", periods=289, freq="6MS"),
        {"year": 1880 + np.arange(289) // 2, "semester": 1 + np.arange(289) % 2},
    ),
    "ISO weeks and weekdays": (DAYS, dict(DAYS.isocalendar().astype(int).items())),
    "hours by another name": (TIMES["h"], {"date": TIMES["h"].date, "OPR_HR": TIMES["h"].hour}),
    "spans of hours": (
        TIMES["h"],
        {"date": TIMES["h"].date, "Hours": TIMES["h"].strftime("%H - 00")},
    ),
    "packed times": (
        TIMES["15min"],
        {"date": TIMES["15min"].date, "time": 100 * TIMES["15min"].hour + TIMES["15min"].minute},
    ),
    "hours with a fraction": (
        TIMES["15min"],
        {
            "year": TIMES["15min"].year,
            "doy": TIMES["15min"].day_of_year,
            "hour": TIMES["15min"].hour + TIMES["15min"].minute / 60,
        },
    ),
    "packed days beside hours": (
        TIMES["h"],
        {"date": TIMES["h"].strftime("%Y%m%d").astype(int), "hour": TIMES["h"].hour},
    ),
}


@pytest.mark.parametrize(("dates", "parts"), PARTS.values(), ids=PARTS)
@pytest.mark.parametrize("way", [1, -1])
def test_parts_make_one_series(dates, parts, way):
    data = table(**parts)[::way]
    assert as_file(data)["y"].to_dict() == dict(zip(dates, VALUES, strict=False))
    assert fc.forecast_many(data, 1, period=1)["date"].tolist() == [dates[-1]]


def test_a_count_within_the_year_could_be_its_quarter_or_a_key():
    data = table(year=1950 + np.arange(288) // 4, store=1 + np.arange(288) % 4)
    with pytest.raises(fc.InputError, match=r"date=\['year', 'store'\].*key="):
        fc.forecast_many(data, 1)
    assert str(fc.forecast_many(data, 1, date=["year", "store"])["date"].item()) == "2022Q1"
    assert fc.forecast_many(data, 1, key="store")["series"].tolist() == [1, 2, 3, 4]
    with pytest.raises(fc.InputError, match="part of the dates, or a key"):
        fc.forecast_many(data.set_index(["year", "store"]), 1)
    assert "set key='store'" in as_file(data).attrs["summary"]
    assert as_file(data, key="store").shape == (72, 4)


def test_a_column_that_is_named_as_time_is_never_a_key():
    data = table(date=DAYS.repeat(6), period=np.arange(288) % 6)
    for read in (as_file, lambda data: fc.forecast_many(data, 1)):
        with pytest.raises(fc.InputError, match=r"date.*key"):
            read(data)


def test_an_undated_panel_counts_time_in_the_column_that_is_named_so():
    data = table(id=np.arange(288) // 12, time=6 * (np.arange(288) % 12))
    assert as_file(data, value="y").to_numpy().T.ravel().tolist() == VALUES.tolist()
    assert fc.batch("ta", data)["nobs"].tolist() == [12] * 24
    one = table(day=np.arange(288) // 24, hour=np.arange(288) % 24)
    assert as_file(one)["y"].tolist() == VALUES.tolist()


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"date": DAYS, "sensor": ["a", "b"] * 144}, "set key='sensor'"),
        (
            {
                "date": np.tile(DAYS[:144], 2),
                "id": np.repeat([1, 2], 144),
                "manager": np.repeat(["X", "Y", "Y", "X"], 72),
            },
            "by id, and not by manager",
        ),
    ],
    ids=["series take turns", "managers change places"],
)
def test_a_label_that_could_be_a_key_is_never_passed_over_in_silence(columns, note):
    data = table(**columns)
    assert note in as_file(data).attrs["summary"]
    with pytest.raises(fc.InputError, match="key="):
        fc.forecast_many(data, 1, value="y")


def test_hours_beside_days_in_a_zone_keep_to_the_clock():
    hours = pd.date_range("2024-03-25", periods=289, freq="h", tz="Europe/Madrid")
    data = pd.DataFrame({"date": hours[:-1].normalize(), "hour": hours[:-1].hour, "y": VALUES})
    assert fc.forecast(data, 1, period=1).history.index.tolist() == hours[:-1].tolist()


@pytest.mark.parametrize("header", [True, False])
def test_a_day_is_known_in_any_language_by_the_lengths_of_the_months(header):
    data = table(Dag=DAYS.day, Maand=DAYS.month, Jaar=DAYS.year)
    series = fc.read_series(io.StringIO(data.to_csv(index=False, header=header)))
    assert series.to_dict() == dict(zip(DAYS, VALUES, strict=False))
    assert "for part of the dates" in series.attrs["summary"]
    months = MONTHS.repeat(31)[:279]
    provinces = pd.DataFrame({"year": months.year, "month": months.month, "y": VALUES[:279]})
    assert as_file(provinces.assign(province=1 + np.arange(279) % 31)).shape == (9, 31)


def test_hours_within_one_year_and_with_no_header():
    z = pd.Series(np.resize(VALUES, 1000), pd.date_range("2024", periods=1000, freq="h"))
    text = "\n".join(f"{hour:%Y %m %d %H} {value}" for hour, value in z.items())
    for listed in (None, "1,2,3,4"):
        assert fc.read_series(io.StringIO(text), date_column=listed).to_dict() == z.to_dict()


def test_numbers_that_follow_the_dates_are_no_keys():
    data = table(fiscal_year=(MONTHS + 9).year, date=MONTHS)
    assert fc.batch("adf", data)["nobs"].to_dict() == {"y": 288}
    assert len(fc.batch("adf", table(date=DAYS, day_of_week=DAYS.day_of_week))) == 2


FINANCIAL = pd.period_range("2000-04", periods=144, freq="M")


def financial(dates, **columns):
    years = dates.year - (dates.month < 4)
    labels = [f"{year}-{(year + 1) % 100:02}" for year in years]
    return table(year=labels, month=dates.month, **columns)


def test_financial_years_in_a_panel_and_beside_days():
    panel = as_file(financial(FINANCIAL.repeat(2), region=["N", "S"] * 144))
    assert panel.index.equals(FINANCIAL)
    assert panel.to_numpy().ravel().tolist() == VALUES.tolist()
    days = pd.date_range("2021-04-01", periods=288)
    assert as_file(financial(days, day=days.day)).index.tolist() == days.tolist()


def test_a_leap_day_shows_that_years_are_named_by_their_end():
    days = pd.date_range("2019-10-01", periods=288)
    data = as_file(table(year=days.year + (days.month >= 10), month=days.month, day=days.day))
    assert data.index.tolist() == days.tolist()
    assert "named by its end" in data.attrs["summary"]


def test_months_of_financial_years_that_are_out_of_order_are_refused():
    data = financial(pd.period_range("2000-04", periods=288, freq="M")).sort_values(
        ["year", "month"]
    )
    with pytest.raises(fc.InputError, match="financial year"):
        as_file(data)
    with pytest.raises(fc.InputError, match="financial year"):
        fc.forecast_many(data, 1)


def test_a_day_of_25_hours_is_refused_with_a_cure():
    hours = pd.date_range("2023-10-25", periods=288, freq="h", tz="Europe/Madrid")
    count = pd.Series(1, hours).groupby(hours.date).cumsum()
    data = table(date=hours.date, hour=count)
    with pytest.raises(fc.InputError, match=r"past the end of its day.*date_column='none'"):
        as_file(data)
    assert as_file(data, date_column="none", value="y")["y"].tolist() == VALUES.tolist()


def test_named_days_take_no_hours_if_repeats_are_to_be_merged():
    data = table(date=TIMES["h"].date, hour=TIMES["h"].hour)
    sums = as_file(data, date_column="date", repeated="sum", value="y")["y"]
    assert sums.tolist() == pytest.approx(VALUES.reshape(12, 24).sum(axis=1))


@pytest.mark.parametrize("other", ["published", "fiscal_year"])
def test_the_calendars_year_and_month_come_before_other_dates(other):
    later = MONTHS + 9
    rival = later.strftime("%Y-%m-15") if other == "published" else later.year
    data = as_file(table(**{other: rival}, year=MONTHS.year, month=MONTHS.month), value="y")
    assert data.index.equals(MONTHS[:288])
    assert f"not from {other}" in data.attrs["summary"]


def test_functions_of_one_series_and_of_several_find_years_and_months():
    data = table(year=MONTHS.year, month=MONTHS.month).sample(frac=1, random_state=1)
    assert fc.forecast(data, 1, period=1).history.tolist() == VALUES.tolist()
    both = data.assign(x=VALUES[::-1])
    assert fc.fit_var(both, 1).loglik == fc.fit_var(both.sort_index()[["y", "x"]], 1).loglik
    with_a_trend = fc.fit_arma(VALUES, (1, 0), regressors=table(year=MONTHS.year)[["year"]])
    assert "year" in with_a_trend.params


def test_a_series_that_starts_late_makes_no_financial_year():
    months = pd.period_range("2020-01", periods=12, freq="M")
    dates = months[3:].append(months)
    data = pd.DataFrame({"shop": ["a"] * 9 + ["b"] * 12, "y": VALUES[:21]})
    for dated in (data.assign(date=dates), data.assign(year=dates.year, month=dates.month)):
        assert as_file(dated)["b"].to_dict() == dict(zip(months, VALUES[9:], strict=False))
        assert fc.forecast_many(dated, 1)["date"].tolist() == [months[-1] + 1] * 2


@pytest.mark.parametrize("way", [1, -1])
def test_a_midnight_that_ends_its_day_is_the_next_days(way):
    hours = TIMES["h"]
    data = table(date=hours.date, time=hours[1:].strftime("%H:%M"))[::way]
    assert as_file(data)["y"].to_dict() == dict(zip(hours[1:], VALUES, strict=True))
    assert fc.forecast(data, 1, period=1).history.tolist() == VALUES.tolist()


def test_the_intervals_of_hours_that_are_named_by_their_end():
    times = TIMES["15min"]
    data = table(date=times.date, hour=times.hour + 1, interval=times.minute // 15 + 1)
    for listed in (None, "date,hour,interval"):
        assert as_file(data, date_column=listed).index.equals(times[:288])


def test_labels_and_counts_that_only_look_like_parts_of_a_year():
    rows = np.arange(288)
    fifths = table(year=1950 + rows // 5, quintile=[f"Q{i % 5 + 1}" for i in rows])
    assert list(as_file(fifths)) == ["Q1", "Q2", "Q3", "Q4", "Q5"]
    fourths = table(year=1950 + rows // 4, quartile=[f"Q{i % 4 + 1}" for i in rows])
    assert "set key='quartile'" in as_file(fourths).attrs["summary"]
    assert as_file(table(year=1950 + rows // 52, state=rows % 52 + 1)).shape == (6, 52)


def test_a_measurement_called_day_is_a_series():
    data = table(date=DAYS, Day=(100 * VALUES[::-1]).round())
    assert list(as_file(data)) == fc.batch("adf", data).index.tolist() == ["Day", "y"]


def test_short_years_in_no_order_stay_within_a_century():
    years = pd.period_range("1950-01", periods=288, freq="3M")
    data = table(date=years.strftime("%b-%y")).sample(frac=1, random_state=1)
    assert as_file(data)["y"].to_dict() == dict(zip(years.asfreq("Q"), VALUES, strict=True))


def test_parts_that_were_saved_as_floats():
    data = table(year=MONTHS.year, month=MONTHS.month).astype(float)
    for listed in (None, "year,month"):
        assert as_file(data, date_column=listed).index.equals(MONTHS[:288])
    grid = data.pivot(index="year", columns="month", values="y").rename(columns=int).reset_index()
    assert as_file(grid)["value"].tolist() == VALUES.tolist()


def test_a_month_is_not_completed_by_hours():
    data = table(month=DAYS.strftime("%Y-%m"), day=DAYS.day)
    with pytest.raises(fc.InputError, match="must start with years or days"):
        as_file(data, date_column="month,day")


def test_row_numbers_in_any_order_are_no_series():
    data = table(id=np.repeat(["a", "b"], 144), date=np.tile(DAYS[:144], 2)).sort_values("date")
    assert sorted(fc.read_frame(io.StringIO(data.to_csv()))) == ["a", "b"]
