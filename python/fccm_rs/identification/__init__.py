"""Model identification from the cross-correlogram of residuals and series."""

from ._identify import Identification, identify
from ._outliers import Outlier, Outliers, find_outliers, outliers_of
from ._preliminary import Period, differences_of_errors, periods_of, preliminary
from ._suggestions import Suggestion, differencing_faults, shortlist
