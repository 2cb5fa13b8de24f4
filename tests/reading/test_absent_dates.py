"""An absent date is a gap, working days keep their weekdays, and seasons follow the clock."""

import json
import pickle

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


MONTHS = pd.date_range("2018-01-01", periods=72, freq="MS")
PEAKED = pd.Series(100 + 30 * (MONTHS.month == 12) + noise(72), MONTHS, name="sales")
WORKING = pd.bdate_range("2022-01-03", periods=300)
THURSDAYS = pd.Series(100 + 20 * (WORKING.day_of_week == 3) + noise(300), WORKING)
HOLIDAYS = WORKING[22::23]
X = pd.Series(noise(72, 1), MONTHS)


def blanked(series, dates):
    return series.mask(series.index.isin(dates))


TAKE_GAPS = {
    "forecast": lambda z, x, **k: fc.forecast(z, 12, **k).mean,
    "with a regressor": lambda z, x, **k: fc.forecast(z, 2, regressors=x, future=[1, 2], **k).mean,
    "forecast_many": lambda z, x, **k: fc.forecast_many({"sales": z}, 12, **k)["mean"],
    "backtest": lambda z, x, **k: fc.backtest(z, 2, origins=3, **k).errors,
    "fit_arma": lambda z, x, **k: fc.fit_arma(z, (1, 0), seasonal_order=(0, 1, 0, 12), **k).loglik,
    "identify": lambda z, x, **k: fc.identify(z, **k).pvalue,
    "find_outliers": lambda z, x, **k: fc.find_outliers(z, (1, 0), **k).model.loglik,
    "fit_local_trend": lambda z, x, **k: fc.fit_local_trend(z, **k).arima.loglik,
    "fit_transfer": lambda z, x, **k: (
        fc.fit_transfer(z, fc.Input(X, 1), (1, 0), **k).forecast(3).mean
    ),
    "distributed_lag": lambda z, x, **k: fc.distributed_lag(z, X, **k).impulse_responses[0].values,
}


@pytest.mark.parametrize("function", TAKE_GAPS.values(), ids=TAKE_GAPS)
def test_an_absent_date_is_a_gap_or_on_request_a_zero(function):
    absent = MONTHS[[30]]
    short = PEAKED.drop(absent), X.drop(absent)
    with pytest.warns(fc.FccmWarning, match=r"in sales, the dates skip from 2020-06-01.*'zero'"):
        assert_allclose(function(*short), function(blanked(PEAKED, absent), X), rtol=1e-6)
    zeroed = blanked(PEAKED, absent).fillna(0)
    assert_allclose(function(short[0], X, absent="zero"), function(zeroed, X), rtol=1e-9)


def test_one_absent_month_keeps_the_season_and_the_dates():
    with pytest.warns(fc.FccmWarning):
        ahead = fc.forecast(PEAKED.drop(MONTHS[30]), 12)
    assert ahead.mean["2024-12-01"] == pytest.approx(130, abs=1.5)
    assert ahead.notes[0].startswith("In sales, the dates skip from 2020-06-01 to 2020-08-01")


SPACINGS = [
    *(
        pd.date_range("2001-01-01", periods=63, freq=step)
        for step in ("ME", "QS", "YE", "BMS", "BME")
    ),
    *(
        pd.date_range("2001-01-01", periods=63, freq=step)
        for step in ("WOM-2TUE", "SMS", "W-WED", "4W")
    ),
    *(
        pd.date_range("2001-01-01", periods=63, freq=step)
        for step in ("D", "B", "h", "15min", "bh")
    ),
    *(
        pd.period_range("2001-01-01", periods=63, freq=step)
        for step in ("Y", "Q-MAR", "M", "W", "D")
    ),
    *(
        pd.date_range("2021-03-01", periods=63, freq=step, tz="Europe/Madrid")
        for step in ("D", "MS")
    ),
    pd.bdate_range("2001-01-01", periods=63, freq="C", weekmask="Mon Wed Fri"),
    pd.timedelta_range(0, periods=63, freq="h"),
    pd.Index(range(1900, 1963)),
]


