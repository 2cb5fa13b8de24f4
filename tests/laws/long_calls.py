"""For each public function, a call that would take seconds or hours: what Ctrl-C must stop.

Each entry makes its data and returns the call. `benches/interrupts.py` times the same calls.
"""

from functools import partial

import fccm_rs as fc
import numpy as np
from fccm_rs.estimation import quiet_statsmodels

# SciPy does not survive an interrupted import, so what the calls would load is loaded first.
with quiet_statsmodels():
    import arch  # noqa: F401

MANY = 10**7


def noise(*shape):
    return np.random.default_rng(shape).normal(size=shape)


def walk(*shape):
    return noise(*shape).cumsum(axis=0)


def spiky(nobs):
    z = 100 + noise(nobs)
    z[::50] += 30
    return z


def fit():
    return fc.fit_arma(noise(2000), (1, 1))


def long_model():
    return fc.Arma(ar=np.full(2000, 1e-4))


def of(function, *makers, **options):
    """The call of `function` on what the `makers` give. A plain value stands for itself."""
    return lambda: partial(
        function, *(one() if callable(one) else one for one in makers), **options
    )


def of_method(make_owner, name, *makers, **options):
    return lambda: of(getattr(make_owner(), name), *makers, **options)()


def data(make, *shape):
    return partial(make, *shape)


def _simulated(test, **options):
    return of(test, data(walk, 2000), reps=MANY, **options)


def _with_many_lags(test):
    return of(test, data(walk, 10**6), lags=1000)


def _var():
    return fc.fit_var(noise(2000, 20), 4)


def _median(rows):
    return np.median(rows, axis=1)


_STUDY = {"nobs": 5000, "reps": 10**9, "tests": ["ta"], "processes": ["random-walk"]}

