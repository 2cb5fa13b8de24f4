"""Simulated truths against which every p-value, standard error and interval is judged.

test_uncertainty.py runs them quickly, and benches/levels.py thoroughly. To add one, write a trial
in its subject's file and list it in that file's `CASES`.
"""

from . import (
    arima,
    correlations,
    forecasts,
    goodness_of_fit,
    simulations,
    transfer,
    trends,
    unit_roots,
    vector_fits,
    vector_tests,
    volatility,
)
from .case import broken

SUBJECTS = (
    unit_roots,
    trends,
    correlations,
    arima,
    goodness_of_fit,
    forecasts,
    volatility,
    transfer,
    vector_tests,
    vector_fits,
    simulations,
)
CASES = [case for subject in SUBJECTS for case in subject.CASES]

# If every claim is true, the chance that any case fails, whatever the seed. Bonferroni's inequality
# shares it evenly among the cases, and within a case among its claims.
FAMILY_WISE_ERROR = 0.01
RISK_OF_A_CASE = FAMILY_WISE_ERROR / len(CASES)
