"""From raw data to a checked forecast: transforms, volatility and intervals."""

from ._arch_fits import MODELS
from ._box_cox import BoxCoxChoice, choose_box_cox
from ._garch import GarchFit, fit_garch
from ._given_model import forecast_with
from ._result import Forecast, ForecastFields, forecast_fields
from ._revision import ModelSteps
from ._transforms import Anscombe, BoxCox, Logit, Transform, Tukey, is_negative_power
from ._volatility import Criteria, Volatility, criteria_grid, fit_volatility, interval_law
from ._volatility_checks import diagnose_volatility