@pytest.mark.filterwarnings("ignore::fccm_rs.FccmWarning")
@pytest.mark.parametrize("dates", SPACINGS, ids=lambda dates: f"{dates.dtype} {dates[1]}")
def test_every_spacing_shows_its_absent_dates(dates):
    whole = pd.Series(50 + noise(60).cumsum(), dates[:60])
    absent = dates[[1, 30, 31]]
    ahead = fc.forecast(whole.drop(absent), 3)
    assert ahead.history.index.tolist() == dates[:60].tolist()
    assert ahead.mean.index.tolist() == dates[60:].tolist()
    assert_allclose(ahead.mean, fc.forecast(blanked(whole, absent), 3).mean)


def test_working_days_with_holidays_keep_their_weekdays():
    expected = fc.forecast(blanked(THURSDAYS, HOLIDAYS[:-1]), 5).mean
    z = THURSDAYS.drop(HOLIDAYS[:-1])
    assert fc.forecast(z, 5).mean.to_dict() == expected.to_dict()
    assert expected[expected.index.day_of_week == 3].item() == pytest.approx(120, abs=1)
    many = fc.forecast_many({"z": z}, 5, combine=False)
    assert many.set_index("date")["mean"].to_dict() == pytest.approx(expected.to_dict())
    assert "In z, the dates skip" in many.attrs["notes"][0]


def test_a_holiday_that_the_frequency_lists_is_stepped_over():
    holidays = [*HOLIDAYS[:-1], WORKING[-1] + pd.offsets.BDay(2)]
    dates = pd.bdate_range(WORKING[0], WORKING[-1], freq="C", holidays=holidays)
    mean = fc.forecast(pd.Series(THURSDAYS[dates].to_numpy(), dates), 5).mean
    assert mean.index.day_of_week.tolist() == [0, 2, 3, 4, 0]
    assert_allclose(mean, [100, 100, 120, 100, 100], atol=1)


def test_results_come_back_on_the_rows_that_were_passed():
    z = THURSDAYS.drop(HOLIDAYS[:-1])
    z.iloc[200] += 60
    fit = fc.fit_arma(z, (1, 0))
    assert fit.residuals.index.equals(z.index)
    assert fc.acf(fit.residuals).nobs == len(z)
    assert len(fit.interpolate()) == 300
    outliers = fc.find_outliers(z, (0, 0), (0, 1, 1, 5))
    assert (200, z.index[200]) in [(one.position, one.date) for one in outliers.outliers]
    assert outliers.adjusted.index.equals(z.index)
    assert [one.position for one in fc.forecast(z).outliers] == [200]
    assert fc.backtest(z, 1, origins=[250, z.index[260]]).origins == (250, 260)
    by_row, by_date = (fc.fit_transfer(z, fc.Input.pulse(at), (0, 0)) for at in (200, z.index[200]))
    assert by_row.params.tolist() == by_date.params.tolist()
    assert by_row.transfers[0].omega[0] > 50


def test_a_test_takes_the_rows_as_consecutive():
    z = PEAKED.drop(MONTHS[30])
    with pytest.warns(fc.FccmWarning, match="in sales, the dates skip.*consecutive"):
        assert fc.adf_test(z) == fc.adf_test(z.to_numpy())
    with pytest.warns(fc.FccmWarning, match="in a, the dates skip.*likewise in c"):
        fc.batch("adf", {"a": z, "b": PEAKED, "c": z})


DAYS = pd.date_range("2023-01-01", periods=200)
UNITS = np.random.default_rng(2).poisson([[0.3], [0.05], [4]], (3, 200)).astype(float)
UNITS[:, 0] = 1
SALES = pd.DataFrame(
    {"id": np.repeat(["slow", "rare", "fast"], 200), "ds": np.tile(DAYS, 3), "y": UNITS.ravel()}
)


