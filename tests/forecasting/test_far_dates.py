"""Nanosecond dates end in 2262, and forecasts need not."""

from itertools import pairwise

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest

VALUES = fc.Arma(ar=[0.5]).simulate(40)


def dated(start, freq, **more):
    return pd.Series(VALUES, pd.date_range(start, periods=40, freq=freq, unit="ns", **more))


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_years_go_on_past_2262(zone):
    made = fc.forecast(dated("1990", "YS", tz=zone), 300)
    assert made.mean.index.year.tolist() == list(range(2030, 2330))
    assert str(made.mean.index.tz) == str(zone)
    np.testing.assert_array_equal(made.mean, fc.forecast(VALUES, 300).mean)


def test_working_days_with_a_holiday_go_on_past_2262():
    z = dated("2262-01-01", "B").drop(pd.Timestamp("2262-01-10"))
    last = np.busday_offset(z.index[-1].date(), 300)
    assert fc.forecast(z, 300).mean.index[-1].date() == last.item()


def test_durations_go_on_past_292_years():
    z = pd.Series(VALUES, pd.timedelta_range("0D", periods=40, freq="1000D", unit="ns"))
    assert fc.forecast(z, 300).mean.index[-1].days == 339_000


def test_dates_in_a_zone_end_in_9999():
    z = dated("1990", "YS", tz="Europe/Berlin")
    with pytest.raises(fc.InputError, match="past the dates that pandas can hold"):
        fc.forecast(z, 9000)
    assert fc.forecast_many({"z": z}, 9000)["error"].notna().all()


def test_far_dates_stop_no_other_series():
    too_fine = dated("2262-01-01 00:00:00.000000001", "D")
    panel = {"far": dated("1990", "YS"), "near": dated("1990", "MS"), "too fine": too_fine}
    last = fc.forecast_many(panel, 300).query("step == 300").set_index("series")
    assert [str(date)[:10] for date in last["date"][:2]] == ["2329-01-01", "2018-04-01"]
    assert last["error"].isna().tolist() == [True, True, False]
    assert "past the dates that pandas can hold" in last["error"]["too fine"]


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_an_update_goes_on_past_2262(zone):
    updated = fc.forecast(dated("2220", "YS", tz=zone), 30, order=(1, 0, 0)).update(VALUES[:20])
    assert updated.history.index.year.tolist() == list(range(2220, 2280))
    assert updated.mean.index.year.tolist() == list(range(2280, 2290))


def drawn_times(z, steps):
    ax = fc.forecast(z, steps).plot()
    ax.figure.canvas.draw()
    return ax.lines[-1].get_xdata()


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("1990", periods=40, freq="YS", unit="ns"),
        pd.period_range("1990", periods=40, freq="Y"),
        pd.period_range("1500", periods=40, freq="Y"),
    ],
    ids=["nanoseconds", "periods", "early periods"],
)
def test_a_forecast_is_drawn_at_its_own_years(index):
    years = pd.DatetimeIndex(drawn_times(pd.Series(VALUES, index), 300)).year
    assert years.tolist() == list(range(index[-1].year, index[-1].year + 301))


@pytest.mark.parametrize(("start", "steps"), [("1900", 9000), ("0001", 10)])
def test_a_forecast_beyond_the_years_that_matplotlib_can_draw_is_drawn_by_position(start, steps):
    z = pd.Series(VALUES, pd.period_range(start, periods=40, freq="Y"))
    assert drawn_times(z, steps).tolist() == list(range(39, 40 + steps))


def test_an_axis_of_positions_in_place_of_dates_says_so():
    z = pd.Series(VALUES, pd.period_range("0001", periods=40, freq="Y"))
    assert fc.forecast(z, 3).plot().get_xlabel() == "position in the series"
    assert fc.forecast(VALUES, 3).plot().get_xlabel() == ""


def test_half_hours_and_a_long_name_fit_a_narrow_chart():
    times = pd.date_range("2020", periods=80, freq="30min")
    data = pd.DataFrame(fc.Stationary().simulate(80, reps=2), times, ["demand " * 17, "price"])
    ax, _ = fc.fit_var(data, 1, period=1).forecast(8).plot()
    ax.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))
    assert ax.get_legend().get_window_extent().x1 <= ax.bbox.x1
    short = fc.fit_var(data.set_axis(["demand", "price"], axis=1), 1, period=1).forecast(8).plot()
    short[0].figure.canvas.draw()
    assert ax.bbox.width == pytest.approx(short[0].bbox.width, rel=0.05)
