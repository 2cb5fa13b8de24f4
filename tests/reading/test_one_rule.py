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
