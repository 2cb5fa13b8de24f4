import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from monte_carlo import assert_five_percent
from statsmodels.datasets import macrodata
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.tsatools import lagmat

CHANGES = fc.load_example("denmark").diff().dropna().reset_index(drop=True)


def test_the_forms_for_blocks_are_those_of_two_regressions():
    y = CHANGES.to_numpy()
    x = np.c_[np.ones(52), lagmat(y, 2, trim="both")]
    full, restricted = (
        (u := y[2:, :2] - kept @ np.linalg.lstsq(kept, y[2:, :2], rcond=None)[0]).T @ u
        for kept in (x, x[:, [0, 1, 2, 5, 6]])
    )

    def ours(form):
        blocks = (["IBO", "IDE"], ["LRM", "LRY"])
        return fc.granger_test(CHANGES, *blocks, lags=2, form=form, method="asymptotic").statistic

    assert ours("lr") == pytest.approx(43 * np.log(np.linalg.det(restricted) / np.linalg.det(full)))
    theirs = fc.fit_var(CHANGES, 2).fitted.test_causality(["LRM", "LRY"], ["IBO", "IDE"], "wald")
    assert ours("wald") == pytest.approx(theirs.test_statistic)
    # With two equations Rao's F is exact: (1 − √Λ)/√Λ · (ν − 1)/q, for Wilks's Λ.
    root = np.sqrt(np.linalg.det(full) / np.linalg.det(restricted))
    assert ours("f") == pytest.approx((1 - root) / root * (52 - 9 - 1) / 4)


def test_toda_and_yamamoto_leave_the_extra_lag_untested():
    y = fc.load_example("series-m").to_numpy()
    regression = OLS(y[4:, 0], np.c_[lagmat(y, 4, trim="both"), np.ones(len(y) - 4)]).fit()
    expected = regression.f_test(np.eye(9)[[1, 3, 5]])
    found = fc.granger_test(y, 1, 0, lags=3, integrated=1, method="asymptotic")
    assert (found.statistic, found.pvalue) == pytest.approx((expected.fvalue, expected.pvalue))


def test_independent_walks_with_drift_get_a_warning():
    with pytest.warns(fc.SizeWarning, match="integrated=1"):
        fc.granger_test(fc.RandomWalk(drift=0.5).simulate(100, reps=2, seed=0), 0, 1)


def test_a_cause_so_strong_that_the_null_explodes_still_gets_its_draws():
    levels = np.log(macrodata.load_pandas().data[["realgdp", "realcons", "realinv"]])
    found = fc.granger_test(levels, "realcons", "realgdp", lags=2, integrated=1)
    limit = fc.granger_test(levels, 1, 0, lags=2, integrated=1, method="asymptotic")
    assert (found.pvalue, found.failed) == (0.001, 0)
    assert limit.critical_values[0.1] < found.critical_values[0.05] < limit.critical_values[0.025]


@pytest.mark.parametrize("test", [fc.granger_test, fc.sims_test])
def test_a_shared_season_is_no_cause(test):
    dates = pd.period_range("2000-01", periods=120, freq="M")
    waves = 3 * np.cos(np.pi / 6 * (np.arange(120)[:, None] + [0, 2]))
    pairs = (fc.Stationary().simulate(120, reps=2, seed=seed) + waves for seed in range(400))
    assert_five_percent([test(pd.DataFrame(y, dates), 0, 1).reject for y in pairs])


def test_a_fit_lends_its_lags_and_its_unit_roots():
    assert fc.granger_test(fc.fit_var(CHANGES, 3), "IBO", "LRM").lags == 3
    found = fc.granger_test(fc.fit_vecm(fc.load_example("denmark"), 1, 1), "IBO", "LRM")
    assert (found.test, found.lags) == ("Toda-Yamamoto causality", 2)
    with pytest.raises(fc.InputError, match="cause"):
        fc.granger_test(CHANGES, ["IBO", "LRM"], "LRM")


def test_integrated_may_be_a_numpy_integer():
    data = fc.RandomWalk().simulate(80, reps=2)
    from_numpy, plain = (
        fc.granger_test(data, 0, 1, integrated=one, method="asymptotic") for one in (np.int64(1), 1)
    )
    assert plain == from_numpy
