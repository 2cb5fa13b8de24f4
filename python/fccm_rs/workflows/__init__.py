"""Whole jobs in one call: a diagnosis, a forecast, a report."""

from ._backtest import Backtest, backtest
from ._diagnose import diagnose
from ._forecast import ArimaForecast, default_steps, forecast
from ._holdout import ForecastComparison, compare_forecasts
from ._many import forecast_many
from ._report import SeriesReport, report
