"""The trend verdict on series with breaks, seasons, growth and spikes."""

import pickle
import sys
from pathlib import Path

import fccm_rs as fc
import numpy as np
import pytest
from arch.data import nasdaq
from monte_carlo import assert_at_most
from r_values import R

sys.path.insert(0, str(Path(__file__).parents[2] / "benches"))
from trend_cases import TUNING

T = np.arange(150)
NOISE = fc.Arma([0.3]).simulate(150)
WALKS = [case for case in TUNING if case.root == 1 and "MA −0.8" not in case.name]


def verdicts(case, count, reps):
    rng = np.random.default_rng([1, TUNING.index(case)])
    made = (case.make(rng, case.nobs) for _ in range(count))
    series = (z[0] if isinstance(z, tuple) else z for z in made)
    return [
        fc.trend_test(z, period=case.period, reps=reps, seed=seed, threads=1)
        for seed, z in enumerate(series)
    ]


def misses(ends, truth):
    return not ends[0] <= truth <= ends[1]


def test_no_hard_walk_is_rejected_too_often():
    """This fails if one walk is rejected 9.5% of the time, or all of them together 6.2%.

    Nineteen draws are the fewest that give a 5% test, and leave the most time for series.
    """
    rejections = [[one.reject for one in verdicts(case, 400, 19)] for case in WALKS]
    for of_one_walk in rejections:
        assert_at_most(of_one_walk, 0.05)
    assert_at_most(np.concatenate(rejections), 0.05)


def test_the_weak_spot_is_no_worse_than_the_manual_says():
    (case,) = [case for case in TUNING if "MA −0.8" in case.name]
    assert_at_most([one.reject for one in verdicts(case, 400, 19)], 0.195)


@pytest.mark.parametrize(
    "case", [case for case in TUNING if case.root < 1], ids=lambda case: f"{case.name} {case.nobs}"
)
def test_no_hard_stationary_series_gets_a_confident_wrong_answer(case):
    results = verdicts(case, 150, 59)
    assert_at_most([one.kind == "random walk" for one in results], 0.05)
    if "shift" in case.name or "slope" in case.name:
        assert_at_most([one.kind != "broken line" for one in results], 0.2)
    else:
        assert_at_most([misses(one.root_interval, case.root) for one in results], 0.05)
        assert_at_most([misses(one.slope_interval, case.slope) for one in results], 0.05)


def test_the_nile_is_a_broken_line_for_every_function():
    flow = fc.load_example("nile")["flow"]
    found = fc.report(flow)
    assert (found.trend.kind, found.trend.breaks) == ("broken line", (28,))
    assert (found.trend.break_changes, found.trend.advice) == (("level",), "detrend")
    assert (fc.integration_order(flow).d, fc.integration_order(flow).breaks) == (0, (28,))
    assert fc.identify(flow).model.params["level from 28"] == pytest.approx(-247.78, abs=0.01)
    assert found.forecast.model.order[1] == 0
    assert abs(found.forecast.mean.iloc[-1] - flow[28:].mean()) < 20


@pytest.mark.parametrize(
    ("path", "kind", "breaks", "changes", "slope"),
    [
        (0 * T, "mean", (), (), 0),
        (0.3 * T, "line", (), (), 0.3),
        (0.3 * T + 9 * (T >= 60), "broken line", (60,), ("level",), 0.3),
        (3 * np.minimum(T, 89), "broken line", (90,), ("slope",), 0),
        (0.3 * T + 9 * (abs(T - 75) < 30), "broken line", (46, 105), ("level",) * 2, 0.3),
    ],
)
def test_each_kind_is_named(path, kind, breaks, changes, slope):
    """With two breaks the test rejects about half the time, so the account is asked of most
    rejections, of which there must be enough to judge.
    """
    results = [
        fc.trend_test(path + noise, reps=99)
        for noise in fc.Stationary(fc.Arma([0.3])).simulate(150, reps=100).T
    ]
    right = [r for r in results if (r.kind, r.breaks, r.break_changes) == (kind, breaks, changes)]
    assert len(right) > sum(r.reject for r in results) / 2 >= 10
    assert_at_most([r.kind == "random walk" for r in results], 0.05)
    assert_at_most([misses(r.slope_interval, slope) for r in right], 0.05)
    assert np.abs(np.mean([r.trend for r in right], axis=0) - path).max() < 0.3
    assert pickle.loads(pickle.dumps(right[0])) == right[0]


