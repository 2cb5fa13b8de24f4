"""A forecast is the same whatever is asked of it, and heeds what it is told."""

import functools

import fccm_rs as fc
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

both = pytest.mark.parametrize("combine", [False, True])


def real_series():
    yield fc.load_example("nile")["flow"]
    for name in ("airline", "nelson-plosser", "denmark"):
        yield from (column.dropna() for _, column in fc.load_example(name).items())


def test_the_model_and_the_first_step_do_not_depend_on_the_steps():
    for z in real_series():
        one, *longer = (fc.forecast(z, steps) for steps in (1, 7, 24, 60))
        for other in longer:
            assert other.model.name == one.model.name
            assert_allclose(other.to_frame()[:1], one.to_frame(), rtol=1e-10)
    assert round(fc.forecast(next(real_series()), 1).mean.iloc[0]) == 850


@both
@pytest.mark.parametrize("transform", [np.array, np.exp])
def test_a_regressors_later_future_moves_no_earlier_step(transform, combine):
    x, shocks = np.random.default_rng(1).normal(size=(2, 130))
    z = transform(0.1 * x + np.cumsum(0.03 + 0.02 * shocks))
    options = {"regressors": x[:100], "combine": combine}
    short = fc.forecast(z[:100], 2, future=x[100:102], **options)
    long = fc.forecast(z[:100], 30, future=np.r_[x[100:102], 9 * x[102:]], **options)
    assert_allclose(long.to_frame()[:2], short.to_frame(), rtol=1e-10)
    assert short.lower[0] < z[100] < short.upper[0]


def test_the_mean_of_a_log_walk_is_the_log_normals_at_any_level():
    z = 1000 * np.exp(np.cumsum(0.2 * np.random.default_rng(0).normal(size=100)))
    changes = np.diff(np.log(z))
    expected = z[-1] * np.exp(np.arange(1, 25) * (changes.mean() + changes.var() / 2))
    for alpha in (0.05, 0.8):
        ahead = fc.forecast(z, 24, order=(0, 1, 0), transform="log", alpha=alpha)
        assert_allclose(ahead.mean, expected)
    assert ahead.mean[-1] > ahead.upper[-1]


def test_a_chosen_log_models_interval_is_no_narrower_than_its_own():
    z = 1000 * np.exp(np.cumsum(0.2 * np.random.default_rng(0).normal(size=200)))
    ahead = fc.forecast(z, 100, trend="n")
    assert ahead.transform == fc.BoxCox()
    assert (ahead.std_error >= ahead.model.predict(100)[1] * (1 - 1e-9)).all()
    many = fc.forecast_many([z], 100, combine=False, alpha=0.9)
    assert_allclose(many["mean"], fc.forecast(z, 100).mean)


def test_a_mean_that_overflows_is_refused():
    z = np.exp(np.random.default_rng(0).normal(size=50).cumsum())
    with pytest.raises(fc.InputError, match=r"overflows from step \d+ on"):
        fc.forecast(z, 5000, order=(0, 1, 0), trend="n", transform="log")


def test_a_pulse_is_set_aside_with_a_given_order_too():
    z = fc.Arma([0.6]).simulate(100)
    z[97] += 15
    with_gap = np.where(np.arange(100) == 97, np.nan, z)
    ahead = fc.forecast(z, 3, order=(1, 0, 0))
    assert [one.position for one in ahead.outliers] == [97]
    assert_allclose(ahead.mean, fc.fit_arma(with_gap, (1, 0)).predict(3)[0], atol=1e-6)
    kept = fc.forecast(z, 3, order=(1, 0, 0), outliers=None)
    assert_allclose(kept.mean, fc.fit_arma(z, (1, 0)).predict(3)[0])
    with pytest.raises(fc.InputError, match="as it stands"):
        fc.forecast(kept.model, outliers=True)


def test_a_volatility_model_keeps_its_large_shocks_unless_told(garch):
    garch[1000] = 30
    options = {"order": (0, 0, 0), "volatility": "garch"}
    assert fc.forecast(garch, 1, **options).outliers == ()
    assert 1000 in [
        one.position for one in fc.forecast(garch, 1, outliers=True, **options).outliers
    ]


@both
def test_counts_are_never_forecast_below_zero(combine):
    rng = np.random.default_rng(0)
    stopped = np.r_[rng.poisson(100, 36), np.zeros(12)]
    declining = list(rng.poisson(np.linspace(100, 2, 48), (40, 48)))
    ahead = fc.forecast(stopped, 12, period=12, combine=combine)
    assert ahead.to_frame().min(axis=None) == ahead.interval(0.001).min() == 0
    assert (ahead.upper > 0).all()
    rows = fc.forecast_many(declining, 12, period=12, combine=combine)
    assert rows[["mean", "median", "lower"]].min(axis=None) == 0


