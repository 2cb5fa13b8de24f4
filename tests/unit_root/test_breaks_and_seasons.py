"""HEGY, Lee–Strazicich and Bai–Perron, against plain regressions and published values."""

from itertools import combinations

import fccm_rs as fc
import numpy as np
import pytest
from monte_carlo import STANDARD_ERRORS, assert_level
from r_values import R
from statsmodels.api import OLS

GRETL = [
    -1.8872523,
    3.1366855,
    4.5899524,
    9.9022536,
    2.1848824,
    8.9227686,
    -3.4839717,
    6.6884974,
    6.6755678,
]


def hegy_regression(y, s, lags, trend):
    t = np.arange(s + lags, len(y))
    past = np.array([y[t - j] for j in range(1, s + 1)]).T
    angles = 2 * np.pi * np.arange(1, s + 1) / s
    waves = [np.ones(s)]
    for j in range(1, s // 2 + 1):
        waves += [np.cos(j * angles), np.sin(j * angles)][: 1 if 2 * j == s else 2]
    columns = [past @ np.transpose(waves), t[:, None] % s == np.arange(s)]
    columns += [y[t - j] - y[t - j - s] for j in range(1, lags + 1)] + [t] * (trend == "ct")
    return OLS(y[t] - y[t - s], np.column_stack(columns)).fit()


@pytest.mark.parametrize(("period", "lags", "trend"), [(4, 0, "c"), (7, 2, "ct"), (12, 3, "ct")])
def test_hegy_is_its_regression(period, lags, trend, airline):
    fit = hegy_regression(airline.to_numpy(), period, lags, trend)
    found = fc.hegy_test(airline, period, lags=lags, trend=trend, reps=99)
    rows = np.eye(len(fit.params))
    expected = [fit.tvalues[0]]
    for j in range(1, period // 2 + 1):
        pair = fit.f_test(rows[2 * j - 1 : 2 * j + 1]).fvalue
        expected.append(fit.tvalues[period - 1] if 2 * j == period else pair)
    assert [one.statistic for one in found.frequencies] == pytest.approx(expected)
    assert found.statistic == pytest.approx(fit.f_test(rows[1:period]).fvalue)
    assert found.all_frequencies.statistic == pytest.approx(fit.f_test(rows[:period]).fvalue)


def test_hegy_is_gretls_regression(airline):
    """From tests/data/hegy.inp, which runs the regression in gretl 2022c."""
    found = fc.hegy_test(airline, lags=2, trend="ct", reps=99)
    ours = [one.statistic for one in found.frequencies]
    ours += [found.statistic, found.all_frequencies.statistic]
    assert ours == pytest.approx(GRETL, abs=1e-6)


def test_hegy_chooses_lags_by_aic_and_tells_a_fixed_season_from_a_wandering_one():
    z = fc.SeasonalWalk(fc.Arma([0.5, -0.4]), period=4).simulate(200, seed=1)
    criteria = [hegy_regression(z[6 - p :], 4, p, "c").aic for p in range(7)]
    assert fc.hegy_test(z, 4, max_lags=6, reps=99).lags == np.argmin(criteria) > 0
    fixed = fc.RandomWalk().simulate(200) + np.tile([5, 0, -2, -3], 50)
    assert fc.hegy_test(fixed, 4).unit_roots == (0,)


def lm_ratio(y, breaks, lags, slope):
    t = np.arange(1, len(y))
    terms = [t > 0, *(t == at for at in breaks), *(t >= at for at in breaks if slope)]
    terms = np.column_stack(terms).astype(float)
    steps = OLS(np.diff(y), terms).fit().resid
    level = np.r_[0, np.cumsum(steps)[:-1]]
    lagged = [steps[lags - j : len(steps) - j] for j in range(1, lags + 1)]
    return (
        OLS(np.diff(y)[lags:], np.column_stack([level[lags:], terms[lags:], *lagged]))
        .fit()
        .tvalues[0]
    )


@pytest.mark.parametrize(
    ("count", "lags", "trend"), [(1, 3, "ct"), (2, 0, "c"), (2, 3, "c"), (2, 2, "ct")]
)
def test_lee_strazicich_is_the_lowest_of_its_regressions(count, lags, trend, gnp):
    y = gnp.to_numpy()[:50]
    dates = [
        at
        for at in combinations(range(5, 46), count)
        if np.diff(at).min(initial=9) > 1 + (trend == "ct")
    ]
    ratios = [lm_ratio(y, at, lags, trend == "ct") for at in dates]
    found = fc.lee_strazicich_test(y, count, trend=trend, lags=lags, method="simulate", reps=19)
    assert (found.statistic, found.breaks) == (pytest.approx(min(ratios)), dates[np.argmin(ratios)])


def test_lee_strazicichs_published_critical_value_has_its_level():
    """Table 2 of the 2003 paper, model A, from 20,000 draws of 100 values."""
    walks = fc.RandomWalk().simulate(100, reps=4000)
    draws = fc.batch("lee-strazicich", walks, lags=0, method="simulate", reps=19)["statistic"]
    error = np.sqrt(0.05 * 0.95 * (1 / 4000 + 1 / 20_000))
    assert abs(np.mean(draws < -3.842) - 0.05) < STANDARD_ERRORS * error


def test_find_breaks_gives_strucchanges_dates():
    found = fc.find_breaks(fc.load_example("nile"))
    assert (found.breaks, str(found.break_dates[0])) == ((R["nile_break"]["last_old"],), "1899")
    assert found.fitted.iloc[[0, -1]].tolist() == pytest.approx(R["nile_break"]["means"])


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_find_breaks_gives_the_least_squares_partition(trend):
    t = np.arange(60)
    z = fc.Arma().simulate(60) + 6 * (t >= 17) - 9 * (t >= 41)

    def left(at):
        parts = zip(np.split(t, at), np.split(z, at), strict=True)
        return sum(np.polyfit(x, y, len(trend) - 1, full=True)[1][0] for x, y in parts)

    dates = [(a, b) for a, b in combinations(range(9, 52), 2) if b - a >= 9]
    assert fc.find_breaks(z, trend).breaks == min(dates, key=left)


@pytest.mark.parametrize(
    ("name", "process", "options"),
    [
        ("hegy", fc.SeasonalWalk(period=7), {"lags": 1}),
        ("bai-perron", fc.Stationary(fc.Arma([0.6])), {"draws": 99}),
        ("lee-strazicich", fc.RandomWalk(drift=1), {"breaks": 1, "lags": 1, "trend": "ct"}),
    ],
)
def test_true_nulls_are_rejected_at_the_level(name, process, options):
    table = fc.rejection_rates(name, process, nobs=120, alpha=0.05, reps=2000, **options)
    assert_level(table.value[0], 2000)


def test_an_interval_that_ends_where_the_trim_does_says_so(seatbelts):
    result = fc.find_breaks(np.log(seatbelts["drivers"]))
    assert (result.intervals[0][1], result.open_ends) == (192 - 28, ((False, True),))
    assert "may lie after 1982-09, where the trim ends the search" in result.verdict()
    ax = result.plot()
    assert ax.get_title("left").split() == result.verdict().split()
    ax.figure.canvas.draw()
    assert ax.get_tightbbox().x1 <= ax.figure.bbox.x1
    nile = fc.find_breaks(fc.load_example("nile"))
    assert nile.open_ends == ((False, False),)
    assert "trim" not in nile.verdict()
