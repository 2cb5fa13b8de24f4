"""Nanosecond dates end in 2262, and forecasts need not."""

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


def test_far_dates_stop_no_other_series():
    too_fine = dated("2262-01-01 00:00:00.000000001", "D")
    panel = {"far": dated("1990", "YS"), "near": dated("1990", "MS"), "too fine": too_fine}
    last = fc.forecast_many(panel, 300).query("step == 300").set_index("series")
    assert [str(date)[:10] for date in last["date"][:2]] == ["2329-01-01", "2018-04-01"]
    assert last["error"].isna().tolist() == [True, True, False]
    assert "past the dates that pandas can hold" in last["error"]["too fine"]


def test_a_forecast_past_the_years_that_matplotlib_can_draw_is_drawn_by_position():
    years = pd.period_range("1900", periods=100, freq="Y")
    ax = fc.forecast(pd.Series(fc.Arma([0.5]).simulate(100), years), 9000).plot()
    ax.figure.canvas.draw()
    assert ax.lines[-1].get_xdata()[-1] == 9099