def test_breaks_can_be_known_or_left_out():
    z = 0.3 * T + 9 * (T >= 60) + NOISE
    assert fc.trend_test(z, breaks=0).breaks == ()
    known = fc.trend_test(z, breaks=[60])
    assert (known.kind, known.breaks) == ("broken line", (60,))
    assert fc.batch("trend", [z], breaks=[60])["pvalue"][0] == known.pvalue
    assert fc.trend_test(fc.load_example("nile"), breaks=["1899"]).breaks == (28,)
    for breaks, message in [([2], "five values"), (1899, "pass a list"), (["x"], "no dates")]:
        with pytest.raises(fc.InputError, match=message):
            fc.trend_test(z, breaks=breaks)


def test_growth_is_tested_in_logs_and_a_spike_is_named():
    z = np.exp(0.04 * T + 0.03 * NOISE)
    z[70] *= 2
    found = fc.trend_test(z)
    assert (found.kind, found.log, found.spikes) == ("line", True, (70,))
    assert found.slope == pytest.approx(0.04, abs=1e-3)
    assert "take logs" in found.summary()
    assert "take logs" in fc.identify(z).notes[0]


def test_the_order_of_integration_never_disagrees():
    for seed in range(40):
        z = fc.LinearTrend(fc.Arma([0.85])).simulate(100, seed=seed)
        assert (fc.integration_order(z).d == 0) == fc.trend_test(z).reject
    thrice = np.cumsum(np.cumsum(fc.RandomWalk().simulate(200)))
    assert [fc.integration_order(thrice, max_d=most).d for most in (1, 2, 3)] == [1, 2, 3]


@pytest.mark.parametrize("nobs", [20, 24])
def test_a_short_series_is_seldom_differenced_twice(nobs):
    series = fc.RandomWalk(fc.Arma([0.5])).simulate(nobs, reps=100).T
    assert_at_most([fc.integration_order(z).d == 2 for z in series], 0.05)


@pytest.mark.parametrize(("nobs", "period"), [(500, 5), (500, 12), (2000, 5)])
def test_long_white_noise_is_a_mean_with_no_season(nobs, period):
    noises = fc.Stationary().simulate(nobs, reps=20).T
    found = [fc.trend_test(z, period=period, reps=39) for z in noises]
    assert all(one.reject for one in found)
    # A season is found by chance about once in a hundred.
    assert sum(one.season != "none" for one in found) <= 2


def test_a_turbulent_spell_of_returns_is_no_break():
    returns = np.log(nasdaq.load()["Adj Close"]).diff().dropna()
    assert fc.trend_test(returns, reps=99).kind == "mean"


def test_a_cycle_is_not_said_to_fade_at_once(real):
    found = fc.trend_test(real("lynx"))
    assert "fades by half in about 7 periods" in found.summary()
    assert 0 < found.root_interval[0] < sum(R["log_lynx_ar2"]["ar"]) < found.root_interval[1]


def test_a_given_break_is_not_reported_as_found():
    verdict = fc.trend_test(fc.Arma().simulate(300), breaks=[100], reps=39).verdict()
    assert "no test of the break" in verdict


def test_an_undecided_root_allows_for_a_break_that_was_not_proved():
    series = fc.LinearTrend(fc.Arma([0.3]), breaks=[fc.Break(jump=4)]).simulate(90, reps=200).T
    found = [fc.trend_test(z, reps=39) for z in series]
    lows = [one.root_interval[0] for one in found if one.kind == "undecided"]
    assert len(lows) > 50
    assert np.mean(np.less(lows, 0.3)) > 0.5


def test_a_walks_trend_has_the_slope_and_the_jump_of_its_changes():
    z = fc.RandomWalk(drift=0.3, breaks=[fc.Break(0.5, jump=12)]).simulate(200)
    found = fc.trend_test(z, reps=39)
    assert (found.reject, found.breaks) == (False, (100,))
    assert np.diff(found.trend)[[99, -1]] == pytest.approx([z[100] - z[99], found.slope])


def test_the_drift_under_a_wandering_season_has_an_interval_that_holds():
    walks = fc.RandomWalk(fc.Arma([0.6]), drift=0.1).simulate(240, reps=200)
    series = (walks + fc.SeasonalWalk(period=12, scale=2).simulate(240, reps=200, seed=1)).T
    found = [fc.trend_test(z, period=12, breaks=0, transform="none", reps=19) for z in series]
    ends = [one.slope_interval for one in found if one.season == "wandering"]
    assert len(ends) > 100
    assert_at_most([misses(interval, 0.1) for interval in ends], 0.05)