def test_an_update_keeps_to_zero_and_to_the_model():
    z = np.random.default_rng(0).poisson(np.linspace(100, 2, 48))
    ahead = fc.forecast(z, 12, transform=None)
    assert ahead.mean[-1] == 0
    assert "raised to zero" in ahead.notes[-1]
    own = fc.forecast(ahead.model, 12)
    assert "below zero" in own.notes[-1]
    assert_allclose(ahead.update([9]).mean, own.update([9]).mean.clip(0), atol=1e-8)


@pytest.mark.parametrize("transform", [fc.BoxCox(0, 5000), fc.BoxCox(0.5, 1000)])
def test_a_shifted_transform_that_passes_zero_is_said_to_and_not_called_skewed(transform):
    z = 2000 + np.cumsum(np.random.default_rng(0).normal(-20, 50, 80))
    ahead = fc.forecast(z, 100, order=(0, 1, 0), trend="c", transform=transform)
    assert ahead.median[-1] < 0 < z.min()
    assert "below zero" in ahead.notes[-1]


def test_zero_on_a_transformed_scale_is_no_floor():
    shares = fc.Logit().inverse(np.linspace(3, 0.1, 40) + 0.02 * fc.Arma().simulate(40))
    assert fc.forecast(shares, 12, transform="logit", combine=True).median[-1] < 0.4


def test_counts_with_zeros_take_a_square_root():
    counts = np.random.default_rng(0).poisson(1.5, 200)
    ahead = fc.forecast(counts, 3, order=(0, 0, 0), transform="sqrt")
    assert_allclose(ahead.median, np.sqrt(counts).mean() ** 2)
    assert fc.forecast(counts, 3, transform="sqrt").lower.min() == 0


@pytest.mark.parametrize("order", [None, (1, 0, 0), (0, 1, 1)])
def test_a_backtest_leaves_out_a_dummy_that_is_still_zero(order):
    x, noise = np.random.default_rng(0).normal(size=(2, 80))
    regressors = {"law": np.arange(80) >= 70, "x": x}
    z = 10 * regressors["law"] + x + noise
    past = fc.backtest(z, 1, origins=[60, 70, 75], regressors=regressors, order=order)
    without = fc.backtest(z, 1, origins=[60, 70], regressors=x, order=order)
    assert_allclose(past.errors[:2], without.errors)
    assert abs(past.errors[2, 0]) < 4
    assert past.notes[0].startswith("law is left out at 2 of the 3 origins")
    with pytest.raises(fc.InputError, match="collinear"):
        fc.backtest(z, 1, regressors=[x, 2 * x], order=order)


def test_a_given_model_of_a_short_series_says_that_its_interval_is_narrow():
    z = fc.RandomWalk(fc.Arma(ma=[-0.5])).simulate(200)
    for nobs, is_said in [(20, True), (200, False)]:
        notes = fc.forecast(z[:nobs], 2, order=(0, 1, 1)).notes
        assert any("too narrow" in note for note in notes) == is_said


def test_a_given_volatility_brings_its_law_and_must_be_of_these_residuals(garch):
    fit = fc.fit_arma(garch, (0, 0))
    volatility = fc.fit_volatility(fit, "garch", distribution="t")
    degrees = volatility.fits["garch"].params["nu"]
    ahead = fc.forecast(fit, 1, volatility=volatility, alpha=0.002)
    reach = stats.t.isf(0.001, degrees) * np.sqrt(1 - 2 / degrees)
    assert_allclose(ahead.upper - ahead.mean, reach * ahead.std_error)
    with pytest.raises(fc.InputError, match="for these residuals"):
        fc.forecast(fc.fit_arma(garch[::-1], (0, 0)), volatility=volatility)


@pytest.mark.parametrize("gaps", [[], [57, 58, 59], [0, 56]])
@pytest.mark.parametrize("count", [1, 3])
def test_an_update_is_the_exact_filters_beside_any_gap(gaps, count):
    z = fc.RandomWalk(fc.Arma([0.6], [-0.9])).simulate(63)
    z[gaps] = np.nan
    fit = fc.fit_arma(z[:60], (1, 1, 1))
    ahead = fc.forecast(fit, 6)
    theirs = fit.to_statsmodels().append(z[60 : 60 + count]).get_forecast(6 - count)
    one_by_one = functools.reduce(fc.Forecast.update, z[60 : 60 + count], ahead)
    for updated in (ahead.update(z[60 : 60 + count]), one_by_one):
        assert_allclose(
            [updated.mean, updated.std_error], [theirs.predicted_mean, theirs.se_mean], 1e-4
        )
    assert_allclose(ahead.update(ahead.mean[:count]).mean, ahead.mean[count:])


@pytest.mark.parametrize("regressors", [None, np.cos(np.arange(2007.0))])
def test_a_gap_at_the_end_has_the_changing_variance_too(regressors, garch):
    def errors(gap):
        z = np.r_[np.cumsum(garch), np.full(gap, np.nan)]
        known = (
            {}
            if regressors is None
            else {"regressors": regressors[: len(z)], "future": regressors[len(z) :]}
        )
        return fc.forecast(z, 7 - gap, order=(0, 1, 0), volatility="garch", **known).std_error

    assert_allclose(errors(5), errors(0)[5:], rtol=1e-4)


