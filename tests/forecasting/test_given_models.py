"""Forecasts from given coefficients, updates, backcasts, and comparisons on held-out values."""

import fccm_rs as fc
import numpy as np
import pytest
from numpy.testing import assert_allclose

NILE = fc.load_example("nile").iloc[:, 0]


def test_the_textbooks_example_3_10():
    ahead = fc.forecast_with(fc.Arma([2.5, -2, 0.5]), [-1, 2, 1], 6, constant=2, variance=1)
    h = np.arange(2, 8)  # the last of the values given is the forecast one step ahead
    assert_allclose(ahead.mean, 18 - 11 * h - 16 / 2**h + 2 * h**2, atol=1e-9)
    assert_allclose(ahead.std_error[:2] ** 2, [1, 1 + 2.5**2])


def test_an_update_is_statsmodels_forecast_with_the_new_values_appended():
    z = NILE.to_numpy(float)
    fit = fc.fit_arma(z[:98], (1, 1, 1))
    updated = fc.forecast(fit, 5).update(z[98:])
    theirs = fit.to_statsmodels().append(z[98:]).get_forecast(3)
    assert_allclose(updated.mean, theirs.predicted_mean, 1e-5)
    assert_allclose(updated.std_error, theirs.se_mean, 1e-4)
    dated = fc.forecast(fc.fit_arma(NILE, (1, 0)), 3)
    assert dated.update(900).mean.index.equals(dated.mean.index[1:])
    with pytest.raises(fc.InputError, match="from 1 to 2"):
        dated.update([1, 2, 3])


def test_the_textbooks_backcast_in_table_3_2():
    model, z = fc.Arma(ma=[-0.6]), [-1, -3, -2, 4, 7, -6, 7, 5, 10, -1]
    assert_allclose(model.backcast(z, 2), [0, 0.95], atol=0.005)
    # The table rounds each shock to two decimals, which moves its square by 0.01 times itself.
    assert model.sum_of_squares(z) == pytest.approx(510.50, abs=0.01 * 60)


def test_a_fits_backcasts_are_statsmodels_estimates_of_missing_first_values():
    fit = fc.fit_arma(NILE.to_numpy(float), (1, 1))
    padded = fit.to_statsmodels().apply(np.r_[np.full(3, np.nan), NILE])
    smoothed = padded.get_prediction(0, 2, information_set="smoothed")
    assert_allclose(fit.backcast(3), [smoothed.predicted_mean, smoothed.se_mean], 1e-6)


def test_held_out_errors_are_those_of_statsmodels_fits():
    data = fc.load_example("series-m").diff().dropna()
    models = {f"VAR({p})": lambda y, h, p=p: fc.fit_var(y, p).forecast(h) for p in (1, 4)}
    found = fc.compare_forecasts(data, 2, models)
    y = data.to_numpy()
    errors = [y[t : t + 2] - fc.fit_var(y[:t], 4).fitted.forecast(y[:t], 2) for t in found.origins]
    assert_allclose(found.mse[1], np.mean(np.square(errors), axis=(0, 1)))
    assert found.best["sales"] == "VAR(4)"
    assert found.pvalues[1, 1] < 0.05
    assert "cannot tell" in fc.compare_forecasts(data, 6, models, origins=1).verdict()
    with pytest.raises(fc.InputError, match="shape"):
        fc.compare_forecasts(data, 2, {"short": lambda y, h: [0, 0]})


def test_forecasts_are_matched_to_their_series_by_name():
    data = fc.load_example("series-m").diff().dropna()
    models = {
        "as given": lambda y, h: fc.fit_var(y, 1).forecast(h),
        "swapped": lambda y, h: fc.fit_var(y.iloc[:, ::-1], 1).forecast(h),
        "a swapped frame": lambda y, h: fc.fit_var(y, 1).forecast(h).mean.iloc[:, ::-1],
    }
    mse = fc.compare_forecasts(data, 1, models).mse
    assert_allclose(mse[1:], [mse[0]] * 2)
