"""Several series at once: correlations, causality, cointegration and vector models."""

from ._causality import Granger, Sims, granger_test, sims_test
from ._diagnose import diagnose_vector
from ._engle_granger import EngleGranger, engle_granger_test
from ._exogeneity import WeakExogeneity, weak_exogeneity_test
from ._johansen import Johansen, JohansenResult, johansen_test
from ._matrices import CorrelationMatrices, cross_correlation_matrices
from ._system_test import SystemTestResult

TESTS = (Johansen, EngleGranger, WeakExogeneity, Granger, Sims)