def test_days_without_a_sale_are_pointed_out_and_can_count_as_zero(fccm, tmp_path):
    sold = SALES[SALES["y"] > 0]
    with pytest.warns(fc.FccmWarning, match=r"in (slow|rare), the dates skip.*absent='zero'"):
        fc.forecast_many(sold, 3)
    expected = fc.forecast_many(SALES, 3)
    assert fc.forecast_many(sold, 3, absent="zero").equals(expected)
    sold.to_csv(path := tmp_path / "sold.csv", index=False)
    assert "--gaps zero" in fccm("forecast", path, "--all-columns")[2]
    rows = json.loads(
        fccm("forecast", path, "--all-columns", "--steps", "3", "--gaps", "zero", "--json")[1]
    )
    assert [row["mean"] for row in rows] == expected["mean"].tolist()
    assert np.array_equal(fc.read_frame(path, gaps="zero").T, UNITS)


def test_zeros_leave_a_series_of_another_frequency_alone():
    mixed = {"months": PEAKED, "quarters": PEAKED[::3]}
    assert fc.forecast_many(mixed, 2, absent="zero").equals(fc.forecast_many(mixed, 2))


def test_the_command_forecasts_trading_days_and_absent_months(fccm, tmp_path):
    z = THURSDAYS.drop(HOLIDAYS[:-1])
    pd.DataFrame({"a": z, "b": 2 * z}).to_csv(path := tmp_path / "days.csv")
    rows = json.loads(fccm("forecast", path, "--all-columns", "--json")[1])
    assert_allclose([row["mean"] for row in rows[:5]], [100, 100, 100, 120, 100], atol=1)
    PEAKED.drop(MONTHS[30]).to_csv(path)
    code, out, err = fccm("forecast", path, "--json")
    assert (code, "in sales, the dates skip" in err) == (0, True)
    assert json.loads(out)["mean"]["values"][-1] == pytest.approx(130, abs=1.5)
    assert json.loads(fccm("forecast", path, "--gaps", "close", "--json")[1])["nobs"] == 71


def office_hours(dates):
    return 50.0 * ((dates.hour >= 8) & (dates.hour <= 17))


@pytest.mark.parametrize("step", ["h", "30min"])
@pytest.mark.parametrize(
    "end", ["2024-03-30 23:00", "2024-04-03", "2023-10-28 20:00", "2023-11-01"]
)
def test_a_daily_season_follows_the_local_clock(end, step):
    dates = pd.date_range(end=pd.Timestamp(end, tz="Europe/Berlin"), periods=600, freq=step)
    future = pd.date_range(dates[-1], periods=61, freq=step)[1:]
    z = pd.Series(100 + office_hours(dates) + noise(600), dates)
    ahead = fc.forecast(z, 60)
    fit = pickle.loads(
        pickle.dumps(fc.fit_arma(z, (0, 0), seasonal_order=(0, 1, 1, 24 if step == "h" else 48)))
    )
    many = fc.forecast_many([z], 60).set_index("date")["mean"]
    for mean in (
        ahead.mean,
        many,
        fc.forecast(fit, 60).mean,
        pd.Series(fit.predict(60)[0], future),
    ):
        assert mean.index.tolist() == future.tolist()
        assert str(mean.index.tz) == "Europe/Berlin"
        assert_allclose(mean, 100 + office_hours(future), atol=3)
    assert ahead.history.equals(z)
    assert fit.residuals.index[-500:].equals(dates[-500:])