def test_an_interval_under_volatility_is_not_said_to_allow_for_other_models(garch):
    for volatility, is_said in [(None, True), ("garch", False)]:
        notes = fc.forecast(garch[:300], 1, volatility=volatility).notes
        assert any("other models" in note for note in notes) == is_said


def test_a_falling_line_stops_at_zero_if_it_was_never_below():
    line = np.arange(40.0, 2, -2)
    assert fc.forecast(line, 4).mean.tolist() == [2, 0, 0, 0]
    assert fc.forecast_many([line], 4)["lower"].tolist() == [2, 0, 0, 0]
    assert fc.forecast(line - 5, 2).mean.tolist() == [-3, -5]


def test_a_mean_far_above_its_median_is_advised_against():
    z = np.exp(0.5 * np.random.default_rng(0).normal(size=100).cumsum())
    options = {"order": (0, 1, 0), "trend": "n", "transform": "log"}
    first = int(2 * np.log(2) / np.mean(np.diff(np.log(z)) ** 2)) + 1
    assert f"At step {first} the mean is over twice" in fc.forecast(z, 20, **options).notes[-1]
    assert "twice" not in fc.forecast(z, first - 1, **options).notes[-1]


def test_a_given_order_may_have_a_full_set_of_dummies_and_no_constant():
    dummies = np.eye(4)[np.arange(84) % 4]
    z = dummies[:80] @ [10, 20, 30, 40] + fc.Arma([0.5]).simulate(80)
    z[41] += 20
    known = {"regressors": dummies[:80], "future": dummies[80:]}
    ahead = fc.forecast(z, 4, order=(1, 0, 0), trend="n", transform=None, **known)
    assert [one.position for one in ahead.outliers] == [41]
    assert_allclose(ahead.mean, [10, 20, 30, 40], atol=2)


def test_a_square_root_in_tiny_units_is_refused_or_is_tukeys():
    z = 30 + fc.Arma([0.5]).simulate(60)
    with pytest.raises(fc.InputError, match="loses their digits"):
        fc.forecast(1e-26 * z, 3, transform="sqrt")
    options = {"order": (1, 0, 0), "trend": "n", "transform": fc.Tukey(0.5)}
    usual, tiny = (fc.forecast(values, 3, **options) for values in (z, 1e-26 * z))
    assert_allclose(tiny.to_frame() / 1e-26, usual.to_frame(), rtol=1e-5)


def test_a_power_whose_digits_box_cox_would_lose_is_refused_and_tukeys_serves():
    z = 30 + fc.Arma([0.5]).simulate(60)
    usual = fc.forecast(z, 3, order=(1, 0, 0), transform=fc.BoxCox(-2))
    with pytest.raises(fc.InputError, match=r"loses their digits; use Tukey\(-2\)"):
        fc.forecast(1e6 * z, 3, order=(1, 0, 0), transform=fc.BoxCox(-2))
    large = fc.forecast(1e6 * z, 3, order=(1, 0, 0), transform=fc.Tukey(-2))
    assert_allclose(large.to_frame() / 1e6, usual.to_frame(), rtol=1e-5)


def test_a_negative_powers_stand_in_for_the_mean_stays_near_the_median_that_is_shown():
    z = 1 / (1 + 0.1 * fc.Arma([0.9]).simulate(60))
    ahead = fc.forecast(z, 2000, order=(0, 1, 0), trend="n", transform=fc.BoxCox(-1))
    assert ahead.mean[0] == pytest.approx(z[-1] * (1 + (ahead.std_error[0] * z[-1]) ** 2))
    assert ahead.mean.max() == pytest.approx(2 * z[-1])
    assert "upper 95%  median" in ahead.summary()


def test_a_forecast_past_a_negative_powers_limit_is_refused_with_the_steps_that_serve():
    """The reciprocal falls by 1 a step, and would pass zero between steps 3 and 4."""
    z = 1 / (np.arange(43.5, 3, -1) + 0.01 * fc.Arma().simulate(41))
    options = {"order": (0, 1, 0), "trend": "c", "transform": fc.BoxCox(-1)}
    with pytest.raises(fc.InputError, match=r"infinite at step 4.*steps=3"):
        fc.forecast(z, 6, **options)
    assert_allclose(1 / fc.forecast(z, 3, **options).median, [2.5, 1.5, 0.5], atol=0.05)


@pytest.mark.parametrize("gaps", [[], [50]])
def test_an_interval_with_no_upper_end_is_drawn_to_the_top(gaps):
    z = 1 / (1 + 0.1 * fc.Arma([0.9]).simulate(60))
    z[gaps] = np.nan
    ahead = fc.forecast(z, 200, order=(0, 1, 0), trend="n", transform=fc.BoxCox(-1))
    assert np.isinf(ahead.upper[-1])
    ax = ahead.plot()
    (outline,) = ax.collections[0].get_paths()
    assert outline.vertices.max(axis=0).tolist() == [259, ax.get_ylim()[1]]
