import json

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.multitest import multipletests

GRID = [
    fc.Arma(),
    *(fc.Arma([a]) for a in (0.2, -0.2, 0.5, -0.5, 0.8, -0.8)),
    *(fc.Arma(ma=[m]) for m in (-0.5, -0.2, 0.2, 0.5, 0.8)),
]


def rates(process, reps):
    return [
        fc.rejection_rates(
            "trend", process(noise), nobs=100, alpha=0.05, reps=reps, draws=99
        ).value[0]
        for noise in GRID
    ]


def test_size_and_power_over_twelve_noises():
    assert max(rates(fc.RandomWalk, 1500)) <= 0.085
    assert np.mean(rates(fc.LinearTrend, 250)) >= 0.87


def test_the_verdict_says_what_to_do(gnp):
    line = fc.trend_test(fc.LinearTrend(fc.Arma([0.3])).simulate(200))
    assert (line.conclusion, line.advice) == ("linear trend", "detrend")
    result = fc.trend_test(gnp)
    assert list(result.evidence) == ["tmin", "qmin", "adf", "dfgls", "kpss", "zivot-andrews"]
    assert result.evidence["adf"] == fc.adf_test(gnp, "ct")
    assert (result.kind, result.advice) == ("undecided", "difference")
    assert "Differencing is the safer choice" in " ".join(result.summary().split())


def test_a_break_and_a_sample_that_cannot_tell_are_explained():
    assert "in level at position 60" in fc.trend_test(fc.LevelShift(12).simulate(120)).verdict()
    results = [fc.trend_test(z) for z in fc.LinearTrend(fc.Arma([0.8])).simulate(30, reps=10).T]
    assert all(("cannot tell" in r.summary()) == r.inconclusive for r in results)
    assert any(r.inconclusive for r in results)


def test_seasonal_means_do_not_pass_for_stationarity():
    walk = fc.RandomWalk().simulate(200)
    seasonal = walk + 30 * np.tile([1, -1, 2, -2], 50)
    result = fc.trend_test(pd.Series(seasonal, pd.period_range("1970Q1", periods=200, freq="Q")))
    assert (result.period, result.conclusion) == (4, fc.trend_test(walk).conclusion)


@pytest.mark.parametrize("d", [0, 1, 2])
def test_the_order_of_integration(d):
    z = fc.Stationary(fc.Arma([0.4])).simulate(200, reps=200)
    for _ in range(d):
        z = z.cumsum(axis=0)
    assert np.mean([fc.integration_order(column).d == d for column in z.T]) > 0.95 - 3 * np.sqrt(
        0.05 * 0.95 / 200
    )


def test_a_line_and_a_stationary_season_need_no_difference():
    line = fc.integration_order(fc.LinearTrend().simulate(200))
    assert (line.d, line.trend) == (0, "ct")
    seasonal = fc.integration_order(fc.Arma(seasonal_ar=[0.6], period=12).simulate(300), period=12)
    assert (seasonal.d, seasonal.seasonal_d) == (0, 0)


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.SizeWarning")
@pytest.mark.parametrize(
    ("test", "options"),
    [
        *(
            (test, {})
            for test in (
                "ta",
                "tmin",
                "qmin",
                "trend",
                "adf",
                "dfgls",
                "pp",
                "kpss",
                "zivot-andrews",
            )
        ),
        ("adf", {"trend": "ct", "lags": 2, "method": "bootstrap", "wild": True}),
        ("tmin", {"form": "ljung-box", "method": "asymptotic"}),
        ("gaussian-arma", {"order": (1, 0)}),
    ],
)
def test_a_batch_gives_what_single_calls_give(test, options):
    data = [
        fc.RandomWalk().simulate(60),
        fc.LinearTrend(fc.Arma([0.5]), slope=0.01).simulate(83),
        np.ones(40),
        [1.0, np.nan] * 20,
        "no",
    ]
    rows, single = fc.batch(test, data, **options), getattr(fc, f"{test.replace('-', '_')}_test")
    expected = [single(z, **options) for z in data[:2]]
    assert_allclose(
        rows[["statistic", "pvalue"]][:2], [(r.statistic, r.pvalue) for r in expected], rtol=1e-6
    )
    assert rows["reject"].tolist() == [*(r.reject for r in expected), False, False, False]
    assert rows["error"].isna().tolist() == [True, True, False, False, False]


def test_one_constant_column_among_8000_spoils_no_other():
    data = fc.RandomWalk().simulate(2000, reps=8000)
    data[:, 17] = 3
    rows = fc.batch("tmin", data)
    assert rows.index[rows["error"].notna()].tolist() == [17]
    assert "constant" in rows["error"][17]
    assert rows["reject"].mean() == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / 8000))


@pytest.mark.parametrize(("adjust", "method"), [("fdr", "fdr_bh"), ("by", "fdr_by")])
def test_false_discovery_adjustments_match_statsmodels(adjust, method):
    frame = pd.DataFrame(fc.Stationary(fc.Arma([0.85])).simulate(100, reps=50)).add_prefix("s")
    rows = fc.batch("adf", frame, adjust=adjust)
    reject, adjusted, *_ = multipletests(rows["pvalue"], method=method)
    assert_allclose(rows["adjusted_pvalue"], adjusted)
    assert (rows["reject"].tolist(), rows.index[0]) == (reject.tolist(), "s0")


def test_all_columns_on_the_command_line(fccm, gnp):
    rows = json.loads(
        fccm("trend", "--example", "nelson-plosser", "--all-columns", "--log", "--json")[1]
    )
    assert (len(rows), rows[0]["series"], rows[0]["pvalue"]) == (
        14,
        "gnp.r",
        fc.trend_test(gnp).pvalue,
    )


@pytest.mark.parametrize("nobs", [25, 36])
def test_a_season_goes_even_from_three_years_of_months(nobs):
    season = 3 * np.sin(np.arange(nobs) * np.pi / 6)
    walks = fc.RandomWalk().simulate(nobs, reps=400) + season[:, None]
    assert fc.batch("trend", walks, period=12, reps=99).reject.mean() < 0.05 + 3 * 0.011


def test_a_rejection_in_too_few_cycles_is_qualified():
    lines = fc.LinearTrend(fc.Arma([-0.5])).simulate(24, reps=10).T
    with pytest.warns(fc.SizeWarning, match="too short to take out a season of 12"):
        results = [fc.trend_test(z, period=12) for z in lines]
    assert any(r.reject for r in results)
    assert [bool(r.cautions) for r in results] == [r.reject for r in results]
