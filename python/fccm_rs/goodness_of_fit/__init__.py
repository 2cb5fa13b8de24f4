"""Tests of whether a fitted ARIMA model is right."""

from ._advice import ARCH_ADVICE, MEAN_ADVICE, NORMALITY_ADVICE, root_notes
from ._checks import FitTest, FitTestResult, fitted_process, model_of, observe, refitting
from ._chow import ChowBreakpoint, ChowForecast, chow_test
from ._diagnosis import Diagnosis, by_draws, by_pvalues, failures
from ._gaussian_arma import GaussianArma, gaussian_arma_test
from ._nested_variance import NestedVariance, nested_variance_test
from ._periodogram import Periodogram, periodogram
from ._portmanteau import PORTMANTEAU, default_lags, portmanteau_test, too_few_lags
from ._spectral import SPECTRAL, SpectralTestResult, spectral_test
from ._spectral_variance import SpectralVariance, spectral_variance_test

TESTS = (
    *PORTMANTEAU.values(),
    *SPECTRAL.values(),
    GaussianArma,
    SpectralVariance,
    NestedVariance,
    ChowBreakpoint,
    ChowForecast,
)
