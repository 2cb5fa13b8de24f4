import fccm_rs as fc
import numpy as np
import pytest
from arch import arch_model, univariate
from arch.data import nasdaq, sp500
from fccm_rs.forecasting import _arch, _likelihood
from numpy.testing import assert_allclose
from reference import volatility as twin
from scipy.optimize import minimize

MODELS = ["arch", "garch", "igarch", "egarch", "tarch", "parch"]
RETURNS = np.log(sp500.load()["Adj Close"]).diff()["2009-03-03":"2014-12-31"]


def test_the_benchmark_of_fiorentini_calzolari_and_panattoni(real):
    fit = fc.fit_garch(real("dem_gbp"))
    estimates = [fit.params[name] for name in ("omega", "alpha[1]", "beta[1]")]
    assert_allclose(estimates, [0.010761, 0.153134, 0.805974], rtol=0, atol=2e-6)
    assert fit.loglik == pytest.approx(-1106.608, abs=5e-4)
    alone = fc.fit_volatility(fit.residuals, "garch")
    assert_allclose(alone.deviation, fit.deviation, 1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_a_fit_is_the_maximum_of_the_likelihood_that_starts_from_the_sample_variance(model, real):
    z = real("dem_gbp")[:400]
    fit = fc.fit_garch(z, model=model)
    assert fit.loglik == pytest.approx(twin.loglik(model, fit.params, z), abs=1e-8)
    variances = twin.variances(model, fit.params, z - fit.params["constant"])
    assert_allclose(np.r_[fit.deviation**2, fit.variances(1)], variances)

    names = [name for name in fit.params if (model, name) != ("igarch", "beta[1]")]
    names = [name for name in names if np.isfinite(fit.std_errors[name])]

    def loss(move):
        moved = zip(names, move, strict=True)
        params = fit.params | {k: fit.params[k] + step * fit.std_errors[k] for k, step in moved}
        return -twin.loglik(model, params, z)

    nearby = [(-0.1, 0.1)] * len(names)
    assert -minimize(loss, np.zeros(len(names)), bounds=nearby).fun < fit.loglik + 1e-4


def test_an_optimiser_that_stops_short_is_sent_on_or_refused(real, monkeypatch):
    z = real("dem_gbp")
    monkeypatch.setattr(_likelihood, "_ITERATIONS", 5)
    assert fc.fit_garch(z).loglik == pytest.approx(-1106.608, abs=5e-4)
    monkeypatch.setattr(_likelihood, "_ITERATIONS", 1)
    monkeypatch.setattr(_likelihood, "_ROUNDS", 1)
    with pytest.raises(fc.InputError, match="did not converge"):
        fc.fit_garch(z)
    with pytest.warns(fc.ConvergenceWarning, match="GARCH .* left out: the search did not"):
        assert list(fc.fit_volatility(z, "garch").fits) == ["constant"]


@pytest.mark.parametrize("rounding", [0, 1e-15, 1e-13, 1e-11])
def test_rounding_does_not_decide_an_egarch_of_a_short_series(rounding):
    def series(seed):
        return np.random.default_rng(seed).standard_t(5, 60) * (1 + rounding * np.cos(range(60)))

    fit = fc.fit_garch(series(6), model="egarch", trend="n")
    assert fit.loglik == pytest.approx(twin.loglik("egarch", fit.params, series(6)))
    assert fit.bic == pytest.approx(199.15, abs=0.005)
    with pytest.raises(fc.InputError, match="its α falls to zero"):
        fc.fit_garch(series(13), model="egarch", trend="n")


def test_the_textbooks_example_4_1(monkeypatch):
    """Capa (2015), Table 4.10. EViews does not centre |u|, and starts from a smoothed variance."""
    printed = [-0.060381, -0.662879, -0.110414, 0.334526, -0.213870, 0.946505]
    errors = [0.019660, 0.071336, 0.055841, 0.059085, 0.018972, 0.006513]

    def refit():
        fit = fc.fit_garch(RETURNS, 2, 1, model="egarch", order=(0, [25]), trend="n")
        params = dict(fit.params)
        params["omega"] -= (params["alpha[1]"] + params["alpha[2]"]) * np.sqrt(2 / np.pi)
        return np.abs(np.subtract(list(params.values()), printed) / errors).max(), fit.loglik

    assert refit()[0] < 1 / 2
    monkeypatch.setattr(_arch.EGARCH, "backcast", univariate.EGARCH.backcast)
    farthest, loglik = refit()
    assert farthest < 1 / 4
    assert loglik == pytest.approx(4840.887, abs=0.5)


@pytest.mark.parametrize(
    ("model", "options"),
    [("garch", {"p": 2}), ("tarch", {"p": 2, "o": 1}), ("arch", {"p": 2, "vol": "ARCH"})],
)
def test_a_joint_fit_is_that_of_arch_in_any_units(model, options):
    fit = fc.fit_garch(100 * RETURNS, 2, 1, model=model, order=(2, 0), distribution="t")
    peer = arch_model(100 * RETURNS, mean="AR", lags=2, dist="t", **options)
    theirs = peer.fit(disp="off", backcast=np.mean(fit.residuals**2), tol=1e-10)
    assert fit.loglik == pytest.approx(theirs.loglikelihood, abs=1e-3)
    assert_allclose(list(fit.params.values()), theirs.params, 5e-3, 1e-3)
    ahead, expected = fit.forecast(4), theirs.forecast(horizon=4)
    assert_allclose(ahead.mean, expected.mean.iloc[-1], atol=1e-3)
    assert_allclose(ahead.std_error**2, expected.variance.iloc[-1], 3e-3)
    small = fc.fit_garch(RETURNS, 2, 1, model=model, order=(2, 0), distribution="t")
    assert small.params["omega"] == pytest.approx(fit.params["omega"] / 1e4, 1e-3)
    assert small.std_errors["omega"] == pytest.approx(fit.std_errors["omega"] / 1e4, 0.01)
    # TARCH has an α on its bound here, across which arch takes the curvature too.
    if model != "tarch":
        assert fit.std_errors["omega"] == pytest.approx(theirs.std_err["omega"], 0.05)


def test_igarch_has_an_intercept_and_the_best_likelihood_on_its_line():
    fit = fc.fit_garch(100 * RETURNS, model="igarch")
    mean, omega, alpha, beta = fit.params.values()
    assert omega > 0
    assert alpha + beta == pytest.approx(1)
    assert_allclose(np.diff(fit.variances(4)), omega)

    def loglik(omega, alpha):
        params = {"constant": mean, "omega": omega, "alpha[1]": alpha}
        return twin.loglik("igarch", params, 100 * RETURNS.to_numpy())

    assert loglik(omega, alpha) == pytest.approx(fit.loglik, abs=1e-6)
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


def test_a_parch_is_never_left_on_a_spike():
    """On this noise the search drives δ to its bound, where each zero shock makes a maximum."""
    try:
        params = fc.fit_garch(np.random.default_rng(2).normal(size=300), model="parch").params
        is_sound = params["delta"] >= 0.3 or params["alpha[1]"] < 1e-4
    except fc.InputError as refusal:
        is_sound = "its power falls towards zero" in str(refusal)
    assert is_sound


def test_egarchs_mean_has_its_standard_error_on_a_kink():
    """The maximum often makes one shock exactly zero, where |z| has no second derivative."""
    on_a_kink = 0
    for z in fc.Stationary(innovations=fc.Innovations(garch=(0.2, 0.7))).simulate(500, reps=12).T:
        fit = fc.fit_garch(z, model="egarch")
        on_a_kink += np.abs(fit.residuals).min() < 1e-5
        weighted_mean_error = np.sum(fit.deviation**-2) ** -0.5
        assert 2 / 3 < fit.std_errors["constant"] / weighted_mean_error < 3 / 2
    assert on_a_kink


@pytest.mark.parametrize(
    ("larger", "smaller", "on_bound"),
    [({"q": 2}, {}, "beta[2]"), ({"p": 2}, {}, "alpha[2]"), ({}, {"model": "arch"}, "beta[1]")],
)
def test_an_estimate_on_its_bound_leaves_the_errors_of_the_model_without_it(
    larger, smaller, on_bound
):
    process = fc.Stationary(innovations=fc.Innovations(garch=(0.3, 0 if smaller else 0.5)))
    fits = [(z, fc.fit_garch(z, **larger)) for z in process.simulate(600, reps=8).T]
    held = [(z, fit) for z, fit in fits if fit.params[on_bound] == 0]
    assert held
    for z, fit in held:
        expected = fc.fit_garch(z, **smaller).std_errors | {on_bound: np.nan}
        assert fit.std_errors == pytest.approx(expected, rel=0.02, nan_ok=True)


def test_a_variance_that_falls_do_not_raise_is_said_to_be_on_its_bound():
    z, variance = fc.Arma().simulate(2000), 1.0
    for t in range(len(z)):
        z[t] *= np.sqrt(variance)
        variance = (0.2 + 0.5 * z[t] ** 2 if z[t] > 0 else 0.2 / (1 + z[t] ** 2)) + 0.5 * variance
    fit = fc.fit_garch(z, model="tarch")
    assert fit.params["alpha[1]"] == pytest.approx(-fit.params["gamma[1]"], abs=1e-8)
    assert fit.std_errors["alpha[1]"] == pytest.approx(fit.std_errors["gamma[1]"])
    for result in (fit, fc.fit_volatility(z, "tarch")):
        assert "α + γ is at its bound of 0" in result.summary()
    assert "α + γ" not in fc.fit_garch(-z, model="tarch").summary()


def test_standard_errors_hold_their_level():
    truth = {"constant": 0, "alpha[1]": 0.2, "beta[1]": 0.7}
    process = fc.Stationary(innovations=fc.Innovations(garch=(0.2, 0.7)))
    fits = [fc.fit_garch(z) for z in process.simulate(1500, reps=60).T]
    for name, value in truth.items():
        ratios = [(fit.params[name] - value) / fit.std_errors[name] for fit in fits]
        # The root mean square of n standard normal values has a deviation of 1/√(2n).
        assert np.sqrt(np.mean(np.square(ratios))) == pytest.approx(1, abs=3.5 / np.sqrt(120))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("unit", "origin"), [(1e-60, 0), (1e60, 3e60), (1, 1e6)])
