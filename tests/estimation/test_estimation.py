import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.estimation import Order, as_fit, estimate, quiet_statsmodels
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from r_values import R
from reference import likelihood as twin
from strategies import models, seeds

trends = st.sampled_from(["n", "c", "ct"])


def order_of(model):
    season = (len(model.seasonal_ar), 0, len(model.seasonal_ma), model.period)
    return Order.of((len(model.ar), len(model.ma)), season)


def coefficients_of(model):
    return [*model.ar, *model.ma, *model.seasonal_ar, *model.seasonal_ma]


@given(models(), trends, seeds)
def test_the_exact_likelihood_matches_its_twin(model, trend, seed):
    z = model.simulate(70, seed=seed) + 0.1 * np.arange(70)
    found = estimate(z, order_of(model), trend, given=coefficients_of(model))
    expected = twin.exact_fit(*model.polynomials, z, trend)
    assert found.loglik == pytest.approx(expected.loglik, abs=1e-8)
    assert_allclose(found.residuals, expected.residuals, atol=1e-8)
    assert_allclose(
        [found.intercept, found.slope][: len(expected.coefficients)],
        expected.coefficients,
        atol=1e-7,
    )


@given(models(), trends, seeds)
def test_the_conditional_sum_of_squares_matches_its_twin(model, trend, seed):
    z = model.simulate(70, seed=seed)
    found = estimate(z, order_of(model), trend, given=coefficients_of(model), method="css")
    expected = twin.conditional_sum_of_squares(*model.polynomials, z, trend)
    assert found.residuals @ found.residuals == pytest.approx(expected, rel=1e-9)


@given(models(2), trends, seeds, st.sampled_from(["exact", "css"]))
def test_no_small_step_improves_on_the_fit(model, trend, seed, method):
    z, order = model.simulate(150, seed=seed), order_of(model)
    if method == "css" and model.ar and model.ma:
        order = Order.of((len(model.ar), 0))
    best = estimate(z, order, trend, method=method)
    for step in np.r_[np.eye(order.parameters), -np.eye(order.parameters)] * 0.002:
        moved = np.add(best.coefficients, step).tolist()
        if order.noise(moved).is_stationary and order.noise(moved).is_invertible:
            assert estimate(z, order, trend, given=moved, method=method).loglik < best.loglik + 1e-3


def test_the_maximum_is_no_lower_than_statsmodels(gnp, airline):
    rng, shortfalls = np.random.default_rng(1), []
    cases = [
        (np.diff(gnp), (1, 1), "c"),
        (gnp.to_numpy(), (2, 0), "ct"),
        (np.diff(airline), (2, 1), "c"),
    ]
    for seed in range(60):
        p, q = rng.integers(0, 3, 2).tolist()
        z = fc.Arma(rng.uniform(-0.45, 0.45, p), rng.uniform(-0.6, 0.6, q)).simulate(100, seed=seed)
        cases.append((z, (p, q), ["n", "c", "ct"][seed % 3]))
    for z, (p, q), trend in cases:
        ours = fc.fit_arma(z, (p, q), trend=trend)
        with quiet_statsmodels() as tsa:
            model = tsa.ARIMA(z, order=(p, 0, q), trend=trend)
            theirs = model.fit(cov_type="none")
        model.ssm.tolerance = 0  # or it stops updating its variances early
        at_theirs = as_fit(theirs) if theirs.mle_retvals["converged"] else ours
        line = [at_theirs.intercept, at_theirs.slope][: len(trend.strip("n"))]
        assert model.loglike([*line, *at_theirs.coefficients, at_theirs.variance]) == pytest.approx(
            at_theirs.loglik, abs=1e-7
        )
        shortfalls.append(theirs.llf - ours.loglik)
    assert np.sum(np.array(shortfalls) > 1e-3) <= 1


def test_an_ma_root_reaches_the_unit_circle():
    roots = [
        fc.fit_arma(np.diff(fc.Arma().simulate(200, seed=s)), (0, 1)).noise.ma[0]
        for s in range(100)
    ]
    # With a fitted mean, about 95% of the estimates pile up at exactly -1 (Davis and Dunsmuir).
    assert np.mean(np.abs(np.add(roots, 1)) < 1e-4) > 0.95 - 3 * np.sqrt(0.05 * 0.95 / 100)
    assert min(roots) >= -1


def test_the_airline_model_and_its_statsmodels_form(airline):
    fit = fc.fit_arma(airline, (0, 1, 1), seasonal_order=(0, 1, 1, 12))
    assert fit.coefficients == pytest.approx(R["airline"]["coefficients"], abs=1e-4)
    assert (len(fit.residuals), str(fit.residuals.index[0])) == (131, "1950-02")
    assert_allclose(fit.to_statsmodels().params[:2], fit.coefficients, atol=1e-3)


