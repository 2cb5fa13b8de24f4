"""Any pandas frequency or spacing gives its season and its future dates."""

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs._base.calendar import period_of

Z = fc.RandomWalk().simulate(144)
STEPS = {
    "WOM-1FRI": 12,
    pd.offsets.LastWeekOfMonth(weekday=4): 12,
    pd.DateOffset(months=1): 12,
    pd.DateOffset(months=6): 2,
    pd.Timedelta(days=1): 7,
    "24h": 7,
    "60min": 24,
    "15min": 96,
    "bh": 8,
    "C": 5,
    "CBMS": 12,
    "SMS": 24,
    "2W": 26,
    "BQE": 4,
    "YS": 1,
    "3D": 1,
}


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize("step", STEPS, ids=str)
def test_a_spacing_gives_its_season_and_its_future(step, stated):
    dates = pd.date_range("2001-01-01", periods=150, freq=step)
    past = dates[:144] if stated else pd.DatetimeIndex(dates[:144].to_numpy())
    assert period_of(past, None) == STEPS[step]
    assert fc.forecast(pd.Series(Z, past), 6).mean.index.tolist() == dates[144:].tolist()


def test_days_in_utc_cross_a_change_of_the_clocks():
    dates = pd.date_range("2021-01-01", periods=150, tz="UTC").tz_convert("Europe/London")
    for past in (dates[:144], pd.DatetimeIndex(list(dates[:144]))):
        assert period_of(past, None) == 7
        assert fc.forecast(pd.Series(Z, past), 6).mean.index.tolist() == dates[144:].tolist()


def test_working_days_less_holidays_have_a_future():
    dates = pd.bdate_range("2021-01-04", periods=153).delete([9, 60, 61])
    assert fc.forecast(pd.Series(Z, dates[:144]), 6).mean.index.tolist() == dates[144:].tolist()


@pytest.mark.parametrize(
    "function",
    [
        fc.acf,
        fc.adf_test,
        fc.tmin_test,
        fc.trend_test,
        fc.forecast,
        lambda z: fc.fit_arma(z, (1, 0)),
    ],
)
@pytest.mark.parametrize(
    "dates",
    [
        pd.period_range("1990-01", periods=145, freq="M"),
        pd.date_range("1990", periods=145),
        pd.Index(range(1800, 1945)),
    ],
    ids=["months", "days", "years"],
)
def test_every_function_notices_a_missing_or_repeated_date(function, dates):
    with pytest.warns(fc.FccmWarning, match="the dates skip from"):
        function(pd.Series(Z, dates.delete(50)))
    with pytest.raises(fc.InputError, match="the dates repeat at"):
        function(pd.Series(Z, dates[np.r_[:51, 50:143]]))