@pytest.mark.parametrize("end", ["2024-03-30 23:00", "2023-10-28 20:00", "2024-04-03"])
def test_a_regressor_follows_its_dates_across_a_change_of_the_clocks(end):
    dates = pd.date_range(end=pd.Timestamp(end, tz="Europe/Berlin"), periods=400, freq="h")
    dates = dates.append(pd.date_range(dates[-1], periods=31, freq="h")[1:])
    x = pd.Series(noise(430, 3), dates)
    y = 100 + office_hours(dates) + 10 * x
    z = y[:400] + 0.1 * noise(400)
    once = ~dates[400:].tz_localize(None).duplicated(keep=False)
    fit = fc.fit_transfer(z, fc.Input(x[:400], 0), (0, 0, 0), (0, 1, 1, 24))
    for ahead in (
        fc.forecast(z, 30, regressors=x[:400], future=x[400:]),
        fit.forecast(30, x[400:]),
    ):
        assert_allclose(ahead.mean[once], y[400:][once], atol=1)


def test_a_model_without_a_daily_season_keeps_real_time():
    dates = pd.date_range("2024-03-25", periods=300, freq="h", tz="Europe/Berlin")
    tide = np.sin(2 * np.pi * np.arange(300) / 12.42) + 0.1 * noise(300)
    z = pd.Series(tide, dates)
    assert fc.fit_arma(z, (2, 0)) == fc.fit_arma(tide, (2, 0))
    assert_allclose(fc.forecast(z, 5, period=12.42).mean, fc.forecast(tide, 5, period=12.42).mean)


def test_trading_hours_have_their_own_day_and_skip_the_night():
    hours = pd.date_range("2024-02-19", "2024-03-20", freq="h", tz="America/New_York")
    hours = hours[(hours.day_of_week < 5) & (hours.hour >= 10) & (hours.hour < 16)]
    z = pd.Series(100 + 9 * (hours.hour == 10) + noise(len(hours)), hours)
    mean = fc.forecast(z[:-12].drop(hours[30:36]), 12).mean
    assert mean.index.equals(hours[-12:])
    assert_allclose(mean, np.tile([109, 100, 100, 100, 100, 100], 2), atol=1.5)


def test_dates_on_no_even_steps_are_said_to_be_so():
    moments = pd.Timestamp("2020") + pd.to_timedelta(
        np.random.default_rng(1).exponential(size=60).cumsum(), "D"
    )
    z = pd.Series(noise(60), moments)
    with pytest.warns(fc.FccmWarning, match="not evenly spaced"):
        assert isinstance(fc.forecast(z, 2).mean, np.ndarray)
    with pytest.raises(fc.InputError, match="not on even steps"):
        fc.forecast(z, 2, absent="zero")


@pytest.mark.parametrize("lag", [2, 10])
def test_lags_count_working_days_where_the_input_has_no_holidays_either(lag):
    days = WORKING.drop(HOLIDAYS)
    x = pd.Series(5 * noise(len(days), 4), days)
    y = 100 + 3 * x.shift(lag, fill_value=0) + 0.3 * noise(len(days))
    fit = fc.fit_transfer(y, fc.Input(x, lag), (0, 0))
    assert (
        fit.params.tolist()
        == fc.fit_transfer(y.to_numpy(), fc.Input(x.to_numpy(), lag), (0, 0)).params.tolist()
    )
    assert fit.transfers[0].omega[0] == pytest.approx(3, abs=0.02)
    assert fc.distributed_lag(y, x).suggestions[0] == (lag, 0, 0)


def test_rows_are_consecutive_on_request():
    z = PEAKED.drop(MONTHS[30])
    assert fc.fit_arma(z, (1, 0), absent="skip") == fc.fit_arma(z.to_numpy(), (1, 0))
    rows = fc.forecast_many([z], 2, absent="skip")
    assert rows["mean"].tolist() == fc.forecast_many([z.to_numpy()], 2)["mean"].tolist()
    assert str(rows["date"][0].date()) == "2024-01-01"


