import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs.estimation import quiet_statsmodels
from fccm_rs.goodness_of_fit import PORTMANTEAU, SPECTRAL
from monte_carlo import assert_level
from scipy.stats import jarque_bera

RIVERA = ("gaussian-arma", "spectral-variance", "nested-variance")
RIGHT = fc.Stationary(fc.Arma([0.5]))


@pytest.mark.parametrize("test", [*PORTMANTEAU, *SPECTRAL, *RIVERA])
def test_each_bootstrap_holds_its_level(test):
    """Within 0.014. On 20,000 series Anderson's two reject 0.055, and the rest 0.047 to 0.053."""
    options = {"larger": (2, 0)} if test == "nested-variance" else {}
    rates = fc.rejection_rates(
        test, RIGHT, nobs=50, alpha=0.05, reps=3000, method="simulate", draws=99, **options
    )
    assert_level(rates.value[0], 3000)


@pytest.mark.parametrize("seed", range(4))
def test_the_spectral_variance_test_agrees_with_its_critical_value_and_its_batch(seed):
    z = fc.Arma([0.5], [0.3]).simulate(80, seed=seed)
    result = fc.spectral_variance_test(z, (1, 1), alpha=0.5, reps=199)
    row = fc.batch("spectral-variance", [z], order=(1, 1), reps=199).iloc[0]
    assert (result.statistic, result.pvalue) == pytest.approx((row["statistic"], row["pvalue"]))
    assert result.reject == ((result.statistic - 1) / (result.critical_values[0.5] - 1) > 1)


@pytest.mark.parametrize("test", [name for name in PORTMANTEAU | SPECTRAL if name != "mcleod-li"])
def test_each_finds_a_missing_lag_as_its_batch_does(test):
    z = fc.Arma([0.2, -0.6]).simulate(200)
    function = fc.portmanteau_test if test in PORTMANTEAU else fc.spectral_test
    result = function(fc.fit_arma(z, (1, 0)), test, method="simulate", reps=199)
    row = fc.batch(test, [z], order=(1, 0), method="simulate", reps=199).iloc[0]
    assert result.reject
    assert (result.statistic, result.pvalue) == pytest.approx((row["statistic"], row["pvalue"]))


def test_resampled_innovations_mend_mcleod_li_under_heavy_tails():
    heavy = fc.Stationary(fc.Arma([0.5]), innovations="laplace")
    rates = fc.rejection_rates(
        "mcleod-li",
        heavy,
        nobs=200,
        alpha=0.05,
        reps=2000,
        method="simulate",
        draws=99,
        resample=True,
    )
    assert_level(rates.value[0], 2000)


def test_each_fault_is_named_with_its_cure(garch):
    def diagnosis(z, order, **options):
        found = fc.diagnose(fc.fit_arma(z, order, **options))
        return {name for name, finding in found.checks.items() if finding.reject}, " ".join(
            found.advice + found.notes
        )

    failed, text = diagnosis(fc.Arma([0.2, -0.6]).simulate(300), (1, 0))
    assert {"ljung-box", "fccm"} <= failed
    assert "ARIMA(2,0,0)" in text
    assert "mcleod-li" in diagnosis(garch, (0, 0))[0]
    assert diagnosis(fc.Stationary(innovations="gumbel").simulate(300), (0, 0))[0] == {
        "jarque-bera"
    }
    assert "mean" in diagnosis(fc.Arma().simulate(300) + 0.4, (0, 0), trend="n")[0]
    assert "too many differences" in diagnosis(fc.Arma().simulate(300), (0, 1, 1))[1]
    assert "nearly cancel" in diagnosis(fc.Arma().simulate(3000), (1, 1))[1]


def test_chow_takes_a_date(gnp):
    fit = fc.fit_arma(gnp, (1, 1, 0))
    assert fc.chow_test(fit, "1946") == fc.chow_test(fit, 37)
    with pytest.raises(fc.InputError, match="kind='forecast'"):
        fc.chow_test(fit, "1969")


