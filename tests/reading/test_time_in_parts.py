"""Time that a table spreads over rows or columns, and dates that are not the observations'."""

import io

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest

VALUES = np.random.default_rng(0).normal(50, 5, 800).round(2)
MONTHS = pd.period_range("2015-01", periods=48, freq="M")
QUARTERS = pd.period_range("2010Q1", periods=48, freq="Q")
WEEKS = pd.date_range("2019-12-30", periods=110, freq="7D")


def as_file(data, **options):
    return fc.read_series(io.StringIO(data.to_csv(index=False)), **options)


def table(**columns):
    data = pd.DataFrame({name: np.asarray(one) for name, one in columns.items()})
    return data.assign(y=VALUES[: len(data)])


def on(dates):
    return dict(zip(dates, VALUES, strict=False))


def three_months(middles):
    return [f"{(one - 1).strftime('%b')}-{(one + 1).strftime('%b')}" for one in middles]


FORMS = {
    "German weeks": (WEEKS, {"Jahr": WEEKS.isocalendar().year, "KW": WEEKS.strftime("KW %V")}),
    "Dutch quarters": (QUARTERS, {"Perioden": QUARTERS.strftime("%YKW0%q")}),
    "Dutch months": (MONTHS, {"Perioden": MONTHS.strftime("%YMM%m")}),
    "French weeks": (WEEKS, {"semaine": WEEKS.strftime("%G-S%V")}),
    "Swedish weeks": (WEEKS, {"tid": WEEKS.strftime("%GV%V")}),
    "a ledger's periods": (MONTHS, {"Fiscal Year": MONTHS.year, "Posting Period": MONTHS.month}),
    "Nordic quarters": (QUARTERS, {"tid": QUARTERS.strftime("%YK%q")}),
    "months after their numbers": (
        MONTHS,
        {"Year": MONTHS.year, "Month": MONTHS.strftime("%m - %B")},
    ),
    "quarters by their months": (
        QUARTERS,
        {"Year": QUARTERS.year, "Quarter": three_months(QUARTERS.asfreq("M", "start") + 1)},
    ),
    "rolling quarters": (
        MONTHS,
        {"Period": np.char.add(three_months(MONTHS), [*(MONTHS + 1).strftime(" %Y")])},
    ),
}


@pytest.mark.parametrize(("dates", "columns"), FORMS.values(), ids=FORMS)
def test_forms_of_statistical_offices(dates, columns):
    data = table(**columns)
    assert as_file(data).to_dict() == on(dates)
    assert fc.forecast(data, 1, period=1).history.tolist() == data["y"].tolist()
    assert fc.forecast_many(data, 1, period=1)["date"].item() == dates[-1] + (dates[1] - dates[0])