@pytest.mark.parametrize("dates", [MONTHS, MONTHS.to_period()], ids=["dates", "periods"])
def test_months_that_never_have_a_row_are_closed(dates):
    summers = dates[dates.month.isin(range(4, 11))]
    z = pd.Series(10 * summers.month + noise(len(summers)), summers)
    for period in (None, 7):
        mean = fc.forecast(z, 8, period=period).mean
        assert mean.index.month.tolist() == [*range(4, 11), 4]
        assert_allclose(mean, 10 * mean.index.month, atol=2)
    assert "taken as closed" in fc.forecast(z, 1).notes[0]
    with pytest.warns(fc.FccmWarning, match="only 7 of every 12 steps"):
        fc.forecast(z, 1, period=12)


def test_an_item_that_sold_on_mondays_and_then_stopped_gets_its_zeros():
    items = {"daily": pd.Series(UNITS[2], DAYS), "mondays": pd.Series(200.0, DAYS[1:57:7])}
    last = fc.forecast_many(items, 1, absent="zero").iloc[-1]
    assert (last["date"], last["median"]) == (
        DAYS[-1] + pd.Timedelta(days=1),
        pytest.approx(0, abs=1),
    )


def test_zeros_need_a_regressor_at_every_date():
    with pytest.raises(fc.InputError, match="give x at every date"):
        fc.fit_arma(PEAKED.drop(MONTHS[30]), (1, 0), regressors=X.drop(MONTHS[30]), absent="zero")


@pytest.mark.parametrize(
    "labels",
    [
        MONTHS.strftime("%Y%m").astype(int),
        MONTHS.strftime("%Y%m%d").astype(int),
        MONTHS.strftime("%b-%y"),
        pd.Index(2018 + np.arange(72) / 12),
    ],
    ids=lambda labels: str(labels[1]),
)
def test_dates_kept_as_numbers_or_short_text_are_dates(labels):
    z = PEAKED.set_axis(labels)
    with pytest.warns(fc.FccmWarning, match="skip from 2020-06 to 2020-08"):
        assert fc.forecast(z.drop(labels[30]), 12).mean["2024-12"] == pytest.approx(130, abs=1.5)
    with pytest.raises(fc.InputError, match="oldest first"):
        fc.forecast(z[::-1])


def test_times_written_with_an_offset_keep_a_zone():
    hours = pd.date_range("2024-01-01", periods=61, freq="h", tz="America/New_York")
    data = pd.DataFrame({"when": hours[:60].astype(str), "y": noise(60)})
    assert fc.forecast_many(data, 1)["date"].tolist() == [hours[60]]


def test_least_squares_takes_the_rows_as_consecutive():
    z = THURSDAYS.drop(HOLIDAYS)
    assert fc.fit_arma(z, (1, 0), method="css") == fc.fit_arma(z.to_numpy(), (1, 0), method="css")
    with pytest.warns(fc.FccmWarning, match="consecutive"):
        fc.fit_transfer(
            PEAKED.drop(MONTHS[30]), fc.Input(X.drop(MONTHS[30]), 0), (1, 0), method="css"
        )


@pytest.mark.parametrize("zone", ["Europe/Madrid", "Europe/London"])
def test_local_midnights_that_are_kept_in_utc(zone):
    dates = pd.date_range("2023-01-03", periods=310, tz=zone).tz_convert("UTC")
    z, x = pd.Series(noise(310), dates), pd.Series(noise(310, 1), dates)
    assert fc.forecast(z[:120], 3).mean.index.equals(dates[120:123])
    # The clocks go back within these steps, which dates in UTC cannot foretell.
    assert fc.forecast(z[:295], 12, order=(1, 0)).update(z[295:305]).steps == 2
    assert fc.forecast(z[:295], 12, regressors=x[:295], future=x[295:]).steps == 12


def _berlin_hours(end):
    past = pd.date_range(end=pd.Timestamp(end, tz="Europe/Berlin"), periods=200, freq="h")
    return past.append(pd.date_range(past[-1], periods=41, freq="h")[1:]), 24


