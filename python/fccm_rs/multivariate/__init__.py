"""Several series at once: correlations, causality, cointegration and vector models."""

from ._causality import Granger, Sims, granger_test, sims_test
from ._data import System
from ._diagnose import diagnose_vector, require_rows_for_checked_var
from ._engle_granger import EngleGranger, engle_granger_test
from ._error_correction import VecmFit, fit_vecm
from ._exogeneity import WeakExogeneity, weak_exogeneity_test
from ._fit import VectorFit
from ._johansen import Johansen, JohansenResult, johansen_test
from ._lag_choice import LagChoice, choose_lags
from ._matrices import CorrelationMatrices, cross_correlation_matrices
from ._regression import RegressionFit
from ._responses import VectorForecast, VectorResponses
from ._system_test import SystemTestResult
from ._var import VarFit, fit_var
from ._varma import VarmaFit, fit_varma

TESTS = (Johansen, EngleGranger, WeakExogeneity, Granger, Sims)