def test_misuse_is_refused(gnp):
    fit = fc.fit_arma(gnp, (2, 1, 1))
    for call, message in [
        (lambda: fc.portmanteau_test(fit, lags=3), "no degrees of freedom"),
        (
            lambda: fc.portmanteau_test(fit.residuals, model_df=3, method="simulate"),
            "pass the fitted",
        ),
        (lambda: fc.spectral_test(fit, method="asymptotic"), "depends on the model"),
        (lambda: fc.nested_variance_test(fit, larger=(3, 0)), "must contain"),
        (lambda: fc.diagnose(gnp), "fitted model"),
    ]:
        with pytest.raises(fc.InputError, match=message):
            call()


def test_the_spectral_variance_ratio_refuses_white_noise():
    with pytest.raises(fc.InputError, match="always 1"):
        fc.spectral_variance_test(RIGHT.simulate(50))
    with pytest.raises(fc.InputError, match="always 1"):
        fc.rejection_rates("spectral-variance", fc.Stationary(), nobs=50)


def test_an_autoreg_fit_is_checked_on_its_own_residuals():
    z = np.r_[30, fc.Arma([0.6]).simulate(150)]
    with quiet_statsmodels() as tsa:
        fitted, held = (tsa.AutoReg(z, 1, hold_back=count).fit() for count in (None, 10))
        numbered = tsa.AutoReg(pd.Series(z, range(1, 152)), 1).fit()
    found = fc.diagnose(fitted, method="asymptotic")
    assert np.allclose(found.residuals, fitted.resid)
    # The conditioning value enters the moments as a zero, one in 151.
    expected = jarque_bera(np.r_[0, fitted.resid]).statistic
    assert found.checks["jarque-bera"].statistic == pytest.approx(expected)
    assert fc.identify(fitted).suggestions
    assert np.allclose(fc.forecast(numbered, 3).mean, fitted.forecast(3))
    with pytest.warns(fc.FccmWarning, match="first 9 observations"):
        assert np.allclose(fc.forecast(held, 3).mean, held.forecast(3))


def test_a_users_fixed_coefficients_and_constant():
    z = fc.Arma([0.6]).simulate(150)
    with quiet_statsmodels() as tsa:
        model = tsa.ARIMA(z, order=(3, 0, 0), enforce_stationarity=False)
        zeros, other = (model.fit_constrained({"ar.L2": 0, "ar.L3": at}) for at in (0, 0.1))
        moved = zeros.apply(z + 3)
        exog = pd.DataFrame({"ma.x": fc.Arma().simulate(150, seed=1)})
        regression = tsa.ARIMA(z, exog, order=(1, 0, 0)).fit()
    for fitted in (zeros, regression):
        assert fc.portmanteau_test(fitted, lags=10, method="asymptotic").df == 9
    for fitted, words in [(other, "holds ar.L3 fixed"), (moved, "constant misses")]:
        with pytest.warns(fc.FccmWarning, match=words):
            fc.portmanteau_test(fitted, method="asymptotic")


def test_a_cycle_that_falls_on_pi_is_pointed_out():
    z = fc.Arma().simulate(100) + 10 * (-1.0) ** np.arange(100)
    with pytest.warns(fc.FccmWarning, match="cycle of 2 periods"):
        fc.spectral_test(z, reps=99)
    assert fc.spectral_test(z[1:], reps=99).reject


def test_fishers_f_warns_of_its_size_with_ma_terms():
    with pytest.warns(fc.SizeWarning):
        fc.chow_test(fc.fit_arma(fc.Arma(ma=[-0.6]).simulate(100), (0, 1)), 50, method="asymptotic")


def test_only_chows_tables_by_least_squares_with_ma_terms_are_of_a_later_revision():
    def revision(**options):
        table = fc.rejection_rates("chow-breakpoint", fc.Stationary(), nobs=60, reps=20, **options)
        return table.options.get("revision", 1)

    assert revision(order=(0, 1), conditional=True, draws=19) == 2
    assert revision(order=(1, 0), conditional=True, draws=19) == 1
    assert revision(order=(0, 1), draws=19) == 1