def _less_a_listed_holiday():
    return pd.bdate_range(WORKING[0], periods=240, freq="C", holidays=WORKING[[202]]), 5


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        _berlin_hours("2024-03-30 22:00"),
        _berlin_hours("2023-10-28 22:00"),
        _less_a_listed_holiday(),
    ],
    ids=["spring", "autumn", "a holiday"],
)
@pytest.mark.parametrize("count", [2, 8])
def test_update_keeps_each_error_in_its_season(dates, period, count):
    """Under a seasonal random walk, a forecast is the value of a season before."""
    z = pd.Series(50 + 9 * noise(240), dates)
    model = {"order": (0, 0, 0), "seasonal_order": (0, 1, 0, period), "trend": "n"}
    ahead = fc.forecast(z[:200], 40, transform=None, **model)
    anew = fc.forecast(z[: 200 + count], 40 - count, transform=None, **model)
    for updated in (
        ahead.update(z[200 : 200 + count]),
        ahead.update(z[200:201]).update(z[201 : 200 + count]),
    ):
        assert updated.mean.index.equals(anew.mean.index)
        assert_allclose(updated.mean, anew.mean)
        assert_allclose(updated.std_error / ahead.std_error[0], anew.std_error / anew.std_error[0])


def test_forecasts_are_compared_on_their_own_dates():
    z = THURSDAYS.drop(HOLIDAYS)
    models = {"dated": fc.forecast, "undated": lambda known, steps: np.arange(steps)}
    compared = fc.compare_forecasts(z, 3, models, origins=range(260, 266))
    assert np.abs(compared.errors[0]).max() < 5
    assert_allclose(compared.errors[1, 3, :, 0], z[263:266] - np.arange(3))


def test_working_days_keep_their_year_and_opening_hours_their_week():
    days = pd.bdate_range("2018", "2023-06-30")
    wave = 100 + 20 * np.sin(2 * np.pi * days.day_of_year / 365.25)
    z = pd.Series(wave + 3 * noise(len(days)), days)
    assert_allclose(fc.forecast_many([z[:-130]], 130)["mean"], wave[-130:], atol=3)
    every_hour = pd.date_range("2024-01-01", periods=24 * 7 * 6, freq="h")
    for hours in (
        every_hour[(every_hour.hour >= 9) & (every_hour.hour <= 17)],
        every_hour[every_hour.day_of_week < 5],
        every_hour[::4],
    ):
        level = 100 + 20 * (hours.day_of_week == 0)
        z, week = pd.Series(level + noise(len(hours)), hours), len(hours) // 6
        errors = fc.forecast(z[:-week], week).mean - level[-week:]
        assert errors.abs().mean() < 2


def test_quiet_hours_are_not_closed():
    hours = pd.date_range("2024-01-01", periods=24 * 30, freq="h")
    rates = np.where((hours.hour >= 8) & (hours.hour < 20), 4, 0.03)
    counts = pd.Series(np.random.default_rng(1).poisson(rates), hours)
    dates = fc.forecast_many([counts[counts > 0]], 24, absent="zero")["date"]
    assert sorted(dates.dt.hour) == list(range(24))


WEEKS = pd.period_range("2018-01-01", periods=61, freq="W")
QUARTERS = pd.period_range("1995Q1", periods=61, freq="Q")


@pytest.mark.parametrize(
    ("labels", "following"),
    [
        (WEEKS[:60].astype(str), WEEKS[60].start_time),
        (QUARTERS[:60].strftime("%qQ%y"), QUARTERS[60]),
        (10 * QUARTERS[:60].year + QUARTERS[:60].quarter, QUARTERS[60]),
        (range(202301, 202313), pd.Period("2024-01")),
        (range(20230101, 20230132), pd.Timestamp("2023-02-01")),
        (10**9 + 60 * np.arange(20), pd.Timestamp(10**9 + 1200, unit="s")),
        (range(202301, 202341), 202341),
    ],
    ids=["spans", "1Q95", "19951", "one year", "one month", "Unix times", "row numbers"],
)
def test_more_labels_that_are_dates(labels, following):
    assert fc.forecast(pd.Series(noise(len(labels)), labels), 1).mean.index[0] == following


