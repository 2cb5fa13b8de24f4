"""Is the trend stochastic or deterministic, and is the model right?

Importing the package loads NumPy and the Rust extension. Each public name loads its own module,
and whatever that needs, on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy  # noqa: F401  (the extension borrows its arrays)

from ._core import __version__ as __version__
from ._core import simd_backend as simd_backend

if TYPE_CHECKING:
    from .arma import Arma as Arma
    from .correlation import Correlogram as Correlogram
    from .correlation import acf as acf
    from .correlation import cross_correlation as cross_correlation
    from .correlation import pacf as pacf
    from .errors import AutocorrelationWarning as AutocorrelationWarning
    from .errors import ConvergenceWarning as ConvergenceWarning
    from .errors import FccmWarning as FccmWarning
    from .errors import FeedbackWarning as FeedbackWarning
    from .errors import InputError as InputError
    from .errors import SizeWarning as SizeWarning
    from .estimation.fit import ArimaFit as ArimaFit
    from .estimation.fit import fit_arma as fit_arma
    from .examples import load_example as load_example
    from .forecasting.box_cox import BoxCoxChoice as BoxCoxChoice
    from .forecasting.box_cox import choose_box_cox as choose_box_cox
    from .forecasting.forecast import ArimaForecast as ArimaForecast
    from .forecasting.forecast import forecast as forecast
    from .forecasting.result import Forecast as Forecast
    from .forecasting.transforms import Anscombe as Anscombe
    from .forecasting.transforms import BoxCox as BoxCox
    from .forecasting.transforms import Logit as Logit
    from .forecasting.transforms import Transform as Transform
    from .forecasting.transforms import Tukey as Tukey
    from .forecasting.volatility import Volatility as Volatility
    from .forecasting.volatility import fit_volatility as fit_volatility
    from .goodness_of_fit.checks import FitTestResult as FitTestResult
    from .goodness_of_fit.diagnose import diagnose as diagnose
    from .goodness_of_fit.diagnosis import Diagnosis as Diagnosis
    from .goodness_of_fit.portmanteau import portmanteau_test as portmanteau_test
    from .goodness_of_fit.rivera import gaussian_arma_test as gaussian_arma_test
    from .goodness_of_fit.rivera import nested_variance_test as nested_variance_test
    from .goodness_of_fit.rivera import spectral_variance_test as spectral_variance_test
    from .goodness_of_fit.spectral import Periodogram as Periodogram
    from .goodness_of_fit.spectral import SpectralTestResult as SpectralTestResult
    from .goodness_of_fit.spectral import periodogram as periodogram
    from .goodness_of_fit.spectral import spectral_test as spectral_test
    from .goodness_of_fit.stability import chow_test as chow_test
    from .html_report import SeriesReport as SeriesReport
    from .html_report import report as report
    from .identification.identify import Identification as Identification
    from .identification.identify import identify as identify
    from .identification.suggestions import Suggestion as Suggestion
    from .identification.theory import theoretical_ccf as theoretical_ccf
    from .identification.trend import TrendDiagnostic as TrendDiagnostic
    from .identification.trend import trend_diagnostic as trend_diagnostic
    from .multivariate.causality import granger_test as granger_test
    from .multivariate.causality import sims_test as sims_test
    from .multivariate.engle_granger import engle_granger_test as engle_granger_test
    from .multivariate.exogeneity import weak_exogeneity_test as weak_exogeneity_test
    from .multivariate.johansen import JohansenResult as JohansenResult
    from .multivariate.johansen import johansen_test as johansen_test
    from .multivariate.matrices import CorrelationMatrices as CorrelationMatrices
    from .multivariate.matrices import cross_correlation_matrices as cross_correlation_matrices
    from .multivariate.result import SystemTestResult as SystemTestResult
    from .reading.sheet import read_series as read_series
    from .reproduction.compare import Reproduction as Reproduction
    from .reproduction.compare import reproduce as reproduce
    from .results import TestResult as TestResult
    from .simulation.batch import batch as batch
    from .simulation.distribution import NullDistribution as NullDistribution
    from .simulation.distribution import null_distribution as null_distribution
    from .simulation.processes import Innovations as Innovations
    from .simulation.processes import LevelShift as LevelShift
    from .simulation.processes import LinearTrend as LinearTrend
    from .simulation.processes import RandomWalk as RandomWalk
    from .simulation.processes import Stationary as Stationary
    from .simulation.storage import load_table as load_table
    from .simulation.studies import critical_values as critical_values
    from .simulation.studies import rejection_rates as rejection_rates
    from .simulation.study_file import Study as Study
    from .simulation.study_file import run_study as run_study
    from .simulation.surface import Surface as Surface
    from .simulation.table import Table as Table
    from .transfer.fit import fit_transfer as fit_transfer
    from .transfer.fit import iterated_gls as iterated_gls
    from .transfer.inputs import Input as Input
    from .transfer.prewhiten import DistributedLag as DistributedLag
    from .transfer.prewhiten import Prewhitening as Prewhitening
    from .transfer.prewhiten import distributed_lag as distributed_lag
    from .transfer.prewhiten import prewhiten as prewhiten
    from .transfer.responses import ImpulseResponse as ImpulseResponse
    from .transfer.responses import TransferFunction as TransferFunction
    from .transfer.result import TransferFit as TransferFit
    from .unit_root.classical import adf_test as adf_test
    from .unit_root.classical import dfgls_test as dfgls_test
    from .unit_root.classical import kpss_test as kpss_test
    from .unit_root.classical import pp_test as pp_test
    from .unit_root.classical import zivot_andrews_test as zivot_andrews_test
    from .unit_root.classical_results import UnitRootResult as UnitRootResult
    from .unit_root.classical_results import ZivotAndrewsResult as ZivotAndrewsResult
    from .unit_root.fccm import TaResult as TaResult
    from .unit_root.fccm import TminResult as TminResult
    from .unit_root.fccm import ta_test as ta_test
    from .unit_root.fccm import tmin_test as tmin_test
    from .unit_root.integration import IntegrationOrder as IntegrationOrder
    from .unit_root.integration import integration_order as integration_order
    from .unit_root.qmin import QminResult as QminResult
    from .unit_root.qmin import qmin_test as qmin_test
    from .unit_root.verdict import TrendResult as TrendResult
    from .unit_root.verdict import trend_test as trend_test

_MODULES = {
    "arma": ["Arma"],
    "correlation": ["Correlogram", "acf", "cross_correlation", "pacf"],
    "errors": [
        "AutocorrelationWarning",
        "ConvergenceWarning",
        "FccmWarning",
        "FeedbackWarning",
        "InputError",
        "SizeWarning",
    ],
    "estimation.fit": ["ArimaFit", "fit_arma"],
    "examples": ["load_example"],
    "forecasting.box_cox": ["BoxCoxChoice", "choose_box_cox"],
    "forecasting.forecast": ["ArimaForecast", "forecast"],
    "forecasting.result": ["Forecast"],
    "forecasting.transforms": ["Anscombe", "BoxCox", "Logit", "Transform", "Tukey"],
    "forecasting.volatility": ["Volatility", "fit_volatility"],
    "goodness_of_fit.checks": ["FitTestResult"],
    "goodness_of_fit.diagnose": ["diagnose"],
    "goodness_of_fit.diagnosis": ["Diagnosis"],
    "goodness_of_fit.portmanteau": ["portmanteau_test"],
    "goodness_of_fit.rivera": [
        "gaussian_arma_test",
        "nested_variance_test",
        "spectral_variance_test",
    ],
    "goodness_of_fit.spectral": [
        "Periodogram",
        "SpectralTestResult",
        "periodogram",
        "spectral_test",
    ],
    "goodness_of_fit.stability": ["chow_test"],
    "html_report": ["SeriesReport", "report"],
    "identification.identify": ["Identification", "identify"],
    "identification.suggestions": ["Suggestion"],
    "identification.theory": ["theoretical_ccf"],
    "identification.trend": ["TrendDiagnostic", "trend_diagnostic"],
    "multivariate.causality": ["granger_test", "sims_test"],
    "multivariate.engle_granger": ["engle_granger_test"],
    "multivariate.exogeneity": ["weak_exogeneity_test"],
    "multivariate.johansen": ["JohansenResult", "johansen_test"],
    "multivariate.matrices": ["CorrelationMatrices", "cross_correlation_matrices"],
    "multivariate.result": ["SystemTestResult"],
    "reading.sheet": ["read_series"],
    "reproduction.compare": ["Reproduction", "reproduce"],
    "results": ["TestResult"],
    "simulation.batch": ["batch"],
    "simulation.distribution": ["NullDistribution", "null_distribution"],
    "simulation.processes": [
        "Innovations",
        "LevelShift",
        "LinearTrend",
        "RandomWalk",
        "Stationary",
    ],
    "simulation.storage": ["load_table"],
    "simulation.studies": ["critical_values", "rejection_rates"],
    "simulation.study_file": ["Study", "run_study"],
    "simulation.surface": ["Surface"],
    "simulation.table": ["Table"],
    "transfer.fit": ["fit_transfer", "iterated_gls"],
    "transfer.inputs": ["Input"],
    "transfer.prewhiten": ["DistributedLag", "Prewhitening", "distributed_lag", "prewhiten"],
    "transfer.responses": ["ImpulseResponse", "TransferFunction"],
    "transfer.result": ["TransferFit"],
    "unit_root.classical": ["adf_test", "dfgls_test", "kpss_test", "pp_test", "zivot_andrews_test"],
    "unit_root.classical_results": ["UnitRootResult", "ZivotAndrewsResult"],
    "unit_root.fccm": ["TaResult", "TminResult", "ta_test", "tmin_test"],
    "unit_root.integration": ["IntegrationOrder", "integration_order"],
    "unit_root.qmin": ["QminResult", "qmin_test"],
    "unit_root.verdict": ["TrendResult", "trend_test"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = ["simd_backend"]
__all__ += sorted(_HOMES)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return sorted(__all__)