def test_weeks_under_an_unknown_name_are_told_from_states():
    weeks = table(year=WEEKS.isocalendar().year, uke=WEEKS.isocalendar().week)
    assert as_file(weeks).to_dict() == on(WEEKS)
    with pytest.raises(fc.InputError, match="part of the dates, or a key"):
        fc.forecast_many(weeks, 1)
    states = table(year=2000 + np.arange(520) // 52, state=1 + np.arange(520) % 52)
    assert fc.read_frame(io.StringIO(states.to_csv(index=False))).shape == (10, 52)


def test_dutch_years_quarters_and_months_in_one_column():
    data = table(
        Perioden=[
            *MONTHS.strftime("%YMM%m"),
            *QUARTERS.strftime("%YKW0%q"),
            *(f"{year}JJ00" for year in range(2015, 2019)),
        ]
    )
    assert as_file(data).to_dict() == on(MONTHS)
    assert as_file(data, where={"frequency": "quarterly"}).index.equals(QUARTERS)
    assert as_file(data, where={"frequency": "yearly"}).tolist() == VALUES[96:100].tolist()


@pytest.mark.parametrize("first", ["2015-01", "2015-04"])
@pytest.mark.parametrize("form", ["%Y %b", "%b %Y", "%b-%y"])
def test_a_year_that_is_written_once_dates_the_months_below_it(first, form):
    months = pd.period_range(first, periods=48, freq="M")
    labels = np.where(np.arange(48) % 12, months.strftime("%b"), months.strftime(form))
    assert as_file(table(Period=labels)).to_dict() == on(months)


def test_a_pivot_table_gives_its_months_and_offers_its_totals():
    rows = []
    for month, value in on(MONTHS).items():
        rows += [(month.year, 1000 + month.year)] if month.month == 1 else []
        rows += [(f"Qtr{month.quarter}", 150)] if month.month % 3 == 1 else []
        rows.append((month.strftime("%b"), value))
    data = pd.DataFrame([*rows, ("Grand Total", 9000)], columns=["Row Labels", "Sum of Sales"])
    assert as_file(data).to_dict() == on(MONTHS)
    assert as_file(data, where={"frequency": "yearly"}).tolist() == [3015, 3016, 3017, 3018]


def grid(dates, rows, columns):
    cells = pd.Series(VALUES[: len(dates)], [*rows, columns])
    return cells.unstack()[list(dict.fromkeys(columns))].reset_index()


HOURS = pd.date_range("2023-01-10", periods=240, freq="h")
HALF_HOURS = pd.date_range("2023-01-10", periods=240, freq="30min")
DAYS = pd.date_range("2020-01-01", "2021-03-31")
GRIDS = {
    "times": (HOURS, "hourly", [HOURS.date], HOURS.strftime("%H:%M")),
    "hours from 0": (HOURS, "hourly", [HOURS.date], HOURS.hour),
    "hours by their end": (
        HOURS + pd.Timedelta(hours=1),
        "hourly",
        [HOURS.date],
        [f"HE{hour + 1}" for hour in HOURS.hour],
    ),
    "half-hours": (HALF_HOURS, "half-hourly", [HALF_HOURS.date], 1 + np.arange(240) % 48),
    "days": (
        DAYS,
        "daily",
        [DAYS.year.rename("year"), DAYS.month.rename("month")],
        [f"D{day}" for day in DAYS.day],
    ),
    "weeks": (WEEKS, "weekly", [WEEKS.isocalendar().year], WEEKS.strftime("W%V")),
}


@pytest.mark.parametrize(("dates", "frequency", "rows", "columns"), GRIDS.values(), ids=GRIDS)
def test_a_grid_that_may_be_many_series_is_offered_as_one(dates, frequency, rows, columns):
    data = grid(dates, rows, columns)
    with pytest.raises(fc.InputError, match=f"'frequency': '{frequency}'"):
        as_file(data)
    assert as_file(data, where={"frequency": frequency}).to_dict() == on(dates)
    whole = fc.read_frame(io.StringIO(data.to_csv(index=False)))
    assert whole.shape == (len(data), len(set(columns)))


@pytest.mark.parametrize("names", ["Mar Jun Sep Dec", "Jan-Mar Apr-Jun Jul-Sep Oct-Dec"])
def test_a_grid_of_quarters_named_by_their_months(names):
    data = grid(QUARTERS, [QUARTERS.year.rename("year")], names.split() * 12)
    assert as_file(data, where={"frequency": "quarterly"}).to_dict() == on(QUARTERS)


LATER = {
    "loaded": ({"month": MONTHS}, pd.date_range("2024-01-05", periods=48, freq="s")),
    "submitted": (
        {"year": MONTHS.year, "month": MONTHS.month},
        (MONTHS + 1).to_timestamp() + pd.to_timedelta(np.arange(48) * 7 % 25, "D"),
    ),
}


@pytest.mark.parametrize(("periods", "stamps"), LATER.values(), ids=LATER)
def test_dates_that_come_after_the_periods_do_not_date_the_rows(periods, stamps):
    data = table(**periods, timestamp=stamps)
    assert as_file(data).to_dict() == on(MONTHS)
    with pytest.raises(fc.InputError, match="date="):
        fc.forecast_many(data, 1)
    ahead = fc.forecast_many(data, 1, date=list(periods), key=[], value="y")
    assert ahead["date"].item() == MONTHS[-1] + 1


def test_dates_within_the_periods_date_the_rows():
    ends = MONTHS.to_timestamp(how="end").normalize()
    data = table(year=MONTHS.year, month=MONTHS.month, date=ends)
    assert fc.forecast_many(data, 1)["date"].item() == pd.Timestamp("2019-01-31")


@pytest.mark.parametrize("count", [1, 2])
def test_numbers_that_describe_a_series_are_kept_in_a_frame_and_passed_over_for_one(count):
    data = table(
        key=np.repeat(["A", "B"][:count], 48),
        date=np.tile(MONTHS, count),
        decimals=np.repeat([4, 2][:count], 48),
        holiday_flag=np.arange(48 * count) % 12 // 11,
    )
    frame = fc.read_frame(io.StringIO(data.to_csv(index=False)))
    assert frame.shape == (48, 3 * count)
    assert "decimals, holiday_flag may only describe" in frame.attrs["summary"]
    assert as_file(data, where={"key": "A"}).to_dict() == on(MONTHS)
    assert as_file(data, column="decimals", where={"key": "A"}).tolist() == [4] * 48


def test_a_product_that_never_sold_is_a_series():
    data = table(date=MONTHS, unsold=np.zeros(48, int))
    assert list(fc.read_frame(io.StringIO(data.to_csv(index=False)))) == ["unsold", "y"]


def test_columns_that_count_time_are_no_series():
    rows = pd.DataFrame(VALUES[:600].reshape(20, 30), columns=[f"d_{i + 1}" for i in range(30)])
    data = pd.concat([pd.Series([f"item{i}" for i in range(20)], name="id"), rows], axis=1)
    with pytest.raises(fc.InputError, match="transpose"):
        fc.forecast_many(data, 1)
    assert len(fc.forecast_many(data.set_index("id").T, 1)) == 20
    text = data.to_csv(index=False)
    assert fc.read_series(io.StringIO(text), column="item1").tolist() == VALUES[30:60].tolist()
    assert fc.read_frame(io.StringIO(text), date_column="none").shape == (20, 30)
    assert len(fc.forecast_many(rows, 1)) == 30


@pytest.mark.parametrize(("row", "days"), [(-1, -4), (50, -4), (50, -1)])
def test_a_week_that_closes_on_its_monday_keeps_its_step(row, days):
    fridays = pd.date_range("2020-01-03", periods=101, freq="W-FRI")
    closes = fridays[:-1].to_numpy().copy()
    closes[row] += np.timedelta64(days, "D")
    ahead = fc.forecast(pd.Series(VALUES[:100], closes), 1)
    assert ahead.mean.index.tolist() == [fridays[-1]]
    assert ahead.history.tolist() == VALUES[:100].tolist()


def test_a_list_of_series_is_a_system():
    frame = pd.DataFrame(VALUES[:96].reshape(48, 2), MONTHS, ["a", "b"])
    expected = fc.fit_var(frame, 1).forecast(2).mean
    assert fc.fit_var([frame["a"], frame["b"]], 1).forecast(2).mean.equals(expected)
    rows = [row for _, row in frame.iterrows()]
    np.testing.assert_allclose(fc.fit_var(rows, 1).forecast(2).mean, expected)
    with pytest.raises(fc.InputError, match="transpose"):
        fc.fit_var(frame.to_numpy().T, 1)


@pytest.mark.parametrize("word", ["FY", "X", "Population "])
def test_years_across_the_header_may_follow_a_word(word):
    data = pd.DataFrame(VALUES[:18].reshape(3, 6), ["DE", "ES", "FR"], range(2015, 2021))
    text = data.add_prefix(word).to_csv(index_label="country")
    years = pd.period_range("2015", "2020", freq="Y")
    assert fc.read_series(io.StringIO(text), column="DE").to_dict() == on(years)


@pytest.mark.parametrize("span", ["{0}-{2}", "{0} to {2}", "{0}-{1}-{2}", "{2}"])
def test_quarters_of_a_financial_year_keep_their_order(span):
    quarters = QUARTERS + 1
    starts = quarters.asfreq("M", "start")
    labels = [span.format(*((one + i).strftime("%b") for i in range(3))) for one in starts]
    years = [f"{year}-{year % 100 + 1}" for year in QUARTERS.year]
    series = as_file(table(Year=years, Quarter=labels))
    assert series.to_dict() == on(quarters)
    assert "start in month 4" in series.attrs["summary"]


@pytest.mark.parametrize("is_above", [True, False])
def test_a_year_with_no_month_is_its_total(is_above):
    rows = []
    for month, value in on(MONTHS).items():
        is_first = month.month == 1
        rows += [(month.year, "", 999)] if is_first and is_above else []
        rows.append((month.year if is_first and not is_above else "", month.strftime("%b"), value))
        rows += [(f"{month.year} Total", "", 999)] if month.month == 12 and not is_above else []
    assert as_file(pd.DataFrame(rows, columns=["Year", "Month", "y"])).to_dict() == on(MONTHS)


def test_rows_under_a_month_that_is_written_once_are_no_totals():
    months = np.where(DAYS.day == 1, DAYS.strftime("%b"), "")
    assert as_file(table(year=DAYS.year, month=months, day=DAYS.day)).to_dict() == on(DAYS)
    with pytest.raises(fc.InputError, match="date_column='none'"):
        as_file(table(year=DAYS.year, month=months)[:-30])


def test_days_down_the_rows_and_months_across():
    data = grid(DAYS[:366], [DAYS.year[:366], DAYS.day[:366]], DAYS.strftime("%b")[:366])
    assert as_file(data.set_axis(["Year", "Day", *data.columns[2:]], axis=1)).to_dict() == on(
        DAYS[:366]
    )


def test_a_day_that_is_listed_beside_its_year_is_no_week():
    data = table(Year=DAYS.year[:30], Day=DAYS.day[:30])
    assert as_file(data, date_column="Year,Day").to_dict() == on(DAYS[:30])


def test_a_mark_may_stand_for_a_week_that_its_year_lacks():
    weeks = pd.date_range("2019-12-30", periods=157, freq="7D")
    iso = weeks.isocalendar()
    text = io.StringIO(grid(weeks, [iso.year], iso.week).to_csv(index=False, na_rep="X"))
    assert fc.read_series(text, where={"frequency": "weekly"}).to_dict() == on(weeks)


def test_twelve_numbered_columns_are_months_unless_the_user_says_otherwise():
    data = grid(MONTHS, [MONTHS.year.rename("year")], MONTHS.month)
    series = as_file(data)
    assert series.to_dict() == on(MONTHS)
    assert "'yearly'" in series.attrs["summary"]
    text = io.StringIO(data.to_csv(index=False))
    assert fc.read_frame(text, where={"frequency": "yearly"}).shape == (4, 12)


def test_ragged_rows_under_the_names_that_r_gives():
    rows = [["M1", *VALUES[:20]], ["M2", *VALUES[20:35], *[None] * 5]]
    data = pd.DataFrame(rows, columns=[f"V{i + 1}" for i in range(21)])
    assert as_file(data, column="M2").tolist() == VALUES[20:35].tolist()


def test_a_few_long_rows_under_many_titles():
    titles = "Table 1\nBillions of dollars\nAn office\nRevised in spring\nBy quarter\n"
    rows = pd.DataFrame([VALUES[:12]], ["Output"], QUARTERS[:12]).to_csv()
    assert fc.read_series(io.StringIO(titles * 2 + rows)).to_dict() == on(QUARTERS[:12])


def test_a_format_may_fit_a_part_of_each_cell():
    data = table(Period=MONTHS.strftime("Jan-%b %Y").str.replace("Jan-Jan", "Jan"))
    with pytest.raises(fc.InputError, match=r"%b twice.*'\*%b %Y'"):
        as_file(data, date_format="%b-%b %Y")
    assert as_file(data, date_format="*%b %Y").to_dict() == on(MONTHS)


def test_dates_of_loading_date_nothing_even_where_they_come_first():
    assert as_file(table(load_date=DAYS[1:], sales_date=DAYS[:-1])).to_dict() == on(DAYS[:-1])


def test_a_second_column_of_dates_is_no_series_whatever_the_first_is_called():
    data = table(ref=MONTHS.astype(str), stamp=(MONTHS + 1).to_timestamp() + pd.Timedelta(days=9))
    with pytest.raises(fc.InputError, match=r"date=\['ref'\]"):
        fc.forecast_many(data, 1)
    assert fc.forecast_many(data, 1, date="ref")["date"].tolist() == [MONTHS[-1] + 1]


def test_an_index_of_financial_years_is_dated():
    z = pd.Series(VALUES[:16], [f"FY{year}" for year in range(2008, 2024)])
    assert str(fc.forecast(z, 1).mean.index[0]) == "2024"


def test_kilowatts_are_no_weeks():
    data = table(date=DAYS, kW=VALUES[: len(DAYS)].astype(int))
    assert fc.batch("adf", data).index.tolist() == ["kW", "y"]
    iso = WEEKS.isocalendar()
    assert as_file(table(Jahr=iso.year, KW=iso.week)).to_dict() == on(WEEKS)


def test_numbered_sensors_are_series():
    sensors = pd.DataFrame(VALUES[:720].reshape(30, 24), columns=[f"T{i + 1}" for i in range(24)])
    assert len(fc.batch("ta", sensors)) == 24
    labelled = sensors.rename(index="obs{}".format).to_csv(index_label="sample")
    assert fc.read_series(io.StringIO(labelled), "T3").tolist() == sensors["T3"].tolist()


def test_of_numbers_that_tell_the_same_series_apart_the_first_names_them():
    store = np.repeat([1, 2, 3], 48)
    data = table(Store=store, Date=np.tile(MONTHS, 3), Size=150_000 + 317 * store)
    assert list(fc.read_frame(io.StringIO(data.to_csv(index=False)), value="y")) == ["1", "2", "3"]
    assert list(fc.read_frame(io.StringIO(data.to_csv(index=False))))[:2] == ["1 Size", "1 y"]


def test_totals_of_quarters_among_months_are_left_out():
    rows = []
    for month, value in on(MONTHS).items():
        rows.append((month.year, f"Q{month.quarter}", month.strftime("%b"), value))
        rows += [(month.year, f"Q{month.quarter} Total", "", 999)] if month.month % 3 == 0 else []
    data = pd.DataFrame(rows, columns=["Year", "Quarter", "Month", "y"])
    assert as_file(data).to_dict() == on(MONTHS)


@pytest.mark.parametrize("first", [7, 10])
def test_fiscal_years_that_start_late_are_named_by_their_end(first):
    months = MONTHS + first - 1
    data = table(**{"Fiscal Year": MONTHS.year + 1, "Month": months.strftime("%B")})
    assert as_file(data).to_dict() == on(months)
    data["Fiscal Year"] = data["Fiscal Year"].map("FY{}".format)
    assert as_file(data, date_column="1,2", date_format="FY%Y %B").to_dict() == on(months)


def test_a_short_table_under_many_titles():
    text = "A line of the title\n" * 12 + table(year=range(2019, 2024)).to_csv(index=False)
    assert fc.read_series(io.StringIO(text)).tolist() == VALUES[:5].tolist()


@pytest.mark.parametrize("count", [3, 6, 12])
def test_listed_periods_divide_their_year_evenly(count):
    starts = pd.date_range("2000", periods=48, freq=f"{12 // count}MS")
    data = table(Year=starts.year, Period=[f"P{1 + i % count:02}" for i in range(48)])
    series = as_file(data, date_column="Year,Period")
    assert series.index.strftime("%Y-%m").tolist() == starts.strftime("%Y-%m").tolist()


def test_weeks_of_a_month_are_not_its_days():
    data = table(year=WEEKS.year, month=WEEKS.month, week=1 + (WEEKS.day - 1) // 7)
    with pytest.raises(fc.InputError, match="without dates"):
        as_file(data, date_column="year,month,week")


def test_accounts_that_look_like_years_do_not_outrank_the_periods():
    periods = np.tile(MONTHS.strftime("%Y%m"), 3)
    data = table(account=np.repeat([2000, 2010, 2020], 48), period=periods)
    assert as_file(data, where={"account": "2000"}).to_dict() == on(MONTHS)
    assert fc.read_frame(io.StringIO(data.to_csv(index=False))).shape == (48, 3)