def test_estimates_follow_a_change_of_scale_and_origin(model, unit, origin, real):
    z = real("dem_gbp")[:500]
    usual, moved = (fc.fit_garch(y, model=model, order=(1, 0)) for y in (z, origin + unit * z))
    expected = dict(usual.params)
    expected["constant"] = unit * expected["constant"] + origin * (1 - moved.params["ar1"])
    if model == "egarch":
        expected["omega"] += (1 - moved.params["beta[1]"]) * np.log(unit**2)
    else:
        expected["omega"] *= unit ** moved.params.get("delta", 2)
    assert_allclose(list(moved.params.values()), list(expected.values()), 2e-3)
    assert moved.std_errors["alpha[1]"] == pytest.approx(usual.std_errors["alpha[1]"], 0.01)
    assert 0 < moved.std_errors["omega"] < np.inf
    assert moved.loglik == pytest.approx(usual.loglik - 499 * np.log(unit), abs=1e-4)
    assert_allclose((moved.forecast(3).upper - origin) / unit, usual.forecast(3).upper, 1e-3)


WHITE = np.random.default_rng(0).normal(size=200)


@pytest.mark.parametrize("function", [fc.fit_garch, fc.fit_volatility])
@pytest.mark.parametrize(
    ("z", "cause"),
    [
        (1e200 * WHITE, "change its units"),
        (1e-200 * WHITE, "change its units"),
        (np.r_[WHITE, np.nan], "missing value"),
        (np.ones(200), "constant"),
        (WHITE[:49], "at least 50"),
        ("returns", "text"),
    ],
)
def test_a_bad_series_is_refused_with_its_cause(function, z, cause):
    with pytest.raises(fc.InputError, match=cause):
        function(z)


