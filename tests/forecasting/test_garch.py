import fccm_rs as fc
import numpy as np
import pytest
from arch import arch_model
from arch.data import nasdaq, sp500
from numpy.testing import assert_allclose

RETURNS = np.log(sp500.load()["Adj Close"]).diff()["2009-03-03":"2014-12-31"]


def test_the_textbooks_example_4_1():
    """Capa (2015), Table 4.10. EViews starts the variance otherwise, and does not centre |u|."""
    fit = fc.fit_garch(RETURNS, 2, 1, model="egarch", order=(0, [25]), trend="n")
    found = dict(fit.params)
    found["omega"] -= (found["alpha[1]"] + found["alpha[2]"]) * np.sqrt(2 / np.pi)
    printed = [-0.060381, -0.662879, -0.110414, 0.334526, -0.213870, 0.946505]
    errors = [0.019660, 0.071336, 0.055841, 0.059085, 0.018972, 0.006513]
    assert (np.abs(np.subtract(list(found.values()), printed)) < np.divide(errors, 4)).all()
    assert fit.loglik == pytest.approx(4840.887, abs=0.5)


@pytest.mark.parametrize(
    ("model", "options"),
    [("garch", {"p": 2}), ("tarch", {"p": 2, "o": 1}), ("arch", {"p": 2, "vol": "ARCH"})],
)
def test_a_joint_fit_is_that_of_arch_in_any_units(model, options):
    theirs = arch_model(100 * RETURNS, mean="AR", lags=2, dist="t", **options).fit(disp="off")
    fit = fc.fit_garch(100 * RETURNS, 2, 1, model=model, order=(2, 0), distribution="t")
    assert fit.loglik == pytest.approx(theirs.loglikelihood, abs=1e-3)
    assert_allclose(list(fit.params.values()), theirs.params, 5e-3, 1e-3)
    ahead, expected = fit.forecast(4), theirs.forecast(horizon=4)
    assert_allclose(ahead.mean, expected.mean.iloc[-1], atol=1e-3)
    assert_allclose(ahead.std_error**2, expected.variance.iloc[-1], 3e-3)
    small = fc.fit_garch(RETURNS, 2, 1, model=model, order=(2, 0), distribution="t")
    assert small.params["omega"] == pytest.approx(fit.params["omega"] / 1e4, 1e-3)
    assert small.std_errors["omega"] == pytest.approx(theirs.std_err["omega"] / 1e4, 0.05)


def test_igarch_has_an_intercept_and_the_best_likelihood_on_its_line():
    fit = fc.fit_garch(100 * RETURNS, model="igarch")
    mean, omega, alpha, beta = fit.params.values()
    assert omega > 0
    assert alpha + beta == pytest.approx(1)
    assert_allclose(np.diff(fit.variances(4)), omega)

    def loglik(omega, alpha):
        return arch_model(100 * RETURNS).fix([mean, omega, alpha, 1 - alpha]).loglikelihood

    assert loglik(omega, alpha) == pytest.approx(fit.loglik, abs=0.02)
    nearby = [loglik(omega * a, alpha * b) for a, b in [(1.2, 1), (0.8, 1), (1, 1.1), (1, 0.9)]]
    assert max(nearby) < loglik(omega, alpha)


def test_an_arima_mean_is_recovered_with_the_variance():
    shocks = fc.Innovations(garch=(0.15, 0.8))
    z = fc.RandomWalk(fc.Arma([0.6], [0.3]), drift=2, innovations=shocks).simulate(4000)
    fit = fc.fit_garch(z, order=(1, 1, 1))
    truth = {"constant": 0.8, "ar1": 0.6, "ma1": 0.3, "alpha[1]": 0.15, "beta[1]": 0.8}
    assert all(abs(fit.params[k] - value) < 3.5 * fit.std_errors[k] for k, value in truth.items())
    assert fc.diagnose(fit).adequate
    assert np.diff(fit.forecast(40).mean)[-1] == pytest.approx(2, abs=0.3)


def test_a_degenerate_fit_is_refused():
    z = np.r_[fc.Arma().simulate(100), np.zeros(400)]
    with pytest.raises(fc.InputError, match="degenerate"):
        fc.fit_garch(z, trend="n")
    with pytest.raises(fc.InputError, match="asymmetry goes with"):
        fc.fit_garch(RETURNS, asymmetry=1)


def test_criteria_compare_ar_orders_alike_in_any_units():
    def gain(z):
        return fc.fit_garch(z, order=(1, 0)).bic - fc.fit_garch(z).bic

    assert gain(RETURNS) == pytest.approx(gain(1000 * RETURNS), abs=1e-3)


def test_prices_draw_a_warning_and_a_cusped_likelihood_has_no_standard_errors():
    with pytest.warns(fc.FccmWarning, match="returns, not prices"):
        fc.fit_garch(RETURNS.cumsum())
    fit = fc.fit_garch(np.log(nasdaq.load()["Adj Close"]).diff()[-1500:], model="parch")
    assert fit.params["delta"] < 1
    assert np.isnan(list(fit.std_errors.values())).all()
