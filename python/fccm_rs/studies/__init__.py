"""Any test by its name: in batches, tables and studies, on one machine or many."""

from ._batch import batch
from ._catalogue import CATALOGUE, design_with
from ._cells import Key, Rates
from ._distribution import NullDistribution, null_distribution
from ._monte_carlo import MonteCarloResult, monte_carlo_test
from ._run import Plan
from ._study_file import Study, run_study
from ._tables import critical_values, rejection_rates