@pytest.mark.parametrize(
    "labels",
    [
        QUARTERS.strftime("FY%y Q%q"),
        WEEKS.strftime("row %U in %Y"),
        10**9 + 3600 * np.arange(61) ** 2,
    ],
    ids=["quarters", "weeks", "Unix times"],
)
def test_labels_that_look_like_dates_are_never_dropped_in_silence(labels):
    z = pd.Series(noise(61), labels)
    for forecast in (fc.forecast, lambda z, *steps, **k: fc.forecast_many([z], *steps, **k)):
        with pytest.warns(fc.FccmWarning, match="look like dates"):
            forecast(z, 1)
        forecast(z, 1, period=4)


def test_the_naive_forecast_of_a_gap_is_the_season_before():
    z = blanked(PEAKED, MONTHS[[59]])
    past = fc.backtest(z, 1, origins=[71])
    assert past.naive_mae[0] == pytest.approx(abs(z.iloc[71] - z.iloc[47]))


@pytest.mark.parametrize("end", ["2024-03-31 13:00", "2023-10-29 13:00", "2024-04-04"])
def test_lags_count_real_time_where_the_noise_has_no_season(end):
    hours = pd.date_range(end=end, periods=316, freq="h", tz="Europe/Madrid")
    x = pd.Series(noise(316, 1), hours)
    y = 10 * x.shift(3, fill_value=0) + 0.1 * noise(316)
    fit = fc.fit_transfer(y[:300], fc.Input(x[:300], 3))
    assert fit.variance == pytest.approx(0.01, rel=0.3)
    assert_allclose(fit.forecast(16, x[300:]).mean, y[300:], atol=0.5)


def test_update_takes_a_holiday_as_a_gap():
    model = {"order": (0, 0, 0), "seasonal_order": (0, 1, 0, 5), "trend": "n", "transform": "log"}
    z = THURSDAYS.drop(WORKING[282])
    ahead = fc.forecast(z[:280], 12, **model)
    expected = fc.forecast(z[:285], 6, **model)
    with pytest.warns(fc.FccmWarning, match=f"no row for {WORKING[282].date()}"):
        updated = ahead.update(z[280:285])
    assert updated.median.to_dict() == pytest.approx(expected.median.to_dict())
    assert ahead.update(z.reindex(WORKING[280:286]).to_numpy()) == updated


def test_the_command_closes_gaps_alike_for_a_report_and_a_forecast(fccm, tmp_path):
    PEAKED.drop(MONTHS[[30, 41]]).to_csv(path := tmp_path / "m.csv")
    assert "keep" not in fccm("report", path, "-o", tmp_path / "r.html")[2]
    _, out, err = fccm("report", path, "--gaps", "close", "-o", tmp_path / "r.html", "--json")
    alone = json.loads(fccm("forecast", path, "--gaps", "close", "--json")[1])
    assert json.loads(out)["forecast"]["mean"]["values"] == alone["mean"]["values"]
    assert "taken as a gap" not in err


@pytest.mark.parametrize(("first", "weekdays"), [(8, 5), (12, 5), (9, 7)])
def test_eight_opening_hours_are_not_always_nine_to_five(first, weekdays):
    hours = pd.date_range("2024-02-05", periods=24 * 28, freq="h")
    hours = hours[hours.hour.isin(range(first, first + 8)) & (hours.day_of_week < weekdays)]
    ahead = 8 * weekdays
    z = pd.Series(noise(len(hours) - ahead), hours[:-ahead])
    assert fc.forecast_many([z], ahead)["date"].tolist() == hours[-ahead:].tolist()
