"""The many ways in which a pandas index holds dates."""

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest

MONTHS = pd.date_range("1949-01", periods=150, freq="MS")
MONTHLY = {
    "periods": MONTHS.to_period(),
    "period objects": MONTHS.to_period().astype(object),
    "mid-month": MONTHS + pd.Timedelta(days=14),
    "date objects": pd.Index(MONTHS.date),
    "arrow times": MONTHS.astype("timestamp[ns][pyarrow]"),
    "arrow dates": pd.Index(MONTHS.date, dtype="date32[pyarrow]"),
    "ISO text": MONTHS.strftime("%Y-%m-%d"),
    "other text": MONTHS.strftime("%d/%m/%Y"),
    "time zone": MONTHS.tz_localize("Europe/Madrid"),
}
monthly = pytest.mark.parametrize("dates", MONTHLY.values(), ids=MONTHLY)
YEARS = pd.Index(np.arange(1800, 1950))


def walk(dates):
    return pd.Series(fc.RandomWalk().simulate(len(dates)), dates)


@monthly
def test_monthly_dates_give_the_season_and_the_future(dates, airline):
    found = fc.forecast(pd.Series(airline.to_numpy(), dates[:144]), 2)
    assert found.model.name.endswith("[12]")
    assert str(found.mean.index[-1]).startswith("1961-02")
    history, future = (line.get_xydata()[-1, 0] for line in found.plot().lines[:2])
    assert future - history in (62, 48)  # days; a month is drawn at its start


@monthly
@pytest.mark.parametrize(
    "function", [fc.tmin_test, fc.forecast, lambda z: fc.batch("adf", z.to_frame())]
)
def test_dates_that_run_backwards_are_refused(function, dates):
    with pytest.raises(fc.InputError, match="oldest first"):
        function(walk(dates[::-1]))


def test_years_that_run_backwards_draw_a_warning_and_row_numbers_none():
    with pytest.warns(fc.FccmWarning, match="look like years"):
        by_year = fc.adf_test(walk(YEARS[::-1]))
    assert fc.adf_test(walk(pd.RangeIndex(150)[::-1])) == by_year


def test_a_missing_date_is_named():
    with pytest.raises(fc.InputError, match="no date at position 7"):
        fc.adf_test(walk(MONTHS.insert(7, pd.NaT)))


@monthly
def test_a_gap_is_pointed_out_and_a_repeat_refused(dates):
    with pytest.warns(fc.FccmWarning, match="skip from .*1953.* to .*1953"):
        fc.integration_order(walk(dates.delete([50, 51, 52])))
    with pytest.raises(fc.InputError, match=r"repeat at .*1953"):
        fc.integration_order(walk(dates[np.r_[:51, 50:150]]))


def test_a_gap_in_years_is_pointed_out():
    with pytest.warns(fc.FccmWarning, match="skip from 1849 to 1852"):
        fc.integration_order(walk(YEARS.delete([50, 51])))


def test_holidays_are_no_gap():
    days = pd.bdate_range("2020-01-01", periods=203).delete([20, 77, 140])
    assert fc.integration_order(walk(days)).d == 1


@pytest.mark.parametrize("zone", ["America/Santiago", "Africa/Cairo", "America/Havana"])
def test_days_in_a_zone_whose_clocks_change_at_midnight(zone):
    hours = pd.date_range("2023-01-01", "2024-01-31", freq="h", tz=zone)
    days = hours[~pd.Index(hours.date).duplicated()]
    ahead = fc.forecast(walk(days), 366, order=(0, 1, 1), transform=None).mean.index
    assert str(ahead.tz) == zone
    assert list(ahead.date) == list(pd.date_range("2024-02-01", periods=366).date)


def test_a_fan_on_durations_follows_the_history():
    found = fc.forecast(walk(pd.timedelta_range(0, periods=62, freq="h")), 3)
    assert found.plot().lines[1].get_xdata().tolist() == [61, 62, 63, 64]


@pytest.mark.parametrize("dates", [*MONTHLY.values(), YEARS], ids=[*MONTHLY, "years"])
def test_a_scenario_must_continue_the_dates(dates):
    data = fc.load_example("series-m").set_axis(dates)
    fit = fc.fit_transfer(data["sales"][:140], fc.Input(data["lead"][:140], 3, 0, 1), (0, 1, 1))
    future = data["lead"].iloc[140:]
    assert fit.forecast(6, [future]) == fit.forecast(6, [future.to_numpy()])
    for wrong in (data["lead"], future.iloc[3:]):
        with pytest.raises(fc.InputError, match="must run from"):
            fit.forecast(6, [wrong])


@monthly
def test_a_date_is_found_in_any_form(dates):
    fit = fc.fit_arma(walk(dates), (1, 1, 0))
    expected = fc.chow_test(fit, 60, reps=19).statistic
    for at in ("1954-01", dates[60]):
        assert fc.chow_test(fit, at, reps=19).statistic == expected


def test_a_bare_year_starts_at_its_first_fiscal_quarter():
    fit = fc.fit_arma(walk(pd.period_range("1990Q1", periods=120, freq="Q-MAR")), (1, 1, 0))
    assert fc.chow_test(fit, "2005", reps=19) == fc.chow_test(fit, "2005Q1", reps=19)


@pytest.mark.parametrize("step", ["24h", pd.offsets.CustomBusinessDay(holidays=["2015-01-19"])])
def test_an_explicit_frequency_survives_a_time_zone(step):
    dates = pd.date_range("2015-01-02", periods=103, freq=step, tz="America/New_York")
    assert list(fc.forecast(walk(dates[:100]), 3).mean.index) == list(dates[100:])
