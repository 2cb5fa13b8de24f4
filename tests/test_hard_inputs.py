"""Inputs that trip time-series libraries, tried on every function that takes a series."""

import json
import pickle
from dataclasses import FrozenInstanceError

import fccm_rs as fc
import numpy as np
import pandas as pd
import polars as pl
import pytest
from fccm_rs._base.intake import as_series
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")

WALK = np.round(100 * fc.RandomWalk(drift=0.2).simulate(120, seed=4)) + 2000
OTHER = fc.Arma().simulate(120)

CORRELATIONS = {
    "acf": lambda z: fc.acf(z, 5),
    "pacf": lambda z: fc.pacf(z, 5),
    "cross_correlation": lambda z: fc.cross_correlation(z, OTHER[: len(z)], 5),
}
TESTS = {
    name: getattr(fc, f"{name}_test")
    for name in (
        "ta",
        "tmin",
        "qmin",
        "adf",
        "dfgls",
        "pp",
        "kpss",
        "zivot_andrews",
        "trend",
        "portmanteau",
    )
} | {
    "identify": lambda z: fc.identify(z, (1, 1, 0)).test,
    "integration_order": lambda z: fc.integration_order(z).steps[-1],
    "gaussian_arma": lambda z: fc.gaussian_arma_test(z, (1, 1, 0), reps=99),
    "spectral": lambda z: fc.spectral_test(z, reps=99),
    "forecast": lambda z: fc.identify(fc.forecast(z, transform=None).model).test,
}
EVERY = CORRELATIONS | TESTS
REFUSING = {name: function for name, function in EVERY.items() if name != "forecast"}


def each(functions):
    return pytest.mark.parametrize("function", functions.values(), ids=functions)


def figures(result):
    if hasattr(result, "values"):
        return result.values
    return [result.statistic, result.pvalue, result.lags]


@each(EVERY)
def test_every_container_gives_the_same_result(function):
    unaligned = np.frombuffer(b"\0" + WALK.tobytes(), offset=1)
    for z in [
        WALK.tolist(),
        WALK.astype(np.int32),
        WALK.astype(np.float32),
        WALK.astype(">f8"),
        WALK.astype(object),
        np.repeat(WALK, 2)[::2],
        WALK[::-1].copy()[::-1],
        unaligned,
        WALK[:, None],
        np.ma.masked_invalid(WALK),
        pd.Series(WALK, dtype="Int64"),
        pl.Series(WALK),
    ]:
        assert_allclose(figures(function(z)), figures(function(WALK)), rtol=0, atol=0)


@each(EVERY)
@pytest.mark.parametrize(
    ("scale", "level"), [(1e-150, 0), (1e150, 0), (1e304, 0), (1e-305, 0), (1, 1e9)]
)
def test_units_do_not_matter(function, scale, level):
    assert_allclose(figures(function(WALK * scale + level)), figures(function(WALK)), atol=1e-6)


@each(EVERY)
def test_missing_values_are_located(function):
    gap = np.arange(120) % 50 == 17
    for z in [
        np.where(gap, np.nan, WALK),
        np.where(gap, -np.inf, WALK),
        np.ma.array(WALK, mask=gap),
        [None if missing else value for missing, value in zip(gap, WALK, strict=True)],
        pd.Series(WALK, dtype="Int64").mask(gap),
        pl.Series(WALK).scatter([17], None),
    ]:
        if (
            function in (EVERY["identify"], EVERY["forecast"])
            and not np.isinf(as_series("z", z)).any()
        ):
            assert np.isfinite(function(z).pvalue)
            continue
        with pytest.raises(fc.InputError, match="position 17"):
            function(z)


@each(REFUSING)
def test_a_constant_is_refused(function):
    for z in ([3.0] * 8, [0.1 + 0.2, 0.3] * 30, np.zeros(50)):
        with pytest.raises(fc.InputError, match="constant"):
            function(z)


@each({name: test for name, test in REFUSING.items() if name in TESTS})
def test_an_exact_line_is_refused(function):
    for z in (np.arange(1, 199, 2), np.cumsum([0.1] * 500), 1e9 + np.linspace(0, 1, 70)):
        with pytest.raises(fc.InputError, match="straight line"):
            function(z)


@each(EVERY)
@pytest.mark.parametrize("length", [0, 1, 4])
def test_a_short_series_is_told_its_minimum(function, length):
    with pytest.raises(fc.InputError, match=r"at least \d+"):
        function(WALK[:length])


@each(EVERY)
def test_what_is_not_a_series_is_refused(function):
    dates = pd.Series(pd.date_range("2020", periods=120))
    for z in (WALK.astype(str), WALK + 1j, np.c_[WALK, WALK], [[1], [2, 3]], dates, {1: 2}):
        with pytest.raises(fc.InputError):
            function(z)


@each(EVERY)
def test_results_are_frozen_picklable_and_strict_json(function):
    result = function(WALK)
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["nobs"] == 120
    assert result.summary().splitlines()[0] in result._repr_html_()
    with pytest.raises(FrozenInstanceError):
        result.nobs = 1


def test_timestamps_with_no_stated_frequency_give_the_season_and_the_future(airline):
    z = pd.Series(airline.to_numpy(), pd.DatetimeIndex(airline.to_timestamp().index.to_numpy()))
    assert z.index.freq is None
    found = fc.forecast(z, 2)
    assert found.model.name.endswith("[12]")
    assert found.mean.index[-1] == pd.Timestamp("1961-02-01")


@pytest.mark.parametrize("nobs", [20, 22, 26])
def test_zivot_andrews_never_chooses_more_lags_than_it_would_accept(nobs):
    for z in fc.RandomWalk().simulate(nobs, reps=10).T:
        chosen = fc.zivot_andrews_test(z)
        assert chosen.statistic == pytest.approx(
            fc.zivot_andrews_test(z, lags=chosen.lags).statistic
        )
