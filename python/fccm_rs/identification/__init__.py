"""Model identification from the cross-correlogram of residuals and series."""

from ._identify import Identification, identify
from ._outliers import Outlier, Outliers, find_outliers
from ._preliminary import Period, Seasons, differences_of_errors, preliminary, preliminary_fits
from ._suggestions import Suggestion, differencing_faults, shortlist
