"""Races for the estimators and the tests built on them. Each pair must first agree."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import fccm_rs as fc
import numpy as np
from arch import unitroot
from fccm_rs.estimation import quiet_statsmodels
from peers import Floats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.vector_ar.vecm import coint_johansen
from timing import Race

_MIXED = fc.Arma(ar=[0.5], ma=[0.3])


def _arima(z: Floats) -> Any:
    with quiet_statsmodels() as tsa:
        return tsa.ARIMA(z, order=(1, 0, 1)).fit(cov_type="none")


def estimation() -> Iterator[Race]:
    z = _MIXED.simulate(200, seed=1)
    ours, theirs = partial(fc.fit_arma, z, (1, 1)), partial(_arima, z)
    assert abs(ours().loglik - theirs().llf) < 1e-3
    yield Race("`fit_arma`, ARMA(1,1), n = 200", ours, "statsmodels ARIMA", theirs)

    fit, series = ours(), fc.Stationary(_MIXED).simulate(200, reps=20).T

    def loop() -> list[Any]:
        return [acorr_ljungbox(_arima(draw).resid, [10]) for draw in series]

    bootstrap = partial(fc.portmanteau_test, fit, lags=10, method="simulate", progress=False)
    work = "Ljung–Box, 999 refits of that model"
    yield Race(work, bootstrap, "a loop over statsmodels", loop, len(series) / 999)


def gaps_and_regressors() -> Iterator[Race]:
    z = np.log(fc.load_example("airline")["passengers"].to_numpy())
    z[[20, 50, 51, 90]] = np.nan
    x = np.c_[np.arange(144) > 70, fc.Arma().simulate(144, seed=1)]

    def sarimax() -> Any:
        with quiet_statsmodels() as tsa:
            model = tsa.SARIMAX(z, x, (0, 1, 1), (0, 1, 1, 12), concentrate_scale=True)
            return model.fit(disp=False, cov_type="none", low_memory=True)

    ours = partial(fc.fit_arma, z, (0, 1, 1), seasonal_order=(0, 1, 1, 12), regressors=x)
    assert np.allclose(ours().coefficients, sarimax().params[2:], atol=2e-3)
    yield Race("the airline model, four gaps, two regressors", ours, "statsmodels SARIMAX", sarimax)


def _arch(test: Any, z: Floats) -> tuple[float, float]:
    result = test(z)
    return result.stat, result.pvalue


def unit_roots() -> Iterator[Race]:
    walk = fc.RandomWalk(fc.Arma(ar=[0.3]))
    entries: list[tuple[str, Any, Any, int]] = [
        ("ADF with lag search, n = 200", fc.adf_test, unitroot.ADF, 200),
        ("ADF with lag search, n = 10⁵", fc.adf_test, unitroot.ADF, 10**5),
        ("Zivot–Andrews, n = 1,000", fc.zivot_andrews_test, unitroot.ZivotAndrews, 1000),
    ]
    for work, ours, peer, nobs in entries:
        z = walk.simulate(nobs, seed=1)
        assert abs(ours(z).statistic - _arch(peer, z)[0]) < 1e-8
        race = Race(work, partial(ours, z), "arch", partial(_arch, peer, z))
        yield race
        if nobs == 200:
            yield replace(race, work=f"{work}, cold", cold=True)

    data = walk.simulate(200, reps=10_000)

    def loop() -> list[tuple[float, float]]:
        return [_arch(unitroot.ADF, column) for column in data.T[:100]]

    batch = partial(fc.batch, "adf", data, progress=False)
    assert np.allclose(batch()["statistic"][:100], np.array(loop())[:, 0])
    yield Race("`batch` ADF, 10,000 series of 200", batch, "a loop over arch", loop, 0.01)

    z = data[:, 0].copy()
    verdict, one = partial(fc.trend_test, z), partial(_arch, unitroot.ADF, z)
    yield Race("`trend_test`, n = 200, whole call", verdict, "ten arch ADF calls", one, 0.1)


def transfer() -> Iterator[Race]:
    x = fc.Arma(ar=[0.6]).simulate(300, seed=1)
    y = 1 + np.convolve(x, [0, 0, 2, -1])[:300] + _MIXED.simulate(300, seed=2)

    def sarimax() -> Any:
        with quiet_statsmodels() as tsa:
            lagged = np.c_[np.ones(297), x[1:-2], x[:-3]]
            return tsa.SARIMAX(y[3:], lagged, order=(1, 0, 1)).fit(disp=False)

    ours = partial(fc.fit_transfer, y, fc.Input(x, 2, 1, 0), (1, 0, 1))
    assert abs(ours().loglik - sarimax().llf) < 1e-3
    work = "`fit_transfer`, two weights, ARMA(1,1) noise, n = 300"
    yield Race(work, ours, "statsmodels SARIMAX", sarimax)


def _matrix_products(data: Floats, lags: int) -> Floats:
    e = data - data.mean(axis=0)
    e /= np.linalg.norm(e, axis=0)
    return np.array([e[: len(e) - k].T @ e[k:] for k in range(lags + 1)])


def multivariate() -> Iterator[Race]:
    rng = np.random.default_rng(1)

    def loop() -> list[Any]:
        return [
            coint_johansen(rng.standard_normal((200, 4)).cumsum(axis=0), 0, 1) for _ in range(200)
        ]

    ours = partial(
        fc.critical_values, "johansen", series=4, nobs=200, lags=1, reps=20_000, progress=False
    )
    work = "Johansen null, 4 series, n = 200, 20,000 draws"
    yield Race(work, ours, "a loop over statsmodels", loop, 0.01)

    var = fc.fit_var(fc.Stationary(fc.Arma([0.5, 0.2])).simulate(200, reps=4), 2)
    bands = partial(var.responses, 10, structural=True, progress=False)
    theirs = partial(var.fitted.irf_errband_mc, orth=True, repl=100, steps=10)
    assert np.allclose(bands().values, var.fitted.orth_ma_rep(10))
    work = "999 bootstrap responses, VAR(2) of 4 series, n = 200"
    yield Race(work, bands, "statsmodels `irf_errband_mc`", theirs, 100 / 999)

    data = rng.standard_normal((2000, 200))
    matrices, products = (
        partial(fc.cross_correlation_matrices, data, 20),
        partial(_matrix_products, data, 20),
    )
    assert np.allclose(matrices().values[-21:], products())
    work = "correlation matrices, 200 series × 2,000 × 20 lags"
    yield Race(work, matrices, "NumPy matrix products", products)
