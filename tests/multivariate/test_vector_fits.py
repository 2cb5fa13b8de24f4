"""VAR, VECM and VARMA fits against statsmodels, gretl 2022c and R's urca."""

import json

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from fccm_rs.estimation import quiet_statsmodels
from fccm_rs.multivariate._vecm import CASES
from numpy.testing import assert_allclose
from r_values import R

DENMARK = fc.load_example("denmark")
CHANGES = fc.load_example("series-m").diff().dropna()
STEP = (np.arange(55) >= 36) * 1.0


def simulated(seed, coefficients, nobs=100):
    y = np.random.default_rng(seed).standard_normal((nobs + 50, len(coefficients)))
    for t in range(1, len(y)):
        y[t] += np.dot(coefficients, y[t - 1])
    return y[50:]


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_a_var_is_that_of_statsmodels(trend):
    fit = fc.fit_var(DENMARK, 2, trend=trend, period=1, regressors=STEP)
    with quiet_statsmodels() as tsa:
        theirs = tsa.VAR(DENMARK.to_numpy(), STEP).fit(2, trend=trend)
    assert_allclose(fit.params.T, theirs.params, 1e-6)
    assert_allclose(fit.std_errors.T, theirs.stderr, 1e-6)
    assert_allclose(fit.covariance, theirs.sigma_u, 1e-7)
    assert fit.loglik == pytest.approx(theirs.llf) == fit.fitted.llf
    ahead = fit.forecast(5, future=np.ones(5), alpha=0.1)
    expected = theirs.forecast_interval(DENMARK.to_numpy(), 5, 0.1, np.ones((5, 1)))
    assert_allclose([ahead.mean, ahead.lower, ahead.upper], expected, 1e-6)
    assert str(ahead.mean.index[0]) == "1987Q4"
    irf = theirs.irf(6)
    assert_allclose(fit.responses(6, reps=0).values, irf.irfs, atol=1e-7)
    structural = fit.responses(6, structural=True, cumulative=True, reps=0)
    assert_allclose(structural.values, irf.orth_cum_effects, atol=1e-9)
    shares = fit.variance_shares(6, reps=0).values
    assert_allclose(shares.transpose(1, 0, 2), theirs.fevd(6).decomp, atol=1e-8)


def test_an_order_of_the_shocks_is_that_order_of_the_columns():
    order = ["IDE", "LRM", "IBO", "LRY"]
    places = [list(DENMARK).index(name) for name in order]
    fit = fc.fit_var(DENMARK, 2)
    ours = fit.responses(4, order=order, reps=0).values[:, places][:, :, places]
    assert_allclose(ours, fc.fit_var(DENMARK[order], 2).fitted.irf(4).orth_irfs, atol=1e-10)
    present, lagged, variances = fit.structural_form(order)
    assert_allclose(present @ fit.covariance @ present.T, np.diag(variances), atol=1e-15)
    assert_allclose(np.triu(present[np.ix_(places, places)]), np.eye(4), atol=1e-12)
    assert_allclose(np.linalg.solve(present, lagged), fit.coefficients, atol=1e-10)


def test_a_season_is_found_from_the_dates_and_named_by_the_calendar():
    dates = pd.period_range("2000Q2", periods=80, freq="Q")
    plain = pd.DataFrame(simulated(3, np.zeros((2, 2)), 80), dates)
    assert fc.fit_var(plain, 1).model.terms.period == 1
    seasonal = plain.add(10 * (dates.quarter == 1), axis=0)
    fit = fc.fit_var(seasonal, 0)
    assert_allclose(fit.params[0, 1:], [10, 0, 0], atol=1)
    assert_allclose(fit.forecast(4).mean.iloc[:, 0], [0, 0, 0, 10], atol=1)
    vecm = fc.fit_vecm(seasonal.cumsum(), 1, 1)
    assert_allclose(vecm.params[:, 1:4], vecm.fitted.det_coef[:, 1:], 1e-6)
    assert "period of 4" in fc.johansen_test(seasonal).verdict()
    assert fc.johansen_test(seasonal, period=None).period == 4