def test_options_that_cannot_be_honoured_are_refused():
    with pytest.raises(fc.InputError, match="41, above the limit of 40"):
        fc.fit_garch(WHITE, order=(41, 0))
    with pytest.raises(fc.InputError, match="no lags of the variance"):
        fc.fit_garch(WHITE, 1, 2, model="arch")
    with pytest.raises(fc.InputError, match="no lags of the variance"):
        fc.fit_volatility(WHITE, "arch", order=(1, 1))
    for trend in ("n", "c"):
        with pytest.raises(fc.InputError, match="exactly, so it has no shocks"):
            fc.fit_garch(np.arange(100.0) ** 2, order=(0, 2, 0), trend=trend)


def test_shocks_of_one_size_have_a_constant_variance():
    assert fc.fit_volatility(np.sign(WHITE), "arch").best == "constant"


def test_the_threshold_model_lets_a_rise_count_for_more_than_one():
    truth = {"omega": 0.5, "alpha[1]": 1.4, "gamma[1]": -1.3, "beta[1]": 0.05}
    shocks, variance = fc.Arma().simulate(4000), 1.0
    for t, shock in enumerate(shocks):
        shocks[t] = shock * np.sqrt(variance)
        variance = twin.next_variance("tarch", truth, shocks[t], variance)
    fit = fc.fit_garch(shocks, model="tarch")
    assert all(abs(fit.params[k] - value) < 3.5 * fit.std_errors[k] for k, value in truth.items())


def test_shocks_that_have_a_mean_draw_a_warning():
    with pytest.warns(fc.FccmWarning, match=r"theirs makes up 5\d% of their mean square"):
        fc.fit_volatility(1 + WHITE, "arch")
