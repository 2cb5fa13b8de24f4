"""Model identification from the cross-correlogram of residuals and series."""

from ._identify import Identification, identify
from ._suggestions import Suggestion, differencing_faults, preliminary, preliminary_fits, shortlist