def test_subset_lags_are_those_of_gretl_and_urca():
    fit = fc.fit_var(CHANGES, [1, 3])
    sales = [0.01729152, -0.02296662, 0.67707297, 4.53341527, 0.04226790]
    errors = [0.03252839, 0.09559641, 0.02352415, 0.10402025, 0.02178302]
    assert_allclose([fit.params[1], fit.std_errors[1]], [sales, errors], atol=1e-8)
    assert not fit.coefficients[1].any()
    urca = R["johansen_lags_1_and_3"]
    assert_allclose(fc.johansen_test(DENMARK, [1, 3]).trace, urca["trace"], 1e-7)
    assert_allclose(
        fc.fit_vecm(DENMARK, 1, [1, 3], period=1).relations[:, 0], urca["relation"], 1e-7
    )


def test_lag_choice_is_that_of_statsmodels_and_m_follows_from_gretls_likelihoods():
    found = fc.choose_lags(DENMARK, 4, period=1)
    with quiet_statsmodels() as tsa:
        theirs = tsa.VAR(DENMARK.to_numpy()).select_order(4).ics
    assert_allclose([found.aic, found.bic, found.hq], [theirs[c] for c in ("aic", "bic", "hqic")])
    ratios = 2 * np.diff([609.15315, 631.70153, 642.38574, 653.22564]) / 51
    assert_allclose(found.m[2:], (51 - 1.5 - 4 * np.arange(2, 5)) * ratios, 1e-5)
    assert found.best == {"aic": 2, "bic": 1, "hq": 2, "m": 2}
    assert fc.fit_var(DENMARK, max_lags=4, criterion="bic").lags == 1
    assert fc.johansen_test(DENMARK, "auto").lags == fc.fit_vecm(DENMARK, 1, period=1).lags == 1


@pytest.mark.parametrize("rank", [1, 2])
@pytest.mark.parametrize("case", CASES)
def test_a_vecm_is_that_of_statsmodels(case, rank):
    fit = fc.fit_vecm(DENMARK, rank, 2, case, period=4)
    theirs = fit.fitted
    assert_allclose(fit.relations[:4], theirs.beta, 1e-5, 1e-8)
    assert_allclose(fit.adjustment, theirs.alpha, 1e-5)
    assert_allclose(fit.std_errors[:, -rank:], theirs.stderr_alpha, 1e-5)
    assert fit.loglik == pytest.approx(theirs.llf)
    ahead = fit.forecast(6)
    assert_allclose([ahead.mean, ahead.lower, ahead.upper], theirs.predict(6, 0.05), 1e-5)
    ours = fit.responses(6, structural=True, reps=0).values
    assert_allclose(ours, theirs.irf(6).orth_irfs, atol=1e-8)


def test_restrictions_are_those_of_urca():
    model = (DENMARK, 1, 1, "restricted-constant")
    spreads = [[1, -1, 0, 0], [0, 0, 1, -1]]
    fit = fc.fit_vecm(*model, period=4, combinations=spreads, reps=99)
    assert fit.restrictions.statistic == pytest.approx(R["spreads"]["statistic"])
    assert_allclose(fit.relations[:, 0], R["spreads"]["relation"], 1e-7)
    both = fc.fit_vecm(*model, period=4, combinations=spreads, held="IDE", reps=99)
    urca = R["spreads_with_ide_held"]
    assert both.restrictions.statistic == pytest.approx(urca["statistic"])
    assert_allclose(both.adjustment[:, 0], urca["adjustment"], 1e-6)
    ratio = 2 * (fc.fit_vecm(*model, period=4).loglik - both.loglik)
    assert ratio == pytest.approx(urca["statistic"])


def test_johansen_with_a_step_has_urcas_statistics_and_simulates_them():
    found = fc.johansen_test(DENMARK, regressors=STEP, reps=199)
    assert_allclose(found.trace, R["johansen_with_a_step"]["trace"])
    assert (found.method, found.reps) == ("simulate", 199)
    assert found.vecm(1).llf == pytest.approx(
        fc.fit_vecm(DENMARK, 1, 1, period=1, regressors=STEP).loglik
    )


def test_a_varma_is_that_of_statsmodels_in_the_series_own_units():
    y = simulated(1, [[0.5, 0.2], [0, 0.3]], 300) * [1, 3] + [2, 0]
    fit = fc.fit_varma(y, (0, 1))
    with quiet_statsmodels() as tsa:
        theirs = tsa.VARMAX(y, order=(0, 1)).fit(disp=False, maxiter=500)
    assert fit.loglik == pytest.approx(theirs.llf, abs=1e-3)
    assert_allclose(fit.ma, theirs.coefficient_matrices_vma, atol=2e-3)
    assert_allclose(fit.forecast(3).mean, theirs.forecast(3), atol=5e-3)
    responses = fit.responses(2, structural=True).values[:, :, 0]
    assert_allclose(responses, theirs.impulse_responses(2, 0, orthogonalized=True), atol=5e-3)
    assert not fc.diagnose(fit).checks["jarque-bera"].reject