LONG_CALLS = {
    "adf_test": _simulated(fc.adf_test, method="bootstrap"),
    "backtest": of(fc.backtest, data(spiky, 20_000), 1, origins=100),
    "batch": of(fc.batch, "trend", data(walk, 5000, 4), reps=10**6),
    "breitung_test": _simulated(fc.breitung_test, method="simulate"),
    "choose_lags": of(fc.choose_lags, data(noise, 20_000, 20), 40),
    "chow_test": of(fc.chow_test, fit, 1000, reps=MANY),
    "compare_forecasts": of(fc.compare_forecasts, data(spiky, 20_000), origins=100),
    "critical_values": of(fc.critical_values, "ta", nobs=5000, reps=10**10, progress=False),
    "dfgls_test": _simulated(fc.dfgls_test, method="bootstrap"),
    "diagnose": of(fc.diagnose, fit, reps=10**6),
    "distributed_lag": of(fc.distributed_lag, data(walk, 20_000), data(noise, 20_000), max_lag=500),
    "engle_granger_test": of(fc.engle_granger_test, data(walk, 20_000, 40)),
    "find_breaks": _simulated(fc.find_breaks),
    "find_outliers": of(fc.find_outliers, data(spiky, 20_000), (1, 1)),
    "fit_arma": of(fc.fit_arma, data(noise, 5000), (15, 15)),
    "fit_garch": of(fc.fit_garch, data(noise, 10**6), 5, 5, model="egarch"),
    "fit_local_trend": of(fc.fit_local_trend, data(walk, 100_000), slope=True),
    "fit_transfer": of(fc.fit_transfer, data(walk, 20_000), data(noise, 20_000), (8, 1, 8)),
    "fit_var": of(fc.fit_var, data(noise, 20_000, 30), 30),
    "fit_varma": of(fc.fit_varma, data(noise, 5000, 3), (2, 2)),
    "fit_vecm": of(fc.fit_vecm, data(walk, 20_000, 30), 2, 30),
    "fit_volatility": of(fc.fit_volatility, data(noise, 10**6)),
    "forecast": of(fc.forecast, data(spiky, 50_000), 1),
    "forecast_many": of(fc.forecast_many, lambda: [noise(50), spiky(50_000)], 1, threads=2),
    "forecast_with": of(fc.forecast_with, long_model, data(noise, 3 * 10**6)),
    "fractional_order": of(fc.fractional_order, data(walk, 1000), reps=10**6),
    "gaussian_arma_test": _simulated(fc.gaussian_arma_test, order=(1, 1, 1)),
    "granger_test": of(fc.granger_test, data(noise, 2000, 2), 0, 1, method="simulate", reps=MANY),
    "hegy_test": of(fc.hegy_test, data(walk, 5000), 52),
    "identify": of(fc.identify, data(walk, 500_000), period=12),
    "iterated_gls": of(fc.iterated_gls, data(walk, 500_000), data(noise, 500_000), ar=200),
    "johansen_test": of(fc.johansen_test, data(walk, 2000, 5), method="simulate", reps=10**6),
    "kpss_test": _simulated(fc.kpss_test, method="simulate"),
    "lee_strazicich_test": of(fc.lee_strazicich_test, data(walk, 240), lags=20),
    "monte_carlo_test": of(
        fc.monte_carlo_test, data(walk, 2000), lambda: _median, fc.RandomWalk, reps=MANY
    ),
    "nested_variance_test": _simulated(fc.nested_variance_test, order=(1, 1, 0), larger=(2, 1, 1)),
    "null_distribution": of(fc.null_distribution, "ta", nobs=5000, reps=10**9, progress=False),
    "periodogram": of(fc.periodogram, data(noise, 10**6), bandwidth=20_000),
    "perron_test": of(fc.perron_test, data(walk, 2000), 1000, reps=MANY),
    "portmanteau_test": of(fc.portmanteau_test, fit, method="simulate", reps=MANY),
    "pp_test": _simulated(fc.pp_test, method="simulate"),
    "prewhiten": of(fc.prewhiten, data(noise, 5000), data(walk, 5000), (15, 0, 15)),
    "prune": of(fc.prune, lambda: fc.fit_arma(noise(100_000), (30, 0))),
    "qmin_test": _simulated(fc.qmin_test, order=(1, 1), method="bootstrap"),
    "rejection_rates": of(
        fc.rejection_rates, "trend", fc.RandomWalk, nobs=5000, draws=9999, progress=False
    ),
    "report": of(fc.report, data(spiky, 50_000)),
    "reproduce": of(fc.reproduce, progress=False),
    "run_study": of(fc.run_study, _STUDY, progress=False),
    "sims_test": of(fc.sims_test, data(noise, 100_000, 2), 0, 1, lags=300),
    "spectral_test": of(fc.spectral_test, fit, "fan-zhang", reps=10**6),
    "spectral_variance_test": _simulated(fc.spectral_variance_test, order=(1, 1, 1)),
    "ta_test": _simulated(fc.ta_test, method="simulate"),
    "theoretical_ccf": of(fc.theoretical_ccf, long_model, 3 * 10**6),
    "tmin_test": _simulated(fc.tmin_test, method="simulate"),
    "trend_test": of(fc.trend_test, data(walk, 2000), reps=10**6),
    "unit_root_sequence": of(fc.unit_root_sequence, data(walk, 100_000)),
    "adf_regression": of(fc.adf_regression, data(walk, 100_000), lags=300),
    "weak_exogeneity_test": of(
        fc.weak_exogeneity_test, lambda: fc.johansen_test(walk(2000, 3)), 0, rank=1, reps=MANY
    ),
    "zivot_andrews_test": _with_many_lags(fc.zivot_andrews_test),
    "Arma.simulate": of_method(long_model, "simulate", MANY),
    "Arma.residuals": of_method(long_model, "residuals", data(noise, MANY)),
    "Arma.psi": of_method(long_model, "psi", MANY),
    "Arma.pi": of_method(lambda: fc.Arma(ma=long_model().ar), "pi", MANY),
    "Arma.filter": of_method(long_model, "filter", data(noise, MANY)),
    "Arma.acf": of_method(long_model, "acf", MANY),
    "Arma.autocovariances": of_method(long_model, "autocovariances", MANY),
    "Arma.backcast": of_method(long_model, "backcast", data(noise, 3 * 10**6), 1),
    "Arma.spectrum": of_method(long_model, "spectrum", data(noise, 10**6)),
    "Arma.sum_of_squares": of_method(long_model, "sum_of_squares", data(noise, 3 * 10**6)),
    "Process.simulate": of_method(
        lambda: fc.Stationary(long_model()), "simulate", 10**4, reps=5000
    ),
    "RegressionFit.forecast": of_method(_var, "forecast", 10, method="bootstrap", reps=10**5),
    "VectorFit.responses": of_method(_var, "responses", 100),
    "VectorFit.variance_shares": of_method(_var, "variance_shares", 100),
    "cross_correlation_matrices": of(fc.cross_correlation_matrices, data(noise, 20_000, 1000)),
    "integration_order": of(fc.integration_order, data(walk, 500_000), period=12),
}

_REASONS = {
    "it makes a few passes over its data, each as quick as a NumPy operation": """
        acf pacf cross_correlation yule_walker variance_inflation fractional_difference
        trend_diagnostic Arma.pacf Transform.__call__ Transform.inverse Transform.mean
        ArimaFit.predict ArimaFit.backcast
    """,
    "its work is in Python, in steps that are each short": """
        choose_box_cox read_frame read_series load_table JohansenResult.vecm
        Forecast.update GarchFit.forecast GarchFit.variances Volatility.variances
        VarmaFit.forecast TransferFit.forecast
    """,
    "it reads or stores a few numbers": """
        load_example simd_backend Arma Arma.equation Anscombe BoxCox Logit Tukey Break Innovations
        LevelShift LinearTrend LocalTrend RandomWalk SeasonalWalk Stationary Input Input.pulse
        Input.step Correlogram.at CorrelationMatrices.pair Forecast.interval VectorForecast.interval
        VectorFit.structural_form TransferFit.conf_int TransferFunction.impulse_response
        TransferFunction.step_response NullDistribution.pvalue NullDistribution.interval
        NullDistribution.critical_value Surface.at Surface.values Study.save Table.at Table.join
        Table.save Table.fit_surface
    """,
}
EXEMPT = {name: reason for reason, names in _REASONS.items() for name in names.split()}
"""What has no long call, and why."""
