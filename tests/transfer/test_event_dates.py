"""The row that the date of an intervention stands for."""

import datetime

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest

Y = 5 * (np.arange(40) >= 14) + fc.Arma().simulate(40, seed=1)
MONTHS = pd.period_range("2000-01", periods=40, freq="M")


def loglik(dates, at):
    return fc.fit_transfer(pd.Series(Y, dates), fc.Input.step(at), (0, 0, 0)).loglik


@pytest.mark.parametrize(
    ("dates", "at"),
    [
        (MONTHS, "2001-03-01"),
        (MONTHS, datetime.date(2001, 3, 31)),
        (pd.period_range("2000Q1", periods=40, freq="Q"), "2003-08-15"),
        (pd.date_range("2000-01-01", periods=40, freq="QS"), "2003Q3"),
        (pd.date_range("2000-01-01", periods=40, freq="BQS"), "2003Q3"),
        (pd.date_range("2000-01-01", periods=40, freq="QE"), "2003Q3"),
        (pd.date_range("2000-01-01", periods=40, freq="QE-MAR"), "2004Q2"),
        (pd.date_range("2000-01-01", periods=40, freq="QS", tz="Europe/Madrid"), "2003-q3"),
    ],
)
def test_a_date_stands_for_the_row_that_holds_it(dates, at):
    assert loglik(dates, at) == loglik(dates, 14)


@pytest.mark.parametrize("at", ["2010-01-01", "01/03/2001"])
def test_a_day_past_the_end_or_in_doubt_is_refused(at):
    with pytest.raises(fc.InputError, match="not among the dates"):
        loglik(MONTHS, at)


def test_the_command_reads_a_typed_date_in_the_files_order(tmp_path, fccm):
    file = tmp_path / "days.csv"
    days = pd.date_range("2001-01-20", periods=40, name="date")
    pd.Series(Y, days, name="y").to_csv(file, date_format="%d/%m/%Y")
    typed, year_first = (
        fccm("transfer", file, "--date-order", "dmy", "--step", at, "--order", "0,0,0")[1]
        for at in ("03/02/2001", "2001-02-03")
    )
    assert "step at 2001-02-03" in typed
    assert typed == year_first
