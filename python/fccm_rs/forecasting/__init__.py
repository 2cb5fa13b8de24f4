"""From raw data to a checked forecast: transforms, volatility and intervals."""

from ._box_cox import BoxCoxChoice, choose_box_cox
from ._result import Forecast, ForecastFields, forecast_fields
from ._transforms import Anscombe, BoxCox, Logit, Transform, Tukey
from ._volatility import MODELS, Criteria, Volatility, criteria_grid, fit_volatility
from ._volatility_checks import diagnose_volatility