def test_the_band_of_a_share_near_zero_stays_open():
    shares = fc.fit_vecm(DENMARK, 1, 1, period=1).variance_shares(12)
    assert shares.values[-1, 2, 3] < 0.005
    assert shares.upper[-1, 2, 3] > 0.1


def test_bootstrap_intervals_add_the_textbook_error_of_the_estimates():
    fit = fc.fit_var(simulated(2, 0.5 * np.eye(3), 60), 2)
    y = fit.system.values.T
    x = np.c_[np.ones(59), y[1:], y[:-1]]
    leverage = x[-1] @ np.linalg.solve(x[:-1].T @ x[:-1], x[-1])
    added = (fit.forecast(1, method="bootstrap").std_error / fit.forecast(1).std_error) ** 2 - 1
    # The draws have their own regressors, and the bias of least squares.
    assert (added > leverage / 2).all()
    assert (added < 2 * leverage).all()


@pytest.mark.parametrize("fitter", [fc.fit_var, lambda data: fc.fit_vecm(data, 1)])
def test_units_and_threads_change_nothing(fitter):
    units = np.array([1e9, 1, 1e-7, 1])
    plain = fitter(DENMARK).responses(4, structural=True, reps=99, threads=1)
    scaled = fitter(DENMARK * units + [1e12, 0, 0, 0]).responses(4, structural=True, reps=99)
    assert_allclose(scaled.upper / units[:, None], plain.upper, 1e-5, 1e-9)
    assert len(plain.to_frame()) == 5 * 16
    assert json.loads(json.dumps(fitter(DENMARK).forecast(2).to_dict()))["steps"] == 2


def test_hoskings_statistic_without_a_constant_differs_from_gretls_by_the_mean():
    fit = fc.fit_var(CHANGES, 5, trend="n")

    def hosking(u):
        c = [u[lag:].T @ u[: len(u) - lag] @ np.linalg.inv(u.T @ u) for lag in range(37)]
        d = [u[: len(u) - lag].T @ u[lag:] @ np.linalg.inv(u.T @ u) for lag in range(37)]
        return len(u) ** 2 * sum(np.trace(c[k] @ d[k]) / (len(u) - k) for k in range(1, 37))

    u = fit.residuals.to_numpy()
    assert hosking(u) * (len(u) + 2) / len(u) == pytest.approx(160.316, abs=5e-4)
    ours = fc.diagnose(fit, lags=36, method="asymptotic").checks["hosking"].statistic
    assert ours == pytest.approx(hosking(u - u.mean(axis=0)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fc.fit_var(DENMARK["LRM"].to_frame()), "at least two series"),
        (lambda: fc.fit_var(DENMARK.assign(copy=DENMARK["LRM"] * 2)), "exact combinations"),
        (lambda: fc.johansen_test(DENMARK.assign(lag=DENMARK["LRM"].shift())[1:]), "their lags"),
        (lambda: fc.fit_var(DENMARK, 20), "observations"),
        (lambda: fc.fit_var(DENMARK, [0, 1]), "lags"),
        (lambda: fc.fit_var(DENMARK.mask(DENMARK > 12)), "LRM"),
        (lambda: fc.fit_var(DENMARK, 1, regressors=np.ones(55)), "constant|combination"),
        (lambda: fc.fit_var(DENMARK, 1, regressors=STEP).forecast(2), "future"),
        (lambda: fc.fit_var(DENMARK, 1).responses(order=["LRM"]), "order must name each"),
        (lambda: fc.choose_lags(DENMARK, 30), "too few rows"),
        (lambda: fc.fit_vecm(DENMARK, 5), "rank"),
        (lambda: fc.fit_vecm(DENMARK, 0, held="IDE"), "no relation"),
        (lambda: fc.fit_vecm(DENMARK, 2, combinations=[1, -1, 0, 0]), "room for only 1"),
        (lambda: fc.fit_varma(CHANGES, (1, 0)), "use fit_var"),
        (lambda: fc.fit_varma(DENMARK, (4, 4)), "coefficients"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(fc.InputError, match=message):
        call()
