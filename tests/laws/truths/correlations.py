"""The bands of the correlograms, at lags where the true correlation is zero."""

import fccm_rs as fc

from .case import Case
from .claims import band
from .processes import arma, vector_shocks


def bands(correlogram, *lags):
    half_widths = dict(zip(correlogram.lags, correlogram.band, strict=True))
    return {f"lag {lag}": band(correlogram.at(lag), half_widths[lag]) for lag in lags}


def white_noise(rng):
    return bands(fc.acf(arma(rng, 300), 5), 1, 5)


def a_moving_average(rng):
    return bands(fc.acf(arma(rng, 300, ma=[0.8]), 5, band="bartlett"), 2, 5)


def an_autoregression(rng):
    return bands(fc.pacf(arma(rng, 300, [0.7]), 5), 2, 5)


def white_noise_beside_an_autoregression(rng):
    return bands(fc.cross_correlation(arma(rng, 300), arma(rng, 300, [0.7]), 5), -5, 0, 1)


def correlated_white_noises(rng):
    matrices = fc.cross_correlation_matrices(vector_shocks(rng, 300, 2), 3, threads=1)
    return bands(matrices.pair(0, 1), -3, 1)


CASES = [
    Case("acf", white_noise, 500),
    Case("acf", a_moving_average, 500),
    Case("pacf", an_autoregression, 500),
    Case("cross_correlation", white_noise_beside_an_autoregression, 500),
    Case("cross_correlation_matrices CorrelationMatrices.pair", correlated_white_noises, 500),
]
