"""A statsmodels or arch fit is used as it stands, or refused by name."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import fccm_rs as fc
import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from numpy.testing import assert_allclose
from statsmodels.tsa.api import ARIMA, SARIMAX, VAR, VECM, AutoReg
from statsmodels.tsa.deterministic import DeterministicProcess

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:statsmodels")
A = fc.Arma(ar=[0.6]).simulate(200)


def quietly(fit):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit()


def test_regressors_of_one_name_keep_their_own_coefficients():
    x = pd.Series(fc.Arma().simulate(200, seed=1), name="x")
    both = pd.concat([x, x.shift(fill_value=0)], axis=1)
    y = pd.Series(A + both.to_numpy() @ [3, -2])
    twins, apart = (quietly(ARIMA(y, exog, (1, 0, 0)).fit) for exog in (both, both.to_numpy()))
    assert fc.portmanteau_test(twins).pvalue == pytest.approx(fc.portmanteau_test(apart).pvalue)


@pytest.mark.filterwarnings("ignore::fccm_rs.errors.FccmWarning")
def test_a_model_is_forecast_as_it_stands_whatever_its_dates_or_memory():
    dates = pd.DatetimeIndex(pd.bdate_range("2020", periods=201).delete(9))
    held = quietly(
        lambda: ARIMA(pd.Series(A, dates), order=(1, 0, 0)).fit_constrained({"const": 0.4})
    )
    assert fc.forecast(held, 60).mean.iloc[-1] == pytest.approx(0.4)
    lean, full = (
        quietly(lambda low=low: ARIMA(A, order=(1, 0, 0)).fit(low_memory=low))
        for low in (True, False)
    )
    assert_allclose(fc.forecast(lean, 3).upper, full.get_forecast(3).conf_int()[:, 1], rtol=1e-4)
    plain = AutoReg(A, 2, trend="ct").fit()
    assert_allclose(fc.forecast(plain, 3).mean, plain.forecast(3))


def test_what_cannot_be_used_is_refused_by_name():
    differenced = SARIMAX(np.cumsum(A), order=(1, 1, 0), simple_differencing=True).fit(disp=False)
    with pytest.raises(fc.InputError, match="simple_differencing"):
        fc.forecast(differenced)
    terms = DeterministicProcess(pd.RangeIndex(200), order=1)
    with pytest.raises(fc.InputError, match="deterministic="):
        fc.diagnose(quietly(lambda: AutoReg(A, 1, trend="n", deterministic=terms).fit()))


@pytest.mark.parametrize("kind", [np.int64, np.float32])
def test_vector_models_of_any_number_type_are_checked(kind):
    data = np.round(100 * fc.Stationary(fc.Arma([0.5])).simulate(200, reps=2))
    for model in (lambda d: VAR(d).fit(1), lambda d: VECM(d).fit()):
        found, expected = (
            fc.diagnose(model(d), method="asymptotic") for d in (data.astype(kind), data)
        )
        assert found.pvalue == pytest.approx(expected.pvalue, abs=1e-3)


def test_a_fit_that_did_not_converge_is_said(garch):
    stalled = {"minimize_kwargs": {"options": {"maxiter": 1}}}
    fits = [
        quietly(
            lambda: ARIMA(A, order=(2, 0, 2), trend="n").fit(
                method="innovations_mle", method_kwargs=stalled
            )
        ),
        quietly(
            lambda: arch_model(garch).fit(disp="off", options={"maxiter": 1}, show_warning=False)
        ),
    ]
    for fit in fits:
        with pytest.warns(fc.ConvergenceWarning):
            assert "did not converge" in fc.diagnose(fit, reps=99).notes[0]


def test_archs_last_obs_shifts_no_date(garch):
    returns = pd.Series(garch, pd.date_range("2000", periods=2000))
    found = fc.diagnose(arch_model(returns).fit(disp="off", last_obs=1500), reps=99)
    assert found.residuals.index.equals(returns.index[:1500])


def test_start_up_residuals_draw_a_warning(airline):
    fitted = quietly(ARIMA(airline, order=(0, 1, 1), seasonal_order=(0, 1, 0, 12)).fit)
    with pytest.warns(fc.FccmWarning, match="start-up"):
        fc.portmanteau_test(fitted.resid)


def test_threads_leave_the_warning_filters_as_they_were():
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda n: fc.forecast(A[:n]).fitted, range(60, 100)))
    assert warnings.filters == before
