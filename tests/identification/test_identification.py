import fccm_rs as fc
import numpy as np
import pytest
from fccm_rs.correlation import residual_correlogram
from fccm_rs.estimation import quiet_statsmodels
from hypothesis import given, settings
from numpy.testing import assert_allclose
from reference import identification as twin
from strategies import models, seeds

AIRLINE = ((0, 1, 1), (0, 1, 1, 12))


@given(models(2, 0.8), models(2, 0.8))
def test_theory_matches_its_twin(process, model):
    expected = twin.theoretical_ccf(process.polynomials, model.polynomials, 14, terms=2000)
    assert_allclose(fc.theoretical_ccf(process, 14, model).values, expected, atol=1e-7)


@settings(max_examples=25)
@given(models(2, 0.7), models(2, 0.7), seeds)
def test_theory_matches_a_long_simulation(process, model, seed):
    z = process.simulate(400_000, seed=seed)
    parts = [
        residual_correlogram(model.residuals(part)[500:], part, 13).values
        for part in z.reshape(20, -1)
    ]
    error = np.std(parts, axis=0, ddof=1) / np.sqrt(20)
    # t with 19 degrees of freedom over 675 values; the divisor n adds a bias of at most 13/19,500.
    assert (
        np.abs(np.mean(parts, axis=0) - fc.theoretical_ccf(process, 13, model).values)
        < 6 * error + 13 / 19_500
    ).all()


@pytest.mark.parametrize(
    "model",
    [
        fc.Arma(ma=[0, 0, 0, 0.7]),
        fc.Arma(ma=[0, 0, 0, 0.4]),
        fc.Arma(ar=[0, 0, 0, 0.5]),
        fc.Arma(ar=[0.4]),
        fc.Arma(ar=[0.4, -0.2], ma=[-0.7, -0.1]),
        fc.Arma(ar=[1.6, -0.6], seasonal_ar=[0.5, 0.5], period=12),
        fc.Arma(ar=[1]),
        fc.Arma(ma=[0, -0.3]),
    ],
)
def test_the_filters_of_example_2_1_keep_the_spike_at_lag_4(model):
    found = fc.theoretical_ccf(fc.Arma(ma=[0, 0, 0, 0.7]), 16, model)
    assert found.at(4) > 0.15
    assert_allclose(found.values[found.lags > 4], 0, atol=1e-12)


def test_unit_ma_roots_cancel_or_are_refused():
    process, model = fc.Arma([0.5], [-1]), fc.Arma([0.2], [-0.7, -0.3])
    expected = twin.theoretical_ccf(process.polynomials, model.polynomials, 3)
    assert_allclose(fc.theoretical_ccf(process, 3, model).values, expected, atol=1e-9)
    with pytest.raises(fc.InputError, match="no finite variance"):
        fc.theoretical_ccf(fc.Arma([0.5]), 3, fc.Arma(ma=[-1]))


@pytest.mark.parametrize("start", [((1, 1, 1), (1, 1, 1, 12)), ((1, 1, 0), (1, 1, 0, 12)), ()])
def test_the_airline_model_is_the_first_suggestion(airline, start):
    found = fc.identify(airline, *start)
    assert (found.suggestions[0].order, found.suggestions[0].seasonal_order) == AIRLINE
    assert found.chosen == (not start) == ("were chosen" in " ".join(found.summary().split()))


def test_the_airline_reference_values(airline):
    found = fc.identify(airline.to_numpy(), *AIRLINE)
    assert found.adequate
    assert_allclose(
        [found.correlogram.at(k) for k in (0, 1, 12, 13)], [0.835, -0.319, -0.419, 0.156], atol=1e-3
    )
    assert max(abs(found.correlogram.at(-k)) for k in range(1, 14)) < 0.125
    assert fc.identify(found.fitted).pvalue == pytest.approx(found.pvalue, abs=1e-3)
    assert fc.identify(airline.to_numpy(), period=12).model.name == found.model.name


def test_faults_of_differencing_are_flagged(airline):
    seasonal_only = fc.identify(airline, (0, 0, 0), (0, 1, 0, 12))
    assert (seasonal_only.adequate, seasonal_only.underdifferenced) == (False, True)
    assert fc.identify(fc.RandomWalk().simulate(200), (1, 0, 0)).underdifferenced
    assert fc.identify(fc.Arma([0.3]).simulate(200), (0, 1, 1)).overdifferenced
    assert fc.identify(airline, *AIRLINE).notes == ()


def test_a_subset_model_is_suggested_in_words():
    first = fc.identify(fc.Arma(ma=[0, 0, 0, 0.7]).simulate(400), (1, 0, 0)).suggestions[0]
    assert (first.order, first.reason) == ((0, 0, (4,)), "a spike at 4 only")


def test_a_fit_that_did_not_converge_is_reported():
    with quiet_statsmodels() as tsa:
        stalled = tsa.SARIMAX(fc.Arma([0.7], [0.5]).simulate(200), order=(2, 0, 2)).fit(
            maxiter=1, disp=False
        )
    with pytest.warns(fc.ConvergenceWarning):
        found = fc.identify(stalled)
    assert not found.converged
    assert "did not converge" in found.summary()


@pytest.mark.parametrize(
    "noise",
    [
        fc.Arma([0.5]),
        fc.Arma([0.9]),
        fc.Arma(ma=[0.5]),
        fc.Arma([0.7], [0.4]),
        fc.Arma(ma=[-0.4], seasonal_ma=[-0.6], period=12),
    ],
)
def test_a_right_model_is_rejected_3_to_7_percent_of_the_time(noise):
    rates = fc.rejection_rates(
        "fccm", fc.Stationary(noise), nobs=[100, 300], alpha=0.05, reps=8_000
    )
    assert ((rates.value > 0.03) & (rates.value < 0.07)).all()


def test_the_trend_diagnostic_finds_each_pattern(gnp):
    line, walk = (
        fc.trend_diagnostic(process.simulate(2000))
        for process in (fc.LinearTrend(), fc.RandomWalk())
    )
    assert (line.conclusion, walk.conclusion, fc.trend_diagnostic(gnp).conclusion) == (
        "linear trend",
        "random walk",
        "neither",
    )
    tolerance = 4.5 * np.sqrt(1.5 / 2000)
    assert_allclose([line.random_walk.at(k) for k in (-1, 0, 1)], [-0.5, 1, -0.5], atol=tolerance)
    assert_allclose(line.linear_trend.values, line.patterns["linear trend"], atol=tolerance)
    assert_allclose(walk.random_walk.values, walk.patterns["random walk"], atol=tolerance)
