"""Many series in one frame come back apart, or are refused. They are never joined."""

import json

import fccm_rs as fc
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

MONTHS = pd.date_range("2020-01-01", periods=40, freq="MS")
NOISE = np.random.default_rng(0).normal(size=80)
D = pd.DataFrame(
    {
        "id": np.repeat(["A", "B"], 40),
        "ds": np.tile(MONTHS, 2),
        "y": np.repeat([10, 100], 40) + NOISE,
    }
)
APART = {
    "A": pd.Series(D["y"][:40].to_numpy(), MONTHS),
    "B": pd.Series(D["y"][40:].to_numpy(), MONTHS),
}
YEARS = np.tile(np.arange(1981, 2021), 2)
NUMBERS = np.repeat([1, 2], 40)
FORMS = {
    "plain": D,
    "MultiIndex": D.set_index(["id", "ds"]),
    "MultiIndex, date first": D.set_index(["ds", "id"]).sort_index(),
    "MultiIndex of a Series": D.set_index(["id", "ds"])["y"],
    "unnamed MultiIndex": D.set_index(["id", "ds"])["y"].rename_axis([None, None]),
    "dates in the index": D.set_index("ds"),
    "keys in the index": D.set_index("id"),
    "a fourth column": D.assign(unit="kg"),
    "a column that follows the key": D.assign(region=np.repeat(["north", "south"], 40)),
    "a column that follows the date": D.assign(month=D["ds"].dt.month_name()),
    "date first": D[["ds", "id", "y"]],
    "value first": D[["y", "ds", "id"]],
    "categorical dates": D.astype({"ds": "category"}),
    "categorical keys": D.astype({"id": "category"}),
    "written dates": D.assign(ds=D["ds"].dt.strftime("%b %Y")),
    "dates as 202001": D.assign(ds=D["ds"].dt.strftime("%Y%m").astype(int)),
    "years beside months": D.assign(year=D["ds"].dt.year, month=D["ds"].dt.month).drop(
        columns="ds"
    ),
    "numbers for keys": D.assign(id=NUMBERS)[["ds", "y", "id"]],
    "fractions for keys": D.assign(id=NUMBERS + 0.5),
    "every other row": D.loc[D.index.repeat(2)].reset_index(drop=True).iloc[::2],
    "row numbers under the key": pd.concat({key: own[["ds", "y"]] for key, own in D.groupby("id")}),
    "Arrow with the index of pandas": pa.Table.from_pandas(pd.DataFrame(APART)),
    "shuffled": D.sample(frac=1, random_state=1).sort_values("id", kind="stable"),
    "Polars": pl.from_pandas(D[["ds", "id", "y"]]),
    "Arrow": pa.Table.from_pandas(D),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_a_panel_in_any_form_gives_its_two_series(data):
    ahead = fc.forecast_many(data, 2)
    assert ahead["mean"].tolist() == fc.forecast_many(APART, 2)["mean"].tolist()
    assert [str(date)[:7] for date in ahead["date"]] == ["2023-05", "2023-06"] * 2
    assert (
        fc.batch("adf", data)["statistic"].tolist() == fc.batch("adf", APART)["statistic"].tolist()
    )


@pytest.mark.parametrize("order", [["id", "ds", "y"], ["ds", "id", "y"]])
def test_whole_numbers_for_keys_and_years(order):
    ahead = fc.forecast_many(D.assign(id=NUMBERS, ds=YEARS)[order], 1)
    assert ahead[["series", "date"]].to_numpy().tolist() == [[1, 2021], [2, 2021]]
    assert np.allclose(ahead["mean"], [10, 100], atol=1)


LATER = MONTHS.append(MONTHS + pd.DateOffset(months=40))
DOUBTFUL = {
    "a second column of numbers": (D.assign(price=NOISE**2), {"value": "y"}),
    "a label that changes within a series": (D.assign(mark=NOISE > 0), {"key": "id"}),
    "two columns of dates": (
        D.rename(columns={"ds": "a"}).assign(b=D["ds"] + pd.Timedelta(days=40)),
        {"date": "a", "key": "id"},
    ),
    "numbers alone": (
        pd.DataFrame({"a": NUMBERS, "b": YEARS - 1980, "y": D["y"]}),
        {"key": "a", "date": "b"},
    ),
    "no dates": (D[["id", "y"]], {"key": "id"}),
    "series that never overlap": (D.assign(ds=LATER)[["ds", "id", "y"]], {"key": "id"}),
    "the same, by number": (D.assign(ds=LATER, id=NUMBERS)[["ds", "id", "y"]], {"key": "id"}),
    "the same, on their dates": (D.assign(ds=LATER).set_index("ds"), {"key": "id"}),
}


@pytest.mark.parametrize(("data", "names"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_doubt_is_refused_and_the_names_settle_it(data, names):
    for call in (
        lambda **k: fc.forecast_many(data, 1, **k),
        lambda **k: fc.batch("adf", data, **k),
    ):
        with pytest.raises(fc.InputError, match=r"(?=.*key=)(?=.*date=)(?=.*value=)"):
            call()
        assert call(**names)["error"].tolist() == [None, None]
    assert np.allclose(fc.forecast_many(data, 1, **names)["mean"], [10, 100], atol=1.5)


HOURS = pd.date_range("2024-01-01", periods=81, freq="h")
WEEKS = pd.date_range("2020-01-06", periods=81, freq="W-MON")
ISO = WEEKS.isocalendar().astype(int)


@pytest.mark.parametrize(
    ("dates", "parts"),
    [
        (HOURS, {"date": HOURS.normalize(), "hour": HOURS.hour}),
        (HOURS, {"date": HOURS.date, "time": HOURS.strftime("%H:%M")}),
        (WEEKS, {"year": ISO["year"], "week": ISO["week"]}),
        (WEEKS, {"week": 100 * ISO["year"] + ISO["week"]}),
        (
            pd.period_range("2001Q1", periods=81, freq="Q"),
            {"year": 2001 + np.arange(81) // 4, "period": 1 + np.arange(81) % 4},
        ),
    ],
    ids=["hours", "times of day", "weeks", "packed weeks", "periods"],
)
def test_a_part_of_the_date_is_no_key(dates, parts):
    data = pd.DataFrame({name: np.asarray(part)[:80] for name, part in parts.items()}).assign(
        y=NOISE
    )
    for form, names in [
        (data, {}),
        (data, {"date": list(parts)}),
        (data.set_index(list(parts)), {}),
    ]:
        assert fc.forecast_many(form, 1, **names)["date"].tolist() == [dates[80]]
    for form in (data.set_index(list(parts))["y"], data)[: 3 - len(parts)]:
        assert fc.forecast(form, 1).mean.index.tolist() == [dates[80]]


def test_a_series_grouped_by_its_date_and_hour_is_one_series():
    z = pd.Series(NOISE, HOURS[:80])
    assert fc.forecast(z.groupby([z.index.date, z.index.hour]).mean(), 2).mean.equals(
        fc.forecast(z, 2).mean
    )


def test_a_part_of_the_date_that_is_not_understood_is_refused():
    data = pd.DataFrame({"ds": MONTHS.repeat(5)[:80], "period": np.arange(80) % 5, "y": NOISE})
    with pytest.raises(fc.InputError, match="the dates repeat"):
        fc.forecast_many(data, 1)


def test_an_empty_key_says_that_a_frame_is_wide():
    wide = pd.DataFrame({"ds": MONTHS, "y": NOISE[:40], "step": np.repeat([0, 1], 20)})
    with pytest.raises(fc.InputError, match=r"key=\[\]"):
        fc.forecast_many(wide, 1)
    assert fc.forecast_many(wide, 1, key=[])["series"].tolist() == ["y", "step"]


def test_several_keys_name_a_series_together():
    shops = pd.concat([D.assign(shop=1), D.assign(shop=2, y=D["y"] + 1000)])
    for data, names in [
        (shops, {"key": ["id", "shop"]}),
        (shops.set_index(["id", "ds", "shop"]), {}),
    ]:
        ahead = fc.forecast_many(data, 1, **names)
        assert ahead["series"].tolist() == [("A", 1), ("B", 1), ("A", 2), ("B", 2)]
        assert np.allclose(ahead["mean"], [10, 100, 1010, 1100], atol=1)
    with pytest.raises(fc.InputError, match=r"repeat at 2020-01-01.*key="):
        fc.forecast_many(shops, 1, key="id", value="y")


def test_a_repeated_date_spoils_only_its_own_series():
    ahead = fc.forecast_many(pd.concat([D, D[45:46]]), 1)
    assert ahead["error"][0] is None
    assert "in B, the dates repeat at 2020-06-01" in ahead["error"][1]


@pytest.mark.parametrize("function", [fc.forecast, fc.adf_test, lambda z: fc.fit_arma(z, (1, 0))])
@pytest.mark.parametrize(
    "data",
    [
        D,
        D.set_index(["id", "ds"])["y"],
        D.set_index("ds")["y"],
        D.set_index("ds")["y"].sort_index(),
    ],
)
def test_a_function_of_one_series_refuses_a_panel(function, data):
    with pytest.raises(fc.InputError, match=r"must be one series|the dates repeat"):
        function(data)


def test_dates_in_a_multiindex_a_category_or_a_column_are_used():
    airline = fc.load_example("airline")["passengers"]
    expected = fc.forecast(airline, 1).mean
    backwards = airline[::-1]
    dates = backwards.index
    for data in (
        backwards.set_axis(pd.MultiIndex.from_product([["air"], dates])),
        backwards.set_axis(
            pd.MultiIndex.from_arrays([dates.year, dates.month], names=["y", "month"])
        ),
        backwards.set_axis(pd.CategoricalIndex(dates)),
        backwards.reset_index(),
    ):
        mean = fc.forecast(data, 1).mean
        assert (mean.tolist(), str(mean.index[0])) == (expected.tolist(), "1961-01")
    assert expected.iloc[0] == pytest.approx(450, abs=1)


def test_sorted_rows_are_never_paired_with_an_undated_regressor(airline):
    backwards = airline[::-1].set_axis(pd.CategoricalIndex(airline.index[::-1]))
    x = fc.Arma().simulate(144)
    with pytest.raises(fc.InputError, match="sort both by date"):
        fc.fit_arma(backwards, (1, 0), regressors=x)
    dated = pd.Series(x, backwards.index)
    assert fc.fit_arma(backwards, (1, 0), regressors=dated) == fc.fit_arma(
        airline, (1, 0), regressors=x[::-1]
    )


def test_dates_across_the_columns_are_refused():
    with pytest.raises(fc.InputError, match="transpose"):
        fc.forecast_many(pd.DataFrame(APART).T, 1)


def test_polars_keeps_its_time_zone_as_pandas_does():
    zoned = D.assign(ds=D["ds"].dt.tz_localize("Europe/Madrid"))
    dates = fc.forecast_many(pl.from_pandas(zoned), 3)["date"]
    assert dates.tolist() == fc.forecast_many(zoned, 3)["date"].tolist()
    assert str(dates[0]) == "2023-05-01 00:00:00+02:00"


def test_a_wide_frame_of_counts_is_no_panel():
    counts = pd.DataFrame(np.random.default_rng(1).poisson([2, 3, 2000, 5], (60, 4)))
    assert fc.forecast_many(counts, 1)["series"].tolist() == [0, 1, 2, 3]


def test_the_command_names_the_columns(fccm, tmp_path):
    D.assign(id=NUMBERS, price=NOISE**2).to_csv(path := tmp_path / "d.csv", index=False)
    names = ["--key", "id", "--date", "ds", "--value", "y"]
    code, out, _ = fccm("forecast", path, *names, "--steps", "1", "--json")
    rows = pd.DataFrame(json.loads(out))
    assert (code, rows["series"].tolist()) == (0, ["1", "2"])
    assert np.allclose(rows["mean"], [10, 100], atol=1)
    code, out, _ = fccm("test", "adf", path, *names, "--json")
    assert [row["nobs"] for row in json.loads(out)] == [40, 40]


def test_a_financial_year_beside_its_months_stays_in_order():
    months = pd.period_range("2015-04", periods=40, freq="M")
    data = pd.DataFrame(
        {"year": months.year - (months.month < 4), "month": months.month, "y": NOISE[:40]}
    )
    expected = fc.forecast(pd.Series(NOISE[:40], months), 2).mean
    with pytest.warns(fc.FccmWarning, match="start in month 4"):
        assert fc.forecast(data.set_index(["year", "month"])["y"], 2).mean.equals(expected)


@pytest.mark.parametrize("first", ["2020-06-07", "2021-06-06"])
def test_a_calendar_year_beside_an_iso_week_is_not_sorted(first):
    sundays = pd.date_range(first, periods=60, freq="W")
    labels = pd.MultiIndex.from_arrays(
        [sundays.year, sundays.isocalendar()["week"]], names=["year", "week"]
    )
    assert fc.adf_test(pd.Series(NOISE[:60], labels)) == fc.adf_test(NOISE[:60])


@pytest.mark.parametrize(
    "index",
    [
        pd.MultiIndex.from_product([["A"], pd.date_range("2020", periods=72)], names=["id", "ds"]),
        pd.MultiIndex.from_product([[1, 2, 3], range(24)], names=["day", "hour"]),
        pd.date_range("2020", periods=72, freq="MS").strftime("%b"),
        pd.date_range("2020", periods=72).day_name(),
        pd.date_range("2020", periods=72).strftime("%b %d"),
    ],
    ids=["one key", "days and hours", "months", "weekdays", "days with no year"],
)
def test_a_wide_frame_under_other_labels_stays_wide(index):
    wide = pd.DataFrame({"a": NOISE[:72], "b": NOISE[8:]})
    assert fc.batch("adf", wide.set_axis(index)).equals(fc.batch("adf", wide))
    assert fc.fit_var(wide.set_axis(index), 1, period=1).loglik == fc.fit_var(wide, 1).loglik


SHOPS = pd.concat(
    [D.assign(shop=shop, price=np.repeat([1, 2, 3, 4], 20) + 10 * i) for i, shop in enumerate("NS")]
)


def test_a_price_is_no_key_where_others_leave_the_series_longer():
    assert len(fc.forecast_many(SHOPS, 1, value="y")) == 4
    numbered = SHOPS.assign(id=np.tile(NUMBERS, 2), shop=np.repeat([5, 6], 80))
    names = fc.forecast_many(numbered, 1, value="y")["series"]
    assert names.tolist() == [(1, 5), (2, 5), (1, 6), (2, 6)]


@pytest.mark.parametrize(
    "data",
    [
        D.assign(product=np.tile(np.repeat(["old", "new"], 20), 2)),
        D.assign(id=NUMBERS, manager=np.repeat(["X", "Y", "Y", "X"], 20)),
    ],
    ids=["a product replaces another", "managers change places"],
)
def test_keys_that_could_be_others_are_refused(data):
    with pytest.raises(fc.InputError, match="key="):
        fc.forecast_many(data, 1, value="y")


def test_a_week_beside_the_month_and_a_minute_beside_the_hour():
    days = pd.date_range("2024-01-01", periods=80)
    parts = {
        "year": days.year,
        "month": days.month,
        "week": days.isocalendar()["week"].to_numpy(int),
    }
    ahead = fc.forecast_many(pd.DataFrame(parts | {"day": days.day, "y": NOISE}), 1)
    assert ahead["date"].tolist() == [pd.Timestamp("2024-03-21")]
    times = pd.date_range("2024-01-01", periods=80, freq="15min")
    data = pd.DataFrame(
        {"date": times.normalize(), "hour": times.hour, "minute": times.minute, "y": NOISE}
    )
    assert fc.forecast_many(data, 1)["date"].tolist() == [pd.Timestamp("2024-01-01 20:00")]


def test_thirteen_periods_a_year_only_order_the_rows():
    labels = pd.MultiIndex.from_product([range(2018, 2023), range(1, 14)], names=["year", "period"])
    assert fc.fit_arma(pd.Series(NOISE[:65], labels), (1, 0)) == fc.fit_arma(NOISE[:65], (1, 0))


def test_a_flag_under_an_index_of_dates_is_a_series():
    assert len(fc.batch("adf", pd.DataFrame({"y": NOISE[:40], "on": NOISE[40:] > 0}, MONTHS))) == 2


def test_years_that_end_near_one_date_have_their_future():
    year = pd.offsets.FY5253(weekday=5, startingMonth=1, variation="nearest")
    ends = pd.DatetimeIndex(pd.date_range("2000", periods=24, freq=year).to_numpy())
    assert str(fc.forecast(pd.Series(NOISE[:24], ends), 1).mean.index[0]) == "2024"


def test_numbered_series_that_take_turns_are_never_joined():
    weeks = pd.date_range("2024-01-01", periods=80, freq="7D")
    data = D.assign(id=NUMBERS + 100, ds=weeks[::2].append(weeks[1::2]))
    assert np.allclose(fc.forecast_many(data, 1)["mean"], [10, 100], atol=1)
    for other in (data.sort_values("ds"), data[["ds", "y", "id"]]):
        with pytest.raises(fc.InputError, match="wide or long"):
            fc.forecast_many(other, 1)


def test_an_arrow_table_keeps_the_order_of_its_index():
    with pytest.raises(fc.InputError, match="oldest first"):
        fc.forecast_many(pa.Table.from_pandas(pd.DataFrame(APART)[::-1]), 1)


def test_a_panel_grouped_by_year_month_and_day():
    days = pd.Series(np.tile(pd.date_range("2024-01-01", periods=40), 2), name="ds").dt
    grouped = D.groupby(["id", days.year, days.month, days.day])["y"].sum()
    assert fc.forecast_many(grouped, 1)["date"].tolist() == [pd.Timestamp("2024-02-10")] * 2


def test_a_lazy_frame_is_told_to_collect():
    with pytest.raises(fc.InputError, match="collect"):
        fc.forecast_many(pl.from_pandas(D).lazy(), 1, value="y")


@pytest.mark.parametrize("form", ["%b-%y", "%b%y", "%Y%m", "%Y%m%d", "%d-%b-%y"])
def test_written_labels_are_never_taken_in_the_wrong_order(form):
    z = APART["A"].set_axis(MONTHS.strftime(form))
    assert str(fc.forecast(z, 1).mean.index[0]) == "2023-05"
    with pytest.raises(fc.InputError, match="oldest first"):
        fc.adf_test(z.sort_index(ascending=False))


@pytest.mark.parametrize("form", ["%b-%y", "%d-%b-%y", "%m/%d/%y"])
def test_a_column_of_dates_with_short_years_is_read(form):
    data = D.assign(ds=D["ds"].dt.strftime(form))[::-1]
    assert fc.forecast_many(data, 1, key="id")["date"].astype(str).tolist() == ["2023-05"] * 2


def test_a_column_that_is_named_as_dates_and_has_none_is_pointed_out():
    data = D.assign(ds=[f"step {i}" for i in range(40)] * 2)
    with pytest.warns(fc.FccmWarning, match="'ds' holds no dates"):
        fc.forecast_many(data, 1, key="id")


@pytest.mark.parametrize("labels", [MONTHS, MONTHS.strftime("%Y-%m"), pd.Index(YEARS[:40])])
def test_a_total_is_never_taken_for_the_last_value(labels):
    wide = pd.DataFrame(APART).set_axis(labels)
    wide.loc["Total"] = wide.sum()
    for call in (lambda: fc.forecast(wide["A"]), lambda: fc.forecast_many(wide, 1)):
        with pytest.raises(fc.InputError, match="Total"):
            call()


@pytest.mark.parametrize(
    "columns",
    [
        pd.MultiIndex.from_product([["y"], MONTHS]),
        pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month]),
        MONTHS.strftime("%b-%y"),
        [f"Y{year}" for year in YEARS[:40]],
    ],
    ids=["under a name", "in parts", "short years", "years with a letter"],
)
def test_dates_across_the_columns_are_refused_in_any_form(columns):
    with pytest.raises(fc.InputError, match="transpose"):
        fc.forecast_many(pd.DataFrame(APART).T.set_axis(columns, axis=1), 1)


def test_an_index_that_is_named_as_time_counts_it():
    z = pd.Series(np.random.default_rng(1).poisson(0.5, 120), pd.RangeIndex(1, 121, name="day"))
    z[[1, 120]] = 1
    assert fc.forecast(z[z > 0], 2, absent="zero").mean.equals(fc.forecast(z, 2).mean)
    for backwards in (z[::-1], z.rename(index=str).sort_index()):
        with pytest.warns(fc.FccmWarning, match="do not run oldest first"):
            fc.acf(backwards)
    with pytest.warns(fc.FccmWarning, match="no zeros are added"):
        fc.fit_arma(z.to_numpy(), (1, 0), absent="zero")


def test_packed_dates_are_dates_under_any_name():
    wide = pd.DataFrame(APART)
    packed = wide.reset_index(drop=True).assign(DateKey=100 * MONTHS.year + MONTHS.month)[::-1]
    assert fc.forecast_many(packed, 1)["mean"].equals(fc.forecast_many(wide, 1)["mean"])
    assert fc.fit_var(packed, 1).loglik == fc.fit_var(wide, 1).loglik


def test_labels_out_of_order_by_either_reading_are_refused():
    z = APART["A"].set_axis(MONTHS.strftime("%m/%d/%Y")).sort_index()
    with pytest.raises(fc.InputError, match="oldest first"):
        fc.forecast(z, 1, period=12)
    worded = APART["A"].set_axis(MONTHS.strftime("%b-%y")).sort_index()
    with pytest.raises(fc.InputError, match="reset_index"):
        fc.forecast(worded, 1)
    assert fc.forecast(worded.reset_index(), 1).history.tolist() == APART["A"].tolist()


def test_a_blank_column_of_dates_is_refused():
    with pytest.raises(fc.InputError, match="blank"):
        fc.forecast_many(D.assign(ds=None), 1, date="ds")


def test_a_level_beside_distinct_dates_does_not_split_a_series():
    z = pd.Series(NOISE, pd.date_range("2024", periods=80, name="date"), name="y")
    weekdays = z.to_frame().assign(weekday=z.index.day_name())
    for data in (
        weekdays.set_index("weekday", append=True),
        weekdays.reset_index()[["weekday", "date", "y"]],
    ):
        assert fc.batch("adf", data).loc["y", "nobs"] == 80
    spliced = pd.concat({"history": z[:50], "recent": z[50:]})
    with pytest.raises(fc.InputError, match=r"key=\[\]"):
        fc.batch("adf", spliced)
    assert fc.batch("adf", spliced, key=[])["nobs"].tolist() == [80]


def test_quarters_under_their_years_alone_are_refused_with_a_cure():
    z = pd.Series(NOISE, pd.Index(2000 + np.arange(80) // 4, name="year"))
    for call in (lambda: fc.adf_test(z), lambda: fc.batch("adf", z.to_frame())):
        with pytest.raises(fc.InputError, match=r"reset_index\(drop=True\)"):
            call()


def test_levels_of_years_that_cannot_be_read_are_said():
    sundays = pd.date_range("2021-06-06", periods=80, freq="W")
    weeks = [sundays.year, sundays.strftime("%U").astype(int) - 1]
    z = pd.Series(NOISE, pd.MultiIndex.from_arrays(weeks, names=["year", "week"]))
    with pytest.warns(fc.FccmWarning, match="look like dates"):
        fc.forecast(z, 1)
