"""Automatic forecasts of short, flat, broken and long series, one at a time and many at once."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from monte_carlo import STANDARD_ERRORS
from numpy.testing import assert_allclose

VALUES = ["mean", "median", "lower", "upper"]
both = pytest.mark.parametrize("combine", [False, True])


def noise(nobs, seed=0):
    return np.random.default_rng(seed).normal(size=nobs)


def error(z, steps, **options):
    return np.abs(fc.forecast(z[:-steps], steps, **options).mean - z[-steps:]).mean()


@st.composite
def any_series(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    n = draw(st.integers(4, 90))
    z = draw(
        st.sampled_from(
            [
                rng.poisson(0.2, n),
                rng.standard_cauchy(n),
                np.exp(np.cumsum(rng.normal(size=n))),
                np.cumsum(rng.integers(0, 2, n)),
                np.arange(n) % 4 + 1e-9 * rng.normal(size=n),
                np.repeat(rng.normal(size=n), 9)[:n],
                1.3 ** np.arange(n),
            ]
        )
    ) * draw(st.sampled_from([1.0, -1e-200, 1e200]))
    z[4:][rng.random(n - 4) < draw(st.sampled_from([0, 0.1, 0.6]))] = np.nan
    return z


@settings(max_examples=300)
@example(np.array([0, 1, 2, 3, np.nan, 1, np.nan, np.nan, 0, 1, 2, np.nan, 0, 1]), 7, False, 0.05)
@given(
    any_series(),
    st.sampled_from([1, 4, 7, 12, 52, 5.5]),
    st.booleans(),
    st.sampled_from([0.05, 0.5]),
)
def test_every_forecast_is_finite_and_the_same_among_many(z, period, combine, alpha):
    found = fc.forecast(z, 14, period=period, combine=combine, alpha=alpha)
    table = found.to_frame()
    assert np.isfinite(table).all(axis=None)
    assert table["median"].between(table["lower"], table["upper"]).all()
    assert (table["mean"] >= table["median"] - 1e-12 * table["median"].abs()).all()
    assert found.summary()
    rows = fc.forecast_many([z], 14, period=period, combine=combine, alpha=alpha)
    assert_allclose(rows[VALUES], table, rtol=1e-9, atol=1e-12 * np.nanmax(np.abs(z)))


@both
def test_two_volatile_years_do_not_explode(combine):
    def last(seed):
        z = 100 * np.exp(np.cumsum(0.25 * fc.Arma(ar=[0.4]).simulate(24, seed=seed)))
        return fc.forecast(z, 12, period=12, combine=combine).mean[-1], z.max()

    assert 20 < last(4)[0] < 200
    assert all(mean < 100 * top for mean, top in map(last, range(150)))


@pytest.mark.parametrize("nobs", [20, 24])
def test_a_short_series_is_seldom_differenced_twice(nobs):
    series = fc.RandomWalk(fc.Arma([0.5])).simulate(nobs, reps=200).T
    assert np.mean([fc.forecast(z).model.order[1] == 2 for z in series]) < 0.12


@both
def test_two_or_three_cycles_show_a_season(combine, airline):
    t = np.arange(208)
    z = 100 + 20 * np.sin(2 * np.pi * t / 52) + 60 * (t % 52 == 47) + 90 * (t % 52 == 51)
    # The noise alone gives 2.4, and the means of three cycles 2.8.
    assert error(z + 3 * noise(208), 52, period=52, combine=combine) < 3.3
    assert error(np.exp(airline[:42]), 12, combine=combine) < 13


@pytest.mark.parametrize(("period", "nobs"), [(96, 14 * 96), (288, 14 * 288), (24, 3360)])
def test_long_seasons_beat_the_seasonal_naive_forecast(period, nobs):
    t = np.arange(nobs + period)
    z = 100 + 20 * np.sin(2 * np.pi * t / period) + 8 * np.cos(2 * np.pi * t / (7 * period))
    z += 3 * noise(len(t))
    found = fc.forecast(z[:nobs], period=period)
    assert (
        np.abs(found.mean - z[nobs:]).mean()
        < 0.8 * np.abs(z[nobs:] - z[nobs - period : nobs]).mean()
    )
    assert {(period, 1), (7 * period, 1)} <= set(found.model.regressors.harmonics)
    assert len(pickle.dumps(found)) < 60 * nobs


@both
def test_a_collapse_is_named_and_set_aside(combine):
    t = np.arange(108)
    z = (500 + 4 * t) * (1 + 0.15 * np.sin(np.pi * t / 6) + 0.01 * noise(108))
    z[63:68] *= [0.02, 0.1, 0.4, 0.7, 0.9]
    found = fc.forecast(z[:96], 12, period=12, combine=combine)
    assert [one.position for one in found.outliers] == [63, 64, 65, 66, 67]
    assert np.abs(found.mean - z[96:]).mean() < 15 < error(z, 12, period=12, outliers=None)


@both
@pytest.mark.parametrize(
    ("z", "low", "high"),
    [([0, 0, 0, 3] + [0] * 20, 0, 0.3), ([3] + [0] * 23, 0, 0.3), ([1] * 19 + [1.1], 1, 1.15)],
)
def test_a_sparse_series_gets_a_plain_forecast(z, low, high, combine):
    found = fc.forecast(z, 3, combine=combine)
    assert np.all((low - 1e-9 <= found.mean) & (found.mean <= high) & (found.lower >= 0))
    assert np.all(found.upper > found.mean)


@pytest.mark.parametrize(
    "rule", [lambda t: 0 * t + 1, lambda t: 0.1 * t, lambda t: 0.3 * t + t % 4]
)
def test_an_exact_rule_is_continued_but_not_tested(rule):
    z = rule(np.arange(30.0))
    found = fc.forecast(z[:24], 6, period=4)
    assert_allclose([found.mean, found.lower, found.upper], [z[24:]] * 3)
    assert (found.model, found.fitted) == (None, None)
    with pytest.raises(fc.InputError, match=r"constant|straight line"):
        fc.trend_test(z, period=4)


@pytest.mark.parametrize("order", [None, (1, 1, 1)])
@pytest.mark.parametrize("nobs", [4, 8, 14])
def test_a_very_short_series_gets_an_honest_interval(nobs, order):
    walks = fc.RandomWalk().simulate(nobs + 1, reps=200).T
    found = [fc.forecast(z[:-1], 1, order=order) for z in walks]
    held = np.mean(
        [one.lower[0] < z[-1] < one.upper[0] for one, z in zip(found, walks, strict=True)]
    )
    assert held > 0.95 - STANDARD_ERRORS * np.sqrt(0.05 * 0.95 / 200)


def test_a_long_autoregression_is_found_and_its_intervals_hold():
    series = fc.Stationary(fc.Arma([1.0, -0.5])).simulate(405, reps=400).T
    rows = fc.forecast_many(list(series[:, :400]), 5, combine=False)
    assert rows["model"].str.startswith("ARIMA(2,0,0)").mean() > 0.8
    held = pd.Series(series[:, 400:].ravel()).between(rows["lower"], rows["upper"])
    assert abs(held.mean() - 0.95) < STANDARD_ERRORS * np.sqrt(0.05 * 0.95 / 400)


@both
def test_regressors_carry_the_forecast(combine):
    x = noise(130, 1)
    z = 5 * x + np.cumsum(0.3 * noise(130))
    assert error(z, 10, regressors=x[:120], future=x[120:], combine=combine) < 1
    with pytest.raises(fc.InputError, match="pass the next 10 values of x"):
        fc.forecast(z[:120], regressors=x[:120])


def test_the_one_model_is_the_one_that_statsmodels_forecasts(airline):
    z = airline.copy()
    z.iloc[[0, 20, 50, 51, 143]] = np.nan
    found = fc.forecast(z, 6, transform=None)
    assert_allclose(found.fitted.forecast(6), found.mean, atol=1e-4)


def test_an_unsound_egarch_is_fitted_again_or_left_out():
    z = np.random.default_rng(6).standard_t(5, 60)
    assert (fc.fit_volatility(z).variances(3, "egarch") < 2 * np.mean(z**2)).all()
    z = np.random.default_rng(13).standard_t(5, 60)
    with pytest.warns(fc.ConvergenceWarning, match="EGARCH"):
        found = fc.forecast(z, 3, order=(0, 0, 0), trend="n", volatility="egarch")
    assert_allclose(found.upper, 1.959964 * np.sqrt(np.mean(z**2)), rtol=1e-4)


def test_many_series_come_in_any_shape_and_a_bad_one_stops_nothing():
    wide = fc.load_example("denmark")
    rows = fc.forecast_many(wide, 3)
    assert list(rows) == ["series", "step", "date", *VALUES, "model", "error"]
    assert rows["date"][:3].astype(str).tolist() == ["1987Q4", "1988Q1", "1988Q2"]
    long = wide.reset_index().melt("quarter")[["variable", "quarter", "value"]]
    pd.testing.assert_frame_equal(fc.forecast_many(long, 3), rows)
    mixed = fc.forecast_many(
        {"short": [1, 2], "text": ["a"], "LRM": wide["LRM"], "inf": [np.inf] * 9}, 3
    )
    assert mixed["error"].notna()[::3].tolist() == [True, True, False, True]
    assert mixed[VALUES][6:9].to_numpy().tolist() == rows[VALUES][:3].to_numpy().tolist()
    assert mixed["date"].isna().sum() == 9
    assert fc.forecast_many({}, 3).shape == (0, 9)


def test_the_numbers_depend_on_neither_threads_nor_workers():
    data = fc.RandomWalk().simulate(30, reps=1800)
    done = []
    rows = fc.forecast_many(data, 2, threads=1, progress=done.append)
    assert 0 < done[0] < done[-1] == 1
    assert fc.forecast_many(data, 2, threads=3).equals(rows)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert fc.forecast_many(data, 2, executor=pool).equals(rows)


def test_a_backtest_is_its_forecasts(airline):
    found = fc.backtest(airline, 3, origins=["1959-01", "1960-11"])
    first = fc.forecast(airline[:120], 3).mean.to_numpy()
    assert found.origins == (120, 142)
    assert_allclose(found.errors[0], airline[120:123] - first)
    assert found.mae[2] == pytest.approx(abs(found.errors[0, 2]))
    assert found.naive_mae[0] == pytest.approx(airline.diff(12).iloc[[120, 142]].abs().mean())
    assert len(found.plot().lines) == 2
    with pytest.raises(fc.InputError, match="too few"):
        fc.backtest(airline, 3, origins=200)


def test_every_column_goes_into_one_tidy_file(fccm, tmp_path):
    frame = fc.load_example("denmark")[["LRM", "LRY"]].rename(columns={"LRY": "=1+1"})
    frame.assign(short=[1, 2] + [None] * 53).to_csv(tmp_path / "data.csv")
    code, _, err = fccm(
        "forecast", tmp_path / "data.csv", "--all-columns", "-o", tmp_path / "out.csv"
    )
    rows = pd.read_csv(tmp_path / "out.csv")
    assert (code, rows["series"].unique().tolist()) == (0, ["LRM", "'=1+1", "short"]), err
    assert "short has no forecast" in err
    assert_allclose(rows[VALUES][:8], fc.forecast_many(frame, 4)[VALUES])
    assert (
        fccm("forecast", tmp_path / "data.csv", "--all-columns", "-o", tmp_path / "data.csv")[0]
        == 2
    )


def test_weekly_dates_have_a_year_that_is_no_whole_number_of_weeks():
    dates = pd.date_range("1980-01-06", periods=1500, freq="W")
    wave = 10 * np.cos(2 * np.pi * np.arange(1510) * 7 / 365.25)
    found = fc.forecast(pd.Series(wave[:1500] + fc.Arma().simulate(1500), dates), 10)
    assert_allclose(found.mean, wave[1500:], atol=1)


def test_a_candidates_name_says_that_its_season_was_taken_out(airline):
    names = [one.name for one in fc.forecast(airline, 2).candidates]
    assert any("[12]" not in name for name in names)
    assert all("[12]" in name or "fixed season" in name for name in names[:10])