def test_subset_lags_and_bad_orders():
    fit = fc.fit_arma(fc.Arma(ma=[0, 0, 0, 0.7]).simulate(2000), (0, 0, [4]))
    assert fit.noise.ma == pytest.approx((0, 0, 0, 0.7), abs=0.05)
    for order, message in [
        ((1,), "must be"),
        ((-1, 0), "at least 0"),
        ((50, 0), "limit"),
        ("ab", "must be"),
    ]:
        with pytest.raises(fc.InputError, match=message):
            fc.fit_arma(fc.Arma().simulate(200), order)


@pytest.mark.parametrize("kind", ["ARIMA", "SARIMAX"])
def test_a_statsmodels_fit_near_10000_loses_its_start_up_residuals(kind, airline):
    with quiet_statsmodels() as tsa:
        fitted = getattr(tsa, kind)(
            10_000 + airline, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)
        ).fit(**({"disp": False} if kind == "SARIMAX" else {}))
    result = fc.portmanteau_test(fitted, lags=24)
    assert (result.residuals, result.df) == (131, 22)
    assert result.statistic == pytest.approx(23.9, abs=1.0)


def test_regressors_and_autoregressions_are_understood():
    x, noise = fc.Arma().simulate(300, seed=1), fc.Arma(ar=[0.6]).simulate(300)
    with quiet_statsmodels() as tsa:
        fits = [
            tsa.ARIMA(5 + 9 * x + noise, exog=x, order=(1, 0, 0)).fit(),
            tsa.AutoReg(5 + noise, 1).fit(),
        ]
    for fitted in fits:
        assert (
            np.corrcoef(as_fit(fitted).residuals[-299:], np.asarray(fitted.resid)[-299:])[0, 1]
            > 0.9999
        )


@pytest.mark.parametrize(
    ("kind", "d", "trend"),
    [
        ("ARIMA", 0, "n"),
        ("ARIMA", 0, "c"),
        ("ARIMA", 0, "ct"),
        ("ARIMA", 1, "t"),
        ("SARIMAX", 0, "c"),
        ("SARIMAX", 0, "ct"),
        ("SARIMAX", 1, "c"),
    ],
)
@pytest.mark.parametrize("regressors", [0, 1])
def test_a_users_fit_keeps_its_mean_drift_and_regressors(kind, d, trend, regressors):
    x = fc.Arma().simulate(300, seed=1)
    z = (
        fc.Arma(ar=[0.5]).simulate(300, seed=2)
        + 5 * (trend != "n")
        + 0.02 * np.arange(300) * (trend == "ct")
    )
    z = (z.cumsum() if d else z) + 2 * x * regressors
    with quiet_statsmodels() as tsa:
        model = getattr(tsa, kind)(z, exog=x if regressors else None, order=(1, d, 0), trend=trend)
        search = {"disp": False, "method": "powell", "maxiter": 500, "ftol": 1e-12}
        fitted = model.fit(**search) if kind == "SARIMAX" else model.fit()
    # The mean and slope are estimated again, and statsmodels stops a little short of them.
    assert_allclose(np.asarray(as_fit(fitted).residuals)[1:], fitted.resid[1 + d :], atol=0.02)


def test_a_curved_trend_is_refused(gnp):
    with quiet_statsmodels() as tsa:
        fitted = tsa.ARIMA(gnp.to_numpy(), order=(1, 0, 0), trend="ctt").fit()
    with pytest.raises(fc.InputError, match="curved"):
        as_fit(fitted)


@pytest.mark.parametrize("seed", range(24, 32))
def test_a_lone_distant_ma_lag_is_fitted_as_a_season(seed):
    z = fc.Arma(ma=[0, 0, 0, -0.8]).simulate(100, seed=seed)
    subset, seasonal = fc.fit_arma(z, (0, [4])), fc.fit_arma(z, (0, 0), seasonal_order=(0, 0, 1, 4))
    assert subset.coefficients == pytest.approx(seasonal.coefficients, abs=1e-6)


def test_least_squares_on_the_unit_circle_is_refused():
    with pytest.raises(fc.InputError, match="unit AR root"):
        fc.fit_arma(np.cumsum(fc.Arma().simulate(200, seed=0) + 0.5), (1, 0), method="css")


def test_standard_errors_scale_with_the_units():
    z = fc.Arma([0.6]).simulate(150)
    usual, large = (fc.fit_arma(z * unit, (1, 0)).to_statsmodels().bse for unit in (1, 1e7))
    assert large / [1e7, 1, 1e14] == pytest.approx(usual, rel=1e-3)
